"""All that the folders hold, read once, and the names and pens that the sections share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

import pandas as pd

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.labels import methods, refined, swept_labels, without_shared_parts
from wtuc_cli.report.analysis.reading import Damage
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.sweeps import place_in_sweep
from wtuc_cli.report.escaping import slug
from wtuc_cli.report.figures.style import Palette
from wtuc_cli.report.operation.best import Best, read_best
from wtuc_cli.report.operation.plans import Plan, paired_by_day, paired_by_outcome, rivals
from wtuc_cli.report.wording import Named

_LONGEST_STEM = 180  # a file's name has at most 255 bytes


class Evidence:
    def __init__(self, cases: list[Case], damage: Damage) -> None:
        labels = [case.label for case in cases]
        self.cases, self.damage, self.palette = cases, damage, Palette()
        self.case_of = {result: case for case in cases for result in case.members}
        self.results = sorted(self.case_of, key=lambda own: (place_in_sweep(own), own.place))
        self.is_contest = any(case.is_contest for case in cases)
        self.method_of = methods(cases)
        self.short_labels = dict(zip(cases, without_shared_parts(labels), strict=True))
        self.case_stems = dict(zip(cases, stems(labels), strict=True))
        self.unfinished_replays: list[str] = []
        self.bests = dict(self._read_bests())
        self.plans = self._read_plans()

    @cached_property
    def outcome_pairs(self) -> list[pd.DataFrame]:
        """Only plans for one and the same system are tested against each other."""
        return [paired_by_outcome(own) for own in rivals(self.plans.values()) if len(own) > 1]

    @cached_property
    def day_pairs(self) -> list[pd.DataFrame]:
        found = []
        for case in self.cases:
            rolled = [own for own in case.members if own.planning and own in self.bests]
            if len(rolled) > 1:
                bests = [self.bests[own] for own in rolled]
                found.append(paired_by_day(bests, self.names_across(rolled)))
        return found

    def shown_best(self, case: Case) -> Best | None:
        """The best of the searches, or else the solver's."""
        found = (
            self.bests[own] for own in (case.best_search, case.best_solve) if own in self.bests
        )
        return next(found, None)

    def names_across(self, results: Sequence[Result]) -> list[Named]:
        """Names that tell experiments apart, on whatever problems they are.

        A point of a sweep goes by its method and its values, and any other by its config's name.
        """
        swept = swept_labels(results)
        where = [swept.get(own) or own.name for own in results]
        labels = [_own_name(own) for own in results]
        if len(set(labels)) == 1 and len(set(where)) == len(where) > 1:
            labels = where
        labels = refined(refined(labels, where), [own.name for own in results], "{} ({})")
        return [Named(own.name, label) for own, label in zip(results, labels, strict=True)]

    def _read_bests(self) -> Iterator[tuple[Result, Best]]:
        for result in self.results:
            with self.damage.noted("That schedule is not shown."):
                if best := read_best(self.case_of[result], result):
                    yield result, best

    def _read_plans(self) -> dict[Result, Plan]:
        replays = {}
        for result in self.bests:
            with self.damage.noted("Its replay is left out."):
                if (replay := result.stored.replay()) and replay.complete:
                    replays[result] = replay
                elif replay:
                    self.unfinished_replays.append(result.name)
        named = zip(replays, self.names_across(list(replays)), strict=True)
        return {result: Plan(name, result, replays[result]) for result, name in named}


def _own_name(result: Result) -> str:
    if result.stored.sweep:
        return result.label.removesuffix(f" ({result.name})")
    return result.stored.label or result.name


def stems(labels: Sequence[str]) -> list[str]:
    """For the names of files. None is cut off: a number stands for one that is too long."""
    slugs = [own if len(own := slug(label)) <= _LONGEST_STEM else "" for label in labels]
    counts = Counter(slugs)
    return [
        own if own and counts[own] == 1 else f"{own}_no{place}".lstrip("_")
        for place, own in enumerate(slugs, start=1)
    ]

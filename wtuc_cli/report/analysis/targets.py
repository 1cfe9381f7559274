"""Speed to a target: the effort that each run needed to come near a reference cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.statistics import PairTest, against_the_first, compare_pairs
from wtuc_cli.report.analysis.traces import EFFORTS, Array, Effort

TARGET_GAPS_PCT = (1.0, 0.1, 0.01, 0.001)
# Pairs grow as the square of the experiments, and each is tested eight times.
MAX_FULLY_TESTED = 50


@dataclass(frozen=True, eq=False)
class Entry:
    """One experiment's runs on the way to one target."""

    experiment: Result
    efforts: dict[Effort, Array]  # by run, inf for a failure; no seconds in older results
    at_once: int  # the runs that were there at the first step of their trace

    @property
    def runs(self) -> int:
        return len(self.efforts["evaluations"])

    @property
    def successes(self) -> int:
        return int(np.isfinite(self.efforts["evaluations"]).sum())

    def median(self, kind: Effort) -> float | None:
        """Over all runs, failures last. There is none unless more than half succeed."""
        middle = median(self.efforts[kind].tolist()) if kind in self.efforts else math.inf
        return middle if middle < math.inf else None

    def standing(self, kind: Effort) -> tuple[float, float]:
        middle = self.median(kind)
        return math.inf if middle is None else middle, -self.successes / self.runs


@dataclass(frozen=True, eq=False)
class Race:
    gap_pct: float
    effort: Effort  # what the entries are judged by
    entries: list[Entry]  # the fastest first
    _tests: dict[Effort, list[PairTest]] = field(default_factory=dict)

    @property
    def is_trivial(self) -> bool:
        """Whether the first random strings suffice. Evaluations then show only their number."""
        return self.effort == "evaluations" and all(2 * e.at_once > e.runs for e in self.entries)

    def measured(self, kind: Effort) -> list[Entry]:
        return [entry for entry in self.entries if kind in entry.efforts]

    def tests(self, kind: Effort) -> list[PairTest]:
        """The pairs of `measured(kind)`; of very many, those with the first."""
        if kind not in self._tests:
            samples = [entry.efforts[kind] for entry in self.measured(kind)]
            self._tests[kind] = compare_pairs(samples, first_only=len(samples) > MAX_FULLY_TESTED)
        return self._tests[kind]

    def verdicts(self) -> list[str | None]:
        """A word for each entry against the first."""
        if self.is_trivial:
            return [None] * len(self.entries)
        leads = "fastest" if self.entries[0].median(self.effort) is not None else "most successes"
        standings = [entry.standing(self.effort) for entry in self.entries]
        return against_the_first(standings, self.tests(self.effort), (leads, "slower", "faster"))


def races(searches: Sequence[Result], reference: float, effort: Effort) -> list[Race]:
    """From the loosest target to the tightest."""
    traced = [search for search in searches if search.traces]
    found = []
    for gap_pct in TARGET_GAPS_PCT if traced else ():
        cost = reference + abs(reference) * gap_pct / 100
        entries = [_entry(search, cost) for search in traced]
        found.append(Race(gap_pct, effort, sorted(entries, key=lambda e: e.standing(effort))))
    return found


def _entry(search: Result, cost: float) -> Entry:
    traces = search.traces.values()
    kinds = EFFORTS if search.is_timed else EFFORTS[:1]
    efforts = {kind: np.array([trace.effort_to(cost, kind) for trace in traces]) for kind in kinds}
    return Entry(search, efforts, sum(trace.cost[0] <= cost for trace in traces))


def efforts_to_targets(races: Sequence[Race], searches: Sequence[Result], kind: Effort) -> Array:
    """What each run of these searches needed for each target; inf where it did not get there."""
    entries = [e for race in races for e in race.measured(kind) if e.experiment in searches]
    return np.concatenate([np.empty(0), *(entry.efforts[kind] for entry in entries)])


def telling_race(races: Sequence[Race]) -> Race | None:
    """The tightest target that most experiments usually reach, or else the loosest that one does.

    The choice looks at no test, so it does not go in search of a significant result.
    """
    reached = {
        race: [entry.median(race.effort) is not None for entry in race.entries]
        for race in races
        if not race.is_trivial
    }
    by_most = [race for race, own in reached.items() if 2 * sum(own) > len(own)]
    return by_most[-1] if by_most else next((race for race in reached if any(reached[race])), None)

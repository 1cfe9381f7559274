"""Speed to a target: the effort that each run needed to come near the best cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
import pandas as pd

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.statistics import Array, mann_whitney
from wtuc_cli.report.analysis.traces import Effort

TARGET_GAPS_PCT = (1.0, 0.1, 0.01, 0.001)
_FIRST_STRINGS = 30  # the largest first population of the built-in algorithms
_MOST_FULLY_TESTED = 50  # pairs grow as the square of the searches, and each is tested eight times


@dataclass(frozen=True, eq=False)
class Race:
    gap_pct: float
    cost: float  # the target
    effort: Effort  # what the searches are judged by
    searches: Sequence[Result]

    def efforts(self, search: Result, kind: Effort) -> Array:
        """By run; inf for one that did not get there."""
        return np.array([trace.effort_to(self.cost, kind) for trace in search.traces.values()])

    def successes(self, search: Result) -> int:
        return int(np.isfinite(self.efforts(search, "evaluations")).sum())

    def median(self, search: Result, kind: Effort) -> float:
        """Over all runs, so it is inf unless more than half succeed."""
        return median(self.efforts(search, kind).tolist()) if search.has(kind) else math.inf

    @cached_property
    def standings(self) -> dict[Result, tuple[float, float]]:
        """The fastest first: by the median, and then by the share of successes."""
        found = {
            search: (self.median(search, self.effort), -self.successes(search) / len(search.traces))
            for search in self.searches
        }
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def tests(self, kind: Effort) -> pd.DataFrame:
        samples = {own.named: self.efforts(own, kind) for own in self.standings if own.has(kind)}
        return mann_whitney(samples, first_only=len(samples) > _MOST_FULLY_TESTED)

    @property
    def is_trivial(self) -> bool:
        """Whether the first random strings suffice. Evaluations then show only their number."""
        return self.effort == "evaluations" and all(map(self._is_there_at_once, self.searches))

    def _is_there_at_once(self, search: Result) -> bool:
        """In most of its runs. An older folder's first row is that of the whole population."""
        firsts = [max(_FIRST_STRINGS, trace.evaluations[0]) for trace in search.traces.values()]
        return bool(np.mean(self.efforts(search, "evaluations") <= firsts) > 0.5)


def telling_race(races: Sequence[Race]) -> Race | None:
    """The tightest target that most experiments usually reach, or else the loosest that one does.

    The choice looks at no test, so it does not go in search of a significant result.
    """
    reached = {
        race: [middle < math.inf for middle, _ in race.standings.values()]
        for race in races
        if not race.is_trivial
    }
    by_most = [race for race, own in reached.items() if 2 * sum(own) > len(own)]
    return by_most[-1] if by_most else next((race for race in reached if any(reached[race])), None)

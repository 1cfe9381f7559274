"""Methods over several problems. Ranks are given within a problem, and only they are pooled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from wtuc_cli.report.analysis.case import Case, gap_pct
from wtuc_cli.report.analysis.friedman import MIN_PROBLEMS, Friedman, friedman
from wtuc_cli.report.analysis.methods import methods
from wtuc_cli.report.analysis.sample import Result, Sample, pooled
from wtuc_cli.report.analysis.statistics import LEVEL, Values, against_the_rest, ranks
from wtuc_cli.report.analysis.sweeps import natural_order
from wtuc_cli.report.analysis.targets import efforts_to_targets
from wtuc_cli.report.analysis.traces import Effort
from wtuc_cli.report.wording import Named, listed

# Experiments that differ only in seed or name are one method, and their runs are taken together.
Grid = dict[Case, dict[Named, list[Result]]]


def method_grid(cases: Sequence[Case]) -> Grid:
    """The searches on each problem that has any, by method."""
    named = methods(cases)
    grid: Grid = {}
    for case in cases:
        for search in case.searches:
            grid.setdefault(case, {}).setdefault(named[search], []).append(search)
    return grid


@dataclass(frozen=True, eq=False)
class Ranking:
    """Methods that all ran on the same problems."""

    grid: Grid
    ranks: dict[Named, list[float]]  # each method's rank on each problem, best mean first
    left_out: list[str]  # the methods and problems that would leave holes in the table

    @cached_property
    def test(self) -> Friedman | None:
        enough = len(self.grid) >= MIN_PROBLEMS
        return friedman(np.array(list(self.ranks.values()))) if enough else None

    @property
    def test_name(self) -> str:
        return "the sign test" if len(self.ranks) == 2 else "Friedman's test"

    def samples(self, method: Named) -> dict[Case, Sample]:
        return {case: pooled(entries[method]) for case, entries in self.grid.items()}

    def excesses_pct(self) -> dict[Named, Values]:
        """How far each mean cost is above the lowest on its problem; inf if a run is infeasible."""
        rows = [[_complete_mean(own) for own in self.samples(m).values()] for m in self.ranks]
        floors = np.min(rows, axis=0).tolist()
        return {
            method: np.array(list(map(_excess_pct, means, floors)))
            for method, means in zip(self.ranks, rows, strict=True)
        }

    def finding(self) -> str:
        labels = [method.label for method in self.ranks]
        if self.test is None:
            means = [f"{fmean(own):.2f} for {method.label}" for method, own in self.ranks.items()]
            return (
                f"Over {len(self.grid)} problems, the mean rank by cost (1 is best) is "
                f"{listed(means)}. A test of these ranks needs at least {MIN_PROBLEMS} problems."
            )
        result = f"Over {len(self.grid):,} problems, {self.test_name} finds"
        if not self.test.differs:
            return (
                f"{result} no significant difference between the methods "
                f"(p = {self.test.p_value:.2g}). This does not show that they are equal."
            )
        verdict = against_the_rest(labels, self.test.pairs, ("better", "worse"))
        level = ("" if len(labels) == 2 else "Holm's correction, ") + f"{LEVEL:.0%} level"
        return (
            f"{result} that the methods differ (p = {self.test.p_value:.2g}). {verdict} ({level})."
        )


def _complete_mean(sample: Sample) -> float:
    if sample.mean is None or not sample.is_all_feasible:
        return np.inf
    return round(sample.mean, 2)


def _excess_pct(mean: float, floor: float) -> float:
    excess = gap_pct(mean, floor)
    return np.inf if excess is None else excess


def rank_methods(grid: Grid) -> Ranking | None:
    """The largest table of methods by problems that has no hole, if it has two of each."""
    offered = dict.fromkeys(frozenset(entries) for entries in grid.values())
    candidates = dict.fromkeys(a & b for a in offered for b in offered if len(a & b) > 1)
    covered = {own: [case for case in grid if own <= grid[case].keys()] for own in candidates}
    usable = [own for own in covered if len(covered[own]) > 1]
    if not usable:
        return None
    chosen = max(usable, key=lambda own: len(own) * len(covered[own]))
    ordered = sorted(chosen, key=lambda method: natural_order(method.key))
    kept = {case: {method: grid[case][method] for method in ordered} for case in covered[chosen]}
    by_problem = [ranks([pooled(own).ranked_costs for own in kept[case].values()]) for case in kept]
    by_method = dict(zip(ordered, np.transpose(by_problem).tolist(), strict=True))
    left_out = sorted({m.label for entries in grid.values() for m in entries if m not in chosen})
    left_out += [f'"{case.label}"' for case in grid if case not in kept]
    by_mean = dict(sorted(by_method.items(), key=lambda item: fmean(item[1])))
    return Ranking(kept, by_mean, left_out)


def methods_of(grid: Grid, ranking: Ranking | None) -> list[Named]:
    """The ranked methods, best first, and then the others."""
    offered = sorted({m for own in grid.values() for m in own}, key=lambda m: natural_order(m.key))
    return list(dict.fromkeys([*(ranking.ranks if ranking else ()), *offered]))


def efforts_over_problems(grid: Grid, method: Named, kind: Effort) -> list[Values]:
    """For each problem on which it is known, what each run needed for each target."""
    found = (efforts_to_targets(c.races, own.get(method, []), kind) for c, own in grid.items())
    return [efforts for efforts in found if len(efforts)]

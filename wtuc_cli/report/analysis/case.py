"""One problem and the experiments on it: the only ones that are ever ranked together."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.proof import gap, is_proven
from wtuc_cli.report.analysis.result import Result, standing
from wtuc_cli.report.analysis.statistics import mann_whitney
from wtuc_cli.report.analysis.targets import TARGET_GAPS_PCT, Race
from wtuc_cli.report.analysis.traces import Effort

CENT = 0.01 + 1e-7  # with room for floating point


@dataclass(frozen=True, eq=False)
class Case:
    label: str
    members: tuple[Result, ...]

    @property
    def problem(self) -> Problem:
        return self.members[0].problem

    @cached_property
    def searches(self) -> list[Result]:
        """The experiments with a finished run, best first. The exact solver is not one."""
        found = [member for member in self.members if member.stored.runs and not member.is_exact]
        return sorted(found, key=lambda search: standing(search.summary))

    @cached_property
    def experiments(self) -> list[Result]:
        """All of them, in the order of the tables."""
        others = [member for member in self.members if member not in self.searches]
        return self.searches + sorted(others, key=lambda member: member.is_exact)

    @cached_property
    def is_contest(self) -> bool:
        """Whether methods compete, and do not just stand for ways to plan or to replay."""
        entrants = {(repr(search.planning), _entrant(search)) for search in self.searches}
        return len(entrants) > len({planning for planning, _ in entrants})

    @cached_property
    def is_scored(self) -> bool:
        """Whether a search is measured against more than its own best run."""
        rolls = any(search.planning for search in self.searches)
        solved = not rolls and (self.best_solve or self.optimum) is not None
        return self.is_contest or solved

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Of the final costs. Less than a cent is a tie, and an infeasible run ranks last."""
        samples = {
            search.named: [round(r.cost, 2) if r.feasible else math.inf for r in search.stored.runs]
            for search in (self.searches if self.is_contest else ())
        }
        return mann_whitney({name: np.array(costs) for name, costs in samples.items()})

    @cached_property
    def races(self) -> list[Race]:
        """How soon the searches came near the best cost, from the loosest target on."""
        best = self.best_cost
        traced = [search for search in self.searches if search.traces and search.has(self.effort)]
        if best is None or not traced or not self.is_scored:
            return []
        return [Race(g, best + abs(best) * g / 100, self.effort, traced) for g in TARGET_GAPS_PCT]

    @cached_property
    def effort(self) -> Effort:
        """Evaluations, which repeat on any machine, unless they mean different things here."""
        algorithms = {search.stored.algorithm for search in self.searches}
        budgets = [search.stored.config.get("budget") for search in self.searches]
        by_clock = all(isinstance(own, dict) and set(own) == {"seconds"} for own in budgets)
        unlike = len(algorithms) > 1 and any(
            search.stored.traits.own_evaluations for search in self.searches
        )
        return "seconds" if unlike or by_clock else "evaluations"

    @cached_property
    def best_search(self) -> Result | None:
        """The search with the cheapest run."""
        return _cheapest(self.searches)

    @cached_property
    def best_solve(self) -> Result | None:
        return _cheapest([member for member in self.members if member.is_exact])

    @cached_property
    def best_cost(self) -> float | None:
        """What targets are measured from: the optimum, or else the best cost known."""
        return min((cost for member in self.members for cost in member.costs), default=None)

    @cached_property
    def lower_bound(self) -> float | None:
        bounds = [member.stored.best_bound for member in self.members]
        return max((bound for bound in bounds if bound is not None), default=None)

    @cached_property
    def optimum(self) -> float | None:
        """The least cost, if it meets the bound, whether the solver or a search found it."""
        return self.best_cost if is_proven(self.best_cost, self.lower_bound) else None

    def is_optimal(self, cost: float | None) -> bool:
        return self.optimum is not None and is_proven(cost, self.lower_bound)

    @property
    def cost_name(self) -> str:
        if self.problem.scenarios is None:
            return "total cost"
        return "cost with risk" if self.problem.risk else "expected cost"

    @property
    def reference_name(self) -> str:
        return "best known cost" if self.optimum is None else "proven optimum"

    def gap_to_reference_pct(self, cost: float | None) -> float | None:
        return _gap_pct(cost, self.best_cost) if self.is_scored else None

    def gap_to_bound_pct(self, cost: float | None) -> float | None:
        return _gap_pct(cost, self.lower_bound)

    def hits(self, result: Result) -> int | None:
        """The runs within a cent of a proven optimum."""
        if self.optimum is None:
            return None
        return sum(cost - self.optimum <= CENT for cost in result.costs)


def _gap_pct(cost: float | None, floor: float | None) -> float | None:
    share = gap(cost, floor)
    return None if share is None else 100 * share


def reference_name(cases: Iterable[Case]) -> str:
    """What the gaps on these problems are measured from, to follow "the"."""
    return " or else the ".join(sorted({case.reference_name for case in cases}, reverse=True))


def data_credits(cases: Iterable[Case]) -> str:
    """A sentence for each public library that these problems come from."""
    found = (member.stored.origin.get("library") for case in cases for member in case.members)
    return " ".join(f"Data: {library}." for library in dict.fromkeys(filter(None, found)))


def _entrant(search: Result) -> str:
    """The same for the points of a sweep that differ only in the system."""
    if (sweep := search.stored.sweep) is None:
        return str(search.stored.folder)
    method = [value for key, value in sweep.point.items() if not sweep.varies_problem(key)]
    return repr((search.stored.folder.parent, sweep.name, method))


def _cheapest(experiments: list[Result]) -> Result | None:
    feasible = [experiment for experiment in experiments if experiment.costs]
    return min(feasible, key=lambda e: round(min(e.costs), 2), default=None)

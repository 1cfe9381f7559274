"""One problem and the experiments on it: the only ones that are ever ranked together."""

from dataclasses import dataclass
from functools import cached_property

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.sample import Experiment, Sample
from wtuc_cli.report.analysis.statistics import PairTest, compare_pairs, standing

CENT = 0.01 + 1e-7  # with room for floating point
_SOLVER_TOLERANCE = 1e-7  # of the cost


@dataclass(frozen=True, eq=False)
class Case:
    label: str
    problem: Problem
    members: tuple[Experiment, ...]

    @cached_property
    def searches(self) -> list[Experiment]:
        """The experiments with a finished run, best first. The exact solver is not one."""
        found = [member for member in self.members if member.sample.runs and not member.is_exact]
        return sorted(found, key=lambda search: standing(search.sample.ranked_costs))

    @cached_property
    def experiments(self) -> list[Experiment]:
        """All of them, in the order of the tables."""
        others = [member for member in self.members if member not in self.searches]
        return self.searches + sorted(others, key=lambda member: member.is_exact)

    @cached_property
    def tests(self) -> list[PairTest]:
        """Every pair of `searches`."""
        return compare_pairs([search.sample.ranked_costs for search in self.searches])

    @cached_property
    def best_search(self) -> Experiment | None:
        """The search with the cheapest run."""
        return _cheapest(self.searches)

    @cached_property
    def best_solve(self) -> Experiment | None:
        return _cheapest([member for member in self.members if member.is_exact])

    @cached_property
    def best_cost(self) -> float | None:
        return min((cost for member in self.members for cost in member.sample.costs), default=None)

    @cached_property
    def lower_bound(self) -> float | None:
        bounds = [member.stored.lower_bound for member in self.members]
        return max((bound for bound in bounds if bound is not None), default=None)

    @property
    def bound_is_broken(self) -> bool:
        """Whether a checked schedule costs less than the bound, so that one of them is wrong."""
        if self.lower_bound is None or self.best_cost is None:
            return False
        return self.lower_bound - self.best_cost > CENT + _SOLVER_TOLERANCE * abs(self.best_cost)

    @cached_property
    def optimum(self) -> float | None:
        """The least cost, if it is proven: by the solver, or by a run that meets the bound."""
        if self.lower_bound is None or self.best_cost is None or self.bound_is_broken:
            return None
        proven = any(member.stored.proven for member in self.members)
        return self.best_cost if proven or self.best_cost - self.lower_bound <= CENT else None

    @property
    def bound_name(self) -> str:
        return "lower bound" if self.optimum is None else "proven optimum"

    def gap_pct(self, cost: float | None) -> float | None:
        if cost is None or self.lower_bound is None or self.lower_bound <= 0:
            return None
        gap = 100 * (cost - self.lower_bound) / self.lower_bound
        return gap if self.bound_is_broken else max(gap, 0.0)

    def hits(self, sample: Sample) -> int | None:
        """The runs within a cent of a proven optimum."""
        if self.optimum is None:
            return None
        return sum(cost - self.optimum <= CENT for cost in sample.costs)


def _cheapest(experiments: list[Experiment]) -> Experiment | None:
    feasible = [experiment for experiment in experiments if experiment.sample.costs]
    return min(feasible, key=lambda e: round(min(e.sample.costs), 2), default=None)

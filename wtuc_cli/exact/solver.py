"""Proves the optimum: solve the MILP, price its answers truly, add tangents there, and repeat."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from wtuc_cli.exact.dispatch import dispatch_commitment
from wtuc_cli.exact.formulation import Formulation
from wtuc_cli.exact.groups import find_groups
from wtuc_cli.exact.session import Session
from wtuc_cli.exact.shortfall import Shortfall, least_shortfalls
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule


def proof_tolerance(cost: float) -> float:
    """A cent, unless the currency makes that coarse or finer than floating point can show."""
    return max(min(0.01, 1e-6 * abs(cost)), 1e-9 * abs(cost), 1e-9)


@dataclass(frozen=True)
class Solution:
    schedule: Schedule | None = None  # feasible, by the checker
    cost: float = math.inf
    lower_bound: float = -math.inf
    infeasible: bool = False  # proven to be so
    shortfalls: tuple[Shortfall, ...] = ()

    def within(self, gap: float) -> bool:
        """Whether the bound is at most this fraction below the cost."""
        allowed = max(gap * abs(self.cost), proof_tolerance(self.cost))
        return self.schedule is not None and self.cost - self.lower_bound <= allowed

    @property
    def proven(self) -> bool:
        return self.within(0)


def solve(
    problem: Problem,
    *,
    start: Commitment | None = None,
    gap: float = 0.0,
    should_stop: Callable[[], bool] = lambda: False,
    watch: Callable[[Solution], None] = lambda _: None,
    count_identical: bool = True,
) -> Solution:
    """The best schedule and bound by the time that they meet, or `should_stop` says so."""
    solver = _Solver(Formulation(problem, find_groups(problem, counted=count_identical)))
    if start is not None:
        solver.consider(start)
        watch(solver.best)
    while not (solver.best.within(gap) or should_stop()) and solver.tighten():
        session = solver.new_session(gap)
        for values in session.watch(lambda: solver.best.within(gap) or should_stop()):
            if values is not None:
                solver.consider(solver.model.commitment(values))
            solver.raise_bound(session.bound)
            watch(solver.best)
        solver.raise_bound(session.bound)
        if session.infeasible and solver.best.schedule is None:
            return Solution(infeasible=True, shortfalls=least_shortfalls(problem, should_stop))
        if not session.finished:
            break
    return solver.best


class _Solver:
    def __init__(self, model: Formulation) -> None:
        self.model, self.best = model, Solution()
        self._underpriced: list[Schedule] = []
        self._sessions = 0

    def consider(self, on: Commitment) -> None:
        schedule = dispatch_commitment(self.model.problem, on)
        verdict = check(self.model.problem, schedule, STRICT_TOLERANCE_MW)
        if verdict.feasible:
            self._underpriced.append(schedule)
            if verdict.cost < self.best.cost:
                self.best = replace(self.best, schedule=schedule, cost=verdict.cost)

    def raise_bound(self, scaled_bound: float) -> None:
        bound = max(self.best.lower_bound, scaled_bound / self.model.cost_scale)
        self.best = replace(self.best, lower_bound=min(bound, self.best.cost))

    def tighten(self) -> bool:
        """Add tangents at the schedules found. Return whether another solve can tell more."""
        added = [self.model.make_exact_at(schedule) for schedule in self._underpriced]
        self._underpriced.clear()
        return any(added) or not self._sessions

    def new_session(self, gap: float) -> Session:
        highs, best = self.model.milp.highs, self.best
        tolerance = proof_tolerance(0.0 if best.schedule is None else best.cost)
        options = {
            "threads": 1,  # so that the same problem takes the same path
            "mip_rel_gap": gap / 2,
            "mip_abs_gap": tolerance / 4 * self.model.cost_scale,
            "mip_feasibility_tolerance": 1e-7,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        if best.schedule is not None:
            self.model.start_from(best.schedule.on)
        self._sessions += 1
        return Session(highs)

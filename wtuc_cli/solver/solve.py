"""Proves the optimum. Prices give a schedule and a bound, and rule out most cells. A MILP decides
the rest: solve it, price its answers truly, add tangents and lazy rows there, and repeat.
"""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.kernels.jit import BitTable
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.holds import hold_conflicts
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.conflict import find_conflict, least_shortfalls
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.decomposition import MOST_HOURS, Decomposition
from wtuc_cli.solver.dispatch import programmed_dispatch
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups, is_ramp_limited
from wtuc_cli.solver.prover import Done, Prover
from wtuc_cli.solver.prover import Solution as Solution

# Up to this many units and farms times hours, HiGHS is quick, and a long search before it is not.
SMALL_CELLS = 2_500
_SMALL_PATIENCE = 2  # sub-MILPs in a row that gain nothing
# On a large problem the MILP gains slowly, so the search goes on first, mostly for the bound.
_EFFORTS, _LATER_TREE_SHARE = (1, 2, 4), 0.35
_EXPLAINING_SECONDS = 30  # for the shortfalls of an infeasible problem, and again for its conflict
_TRIAL_SECONDS = 5  # to learn whether it stays infeasible with some rules lifted


def solve(
    problem: Problem,
    *,
    start: Schedule | None = None,
    gap: float = 0.0,
    should_stop: Callable[[], bool] = lambda: False,
    watch: Callable[[Solution], None] = lambda _: None,
    count_identical: bool = True,
    use_prices: bool = True,
) -> Solution:
    """The best schedule and bound by the time that they meet, or `should_stop` says so."""
    if any(hold_conflicts(problem)):
        raise InputError(*hold_conflicts(problem))
    if problem.scenarios is not None:
        from wtuc_cli.solver.two_stage.proof import TwoStageProver  # it has kernels of its own

        return TwoStageProver(problem, gap, should_stop, watch).run(start, use_prices)
    solver = _Solver(problem, gap, should_stop, watch)
    if start is not None:
        solver.offer(start)
        solver.consider(np.ascontiguousarray(start.on, np.uint8))
    solver.run(count_identical, use_prices)
    if not solver.best.infeasible:
        return solver.best
    shortfalls = least_shortfalls(problem, _or_after(_EXPLAINING_SECONDS, should_stop))
    give_up = _or_after(_EXPLAINING_SECONDS, should_stop)
    conflict = find_conflict(problem, lambda lifted: _is_infeasible(lifted, give_up))
    return Solution(infeasible=True, shortfalls=shortfalls, conflict=conflict)


def _is_infeasible(problem: Problem, should_stop: Callable[[], bool]) -> bool:
    if should_stop():
        return False
    give_up = _or_after(_TRIAL_SECONDS, should_stop)
    solver: _Solver = _Solver(
        problem, 0, lambda: solver.best.schedule is not None or give_up(), lambda _: None
    )
    solver.run(count_identical=True, use_prices=True)
    return solver.best.infeasible


def _or_after(seconds: float, should_stop: Callable[[], bool]) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: should_stop() or time.monotonic() >= deadline


class _Solver(Prover):
    def __init__(
        self,
        problem: Problem,
        gap: float,
        should_stop: Callable[[], bool],
        watch: Callable[[Solution], None],
    ) -> None:
        system, self._coupling = pack_coupled(problem)
        super().__init__(system, gap, should_stop, watch)
        self._problem, self._small = problem, math.prod(problem.shape) <= SMALL_CELLS
        self._underpriced: list[Incumbent] = []

    def run(self, count_identical: bool, use_prices: bool) -> None:
        with contextlib.suppress(Done):
            held = self._system.held
            if use_prices and self._problem.hours <= MOST_HOURS:
                held = self._narrow_by_prices(held)
            self._solve_milp(held, count_identical)

    def offer(self, schedule: Schedule) -> None:
        """The checker alone decides whether a schedule is feasible, and what it costs."""
        verdict = check(self._problem, schedule, STRICT_TOLERANCE_MW)
        if verdict.feasible and verdict.cost < self.best.cost:
            self.best = replace(self.best, schedule=schedule, cost=verdict.cost)
            self._raise_bound(-math.inf)

    def consider(self, on: BitTable) -> None:
        self._keep(Incumbent.dispatched(self._system, on, self._should_stop, self._coupling))

    def _consider_by_milp(self, on: BitTable) -> None:
        """The MILP's own dispatch, which knows every rule and the whole horizon."""
        system, coupling = self._system, self._coupling
        outputs = programmed_dispatch(system, on, self._should_stop, coupling)
        found = Incumbent.priced(system, on, *outputs, coupling=coupling)
        self._underpriced.append(found)
        self.offer(found.schedule(system))

    def _keep(self, found: Incumbent) -> None:
        if found.cost < self._system.cost_ceiling:
            self._underpriced.append(found)
            if found.cost < self.best.cost:
                self.offer(found.schedule(self._system))

    def _narrow_by_prices(self, held: BitTable) -> BitTable:
        steps: Decomposition = Decomposition(
            self._system,
            np.random.default_rng(0),
            effort=1,
            on_step=lambda: self._go_on_from(steps.bound),
            on_schedule=self._keep,
            coupling=self._coupling,
        )
        steps.find_prices()
        self._go_on_from(steps.bound)
        if self.best.schedule:
            steps.consider(self.best.schedule.on.astype(np.uint8))
        if self._small:
            self._search_briefly(steps)
        else:
            self._search_at_length(steps)
        self._searched = self.best.schedule is not None
        self._go_on_from(steps.bound)
        del self._underpriced[:-1]
        return steps.fixed_cells(self.best.cost) if self.best.schedule else held

    def _search_briefly(self, steps: Decomposition) -> None:
        steps.round_up()
        idle_rounds, cost = 0, steps.cost
        while idle_rounds < _SMALL_PATIENCE and steps.improve(steps.allowed_work):
            idle_rounds = idle_rounds + 1 if cost <= steps.cost < self._system.cost_ceiling else 0
            cost = steps.cost

    def _search_at_length(self, steps: Decomposition) -> None:
        steps.branch()
        steps.round_up()
        for effort in _EFFORTS:
            steps.effort = effort
            if effort > 1:
                steps.branch(_LATER_TREE_SHARE)
            while steps.improve(steps.allowed_work):
                pass
            steps.polish()

    def _solve_milp(self, held: BitTable, count_identical: bool) -> None:
        system, coupling = self._system, self._coupling
        groups = find_groups(system, counted=count_identical, coupling=coupling)
        tangents, rows = Tangents(system, groups, coupling=coupling), -1
        # Totals rule out presolve, which a large model or one with ramps gains more from.
        ramped = is_ramp_limited(system.rows[: system.units]).any()
        branch_on_totals = self._small and count_identical and not ramped
        while True:
            is_news = sum(tangents.touch(each.on, each.mw) for each in self._underpriced)
            if not is_news and rows == (len(coupling.rows) if coupling else 0):
                return
            self._go_on_from(-math.inf)
            rows, self._underpriced = len(coupling.rows) if coupling else 0, []
            model = Formulation(
                system, held, groups, tangents, cost_scale=self._scale, coupling=coupling
            )
            if branch_on_totals:
                model.add_totals()
            further: Options = {"presolve": "off"} if branch_on_totals else {}
            if (on := self._branch_and_cut(model, further, self.consider)) is None:
                return
            self._consider_by_milp(on)
            self._go_on_from(-math.inf)

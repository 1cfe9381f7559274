"""`solve` for a two-stage problem: the decomposition, then the extensive form if it is small."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.kernels.jit import BitTable, load_kernels
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import expected
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.decomposition import MOST_HOURS
from wtuc_cli.solver.dispatch import programmed_dispatch
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.prover import Done, Prover, Solution
from wtuc_cli.solver.recourse import replay
from wtuc_cli.solver.two_stage.extensive import ExtensiveForm
from wtuc_cli.solver.two_stage.planner import TwoStagePlanner

# Of units times hours times scenarios. Far beyond it, HiGHS needs minutes for its first bound.
MOST_CELLS = 15_000
# The best plan is dispatched in every scenario after the first dive, and after each of these.
_EFFORTS_BEFORE_MILP, _EFFORTS = (0.2,), (1, 4)


class TwoStageProver(Prover):
    def __init__(
        self,
        problem: Problem,
        gap: float,
        should_stop: Callable[[], bool],
        watch: Callable[[Solution], None],
    ) -> None:
        system, self._scenarios = pack_scenarios(problem)
        super().__init__(system, gap, should_stop, watch)
        self._problem, self._fast = problem, np.array([unit.fast_start for unit in problem.units])
        self._checked: set[bytes] = set()

    def run(self, start: Schedule | None, use_prices: bool) -> Solution:
        load_kernels(lambda: None)
        small = self._system.units * self._scenarios.load_mw.size <= MOST_CELLS
        if self._problem.hours > MOST_HOURS and not small:
            raise InputError(
                f"a two-stage problem of this size is solved for at most {MOST_HOURS} hours, and "
                f"this one has {self._problem.hours:,}; use `rolling`, or a shorter horizon"
            )
        use_prices = use_prices and self._problem.hours <= MOST_HOURS
        with contextlib.suppress(Done):
            if start is not None:
                self._check(start.on)
            if use_prices:
                self._plan(_EFFORTS_BEFORE_MILP if small else _EFFORTS)
            if small or not use_prices:
                self._solve_extensive_form()
        return self.best

    def _check(self, plan: np.ndarray) -> None:
        """Only the checker's prices in every scenario make a plan the best."""
        on, rows = np.ones(self._problem.shape, bool), []
        on[: self._system.units] = plan[: self._system.units]
        if (key := on[: self._system.units][~self._fast].tobytes()) in self._checked:
            return
        self._checked.add(key)
        for each in replay(self._problem, on):
            if not each.verdict.feasible or (self.best.schedule and self._should_stop()):
                return
            rows.append(each.row)
        if (cost := expected(rows)) < self.best.cost:
            schedule = Schedule(on, np.zeros(on.shape))
            self.best = replace(self.best, schedule=schedule, cost=cost, outcome_costs=tuple(rows))
            self._raise_bound(-math.inf)

    def _plan(self, efforts: tuple[float, ...]) -> None:
        plans: list[BitTable] = []
        planner: TwoStagePlanner = TwoStagePlanner(
            self._problem,
            np.random.default_rng(0),
            efforts[0],
            on_step=lambda: self._go_on_from(planner.bound),
            on_plan=lambda on, _: plans.append(on),
        )
        try:
            planner.start()
        finally:
            self._check(plans[-1])
        for planner.effort in efforts:
            while planner.improve(planner.allowed_work):
                pass
            self._check(plans[-1])
            self._go_on_from(planner.bound)
        self._searched = not self._fast.any()  # or HiGHS has yet to find the fast starts

    def _solve_extensive_form(self) -> None:
        """Solve it, add tangents at each scenario's true dispatch, and repeat."""
        system, scenarios, fast = self._system, self._scenarios, self._fast
        kinds = 2 * find_groups(system) + fast
        _, firsts, group = np.unique(kinds, return_index=True, return_inverse=True)
        groups, news = firsts[group], True
        fuels = [Tangents(system, groups) for _ in scenarios.probability]
        while news:
            self._go_on_from(-math.inf)
            model = ExtensiveForm(system, scenarios, fast, groups, fuels, self._scale)
            if (found := self._branch_and_cut(model, {}, lambda on: self._check(on[0]))) is None:
                return
            news = False
            for index, (on, fuel) in enumerate(zip(found, fuels, strict=True)):
                mw, *_ = programmed_dispatch(
                    scenarios.applied(system, index), on, self._should_stop
                )
                news |= fuel.touch(on, mw)

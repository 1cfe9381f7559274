"""Prices the strings of one run: quickly after a repair, or exactly as they stand."""

from __future__ import annotations

import importlib
import threading
import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.budget import BudgetSpent
from wtuc_cli.algorithms.declaration import rows_bind_the_dispatch
from wtuc_cli.algorithms.evaluation.shared_repair import Pricer, SharedRepair, is_plain
from wtuc_cli.algorithms.record import PricedSchedule, plan_of
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats, FloatTable
from wtuc_cli.kernels.system import FREE, ON, System, as_schedule, with_stores_at
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import on_forecast
from wtuc_cli.model.risk import minimised_cost
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.coupling.build import pack_coupled

if TYPE_CHECKING:
    from wtuc_cli.algorithms.evaluation.coupled_repair import Evaluate
    from wtuc_cli.algorithms.evaluation.estimates import Estimator
    from wtuc_cli.algorithms.evaluation.guide import Guide
    from wtuc_cli.algorithms.evaluation.priced_repair import PricedRepair

# Most units cross their whole range in this time, and each further hour slows every evaluation.
_LOOK_AHEAD_H = 3
_TIMED_SCENARIOS = 3


def import_kernels(
    problem: Problem,
    repair: Repair = DEFAULT_REPAIR,
    dispatch: Dispatch = DEFAULT_DISPATCH,
    *,
    exact: bool = False,
) -> None:
    """Import what only some problems need, so that `load_kernels` can compile it in good time.

    With `exact`, add what `Evaluator.priced` needs.
    """
    is_guided, plain = repair == "guided", is_plain(problem, repair)
    has_holds = is_guided or any(unit.held for unit in problem.units)
    needs_pricer = problem.penalties or (problem.ramps and dispatch == "look_ahead")
    needed = {
        "kernels.repair.plain": plain,
        "kernels.repair.evaluate": not plain,
        "kernels.repair.own_rules": problem.penalties or has_holds,
        "kernels.repair.expected_cost": problem.scenarios,
        "kernels.repair.hourly_costs": needs_pricer and not problem.scenarios,
        "algorithms.evaluation.priced_repair": problem.penalties,
        "algorithms.evaluation.store_profile": problem.stores,
        "algorithms.evaluation.guide": is_guided,
        "algorithms.evaluation.coupled_repair": problem.rules,
        "algorithms.evaluation.estimates": rows_bind_the_dispatch(problem),
        "solver.incumbent": exact or _ends_exactly(problem, dispatch),
        "solver.recourse": problem.scenarios,
    }
    for module in filter(needed.get, needed):
        importlib.import_module(f"wtuc_cli.{module}")


def _ends_exactly(problem: Problem, dispatch: Dispatch) -> bool:
    """Whether a run's best commitment may have a cheaper dispatch, and must then be given it."""
    looks_ahead = dispatch == "look_ahead" and (problem.ramps or problem.penalties)
    return bool(looks_ahead or problem.stores or rows_bind_the_dispatch(problem))


class Evaluator:
    """The quick repair is set up late, as some algorithms never call it.

    Modules are imported late, as every kernel that is imported gets compiled.
    """

    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        repair: Repair,
        dispatch: Dispatch,
        stop: threading.Event,
        should_stop: Callable[[], bool],
    ) -> None:
        self.problem, self.repair, self.dispatch = problem, repair, dispatch
        self._rng, self._stop, self._should_stop = rng, stop, should_stop
        self.system, self._coupling = pack_coupled(problem)
        self._prices_rows = rows_bind_the_dispatch(problem)
        self._look_ahead_h = _LOOK_AHEAD_H if dispatch == "look_ahead" and problem.ramps else 0
        self.ends_exactly = _ends_exactly(problem, dispatch)
        self.borrowed_seconds = 0.0  # of work that an earlier run did for this one
        # Unless they are estimates, quick costs are those of schedules that keep every rule.
        if problem.scenarios is None:
            self.estimates = self._prices_rows
            # With stores, exact costs would lie too far under the quick ones to compete fairly.
            self.checks = self._prices_rows or bool(self._look_ahead_h and not problem.stores)
        else:
            has_fast_starts = any(unit.fast_start for unit in problem.units)
            self.estimates = bool(
                problem.ramps or problem.stores or has_fast_starts or self._coupling
            )
            self.checks = False

    @property
    def checks_roughly(self) -> bool:
        return self._prices_rows and bool(self.system.segments["cost_quadratic"].any())

    @property
    def open_bits(self) -> NDArray[np.intp]:
        if self.repair != "guided":
            return np.arange(self.system.held.size)
        return np.flatnonzero(self._guide.held == FREE)

    def completed(self, open_values: NDArray) -> BitTables:
        """The commitments that have these values in their open bits."""
        is_open, settled = self._settled
        strings = np.tile(settled.ravel(), (len(open_values), 1))
        strings[:, is_open.ravel() > 0] = open_values
        return strings.reshape(-1, *settled.shape)

    def evaluate(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each in place and write its ranked cost."""
        if self.repair == "guided":
            self._guide.pull(commitments, self._rng)
            commitments &= self._settled[0]
            commitments |= self._settled[1]
        self._evaluate(commitments, costs)

    def checked(self, on: BitTable) -> PricedSchedule:
        """As `priced`, but perhaps a little dearer. Later estimates learn from it."""
        if not self._prices_rows:
            return self.priced(on)
        found = self._estimator.dispatched(on, self._should_stop)
        return PricedSchedule(found.cost, found.schedule(self.system))

    def priced(
        self, on: BitTable, between_scenarios: Callable[[], None] = lambda: None
    ) -> PricedSchedule:
        """The commitment with its cheapest dispatch of the whole horizon, in every scenario."""
        if self.problem.scenarios is None:
            from wtuc_cli.solver.dispatch import cheapest_dispatch
            from wtuc_cli.solver.incumbent import Incumbent

            binding = self._coupling if self._prices_rows else None
            outputs = cheapest_dispatch(self.system, on, self._should_stop, binding)
            found = Incumbent.priced(self.system, on, *outputs, coupling=self._coupling)
            return PricedSchedule(found.cost, found.schedule(self.system))
        from wtuc_cli.solver.recourse import replay

        rows = []
        for each in replay(self.problem, on > 0):
            if faults := len(each.verdict.violations):
                return PricedSchedule(self.system.cost_ceiling * (1 + faults), plan_of(on))
            rows.append(each.row)
            between_scenarios()
        cost = minimised_cost(rows, self.problem.risk)
        return PricedSchedule(cost, plan_of(on), tuple(rows))

    def pricing_seconds(self, on: BitTable) -> float:
        """About how long `priced` takes on a two-stage plan, judged by its first scenarios."""
        from wtuc_cli.solver.recourse import replay

        count = len(self.problem.scenarios or ())
        replayed = replay(self.problem, on > 0, range(min(count, 1 + _TIMED_SCENARIOS)))
        times = [time.perf_counter() for _ in replayed]  # the first also builds the model
        return count * (times[-1] - times[0]) / max(1, len(times) - 1)

    def as_evaluated(self, on: BitTable, cost: float) -> PricedSchedule:
        """The schedule of a string that `evaluate` left at this cost."""
        if self.problem.scenarios is not None:
            return PricedSchedule(cost, plan_of(on))
        system = with_stores_at(self.system, self._store_profile_mw)
        if self._look_ahead_h:
            mw = Pricer(system, self._look_ahead_h).outputs_mw(on)
        else:
            mw = hour_by_hour_outputs(system, on)
        schedule = as_schedule(self.system, on, mw)
        if self.problem.stores:
            schedule = Schedule(schedule.on, schedule.mw, None, *self._store_profile_mw)
        return PricedSchedule(cost, schedule)

    @cached_property
    def _quick(self) -> SharedRepair | PricedRepair:
        return self._new_repair(self.repair)

    @cached_property
    def _evaluate(self) -> Evaluate:
        if not self._coupling:
            return self._quick.evaluate
        from wtuc_cli.algorithms.evaluation.coupled_repair import CountedRows

        estimates = self._estimator.estimates if self._prices_rows else lambda _, costs: costs
        evaluate = CountedRows(self.system, self._coupling).evaluate
        return partial(evaluate, self._quick.evaluate, self._spare_nothing, estimates)

    @cached_property
    def _spare_nothing(self) -> Evaluate:
        if isinstance(self._quick, SharedRepair):
            return self._new_repair("minimal").evaluate
        return self._quick.spare_nothing

    @cached_property
    def _estimator(self) -> Estimator:
        from wtuc_cli.algorithms.evaluation.estimates import Estimator

        assert self._coupling
        return Estimator(self.system, self._coupling, self._guide, self._spare_nothing)

    def _new_repair(self, repair: Repair) -> SharedRepair | PricedRepair:
        problem, rng, stores_mw = self.problem, self._rng, self._stores_mw
        if problem.penalties:
            from wtuc_cli.algorithms.evaluation.priced_repair import PricedRepair
        if problem.scenarios is not None:
            return PricedRepair.on_scenarios(
                problem, stores_mw, rng, repair, lambda *given: self._with_prices(*given)[0]
            )
        system = with_stores_at(self.system, self._store_profile_mw)
        if self.repair == "guided":
            system = system._replace(held=self._guide.held)
        system, added_prices = self._with_prices(problem, system)
        if problem.penalties:
            return PricedRepair.on_forecast(system, rng, repair, self._look_ahead_h, added_prices)
        plain = is_plain(problem, repair)
        return SharedRepair(system, rng, repair, self._look_ahead_h, added_prices, plain=plain)

    def _with_prices(self, problem: Problem, system: System) -> tuple[System, FloatTable | float]:
        if not self._prices_rows:
            return system, 0.0
        from wtuc_cli.algorithms.evaluation.lagrangian_system import lagrangian_system

        return lagrangian_system(problem, system, self._guide)

    @cached_property
    def _guide(self) -> Guide:
        from wtuc_cli.algorithms.evaluation.guide import guide_to

        def stop_if_asked() -> None:
            if self._stop.is_set():
                raise BudgetSpent

        started = time.perf_counter()
        guide = guide_to(on_forecast(self.problem), stop_if_asked)
        self.borrowed_seconds = max(0.0, guide.seconds - (time.perf_counter() - started))
        return guide

    @cached_property
    def _settled(self) -> BitTables:
        """The cells that are open, and those that are settled as on."""
        return np.array([self._guide.held == FREE, self._guide.held == ON], np.uint8)

    @cached_property
    def _store_profile_mw(self) -> NDArray[np.float64]:
        if not self.problem.stores:
            return np.zeros((2, 0, self.problem.hours))
        from wtuc_cli.algorithms.evaluation.store_profile import store_profile

        return store_profile(self.system, self._coupling, self._should_stop)

    @property
    def _stores_mw(self) -> Floats:
        charge_mw, discharge_mw = self._store_profile_mw
        return (discharge_mw - charge_mw).sum(axis=0)

"""Prices the strings of one run: quickly after a repair, or exactly as they stand."""

import importlib
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.shared_repair import SharedRepair
from wtuc_cli.algorithms.repair_rule import DEFAULT_DISPATCH, DEFAULT_REPAIR, Dispatch, Repair
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.kernels.system import as_schedule, pack, with_stores_at
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import OutcomeCost, expected
from wtuc_cli.model.schedule import Schedule


class PricedSchedule(NamedTuple):
    """A two-stage plan has a schedule without outputs, and a checked cost in each scenario."""

    cost: float  # ranked
    schedule: Schedule
    outcome_costs: tuple[OutcomeCost, ...] = ()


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
    needed = {
        "algorithms.evaluation.priced_repair": problem.penalties,
        "algorithms.evaluation.store_profile": problem.stores,
        "kernels.repair.own_rules": problem.penalties or any(unit.held for unit in problem.units),
        "solver.incumbent": exact or problem.stores,
        "solver.recourse": exact and problem.scenarios,
    }
    for module in filter(needed.get, needed):
        importlib.import_module(f"wtuc_cli.{module}")


def plan_of(on: NDArray) -> Schedule:
    return Schedule(on.astype(bool), np.zeros(on.shape))


class Evaluator:
    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        repair: Repair,
        should_stop: Callable[[], bool],
    ) -> None:
        self._problem, self._rng, self._repair = problem, rng, repair
        self._should_stop, self.system = should_stop, pack(problem)
        ties_hours = problem.ramps or problem.stores or any(it.fast_start for it in problem.units)
        # Otherwise, `evaluate` gives the cost of schedules that keep every rule.
        self.estimates = problem.scenarios is not None and bool(ties_hours)

    @cached_property
    def evaluate(self) -> Callable[[BitTables, Floats], int]:
        """As `SharedRepair.evaluate`. It is set up late, as some algorithms never call it."""
        if self._problem.penalties:
            from wtuc_cli.algorithms.evaluation.priced_repair import PricedRepair

            return PricedRepair(self._problem, self._stores_mw, self._rng, self._repair).evaluate
        system = with_stores_at(self.system, self._stores_mw)
        return SharedRepair(system, self._rng, self._repair).evaluate

    def priced(
        self, on: BitTable, between_scenarios: Callable[[], None] = lambda: None
    ) -> PricedSchedule:
        """The commitment with its cheapest dispatch of the whole horizon, in every scenario."""
        if self._problem.scenarios is None:
            from wtuc_cli.solver.incumbent import Incumbent

            found = Incumbent.dispatched(self.system, on, self._should_stop)
            return PricedSchedule(found.cost, found.schedule(self.system))
        from wtuc_cli.solver.recourse import replay

        rows = []
        for each in replay(self._problem, on > 0):
            if faults := len(each.verdict.violations):
                return PricedSchedule(self.system.cost_ceiling * (1 + faults), plan_of(on))
            rows.append(each.row)
            between_scenarios()
        return PricedSchedule(expected(rows), plan_of(on), tuple(rows))

    def as_evaluated(self, on: BitTable, cost: float) -> PricedSchedule:
        """The schedule of a string that `evaluate` left at this cost."""
        if self._problem.scenarios is not None:
            return PricedSchedule(cost, plan_of(on))
        mw = hour_by_hour_outputs(with_stores_at(self.system, self._stores_mw), on)
        schedule = as_schedule(self.system, on, mw)
        if self._problem.stores:
            schedule = Schedule(schedule.on, schedule.mw, None, *self._store_profile_mw)
        return PricedSchedule(cost, schedule)

    @cached_property
    def _store_profile_mw(self) -> NDArray[np.float64]:
        if not self._problem.stores:
            return np.zeros((2, 0, self._problem.hours))
        from wtuc_cli.algorithms.evaluation.store_profile import store_profile

        return store_profile(self.system, self._should_stop)

    @property
    def _stores_mw(self) -> Floats:
        charge_mw, discharge_mw = self._store_profile_mw
        return (discharge_mw - charge_mw).sum(axis=0)

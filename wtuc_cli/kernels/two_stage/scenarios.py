"""What differs between the scenarios of a two-stage problem, as the arrays that kernels read."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import System, pack
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario


class Scenarios(NamedTuple):
    """The fields of a `System` that have these names, with the scenario as their first axis."""

    probability: Floats
    load_mw: FloatTable
    renewable_min_mw: FloatTable
    renewable_max_mw: FloatTable
    reserve_mw: FloatTable
    required_mw: FloatTable
    fixed_cost: Floats

    def applied(self, system: System, index: int) -> System:
        """The system once this scenario has come."""
        series = {name: getattr(self, name)[index] for name in self._fields[1:]}
        return system._replace(sheddable_mw=self.load_mw[index], **series)

    def hourly_mw(self, system: System) -> NDArray[np.float64]:
        """The load, what the reserve rule asks for, and the renewables' least and most output."""
        required_mw = self.reserve_mw if system.deliverable else self.required_mw
        return np.array([self.load_mw, required_mw, self.renewable_min_mw, self.renewable_max_mw])


def plant_limits_mw(problem: Problem) -> Iterator[NDArray[np.float64]]:
    """For each renewable of an outcome: its least and most MW, by scenario and hour."""
    outcomes, shape = problem.scenarios, (len(problem.scenarios or ()), problem.hours)
    assert outcomes is not None
    came_mw = dict(zip(outcomes.sources, outcomes.mw.swapaxes(0, 1), strict=True))
    least_mw = {each.name: each.min_mw for each in problem.renewables}
    for each in in_scenario(problem, 0).renewables:
        mw = np.broadcast_to(came_mw.get(each.name, each.max_mw), shape)
        yield np.array([np.minimum(least_mw.get(each.name, 0.0), mw), mw])


def pack_scenarios(problem: Problem, system: System | None = None) -> tuple[System, Scenarios]:
    """The first scenario's system, in which farms are renewables, and how each scenario differs.

    This is `pack(in_scenario(...))` for them all at once, which is far quicker than one by one.
    """
    outcomes, first = problem.scenarios, in_scenario(problem, 0)
    assert outcomes is not None
    load_mw, min_mw, max_mw, credited_mw, cost = np.zeros((5, len(outcomes), problem.hours))
    load_mw += problem.load_mw if outcomes.load_mw is None else outcomes.load_mw
    system = system or pack(first)
    for each, (least_mw, mw) in zip(first.renewables, plant_limits_mw(problem), strict=True):
        min_mw += least_mw
        max_mw += mw
        credited_mw += mw * (1 if system.deliverable else each.capacity_credit)
        cost += mw * each.direct_cost
    reserve_mw = system.reserve_mw + problem.reserve * (load_mw - system.load_mw)
    series_mw = load_mw, min_mw, max_mw, reserve_mw, load_mw + reserve_mw - credited_mw
    # The ceiling must lie above every scenario's cost, and another may miss more than the first.
    most_mwh = (load_mw + np.abs(reserve_mw) + max_mw).sum(axis=1).max()
    prices = system.unserved_price + system.surplus_price + system.reserve_price
    further = 2 * float(most_mwh * prices + np.abs(cost).sum(axis=1).max())
    system = system._replace(cost_ceiling=system.cost_ceiling + further)
    return system, Scenarios(np.array(outcomes.probability, float), *series_mw, cost.sum(axis=1))

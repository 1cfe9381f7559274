"""What differs between the scenarios of a two-stage problem, as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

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


def pack_scenarios(problem: Problem) -> tuple[System, Scenarios]:
    """The first scenario's system, in which farms are renewables, and how each scenario differs.

    This is `pack(in_scenario(...))` for them all at once, which is far quicker than one by one.
    """
    outcomes, first = problem.scenarios, in_scenario(problem, 0)
    assert outcomes is not None
    load_mw, min_mw, max_mw, credited_mw, cost = np.zeros((5, len(outcomes), problem.hours))
    load_mw += problem.load_mw if outcomes.load_mw is None else outcomes.load_mw
    came_mw = dict(zip(outcomes.sources, outcomes.mw.swapaxes(0, 1), strict=True))
    least_mw = {each.name: each.min_mw for each in problem.renewables}
    system = pack(first)
    for each in first.renewables:
        mw = came_mw.get(each.name, np.array(each.max_mw))
        min_mw += np.minimum(least_mw.get(each.name, 0.0), mw)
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

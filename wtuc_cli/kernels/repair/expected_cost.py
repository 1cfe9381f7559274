"""The cost of a commitment in scenarios, with the ramps between hours left out.

An hour's cost then depends only on which units are on, and on whether each has just started or is
about to stop. One merit order serves all the hour's scenarios, and a memo keeps their costs.
"""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.draws import scramble
from wtuc_cli.kernels.jit import (
    BitTable,
    BitTables,
    Floats,
    FloatTable,
    IntTable,
    Keys,
    inline,
    kernel,
)
from wtuc_cli.kernels.limits import is_limited, switch_limits_mw
from wtuc_cli.kernels.ranking import priced_misses
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.repair.merit import Breakpoints, sorted_breakpoints
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.two_stage.scenarios import Scenarios
from wtuc_cli.kernels.unit_cost import fleet_switching_cost

_MOST_MEMO_SLOTS, _MOST_MEMO_COSTS = 1 << 16, 1 << 22


@by_reference
class ScenarioHours(NamedTuple):
    """The first five are `[hour, scenario]`. Each hour's scenarios rise by their least need."""

    column: IntTable  # of the costs, to which the scenario adds with its weight
    weight: FloatTable
    least_need_mw: FloatTable  # of the units, with the renewables at their most
    most_need_mw: FloatTable
    required_mw: FloatTable
    fixed_cost: Floats  # by column
    breakpoints: Breakpoints  # with segments in place of rows
    shares: Floats  # scratch, by segment: how much of it is on offer
    supply: FloatTable  # scratch, [MW, cost or price, corner]: the hour's supply curve
    memo_keys: Keys
    memo_costs: FloatTable  # [slot, column]


def new_scenario_hours(system: System, scenarios: Scenarios, *, apart: bool) -> ScenarioHours:
    """The costs have one column for the mean, or one for each scenario if they are kept `apart`."""
    least_need_mw = scenarios.load_mw - scenarios.renewable_max_mw
    order = np.argsort(least_need_mw, axis=0, kind="stable")
    series_mw = least_need_mw, scenarios.load_mw - scenarios.renewable_min_mw, scenarios.required_mw
    least_mw, most_mw, required_mw = (np.take_along_axis(mw, order, 0).T.copy() for mw in series_mw)
    segments = system.segments.copy()
    segments["row"] = np.arange(len(segments))
    fixed_cost = scenarios.fixed_cost if apart else [scenarios.probability @ scenarios.fixed_cost]
    slots = min(_MOST_MEMO_SLOTS, 1 << (_MOST_MEMO_COSTS // len(fixed_cost) >> 1).bit_length())
    return ScenarioHours(
        column=np.ascontiguousarray(order.T * apart, np.int32),
        weight=np.ones(order.T.shape) if apart else scenarios.probability[order].T.copy(),
        least_need_mw=least_mw,
        most_need_mw=most_mw,
        required_mw=required_mw,
        fixed_cost=np.array(fixed_cost),
        breakpoints=sorted_breakpoints(system._replace(segments=segments)),
        shares=np.zeros(len(segments)),
        supply=np.zeros((3, 4 * len(segments) + 1)),
        memo_keys=np.zeros(slots, np.uint64),
        memo_costs=np.zeros((slots, len(fixed_cost))),
    )


@inline
def _build_supply(
    system: System, model: ScenarioHours, on: BitTable, hour: int
) -> tuple[int, float]:
    """Return the index of the curve's last corner, and the capacity that counts for reserve."""
    mw, cost, price = model.supply[0], model.supply[1], model.supply[2]
    mw[0] = cost[0] = capacity_mw = 0.0
    for row in range(system.units):
        unit, is_on = system.rows[row], on[row, hour]
        high_mw, reach_mw = switch_limits_mw(unit, on[row], hour)
        mw[0] += is_on * unit.p_min_mw
        cost[0] += is_on * unit.min_load_cost
        capacity_mw += is_on * (reach_mw if system.deliverable else unit.p_max_mw)
        for index in range(unit.first_segment, unit.last_segment):
            segment = system.segments[index]
            model.shares[index] = is_on * (high_mw > segment.low_mw)
            if segment.low_mw < high_mw < segment.high_mw:
                model.shares[index] *= (high_mw - segment.low_mw) / (
                    segment.high_mw - segment.low_mw
                )
    last, mw_per_price, price[0] = 0, 0.0, model.breakpoints[-1].price
    for index in range(len(model.breakpoints) - 1, -1, -1):
        point = model.breakpoints[index]
        share = model.shares[point.row]
        if share > 0 and (point.drop_mw > 0 or point.slope_change != 0):
            for added_mw in (mw_per_price * (point.price - price[last]), share * point.drop_mw):
                mw[last + 1], price[last + 1] = mw[last] + max(0.0, added_mw), point.price
                cost[last + 1] = cost[last] + added_mw * (price[last] + point.price) / 2
                last += 1
            mw_per_price -= share * point.slope_change
    return last, capacity_mw


@inline
def _output_at_mw(supply: FloatTable, last: int, offered: float) -> float:
    """What the units give at this price."""
    mw, price = supply[0], supply[2]
    while last > 0 and price[last] > offered:
        if price[last - 1] <= offered:
            share = (price[last] - offered) / (price[last] - price[last - 1])
            return mw[last] - share * (mw[last] - mw[last - 1])
        last -= 1
    return mw[last]


@inline
def _price_hour(
    system: System, model: ScenarioHours, on: BitTable, hour: int, costs: Floats
) -> None:
    last, capacity_mw = _build_supply(system, model, on, hour)
    mw, cost, price = model.supply[0], model.supply[1], model.supply[2]
    # Past these outputs, fuel is dearer than wind, than unserved load, and than that less reserve.
    free_mw = _output_at_mw(model.supply, last, 0.0)
    worthwhile_mw = _output_at_mw(model.supply, last, system.unserved_price)
    if_short_mw = _output_at_mw(model.supply, last, system.unserved_price - system.reserve_price)
    for column in range(len(costs)):
        costs[column] = 0.0
    at = 0
    for scenario in range(model.weight.shape[1]):
        need_mw, room_mw = model.least_need_mw[hour, scenario], model.most_need_mw[hour, scenario]
        short_mw = model.required_mw[hour, scenario] - capacity_mw
        secure_mw = need_mw - short_mw  # the most output that leaves the reserve whole
        wanted_mw = min(free_mw, room_mw, secure_mw if system.deliverable else room_mw)
        output_mw = min(max(need_mw, wanted_mw), max(if_short_mw, min(worthwhile_mw, secure_mw)))
        output_mw = max(mw[0], output_mw)
        while at < last and mw[at + 1] < output_mw:
            at += 1
        while at > 0 and mw[at] > output_mw:
            at -= 1
        fuel, rest_mw = cost[at], output_mw - mw[at]
        if rest_mw > 0 and at < last:
            rise = (price[at + 1] - price[at]) * rest_mw / (mw[at + 1] - mw[at])
            fuel += rest_mw * (price[at] + rise / 2)
        missing_mw = min(room_mw, max(need_mw, output_mw)) - output_mw
        short_mw = output_mw - secure_mw if system.deliverable else short_mw
        penalty = priced_misses(system, missing_mw, short_mw, np.inf)[0]
        costs[model.column[hour, scenario]] += model.weight[hour, scenario] * (fuel + penalty)


@inline
def _hour_key(system: System, on: BitTable, hour: int) -> np.uint64:
    key = system.hour_keys[hour]
    for row in range(system.units):
        unit = system.rows[row]
        key += np.uint64(on[row, hour]) * unit.key
        if is_limited(unit) and on[row, hour]:
            for limit_mw in switch_limits_mw(unit, on[row], hour):
                key = scramble(key + np.float64(limit_mw).view(np.uint64))
    return key


@kernel
def expected_costs(
    system: System, model: ScenarioHours, commitments: BitTables, costs: FloatTable
) -> None:
    """Write the costs of each commitment. Its units must keep their own rules."""
    for index in range(len(commitments)):
        on, own_costs = commitments[index], costs[index]
        switching_cost = fleet_switching_cost(system, on)[0]
        for column in range(len(own_costs)):
            own_costs[column] = model.fixed_cost[column] + switching_cost
        for hour in range(on.shape[1]):
            key = _hour_key(system, on, hour)
            slot = key & np.uint64(len(model.memo_keys) - 1)
            if model.memo_keys[slot] != key:
                model.memo_keys[slot] = key
                _price_hour(system, model, on, hour, model.memo_costs[slot])
            for column in range(len(own_costs)):
                own_costs[column] += model.memo_costs[slot, column]

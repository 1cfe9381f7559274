"""A unit's plan as its stage in each hour: off, or on with so many hours since a start and until a
stop. The stage gives the limits that the ramps put on the hour in every scenario.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import Bits, BitTable, Floats, FloatTable, Ints, inline, kernel, step
from wtuc_cli.kernels.prices.plans import PlanSpace, cheapest_path, new_plan_space
from wtuc_cli.kernels.system import OFF, FloatTables, System
from wtuc_cli.kernels.two_stage.market import LEAST_COST, LEAST_MW, OFFERS, REACH_MW, HourlyMarket
from wtuc_cli.kernels.unit_cost import switching_cost
from wtuc_cli.model.unit import ROUNDING_MW

_LONG = 8  # hours; a start or a stop that is so far off limits nothing, which is a relaxation
_INITIAL = _LONG + 1  # in place of the hours since a start: the unit ramps from `initial_mw`
STEADY = 1 + _LONG * (_LONG + 1) + _LONG
_STAGES = STEADY + _LONG + 2
_Cell = tuple[int, int, Any]  # a unit's row, the hour, and its stage


class StageSpace(NamedTuple):
    """Scratch space for one unit."""

    paths: PlanSpace
    values: FloatTable  # [hour, stage]: what it costs to be on
    possible: Ints  # an hour's stages


def new_stage_space(system: System) -> StageSpace:
    values = np.zeros((len(system.load_mw), _STAGES))
    return StageSpace(new_plan_space(system), values, np.zeros(_STAGES, np.int64))


@inline
def _limited_h(unit: Any) -> tuple[int, int]:
    """The hours after a start, and before a stop, in which the unit cannot give its all."""
    rise_h = 0
    while rise_h < _LONG and _moved(unit.startup_mw, unit.ramp_up_mw, rise_h) < unit.p_max_mw:
        rise_h += 1
    return rise_h, min(unit.descent_h, _LONG)


@inline
def _moved(mw: float, ramp_mw: float, hours: int) -> float:
    return mw + ramp_mw * hours if hours else mw


@inline
def _stage(since_h: int, until_h: int) -> int:
    return 1 + since_h * (_LONG + 1) + until_h


@inline
def _stage_in_run(unit: Any, run: tuple[int, int, int], limited: tuple[int, int], hour: int) -> int:
    """`run` is the first hour on, the first hour off again, and the horizon."""
    first, last, hours = run
    since_h = hour - first if hour - first < limited[0] else _LONG
    if first == 0 and unit.initial_h > 0:
        since_h = _INITIAL if hour < _LONG and not math.isnan(unit.initial_mw) else _LONG
    return _stage(since_h, last - 1 - hour if last < hours and last - hour <= limited[1] else _LONG)


@inline
def list_stages(unit: Any, hour: int, hours: int, possible: Ints) -> int:
    """List those in which a plan can have the unit on in this hour, and return their count."""
    count, (rise_h, fall_h) = 0, _limited_h(unit)
    initial = hour < _LONG and not math.isnan(unit.initial_mw)
    for rise in range(rise_h + 1 + initial):
        since_h = rise if rise < rise_h else _LONG + rise - rise_h
        for fall in range(fall_h + 1):
            until_h = fall if fall < fall_h else _LONG
            if max(since_h, until_h) >= _LONG or since_h + until_h + 1 >= unit.min_up_h:
                possible[count] = _stage(since_h, until_h)
                count += 1
    return count


@inline
def _limits_mw(system: System, unit: Any, hour: int, stage: int) -> tuple[float, float, float]:
    """The least output, the most, and what counts towards the reserve."""
    since_h, until_h = divmod(stage - 1, _LONG + 1)
    low_mw, reach_mw = unit.p_min_mw, unit.p_max_mw
    if since_h == _INITIAL:
        low_mw = max(low_mw, _moved(unit.initial_mw, -unit.ramp_down_mw, hour + 1))
        reach_mw = min(reach_mw, _moved(unit.initial_mw, unit.ramp_up_mw, hour + 1))
    elif since_h < _LONG:
        reach_mw = min(reach_mw, _moved(unit.startup_mw, unit.ramp_up_mw, since_h))
    high_mw = reach_mw
    if until_h < _LONG:
        high_mw = min(high_mw, _moved(unit.shutdown_mw, unit.ramp_down_mw, until_h))
        if hour and until_h + 1 < unit.min_up_h:  # so it was on an hour ago, and on its way down
            before_mw = _moved(unit.shutdown_mw, unit.ramp_down_mw, until_h + 1)
            reach_mw = min(reach_mw, before_mw + unit.ramp_up_mw)
    if until_h == 0:
        reach_mw = min(reach_mw, unit.stop_reach_mw)
    return low_mw, high_mw, reach_mw if system.deliverable else unit.p_max_mw


@inline
def is_possible(system: System, unit: Any, hour: int, stage: int) -> bool:
    low_mw, high_mw, _ = _limits_mw(system, unit, hour, stage)
    return low_mw <= high_mw + ROUNDING_MW


@step
def add_stage(
    system: System, market: HourlyMarket, cell: _Cell, share: float, supply: Floats
) -> None:
    """Add a share of what a unit offers in an hour."""
    row, hour, stage = cell
    if stage == OFF:
        return
    low_mw, high_mw, reach_mw = _limits_mw(system, system.rows[row], hour, stage)
    supply[LEAST_COST] += share * system.rows[row].min_load_cost
    supply[LEAST_MW] += share * low_mw
    supply[REACH_MW] += share * reach_mw
    for place in market.unit_offers[hour, market.first_offer[row] : market.first_offer[row + 1]]:
        offer = market.offers[hour, place]
        forced_mw = max(0.0, min(low_mw, offer.high_mw) - offer.low_mw)
        supply[LEAST_COST] += share * forced_mw * offer.price
        free_mw = min(high_mw, offer.high_mw) - offer.low_mw - forced_mw
        supply[OFFERS + place] += share * max(0.0, free_mw)


@step
def _cut_value(system: System, market: HourlyMarket, cell: _Cell, cut: Floats) -> float:
    """The product of a cut with what `add_stage` adds."""
    row, hour, stage = cell
    if stage == OFF:
        return 0.0
    low_mw, high_mw, reach_mw = _limits_mw(system, system.rows[row], hour, stage)
    value = system.rows[row].min_load_cost + cut[LEAST_MW] * low_mw + cut[REACH_MW] * reach_mw
    for place in market.unit_offers[hour, market.first_offer[row] : market.first_offer[row + 1]]:
        offer = market.offers[hour, place]
        forced_mw = max(0.0, min(low_mw, offer.high_mw) - offer.low_mw)
        free_mw = min(high_mw, offer.high_mw) - offer.low_mw - forced_mw
        value += forced_mw * offer.price + cut[OFFERS + place] * max(0.0, free_mw)
    return value


@step
def best_plan(
    system: System, space: StageSpace, earned: FloatTables, row: int, held: Bits, plan: Bits
) -> float:
    """The unit's cheapest plan at the values in `space`, and its cost; infinite if it has none.

    `earned[on or starts, unit, hour]` is taken off that.
    """
    unit, hours, values, paths = system.rows[row], len(held), space.values, space.paths
    limited, cost = _limited_h(unit), paths.runs.cost
    for first in range(hours):
        paths.runs.start_price[row, first] = earned[1, row, first]
        runs_on = first == 0 and unit.initial_h > 0
        settled, done = 0.0, first  # the hours before `done` are too far from the stop to feel it
        for last in range(first + 1, hours + 1):
            if held[last - 1] == OFF:
                break
            settled -= earned[0, row, last - 1]
            if last < min(hours, first + unit.min_up_h) and not runs_on:
                continue
            while done < last - limited[1]:
                settled += values[done, _stage_in_run(unit, (first, last, hours), limited, done)]
                done += 1
            total = settled
            for hour in range(done, last):
                total += values[hour, _stage_in_run(unit, (first, last, hours), limited, hour)]
            cost[first, last] = total
    value, last = cheapest_path(system, paths, row, held)
    if value == np.inf:
        return value
    for hour in range(hours):
        plan[hour] = OFF
    while last > 0:
        first = paths.last_start[last]
        for hour in range(first, last):
            plan[hour] = _stage_in_run(unit, (first, last, hours), limited, hour)
        last = paths.last_stop[first]
    return value


@kernel
def plan_at_cuts(
    system: System,
    market: HourlyMarket,
    space: StageSpace,
    cuts: FloatTable,
    earned: FloatTables,
    held: BitTable,
    plans: BitTable,
    values: Floats,
) -> None:
    """The units' best plans under a cut for each hour."""
    hours = len(cuts)
    for row, unit in enumerate(system.rows):
        for hour in range(hours):
            count = list_stages(unit, hour, hours, space.possible) * (held[row, hour] != OFF)
            for stage in space.possible[:count]:
                value = _cut_value(system, market, (row, hour, stage), cuts[hour])
                possible = is_possible(system, unit, hour, stage)
                space.values[hour, stage] = value if possible else np.inf
        values[row] = best_plan(system, space, earned, row, held[row], plans[row])


@kernel
def add_plans(
    system: System,
    market: HourlyMarket,
    rows: Ints,
    plans: BitTable,
    shares: Floats,
    supply: FloatTable,
) -> None:
    for index, row in enumerate(rows):
        for hour in range(len(supply)):
            cell = row, hour, np.int64(plans[index, hour])
            add_stage(system, market, cell, shares[index], supply[hour])


@kernel
def weigh_changes(
    system: System,
    market: HourlyMarket,
    cuts: FloatTable,
    hours: Ints,
    rows: Ints,
    plans: BitTable,
    base: BitTable,
    changes: FloatTable,
) -> None:
    """By plan and cut: the cut's value of the plan, less that of its unit's plan in `base`."""
    for index, row in enumerate(rows):
        for cut, hour in enumerate(hours):
            new, old = np.int64(plans[index, hour]), np.int64(base[row, hour])
            if new != old:
                changes[index, cut] = _cut_value(system, market, (row, hour, new), cuts[cut])
                changes[index, cut] -= _cut_value(system, market, (row, hour, old), cuts[cut])


@kernel
def price_switches(system: System, on: BitTable, costs: Floats) -> None:
    for row, unit in enumerate(system.rows):
        costs[row] = switching_cost(system.tiers, unit, on[row])[0]

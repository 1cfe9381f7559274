"""Each unit's cheapest plan, as a shortest path over its starts and stops, and the price of
flipping each of its hours.
"""

from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import Bits, BitTable, Floats, FloatTable, Ints, inline, kernel, step
from wtuc_cli.kernels.prices.convex import lowest_between
from wtuc_cli.kernels.prices.runs import Runs, dispatch_run, new_runs, price_runs
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import OFF, ON, System
from wtuc_cli.kernels.unit_cost import fuel_cost, start_cost

_INITIAL = -1  # stands for the stop before the horizon


@by_reference
class Plans(NamedTuple):
    """A plan for each unit. Tables are by unit and hour."""

    on: BitTable
    mw: FloatTable
    reach_mw: FloatTable
    tonnes: FloatTable  # where the space was given their curves
    cost: Floats  # infinite if the unit has no plan yet
    value: Floats  # the cost, less what the plan earns at the prices


@by_reference
class PlanSpace(NamedTuple):
    """Scratch space for one unit, by hour."""

    runs: Runs
    started: Floats  # the least value of the hours before, with a start now
    stopped: Floats
    last_stop: Ints  # on the path to that start
    last_start: Ints
    after_start: Floats  # the least value of the hours from here on, or a bound on it
    after_stop: Floats
    next_off: Ints  # the first hour from here on that is held off
    next_on: Ints
    start_costs: Floats  # by hours off
    start_tonnes: Floats


def new_plans(system: System) -> Plans:
    shape = system.units, len(system.load_mw)
    cost, value = np.full((2, system.units), np.inf)
    mw, reach_mw, tonnes = np.zeros((3, *shape))
    return Plans(np.zeros(shape, np.uint8), mw, reach_mw, tonnes, cost, value)


def new_plan_space(system: System, tonnes: System | None = None) -> PlanSpace:
    size = len(system.load_mw) + 1
    kinds: list[Any] = [float, float, np.int64, np.int64] * 2 + [float, float]
    return PlanSpace(new_runs(system, tonnes), *(np.zeros(size, kind) for kind in kinds))


@inline
def _find_held(work: PlanSpace, held: Bits) -> None:
    hours = len(held)
    work.next_off[hours] = work.next_on[hours] = hours
    for hour in range(hours - 1, -1, -1):
        work.next_off[hour] = hour if held[hour] == OFF else work.next_off[hour + 1]
        work.next_on[hour] = hour if held[hour] == ON else work.next_on[hour + 1]


@inline
def _start_value(runs: Runs, row: int, hour: int, cost: float, tonnes: float) -> float:
    return cost - runs.start_price[row, hour] - runs.tonne_price[row, hour] * tonnes


@inline
def _least_start(system: System, runs: Runs, row: int, hour: int) -> float:
    tier = system.rows[row].first_tier
    return _start_value(runs, row, hour, system.tiers[tier].cost, runs.tonne_tiers[tier].cost)


@inline
def _bound_the_rest(system: System, work: PlanSpace, row: int, held: Bits) -> None:
    """Without ramps, minimum times and cold starts, the rest of a plan is no dearer."""
    unit, hours, runs = system.rows[row], len(held), work.runs
    _find_held(work, held)
    work.after_start[hours] = work.after_stop[hours] = 0.0
    for hour in range(hours - 1, -1, -1):
        value, for_tonne = np.inf, runs.tonne_price[row, hour]
        for_mwh = runs.energy_price[hour] + runs.output_price[row, hour]
        for index in range(unit.first_segment, unit.last_segment * (held[hour] != OFF)):
            segment, emitted = system.segments[index], runs.tonne_segments[index]
            fixed = segment.cost_fixed - for_tonne * emitted.cost_fixed
            linear = segment.cost_linear - for_mwh - for_tonne * emitted.cost_linear
            quadratic = segment.cost_quadratic - for_tonne * emitted.cost_quadratic
            mw = lowest_between(linear, quadratic, segment.low_mw, segment.high_mw)
            value = min(value, fixed + (linear + quadratic * mw) * mw)
        value -= runs.reserve_price[hour] * unit.p_max_mw + runs.on_price[row, hour]
        on, off = work.after_start[hour + 1], work.after_stop[hour + 1]
        work.after_start[hour] = value + min(on, off + unit.shutdown_cost)
        least_start = _least_start(system, runs, row, hour + 1) if hour + 1 < hours else 0.0
        work.after_stop[hour] = np.inf if held[hour] == ON else min(off, on + least_start)


@inline
def _run_ends(unit: Any, work: PlanSpace, first: int) -> tuple[int, int]:
    """The least and the most `last` of a run. The cells held cover a history's minimum times."""
    up_h = 1 if first == 0 and unit.initial_h > 0 else unit.min_up_h
    return min(first + up_h, len(work.next_off) - 1), work.next_off[first]


@inline
def _first_start(system: System, row: int, work: PlanSpace, hour: int) -> float:
    """The value of a start with no run before it in the horizon."""
    unit, runs = system.rows[row], work.runs
    if unit.initial_h > 0:
        return np.inf if hour else 0.0
    if hour > work.next_on[0]:
        return np.inf
    cost = start_cost(system.tiers, unit, hour - unit.initial_h)
    tonnes = start_cost(runs.tonne_tiers, unit, hour - unit.initial_h)
    return _start_value(runs, row, hour, cost, tonnes)


@inline
def _restart(work: PlanSpace, row: int, stop: int, first: int) -> float:
    cost, tonnes = work.start_costs[first - stop], work.start_tonnes[first - stop]
    return _start_value(work.runs, row, first, cost, tonnes)


@inline
def _begin_paths(system: System, unit: Any, work: PlanSpace) -> tuple[float, int]:
    """Return the value and the last stop of the plan that is never on."""
    hours, tier = len(work.started) - 1, unit.first_tier
    for hour in range(hours + 1):
        while tier + 1 < unit.last_tier and system.tiers[tier + 1].off_h <= hour:
            tier += 1
        work.start_costs[hour], work.stopped[hour] = system.tiers[tier].cost, np.inf
        work.start_tonnes[hour] = work.runs.tonne_tiers[tier].cost
    if unit.initial_h > 0:
        work.stopped[0] = unit.shutdown_cost
    if work.next_on[0] < hours:
        return np.inf, _INITIAL
    return (unit.shutdown_cost, 0) if unit.initial_h > 0 else (0.0, _INITIAL)


@inline
def _reach_start(system: System, row: int, work: PlanSpace, first: int) -> None:
    value, last_stop = _first_start(system, row, work, first), _INITIAL
    for stop in range(first - system.rows[row].min_down_h, -1, -1):
        if work.next_on[stop] < first:
            break
        restarted = work.stopped[stop] + _restart(work, row, stop, first)
        if restarted < value:
            value, last_stop = restarted, stop
    work.started[first], work.last_stop[first] = value, last_stop


@inline
def _reach_stops(
    unit: Any, work: PlanSpace, first: int, best: tuple[float, int]
) -> tuple[float, int]:
    """Follow each run from this start. `best` is the least value of a whole plan, and its stop."""
    hours, (least, most) = len(work.started) - 1, _run_ends(unit, work, first)
    for last in range(least, most + 1):
        total = work.started[first] + work.runs.cost[first, last]
        total += (last < hours) * unit.shutdown_cost
        if total < work.stopped[last]:
            work.stopped[last], work.last_start[last] = total, first
            if total < best[0] and work.next_on[last] == hours:
                best = total, last
    return best


@step
def _forward(system: System, work: PlanSpace, row: int, to_beat: float) -> tuple[float, int]:
    """The least value, and its plan's last stop (the horizon's end if it runs on).

    A start is passed over if no plan through it can come under `to_beat`, unless that is NaN.
    """
    unit, hours = system.rows[row], len(work.started) - 1
    for hour in range(hours):
        work.runs.owners[hour] = -1
    best = _begin_paths(system, unit, work)
    for first in range(hours):
        _reach_start(system, row, work, first)
        least, most = _run_ends(unit, work, first)
        hopeless = work.started[first] + work.after_start[first] >= min(to_beat, best[0])
        if (hopeless and to_beat == to_beat) or least > most:
            work.started[first] = np.inf
        if work.started[first] < np.inf:
            price_runs(system, work.runs, row, first, least, most)
            best = _reach_stops(unit, work, first, best)
    return best


@inline
def cheapest_path(system: System, work: PlanSpace, row: int, held: Bits) -> tuple[float, int]:
    """As `_forward`, for a caller that has filled `runs.cost` by itself.

    The run that ends at `last` begins at `last_start[last]`, after a stop at `last_stop[first]`.
    """
    unit = system.rows[row]
    _find_held(work, held)
    best = _begin_paths(system, unit, work)
    for first in range(len(held)):
        _reach_start(system, row, work, first)
        if work.started[first] < np.inf:
            best = _reach_stops(unit, work, first, best)
    return best


@inline
def _earnings(system: System, runs: Runs, plans: Plans, row: int) -> float:
    total, was_on = 0.0, system.rows[row].initial_h > 0
    for hour in range(len(runs.energy_price)):
        if plans.on[row, hour]:
            total += (runs.energy_price[hour] + runs.output_price[row, hour]) * plans.mw[row, hour]
            total += runs.reserve_price[hour] * plans.reach_mw[row, hour]
            total += runs.tonne_price[row, hour] * plans.tonnes[row, hour]
            total += runs.on_price[row, hour] + (not was_on) * runs.start_price[row, hour]
        was_on = plans.on[row, hour] > 0
    return total


@inline
def _follow_path(system: System, work: PlanSpace, row: int, last: int, plans: Plans) -> None:
    """Make the path that ends with this stop the unit's plan."""
    unit, runs, mw, tonnes = system.rows[row], work.runs, plans.mw[row], plans.tonnes[row]
    for hour in range(len(mw)):
        plans.on[row, hour], mw[hour], plans.reach_mw[row, hour], tonnes[hour] = 0, 0.0, 0.0, 0.0
    while last > 0:
        first = work.last_start[last]
        dispatch_run(system, runs, row, first, last, mw, plans.reach_mw[row])
        for hour in range(first, last):
            plans.on[row, hour], tonnes[hour] = 1, fuel_cost(runs.tonne_segments, unit, mw[hour])
        last = work.last_stop[first]
        if first or unit.initial_h < 0:
            stop = unit.initial_h if last == _INITIAL else last
            tonnes[first] += start_cost(runs.tonne_tiers, unit, first - stop)


@kernel
def plan_units(system: System, work: PlanSpace, held: BitTable, plans: Plans) -> None:
    """Give the units their best plans at the prices in `work`, within the cells `held`.

    A unit keeps its plan unless another is better, so most of its starts need no look.
    """
    for row in range(system.units):
        to_beat = plans.cost[row] - _earnings(system, work.runs, plans, row)
        for hour in range(held.shape[1]):
            if held[row, hour] + plans.on[row, hour] == 1:
                to_beat = np.inf
        plans.value[row] = to_beat
        _bound_the_rest(system, work, row, held[row])
        unit = system.rows[row]
        on, off = work.after_start[0], work.after_stop[0]
        if unit.initial_h > 0:
            bound = min(on, off + unit.shutdown_cost)
        else:
            bound = min(off, on + _least_start(system, work.runs, row, 0))
        if to_beat < np.inf:
            to_beat -= 1e-13 * (abs(to_beat) + abs(plans.cost[row]))  # rounding is no gain
        if bound >= to_beat:
            continue
        value, last = _forward(system, work, row, to_beat)
        if not value < to_beat:
            continue
        _follow_path(system, work, row, last, plans)
        plans.value[row], plans.cost[row] = value, value + _earnings(system, work.runs, plans, row)


@inline
def _backward(system: System, work: PlanSpace, row: int, if_off: Floats, if_on: Floats) -> None:
    unit, hours = system.rows[row], len(if_on)
    for hour in range(hours):
        if_on[hour] = if_off[hour] = np.inf
    work.after_stop[hours] = 0.0
    for hour in range(hours - 1, _INITIAL - 1, -1):
        stop, before = max(hour, 0), work.stopped[hour]
        if hour == _INITIAL:
            before = np.inf if unit.initial_h > 0 else 0.0
        rest = 0.0 if work.next_on[stop] == hours else np.inf
        for first in range(hours, stop - 1, -1):  # `rest` is the best that is off until `first`
            if first < hours and first <= work.next_on[stop]:
                if hour == _INITIAL:
                    first_cost = _first_start(system, row, work, first)
                    rest = min(rest, first_cost + work.after_start[first])
                elif first - stop >= unit.min_down_h:
                    rest = min(rest, _restart(work, row, stop, first) + work.after_start[first])
            if first > stop:
                if_off[first - 1] = min(if_off[first - 1], before + rest)
        if hour == _INITIAL:
            return
        work.after_stop[hour], rest = rest, np.inf
        least, most = _run_ends(unit, work, hour)
        for last in range(most * (work.started[hour] < np.inf), hour, -1):
            if last >= least:
                value = work.runs.cost[hour, last] + (last < hours) * unit.shutdown_cost
                rest = min(rest, value + work.after_stop[last])
            if_on[last - 1] = min(if_on[last - 1], work.started[hour] + rest)
        work.after_start[hour] = rest


@kernel
def flip_values(
    system: System, work: PlanSpace, held: BitTable, if_off: FloatTable, if_on: FloatTable
) -> None:
    """Each unit's least value with each hour off, and with each hour on."""
    for row in range(system.units):
        _bound_the_rest(system, work, row, held[row])
        _forward(system, work, row, np.nan)
        _backward(system, work, row, if_off[row], if_on[row])

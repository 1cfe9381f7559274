"""The best commitment so far, and the splicing of two of them."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.annealing.state import State, widened
from wtuc_cli.kernels.annealing.unit_plan import surroundings, switching_within
from wtuc_cli.kernels.jit import BitTable, Floats, inline, kernel
from wtuc_cli.kernels.strings import copy_bits, differ
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import switching_cost

_MOST_SPLICES = 6


class Record(NamedTuple):
    on: BitTable
    cost: Floats  # by hour, without starts and stops
    violation_mw: Floats


def new_record(state: State) -> Record:
    return Record(state.on.copy(), state.hours["cost"].copy(), state.hours["violation_mw"].copy())


@kernel
def total_cost(system: System, record: Record) -> float:
    """The cost as the hours were priced, one at a time."""
    cost = 0.0
    for hour_cost in record.cost:
        cost += hour_cost
    for row in range(system.units):
        cost += switching_cost(system.tiers, system.rows[row], record.on[row])[0]
    return cost


@inline
def is_better(state: State, violation_change_mw: float, cost_change: float) -> bool:
    """Less violation comes first. Changes as small as rounding do not count."""
    if abs(violation_change_mw) > 1e-8 * state.typical_mw:
        return violation_change_mw < 0
    return cost_change < -1e-8 * state.typical_mw * state.typical_price


@inline
def copy_hours(source: BitTable, target: BitTable, first: int, last: int) -> None:
    for row in range(len(source)):
        copy_bits(source[row, first:last], target[row, first:last])


@inline
def _spliced_switching(system: System, best: Record, other: Record, first: int, last: int) -> float:
    """How the cost of starts and stops changes if `best` takes these hours from `other`."""
    change = 0.0
    for row in range(system.units):
        own, taken = best.on[row, first:last], other.on[row, first:last]
        if differ(own, taken):
            unit = system.rows[row]
            around = surroundings(system.tiers, unit, best.on[row], first, last)
            change += switching_within(system.tiers, unit, taken, around)
            change -= switching_within(system.tiers, unit, own, around)
            if change > system.cost_ceiling:  # a minimum time is broken
                return np.inf
    return change


@inline
def _can_cut(state: State, best: Record, other: Record, hour: int) -> bool:
    """Whether the hours on either side of a cut before this one keep their levels and so costs."""
    levels, (first, last) = state.levels, widened(state, hour, hour)
    for row in range(len(best.on) if first < hour < last else 0):
        limited = levels.climb_h[row] or levels.descent_h[row] or hour < levels.depth_h
        if limited and differ(best.on[row, first:last], other.on[row, first:last]):
            return False
    return True


@kernel
def splice(
    system: System, state: State, best: Record, other: Record, first: int, last: int
) -> bool:
    """Give `best` the stretches of hours in which `other` does better. Return whether any did."""
    first, last = widened(state, first, last)
    for spliced in range(_MOST_SPLICES):
        stretch, least_mw, least_cost = (0, 0), 0.0, 0.0
        for start in range(first, last):
            if not _can_cut(state, best, other, start):
                continue
            violation_mw = hours_cost = 0.0
            for end in range(start + 1, last + 1):
                violation_mw += other.violation_mw[end - 1] - best.violation_mw[end - 1]
                hours_cost += other.cost[end - 1] - best.cost[end - 1]
                if not _can_cut(state, best, other, end):
                    continue
                cost = hours_cost + _spliced_switching(system, best, other, start, end)
                if cost < np.inf and is_better(state, violation_mw - least_mw, cost - least_cost):
                    stretch, least_mw, least_cost = (start, end), violation_mw, cost
        if stretch[1] == 0:
            return spliced > 0
        copy_hours(other.on, best.on, stretch[0], stretch[1])
        for hour in range(stretch[0], stretch[1]):
            best.cost[hour], best.violation_mw[hour] = other.cost[hour], other.violation_mw[hour]
    return True

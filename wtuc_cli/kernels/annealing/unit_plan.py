"""One unit's cheapest hours on within a window, given what each hour on adds to the cost.

It is a dynamic programme over the hours of starts and stops. Hours count from the window's first.
"""

from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.curves import Tiers
from wtuc_cli.kernels.jit import Bits, Floats, inline
from wtuc_cli.kernels.unit_cost import start_cost

Around = tuple[int, int, int, int]  # see `surroundings`

_NEVER = 1 << 40
IMPOSSIBLE = 1e300


class Planner(NamedTuple):
    added: Floats  # given: the cost that being on adds in each hour
    start_added: Floats  # given: what a start in this hour adds beyond its own cost
    stop_added: Floats
    on: Bits  # the answer
    # The least cost with a start in this hour, less the sum of `added` before it; and with a stop.
    started: Floats
    stopped: Floats


def new_planner(hours: int) -> Planner:
    added, start_added, stop_added, started, stopped = np.zeros((5, hours + 1))
    return Planner(added, start_added, stop_added, np.zeros(hours, np.uint8), started, stopped)


@inline
def surroundings(tiers: Tiers, unit: Any, on: Bits, first: int, last: int) -> Around:
    """The state before the window and its first hour; the state after it (-1 if the horizon ends)
    and the hour in which that ends. Runs are followed only as far as the rules can tell.
    """
    reach = max(unit.min_up_h, unit.min_down_h, tiers[unit.last_tier - 1].off_h)
    initial = int(unit.initial_h > 0)
    before, since = int(on[first - 1] > 0) if first else initial, first
    while since > max(0, first - reach) and on[since - 1] == before:
        since -= 1
    if since == 0 and before == initial:
        since = -abs(unit.initial_h)
    if last == len(on):
        return before, since - first, -1, _NEVER
    for hour in range(last + 1, min(len(on), last + reach + 1)):
        if on[hour] != on[last]:
            return before, since - first, int(on[last] > 0), hour - first
    return before, since - first, int(on[last] > 0), _NEVER


@inline
def _ending_cost(tiers: Tiers, unit: Any, state: int, held_h: int) -> float:
    if held_h < (unit.min_up_h if state else unit.min_down_h):
        return IMPOSSIBLE
    return unit.shutdown_cost if state else start_cost(tiers, unit, held_h)


@inline
def switching_within(tiers: Tiers, unit: Any, on: Bits, around: Around) -> float:
    """The cost of the starts and stops that these hours of the window bear on."""
    state, since, after, until = around
    cost = 0.0
    for hour in range(len(on) + (after >= 0)):
        if (on[hour] if hour < len(on) else after) != state:
            cost += _ending_cost(tiers, unit, state, hour - since)
            state, since = 1 - state, hour
    return cost + _ending_cost(tiers, unit, state, until - since) if until < _NEVER else cost


@inline
def _best_beginning(
    tiers: Tiers, unit: Any, plan: Planner, around: Around, state: int, latest: int, end: int
) -> int:
    """Where a run in `state` that lasts until `end` best begins: -1 for before the window."""
    best, beginning = IMPOSSIBLE, -1
    if around[0] == state:
        best = _ending_cost(tiers, unit, state, end - around[1])
    if state:
        for hour in range(min(latest, end - unit.min_up_h) + 1):
            if plan.started[hour] + unit.shutdown_cost < best:
                best, beginning = plan.started[hour] + unit.shutdown_cost, hour
        return beginning
    first = 0
    for index in range(unit.last_tier - 1, unit.first_tier - 1, -1):
        tier = tiers[index]
        last = max(first, min(latest, end - max(unit.min_down_h, tier.off_h)) + 1)
        for hour in range(first, last):
            if plan.stopped[hour] + tier.cost < best:
                best, beginning = plan.stopped[hour] + tier.cost, hour
        first = last
    return beginning


@inline
def plan_unit(tiers: Tiers, unit: Any, plan: Planner, hours: int, around: Around) -> None:
    """Fill `plan.on[:hours]`. A later tier must not be cheaper than an earlier one."""
    before, since, after, until = around
    min_up_h, min_down_h, coldest = unit.min_up_h, unit.min_down_h, unit.last_tier - 1
    stop_cost, cold_cost, first_tier = unit.shutdown_cost, tiers[coldest].cost, unit.first_tier
    best_started = best_stopped = IMPOSSIBLE
    total, reached = 0.0, first_tier  # the tier of a unit that is off since before the window
    for hour in range(hours + 1):
        if hour >= min_up_h:
            best_started = min(best_started, plan.started[hour - min_up_h])
        if hour >= min_down_h:
            best_stopped = min(best_stopped, plan.stopped[hour - min_down_h])
        stop, start = best_started + stop_cost, best_stopped + cold_cost
        stop_hour = hour - min_down_h
        for tier in range(first_tier, coldest):
            earliest, cost = max(0, hour + 1 - tiers[tier + 1].off_h), tiers[tier].cost
            while stop_hour >= earliest:
                start = min(start, plan.stopped[np.uint64(stop_hour)] + cost)
                stop_hour -= 1
        if hour - since >= (min_up_h if before else min_down_h):
            if before:
                stop = min(stop, stop_cost)
            else:
                while reached < coldest and hour - since >= tiers[reached + 1].off_h:
                    reached += 1
                start = min(start, tiers[reached].cost)
        plan.started[hour] = start + plan.start_added[hour] - total
        plan.stopped[hour] = stop + plan.stop_added[hour] + total
        if hour < hours:
            total += plan.added[hour]

    state = after
    if after < 0:
        end_on = 0.0 if before else IMPOSSIBLE
        end_off = IMPOSSIBLE if before else 0.0
        for hour in range(hours):
            end_on, end_off = min(end_on, plan.started[hour]), min(end_off, plan.stopped[hour])
        state = int(end_on + total < end_off)
    latest, end = hours - (after < 0), until
    while True:
        beginning = _best_beginning(tiers, unit, plan, around, state, latest, end)
        for hour in range(max(beginning, 0), min(end, hours)):
            plan.on[hour] = state
        if beginning < 0:
            return
        state, latest, end = 1 - state, beginning - 1, beginning

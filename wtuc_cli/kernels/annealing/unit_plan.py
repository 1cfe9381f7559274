"""One unit's cheapest hours on within a window, given what each hour on adds to the cost.

It is a dynamic programme over the hours of starts and stops. Hours count from the window's first.
"""

from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.cost import start_cost
from wtuc_cli.kernels.jit import Bits, Floats, inline

_NEVER = 1 << 40
_IMPOSSIBLE = 1e300


class Planner(NamedTuple):
    added: Floats  # given: the cost that being on adds in each hour
    on: Bits  # the answer
    # The least cost with a start in this hour, less the sum of `added` before it; and with a stop.
    started: Floats
    stopped: Floats


def new_planner(hours: int) -> Planner:
    return Planner(np.zeros(hours), np.zeros(hours, np.uint8), *np.zeros((2, hours + 1)))


@inline
def surroundings(unit: Any, on: Bits, first: int, last: int) -> tuple[int, int, int, int]:
    """The state before the window and its first hour; the state after it (-1 if the horizon ends)
    and the hour in which that ends. Runs are followed only as far as the rules can tell.
    """
    reach = max(unit.min_up_h, unit.min_down_h, unit.longest_hot_h + 1)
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
def _ending_cost(unit: Any, state: int, held_h: int) -> float:
    if held_h < (unit.min_up_h if state else unit.min_down_h):
        return _IMPOSSIBLE
    return unit.shutdown_cost if state else start_cost(unit, held_h)


@inline
def switching_within(unit: Any, on: Bits, around: tuple[int, int, int, int]) -> float:
    """The cost of the starts and stops that these hours of the window bear on."""
    state, since, after, until = around
    cost = 0.0
    for hour in range(len(on) + (after >= 0)):
        if (on[hour] if hour < len(on) else after) != state:
            cost += _ending_cost(unit, state, hour - since)
            state, since = 1 - state, hour
    return cost + _ending_cost(unit, state, until - since) if until < _NEVER else cost


@inline
def _best_beginning(
    unit: Any, plan: Planner, around: tuple[int, int, int, int], state: int, latest: int, end: int
) -> int:
    """Where a run in `state` that lasts until `end` best begins: -1 for before the window."""
    best, beginning = _IMPOSSIBLE, -1
    if around[0] == state:
        best = _ending_cost(unit, state, end - around[1])
    for hour in range(latest + 1):
        cost = plan.started[hour] if state else plan.stopped[hour]
        cost += _ending_cost(unit, state, end - hour)
        if cost < best:
            best, beginning = cost, hour
    return beginning


@inline
def plan_unit(unit: Any, plan: Planner, hours: int, around: tuple[int, int, int, int]) -> None:
    """Fill `plan.on[:hours]`. A cold start must not be cheaper than a hot one."""
    before, since, after, until = around
    min_up_h, min_down_h = unit.min_up_h, unit.min_down_h
    best_started = best_stopped = _IMPOSSIBLE
    total = 0.0
    for hour in range(hours + 1):
        if hour >= min_up_h:
            best_started = min(best_started, plan.started[hour - min_up_h])
        if hour >= min_down_h:
            best_stopped = min(best_stopped, plan.stopped[hour - min_down_h])
        stop, start = best_started + unit.shutdown_cost, best_stopped + unit.cold_start_cost
        for stop_hour in range(max(0, hour - unit.longest_hot_h), hour - min_down_h + 1):
            start = min(start, plan.stopped[stop_hour] + unit.hot_start_cost)
        if before:
            stop = min(stop, _ending_cost(unit, 1, hour - since))
        else:
            start = min(start, _ending_cost(unit, 0, hour - since))
        plan.started[hour], plan.stopped[hour] = start - total, stop + total
        if hour < hours:
            total += plan.added[hour]

    state = after
    if after < 0:
        end_on = 0.0 if before else _IMPOSSIBLE
        end_off = _IMPOSSIBLE if before else 0.0
        for hour in range(hours):
            end_on, end_off = min(end_on, plan.started[hour]), min(end_off, plan.stopped[hour])
        state = int(end_on + total < end_off)
    latest, end = hours - (after < 0), until
    while True:
        beginning = _best_beginning(unit, plan, around, state, latest, end)
        for hour in range(max(beginning, 0), min(end, hours)):
            plan.on[hour] = state
        if beginning < 0:
            return
        state, latest, end = 1 - state, beginning - 1, beginning

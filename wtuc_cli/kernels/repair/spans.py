"""Switches a unit in one hour, together with the hours that its minimum times tie to that one."""

from wtuc_cli.kernels.jit import BitTable, inline, step
from wtuc_cli.kernels.repair.tally import Tally, flip
from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.model.unit import ROUNDING_MW


@step
def span_to_switch(system: System, on: BitTable, row: int, hour: int) -> tuple[int, int]:
    """The hours that must switch with this one to keep minimum times; empty if one is held."""
    unit, state, hours = system.rows[row], on[row, hour], on.shape[1]
    old_h, new_h = (unit.min_up_h, unit.min_down_h) if state else (unit.min_down_h, unit.min_up_h)
    first = hour
    while first > 0 and hour - first < old_h and on[row, first - 1] == state:
        first -= 1
    last = hour + 1
    if hour - first >= old_h or (first == 0 and (unit.initial_h > 0) == (state == 1)):
        first, last = hour, min(hours, hour + new_h)
    for later in range(hour + 1, min(hours, last + old_h)):
        if on[row, later] != state:
            last = later
            break
    for other in range(first, last):
        if system.held[row, other] == state:
            return hour, hour
    return first, last


@inline
def run_before_a_hold(system: System, on: BitTable, row: int, hour: int) -> tuple[int, int]:
    """A new run through this hour that starts early, so as to end where the unit is held off.

    It is empty if there is no such hold, or if the unit cannot start so early.
    """
    unit, end = system.rows[row], hour
    limit = min(on.shape[1], hour + unit.min_up_h)
    while end < limit and system.held[row, end] != OFF:
        end += 1
    start = end - unit.min_up_h
    if not hour < end < limit or start < 0:
        return hour, hour
    if start < unit.min_down_h and unit.initial_h > 0:
        return hour, hour
    for other in range(max(0, start - unit.min_down_h), min(on.shape[1], end + unit.min_down_h)):
        if on[row, other] or (start <= other < end and system.held[row, other] == OFF):
            return hour, hour
    return start, end


@step
def flip_span(system: System, tally: Tally, on: BitTable, row: int, first: int, last: int) -> int:
    """Return the first hour whose dispatch changes: a stop limits the hours before it."""
    for hour in range(first, last):
        flip(system, tally, on, row, hour)
    moves_a_stop = first > 0 and on[row, first - 1] > 0
    return max(0, first - moves_a_stop * system.rows[row].descent_h)


@inline
def fits(system: System, tally: Tally, row: int, first: int, last: int) -> bool:
    """The load of these hours has room for the unit's minimum output."""
    has_room = True
    for hour in range(first, last):
        has_room &= tally.room_mw[hour] >= system.rows[row].p_min_mw - ROUNDING_MW
    return has_room


@step
def switch_on_if_it_fits(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> int:
    """Return the first hour whose dispatch changes, or the horizon's length."""
    first, last = span_to_switch(system, on, row, hour)
    if last > hour and fits(system, tally, row, first, last):
        return flip_span(system, tally, on, row, first, last)
    return on.shape[1]

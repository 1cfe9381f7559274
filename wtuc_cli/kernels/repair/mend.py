"""Repairs for an hour whose dispatch does not balance, because of ramps or minimum outputs.

Each returns the first hour whose dispatch it changed, or the horizon's length if it found nothing to do.
"""

import math

from wtuc_cli.kernels.dispatch import hours_to_stop, output_range, previous_mw, reserve_mw
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints, inline, step
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, flip, floor_mw, most_mw
from wtuc_cli.kernels.system import Rows, System
from wtuc_cli.model.problem import ROUNDING_MW


@step
def _span(rows: Rows, on: BitTable, row: int, hour: int) -> tuple[int, int]:
    """The hours that must switch with this one to keep minimum times; empty if it is locked."""
    unit, state, hours = rows[row], on[row, hour], on.shape[1]
    if hour < (unit.locked_on_h if state else unit.locked_off_h):
        return hour, hour
    old_h, new_h = (unit.min_up_h, unit.min_down_h) if state else (unit.min_down_h, unit.min_up_h)
    first = hour
    while first > 0 and hour - first < old_h and on[row, first - 1] == state:
        first -= 1
    last = hour + 1
    if hour - first >= old_h or (first == 0 and (unit.initial_h > 0) == (state == 1)):
        first, last = hour, min(hours, hour + new_h)
    for later in range(hour + 1, min(hours, last + old_h)):
        if on[row, later] != state:
            return first, later
    return first, last


@step
def _flip_span(system: System, tally: Tally, on: BitTable, row: int, first: int, last: int) -> int:
    for hour in range(first, last):
        flip(system, tally, on, row, hour)
    moves_a_stop = first > 0 and on[row, first - 1] > 0
    return max(0, first - moves_a_stop * system.rows[row].descent_h)


@inline
def _fits(system: System, tally: Tally, row: int, first: int, last: int) -> bool:
    """The load of these hours has room for the unit's minimum output."""
    fits = True
    for hour in range(first, last):
        fits &= tally.room_mw[hour] >= system.rows[row].p_min_mw - ROUNDING_MW
    return fits


@step
def _switch_on_if_it_fits(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> int:
    first, last = _span(system.rows, on, row, hour)
    if last > hour and _fits(system, tally, row, first, last):
        return _flip_span(system, tally, on, row, first, last)
    return on.shape[1]


@inline
def _missing_headroom_mw(system: System, on: BitTable, mw: FloatTable, hour: int) -> float:
    """The deliverable reserve that would be missing even with all units at their least."""
    missing_mw = reserve_mw(system, on, hour)
    for row in range(system.units):
        if on[row, hour]:
            low_mw, _, reach_mw = output_range(system.rows[row], on, mw, row, hour)
            missing_mw -= reach_mw - low_mw
    return missing_mw


@inline
def _lengthen_run(
    system: System, tally: Tally, on: BitTable, mw: FloatTable, row: int, hour: int
) -> tuple[int, float]:
    """Move a start or a stop that limits the unit in this hour. Also return the MW that it gains."""
    unit, changed = system.rows[row], on.shape[1]
    last_mw = previous_mw(unit, on, mw, row, hour)
    free_mw = min(
        unit.p_max_mw, (unit.p_min_mw if math.isnan(last_mw) else last_mw) + unit.ramp_up_mw
    )
    gain_mw = free_mw - output_range(unit, on, mw, row, hour)[1]
    if gain_mw > ROUNDING_MW:
        if hour > 0 and not on[row, hour - 1] and unit.startup_mw < free_mw:
            changed = _switch_on_if_it_fits(system, tally, on, row, hour - 1)
        left_h = hours_to_stop(unit, on, row, hour)
        if left_h:
            changed = min(changed, _switch_on_if_it_fits(system, tally, on, row, hour + left_h))
    return changed, gain_mw if changed < on.shape[1] else 0.0


@step
def cover_shortfall(
    system: System,
    tally: Tally,
    on: BitTable,
    order: Ints,
    mw: FloatTable,
    hour: int,
    short_mw: float,
) -> int:
    """Lengthen runs that begin or end here; else start units; else farms; else undo a stop."""
    changed = on.shape[1]
    headroom_mw = _missing_headroom_mw(system, on, mw, hour) if system.deliverable else 0.0
    lacks_headroom = headroom_mw > ROUNDING_MW  # then a unit's minimum output is of no help
    if lacks_headroom:
        short_mw = headroom_mw
    for row in order:
        if short_mw > ROUNDING_MW and on[row, hour]:
            first, gain_mw = _lengthen_run(system, tally, on, mw, row, hour)
            changed, short_mw = min(changed, first), short_mw - gain_mw
    for undo_stops in range(2):
        for row in order:
            if short_mw <= ROUNDING_MW or on[row, hour]:
                continue
            unit = system.rows[row]
            first, last = _span(system.rows, on, row, hour)
            is_new = first == hour and not (
                lacks_headroom and not _fits(system, tally, row, first, last)
            )
            if last > hour and (undo_stops or is_new):
                changed = min(changed, _flip_span(system, tally, on, row, first, last))
                gain_mw = most_mw(unit, on, row, hour)
                if (
                    hour > 0
                    and not on[row, hour - 1]
                    and gain_mw < min(short_mw + lacks_headroom * unit.p_min_mw, unit.p_max_mw)
                ):
                    changed = min(changed, _switch_on_if_it_fits(system, tally, on, row, hour - 1))
                    gain_mw = max(
                        gain_mw, min(most_mw(unit, on, row, hour), unit.p_min_mw + unit.ramp_up_mw)
                    )
                short_mw -= gain_mw - lacks_headroom * unit.p_min_mw
        for row in range(system.units, len(on)):
            added_mw = capacity_mw(system, on, row, hour)
            if lacks_headroom:
                helps, gain_mw = on[row, hour] > 0, -system.rows[row].capacity_mw
            else:
                backed = (
                    added_mw > 0
                    if system.deliverable
                    else tally.spare_mw[hour] + added_mw >= -ROUNDING_MW
                )
                helps, gain_mw = backed and not on[row, hour], floor_mw(system, row, hour)
            if short_mw > ROUNDING_MW and helps:
                changed = min(changed, _flip_span(system, tally, on, row, hour, hour + 1))
                short_mw -= gain_mw
    return changed


@step
def shed_surplus(
    system: System,
    tally: Tally,
    on: BitTable,
    order: Ints,
    mw: FloatTable,
    hour: int,
    surplus_mw: float,
) -> int:
    """Stop farms; else units that the reserve can spare; else swap units for others."""
    changed = on.shape[1]
    for row in range(system.units, len(on)):
        if surplus_mw > ROUNDING_MW and on[row, hour]:
            changed = _flip_span(system, tally, on, row, hour, hour + 1)
            surplus_mw -= floor_mw(system, row, hour)
    for swapping in range(2):
        for rank in range(system.units - 1, -1, -1):
            row = order[rank]
            if surplus_mw <= ROUNDING_MW or not on[row, hour]:
                continue
            first, last = _span(system.rows, on, row, hour)
            least_mw = output_range(system.rows[row], on, mw, row, hour)[0]
            spare = True
            for other in range(first, last):
                spare &= tally.spare_mw[other] >= system.rows[row].capacity_mw - ROUNDING_MW
            if last > hour and least_mw > 0 and (spare or swapping):
                changed = min(changed, _flip_span(system, tally, on, row, first, last))
                room_mw = tally.room_mw[hour]
                edge = int(system.deliverable)  # a start or a stop also holds back reserve
                for other in range(max(0, first - edge), min(on.shape[1], last + edge)):
                    changed = min(changed, _replace(system, tally, on, order, row, other))
                surplus_mw -= least_mw - (room_mw - tally.room_mw[hour])
    return changed


@step
def _replace(
    system: System, tally: Tally, on: BitTable, order: Ints, stopped: int, hour: int
) -> int:
    """Restore the hour's reserve, if possible with other units whose minimum output fits."""
    changed = on.shape[1]
    for any_unit in range(2):
        for row in order:
            if tally.spare_mw[hour] >= -ROUNDING_MW:
                return changed
            if on[row, hour]:
                continue
            first, last = _span(system.rows, on, row, hour)
            fits = row != stopped and _fits(system, tally, row, first, last)
            if last > hour and (fits or any_unit):
                changed = min(changed, _flip_span(system, tally, on, row, first, last))
    return changed

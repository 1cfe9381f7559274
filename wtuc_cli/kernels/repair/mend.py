"""Repairs for an hour whose dispatch does not balance, because of ramps or minimum outputs.

Each returns the first hour that it changed, or the horizon's length if it found nothing to do.
"""

from wtuc_cli.kernels.dispatch import output_range
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints, inline, step
from wtuc_cli.kernels.repair.tally import Tally, flip, floor_mw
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


@inline
def _flip_span(system: System, tally: Tally, on: BitTable, row: int, span: tuple[int, int]) -> int:
    for hour in range(span[0], span[1]):
        flip(system, tally, on, row, hour)
    return span[0]


@step
def cover_shortfall(
    system: System, tally: Tally, on: BitTable, order: Ints, hour: int, short_mw: float
) -> int:
    """Start units, which may start at any level; else farms; else undo a recent stop."""
    changed = on.shape[1]
    for undo_stops in range(2):
        for row in order:
            if short_mw > ROUNDING_MW and not on[row, hour]:
                span = _span(system.rows, on, row, hour)
                if span[1] > hour and (undo_stops or span[0] == hour):
                    changed = min(changed, _flip_span(system, tally, on, row, span))
                    short_mw -= system.rows[row].p_max_mw
        for row in range(system.units, len(on)):
            backed = tally.spare_mw[hour] + system.rows[row].capacity_mw >= -ROUNDING_MW
            if short_mw > ROUNDING_MW and backed and not on[row, hour]:
                flip(system, tally, on, row, hour)
                changed = min(changed, hour)
                short_mw -= floor_mw(system, row, hour)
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
            flip(system, tally, on, row, hour)
            changed = hour
            surplus_mw -= floor_mw(system, row, hour)
    for swapping in range(2):
        for rank in range(system.units - 1, -1, -1):
            row = order[rank]
            if surplus_mw <= ROUNDING_MW or not on[row, hour]:
                continue
            first, last = _span(system.rows, on, row, hour)
            least_mw = output_range(system, on, mw, row, hour)[0]
            spare = True
            for other in range(first, last):
                spare &= tally.spare_mw[other] >= system.rows[row].capacity_mw - ROUNDING_MW
            if last > hour and least_mw > 0 and (spare or swapping):
                changed = min(changed, _flip_span(system, tally, on, row, (first, last)))
                room_mw = tally.room_mw[hour]
                for other in range(first, last):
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
            fits = row != stopped
            for other in range(first, last):
                fits &= tally.room_mw[other] >= system.rows[row].p_min_mw - ROUNDING_MW
            if last > hour and (fits or any_unit):
                changed = min(changed, _flip_span(system, tally, on, row, (first, last)))
    return changed

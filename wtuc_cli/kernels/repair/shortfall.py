"""Mends an hour whose committed units cannot reach its load or its deliverable reserve.

An hour lacks headroom if its reserve is short even with every unit at its least output. A unit's
minimum output is of no help then, and neither is a farm's output.
"""

import math

from wtuc_cli.kernels.dispatch import reserve_mw
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints, inline, step
from wtuc_cli.kernels.limits import (
    hours_to_stop,
    is_limited,
    output_range,
    previous_mw,
    switch_limits_mw,
)
from wtuc_cli.kernels.repair.spans import (
    fits,
    flip_span,
    run_before_a_hold,
    span_to_switch,
    switch_on_if_it_fits,
)
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, floor_mw
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW

_Change = tuple[int, float]  # the first hour whose dispatch changes, and the MW gained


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
    """Lengthen runs that begin or end here; else start units; else farms; else undo a stop.

    As a last resort, start a unit early whose run would otherwise reach hours that are held off.

    Return the first hour whose dispatch changes, or the horizon's length.
    """
    changed = on.shape[1]
    headroom_mw = _missing_headroom_mw(system, on, mw, hour) if system.deliverable else 0.0
    lacks_headroom = headroom_mw > ROUNDING_MW
    if lacks_headroom:
        short_mw = headroom_mw
    for row in order:
        if short_mw > ROUNDING_MW and on[row, hour] and is_limited(system.rows[row]):
            first, gain_mw = _lengthen_run(system, tally, on, mw, row, hour)
            changed, short_mw = min(changed, first), short_mw - gain_mw
    for undo_stops in range(2):
        for row in order:
            if short_mw <= ROUNDING_MW or on[row, hour]:
                continue
            first, last = span_to_switch(system, on, row, hour)
            suits = first == hour and (not lacks_headroom or fits(system, tally, row, first, last))
            if last > hour and (suits or undo_stops):
                changed = min(changed, flip_span(system, tally, on, row, first, last))
                useless_mw = lacks_headroom * system.rows[row].p_min_mw
                first, reach_mw = _start_in_time(
                    system, tally, on, row, hour, short_mw + useless_mw
                )
                changed, short_mw = min(changed, first), short_mw - (reach_mw - useless_mw)
        for row in range(system.units, len(on)):
            gain_mw = _farm_gain_mw(system, tally, on, row, hour, lacks_headroom)
            if short_mw > ROUNDING_MW and gain_mw >= 0:
                changed = min(changed, flip_span(system, tally, on, row, hour, hour + 1))
                short_mw -= gain_mw
    if changed == on.shape[1]:
        for row in order:
            first, last = run_before_a_hold(system, on, row, hour)
            if last > hour:
                return flip_span(system, tally, on, row, first, last)
    return changed


@inline
def _missing_headroom_mw(system: System, on: BitTable, mw: FloatTable, hour: int) -> float:
    """The deliverable reserve that would be missing even with all units at their least."""
    missing_mw = reserve_mw(system, on, hour)
    for row in range(system.units):
        if on[row, hour]:
            low_mw, _, reach_mw = output_range(system.rows[row], on[row], mw[row], hour)
            missing_mw -= reach_mw - low_mw
    return missing_mw


@inline
def _lengthen_run(
    system: System, tally: Tally, on: BitTable, mw: FloatTable, row: int, hour: int
) -> _Change:
    """Move a start or a stop that limits the unit in this hour."""
    unit, changed = system.rows[row], on.shape[1]
    last_mw = previous_mw(unit, on[row], mw[row], hour)
    free_mw = min(
        unit.p_max_mw, (unit.p_min_mw if math.isnan(last_mw) else last_mw) + unit.ramp_up_mw
    )
    gain_mw = free_mw - output_range(unit, on[row], mw[row], hour)[1]
    if gain_mw > ROUNDING_MW:
        if hour > 0 and not on[row, hour - 1] and unit.startup_mw < free_mw:
            changed = switch_on_if_it_fits(system, tally, on, row, hour - 1)
        left_h = hours_to_stop(unit, on[row], hour)
        if left_h:
            changed = min(changed, switch_on_if_it_fits(system, tally, on, row, hour + left_h))
    return changed, gain_mw if changed < on.shape[1] else 0.0


@inline
def _start_in_time(
    system: System, tally: Tally, on: BitTable, row: int, hour: int, wanted_mw: float
) -> _Change:
    """Start an hour earlier if the start-up limit keeps the unit under the output wanted."""
    unit = system.rows[row]
    reach_mw = switch_limits_mw(unit, on[row], hour)[0]
    if hour == 0 or on[row, hour - 1] or reach_mw >= min(wanted_mw, unit.p_max_mw):
        return on.shape[1], reach_mw
    changed = switch_on_if_it_fits(system, tally, on, row, hour - 1)
    if changed == on.shape[1]:
        return changed, reach_mw
    risen_mw = min(switch_limits_mw(unit, on[row], hour)[0], unit.p_min_mw + unit.ramp_up_mw)
    return changed, max(reach_mw, risen_mw)


@inline
def _farm_gain_mw(
    system: System, tally: Tally, on: BitTable, row: int, hour: int, lacks_headroom: bool
) -> float:
    """What switching the farm does for the shortfall; negative if it must stay as it is."""
    if lacks_headroom:
        freed_mw = -system.rows[row].capacity_mw
        return freed_mw if on[row, hour] and freed_mw > 0 else -1.0
    added_mw = capacity_mw(system, on, row, hour)
    is_backed = tally.spare_mw[hour] + added_mw >= -ROUNDING_MW
    helps = added_mw > 0 if system.deliverable else is_backed
    return floor_mw(system, row, hour) if helps and not on[row, hour] else -1.0

"""What a unit's ramps, starts and stops leave of its range. `on` and `mw` are the unit's own hours.

A unit's reach is the most that it could give in an hour. What lies above its output is its
deliverable reserve. Before a stop, `shutdown_mw` binds the output and `stop_reach_mw` the reach.
"""

import math
from typing import Any

from wtuc_cli.kernels.jit import Bits, Floats, inline


@inline
def is_limited(unit: Any) -> bool:
    """The unit cannot start, or cannot stop, at its full output."""
    return min(unit.startup_mw, unit.shutdown_mw) < unit.p_max_mw


@inline
def was_on(unit: Any, on: Bits, hour: int) -> bool:
    return on[hour - 1] > 0 if hour else unit.initial_h > 0


@inline
def previous_mw(unit: Any, on: Bits, mw: Floats, hour: int) -> float:
    """The output in the hour before; NaN if the unit was off, or if that is not known."""
    if hour == 0:
        return unit.initial_mw
    return mw[hour - 1] if on[hour - 1] else math.nan


@inline
def switch_limits_mw(unit: Any, on: Bits, hour: int) -> tuple[float, float]:
    """The most output and the most reach, in view of a start or a stop next to the hour."""
    mw = unit.p_max_mw if was_on(unit, on, hour) else unit.startup_mw
    if hour + 1 < len(on) and not on[hour + 1]:
        return min(mw, unit.shutdown_mw), min(mw, unit.stop_reach_mw)
    return mw, mw


@inline
def ramped_limits_mw(
    unit: Any, on: Bits, hour: int, last_low_mw: float, last_high_mw: float
) -> tuple[float, float, float]:
    """The least output, the most, and the reach, after an output in this range or of NaN (14)."""
    high_mw, reach_mw = switch_limits_mw(unit, on, hour)
    if math.isnan(last_low_mw):
        return unit.p_min_mw, high_mw, reach_mw
    low_mw, risen_mw = last_low_mw - unit.ramp_down_mw, last_high_mw + unit.ramp_up_mw
    return max(unit.p_min_mw, low_mw), min(high_mw, risen_mw), min(reach_mw, risen_mw)


@inline
def hour_limits_mw(unit: Any, on: Bits, mw: Floats, hour: int) -> tuple[float, float, float]:
    """The same, after the output that `mw` has for the hour before."""
    last_mw = previous_mw(unit, on, mw, hour)
    return ramped_limits_mw(unit, on, hour, last_mw, last_mw)


@inline
def hours_to_stop(unit: Any, on: Bits, hour: int) -> int:
    """The hours until a stop that limits this hour's output; 0 if there is none."""
    for later in range(hour + 1, min(len(on), hour + 1 + unit.descent_h)):
        if not on[later]:
            return later - hour
    return 0


@inline
def range_after(
    unit: Any, on: Bits, hour: int, last_low_mw: float, last_high_mw: float
) -> tuple[float, float, float]:
    """As `ramped_limits_mw`, for a dispatch that goes hour by hour and must ramp down to a stop."""
    low_mw, high_mw, reach_mw = ramped_limits_mw(unit, on, hour, last_low_mw, last_high_mw)
    left_h = hours_to_stop(unit, on, hour) if unit.descent_h else 0
    if left_h == 0:
        return low_mw, high_mw, reach_mw
    if left_h > 1:
        high_mw = min(high_mw, unit.shutdown_mw + (left_h - 1) * unit.ramp_down_mw)
    return low_mw, max(low_mw, high_mw), max(low_mw, reach_mw)


@inline
def output_range(unit: Any, on: Bits, mw: Floats, hour: int) -> tuple[float, float, float]:
    """The same, after the output that `mw` has for the hour before."""
    last_mw = previous_mw(unit, on, mw, hour)
    return range_after(unit, on, hour, last_mw, last_mw)

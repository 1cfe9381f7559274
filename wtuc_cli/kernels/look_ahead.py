"""A dispatch that goes hour by hour, and ramps in time for the load and reserve of later hours.

A unit's reach in a later hour rises with its present output up to a knee. So a later hour that
would be short needs more of the output below the knees, and the cheapest of that becomes the
units' least output. A later surplus lowers their most output in the same way.

Output that is raised in this way may curtail renewables. A deliverable reserve must then lie above
that greater output, and so the hours before it have to ramp further too.
"""

import math
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.dispatch import (
    Market,
    clear_hour,
    find_ranges,
    offer_units,
    reserve_mw,
    take_offers,
)
from wtuc_cli.kernels.jit import BitTable, FloatTable, inline, step
from wtuc_cli.kernels.limits import range_after
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import net_load_mw
from wtuc_cli.model.unit import ROUNDING_MW

# Of one unit in the later hour: its range after any present output, or NaN while it is off, and its
# floor, which is its least output after the actual one. Then its knees, over and under which its
# present output no longer matters, and scratch space.
_FIELDS = ("low_mw", "high_mw", "floor_mw", "rise_knee_mw", "fall_knee_mw", "kept_mw")
_PROSPECT = np.dtype([*((name, "f8") for name in _FIELDS), ("stays_on", "?")], align=True)
# Of all units in a later hour: the output that it needs for its own sake; how far their reach lies
# over their floors of the hour before; and the output that it needs for the hours after it.
_TOTALS = np.dtype([(name, "f8") for name in ("output_mw", "gain_mw", "head_start_mw")])


class Outlook(NamedTuple):
    prospects: Annotated[NDArray[Any], numba.from_dtype(_PROSPECT)[::1]]  # by unit
    totals: Annotated[NDArray[Any], numba.from_dtype(_TOTALS)[::1]]  # by hours ahead
    hours: int  # how far it sees; with 0, this is the paper's dispatch


def new_outlook(system: System, hours: int) -> Outlook:
    return Outlook(np.zeros(system.units, _PROSPECT), np.zeros(hours + 1, _TOTALS), hours)


@inline
def _misses_mw(
    system: System, outlook: Outlook, on: BitTable, mw: FloatTable, hour: int, later: int
) -> tuple[float, float]:
    """Move the prospects on to `later`. Return its shortfall and surplus after these outputs."""
    reach_mw = floor_mw = least_mw = gain_mw = 0.0
    for row in range(system.units):
        unit, prospect = system.rows[row], outlook.prospects[row]
        prospect.rise_knee_mw, prospect.fall_knee_mw = -math.inf, math.inf
        gain_mw -= prospect.floor_mw
        if not on[row, later]:
            prospect.low_mw, prospect.floor_mw, prospect.stays_on = math.nan, 0.0, False
            continue
        is_starting = math.isnan(prospect.low_mw)
        low_mw, high_mw, top_mw = range_after(
            unit, on[row], later, prospect.low_mw, prospect.high_mw
        )
        prospect.low_mw, prospect.high_mw = low_mw, high_mw
        top_mw = top_mw if system.deliverable else high_mw
        gain_mw += top_mw if is_starting else min(top_mw, prospect.floor_mw + unit.ramp_up_mw)
        least_mw += low_mw
        if prospect.stays_on:
            prospect.rise_knee_mw = top_mw - (later - hour) * unit.ramp_up_mw
            prospect.fall_knee_mw = low_mw + (later - hour) * unit.ramp_down_mw
        reach_mw += top_mw - max(0.0, prospect.rise_knee_mw - mw[row, hour])
        prospect.floor_mw = low_mw + max(0.0, mw[row, hour] - prospect.fall_knee_mw)
        floor_mw += prospect.floor_mw
    load_mw = net_load_mw(system, on, later)
    needed_mw = max(least_mw, load_mw - system.renewable_max_mw[later])
    if system.deliverable:
        totals = outlook.totals[later - hour]
        totals.output_mw, totals.gain_mw = max(needed_mw, floor_mw), gain_mw
        needed_mw = max(needed_mw, totals.head_start_mw) + reserve_mw(system, on, later)
    return needed_mw - reach_mw, floor_mw + system.renewable_min_mw[later] - load_mw


@inline
def _find_head_starts(
    system: System, outlook: Outlook, on: BitTable, hour: int, ahead_h: int
) -> bool:
    """Find the later hours that must curtail renewables, to ramp for the hours after them.

    Each MW of output adds at most one MW to the next hour's reach. Return whether there is any.
    """
    found = False
    for ahead in range(ahead_h - 1, 0, -1):
        totals, following = outlook.totals[ahead], outlook.totals[ahead + 1]
        later = hour + ahead
        reach_mw = max(following.output_mw, following.head_start_mw)
        reach_mw += reserve_mw(system, on, later + 1)
        room_mw = net_load_mw(system, on, later) - system.renewable_min_mw[later]
        wanted_mw = min(reach_mw - following.gain_mw, room_mw)
        if wanted_mw > totals.output_mw + ROUNDING_MW:
            totals.head_start_mw, found = wanted_mw, True
    return found


@inline
def _narrow_ranges(
    system: System,
    market: Market,
    outlook: Outlook,
    on: BitTable,
    mw: FloatTable,
    hour: int,
    change_mw: float,
    limit_mw: float,
) -> None:
    """Raise the output below the knees by `change_mw`, to at most `limit_mw` in all, and keep it
    there. A negative change lowers the output above them, to at least that limit.
    """
    rising, demand_mw = change_mw > 0, change_mw
    moved_mw = market.high_mw if rising else market.low_mw
    for row in range(system.units):
        if on[row, hour]:
            prospect = outlook.prospects[row]
            knee_mw = prospect.rise_knee_mw if rising else prospect.fall_knee_mw
            prospect.kept_mw = moved_mw[row]
            moved_mw[row] = min(market.high_mw[row], max(market.low_mw[row], knee_mw))
            demand_mw += min(market.high_mw[row], max(market.low_mw[row], mw[row, hour]))
    demand_mw = min(demand_mw, limit_mw) if rising else max(demand_mw, limit_mw)
    take_offers(system, market, mw, hour, offer_units(system, market, on, hour)[0], demand_mw, 0.0)
    narrowed_mw = market.low_mw if rising else market.high_mw
    for row in range(system.units):
        if on[row, hour]:
            narrowed_mw[row], moved_mw[row] = mw[row, hour], outlook.prospects[row].kept_mw


@inline
def _begin_prospects(
    system: System, market: Market, outlook: Outlook, on: BitTable, mw: FloatTable, hour: int
) -> None:
    """Set each unit's prospect to its present range and output."""
    for row in range(system.units):
        prospect = outlook.prospects[row]
        prospect.stays_on, prospect.floor_mw = on[row, hour] > 0, mw[row, hour]
        prospect.low_mw = market.low_mw[row] if on[row, hour] else math.nan
        prospect.high_mw = market.high_mw[row]


@inline
def _prepare_for(
    system: System,
    market: Market,
    outlook: Outlook,
    on: BitTable,
    mw: FloatTable,
    hour: int,
    later: int,
    most_mw: float,
) -> bool:
    """Narrow the present ranges if `later` would be short or in surplus. Return whether it was."""
    short_mw, surplus_mw = _misses_mw(system, outlook, on, mw, hour, later)
    if max(short_mw, surplus_mw) <= ROUNDING_MW / 10:
        return False
    load_mw = net_load_mw(system, on, hour)
    if short_mw > surplus_mw:
        change_mw, limit_mw = short_mw, min(most_mw, load_mw - system.renewable_min_mw[hour])
    else:
        change_mw, limit_mw = -surplus_mw, load_mw - system.renewable_max_mw[hour]
    _narrow_ranges(system, market, outlook, on, mw, hour, change_mw, limit_mw)
    return True


@step
def dispatch_hour(
    system: System, market: Market, outlook: Outlook, on: BitTable, mw: FloatTable, hour: int
) -> tuple[float, float, float]:
    """Fill `mw[:, hour]`, and return what `clear_hour` does."""
    most_mw = find_ranges(system, market, on, mw, hour)
    cleared = clear_hour(system, market, on, mw, hour, most_mw)
    ahead_h = min(outlook.hours, on.shape[1] - 1 - hour)
    if ahead_h == 0:
        return cleared
    for ahead in range(1, ahead_h + 1):
        outlook.totals[ahead].head_start_mw = 0.0
    for _ in range(2):  # the second time with head starts, which few hours need
        _begin_prospects(system, market, outlook, on, mw, hour)
        for later in range(hour + 1, hour + 1 + ahead_h):
            if _prepare_for(system, market, outlook, on, mw, hour, later, most_mw):
                cleared = clear_hour(system, market, on, mw, hour, most_mw)
        if not (system.deliverable and _find_head_starts(system, outlook, on, hour, ahead_h)):
            break
    return cleared

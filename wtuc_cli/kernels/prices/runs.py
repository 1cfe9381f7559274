"""The least cost of each run of a unit at given prices, and the outputs that give it.

A unit earns the energy price on its output and the reserve price on its reach: what it could give
in the hour, or its whole capacity under the capacity rule. A run [first, last) starts in hour
`first`, and is off in hour `last` unless the horizon ends. In hour 0, a unit that was on runs on.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.curves import Segments, Tiers
from wtuc_cli.kernels.jit import Floats, FloatTable, Ints, inline, step
from wtuc_cli.kernels.prices.convex import (
    PIECE,
    Curve,
    Curves,
    add_hour,
    minimum,
    put,
    ramp_from,
    same_shape,
    value_at,
)
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@by_reference
class Runs(NamedTuple):
    """The prices, and scratch space for one unit."""

    energy_price: Floats
    reserve_price: Floats
    # By unit and hour: what it earns besides, for being on, a MWh, a start and a tonne.
    on_price: FloatTable
    output_price: FloatTable
    start_price: FloatTable
    tonne_price: FloatTable  # never positive, so that costs stay convex
    tonne_segments: Segments  # as the system's, with tonnes for dollars
    tonne_tiers: Tiers
    cost: FloatTable  # [first, last]
    # By hour: the cost of that hour's output in the run that last came by, and that run's first.
    curves: Curves
    counts: Ints
    lows_mw: Floats
    owners: Ints
    reached: Curve
    trial: Curve
    best_mw: Floats


def new_runs(system: System, tonnes: System | None = None) -> Runs:
    hours, rows = len(system.load_mw), system.rows
    # An hour adds the unit's own breakpoints, the reward's kink and two ends of a level piece.
    pieces = (int((rows["last_segment"] - rows["first_segment"]).max()) + 3) * (hours + 1)
    return Runs(
        energy_price=np.zeros(hours),
        reserve_price=np.zeros(hours),
        on_price=np.zeros((system.units, hours)),
        output_price=np.zeros((system.units, hours)),
        start_price=np.zeros((system.units, hours)),
        tonne_price=np.zeros((system.units, hours)),
        tonne_segments=(tonnes or system).segments,
        tonne_tiers=(tonnes or system).tiers,
        cost=np.zeros((hours, hours + 1)),
        curves=np.zeros((hours, pieces), PIECE),
        counts=np.zeros(hours, np.int64),
        lows_mw=np.zeros(hours),
        owners=np.zeros(hours, np.int64),
        reached=np.zeros(pieces, PIECE),
        trial=np.zeros(pieces, PIECE),
        best_mw=np.zeros(hours),
    )


@inline
def _ramps_mw(unit: Any) -> tuple[float, float]:
    span_mw = unit.p_max_mw - unit.p_min_mw
    return min(unit.ramp_up_mw, span_mw), min(unit.ramp_down_mw, span_mw)


@step
def _next_curve(
    system: System, runs: Runs, row: int, first: int, hour: int, stops: bool
) -> tuple[int, float]:
    """The run's cost by output in this hour, into `runs.trial`: the count and the lowest output.

    The count is 0 if the unit cannot get down to where it may stop.
    """
    unit, price = system.rows[row], runs.reserve_price[hour]
    ramps_mw, runs_on = _ramps_mw(unit), first == 0 and unit.initial_h > 0
    reach_price = price if system.deliverable else 0.0
    earned = runs.on_price[row, hour] + (price - reach_price) * unit.p_max_mw
    cap_mw = unit.startup_mw if hour == first and not runs_on else unit.p_max_mw
    top_mw = min(cap_mw, unit.shutdown_mw) if stops else cap_mw
    cap_mw = min(cap_mw, unit.stop_reach_mw) if stops else cap_mw
    if hour == first and (not runs_on or math.isnan(unit.initial_mw)):
        put(runs.reached[0], top_mw, -reach_price * cap_mw, 0.0, 0.0)
        count, low_mw = 1, unit.p_min_mw
    else:
        if hour == first:
            before, count, low_mw = runs.trial, 1, unit.initial_mw
            put(before[0], low_mw, 0.0, 0.0, 0.0)
        else:
            before, count = runs.curves[hour - 1], runs.counts[hour - 1]
            low_mw = runs.lows_mw[hour - 1]
        reward = (reach_price, cap_mw)
        top_mw = min(top_mw, before[count - 1].high_mw + ramps_mw[0])
        count, runs.best_mw[hour] = ramp_from(before, count, low_mw, ramps_mw, reward, runs.reached)
        low_mw = max(unit.p_min_mw, low_mw - ramps_mw[1])
    if low_mw > top_mw + ROUNDING_MW:
        return 0, low_mw
    segments, low_mw = system.segments[unit.first_segment : unit.last_segment], min(low_mw, top_mw)
    tonnes = runs.tonne_segments[unit.first_segment : unit.last_segment]
    for_mwh = runs.energy_price[hour] + runs.output_price[row, hour]
    earnings, limits_mw = (earned, for_mwh, runs.tonne_price[row, hour]), (low_mw, top_mw)
    return add_hour(runs.reached, count, segments, tonnes, earnings, limits_mw, runs.trial), low_mw


@inline
def _keep_curve(runs: Runs, first: int, hour: int, count: int, low_mw: float) -> None:
    runs.counts[hour], runs.lows_mw[hour], runs.owners[hour] = count, low_mw, first
    for index in range(count):
        runs.curves[hour, index] = runs.trial[index]


@inline
def price_runs(system: System, runs: Runs, row: int, first: int, least: int, most: int) -> None:
    """Fill `runs.cost[first, least : most + 1]`. Call it with rising `first`.

    A run forgets how it began. Once its curve has the shape of an earlier run's, its further
    costs are that run's plus a constant. Set `runs.owners` to -1 before a unit's first call.
    """
    hours, cost = len(runs.counts), runs.cost[first]
    for hour in range(first, most):
        if hour + 1 >= least:
            count, low_mw = _next_curve(system, runs, row, first, hour, hour + 1 < hours)
            cost[hour + 1] = minimum(runs.trial, count, low_mw)[1]
        if hour + 1 == most:
            return
        count, low_mw = _next_curve(system, runs, row, first, hour, False)
        owner, known = runs.owners[hour], runs.curves[hour]
        if not count:
            for last in range(hour + 2, most + 1):
                cost[last] = np.inf
            return
        if (
            owner >= 0
            and (count, low_mw) == (runs.counts[hour], runs.lows_mw[hour])
            and same_shape(runs.trial, known, count)
        ):
            offset = value_at(runs.trial[0], low_mw) - value_at(known[0], low_mw)
            for last in range(max(least, hour + 2), most + 1):
                cost[last] = runs.cost[owner, last] + offset
            return
        _keep_curve(runs, first, hour, count, low_mw)


@inline
def dispatch_run(
    system: System, runs: Runs, row: int, first: int, last: int, mw: Floats, reach_mw: Floats
) -> None:
    """The run's best outputs, and its reach."""
    unit, stops = system.rows[row], last < len(mw)
    rise_mw, fall_mw = _ramps_mw(unit)
    for hour in range(first, last):
        count, low_mw = _next_curve(system, runs, row, first, hour, stops and hour + 1 == last)
        _keep_curve(runs, first, hour, count, low_mw)
    mw[last - 1] = minimum(runs.trial, runs.counts[last - 1], runs.lows_mw[last - 1])[0]
    for hour in range(last - 1, first, -1):
        mw[hour - 1] = min(mw[hour] + fall_mw, max(mw[hour] - rise_mw, runs.best_mw[hour]))
        reach_mw[hour] = min(unit.p_max_mw, mw[hour - 1] + rise_mw)
    reach_mw[first] = unit.startup_mw
    if first == 0 and unit.initial_h > 0:
        known = not math.isnan(unit.initial_mw)
        reach_mw[0] = min(unit.p_max_mw, unit.initial_mw + rise_mw) if known else unit.p_max_mw
    if stops:
        reach_mw[last - 1] = min(reach_mw[last - 1], unit.stop_reach_mw)
    if not system.deliverable:
        for hour in range(first, last):
            reach_mw[hour] = unit.p_max_mw

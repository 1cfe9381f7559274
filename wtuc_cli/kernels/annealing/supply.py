"""Each hour's supply curve: total output and cost at every breakpoint of lambda.

With it, the cost of an hour after a few changes is a short search instead of a dispatch. The
renewables are part of the curve, at a price of 0.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, Ints, inline
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import segment_cost

# A segment's output rises between the breakpoints `rising_at` and `full_at`. From `next_at`, the
# unit is on a later segment.
_CURVE = np.dtype(
    [(name, "f8") for name in ("low_mw", "high_mw", "low_price", "mw_per_price")]
    + [(name, "i8") for name in ("rising_at", "full_at", "next_at")],
    align=True,
)
# A unit that joins the hour, or with a sign of -1 leaves it. One whose cap changes does both.
_CHANGE = np.dtype([("first_segment", "u8"), ("cap_mw", "f8"), ("sign", "f8")], align=True)


@by_reference
class Supply(NamedTuple):
    prices: Floats  # the breakpoints, rising; twice where a level segment jumps to its end
    curves: Annotated[NDArray[Any], numba.from_dtype(_CURVE)[::1]]  # by segment
    mw: FloatTable  # [hour, breakpoint]
    cost: FloatTable
    guess: Ints  # by hour: the breakpoint at which the last search ended
    changes: Annotated[NDArray[Any], numba.from_dtype(_CHANGE)[::1]]  # not yet in the curve


def new_supply(system: System, most_changes: int) -> Supply:
    segments, hours = system.segments, len(system.load_mw)
    low, high = (
        segments["cost_linear"] + 2 * segments["cost_quadratic"] * segments[limit]
        for limit in ("low_mw", "high_mw")
    )
    range_mw = system.renewable_max_mw - system.renewable_min_mw
    jumps = np.union1d(low[low == high], [0.0] if range_mw.any() else [])
    prices = np.sort(np.concatenate([np.unique(np.concatenate([low, high, jumps])), jumps]))
    curves = np.zeros(len(segments), _CURVE)
    curves["low_price"] = low
    width_mw = segments["high_mw"] - segments["low_mw"]
    np.divide(width_mw, high - low, curves["mw_per_price"], where=high > low)
    curves["rising_at"] = np.searchsorted(prices, low)
    curves["full_at"] = np.searchsorted(prices, high) + (low == high)
    curves["low_mw"], curves["high_mw"] = segments["low_mw"], segments["high_mw"]
    curves["next_at"] = curves["full_at"]
    curves["next_at"][system.rows["last_segment"][: system.units] - 1] = len(prices)
    uncurtailed = np.arange(len(prices)) > np.searchsorted(prices, 0.0)
    return Supply(
        prices,
        curves,
        system.renewable_min_mw[:, None] + np.outer(range_mw, uncurtailed),
        np.zeros((hours, len(prices))),
        np.zeros(hours, np.int64),
        np.zeros(most_changes, _CHANGE),
    )


@inline
def _output_mw(supply: Supply, change: Any, point: int, price: float) -> tuple[float, int]:
    """The unit's output at this breakpoint, and the segment that it lies on."""
    segment = change.first_segment
    curve = supply.curves[segment]
    while point >= curve.next_at and change.cap_mw > curve.high_mw:
        segment += np.uint64(1)
        curve = supply.curves[segment]
    rising_mw = curve.low_mw + max(0.0, price - curve.low_price) * curve.mw_per_price
    return min(change.cap_mw, curve.high_mw if point >= curve.full_at else rising_mw), segment


@inline
def count_unit(
    system: System, supply: Supply, row: int, hour: int, cap_mw: float, sign: float
) -> None:
    """Add the unit to the hour's curve, or with a sign of -1 take it out."""
    unit, first = system.rows[row], 0
    for index in range(unit.first_segment, unit.last_segment):
        segment, curve = system.segments[index], supply.curves[index]
        rising = min(curve.full_at, max(first, curve.rising_at))
        _add(supply.mw[hour, first:rising], sign * curve.low_mw)
        _add(supply.cost[hour, first:rising], sign * segment_cost(segment, curve.low_mw))
        for point in range(max(first, rising), curve.full_at):
            rising_mw = max(0.0, supply.prices[point] - curve.low_price) * curve.mw_per_price
            mw = min(cap_mw, curve.low_mw + rising_mw)
            supply.mw[hour, point] += sign * mw
            supply.cost[hour, point] += sign * segment_cost(segment, mw)
        first = max(first, curve.full_at)
        if index + 1 == unit.last_segment or cap_mw <= curve.high_mw:
            mw = min(cap_mw, curve.high_mw)
            _add(supply.mw[hour, first:], sign * mw)
            _add(supply.cost[hour, first:], sign * segment_cost(segment, mw))
            return


@inline
def _add(values: Floats, amount: float) -> None:
    for index in range(len(values)):
        values[index] += amount


@inline
def _total_mw(supply: Supply, changes: int, hour: int, point: int) -> float:
    total_mw, price = supply.mw[hour, point], supply.prices[point]
    for index in range(changes):
        change = supply.changes[index]
        total_mw += change.sign * _output_mw(supply, change, point, price)[0]
    return total_mw


@inline
def meet_demand(
    system: System, supply: Supply, changes: int, hour: int, demand_mw: float
) -> tuple[float, float]:
    """The hour's fuel cost and the MW missing, or over if negative, with the first `changes`."""
    points = len(supply.prices)
    low, high, low_mw, high_mw = -1, points, 0.0, 0.0
    point, stride = supply.guess[hour], 1
    while high - low > 1:  # gallop away from the guess, then bisect
        mw = _total_mw(supply, changes, hour, point)
        if mw <= demand_mw:
            low, low_mw = point, mw
            point = min(point + stride, points - 1)
        else:
            high, high_mw = point, mw
            point = max(point - stride, 0)
        if low >= 0 and high < points:
            point = (low + high) // 2
        stride *= 2
    point = supply.guess[hour] = max(low, 0)
    cost, price = supply.cost[hour, point], supply.prices[point]
    for index in range(changes):
        change = supply.changes[index]
        mw, segment = _output_mw(supply, change, point, price)
        cost += change.sign * segment_cost(system.segments[segment], mw)
    rest_mw = demand_mw - (high_mw if low < 0 else low_mw)
    if low < 0 or high == points:
        return cost, rest_mw
    rise = (supply.prices[high] - price) * rest_mw / (high_mw - low_mw)
    return cost + rest_mw * (price + rise / 2), 0.0

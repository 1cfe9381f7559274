"""Each hour's supply curve: total output and cost at every breakpoint of lambda.

With it, the cost of an hour after a few toggles is a short search instead of a dispatch.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.cost import fuel_cost
from wtuc_cli.kernels.jit import Floats, FloatTable, Ints, inline
from wtuc_cli.kernels.system import System

_CURVE = np.dtype([("low_price", "f8"), ("mw_per_price", "f8"), ("full_at", "i8")], align=True)


class Supply(NamedTuple):
    prices: Floats  # the breakpoints, rising; twice where a linear unit jumps to full output
    curves: Annotated[NDArray[Any], numba.from_dtype(_CURVE)[::1]]  # by unit
    mw: FloatTable  # [hour, breakpoint]
    cost: FloatTable
    guess: Ints  # by hour: the breakpoint at which the last search ended
    toggled: Ints  # scratch: the units that the curve does not yet count, and their signs
    signs: Floats


def new_supply(system: System, most_toggles: int) -> Supply:
    units, hours = system.rows[: system.units], len(system.load_mw)
    low, high = (
        units["cost_linear"] + 2 * units["cost_quadratic"] * units[limit]
        for limit in ("p_min_mw", "p_max_mw")
    )
    prices = np.sort(np.concatenate([np.union1d(low, high), np.unique(low[low == high])]))
    curves = np.zeros(system.units, _CURVE)
    curves["low_price"] = low
    np.divide(
        units["p_max_mw"] - units["p_min_mw"], high - low, curves["mw_per_price"], where=high > low
    )
    curves["full_at"] = np.searchsorted(prices, high) + (low == high)
    return Supply(
        prices,
        curves,
        np.zeros((hours, len(prices))),
        np.zeros((hours, len(prices))),
        np.zeros(hours, np.int64),
        np.zeros(most_toggles, np.int64),
        np.zeros(most_toggles),
    )


@inline
def _output_mw(unit: Any, curve: Any, point: int, price: float) -> float:
    rising_mw = unit.p_min_mw + max(0.0, price - curve.low_price) * curve.mw_per_price
    return unit.p_max_mw if point >= curve.full_at else rising_mw


@inline
def count_unit(system: System, supply: Supply, row: int, hour: int, sign: float) -> None:
    """Add the unit to the hour's curve, or with a sign of -1 take it out."""
    unit, curve = system.rows[row], supply.curves[row]
    for point in range(len(supply.prices)):
        mw = _output_mw(unit, curve, point, supply.prices[point])
        supply.mw[hour, point] += sign * mw
        supply.cost[hour, point] += sign * fuel_cost(unit, mw)


@inline
def _total_mw(system: System, supply: Supply, toggles: int, hour: int, point: int) -> float:
    mw, price = supply.mw[hour, point], supply.prices[point]
    for index in range(toggles):
        row = supply.toggled[index]
        mw += supply.signs[index] * _output_mw(system.rows[row], supply.curves[row], point, price)
    return mw


@inline
def meet_demand(
    system: System, supply: Supply, toggles: int, hour: int, demand_mw: float
) -> tuple[float, float]:
    """The hour's fuel cost and the MW out of reach, with the first `toggles` applied."""
    points = len(supply.prices)
    low, high, low_mw, high_mw = -1, points, 0.0, 0.0
    point, stride = supply.guess[hour], 1
    while high - low > 1:  # gallop away from the guess, then bisect
        mw = _total_mw(system, supply, toggles, hour, point)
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
    for index in range(toggles):
        row = supply.toggled[index]
        mw = _output_mw(system.rows[row], supply.curves[row], point, price)
        cost += supply.signs[index] * fuel_cost(system.rows[row], mw)
    rest_mw = demand_mw - (high_mw if low < 0 else low_mw)
    if low < 0 or high == points:
        return cost + rest_mw * price, abs(rest_mw)
    rise = (supply.prices[high] - price) * rest_mw / (high_mw - low_mw)
    return cost + rest_mw * (price + rise / 2), 0.0

"""Economic dispatch of one hour at equal incremental cost.

Total output is piecewise linear in lambda. A bracket on lambda is narrowed at the units'
breakpoints until none is left inside, and one interpolation then finishes exactly. Units drop
out as the bracket passes their breakpoints, so the work is linear in the fleet, with no sort.
"""

import math
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.cost import fuel_cost, marginal_cost
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints, inline, kernel, step
from wtuc_cli.kernels.system import System

_OFFER = np.dtype(
    [(name, "f8") for name in ("low_mw", "high_mw", "low_price", "high_price")] + [("row", "i8")],
    align=True,
)


class Market(NamedTuple):
    """Scratch space: what each committed unit can give in the hour being dispatched."""

    offers: Annotated[NDArray[Any], numba.from_dtype(_OFFER)[::1]]
    undecided: Ints


def new_market(system: System) -> Market:
    return Market(np.zeros(system.units, _OFFER), np.zeros(system.units, np.int64))


@inline
def output_range(
    system: System, on: BitTable, mw: FloatTable, row: int, hour: int
) -> tuple[float, float]:
    """The unit's limits, narrowed by its output in the hour before (14)."""
    unit = system.rows[row]
    previous_mw = unit.initial_mw if hour == 0 else mw[hour - 1, row]
    if not system.ramps or (math.isnan(previous_mw) if hour == 0 else not on[row, hour - 1]):
        return unit.p_min_mw, unit.p_max_mw
    return (
        max(unit.p_min_mw, previous_mw - unit.ramp_down_mw),
        min(unit.p_max_mw, previous_mw + unit.ramp_up_mw),
    )


@inline
def net_load_mw(system: System, on: BitTable, hour: int) -> float:
    load_mw = system.load_mw[hour]
    for farm in range(len(system.wind_mw)):
        load_mw -= on[system.units + farm, hour] * system.wind_mw[farm, hour]
    return load_mw


@inline
def wind_cost(system: System, on: BitTable, hour: int) -> float:
    cost = 0.0
    for farm in range(len(system.wind_mw)):
        cost += on[system.units + farm, hour] * system.wind_cost[farm, hour]
    return cost


@inline
def _supply_mw(offer: Any, price: float) -> tuple[float, float]:
    """The least and most that a unit gives at this lambda. They differ for a linear unit."""
    if offer.low_price < price < offer.high_price:
        share = (price - offer.low_price) / (offer.high_price - offer.low_price)
        mw = offer.low_mw + share * (offer.high_mw - offer.low_mw)
        return mw, mw
    return (
        offer.high_mw if price > offer.low_price else offer.low_mw,
        offer.high_mw if price >= offer.high_price else offer.low_mw,
    )


@inline
def _bracket(market: Market, count: int, demand_mw: float) -> tuple[float, float]:
    """Two values of lambda around the answer, with no breakpoint between them."""
    offers, undecided = market
    low, high = -1e300, 1e300
    settled_low_mw = settled_high_mw = 0.0  # the output of settled units at `low` and at `high`
    for index in range(count):
        undecided[index] = index
    while count:
        pivot = offers[undecided[count // 2]]
        price = pivot.low_price if pivot.low_price > low else pivot.high_price
        share = (price - low) / (high - low)
        settled_mw = settled_low_mw + share * (settled_high_mw - settled_low_mw)
        least_mw = most_mw = settled_mw
        for index in range(count):
            supply = _supply_mw(offers[undecided[index]], price)
            least_mw += supply[0]
            most_mw += supply[1]
        if most_mw < demand_mw:
            low, settled_low_mw = price, settled_mw
        elif least_mw > demand_mw:
            high, settled_high_mw = price, settled_mw
        else:
            return price, price
        kept = 0
        for index in range(count):
            offer = offers[undecided[index]]
            if low < offer.low_price < high or low < offer.high_price < high:
                undecided[kept] = undecided[index]
                kept += 1
            else:
                settled_low_mw += _supply_mw(offer, low)[1]
                settled_high_mw += _supply_mw(offer, high)[0]
        count = kept
    return low, high


@step
def dispatch_hour(
    system: System, market: Market, on: BitTable, mw: FloatTable, hour: int
) -> tuple[float, float]:
    """Fill `mw[hour]`. Return the hour's cost and the MW missing (negative for a surplus)."""
    offers, count = market.offers, 0
    for row in system.priority:  # in merit order, the middle unit is a good pivot
        mw[hour, row] = 0.0
        if on[row, hour]:
            offer = offers[count]
            offer.row = row
            offer.low_mw, offer.high_mw = output_range(system, on, mw, row, hour)
            offer.low_price = marginal_cost(system.rows[row], offer.low_mw)
            offer.high_price = marginal_cost(system.rows[row], offer.high_mw)
            count += 1
    missing_mw = net_load_mw(system, on, hour)
    low, high = _bracket(market, count, missing_mw)

    flexible_mw = 0.0
    for index in range(count):
        offer = offers[index]
        one_mw, other_mw = _supply_mw(offer, low)[1], _supply_mw(offer, high)[0]
        offer.low_mw, offer.high_mw = min(one_mw, other_mw), max(one_mw, other_mw)
        missing_mw -= offer.low_mw
        flexible_mw += offer.high_mw - offer.low_mw
    share = min(1.0, max(0.0, missing_mw / flexible_mw)) if flexible_mw > 0 else 0.0
    cost = wind_cost(system, on, hour)
    for index in range(count):
        offer = offers[index]
        mw[hour, offer.row] = offer.low_mw + share * (offer.high_mw - offer.low_mw)
        cost += fuel_cost(system.rows[offer.row], mw[hour, offer.row])
    return cost, missing_mw - share * flexible_mw


@kernel
def dispatch_hour_by_hour(system: System, market: Market, on: BitTable, mw: FloatTable) -> None:
    """The paper's dispatch (section V-E), into `mw[hour, unit]`."""
    for hour in range(on.shape[1]):
        dispatch_hour(system, market, on, mw, hour)

"""Economic dispatch of one hour at equal incremental cost.

Total output is piecewise linear in lambda. A bracket on lambda is narrowed at the offers'
breakpoints until none is left inside, and one interpolation then finishes exactly. Offers drop
out as the bracket passes their breakpoints, so the work is linear in the fleet, with no sort.
"""

import math
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints, inline, kernel, step
from wtuc_cli.kernels.limits import output_range
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import fuel_cost, marginal_cost, net_load_mw, wind_cost

_OFFER = np.dtype(
    [(name, "f8") for name in ("low_mw", "high_mw", "low_price", "high_price")] + [("row", "i8")],
    align=True,
)
_RENEWABLES, _UNSERVED = -1, -2  # in place of a row


@by_reference
class Market(NamedTuple):
    """Scratch space: what each segment of a committed unit can give in the hour being dispatched.

    A unit's first offer includes its least output, and the others are additions to it.
    """

    offers: Annotated[NDArray[Any], numba.from_dtype(_OFFER)[::1]]
    undecided: Ints
    low_mw: Floats  # by unit: its range in this hour
    high_mw: Floats
    added_prices: FloatTable  # [hour, unit]: what a MWh costs beside its fuel; 0 unless set


def new_market(system: System) -> Market:
    count = len(system.segments) + 3
    low_mw, high_mw = np.zeros((2, system.units))
    prices = np.zeros((len(system.load_mw), system.units))
    return Market(np.zeros(count, _OFFER), np.zeros(count, np.int64), low_mw, high_mw, prices)


@inline
def reserve_mw(system: System, on: BitTable, hour: int) -> float:
    """The reserve that the hour calls for, with its committed farms."""
    required_mw = system.reserve_mw[hour]
    for row in range(system.units, len(on)):
        required_mw -= on[row, hour] * system.rows[row].capacity_mw
    return required_mw


@inline
def _supply_mw(offer: Any, price: float) -> tuple[float, float]:
    """The least and most that an offer gives at this lambda. They differ for a linear one."""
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
    offers, undecided = market.offers, market.undecided
    low, high = -1e300, 1e300
    settled_low_mw = settled_high_mw = 0.0  # the output of settled offers at `low` and at `high`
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


@inline
def find_ranges(system: System, market: Market, on: BitTable, mw: FloatTable, hour: int) -> float:
    """Set the committed units' ranges. Return the most output that leaves the reserve whole."""
    reach_mw = 0.0
    for row in system.priority:
        mw[row, hour] = 0.0
        if on[row, hour]:
            limits_mw = output_range(system.rows[row], on[row], mw[row], hour)
            market.low_mw[row], market.high_mw[row] = limits_mw[0], limits_mw[1]
            reach_mw += limits_mw[2]
    return reach_mw - reserve_mw(system, on, hour) if system.deliverable else math.inf


@inline
def offer_units(system: System, market: Market, on: BitTable, hour: int) -> tuple[int, float]:
    """Enter the committed units' offers. Return their number and their least total."""
    count, total_low_mw = 0, 0.0
    for row in system.priority:  # in merit order, the middle unit is a good pivot
        if not on[row, hour]:
            continue
        unit, added_price = system.rows[row], market.added_prices[hour, row]
        low_mw, high_mw, offered_mw = market.low_mw[row], market.high_mw[row], 0.0
        total_low_mw += low_mw
        for index in range(unit.first_segment, unit.last_segment):
            segment, is_last = system.segments[index], index + 1 == unit.last_segment
            if not is_last and segment.high_mw <= low_mw:
                continue
            end_mw = high_mw if is_last else min(high_mw, segment.high_mw)
            offer = market.offers[count]
            offer.row = row
            offer.low_mw, offer.high_mw = low_mw - offered_mw, end_mw - offered_mw
            offer.low_price = marginal_cost(segment, low_mw) + added_price
            offer.high_price = marginal_cost(segment, end_mw) + added_price
            count += 1
            if end_mw == high_mw:
                break
            low_mw = offered_mw = end_mw
    return count, total_low_mw


@inline
def _offer_unserved(
    system: System, market: Market, count: int, relief_mw: float, most_mw: float
) -> None:
    """Enter load that may go unserved. Its first `relief_mw` also make up for missing reserve."""
    relief, rest = market.offers[count], market.offers[count + 1]
    relief.row = rest.row = _UNSERVED
    relief.high_mw = max(0.0, min(relief_mw, most_mw))
    rest.low_mw, rest.high_mw = 0.0, max(0.0, most_mw - relief.high_mw)
    rest.low_price = rest.high_price = price = system.unserved_price
    if system.reserve_price < math.inf:
        relief.low_mw, price = 0.0, price - system.reserve_price
    else:
        relief.low_mw = relief.high_mw
    relief.low_price = relief.high_price = price


@inline
def _missing_capacity_mw(system: System, on: BitTable, hour: int) -> float:
    missing_mw = system.required_mw[hour]
    for row in range(len(on)):
        missing_mw -= on[row, hour] * system.rows[row].capacity_mw
    return missing_mw


@inline
def take_offers(
    system: System,
    market: Market,
    mw: FloatTable,
    hour: int,
    count: int,
    demand_mw: float,
    cost: float,
) -> tuple[float, float, float]:
    """Meet the demand from the cheapest offers, and set the units' `mw` in the hour.

    Return `cost` with theirs added, the demand that is missing, and their total output.
    """
    offers, (low, high) = market.offers, _bracket(market, count, demand_mw)
    missing_mw, flexible_mw = demand_mw, 0.0
    for index in range(count):
        offer = offers[index]
        one_mw, other_mw = _supply_mw(offer, low)[1], _supply_mw(offer, high)[0]
        offer.low_mw, offer.high_mw = min(one_mw, other_mw), max(one_mw, other_mw)
        missing_mw -= offer.low_mw
        flexible_mw += offer.high_mw - offer.low_mw
    share = min(1.0, max(0.0, missing_mw / flexible_mw)) if flexible_mw > 0 else 0.0
    missing_mw -= share * flexible_mw
    unit_mw = thermal_mw = 0.0
    for index in range(count):
        offer = offers[index]
        given_mw = offer.low_mw + share * (offer.high_mw - offer.low_mw)
        unit_mw += given_mw
        if offer.row == _UNSERVED:
            missing_mw += given_mw
        elif offer.row >= 0 and (index + 1 == count or offers[index + 1].row != offer.row):
            mw[offer.row, hour] = unit_mw
            cost += fuel_cost(system.segments, system.rows[offer.row], unit_mw)
            cost += market.added_prices[hour, offer.row] * unit_mw
            thermal_mw += unit_mw
            unit_mw = 0.0
    return cost, missing_mw, thermal_mw


@step
def clear_hour(
    system: System, market: Market, on: BitTable, mw: FloatTable, hour: int, most_mw: float
) -> tuple[float, float, float]:
    """Dispatch within the market's ranges. `most_mw` is what `find_ranges` returned.

    Return the hour's cost without penalties, the load that is missing (negative for a surplus),
    and the deliverable reserve that is missing.
    """
    count, least_mw = offer_units(system, market, on, hour)
    load_mw = net_load_mw(system, on, hour)
    if system.renewable_max_mw[hour] > 0:
        offer = market.offers[count]
        offer.row, offer.low_price, offer.high_price = _RENEWABLES, 0.0, 0.0
        offer.high_mw = system.renewable_max_mw[hour]
        needed_mw = load_mw - max(least_mw, most_mw)  # for the units to hold all they can
        offer.low_mw = min(offer.high_mw, max(system.renewable_min_mw[hour], needed_mw))
        count += 1
    if system.unserved_price < math.inf:
        thermal_mw = load_mw - system.renewable_max_mw[hour]
        relief_mw = (
            thermal_mw - most_mw if system.deliverable else _missing_capacity_mw(system, on, hour)
        )
        sheddable_mw = min(thermal_mw - least_mw, system.sheddable_mw[hour])
        _offer_unserved(system, market, count, relief_mw, sheddable_mw)
        count += 2
    cost = wind_cost(system, on, hour)
    cost, missing_mw, thermal_mw = take_offers(system, market, mw, hour, count, load_mw, cost)
    return cost, missing_mw, max(0.0, thermal_mw - most_mw)


@kernel
def dispatch_hour_by_hour(system: System, market: Market, on: BitTable, mw: FloatTable) -> None:
    for hour in range(on.shape[1]):
        clear_hour(system, market, on, mw, hour, find_ranges(system, market, on, mw, hour))


def hour_by_hour_outputs(system: System, on: BitTable) -> FloatTable:
    """The paper's dispatch (section V-E). Without ramps it is the cheapest."""
    mw = np.zeros((system.units, on.shape[1]))
    dispatch_hour_by_hour(system, new_market(system), on, mw)
    return mw

"""An hour's expected cost, its prices, and the Benders cut that they give.

What the committed units offer in an hour is a vector, the supply: the entries named below, and
then the MW of each offer. A cut is a vector of the same shape. Its product with any supply is at
most that supply's expected cost, and equals it for the supply whose prices made the cut.

Fast starts and unserved load are the backup: they meet load and free reserve alike. So a MW of
backup is worth a MW of the units' output plus the reserve price, under either reserve rule.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, Ints, IntTable, inline, kernel, step
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW

ONE, LEAST_COST, LEAST_MW, REACH_MW, OFFERS = range(5)

OFFER = np.dtype([(name, "f8") for name in ("price", "low_mw", "high_mw")], align=True)
# Scenarios that are alike in an hour. `required_mw` is reserve or capacity, as the rule has it.
AMOUNTS = ("load_mw", "required_mw", "renewable_min_mw", "renewable_max_mw")
BIN = np.dtype([(name, "f8") for name in ("probability", *AMOUNTS)], align=True)
PRICES = np.dtype([("energy", "f8"), ("reserve", "f8")], align=True)
HourPrices = Annotated[NDArray[Any], numba.from_dtype(PRICES)[::1]]
PriceTable = Annotated[NDArray[Any], numba.from_dtype(PRICES)[:, ::1]]


class HourlyMarket(NamedTuple):
    offers: Annotated[NDArray[Any], numba.from_dtype(OFFER)[:, ::1]]  # by hour, cheapest first
    unit_offers: IntTable  # by hour: the places of the first unit's offers, then the second's
    first_offer: Ints  # by unit: where its own begin in `unit_offers`
    bins: Annotated[NDArray[Any], numba.from_dtype(BIN)[:, ::1]]  # [hour, bin]
    backup_price: Floats  # rising to that of unserved load
    backup_mw: FloatTable  # [hour, price]
    sums: FloatTable  # scratch space: two rows, with a place after each offer


@inline
def _place(values: Any, value: float, start: int) -> int:
    """How many of the rising values lie under this one. Neighbouring bins have nearby places."""
    while start > 0 and values[start - 1] >= value:
        start -= 1
    while start < len(values) and values[start] < value:
        start += 1
    return start


@inline
def _units_price(market: HourlyMarket, hour: int, mw: float, start: int) -> tuple[float, int]:
    """The marginal cost of the committed units at this output, and its place."""
    place = _place(market.sums[0], mw, start)
    if place == 0 or place > market.offers.shape[1]:
        return (np.inf if place else -np.inf), place
    return market.offers[hour, place - 1].price, place


@inline
def _backup_price(market: HourlyMarket, hour: int, mw: float) -> float:
    for index in range(len(market.backup_price)):
        mw -= market.backup_mw[hour, index]
        if mw <= 0:
            break
    return market.backup_price[index]


@inline
def _joint_price(
    market: HourlyMarket, hour: int, mw: float, reserve_price: float, start: int
) -> tuple[float, int]:
    """The backup's price at which it and the units give these MW together."""
    price, place = _units_price(market, hour, mw, start)
    for index in range(len(market.backup_price)):
        offered = market.backup_price[index] - reserve_price
        if offered >= price:
            break
        mw -= market.backup_mw[hour, index]
        if mw == -np.inf:
            return market.backup_price[index], place
        price, place = _units_price(market, hour, mw, place)
        price = max(price, offered)
    return price + reserve_price, place


@step
def clear(
    system: System, market: HourlyMarket, hour: int, supply: Floats, prices: HourPrices
) -> None:
    """Each bin's prices of energy and reserve, off the merit order of this supply."""
    total_mw, floor = market.sums[0], -system.surplus_price
    total_mw[0], place, tight_place = supply[LEAST_MW], 0, 0
    for index in range(market.offers.shape[1]):
        total_mw[index + 1] = total_mw[index] + supply[OFFERS + index]
    for index in range(len(prices)):
        each = market.bins[hour, index]
        low_mw, high_mw = each.load_mw - each.renewable_max_mw, each.load_mw - each.renewable_min_mw
        # The reserve price is what the backup costs over the units, where the reserve is just met.
        short_mw = each.required_mw - supply[REACH_MW] - ROUNDING_MW
        if system.deliverable:
            own, tight_place = _units_price(market, hour, -short_mw, tight_place)
            other = floor if high_mw + short_mw <= 0 else 0.0
            if low_mw + short_mw > 0:
                other = _backup_price(market, hour, low_mw + short_mw)
        elif short_mw > 0:
            own, tight_place = _units_price(market, hour, low_mw - short_mw, tight_place)
            if own < 0:
                own = max(
                    floor, min(0.0, _units_price(market, hour, high_mw - short_mw, tight_place)[0])
                )
            other = _backup_price(market, hour, short_mw)
        else:
            own = other = 0.0
        reserve = min(max(other - own, 0.0), system.reserve_price)
        shift = 0.0 if system.deliverable else reserve
        price, place = _joint_price(market, hour, low_mw, reserve, place)
        if price < shift:  # renewables are curtailed
            price = min(shift, _joint_price(market, hour, high_mw, reserve, place)[0])
        prices[index].energy, prices[index].reserve = max(price - shift, floor), reserve


@inline
def _rest_value(system: System, market: HourlyMarket, hour: int, each: Any, price: Any) -> float:
    """What a bin's load and reserve pay, less what its renewables and the backup earn."""
    renewable_mw = each.renewable_max_mw if price.energy > 0 else each.renewable_min_mw
    value = price.energy * (each.load_mw - renewable_mw) + price.reserve * each.required_mw
    earned = price.energy + (not system.deliverable) * price.reserve
    for backup in range(len(market.backup_price) - 1):
        if earned <= market.backup_price[backup]:
            break
        value -= (earned - market.backup_price[backup]) * market.backup_mw[hour, backup]
    return value


@step
def make_cut(
    system: System, market: HourlyMarket, hour: int, prices: HourPrices, cut: Floats
) -> None:
    """The Lagrangian of the hour's dispatch at these prices, which may be any within penalties."""
    chance, paid = market.sums[0], market.sums[1]  # of the bins whose price follows each offer
    for place in range(len(chance)):
        chance[place] = paid[place] = 0.0
    constant = reserve = 0.0
    place = 0
    for index in range(len(prices)):
        each, price = market.bins[hour, index], prices[index]
        earned = price.energy - system.deliverable * price.reserve
        place = _place(market.offers[hour]["price"], earned, place)
        chance[place] += each.probability
        paid[place] += each.probability * earned
        reserve += each.probability * price.reserve
        constant += each.probability * _rest_value(system, market, hour, each, price)
    above = paid_above = 0.0
    for place in range(market.offers.shape[1] - 1, -1, -1):
        above, paid_above = above + chance[place + 1], paid_above + paid[place + 1]
        cut[OFFERS + place] = above * market.offers[hour, place].price - paid_above
    cut[ONE], cut[LEAST_COST] = constant, 1.0
    cut[LEAST_MW], cut[REACH_MW] = -paid_above - paid[0], -reserve


@kernel
def clear_hours(
    system: System, market: HourlyMarket, supply: FloatTable, prices: PriceTable
) -> None:
    for hour in range(len(supply)):
        clear(system, market, hour, supply[hour], prices[hour])


@kernel
def make_cuts(system: System, market: HourlyMarket, prices: PriceTable, cuts: FloatTable) -> None:
    for hour in range(len(cuts)):
        make_cut(system, market, hour, prices[hour], cuts[hour])


@kernel
def add_bin_costs(
    system: System, market: HourlyMarket, supply: FloatTable, prices: PriceTable, costs: Floats
) -> None:
    """Add to each bin's cost its Lagrangian in every hour, which is exact at its own prices."""
    total_mw, total_cost = market.sums[0], market.sums[1]
    for hour, own in enumerate(supply):
        total_mw[0], total_cost[0], place = own[LEAST_MW], own[LEAST_COST], 0
        for index, offer in enumerate(market.offers[hour]):
            total_mw[index + 1] = total_mw[index] + own[OFFERS + index]
            total_cost[index + 1] = total_cost[index] + own[OFFERS + index] * offer.price
        for index, price in enumerate(prices[hour]):
            earned = price.energy - system.deliverable * price.reserve
            place = _place(market.offers[hour]["price"], earned, place)
            profit = earned * total_mw[place] + price.reserve * own[REACH_MW] - total_cost[place]
            each = market.bins[hour, index]
            costs[index] += _rest_value(system, market, hour, each, price) - profit

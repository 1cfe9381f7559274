"""A store's best response to the prices of every scenario."""

from wtuc_cli.kernels.jit import Floats, FloatTable, inline, kernel
from wtuc_cli.kernels.system import System

_WORTH, _MWH, _HOUR, _MW_A_MWH = SALE_FIELDS = range(4)
SALES_AN_HOUR = 3


@inline
def _offer(sales: FloatTable, first: int, last: int, sale: tuple[float, ...]) -> int:
    """Insert it among the open sales, best first. Return where they now end."""
    place = last
    while place > first and sales[place - 1, _WORTH] < sale[_WORTH]:
        for field in range(len(sale)):
            sales[place, field] = sales[place - 1, field]
        place -= 1
    for field in range(len(sale)):
        sales[place, field] = sale[field]
    return last + 1


@inline
def _sell(sales: FloatTable, first: int, last: int, mwh: float, output_mw: Floats) -> int:
    """Make the best sales up to this much of the level. Return the place of the best one left."""
    while first < last and mwh > 0:
        sale = sales[first]
        sold_mwh = min(mwh, sale[_MWH])
        output_mw[int(sale[_HOUR])] += sold_mwh * sale[_MW_A_MWH]
        sale[_MWH], mwh = sale[_MWH] - sold_mwh, mwh - sold_mwh
        first += sale[_MWH] == 0
    return first


@inline
def _kept_mwh(system: System, index: int, worth: float) -> float:
    """The final level under which a MWh is worth more in the store than a sale at this price."""
    levels_mwh, prices = system.end_prices[0, index], system.end_prices[1, index]
    kept_mwh = system.stores[index].energy_mwh if worth <= 0 else 0.0
    for step in range(len(prices)):
        if prices[step] < 0:  # no level is over this one
            kept_mwh = 0.0
    for level_mwh in levels_mwh:
        value = 0.0
        for step in range(len(prices)):
            if levels_mwh[step] >= level_mwh:
                value += prices[step]
        if value >= worth:
            kept_mwh = max(kept_mwh, level_mwh)
    return kept_mwh


@kernel
def best_outputs(
    system: System,
    index: int,
    prices: FloatTable,
    sales: FloatTable,
    output_mw: FloatTable,
    end_costs: Floats,
) -> None:
    """Write the store's best net outputs, and what it then pays for its final level.

    `prices` and the outputs are by scenario and hour. `sales` is scratch space.

    The store charges in full in every hour and spills nothing. To charge less, to discharge and to
    spill are sales that it may make. The open sales, best first, are the slopes of the concave
    value of its level. A full store forces the best of them, and its least level rules out the
    worst. At a negative price it may charge and discharge in full at once, which is a relaxation.
    """
    store, hours = system.stores[index], prices.shape[1]
    kept, given = store.charge_efficiency, store.discharge_efficiency
    for scenario, own_mw in enumerate(output_mw):
        first = last = 0
        level_mwh = store.initial_mwh  # with no open sale made
        for hour in range(hours):
            charge_mw, discharge_mw, least_mwh, inflow_mw = system.store_limits[:, index, hour]
            for mwh, mw_a_mwh in (
                (charge_mw * kept, 1 / kept),
                (discharge_mw / given, given),
                (max(inflow_mw, 0.0), 0.0),
            ):
                sale = prices[scenario, hour] * mw_a_mwh, mwh, float(hour), mw_a_mwh
                last = _offer(sales, first, last, sale) if mwh else last
            own_mw[hour], level_mwh = -charge_mw, level_mwh + charge_mw * kept + inflow_mw
            first = _sell(sales, first, last, level_mwh - store.energy_mwh, own_mw)
            level_mwh = min(level_mwh, store.energy_mwh)
            left_mwh = level_mwh - max(least_mwh, store.least_final_mwh * (hour == hours - 1))
            for place in range(first, last):
                if sales[place, _MWH] >= left_mwh:
                    sales[place, _MWH], last = max(left_mwh, 0.0), place + 1
                    break
                left_mwh -= sales[place, _MWH]
        for place in range(first, last):
            sale = sales[place]
            mwh = min(sale[_MWH], level_mwh - _kept_mwh(system, index, sale[_WORTH]))
            if mwh > 0:
                own_mw[int(sale[_HOUR])] += mwh * sale[_MW_A_MWH]
                level_mwh -= mwh
        end_costs[scenario] = 0.0
        for step in range(system.end_prices.shape[2]):
            step_mwh, price = system.end_prices[:, index, step]
            end_costs[scenario] += price * max(step_mwh - level_mwh, 0.0)

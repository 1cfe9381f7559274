"""A unit's best response to the prices of every scenario, with all its ramps kept in each.

Prices and amounts are tables by scenario, kind and hour.
"""

from wtuc_cli.kernels.jit import Floats, FloatTable, inline, kernel
from wtuc_cli.kernels.prices.plans import PlanSpace, cheapest_path
from wtuc_cli.kernels.prices.runs import Runs, dispatch_run, price_runs
from wtuc_cli.kernels.system import OFF, ON, FloatTables, System
from wtuc_cli.kernels.unit_cost import fuel_cost, start_cost

MW, HOURS_ON, STARTS, TONNES, REACH_MW = KINDS = range(5)


@inline
def _set_prices(runs: Runs, row: int, prices: FloatTable) -> None:
    for hour in range(prices.shape[1]):
        runs.energy_price[hour], runs.reserve_price[hour] = prices[MW, hour], prices[REACH_MW, hour]
        runs.on_price[row, hour] = prices[HOURS_ON, hour]
        runs.tonne_price[row, hour], runs.owners[hour] = prices[TONNES, hour], -1


@inline
def _stays_off(system: System, runs: Runs, row: int, prices: FloatTables, weights: Floats) -> bool:
    """Whether its good hours together could not pay for one start."""
    unit, gain = system.rows[row], 0.0
    first, emitted = system.segments[unit.first_segment], runs.tonne_segments[unit.first_segment]
    least_tonnes = fuel_cost(runs.tonne_segments, unit, unit.p_min_mw)
    for hour, held in enumerate(system.held[row]):
        if held == ON or unit.initial_h > 0:
            return False
        total = -unit.min_load_cost
        for scenario, weight in enumerate(weights):
            own = prices[scenario, :, hour]
            margin = own[MW] + own[TONNES] * emitted.cost_linear - first.cost_linear
            earned = own[MW] * unit.p_min_mw + max(0.0, margin) * (unit.p_max_mw - unit.p_min_mw)
            earned += own[REACH_MW] * unit.p_max_mw + own[TONNES] * least_tonnes
            total += weight * (earned + own[HOURS_ON] + max(0.0, own[STARTS]))
        gain += max(0.0, total)
    return gain <= system.tiers[unit.first_tier].cost


@inline
def _price_all_runs(
    system: System, runs: Runs, row: int, prices: FloatTables, weights: Floats, costs: FloatTable
) -> None:
    """Give `runs` the means over the scenarios, of the runs' costs and of the starts' prices."""
    unit, held, hours = system.rows[row], system.held[row], len(costs)
    for scenario, weight in enumerate(weights):
        _set_prices(runs, row, prices[scenario])
        for first in range(hours):
            if held[first] != OFF and not (first and held[first - 1] == ON):
                runs_on = first == 0 and unit.initial_h > 0
                least = 1 if runs_on else min(first + unit.min_up_h, hours)
                price_runs(system, runs, row, first, least, hours)
                for last in range(least, hours + 1):
                    costs[first, last] += weight * runs.cost[first, last]
    for first in range(hours):
        for last in range(first, hours + 1):
            runs.cost[first, last], costs[first, last] = costs[first, last], 0.0
        runs.start_price[row, first] = runs.tonne_price[row, first] = 0.0
        for scenario, weight in enumerate(weights):
            runs.start_price[row, first] += weight * prices[scenario, STARTS, first]
            runs.tonne_price[row, first] += weight * prices[scenario, TONNES, first]


@inline
def _follow_path(
    system: System, space: PlanSpace, row: int, last: int, amounts: FloatTable
) -> None:
    unit, runs = system.rows[row], space.runs
    while last > 0:
        first = space.last_start[last]
        dispatch_run(system, runs, row, first, last, amounts[MW], amounts[REACH_MW])
        for hour in range(first, last):
            amounts[HOURS_ON, hour] = 1
            amounts[TONNES, hour] = fuel_cost(runs.tonne_segments, unit, amounts[MW, hour])
        last = space.last_stop[first]
        if first or unit.initial_h < 0:
            off_h = first - (unit.initial_h if last < 0 else last)
            amounts[STARTS, first] = 1
            amounts[TONNES, first] += start_cost(runs.tonne_tiers, unit, off_h)


@kernel
def respond(
    system: System,
    space: PlanSpace,
    row: int,
    is_fast: bool,
    prices: FloatTables,
    weights: Floats,
    costs: FloatTable,
    amounts: FloatTables,
    values: Floats,
) -> None:
    """Fill `amounts`, and add to `values` the cost less the earnings. `costs` is scratch space by
    first and last hour. It and `amounts` must be zeros.

    A fast unit has a plan for each scenario, and needs `weights` of 1. Any other has one plan, and
    its value in each scenario is the weighted mean.
    """
    runs, size = space.runs, 1 if is_fast else len(weights)
    for begin in range(0, len(weights), size):
        own, shares = prices[begin : begin + size], weights[begin : begin + size]
        if _stays_off(system, runs, row, own, shares):
            continue
        _price_all_runs(system, runs, row, own, shares, costs)
        value, last = cheapest_path(system, space, row, system.held[row])
        for scenario in range(begin, begin + size):
            values[scenario] += value
            _set_prices(runs, row, prices[scenario])
            _follow_path(system, space, row, last, amounts[scenario])

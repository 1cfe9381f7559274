"""The cost of commitments as they stand, dispatched hour by hour, with their penalties."""

from wtuc_cli.kernels.dispatch import Market
from wtuc_cli.kernels.jit import BitTables, Floats, FloatTable, kernel
from wtuc_cli.kernels.look_ahead import Outlook, dispatch_hour
from wtuc_cli.kernels.schedule_cost import schedule_cost
from wtuc_cli.kernels.system import System


@kernel
def hour_by_hour_costs(
    system: System,
    market: Market,
    outlook: Outlook,
    mw: FloatTable,
    commitments: BitTables,
    costs: Floats,
) -> None:
    """`mw` is left with the outputs of the last."""
    for index in range(len(commitments)):
        added_cost = 0.0
        for hour in range(mw.shape[1]):
            dispatch_hour(system, market, outlook, commitments[index], mw, hour)
            for row in range(system.units):
                added_cost += market.added_prices[hour, row] * mw[row, hour]
        costs[index] = schedule_cost(system, commitments[index], mw) + added_cost

import numpy as np

from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Columns, Programme, Term, earlier


class Stores(Component):
    """`flows` are by charge or discharge, store and hour. A store may do both in an hour, in turn,
    so it needs no binary.
    """

    def __init__(self, milp: Programme, system: System) -> None:
        stores, hour = system.stores[:, None], np.arange(len(system.load_mw))
        most_charge_mw, most_discharge_mw, least_mwh, inflow_mwh = system.store_limits
        charge, discharge = milp.columns(0, most_charge_mw), milp.columns(0, most_discharge_mw)
        least_mwh = np.maximum(least_mwh, stores["least_final_mwh"] * (hour == hour[-1]))
        self.levels = level = milp.columns(least_mwh, stores["energy_mwh"])
        everywhere = np.ones(level.shape, bool)
        milp.rows(everywhere, [(charge, 1), (discharge, 1)], -np.inf, stores["power_mw"])
        change: list[Term] = [
            (level, 1),
            (earlier(level, 1), -1),
            (charge, -stores["charge_efficiency"]),
            (discharge, 1 / stores["discharge_efficiency"]),
        ]
        before_mwh = stores["initial_mwh"] * (hour == 0)
        # Any part of a positive inflow may be spilt.
        milp.rows(everywhere, change, before_mwh + inflow_mwh.clip(max=0), before_mwh + inflow_mwh)
        _charge_for_final_levels(milp, system, level[:, -1:])
        self.flows = np.array([charge, discharge])
        self.output = [(discharge.T, 1), (charge.T, -1)]
        self.reserve = [] if system.deliverable else self.output

    def counted(self, quantity: Quantity) -> list[Term]:
        charge, discharge = self.flows
        terms = {
            Quantity.STORE: [(discharge, 1), (charge, -1)],
            Quantity.DISCHARGE: [(discharge, 1)],
        }
        return terms.get(quantity, [])


def _charge_for_final_levels(milp: Programme, system: System, final_level: Columns) -> None:
    """A column for each of the stores' end prices holds the MWh that are missing."""
    levels_mwh, prices = system.end_prices
    # The steps stand on the axis of the hours, and each is settled in the last hour.
    later_h = len(system.load_mw) - 1 - np.arange(prices.shape[1])
    missing = milp.columns(0, levels_mwh, prices, later_h=later_h)
    most_mwh = np.where(prices < 0, levels_mwh, np.inf)  # or a reward could be claimed for nothing
    milp.rows(prices != 0, [(final_level, 1), (missing, 1)], levels_mwh, most_mwh)

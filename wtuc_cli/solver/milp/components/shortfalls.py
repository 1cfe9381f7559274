import numpy as np

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Programme

AT_BUSES = (Quantity.UNSERVED, Quantity.SURPLUS)


class ShortfallColumns(Component):
    """Tables have a row for unserved load, for surplus and for missing reserve.

    Those that have a penalty are `priced`. With a `miss_price`, more can be `missed`: where there
    is no penalty, or where it buys only so much. `by_bus` says that the first two are totals.
    """

    def __init__(
        self, milp: Programme, system: System, miss_price: float | None, *, by_bus: bool
    ) -> None:
        prices = np.array([[system.unserved_price], [system.surplus_price], [system.reserve_price]])
        self._prices, self._deliverable = prices, system.deliverable
        hard, hours = np.isinf(prices), np.ones(len(system.load_mw), bool)
        # Only a store could make use of shedding more than the load.
        self.is_capped = bool(len(system.stores)) and not (hard[0] or by_bus)
        most_mw = np.where(~hard & hours, np.inf, 0)
        if self.is_capped:
            most_mw[0] = system.sheddable_mw
        limited = np.array([[self.is_capped or by_bus], [by_bus], [False]])
        kept, later_h = limited & ~hard, [[0], [0], [1]]  # a stop takes back the last hour's reach
        self.priced = milp.columns(
            0, most_mw, np.where(hard, 0, prices), kept=kept, later_h=later_h
        )
        may_miss = (hard | limited) & hours & (miss_price is not None)
        self.missed = milp.columns(
            0, np.where(may_miss, np.inf, 0), miss_price or 0, later_h=later_h
        )
        unserved, surplus, unreserved = np.stack([self.priced, self.missed], axis=2)
        self.output, self.reserve = [(unserved, 1), (surplus, -1)], [(unreserved, 1)]
        if system.deliverable or hard[0]:
            return
        self.reserve.append((unserved, 1))
        if hard[2] and (miss_price is not None or not hard[1]) and not by_bus:
            # Shedding load beside an equal surplus would evade the capacity rule.
            sheds, large_mw = milp.columns(0, hours, whole=True), most_missed_mw(system)
            milp.rows(hours, [(unserved, 1), (sheds, -large_mw)], -np.inf, 0)
            milp.rows(hours, [(surplus, 1), (sheds, large_mw)], -np.inf, large_mw)

    def net_costs(self, hourly_prices: FloatTable) -> dict[Quantity, FloatTable]:
        """By hour: a MW's penalty, less what it earns at these prices of output and of reserve."""
        output, reserve = hourly_prices
        return {
            Quantity.UNSERVED: self._prices[0] - output - (not self._deliverable) * reserve,
            Quantity.SURPLUS: self._prices[1] + output,
        }


def most_missed_mw(system: System) -> float:
    """No schedule misses a rule by more in any hour."""
    hourly_mw = system.load_mw + np.abs(system.reserve_mw) + system.renewable_max_mw
    installed_mw = np.abs(system.rows["capacity_mw"]).sum() + system.stores["power_mw"].sum()
    return float((hourly_mw + system.wind_mw.sum(axis=0)).max() + installed_mw)

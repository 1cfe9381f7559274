"""The schedule in hand."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.schedule_cost import find_spare_mw, schedule_cost
from wtuc_cli.kernels.system import System, store_levels_mwh, with_stores_at
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Amounts, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop, cheapest_dispatch, schedule_of


class Incumbent(NamedTuple):
    cost: float  # ranked, so at or over the system's ceiling if it is infeasible
    on: BitTable
    mw: FloatTable  # [unit, hour]
    store_mw: NDArray[np.float64]  # [charge or discharge, store, hour]
    placed: Amounts | None = None  # the quantities that have ranges in the coupling

    @classmethod
    def priced(
        cls,
        system: System,
        on: BitTable,
        mw: FloatTable,
        store_mw: NDArray[np.float64] | None = None,
        placed: Amounts | None = None,
        *,
        coupling: Coupling | None = None,
    ) -> Self:
        """Stores are idle unless their MW are given, and those must keep the stores' own rules."""
        violation, mw = 0.0, np.ascontiguousarray(mw)
        if store_mw is None:
            store_mw = np.zeros((2, len(system.stores), on.shape[1]))
            violation += _idle_shortfall_mwh(system)
        if coupling and placed is None:
            least = coupling.least()
            placed = {quantity: least[quantity] for quantity in coupling.ranges}
        found = cls(0.0, on, mw, store_mw, placed)
        cost = schedule_cost(found._left(system), on, mw)
        if coupling:
            missed = coupling.missed(found.amounts(system, coupling))
            cost, violation = cost + missed.cost, violation + missed.violation
        if violation:
            cost = max(cost, system.cost_ceiling) + violation * system.cost_ceiling
        return found._replace(cost=cost)

    @classmethod
    def dispatched(
        cls,
        system: System,
        on: BitTable,
        should_stop: Stop = None,
        coupling: Coupling | None = None,
    ) -> Self:
        outputs = cheapest_dispatch(system, on, should_stop, coupling)
        return cls.priced(system, on, *outputs, coupling=coupling)

    def schedule(self, system: System) -> Schedule:
        return schedule_of(system, self.on, self.mw, self.store_mw, self.placed)

    def amounts(self, system: System, coupling: Coupling) -> Amounts:
        return coupling.amounts(system, self.on, self.mw, self.store_mw, self.placed)

    def missed_hours(self, system: System, coupling: Coupling | None = None) -> NDArray[np.bool_]:
        """Those in which a hard rule on the load or the reserve, or a hard row, is not met."""
        left = self._left(system)
        prices = left.unserved_price, left.surplus_price, left.reserve_price
        misses_mw = self._misses_mw(left)
        missed = misses_mw[np.isinf(prices)].max(axis=0, initial=0) > ROUNDING_MW
        missed |= misses_mw[0] > left.sheddable_mw + ROUNDING_MW
        return (
            missed | coupling.missed(self.amounts(system, coupling)).hours if coupling else missed
        )

    def _left(self, system: System) -> System:
        """The system that the stores, and all that is placed, leave to the units and the farms."""
        system = with_stores_at(system, self.store_mw)
        placed = {quantity: mw.sum(axis=0) for quantity, mw in (self.placed or {}).items()}
        if (given_mw := placed.get(Quantity.RENEWABLE)) is not None:
            system = system._replace(renewable_min_mw=given_mw, renewable_max_mw=given_mw)
        if (shed_mw := placed.get(Quantity.UNSERVED)) is None:
            return system
        surplus_mw = placed.get(Quantity.SURPLUS, 0 * shed_mw)
        paid = (system.unserved_price, shed_mw.sum()), (system.surplus_price, surplus_mw.sum())
        return system._replace(
            load_mw=system.load_mw - shed_mw + surplus_mw,
            required_mw=system.required_mw - shed_mw,
            fixed_cost=float(system.fixed_cost + sum(price * mwh for price, mwh in paid if mwh)),
            unserved_price=math.inf,
            surplus_price=math.inf,
        )

    def _misses_mw(self, left: System) -> FloatTable:
        """By hour: the load that is short, the surplus, and the reserve short."""
        farms_on, farms = self.on[left.units :], left.rows[left.units :]
        left_mw = left.load_mw - self.mw.sum(axis=0) - (farms_on * left.wind_mw).sum(axis=0)
        held_mw = self.reserve_mw(left).sum(axis=0) + farms["capacity_mw"] @ farms_on
        short_mw = (left.reserve_mw if left.deliverable else left.required_mw) - held_mw
        return np.array(
            [left_mw - left.renewable_max_mw, left.renewable_min_mw - left_mw, short_mw]
        )

    def reserve_mw(self, system: System) -> FloatTable:
        """By unit and hour: what counts towards the reserve rule."""
        if not system.deliverable:
            return self.on[: system.units] * system.rows["p_max_mw"][: system.units, None]
        spare_mw = np.zeros_like(self.mw)
        find_spare_mw(system, self.on, self.mw, spare_mw)
        return spare_mw


def _idle_shortfall_mwh(system: System) -> float:
    """How far stores that stay idle come under their least and final levels."""
    if not len(system.stores):
        return 0.0
    _, _, least_mwh, _ = system.store_limits
    level_mwh = store_levels_mwh(system, np.zeros((2, *least_mwh.shape)))
    short_mwh = np.c_[least_mwh - level_mwh, system.stores["least_final_mwh"] - level_mwh[:, -1]]
    return float(short_mwh[short_mwh > ROUNDING_MW].sum())

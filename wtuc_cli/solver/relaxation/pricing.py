"""The pricing problem: with every coupling row priced instead of enforced, each unit plans alone.

Amounts of load and reserve, and their prices, are arrays [ENERGY or RESERVE, hour]. A flat array
has those, and then one for each listed coupling row, which is read as `-sum >= -limit`.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints
from wtuc_cli.kernels.prices.plans import (
    flip_values,
    new_plan_space,
    new_plans,
    plan_units,
)
from wtuc_cli.kernels.system import FREE, OFF, ON, System
from wtuc_cli.solver.coupling.block import OF_UNITS, ROW, Amounts, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.dispatch import Stop
from wtuc_cli.solver.relaxation.other_supply import OtherSupply

ENERGY, RESERVE = 0, 1
_NO_ROWS = np.zeros(0)


class CountLimit(NamedTuple):
    """A branch: at least `on` of these units are on in an hour, or at most if `sign` is -1."""

    units: tuple[int, ...]
    hour: int
    sign: int
    on: int


class Prices(NamedTuple):
    hourly: FloatTable
    limits: tuple[tuple[CountLimit, float], ...] = ()
    rows: Floats = _NO_ROWS  # of the first coupling rows; the rest have none

    @property
    def flat(self) -> Floats:
        return np.concatenate([self.hourly.ravel(), self.rows])

    @classmethod
    def from_flat(cls, flat: Floats, hours: int) -> Self:
        return cls(flat[: 2 * hours].reshape(2, hours), (), flat[2 * hours :])


class Pricing:
    """Holds each unit's latest plan. `least` and `most` are the flat limits on the prices."""

    def __init__(
        self, system: System, coupling: Coupling | None = None, should_stop: Stop = None
    ) -> None:
        self.system, self.coupling = system, coupling
        self.others = OtherSupply(system, coupling, should_stop)
        tonnes = coupling.tonnes.as_costs(system) if coupling and coupling.tonnes else None
        self.plans, self._space = new_plans(system), new_plan_space(system, tonnes)
        reserve_mw = system.reserve_mw if system.deliverable else system.required_mw
        self.demand_mw, hours = np.array([system.load_mw, reserve_mw]), len(reserve_mw)
        self._listed = coupling.rows[: coupling.listed] if coupling else np.zeros(0, ROW)
        self.least = np.r_[np.full(hours, -np.inf), np.zeros(hours + len(self._listed))]
        self.most = np.r_[np.full(2 * hours, np.inf), self._listed["price"]]
        self._prices: Prices | None = None
        self._earned: Amounts = {}

    def bound(self, prices: Prices, held: BitTable | None = None) -> float:
        """Plan every unit. No schedule within the limits priced, and with these cells `held`,
        costs less than the result.
        """
        self._plan(prices, self.system.held if held is None else held)
        total = (prices.hourly * self.demand_mw).sum()
        total += self.others.value(prices.hourly, self._earned)
        total += sum(price * limit.sign * limit.on for limit, price in prices.limits)
        if self.coupling:
            total -= prices.rows @ self.coupling.rows["limit"][: len(prices.rows)]
            if Quantity.LOAD in self._earned:
                total -= (
                    self._earned[Quantity.LOAD] * self.coupling.ranges[Quantity.LOAD][0]
                ).sum()
        return float(total + self.plans.value.sum())

    def commitment(
        self, prices: Prices, kept_on: NDArray[np.bool_], held: BitTable | None = None
    ) -> BitTable:
        """The best plans that are on in at least these cells."""
        held = self.system.held if held is None else held
        self._plan(prices, np.where(kept_on & (held == FREE), ON, held))
        farms_on = kept_on[self.system.units :] | (self._farm_values(prices) < 0)
        return np.r_[self.plans.on, farms_on].astype(np.uint8)

    def reduced_costs(self, prices: Prices) -> FloatTable:
        """[OFF or ON, row, hour]: how far the bound rises if the cell is held to that."""
        self._set(prices)
        values = np.zeros((2, *self.system.held.shape))
        flip_values(self.system, self._space, self.system.held, values[OFF], values[ON])
        values[ON, self.system.units :] = self._farm_values(prices)
        return values - values.min(axis=0)

    def margins(self, prices: Prices) -> FloatTable:
        """By segment and hour: what a MWh in the middle of it costs, less what it earns."""
        self._set(prices)
        runs, row = self._space.runs, self.system.segments["row"]
        cost, tonnes = (
            (it["cost_linear"] + it["cost_quadratic"] * (it["low_mw"] + it["high_mw"]))[:, None]
            for it in (self.system.segments, runs.tonne_segments)
        )
        return cost - tonnes * runs.tonne_price[row] - runs.output_price[row] - runs.energy_price

    def supply(self, units: Ints | slice = slice(None)) -> FloatTable:
        """What these units' plans give to each priced row: [unit, flat]."""
        mw, reach_mw = self.plans.mw[units], self.plans.reach_mw[units]
        by_row = np.zeros((len(mw), len(self._listed)))
        for quantity, amounts in self._unit_amounts(units).items():
            assert self.coupling
            weights = self.coupling.weights(quantity)[:, : self.system.units][:, units]
            running = np.pad(amounts.cumsum(axis=1), ((0, 0), (1, 0)))
            within = running[:, self._listed["end"]] - running[:, self._listed["first"]]
            by_row -= weights[self._listed["sum"]].T * within
        return np.hstack([mw, reach_mw - mw if self.system.deliverable else reach_mw, by_row])

    def shortage(self) -> Floats:
        """Flat: what is left unmet at the prices of the last bound. It is a subgradient."""
        others_mw, amounts = self.others.supply()
        excess = self.coupling.excess(amounts, self._listed) if self.coupling else _NO_ROWS
        return np.r_[(self.demand_mw - others_mw).ravel(), excess] - self.supply().sum(axis=0)

    def _unit_amounts(self, units: Ints | slice) -> Amounts:
        if not self.coupling:
            return {}
        plans, was_on = self.plans, self.system.rows["initial_h"][: self.system.units][units] > 0
        on = plans.on[units].astype(float)
        amounts = (
            plans.mw[units],
            on,
            np.diff(on, prepend=was_on[:, None]).clip(min=0),
            plans.tonnes[units],
        )
        pairs = zip(OF_UNITS, amounts, strict=True)
        return {quantity: each for quantity, each in pairs if quantity in self.coupling.items}

    def _plan(self, prices: Prices, held: NDArray) -> None:
        self._set(prices)
        plan_units(self.system, self._space, held.astype(np.uint8), self.plans)

    def _set(self, prices: Prices) -> None:
        if prices is self._prices:
            return
        runs, (energy, reserve), self._prices = self._space.runs, prices.hourly, prices
        # Deliverable reserve is reach less output, and the kernels price the reach.
        runs.energy_price[:] = energy - self.system.deliverable * reserve
        runs.reserve_price[:] = reserve
        runs.on_price[:] = 0
        self._earned = self.coupling.prices(prices.rows) if self.coupling else {}
        tables = runs.output_price, runs.on_price, runs.start_price, runs.tonne_price
        for quantity, table in zip(OF_UNITS, tables, strict=True):
            if quantity in self._earned:
                table[:] = self._earned[quantity][: len(table)]
        for limit, price in prices.limits:
            runs.on_price[limit.units, limit.hour] += limit.sign * price

    def _farm_values(self, prices: Prices) -> FloatTable:
        self.others.value(prices.hourly, self._earned)
        return self.others.farm_values()

"""The Lagrangian dual function of the two-stage problem, which has prices in each scenario.

Every unit, store and renewable does its exact best at those prices. So any value of the function
is a true lower bound.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.prices.plans import new_plan_space
from wtuc_cli.kernels.system import FloatTables, System
from wtuc_cli.kernels.two_stage.responses import KINDS, MW, REACH_MW, respond
from wtuc_cli.kernels.two_stage.scenarios import Scenarios, plant_limits_mw
from wtuc_cli.kernels.two_stage.stores import SALE_FIELDS, SALES_AN_HOUR, best_outputs
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.two_stage.rows import ScenarioRows

_COUNTED_KINDS = slice(REACH_MW)  # of a unit's amounts, those that coupling rows may count


class Multipliers(NamedTuple):
    """A number for each relaxed constraint: its price, or how far it is missed."""

    energy: FloatTable  # [scenario, hour]
    reserve: FloatTable  # [scenario, hour]
    rows: FloatTable  # [scenario, coupling row]


class Recourse(NamedTuple):
    """What is decided anew in each scenario: the fast units, the stores and the renewables."""

    energy_mw: FloatTable  # [scenario, hour], of the fast units and the stores
    reserve_mw: FloatTable  # [scenario, hour], likewise
    cost: Floats  # [scenario], likewise
    renewable_min_mw: FloatTable  # [scenario, hour], as far as the rows leave them free
    renewable_max_mw: FloatTable
    row_sums: FloatTable  # [scenario, row], of all but the planned units
    row_prices: FloatTable  # [scenario, row]


class DualPoint(NamedTuple):
    values: Floats  # [scenario]
    subgradient: Multipliers
    recourse: Recourse


@dataclass
class _Response:
    """What a group of plants does at given prices."""

    net_cost: Floats  # [scenario]: its cost less its earnings
    energy_mw: FloatTable  # [scenario, hour]
    reserve_mw: FloatTable  # [scenario, hour]
    totals: FloatTables  # [scenario, sum, hour]: what it adds to the sums that rows limit

    @classmethod
    def of_nothing(cls, prices: Multipliers, worth: FloatTables) -> "_Response":
        energy_mw, reserve_mw = np.zeros_like(prices.energy), np.zeros_like(prices.reserve)
        return cls(np.zeros(len(worth)), energy_mw, reserve_mw, np.zeros_like(worth))

    def earnings(self, prices: Multipliers, worth: FloatTables) -> Floats:
        """Return what the group is paid in each scenario."""
        hourly = prices.energy * self.energy_mw + prices.reserve * self.reserve_mw
        return hourly.sum(axis=1) + (worth * self.totals).sum(axis=(1, 2))


class DualFunction:
    """In its methods, `worth[scenario, sum, hour]` is what the rows pay for one more in a sum."""

    def __init__(
        self,
        problem: Problem,
        system: System,
        scenarios: Scenarios,
        rows: ScenarioRows,
        fast: NDArray[np.bool_],
    ) -> None:
        self.system = system
        self.rows = rows
        self._fast = fast
        self._fixed_cost = scenarios.fixed_cost
        self._space = new_plan_space(system, rows.tonnes)
        self._load_mw, self._required_mw, _, _ = scenarios.hourly_mw(system)
        self._load_totals = rows.of(Quantity.LOAD, 1).T * self._load_mw[:, None]
        # Renewables that the rows count alike respond as one group.
        weights = rows.of(Quantity.RENEWABLE, len(problem.renewables) + len(problem.farms))
        self._group_weights, group_of = np.unique(weights, axis=0, return_inverse=True)
        by_group_scenario_and_hour = len(self._group_weights), *self._load_mw.shape
        self._group_min_mw = np.zeros(by_group_scenario_and_hour)
        self._group_max_mw = np.zeros(by_group_scenario_and_hour)
        for group, (min_mw, max_mw) in zip(group_of.ravel(), plant_limits_mw(problem), strict=True):
            self._group_min_mw[group] += min_mw
            self._group_max_mw[group] += max_mw

    def at(self, prices: Multipliers, weights: Floats) -> DualPoint:
        """Evaluate the function. The bound is the mean of the values under these weights."""
        rows = self.rows
        worth = rows.worth(prices.rows)
        planned = self._units(prices, worth, weights, are_fast=False)
        flexible = self._units(prices, worth, np.ones_like(weights), are_fast=True)
        self._add_stores(prices, worth, flexible)

        needed_mw = self._load_mw - planned.energy_mw - flexible.energy_mw
        row_payment = np.einsum("gk,skh->gsh", self._group_weights, worth)  # for a group's MWh
        renewable_price = prices.energy + row_payment
        renewable_mw = self._renewables_mw(renewable_price, needed_mw)
        renewable_totals = np.einsum("gk,gsh->skh", self._group_weights, renewable_mw)
        unplanned_sums = rows.sums(flexible.totals + renewable_totals + self._load_totals)

        values = self._fixed_cost + planned.net_cost + flexible.net_cost
        values -= (renewable_price * renewable_mw).sum(axis=(0, 2))
        values += (prices.energy * self._load_mw + prices.reserve * self._required_mw).sum(axis=1)
        values -= (worth * self._load_totals).sum(axis=(1, 2)) + prices.rows @ rows.limit
        subgradient = Multipliers(
            energy=needed_mw - renewable_mw.sum(axis=0),
            reserve=self._required_mw - planned.reserve_mw - flexible.reserve_mw,
            rows=unplanned_sums + rows.sums(planned.totals) - rows.limit,
        )
        # A group that the rows pay gives at least this output, and one that they charge at most.
        min_mw = np.where(row_payment > 0, renewable_mw, self._group_min_mw)
        max_mw = np.where(row_payment < 0, renewable_mw, self._group_max_mw)
        recourse = Recourse(
            energy_mw=flexible.energy_mw,
            reserve_mw=flexible.reserve_mw,
            cost=flexible.net_cost + flexible.earnings(prices, worth),
            renewable_min_mw=min_mw.sum(axis=0),
            renewable_max_mw=max_mw.sum(axis=0),
            row_sums=unplanned_sums,
            row_prices=prices.rows,
        )
        return DualPoint(values, subgradient, recourse)

    def _units(
        self, prices: Multipliers, worth: FloatTables, weights: Floats, *, are_fast: bool
    ) -> _Response:
        """Return the response of the fast units, or else of the planned ones."""
        system, space = self.system, self._space
        response = _Response.of_nothing(prices, worth)
        scenarios, hours = prices.energy.shape
        market_prices = np.zeros((scenarios, len(KINDS), hours))
        market_prices[:, MW] = prices.energy
        market_prices[:, REACH_MW] = prices.reserve
        if system.deliverable:  # the reserve is then what a unit can reach, less its output
            market_prices[:, MW] -= prices.reserve
        scratch = np.zeros_like(space.runs.cost)
        for unit in np.flatnonzero(self._fast == are_fast).tolist():
            in_sums = self.rows.of_units[unit]  # [sum, kind]
            is_counted = in_sums.any()
            own_prices = market_prices
            if is_counted:
                own_prices = market_prices.copy()
                own_prices[:, _COUNTED_KINDS] += in_sums.T @ worth
            amounts = np.zeros_like(market_prices)  # [scenario, kind, hour]
            respond(
                system,
                space,
                unit,
                are_fast,
                own_prices,
                weights,
                scratch,
                amounts,
                response.net_cost,
            )
            response.energy_mw += amounts[:, MW]
            response.reserve_mw += amounts[:, REACH_MW]
            if is_counted:
                response.totals += in_sums @ amounts[:, _COUNTED_KINDS]
        if system.deliverable:
            response.reserve_mw -= response.energy_mw
        return response

    def _add_stores(self, prices: Multipliers, worth: FloatTables, response: _Response) -> None:
        """Add what the stores do. Under the capacity rule, their output counts as reserve too."""
        system = self.system
        reserve_share = 0.0 if system.deliverable else 1.0
        scratch = np.zeros((SALES_AN_HOUR * len(system.load_mw), len(SALE_FIELDS)))
        for store, in_sums in enumerate(self.rows.of(Quantity.STORE, len(system.stores))):
            price = prices.energy + reserve_share * prices.reserve + in_sums @ worth
            output_mw = np.zeros_like(price)
            final_level_cost = np.zeros(len(price))
            best_outputs(system, store, price, scratch, output_mw, final_level_cost)
            response.net_cost += final_level_cost - (price * output_mw).sum(axis=1)
            response.energy_mw += output_mw
            response.reserve_mw += reserve_share * output_mw
            response.totals += np.einsum("k,sh->skh", in_sums, output_mw)

    def _renewables_mw(self, price: FloatTables, needed_mw: FloatTable) -> FloatTables:
        """Return the output by group, scenario and hour. At a price of 0, it is what is needed."""
        mw = np.where(price > 0, self._group_max_mw, self._group_min_mw)
        free_mw = np.where(price == 0, self._group_max_mw - self._group_min_mw, 0)
        share = (needed_mw - mw.sum(axis=0)) / np.maximum(free_mw.sum(axis=0), 1e-9)
        return mw + share.clip(0, 1) * free_mw

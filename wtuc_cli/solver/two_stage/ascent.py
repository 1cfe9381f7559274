"""Raises the Lagrangian bound of the whole problem, which has prices of its own in each scenario.

Every unit and store does its exact best at them, so the bound rests on no guess. The steps are
those of Adam (Kingma and Ba, 2015), and the responses are averaged as in the volume algorithm
(Barahona and Anbil, 2000). A scenario's prices are one vector: energy by hour, reserve by hour,
and then the coupling rows.
"""

from collections.abc import Iterator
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
from wtuc_cli.solver.price_levels import typical_price
from wtuc_cli.solver.two_stage.parameters import STEPS
from wtuc_cli.solver.two_stage.rows import ScenarioRows


class Recourse(NamedTuple):
    """By scenario: what the fast units, the stores and the rows make of it."""

    mw: FloatTables  # the energy and the reserve that they give, each by scenario and hour
    cost: Floats
    renewable_mw: FloatTables  # the least and the most that the rows leave them
    used: FloatTable  # of each row, by all but the planned units
    row_prices: FloatTable


class Ascent:
    """`recourse` is the mean of the later responses."""

    def __init__(
        self,
        problem: Problem,
        system: System,
        scenarios: Scenarios,
        rows: ScenarioRows,
        fast: NDArray[np.bool_],
    ) -> None:
        self._system, self._scenarios, self._rows, self._fast = system, scenarios, rows, fast
        self._space = new_plan_space(system, rows.tonnes)
        self._demand_mw = scenarios.hourly_mw(system)[:2]
        # Renewables that the rows count alike respond as one.
        weights = rows.of(Quantity.RENEWABLE, len(problem.renewables) + len(problem.farms))
        self._plant_weights, kinds = np.unique(weights, axis=0, return_inverse=True)
        self._plants_mw = np.zeros((2, len(self._plant_weights), *scenarios.load_mw.shape))
        for kind, limits_mw in zip(kinds.ravel(), plant_limits_mw(problem), strict=True):
            self._plants_mw[:, kind] += limits_mw

    def bounds(self, prices: FloatTable, weights: Floats, steps: int) -> Iterator[float]:
        """One for each step from these prices, on the mean cost under these weights."""
        system, mean, square = self._system, 0 * prices, 0 * prices
        floor, hours = STEPS.floor * typical_price(system), len(system.load_mw)
        least = np.where(np.arange(prices.shape[1]) < hours, -system.surplus_price, 0)
        penalties = np.repeat([system.unserved_price, system.reserve_price], hours)
        most = np.r_[penalties, self._rows.price]
        for step, size in enumerate(np.geomspace(STEPS.first, STEPS.last, steps)):
            values, short, recourse = self._respond(prices, weights)
            if step:
                share = STEPS.averaging / (STEPS.averaging + step)
                pairs = zip(self.recourse, recourse, strict=True)
                recourse = Recourse(*(old + share * (new - old) for old, new in pairs))
            self.recourse: Recourse = recourse
            yield float(weights @ values)
            short[(prices == least) & (short < 0)] = 0
            mean += (1 - STEPS.momentum) * (short - mean)
            square += max(1 - STEPS.memory, 1 / (step + 1)) * (short**2 - square)
            moved = prices + size * (np.abs(prices) + floor) * mean / (np.sqrt(square) + 1e-6)
            # Renewables put a kink at a price of 0, so a price halts there.
            prices = np.where(moved * prices < 0, 0, moved).clip(least, most)
            if not system.deliverable:  # unserved load then meets the reserve as well
                left = system.unserved_price - prices[:, hours : 2 * hours]
                prices[:, :hours] = np.minimum(prices[:, :hours], left)

    def _respond(self, prices: FloatTable, weights: Floats) -> tuple[Floats, FloatTable, Recourse]:
        """By scenario: the Lagrangian, what is short of each priced thing, and the recourse."""
        system, rows, hours = self._system, self._rows, len(self._system.load_mw)
        energy, reserve, row_prices = np.split(prices, [hours, 2 * hours], axis=1)
        hourly, worth = np.array([energy, reserve]), rows.worth(row_prices)
        values, given_mw, totals = self._units(hourly, worth, weights)
        for index, counted in enumerate(rows.of(Quantity.STORE, len(system.stores))):
            earned = energy + (not system.deliverable) * reserve + counted @ worth
            mw, sales = np.zeros_like(earned), np.zeros((SALES_AN_HOUR * hours, len(SALE_FIELDS)))
            end_costs = np.zeros(len(earned))
            best_outputs(system, index, earned, sales, mw, end_costs)
            values[1] += end_costs - (earned * mw).sum(axis=1)
            given_mw[1] += mw, (not system.deliverable) * mw
            totals[1] += counted[:, None] * mw[:, None]
        cost = values[1] + (hourly * given_mw[1]).sum(axis=(0, 2))
        cost += (worth * totals[1]).sum(axis=(1, 2))

        short_mw = self._demand_mw - given_mw.sum(axis=0)
        ruled = (self._plant_weights @ worth).swapaxes(0, 1)  # what the rows pay the renewables
        plants_mw = self._renewables_mw(energy + ruled, short_mw[0])
        short_mw[0] -= plants_mw.sum(axis=0)
        left_mw = np.where([ruled > 0, ruled < 0], plants_mw, self._plants_mw).sum(axis=1)
        totals[1] += np.einsum("pk,psh->skh", self._plant_weights, plants_mw)
        by_load = rows.of(Quantity.LOAD, 1).T * self._demand_mw[0][:, None]
        used = rows.sums(totals[1] + by_load)

        value = values.sum(axis=0) + self._scenarios.fixed_cost - row_prices @ rows.limit
        value += (hourly * self._demand_mw).sum(axis=(0, 2)) - (worth * by_load).sum(axis=(1, 2))
        value -= ((energy + ruled) * plants_mw).sum(axis=(0, 2))
        short = np.hstack([*short_mw, used + rows.sums(totals[0]) - rows.limit])
        return value, short, Recourse(given_mw[1], cost, left_mw, used, row_prices)

    def _units(self, hourly: FloatTables, worth: FloatTables, weights: Floats) -> list[NDArray]:
        """Their values, their energy and reserve, and their part of the rows' sums. Each is of the
        planned units, and then of the fast ones.
        """
        system, (energy, reserve) = self._system, hourly
        values, given_mw, totals = (np.zeros((2, *each.shape)) for each in (weights, hourly, worth))
        shared = np.zeros((len(weights), len(KINDS), energy.shape[1]))
        shared[:, MW], shared[:, REACH_MW] = energy - system.deliverable * reserve, reserve
        given, costs = (system, self._space), np.zeros_like(self._space.runs.cost)
        for unit, is_fast in enumerate(self._fast.tolist()):
            earned, amounts, counted = shared, np.zeros_like(shared), self._rows.of_units[unit]
            kind, shares = int(is_fast), np.ones_like(weights) if is_fast else weights
            if counted.any():
                earned = shared.copy()
                earned[:, :REACH_MW] += counted.T @ worth
            respond(*given, unit, is_fast, earned, shares, costs, amounts, values[kind])
            given_mw[kind] += amounts[:, MW], amounts[:, REACH_MW]
            if counted.any():
                totals[kind] += counted @ amounts[:, :REACH_MW]
        given_mw[:, 1] -= system.deliverable * given_mw[:, 0]
        return [values, given_mw, totals]

    def _renewables_mw(self, earned: FloatTables, needed_mw: FloatTable) -> FloatTables:
        """By kind, scenario and hour. Those that neither earn nor lose give what is needed."""
        least_mw, most_mw = self._plants_mw
        mw, free_mw = np.where(earned > 0, most_mw, least_mw), (most_mw - least_mw) * (earned == 0)
        share = (needed_mw - mw.sum(axis=0)) / np.maximum(free_mw.sum(axis=0), 1e-9)
        return mw + share.clip(0, 1) * free_mw

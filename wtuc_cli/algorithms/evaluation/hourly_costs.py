"""The cost of commitments as they stand, with each hour dispatched in turn."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wtuc_cli.algorithms.evaluation.prices import ShadowPrices, SystemAtShadowPrices, at_prices
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs, new_market
from wtuc_cli.kernels.jit import (
    BitTable,
    BitTables,
    Floats,
    FloatTable,
    Kernel,
    without_type_checks,
)
from wtuc_cli.kernels.look_ahead import new_outlook
from wtuc_cli.kernels.repair.expected_cost import expected_costs, new_scenario_hours
from wtuc_cli.kernels.repair.hourly_costs import hour_by_hour_costs
from wtuc_cli.kernels.system import System, pack, with_stores_at
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

# A fast start is priced as a supply without a minimum, at its cost at full output with a start
# spread over some hours. Alone that is too cheap, as it has a minimum and minimum times.
_FAST_START_SPREAD_H = 3
_FAST_START_MARKUP = 2.0


class Needs(NamedTuple):
    """What the units must supply. The tables are by scenario and hour; a forecast is one."""

    weights: Floats  # of each scenario's penalties in the cost
    output_mw: FloatTable
    capacity_mw: FloatTable
    for_repair: SystemAtShadowPrices  # on which the priority list works


class HourByHour:
    """The dispatch on a forecast."""

    KERNELS = (hour_by_hour_costs,)

    def __init__(self, setting: RunSetting, held: BitTable, prices: ShadowPrices) -> None:
        system = with_stores_at(setting.system, prices.store_mw)._replace(held=held)
        self._priced = at_prices(setting.problem, system, prices)
        self.system = self._priced.system
        self._market = new_market(self.system)
        self._market.added_prices[:] = self._priced.added_prices
        self._outlook = new_outlook(self.system, setting.look_ahead_h)
        self._mw = np.zeros((system.units, setting.problem.hours))

    def needs(self) -> Needs:
        system = self.system
        output_mw = system.load_mw - system.renewable_max_mw - system.wind_mw.sum(axis=0)
        return Needs(np.ones(1), output_mw[None], system.required_mw[None], self._priced)

    def write_costs(self, commitments: BitTables, costs: Floats) -> None:
        """Write the ranked cost of each commitment."""
        self._kernel(self.system, self._market, self._outlook, self._mw, commitments, costs)

    def outputs_mw(self, on: BitTable) -> FloatTable:
        """Return the units' outputs under this commitment, by unit and hour."""
        if not self._outlook.hours:
            return hour_by_hour_outputs(self.system, on)
        self.write_costs(on[None], np.zeros(1))
        return self._mw.copy()

    @cached_property
    def _kernel(self) -> Kernel:
        return without_type_checks(hour_by_hour_costs)


class OverScenarios:
    """The mean over scenarios, or the cost under `risk`. It leaves out the ramps between hours.

    Its commitments have no rows for farms, whose wind comes whatever the plan.
    """

    KERNELS = (expected_costs,)

    def __init__(self, setting: RunSetting, held: BitTable, prices: ShadowPrices) -> None:
        problem = _with_fast_starts_as_supply(setting.problem)
        system, scenarios = pack_scenarios(problem)
        self.system = at_prices(problem, system, prices).system
        self._scenarios = scenarios._replace(
            load_mw=scenarios.load_mw - prices.net_store_mw,
            required_mw=scenarios.required_mw - prices.net_store_mw,
        )
        self._risk, self._kernel = problem.risk, without_type_checks(expected_costs)
        self._hours = new_scenario_hours(self.system, self._scenarios, apart=bool(problem.risk))

    def needs(self) -> Needs:
        scenarios, weights = self._scenarios, self._scenarios.probability
        output_mw = scenarios.load_mw - scenarios.renewable_max_mw
        no_mw = np.zeros(output_mw.shape[1])
        mean = self.system._replace(
            load_mw=weights @ output_mw, renewable_min_mw=no_mw, renewable_max_mw=no_mw, ramps=False
        )
        if risk := self._risk:  # a penalty falls in the tail, where it weighs more
            weights = weights * (1 - risk.weight + risk.weight / risk.tail)
        return Needs(weights, output_mw, scenarios.required_mw, SystemAtShadowPrices(mean, 0.0))

    def write_costs(self, commitments: BitTables, costs: Floats) -> None:
        """Write the cost of each commitment. Its units must keep their own rules."""
        table = np.empty((len(costs), len(self._hours.fixed_cost)))
        self._kernel(self.system, self._hours, commitments, table)
        if self._risk:
            costs[:] = _with_risk(table, self._scenarios.probability, self._risk)
        else:
            costs[:] = table[:, 0]


HourlyCost = HourByHour | OverScenarios


def _with_risk(costs: FloatTable, probability: Floats, risk: Risk) -> Floats:
    """`Risk.cost` of each row. No more scenarios can lie in the tail than of the least likely."""
    count = min(len(probability), 1 + int(np.sort(probability).cumsum().searchsorted(risk.tail)))
    dearest = np.argpartition(-costs, count - 1)[:, :count]
    dearest = np.take_along_axis(dearest, np.argsort(-np.take_along_axis(costs, dearest, 1)), 1)
    weights = np.diff(probability[dearest].cumsum(axis=1).clip(max=risk.tail), prepend=0)
    tail_cost = (weights * np.take_along_axis(costs, dearest, 1)).sum(axis=1) / risk.tail
    return (1 - risk.weight) * costs @ probability + risk.weight * tail_cost


def _with_fast_starts_as_supply(problem: Problem) -> Problem:
    system, units = pack(problem), list(problem.units)
    for index, unit in enumerate(units):
        if unit.fast_start and unit.p_max_mw and not unit.must_run:
            units[index] = _as_supply(system, index, unit)
    return replace(problem, units=tuple(units))


def _as_supply(system: System, index: int, unit: Unit) -> Unit:
    """Return a unit that is on whenever this one may be, and has no minimum output."""
    row = system.rows[index]
    start_cost = system.tiers["cost"][row["last_tier"] - 1] / _FAST_START_SPREAD_H
    price = _FAST_START_MARKUP * (row["full_load_cost"] + start_cost) / unit.p_max_mw
    held = tuple((hour, bool(state)) for hour, state in enumerate(system.held[index]))
    return Unit(unit.name, 0, unit.p_max_mw, 0, price, 0, 1, 1, 0, 0, 0, 1, held=held)

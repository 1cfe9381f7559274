"""The repair where load or reserve may be missed at a price, as in every two-stage problem.

A string is priced twice: after the usual repair, towards a capacity that is likely to pay, and with
only its units' own rules kept. The cheaper of the two stays, so no commitment is ruled out.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np

from wtuc_cli.algorithms.evaluation.shared_repair import (
    Pricer,
    SharedRepair,
    own_rules_keeper,
    without_type_checks,
)
from wtuc_cli.algorithms.repair_rule import Repair
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.jit import BitTables, Floats, FloatTable
from wtuc_cli.kernels.system import System, pack
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

# Each call tolerates one of these expected penalties in an hour, in hours of a typical unit at
# full output. About so much is saved by a unit that is left off.
_TOLERATED = np.geomspace(0.01, 0.5, 8)
_BISECTIONS = 40
# A fast start is priced as a supply without a minimum, at its cost at full output with a start
# spread over some hours. Alone that is too cheap, as it has a minimum and minimum times.
_FAST_START_SPREAD_H, _FAST_START_MARKUP = 3, 2.0


class PricedRepair:
    """`repair` has hard rules, and `price` writes the costs of commitments as they stand."""

    def __init__(
        self,
        repair: SharedRepair,
        aims: list[System],
        price: Callable[[BitTables, Floats], None],
        rng: np.random.Generator,
    ) -> None:
        self._repair, self._aims, self._price, self._rng = repair, aims, price, rng
        is_open = np.isin(np.arange(aims[0].units), repair.work.open_rows)
        self._keep_own_rules = own_rules_keeper(aims[0], is_open.astype(np.uint8))

    @classmethod
    def on_forecast(
        cls,
        system: System,
        rng: np.random.Generator,
        repair: Repair,
        look_ahead_h: int,
        added_prices: FloatTable | float = 0.0,
    ) -> Self:
        need_mw = system.load_mw - system.renewable_max_mw - system.wind_mw.sum(axis=0)
        aims = _aims(system, system, np.ones(1), need_mw[None], system.required_mw[None])
        shared = SharedRepair(aims[0], rng, repair, look_ahead_h, added_prices)
        return cls(shared, aims, Pricer(system, look_ahead_h, added_prices).price, rng)

    @classmethod
    def on_scenarios(
        cls,
        problem: Problem,
        stores_mw: Floats,
        rng: np.random.Generator,
        repair: Repair,
        with_prices: Callable[[Problem, System], System],
    ) -> Self:
        """`stores_mw` is the net output to which the stores are held."""
        from wtuc_cli.kernels.repair.expected_cost import expected_costs, new_scenario_hours

        problem = _with_fast_starts_as_supply(problem)
        system, scenarios = pack_scenarios(problem)
        system = with_prices(problem, system)
        probability, required_mw = scenarios.probability, scenarios.required_mw - stores_mw
        scenarios = scenarios._replace(
            load_mw=scenarios.load_mw - stores_mw, required_mw=required_mw
        )
        need_mw, no_mw = scenarios.load_mw - scenarios.renewable_max_mw, np.zeros(problem.hours)
        risk, kernel = problem.risk, without_type_checks(expected_costs)
        model = new_scenario_hours(system, scenarios, apart=risk is not None)

        def price(commitments: BitTables, costs: Floats) -> None:
            table = np.empty((len(costs), len(model.fixed_cost)))
            kernel(system, model, np.ascontiguousarray(commitments[:, : system.units]), table)
            costs[:] = _with_risk(table, probability, risk) if risk else table[:, 0]

        mean = system._replace(
            load_mw=probability @ need_mw,
            renewable_min_mw=no_mw,
            renewable_max_mw=no_mw,
            ramps=False,
        )
        # A penalty falls in the tail, where it weighs more.
        weights = probability * (1 - risk.weight + risk.weight / risk.tail if risk else 1)
        aims = _aims(system, mean, weights, need_mw, required_mw)
        shared = SharedRepair(aims[0], rng, repair, 0)
        policy = shared.work.policy._replace(mends_per_hour=0)  # the mean load calls for none
        shared.work = shared.work._replace(policy=policy)
        return cls(shared, aims, price, rng)

    def spare_nothing(self, commitments: BitTables, costs: Floats) -> None:
        """The second version alone."""
        self._keep_own_rules(commitments)
        self._price(commitments, costs)
        commitments[:, len(self._aims[0].rows) :] = 1

    def evaluate(self, commitments: BitTables, costs: Floats) -> None:
        rows = len(self._aims[0].rows)
        given = commitments[:, :rows]
        both, both_costs = np.concatenate([given, given]), np.empty(2 * len(given))
        repaired, kept = both[: len(given)], both[len(given) :]
        self._repair.system = self._aims[self._rng.integers(len(self._aims))]
        self._repair.evaluate(repaired, costs)
        self._keep_own_rules(kept)
        self._price(both, both_costs)
        cheaper = both_costs.reshape(2, -1).argmin(axis=0) * len(given) + np.arange(len(given))
        given[:], costs[:] = both[cheaper], both_costs[cheaper]
        commitments[:, rows:] = 1  # in a scenario, a farm's wind comes whatever the plan


def _with_risk(costs: FloatTable, probability: Floats, risk: Risk) -> Floats:
    """`Risk.cost` of each row. No more scenarios can lie in the tail than of the least likely."""
    count = min(len(probability), 1 + int(np.sort(probability).cumsum().searchsorted(risk.tail)))
    dearest = np.argpartition(-costs, count - 1)[:, :count]
    dearest = np.take_along_axis(dearest, np.argsort(-np.take_along_axis(costs, dearest, 1)), 1)
    weights = np.diff(probability[dearest].cumsum(axis=1).clip(max=risk.tail), prepend=0)
    tail_cost = (weights * np.take_along_axis(costs, dearest, 1)).sum(axis=1) / risk.tail
    return (1 - risk.weight) * costs @ probability + risk.weight * tail_cost


def _aims(
    system: System, aimed: System, weights: Floats, need_mw: FloatTable, required_mw: FloatTable
) -> list[System]:
    """For each tolerated penalty: `aimed`, with hard rules that ask for the capacity that pays."""
    capacities_mw = _capacities_that_pay_mw(system, weights, need_mw, required_mw)
    return [
        aimed._replace(
            required_mw=capacity_mw,
            reserve_mw=(aimed.reserve_mw + capacity_mw - aimed.required_mw).clip(min=0),
            hour_keys=aimed.hour_keys * np.uint64(2 * number + 1),  # they share a memo
            unserved_price=math.inf,
            surplus_price=math.inf,
            reserve_price=math.inf,
        )
        for number, capacity_mw in enumerate(capacities_mw)
    ]


def _capacities_that_pay_mw(
    system: System, probability: Floats, need_mw: FloatTable, required_mw: FloatTable
) -> FloatTable:
    """For each tolerated penalty and each hour: the least capacity that comes within it."""
    tolerated = _TOLERATED[:, None] * typical_unit(system).hour_cost
    high_mw = np.tile(required_mw.max(axis=0), (len(tolerated), 1))
    if system.reserve_price == math.inf:
        return high_mw
    low_mw = np.minimum(high_mw, need_mw[0] if system.unserved_price == math.inf else 0.0)
    further_price = np.nan_to_num(system.unserved_price - system.reserve_price, posinf=0)
    for _ in range(_BISECTIONS):
        mw = (low_mw + high_mw) / 2
        penalty = system.reserve_price * (probability @ (required_mw - mw[:, None]).clip(min=0))
        penalty += further_price * (probability @ (need_mw - mw[:, None]).clip(min=0))
        low_mw, high_mw = np.where(penalty > tolerated, (mw, high_mw), (low_mw, mw))
    return high_mw


def _with_fast_starts_as_supply(problem: Problem) -> Problem:
    system, units = pack(problem), list(problem.units)
    for index, (unit, row) in enumerate(zip(units, system.rows, strict=False)):
        if unit.fast_start and unit.p_max_mw and not unit.must_run:
            start_cost = system.tiers["cost"][row["last_tier"] - 1] / _FAST_START_SPREAD_H
            price = _FAST_START_MARKUP * (row["full_load_cost"] + start_cost) / unit.p_max_mw
            held = tuple((hour, bool(state)) for hour, state in enumerate(system.held[index]))
            units[index] = Unit(
                unit.name, 0, unit.p_max_mw, 0, price, 0, 1, 1, 0, 0, 0, 1, held=held
            )
    return replace(problem, units=tuple(units))

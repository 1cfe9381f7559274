"""The checker's price of a schedule (7)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.model.fleet import fleet_of
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Period, Rule
from wtuc_cli.model.schedule import Schedule, renewable_outputs, store_flows

_COUNTING_ERROR = 1e-9  # in a sum of whole hours or starts, of its largest weight


@dataclass(frozen=True)
class Shortfalls:
    """MW in each hour by which a rule that has a price is missed."""

    unserved_mw: tuple[float, ...]
    surplus_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...]


@dataclass(frozen=True)
class Costs:
    """Dollars in each hour, by kind."""

    fuel: tuple[float, ...]
    starts: tuple[float, ...]
    shutdowns: tuple[float, ...]
    wind: tuple[float, ...]
    emissions: tuple[float, ...]
    unserved: tuple[float, ...]
    surplus: tuple[float, ...]
    reserve: tuple[float, ...]
    overload: tuple[float, ...]
    rules: tuple[float, ...]  # a period's miss is paid in its last hour
    stores: tuple[float, ...]  # for ending under a final level, paid in the last hour

    @property
    def hourly(self) -> tuple[float, ...]:
        return tuple(map(sum, zip(*vars(self).values(), strict=True)))

    @property
    def total(self) -> float:
        return math.fsum(self.hourly)


class RuleValue(NamedTuple):
    """A rule's sum in one period."""

    rule: str
    period: Period
    value: float
    miss: float  # how far it is beyond a limit; 0 within the tolerance

    @property
    def limit(self) -> float:
        """The limit that the value is nearest to."""
        return min(self.period.at_most, self.period.at_least, key=lambda it: abs(it - self.value))


def tonnes(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """Emissions by unit and hour."""
    return Account(problem, schedule).tonnes


class Account:
    """What a schedule uses and emits, and what that costs."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule, self.fleet = problem, schedule, fleet_of(problem.units)
        self.on = np.asarray(schedule.on[: len(problem.units)], bool)  # of the thermal units
        self.mw = np.asarray(schedule.mw[: len(problem.units)], float)
        self.switches = self.fleet.switches(self.on)

    @cached_property
    def tonnes(self) -> NDArray[np.float64]:
        """By unit and hour."""
        problem = self._problem
        if problem.emission_price is None:
            return np.zeros(self.mw.shape)
        emitted = np.where(self.on, self.fleet.tonnes(self.mw), 0.0)
        for row, hour, is_start, held_h in self.switches:
            if is_start:
                emitted[row, hour] += problem.start_tonnes(problem.units[row], held_h)
        return emitted

    def hourly_sums(self, rule: Rule) -> NDArray[np.float64]:
        """What each hour adds to the rule's sum."""
        problem, names = self._problem, self.fleet.names
        if rule.sum == "output":
            charge_mw, discharge_mw = store_flows(problem, self._schedule)
            renewable_mw = renewable_outputs(problem, self._schedule)
            amounts = np.vstack([self._schedule.mw, renewable_mw, discharge_mw - charge_mw])
            names = [*problem.names, *(it.name for it in problem.renewables + problem.stores)]
        elif rule.sum == "tonnes":
            amounts = self.tonnes
        elif rule.sum == "starts":
            amounts = self.on & ~self.fleet.on_before(self.on)
        else:
            amounts, names = self._schedule.on, list(problem.names)
        weights = dict(rule.weights)
        return np.array([weights.get(name, 0.0) for name in names], float) @ amounts

    def rule_values(self, tolerance_mw: float) -> Iterator[RuleValue]:
        """A sum of output or tonnes may be as far off as one MW figure in each hour makes it."""
        for rule in self._problem.rules:
            hourly = self.hourly_sums(rule).tolist()
            error = tolerance_mw if rule.sum in ("output", "tonnes") else _COUNTING_ERROR
            error *= max((abs(weight) for _, weight in rule.weights), default=1.0)
            for period in rule.periods(self._problem.load_mw):
                value = math.fsum(hourly[period.first : period.end])
                miss = max(value - period.at_most, period.at_least - value)
                is_kept = miss <= error * (period.end - period.first)
                yield RuleValue(rule.name, period, value, 0.0 if is_kept else miss)

    def costs(
        self,
        shortfalls: Shortfalls,
        overload_mw: ArrayLike,
        rules: Sequence[RuleValue],
        tolerance_mw: float,
    ) -> Costs:
        problem, prices = self._problem, self._problem.penalties
        starts, shutdowns, missed = ([0.0] * problem.hours for _ in range(3))
        for row, hour, is_start, held_h in self.switches:
            if is_start:
                starts[hour] += problem.start_cost(problem.units[row], held_h)
            else:
                shutdowns[hour] += problem.units[row].shutdown_cost
        for each in rules:
            missed[each.period.end - 1] += (each.period.price or 0.0) * each.miss
        fuel = np.where(self.on, self.fleet.fuel_cost(self.mw), 0.0).sum(axis=0)
        return Costs(
            fuel=tuple(fuel.tolist()),
            starts=tuple(starts),
            shutdowns=tuple(shutdowns),
            wind=tuple(self._wind_cost().tolist()),
            emissions=_at(problem.emission_price, self.tonnes.sum(axis=0)),
            unserved=_at(prices.unserved, shortfalls.unserved_mw),
            surplus=_at(prices.surplus, shortfalls.surplus_mw),
            reserve=_at(prices.reserve, shortfalls.reserve_mw),
            overload=_at(prices.overload, overload_mw),
            rules=tuple(missed),
            stores=(0.0,) * (problem.hours - 1) + (self._final_level_cost(tolerance_mw),),
        )

    def _final_level_cost(self, tolerance_mwh: float) -> float:
        cost, flows_mw = 0.0, store_flows(self._problem, self._schedule)
        for store, charge_mw, discharge_mw in zip(self._problem.stores, *flows_mw, strict=True):
            for level_mwh, price in store.end_prices:
                missing_mwh = level_mwh - store.levels_mwh(charge_mw, discharge_mw)[-1].item()
                if missing_mwh > tolerance_mwh:
                    cost += price * missing_mwh
        return cost

    def _wind_cost(self) -> NDArray[np.float64]:
        problem, schedule = self._problem, self._schedule
        cost = np.zeros(problem.hours)
        for row, farm in enumerate(problem.farms, start=len(problem.units)):
            cost += np.where(schedule.on[row], farm.expected_cost(schedule.mw[row]), 0.0)
        for each in problem.renewables:
            if each.direct_cost:
                cost += np.multiply(each.direct_cost, each.max_mw)
        return cost


def _at(price: float | None, amounts: ArrayLike) -> tuple[float, ...]:
    return tuple(np.multiply(price or 0.0, amounts).tolist())

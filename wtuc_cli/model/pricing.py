"""The checker's price of a schedule (7)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import Unit


@dataclass(frozen=True)
class Costs:
    """Dollars in each hour, by kind."""

    fuel: tuple[float, ...]
    starts: tuple[float, ...]
    shutdowns: tuple[float, ...]
    wind: tuple[float, ...]

    @property
    def hourly(self) -> tuple[float, ...]:
        return tuple(map(sum, zip(self.fuel, self.starts, self.shutdowns, self.wind, strict=True)))

    @property
    def total(self) -> float:
        return math.fsum(self.hourly)


def switches(unit: Unit, on: list[bool]) -> Iterator[tuple[int, int]]:
    """Each hour in which the unit starts or stops, with the hours spent in the state it leaves."""
    was_on, held_h = unit.initial_h > 0, abs(unit.initial_h)
    for hour, is_on in enumerate(on):
        if is_on != was_on:
            yield hour, held_h
            was_on, held_h = is_on, 0
        held_h += 1


def price(problem: Problem, schedule: Schedule) -> Costs:
    fuel, starts, shutdowns, wind = ([0.0] * problem.hours for _ in range(4))
    for row, unit in enumerate(problem.units):
        on = schedule.on[row].tolist()
        for hour, mw in enumerate(schedule.mw[row].tolist()):
            if on[hour]:
                fuel[hour] += unit.fuel_cost(mw)
        for hour, held_h in switches(unit, on):
            if on[hour]:
                starts[hour] += problem.start_cost(unit, held_h)
            else:
                shutdowns[hour] += unit.shutdown_cost
    for row, farm in enumerate(problem.farms, start=len(problem.units)):
        for hour, cost in enumerate(farm.expected_cost(schedule.mw[row]).tolist()):
            if schedule.on[row, hour]:
                wind[hour] += cost
    return Costs(tuple(fuel), tuple(starts), tuple(shutdowns), tuple(wind))

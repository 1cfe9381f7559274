"""Judges a schedule against every rule. It is plain on purpose, and shares nothing with the
kernels or the exact solver, so that a fault in either cannot hide itself.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.pricing import Costs, price, switches
from wtuc_cli.model.problem import ROUNDING_MW, Problem
from wtuc_cli.model.schedule import Schedule, renewable_outputs
from wtuc_cli.model.unit import Unit

DEFAULT_TOLERANCE_MW = 0.01
STRICT_TOLERANCE_MW = 1e-5  # for the schedules that wtuc makes itself


@dataclass(frozen=True)
class Violation:
    rule: str
    unit: str | None  # None for a rule on the whole system
    hour: int  # from 1
    value: float
    limit: float


@dataclass(frozen=True)
class Verdict:
    violations: tuple[Violation, ...]
    costs: Costs

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return self.costs.total


def check(
    problem: Problem, schedule: Schedule, tolerance_mw: float = DEFAULT_TOLERANCE_MW
) -> Verdict:
    """List every violation, in order of hour, and price the schedule as it stands."""
    if not schedule.on.shape == schedule.mw.shape == problem.shape:
        raise ValueError(f"the schedule's shape is {schedule.mw.shape}, not {problem.shape}")
    tolerance_mw = max(tolerance_mw, ROUNDING_MW)
    renewable_mw = renewable_outputs(problem, schedule)
    if renewable_mw.shape != (len(problem.renewables), problem.hours):
        raise ValueError("renewable_mw needs a row for each renewable, and a column for each hour")
    reserve_rule = _deliverable if problem.reserve_rule == "deliverable" else _reserve
    found = [
        *_balance(problem, np.vstack([schedule.mw, renewable_mw]), tolerance_mw),
        *reserve_rule(problem, schedule, tolerance_mw),
        *_renewable_limits(problem, renewable_mw, tolerance_mw),
        *_wind_power(problem, schedule, tolerance_mw),
    ]
    for row, unit in enumerate(problem.units):
        on, mw = schedule.on[row].tolist(), schedule.mw[row].tolist()
        found += _output_limits(unit, on, mw, tolerance_mw)
        found += _minimum_times(unit, on)
        found += _must_run(unit, on)
        if problem.ramps:
            found += _ramps(unit, on, mw, tolerance_mw)
            found += _start_and_stop_limits(unit, on, mw, tolerance_mw)
    found.sort(key=lambda violation: violation.hour)
    return Verdict(tuple(found), price(problem, schedule))


def _balance(problem: Problem, mw: NDArray[np.float64], tolerance_mw: float) -> Iterator[Violation]:
    for hour, load_mw in enumerate(problem.load_mw):
        output_mw = math.fsum(mw[:, hour].tolist())
        if not abs(output_mw - load_mw) <= tolerance_mw:  # written so that NaN fails
            yield Violation("balance", None, hour + 1, output_mw, load_mw)


def _farms_reserve_mw(problem: Problem, schedule: Schedule, hour: int) -> float:
    farms = enumerate(problem.farms, len(problem.units))
    return sum(farm.reserve_mw for row, farm in farms if schedule.on[row, hour])


def _reserve(problem: Problem, schedule: Schedule, tolerance_mw: float) -> Iterator[Violation]:
    for hour in range(problem.hours):
        on = schedule.on[:, hour].tolist()
        capacity_mw = sum(unit.p_max_mw for row, unit in enumerate(problem.units) if on[row])
        capacity_mw += sum(each.capacity_credit * each.max_mw[hour] for each in problem.renewables)
        required_mw = problem.required_capacity_mw(hour)
        required_mw += _farms_reserve_mw(problem, schedule, hour)
        if capacity_mw < required_mw - tolerance_mw:
            yield Violation("reserve", None, hour + 1, capacity_mw, required_mw)


def _deliverable(problem: Problem, schedule: Schedule, tolerance_mw: float) -> Iterator[Violation]:
    held_mw = [0.0] * problem.hours
    for row, unit in enumerate(problem.units):
        on, mw = schedule.on[row].tolist(), schedule.mw[row].tolist()
        for hour in range(problem.hours):
            if on[hour]:
                reach_mw = _reach_mw(unit, on, mw, hour) if problem.ramps else unit.p_max_mw
                held_mw[hour] += max(0.0, reach_mw - mw[hour])  # an excess breaks its own rule
    for hour in range(problem.hours):
        required_mw = problem.required_reserve_mw(hour)
        required_mw += _farms_reserve_mw(problem, schedule, hour)
        if held_mw[hour] < required_mw - tolerance_mw:
            yield Violation("deliverable_reserve", None, hour + 1, held_mw[hour], required_mw)


def _reach_mw(unit: Unit, on: list[bool], output_mw: list[float], hour: int) -> float:
    """The most that the unit could give in an hour in which it is on."""
    limits_mw = [unit.p_max_mw]
    previous_mw = output_mw[hour - 1] if hour else unit.initial_mw
    if not (on[hour - 1] if hour else unit.initial_h > 0):
        limits_mw.append(unit.startup_mw)
    elif previous_mw is not None:
        limits_mw.append(previous_mw + unit.ramp_up_mw)
    if hour + 1 < len(on) and not on[hour + 1]:
        limits_mw.append(unit.shutdown_mw)
    return min(limits_mw)


def _renewable_limits(
    problem: Problem, renewable_mw: NDArray[np.float64], tolerance_mw: float
) -> Iterator[Violation]:
    for each, output_mw in zip(problem.renewables, renewable_mw.tolist(), strict=True):
        for hour, mw in enumerate(output_mw):
            if mw < each.min_mw[hour] - tolerance_mw:
                yield Violation("renewable_min", each.name, hour + 1, mw, each.min_mw[hour])
            elif mw > each.max_mw[hour] + tolerance_mw:
                yield Violation("renewable_max", each.name, hour + 1, mw, each.max_mw[hour])


def _wind_power(problem: Problem, schedule: Schedule, tolerance_mw: float) -> Iterator[Violation]:
    for row, farm in enumerate(problem.farms, start=len(problem.units)):
        for hour, scheduled_mw in enumerate(farm.scheduled_mw().tolist()):
            due_mw = scheduled_mw if schedule.on[row, hour] else 0.0
            mw = float(schedule.mw[row, hour])
            if abs(mw - due_mw) > tolerance_mw:
                yield Violation("wind_power", farm.name, hour + 1, mw, due_mw)


def _output_limits(
    unit: Unit, on: list[bool], output_mw: list[float], tolerance_mw: float
) -> Iterator[Violation]:
    for hour, mw in enumerate(output_mw):
        if not on[hour]:
            if abs(mw) > tolerance_mw:
                yield Violation("output_while_off", unit.name, hour + 1, mw, 0.0)
        elif mw < unit.p_min_mw - tolerance_mw:
            yield Violation("p_min", unit.name, hour + 1, mw, unit.p_min_mw)
        elif mw > unit.p_max_mw + tolerance_mw:
            yield Violation("p_max", unit.name, hour + 1, mw, unit.p_max_mw)


def _minimum_times(unit: Unit, on: list[bool]) -> Iterator[Violation]:
    for hour, held_h in switches(unit, on):
        rule, limit_h = ("min_down", unit.min_down_h) if on[hour] else ("min_up", unit.min_up_h)
        if held_h < limit_h:
            yield Violation(rule, unit.name, hour + 1, held_h, limit_h)


def _must_run(unit: Unit, on: list[bool]) -> Iterator[Violation]:
    for hour, is_on in enumerate(on):
        if unit.must_run and not is_on:
            yield Violation("must_run", unit.name, hour + 1, 0, 1)


def _ramps(
    unit: Unit, on: list[bool], output_mw: list[float], tolerance_mw: float
) -> Iterator[Violation]:
    previous_mw = unit.initial_mw if unit.initial_h > 0 else None
    for hour, mw in enumerate(output_mw):
        if on[hour] and previous_mw is not None:
            if mw - previous_mw > unit.ramp_up_mw + tolerance_mw:
                yield Violation("ramp_up", unit.name, hour + 1, mw - previous_mw, unit.ramp_up_mw)
            if previous_mw - mw > unit.ramp_down_mw + tolerance_mw:
                fall_mw = previous_mw - mw
                yield Violation("ramp_down", unit.name, hour + 1, fall_mw, unit.ramp_down_mw)
        previous_mw = mw if on[hour] else None


def _start_and_stop_limits(
    unit: Unit, on: list[bool], output_mw: list[float], tolerance_mw: float
) -> Iterator[Violation]:
    """A stop is reported in the last hour on, or in hour 1 if that lies before the horizon."""
    for hour, _ in switches(unit, on):
        last_mw = output_mw[hour - 1] if hour else unit.initial_mw
        if on[hour] and output_mw[hour] > unit.startup_mw + tolerance_mw:
            yield Violation("startup_limit", unit.name, hour + 1, output_mw[hour], unit.startup_mw)
        if not on[hour] and last_mw is not None and last_mw > unit.shutdown_mw + tolerance_mw:
            yield Violation("shutdown_limit", unit.name, max(hour, 1), last_mw, unit.shutdown_mw)

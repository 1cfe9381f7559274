"""A short text that is equal for two problems exactly when they are the same problem.

Stored results are compared by it for ever, so the digest of an existing problem must never change:
a new feature of the model may add to the description only where the feature is used.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

from wtuc_cli.model.farm import Farm
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import digest


def fingerprint(problem: Problem) -> str:
    required_mw = map(problem.required_capacity_mw, range(problem.hours))
    lines = [_spell(problem.load_mw), _spell(required_mw), *sorted(describe_rows(problem))]
    lines += sorted(_renewable(problem, each) for each in problem.renewables)
    if problem.reserve_rule != "capacity":
        lines.append(problem.reserve_rule)
    return digest("\n".join(lines))


def describe_rows(problem: Problem) -> list[str]:
    """Each unit and farm, by all that bears on cost and feasibility: not by name."""
    return [*(_unit(problem, unit) for unit in problem.units), *map(_farm, problem.farms)]


def _unit(problem: Problem, unit: Unit) -> str:
    coefficients = (unit.cost_fixed, unit.cost_linear, unit.cost_quadratic)
    hot_and_cold = (unit.hot_start_cost, unit.cold_start_cost, problem.longest_hot_h(unit))
    numbers = [
        *(unit.p_min_mw, unit.p_max_mw, *(() if unit.cost_points else coefficients)),
        *(max(unit.min_up_h, 1), max(unit.min_down_h, 1), unit.initial_h, unit.must_run),
        *(() if unit.start_tiers or unit.start_tau_h is not None else hot_and_cold),
        unit.shutdown_cost,
    ]
    if problem.ramps and min(unit.ramp_up_mw, unit.ramp_down_mw) < math.inf:
        numbers += [unit.ramp_up_mw, unit.ramp_down_mw]
        if unit.initial_h > 0 and unit.initial_mw is not None:
            numbers.append(unit.initial_mw)
    additions = "".join(f" {name} {_spell(values)}" for name, values in _additions(problem, unit))
    return f"unit {_spell(numbers)}{additions}"


def _additions(problem: Problem, unit: Unit) -> Iterator[tuple[str, Iterable[float]]]:
    if unit.cost_points:
        yield "points", itertools.chain(*unit.cost_points)
    if unit.start_tiers:
        yield "tiers", itertools.chain(*unit.start_tiers)
    elif unit.start_tau_h is not None:
        yield "exponential", (unit.start_sigma, unit.start_delta, unit.start_tau_h)
    if problem.ramps and unit.startup_mw < unit.p_max_mw:
        yield "startup", [unit.startup_mw]
    if problem.ramps and unit.shutdown_mw < unit.p_max_mw:
        known = unit.initial_h > 0 and unit.initial_mw is not None
        yield "shutdown", [unit.shutdown_mw, *[unit.initial_mw or 0.0] * known]


def _renewable(problem: Problem, renewable: Renewable) -> str:
    credit = renewable.capacity_credit if problem.reserve_rule == "capacity" else 0.0
    return f"renewable {_spell([credit, *renewable.min_mw, *renewable.max_mw])}"


def _farm(farm: Farm) -> str:
    swept_air = farm.turbines * farm.rotor_diameter_m**2 * farm.air_density * farm.power_coefficient
    numbers = [
        *(farm.capacity_mw, swept_air, farm.cut_in_speed, farm.rated_speed, farm.cut_out_speed),
        *(farm.direct_cost, farm.over_cost, farm.under_cost, farm.reserve_fraction),
        *farm.k,
        *farm.c,
    ]
    return f"farm {_spell(numbers)}"


def _spell(numbers: Iterable[float]) -> str:
    """Ten digits hide rounding, as in 1.1 * 900 against 900 + 90. Adding 0.0 turns -0.0 into 0."""
    return ",".join(f"{number + 0.0:.10g}" for number in numbers)

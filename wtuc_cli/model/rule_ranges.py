"""How much an hour can add to a rule's sum, whatever the schedule."""

import math

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.unit import Unit


def plant_ranges(problem: Problem, rule: Rule) -> dict[str, tuple[float, float]]:
    """By name: the least and the most that a plant counts in one hour, before its weight."""
    if rule.sum == "tonnes":
        return {unit.name: _tonnes_range(unit) for unit in problem.units}
    if rule.sum == "starts":
        return {unit.name: (0.0, 1.0) for unit in problem.units}
    if rule.sum == "hours_on":
        return dict.fromkeys(problem.names, (0.0, 1.0))
    return {
        **{unit.name: (0.0, unit.p_max_mw) for unit in problem.units},
        **{farm.name: (0.0, farm.scheduled_mw().max()) for farm in problem.farms},
        **{each.name: (0.0, max(each.max_mw)) for each in problem.renewables},
        **{store.name: (-store.power_mw, store.power_mw) for store in problem.stores},
    }


def hourly_range(problem: Problem, rule: Rule) -> tuple[float, float]:
    """The least and the most that one hour adds to the weighted sum."""
    ranges = plant_ranges(problem, rule)
    ends = [[weight * end for end in ranges.get(name, (0.0,))] for name, weight in rule.weights]
    return math.fsum(map(min, ends)), math.fsum(map(max, ends))


def _tonnes_range(unit: Unit) -> tuple[float, float]:
    at_ends = unit.tonnes(unit.p_min_mw), unit.tonnes(unit.p_max_mw)
    start_tonnes = unit.start_emission + max(unit.start_emission_tiers, default=0)
    return min(0.0, *at_ends), max(0.0, *at_ends) + start_tonnes

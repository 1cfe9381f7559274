"""Identical units are counted, not named, which spares the solver their permutations."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit


@dataclass(frozen=True)
class Group:
    unit: Unit
    rows: list[int]


def is_ramp_limited(problem: Problem, unit: Unit) -> bool:
    span_mw = unit.p_max_mw - unit.p_min_mw
    return problem.ramps and min(unit.ramp_up_mw, unit.ramp_down_mw) < span_mw


def find_groups(problem: Problem, *, counted: bool = True) -> list[Group]:
    """A ramp-limited unit stands alone, as its output depends on its own past."""
    groups: dict[object, Group] = {}
    for row, unit in enumerate(problem.units):
        alike = replace(unit, name="", ramp_up_mw=0, ramp_down_mw=0, initial_mw=None)
        key = alike if counted and not is_ramp_limited(problem, unit) else row
        groups.setdefault(key, Group(unit, [])).rows.append(row)
    return list(groups.values())


def split(problem: Problem, group: Group, starts: NDArray, stops: NDArray) -> NDArray[np.bool_]:
    """Who is on, given how many start and stop in each hour.

    The longest on stop first. The longest off of those still hot start first, which gives the
    most hot starts.
    """
    unit, count = group.unit, len(group.rows)
    on = np.zeros((count, problem.hours), bool)
    is_on, since = np.full(count, unit.initial_h > 0), np.full(count, -abs(unit.initial_h))
    for hour in range(problem.hours):
        held_h = hour - since
        cold = ~is_on & (held_h > problem.longest_hot_h(unit))
        locked = held_h < np.where(is_on, unit.min_up_h, unit.min_down_h)
        order = np.lexsort((since, cold, locked))
        switching = [*order[is_on[order]][: stops[hour]], *order[~is_on[order]][: starts[hour]]]
        is_on[switching] ^= True
        since[switching] = hour
        on[:, hour] = is_on
    return on

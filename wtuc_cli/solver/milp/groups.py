"""Identical units are counted, not named, which spares the solver their permutations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Ints
from wtuc_cli.kernels.system import Rows, System
from wtuc_cli.solver.coupling.block import OF_UNITS
from wtuc_cli.solver.coupling.coupling import Coupling


def is_ramp_limited(units: Rows) -> NDArray[np.bool_]:
    span_mw = units["p_max_mw"] - units["p_min_mw"]
    return np.minimum(units["ramp_up_mw"], units["ramp_down_mw"]) < span_mw


def unit_tiers(system: System, unit: Any) -> NDArray[Any]:
    return system.tiers[unit["first_tier"] : unit["last_tier"]]


def find_groups(system: System, *, counted: bool = True, coupling: Coupling | None = None) -> Ints:
    """For each unit, the first unit of its group. Lazy rows may yet tell any two units apart."""
    firsts: dict[object, int] = {}
    units = system.rows[: system.units]
    alone = is_ramp_limited(units) | (not counted) | bool(coupling and coupling.is_lazy)
    curves, weights = [system], []
    if coupling:
        curves += [coupling.tonnes.as_costs(system)] if coupling.tonnes else []
        weights = [coupling.weights(each) for each in OF_UNITS if each in coupling.items]

    def key(row: int) -> object:
        if alone[row] or None in (likeness := [_likeness(each, row) for each in curves]):
            return row
        return (*likeness, *(each[:, row].tobytes() for each in weights))

    return np.array([firsts.setdefault(key(row), row) for row in range(len(units))])


def _likeness(system: System, row: int) -> tuple[object, ...] | None:
    """All that tells the unit from others, or None if counts could not be split back exactly."""
    unit = system.rows[row]
    segments = system.segments[unit["first_segment"] : unit["last_segment"]]
    tiers = unit_tiers(system, unit)
    capped = min(unit["startup_mw"], unit["shutdown_mw"]) < unit["p_max_mw"]
    if len(tiers) > 2 or (capped and (unit["min_up_h"] < 2 or segments["cost_quadratic"].any())):
        return None
    figures = ("min_up_h", "min_down_h", "shutdown_cost")
    return (
        *(unit[name] for name in (*figures, "startup_mw", "shutdown_mw", "stop_reach_mw")),
        system.held[row].tobytes(),
        min(1, max(unit["initial_h"], -max(1, tiers["off_h"][-1]))),
        *(segment[:-1] for segment in segments.tolist()),
        *tiers.tolist(),
    )


def split(system: System, rows: Ints, starts: NDArray, stops: NDArray) -> NDArray[np.bool_]:
    """Who is on, given how many of a group start and stop in each hour.

    The longest on stop first. The longest off of those still hot start first, which gives the
    most hot starts.
    """
    unit, on = system.rows[rows[0]], np.zeros((len(rows), len(starts)), bool)
    cold_h = unit_tiers(system, unit)["off_h"][-1]
    initial_h = system.rows["initial_h"][rows]
    is_on, since = initial_h > 0, -np.abs(initial_h)
    for hour in range(len(starts)):
        if starts[hour] or stops[hour]:
            held_h = hour - since
            cold = ~is_on & (held_h >= cold_h)
            locked = held_h < np.where(is_on, unit["min_up_h"], unit["min_down_h"])
            order = np.lexsort((since, cold, locked))
            switching = [*order[is_on[order]][: stops[hour]], *order[~is_on[order]][: starts[hour]]]
            is_on[switching] ^= True
            since[switching] = hour
        on[:, hour] = is_on
    return on

"""Dispatch of a given commitment: by the kernels where they know every rule, else by the MILP."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.dispatch import dispatch_hour_by_hour, hour_by_hour_outputs
from wtuc_cli.kernels.horizon import dispatch_window, new_horizon
from wtuc_cli.kernels.jit import BitTable, FloatTable, Kernel
from wtuc_cli.kernels.schedule_cost import find_spare_mw, schedule_cost
from wtuc_cli.kernels.system import System, as_schedule
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Amounts, Quantity
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.price_levels import miss_price

Stop = Callable[[], bool] | None

# A kernel cannot be interrupted, and its work grows with the cube of its hours. So a long horizon
# rolls forward in windows, which are short if the caller may have to stop.
_LONGEST_WHOLE_H = 744
_LEAST_WINDOW_H, _USUAL_WINDOW_H, _MOST_WINDOW_H = 48, 72, 168  # more only for a very slow ramp
_WINDOW_CELL_HOURS = 2e7  # units times the square of the hours: about half a second
_LOOK_AHEAD_SHARE = 1 / 3
_TOLERANCE = 1e-8  # of a typical unit's hourly cost

# The fields of a system that the kernels' dispatch has been tested on. If another is not empty, as
# for stores, the MILP does the dispatch.
_KNOWN_TO_KERNELS = frozenset(
    {"rows", "segments", "tiers", "priority", "held", "hour_keys", "units", "ramps", "deliverable"}
    | {"load_mw", "sheddable_mw", "reserve_mw", "required_mw", "wind_mw", "wind_cost"}
    | {"renewable_min_mw", "renewable_max_mw", "fixed_cost", "cost_ceiling"}
    | {"unserved_price", "surplus_price", "reserve_price"}
)
_SCHEDULE_FIELDS = {
    Quantity.RENEWABLE: "renewable_mw",
    Quantity.LINK: "link_mw",
    Quantity.UNSERVED: "unserved_mw",
    Quantity.SURPLUS: "surplus_mw",
}


class Outputs(NamedTuple):
    mw: FloatTable  # [unit, hour]
    store_mw: NDArray[np.float64] | None = None  # [charge or discharge, store, hour]; None if idle
    placed: Amounts | None = None  # the quantities that have ranges in the coupling


def dispatch_kernels(problem: Problem) -> list[Kernel]:
    """The kernels that find a commitment's cheapest dispatch, and price it as an `Incumbent`."""
    kernels: list[Kernel] = [dispatch_hour_by_hour, schedule_cost]
    if problem.ramps:
        kernels.append(dispatch_window)
    if problem.reserve_rule == "deliverable":
        kernels.append(find_spare_mw)
    return kernels


def dispatch_commitment(problem: Problem, on: Commitment, should_stop: Stop = None) -> Schedule:
    """The cheapest dispatch of exactly this commitment, or its nearest miss if it has none."""
    if on.shape != problem.shape:
        raise ValueError(f"the commitment's shape is {on.shape}, not {problem.shape}")
    (system, coupling), bits = pack_coupled(problem), np.ascontiguousarray(on != 0, np.uint8)
    return schedule_of(system, bits, *cheapest_dispatch(system, bits, should_stop, coupling))


def schedule_of(
    system: System,
    on: BitTable,
    mw: FloatTable,
    store_mw: NDArray[np.float64] | None,
    placed: Amounts | None = None,
) -> Schedule:
    placed = placed or {}
    tables: dict[str, Any] = {
        name: placed[each] for each, name in _SCHEDULE_FIELDS.items() if each in placed
    }
    if store_mw is not None and len(system.stores):
        tables |= {"charge_mw": store_mw[0], "discharge_mw": store_mw[1]}
    return replace(as_schedule(system, on, mw), **tables)


def placed_in(schedule: Schedule) -> Amounts:
    tables = {quantity: getattr(schedule, name) for quantity, name in _SCHEDULE_FIELDS.items()}
    return {quantity: mw for quantity, mw in tables.items() if mw is not None}


def cheapest_dispatch(
    system: System, on: BitTable, should_stop: Stop = None, coupling: Coupling | None = None
) -> Outputs:
    """Or the nearest miss."""
    if not kernels_know_every_rule(system, coupling):
        return programmed_dispatch(system, on, should_stop, coupling)
    return Outputs(cheapest_outputs(system, on, should_stop))


def kernels_know_every_rule(system: System, coupling: Coupling | None = None) -> bool:
    """They know no coupling rows, and cannot shed load in order to meet a hard capacity rule.
    Without ramps, they do not pay a penalty in order to run a unit whose marginal cost is negative.
    """
    unknown = (each for name, each in system._asdict().items() if name not in _KNOWN_TO_KERNELS)
    if coupling or any(map(np.size, unknown)):
        return False
    sheds_for_capacity = (
        not system.deliverable and system.unserved_price < system.reserve_price == math.inf
    )
    return not (sheds_for_capacity or _earns_over_a_penalty(system))


def _earns_over_a_penalty(system: System) -> bool:
    penalty = min(system.surplus_price, system.reserve_price if system.deliverable else math.inf)
    return not system.ramps and system.segments["cost_linear"].min() < -penalty


def programmed_dispatch(
    system: System, on: BitTable, should_stop: Stop = None, coupling: Coupling | None = None
) -> Outputs:
    """The same by the MILP's components, which know every rule."""
    from wtuc_cli.solver.milp.dispatch import Dispatcher  # most runs have no need of HiGHS

    dispatcher = Dispatcher(system, on, may_miss=True, coupling=coupling)
    if found := dispatcher.solve(should_stop=should_stop):
        return Outputs(found.mw, found.store_mw, found.placed)
    return Outputs(hour_by_hour_outputs(system, on))  # a unit or a store breaks its own rules


def cheapest_outputs(system: System, on: BitTable, should_stop: Stop = None) -> FloatTable:
    """Dispatch a system whose rules the kernels know. If they fail to converge, the MILP does."""
    if not system.ramps:
        return hour_by_hour_outputs(system, on)
    hours, window_h = on.shape[1], _window_h(system, may_stop=should_stop is not None)
    horizon, mw = new_horizon(system, window_h), np.zeros((system.units, hours))
    for first in range(0, hours, window_h - int(_LOOK_AHEAD_SHARE * window_h)):
        last = min(hours, first + window_h)
        if window_h < hours and should_stop and should_stop():
            return hour_by_hour_outputs(system, on)
        _, converged = dispatch_window(
            system, horizon, on, mw, first, last, False, miss_price(system), _TOLERANCE
        )
        if not converged:
            return programmed_dispatch(system, on, should_stop).mw
        if last == hours:
            break
    return mw


def _window_h(system: System, *, may_stop: bool) -> int:
    hours, units = len(system.load_mw), system.rows[: system.units]
    most_h = np.clip(math.sqrt(_WINDOW_CELL_HOURS / len(units)), _LEAST_WINDOW_H, _MOST_WINDOW_H)
    if hours <= (most_h if may_stop else _LONGEST_WHOLE_H):
        return hours
    slowest_mw = np.maximum(np.minimum(units["ramp_up_mw"], units["ramp_down_mw"]), ROUNDING_MW)
    ramp_h = ((units["p_max_mw"] - units["p_min_mw"]) / slowest_mw).max()
    return int(min(most_h, max(_USUAL_WINDOW_H, ramp_h / _LOOK_AHEAD_SHARE)))

"""A problem as the arrays that kernels read."""

import math
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, Ints, Keys
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

_COPIED = (
    "p_min_mw",
    "p_max_mw",
    "cost_fixed",
    "cost_linear",
    "cost_quadratic",
    "hot_start_cost",
    "cold_start_cost",
    "shutdown_cost",
    "ramp_up_mw",
    "ramp_down_mw",
)
_HOURS = ("min_up_h", "min_down_h", "longest_hot_h", "initial_h", "locked_on_h", "locked_off_h")
ROW = np.dtype(
    [(name, "f8") for name in (*_COPIED, "initial_mw", "capacity_mw", "full_load_price")]
    + [(name, "i8") for name in _HOURS]
    + [("key", "u8")],
    align=True,
)
Rows = Annotated[NDArray[Any], numba.from_dtype(ROW)[::1]]


class System(NamedTuple):
    """Rows are thermal units, then farms. A farm is a row that is free to switch and whose
    `capacity_mw` is negative, because it calls for reserve instead of giving it.

    The sum of an hour's key and the keys of its committed rows identifies that hour's dispatch.
    """

    rows: Rows
    priority: Ints  # thermal units, cheapest at full output first
    load_mw: Floats
    required_mw: Floats
    least_price: Floats  # by hour: a unit cheaper than this at full load saves fuel by being on
    hour_keys: Keys
    wind_mw: FloatTable  # [farm, hour]
    wind_cost: FloatTable
    units: int
    ramps: bool
    cost_ceiling: float  # above every feasible cost


def pack(problem: Problem) -> System:
    keys = np.random.default_rng(0).integers(0, 2**64, sum(problem.shape), dtype=np.uint64)
    rows = np.zeros(problem.shape[0], ROW)
    rows["key"] = keys[problem.hours :]
    units = len(problem.units)
    for row, unit in zip(rows, problem.units, strict=False):
        _fill_unit(row, unit, problem)
    for row, farm in zip(rows[units:], problem.farms, strict=True):
        row["capacity_mw"] = -farm.reserve_mw
        row["min_up_h"] = row["min_down_h"] = row["initial_h"] = 1

    wind_mw = np.array([farm.scheduled_mw() for farm in problem.farms]).reshape(-1, problem.hours)
    wind_cost = np.array(
        [farm.expected_cost(mw) for farm, mw in zip(problem.farms, wind_mw, strict=True)]
    ).reshape(wind_mw.shape)
    full_load_price = [
        unit.fuel_cost(unit.p_max_mw) / unit.p_max_mw if unit.p_max_mw else math.inf
        for unit in problem.units
    ]
    rows["full_load_price"][:units] = full_load_price
    dearest_hour = sum(map(_dearest_hour, problem.units))
    return System(
        rows=rows,
        priority=np.argsort(full_load_price, kind="stable").astype(np.int64),
        load_mw=np.array(problem.load_mw, dtype=float),
        required_mw=np.array([*map(problem.required_capacity_mw, range(problem.hours))], float),
        least_price=_least_price(rows[:units], problem.load_mw - wind_mw.sum(axis=0)),
        hour_keys=keys[: problem.hours].copy(),
        wind_mw=wind_mw,
        wind_cost=wind_cost,
        units=units,
        ramps=problem.ramps,
        cost_ceiling=float(1 + 2 * (problem.hours * dearest_hour + np.abs(wind_cost).sum())),
    )


def _least_price(units: Rows, net_load_mw: Floats) -> Floats:
    """The linear cost of the last unit needed, were all to run at full output in that order."""
    ordered = units[np.argsort(units["cost_linear"])]
    last = np.searchsorted(np.cumsum(ordered["p_max_mw"]), net_load_mw)
    return ordered["cost_linear"][np.minimum(last, len(units) - 1)]


def top_price(system: System) -> float:
    """The highest incremental cost in the fleet, per MWh; 1 if fuel is free."""
    rows = system.rows
    prices = np.abs(rows["cost_linear"]) + 2 * rows["cost_quadratic"] * rows["p_max_mw"]
    return float(prices.max()) or 1.0


def _fill_unit(row: Any, unit: Unit, problem: Problem) -> None:
    for name in _COPIED:
        row[name] = getattr(unit, name)
    known_output = problem.ramps and unit.initial_h > 0 and unit.initial_mw is not None
    row["initial_mw"] = unit.initial_mw if known_output else math.nan
    row["capacity_mw"] = unit.p_max_mw
    row["min_up_h"] = max(1, unit.min_up_h)
    row["min_down_h"] = max(1, unit.min_down_h)
    row["longest_hot_h"] = problem.longest_hot_h(unit)
    row["initial_h"] = unit.initial_h
    row["locked_on_h"] = problem.hours if unit.must_run else min(problem.hours, unit.locked_on_h)
    row["locked_off_h"] = min(problem.hours, unit.locked_off_h)


def _dearest_hour(unit: Unit) -> float:
    fuel = max(abs(unit.fuel_cost(unit.p_min_mw)), abs(unit.fuel_cost(unit.p_max_mw)))
    return fuel + max(unit.hot_start_cost, unit.cold_start_cost) + unit.shutdown_cost

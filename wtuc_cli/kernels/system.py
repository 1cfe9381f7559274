"""A problem as the arrays that kernels read."""

import math
from dataclasses import astuple
from operator import attrgetter
from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.curves import SEGMENT, TIER, Segments, Tiers, unit_segments, unit_tiers
from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints, Keys
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.store import LevelPrice, StoreLimits
from wtuc_cli.model.unit import ROUNDING_MW, Unit

_COPIED = ("p_min_mw", "p_max_mw", "shutdown_cost")
_RAMPS = ("ramp_up_mw", "ramp_down_mw", "startup_mw", "shutdown_mw", "stop_reach_mw")
_PRICES = ("min_load_cost", "full_load_cost", "full_load_price")
_RANGES = ("first_segment", "last_segment", "first_tier", "last_tier")  # the last is excluded
_HOURS = ("min_up_h", "min_down_h", "initial_h", "locked_on_h", "locked_off_h")
ROW = np.dtype(
    [(name, "f8") for name in (*_COPIED, *_RAMPS, "initial_mw", "capacity_mw", *_PRICES)]
    + [(name, "i8") for name in (*_HOURS, "descent_h", *_RANGES)]
    + [("key", "u8")],
    align=True,
)
Rows = Annotated[NDArray[Any], numba.from_dtype(ROW)[::1]]
_STORE_FIGURES = (
    *("power_mw", "energy_mwh", "initial_mwh", "least_final_mwh"),
    *("charge_efficiency", "discharge_efficiency"),
)
STORE = np.dtype([(name, "f8") for name in _STORE_FIGURES], align=True)
Stores = Annotated[NDArray[Any], numba.from_dtype(STORE)[::1]]
FloatTables = Annotated[NDArray[np.float64], numba.float64[:, :, ::1]]
OFF, ON, FREE = 0, 1, 2  # what a cell, which is a row's hour, is held to


@by_reference
class System(NamedTuple):
    """Rows are thermal units, then farms. A farm is a row that is free to switch and whose
    `capacity_mw` is negative, because it calls for reserve instead of giving it.

    Without ramps, a unit's ramp limits are infinite, and it starts and stops at any output.
    A stop limits a unit's output in the `descent_h` hours before it.
    The sum of an hour's key and the keys of its committed rows identifies that hour's dispatch.
    Tables of bits and of MW are `[row, hour]`.
    """

    rows: Rows
    segments: Segments
    tiers: Tiers
    priority: Ints  # thermal units, cheapest at full output first
    load_mw: Floats
    renewable_min_mw: Floats  # by hour, of all renewables together
    renewable_max_mw: Floats
    reserve_mw: Floats  # by hour, before the farms' share
    # The capacity rule is that the rows' capacity reaches this. The deliverable rule needs more:
    # there, this is net of the renewables' maximum, and a farm's output also counts towards it.
    required_mw: Floats
    hour_keys: Keys
    wind_mw: FloatTable  # [farm, hour]
    wind_cost: FloatTable
    held: BitTable  # by the hours before the horizon, `must_run` and the user's holds
    stores: Stores
    store_limits: FloatTables  # the fields of `StoreLimits`, each by store and hour
    end_prices: FloatTables  # [level or price, store, step]; spare steps are 0
    sheddable_mw: Floats  # by hour: the true load, whatever has been taken off `load_mw`
    unserved_price: float  # each of the three is infinite where its rule is hard
    surplus_price: float
    reserve_price: float
    fixed_cost: float  # that every schedule pays
    units: int
    ramps: bool
    deliverable: bool
    cost_ceiling: float  # above every feasible cost


def pack(problem: Problem) -> System:
    keys = np.random.default_rng(0).integers(0, 2**64, sum(problem.shape), dtype=np.uint64)
    rows = np.zeros(problem.shape[0], ROW)
    rows["key"] = keys[problem.hours :]
    units = len(problem.units)
    segments: list[tuple[float, ...]] = []
    tiers: list[tuple[int, float]] = []
    for index, (row, unit) in enumerate(zip(rows, problem.units, strict=False)):
        _fill_unit(row, unit, problem)
        row["first_segment"], row["first_tier"] = len(segments), len(tiers)
        segments += [(*segment, index) for segment in unit_segments(problem, unit)]
        tiers += unit_tiers(problem, unit)
        row["last_segment"], row["last_tier"] = len(segments), len(tiers)
        row["min_load_cost"] = _cost_at(segments[row["first_segment"]], unit.p_min_mw)
        row["full_load_cost"] = _cost_at(segments[-1], unit.p_max_mw)
    for row, farm in zip(rows[units:], problem.farms, strict=True):
        row["capacity_mw"] = -farm.reserve_mw
        row["min_up_h"] = row["min_down_h"] = row["initial_h"] = 1
        row["first_tier"], row["last_tier"] = len(tiers), len(tiers) + 1
        tiers.append((0, 0.0))

    wind_mw = np.array([farm.scheduled_mw() for farm in problem.farms]).reshape(-1, problem.hours)
    wind_cost = np.array(
        [farm.expected_cost(mw) for farm, mw in zip(problem.farms, wind_mw, strict=True)]
    ).reshape(wind_mw.shape)
    price = problem.emission_price or 0.0
    full_load_price = [
        (unit.fuel_cost(mw) + price * unit.tonnes(mw)) / mw if (mw := unit.p_max_mw) else math.inf
        for unit in problem.units
    ]
    rows["full_load_price"][:units] = full_load_price
    deliverable, hours = problem.reserve_rule == "deliverable", range(problem.hours)
    min_mw, max_mw, credited_mw = np.zeros((3, problem.hours))
    for each in problem.renewables:
        min_mw += each.min_mw
        max_mw += each.max_mw
        credited_mw += np.multiply(each.max_mw, 1 if deliverable else each.capacity_credit)
    prices = [math.inf if each is None else float(each) for each in astuple(problem.penalties)]
    store_limits = np.zeros((len(StoreLimits._fields), len(problem.stores), problem.hours))
    for index, store in enumerate(problem.stores):
        store_limits[:, index] = store.limits(problem.hours)
    system = System(
        rows=rows,
        segments=np.array(segments, SEGMENT),
        tiers=np.array(tiers, TIER),
        priority=np.argsort(full_load_price, kind="stable").astype(np.int64),
        load_mw=np.array(problem.load_mw, dtype=float),
        renewable_min_mw=min_mw,
        renewable_max_mw=max_mw,
        reserve_mw=np.array([*map(problem.required_reserve_mw, hours)], float),
        required_mw=np.array([*map(problem.required_capacity_mw, hours)]) - credited_mw,
        hour_keys=keys[: problem.hours].copy(),
        wind_mw=wind_mw,
        wind_cost=wind_cost,
        held=_held_cells(problem, rows),
        stores=np.array([*map(attrgetter(*_STORE_FIGURES), problem.stores)], STORE),
        store_limits=store_limits,
        end_prices=_end_prices(problem),
        sheddable_mw=np.maximum(problem.load_mw, 0.0),
        unserved_price=prices[0],
        surplus_price=prices[1],
        reserve_price=prices[2],
        fixed_cost=float(sum(each.direct_cost * sum(each.max_mw) for each in problem.renewables)),
        units=units,
        ramps=problem.ramps,
        deliverable=deliverable,
        cost_ceiling=math.inf,
    )
    return system._replace(cost_ceiling=_cost_ceiling(system))


def as_schedule(system: System, on: BitTable, mw: FloatTable) -> Schedule:
    """The schedule of a commitment and its thermal outputs, with the stores idle."""
    return Schedule(on.astype(bool), np.vstack([mw, system.wind_mw * on[system.units :]]))


def store_levels_mwh(system: System, store_mw: FloatTables) -> FloatTable:
    """By store and hour: the level after these charges and discharges. A full store spills."""
    stores, (*_, inflow_mwh) = system.stores[:, None], system.store_limits
    charge_mw, discharge_mw = store_mw
    gain_mwh = stores["charge_efficiency"] * charge_mw + inflow_mwh
    gain_mwh -= discharge_mw / stores["discharge_efficiency"]
    level_mwh = stores["initial_mwh"] + gain_mwh.cumsum(axis=1)
    return level_mwh - np.maximum.accumulate((level_mwh - stores["energy_mwh"]).clip(min=0), axis=1)


def with_stores_at(system: System, store_mw: FloatTables) -> System:
    """The system that is left to the units, given MW by charge or discharge, store and hour.

    What the stores pay for their final levels becomes a fixed cost.
    """
    if not len(system.stores):
        return system
    output_mw = (store_mw[1] - store_mw[0]).sum(axis=0)
    levels_mwh, prices = system.end_prices
    missing_mwh = levels_mwh - store_levels_mwh(system, store_mw)[:, -1:]
    end_cost = (prices * missing_mwh)[missing_mwh > ROUNDING_MW].sum()
    return system._replace(
        fixed_cost=float(system.fixed_cost + end_cost),
        load_mw=system.load_mw - output_mw,
        required_mw=system.required_mw - output_mw,
        stores=np.zeros(0, STORE),
        store_limits=system.store_limits[:, :0].copy(),
        end_prices=system.end_prices[:, :0].copy(),
    )


def top_price(system: System) -> float:
    """The highest incremental cost in the fleet, per MWh; 1 if fuel is free."""
    segments = system.segments
    prices = np.abs(segments["cost_linear"]) + 2 * segments["cost_quadratic"] * segments["high_mw"]
    return float(prices.max()) or 1.0


def _fill_unit(row: Any, unit: Unit, problem: Problem) -> None:
    for name in _COPIED:
        row[name] = getattr(unit, name)
    for name in _RAMPS:
        row[name] = getattr(unit, name) if problem.ramps else math.inf
    for name in ("startup_mw", "shutdown_mw", "stop_reach_mw"):
        row[name] = min(row[name], unit.p_max_mw)
    known_output = problem.ramps and unit.initial_h > 0 and unit.initial_mw is not None
    row["initial_mw"] = unit.initial_mw if known_output else math.nan
    row["capacity_mw"] = unit.p_max_mw
    row["min_up_h"] = max(1, unit.min_up_h)
    row["min_down_h"] = max(1, unit.min_down_h)
    row["initial_h"] = unit.initial_h
    row["descent_h"] = min(problem.hours, unit.descent_h(unit.p_max_mw)) if problem.ramps else 0
    first_stop_h = unit.descent_h(unit.initial_mw) if known_output else 0
    locked_on_h = math.inf if unit.must_run else max(unit.locked_on_h, first_stop_h)
    row["locked_on_h"] = min(problem.hours, locked_on_h)
    row["locked_off_h"] = min(problem.hours, unit.locked_off_h)


def _end_prices(problem: Problem) -> FloatTables:
    steps = max((len(store.end_prices) for store in problem.stores), default=0)
    table = np.zeros((len(LevelPrice._fields), len(problem.stores), steps))
    for index, store in enumerate(problem.stores):
        for step, level_price in enumerate(store.end_prices):
            table[:, index, step] = level_price
    return table


def _cost_at(segment: tuple[float, ...], mw: float) -> float:
    _, _, fixed, linear, quadratic, _ = segment
    return fixed + (linear + quadratic * mw) * mw


def _held_cells(problem: Problem, rows: Rows) -> BitTable:
    hours = np.arange(problem.hours)
    held = np.where(hours < rows["locked_on_h"][:, None], ON, FREE).astype(np.uint8)
    held[hours < rows["locked_off_h"][:, None]] = OFF
    for row, unit in enumerate(problem.units):
        for hour, is_on in unit.held:
            held[row, hour] = is_on
    return held


def _cost_ceiling(system: System) -> float:
    units, hours = system.rows[: system.units], len(system.load_mw)
    fuel = np.maximum(np.abs(units["min_load_cost"]), np.abs(units["full_load_cost"]))
    switching = system.tiers["cost"][units["last_tier"] - 1] + units["shutdown_cost"]
    cost = hours * sum((fuel + switching).tolist()) + np.abs(system.wind_cost).sum()
    every_mw = np.abs(system.rows["capacity_mw"]).sum() + system.stores["power_mw"].sum()
    series_mw = system.load_mw, system.reserve_mw, system.renewable_max_mw, system.wind_mw
    most_missed_mwh = hours * every_mw + sum(np.abs(each).sum() for each in series_mw)
    prices = system.unserved_price, system.surplus_price, system.reserve_price
    cost += system.fixed_cost + most_missed_mwh * sum(filter(math.isfinite, prices))
    cost += np.abs(system.end_prices.prod(axis=0)).sum()
    return float(1 + 2 * cost)

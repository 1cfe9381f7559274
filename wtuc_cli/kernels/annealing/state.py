"""The commitment being annealed: what is kept, the move under way, and the price of each hour."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.annealing.supply import Supply, count_unit, meet_demand, new_supply
from wtuc_cli.kernels.annealing.unit_plan import Planner, new_planner
from wtuc_cli.kernels.cost import beyond_rounding
from wtuc_cli.kernels.dispatch import net_load_mw, wind_cost
from wtuc_cli.kernels.jit import BitTable, Floats, Ints, IntTable, Keys, inline, kernel, step
from wtuc_cli.kernels.strings import copy_bits
from wtuc_cli.kernels.system import System

MOST_MOVERS = 8
REGION_H = 48  # the most hours that are annealed at once
_MEMO_SLOTS = 1 << 15
# Every violation counts as at least this share of a typical unit, or the search would rest in
# tiny ones.
_LEAST_VIOLATION = 0.06
# Without ramps, all these depend only on who is on in the hour, which the key identifies.
_HOUR = np.dtype(
    [("key", "u8"), ("cost", "f8"), ("spare_mw", "f8"), ("violation_mw", "f8")], align=True
)
_Hours = Annotated[NDArray[Any], numba.from_dtype(_HOUR)[::1]]


class Stage(NamedTuple):
    """The hours being annealed, and how."""

    first: int
    last: int
    temperature: float
    stiffness: float  # of the smooth charge for reserve; 0 for the sharp one


class State(NamedTuple):
    """`on` and `hours` include the move under way; `kept`, `kept_hours` and the supply do not."""

    on: BitTable
    kept: BitTable
    hours: _Hours
    kept_hours: _Hours
    toggled_hours: _Hours  # scratch: each hour of a window with one more row toggled
    memo: _Hours
    row_keys: Keys  # shared by units that dispatch alike
    supply: Supply
    reserve_price: Floats  # by hour, for the smooth charge
    violation_price: Floats  # by hour, for the sharp one
    free_rows: Ints
    edge_rows: IntTable  # by hour: the free rows that start or stop next to it, as kept
    edge_counts: Ints  # -1 where that list is out of date
    movers: Ints
    priced: Ints  # one count: the hours priced afresh and not yet charged for
    planner: Planner
    stream: Keys
    typical_mw: float  # of a unit at full output
    typical_price: float  # of a MWh at full output


def new_state(system: System, stream: Keys) -> State:
    """A state with every row off, to be filled by `take_up`."""
    rows, units, hours = system.rows, system.rows[: system.units], len(system.load_mw)
    alike = units[["p_min_mw", "p_max_mw", "cost_fixed", "cost_linear", "cost_quadratic"]]
    _, firsts, kinds = np.unique(alike, return_index=True, return_inverse=True)
    full_mw = units["p_max_mw"]
    full_cost = (units["cost_linear"] + units["cost_quadratic"] * full_mw) * full_mw
    full_cost = np.abs(full_cost + units["cost_fixed"]).mean() or units["cold_start_cost"].mean()
    locked_h = np.maximum(rows["locked_on_h"], rows["locked_off_h"])
    empty = np.zeros(hours, _HOUR)
    empty["key"], empty["spare_mw"] = system.hour_keys, -system.required_mw
    return State(
        on=np.zeros((len(rows), hours), np.uint8),
        kept=np.zeros((len(rows), hours), np.uint8),
        hours=empty.copy(),
        kept_hours=empty,
        toggled_hours=np.zeros(REGION_H, _HOUR),
        memo=np.zeros(_MEMO_SLOTS, _HOUR),
        row_keys=np.concatenate([units["key"][firsts][kinds], rows["key"][system.units :]]),
        supply=new_supply(system, MOST_MOVERS),
        reserve_price=np.zeros(hours),
        violation_price=np.zeros(hours),
        free_rows=np.flatnonzero(locked_h < hours).astype(np.int64),
        edge_rows=np.zeros((hours, len(rows)), np.int32),
        edge_counts=np.full(hours, -1, np.int64),
        priced=np.zeros(1, np.int64),
        movers=np.zeros(MOST_MOVERS, np.int64),
        planner=new_planner(REGION_H),
        stream=stream,
        typical_mw=float(full_mw.mean() or 1),
        typical_price=float((full_cost or 1) / (full_mw.mean() or 1)),
    )


@inline
def _price_hour(system: System, state: State, movers: int, hour: int, record: Any) -> None:
    """Fill in the record for the hour as it stands in `state.on`."""
    spare_mw, toggles, supply = state.kept_hours[hour].spare_mw, 0, state.supply
    for index in range(movers):
        row = state.movers[index]
        sign = np.float64(state.on[row, hour]) - state.kept[row, hour]
        spare_mw += sign * system.rows[row].capacity_mw
        supply.toggled[toggles], supply.signs[toggles] = row, sign
        toggles += (sign != 0) & (row < system.units)
    demand_mw = net_load_mw(system, state.on, hour)
    cost, missed_mw = meet_demand(system, supply, toggles, hour, demand_mw)
    missed_mw = beyond_rounding(missed_mw)
    violation_mw = missed_mw + beyond_rounding(-spare_mw)
    record.cost = cost + wind_cost(system, state.on, hour) + missed_mw * state.typical_price
    record.spare_mw = spare_mw
    record.violation_mw = violation_mw + (violation_mw > 0) * _LEAST_VIOLATION * state.typical_mw


@inline
def price_toggle(system: System, state: State, movers: int, row: int, hour: int) -> Any:
    """The hour as it would be with this one of the movers toggled too."""
    sign = 1 - 2 * np.int64(state.on[row, hour])
    key = state.hours[hour].key + np.uint64(sign) * state.row_keys[row]
    known = state.memo[key & np.uint64(len(state.memo) - 1)]
    if known.key != key:
        known.key = key
        state.priced[0] += 1
        state.on[row, hour] ^= 1
        _price_hour(system, state, movers, hour, known)
        state.on[row, hour] ^= 1
    return known


@inline
def charged_cost(state: State, stage: Stage, hour: int, record: Any) -> float:
    """The hour's cost, with a charge for its reserve.

    The smooth charge is an augmented Lagrangian. It values spare capacity too, so that large
    units can be chosen before the small ones are fitted exactly around them.
    """
    if stage.stiffness > 0:
        price = max(0.0, state.reserve_price[hour] - stage.stiffness * record.spare_mw)
        return record.cost + price * price * (0.5 / stage.stiffness)
    return record.cost + state.violation_price[hour] * record.violation_mw


@inline
def count_edges(state: State, hour: int) -> int:
    """Bring `edge_rows[hour]` up to date, and return its length."""
    if state.edge_counts[hour] < 0:
        before, after, count = max(0, hour - 1), min(len(state.hours) - 1, hour + 1), 0
        for row in state.free_rows:
            on = state.kept[row]
            state.edge_rows[hour, count] = row
            count += (on[before] != on[hour]) | (on[after] != on[hour])
        state.edge_counts[hour] = count
    return state.edge_counts[hour]


@inline
def _outdate_edges(state: State, hour: int) -> None:
    for near in range(max(0, hour - 1), min(len(state.hours), hour + 2)):
        state.edge_counts[near] = -1


@step
def keep_move(system: System, state: State, movers: int, first: int, last: int) -> None:
    for row in state.movers[:movers]:
        for hour in range(first, last):
            if state.on[row, hour] != state.kept[row, hour]:
                state.kept[row, hour] = state.on[row, hour]
                _outdate_edges(state, hour)
                if row < system.units:
                    count_unit(system, state.supply, row, hour, 2.0 * state.on[row, hour] - 1)
    for hour in range(first, last):
        state.kept_hours[hour] = state.hours[hour]


@inline
def undo_move(state: State, movers: int, first: int, last: int) -> None:
    for row in state.movers[:movers]:
        copy_bits(state.kept[row, first:last], state.on[row, first:last])
    for hour in range(first, last):
        state.hours[hour] = state.kept_hours[hour]


@kernel
def take_up(system: System, state: State, on: BitTable, first: int, last: int) -> None:
    """Make these hours of the state those of this commitment."""
    for hour in range(first, last):
        _outdate_edges(state, hour)
        record = state.kept_hours[hour]
        record.key, record.spare_mw = system.hour_keys[hour], -system.required_mw[hour]
        for row in range(len(on)):
            if row < system.units and on[row, hour] != state.kept[row, hour]:
                count_unit(system, state.supply, row, hour, 2.0 * on[row, hour] - 1)
            state.on[row, hour] = state.kept[row, hour] = on[row, hour]
            record.key += np.uint64(on[row, hour]) * state.row_keys[row]
            record.spare_mw += on[row, hour] * system.rows[row].capacity_mw
        _price_hour(system, state, 0, hour, record)
        state.hours[hour] = record

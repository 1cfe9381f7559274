"""The commitment being annealed: what is kept, the move under way, and the price of each hour."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.annealing.levels import Levels, level_at, new_levels
from wtuc_cli.kernels.annealing.parameters import CHARGES
from wtuc_cli.kernels.annealing.supply import Supply, count_unit, meet_demand, new_supply
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.annealing.unit_plan import Planner, new_planner
from wtuc_cli.kernels.jit import (
    BitTable,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Keys,
    inline,
    kernel,
    step,
)
from wtuc_cli.kernels.ranking import beyond_rounding
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import FREE, System
from wtuc_cli.kernels.unit_cost import net_load_mw, wind_cost

MOST_MOVERS = 8
REGION_H = 48  # the most hours that are annealed at once
_MEMO_SLOTS = 1 << 15
# Without ramps, all these depend only on the rows' levels in the hour, which the key identifies.
_HOUR = np.dtype(
    [("key", "u8"), ("cost", "f8"), ("spare_mw", "f8"), ("violation_mw", "f8")], align=True
)
_Hours = Annotated[NDArray[Any], numba.from_dtype(_HOUR)[::1]]


class Stage(NamedTuple):
    """The hours being annealed, and how."""

    first: int
    last: int
    temperature: float
    penalty_weight: float  # of the smooth charge for reserve; 0 for the sharp one


@by_reference
class State(NamedTuple):
    """`on`, `level` and `hours` include the move under way; the supply and what is kept do not."""

    on: BitTable
    level: BitTable
    kept_level: BitTable
    hours: _Hours
    kept_hours: _Hours
    memo: _Hours
    levels: Levels
    supply: Supply
    capacity_mw: Floats  # by hour, as kept
    ceiling_mw: FloatTable  # [row, hour]: a guess at the ramps, which lowers every level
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


def new_state(system: System, stream: Keys, ceiling_mw: FloatTable | float) -> State:
    """A state with every row off, to be filled by `take_up`."""
    rows, hours = system.rows, len(system.load_mw)
    row_ceiling_mw = np.full((len(rows), hours), np.inf)
    row_ceiling_mw[: system.units] = ceiling_mw
    typical = typical_unit(system)
    return State(
        on=np.zeros((len(rows), hours), np.uint8),
        level=np.zeros((len(rows), hours), np.uint8),
        kept_level=np.zeros((len(rows), hours), np.uint8),
        hours=np.zeros(hours, _HOUR),
        kept_hours=np.zeros(hours, _HOUR),
        memo=np.zeros(_MEMO_SLOTS, _HOUR),
        levels=new_levels(system),
        supply=new_supply(system, 2 * MOST_MOVERS),
        capacity_mw=np.zeros(hours),
        ceiling_mw=row_ceiling_mw,
        reserve_price=np.zeros(hours),
        violation_price=np.zeros(hours),
        free_rows=np.flatnonzero((system.held == FREE).any(axis=1)).astype(np.int64),
        edge_rows=np.zeros((hours, len(rows)), np.int32),
        edge_counts=np.full(hours, -1, np.int64),
        priced=np.zeros(1, np.int64),
        movers=np.zeros(MOST_MOVERS, np.int64),
        planner=new_planner(REGION_H),
        stream=stream,
        typical_mw=typical.mw,
        typical_price=typical.hour_cost / typical.mw,
    )


@inline
def _available(
    system: System, state: State, row: int, hour: int, level: int
) -> tuple[float, float]:
    """The row's most output at this level, and what it counts towards reserve."""
    entry, ceiling_mw = state.levels.table[row, level], state.ceiling_mw[row, hour]
    capacity_mw = min(entry.capacity_mw, ceiling_mw) if system.deliverable else entry.capacity_mw
    return min(entry.cap_mw, ceiling_mw), capacity_mw


@inline
def _price_hour(system: System, state: State, movers: int, hour: int, record: Any) -> None:
    """Fill in the record for the hour as it stands in `state.on` and `state.level`."""
    capacity_mw, changes, supply = state.capacity_mw[hour], 0, state.supply
    least_mw = supply.mw[hour, 0] - system.renewable_min_mw[hour]
    for index in range(movers):
        row = state.movers[index]
        level, old_level = state.level[row, hour], state.kept_level[row, hour]
        if level == old_level:
            continue
        unit = system.rows[row]
        for counted, sign in ((old_level, -1.0), (level, 1.0)):
            if counted:
                change = supply.changes[changes]
                change.first_segment, change.sign = unit.first_segment, sign
                change.cap_mw, row_mw = _available(system, state, row, hour, counted)
                capacity_mw += sign * row_mw
                least_mw += sign * unit.p_min_mw
                changes += row < system.units
    demand_mw, due_mw = net_load_mw(system, state.on, hour), system.required_mw[hour]
    if system.deliverable:
        due_mw = system.reserve_mw[hour] + max(least_mw, demand_mw - system.renewable_max_mw[hour])
    cost, missing_mw = meet_demand(system, supply, changes, hour, demand_mw)
    spare_mw, missed_mw = capacity_mw - due_mw, beyond_rounding(abs(missing_mw))
    penalty = system.unserved_price if missing_mw > 0 else system.surplus_price
    if penalty < np.inf:
        cost, spare_mw, missed_mw = cost + penalty * missed_mw, spare_mw + max(0.0, missing_mw), 0.0
    else:
        cost += missing_mw * supply.prices[supply.guess[hour]]
    if system.reserve_price < np.inf and spare_mw < 0:
        cost, spare_mw = cost - system.reserve_price * spare_mw, 0.0
    record.cost = cost + wind_cost(system, state.on, hour) + missed_mw * state.typical_price
    record.spare_mw = spare_mw
    violation_mw = missed_mw + beyond_rounding(-spare_mw)
    record.violation_mw = (
        violation_mw + (violation_mw > 0) * CHARGES.least_violation * state.typical_mw
    )


@inline
def price_level(system: System, state: State, movers: int, row: int, hour: int, level: int) -> Any:
    """The hour as it would be with this one of the movers at this level."""
    table, present = state.levels.table, state.level[row, hour]
    key = state.hours[hour].key + table[row, level].key - table[row, present].key
    known = state.memo[key & np.uint64(len(state.memo) - 1)]
    if known.key != key:
        known.key, was_on = key, state.on[row, hour]
        state.priced[0] += 1
        state.level[row, hour], state.on[row, hour] = level, level > 0
        _price_hour(system, state, movers, hour, known)
        state.level[row, hour], state.on[row, hour] = present, was_on
    return known


@inline
def charged_cost(state: State, stage: Stage, hour: int, record: Any) -> float:
    """The hour's cost, with a charge for its reserve.

    The smooth charge is an augmented Lagrangian. It values spare capacity too, so that large
    units can be chosen before the small ones are fitted exactly around them.
    """
    if stage.penalty_weight > 0:
        price = max(0.0, state.reserve_price[hour] - stage.penalty_weight * record.spare_mw)
        return record.cost + price * price * (0.5 / stage.penalty_weight)
    return record.cost + state.violation_price[hour] * record.violation_mw


@inline
def count_edges(state: State, hour: int) -> int:
    """Bring `edge_rows[hour]` up to date, and return its length."""
    if state.edge_counts[hour] < 0:
        before, after, count = max(0, hour - 1), min(len(state.hours) - 1, hour + 1), 0
        for row in state.free_rows:
            level = state.kept_level[row]
            on = level[hour] > 0
            state.edge_rows[hour, count] = row
            count += ((level[before] > 0) != on) | ((level[after] > 0) != on)
        state.edge_counts[hour] = count
    return state.edge_counts[hour]


@step
def _keep_level(system: System, state: State, row: int, hour: int) -> None:
    for near in range(max(0, hour - 1), min(len(state.hours), hour + 2)):
        state.edge_counts[near] = -1
    for level, sign in ((state.kept_level[row, hour], -1.0), (state.level[row, hour], 1.0)):
        cap_mw, capacity_mw = _available(system, state, row, hour, level)
        state.capacity_mw[hour] += sign * capacity_mw
        if level and row < system.units:
            count_unit(system, state.supply, row, hour, cap_mw, sign)
    state.kept_level[row, hour] = state.level[row, hour]


@inline
def keep_move(system: System, state: State, movers: int, first: int, last: int) -> None:
    for row in state.movers[:movers]:
        for hour in range(first, last):
            if state.level[row, hour] != state.kept_level[row, hour]:
                _keep_level(system, state, row, hour)
    for hour in range(first, last):
        state.kept_hours[hour] = state.hours[hour]


@inline
def undo_move(state: State, movers: int, first: int, last: int) -> None:
    for row in state.movers[:movers]:
        kept = state.kept_level[row, first:last]
        level, on = state.level[row, first:last], state.on[row, first:last]
        for index in range(len(kept)):
            level[index], on[index] = kept[index], kept[index] > 0
    for hour in range(first, last):
        state.hours[hour] = state.kept_hours[hour]


@inline
def widened(state: State, first: int, last: int) -> tuple[int, int]:
    """The hours whose levels depend on who is on in these."""
    depth_h = state.levels.depth_h
    return max(0, first - depth_h), min(len(state.hours), last + depth_h)


@kernel
def take_up(system: System, state: State, on: BitTable, first: int, last: int) -> None:
    """Make these hours of the state those of this commitment, which has the same in all others."""
    first, last = widened(state, first, last)
    for hour in range(first, last):
        record = state.kept_hours[hour]
        record.key = system.hour_keys[hour]
        for row in range(len(on)):
            level = level_at(state.levels, system.rows[row], on[row], hour)
            state.on[row, hour], state.level[row, hour] = on[row, hour], level
            if level != state.kept_level[row, hour]:
                _keep_level(system, state, row, hour)
            record.key += state.levels.table[row, level].key
        _price_hour(system, state, 0, hour, record)
        state.hours[hour] = record

"""The steps of an evaluation before and after its dispatch, and the memory that they use."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.draws import uniform
from wtuc_cli.kernels.jit import Bits, BitTable, Floats, Ints, Keys, inline
from wtuc_cli.kernels.ranking import beyond_rounding, ranked_cost
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.repair.decommit import decommit
from wtuc_cli.kernels.repair.merit import Breakpoints, sorted_breakpoints, unramped_cost
from wtuc_cli.kernels.repair.policy import Order, Policy, draw_order, new_order
from wtuc_cli.kernels.repair.rules import meet_rules
from wtuc_cli.kernels.repair.tally import Tally, new_tally
from wtuc_cli.kernels.system import FREE, System
from wtuc_cli.kernels.unit_cost import fleet_switching_cost

_MEMO_BYTES = 2**20  # stays in a core's own cache
_LEAST_MEMO_SLOTS = 2**12  # the hours of a whole population, however large the fleet
_HOUR = np.dtype(
    [("key", "u8"), ("output_key", "u8"), ("cost", "f8"), ("missing_mw", "f8")], align=True
)
_Hours = Annotated[NDArray[Any], numba.from_dtype(_HOUR)[::1]]


@by_reference
class Workspace(NamedTuple):
    """Strings of one search share most of their hours, so `memo` keeps recent dispatches by key."""

    tally: Tally
    breakpoints: Breakpoints
    policy: Policy
    order: Order
    open_rows: Ints  # the policy's units, in the table's order
    is_held: Bits  # by row: in some hour that the hours before the horizon leave free
    hours: _Hours
    memo: _Hours
    stream: Keys
    prices: Floats  # the policy's, as scaled for this string


def new_workspace(system: System, stream: Keys, policy: Policy) -> Workspace:
    slots = _MEMO_BYTES // (_HOUR.itemsize + 8 * system.units * system.ramps)
    locked_h = np.maximum(system.rows["locked_on_h"], system.rows["locked_off_h"])
    is_held = np.zeros(len(system.rows), np.uint8)
    is_held[policy.rows] = ((system.held != FREE).sum(axis=1) > locked_h)[policy.rows]
    return Workspace(
        tally=new_tally(system),
        breakpoints=sorted_breakpoints(system),
        policy=policy,
        order=new_order(policy),
        open_rows=np.sort(policy.rows),
        is_held=is_held,
        hours=np.zeros(len(system.load_mw), _HOUR),
        memo=np.zeros(max(_LEAST_MEMO_SLOTS, 1 << slots.bit_length() >> 1), _HOUR),
        stream=stream,
        prices=policy.prices.copy(),
    )


@inline
def repair(system: System, work: Workspace, on: BitTable) -> None:
    """Meet the reserve and the units' own rules, and then switch off what the policy spares."""
    policy, order = work.policy, work.order.rows
    draw_order(policy, work.order, work.stream)
    meet_rules(system, work.tally, on, order, work.open_rows, work.is_held, policy.farms_yield)
    if policy.decommit_chance < 1 and uniform(work.stream) >= policy.decommit_chance:
        return
    if policy.price_noise:
        scale = 1 + policy.price_noise * (2 * uniform(work.stream) - 1)
        for hour in range(len(work.prices)):
            work.prices[hour] = scale * policy.prices[hour]
    for rank in range(len(order) - 1, -1, -1):
        decommit(system, work.tally, on, order[rank], work.prices, policy.must_save)


@inline
def price_by_merit(system: System, work: Workspace, on: BitTable, hour: int) -> None:
    """Fill `work.hours[hour]`, in a system without ramps and renewables."""
    key = work.tally.keys[hour]
    known = work.memo[key & np.uint64(len(work.memo) - 1)]
    if known.key != key:
        known.key = key
        known.cost, known.missing_mw = unramped_cost(system, work.breakpoints, on, hour)
    work.hours[hour] = known


@inline
def total_cost(system: System, work: Workspace, on: BitTable) -> float:
    """The ranked cost of a commitment whose hours are priced."""
    cost, violation = fleet_switching_cost(system, on)
    for hour in range(on.shape[1]):
        cost += work.hours[hour].cost
        violation += beyond_rounding(abs(work.hours[hour].missing_mw))
        violation += beyond_rounding(-work.tally.spare_mw[hour])
    return ranked_cost(system, cost + system.fixed_cost, violation)

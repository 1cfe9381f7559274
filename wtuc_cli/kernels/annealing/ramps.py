"""Annealing under ramps. Moves are made as without them; the promising ones are then judged by a
ramped dispatch of the hours around them.
"""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.annealing.anneal import adapt_price, allowance, changes
from wtuc_cli.kernels.annealing.move import make_move
from wtuc_cli.kernels.annealing.parameters import RAMPED
from wtuc_cli.kernels.annealing.record import copy_hours, is_better
from wtuc_cli.kernels.annealing.state import REGION_H, Stage, State, keep_move, undo_move
from wtuc_cli.kernels.draws import below, scramble, uniform
from wtuc_cli.kernels.horizon import Horizon, dispatch_window, new_horizon
from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Keys, inline, kernel, step
from wtuc_cli.kernels.references import by_reference
from wtuc_cli.kernels.system import System, top_price
from wtuc_cli.kernels.unit_cost import fuel_cost, wind_cost

_MEMO_SLOTS = 1 << 14
_KEPT, _TRIAL = 0, 1


@by_reference
class Ramped(NamedTuple):
    """The kept commitment's dispatch, and that of the move under way."""

    horizon: Horizon
    mw: FloatTable
    trial_mw: FloatTable
    premium: FloatTable  # [_KEPT or _TRIAL, hour]: what ramps add to the cost
    missed_mw: FloatTable  # the same for the MW that they leave out of balance
    judged: Keys  # recent moves, with what each added to the premium
    judged_premium: Floats
    miss_price: float  # within a dispatch


def new_ramped(system: System, state: State) -> Ramped:
    hours = len(system.load_mw)
    return Ramped(
        horizon=new_horizon(system, min(hours, REGION_H + 2 * RAMPED.margin_h + 2)),
        mw=np.zeros((system.units, hours)),
        trial_mw=np.zeros((system.units, hours)),
        premium=np.zeros((2, hours)),
        missed_mw=np.zeros((2, hours)),
        judged=np.zeros(_MEMO_SLOTS, np.uint64),
        judged_premium=np.zeros(_MEMO_SLOTS),
        miss_price=max(
            RAMPED.miss_price * state.typical_price, RAMPED.dearest_miss * top_price(system)
        ),
    )


@inline
def _judged_until(system: System, last: int, tied: bool) -> int:
    """A dispatch also decides the deliverable reserve of the hour that it is tied to."""
    return min(len(system.load_mw), last + (tied and system.deliverable))


@step
def _try_dispatch(
    system: System, state: State, ramped: Ramped, first: int, last: int, tied: bool
) -> tuple[float, float, int]:
    """Dispatch these hours of `state.on` as a trial. Return what that adds to the premium
    (infinite if it is impossible) and to the MW missed, and the evaluations to charge.
    """
    on, mw, miss_price = state.on, ramped.trial_mw, RAMPED.miss_price * state.typical_price
    for hour in (max(0, first - 1), min(last, on.shape[1] - 1)):
        for row in range(system.units):
            mw[row, hour] = ramped.mw[row, hour]
    horizon = ramped.horizon
    work, _ = dispatch_window(
        system, horizon, on, mw, first, last, tied, ramped.miss_price, RAMPED.tolerance
    )
    if not work:
        return np.inf, 0.0, 1
    added = added_mw = 0.0
    noise_mw = 3 * RAMPED.tolerance * horizon.typical_price * horizon.typical_mw / ramped.miss_price
    for hour in range(first, _judged_until(system, last, tied)):
        cost = wind_cost(system, on, hour)
        for row in range(system.units):
            cost += on[row, hour] * fuel_cost(system.segments, system.rows[row], mw[row, hour])
        missed_mw = horizon.short_mw[hour - first] + horizon.surplus_mw[hour - first]
        missed_mw = (missed_mw > noise_mw) * (missed_mw + RAMPED.least_miss * state.typical_mw)
        ramped.missed_mw[_TRIAL, hour] = missed_mw
        ramped.premium[_TRIAL, hour] = cost + miss_price * missed_mw - state.hours[hour].cost
        added += ramped.premium[_TRIAL, hour] - ramped.premium[_KEPT, hour]
        added_mw += missed_mw - ramped.missed_mw[_KEPT, hour]
    return added, added_mw, work // RAMPED.work_per_evaluation


@inline
def _keep_dispatch(ramped: Ramped, first: int, last: int) -> None:
    for hour in range(first, last):
        ramped.premium[_KEPT, hour] = ramped.premium[_TRIAL, hour]
        ramped.missed_mw[_KEPT, hour] = ramped.missed_mw[_TRIAL, hour]
        for row in range(len(ramped.mw)):
            ramped.mw[row, hour] = ramped.trial_mw[row, hour]


@inline
def _survey(
    system: System, state: State, ramped: Ramped, movers: int, first: int, last: int
) -> tuple[int, int, np.uint64, float]:
    """The hours to dispatch for the move, its key, and the least that it may add to the premium.

    That is infinite if it changes nothing.
    """
    start, end, key = last, first, np.uint64(0)
    for row in state.movers[:movers]:
        for hour in range(first, last):
            if state.on[row, hour] != (state.kept_level[row, hour] > 0):
                start, end = min(start, hour), max(end, hour + 1)
                key += scramble(system.rows[row].key + system.hour_keys[hour])
    if start >= end:
        return start, end, key, np.inf
    start, end = max(0, start - RAMPED.margin_h), min(len(state.hours), end + RAMPED.margin_h)
    premium, missed_mw = 0.0, 0.0
    for hour in range(start, end):
        premium += ramped.premium[_KEPT, hour]
        missed_mw += ramped.missed_mw[_KEPT, hour]
        key += scramble(state.kept_hours[hour].key)
    slot = key & np.uint64(_MEMO_SLOTS - 1)
    if ramped.judged[slot] == key:
        return start, end, key, ramped.judged_premium[slot]
    bold = missed_mw > 0 or uniform(state.stream) < RAMPED.bold_chance
    share = (1.0 if bold else RAMPED.likely_saving) * uniform(state.stream) ** 2
    return start, end, key, -share * premium


@kernel
def dispatch_region(system: System, state: State, ramped: Ramped, first: int, last: int) -> int:
    """Prepare a region for `anneal_ramped`, after those before it. Return the evaluations."""
    first, last = max(0, first - RAMPED.margin_h), min(len(state.hours), last + RAMPED.margin_h + 1)
    evaluations = _try_dispatch(system, state, ramped, first, last, False)[2]
    _keep_dispatch(ramped, first, last)
    return evaluations


@kernel
def anneal_ramped(
    system: System,
    state: State,
    stage: Stage,
    ramped: Ramped,
    best: BitTable,
    behind: Floats,
    quota: int,
) -> int:
    """As `anneal`."""
    done = 0
    while done < quota:
        focus = stage.first + below(state.stream, stage.last - stage.first)
        plain = uniform(state.stream) < RAMPED.plain_chance
        movers, first, last, switching, evaluations = make_move(system, state, stage, focus, plain)
        done += evaluations
        cost, charged, violation_mw = changes(state, stage, first, last)
        room = allowance(state, stage) - charged - switching
        start, end, key, added = _survey(system, state, ramped, movers, first, last)
        if added <= room:
            added, missed_mw, evaluations = _try_dispatch(system, state, ramped, start, end, True)
            done += evaluations
            slot = key & np.uint64(_MEMO_SLOTS - 1)
            ramped.judged[slot], ramped.judged_premium[slot] = key, added
            cost, violation_mw = cost + switching + added, violation_mw + missed_mw
            if added < np.inf and is_better(state, behind[0] + violation_mw, behind[1] + cost):
                behind[0], behind[1] = -violation_mw, -cost
                copy_hours(state.on, best, stage.first, stage.last)
        if added <= room:
            keep_move(system, state, movers, first, last)
            _keep_dispatch(ramped, start, _judged_until(system, end, True))
            behind[0] += violation_mw
            behind[1] += cost
        else:
            undo_move(state, movers, first, last)
        adapt_price(state, stage, focus)
    return done

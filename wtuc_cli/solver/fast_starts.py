"""Commits the fast-start units in an outcome, around the plan for the others.

The annealer prices each hour alone, under the ceilings that starts and stops put on a unit. The
exact dispatch of its answer then shows what the ramps and the stores do to each hour, and where
that matters the units are annealed again in the light of it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.annealing.anneal import anneal
from wtuc_cli.kernels.annealing.record import new_record, total_cost
from wtuc_cli.kernels.annealing.state import Stage, new_state, take_up
from wtuc_cli.kernels.jit import BitTable, FloatTable, Kernel
from wtuc_cli.kernels.system import FREE, ON, System, with_stores_at
from wtuc_cli.solver.incumbent import Incumbent

FAST_START_KERNELS: list[Kernel] = [anneal, take_up, total_cost]


@dataclass(frozen=True)
class Round:
    """The penalties rise to their true size in steps, so that what is short is met first by the
    units that meet it most cheaply. At full size any unit would pay, and chance would choose.
    """

    evaluations: float  # for each hour of a fast unit
    steps: int
    first_cap: float = 0.5  # on the penalties, in the fast units' mean cost of a MWh
    last_cap: float = 15.0
    temperature: float = 0.02  # as a share of the cost of a start and an hour at full output
    last_share: float = 0.25  # of the evaluations, at the true penalties


_FIRST_ROUND = Round(evaluations=28, steps=16)
_SECOND_ROUND = Round(evaluations=10, steps=4, first_cap=2)
_SLIGHT_ERROR = 3e-3  # of the cost; if the annealer's price is this near, its answer stands


def commit_fast_starts(system: System, plan: BitTable, fast: NDArray[np.bool_]) -> Incumbent:
    """The `fast` rows of the plan are not read. The same arguments give the same answer."""
    system = system._replace(held=np.where(fast[:, None], system.held, plan))
    on = plan.copy()
    for row in np.flatnonzero(fast).tolist():
        on[row] = _fewest_switches(system, row)
    if not (system.held == FREE).any():
        return Incumbent.dispatched(system, on)
    # Before any fast start, the stores go to the hours that are shortest.
    left = system
    if system.stores.size:
        left = with_stores_at(system, Incumbent.dispatched(system, on).store_mw)
    on, priced_at = _annealed(left, on, np.inf, _FIRST_ROUND)
    first = Incumbent.dispatched(system, on)
    if abs(first.cost - priced_at) <= _SLIGHT_ERROR * abs(first.cost) and not system.stores.size:
        return first
    ceiling_mw = np.where(fast[:, None], np.inf, _ramp_ceilings_mw(system, first))
    on, _ = _annealed(with_stores_at(system, first.store_mw), on, ceiling_mw, _SECOND_ROUND)
    second = first if np.array_equal(on, first.on) else Incumbent.dispatched(system, on)
    return min(first, second, key=lambda each: each.cost)


def _fewest_switches(system: System, row: int) -> list[bool]:
    """Hours that keep the unit's own rules: it is off, unless it must be on for its next hold."""
    unit, held, on = system.rows[row], system.held[row].tolist(), []
    for hour in range(len(held) - 2, -1, -1):
        held[hour] = held[hour + 1] if held[hour] == FREE else held[hour]
    state, since = bool(unit["initial_h"] > 0), -abs(unit["initial_h"])
    for hour, wanted in enumerate(held):
        if (wanted == ON) != state and hour - since >= unit["min_up_h" if state else "min_down_h"]:
            state, since = not state, hour
        on.append(state)
    return on


def _annealed(
    system: System, on: BitTable, ceiling_mw: FloatTable | float, how: Round
) -> tuple[BitTable, float]:
    """The best commitment met, and its cost with each hour priced alone."""
    hours, state = on.shape[1], new_state(system, np.zeros(1, np.uint64), ceiling_mw)
    units = system.rows[state.free_rows]
    hour_cost, start_cost = (
        np.abs(units["full_load_cost"]),
        system.tiers["cost"][units["last_tier"] - 1],
    )
    stage = Stage(0, hours, how.temperature * (hour_cost + start_cost).mean(), 0.0)
    price = hour_cost.sum() / (units["p_max_mw"].sum() or 1) or state.typical_price
    caps = price * np.geomspace(how.first_cap, how.last_cap, how.steps)
    steps = [(cap, (1 - how.last_share) / how.steps) for cap in caps]
    for cap, share in (*steps, (np.inf, how.last_share)):
        capped = system._replace(
            unserved_price=min(system.unserved_price, cap + price),
            surplus_price=min(system.surplus_price, cap),
            reserve_price=min(system.reserve_price, cap),
        )
        state.memo["key"] = 0
        take_up(capped, state, on, 0, hours)
        best, quota = new_record(state), int(share * how.evaluations * len(units) * hours)
        anneal(capped, state, stage, best, np.zeros(2), quota)
        on = best.on
    return on, total_cost(system, best) + system.fixed_cost


def _ramp_ceilings_mw(system: System, found: Incumbent) -> FloatTable:
    """What each unit could ramp to from its output in the hour before."""
    units = system.rows[:, None]
    before_mw = np.where(found.on[:, :-1], found.mw[:, :-1], np.nan)
    return np.fmin(np.c_[units["initial_mw"], before_mw] + units["ramp_up_mw"], np.inf)

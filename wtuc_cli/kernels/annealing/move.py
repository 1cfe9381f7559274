"""A move: force one row to flip for some hours, and let a few others make the best of it."""

from wtuc_cli.kernels.annealing.picks import (
    EDGE_CHANCE,
    pick_partner,
    pick_row,
    pick_span,
    pick_window,
)
from wtuc_cli.kernels.annealing.state import MOST_MOVERS, Stage, State, charged_cost, price_toggle
from wtuc_cli.kernels.annealing.unit_plan import plan_unit, surroundings, switching_within
from wtuc_cli.kernels.draws import below, uniform
from wtuc_cli.kernels.jit import inline, step
from wtuc_cli.kernels.strings import copy_bits, differ
from wtuc_cli.kernels.system import System

_HOURS_PER_EVALUATION = 5  # pricing this many afresh takes about as long as a plan
_HOLD_CHANCE = 0.23  # that the forced hours stay forced when the row is planned again
_THOROUGH_CHANCE = 0.85  # that partners are sought for the violations that the move makes


@inline
def _replan(
    system: System, state: State, stage: Stage, movers: int, row: int, first: int, last: int
) -> tuple[bool, float]:
    """Give the row its best hours, with `planner.added` as a bias. Return whether they changed,
    and the change in the cost of its starts and stops.
    """
    plan, unit, on = state.planner, system.rows[row], state.on[row, first:last]
    for index in range(len(on)):
        hour = first + index
        toggled = price_toggle(system, state, movers, row, hour)
        state.toggled_hours[index] = toggled
        change = charged_cost(state, stage, hour, toggled)
        change -= charged_cost(state, stage, hour, state.hours[hour])
        plan.added[index] += (1 - 2.0 * on[index]) * change
    around = surroundings(unit, state.on[row], first, last)
    plan_unit(unit, plan, len(on), around)
    planned = plan.on[: len(on)]
    if not differ(planned, on):
        return False, 0.0
    switching = switching_within(unit, planned, around) - switching_within(unit, on, around)
    for index in range(len(on)):
        if on[index] != planned[index]:
            state.hours[first + index] = state.toggled_hours[index]
    copy_bits(planned, on)
    return True, switching


@step
def make_move(
    system: System, state: State, stage: Stage, focus: int
) -> tuple[int, int, int, float, int]:
    """Change `state.on` around the hour `focus`.

    Return the count of movers, their window, the change in the cost of starts and stops, and the
    evaluations to charge. A partner that changes nothing is let go. Half the movers, from the
    first, then plan again.
    """
    stream = state.stream
    first, last = pick_window(state, stage, focus)
    row = forced = pick_row(state, focus, uniform(stream) < EDGE_CHANCE)
    forced_first, forced_last = pick_span(state, forced, focus, first, last)
    force = system.cost_ceiling * (2.0 * state.on[forced, focus] - 1)
    holding, invited = uniform(stream) < _HOLD_CHANCE, 2 + below(stream, MOST_MOVERS - 1)
    thorough = stage.stiffness == 0 and uniform(stream) < _THOROUGH_CHANCE
    switching, movers, plans, turn = 0.0, 0, 0, -1
    while turn + 1 < invited + (movers + 1) // 2:
        turn += 1
        if turn >= invited:
            row = state.movers[turn - invited]
        elif turn > 0:
            row = pick_partner(system, state, stage, movers, focus, (first, last), thorough)
        if row < 0:
            continue
        if turn < invited:
            state.movers[movers] = row
            movers += 1
        for hour in range(first, last):
            state.planner.added[hour - first] = 0.0
        if turn == 0 or (holding and row == forced):
            for hour in range(forced_first, forced_last):
                state.planner.added[hour - first] += force
        changed, change = _replan(system, state, stage, movers, row, first, last)
        switching, plans = switching + change, plans + 1
        if turn < invited and not changed:
            movers -= 1
        if not movers:
            break
    pricings, state.priced[0] = divmod(state.priced[0], _HOURS_PER_EVALUATION)
    return movers, first, last, switching, plans + pricings

"""Switches units on until a string keeps its locks, its reserve and its minimum times."""

from wtuc_cli.kernels.draws import below
from wtuc_cli.kernels.jit import BitTable, Ints, Keys, inline, step
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, flip, recount
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import ROUNDING_MW


@step
def perturb_priority(priority: Ints, order: Ints, scratch: Ints, stream: Keys, width: int) -> None:
    """Sort the list by rank plus uniform noise below `width`, with a counting sort.

    A fixed order pulls every string to the same few schedules, and the search stalls there.
    """
    count = len(priority)
    noisy_rank, slots = scratch[:count], scratch[count:]
    for slot in range(2 * count):
        slots[slot] = 0
    for rank in range(count):
        noisy_rank[rank] = rank + below(stream, width)
        slots[noisy_rank[rank] + 1] += 1
    for slot in range(1, 2 * count):
        slots[slot] += slots[slot - 1]
    for rank in range(count):
        order[slots[noisy_rank[rank]]] = priority[rank]
        slots[noisy_rank[rank]] += 1


@step
def meet_rules(system: System, tally: Tally, on: BitTable, order: Ints) -> None:
    for row in range(system.units):
        for hour in range(system.rows[row].locked_on_h):
            on[row, hour] = 1
        for hour in range(system.rows[row].locked_off_h):
            on[row, hour] = 0
    recount(system, tally, on)
    for hour in range(on.shape[1]):
        if tally.spare_mw[hour] < -ROUNDING_MW:
            _meet_reserve(system, tally, on, order, hour)
    for row in range(system.units):
        _meet_minimum_times(system, tally, on, row)


@inline
def _meet_reserve(system: System, tally: Tally, on: BitTable, order: Ints, hour: int) -> None:
    for row in order:
        if not on[row, hour] and hour >= system.rows[row].locked_off_h:
            flip(system, tally, on, row, hour)
            if tally.spare_mw[hour] >= -ROUNDING_MW:
                return
    for row in range(system.units, len(on)):  # the fleet cannot back most farms
        helps = capacity_mw(system, on, row, hour) > 0
        if on[row, hour] != helps and tally.spare_mw[hour] < -ROUNDING_MW:
            flip(system, tally, on, row, hour)


@inline
def _meet_minimum_times(system: System, tally: Tally, on: BitTable, row: int) -> None:
    """Lengthen short runs and fill short gaps. Only adding hours keeps the reserve met."""
    unit = system.rows[row]
    state, since = int(unit.initial_h > 0), -abs(unit.initial_h)
    started = since
    for hour in range(on.shape[1]):
        if on[row, hour] == state:
            continue
        if not state:
            if hour - since < unit.min_down_h:
                for gap_hour in range(since, hour):
                    flip(system, tally, on, row, gap_hour)
            else:
                started = hour
            state = 1
        elif hour - started < unit.min_up_h:
            flip(system, tally, on, row, hour)
        else:
            state, since = 0, hour

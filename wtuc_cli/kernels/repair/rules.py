"""The repair that all algorithms share: reserve, then minimum times, then decommitment."""

from wtuc_cli.kernels.draws import below
from wtuc_cli.kernels.jit import BitTable, Ints, Keys, inline, step
from wtuc_cli.kernels.repair.tally import Tally, flip, recount
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import ROUNDING_MW


@step
def perturb_priority(priority: Ints, order: Ints, scratch: Ints, stream: Keys) -> None:
    """Sort the list by rank plus uniform noise over its length, with a counting sort.

    A fixed order pulls every string to the same few schedules, and the search stalls there.
    """
    count = len(priority)
    noisy_rank, slots = scratch[:count], scratch[count:]
    for slot in range(2 * count):
        slots[slot] = 0
    for rank in range(count):
        noisy_rank[rank] = rank + below(stream, count)
        slots[noisy_rank[rank] + 1] += 1
    for slot in range(1, 2 * count):
        slots[slot] += slots[slot - 1]
    for rank in range(count):
        order[slots[noisy_rank[rank]]] = priority[rank]
        slots[noisy_rank[rank]] += 1


@step
def repair(system: System, tally: Tally, on: BitTable, order: Ints) -> None:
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
    for rank in range(system.units - 1, -1, -1):
        _decommit(system, tally, on, order[rank])


@inline
def _meet_reserve(system: System, tally: Tally, on: BitTable, order: Ints, hour: int) -> None:
    for row in order:
        if not on[row, hour] and hour >= system.rows[row].locked_off_h:
            flip(system, tally, on, row, hour)
            if tally.spare_mw[hour] >= -ROUNDING_MW:
                return
    for row in range(system.units, len(on)):  # the fleet cannot back these farms
        if on[row, hour] and tally.spare_mw[hour] < -ROUNDING_MW:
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


@inline
def _is_spare(system: System, tally: Tally, row: int, hour: int) -> bool:
    """The reserve can do without the unit, and it is not so cheap that it saves fuel."""
    unit = system.rows[row]
    unneeded = tally.spare_mw[hour] >= unit.capacity_mw - ROUNDING_MW
    return unneeded & (unit.full_load_price >= system.least_price[hour])


@inline
def _decommit(system: System, tally: Tally, on: BitTable, row: int) -> None:
    """Switch the unit off wherever it is spare and minimum times allow."""
    unit, hours = system.rows[row], on.shape[1]
    started = stopped = hour = 0  # the run around `hour` is [started, stopped)
    while hour < hours:
        if not (on[row, hour] & _is_spare(system, tally, row, hour)):
            hour += 1
            continue
        if hour >= stopped:
            started = stopped = hour
            while started > 0 and on[row, started - 1]:
                started -= 1
            while stopped < hours and on[row, stopped]:
                stopped += 1
            if started == 0 and unit.initial_h > 0:
                started = -unit.initial_h
        first = hour
        while hour < stopped and _is_spare(system, tally, row, hour):
            hour += 1
        if first > started:
            first = max(first, started + unit.min_up_h)
        first = max(first, unit.locked_on_h)
        last = hour if hour == stopped or stopped == hours else min(hour, stopped - unit.min_up_h)
        joins_a_gap = first == started or last == stopped
        if last - first >= (1 if joins_a_gap else unit.min_down_h):
            for spare_hour in range(first, last):
                flip(system, tally, on, row, spare_hour)
            started = last

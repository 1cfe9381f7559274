"""Switches units on until a string keeps its locks, its reserve and its minimum times."""

from wtuc_cli.kernels.jit import Bits, BitTable, Ints, inline, step
from wtuc_cli.kernels.repair.spans import flip_span, span_to_switch
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, flip, recount
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW


@step
def meet_rules(
    system: System,
    tally: Tally,
    on: BitTable,
    order: Ints,
    open_rows: Ints,
    is_held: Bits,
    farms_yield: bool,
) -> None:
    """A unit that is held in some hours, or is not open, must keep its own rules already."""
    for row in open_rows:
        for hour in range(system.rows[row].locked_on_h):
            on[row, hour] = 1
        for hour in range(system.rows[row].locked_off_h):
            on[row, hour] = 0
    recount(system, tally, on)
    for hour in range(on.shape[1]):
        if tally.spare_mw[hour] < -ROUNDING_MW:
            _meet_reserve(system, tally, on, order, is_held, farms_yield, hour)
    for row in open_rows:
        _meet_minimum_times(system, tally, on, row)


@inline
def _meet_reserve(
    system: System,
    tally: Tally,
    on: BitTable,
    order: Ints,
    is_held: Bits,
    farms_yield: bool,
    hour: int,
) -> None:
    for row in order:
        if not on[row, hour] and hour >= system.rows[row].locked_off_h:
            if is_held[row]:
                first, last = span_to_switch(system, on, row, hour)
                flip_span(system, tally, on, row, first, last)
            else:
                flip(system, tally, on, row, hour)
            for farm in range(system.units, len(on) if farms_yield else 0):
                freed_mw = -capacity_mw(system, on, farm, hour) * on[farm, hour]
                if ROUNDING_MW < -tally.spare_mw[hour] <= freed_mw + ROUNDING_MW:
                    flip(system, tally, on, farm, hour)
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

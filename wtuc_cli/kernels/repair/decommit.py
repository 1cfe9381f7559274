"""Switches off what the reserve can spare, judged at an estimate of each hour's price."""

from typing import Any

from wtuc_cli.kernels.jit import BitTable, Floats, Ints, inline, step
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, flip, most_mw
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import start_cost
from wtuc_cli.model.problem import ROUNDING_MW


@step
def decommit(
    system: System, tally: Tally, on: BitTable, order: Ints, prices: Floats, must_save: bool
) -> None:
    """With `must_save`, a stop has to save more in fuel than it adds in starts."""
    for rank in range(system.units - 1, -1, -1):
        _decommit_unit(system, tally, on, order[rank], prices, must_save)


@inline
def _is_unneeded(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> bool:
    return tally.spare_mw[hour] >= capacity_mw(system, on, row, hour) - ROUNDING_MW


@inline
def _is_spare(
    system: System, tally: Tally, on: BitTable, row: int, hour: int, prices: Floats
) -> bool:
    """The reserve can do without the unit, and it is not so cheap that it saves fuel."""
    is_dear = system.rows[row].full_load_price >= prices[hour]
    return _is_unneeded(system, tally, on, row, hour) & is_dear


@inline
def _fuel_saved(unit: Any, prices: Floats, first: int, last: int) -> float:
    """The unit's cost in these hours, less the worth of its output at their prices."""
    saved = 0.0
    for hour in range(first, last):
        saved += min(
            unit.min_load_cost - prices[hour] * unit.p_min_mw,
            unit.full_load_cost - prices[hour] * unit.p_max_mw,
        )
    return saved


@inline
def _run_around(unit: Any, on: BitTable, row: int, hour: int) -> tuple[int, int]:
    started = stopped = hour
    while started > 0 and on[row, started - 1]:
        started -= 1
    while stopped < on.shape[1] and on[row, stopped]:
        stopped += 1
    return -unit.initial_h if started == 0 and unit.initial_h > 0 else started, stopped


@inline
def _decommit_unit(
    system: System, tally: Tally, on: BitTable, row: int, prices: Floats, must_save: bool
) -> None:
    """Switch the unit off wherever it is spare and minimum times allow."""
    unit, hours = system.rows[row], on.shape[1]
    started = stopped = 0  # the run around `hour` is [started, stopped)
    hour = 0
    while hour < hours:
        if not (on[row, hour] and _is_spare(system, tally, on, row, hour, prices)):
            hour += 1
            continue
        is_new_run = hour >= stopped
        if is_new_run:
            started, stopped = _run_around(unit, on, row, hour)
        first = hour
        while hour < stopped and _is_spare(system, tally, on, row, hour, prices):
            hour += 1
        last = hour
        if (
            must_save
            and is_new_run
            and started >= unit.locked_on_h
            and last - first < stopped - started
        ):
            saved = _fuel_saved(unit, prices, started, stopped)
            drops = saved + start_cost(system.tiers, unit, 0) + unit.shutdown_cost > 0
            for other in range(started, stopped):
                drops = drops and _is_unneeded(system, tally, on, row, other)
            if drops:
                first, last, hour = started, stopped, stopped
        if system.deliverable:  # the hours next to a stop and a start hold less reserve
            if first > max(0, started):
                lost_mw = most_mw(unit, on, row, first - 1) - unit.shutdown_mw
                first += tally.spare_mw[first - 1] < lost_mw - ROUNDING_MW
            if last < stopped:
                lost_mw = most_mw(unit, on, row, last) - unit.startup_mw
                last -= tally.spare_mw[last] < lost_mw - ROUNDING_MW
        if first > started:
            first = max(first, started + unit.min_up_h)
        first = max(first, unit.locked_on_h)
        if last < stopped < hours:
            last = min(last, stopped - unit.min_up_h)
        joins_a_gap = first == started or last == stopped
        if last - first < (1 if joins_a_gap else unit.min_down_h):
            continue
        if must_save and first > started and (last < stopped or last == hours):
            added = unit.shutdown_cost
            if last < stopped:
                added += start_cost(system.tiers, unit, last - first)
            if _fuel_saved(unit, prices, first, last) < added:
                continue
        for spare_hour in range(first, last):
            flip(system, tally, on, row, spare_hour)
        started = last

"""Switches off what the reserve can spare, judged at an estimate of each hour's price."""

from typing import Any

from wtuc_cli.kernels.curves import Tiers
from wtuc_cli.kernels.jit import Bits, BitTable, Floats, inline, step
from wtuc_cli.kernels.limits import switch_limits_mw
from wtuc_cli.kernels.repair.tally import Tally, capacity_mw, flip
from wtuc_cli.kernels.system import ON, System
from wtuc_cli.kernels.unit_cost import start_cost
from wtuc_cli.model.unit import ROUNDING_MW


@inline
def _gap_cost(tiers: Tiers, unit: Any, hours: int, first: int, last: int) -> float:
    """The stop and the start around these hours off, as far as they lie within the horizon."""
    if first == last:
        return 0.0
    stop_cost = unit.shutdown_cost if first >= 0 else 0.0
    return stop_cost + (start_cost(tiers, unit, last - first) if last < hours else 0.0)


@step
def stop_saving(tiers: Tiers, unit: Any, on: Bits, prices: Floats, first: int, last: int) -> float:
    """What is saved if the unit, now on from `first` until `last`, is off in those hours.

    That is its fuel, less the worth of its output, less what it adds to starts and stops.
    """
    saved, hours = 0.0, len(on)
    for hour in range(first, last):
        saved += min(
            unit.min_load_cost - prices[hour] * unit.p_min_mw,
            unit.full_load_cost - prices[hour] * unit.p_max_mw,
        )
    off_from, off_until = first, last
    while off_from > 0 and not on[off_from - 1]:
        off_from -= 1
    if off_from == 0 and unit.initial_h < 0:
        off_from = unit.initial_h
    while off_until < hours and not on[off_until]:
        off_until += 1
    saved += _gap_cost(tiers, unit, hours, off_from, first)
    saved += _gap_cost(tiers, unit, hours, last, off_until)
    return saved - _gap_cost(tiers, unit, hours, off_from, off_until)


@inline
def _is_unneeded(system: System, tally: Tally, on: BitTable, row: int, hour: int) -> bool:
    # `_allowed_stop` sees to the first hours, in which a unit is locked on.
    is_free = (system.held[row, hour] != ON) | (hour < system.rows[row].locked_on_h)
    return is_free & (tally.spare_mw[hour] >= capacity_mw(system, on, row, hour) - ROUNDING_MW)


@inline
def _is_spare(
    system: System, tally: Tally, on: BitTable, row: int, hour: int, prices: Floats
) -> bool:
    """The reserve can do without the unit, and it is not so cheap that it saves fuel."""
    is_dear = system.rows[row].full_load_price >= prices[hour]
    return _is_unneeded(system, tally, on, row, hour) & is_dear


@inline
def _run_around(unit: Any, on: Bits, hour: int) -> tuple[int, int]:
    started = stopped = hour
    while started > 0 and on[started - 1]:
        started -= 1
    while stopped < len(on) and on[stopped]:
        stopped += 1
    return -unit.initial_h if started == 0 and unit.initial_h > 0 else started, stopped


@inline
def _allowed_stop(
    system: System,
    tally: Tally,
    on: BitTable,
    row: int,
    run: tuple[int, int],
    first: int,
    last: int,
) -> tuple[int, int]:
    """The part of these spare hours in which the unit may be off. It can be empty."""
    unit, (started, stopped) = system.rows[row], run
    if system.deliverable:  # the hours next to a stop and a start hold less reserve
        if first > max(0, started):
            lost_mw = switch_limits_mw(unit, on[row], first - 1)[1] - unit.stop_reach_mw
            first += tally.spare_mw[first - 1] < lost_mw - ROUNDING_MW
        if last < stopped:
            lost_mw = switch_limits_mw(unit, on[row], last)[1] - unit.startup_mw
            last -= tally.spare_mw[last] < lost_mw - ROUNDING_MW
    if first > started:
        first = max(first, started + unit.min_up_h)
    first = max(first, unit.locked_on_h)
    if last < stopped < on.shape[1]:
        last = min(last, stopped - unit.min_up_h)
    joins_a_gap = first == started or last == stopped
    return first, last if joins_a_gap or last - first >= unit.min_down_h else first


@inline
def _can_drop(system: System, tally: Tally, on: BitTable, row: int, run: tuple[int, int]) -> bool:
    hour, stopped = run
    while hour < stopped and _is_unneeded(system, tally, on, row, hour):
        hour += 1
    return hour == stopped


@inline
def decommit(
    system: System, tally: Tally, on: BitTable, row: int, prices: Floats, must_save: bool
) -> None:
    """Switch the unit off wherever it is spare and minimum times allow.

    With `must_save`, a stop has to save money, and a whole run goes if that saves money.
    """
    unit, hours = system.rows[row], on.shape[1]
    started = stopped = hour = 0  # the run around `hour` is [started, stopped)
    least_mw = min(unit.startup_mw, unit.stop_reach_mw) if system.deliverable else unit.capacity_mw
    while hour < hours:
        # One test without branches rules out most hours.
        may_be_spare = on[row, hour] & (tally.spare_mw[hour] >= least_mw - ROUNDING_MW)
        if not (may_be_spare and _is_spare(system, tally, on, row, hour, prices)):
            hour += 1
            continue
        may_drop = must_save and hour >= stopped
        if hour >= stopped:
            started, stopped = _run_around(unit, on[row], hour)
        first, run = hour, (started, stopped)
        while hour < stopped and _is_spare(system, tally, on, row, hour, prices):
            hour += 1
        if (
            may_drop
            and started >= unit.locked_on_h
            and _can_drop(system, tally, on, row, run)
            and stop_saving(system.tiers, unit, on[row], prices, started, stopped) > 0
        ):
            first, last, hour = started, stopped, stopped
        else:
            first, last = _allowed_stop(system, tally, on, row, run, first, hour)
            if last <= first:
                continue
            if must_save and stop_saving(system.tiers, unit, on[row], prices, first, last) < 0:
                continue
        for spare_hour in range(first, last):
            flip(system, tally, on, row, spare_hour)
        started = last

"""The money that a stop saves, estimated at a price for each hour."""

from typing import Any

from wtuc_cli.kernels.curves import Tiers
from wtuc_cli.kernels.jit import Bits, Floats, inline, step
from wtuc_cli.kernels.unit_cost import start_cost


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

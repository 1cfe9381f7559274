"""The cheapest dispatch of many hours at once, under ramp limits.

Each hour's balance may be missed at a high price. So there is always an answer, and a commitment
that has no feasible dispatch gets its nearest miss.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wtuc_cli.kernels.cost import marginal_cost
from wtuc_cli.kernels.dispatch import net_load_mw
from wtuc_cli.kernels.interior_point import Programme, new_programme, solve_programme
from wtuc_cli.kernels.jit import BitTable, FloatTable, inline, kernel
from wtuc_cli.kernels.system import System

# An interior-point method needs an interior, even for a unit with one possible output.
_LEEWAY_MW = 1e-9


class Horizon(NamedTuple):
    programme: Programme
    typical_price: float  # per MWh
    typical_mw: float


def new_horizon(system: System, hours: int) -> Horizon:
    """Room to dispatch up to this many hours at once."""
    rows = system.rows[: system.units]
    top_prices = np.abs(rows["cost_linear"]) + 2 * rows["cost_quadratic"] * rows["p_max_mw"]
    capacity_mw = rows["p_max_mw"].sum() or 1.0
    return Horizon(
        new_programme((system.units + 2) * hours, hours),
        float(top_prices @ rows["p_max_mw"] / capacity_mw) or 1.0,
        float(capacity_mw / system.units),
    )


@inline
def _define(variable: Any, hour: int, slope: float, low: float, high: float, value: float) -> None:
    variable.hour, variable.slope, variable.value = hour, slope, value
    variable.low, variable.high = low, high
    variable.curvature = variable.link = 0.0
    variable.rise = variable.fall = 1.0


@inline
def _add_outputs(
    system: System, qp: Programme, on: BitTable, mw: FloatTable, first: int, last: int, tied: bool
) -> int:
    """Add a variable for each hour on. Return their count, or -1 if some unit cannot get from its
    output before the window to its output after it.
    """
    count = 0
    for row in range(system.units):
        unit = system.rows[row]
        span_mw = unit.p_max_mw - unit.p_min_mw
        ramp_limited = min(unit.ramp_up_mw, unit.ramp_down_mw) < span_mw
        before_mw = unit.initial_mw
        if first > 0:
            before_mw = mw[first - 1, row] if on[row, first - 1] else math.nan
        for hour in range(first, last):
            if not on[row, hour]:
                before_mw = math.nan
                continue
            low_mw, high_mw = unit.p_min_mw, unit.p_max_mw
            if hour == first and not math.isnan(before_mw):
                low_mw = max(low_mw, before_mw - unit.ramp_down_mw)
                high_mw = min(high_mw, before_mw + unit.ramp_up_mw)
            if tied and hour + 1 == last < on.shape[1] and on[row, last]:
                rise_mw, steps = mw[last, row] - before_mw, last - first + 1
                if max(rise_mw - steps * unit.ramp_up_mw, -rise_mw - steps * unit.ramp_down_mw) > 0:
                    return -1
                low_mw = max(low_mw, mw[last, row] - unit.ramp_up_mw)
                high_mw = min(high_mw, mw[last, row] + unit.ramp_down_mw)
            low_mw, high_mw = min(low_mw, high_mw) - _LEEWAY_MW, high_mw + _LEEWAY_MW
            output, slope = qp.variables[count], marginal_cost(unit, 0.0)
            _define(output, hour - first, slope, low_mw, high_mw, (low_mw + high_mw) / 2)
            output.curvature = 2 * unit.cost_quadratic
            if ramp_limited and hour > first and on[row, hour - 1]:
                output.link = 1.0
                output.rise = min(unit.ramp_up_mw, span_mw) + _LEEWAY_MW
                output.fall = min(unit.ramp_down_mw, span_mw) + _LEEWAY_MW
            count += 1
    return count


@kernel
def dispatch_window(
    system: System,
    horizon: Horizon,
    on: BitTable,
    mw: FloatTable,
    first: int,
    last: int,
    tied: bool,
    miss_price: float,
    tolerance: float,
) -> bool:
    """Fill `mw[first:last]`, ramping from the hour before and, if `tied`, to the hour after.

    The cost comes within `tolerance` times that of a typical unit's hour. Return whether
    the two ends can meet.
    """
    qp = horizon.programme
    count = _add_outputs(system, qp, on, mw, first, last, tied)
    if count < 0:
        return False
    typical_cost = horizon.typical_price * horizon.typical_mw
    centring = 0.1 * typical_cost
    small_mw = centring / miss_price
    for hour in range(last - first):
        qp.demand[hour] = net_load_mw(system, on, first + hour)
        qp.price[hour] = horizon.typical_price
        large_mw = 2 * (abs(qp.demand[hour]) + horizon.typical_mw * system.units + small_mw)
        _define(qp.variables[count], hour, miss_price, 0.0, large_mw, small_mw)
        _define(qp.variables[count + 1], hour, -miss_price, -large_mw, 0.0, -small_mw)
        count += 2
    damping = 1e-8 * horizon.typical_price / horizon.typical_mw
    gap = tolerance * typical_cost
    solve_programme(qp, count, last - first, centring, gap, damping)

    count = 0
    for row in range(system.units):
        unit = system.rows[row]
        for hour in range(first, last):
            mw[hour, row] = 0.0
            if on[row, hour]:
                mw[hour, row] = min(unit.p_max_mw, max(unit.p_min_mw, qp.variables[count].value))
                count += 1
    return True

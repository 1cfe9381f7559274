"""The price of a whole schedule, whoever dispatched it."""

import math

from wtuc_cli.kernels.jit import BitTable, FloatTable, inline, kernel
from wtuc_cli.kernels.ranking import beyond_rounding, ranked_cost
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import fleet_switching_cost, fuel_cost


@inline
def _limits_mw(
    system: System, on: BitTable, mw: FloatTable, row: int, hour: int
) -> tuple[float, float]:
    """The least and the most that a committed unit could give, after its last hour's output."""
    unit = system.rows[row]
    low_mw, reach_mw = unit.p_min_mw, unit.p_max_mw
    previous_mw = mw[hour - 1, row] if hour else unit.initial_mw
    if not (on[row, hour - 1] > 0 if hour else unit.initial_h > 0):
        reach_mw = unit.startup_mw
    elif not math.isnan(previous_mw):
        low_mw = max(low_mw, previous_mw - unit.ramp_down_mw)
        reach_mw = min(reach_mw, previous_mw + unit.ramp_up_mw)
    if hour + 1 < on.shape[1] and not on[row, hour + 1]:
        reach_mw = min(reach_mw, unit.shutdown_mw)
    return low_mw, reach_mw


@kernel
def schedule_cost(system: System, on: BitTable, mw: FloatTable) -> float:
    """The ranked cost of a commitment with the outputs `mw[hour, unit]`, under every rule."""
    cost, violation = fleet_switching_cost(system, on)
    for hour in range(on.shape[1]):
        left_mw = system.load_mw[hour]  # for the renewables
        short_mw = system.reserve_mw[hour] if system.deliverable else system.required_mw[hour]
        for row in range(len(on)):
            if not on[row, hour]:
                continue
            unit = system.rows[row]
            held_mw = unit.capacity_mw
            if row < system.units:
                output_mw = mw[hour, row]
                low_mw, reach_mw = _limits_mw(system, on, mw, row, hour)
                violation += beyond_rounding(max(low_mw - output_mw, output_mw - reach_mw))
                cost += fuel_cost(system.segments, unit, output_mw)
                if system.deliverable:
                    held_mw = max(0.0, reach_mw - output_mw)
            else:
                output_mw = system.wind_mw[row - system.units, hour]
                cost += system.wind_cost[row - system.units, hour]
            left_mw -= output_mw
            short_mw -= held_mw
        violation += beyond_rounding(left_mw - system.renewable_max_mw[hour])
        violation += beyond_rounding(system.renewable_min_mw[hour] - left_mw)
        violation += beyond_rounding(short_mw)
    return ranked_cost(system, cost, violation)

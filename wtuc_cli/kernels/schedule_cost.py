"""The price of a whole schedule, whoever dispatched it."""

import math

from wtuc_cli.kernels.jit import BitTable, FloatTable, kernel
from wtuc_cli.kernels.limits import hour_limits_mw
from wtuc_cli.kernels.ranking import beyond_rounding, priced_misses, ranked_cost
from wtuc_cli.kernels.system import System
from wtuc_cli.kernels.unit_cost import fleet_switching_cost, fuel_cost


@kernel
def schedule_cost(system: System, on: BitTable, mw: FloatTable) -> float:
    """The ranked cost of a commitment and its outputs. For stores, see `with_stores_at`."""
    cost, violation = fleet_switching_cost(system, on)
    sheds = not system.deliverable and system.unserved_price < system.reserve_price == math.inf
    for hour in range(on.shape[1]):
        left_mw = system.load_mw[hour]  # for the renewables
        short_mw = system.reserve_mw[hour] if system.deliverable else system.required_mw[hour]
        for row in range(len(on)):
            violation += system.held[row, hour] == 1 - on[row, hour]
            if not on[row, hour]:
                continue
            unit = system.rows[row]
            held_mw = unit.capacity_mw
            if row < system.units:
                output_mw = mw[row, hour]
                low_mw, high_mw, reach_mw = hour_limits_mw(unit, on[row], mw[row], hour)
                violation += beyond_rounding(max(low_mw - output_mw, output_mw - high_mw))
                cost += fuel_cost(system.segments, unit, output_mw)
                if system.deliverable:
                    held_mw = max(0.0, reach_mw - output_mw)
            else:
                output_mw = system.wind_mw[row - system.units, hour]
                cost += system.wind_cost[row - system.units, hour]
            left_mw -= output_mw
            short_mw -= held_mw
        room_mw = left_mw - sheds * beyond_rounding(short_mw)  # shed for a hard capacity rule
        left_mw -= min(system.renewable_max_mw[hour], max(system.renewable_min_mw[hour], room_mw))
        penalty, missed_mw = priced_misses(system, left_mw, short_mw, system.sheddable_mw[hour])
        cost, violation = cost + penalty, violation + missed_mw
    return ranked_cost(system, cost + system.fixed_cost, violation)


@kernel
def find_spare_mw(system: System, on: BitTable, mw: FloatTable, spare_mw: FloatTable) -> None:
    """Fill in the deliverable reserve of each unit that is on."""
    for row in range(system.units):
        for hour in range(on.shape[1]):
            if on[row, hour]:
                reach_mw = hour_limits_mw(system.rows[row], on[row], mw[row], hour)[2]
                spare_mw[row, hour] = max(0.0, reach_mw - mw[row, hour])

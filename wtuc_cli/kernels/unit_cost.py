"""What units and farms pay, and what farms give. `unit` is one of a system's rows."""

from typing import Any

from wtuc_cli.kernels.curves import Segments, Tiers
from wtuc_cli.kernels.jit import Bits, BitTable, inline
from wtuc_cli.kernels.system import System


@inline
def segment_cost(segment: Any, mw: float) -> float:
    return segment.cost_fixed + (segment.cost_linear + segment.cost_quadratic * mw) * mw


@inline
def marginal_cost(segment: Any, mw: float) -> float:
    return segment.cost_linear + 2 * segment.cost_quadratic * mw


@inline
def fuel_cost(segments: Segments, unit: Any, mw: float) -> float:
    index = unit.first_segment
    while index + 1 < unit.last_segment and mw > segments[index].high_mw:
        index += 1
    return segment_cost(segments[index], mw)


@inline
def start_cost(tiers: Tiers, unit: Any, hours_off: int) -> float:
    index = unit.last_tier - 1
    while index > unit.first_tier and hours_off < tiers[index].off_h:
        index -= 1
    return tiers[index].cost


@inline
def switching_cost(tiers: Tiers, unit: Any, on: Bits) -> tuple[float, int]:
    """The cost of one unit's starts and stops, and how many of them break a rule."""
    cost, faults = 0.0, 0
    state, since = int(unit.initial_h > 0), -abs(unit.initial_h)
    for hour in range(len(on)):
        if on[hour] != state:
            if state:
                cost += unit.shutdown_cost
                faults += hour - since < unit.min_up_h or hour < unit.locked_on_h
            else:
                cost += start_cost(tiers, unit, hour - since)
                faults += hour - since < unit.min_down_h
            state, since = 1 - state, hour
    return cost, faults + (unit.locked_on_h > 0 and not on[0])


@inline
def fleet_switching_cost(system: System, on: BitTable) -> tuple[float, float]:
    """The same for all units together."""
    cost = violation = 0.0
    for row in range(system.units):
        switching, faults = switching_cost(system.tiers, system.rows[row], on[row])
        cost += switching
        violation += faults
    return cost, violation


@inline
def net_load_mw(system: System, on: BitTable, hour: int) -> float:
    load_mw = system.load_mw[hour]
    for farm in range(len(system.wind_mw)):
        load_mw -= on[system.units + farm, hour] * system.wind_mw[farm, hour]
    return load_mw


@inline
def wind_cost(system: System, on: BitTable, hour: int) -> float:
    cost = 0.0
    for farm in range(len(system.wind_mw)):
        cost += on[system.units + farm, hour] * system.wind_cost[farm, hour]
    return cost

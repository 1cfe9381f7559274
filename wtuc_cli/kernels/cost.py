"""The cost curve, the start-up rule, and the price of a whole schedule."""

from typing import Any

from wtuc_cli.kernels.jit import Bits, BitTable, FloatTable, inline, kernel
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import ROUNDING_MW


@inline
def fuel_cost(unit: Any, mw: float) -> float:
    return unit.cost_fixed + (unit.cost_linear + unit.cost_quadratic * mw) * mw


@inline
def marginal_cost(unit: Any, mw: float) -> float:
    return unit.cost_linear + 2 * unit.cost_quadratic * mw


@inline
def start_cost(unit: Any, hours_off: int) -> float:
    return unit.hot_start_cost if hours_off <= unit.longest_hot_h else unit.cold_start_cost


@inline
def switching_cost(unit: Any, on: Bits) -> tuple[float, int]:
    """The cost of one unit's starts and stops, and how many of them break a rule."""
    cost, faults = 0.0, 0
    state, since = int(unit.initial_h > 0), -abs(unit.initial_h)
    for hour in range(len(on)):
        if on[hour] != state:
            if state:
                cost += unit.shutdown_cost
                faults += hour - since < unit.min_up_h or hour < unit.locked_on_h
            else:
                cost += start_cost(unit, hour - since)
                faults += hour - since < unit.min_down_h
            state, since = 1 - state, hour
    return cost, faults + (unit.locked_on_h > 0 and not on[0])


@inline
def beyond_rounding(mw: float) -> float:
    return mw if mw > ROUNDING_MW else 0.0


@inline
def ranked_cost(system: System, cost: float, violation: float) -> float:
    """Infeasible strings rank below every feasible one, and among themselves by violation."""
    return system.cost_ceiling * (1 + violation) if violation > 0 else cost


@kernel
def schedule_cost(system: System, on: BitTable, mw: FloatTable) -> float:
    """The ranked cost of a commitment whose outputs `mw[hour, unit]` keep limits and ramps."""
    cost = violation = 0.0
    for row in range(system.units):
        switching, faults = switching_cost(system.rows[row], on[row])
        cost += switching
        violation += faults
    for hour in range(on.shape[1]):
        missing_mw, short_mw = system.load_mw[hour], system.required_mw[hour]
        for row in range(len(on)):
            if not on[row, hour]:
                continue
            short_mw -= system.rows[row].capacity_mw
            if row < system.units:
                missing_mw -= mw[hour, row]
                cost += fuel_cost(system.rows[row], mw[hour, row])
            else:
                missing_mw -= system.wind_mw[row - system.units, hour]
                cost += system.wind_cost[row - system.units, hour]
        violation += beyond_rounding(abs(missing_mw)) + beyond_rounding(short_mw)
    return ranked_cost(system, cost, violation)

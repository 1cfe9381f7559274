"""Costs from a row's own fields."""

from typing import Any

from wtuc_cli.kernels.jit import inline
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
def beyond_rounding(mw: float) -> float:
    return mw if mw > ROUNDING_MW else 0.0

"""Stands in for stores, lines and rules, so that each hour can be dispatched alone.

A unit pays the shadow prices of the rules and lines in place of keeping them, and the stores give
the output that is expected of them.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Amounts, Quantity
from wtuc_cli.solver.coupling.tonnes import with_tonnes
from wtuc_cli.solver.incumbent import Incumbent

_CEILING_FACTOR = 1024  # prices can add more to a cost than its ceiling allows for
_COSTS = ("cost_fixed", "cost_linear", "cost_quadratic")


class ShadowPrices(NamedTuple):
    """What a relaxation or a dispatch says of the stores, the lines and the rules."""

    earnings: Amounts  # what one more of each quantity earns from the lines and the rules
    placed: Amounts  # among them, what each renewable gives
    store_mw: NDArray[np.float64]  # [charge or discharge, store, hour]

    @classmethod
    def none(cls, setting: RunSetting) -> Self:
        """Return the prices at which nothing binds, and the stores only keep their own rules."""
        return cls({}, {}, _least_store_mw(setting.system))

    @classmethod
    def of_guide(cls, setting: RunSetting) -> Self:
        """Return those of the Lagrangian relaxation."""
        guide = setting.guide
        return cls(guide.earnings, guide.rounded.placed or {}, guide.rounded.store_mw)

    @property
    def net_store_mw(self) -> Floats:
        """By hour: what all stores give, less what they take."""
        charge_mw, discharge_mw = self.store_mw
        return (discharge_mw - charge_mw).sum(axis=0)


class SystemAtShadowPrices(NamedTuple):
    """Each unit's mean prices are in its costs, so that the priority list follows them too."""

    system: System
    added_prices: FloatTable | float  # by hour and unit: what a MWh costs beyond that mean


def at_prices(problem: Problem, system: System, prices: ShadowPrices) -> SystemAtShadowPrices:
    """Return the system whose units pay the prices of the lines and the rules."""
    earnings, units = prices.earnings, system.units
    if not earnings:
        return SystemAtShadowPrices(system, 0.0)
    earned = earnings.get(Quantity.OUTPUT, np.zeros(system.held.shape))[: len(system.rows)]
    if Quantity.RENEWABLE in earnings and problem.scenarios is None:
        system, renewable_price = _with_curtailment(problem, system, prices, earned.mean(axis=0))
        earned = earned - renewable_price  # the kernels take the renewables to be free
    if Quantity.TONNES in earnings:
        system = _with_price_on_tonnes(problem, system, -earnings[Quantity.TONNES].mean(axis=1))
    mean_earned = earned[:units].mean(axis=1)
    segments = system.segments.copy()
    segments["cost_linear"] -= mean_earned[segments["row"]]
    system = system._replace(
        segments=segments,
        wind_cost=system.wind_cost - earned[units:] * system.wind_mw,
        cost_ceiling=_CEILING_FACTOR * system.cost_ceiling,
    )
    return SystemAtShadowPrices(
        _with_merit_order(system), (mean_earned - earned[:units].T).round(9)
    )


def _least_store_mw(system: System) -> NDArray[np.float64]:
    """Return an even charge up to each final level or, if a store's hourly limits forbid that,
    what the stores would do with every unit on.
    """
    stores, (most_mw, _, least_mwh, inflow_mw) = system.stores[:, None], system.store_limits
    gain_mwh = (stores["least_final_mwh"] - stores["initial_mwh"]).clip(min=0)
    charge_mw = gain_mwh / stores["charge_efficiency"] / most_mw.shape[1] * np.ones(most_mw.shape)
    if (charge_mw > most_mw).any() or least_mwh.any() or inflow_mw.any():
        return Incumbent.dispatched(system, (system.held != OFF).astype(np.uint8)).store_mw
    return np.array([charge_mw, np.zeros(charge_mw.shape)])


def _with_price_on_tonnes(problem: Problem, system: System, unit_prices: Floats) -> System:
    system, tonnes = with_tonnes(problem, system)
    segments, tiers = system.segments.copy(), system.tiers.copy()
    row_prices = np.r_[unit_prices, np.zeros(len(system.wind_mw))]
    for name in _COSTS:
        segments[name] += row_prices[segments["row"]] * tonnes.segments[name]
    tier_counts = system.rows["last_tier"] - system.rows["first_tier"]
    tiers["cost"] += row_prices.repeat(tier_counts) * tonnes.tiers["cost"]
    return system._replace(segments=segments, tiers=tiers)


def _with_curtailment(
    problem: Problem, system: System, prices: ShadowPrices, usual_price: Floats
) -> tuple[System, Floats]:
    """Hold down the renewables that the rows curtail. Return what the others earn in each hour."""
    earned, most_mw = prices.earnings[Quantity.RENEWABLE], problem.renewable_max_mw
    lost_mw = most_mw - prices.placed[Quantity.RENEWABLE]
    is_held_down = (lost_mw > ROUNDING_MW) & (earned < usual_price - ROUNDING_MW)
    lost_mw = (lost_mw * is_held_down).sum(axis=0)
    free_mw = most_mw * ~is_held_down
    system = system._replace(
        renewable_max_mw=np.maximum(system.renewable_max_mw - lost_mw, system.renewable_min_mw),
        required_mw=system.required_mw + system.deliverable * lost_mw,
    )
    return system, (earned * free_mw).sum(axis=0) / free_mw.sum(axis=0).clip(min=ROUNDING_MW)


def _with_merit_order(system: System) -> System:
    rows = system.rows.copy()
    units = rows[: system.units]
    for name, places, mw in (
        ("min_load_cost", units["first_segment"], units["p_min_mw"]),
        ("full_load_cost", units["last_segment"] - 1, units["p_max_mw"]),
    ):
        fixed, linear, quadratic = (system.segments[each][places] for each in _COSTS)
        units[name] = fixed + (linear + quadratic * mw) * mw
    has_output = units["p_max_mw"] > 0
    np.divide(
        units["full_load_cost"], units["p_max_mw"], out=units["full_load_price"], where=has_output
    )
    return system._replace(rows=rows, priority=np.argsort(units["full_load_price"], kind="stable"))

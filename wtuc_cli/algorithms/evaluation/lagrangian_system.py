"""A system without coupling rows, whose units pay those rows' prices instead."""

import numpy as np

from wtuc_cli.algorithms.evaluation.guide import Guide
from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.tonnes import with_tonnes

CEILING_FACTOR = 1024  # prices can add more to a cost than its ceiling allows for
_COSTS = ("cost_fixed", "cost_linear", "cost_quadratic")


def lagrangian_system(problem: Problem, system: System, guide: Guide) -> tuple[System, FloatTable]:
    """The system with each unit's mean prices in its costs, which the repair then heeds too; and
    by hour and unit, what a MWh costs beyond that.
    """
    earned = guide.earnings.get(Quantity.OUTPUT, np.zeros(system.held.shape))[: len(system.rows)]
    if Quantity.RENEWABLE in guide.earnings and problem.scenarios is None:
        system, renewable_price = _with_curtailment(problem, system, guide, earned.mean(axis=0))
        earned = earned - renewable_price  # the kernels take the renewables to be free
    segments, tiers = system.segments.copy(), system.tiers
    if Quantity.TONNES in guide.earnings:
        system, tonnes = with_tonnes(problem, system)
        segments, tiers = system.segments, system.tiers
        price = np.r_[-guide.earnings[Quantity.TONNES].mean(axis=1), np.zeros(len(system.wind_mw))]
        for name in _COSTS:
            segments[name] += price[segments["row"]] * tonnes.segments[name]
        tier_counts = system.rows["last_tier"] - system.rows["first_tier"]
        tiers["cost"] += price.repeat(tier_counts) * tonnes.tiers["cost"]
    mean = earned[: system.units].mean(axis=1)
    segments["cost_linear"] -= mean[segments["row"]]
    system = system._replace(
        segments=segments,
        tiers=tiers,
        wind_cost=system.wind_cost - earned[system.units :] * system.wind_mw,
        cost_ceiling=CEILING_FACTOR * system.cost_ceiling,
    )
    return _with_merit_order(system), (mean - earned[: system.units].T).round(9)


def _with_curtailment(
    problem: Problem, system: System, guide: Guide, usual_price: FloatTable
) -> tuple[System, FloatTable]:
    """Hold down the renewables that the rows curtail. Return what the others earn in each hour."""
    assert guide.rounded.placed
    earned, most_mw = guide.earnings[Quantity.RENEWABLE], problem.renewable_max_mw
    lost_mw = most_mw - guide.rounded.placed[Quantity.RENEWABLE]
    is_held_down = (lost_mw > ROUNDING_MW) & (earned < usual_price - ROUNDING_MW)
    lost_mw, free_mw = (lost_mw * is_held_down).sum(axis=0), most_mw * ~is_held_down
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

"""A problem under uncertain wind. Each outcome is an ordinary problem, for the ordinary checker."""

from dataclasses import replace

import numpy as np

from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import WIND, Renewable
from wtuc_cli.model.store import Store


def with_scenarios(problem: Problem, outcomes: Outcomes) -> Problem:
    """The two-stage problem over these outcomes.

    The margins against the wind's uncertainty fall away, and every rule has a price. So plans that
    differ only in their margins become one problem here.
    """
    renewables = tuple(
        replace(each, capacity_credit=1.0) if each.name in outcomes.sources else each
        for each in problem.renewables
    )
    farms = (
        replace(farm, over_cost=0.0, under_cost=0.0, reserve_fraction=0.0) for farm in problem.farms
    )
    return replace(
        problem,
        renewables=renewables,
        farms=tuple(farms),
        forecast_reserve=0.0,
        penalties=problem.penalties.completed(),
        stores=stores_in_outcomes(problem),
        scenarios=outcomes,
    )


def stores_in_outcomes(problem: Problem) -> tuple[Store, ...]:
    """The stores, each with a price on its final level, since nobody sheds load to refill one.

    The default price is the cost of refilling the store with the most expensive unit.
    """
    stores = []
    for store in problem.stores:
        if store.final_price is None:
            refill_price = _highest_full_output_price(problem) / store.charge_efficiency
            store = replace(store, final_price=refill_price)
        stores.append(store)
    return tuple(stores)


def _highest_full_output_price(problem: Problem) -> float:
    """The highest average or marginal cost of a MWh from any thermal unit at full output."""
    prices, emission_price = [0.0], problem.emission_price or 0.0
    for unit in problem.units:
        if mw := unit.p_max_mw:
            prices.append((unit.fuel_cost(mw) + emission_price * unit.tonnes(mw)) / mw)
            prices.append(unit.last_marginal_cost + emission_price * unit.last_marginal_tonnes)
    return max(prices)


def on_forecast(problem: Problem) -> Problem:
    """The problem for which a two-stage plan's stored schedule is dispatched, with farms on.

    They count as capacity in every scenario, so here the reserve is less by their power.
    """
    if problem.scenarios and problem.farms and problem.reserve_rule == "capacity":
        farms_mw = np.sum([farm.scheduled_mw() for farm in problem.farms], axis=0)
        problem = replace(problem, reserve_mw=(problem.reserve_mw or 0) - farms_mw)
    return replace(problem, scenarios=None, risk=None)


def in_scenario(problem: Problem, index: int) -> Problem:
    """A two-stage problem once this scenario has come. Its farms are then the last renewables.

    A farm for which the scenarios have no MW gives its scheduled power.
    """
    outcomes = problem.scenarios
    assert outcomes is not None
    came_mw = dict(zip(outcomes.sources, map(tuple, outcomes.mw[index].tolist()), strict=True))
    renewables = [
        replace(each, min_mw=tuple(map(min, each.min_mw, mw)), max_mw=mw)
        if (mw := came_mw.get(each.name))
        else each
        for each in problem.renewables
    ]
    for farm in problem.farms:
        mw = came_mw.get(farm.name) or tuple(farm.scheduled_mw().tolist())
        plant = Renewable(farm.name, (0.0,) * len(mw), mw, kind=WIND, bus=farm.bus)
        renewables.append(replace(plant, direct_cost=farm.direct_cost))
    load_mw = problem.load_mw if outcomes.load_mw is None else outcomes.load_mw[index].tolist()
    return replace(
        problem,
        load_mw=tuple(load_mw),
        farms=(),
        renewables=tuple(renewables),
        scenarios=None,
        risk=None,
    )

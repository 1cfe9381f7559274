from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.solver.coupled_problems import with_series
from tests.solver.two_stage.problems import random_two_stage, replayed_cost, with_everything
from tests.support import make_unit, random_store
from wtuc_cli.kernels.system import pack
from wtuc_cli.kernels.two_stage.scenarios import pack_scenarios
from wtuc_cli.kernels.two_stage.stores import SALE_FIELDS, SALES_AN_HOUR, best_outputs
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.model.store import LevelPrice
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.two_stage.rows import ScenarioRows
from wtuc_cli.solver.two_stage.second_stage import RelaxedSecondStage, second_stage_of

seeds = st.integers(0, 10**6)


def model_and_plans(seed, count, ramps):
    """A problem that needs no guess, its hourly model, and two random sets of plans."""
    problem = with_everything(seed, count, 0, units=5, hours=6, ramps=ramps)
    rules = (it for it in problem.rules if it.price and it.sum in ("hours_on", "starts"))
    problem = replace(problem, stores=(), rules=tuple(rules))
    first, coupling = pack_coupled(in_scenario(problem, 0))
    system, scenarios = pack_scenarios(problem, first)
    rows, fast = ScenarioRows(system, coupling), np.zeros(system.units, bool)
    second = second_stage_of(system, scenarios, rows, fast, problem.risk)
    assume(isinstance(second, RelaxedSecondStage))
    model = second.model(scenarios.probability)
    wishes = 1e5 * np.random.default_rng(seed).uniform(-1, 2, (2, *system.held.shape))
    plans = (
        model.plan(np.zeros(model.shape), system.held, np.array([it, 0 * it])) for it in wishes
    )
    return problem, model, *(each[0] for each in plans)


def checked_cost(problem, plans):
    return replayed_cost(problem, np.r_[plans > 0, np.ones((len(problem.farms), problem.hours))])


@settings(max_examples=20)
@given(seeds)
def test_packed_scenarios_are_the_outcomes_packed_one_by_one(seed):
    problem = random_two_stage(seed, 3, 0, units=2, hours=4)
    system, scenarios = pack_scenarios(problem)
    for name in scenarios._fields[1:]:
        theirs = getattr(pack(in_scenario(problem, 2)), name)
        assert getattr(scenarios.applied(system, 2), name) == pytest.approx(theirs)


@settings(max_examples=25)
@given(seeds)
def test_without_ramps_the_hourly_cost_is_the_checkers(seed):
    problem, model, plans, _ = model_and_plans(seed, 4, ramps=False)
    assert -1e-8 <= 1 - model.cost(plans) / checked_cost(problem, plans) <= 2e-4  # from tangents


@settings(max_examples=20)
@given(seeds)
def test_with_ramps_the_hourly_cost_is_never_above_the_checkers(seed):
    problem, model, plans, _ = model_and_plans(seed, 3, ramps=True)
    assert model.cost(plans) <= checked_cost(problem, plans) + 0.01


@settings(max_examples=3)
@given(seeds)
def test_the_means_of_many_scenarios_cost_a_little_less(seed):
    problem, model, plans, _ = model_and_plans(seed, 200, ramps=False)
    assert model.market.bins.shape[1] < 200
    assert -1e-9 <= 1 - model.cost(plans) / checked_cost(problem, plans) <= 2e-3


@settings(max_examples=40)
@given(seeds, st.booleans())
def test_a_cut_never_overprices_other_plans(seed, ramps):
    _, model, *both = model_and_plans(seed, 4, ramps)
    one, other = (model.supply(model.units, plans) for plans in both)
    by_cut, true = ((model.cuts(model.prices(it)) * other).sum(axis=1) for it in (one, other))
    assert (by_cut <= true + 0.02).all()  # the capacity rule's rounding, at its penalty


@settings(max_examples=30)
@given(seeds)
def test_a_store_earns_what_a_linear_programme_gives_it(seed):
    rng, hours = np.random.default_rng(seed), 8
    store = with_series(rng, random_store(rng, "S"), hours)
    levels_mwh = rng.uniform(0, store.energy_mwh, rng.integers(3))
    later = tuple(LevelPrice(mwh, rng.uniform(0, 30)) for mwh in levels_mwh)
    store = replace(store, later_prices=later, final_price=rng.choice([None, 25.0]))
    system = pack(Problem((make_unit(),), (1.0,) * hours, stores=(store,)))
    prices, output_mw, end_cost = rng.uniform(0, 50, (1, hours)), np.zeros((1, hours)), np.zeros(1)
    sales = np.zeros((SALES_AN_HOUR * hours, len(SALE_FIELDS)))
    best_outputs(system, 0, prices, sales, output_mw, end_cost)

    charge_mw, discharge_mw, least_mwh, inflow_mw = store.limits(hours)
    least_mwh[-1] = max(least_mwh[-1], store.least_final_mwh)
    gained = np.kron([store.charge_efficiency, -1 / store.discharge_efficiency, -1], np.tri(hours))
    idle_mwh = store.initial_mwh + inflow_mw.cumsum()
    step_mwh, step_prices = np.reshape(store.end_prices, (-1, 2)).T
    steps, none = len(step_mwh), np.zeros((hours, len(step_mwh)))
    missing = np.c_[np.tile(-gained[-1], (steps, 1)), -np.eye(steps)]
    best = linprog(
        np.r_[np.kron([1, -1, 0], prices[0]), step_prices],
        np.r_[np.c_[gained, none], np.c_[-gained, none], missing],
        np.r_[store.energy_mwh - idle_mwh, idle_mwh - least_mwh, idle_mwh[-1] - step_mwh],
        bounds=[(0, mw) for mw in np.r_[charge_mw, discharge_mw, inflow_mw.clip(0), step_mwh]],
    )
    assume(best.success)
    assert (prices * output_mw).sum() - end_cost[0] == pytest.approx(-best.fun, abs=1e-5)

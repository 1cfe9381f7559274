from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.oracles import brute_force_cost, scipy_dispatch
from tests.solver.two_stage.problems import random_two_stage
from tests.support import make_unit, paper_problem, reference_schedule
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.risk import OutcomeCost, expected, loss_of_load_probability
from wtuc_cli.solver.highs import run
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.recourse import EXACT_CELLS, replay, with_plan_held
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.sources import Uncertainty
from wtuc_cli.uncertainty.streams import Purpose


def with_a_plan(seed, count, fast, **size):
    """A random problem, and the first plan that HiGHS finds, which keeps the units' own rules."""
    problem = random_two_stage(seed, count, fast, **size)
    system, units = pack(replace(problem, scenarios=None)), np.arange(len(problem.units))
    model = Formulation(system, system.held, units, Tangents(system, units, 2))
    run(highs := model.load({"mip_max_improving_sols": 1}))
    if not highs.getSolution().value_valid:
        reject()
    return problem, model.commitment(np.array(highs.getSolution().col_value)) > 0


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.booleans())
def test_without_fast_starts_a_replay_is_scipys_dispatch(seed, ramps):
    problem, on = with_a_plan(seed, 2, fast=0, units=4, hours=5, ramps=ramps)
    for each in replay(problem, on):
        assert each.verdict.feasible
        assert (each.schedule.on == on[:4]).all()
        theirs = check(each.problem, scipy_dispatch(each.problem, on[:4]), 1e-6)
        assert each.row.cost == pytest.approx(theirs.cost, abs=0.01)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.booleans())
def test_a_small_replay_with_fast_starts_equals_brute_force(seed, ramps):
    problem, on = with_a_plan(seed, 1, fast=2, units=3, hours=3, ramps=ramps)
    (found,) = replay(problem, on)
    assert found.verdict.feasible
    assert (found.schedule.on[2] == on[2]).all()
    best = brute_force_cost(with_plan_held(found.problem, on))
    assert found.row.cost == pytest.approx(best, abs=0.02)


def excess(seed):
    """Over the MILP's cost, as a share. The schedule must keep every rule, and the bound."""
    problem, on = with_a_plan(seed, 1, fast=3, units=8, hours=13, ramps=seed % 2 == 0)
    (found,) = replay(problem, on)
    held = with_plan_held(found.problem, on)
    assert check(held, found.schedule, 1e-5).feasible
    best = solve(held, gap=1e-4, use_prices=False)
    assert best.lower_bound - 0.01 <= found.row.cost
    return found.row.cost / best.cost - 1


def test_annealed_fast_starts_keep_every_rule_and_mostly_meet_the_milp(monkeypatch):
    monkeypatch.setattr("wtuc_cli.solver.recourse.EXACT_CELLS", 0)
    assert np.median([excess(seed) for seed in range(9)]) <= 0.002


@pytest.mark.parametrize("seed", [22, 32, 50, 183])
def test_a_milp_finishes_small_systems_on_which_the_annealer_is_far_off(seed):
    assert excess(seed) <= 1e-6


@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_an_outcome_depends_neither_on_the_others_nor_on_the_plans_fast_rows(seed):
    problem, on = with_a_plan(seed, 3, fast=3, units=13, hours=24)
    assert len(problem.units) * problem.hours > EXACT_CELLS
    rows = [each.row for each in replay(problem, on)]
    on[:3] ^= True
    assert [each.row for each in replay(problem, on, [2, 0])] == [rows[2], rows[0]]


def test_the_row_says_what_is_missed_and_curtailed():
    wind = Renewable("W", (0, 0, 0), (50, 50, 50), uncertain=True)
    unit = make_unit(cost_quadratic=0)
    problem = Problem((unit,), (130, 60, 4), reserve_mw=(7, 0, 0), renewables=(wind,))
    came_mw = np.array([[[0.0, 90, 0]], [[50, 50, 0]]])
    outcomes = Outcomes(("calm", "fair"), np.array([0.25, 0.75]), ("W",), came_mw)
    rows = [each.row for each in replay(with_scenarios(problem, outcomes), np.ones((1, 3), bool))]
    cost = 3 * 50 + 20 * 120 + 30 * 10_000 + 6 * 1_000 + 7 * 1_000
    assert rows[0] == OutcomeCost("calm", 0.25, cost, 30, 6, 7, 40)
    assert expected(rows) == 0.25 * cost + 0.75 * (3 * 50 + 20 * 100 + 6 * 1_000)
    assert loss_of_load_probability(rows) == 0.25


def quadrature_cost(problem, on):
    """Without ramps an hour stands alone, so its mean cost is one integral over the wind's speed.

    The cost of thermal output comes from a sweep of lambda, and no kernel is used.
    """
    (farm,), units = problem.farms, problem.units
    low, high, fixed, linear, quadratic = (
        np.array([getattr(unit, name) for unit in units])
        for name in ("p_min_mw", "p_max_mw", "cost_fixed", "cost_linear", "cost_quadratic")
    )
    mw = np.clip((np.linspace(15, 30, 30_001)[:, None] - linear) / (2 * quadratic), low, high)
    costs, shares = fixed + (linear + quadratic * mw) * mw, (np.arange(20_000) + 0.5) / 20_000
    total = 0.0
    for hour, load_mw in enumerate(problem.load_mw):
        wind_mw = farm.power_curve_mw(farm.c[hour] * (-np.log(1 - shares)) ** (1 / farm.k[hour]))
        committed = on[: len(units), hour]
        assert load_mw <= high @ committed
        fuel = np.interp(load_mw - wind_mw, mw @ committed, costs @ committed)
        short_mw = np.maximum(0, 1.1 * load_mw - high @ committed - wind_mw)
        total += np.mean(fuel + 1_000 * short_mw)
    return total


def test_the_papers_mean_cost_agrees_with_quadrature_over_the_weibull_distribution():
    problem, plan = paper_problem(), reference_schedule("paper_table2")
    outcomes = Uncertainty(correlation=0).outcomes(problem, 1_000, Purpose.REPLAY)
    costs = [each.row.cost for each in replay(with_scenarios(problem, outcomes), plan.on)]
    exact = quadrature_cost(problem, plan.on) + sum(check(problem, plan).costs.starts)
    error = np.std(costs) / np.sqrt(len(costs))
    assert error < 3e-4 * exact
    assert np.mean(costs) == pytest.approx(exact, abs=3 * error)

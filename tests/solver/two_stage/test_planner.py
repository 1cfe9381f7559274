import os
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.two_stage import wecc
from tests.solver.two_stage.problems import (
    by_lagrangian,
    planned,
    random_two_stage,
    replayed_cost,
    with_everything,
)
from tests.support import make_unit, paper_problem
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.solver.prover import Prover
from wtuc_cli.solver.solve import solve
from wtuc_cli.solver.two_stage.parameters import FINISH
from wtuc_cli.uncertainty.sources import Uncertainty
from wtuc_cli.uncertainty.streams import Purpose

EVERY_UNIT = tuple((f"T{number}", 1.0) for number in range(1, 11))
MANY = Rule("Many", "hours_on", EVERY_UNIT, tuple(range(1, 25)), at_least=Limit((5.0,) * 24))
COAL = Rule("Coal", "output", EVERY_UNIT[:2], (24,), at_most=Limit((12e3,)), price=(30.0,))


def windy(count=20, **changes):
    """The paper's fleet, with a farm that is large enough to matter."""
    problem = paper_problem()
    farm = replace(problem.farms[0], turbines=5 * problem.farms[0].turbines)
    problem = replace(problem, farms=(farm,), **changes)
    return with_scenarios(problem, Uncertainty().outcomes(problem, count, Purpose.PLAN))


@pytest.mark.parametrize("seed", [0, 1, 13, 16, 29])
def test_a_small_problem_ends_within_a_percent_and_no_bound_is_false(seed):
    problem = with_everything(seed, 2, seed % 3, units=3, hours=4, ramps=seed % 5 > 1)
    best = solve(problem, use_prices=False)
    assert best.proven
    assert planned(problem).bound <= best.cost + 0.01
    cost, bound = by_lagrangian(problem, effort=0.05)
    assert bound - 0.01 <= best.cost <= cost + 0.01 <= 1.01 * best.cost


@settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_where_the_hourly_model_is_exact_the_search_alone_finds_the_optimum(seed):
    problem = replace(random_two_stage(seed, 3, 0, units=4, hours=5, ramps=False), stores=())
    found, best = planned(problem, effort=0.5), solve(problem, use_prices=False).cost
    assert replayed_cost(problem, found.plan) == pytest.approx(best, rel=1e-4)
    assert 0.97 * best <= found.bound <= best + 0.01


@pytest.mark.parametrize(("count", "effort"), [(2, 1), (6, 0.008), (6, 0.001)])
def test_a_plan_does_not_lean_on_a_fast_unit_that_is_too_large_to_run(count, effort):
    """The efforts leave room for a MILP of all scenarios, of some, and of none."""
    common = {"cost_quadratic": 0, "hot_start_cost": 0, "cold_start_cost": 0}
    kiln = make_unit("Kiln", p_min_mw=10, p_max_mw=60, cost_fixed=700, cost_linear=14, **common)
    jet = make_unit("Jet", p_min_mw=90, p_max_mw=150, cost_fixed=100, cost_linear=12, **common)
    units = replace(kiln, initial_h=3), replace(jet, initial_h=-1, fast_start=True)
    load_mw = np.linspace([30.0, 25, 35], [50, 45, 55], count)
    chance, labels = np.full(count, 1 / count), tuple("abcdef"[:count])
    outcomes = Outcomes(labels, chance, (), np.zeros((count, 0, 3)), load_mw)
    problem = with_scenarios(Problem(units, (40.0,) * 3), outcomes)
    for cycles in (1, None):
        found = run_search(
            problem, Lagrangian(effort=effort, cycles=cycles), 1, 1, Budget(evaluations=400)
        )
        assert replayed_cost(problem, found.schedule.on) == pytest.approx(3 * 700 + 14 * 120)


def test_no_milp_follows_a_plan_that_the_hourly_model_prices_well(monkeypatch):
    """With ramps the bound is weak, so the gap alone would call for the MILP."""
    monkeypatch.setattr(Prover, "solve_milp", lambda *_, **__: pytest.fail("the MILP was solved"))
    cost, bound = by_lagrangian(windy(5, ramps=True))
    assert FINISH.trusted_gap < 1 - bound / cost < 0.02


def test_aversion_to_risk_buys_a_cheaper_tail_with_a_dearer_mean():
    neutral = windy(30, penalties=Penalties(150.0, 10.0, 3.0))
    averse = replace(neutral, risk=Risk(1, 0.1))
    plain, careful = planned(neutral, 0.2), planned(averse, 0.2)
    cost = replayed_cost(averse, careful.plan)
    assert 0.995 * cost < careful.bound <= cost < replayed_cost(averse, plain.plan)
    assert replayed_cost(neutral, careful.plan) > replayed_cost(neutral, plain.plan)


@pytest.mark.parametrize("rule", [MANY, COAL], ids=lambda rule: rule.name)
def test_the_search_alone_plans_for_a_rule_and_bounds_its_cost(rule):
    free, problem = windy(5), windy(5, rules=(rule,))
    without, found = planned(free), planned(problem, 0.2)
    cost = replayed_cost(problem, found.plan)
    assert replayed_cost(free, without.plan) < found.bound <= cost < 1.04 * found.bound
    assert cost < replayed_cost(problem, without.plan)


def test_a_run_repeats_and_comes_as_low_as_a_genetic_algorithm():
    problem = windy()
    one, again = (run_search(problem, Lagrangian(), 1, 1) for _ in range(2))
    assert (one.schedule.on == again.schedule.on).all()
    assert (one.evaluations, one.lower_bound) == (again.evaluations, again.lower_bound)
    rival = replayed_cost(problem, run_search(problem, Ga(), 1, 1).schedule.on)
    assert (
        0.985 * rival <= one.lower_bound <= replayed_cost(problem, one.schedule.on) <= 1.001 * rival
    )


@pytest.mark.parametrize("evaluations", [1, 2, 30])
def test_any_budget_holds_and_leaves_a_plan_that_keeps_every_rule(evaluations):
    problem = windy(3, ramps=True, rules=(MANY,))
    found = run_search(problem, Lagrangian(), 1, 1, Budget(evaluations=evaluations))
    assert found.evaluations == evaluations
    assert (found.lower_bound or 0) <= replayed_cost(problem, found.schedule.on) < np.inf


def test_a_fair_plan_is_left_if_highs_cannot_solve_the_master(monkeypatch):
    problem = windy(3)
    best = planned(problem).cost
    monkeypatch.setattr("wtuc_cli.solver.relaxation.mixer.Mixer.solve", lambda _: None)
    assert replayed_cost(problem, planned(problem).plan) < 1.02 * best


def test_a_stop_request_leaves_a_plan():
    (stop := threading.Event()).set()
    found = run_search(problem := windy(3), Lagrangian(cycles=None), 1, 1, Budget(seconds=99), stop)
    assert found.evaluations == 1
    assert np.isfinite(replayed_cost(problem, found.schedule.on))


def test_a_plan_gains_from_knowing_of_a_store():
    store = Store("Battery", 150, 600, 300, 300, 0.95, 0.95)
    problem, without = windy(5, stores=(store,)), planned(windy(5)).plan
    found = planned(problem)
    cost = replayed_cost(problem, found.plan)
    assert 0.97 * cost < found.bound <= cost < 0.995 * replayed_cost(problem, without)


def test_a_store_is_not_charged_from_load_that_is_shed():
    unit = make_unit(p_min_mw=0, cost_fixed=5000, initial_h=-9)
    cars = Store("Cars", 30, 100, 0, 60)
    given = Problem((unit,), (5.0,) * 3, stores=(cars,), penalties=Penalties(50.0, 50.0, 0.0))
    outcomes = Outcomes(("a", "b"), np.array([0.5, 0.5]), (), np.zeros((2, 0, 3)))
    problem = with_scenarios(given, outcomes)
    found = planned(problem)
    assert found.bound <= solve(problem).cost <= replayed_cost(problem, found.plan) + 0.01 < np.inf


def test_reserve_is_not_counted_on_a_dear_unit_that_ramps_slowly():
    common = {"p_min_mw": 0, "cost_quadratic": 0, "initial_h": 5}
    slow = {"ramp_up_mw": 10, "ramp_down_mw": 10, "must_run": True, "cost_fixed": 0}
    units = (
        make_unit("Base", p_max_mw=200, cost_linear=10, must_run=True, **common),
        make_unit("Dear", p_max_mw=200, cost_linear=500, **slow, **common),
        make_unit("Nimble", p_max_mw=100, cost_linear=20, cost_fixed=100, **common),
    )
    rules = {"reserve_mw": (80.0,) * 4, "ramps": True, "reserve_rule": "deliverable"}
    load_mw = np.array([[190.0] * 4, [180.0] * 4])
    outcomes = Outcomes(("a", "b"), np.array([0.5, 0.5]), (), np.zeros((2, 0, 4)), load_mw)
    problem = with_scenarios(Problem(units, (185.0,) * 4, **rules), outcomes)
    found = planned(problem)
    assert found.plan[2, 1:].all()
    assert found.bound <= solve(problem, use_prices=False).cost + 0.01


@pytest.mark.skipif("WTUC_SHARED" not in os.environ, reason="needs mpi-sppy's WECC-240")
def test_wecc_240_costs_what_was_published():
    problem = wecc(Path(os.environ["WTUC_SHARED"], "wecc240"), 10)
    found = run_search(problem, Lagrangian(), 1, 1)
    cost = replayed_cost(problem, found.schedule.on)
    assert found.lower_bound <= cost <= min(1.00002 * 61_384.06, 1.0003 * found.lower_bound)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1200))
def test_none_of_many_small_problems_ends_a_percent_over_its_optimum(seed):
    size = {"units": 3 + seed % 4, "hours": 4 + seed // 4 % 5, "ramps": seed % 5 > 1}
    problem = (with_everything if seed % 7 < 3 else random_two_stage)(
        seed, 2 + seed % 4, seed % 3, **size
    )
    best, (cost, bound) = solve(problem, use_prices=False), by_lagrangian(problem, effort=0.2)
    assert best.proven or best.infeasible
    assert bound - 0.02 <= best.cost <= cost + 0.02 <= 1.01 * best.cost

"""Penalties, holds, stores and emissions, against a second formulation and brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from highspy import HighsModelStatus
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracles import brute_force_cost, scipy_dispatch
from tests.support import (
    general_problem,
    make_unit,
    operated_problem,
    paper_problem,
    reference_schedule,
)
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.store import Store
from wtuc_cli.solver import highs, prices
from wtuc_cli.solver.dispatch import dispatch_commitment, programmed_dispatch, schedule_of
from wtuc_cli.solver.milp.dispatch import Dispatcher
from wtuc_cli.solver.solve import solve

OWN_RULES = {"min_up", "min_down", "must_run", "held_on", "held_off"}


def dispatch_cost(problem, schedule):
    """Infinite if the outputs break a rule."""
    verdict = schedule and check(problem, schedule, 1e-6)
    sound = verdict and {each.rule for each in verdict.violations} <= OWN_RULES
    return verdict.cost if sound else np.inf


def by_milp(problem, on):
    system, bits = pack(problem), np.ascontiguousarray(on, np.uint8)
    return schedule_of(system, bits, *programmed_dispatch(system, bits))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 5), st.booleans())
def test_the_dispatch_equals_scipys(seed, units, ramps):
    problem = operated_problem(seed, units=units, hours=3, ramps=ramps)
    on = np.random.default_rng(seed).random(problem.shape) < 0.85
    theirs = dispatch_cost(problem, scipy_dispatch(problem, on))
    for dispatch in (by_milp, dispatch_commitment):
        assert dispatch_cost(problem, dispatch(problem, on)) == pytest.approx(theirs, abs=0.005)


def test_the_milp_dispatches_the_papers_commitment_to_the_reference_cost():
    problem = paper_problem(ramps=True)
    cost = dispatch_cost(problem, by_milp(problem, reference_schedule("paper_table3").on))
    assert round(cost, 2) == 563_210.96


@pytest.mark.parametrize("seed", range(8))
def test_one_programme_serves_several_outcomes(seed):
    problem = operated_problem(seed, units=4, hours=5)
    problem = replace(problem, penalties=problem.penalties.completed())
    on = np.ones(problem.shape, np.uint8)
    dispatcher = Dispatcher(pack(problem), on)
    for share in (0.2, 1.7, 1):
        renewables = (
            replace(each, max_mw=tuple(np.maximum(each.min_mw, np.divide(each.max_mw, share))))
            for each in problem.renewables
        )
        load_mw = tuple(np.multiply(problem.load_mw, share))
        outcome = replace(problem, load_mw=load_mw, renewables=tuple(renewables))
        found = dispatcher.solve(pack(outcome))
        ours = dispatch_cost(outcome, schedule_of(pack(outcome), on, found.mw, found.store_mw))
        theirs = dispatch_cost(outcome, scipy_dispatch(outcome, on > 0))
        assert np.isfinite(ours) and ours == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("use_prices", [True, False])
@pytest.mark.parametrize("seed", range(9))
def test_solve_equals_brute_force(seed, use_prices):
    units, hours, farms = [(2, 3, 0), (1, 3, 1), (3, 2, 0)][seed % 3]
    problem = operated_problem(seed, units=units, hours=hours, farms=farms, ramps=seed % 8 > 0)
    bounds, least = [], brute_force_cost(problem)
    solution = solve(problem, use_prices=use_prices, watch=lambda it: bounds.append(it.lower_bound))
    assert solution.infeasible == (least is None)
    if least is not None:
        assert solution.proven and check(problem, solution.schedule, 1e-5).feasible
        assert solution.cost == pytest.approx(least, abs=0.01)
        assert max(bounds) <= least + 0.01


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_store_of_no_power_and_a_price_of_zero_change_no_cost(seed):
    problem = general_problem(seed, units=4, hours=6)
    units = tuple(replace(unit, emission_linear=1, start_emission=9) for unit in problem.units)
    idle = replace(problem, units=units, emission_price=0, stores=(Store("S", 0, 90, 45, 45),))
    plain = solve(problem)
    assert plain.proven and solve(idle).cost == pytest.approx(plain.cost, abs=0.01)


def test_shedding_beside_a_surplus_does_not_evade_the_capacity_rule():
    unit = make_unit(p_min_mw=95, cost_quadratic=0)
    problem = Problem((unit,), (100,), reserve=0.1, penalties=Penalties(unserved=50, surplus=1))
    solution = solve(problem, use_prices=False)
    assert solution.infeasible  # 10 MW must be shed for the reserve, and the unit cannot go so low


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans())
def test_each_price_lies_between_the_one_sided_differences(seed, ramps):
    problem = operated_problem(seed, units=3, hours=3, ramps=ramps)
    reserve_mw = np.array([*map(problem.required_reserve_mw, range(3))]) + 1
    problem = replace(problem, reserve=0, reserve_mw=tuple(reserve_mw))
    if problem.penalties.reserve is None:  # with a hard capacity rule, the cost is not convex
        problem = replace(problem, penalties=replace(problem.penalties, surplus=None))
    on, step_mw = np.ones(problem.shape, bool), 0.5
    schedule = dispatch_commitment(problem, on)
    cost, found = dispatch_cost(problem, schedule), prices.hourly_prices(problem, schedule)
    assert np.isnan(found).all() == np.isinf(cost)
    hour = seed % 3
    for kind, name in enumerate(("load_mw", "reserve_mw") if np.isfinite(cost) else ()):
        slopes = []
        for change_mw in (-step_mw, step_mw):
            series = getattr(problem, name) + change_mw * (np.arange(3) == hour)
            moved = replace(problem, **{name: tuple(series)})
            slopes.append((dispatch_cost(moved, scipy_dispatch(moved, on)) - cost) / change_mw)
        assert slopes[0] - 0.002 <= found[kind, hour] <= slopes[1] + 0.002


def test_a_long_horizon_is_priced_in_windows_as_it_is_whole(monkeypatch):
    slow = make_unit("slow", cost_linear=30, ramp_up_mw=20, ramp_down_mw=20)
    load_mw = 140 + 35 * np.sin(np.arange(400) / 1.7)
    store = Store("S", 5, 10, 5, 5, 0.9, 0.9)
    problem = Problem((make_unit("cheap"), slow), tuple(load_mw), ramps=True, stores=(store,))
    schedule = dispatch_commitment(problem, np.ones(problem.shape, bool))
    whole = prices.hourly_prices(problem, schedule)
    monkeypatch.setattr(prices, "_MOST_CELLS", 200)
    assert prices.hourly_prices(problem, schedule) == pytest.approx(whole, abs=0.01)


@pytest.mark.parametrize("ramps", [False, True])
def test_load_is_shed_for_a_hard_capacity_rule_even_while_wind_is_curtailed(ramps):
    wind = Renewable("W", (0,), (150,), capacity_credit=0)
    unit = make_unit(cost_quadratic=0)
    rules = {"reserve": 0.1, "ramps": ramps, "penalties": Penalties(unserved=500)}
    problem = Problem((unit,), (150,), renewables=(wind,), **rules)
    solution = solve(problem)
    assert solution.proven and solution.cost == pytest.approx(50 + 20 * 10 + 500 * (165 - 100))
    found = run_search(problem, Ga(cycles=1), 1, 1)
    assert dispatch_cost(problem, found.schedule) == pytest.approx(solution.cost)
    assert found.trace[-1][2] == pytest.approx(solution.cost)


@pytest.mark.parametrize("ramps", [False, True])
@pytest.mark.parametrize(
    ("load_mw", "penalties", "cost"),
    [(40, Penalties(surplus=5), 5 * 60), (100, Penalties(reserve=5), 5 * 30)],
)
def test_a_unit_that_earns_more_than_a_penalty_runs_in_full(load_mw, penalties, cost, ramps):
    unit = make_unit(cost_linear=-20, cost_quadratic=0)
    rules = {"reserve_rule": "deliverable", "reserve_mw": (30 * (load_mw == 100),), "ramps": ramps}
    wind = Renewable("W", (0,), (50,))
    problem = Problem((unit,), (load_mw,), renewables=(wind,), penalties=penalties, **rules)
    schedule = dispatch_commitment(problem, np.ones((1, 1), bool))
    assert dispatch_cost(problem, schedule) == pytest.approx(50 - 20 * 100 + cost, abs=1e-3)


@pytest.mark.parametrize("failing", [{1}, {3}, {9, 10}])
def test_a_dispatch_outlives_solves_that_highs_leaves_unsettled(failing, monkeypatch):
    """From a warm start, HiGHS now and then ends with an unknown status."""
    store = Store("S", 20, 40, 20, 20)
    problem = Problem((make_unit(),), (60, 115), stores=(store,))
    on, calls, real_run = np.ones((1, 2), bool), itertools.count(1), highs.run
    cost = dispatch_cost(problem, dispatch_commitment(problem, on))

    def run(*given):
        status = real_run(*given)
        return HighsModelStatus.kUnknown if next(calls) in failing else status

    monkeypatch.setattr(highs, "run", run)
    assert dispatch_cost(problem, dispatch_commitment(problem, on)) == pytest.approx(cost, abs=0.01)
    assert next(calls) > max(failing) and np.isfinite(cost)


@pytest.mark.parametrize("use_prices", [True, False])
def test_no_more_load_is_shed_than_exists(use_prices):
    store = Store("S", 50, 100, 0, 100)
    unit = make_unit(p_min_mw=0, p_max_mw=10)
    problem = Problem((unit,), (10, 10), stores=(store,), penalties=Penalties(1000, None, 10))
    solution = solve(problem, use_prices=use_prices)
    assert solution.infeasible and sum(each.mw for each in solution.shortfalls) == pytest.approx(80)


def test_a_store_of_no_energy_burns_no_surplus():
    unit, store = make_unit(p_min_mw=60, cost_quadratic=0), Store("S", 50, 0, 0, 0, 0.8, 0.8)
    problem = Problem((replace(unit, must_run=True),), (50,), penalties=Penalties(surplus=1000))
    assert solve(replace(problem, stores=(store,))).cost == pytest.approx(50 + 20 * 60 + 1000 * 10)


@pytest.mark.parametrize("quadratic", [0, 0.01])
def test_a_store_stays_idle_where_cycling_saves_nothing(quadratic):
    wind = Renewable("W", (0,) * 4, (200, 150, 300, 120))
    stores = Store("lossless", 30, 90, 40, 40), Store("lossy", 30, 90, 40, 40, 0.8, 0.8)
    unit = make_unit(must_run=True, cost_quadratic=quadratic)
    schedule = solve(Problem((unit,), (60,) * 4, renewables=(wind,), stores=stores)).schedule
    assert schedule.charge_mw.sum() + schedule.discharge_mw.sum() == pytest.approx(0)

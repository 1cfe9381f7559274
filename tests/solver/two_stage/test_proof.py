from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver.two_stage.problems import (
    planned,
    random_two_stage,
    replayed_cost,
    two_stage_by_brute_force,
    with_everything,
)
from tests.support import make_unit
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.solver.solve import solve


@pytest.mark.parametrize("seed", range(8))
def test_solve_equals_brute_force_and_no_bound_is_above_it(seed):
    options = {"farms": seed // 2 % 2, "ramps": seed % 5 > 1, "network": seed % 4 in (0, 3)}
    problem = with_everything(seed, 2, seed % 2, units=2, hours=2, **options)
    best = two_stage_by_brute_force(problem)
    for use_prices in (True, False):
        solution = solve(problem, use_prices=use_prices)
        assert solution.infeasible if best == np.inf else solution.proven
        assert solution.cost == pytest.approx(best, abs=0.02)
    assert planned(problem).bound <= best + 0.01


def test_a_rule_that_no_plan_can_meet_is_named():
    rule = Rule("Crowd", "hours_on", (("G1", 1.0), ("G2", 1.0)), (3,), Limit((7.0,)))
    solution = solve(replace(random_two_stage(0, 2, 0, units=2, hours=3), rules=(rule,)))
    assert solution.infeasible
    assert "Crowd" in str(solution.shortfalls[0])


@settings(max_examples=5)
@given(st.integers(0, 10**6), st.booleans(), st.integers(0, 2))
def test_one_scenario_gives_the_deterministic_optimum(seed, ramps, fast):
    problem = random_two_stage(seed, 1, fast, units=4, hours=6, ramps=ramps)
    solution = solve(problem)
    assert solution.proven
    assert solution.cost == pytest.approx(solve(in_scenario(problem, 0)).cost, abs=0.02)


def test_a_scenario_far_beyond_the_first_and_the_fleet_is_only_dear():
    unit, load_mw = make_unit(), np.array([[50.0], [1e7]])
    outcomes = Outcomes(("low", "high"), np.array([0.5, 0.5]), (), np.zeros((2, 0, 1)), load_mw)
    problem = with_scenarios(Problem((unit,), (50.0,)), outcomes)
    solution = solve(problem)
    assert solution.proven
    assert solution.outcome_costs[1].unserved_mwh == pytest.approx(1e7 - unit.p_max_mw)
    assert planned(problem).cost == pytest.approx(solution.cost)


def test_a_large_problem_ends_with_its_gap_and_a_stopped_one_with_a_checked_plan(monkeypatch):
    monkeypatch.setattr("wtuc_cli.solver.solve.MOST_CELLS", 0)
    monkeypatch.setattr("wtuc_cli.solver.solve._EFFORTS", (0.01,) * 3)
    problem = random_two_stage(4, 3, 1, units=5, hours=6)
    ended, stopped = solve(problem), solve(problem, should_stop=lambda: True)
    assert 0 < ended.lower_bound < ended.cost <= stopped.cost
    for each in (ended, stopped):
        assert each.cost == pytest.approx(replayed_cost(problem, each.schedule.on))

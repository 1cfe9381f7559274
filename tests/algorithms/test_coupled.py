"""`Search` with rules, networks, stores with series and risk, against `solve` and the checker."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.mixed import mixed_problem
from tests.algorithms.test_evaluation import two_stage
from tests.solver.coupled_problems import coupled_problem
from tests.support import general_problem, make_unit, paper_problem
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.evaluation.cuts import Cuts
from wtuc_cli.algorithms.evaluation.programme import KeptProgramme
from wtuc_cli.algorithms.evaluation.repairs import OwnRules
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.results.verdicts import checked
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.solve import solve

TONNES_A_MWH = 1.0, 0.95, 0.8, 0.8, 0.5, 0.45, 0.45, 0.6, 0.6, 0.6


def papers_system_with(*names, price=()):
    problem = paper_problem()
    units = [
        replace(u, emission_linear=t) for u, t in zip(problem.units, TONNES_A_MWH, strict=True)
    ]
    ones, sizes = (tuple((u.name, u.p_max_mw**power) for u in units) for power in (0, 1))
    rules = {
        "cap": Rule("cap", "tonnes", ones, (24,), at_most=Limit((22_500,)), price=price),
        "inertia": Rule(
            "inertia",
            "hours_on",
            sizes,
            tuple(range(1, 25)),
            Limit((1_250,) * 24),
            price=price * 24,
        ),
    }
    return replace(problem, units=units, emission_price=0.0, rules=[rules[it] for it in names])


@pytest.mark.parametrize("name", ["cap", "inertia"])
def test_on_the_papers_system_a_run_meets_a_rule_that_binds_and_ends_near_the_optimum(name):
    problem = papers_system_with(name)
    optimum = solve(problem).cost
    assert optimum > 561_279.50 + 1_000
    for algorithm in (Ga(), NbabcGc()):
        verdict = check(problem, run_search(problem, algorithm, 1, 1).schedule, STRICT_TOLERANCE_MW)
        assert verdict.feasible
        assert optimum - 1 < verdict.cost < 1.002 * optimum


@pytest.mark.parametrize("network", [False, True])
def test_small_random_problems_are_solved_and_no_estimate_is_traced(network):
    gaps = []
    for seed in range(2, 8):
        problem = coupled_problem(seed, network=network, units=4, hours=4)
        repair = "guided" if seed % 4 == 3 else "sparing"
        result = run_search(problem, Ga(cycles=30, mutation=0.1), 1, 1, repair=repair)
        verdict, best = check(problem, result.schedule, STRICT_TOLERANCE_MW), solve(problem)
        assert verdict.feasible == (best.schedule is not None)
        assert result.trace[-1][2] == pytest.approx(verdict.cost if verdict.feasible else math.inf)
        assert all(cost >= result.trace[-1][2] for _, _, cost, _ in result.trace)
        gaps += [verdict.cost / best.cost - 1] if verdict.feasible else []
    assert len(gaps) > 3 and min(gaps) > -1e-6 and np.median(gaps) < 0.001


@pytest.mark.parametrize("seed", range(9))
def test_a_cut_is_tight_at_its_commitment_and_under_the_cost_of_others(seed):
    problem = mixed_problem(seed + 3)
    strings = Search(problem, seed, 1, Budget()).random_strings(6).reshape(6, *problem.shape)
    programme = KeptProgramme(problem, lambda: False)
    system = programme.system
    strings = strings[:, : len(system.rows)].copy()
    OwnRules(system, np.ones(system.units, np.uint8)).keep(strings)
    solved = [programme.dispatch(on) for on in strings]
    costs = np.array([each.cost for each in solved])
    for index, each in enumerate(solved):
        cuts = Cuts(system)
        cuts.add(each.cut)
        cuts.centre_on(strings[0])
        bounds = cuts.bounds(strings)
        assert bounds[index] == pytest.approx(each.cost)
        assert (bounds <= costs + 1e-6 * abs(costs).max()).all()


@pytest.mark.parametrize("network", [False, True])
def test_the_kept_programme_prices_a_commitment_as_the_checker_does(network):
    compared = 0
    for seed in range(8):
        problem = coupled_problem(seed, network=network, units=4, hours=4)
        on = run_search(problem, Ga(cycles=1), 1, 1).schedule.on
        verdict = check(problem, dispatch_commitment(problem, on), STRICT_TOLERANCE_MW)
        solved = KeptProgramme(problem, lambda: False).dispatch(on.astype(np.uint8))
        if not solved.misses:
            compared += 1
            assert verdict.feasible
            assert verdict.cost - 0.01 <= solved.cost <= 1.01 * verdict.cost
    assert compared > 4


@pytest.mark.parametrize("seed", [3, 4, 8, 10, 12, 15, 18, 21, 29, 38])
def test_a_problem_that_mixes_features_is_solved_to_one_percent(seed):
    problem = mixed_problem(seed)
    result = run_search(problem, NbabcGc(), 1, 1)
    found = checked(problem, result.schedule)
    assert found.verdict.feasible
    assert found.cost <= 1.01 * solve(problem, gap=0.002).cost


def test_a_store_stands_in_for_a_unit_that_the_relaxation_runs_in_part():
    """The relaxation runs a tenth of the peaker. Only a store at full power can spare all of it."""
    costs = {"cost_fixed": 0, "cost_quadratic": 0, "hot_start_cost": 0, "cold_start_cost": 0}
    base = make_unit("base", **costs, p_max_mw=100, cost_linear=30)
    peaker = make_unit("peaker", **costs | {"cost_fixed": 900}, p_max_mw=100, cost_linear=31)
    store = Store("S", 10, 40, 20, 20, 0.7, 0.7)
    problem = Problem((base, peaker), (60, 60, 110, 60, 60), reserve=0, stores=(store,))
    schedule = run_search(problem, NbabcGc(cycles=10), 1, 1).schedule
    assert not schedule.on[1].any()
    assert check(problem, schedule).cost == pytest.approx(30 * (340 + 10 / 0.49))


def test_without_ramps_the_cost_with_risk_is_the_checked_one():
    for seed in range(10):
        problem = two_stage(general_problem(seed, hours=5, ramps=False), seed, count=7)
        problem = replace(problem, risk=Risk(weight=0.6, tail=(0.05, 0.3, 1.0)[seed % 3]))
        result = run_search(problem, Ga(cycles=1), seed, 1)
        assert result.trace[-1][2] == pytest.approx(checked(problem, result.schedule).cost)


def test_a_plan_on_scenarios_heeds_priced_rules():
    free, ruled = (
        two_stage(papers_system_with(*names, price=(500.0,)), 0, count=2)
        for names in ((), ("cap", "inertia"))
    )
    blind, heeding = (
        checked(ruled, run_search(problem, Ga(cycles=40), 1, 1).schedule).cost
        for problem in (free, ruled)
    )
    assert heeding < 0.9 * blind

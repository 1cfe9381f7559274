"""`Search` on problems with penalties, held units, stores and scenarios, judged by the checker."""

import itertools
import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.kernels.variants import with_curved_segments, with_penalties
from tests.oracles import brute_force_cost
from tests.support import (
    benchmark_problem,
    general_problem,
    make_unit,
    operated_problem,
    paper_problem,
)
from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.evaluation.each_scenario import EachScenario
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.schedule_cost import schedule_cost
from wtuc_cli.kernels.system import pack, with_stores_at
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.model.risk import expected
from wtuc_cli.model.store import Store
from wtuc_cli.solver.recourse import replay

OWN_RULES = {"min_up", "min_down", "must_run", "held_on", "held_off"}


def two_stage(problem, seed, count=5):
    rng, sources = np.random.default_rng(seed), [*problem.renewables, *problem.farms]
    mw = rng.uniform(0, 0.6, (count, len(sources), problem.hours)) * problem.load_mw
    load_mw = rng.uniform(0.6, 1.5, (count, problem.hours)) * problem.load_mw if seed % 2 else None
    labels, names = tuple(map(str, range(count))), tuple(each.name for each in sources)
    return with_scenarios(
        problem, Outcomes(labels, rng.dirichlet(np.ones(count)), names, mw, load_mw)
    )


def replayed_cost(problem, on):
    found = list(replay(problem, on))
    assert all(each.verdict.feasible for each in found)
    return expected([each.row for each in found])


@pytest.mark.parametrize("repair", ["sparing", "strict", "minimal"])
def test_a_run_keeps_every_rule_of_operation_and_traces_no_cost_that_it_cannot_reach(repair):
    feasible = 0
    for seed in range(40):
        problem = operated_problem(seed, ramps=seed % 2 == 0)
        result = run_search(problem, Ga(cycles=4), seed, 1, repair=repair)
        verdict, traced = check(problem, result.schedule, STRICT_TOLERANCE_MW), result.trace[-1][2]
        assert not OWN_RULES & {each.rule for each in verdict.violations}
        if traced < math.inf:
            feasible += 1
            assert verdict.feasible
            assert verdict.cost <= traced + 1e-4
            assert problem.stores or verdict.cost == pytest.approx(traced)
    assert feasible > 30


def test_every_repaired_string_keeps_its_holds_and_minimum_times():
    for seed in range(60):
        problem, rng = general_problem(seed, hours=16), np.random.default_rng(seed)
        search = Search(problem, seed, 1, Budget())
        search.evaluate(search.random_strings(1))
        held = (  # to some hours of a plan that is known to be possible
            replace(unit, held=tuple((h, bool(on[h])) for h in range(16) if rng.random() < 0.25))
            for unit, on in zip(
                problem.units, search.best_string.reshape(problem.shape), strict=False
            )
        )
        problem = replace(problem, units=tuple(held))
        for run in range(5):
            schedule = run_search(problem, Ga(cycles=0), seed, run, Budget(evaluations=1)).schedule
            assert not OWN_RULES & {each.rule for each in check(problem, schedule).violations}


@pytest.mark.parametrize(
    ("penalties", "load_mw"),
    [
        (Penalties(reserve=1), 95),
        (Penalties(unserved=21, reserve=1), 130),
        (Penalties(surplus=1), 5),
    ],
)
@pytest.mark.parametrize("repair", ["sparing", "strict"])
def test_the_repair_lets_a_rule_be_missed_where_that_is_cheapest(penalties, load_mw, repair):
    units = make_unit("A", hot_start_cost=900, cold_start_cost=900), make_unit("B", cost_fixed=900)
    problem = Problem(units, (50, load_mw, 50), reserve=0.1, penalties=penalties)
    verdict = check(problem, run_search(problem, Ga(cycles=20), 1, 1, repair=repair).schedule)
    assert verdict.cost == pytest.approx(brute_force_cost(problem))
    assert max(map(max, vars(verdict.shortfalls).values())) > 0


def test_without_ramps_the_hourly_model_gives_the_checked_mean_over_scenarios():
    for seed in range(40):
        problem = general_problem(seed, hours=5, farms=seed % 3, ramps=False)
        problem = two_stage(with_penalties(with_curved_segments(problem, seed), seed), seed)
        search = Search(problem, seed, 1, Budget(), repair="minimal")
        strings = search.random_strings(3)
        for string, cost in zip(strings, search.evaluate(strings), strict=True):
            assert cost == pytest.approx(replayed_cost(problem, string.reshape(problem.shape)))


def test_with_linear_costs_it_is_also_exact_under_the_limits_of_starts_and_stops():
    for seed in range(20):
        problem = with_curved_segments(general_problem(seed, hours=5), seed)
        changes = {"ramp_up_mw": math.inf, "ramp_down_mw": math.inf, "cost_quadratic": 0}
        units = tuple(replace(unit, **changes) for unit in problem.units)
        problem = two_stage(replace(problem, units=units, emission_price=None), seed)
        search = Search(problem, seed, 1, Budget())
        (cost,) = search.evaluate(search.random_strings(1))
        assert cost == pytest.approx(search.evaluate_unrepaired(search.best_string))


def test_a_small_two_stage_problem_is_solved_to_its_optimum():
    for seed in range(3):
        problem = two_stage(general_problem(seed, units=2, hours=3, ramps=False), seed, count=3)
        search = Search(problem, seed, 1, Budget())
        least = min(
            search.evaluate_unrepaired([*bits, 1, 1, 1])
            for bits in itertools.product((0, 1), repeat=6)
        )
        on = run_search(problem, NbabcGc(cycles=20), seed, 1).schedule.on
        assert replayed_cost(problem, on) == pytest.approx(least)


@pytest.mark.parametrize(
    "change",
    [
        {"ramps": True},
        {"stores": (Store("Battery", 50, 200, 100, 150),)},
        {"units": tuple(replace(u, fast_start=u.p_max_mw < 60) for u in paper_problem().units)},
    ],
    ids=["ramps", "stores", "fast starts"],
)
def test_an_estimate_is_never_traced(change):
    problem = two_stage(replace(paper_problem(), **change), 0, count=2)
    result = run_search(problem, Ga(cycles=60), 1, 1)
    costs = [cost for _, _, cost, _ in result.trace]
    found = costs.index(-math.inf)
    assert costs == [math.inf] * found + [-math.inf] * (61 - found)
    until, before = (run_search(problem, Ga(cycles=n), 1, 1) for n in (found, found - 1))
    assert (until.schedule.on == result.schedule.on).all()
    assert (before.schedule.on != result.schedule.on).any()
    assert replayed_cost(problem, result.schedule.on) < 1e6


def test_a_checked_plan_is_handed_over_with_its_rows_and_the_best_bound():
    problem = two_stage(paper_problem(ramps=True), 0, count=2)

    class Checks(Algorithm):
        def run(self, search):
            search.keep_bound(7.0)
            search.keep_bound(5.0)
            search.evaluate_unrepaired(np.ones(search.bits))
            search.evaluate(search.random_strings(50))  # cheaper, but only by an estimate

    result = run_search(problem, Checks(), 1, 1)
    assert not result.schedule.on.all()
    assert result.outcome_costs == tuple(each.row for each in replay(problem, result.schedule.on))
    assert result.lower_bound == 7


def test_the_dispatch_of_the_scenarios_is_taken_off_a_budget_of_seconds(monkeypatch):
    monkeypatch.setattr(EachScenario, "seconds_after_run", lambda *_: 500.0)
    clock = iter(itertools.chain([0.0], itertools.repeat(100.0)))
    monkeypatch.setattr("wtuc_cli.algorithms.search.time.perf_counter", lambda: next(clock))
    search = Search(two_stage(paper_problem(), 0), 1, 1, Budget(seconds=1_000))
    search.evaluate(search.random_strings(1))
    assert search.time_used == 100 / 500


def test_a_store_lowers_the_cost_and_a_stopped_run_still_fills_it():
    plain = paper_problem()
    problem = replace(plain, stores=(Store("Battery", 100, 400, 0, 100, 0.95, 0.95),))
    costs = [check(each, run_search(each, Ga(), 1, 1).schedule).cost for each in (problem, plain)]
    assert costs[0] < costs[1]
    (stop := threading.Event()).set()
    assert check(problem, run_search(problem, Ga(), 1, 1, stop=stop).schedule).feasible


@pytest.mark.parametrize("algorithm", [Ga(cycles=5), RuinRecreate(cycles=20)])
def test_before_a_stop_a_unit_holds_reserve_above_its_shutdown_limit(algorithm):
    common = {"cost_fixed": 0, "cost_quadratic": 0, "initial_mw": 20}
    dear = make_unit("B", **common | {"cost_fixed": 800}, ramp_down_mw=20, shutdown_mw=30)
    units = make_unit("A", **common, cost_linear=10), replace(dear, shutdown_reach_mw=100)
    problem = Problem(units, (40, 40), reserve_mw=(120, 0), ramps=True, reserve_rule="deliverable")
    verdict = check(problem, run_search(problem, algorithm, 1, 1).schedule)
    assert verdict.feasible
    assert verdict.cost == pytest.approx(1_700)


def test_a_long_dispatch_gives_way_to_a_request_to_stop():
    day = benchmark_problem(ramps=True)
    problem, stop = replace(day, load_mw=day.load_mw * 8), threading.Event()
    string = np.ones(80 * 24, np.uint8)
    (hourly_cost,) = Search(problem, 1, 1, Budget(), dispatch="hourly").evaluate(string)
    search = Search(problem, 1, 1, Budget(), stop)
    stop.set()
    assert search.evaluate_unrepaired(string) == pytest.approx(hourly_cost)
    assert Search(problem, 1, 1, Budget()).evaluate_unrepaired(string) < hourly_cost - 100
    hourly, stopped, whole = (
        check(
            problem,
            run_search(problem, Ga(), 1, 1, Budget(1), dispatch="hourly", **options).schedule,
        ).cost
        for options in ({}, {"redispatch": True, "stop": stop}, {"redispatch": True})
    )
    assert hourly == stopped > whole + 100


def test_a_store_of_no_power_and_an_emission_price_of_zero_change_no_cost():
    plain = paper_problem(ramps=True)
    units = tuple(replace(unit, emission_linear=1.0) for unit in plain.units)
    idle = replace(plain, units=units, emission_price=0.0, stores=(Store("S", 0, 100, 50, 50),))
    one, other = (
        run_search(it, Ga(cycles=9), 1, 1, redispatch=True, dispatch="hourly").schedule
        for it in (plain, idle)
    )
    assert check(plain, one).cost == pytest.approx(check(idle, other).cost, abs=0.01)


def test_a_store_cannot_charge_from_load_that_is_shed():
    unit = make_unit(must_run=False, initial_h=-1, min_down_h=5)
    stores = (Store("S", 5, 10, 0, 0),)
    system = pack(Problem((unit,), (10, 10), stores=stores, penalties=Penalties(1_000, 1_000, 1)))
    off, idle = np.zeros((1, 2), np.uint8), np.zeros((1, 2))
    assert schedule_cost(system, off, idle) < system.cost_ceiling
    charging = with_stores_at(system, np.array([[[1.0, 0]], [[0, 0]]]))
    assert schedule_cost(charging, off, idle) >= system.cost_ceiling

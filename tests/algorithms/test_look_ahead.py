"""`dispatch: look_ahead` and `repair: guided`, judged by the checker and by known optima."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.algorithms.test_evaluation import two_stage
from tests.support import (
    benchmark_problem,
    general_problem,
    make_unit,
    paper_problem,
    reference_schedule,
)
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.evaluation.hourly_costs import HourByHour
from wtuc_cli.algorithms.evaluation.parts import is_plain
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.repairs import HardRepair, PlainRepair
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.random_search import RandomSearch
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.errors import InputError
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable

OPTIMUM_WITH_RAMPS, MIXED40_OPTIMUM = 562_315.02, 2_098_590
LINEAR = {"cost_fixed": 0, "cost_quadratic": 0, "p_min_mw": 10, "p_max_mw": 200, "initial_h": 9}


def hourly_parts(problem, rng, look_ahead_h=3):
    setting = RunSetting(problem, pack(problem), None, "sparing", look_ahead_h, rng, bool, bool)
    return setting, HourByHour(setting, setting.system.held, ShadowPrices.none(setting))


@given(st.integers(0, 10**6), st.integers(3, 9), st.integers(1, 20))
def test_a_quick_cost_is_the_checked_cost_of_the_outputs_that_look_ahead(seed, units, hours):
    problem = general_problem(seed, units=units, hours=hours, farms=seed % 3)
    system, rng = pack(problem), np.random.default_rng(seed)
    setting, hourly = hourly_parts(problem, rng)
    repair = HardRepair(setting, hourly)
    strings, costs = rng.integers(2, size=(4, *problem.shape), dtype=np.uint8), np.empty(4)
    for _ in range(2):  # the second time, most hours come from the memo
        strings[:, rng.integers(units), rng.integers(hours)] ^= 1
        repair.repair(strings, costs)
        for on, cost in zip(strings, costs, strict=True):
            verdict = check(problem, as_schedule(system, on, hourly.outputs_mw(on)))
            assert verdict.feasible == (cost < system.cost_ceiling)
            assert not verdict.feasible or cost == pytest.approx(verdict.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("load_mw", "wind_mw", "slow_mw"),
    [((100, 100, 150), (90, 90, 0), (90, 120, 150)), ((150, 150, 40), (0, 0, 0), (100, 70, 40))],
    ids=["before the wind drops", "before the load drops"],
)
def test_a_slow_unit_ramps_in_time(load_mw, wind_mw, slow_mw):
    slow = make_unit("slow", cost_linear=10, ramp_up_mw=30, ramp_down_mw=30, **LINEAR)
    wind = Renewable("wind", (0, 0, 0), wind_mw)
    units = slow, make_unit("dear", cost_linear=50, **LINEAR)
    on = np.array([[1, 1, 1], [wind_mw[0] == 0] * 2 + [0]], np.uint8)
    problem = Problem(units, (load_mw[0], max(load_mw[1], 120), load_mw[2]), renewables=(wind,))
    _, hourly = hourly_parts(replace(problem, ramps=True), None)
    assert hourly.outputs_mw(on)[0] == pytest.approx(slow_mw)


def test_the_optimum_comes_back_at_its_cost_and_hour_by_hour_it_does_not():
    problem, costs = paper_problem(ramps=True), {}
    for dispatch in ("look_ahead", "hourly"):
        search = Search(problem, 1, 1, Budget(), repair="minimal", dispatch=dispatch)
        (costs[dispatch],) = search.evaluate(reference_schedule("optimum_ramp").on.copy())
    assert costs["look_ahead"] == pytest.approx(OPTIMUM_WITH_RAMPS, abs=0.01)
    assert costs["hourly"] > OPTIMUM_WITH_RAMPS + 500


def test_minimal_keeps_a_string_that_must_ramp_for_longer_than_the_dispatch_looks_ahead():
    slow = make_unit("slow", cost_linear=10, ramp_up_mw=10, **LINEAR)
    units = slow, make_unit("dear", cost_linear=500, **LINEAR)
    wind = Renewable("wind", (0,) * 7, (90,) * 6 + (0,))
    problem = Problem(units, (100,) * 7, renewables=(wind,), ramps=True)
    string = np.repeat([1, 0], 7)
    (cost,) = Search(problem, 1, 1, Budget(), repair="minimal").evaluate(string)
    assert not string[7:].any()
    assert cost == pytest.approx(10 * sum(range(40, 101, 10)))


def test_the_mean_on_the_papers_problem_with_ramps_is_near_the_optimum():
    problem = paper_problem(ramps=True)
    schedules = [run_search(problem, NbabcGc(), 2, run).schedule for run in range(1, 21)]
    costs = [check(problem, schedule).cost for schedule in schedules]
    assert min(costs) == pytest.approx(OPTIMUM_WITH_RAMPS, abs=0.01)
    assert np.mean(costs) < 1.0001 * OPTIMUM_WITH_RAMPS


def test_the_plain_kernel_gives_what_the_general_one_does():
    problem, results = paper_problem(), []
    assert is_plain(problem, "sparing")
    for kind in (PlainRepair, HardRepair):
        rng = np.random.default_rng(1)
        strings, costs = rng.integers(2, size=(200, *problem.shape), dtype=np.uint8), np.empty(200)
        kind(*hourly_parts(problem, rng, look_ahead_h=0)).repair(strings, costs)
        results.append((strings.tolist(), costs.tolist()))
    assert results[0] == results[1]


def test_guided_settles_bits_and_takes_strings_of_the_open_ones():
    problem = benchmark_problem("mixed40")
    search = Search(problem, 1, 1, Budget(), repair="guided")
    whole = search.random_strings(9)
    short = whole[:, search.open_bits].copy()
    costs = search.evaluate(whole)
    assert 0 < len(search.open_bits) < search.bits / 2
    assert len(np.unique(np.delete(whole, search.open_bits, axis=1), axis=0)) == 1
    assert list(Search(problem, 1, 1, Budget(), repair="guided").evaluate(short)) == list(costs)
    assert (short == whole[:, search.open_bits]).all()


def test_guided_comes_near_the_optimum_and_the_search_adds_to_it():
    problem = benchmark_problem("mixed40")
    searched, drawn = (
        check(problem, run_search(problem, algorithm, 1, 1, repair="guided").schedule).cost
        for algorithm in (NbabcGc(), RandomSearch())
    )
    assert MIXED40_OPTIMUM - 1 < searched < min(drawn, 1.001 * MIXED40_OPTIMUM)


def test_guided_refuses_scenarios():
    with pytest.raises(InputError, match="repair: guided cannot solve a problem with scenarios"):
        run_search(two_stage(paper_problem(), 0), Ga(), 1, 1, repair="guided")

from dataclasses import replace

import numpy as np
import pytest

from tests.oracles import brute_force_cost
from tests.planted import planted_problem
from tests.support import (
    ROOT,
    benchmark_problem,
    general_problem,
    make_unit,
    operated_problem,
    paper_problem,
)
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.store import Store
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.solve import solve

HARD_FLEETS = ROOT / "tests" / "algorithms" / "hard_fleets"
QUICK = Lagrangian(effort=0.15)


def checked(problem, algorithm=QUICK, run=1, **budget):
    outcome = run_search(problem, algorithm, 1, run, Budget(**budget))
    return outcome, check(problem, outcome.schedule, STRICT_TOLERANCE_MW)


def with_slow_ramps(factor):
    problem = paper_problem(ramps=True)
    units = [
        replace(unit, ramp_up_mw=unit.ramp_up_mw / factor, ramp_down_mw=unit.ramp_down_mw / factor)
        for unit in problem.units
    ]
    return replace(problem, units=tuple(units))


@pytest.mark.parametrize("drawn", [general_problem, operated_problem])
@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_optimum_of_small_problems_with_every_addition(seed, drawn):
    problem = drawn(seed, units=3 - seed % 2, hours=3, farms=seed % 2)
    least, (result, verdict) = brute_force_cost(problem), checked(problem, Lagrangian())
    assert verdict.feasible == (least is not None)
    if least is not None:
        assert verdict.cost == pytest.approx(least, rel=1e-4)
        assert result.lower_bound <= least + 0.01


@pytest.mark.parametrize("seed", range(6))
def test_it_is_feasible_where_nothing_is_to_spare(seed):
    problem, planted = planted_problem(seed, units=6, hours=10, forced=seed < 2)
    _, verdict = checked(problem, Lagrangian(effort=0.5))
    assert verdict.feasible and verdict.cost <= check(problem, planted).cost + 0.01


def test_a_run_repeats_and_its_trace_falls_to_its_checked_cost():
    problem = paper_problem(ramps=True)
    (first, verdict), (again, _) = (checked(problem, Lagrangian(effort=0.3)) for _ in range(2))
    assert np.array_equal(first.schedule.mw, again.schedule.mw)
    assert [row[:3] for row in first.trace] == [row[:3] for row in again.trace]
    costs = [row[2] for row in first.trace]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]
    assert costs[-1] == pytest.approx(verdict.cost, abs=0.01)


@pytest.mark.parametrize("evaluations", [1, 10, 150])
def test_it_keeps_to_a_budget_and_still_has_a_schedule(evaluations):
    outcome, verdict = checked(paper_problem(), Lagrangian(cycles=None), evaluations=evaluations)
    assert outcome.evaluations == evaluations and verdict.feasible


@pytest.mark.parametrize(
    ("folder", "best_known"),
    [
        pytest.param("lag_gap_11_units", 425_571.12, marks=pytest.mark.slow),
        pytest.param("lag_gap_6_units", 24_527_966_584.13, marks=pytest.mark.slow),
        ("lag_gap_5_units", -74_707.57),
        ("lag_gap_4_units", 3_406_800.69),
        ("lag_infeasible", 9_243.50),
    ],
)
def test_a_small_fleet_with_a_wide_gap_gets_the_work_that_it_needs(folder, best_known):
    problem = load_problem(
        HARD_FLEETS / folder / "case.yaml", ["system.silence=[free_unit, slow_ramp]"], notes=[]
    ).problem
    result, verdict = checked(problem, Lagrangian())
    assert verdict.feasible and result.lower_bound <= verdict.cost
    assert verdict.cost <= best_known + 2e-4 * abs(best_known)


def test_a_store_that_just_meets_the_capacity_rule_is_feasible():
    """It must give more in hour 2 than is cheapest, so it gives no more than it must."""
    store, unit = Store("S", 300, 1000, 500, 500, 0.9, 0.9), make_unit(p_max_mw=1000)
    for load_mw in np.linspace(950, 1050, 12):
        problem = Problem((unit,), (400.0, load_mw, 400.0), reserve=0.13, stores=(store,))
        system = pack(problem)
        assert Incumbent.dispatched(system, np.ones((1, 3), np.uint8)).cost < system.cost_ceiling


def test_a_unit_that_must_run_and_is_at_no_output_can_take_over_from_one_that_stops():
    problem = load_problem(HARD_FLEETS / "unit_on_at_zero" / "case.yaml", [], notes=[]).problem
    _, verdict = checked(problem, Lagrangian())
    assert verdict.feasible and verdict.cost == pytest.approx(solve(problem).cost)


@pytest.mark.slow
def test_a_week_costs_no_more_than_seven_optimal_days():
    """The optimum of one day is 563,937.69, and its commitment can be repeated at little cost."""
    day = benchmark_problem()
    result, verdict = checked(replace(day, load_mw=7 * day.load_mw), Lagrangian())
    assert verdict.feasible and verdict.cost < 7 * 563_937.69
    assert 0.99 * verdict.cost < result.lower_bound < verdict.cost


def test_many_small_stores_do_as_well_as_the_one_store_that_they_add_up_to():
    def with_stores(count):
        mwh = 300 / count
        stores = [Store(f"S{n}", 90 / count, mwh, mwh / 2, mwh / 2) for n in range(count)]
        return replace(benchmark_problem(), stores=tuple(stores))

    _, one = checked(with_stores(1))
    result, many = checked(with_stores(45))
    assert many.feasible and many.cost < 1.002 * one.cost
    assert 0.99 * one.cost < result.lower_bound <= one.cost


def test_tight_ramps_are_no_blind_spot():
    """With a third of the paper's ramp limits, `wtuc solve` proves an optimum of 566,540.38."""
    _, verdict = checked(with_slow_ramps(3), Lagrangian())
    assert verdict.feasible and verdict.cost < 566_540.38 * 1.0002


@pytest.mark.parametrize("seed", [0, 1])
def test_it_works_on_until_it_has_a_feasible_schedule(seed):
    problem = with_slow_ramps(4)
    load_mw = problem.load_mw * np.random.default_rng(seed).uniform(0.97, 1.03, problem.hours)
    _, verdict = checked(replace(problem, load_mw=tuple(load_mw.tolist())), Lagrangian(effort=0.2))
    assert verdict.feasible


@pytest.mark.parametrize("seed", range(20))
def test_the_missed_hours_are_those_that_the_checker_names(seed):
    problem, planted = planted_problem(seed, units=6, hours=10, forced=False)
    rng = np.random.default_rng(seed)
    load_mw = problem.load_mw * rng.choice([0.5, 1, 1, 1.5], problem.hours)
    problem = replace(problem, load_mw=tuple(load_mw.tolist()))
    system = pack(problem)
    best = Incumbent.dispatched(system, planted.on.astype(np.uint8))
    faults = check(problem, as_schedule(system, best.on, best.mw), STRICT_TOLERANCE_MW).violations
    assert set(np.flatnonzero(best.missed_hours(system)) + 1) == {fault.hour for fault in faults}


def test_a_horizon_that_is_too_long_is_refused_with_the_way_out():
    problem = replace(paper_problem(), farms=(), load_mw=paper_problem().load_mw * 32)
    with pytest.raises(InputError, match=r"at most 744 hours.*ruin_recreate"):
        checked(problem)


def test_a_fleet_of_copies_gets_its_optimum_and_a_bound_that_prices_alone_do_not_give():
    result, verdict = checked(benchmark_problem(copies=2), Lagrangian())
    assert verdict.feasible and verdict.cost == pytest.approx(1_123_297.43, abs=0.01)
    assert 0.999 * verdict.cost < result.lower_bound <= verdict.cost + 0.01


def test_many_stores_do_not_hold_a_run_past_its_budget():
    """One linear programme takes many seconds here, so it must be stopped from within."""
    sizes_mwh = np.random.default_rng(0).uniform(0.4, 1.2, 500)
    stores = tuple(
        Store(f"S{number}", power_mw=0.2, energy_mwh=mwh, initial_mwh=mwh / 2, final_mwh=mwh / 2)
        for number, mwh in enumerate(sizes_mwh.tolist())
    )
    problem = replace(benchmark_problem(), stores=stores)
    problem = replace(problem, load_mw=2 * problem.load_mw)
    result = run_search(problem, Lagrangian(), 1, 1, Budget(seconds=2))
    assert check(problem, result.schedule).feasible
    assert result.seconds < 5  # with the second of grace, and room for a busy machine

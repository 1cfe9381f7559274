from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracles import scipy_dispatch
from tests.planted import planted_problem
from tests.support import general_problem, make_unit, paper_problem, reference_schedule
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.horizon import dispatch_window
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_commitment


def hour_by_hour(problem, on):
    system, bits = pack(problem), np.ascontiguousarray(on, np.uint8)
    return as_schedule(system, bits, hour_by_hour_outputs(system, bits))


@pytest.mark.parametrize(
    ("table", "ramps", "dispatch", "cost"),
    [
        ("paper_table2", False, hour_by_hour, 561_446.76),
        ("paper_table3", True, hour_by_hour, 563_668.68),
        ("paper_table3", True, dispatch_commitment, 563_210.96),
    ],
)
def test_the_papers_commitments_dispatch_to_the_reference_costs(table, ramps, dispatch, cost):
    problem = paper_problem(ramps)
    verdict = check(problem, dispatch(problem, reference_schedule(table).on), 1e-6)
    assert verdict.feasible
    assert round(verdict.cost, 2) == cost


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 7), st.booleans())
def test_dispatch_equals_scipys_optimum_or_misses_where_it_finds_none(seed, units, ramps):
    problem = general_problem(seed, units=units, hours=4, ramps=ramps)
    on = np.random.default_rng(seed).random(problem.shape) < 0.9
    ours = check(problem, dispatch_commitment(problem, on), 1e-6)
    broken = {each.rule for each in ours.violations} - {"min_up", "min_down", "must_run", "reserve"}
    assert broken <= {"balance", "deliverable_reserve", "shutdown_limit"}
    theirs = scipy_dispatch(problem, on)
    assert bool(broken) == (theirs is None)
    assert theirs is None or ours.cost == pytest.approx(check(problem, theirs).cost, abs=0.005)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_a_commitment_with_nothing_to_spare_gets_scipys_optimum(seed, units):
    problem, planted = planted_problem(seed, units=units, hours=6)
    ours = check(problem, dispatch_commitment(problem, planted.on), 1e-6)
    assert ours.feasible
    theirs = check(problem, scipy_dispatch(problem, planted.on))
    assert ours.cost == pytest.approx(theirs.cost, abs=0.005)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(1, 48))
def test_larger_commitments_with_nothing_to_spare_come_out_feasible(seed, units, hours):
    problem, planted = planted_problem(seed, units=units, hours=hours)
    ours = check(problem, dispatch_commitment(problem, planted.on), 1e-6)
    assert ours.feasible
    assert ours.cost <= check(problem, planted).cost + 0.005


@pytest.mark.parametrize(("seed", "units", "hours"), [(135, 14, 27), (1205, 3, 39)])
def test_equations_that_depend_on_each_other_are_still_met(seed, units, hours):
    problem, planted = planted_problem(seed, units=units, hours=hours, forced=True)
    assert check(problem, dispatch_commitment(problem, planted.on), 1e-6).feasible


def test_linear_units_at_one_price_share_the_load():
    units = tuple(make_unit(name, cost_quadratic=0) for name in "ABC")
    problem = Problem(units, (30, 155, 300))
    verdict = check(problem, dispatch_commitment(problem, np.ones((3, 3), bool)), 1e-6)
    assert verdict.feasible
    assert verdict.cost == pytest.approx(9 * 50 + 20 * 485)


def test_looking_ahead_succeeds_where_hour_by_hour_fails():
    slow = make_unit("slow", cost_linear=30, ramp_up_mw=20)
    problem = Problem((make_unit("cheap"), slow), (110, 170), ramps=True)
    on = np.ones((2, 2), bool)
    assert not check(problem, hour_by_hour(problem, on)).feasible
    assert check(problem, dispatch_commitment(problem, on), 1e-6).feasible


def test_a_long_dispatch_asks_between_its_windows_whether_to_stop():
    problem, asked = Problem((make_unit(ramp_up_mw=50),), (50,) * 2_000, ramps=True), []
    on = np.ones(problem.shape, bool)
    stopped = dispatch_commitment(problem, on, lambda: asked.append(1) or len(asked) == 3)
    assert len(asked) == 3 and check(problem, stopped, 1e-5).feasible


def test_a_horizon_longer_than_one_window_keeps_every_ramp():
    slow = make_unit("slow", cost_linear=30, ramp_up_mw=20, ramp_down_mw=20)
    problem = Problem((make_unit("cheap"), slow), (110, 170, 110), ramps=True)
    problem = replace(problem, load_mw=problem.load_mw * 300)
    assert check(problem, dispatch_commitment(problem, np.ones((2, 900), bool)), 1e-5).feasible


def test_a_dispatch_that_does_not_converge_is_done_by_the_milp(monkeypatch):
    """No iteration can close a gap of nothing, so the kernel gives up."""
    real = dispatch_window

    def gives_up(system, horizon, on, mw, *others):
        work, converged = real(system, horizon, on, mw, *others[:-1], 0.0)
        assert not converged
        mw[:] = 0  # whatever it has reached may not be used
        return work, converged

    monkeypatch.setattr("wtuc_cli.solver.dispatch.dispatch_window", gives_up)
    problem = paper_problem(ramps=True)
    schedule = dispatch_commitment(problem, reference_schedule("paper_table3").on)
    verdict = check(problem, schedule, 1e-6)
    assert verdict.feasible and round(verdict.cost, 2) == 563_210.96

"""Repair and pricing, judged by the checker."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.kernels.variants import with_curved_segments
from tests.support import general_problem, make_unit, random_problem
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable

REPAIRS = st.sampled_from(["sparing", "strict", "minimal"])


def repaired(problem, strings, repair="strict"):
    """Each string's cost by the kernel, and the checker's verdict on it."""
    strings, system = np.array(strings, np.uint8), pack(problem)
    costs = Search(problem, 1, 1, Budget(), repair=repair, dispatch="hourly").evaluate(strings)
    commitments = strings.reshape(-1, *problem.shape)
    schedules = [as_schedule(system, on, hour_by_hour_outputs(system, on)) for on in commitments]
    return costs, [check(problem, schedule, 1e-6) for schedule in schedules], commitments


def random_strings(problem, count=12):
    shares = np.linspace(0, 1, count)[:, None]
    return np.random.default_rng(0).random((count, problem.shape[0] * problem.hours)) < shares


@pytest.mark.parametrize("make_problem", [random_problem, general_problem])
@given(st.integers(0, 10**6), st.integers(3, 12), st.integers(1, 30), st.booleans(), REPAIRS)
def test_the_kernel_and_the_checker_agree_on_repaired_strings(
    make_problem, seed, units, hours, ramps, repair
):
    problem = make_problem(seed, units=units, hours=hours, farms=seed % 3, ramps=ramps)
    problem = with_curved_segments(problem, seed) if seed % 2 else problem
    costs, verdicts, _ = repaired(problem, random_strings(problem), repair)
    for cost, verdict in zip(costs, verdicts, strict=True):
        broken = {violation.rule for violation in verdict.violations}
        assert broken <= {"balance", "reserve", "deliverable_reserve"}
        assert verdict.feasible == (cost < pack(problem).cost_ceiling)
        assert not verdict.feasible or cost == pytest.approx(verdict.cost, rel=1e-10)


@pytest.mark.parametrize(("ramps", "least_share"), [(False, 1.0), (True, 0.95)])
def test_repair_makes_random_strings_feasible_on_random_fleets(ramps, least_share):
    problems = [random_problem(seed, units=12, hours=24, ramps=ramps) for seed in range(25)]
    verdicts = [v for problem in problems for v in repaired(problem, random_strings(problem))[1]]
    assert np.mean([verdict.feasible for verdict in verdicts]) >= least_share


def test_repair_sheds_units_when_load_falls_below_their_minimum():
    large = make_unit("large", p_min_mw=80, p_max_mw=200, cost_linear=5, min_up_h=2, initial_h=5)
    problem = Problem((large, make_unit("small", p_max_mw=60)), (150, 30, 30, 150))
    assert all(verdict.feasible for verdict in repaired(problem, random_strings(problem))[1])


def test_repair_starts_a_unit_where_ramps_leave_an_hour_short():
    slow = make_unit("slow", p_max_mw=300, ramp_up_mw=20, cost_linear=5)
    problem = Problem((slow, make_unit("peaker")), (100, 180), ramps=True)
    _, (verdict,), (on,) = repaired(problem, [[1, 1, 0, 0]])
    assert verdict.feasible and on[1].tolist() == [0, 1]


def test_minimum_times_bind_in_hour_one_and_are_cut_short_by_the_last_hour():
    base = make_unit("base", cost_linear=5, p_min_mw=0, must_run=True)
    held_on = make_unit("held_on", min_up_h=3, initial_h=1, p_max_mw=20)
    held_off = make_unit("held_off", min_up_h=5, min_down_h=3, initial_h=-1, cost_linear=1)
    problem = Problem((base, held_on, held_off), (50, 50, 50, 190))
    _, verdicts, commitments = repaired(problem, [[0] * 12])
    assert verdicts[0].feasible
    assert commitments[0, 1:, :2].tolist() == [[1, 1], [0, 0]]
    assert commitments[0, 2].tolist() == [0, 0, 0, 1]


def test_an_infeasible_string_ranks_below_every_feasible_one():
    dear = Problem((make_unit(cost_linear=1e6),), (100,))
    (feasible,), _, _ = repaired(dear, [[1]])
    (nearly,), _, _ = repaired(replace(dear, load_mw=(100.001,)), [[1]])
    (far,), _, _ = repaired(replace(dear, load_mw=(150,)), [[1]])
    assert feasible < nearly < far


def test_repair_keeps_a_unit_that_the_reserve_can_spare_but_that_saves_fuel():
    free = {"p_min_mw": 0, "cost_fixed": 0, "cost_quadratic": 0}
    cheap = make_unit("cheap", cost_linear=10, **free)
    dear = make_unit("dear", p_max_mw=200, cost_linear=50, **free)
    costs, _, _ = repaired(Problem((cheap, dear), (150,)), [[1, 1]] * 20)
    assert set(costs) == {100 * 10 + 50 * 50}


@pytest.mark.parametrize("quadratic", [1e-18, 1e-12, 1e-9, 1e-8, 1e-7, 1e-5])
def test_nearly_linear_units_are_priced_to_the_cent(quadratic):
    problem = random_problem(2, units=12, hours=24)
    units = [replace(u, cost_quadratic=u.cost_quadratic or quadratic) for u in problem.units]
    costs, verdicts, _ = repaired(replace(problem, units=tuple(units)), random_strings(problem))
    assert costs == pytest.approx([verdict.cost for verdict in verdicts], abs=0.005)


def test_dispatch_brings_a_unit_down_in_time_for_its_stop():
    cheap = make_unit("cheap", cost_linear=5, ramp_down_mw=30, shutdown_mw=20)
    problem = Problem((cheap, make_unit("dear", p_max_mw=200)), (150,) * 5, ramps=True)
    on = np.array([[1, 1, 1, 1, 0], [1] * 5], np.uint8)
    assert hour_by_hour_outputs(pack(problem), on)[0] == pytest.approx([100, 80, 50, 20, 0])


@pytest.mark.parametrize("rule", ["capacity", "deliverable"])
def test_repair_starts_a_unit_early_if_its_first_hour_gives_too_little(rule):
    late = make_unit("late", startup_mw=10, initial_h=-5)
    problem = Problem((make_unit("base"), late), (80, 80, 180), ramps=True, reserve_rule=rule)
    _, (verdict,), (on,) = repaired(problem, [[1, 1, 1, 0, 0, 1]])
    assert verdict.feasible and on[1].tolist() == [0, 1, 1]


def test_renewables_are_curtailed_before_a_unit_that_must_run_is_in_surplus():
    unit = make_unit(p_min_mw=40, must_run=True)
    problem = Problem((unit,), (60, 60), renewables=(Renewable("sun", (0, 0), (100, 5)),))
    (cost,), (verdict,), _ = repaired(problem, [[1, 1]])
    assert verdict.feasible and cost == pytest.approx(unit.fuel_cost(40) + unit.fuel_cost(55))


def test_repair_adds_a_unit_where_ramps_keep_the_reserve_from_being_delivered():
    slow = make_unit("slow", p_max_mw=300, ramp_up_mw=20, initial_mw=100, cost_linear=5)
    units, on = (slow, make_unit("peaker", initial_h=-1)), {}
    for rule in ("capacity", "deliverable"):
        problem = Problem(units, (100,), reserve=0.5, ramps=True, reserve_rule=rule)
        _, (verdict,), (on[rule],) = repaired(problem, [[1, 0]])
        assert verdict.feasible
    assert (on["capacity"][1, 0], on["deliverable"][1, 0]) == (0, 1)


def test_reserve_that_ramps_hold_back_is_no_surplus_while_renewables_are_curtailed():
    slow = make_unit("slow", p_min_mw=50, ramp_up_mw=5, initial_mw=50, must_run=True)
    problem = Problem(
        units=(slow, make_unit("peaker", initial_h=-1)),
        load_mw=(300,),
        reserve_mw=(40,),
        ramps=True,
        renewables=(Renewable("wind", (0,), (500,)),),
        reserve_rule="deliverable",
    )
    _, (verdict,), (on,) = repaired(problem, [[1, 0]])
    assert verdict.feasible and on.all()

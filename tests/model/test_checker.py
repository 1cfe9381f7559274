import math

import numpy as np
import pytest

from tests.support import make_unit, paper_problem, reference_schedule
from wtuc_cli.model.checker import Violation, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule


def judge(output_mw, *, hot_start="after_min_down", **changes):
    """Check unit A at these outputs, beside a free unit that takes the rest of the load."""
    slack = make_unit("B", p_min_mw=0, p_max_mw=1000)
    mw = np.array([output_mw, 500 - np.array(output_mw)], dtype=float)
    units = (make_unit(**changes), slack)
    problem = Problem(units, (500,) * len(output_mw), ramps=True, hot_start=hot_start)
    return check(problem, Schedule(mw > 0, mw))


@pytest.mark.parametrize(
    ("stem", "ramps", "tolerance_mw", "cost"),
    [
        ("paper_table2", False, 0.2, 561_453.86),
        ("paper_table3", True, 0.2, 563_672.85),
        ("optimum_no_ramp", False, 1e-5, 561_279.50),
        ("optimum_ramp", True, 1e-5, 562_315.02),
    ],
)
def test_reference_schedules_pass_at_their_cost(stem, ramps, tolerance_mw, cost):
    verdict = check(paper_problem(ramps), reference_schedule(stem), tolerance_mw)
    assert verdict.violations == ()
    assert verdict.cost == pytest.approx(cost, abs=0.005)


@pytest.mark.parametrize(
    ("output_mw", "changes", "expected"),
    [
        ([50, 5], {}, ("p_min", "A", 2, 5, 10)),
        ([101, 50], {}, ("p_max", "A", 1, 101, 100)),
        ([0, 0], {"min_up_h": 3, "initial_h": 2}, ("min_up", "A", 1, 2, 3)),
        ([50, 50], {"min_down_h": 3, "initial_h": -2}, ("min_down", "A", 1, 2, 3)),
        ([0, 50, 0], {"min_up_h": 2, "initial_h": -1}, ("min_up", "A", 3, 1, 2)),
        ([50, 0, 50], {"min_down_h": 2}, ("min_down", "A", 3, 1, 2)),
        ([50, 0], {"must_run": True}, ("must_run", "A", 2, 0, 1)),
        ([50, 71], {"ramp_up_mw": 20}, ("ramp_up", "A", 2, 21, 20)),
        ([50, 29], {"ramp_down_mw": 20}, ("ramp_down", "A", 2, 21, 20)),
        ([50, 50], {"ramp_up_mw": 20, "initial_mw": 20}, ("ramp_up", "A", 1, 30, 20)),
    ],
)
def test_each_unit_rule_fires_alone(output_mw, changes, expected):
    assert judge(output_mw, **changes).violations == (Violation(*expected),)


@pytest.mark.parametrize(
    ("output_mw", "changes"),
    [
        ([0, 0], {"min_up_h": 3, "initial_h": 3}),
        ([0, 0, 50], {"min_up_h": 5, "initial_h": -1}),
        ([50, 50, 0], {"min_down_h": 5}),
        ([100, 0, 100], {"ramp_up_mw": 1, "ramp_down_mw": 1}),
    ],
)
def test_finished_minimum_times_runs_cut_short_and_jumps_at_a_switch_pass(output_mw, changes):
    assert judge(output_mw, **changes).feasible


@pytest.mark.parametrize(
    ("hot_start", "initial_h", "cost"),
    [
        ("after_min_down", -4, 30),
        ("after_min_down", -5, 60),
        ("from_shutdown", -2, 30),
        ("from_shutdown", -3, 60),
    ],
)
def test_hours_off_before_hour_one_count_towards_a_cold_start(hot_start, initial_h, cost):
    changes = {"min_down_h": 2, "cold_start_h": 3, "initial_h": initial_h, "shutdown_cost": 7}
    costs = judge([0, 50, 0], hot_start=hot_start, **changes).costs
    assert (costs.starts, costs.shutdowns) == ((0, cost, 0), (0, 0, 7))


def rules_broken(row, hour, on, mw):
    schedule = reference_schedule("optimum_no_ramp")
    schedule.on[row, hour], schedule.mw[row, hour] = on, mw
    return {violation.rule for violation in check(paper_problem(), schedule).violations}


def test_system_and_wind_rules_fire():
    assert rules_broken(1, 0, True, 246) == {"balance"}
    assert rules_broken(1, 0, True, math.nan) == {"balance"}
    assert rules_broken(9, 11, False, 10) == {"reserve", "output_while_off"}
    assert rules_broken(10, 0, True, 0) == {"wind_power"}


def test_a_farm_that_is_on_raises_the_reserve():
    assert "reserve" in rules_broken(10, 22, True, 21.7553)

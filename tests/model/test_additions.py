"""The rules and costs beyond the paper, against figures worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.support import make_unit, paper_farm
from wtuc_cli.model.checker import Violation, check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.schedule import Schedule, renewable_outputs

WIND = Renewable("Wind", (5, 5), (40, 40))


def judge(output_mw, unit=None, *, renewable_mw=None, **changes):
    """Check unit A alone at these outputs. Unless it is given, the load is what they meet."""
    mw = np.array([output_mw], dtype=float)
    free_mw = None if renewable_mw is None else np.array([renewable_mw], dtype=float)
    load_mw = mw[0] + (0 if free_mw is None else free_mw[0])
    problem = Problem((make_unit(**unit or {}),), tuple(load_mw.tolist()), ramps=True)
    return check(replace(problem, **changes), Schedule(mw > 0, mw, free_mw))


def test_a_piecewise_cost_is_straight_between_its_points():
    unit = {"cost_points": ((10, 200), (40, 500), (100, 1700))}
    assert judge([10, 25, 40, 70, 100, 0], unit).costs.fuel == (200, 350, 500, 1100, 1700, 0)


def test_a_curve_of_one_point_has_that_cost():
    unit = {"p_min_mw": 30, "p_max_mw": 30, "cost_points": ((30, 444),)}
    assert judge([30, 0], unit).costs.fuel == (444, 0)


@pytest.mark.parametrize(("hours_off", "cost"), [(1, 70), (2, 70), (3, 70), (4, 90), (7, 95)])
def test_a_start_costs_the_last_tier_reached_or_else_the_first(hours_off, cost):
    unit = {"start_tiers": ((2, 70), (4, 90), (7, 95))}
    assert sum(judge([50], unit | {"initial_h": -hours_off}).costs.starts) == cost
    assert sum(judge([*[0] * hours_off, 50], unit).costs.starts) == cost


def test_an_early_restart_of_a_unit_that_began_off_is_priced_by_its_hours_off():
    unit = {"start_tiers": ((1, 70), (4, 90)), "initial_h": -20}
    assert judge([50, 0, 50], unit).costs.starts == (90, 0, 70)


def test_an_exponential_start_counts_the_hours_off_before_hour_one():
    unit = {"start_sigma": 300, "start_delta": 200, "start_tau_h": 2, "initial_h": -3}
    assert judge([0, 50], unit).costs.starts == (0, pytest.approx(300 + 200 * (1 - math.e**-2)))


@pytest.mark.parametrize(
    ("output_mw", "unit", "expected"),
    [
        ([0, 41, 90], {"startup_mw": 40}, ("startup_limit", "A", 2, 41, 40)),
        ([41, 90], {"startup_mw": 40, "initial_h": -1}, ("startup_limit", "A", 1, 41, 40)),
        ([90, 41, 0], {"shutdown_mw": 40}, ("shutdown_limit", "A", 2, 41, 40)),
        ([0, 90], {"shutdown_mw": 40, "initial_mw": 41}, ("shutdown_limit", "A", 1, 41, 40)),
        ([0, 41, 0], {"startup_mw": 50, "shutdown_mw": 40}, ("shutdown_limit", "A", 2, 41, 40)),
    ],
)
def test_a_start_or_stop_limit_fires_alone_and_only_with_ramps(output_mw, unit, expected):
    assert judge(output_mw, unit).violations == (Violation(*expected),)
    assert judge(output_mw, unit, ramps=False).feasible


@pytest.mark.parametrize("output_mw", [[90, 90], [0, 40, 90], [90, 40, 0], [0, 0]])
def test_a_run_under_way_an_unknown_output_and_the_horizons_end_are_free(output_mw):
    assert judge(output_mw, {"startup_mw": 40, "shutdown_mw": 40}).feasible


@pytest.mark.parametrize(
    ("renewable_mw", "expected"),
    [
        ([5, 40], ()),
        ([4, 40], (Violation("renewable_min", "Wind", 1, 4, 5),)),
        ([5, 41], (Violation("renewable_max", "Wind", 2, 41, 40),)),
    ],
)
def test_a_renewable_is_free_within_its_range(renewable_mw, expected):
    verdict = judge([50, 50], renewable_mw=renewable_mw, renewables=(WIND,))
    assert (verdict.violations, verdict.cost) == (expected, 2 * (50 + 20 * 50 + 0.01 * 50**2))


def test_renewables_that_are_not_stated_give_what_the_load_leaves_within_their_range():
    assert judge([50, 50], load_mw=(55, 90), renewables=(WIND,)).feasible
    assert judge([50, 50], load_mw=(54, 91), renewables=(WIND,)).violations == (
        Violation("balance", None, 1, 55, 54),
        Violation("balance", None, 2, 90, 91),
    )


def test_renewables_that_are_not_stated_are_curtailed_alike():
    pair = (Renewable("Wind", (10,), (30,)), Renewable("Sun", (0,), (60,)))
    schedule = Schedule(np.array([[True]]), np.array([[50.0]]))
    outputs = renewable_outputs(Problem((make_unit(),), (80,), renewables=pair), schedule)
    assert outputs.tolist() == [[15], [15]]


@pytest.mark.parametrize(("credit", "capacity_mw"), [(1, 140), (0.25, 110), (0, 100)])
def test_the_capacity_rule_credits_a_renewables_maximum_not_its_output(credit, capacity_mw):
    verdict = judge(
        [50, 50],
        renewable_mw=[10, 10],
        renewables=(replace(WIND, capacity_credit=credit),),
        reserve_mw=(capacity_mw - 60, capacity_mw - 59),
    )
    assert verdict.violations == (Violation("reserve", None, 2, capacity_mw, capacity_mw + 1),)


def held_mw(output_mw, unit, **changes):
    """The reserve of each hour, as the checker reports it against a need that is never met."""
    need = {"reserve_rule": "deliverable", "reserve_mw": (999,) * len(output_mw)}
    found = judge(output_mw, unit, **need, **changes).violations
    return [each.value for each in found if each.rule == "deliverable_reserve"]


@pytest.mark.parametrize(
    ("output_mw", "unit", "expected"),
    [
        ([50, 80, 0], {}, [50, 20, 0]),
        ([50, 60, 40, 60], {"ramp_up_mw": 20}, [50, 10, 40, 0]),
        ([50, 70, 90], {"ramp_up_mw": 35, "initial_mw": 20}, [5, 15, 10]),
        ([0, 30, 30], {"startup_mw": 45, "ramp_up_mw": 5}, [0, 15, 5]),
        ([30], {"startup_mw": 45, "initial_h": -1}, [15]),
        ([30, 30, 0, 30], {"shutdown_mw": 42}, [70, 12, 0, 70]),
        ([0, 30, 0], {"startup_mw": 45, "shutdown_mw": 42}, [0, 12, 0]),
        ([30, 30, 0], {"ramp_up_mw": 7, "shutdown_mw": 42}, [70, 7, 0]),
    ],
)
def test_deliverable_reserve_is_the_reach_less_the_output(output_mw, unit, expected):
    assert held_mw(output_mw, unit) == expected
    assert held_mw(output_mw, unit, ramps=False) == [mw and 100 - mw for mw in output_mw]


def test_curtailed_renewables_hold_no_deliverable_reserve():
    assert held_mw([90, 90], {}, renewable_mw=[5, 5], renewables=(WIND,)) == [10, 10]


def test_deliverable_reserve_must_meet_the_share_of_load_the_mw_and_the_farms_share():
    farm = replace(paper_farm(), k=(2, 2), c=(7, 7))  # it calls for 7.5 MW
    mw = np.array([[80, 80], [0, farm.scheduled_mw()[1]]])
    load_mw = tuple(mw.sum(axis=0).tolist())
    problem = Problem((make_unit(),), load_mw, (farm,), 0.1, (12, 5), reserve_rule="deliverable")
    (violation,) = check(problem, Schedule(mw > 0, mw)).violations
    need_mw = pytest.approx(0.1 * load_mw[1] + 5 + 7.5)
    assert violation == Violation("deliverable_reserve", None, 2, 20, need_mw)

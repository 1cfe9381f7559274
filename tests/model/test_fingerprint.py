from dataclasses import replace

import pytest

from tests.support import CONFIGS, general_problem, make_unit
from wtuc_cli.config.problems import load_problem
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable

POINTS = ((10, 200), (100, 2000))
SUN = Renewable("Sun", (0, 0), (5, 9))


def problem(unit=None, **changes):
    return replace(Problem((make_unit(**unit or {}),), (50, 60), ramps=True), **changes)


@pytest.mark.parametrize(
    ("config", "override", "stored"),
    [
        ("nbabc_gc", "seed=1", "1383ba3643350d1f"),
        ("nbabc_gc_ramp", "seed=1", "51c21a1935b450c5"),
        ("nbabc_gc_ramp", "system.hot_start=from_shutdown", "d639bf7b5fce5ff7"),
        ("nbabc_gc_ramp", "system.reserve=0.05", "0cab71b7c9a666f5"),
        ("nbabc_gc_ramp", "wind=null", "c2d755ad27bbb2ab"),
        ("measured_wind", "seed=1", "287b4f4964a8ac5b"),
        ("mixed40", "seed=1", "e8e438e2c4617e63"),
        ("scaling", "system.copies=1", "7e82752e8cc74245"),
        ("scaling", "system.copies=10", "27c870ce39a9c06a"),
    ],
)
def test_the_fingerprints_that_release_1_0_0_stored(config, override, stored):
    assert load_problem(CONFIGS / f"{config}.yaml", [override], notes=[]).fingerprint == stored


def test_each_addition_and_each_of_its_figures_makes_another_problem():
    problems = [
        problem(),
        problem({"cost_points": POINTS}),
        problem({"cost_points": ((10, 200), (100, 2001))}),
        problem({"cost_points": ((10, 200), (50, 900), (100, 2000))}),
        problem({"start_tiers": ((1, 30), (3, 60))}),
        problem({"start_tiers": ((1, 30), (4, 60))}),
        problem({"start_tiers": ((1, 30), (4, 61))}),
        problem({"start_tau_h": 2}),
        problem({"start_tau_h": 3}),
        problem({"start_tau_h": 3, "start_sigma": 5}),
        problem({"start_tau_h": 3, "start_delta": 5}),
        problem({"startup_mw": 40}),
        problem({"startup_mw": 41}),
        problem({"shutdown_mw": 40}),
        problem({"shutdown_mw": 40, "initial_mw": 30}),
        problem({"shutdown_mw": 40, "initial_mw": 50}),
        problem(renewables=(SUN,)),
        problem(renewables=(SUN, replace(SUN, name="More"))),
        problem(renewables=(replace(SUN, min_mw=(0, 1)),)),
        problem(renewables=(replace(SUN, max_mw=(9, 5)),)),
        problem(renewables=(replace(SUN, capacity_credit=0.5),)),
        problem(reserve_rule="deliverable"),
    ]
    assert len(set(map(fingerprint, problems))) == len(problems)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (problem(ramps=False), problem({"startup_mw": 40, "shutdown_mw": 40}, ramps=False)),
        (problem(), problem({"startup_mw": 100, "shutdown_mw": 250})),
        (problem({"cost_points": POINTS}), problem({"cost_points": POINTS, "cost_linear": 0})),
        (problem({"start_tau_h": 2}), problem({"start_tau_h": 2}, hot_start="from_shutdown")),
        (
            problem(reserve_rule="deliverable", renewables=(SUN,)),
            problem(reserve_rule="deliverable", renewables=(replace(SUN, capacity_credit=0),)),
        ),
    ],
)
def test_a_figure_that_has_no_effect_makes_no_other_problem(one, other):
    assert fingerprint(one) == fingerprint(other)


@pytest.mark.parametrize("seed", range(10))
def test_names_and_order_do_not_count(seed):
    first = general_problem(seed)
    second = replace(
        first,
        units=tuple(replace(unit, name=unit.name + "x") for unit in reversed(first.units)),
        renewables=tuple(replace(each, name=each.name + "x") for each in first.renewables[::-1]),
    )
    assert fingerprint(first) == fingerprint(second)

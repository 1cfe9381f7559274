"""Feasible strings stay as they are, and others are mended, where units must act in good time."""

import numpy as np
import pytest

from tests.support import make_unit
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.search import Search
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.solver.dispatch import dispatch_commitment

LINEAR = {"cost_fixed": 0, "cost_quadratic": 0, "p_min_mw": 10, "p_max_mw": 200, "initial_h": 9}


def before_a_lull(ramp_mw, reserve_mw, windy_h, load_mw):
    """Wind can meet the whole load until the last hour, in which it stops."""
    slow = make_unit("slow", cost_linear=10, ramp_up_mw=ramp_mw, **LINEAR)
    dear = make_unit("dear", cost_linear=500, **LINEAR)
    hours = windy_h + 1
    wind = Renewable("wind", (0,) * hours, (load_mw,) * windy_h + (0,))
    return Problem(
        (slow, dear),
        (load_mw,) * hours,
        renewables=(wind,),
        ramps=True,
        reserve_mw=(reserve_mw,) * hours,
        reserve_rule="deliverable",
    )


@pytest.mark.parametrize(
    ("ramp_mw", "reserve_mw", "windy_h", "load_mw", "slow_mw"),
    [
        (30, 20, 2, 90, (70, 80, 90)),
        (30, 20, 3, 90, (60, 70, 80, 90)),
        (40, 10, 5, 100, (10, 10, 10, 40, 70, 100)),
    ],
)
def test_a_feasible_string_is_not_mended(ramp_mw, reserve_mw, windy_h, load_mw, slow_mw):
    """The reserve takes a part of each hour's ramp, so the output can rise only by the rest."""
    problem = before_a_lull(ramp_mw, reserve_mw, windy_h, load_mw)
    given = np.repeat([[1], [0]], problem.hours, axis=1)
    verdict = check(problem, dispatch_commitment(problem, given > 0))
    assert verdict.feasible
    assert verdict.cost == pytest.approx(10 * sum(slow_mw))
    strings = np.tile(given.ravel(), (20, 1))
    costs = Search(problem, 1, 1, Budget()).evaluate(strings)
    assert (strings == given.ravel()).all()
    assert costs == pytest.approx(verdict.cost)


def test_a_unit_starts_early_if_its_run_must_end_before_a_held_hour():
    base = make_unit("base", cost_linear=10, **LINEAR)
    late_hours_off = ((4, False), (5, False))
    rested = LINEAR | {"initial_h": -9}
    peaker = make_unit("peaker", cost_linear=50, min_up_h=3, held=late_hours_off, **rested)
    problem = Problem((base, peaker), (100, 100, 100, 300, 100, 100))
    string = np.repeat([1, 0], 6)
    (cost,) = Search(problem, 1, 1, Budget(), repair="minimal").evaluate(string)
    assert string[6:].tolist() == [0, 1, 1, 1, 0, 0]
    verdict = check(problem, dispatch_commitment(problem, string.reshape(2, 6) > 0))
    assert verdict.feasible
    assert cost == pytest.approx(verdict.cost)

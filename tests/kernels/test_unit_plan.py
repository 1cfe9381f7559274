import itertools

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import random_unit
from wtuc_cli.kernels.annealing.unit_plan import new_planner, plan_unit, surroundings
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule

HOURS = 8


@numba.njit
def planned(rows, planner, on, first, last):
    plan_unit(rows[0], planner, last - first, surroundings(rows[0], on, first, last))


def switching_cost(problem, bits):
    on = np.array([bits], bool)
    verdict = check(problem, Schedule(on, on * 0.0))
    broken = any(violation.rule in ("min_up", "min_down") for violation in verdict.violations)
    return np.inf if broken else sum(verdict.costs.starts) + sum(verdict.costs.shutdowns)


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_the_plan_for_a_window_is_the_best_of_all_its_patterns(seed):
    rng = np.random.default_rng(seed)
    rule = "from_shutdown" if seed % 2 else "after_min_down"
    problem = Problem((random_unit(rng, "G"),), (0.0,) * HOURS, hot_start=rule)
    costs = {b: switching_cost(problem, b) for b in itertools.product((0, 1), repeat=HOURS)}
    now = tuple(rng.choice([bits for bits, cost in costs.items() if cost < np.inf]))
    first, last = sorted(rng.choice(HOURS + 1, 2, replace=False))
    planner = new_planner(HOURS)
    planner.added[:] = rng.normal(0, 400, HOURS)
    planned(pack(problem).rows, planner, np.array(now, np.uint8), first, last)

    def cost(window):
        return costs[(*now[:first], *window, *now[last:])] + planner.added[: last - first] @ window

    least = min(map(cost, itertools.product((0, 1), repeat=last - first)))
    assert cost(planner.on[: last - first].tolist()) == pytest.approx(least)

import itertools

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import random_unit, with_additions
from wtuc_cli.kernels.annealing.unit_plan import new_planner, plan_unit, surroundings
from wtuc_cli.kernels.linking import KernelCompiler
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule

HOURS = 8


@numba.njit(pipeline_class=KernelCompiler)
def planned(tiers, rows, planner, on, first, last):
    around = surroundings(tiers, rows[0], on, first, last)
    plan_unit(tiers, rows[0], planner, last - first, around)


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
    unit = with_additions(rng, random_unit(rng, "G"))
    problem = Problem((unit,), (0.0,) * HOURS, hot_start=rule)
    costs = {b: switching_cost(problem, b) for b in itertools.product((0, 1), repeat=HOURS)}
    now = tuple(rng.choice([bits for bits, cost in costs.items() if cost < np.inf]))
    first, last = sorted(rng.choice(HOURS + 1, 2, replace=False))
    planner = new_planner(HOURS)
    for costs_by_hour in (planner.added, planner.start_added, planner.stop_added):
        costs_by_hour[:] = rng.normal(0, 400, HOURS + 1)
    system = pack(problem)
    planned(system.tiers, system.rows, planner, np.array(now, np.uint8), first, last)

    def cost(window):
        bits = (*now[:first], *window, *now[last:])
        steps = np.diff(bits, prepend=int(unit.initial_h > 0))[first : last + 1]
        switches = planner.start_added[: len(steps)] @ (steps > 0)
        switches += planner.stop_added[: len(steps)] @ (steps < 0)
        return costs[bits] + planner.added[: last - first] @ window + switches

    least = min(map(cost, itertools.product((0, 1), repeat=last - first)))
    assert cost(planner.on[: last - first].tolist()) == pytest.approx(least)

"""What sets the repairs apart."""

import itertools

import numpy as np
import pytest

from tests.support import (
    ROOT,
    benchmark_problem,
    general_problem,
    make_unit,
    paper_problem,
    random_problem,
    reference_schedule,
)
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.registry import find_algorithm
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.dispatch import hour_by_hour_outputs
from wtuc_cli.kernels.system import as_schedule, pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem

# As release 1.0.0 gave them for run 1 of seed 1, after 15 cycles.
COSTS_OF_1_0_0 = {
    "ga": [561_955.12, 2_107_260.04, 969_345.24],
    "nbabc": [562_036.83, 2_107_848.85, 973_910.75],
    "nbabc_gc": [561_341.11, 2_106_078.94, 965_162.36],
}
LINEAR = {"cost_fixed": 0, "cost_quadratic": 0, "hot_start_cost": 0, "cold_start_cost": 0}


def run_cost(problem, name, repair, cycles):
    algorithm = find_algorithm(name, ROOT).load()(cycles=cycles)
    result = run_search(problem, algorithm, 1, 1, repair=repair, dispatch="hourly")
    verdict = check(problem, result.schedule)
    assert verdict.feasible
    return verdict.cost


def repairs_of(problem, on, repair, count=300):
    strings = np.tile(np.array(on, np.uint8), (count, 1, 1))
    Search(problem, 1, 1, Budget(), repair=repair, dispatch="hourly").evaluate(strings)
    return strings


def share_unchanged(problem, on, repair):
    return (repairs_of(problem, on, repair) == on).all(axis=(1, 2)).mean()


def feasible_commitments(problem):
    system = pack(problem)
    for bits in itertools.product([0, 1], repeat=problem.shape[0] * problem.hours):
        on = np.array(bits, np.uint8).reshape(problem.shape)
        if check(problem, as_schedule(system, on, hour_by_hour_outputs(system, on)), 0).feasible:
            yield on


@pytest.mark.parametrize("name", COSTS_OF_1_0_0)
def test_strict_gives_the_costs_of_the_first_release(name):
    problems = [
        paper_problem(),
        benchmark_problem("mixed40", ramps=True),
        random_problem(3, units=20, hours=24, farms=2, ramps=True),
    ]
    costs = [run_cost(problem, name, "strict", 15) for problem in problems]
    assert costs == pytest.approx(COSTS_OF_1_0_0[name], abs=0.01)


def test_feasible_commitments_can_pass_sparing_and_always_pass_minimal():
    tried = 0
    for seed in range(12):
        problem = general_problem(seed, units=3, hours=3, farms=seed % 2, ramps=seed % 3 > 0)
        for on in itertools.islice(feasible_commitments(problem), 0, None, 13):
            assert share_unchanged(problem, on, "minimal") == 1
            assert share_unchanged(problem, on, "sparing") > 0
            tried += 1
    assert tried > 30


def test_only_strict_never_lets_spare_units_pass():
    problem, on = paper_problem(), reference_schedule("optimum_no_ramp").on
    on[:4] = True
    shares = [share_unchanged(problem, on, each) for each in ("strict", "sparing", "minimal")]
    assert 0 == shares[0] < shares[1] < shares[2] == 1


@pytest.mark.parametrize(
    ("repair", "cost"), [("sparing", 4800), ("minimal", 4800), ("strict", 8000)]
)
def test_a_cheap_unit_may_run_beside_a_dear_one_that_cannot_stop(repair, cost):
    cheap = make_unit("cheap", cost_linear=10, initial_h=9, **LINEAR)
    dear = make_unit("dear", cost_linear=50, min_up_h=3, initial_h=-9, **LINEAR)
    problem = Problem((cheap, dear), (50, 120, 50, 50, 50))
    assert run_cost(problem, "nbabc_gc", repair, 20) == pytest.approx(cost)


@pytest.mark.parametrize(("start_cost", "usual"), [(100, [1, 0, 0, 1]), (5000, [1, 1, 1, 1])])
def test_sparing_idles_a_unit_if_its_restart_costs_more_than_its_fuel(start_cost, usual):
    base = make_unit("base", cost_linear=10, must_run=True, **LINEAR)
    peaker = make_unit("peaker", hot_start_cost=start_cost, cold_start_cost=start_cost)
    problem = Problem((base, peaker), (150, 50, 50, 150))
    repaired = repairs_of(problem, np.ones((2, 4)), "sparing")
    assert (repaired[:, 1] == usual).all(axis=1).mean() > 0.9


@pytest.mark.parametrize("repair", ["sparing", "strict", "minimal"])
def test_a_users_algorithm_gets_the_repair(repair):
    problem, name = benchmark_problem("mixed40"), "examples/binary_pso.py:BinaryPso"
    is_trimmed = run_cost(problem, name, repair, 2) < 1.03 * 2_098_590  # the optimum
    assert is_trimmed == (repair != "minimal")

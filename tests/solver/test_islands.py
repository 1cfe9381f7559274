"""Islands that only links join, against a formulation in angles and against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from tests.oracles import brute_force_cost, scipy_dispatch
from tests.solver.coupled_problems import coupled_problem
from tests.solver.test_components import dispatch_cost
from tests.solver.test_coupling import (
    assert_is_between_the_slopes,
    priced_problem,
    seeds,
    with_more_load,
)
from tests.support import make_unit
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.checker import check
from wtuc_cli.model.network import Branch, Link, Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.operator.operator import Operator
from wtuc_cli.solver.prices import dispatch_prices
from wtuc_cli.solver.solve import solve


def in_islands(problem, seed):
    """Its five buses as two meshed islands and a lone bus, joined by links of unequal limits."""
    rng, peak_mw = np.random.default_rng([seed, 9]), max(problem.load_mw)
    a, b, c, d, e = rng.permutation(problem.network.buses).tolist()
    branches = []
    for index, ends in enumerate([(a, b), (a, b), (c, d), (d, c)]):
        limit_mw = rng.uniform(0.2, 0.7) * peak_mw
        figures = rng.uniform(0.05, 0.4), limit_mw, 1.2 * limit_mw, rng.choice([0, 8.0])
        branches.append(Branch(f"L{index}", *ends, *map(float, figures)))
    links = tuple(
        Link(f"DC{index}", *ends, *(rng.uniform(0.1, 0.7, 2) * peak_mw).tolist())
        for index, ends in enumerate([(b, c), (d, e), (e, a)])
    )
    network = replace(problem.network, branches=tuple(branches), links=links, outages=("L2",))
    assert not [*network.faults()]
    return replace(problem, network=network)


def two_zones(load_mw):
    units = (
        make_unit("Far", bus="North", cost_quadratic=0),
        make_unit("Near", bus="South", cost_linear=60, cost_quadratic=0),
    )
    links = (Link("DC", "North", "South", 40),)
    return Problem(units, load_mw, network=Network(("North", "South"), np.c_[[0.0, 1]], (), links))


@pytest.mark.parametrize("seed", seeds(6, 100))
def test_the_dispatch_equals_scipys(seed):
    problem = in_islands(coupled_problem(seed, network=True, units=3, hours=3), seed)
    on = np.random.default_rng(seed).random(problem.shape) < 0.9
    theirs = dispatch_cost(problem, scipy_dispatch(problem, on))
    ours = dispatch_cost(problem, dispatch_commitment(problem, on))
    assert ours == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_solve_equals_brute_force_and_lagrangians_bound_is_true(seed):
    problem = coupled_problem(seed, network=True, rules=0, units=2, hours=3, farms=0)
    problem = in_islands(problem, seed)
    least, solution = brute_force_cost(problem), solve(problem)
    assert solution.infeasible == (least is None)
    if not solution.infeasible:
        run = run_search(problem, Lagrangian(effort=0.2), 1, 1)
        assert solution.cost == pytest.approx(least, abs=0.01)
        assert check(problem, run.schedule, 1e-5).feasible and run.lower_bound <= least + 0.01


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_bus_prices_lie_between_the_one_sided_differences(seed):
    problem, on = priced_problem(seed, network=True)
    problem, hour, bus = in_islands(problem, seed), seed % 3, seed % 5
    prices = dispatch_prices(problem, dispatch_commitment(problem, on)).buses
    assert_is_between_the_slopes(
        prices[bus, hour], on, lambda mw: with_more_load(problem, hour, mw * np.eye(5)[bus])
    )


def test_the_operator_keeps_each_balance_and_prices_the_link():
    problem = two_zones((90, 70))
    operator = Operator(problem, np.ones(problem.shape, bool), 0)
    schedule, prices = operator.run(problem, priced=True)
    assert schedule.mw == pytest.approx(np.array([[40, 40], [50, 30]]))
    assert prices.lines == pytest.approx(np.array([[40, 40]]))


def test_the_checker_names_each_island_that_is_out_of_balance():
    problem = two_zones((90,))
    schedule = replace(solve(problem).schedule, link_mw=np.array([[30.0]]))
    broken = check(problem, schedule).violations
    assert [(it.rule, it.unit) for it in broken] == [
        ("island_balance", "North"),
        ("island_balance", "South"),
    ]
    assert [it.value for it in broken] == pytest.approx([10, -10])


def test_a_link_that_is_too_weak_is_named():
    solution = solve(two_zones((90, 150)))
    assert solution.infeasible and solution.conflict.rules == (("line limits", ()),)
    assert any("island of South comes to -10" in str(each) for each in solution.shortfalls)

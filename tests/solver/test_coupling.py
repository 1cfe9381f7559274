"""Rules, stores with series and networks, against a second formulation and brute force."""

import numpy as np
import pytest

from tests.oracles import brute_force_cost, scipy_dispatch
from tests.solver.coupled_problems import coupled_problem
from tests.solver.test_components import dispatch_cost
from wtuc_cli.model.checker import check
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.solve import solve

either = pytest.mark.parametrize("network", [False, True])


@either
@pytest.mark.parametrize("seed", range(20))
def test_the_dispatch_equals_scipys(seed, network):
    problem = coupled_problem(seed, network=network, units=3, hours=3, ramps=seed % 3 > 0)
    on = np.random.default_rng(seed).random(problem.shape) < 0.9
    theirs = dispatch_cost(problem, scipy_dispatch(problem, on))
    ours = dispatch_cost(problem, dispatch_commitment(problem, on))
    assert ours == pytest.approx(theirs, abs=0.01)


@either
@pytest.mark.parametrize("seed", range(12))
def test_solve_equals_brute_force_and_no_bound_is_false(seed, network):
    units, hours, farms = [(2, 3, 0), (2, 2, 1), (3, 2, 0)][seed % 3]
    problem = coupled_problem(seed, network=network, units=units, hours=hours, farms=farms)
    least = brute_force_cost(problem)
    for use_prices in (True, False):
        seen = []
        solution = solve(problem, use_prices=use_prices, watch=seen.append)
        assert solution.infeasible == (least is None)
        if least is not None:
            assert solution.proven and check(problem, solution.schedule, 1e-5).feasible
            assert solution.cost == pytest.approx(least, abs=0.01)
            assert max(each.lower_bound for each in seen) <= least + 0.01

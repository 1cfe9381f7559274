"""The plans and the bounds, against brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.fleets import fresh_fleet
from tests.oracles import brute_force_cost
from tests.planted import planted_problem
from tests.support import operated_problem
from wtuc_cli.kernels.system import FREE, pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.solver.decomposition import Decomposition
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.relaxation.pricing import Prices, Pricing


def decomposed(problem):
    steps = Decomposition(pack(problem), np.random.default_rng(0), 1, lambda: None, lambda _: None)
    steps.find_prices()
    return steps


def feasible_costs(problem):
    """Every commitment that has a dispatch, with its cost."""
    for bits in itertools.product([False, True], repeat=problem.shape[0] * problem.hours):
        on = np.reshape(bits, problem.shape)
        verdict = check(problem, dispatch_commitment(problem, on), 1e-5)
        if verdict.feasible:
            yield on, verdict.cost


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_from_prices_or_branches_exceeds_the_optimum(seed):
    problem, _ = planted_problem(seed, units=3, hours=3)
    least, steps = brute_force_cost(problem), decomposed(problem)
    root_bound = steps.bound
    steps.branch()
    assert 0.5 * least < root_bound <= steps.bound <= least + 0.01


@pytest.mark.parametrize("seed", range(12))
def test_at_any_prices_a_schedule_costs_at_least_the_bound_and_its_dearest_flip(seed):
    problem, _ = planted_problem(seed, units=2, hours=4)
    rng, pricing = np.random.default_rng(seed), Pricing(pack(problem))
    prices = Prices(
        np.array([rng.uniform(-5, 45, 4), rng.uniform(0, 8, 4) * (rng.random(4) < 0.6)])
    )
    bound, reduced_costs = pricing.bound(prices), pricing.reduced_costs(prices)
    schedules = list(feasible_costs(problem))
    assert schedules
    for on, cost in schedules:
        flips = np.where(on, reduced_costs[1], reduced_costs[0])
        assert bound + flips.max(axis=1).sum() <= cost + 0.01


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_the_optimum_where_the_commitment_is_forced(seed):
    """The problem is then convex, so a plan that was not exact would leave a gap."""
    problem, planted = planted_problem(seed, units=4, hours=6, forced=True)
    cost = check(problem, dispatch_commitment(problem, planted.on)).cost
    assert decomposed(problem).bound == pytest.approx(cost, rel=2e-5)


@pytest.mark.parametrize("seed", range(6))
def test_cells_are_fixed_only_as_every_cheap_schedule_has_them(seed):
    problem, _ = planted_problem(seed, units=2, hours=4)
    schedules, steps = list(feasible_costs(problem)), decomposed(problem)
    for on, cost in schedules:
        held = steps.fixed_cells(cost)
        assert ((held == FREE) | (held == on)).all()


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_under_penalties_stores_holds_and_emissions(seed):
    problem = operated_problem(seed, units=2, hours=3, farms=seed % 2)
    steps = decomposed(problem)
    steps.branch()
    least = brute_force_cost(problem)
    assert least is None or steps.bound <= least + 0.01


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_the_dispatch_cost_where_every_cell_is_held(seed):
    """A component or a rule that the relaxation left out would leave a gap."""
    problem = operated_problem(seed, units=4, hours=6, farms=0)
    problem = replace(problem, penalties=Penalties(900.0, 200.0, 60.0))
    on = Pricing(pack(problem)).commitment(
        Prices(np.random.default_rng(seed).uniform(0, [[60], [3]], (2, 6))), np.zeros((4, 6), bool)
    )
    units = zip(problem.units, on.astype(bool).tolist(), strict=True)
    problem = replace(
        problem, units=tuple(replace(unit, held=tuple(enumerate(row))) for unit, row in units)
    )
    verdict = check(problem, dispatch_commitment(problem, on))
    assert verdict.feasible
    assert decomposed(problem).bound == pytest.approx(verdict.cost, rel=2e-5)


@pytest.mark.parametrize("seed", range(4))
def test_on_a_long_horizon_the_bound_is_the_optimum_where_the_commitment_is_forced(seed):
    problem, planted = planted_problem(seed, units=4, hours=60, forced=True)
    cost = check(problem, dispatch_commitment(problem, planted.on)).cost
    assert decomposed(problem).bound == pytest.approx(cost, rel=2e-5)


def test_a_dive_ends_near_the_bound_and_leaves_it_true():
    problem = fresh_fleet(0, units=210, hours=12, ramps=True)
    steps = decomposed(problem)
    bound = steps.bound
    steps.round_up()
    verdict = check(problem, steps.best.schedule(pack(problem)))
    assert steps.bound == bound and verdict.feasible and bound < verdict.cost < 1.003 * bound
    steps.branch()
    assert bound <= steps.bound <= verdict.cost

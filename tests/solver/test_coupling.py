"""Rules, stores with series and networks, against a second formulation and brute force."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.oracles import brute_force_cost, scipy_dispatch
from tests.solver.coupled_problems import SUMS, coupled_problem
from tests.solver.test_components import dispatch_cost
from tests.support import benchmark_problem, make_unit
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.inputs.ucjl import read_ucjl
from wtuc_cli.model.checker import check
from wtuc_cli.model.network import Branch, Network
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.decomposition import Decomposition
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.prices import dispatch_prices
from wtuc_cli.solver.solve import solve

either = pytest.mark.parametrize("network", [False, True])


def seeds(quick, in_all):
    return [
        *range(quick),
        *(pytest.param(it, marks=pytest.mark.slow) for it in range(quick, in_all)),
    ]


def priced_problem(seed, network):
    """With every unit on, and a cost that is convex in the load."""
    problem = coupled_problem(seed, network=network, units=3, hours=3, ramps=seed % 2 > 0)
    reserve_mw = tuple(problem.required_reserve_mw(hour) for hour in range(3))
    penalties = replace(problem.penalties, unserved=900.0, surplus=200.0, reserve=60.0)
    problem = replace(problem, reserve=0, reserve_mw=reserve_mw, penalties=penalties)
    return problem, np.ones(problem.shape, bool)


def assert_is_between_the_slopes(price, on, moved):
    """`moved` gives the problem after a step of some size."""
    step = 0.25
    lower, same, higher = (
        dispatch_cost(it, scipy_dispatch(it, on)) for it in map(moved, (-step, 0, step))
    )
    assert np.isnan(price) == np.isinf(same)
    if np.isfinite(same):
        assert (same - lower) / step - 0.02 <= price <= (higher - same) / step + 0.02


def with_more_load(problem, hour, by_bus):
    more_mw = np.outer(by_bus, np.arange(problem.hours) == hour)
    load_mw, network = problem.load_mw + more_mw.sum(axis=0), problem.network
    network = network and replace(network, load_share=(problem.bus_load_mw + more_mw) / load_mw)
    return replace(problem, load_mw=tuple(load_mw), network=network)


@either
@pytest.mark.parametrize("seed", seeds(10, 300))
def test_the_dispatch_equals_scipys(seed, network):
    problem = coupled_problem(seed, network=network, units=3, hours=3, ramps=seed % 3 > 0)
    on = np.random.default_rng(seed).random(problem.shape) < 0.9
    theirs = dispatch_cost(problem, scipy_dispatch(problem, on))
    ours = dispatch_cost(problem, dispatch_commitment(problem, on))
    assert ours == pytest.approx(theirs, abs=0.01)


@either
@pytest.mark.parametrize("seed", seeds(3, 150))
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


@either
@pytest.mark.parametrize("seed", seeds(3, 100))
def test_lagrangian_ends_near_the_proven_optimum_with_a_true_bound(seed, network):
    problem = coupled_problem(seed, network=network, units=5, hours=6)
    best, run = solve(problem, use_prices=False), run_search(problem, Lagrangian(effort=0.2), 1, 1)
    verdict = check(problem, run.schedule, 1e-5)
    assert verdict.feasible == best.proven != best.infeasible
    if best.proven:
        assert run.lower_bound - 0.01 <= best.cost <= verdict.cost + 0.01
        assert verdict.cost == pytest.approx(best.cost, rel=2e-3)


@either
@pytest.mark.parametrize("seed", seeds(6, 100))
def test_the_bound_is_the_dispatch_cost_where_every_cell_is_held(seed, network):
    """A row or a quantity that the prices left out would leave a gap."""
    problem = coupled_problem(seed, network=network, units=3, hours=4, farms=0)
    problem = replace(problem, penalties=replace(problem.penalties.completed(), surplus=200.0))
    if (best := solve(problem, use_prices=False)).schedule:
        units = zip(problem.units, best.schedule.on.tolist(), strict=True)
        units = tuple(replace(unit, held=tuple(enumerate(on))) for unit, on in units)
        system, coupling = pack_coupled(replace(problem, units=units))
        rng = np.random.default_rng(0)
        steps = Decomposition(system, rng, 1, lambda: None, lambda _: None, coupling=coupling)
        steps.find_prices()
        assert steps.bound == pytest.approx(best.cost, rel=3e-5)


def test_each_kind_of_rule_binds_in_some_of_the_problems():
    binding = set()
    for seed in range(8):
        problem, on = priced_problem(seed, network=False)
        values = check(problem, dispatch_commitment(problem, on)).rules
        binding |= {it.rule for it in values if it.miss or abs(it.value - it.limit) < 1e-4}
    assert binding == set(SUMS)


@either
@pytest.mark.parametrize("seed", seeds(5, 100))
def test_shadow_prices_and_energy_prices_lie_between_the_one_sided_differences(seed, network):
    problem, on = priced_problem(seed, network)
    prices, hour = dispatch_prices(problem, dispatch_commitment(problem, on)), seed % 3
    shares = problem.bus_load_mw[:, hour] / problem.load_mw[hour] if network else np.ones(1)
    assert_is_between_the_slopes(
        prices.hourly[0, hour], on, lambda mw: with_more_load(problem, hour, mw * shares)
    )
    rule, *others = problem.rules
    period = int(np.nan_to_num(prices.rules[0]).argmax())

    def tightened(step):
        change = step * (np.arange(len(rule.period_ends)) == period)
        limits = {
            side: limit and limit._replace(values=tuple(limit.values + sign * change))
            for side, limit, sign in (("at_least", rule.at_least, 1), ("at_most", rule.at_most, -1))
        }
        return replace(problem, rules=(replace(rule, **limits), *others))

    assert_is_between_the_slopes(prices.rules[0][period], on, tightened)


@pytest.mark.parametrize("seed", seeds(6, 100))
def test_bus_prices_lie_between_the_one_sided_differences_in_any_order_of_the_buses(seed):
    problem, on = priced_problem(seed, network=True)
    network, hour, bus = problem.network, seed % 3, seed % 5
    backwards = replace(network, buses=network.buses[::-1], load_share=network.load_share[::-1])
    first, second = (
        dispatch_prices(each, dispatch_commitment(each, on)).buses
        for each in (problem, replace(problem, network=backwards))
    )
    assert first == pytest.approx(second[::-1], abs=0.01, nan_ok=True)
    assert_is_between_the_slopes(
        first[bus, hour], on, lambda mw: with_more_load(problem, hour, mw * np.eye(5)[bus])
    )


def test_identical_units_are_told_apart_by_a_rule():
    units = tuple(make_unit(name, cost_quadratic=0) for name in "AB")
    for name in "AB":
        rule = Rule("Rest", "hours_on", ((name, 1.0),), (2,), at_most=Limit((0.0,)))
        solution = solve(Problem(units, (50, 50), rules=(rule,)), use_prices=False)
        assert solution.proven and solution.cost == pytest.approx(2 * (50 + 20 * 50))


def test_a_cap_on_the_papers_tonnes_is_kept_at_the_least_cost():
    problem = benchmark_problem(emission_price=0.0)
    units = tuple(replace(it, emission_linear=it.p_max_mw / 455) for it in problem.units)
    weights = tuple((unit.name, 1.0) for unit in units)
    cap = Rule("Carbon", "tonnes", weights, (24,), at_most=Limit((21_000.0,)))
    problem = replace(problem, units=units, rules=(cap,))
    run = run_search(problem, Lagrangian(), 1, 1)
    verdict = check(problem, run.schedule, 1e-5)
    assert verdict.feasible and verdict.tonnes == pytest.approx(21_000)
    assert (
        run.lower_bound < verdict.cost == pytest.approx(570_000.13, rel=5e-4)
    )  # as `solve` proves


def behind_a_line(load_mw, **penalties):
    cheap = make_unit("Far", bus="North", cost_fixed=900, cost_linear=1, cost_quadratic=0)
    dear = make_unit("Near", bus="South", p_min_mw=0, cost_fixed=0, cost_quadratic=0)
    line = Branch("Line", "North", "South", 0.1, 40, 40)
    lines = line, Branch("Spur", "South", "Town", 0.1)
    network = Network(("North", "South", "Town"), np.array([[0.0], [0.0], [1.0]]), lines)
    return Problem((cheap, dear), load_mw, network=network, penalties=Penalties(**penalties))


@pytest.mark.parametrize("overload", [None, 5000.0])
def test_the_bound_charges_a_unit_behind_a_full_line_its_whole_running_cost(overload):
    """Without a cut, 40% of the far unit would be on, for 400 in place of the near unit's 800."""
    run = run_search(behind_a_line((90,), overload=overload), Lagrangian(), 1, 1)
    assert run.lower_bound == pytest.approx(20 * 90)


def test_lagrangian_sheds_load_at_a_bus_where_a_hard_rule_keeps_the_units_off():
    problem = behind_a_line((30,), unserved=900.0)
    rule = Rule("Crew", "hours_on", (("Far", 1.0), ("Near", 1.0)), (1,), at_most=Limit((0.9,)))
    problem = replace(problem, rules=(rule,))
    verdict = check(problem, run_search(problem, Lagrangian(), 1, 1).schedule, 1e-5)
    assert verdict.feasible and verdict.cost == pytest.approx(900 * 30)


@pytest.mark.parametrize("ends", [("North", "South"), ("South", "North")])
def test_load_is_shed_for_a_hard_line_that_carries_little_of_it(ends):
    """The weak line takes a 500th of the flow, so 50 of the 80 MW can pass."""
    unit = make_unit("Far", bus="North", cost_quadratic=0)
    lines = Branch("Strong", *ends, 1.0), Branch("Weak", *ends, 499.0, 0.1, 0.1)
    network = Network(("North", "South"), np.array([[0.0], [1.0]]), lines)
    solution = solve(Problem((unit,), (80,), network=network, penalties=Penalties(900.0)))
    assert solution.proven and solution.cost == pytest.approx(50 + 20 * 50 + 900 * 30)


def test_a_line_that_is_too_weak_is_named():
    solution = solve(behind_a_line((90, 150)))
    assert solution.infeasible and solution.conflict.rules == (("line limits", ()),)
    said = "hour 2: the flow on Line comes to 50, and must be at most 40"
    assert [*map(str, solution.shortfalls)] == [said]


def test_a_rule_that_cannot_be_met_is_named_with_its_period_and_the_nearest_value():
    units = tuple(make_unit(name, emission_quadratic=it) for name, it in (("A", 0.01), ("B", 0.03)))
    weights = (("A", 1.0), ("B", 1.0))
    cap = Rule("Carbon", "tonnes", weights, (2, 4), at_most=Limit((500.0, 100.0)))
    crew = Rule("Crew", "starts", weights, (4,), at_most=Limit((1.0,)))
    solution = solve(Problem(units, (100,) * 4, emission_price=0.0, rules=(cap, crew)))
    assert solution.infeasible and solution.conflict.rules == (("rule", ("Carbon",)),)
    (missed,) = solution.shortfalls
    assert str(missed).startswith("hours 3 to 4: the rule Carbon comes to 1")
    assert missed.value == pytest.approx(2 * (0.01 * 75**2 + 0.03 * 25**2), rel=1e-4)


@pytest.mark.skipif("WTUC_SHARED" not in os.environ, reason="needs UnitCommitment.jl's fixtures")
@pytest.mark.parametrize(
    ("number", "expected"),
    [(1, (50, 50)), (2, (50, 60)), (3, (50, 70, 100)), (4, (50, 70, 90))],
)
def test_the_published_bus_prices_come_back(number, expected):
    folder = Path(os.environ["WTUC_SHARED"], "networks", "ucjl-fixtures")
    problem = read_ucjl(folder / f"lmp_simple_test_{number}.json.gz")
    prices = dispatch_prices(problem, solve(problem).schedule)
    by_name = sorted(zip(problem.network.buses, prices.buses[:, 0], strict=True))
    assert [price for _, price in by_name] == pytest.approx(expected)

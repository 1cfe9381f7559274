"""The prices of branches and links against finite differences, and the flows on links in a tie."""

from dataclasses import replace

import numpy as np
import pytest

from tests.oracles import scipy_dispatch
from tests.solver.test_components import dispatch_cost
from tests.solver.test_coupling import priced_problem, seeds
from tests.support import make_unit
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.model.network import Branch, Link, Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.operator.operator import Operator
from wtuc_cli.solver.prices import dispatch_prices
from wtuc_cli.solver.solve import solve
from wtuc_cli.solver.work import Work


def widened(problem, name, step_mw):
    def wider(line):
        limits = [key for key in ("limit_mw", "emergency_mw") if hasattr(line, key)]
        changes = {key: getattr(line, key) + step_mw for key in limits if line.name == name}
        return replace(line, **changes)

    network = problem.network
    lines = {kind: tuple(map(wider, getattr(network, kind))) for kind in ("branches", "links")}
    return replace(problem, network=replace(network, **lines))


@pytest.mark.parametrize("seed", seeds(8, 100))
def test_a_lines_price_lies_between_the_slopes_of_the_cost(seed):
    problem, on = priced_problem(seed, network=True)
    prices, step_mw = dispatch_prices(problem, dispatch_commitment(problem, on)).lines, 0.25
    cost = dispatch_cost(problem, scipy_dispatch(problem, on))
    assert np.isnan(prices).all() == np.isinf(cost)
    if np.isinf(cost):
        return
    for line, price in zip(problem.network.lines, prices.sum(axis=1), strict=True):
        narrower, wider = (widened(problem, line.name, mw) for mw in (-step_mw, step_mw))
        dearer, cheaper = (dispatch_cost(it, scipy_dispatch(it, on)) for it in (narrower, wider))
        assert (cost - cheaper) / step_mw - 0.05 <= price <= (dearer - cost) / step_mw + 0.05


def two_towns(load_mw, links=()):
    """The load is at the dear unit's end of a branch that carries 100 MW."""
    plain = {"p_min_mw": 0, "p_max_mw": 400, "cost_quadratic": 0}
    units = (
        make_unit("Cheap", bus="A", cost_linear=20, **plain),
        make_unit("Dear", bus="B", cost_linear=80, **plain),
    )
    branches = (Branch("AB", "A", "B", 0.1, 100, 100),)
    return Problem(units, load_mw, network=Network(("A", "B"), np.c_[[0.0, 1]], branches, links))


def test_a_line_that_is_only_just_full_has_no_price():
    problem = two_towns((120, 150, 180), (Link("DC", "B", "A", 50),))
    schedule = dispatch_commitment(problem, np.ones(problem.shape, bool))
    prices = dispatch_prices(problem, schedule).lines
    assert prices == pytest.approx(np.array([[0, 0, 60], [0, 0, 60]]))


@pytest.mark.parametrize("is_small", [True, False])
def test_a_link_carries_only_what_the_branch_cannot(is_small, monkeypatch):
    monkeypatch.setattr(Work, "dispatches_cheaply", is_small)
    problem = two_towns((60, 120, 180, 90), (Link("DC", "A", "B", 50),))
    for found in (solve(problem), run_search(problem, Lagrangian(), 1, 1)):
        assert found.schedule.link_mw[0] == pytest.approx([0, 20, 50, 0], abs=1e-6)


def test_the_operator_has_the_same_flows_and_prices():
    problem = two_towns((60, 120, 180, 90), (Link("DC", "A", "B", 50),))
    operator = Operator(problem, np.ones(problem.shape, bool), 0)
    schedule, prices = operator.run(problem, priced=True)
    assert schedule.link_mw[0] == pytest.approx([0, 20, 50, 0], abs=1e-6)
    assert prices.lines == pytest.approx(np.array([[0, 0, 60, 0]] * 2))

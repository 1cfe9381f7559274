from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import make_unit
from wtuc_cli.model.checker import check
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.flows import BINDING_MW, power_flow
from wtuc_cli.model.network import Branch, Link, Network
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule

TRIANGLE = Network(
    ("A", "B", "C"),
    np.array([[0.0], [0.0], [1.0]]),
    (Branch("AB", "A", "B", 1), Branch("BC", "B", "C", 1), Branch("AC", "A", "C", 1, 50, 80)),
)
UNIT = make_unit(bus="A", cost_fixed=0, cost_linear=0, cost_quadratic=0)


def judged(network=TRIANGLE, mw=90.0, prices=None, **tables):
    problem = Problem((UNIT,), (90.0,), network=network, penalties=Penalties(**prices or {}))
    tables = {name: np.array(column, float)[:, None] for name, column in tables.items()}
    return check(problem, Schedule(np.ones((1, 1), bool), np.array([[mw]]), **tables))


def broken(verdict):
    return [(it.rule, it.unit, round(it.value, 6), it.limit) for it in verdict.violations]


def test_flow_divides_by_reactance():
    assert judged().flows.mw.ravel() == pytest.approx([30, 30, 60])
    assert broken(judged()) == [("branch_limit", "AC", 60, 50)]


def test_an_hour_without_a_balance_has_no_flow_to_judge():
    assert [it.rule for it in judged(mw=40).violations] == ["balance"]


def test_a_branch_pays_once_for_its_worst_excess():
    network = replace(TRIANGLE, outages=("AB", "BC"))
    relaxed = replace(network.branches[2], emergency_mw=70)
    network = replace(network, branches=(*network.branches[:2], relaxed))
    assert broken(judged(network)) == [("emergency_limit", "AC without AB", 90, 70)]
    assert judged(network, prices={"overload": 100}).cost == pytest.approx(20 * 100)


def test_a_link_relieves_the_branches_within_its_limit():
    network = replace(TRIANGLE, links=(Link("DC", "A", "C", 15),))
    assert judged(network, link_mw=[15]).feasible
    assert broken(judged(network, link_mw=[20])) == [("link_limit", "DC", 20, 15)]


def test_a_bus_sheds_only_its_own_load_and_only_at_a_price():
    prices = {"unserved": 10}
    assert judged(mw=75, prices=prices, unserved_mw=[0, 0, 15]).cost == 150
    assert judged(mw=75, prices=prices, unserved_mw=[0, 0, 15]).feasible
    assert ("bus_unserved", "B", 30, 0) in broken(
        judged(mw=60, prices=prices, unserved_mw=[0, 30, 0])
    )
    assert broken(judged(mw=75, unserved_mw=[0, 0, 15])) == [("bus_unserved", "C", 15, 0)]
    assert ("balance", None, 75, 90) in broken(judged(mw=75, prices=prices))


def test_one_of_two_parallel_circuits_is_no_bridge():
    branches = (Branch("1", "A", "B", 1), Branch("2", "B", "A", 2), Branch("spur", "B", "C", 1))
    network = replace(TRIANGLE, branches=branches)
    assert network.bridges() == ["spur"]
    assert not list(replace(network, outages=("1", "2")).faults())
    assert "spur would split" in next(replace(network, outages=("spur",)).faults())


@pytest.mark.parametrize(
    ("branches", "named"),
    [
        (TRIANGLE.branches[:1], "2 islands.*buses C"),
        ((*TRIANGLE.branches, Branch("flat", "A", "B", 0)), "reactance of flat is 0"),
        ((*TRIANGLE.branches, Branch("lost", "A", "Z", 1)), r"no bus named Z \(of lost\)"),
        ((*TRIANGLE.branches[:2], Branch("cap", "B", "C", -1)), "cap cancels"),
        ((*TRIANGLE.branches, Branch("AB", "A", "B", 1)), "named AB"),
    ],
)
def test_faults_name_the_bus_or_branch(branches, named):
    with pytest.raises(ValueError, match=named):
        raise ValueError(*replace(TRIANGLE, branches=branches).faults())


def test_the_fingerprint_follows_the_network_but_not_its_order():
    problem = Problem((UNIT,), (90.0,), network=TRIANGLE)
    backwards = Network(TRIANGLE.buses[::-1], TRIANGLE.load_share[::-1], TRIANGLE.branches[::-1])
    assert fingerprint(replace(problem, network=backwards)) == fingerprint(problem)
    others = [
        problem,
        replace(problem, network=None),
        replace(problem, units=(replace(UNIT, bus="B"),)),
        replace(problem, penalties=Penalties(overload=5)),
        replace(problem, network=replace(TRIANGLE, outages=("AB",))),
        replace(problem, network=replace(TRIANGLE, load_share=TRIANGLE.load_share[::-1])),
    ]
    assert len(set(map(fingerprint, others))) == len(others)


def dense_flows(network, injected_mw, lost=None):
    """By least squares on the whole Laplacian, with the lost branch taken out."""
    incidence = np.zeros((len(network.branches), len(network.buses)))
    for row, branch in enumerate(network.branches):
        if branch.name != lost:
            incidence[row, [int(branch.from_bus), int(branch.to_bus)]] = 1, -1
    weighted = incidence / [[branch.reactance] for branch in network.branches]
    shift_mw = np.array([[it.shift_mw * (it.name != lost)] for it in network.branches])
    angles = np.linalg.pinv(incidence.T @ weighted) @ (injected_mw - incidence.T @ shift_mw)
    return weighted @ angles + shift_mw


@given(st.integers(0, 10**6))
def test_the_worst_excess_is_that_of_every_outage_solved_anew(seed):
    rng = np.random.default_rng(seed)
    buses = int(rng.integers(2, 8))
    ends = [(int(rng.integers(bus)), bus) for bus in range(1, buses)]
    ends += [tuple(rng.choice(buses, 2, replace=False)) for _ in range(4)]
    branches = tuple(
        Branch(f"L{row}", str(a), str(b), rng.uniform(0.1, 1), mw, 1.2 * mw, rng.choice([0, 5]))
        for row, ((a, b), mw) in enumerate(zip(ends, rng.uniform(5, 40, len(ends)), strict=True))
    )
    network = Network(tuple(map(str, range(buses))), np.ones((buses, 1)) / buses, branches)
    outages = tuple(it.name for it in branches if it.name not in network.bridges())
    injected_mw = rng.normal(0, 20, (buses, 3))
    injected_mw -= injected_mw.mean(axis=0)
    flows = power_flow(replace(network, outages=outages), injected_mw)
    limit_mw = np.array([[it.limit_mw] for it in branches])
    cases = [np.abs(dense_flows(network, injected_mw, it)) - 1.2 * limit_mw for it in outages]
    worst_mw = np.max([np.abs(dense_flows(network, injected_mw)) - limit_mw, *cases], axis=0)
    assert flows.mw == pytest.approx(dense_flows(network, injected_mw), abs=1e-8)
    found_mw, worst_mw = (np.maximum(mw, -BINDING_MW) for mw in (flows.excess_mw, worst_mw))
    assert found_mw == pytest.approx(worst_mw, abs=1e-8)

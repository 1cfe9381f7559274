from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.support import make_unit
from wtuc_cli.model.checker import check
from wtuc_cli.model.cvar import Risk, tail_cost
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.proof import gap
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.store import Store

UNITS = (make_unit("A", emission_linear=0.5), make_unit("B", initial_h=-1, start_emission=7))
PROBLEM = Problem(UNITS, (50.0, 120.0, 130.0), emission_price=0.0)
MW = np.array([[50.0, 100, 100], [0, 20, 30]])
SCHEDULE = Schedule(MW > 0, MW)
BOTH = (("A", 1.0), ("B", 2.0))


@pytest.mark.parametrize(
    ("quantity", "sums"),
    [("output", [190, 160]), ("hours_on", [4, 3]), ("starts", [2, 0]), ("tonnes", [89, 50])],
)
def test_a_rule_sums_its_quantity_in_each_period(quantity, sums):
    rule = Rule("Mine", quantity, BOTH, (2, 3), at_most=Limit((sums[0] - 1, sums[1])))
    verdict = check(replace(PROBLEM, rules=(rule,)), SCHEDULE)
    assert [each.value for each in verdict.rules] == sums
    assert [(it.rule, it.unit, it.hour) for it in verdict.violations] == [
        ("rule_at_most", "Mine", 1)
    ]
    priced = check(replace(PROBLEM, rules=(replace(rule, price=(40, 9)),)), SCHEDULE)
    assert priced.feasible
    assert priced.cost == pytest.approx(verdict.cost + 40)


def test_a_limit_may_be_a_share_of_the_load():
    rule = Rule("Share", "output", BOTH[:1], (1, 2, 3), at_least=Limit((0, 0, 0), 0.8))
    (violation,) = check(replace(PROBLEM, rules=(rule,)), SCHEDULE).violations
    assert (violation.rule, violation.hour, violation.limit) == ("rule_at_least", 3, 104)


def test_the_fingerprint_follows_a_rule_and_the_tonnes_that_it_counts():
    rule = Rule("Cap", "tonnes", BOTH, (3,), at_most=Limit((100,)))
    capped = replace(PROBLEM, rules=(rule,))
    assert fingerprint(replace(capped, units=UNITS[::-1])) == fingerprint(capped)
    others = [
        PROBLEM,
        capped,
        replace(capped, units=(replace(UNITS[0], emission_linear=1), UNITS[1])),
        replace(PROBLEM, rules=(replace(rule, weights=(("A", 2.0), ("B", 1.0))),)),
        replace(PROBLEM, rules=(replace(rule, price=(5,)),)),
    ]
    assert len(set(map(fingerprint, others))) == len(others)


def with_store(store, load_mw, mw, charge_mw, discharge_mw, **prices):
    problem = Problem(
        (make_unit(p_min_mw=0, p_max_mw=500),),
        tuple(load_mw),
        stores=(store,),
        penalties=Penalties(**prices),
    )
    tables = (np.array([each], float) for each in (mw, charge_mw, discharge_mw))
    mw, charge_mw, discharge_mw = tables
    return check(problem, Schedule(np.ones(mw.shape, bool), mw, None, charge_mw, discharge_mw))


def test_no_more_load_is_shed_than_exists():
    store = Store("S", 50, 100, 0, 0)
    assert with_store(store, [10], [10], [10], [0], unserved=1_000).shortfalls.unserved_mw == (10,)
    (violation,) = with_store(store, [10], [10], [50], [0], unserved=1_000).violations
    assert violation.rule == "balance"


def test_a_store_of_no_energy_cannot_burn_surplus():
    verdict = with_store(Store("S", 50, 0, 0, 0, 0.8, 0.8), [10], [19], [25], [16])
    assert {each.rule for each in verdict.violations} == {"store_charge", "store_discharge"}


@given(st.integers(0, 10**6))
def test_a_store_with_inflow_is_feasible_exactly_if_some_spill_makes_it_so(seed):
    rng = np.random.default_rng(seed)
    inflow, least, charge, discharge = rng.integers([-4, 0, 0, 0], [15, 6, 5, 6], (5, 4)).T
    store = Store("S", 20, 20, 12, 8, min_mwh=tuple(least), inflow_mw=tuple(inflow))
    verdict = with_store(store, [100] * 5, 100 + charge - discharge, charge, discharge)
    unspilt, so_far = 12 + np.cumsum(inflow + charge - discharge), np.tri(5)
    room = np.r_[unspilt - np.maximum(least, [0, 0, 0, 0, 8]), 20 - unspilt]
    bounds = [(0, max(mw, 0)) for mw in inflow]
    assert (
        verdict.feasible
        == linprog([0] * 5, np.vstack([so_far, -so_far]), room, bounds=bounds).success
    )


@given(st.lists(st.integers(0, 100), min_size=1, max_size=9), st.sampled_from([0.05, 0.3, 1]))
def test_the_cvar_is_the_minimum_of_rockafellar_and_uryasev(costs, tail):
    probability = np.arange(1, len(costs) + 1) / sum(range(len(costs) + 1))
    least = min(at + probability @ np.maximum(np.subtract(costs, at), 0) / tail for at in costs)
    assert tail_cost(costs, probability, tail) == pytest.approx(least)
    mixed = 0.75 * probability @ costs + 0.25 * least
    assert Risk(0.25, tail).cost(costs, probability) == pytest.approx(mixed)


def test_a_gap_is_a_share_of_the_bound():
    assert [gap(110, 100), gap(-90, -100), gap(100.00001, 100), gap(1, None)] == [0.1, 0.1, 0, None]

"""The operator's promises, on random systems with ramps, stores and fast starts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver.test_recourse import with_a_plan
from tests.support import make_unit
from wtuc_cli.model.checker import check
from wtuc_cli.model.fleet import fleet_of
from wtuc_cli.model.network import Branch, Network
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.schedule import completed, curtailed_mw
from wtuc_cli.model.store import Store
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.operator.expectation import Expectation
from wtuc_cli.solver.operator.operator import Operator
from wtuc_cli.solver.recourse import operate, replay, with_plan_held
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.sources import as_forecast, with_fast_starts

SEEDS = st.integers(0, 10**6)
FREE = {"cost_fixed": 0, "hot_start_cost": 0, "cold_start_cost": 0, "cost_quadratic": 0}


def operated(problem, on, correlation=0.9):
    found = list(operate(problem, on, correlation))
    assert [each.verdict.violations for each in found] == [()] * len(found)
    return found


def assert_same_until(hour, one, other):
    tables = (vars(completed(each.problem, each.schedule)).values() for each in (one, other))
    for own, others in zip(*tables, strict=True):
        assert own is None or own[:, :hour] == pytest.approx(others[:, :hour], abs=1e-9)


def forked(problem, hour):
    """The last scenario becomes the first one, until this hour."""
    scenarios = problem.scenarios
    for table in filter(lambda each: each is not None, (scenarios.mw, scenarios.load_mw)):
        table[-1, ..., :hour] = table[0, ..., :hour]
    return problem


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([5, 16, 30]), st.floats(0.1, 0.9), st.integers(0, 2))
def test_outcomes_that_agree_up_to_an_hour_get_the_same_schedule_up_to_it(seed, hours, part, fast):
    problem, on = with_a_plan(seed, 3, fast, units=4, hours=hours)
    hour = round(part * hours)
    one, _, other = operated(forked(problem, hour), on)
    assert_same_until(hour, one, other)


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([5, 16, 30]), st.integers(0, 3))
def test_a_forecast_that_comes_true_costs_no_more_than_the_plans_dispatch(seed, hours, fast):
    problem, on = with_a_plan(seed, 1, fast, units=4, hours=hours)
    forecast = as_forecast(problem)
    verdict = check(forecast, Operator(forecast, on, 0.9).run(forecast).schedule, 1e-5)
    assert verdict.feasible
    assert verdict.cost <= 1.0001 * check(forecast, dispatch_commitment(forecast, on[:4])).cost


@settings(max_examples=8)
@given(SEEDS, st.integers(0, 2), st.booleans())
def test_it_is_never_cheaper_than_the_optimum_with_foresight(seed, fast, ramps):
    problem, on = with_a_plan(seed, 1, fast, units=4, hours=6, ramps=ramps)
    (found,) = operated(problem, on)
    held = with_plan_held(found.problem, on)
    assert check(held, found.schedule, 1e-5).feasible
    assert found.row.cost >= solve(held, use_prices=False).lower_bound - 0.01


def windy(seed, hours, store_mw, **changes):
    """A slow unit, three turbines and a store, in wind that swings between surplus and lack."""
    rng = np.random.default_rng(seed)
    slow = make_unit("Slow", p_min_mw=0, ramp_up_mw=30, ramp_down_mw=100, must_run=True, bus="City")
    turbines = [
        make_unit(f"CT{row}", p_min_mw=mw / 2, p_max_mw=mw, startup_mw=mw / 2, cost_linear=60)
        for row, mw in enumerate(rng.integers(10, 50, 3).tolist())
    ]
    quick = {"fast_start": True, "initial_h": -1, "hot_start_cost": 0, "bus": "City"}
    units = (slow, *(replace(it, cold_start_cost=0, **quick) for it in turbines))
    wind = Renewable("Wind", (0,) * hours, (120,) * hours, bus="Moor")
    store = Store("Store", store_mw, 3 * store_mw, store_mw, 0, 0.9, 0.9, bus="Moor")
    problem = Problem(units, (200,) * hours, ramps=True, renewables=(wind,), stores=(store,))
    mw = rng.choice([0, 40, 120, 300], (3, 1, hours)) * rng.uniform(0.8, 1, (3, 1, hours))
    outcomes = Outcomes(("a", "b", "c"), np.full(3, 1 / 3), ("Wind",), mw)
    return with_scenarios(replace(problem, **changes), outcomes), np.ones((4, hours), bool)


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([8, 30]), st.integers(5, 40), st.sampled_from([0, 0.9, 1]))
def test_it_curtails_and_sheds_only_when_it_has_nothing_left(seed, hours, store_mw, correlation):
    problem, on = windy(seed, hours, store_mw, penalties=Penalties(surplus=1e-3))
    for each in operated(problem, on, correlation):
        schedule, (store,) = each.schedule, each.problem.stores
        (charge_mw,), (discharge_mw,) = schedule.charge_mw, schedule.discharge_mw
        levels_mwh = store.levels_mwh(charge_mw, discharge_mw)
        has_room = (charge_mw < store_mw - 1e-5) & (levels_mwh < store.energy_mwh - 1e-5)
        assert not (has_room & (curtailed_mw(each.problem, schedule) > 1e-5)).any()
        sheds = np.array(each.verdict.shortfalls.unserved_mw) > 1  # no turbine's hour costs more
        assert not (sheds & (discharge_mw < store_mw - 1e-5) & (levels_mwh > 1e-5)).any()
        assert schedule.on[:, sheds].all()
        reach_mw = fleet_of(problem.units).reach_mw(schedule.on, schedule.mw)
        assert schedule.mw[0, sheds] == pytest.approx(reach_mw[0, sheds])


LINE = Branch("Line", "Moor", "City", 0.1, limit_mw=90)
COUPLED = {
    "network": {"network": Network(("Moor", "City"), np.array([[0.2], [0.8]]), (LINE,))},
    "gas": {
        "rules": (
            Rule(
                "Gas", "output", (("CT0", 1), ("CT1", 1)), (9, 12), None, Limit((40, 30)), (90, 90)
            ),
        )
    },
    "crew": {
        "rules": (Rule("Crew", "starts", (("CT0", 1), ("CT1", 1)), (12,), None, Limit((2,))),)
    },
    "cars": {
        "stores": (
            Store(
                "Cars", 20, 60, 30, 30, charge_mw=(20, 20, 0, 0) * 3, inflow_mw=(0, 0, -15, -15) * 3
            ),
        )
    },
}


@pytest.mark.parametrize("kind", COUPLED)
def test_lines_rules_and_a_stores_series_bind_it(kind):
    problem, on = windy(1, 12, 20, **COUPLED[kind])
    found = operated(forked(problem, 7), on)
    assert_same_until(7, found[0], found[2])
    (foreseen,), (free,) = (replay(it, on, [0]) for it in (problem, windy(1, 12, 20)[0]))
    assert foreseen.verdict.feasible
    assert found[0].row.cost + 0.01 >= foreseen.row.cost > free.row.cost + 1


def test_without_fast_starts_foresight_on_a_network_is_each_outcomes_own_dispatch():
    problem, on = windy(2, 6, 20, **COUPLED["network"])
    problem = with_fast_starts(problem, ())
    for each in replay(problem, on):
        alone = check(each.problem, dispatch_commitment(each.problem, on), 1e-5)
        assert each.verdict.feasible and each.row.cost == pytest.approx(alone.cost)


def test_it_keeps_a_slow_unit_high_for_a_calm_that_it_expects_and_for_no_other():
    base = make_unit("Base", **FREE, p_min_mw=0, cost_linear=10, ramp_up_mw=20)
    problem = Problem((base,), (100, 100), ramps=True)
    for forecast_mw, first_mw in (((60, 60), 40), ((60, 0), 80)):
        wind = (Renewable("Wind", (0, 0), forecast_mw),)
        came = Outcomes(("calm",), np.ones(1), ("Wind",), np.array([[[60.0, 0]]]))
        (found,) = operated(
            with_scenarios(replace(problem, renewables=wind), came), np.ones((1, 2))
        )
        assert found.schedule.mw[0].tolist() == pytest.approx([first_mw, first_mw + 20])


def test_the_present_error_fades_within_what_a_plant_can_give():
    wind = Renewable("Wind", (5,) * 4, (50, 50, 90, 5))
    forecast = Problem((), (100,) * 4, renewables=(wind,))
    mw, load_mw = np.array([[[90.0, 10, 999, 999]]]), np.array([[108.0, 0, 0, 0]])
    came = in_scenario(
        with_scenarios(forecast, Outcomes(("a",), np.ones(1), ("Wind",), mw, load_mw)), 0
    )
    first, second = map(Expectation(forecast, came, 0.5).at, (0, 1))
    assert first.load_mw.tolist() == [108, 104, 102, 101]
    assert first.max_mw.tolist() == [[90, 70, 90, 10]]
    assert (second.max_mw.tolist(), second.min_mw.tolist()) == ([[90, 10, 70, 0]], [[5, 5, 5, 0]])

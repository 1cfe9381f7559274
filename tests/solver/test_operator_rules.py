"""The operator's four promises, under hard rules on hours on and starts that leave little room."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from tests.solver.test_operator import SEEDS, assert_same_until, forked, operated, windy
from tests.solver.two_stage.problems import random_two_stage
from tests.support import make_unit
from wtuc_cli.kernels.system import pack
from wtuc_cli.model.checker import check
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.schedule import Schedule, curtailed_mw
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.highs import run
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.operator.operator import Operator
from wtuc_cli.solver.recourse import operate, replay
from wtuc_cli.uncertainty.sources import as_forecast

HOURS = st.sampled_from([6, 14, 30])


def rule_near(rng, problem, on, name, over_h):
    """A hard rule that this commitment keeps, mostly with no room to spare."""
    weights = [(unit.name, float(rng.choice([0, 1, 1, 2.5, -1, 1e-3]))) for unit in problem.units]
    ends = (*range(over_h, problem.hours, over_h), problem.hours)
    rule = Rule(name, str(rng.choice(["hours_on", "starts"])), tuple(weights), ends)
    hourly = Account(problem, Schedule(on, 0.0 * on)).hourly_sums(rule)
    used = np.add.reduceat(hourly, (0, *ends[:-1]))
    room = rng.choice([0, 0, 0.5, 2], (2, len(ends)))
    least, most = Limit(tuple(used - room[0])), Limit(tuple(used + room[1]))
    sides = [{"at_least": least}, {"at_most": most}, {"at_least": least, "at_most": most}]
    return replace(rule, **sides[rng.integers(3)])


def with_hard_rules(seed, hours, count=2):
    """A problem with three fast units, a plan that switches them at random, and rules near it."""
    problem = random_two_stage(seed, count, 3, units=4, hours=hours, farms=1)
    rng, forecast = np.random.default_rng([seed, 5]), as_forecast(problem)
    system, units = pack(forecast), np.arange(4)
    model = Formulation(system, system.held, units, Tangents(system, units, 2))
    highs, cells = model.load({"mip_max_improving_sols": 1}), model.cell_columns()[:3]
    cells = cells[cells >= 0]
    highs.changeColsCost(len(cells), cells, rng.normal(0, 1e6, len(cells)))
    run(highs)
    if not highs.getSolution().value_valid:
        reject()
    on = model.commitment(np.array(highs.getSolution().col_value)) > 0
    periods_h = rng.choice([1, 2, 4, 9, hours], rng.integers(1, 4)).tolist()
    rules = (rule_near(rng, forecast, on, f"R{n}", over_h) for n, over_h in enumerate(periods_h))
    return replace(problem, rules=tuple(rules)), np.vstack([on, np.ones(hours, bool)])


@settings(max_examples=15)
@given(SEEDS, HOURS, st.floats(0.1, 0.9), st.booleans())
def test_it_keeps_the_rules_and_does_not_look_ahead(seed, hours, part, short_view):
    problem, on = with_hard_rules(seed, hours)
    hour = round(part * hours)
    with pytest.MonkeyPatch.context() as patch:
        if short_view:  # the periods then outlast the view
            patch.setattr("wtuc_cli.solver.operator.programme._RULE_AHEAD_H", 1)
        assert_same_until(hour, *operated(forked(problem, hour), on))


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([6, 14]))
def test_a_forecast_that_comes_true_costs_no_more_than_the_plans_dispatch(seed, hours):
    problem, on = with_hard_rules(seed, hours)
    forecast = as_forecast(problem)
    verdict = check(forecast, Operator(forecast, on, 0.9).run(forecast).schedule, 1e-5)
    assert verdict.violations == ()
    assert verdict.cost <= 1.0001 * check(forecast, dispatch_commitment(forecast, on[:4])).cost


@settings(max_examples=10)
@given(SEEDS, HOURS, st.floats(0.2, 0.8))
def test_after_its_first_hours_the_rest_can_still_keep_the_rules(seed, hours, part):
    problem, on = with_hard_rules(seed, hours)
    outcome, kept_h = in_scenario(problem, 0), round(part * hours)
    schedule = Operator(as_forecast(problem), on, 0.9).run(outcome, kept_h).schedule
    broken = check(outcome, schedule, 1e-5).violations
    assert [it for it in broken if it.hour <= kept_h or it.rule.startswith("rule_")] == []
    counted = {name for rule in problem.rules for name, weight in rule.weights if weight}
    assert [it for it in broken if it.unit in counted and it.rule.startswith("min_")] == []


@settings(max_examples=8)
@given(SEEDS, st.integers(5, 40), st.sampled_from([0, 0.9, 1]))
def test_it_curtails_and_sheds_only_what_the_rules_force(seed, store_mw, correlation):
    problem, _ = windy(seed, 10, store_mw, penalties=Penalties(surplus=1e-3))
    rng = np.random.default_rng(seed)
    on = np.vstack([np.ones(10, bool), rng.random((3, 10)) < 0.5])
    rules = (rule_near(rng, problem, on, name, 1) for name in "AB")
    problem = replace(problem, rules=tuple(it for it in rules if it.sum == "hours_on"))
    for each in operated(problem, on, correlation):
        schedule, (store,) = each.schedule, each.problem.stores
        (charge_mw,), (discharge_mw,) = schedule.charge_mw, schedule.discharge_mw
        levels_mwh = store.levels_mwh(charge_mw, discharge_mw)
        has_room = (charge_mw < store_mw - 1e-5) & (levels_mwh < store.energy_mwh - 1e-5)
        assert not (has_room & (curtailed_mw(each.problem, schedule) > 1e-5)).any()
        sheds = np.array(each.verdict.shortfalls.unserved_mw) > 1
        assert not (sheds & (discharge_mw < store_mw - 1e-5) & (levels_mwh > 1e-5)).any()
        for unit, hour in np.argwhere(sheds & ~schedule.on):
            started = replace(schedule, on=schedule.on.copy())
            started.on[unit, hour] = True
            assert any(it.miss for it in check(each.problem, started).rules)


def assert_no_further_hour_on_is_cheaper(problem, on):
    problem = replace(problem, penalties=Penalties(10_000, 1_000, 60), stores=())
    for each in operated(problem, on):
        schedule, unserved_mw = each.schedule, np.array(each.verdict.shortfalls.unserved_mw)
        for row, hour in np.argwhere((unserved_mw > 1) & ~schedule.on[:3]):
            unit = problem.units[row]
            most_mw = min(unit.p_max_mw, unit.startup_mw, unit.shutdown_mw)
            started = replace(schedule, on=schedule.on.copy(), mw=schedule.mw.copy())
            started.on[row, hour] = True
            started.mw[row, hour] = np.clip(unserved_mw[hour], unit.p_min_mw, most_mw)
            verdict = check(each.problem, started, 1e-5)
            if verdict.feasible and started.mw[row, hour] > 0:  # some units start at 0 MW
                assert verdict.cost > each.verdict.cost - 1


@settings(max_examples=15)
@given(SEEDS)
def test_no_further_hour_on_would_serve_the_shed_load_for_less(seed):
    """With a long period or minimum down time, it may rightly save a unit for a worse hour."""
    problem, on = with_hard_rules(seed, 8)
    units = tuple(replace(unit, min_down_h=1) for unit in problem.units)
    rules = tuple(rule for rule in problem.rules if rule.period_ends[0] == 1)
    assert_no_further_hour_on_is_cheaper(replace(problem, units=units, rules=rules), on)


@pytest.mark.parametrize(("seed", "hours"), [(323, 10), (345, 6)])
def test_another_unit_serves_the_load_that_a_coming_stop_leaves(seed, hours):
    assert_no_further_hour_on_is_cheaper(*with_hard_rules(seed, hours))


def test_rounding_errors_of_earlier_hours_do_not_stop_it():
    problem, on = with_hard_rules(146, 14)
    assert_same_until(6, *operated(forked(problem, 6), on))


def test_a_stop_that_was_only_partly_expected_can_still_be_made():
    assert_no_further_hour_on_is_cheaper(*with_hard_rules(477, 6))


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([6, 14]))
def test_fast_starts_with_foresight_keep_the_rules_without_the_milp(seed, hours):
    problem, on = with_hard_rules(seed, hours, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("wtuc_cli.solver.recourse.EXACT_CELLS", 0)
        (found,) = replay(problem, on)
    assert found.verdict.violations == ()


SLACK = (
    Rule("Crew", "hours_on", (("G1", 1), ("G2", 2)), (30,), at_most=Limit((90,))),
    Rule("Gas", "output", (("G1", 1),), (30,), Limit((0,)), Limit((1e6,)), (50,)),
)


@pytest.mark.parametrize("seed", range(3))
def test_a_rule_that_cannot_bind_changes_no_cost(seed, monkeypatch):
    monkeypatch.setattr("wtuc_cli.solver.recourse.EXACT_CELLS", 0)
    problem, on = with_hard_rules(seed, 30, 1)
    costs = [
        (next(replay(each, on)).row.cost, next(operate(each, on, 0.9)).row.cost)
        for each in (replace(problem, rules=()), replace(problem, rules=SLACK))
    ]
    assert costs[0] == costs[1]


def peaker_problem(rule, wind_mw, load_mw=None, **peaker):
    """The wind is forecast to meet the load, so the peaker runs only for a rule or a calm."""
    hours = len(wind_mw)
    unit = make_unit("Peak", fast_start=True, initial_h=-9, **peaker)
    wind = Renewable("Wind", (0,) * hours, (50,) * hours)
    problem = Problem((unit,), (50,) * hours, renewables=(wind,), rules=(rule,), ramps=True)
    load_mw = load_mw and np.array([load_mw], float)
    came = Outcomes(("a",), np.ones(1), ("Wind",), np.array([[wind_mw]], float), load_mw)
    return with_scenarios(problem, came)


def test_it_spends_a_start_on_the_first_calm_though_the_plan_has_it_later():
    rule = Rule("Wear", "starts", (("Peak", 1),), (6,), at_most=Limit((1,)))
    (found,) = operated(peaker_problem(rule, [50, 0, 50, 50, 50, 50]), np.eye(1, 6, 5, bool), 0)
    assert found.schedule.on.tolist() == [[False, True, False, False, False, False]]


def test_a_limit_that_follows_an_uncertain_load_is_kept_if_the_plan_keeps_it():
    rule = Rule("Duty", "hours_on", (("Peak", 1),), (4,), at_least=Limit((0,), 0.005))
    problem = peaker_problem(rule, [50, 50, 50, 450], [50, 50, 50, 450])
    (found,) = operated(problem, np.array([[False, True, True, True]]))
    assert found.schedule.on.sum() == 3

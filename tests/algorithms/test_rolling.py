"""The state across the seam, judged by the checker on the whole horizon."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.support import make_unit, operated_problem
from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.registry import algorithm_names, find_algorithm
from wtuc_cli.algorithms.rolling import InfeasibleWindow, Progress, roll
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.batch.rolling import rolled as resumed
from wtuc_cli.model.checker import check
from wtuc_cli.model.network import Branch, Network
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.solver.dispatch import dispatch_commitment
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.sources import Uncertainty


def exactly(problem, _first):
    found = solve(problem, use_prices=False).schedule
    if found is None:
        priced = replace(problem, penalties=problem.penalties.completed())
        found = solve(priced, use_prices=False).schedule
    return RunResult(found, 1, 0.0, [])


def finished(rolling, plan=exactly):
    *_, done = roll(rolling, plan, Progress())
    result, prices = done.result(rolling)
    return result.schedule, prices


def rolled(problem, step_h, look_ahead_h, came=None, plan=exactly):
    fast = frozenset(unit.name for unit in problem.units if unit.fast_start)
    rolling = Rolling(problem, step_h, look_ahead_h, Uncertainty(), came, fast_starts=fast)
    schedule, _ = finished(rolling, plan)
    operated = in_scenario(with_scenarios(problem, came), 0) if came else problem
    verdict = check(operated, schedule, 1e-5)
    assert verdict.violations == ()
    return schedule, verdict


def linear(name, price, **changes):
    free = {"cost_fixed": 0, "hot_start_cost": 0, "cold_start_cost": 0, "cost_quadratic": 0}
    return make_unit(name, **free | {"cost_linear": price} | changes)


BACKUP = linear("backup", 100, p_min_mw=0, must_run=True)


def priced_problem(seed, **size):
    problem = operated_problem(seed, **size)
    return replace(problem, penalties=problem.penalties.completed())


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 3))
def test_exact_windows_that_see_the_end_add_up_to_the_optimum(seed, step_h):
    problem = priced_problem(seed, units=3, hours=5)
    best = solve(problem, use_prices=False)
    assume(best.schedule is not None)
    assert rolled(problem, step_h, 5)[1].cost == pytest.approx(best.cost, abs=0.1)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(0, 2), st.booleans())
def test_short_sighted_windows_keep_every_rule_on_what_came(seed, step_h, look_ahead_h, ramps):
    problem, rng = priced_problem(seed, units=3, hours=7, ramps=ramps), np.random.default_rng(seed)
    units = (replace(u, held=(), fast_start=row == 0) for row, u in enumerate(problem.units))
    wind = Renewable("Wind", (5.0,) * 7, (50.0,) * 7, uncertain=True)
    problem = replace(problem, units=tuple(units), renewables=(*problem.renewables, wind))
    came = Outcomes(("came",), np.ones(1), ("Wind",), rng.uniform(0, 120, (1, 1, 7)))
    rolled(problem, step_h, look_ahead_h, came)


def test_minimum_times_run_on_over_several_seams():
    cheap = linear("cheap", 10, min_up_h=5, min_down_h=4, initial_h=-9)
    wind = Renewable("Wind", (0,) * 12, (0, 50, 50, 50, 50, 50, 0, 0, 0, 0, 0, 0))
    schedule, _ = rolled(Problem((cheap, BACKUP), (50,) * 12, renewables=(wind,)), 2, 0)
    assert schedule.on[0].tolist() == [1] * 5 + [0] * 4 + [1] * 3


@pytest.mark.parametrize(("off_h", "starts"), [(4, True), (5, False)])
def test_a_start_is_priced_by_all_the_hours_off(off_h, starts):
    unit = linear("tiered", 10, initial_h=-1, start_tiers=((1, 100.0), (6, 9_000.0)))
    schedule, _ = rolled(Problem((unit, BACKUP), (0,) * off_h + (50,)), 2, 0)
    assert schedule.on[0, -1] == starts


def test_ramps_and_the_shut_down_limit_bind_across_the_seam():
    limits = {"ramp_up_mw": 20, "ramp_down_mw": 30, "shutdown_mw": 20, "initial_mw": 40}
    wind = Renewable("Wind", (0,) * 6, (0, 0, 100, 100, 100, 100))
    problem = Problem((linear("slow", 10, **limits), BACKUP), (100,) * 6, ramps=True)
    schedule, _ = rolled(replace(problem, renewables=(wind,)), 1, 0)
    assert schedule.mw[0] == pytest.approx([60, 80, 50, 20, 0, 0], abs=1e-5)


def test_a_stop_after_the_seam_takes_back_no_reserve():
    spare = linear("spare", 50, shutdown_mw=10)
    units, rule = (linear("base", 10, p_max_mw=50), spare), {"reserve_rule": "deliverable"}
    problem = Problem(units, (50, 50, 50), reserve_mw=(40, 0, 0), ramps=True, **rule)
    assert rolled(problem, 1, 0)[0].on[1].tolist() == [1, 1, 0]


def test_the_operator_leaves_a_turbine_low_enough_for_the_stop_that_it_expects():
    """With hour 2 relaxed, the turbine could give 19 MW and then be a tenth on."""
    turbine = linear("turbine", 10, cost_fixed=500, shutdown_mw=10, fast_start=True)
    wind = Renewable("Wind", (0, 0), (0, 0), uncertain=True)
    problem = Problem((turbine, BACKUP), (20, 3), ramps=True, renewables=(wind,))
    assert rolled(problem, 1, 1, came_as([1, 1]))[0].mw[0] == pytest.approx([10, 0])


def test_a_window_that_the_wind_has_made_infeasible_is_paid_for_and_ends_no_run():
    slow, wind = linear("slow", 10, ramp_up_mw=20, must_run=True), Renewable("Wind", (0, 0), (0, 0))
    problem = Problem((slow,), (100, 100), ramps=True, renewables=(wind,))
    _, verdict = rolled(problem, 1, 0, came_as([80, 0]))
    assert verdict.shortfalls.unserved_mw == pytest.approx((0, 60))


def test_a_store_carries_its_level_and_reaches_a_far_target():
    store = Store("S", power_mw=10, energy_mwh=60, initial_mwh=10, final_mwh=50)
    problem = Problem((BACKUP,), (20,) * 6, stores=(store,))
    schedule, verdict = rolled(problem, 1, 1)
    assert store.levels_mwh(schedule.charge_mw[0], schedule.discharge_mw[0])[-1] == pytest.approx(
        50
    )
    assert verdict.cost == pytest.approx(100 * 160)


def test_cars_are_charged_for_a_drive_beyond_the_window():
    series = {"charge_mw": (10, 10, 10, 0, 0, 10), "inflow_mw": (0, 0, 0, -15, -15, 0)}
    cars = Store("Cars", 10, 40, 5, 5, discharge_mw=(0,) * 6, min_mwh=(5,) * 6, **series)
    schedule, _ = rolled(Problem((BACKUP,), (20,) * 6, stores=(cars,)), 1, 0)
    assert schedule.charge_mw[0] == pytest.approx([10, 10, 10, 0, 0, 0])


def came_as(mw):
    return Outcomes(("came",), np.ones(1), ("Wind",), np.array([[mw]], float))


@pytest.mark.parametrize("known", [True, False])
def test_a_store_takes_wind_that_would_be_curtailed(known):
    wind = Renewable("Wind", (0,) * 3, (100, 0, 0) if known else (50,) * 3, uncertain=True)
    problem = Problem((BACKUP,), (50,) * 3, renewables=(wind,), stores=(Store("S", 50, 50, 0, 0),))
    _, verdict = rolled(problem, 1, 0 if known else 2, None if known else came_as([100, 0, 0]))
    assert verdict.cost == pytest.approx(100 * 50)


@pytest.mark.parametrize("came", [None, came_as([1, 1, 1, 1])])
def test_the_prices_are_those_of_the_dispatch_that_was_kept(came):
    """With the whole horizon in view, more load in hour 2 would help the ramp, and earn 170."""
    units = linear("base", 10, p_min_mw=0, p_max_mw=200, ramp_up_mw=20), BACKUP
    wind = Renewable("Wind", (0,) * 4, (0,) * 4)
    problem = Problem(units, (60, 60, 120, 120), renewables=(wind,), ramps=True)
    _, prices = finished(Rolling(problem, 2, 0, Uncertainty(), came))
    assert prices.hourly[0] == pytest.approx([10, 10, 100, 100])


@pytest.mark.parametrize(("came", "moor_price"), [(None, [100, 0]), (came_as([80, 20]), [0, 100])])
def test_a_full_line_parts_the_prices_of_the_hours_in_which_it_was_full(came, moor_price):
    line = Branch("Line", "Moor", "City", 0.1, limit_mw=40)
    network = Network(("Moor", "City"), np.array([[0.0, 0], [1, 1]]), (line,))
    wind = Renewable("Wind", (0, 0), (30, 70), bus="Moor")
    problem = Problem((replace(BACKUP, bus="City"),), (90, 90), renewables=(wind,), network=network)
    schedule, prices = finished(Rolling(problem, 1, 1, Uncertainty(), came))
    assert schedule.renewable_mw.max() == pytest.approx(40)
    assert prices.buses == pytest.approx(np.array([moor_price, [100, 100]]))


def test_an_interrupted_run_goes_on_from_its_checkpoint_to_the_same_end(tmp_path, monkeypatch):
    monkeypatch.setattr("wtuc_cli.batch.rolling._WRITING_SHARE", np.inf)
    rule = Rule("Gas", "output", (("G1", 1),), (6,), at_most=Limit((300,)), price=(9,))
    problem = replace(priced_problem(5, units=3, hours=6), rules=(rule,))
    assert problem.stores
    rolling, planned = Rolling(problem, 2, 1, Uncertainty()), []

    def plan(window, first):
        planned.append(first)
        if planned == [0, 2, 4]:
            raise KeyboardInterrupt
        return exactly(window, first)

    with pytest.raises(KeyboardInterrupt):
        resumed(rolling, plan, tmp_path / "checkpoint.npz")
    result, prices = resumed(rolling, plan, tmp_path / "checkpoint.npz")
    assert planned == [0, 2, 4, 4] and result.evaluations == 3
    np.testing.assert_equal(
        (vars(result.schedule), prices), (vars((whole := finished(rolling))[0]), whole[1])
    )


def test_holds_fall_in_their_own_hours():
    unit = linear("cheap", 10, held=((3, False), (4, False)))
    schedule, _ = rolled(Problem((unit, BACKUP), (50,) * 7), 2, 1)
    assert schedule.on[0].tolist() == [1, 1, 1, 0, 0, 1, 1]


def test_a_hold_that_came_into_view_too_late_is_named():
    unit = linear("long", 10, min_up_h=30, initial_h=-1, held=((25, False),))
    said = r"day 2 .*long is held off in hour 26, but .* through hour 30; .*look_ahead_h"
    with pytest.raises(InfeasibleWindow, match=said):
        rolled(Problem((unit, BACKUP), (50,) * 30), 24, 0)


def test_a_window_without_a_feasible_schedule_names_its_day_and_the_cause():
    unit = linear("long", 200, min_down_h=40, cost_fixed=5)
    problem = Problem((unit, BACKUP), (50,) * 26 + (150,) * 4)
    said = r"day 2 \(.* 25 to 30\).* in hour 27, with 100 against 150, .* down times keep long off"
    with pytest.raises(InfeasibleWindow, match=said):
        rolled(problem, 24, 0)
    priced = replace(problem, penalties=Penalties(unserved=1_000))
    assert sum(rolled(priced, 24, 0)[1].shortfalls.unserved_mw) == pytest.approx(200)


@pytest.mark.parametrize("name", algorithm_names())
def test_every_algorithm_rolls_under_the_deliverable_rule(name):
    units = (linear(f"G{row}", 10 + 9 * row, shutdown_mw=10, cost_fixed=99) for row in range(4))
    rules = {"reserve_mw": (90, 0) * 4, "ramps": True, "reserve_rule": "deliverable"}
    problem = Problem(tuple(units), (80, 60, 90, 50, 70, 80, 50, 60), **rules)
    algorithm = find_algorithm(name, None).load()(cycles=5)
    _, verdict = rolled(problem, 1, 2, plan=lambda each, _: run_search(each, algorithm, 1, 1))
    all_on = dispatch_commitment(problem, np.ones(problem.shape, bool))
    assert verdict.cost < check(problem, all_on).cost

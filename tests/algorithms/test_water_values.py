"""Reservoirs and limits that outlast a rolling run's window, against the whole optimum."""

from dataclasses import replace

import numpy as np
import pytest

from tests.algorithms.long_problems import long_problem
from tests.algorithms.test_rolling import BACKUP, exactly, finished, linear, rolled
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import Store
from wtuc_cli.solver.outlook import horizons
from wtuc_cli.solver.outlook.future_cost import FutureCost, Probe
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.sources import Uncertainty

BASE = linear("base", 10, p_min_mw=0, must_run=True)  # of 100 MW
PEAKER = linear("peaker", 50, p_min_mw=20, initial_h=-9, cost_fixed=10)


def dam(hours, initial_mwh, final_mwh, **series):
    return Store("Dam", 40, 500, initial_mwh, final_mwh, charge_mw=(0,) * hours, **series)


def test_a_dam_keeps_its_water_for_a_peak_beyond_the_window():
    problem = Problem((BASE, BACKUP), (80,) * 6 + (140,) * 2, stores=(dam(8, 200, 100),))
    schedule, verdict = rolled(problem, 1, 1)
    assert schedule.discharge_mw[0, 6:] == pytest.approx([40, 40])
    assert verdict.cost == pytest.approx(10 * (6 * 80 + 2 * 100 - 20))


def test_a_dam_serves_a_peak_from_water_that_later_inflow_replaces():
    store = dam(8, 200, 200, inflow_mw=(0,) * 6 + (40,) * 2)
    problem = Problem((BASE,), (140,) * 2 + (80,) * 6, stores=(store,), penalties=Penalties(5e3))
    assert sum(rolled(problem, 1, 1)[1].shortfalls.unserved_mw) == 0


def test_a_battery_makes_room_for_output_that_must_be_taken():
    solar = Renewable("Sun", *[(0,) * 4 + (90,)] * 2)
    store = Store("Battery", 40, 40, 40, 40)
    problem = Problem((BASE,), (50,) * 5, renewables=(solar,), stores=(store,))
    assert rolled(problem, 1, 0)[1].cost == pytest.approx(10 * (4 * 50 - 40))


def test_one_start_is_kept_for_the_day_that_cannot_do_without_it():
    """A start in hour 1 would save money, and the relaxation needs only half a start in hour 9."""
    backup = replace(BACKUP, p_max_mw=50, cost_linear=60)
    rule = Rule("Starts", "starts", (("peaker", 1),), (9,), at_most=Limit((1,)))
    problem = Problem((BASE, PEAKER, backup), (140,) + (10,) * 7 + (200,), rules=(rule,))
    assert rolled(problem, 1, 1)[0].on[1].tolist() == [0] * 8 + [1]


def test_a_unit_that_may_not_start_again_stays_on_for_a_peak_beyond_the_window():
    rule = Rule("Starts", "starts", (("peaker", 1),), (8,), at_most=Limit((0,)))
    problem = Problem((BASE, replace(PEAKER, initial_h=9)), (50,) * 7 + (150,), rules=(rule,))
    assert rolled(problem, 1, 1)[0].on[1].all()


@pytest.mark.parametrize("price", [(), (500.0,)])
def test_a_cap_that_the_optimum_keeps_costs_nothing(price):
    rule = Rule("Gas", "output", (("base", 1),), (6,), at_most=Limit((300,)), price=price)
    problem = Problem((BASE, BACKUP), (100, 100, 10, 10, 10, 10), rules=(rule,))
    schedule, prices = finished(Rolling(problem, 1, 0, Uncertainty()))
    assert schedule.mw[0] == pytest.approx(problem.load_mw)
    assert prices.rules[0] == pytest.approx([0])


@pytest.mark.parametrize("penalty", [500.0, 50_000.0])
@pytest.mark.parametrize("on_a_history", [False, True])
def test_the_shadow_price_of_a_long_cap_is_the_saving_and_not_the_penalty(penalty, on_a_history):
    rule = Rule("Gas", "output", (("base", 1),), (4, 6), None, Limit((100, 30)), (penalty,) * 2)
    wind = Renewable("Wind", (0,) * 6, (1,) * 6)
    came = Outcomes(("came",), np.ones(1), ("Wind",), np.ones((1, 1, 6))) if on_a_history else None
    problem = Problem((BASE, BACKUP), (11,) + (91,) * 5, renewables=(wind,), rules=(rule,))
    schedule, prices = finished(Rolling(problem, 1, 0, Uncertainty(), came))
    assert np.add.reduceat(schedule.mw[0], [0, 4]) == pytest.approx([100, 30])
    assert prices.rules[0] == pytest.approx([90, 90])


def test_a_least_limit_is_met_in_the_hours_in_which_that_is_cheapest():
    rule = Rule("Take", "output", (("peaker", 1),), (6,), at_least=Limit((60,)))
    problem = Problem((BASE, PEAKER), (50, 130, 50, 50, 130, 50), rules=(rule,))
    assert rolled(problem, 1, 0)[0].mw[1] == pytest.approx([0, 30, 0, 0, 30, 0])


def test_a_window_knows_only_the_mean_of_the_later_wind():
    def first_hours(later_mw):
        wind = Renewable("Wind", (0,) * 6, (20, 20, *later_mw), uncertain=True)
        came = Outcomes(("came",), np.ones(1), ("Wind",), np.array([[wind.max_mw]], float))
        problem = Problem((BASE, BACKUP), (110,) * 6, renewables=(wind,), stores=(dam(6, 50, 0),))
        return rolled(problem, 2, 0, came)[0].discharge_mw[0, :2]

    assert first_hours((80, 0, 0, 0)) == pytest.approx(first_hours((20, 20, 20, 20)))


def test_a_coarse_outlook_keeps_water_and_gas_for_the_last_days(monkeypatch):
    monkeypatch.setattr(horizons, "_CELLS", 90)
    gas = linear("gas", 30, p_min_mw=0, must_run=True, p_max_mw=40)
    rule = Rule("Gas", "output", (("gas", 1),), (480,), at_most=Limit((900,)))
    load_mw = (110,) * 432 + (130,) * 24 + (230,) * 24
    store = replace(dam(480, 900, 0), energy_mwh=900)
    problem = Problem((BASE, gas, BACKUP), load_mw, stores=(store,), rules=(rule,))
    assert rolled(problem, 24, 0)[1].cost == pytest.approx(solve(problem).cost, rel=1e-3)


def test_the_sandwich_finds_the_kink_of_a_future_cost():
    def probe(amount):
        return Probe(amount, max(amount, 53 + 40 * (amount - 53)), 40 if amount > 53 else 1)

    ends, slopes = FutureCost.traced(probe, 50, (0, 100), tolerance=1e-6).pieces(0, 100)
    assert ends == pytest.approx([0, 50, 53, 100])
    assert slopes == pytest.approx([0.99, 1.01, 40.4])


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 80))]
)
def test_a_true_forecast_is_rolled_feasibly_and_near_the_optimum(seed):
    problem = long_problem(seed, days=4, day_h=6)
    best = solve(problem, use_prices=False)
    if best.schedule is None:
        pytest.skip("the whole problem has no feasible schedule")
    assert rolled(problem, 3, 6, plan=exactly)[1].cost <= 1.03 * best.cost

"""A store that may end under its final level, at a price."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracles import brute_force_cost
from tests.support import column, make_unit, operated_problem, random_store, wtuc
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import stores_in_outcomes
from wtuc_cli.model.store import HARD, Store
from wtuc_cli.solver.solve import solve


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([0.0, 15.0, 40.0]))
def test_solve_equals_brute_force(seed, price):
    store = random_store(np.random.default_rng(seed), "S")
    store = replace(store, final_mwh=store.energy_mwh, final_price=price)
    problem = replace(operated_problem(seed, units=2, hours=3), stores=(store,))
    found = solve(problem)
    cost = found.cost if found.schedule else np.inf
    assert cost == pytest.approx(brute_force_cost(problem), abs=0.02)


@pytest.mark.parametrize(
    ("costs", "price"),
    [
        ({"cost_fixed": 900, "cost_linear": 20, "cost_quadratic": 0}, 29),  # the average
        ({"cost_fixed": 0, "cost_linear": 20, "cost_quadratic": 0.1}, 40),  # the marginal cost
        ({"cost_points": ((10, 100), (50, 500), (100, 2_000))}, 30),
    ],
)
def test_the_default_price_is_that_of_refilling_with_the_most_expensive_unit(costs, price):
    cheap = make_unit("cheap", cost_fixed=0, cost_linear=1, cost_quadratic=0)
    store = Store("S", 10, 40, 20, 20, charge_efficiency=0.8)
    problem = Problem((cheap, make_unit(p_max_mw=100, **costs)), (50,), stores=(store,))
    assert stores_in_outcomes(problem)[0].final_price == pytest.approx(price / 0.8)


def test_only_a_price_changes_the_fingerprint():
    def with_price(price):
        store = Store("S", 10, 40, 20, 20, final_price=price)
        return fingerprint(Problem((make_unit(),), (50,), stores=(store,)))

    assert with_price(None) == with_price(HARD) != with_price(60)


@pytest.mark.parametrize(
    ("setting", "cost", "unserved_mwh"),
    [("", 5_293.83, 0), (", final_price: 100", 7_022.22, 0), (", final_price: hard", 204_800, 20)],
)
def test_the_operator_sheds_no_load_to_refill_a_battery(tmp_path, setting, cost, unserved_mwh):
    """The wind fails in the last hour, and the battery gives 20 MWh from 22.2 MWh of its level."""
    (tmp_path / "units.csv").write_text(
        "name,p_min_mw,p_max_mw,cost_linear,min_up_h,min_down_h\nCoal,10,100,20,4,4\n"
    )
    (tmp_path / "day.csv").write_text("hour,load_mw,wind_mw\n1,120,50\n2,120,50\n3,120,50\n")
    (tmp_path / "came.csv").write_text("scenario,hour,Wind\n1,1,50\n1,2,50\n1,3,0\n")
    (tmp_path / "study.yaml").write_text(
        "system: {units: units.csv, load: {file: day.csv, column: load_mw}, reserve: 0}\n"
        "renewables: [{name: Wind, file: day.csv, column: wind_mw}]\n"
        "uncertainty: {file: came.csv}\nalgorithm: lagrangian\nruns: 1\n"
        "storage: [{power_mw: 100, energy_mwh: 400, charge_efficiency: 0.9, "
        f"discharge_efficiency: 0.9{setting}}}]\n"
    )
    out = tmp_path / "results"
    assert wtuc("run", tmp_path / "study.yaml", "--out", out).returncode == 0
    assert wtuc("replay", out, "--jobs", 1).returncode == 0
    (table,) = out.rglob("replay.csv")
    assert column(table, "cost") == pytest.approx([cost], abs=0.01)
    assert column(table, "unserved_mwh") == pytest.approx([unserved_mwh])

"""An answer says what the results show, and no more."""

import numpy as np
import pandas as pd
import pytest

import wtuc_cli
from tests.report.cases import case, traced
from tests.report.sections.test_like_with_like import ASH, config
from tests.report.systems import coal_and_gas, farm, named, reported, series
from tests.support import ROOT, rows, wtuc
from wtuc_cli.report.sections.findings import findings

TEN_UNITS = {
    "units": str(ROOT / "data" / "kazarlis10_units.csv"),
    "load": str(ROOT / "data" / "kazarlis10_load.csv"),
    "ramps": False,
}
QUICK = {"name": "study", "algorithm": "ga", "budget": {"evaluations": 60}, "runs": 1}


def rolled(days, **keys):
    """Wind behind a line that carries 100 MW, to a load that changes from day to day."""
    units = {"name": ["Cheap", "Dear"], "bus": ["A", "B"], "cost_linear": [20, 80]}
    load = np.repeat(150 + 10 * (np.arange(days) % 4), 24).tolist()
    line = {"name": ["L"], "from_bus": "A", "to_bus": "B", "reactance": 0.1, "limit_mw": 100}
    buses = pd.DataFrame({"name": ["A", "B"], "load_share": [0, 1]})
    network = {"buses": buses, "branches": pd.DataFrame(line)}
    rolling = {"step_h": 48, "look_ahead_h": 0}
    return config(ASH | units, load, network=network, rolling=rolling, **keys)


@pytest.mark.parametrize(("days", "has_interval"), [(7, False), (12, True)])
def test_too_few_days_give_no_interval_and_no_verdict(tmp_path, days, has_interval):
    study = rolled(days, sweep={"network": [False, True]})
    report = reported(tmp_path, study)
    cost = 60 * (np.array(study["system"]["load"]) - 100).sum()
    for section in report.questions:
        assert f"${cost:,}" in section.answer and "significant" not in section.answer
        assert ("±" in section.answer) == has_interval
        assert (f"too few days ({days})" in section.answer) != has_interval
    assert report.data["operation"]["saving_margin"].notna().any() == has_interval
    prices = wtuc_cli.read_results(tmp_path).branch_prices("study_network=true")
    assert prices["L"].tolist() == pytest.approx([60] * 24 * days)


def test_ways_to_plan_go_by_their_names_and_a_few_days_do_not_rank_them(tmp_path):
    daily = rolled(2, name="daily") | {"rolling": {"step_h": 24, "look_ahead_h": 0}}
    report = reported(tmp_path, rolled(2, name="two_days"), daily)
    table = named(report.tables, "differences_days")
    assert set(table.shown[0].cells) == {"daily", "two_days"} and "verdict" not in table.frame
    assert report.data["differences"][["p_value", "p_holm"]].isna().all(axis=None)


def test_two_outcomes_give_no_verdict(tmp_path):
    study = coal_and_gas(4, wind=farm(4), sweep={"system.forecast_reserve": [0, 0.5]})
    report = reported(tmp_path, study, outcomes=2)
    assert all("too few outcomes (2)" in section.answer for section in report.questions)
    assert not any("verdict" in table.frame for table in report.tables)


def test_two_runs_give_no_verdict_on_speed():
    quick, slow = (traced(f"at {at}", [[(20, 900), (at, 500)]] * 2) for at in (100, 5000))
    said = findings(case(quick, slow))
    assert "too few runs" in said and "In speed" not in said


def test_the_answer_leads_with_the_largest_effect_wherever_it_is(tmp_path):
    """The store saves nothing without wind, and more than the last key does with it."""
    store = {"name": "S", "power_mw": 100, "energy_mwh": 0, "initial_mwh": 0}
    store |= {"charge_efficiency": 1, "discharge_efficiency": 1}
    sweep = {"system.units.values.cost_fixed": [0, 100], "storage.energy_mwh": [0, 100]}
    sweep["renewables.times"] = [0.5, 1]
    study = config(ASH, [100, 100], storage=store, renewables=series([200, 0]), sweep=sweep)
    answer = reported(tmp_path, study).questions[0].answer
    first, *_, last, _ = answer.split(". ")
    assert first.startswith("With storage energy 100 MWh in place of storage energy 0 MWh")
    assert (
        "up to $2,100" in first and "renewables 1)" in first and "cost fixed 100 in place" in last
    )


def test_versions_of_a_system_go_by_their_names_with_the_largest_effect_first(tmp_path):
    versions = [
        config(ASH, [100, 100], name=name, renewables=[series([mw, mw])])
        for name, mw in (("base", 0), ("breeze", 10), ("gale", 50))
    ]
    assert reported(tmp_path, *versions).questions[0].answer == (
        "With gale, the cost on the forecast is $2,000 (50.00%) less than the $4,000 with base. "
        "With breeze, it is $400 (10.00%) less."
    )


def test_a_saving_needs_the_same_load(tmp_path):
    sweep = {"system.copies": [1, 3], "emissions.price": [0, 5]}
    study = config(ASH | {"emission_linear": 1}, [100, 100], emissions={"price": 0}, sweep=sweep)
    report = reported(tmp_path, study)
    assert report.data["operation"]["saving"].tolist() == pytest.approx([0, -1000, 0, -3000])
    costs = named(report.tables, "operation_study").frame["cost_per_mwh"]
    assert costs.tolist() == pytest.approx([20, 25, 20, 25])
    assert "copies in place of" not in report.questions[0].answer


def test_copies_have_no_saving_and_their_dispatch_shows_each_group(tmp_path):
    study = QUICK | {"system": TEN_UNITS, "sweep": {"system.copies": [1, 2]}}
    report = reported(tmp_path, study, full=True)
    assert report.data["operation"]["saving"].isna().all()
    assert "%" not in report.questions[0].answer
    for chart in (chart for chart in report.charts if chart.name.startswith("dispatch")):
        outputs = chart.data.filter(like="output_")
        assert outputs.shape[1] >= 8
        assert outputs.sum(axis=1).tolist() == pytest.approx(chart.data["load_mw"].tolist())


def test_many_unlike_units_are_drawn_in_bands_of_the_merit_order(tmp_path):
    units = ASH | {
        "name": [f"U{n}" for n in range(30)],
        "p_max_mw": 10,
        "cost_linear": range(1, 31),
    }
    (chart,) = reported(tmp_path, config(units, [300, 45])).charts
    outputs = chart.data.filter(like="output_")
    assert outputs.columns[0] == "output_U0 to U2 (3 units)_mw"
    assert outputs.to_numpy() == pytest.approx(np.array([[30] * 10, [30, 15, *[0] * 8]]))


def test_published_figures_belong_to_the_problem_and_are_shown_once(tmp_path):
    """The optimum is $563,937.69."""
    (tmp_path / "study.yaml").write_text(
        f"system: {TEN_UNITS}\nbudget: {{evaluations: 60}}\nruns: 2\n"
        "published: [{source: Too good, best: 563900}, {source: Rounded, best: 563937}]\n"
        "sweep: {algorithm: [nbabc_gc, ga]}\n"
    )
    for command in ("run", "solve"):
        assert wtuc(command, "study.yaml", cwd=tmp_path).returncode == 0
    said = " ".join(wtuc("compare", "results", "--full", cwd=tmp_path).stdout.split())
    assert "cost of Too good ($563,900.00) is below" in said
    tables = tmp_path / "results" / "comparison" / "tables"
    marks = [(row["source"], row["under_bound"]) for row in rows(tables / "published.csv")]
    assert marks == [("Too good", "yes"), ("Rounded", "no")]
    names = [row["experiment"] for row in rows(next(tables.glob("costs_*.csv")))]
    assert names[3:] == ["Too good (published, under the bound)", "Rounded (published)"]
    assert len(named(reported(tmp_path / "results" / "study_exact").tables, "published").frame) == 2

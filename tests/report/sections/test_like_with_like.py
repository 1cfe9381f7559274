"""Cases in which a plain difference, sum or mean would mislead."""

import json
import shutil

import pandas as pd
import pytest

import wtuc_cli
from tests.report.systems import coal_and_gas, farm, named, reported, series
from tests.support import ROOT
from wtuc_cli.report.compose import compose

ASH = {"name": ["Ash"], "p_min_mw": 0, "p_max_mw": 300, "cost_linear": 20}


def config(units, load, **keys):
    system = {"units": pd.DataFrame(units), "load": load, "reserve": 0} | keys.pop("system", {})
    return {"name": "study", "system": system, "algorithm": "lagrangian", "runs": 1} | keys


def test_a_cost_on_the_forecast_is_never_taken_from_an_expected_cost(tmp_path):
    units = {"name": ["Base", "Spare"], "p_min_mw": [20, 10], "p_max_mw": [100, 50]}
    units |= {"cost_linear": [10, 50], "start_cost": [5000, 100], "initial_h": [8, -8]}
    outcomes = {"scenario": ["windy", "windy", "calm", "calm"], "hour": [1, 2, 1, 2]}
    study = config(
        units | {"min_up_h": 8, "min_down_h": 8},
        [120, 120],
        renewables=[series([40, 40])],
        uncertainty={"file": pd.DataFrame(outcomes | {"Wind": [40, 40, 40, 0]})},
        sweep={"scenarios": [0, "all"]},
    )
    report = reported(tmp_path, study)
    assert report.data["operation"]["cost"].tolist() == pytest.approx([1600, 2500])
    assert report.data["operation"]["saving"].isna().all()
    assert report.questions[0].command.startswith("wtuc replay")
    assert not any("cost" in chart.data for chart in report.charts)

    fresh = pd.DataFrame(outcomes | {"Wind": [50, 40, 50, 0]})  # hour 1 costs $100 less
    report = reported(tmp_path, outcomes=fresh)
    assert report.data["risk"]["mean_cost"].tolist() == pytest.approx([101_600, 2400])
    assert report.data["operation"]["saving"].tolist() == pytest.approx([0, 99_200])
    assert not any(section.command for section in report.questions)


def test_the_points_of_a_carbon_sweep_get_no_verdict(tmp_path):
    keys = {"wind": farm(2, turbines=40), "emissions": {"price": 0}}
    keys["system"] = {"fast_start": ["Ash"]}
    study = config(
        ASH | {"emission_linear": 1, "min_up_h": 1},
        [200, 220],
        sweep={"emissions.price": [0, 50]},
        **keys,
    )
    report = reported(tmp_path, study, outcomes=10, full=True)
    assert "differences" not in report.data and report.data["tests"].empty
    assert not any("significant" in section.answer for section in report.sections)
    assert not any("verdict" in key for table in report.tables for key in table.frame)
    front = named(report.charts, "cost_against_emissions_study").data
    assert front["cost"].tolist() == pytest.approx([20 * front["tonnes"][0]] * 2)


def test_wind_counts_wind_alone(tmp_path):
    plants = [series([10, 10]), series([30, 30], "Sun"), series([20, 20], "Moor", kind="hydro")]
    (row,) = reported(tmp_path, config(ASH, [100, 100], renewables=plants)).data["operation"].iloc
    expected = {"wind_available_mwh": 20, "wind_used_mwh": 20, "wind_share_pct": 10}
    expected |= {"renewable_used_mwh": 120, "renewable_share_pct": 60}
    expected |= {"energy_sun_mwh": 60, "energy_hydro_mwh": 40, "energy_thermal_mwh": 80}
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_the_mean_price_is_also_given_without_the_hours_that_a_penalty_sets(tmp_path):
    load = pd.DataFrame({"load_mw": 80, "reserve_mw": [10, 10, 20.1, 10]})
    system = {"reserve_rule": "deliverable", "penalties": {"reserve": 1000}}
    (row,) = (
        reported(tmp_path, config(ASH | {"p_max_mw": 100}, load, system=system))
        .data["operation"]
        .iloc
    )
    assert row[["mean_price", "mean_price_without_penalties"]].tolist() == pytest.approx([270, 20])


def test_a_penalty_that_a_store_carries_to_another_hour_is_left_out_too(tmp_path):
    store = {"name": "S", "power_mw": 50, "energy_mwh": 50, "initial_mwh": 0}
    system = {"penalties": {"unserved": 1000}}
    study = config(ASH | {"p_max_mw": 100}, [90, 130, 50], system=system, storage=[store])
    wtuc_cli.solve(study, out=tmp_path)
    prices = wtuc_cli.read_results(tmp_path).prices("study_exact")["energy_price"]
    assert prices.tolist() == pytest.approx([1000, 1000, 20])  # load is shed in one of the two
    assert reported(tmp_path).data["operation"]["mean_price_without_penalties"][0] == 20


def test_a_replay_with_foresight_is_shown_as_such_and_is_not_paired_with_the_operators(tmp_path):
    study = coal_and_gas(4, wind=farm(4), sweep={"system.forecast_reserve": [0, 0.5]})
    assert len(reported(tmp_path, study, outcomes=5).data["differences"]) == 1
    wtuc_cli.replay(next(tmp_path.glob("*=0.5")), outcomes=5, foresight=True, force=True, jobs=1)
    report = reported(tmp_path)
    assert report.data["risk"]["foresight"].tolist() == [False, True]
    assert "differences" not in report.data and report.data["operation"]["saving"].isna().all()
    assert named(report.tables, "risk_replay").frame["foresight"].tolist() == ["no", "yes"]


def test_every_stored_replay_of_format_3_has_foresight():
    report = compose([ROOT / "tests" / "fixtures" / "format_3"])
    assert report.damage == [] and report.data["risk"]["foresight"].all()
    assert "with foresight" in named(report.tables, "risk_replay").caption


def test_a_stored_schedule_that_the_checker_now_rejects_is_not_counted_as_feasible(tmp_path):
    store = {"name": "S", "power_mw": 20, "energy_mwh": 0}
    wtuc_cli.run(config(ASH, [100, 100], storage=[store]), out=tmp_path / "made", jobs=1)
    folder = shutil.copytree(tmp_path / "made" / "study", tmp_path / "old" / "study")
    manifest = json.loads((folder / "manifest.json").read_text())
    (folder / "manifest.json").write_text(json.dumps(manifest | {"format_version": 3}))
    path = folder / "runs" / "001_schedule.csv"
    pd.read_csv(path).assign(S=5.0, S_charge=5.0).to_csv(path, index=False)
    report = reported(folder)
    (row,) = report.data["summary"].iloc
    assert (row["feasible_runs"], row["rejected_runs"]) == (0, 1) and pd.isna(row["best"])
    assert "now rejects 1 stored schedule of study" in report.cautions[0]

"""Reports on a system, against sums taken from the files of its results."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t, ttest_rel

import wtuc_cli
from tests.report.systems import coal_and_gas, farm, load_mw, named, reported, series, wind_mw
from tests.support import CONFIGS, column
from wtuc_cli.report.analysis.traces import Trace
from wtuc_cli.report.figures.style import PENS
from wtuc_cli.report.sections.searches import _cost_after_opening


def replayed(folder, key="cost"):
    return np.array(column(folder / "replay.csv", key))


@pytest.fixture(scope="module")
def sizes(tmp_path_factory):
    """Three farms, each planned in two ways. The config's order is not that of the values."""
    out = tmp_path_factory.mktemp("sizes")
    sweep = {"wind.turbines": [30, 10, 20], "scenarios": [0, 4]}
    return out, reported(out, coal_and_gas(6, wind=farm(6), sweep=sweep), outcomes=30)


def test_a_replayed_saving_is_paired_by_outcome_against_the_first_point_as_written(sizes):
    out, report = sizes
    rows = report.data["operation"]
    assert rows["wind.turbines"].tolist() == [30, 30, 10, 10, 20, 20]
    first = replayed(out / rows["experiment"][0])
    for _, row in rows[2:].iterrows():
        low, high = ttest_rel(first, replayed(out / row["experiment"])).confidence_interval()
        expected = [(low + high) / 2, (high - low) / 2]
        assert row[["saving", "saving_margin"]].tolist() == pytest.approx(expected)
    assert report.questions[0].answer.startswith("With 10 turbines in place of 30 turbines")
    assert f"up to ${-rows['saving'][2]:,.0f} ±" in report.questions[0].answer
    dearest = report.data["risk"]["mean_cost"].max()
    assert report.questions[0].answer.endswith(f"(${dearest:,.0f}).")


def test_the_risk_of_each_plan_is_that_of_its_replay(sizes):
    out, report = sizes
    for _, row in report.data["risk"].iterrows():
        folder = out / row["experiment"]
        costs, unserved = replayed(folder), replayed(folder, "unserved_mwh")
        expected = {
            "own_cost": column(folder / "runs.csv", "cost")[0],
            "mean_cost": costs.mean(),
            "dearest_5pct_cost": np.average(np.sort(costs)[-2:], weights=[0.5, 1]),
            "loss_of_load_pct": 100 * np.mean(unserved > 0),
            "tonnes": replayed(folder, "tonnes").mean(),
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_only_plans_for_the_same_system_are_tested(sizes):
    out, report = sizes
    pairs = report.data["differences"]
    assert len(pairs) == 3
    for _, pair in pairs.iterrows():
        a, b = pair[["experiment_a", "experiment_b"]]
        assert a.split("_scenarios")[0] == b.split("_scenarios")[0]
        excess = replayed(out / b) - replayed(out / a)
        assert pair["mean_difference"] == pytest.approx(excess.mean(), abs=0.01)


def test_the_main_figure_has_a_line_for_each_value_of_the_second_key_in_the_same_colours(sizes):
    _, report = sizes
    chart = named(report.charts, "operation_study")
    assert {"mean_cost", "saving", "curtailed_mwh", "tonnes"} < set(chart.data)
    figure = chart.draw()
    assert [text.get_text() for text in figure.legends[0].texts] == ["no scenarios", "4 scenarios"]
    means = report.data["risk"]["mean_cost"].to_numpy()
    forecast, scenarios = figure.axes[0].lines
    assert forecast.get_xydata() == pytest.approx(np.c_[[10, 20, 30], means[[2, 4, 0]]])
    colours = [forecast.get_color(), scenarios.get_color()]
    assert named(report.charts, "outcome_costs_replay").plot.colours == colours * 3
    assert colours == [pen.color for pen in PENS[:2]]


def test_an_unfinished_replay_is_left_out(tmp_path):
    reported(tmp_path, coal_and_gas(3, wind=farm(3)), outcomes=4)
    path = tmp_path / "study" / "replay.csv"
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    report = reported(tmp_path)
    assert "risk" not in report.data and "replay of study is unfinished" in report.cautions[0]


def test_a_sweep_of_solve_adds_up_cost_energy_tonnes_and_prices(tmp_path):
    keys = {"storage": [{"name": "Battery", "power_mw": 10, "energy_mwh": 30}]}
    keys |= {"renewables": [series(wind_mw(24))], "sweep": {"emissions.price": [0, 90]}}
    wtuc_cli.solve(coal_and_gas(24, system={"penalties": {"unserved": 65}}, **keys), out=tmp_path)
    comparison = wtuc_cli.compare(tmp_path, full=True)
    rows, load, wind = comparison["operation"], load_mw(24), wind_mw(24)
    for _, row in rows.iterrows():
        folder = tmp_path / row["experiment"]
        coal, gas, used, given, taken = (
            sum(column(folder / "best_schedule.csv", name))
            for name in ("Coal", "Gas", "Wind", "Battery", "Battery_charge")
        )
        expected = {
            "cost": row.filter(like="cost_").sum(),
            "saving": rows["cost"][0] - row["cost"],
            "energy_coal_mwh": coal,
            "energy_gas_mwh": gas,
            "tonnes": coal + 0.4 * gas,
            "cost_emissions": row["emissions.price"] * (coal + 0.4 * gas),
            "wind_curtailed_mwh": sum(wind) - used,
            "wind_share_pct": 100 * used / sum(load),
            "unserved_mwh": sum(load) + taken - given - coal - gas - used,
            "mean_price": np.average(column(folder / "prices.csv", "energy_price"), weights=load),
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected, abs=0.02)
    assert rows["unserved_mwh"][1] > 0
    dispatch = comparison.figures["dispatch_emission_price_0_t"].data
    stacked = dispatch.filter(regex="^energy_|charge_mw|unserved_mw").sum(axis=1)
    assert stacked.tolist() == pytest.approx(load, abs=0.01) and "energy_coal_mw" in dispatch
    assert comparison.tables["operation_study"]["cost"].equals(rows["cost"])


def test_an_axis_may_have_the_name_of_a_figure(tmp_path):
    report = reported(tmp_path, coal_and_gas(3, sweep={"price": {"emissions.price": [0, 90]}}))
    (axes,) = named(report.charts, "cost_against_emissions_study").draw().axes
    assert {text.get_text() for text in axes.texts} == {"0", "90"}


def test_versions_of_a_system_are_a_study_without_a_sweep(tmp_path):
    bare, windy = coal_and_gas(4, name="a"), coal_and_gas(4, name="b", renewables=[series([9] * 4)])
    report = reported(tmp_path, bare, windy)
    costs = report.data["summary"].set_index("experiment")["best"]
    assert named(report.tables, "operation_plans").frame["saving"][1] == costs["a"] - costs["b"] > 0


def test_the_wind_of_a_farm_that_is_off_counts_as_curtailed(tmp_path):
    study = coal_and_gas(3, wind=farm(3, reserve_fraction=1), sweep={"wind.turbines": [800, 0]})
    large, none = reported(tmp_path, study).data["operation"].iloc
    scheduled_mwh = wtuc_cli.load_config(study | {"sweep": None}).farms[0].scheduled_mw().sum()
    assert (large["wind_used_mwh"], none["saving"]) == (0, pytest.approx(0))
    assert (
        large["wind_curtailed_mwh"]
        == large["wind_discarded_mwh"]
        == pytest.approx(40 * scheduled_mwh)
    )


def test_the_interval_of_a_history_leaves_out_whole_weeks(tmp_path):
    day = {"rolling": None, "sweep": None, "system.load.hours": 6, "algorithm": "lagrangian"}
    results = wtuc_cli.run(CONFIGS / "rolling.yaml", overrides=day, out=tmp_path, jobs=1)
    costs = wtuc_cli.replay(results, outcomes=24, jobs=1)["cost"].to_numpy()
    weeks = pd.read_json(tmp_path / "rolling" / "replay.json", typ="series")["weeks"]
    means = [costs[np.not_equal(weeks, week)].mean() for week in set(weeks)]
    margin = t.ppf(0.975, len(means) - 1) * np.sqrt((len(means) - 1) * np.var(means))
    assert reported(tmp_path).data["risk"]["mean_cost_margin"][0] == pytest.approx(margin)


def test_ways_to_plan_a_rolling_run_are_paired_by_day(tmp_path):
    quick = {"algorithm": {"name": "nbabc", "cycles": 2}, "system.load.hours": 96}
    config = {"extends": str(CONFIGS / "rolling.yaml"), "name": "rolling", "sweep": None}
    quick["sweep"] = {"rolling.perfect_forecast": [False, True]}
    wtuc_cli.run(config, overrides=quick, out=tmp_path, jobs=1)
    report = reported(tmp_path)
    assert "too few days (4)" in report.questions[1].answer and report.data["tests"].empty
    forecast, perfect = (
        np.reshape(column(tmp_path / name / "best_schedule.csv", "cost"), (4, 24)).sum(axis=1)
        for name in report.data["operation"]["experiment"]
    )
    (pair,) = report.data["differences"].iloc
    assert pair["mean_difference"] == pytest.approx(abs(np.mean(forecast - perfect)), abs=0.1)
    row = report.data["operation"].iloc[1]
    assert row["saving"] == pytest.approx(sum(forecast - perfect), abs=0.5)
    assert pd.isna(row["saving_margin"]) and "significant" not in report.questions[0].answer


def test_a_sweep_of_a_cap_draws_the_cost_and_the_shadow_prices(tmp_path):
    rule = {"name": "Carbon", "sum": "tonnes", "over": "horizon", "at_most": 999}
    study = coal_and_gas(4, rules=[rule], sweep={"rules.Carbon.at_most": [380, 400, 999]})
    wtuc_cli.solve(study, out=tmp_path)
    front = named(reported(tmp_path).charts, "cost_against_limit_study").data
    price = (30 - 10) / (1 - 0.4)  # a MWh moved from coal to gas
    assert front["shadow_price"].tolist() == pytest.approx([price, price, 0], abs=1e-3)
    assert front["cost"][0] - front["cost"][1] == pytest.approx(20 * price, abs=0.01)


def test_the_front_is_of_the_tonnes_emitted_and_without_what_is_paid_for_them(tmp_path):
    """At $1 a tonne the cap is bought off, so both points have the same dispatch."""
    rule = {"name": "Carbon", "sum": "tonnes", "over": "horizon", "at_most": 999, "price": 1}
    study = coal_and_gas(4, rules=[rule], sweep={"rules.Carbon.at_most": [380, 999]})
    wtuc_cli.solve(study, out=tmp_path)
    report = reported(tmp_path)
    front, free = named(report.charts, "emissions_under_limit_study"), report.data["operation"]
    assert front.data["tonnes"].tolist() == pytest.approx([free["tonnes"][1]] * 2)
    assert front.data["cost"].tolist() == pytest.approx([free["cost"][1]] * 2)
    assert "Pareto" in front.caption and front.draw().axes
    (alone,) = reported(tmp_path / free["experiment"][0]).questions
    assert f"pays ${free['tonnes'][1] - 380:,.0f} for limits" in alone.answer


def test_the_answer_names_the_points_without_a_schedule(tmp_path):
    rule = {"name": "Base", "sum": "hours_on", "over": "horizon", "at_most": 9}
    keys = {"system": {"penalties": None}, "sweep": {"rules.0.at_most": [1, 8, 9]}}
    report = reported(tmp_path, coal_and_gas(4, rules=[rule], **keys))
    assert report.questions[0].answer.endswith("schedule was found with rule 0 upper limit 1.")
    assert "the others" not in report.cautions[0]


def test_the_axis_of_convergence_holds_the_cost_that_stands_after_the_opening():
    cycles, cost = np.array([0, 1, 40, 100]), np.array([900.0, 500, 400, 400])
    assert _cost_after_opening(Trace(cycles, cycles, cost, cycles)) == 500


def test_a_sweep_of_the_risk_weight_draws_the_mean_against_the_tail_of_fresh_outcomes(tmp_path):
    keys = {"scenarios": 5, "risk": {"weight": 0, "tail": 0.2}, "sweep": {"risk.weight": [0, 1]}}
    wtuc_cli.solve(coal_and_gas(4, wind=farm(4), **keys), out=tmp_path)
    assert reported(tmp_path).data["operation"]["saving"].isna().all()
    report = reported(tmp_path, outcomes=10)
    drawn = named(report.charts, "mean_against_tail_study").data
    for place, name in enumerate(report.data["risk"]["experiment"]):
        costs = np.sort(replayed(tmp_path / name))
        expected = [place, costs.mean(), costs[-2:].mean()]
        assert drawn.loc[place, ["weight", "mean_cost", "tail_cost"]].tolist() == pytest.approx(
            expected
        )

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from tests.config.folders import assert_reads_back
from tests.histories import FIRST_DAY, HISTORY, invented, windy_config, write_series
from tests.support import DATA
from wtuc_cli.config.problems import load_problem, load_problems
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.uncertainty.outcomes import outcomes_csv
from wtuc_cli.model.cvar import Risk

FILE = "uncertainty: {file: outcomes.csv}\n"


def source_of(path, *overrides):
    notes = []
    return load_problem(path, overrides, notes=notes).source, "\n".join(notes)


def write_outcomes(folder, change=lambda rows: rows, header="scenario,hour,probability,North"):
    rows = [
        [label, hour, chance, mw + hour]
        for label, chance, mw in (("calm", 0.25, 0), ("=gale", 0.75, 50))
        for hour in range(1, 25)
    ]
    lines = [header, *(",".join(map(str, row)) for row in change(rows))]
    (folder / "outcomes.csv").write_text("\n".join(lines))


def test_a_history_marks_its_plants_and_changes_no_plan_on_the_forecast(config, tmp_path):
    plain, _ = source_of(windy_config(config, tmp_path))
    source, notes = source_of(windy_config(config, tmp_path, HISTORY))
    assert source.fingerprint == plain.fingerprint and "uncertainty.history" not in notes
    assert [each.uncertain for each in source.problem.renewables] == [True, True]
    assert source.uncertainty.came(24).mw[0] == pytest.approx(invented()[1][:, 240:264])


@pytest.mark.parametrize("times", [0, 0.5, 3])
def test_a_plant_of_another_size_takes_its_history_with_it(config, tmp_path, times):
    path = windy_config(config, tmp_path, HISTORY)
    source, notes = source_of(path, f"renewables.North.times={times}", "system.copies=2")
    came_mw = 2 * invented()[1][:, 240:264] * [[times], [1]]
    assert source.uncertainty.came(24).mw[0] == pytest.approx(came_mw)
    assert f"scaled by {times}, to the size of North" in notes and "South" not in notes
    source, _ = source_of(path, f"renewables.North.times={times}", "scenarios=20")
    assert 50 * times <= source.problem.scenarios.mw[:, 0].max() <= 100 * times


def test_a_larger_plant_on_other_days_stops_the_run_until_it_is_silenced(config, tmp_path):
    path = windy_config(config, tmp_path, HISTORY)
    keys = ("renewables.North.times=3", "uncertainty.start=2022-01-01")
    with pytest.raises(InputError, match=r"(?s)if the plant has grown.*silence: \[history_size\]"):
        source_of(path, *keys)
    assert "is scaled" not in source_of(path, *keys, "system.silence=history_size")[1]


def test_a_column_that_the_history_reads_is_not_called_unused(config, tmp_path):
    windy_config(config, tmp_path)
    plain = "renewables: {name: W, file: forecast.csv, column: North, start: 2021-01-11}\n"
    assert "not used: 'South'" in source_of(config(plain))[1]
    forecast, actual = (f"{{file: forecast.csv, column: {each}}}" for each in ("North", "South"))
    entry = f"{{name: W, forecast: {forecast}, actual: {actual}}}"
    history = f"uncertainty: {{start: 241, history: {entry}}}"
    source, notes = source_of(config(plain + history))
    assert "not used" not in notes and not source.unused_columns()


def test_finer_steps_gaps_and_other_spans_are_set_side_by_side(config, tmp_path):
    path, (_, actual_mw) = windy_config(config, tmp_path, HISTORY), invented()
    quarters_mw = np.repeat(actual_mw[:, 48:], 4, axis=1) * np.tile([0.5, 1.5], 2 * 912)
    quarters_mw[0, 400:440] = np.nan
    write_series(tmp_path / "actual.csv", quarters_mw, FIRST_DAY + timedelta(days=2), minutes=15)
    source, notes = source_of(path)
    actual_mw[:, :48] = actual_mw[0, 148:158] = np.nan
    assert source.uncertainty.history.actual_mw == pytest.approx(actual_mw, nan_ok=True)
    assert "58 of its 960 hours are gaps" in notes


@pytest.mark.parametrize("zoned", [False, True])
def test_files_that_begin_either_side_of_a_clock_change_are_matched(config, tmp_path, zoned):
    path, series = windy_config(config, tmp_path, HISTORY), invented()
    keys = ("uncertainty", "renewables.North", "renewables.South")
    first = datetime(2021, 3, 25, 23, tzinfo=UTC)  # the clocks go forward two days later
    for name, mw, skipped in zip(("forecast", "actual"), series, (0, 100), strict=True):
        local = (
            (first + timedelta(hours=h)).astimezone(ZoneInfo("Europe/Berlin")) for h in range(960)
        )
        times = [time.isoformat(" ", "minutes")[: 22 if zoned else 16] for time in local]
        lines = [f"{time},{north},{south}" for time, north, south in zip(times, *mw, strict=True)]
        (tmp_path / f"{name}.csv").write_text("\n".join(["time,North,South", *lines[skipped:]]))
    tables = (*keys[1:], "uncertainty.history.0.forecast", "uncertainty.history.0.actual")
    zones = [] if zoned else [f"{table}.zone=Europe/Berlin" for table in tables]
    source, notes = source_of(path, *zones, *(f"{key}.start=2021-04-05 01:00" for key in keys))
    assert source.uncertainty.came(24).mw[0] == pytest.approx(series[1][:, 240:264])
    assert "uncertainty.start" not in notes


def test_more_scenarios_than_a_history_has_are_remarked_on(config, tmp_path):
    notes = source_of(windy_config(config, tmp_path, HISTORY), "scenarios=900")[1]
    assert "some come more than once" in notes


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        (["uncertainty.history.0.name=West*"], "'West\\*' matches no renewable"),
        (["uncertainty.history.0.name=Nort"], "is it North"),
        (["uncertainty.history.0.actual.column=North"], "the pattern matches 2 plants"),
        (["uncertainty.history.0.actual.hours=700", "scenarios=5"], "has 29 days"),
        (["uncertainty.start=2021-01-20"], "check uncertainty.start"),
        (["uncertainty.history.0.actual.times=0.01"], "the same unit and times"),
        (["uncertainty.start=null"], "holds the planned hours.*start: 2021-01-11"),
        (["rolling={}", "uncertainty.start=null", "renewables.North.times=0.9"], "has no place"),
        (["rolling={}", "uncertainty.start=2022-01-01"], "lacks what came in 24 hours"),
        (["risk.weight=0.5"], "add `scenarios: 100`"),
        (["scenarios=5", "risk={weight: 0.5, tail: 5}"], "for 5%, write 0.05"),
        (["uncertainty.correlation=1.5"], "uncertainty.correlation"),
        (["scenarios=all"], "all is for uncertainty.file"),
        (["scenarios=2.5"], "should be a number"),
        (["scenarios=100001"], "over the limit of 100,000"),
        (["scenarios=5", "uncertainty=null"], "nothing is uncertain"),
        (["uncertainty.history=null"], "names nothing uncertain"),
    ],
)
def test_mistakes_in_the_keys(config, tmp_path, overrides, cause):
    with pytest.raises(InputError, match=cause):
        source_of(windy_config(config, tmp_path, HISTORY), *overrides)


def test_a_file_gives_its_outcomes_in_any_order_of_rows(config, tmp_path):
    write_outcomes(tmp_path, lambda rows: sorted(rows, key=lambda row: -row[1]))
    source, _ = source_of(windy_config(config, tmp_path, FILE), "scenarios=all")
    scenarios = source.problem.scenarios
    assert (scenarios.labels, scenarios.probability.tolist()) == (("calm", "=gale"), [0.25, 0.75])
    assert scenarios.mw[1, 0].tolist() == list(range(51, 75))
    assert [each.uncertain for each in source.problem.renewables] == [True, False]
    assert "\n'=gale,1,0.75,51\n" in outcomes_csv(scenarios)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows[:30] + rows[31:], "scenario =gale lacks hour 7"),
        (lambda rows: [*rows, rows[3]], "scenario calm has hour 4 twice"),
        (lambda rows: [[s, h - 1, p, mw] for s, h, p, mw in rows], "they count from 1"),
        (lambda rows: [[s, h, 0.45, mw] for s, h, _, mw in rows], "add up to 0.9, not to 1"),
        (lambda rows: [["calm", 1, 0.3, 1], *rows[1:]], "scenario calm has 0.25, 0.3"),
        (lambda rows: [["calm", 1, 0.25, -1], *rows[1:]], "cannot be negative"),
        (lambda rows: [["calm", 1, 0.25, "x"], *rows[1:]], "is not a number"),
        (lambda rows: [["", 1, 0.25, 1], *rows[1:]], "name the scenario in every row"),
    ],
)
def test_mistakes_in_a_file(config, tmp_path, change, cause):
    write_outcomes(tmp_path, change)
    with pytest.raises(InputError, match=cause):
        source_of(windy_config(config, tmp_path, FILE))


def test_a_column_that_names_nothing_is_refused(config, tmp_path):
    write_outcomes(tmp_path, header="scenario,hour,probability,Norht")
    with pytest.raises(InputError, match="'Norht' names no farm or renewable; is it North"):
        source_of(windy_config(config, tmp_path, FILE))


@pytest.mark.parametrize(
    ("override", "cause"),
    [("system.copies=2", "but not a file of outcomes"), ("rolling={}", "does not say what came")],
)
def test_a_file_is_refused_where_it_would_give_a_wrong_cost(config, tmp_path, override, cause):
    write_outcomes(tmp_path)
    with pytest.raises(InputError, match=cause):
        source_of(windy_config(config, tmp_path, FILE), override)


@pytest.mark.parametrize(("section", "copies"), [(HISTORY, 2), (FILE, 1)])
def test_stored_inputs_give_the_same_scenarios(config, tmp_path, section, copies):
    write_outcomes(tmp_path)
    path, (_, actual_mw) = windy_config(config, tmp_path, section), invented()
    actual_mw[1, :30] = actual_mw[0, -5:] = np.nan
    write_series(tmp_path / "actual.csv", actual_mw)
    source, _ = source_of(path, "scenarios=2", f"system.copies={copies}", "risk.weight=0.3")
    assert source.problem.risk == Risk(0.3, 0.05)
    assert_reads_back(source, tmp_path)


def test_farms_move_together_unless_the_config_says_otherwise(paper):
    farm = f"{{weibull: '{DATA / 'paper_weibull.csv'}'}}"
    keys = (f"wind=[{farm}, {farm}]", "scenarios=3")
    together = source_of(paper, *keys)[0].problem.scenarios.mw
    apart = source_of(paper, *keys, "uncertainty.farm_correlation=0")[0].problem.scenarios.mw
    assert np.array_equal(together[:, 0], together[:, 1])
    assert not np.array_equal(apart[:, 0], apart[:, 1])


def test_the_keys_can_be_swept_and_a_farm_needs_no_section(paper):
    sweep = ["sweep={scenarios: [0, 3], uncertainty.seed: [1, 2], wind.turbines: [0, 50]}"]
    problems = load_problems(paper, sweep, notes=[])
    assert (len(problems), len({each.fingerprint for each in problems})) == (8, 4)
    assert len(source_of(paper, "scenarios=3")[0].problem.scenarios) == 3

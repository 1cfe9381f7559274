import csv
import io
import os
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import weibull_min

from tests.inputs.saving import saved
from tests.support import CONFIGS, DATA, paper_farm, rows, wtuc
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.wind.fit import energy_pattern_factor, fit_files, maximum_likelihood
from wtuc_cli.inputs.wind.options import WindOptions

STATION_FILES = Path(os.environ.get("WTUC_WIND_FILES", ""))
needs_stations = pytest.mark.skipif(
    not os.environ.get("WTUC_WIND_FILES"), reason="WTUC_WIND_FILES names no folder"
)


def record(folder, speeds, *, minutes=60, start="2021-01-01", heading="speed (m/s)", name="a.csv"):
    first = datetime.fromisoformat(start)
    lines = [f"{first + timedelta(minutes=minutes * i)},{v}\n" for i, v in enumerate(speeds)]
    return saved(folder, "".join([f"time,{heading}\n", *lines]), name)


def fit(*paths, notes=None, **options):
    return fit_files(paths, WindOptions(**options), notes=[] if notes is None else notes)


def means(*paths, **options):
    return [speeds.mean() for speeds in fit(*paths, **options).speeds]


DAYS = list(range(1, 25)) * 12  # each hour's speed is its number


@pytest.mark.parametrize("method", ["epf", "mle"])
def test_samples_drawn_from_table_1_give_it_back(tmp_path, method):
    farm = paper_farm()
    speeds = np.array(farm.c) * np.random.default_rng(2).weibull(farm.k, (4000, 24))
    fitted = fit(record(tmp_path, speeds.ravel().round(3)), method=method)
    assert fitted.k == pytest.approx(farm.k, rel=0.05)
    assert fitted.c == pytest.approx(farm.c, rel=0.04)


def test_the_energy_pattern_factor_by_hand():
    k, c = energy_pattern_factor(np.array([2.0, 4.0, 6.0]))  # the factor is 96 / 64
    assert (k, c) == pytest.approx((2.64, 4.5013), abs=1e-3)


def test_maximum_likelihood_agrees_with_scipy():
    speeds = 6 * np.random.default_rng(3).weibull(1.7, 200)
    k, _, c = weibull_min.fit(speeds, floc=0)
    assert maximum_likelihood(speeds) == pytest.approx((k, c), rel=1e-4)


def test_samples_within_an_hour_are_averaged_first(tmp_path):
    fitted = fit(record(tmp_path, [2, 8] * 24 * 12, minutes=30))
    assert fitted.speeds[0].tolist() == [5] * 12


def test_shift_stamp_months_and_hub_height(tmp_path):
    path = record(tmp_path, DAYS + [30] * 240, start="2021-01-20")
    assert means(path, months="12-1") == DAYS[:24]
    assert means(path, months=1, shift_hours=-1)[:23] == DAYS[1:24]
    assert means(path, months=1, stamp="end")[:23] == DAYS[1:24]
    assert means(path, months=1, height=10, hub_height=40, shear=0.5)[:2] == [2, 4]


def test_overlapping_files_count_once_and_two_stations_are_refused(tmp_path):
    first = record(tmp_path, DAYS)
    second = record(tmp_path, DAYS, start="2021-01-07", name="b.csv")
    assert len(fit(second, first).speeds[0]) == 18
    with pytest.raises(InputError, match="one station at a time"):
        fit(first, record(tmp_path, DAYS[::-1], name="c.csv"))


def test_what_was_used_and_dropped_is_reported(tmp_path):
    notes = []
    path = record(tmp_path, [*DAYS, 999.9, 77, "", "broken"], heading="ws at 30 m (km/h)")
    fit(path, notes=notes, missing=77)
    assert "timed by 'time'" in notes[0]
    assert "'ws at 30 m (km/h)' in km/h at 30 m; 288 of 292 rows used" in notes[1]
    assert "3 with a missing speed (first: row 290), 1 with no possible speed" in notes[1]


def test_tenths_calms_and_heights_in_headings(tmp_path):
    notes = []
    path = record(tmp_path, ["Calm", *DAYS[1:]], heading='"speed at 2,5 m (0.1 m/s)"')
    assert fit(path, notes=notes).speeds[0][:2] == pytest.approx([0, 0.1])
    assert "at 2.5 m" in notes[1]
    sensor = record(tmp_path, DAYS, heading="WS01")
    assert means(sensor, column="WS01", unit="m/s", height=40, hub_height=40) == DAYS[:24]


def test_speeds_that_are_passed_over_are_named(tmp_path):
    notes = []
    path = record(
        tmp_path, [f"{v},9,20" for v in DAYS], heading="ws10m (m/s),ws80m (m/s),gust (m/s)"
    )
    fit(path, notes=notes, height=10)
    assert "passed over: 'ws80m (m/s)', 'gust (m/s)'" in notes[0]


def test_daily_speeds_are_named_as_the_cause(tmp_path):
    with pytest.raises(InputError, match="one value a day"):
        fit(record(tmp_path, DAYS, minutes=1440, heading="wind_speed_10m_max (km/h)"))


def test_the_command_takes_rows_and_hours(tmp_path):
    lines = [f"{v},{station}" for v in DAYS for station in "AB"]
    path = record(tmp_path, lines, minutes=30, heading="speed (m/s),station")
    assert "'A', 'B'; give --where station=" in wtuc("wind", "fit", path).stderr
    done = wtuc("wind", "fit", path, "--where=station=A", "--start=2021-01-02", "--hours=240")
    assert {row["samples"] for row in csv.DictReader(io.StringIO(done.stdout))} == {"10"}


def test_a_second_table_under_the_first_is_left_out(tmp_path):
    path = record(tmp_path, DAYS)
    path.write_text(path.read_text() + "\ntime,daily max (m/s)\n2021-01-01,20\n")
    assert means(path) == DAYS[:24]


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("STN,speed (m/s)", ["235,5", "260,6"], "several stations or heights"),
        ("Height (m),speed (m/s)", ["10,5", "100,6"], "several stations or heights"),
        ("latitude,v10 (m/s)", ["50,5", "50,-1"], "no column is known as a wind speed"),
        ("u100 (m/s),v10 (m/s)", ["5,5", "5,-1"], "no column is known as a wind speed"),
        ("speed (m/s)", ["35", "60"], "averages 48 m/s"),
        ("Timestamp,speed (m/s)", ["2021-01-01 3:00,5", "2021-01-01 4:00,6"], "the time could be"),
    ],
)
def test_files_that_would_mislead_are_refused(tmp_path, heading, cells, cause):
    with pytest.raises(InputError, match=cause):
        fit(record(tmp_path, cells * 144, heading=heading))


def test_99_is_a_speed_only_where_the_wind_comes_near_it(tmp_path):
    for gale, days in ((20, 12), (85, 13)):
        path = record(tmp_path, [*DAYS, 99.0, gale], heading="speed (km/h)")
        assert len(fit(path).speeds[0]) == days


@pytest.mark.parametrize(
    ("heading", "speeds", "options", "advice"),
    [
        ("speed", DAYS, {}, "--unit"),
        ("speed (mph)", DAYS, {"unit": "m/s"}, "gives 'speed .mph.' in mph"),
        ("anemometer", DAYS, {}, "--column"),
        ("speed (m/s)", DAYS[:100], {}, "--min-samples"),
        ("speed (m/s)", DAYS, {"hub_height": 80}, "--height"),
        ("speed 10 m (m/s)", DAYS, {"height": 80}, "no speed at 80 m"),
        ("speed (m/s)", DAYS, {"shear": 0.2}, "--hub-height"),
        ("speed (m/s)", [0] * 288, {}, "all zero"),
        ("speed (m/s)", ["5 or 2"] * 288, {}, "cannot be read"),
        ("v10 (m/s)", [5, -1] * 144, {"column": "v10"}, "a component of the wind"),
        ("speed (m/s),ws (m/s)", ["5,2"] * 288, {}, "several columns.*--column"),
        ("speed (m/s),station", ["5,A", "6,B"] * 144, {}, "several stations"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(tmp_path, heading, speeds, options, advice):
    with pytest.raises(InputError, match=advice):
        fit(record(tmp_path, speeds, heading=heading), **options)


def test_day_and_month_are_told_apart_only_where_days_follow_each_other(tmp_path):
    def days(*numbers):
        lines = [f"{day:02}/03/2021 {h}:00,{day + h}\n" for day in numbers for h in range(24)]
        return saved(tmp_path, "".join(["time,speed (m/s)\n", *lines]))

    assert len(fit(days(*range(1, 13)), months=3).speeds[0]) == 12
    with pytest.raises(InputError, match=r"ambiguous.*--date-order"):
        fit(days(1, 4, 7), min_samples=2)
    assert len(fit(days(1, 4, 7), date_order="dmy", months=3, min_samples=2).speeds[0]) == 3


def test_the_command_writes_the_table_that_a_config_would_fit(tmp_path):
    out, plot = tmp_path / "fit.csv", tmp_path / "fit.png"
    done = wtuc("wind", "fit", DATA / "synthetic_wind.csv", "--out", out, "--plot", plot)
    assert done.returncode == 0
    assert list(rows(out)[0]) == ["hour", "k", "c", "samples", "mean_speed"]
    assert plot.read_bytes().startswith(b"\x89PNG")
    config = CONFIGS / "measured_wind.yaml"
    from_table = load_problem(config, [f"wind.weibull={out}"], notes=[])
    assert from_table.problem == load_problem(config, notes=[]).problem


def test_the_command_never_writes_over_its_measurements(tmp_path):
    path = record(tmp_path, DAYS)
    assert wtuc("wind", "fit", path, "--out", path).returncode == 2
    assert path.read_text().startswith("time,")


@needs_stations
def test_real_station_files_give_their_expected_fits():
    expected = rows(STATION_FILES / "expected.csv")
    files = {row["file"]: row["options"] for row in expected}
    assert files
    for name, options in files.items():
        done = wtuc("wind", "fit", STATION_FILES / name, *options.split())
        found = list(csv.DictReader(io.StringIO(done.stdout)))
        for key in ("k", "c", "samples"):
            wanted = [float(row[key]) for row in expected if row["file"] == name]
            assert [float(row[key]) for row in found] == pytest.approx(wanted, rel=0.005), name


@needs_stations
@pytest.mark.parametrize("name", ["open_meteo_berlin.csv", "nasa_power_hourly_excerpt.csv"])
def test_real_one_day_files_are_read_and_found_too_short(name):
    done = wtuc("wind", "fit", STATION_FILES / name, "--height", 10, "--hub-height", 80)
    assert done.returncode == 2
    assert "24 of 24 rows used" in done.stderr
    assert "too short" in done.stderr

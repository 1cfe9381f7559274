"""Files that are easily refused or misread, each as it is or with one option."""

import math

import pytest
import yaml
from typer.testing import CliRunner

from tests.support import DATA, ROOT
from wtuc_cli.cli.app import app
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError

FILES = ROOT / "tests" / "fixtures" / "awkward"
SYSTEMS = yaml.safe_load((FILES / "systems.yaml").read_text(encoding="utf-8"))
OPSD_OPTIONS = ("system.load.column=3", "system.load.ignore=rest")
AS_THEY_ARE = {
    "all_must_run_ramps": 5800,
    "blank_ramp": 2300,
    "fractional_min_time": 2800,
    "group_heading_with_units": 1768,
    "half_hour_periods": 19200,
    "heat_rate": 4640,
    "linear_no_history": 1600,
    "pandas_index_load": 1600,
    "pypsa_per_unit": 1600,
    "ramps_off_no_note": 4000,
    "real_load_tabs": 1600,
    "repair_drops_cheap_unit": 4800,
    "shutdown_cost_CostsD": 2300,
    "startup_ramp": 4000,
    "unit_count": 1600,
    "wrong_hint_CostsD": 1660,
}
WITH_OPTIONS = {
    "emission_alpha_beta": (
        "system.units={file: emission_alpha_beta.csv, columns: {cost_fixed: a}, ignore: rest}",
        1928,
    ),
    "numeric_column_as_name": ("system.units.ignore=3", 1600),
    "exponential_start": (
        "system.units={file: exponential_start.csv, ignore: CSH,"
        " columns: {start_sigma: HSC, start_delta: CSC, start_tau_h: TAU}}",
        2159.40,
    ),
    "fuel_price": ("system.units.columns={fuel_price: Fuel Price, cost_fixed: a}", 2828.40),
    "gams_table": ("system.units.lines=2-4", 1600),
    "matlab_paste": ("system.units.lines=1-3", 1600),
    "regional_load": ("system.load.column=['1', '2']", 1600),
    "status_out_of_service": ("system.units.without.status=0", 8000),
    "wind_column": ("renewables=[{name: wind, file: wind_column.csv}]", 800),
}


@pytest.fixture
def systems(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in SYSTEMS.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def read(config, *overrides):
    return load_problem(config, overrides, notes=[], adequate=False).problem


@pytest.mark.parametrize("name", AS_THEY_ARE | WITH_OPTIONS)
def test_a_system_gives_its_optimum(systems, name):
    arguments, cost = ["solve", f"{name}.yaml"], AS_THEY_ARE.get(name)
    if name in WITH_OPTIONS:
        with pytest.raises(InputError):
            read(systems / f"{name}.yaml")
        option, cost = WITH_OPTIONS[name]
        arguments += ["--set", option]
    said = CliRunner().invoke(app, arguments, catch_exceptions=False).stdout
    assert "optimal, proven" in said and f"best ${cost:,.2f}" in said


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("valve_point", "rad/MW.* gives valve points"),
        ("no_headings", "no column gives p_min_mw"),
        ("infeasible_min_up", r"Ash \(min_up_h"),
    ],
)
def test_a_system_is_refused_with_its_cause(systems, name, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(systems / f"{name}.yaml", notes=[])


@pytest.fixture
def config(tmp_path):
    def write(load=DATA / "kazarlis10_load.csv"):
        text = f"system:\n  units: '{DATA / 'kazarlis10_units.csv'}'\n  load: '{load}'\n"
        (tmp_path / "a.yaml").write_text(text)
        return tmp_path / "a.yaml"

    return write


@pytest.mark.parametrize(
    ("name", "hours", "energy_mwh", "first_mw"),
    [
        ("ambiguous_days", 72, 215_679, 2496),
        ("clock_change", 25, 74_391, 2533),
        ("entsoe_heading", 24, 71_957, 2464),
        ("five_minute", 24, 72_029.8, 2444.2),
        ("halfhour_periods", 24, 71_898.5, 2474.5),
        ("named_mw", 24, 71_957, 2464),
        ("opsd_headings", 24, 71_957, 2464),
    ],
)
def test_a_download_gives_its_load(config, name, hours, energy_mwh, first_mw):
    path = config(FILES / "load" / f"{name}.csv")
    load_mw = read(path, *OPSD_OPTIONS * (name == "opsd_headings")).load_mw
    expected = (hours, energy_mwh, first_mw)
    assert (len(load_mw), sum(load_mw), load_mw[0]) == pytest.approx(expected, abs=0.06)


def test_a_download_of_over_a_year_needs_its_hours(config):
    path = config(FILES / "load" / "over_a_year.csv.gz")
    with pytest.raises(InputError, match="over the limit of 8,784"):
        read(path)
    assert read(path, "system.load.hours=168").hours == 168


@pytest.mark.parametrize(
    ("name", "options", "k", "c"),
    [
        ("asos_layout.csv", "", 2.2655, 9.7281),
        ("epw_with_headings.csv", "", 2.3047, 9.7355),
        ("isd_lite_layout.gz", "", 2.3047, 9.7355),
        ("knmi_layout.txt", "", 2.3047, 9.7355),
        ("layout.epw", "", 2.3047, 9.7355),
        ("two_header_rows.csv", ", height: 80, unit: m/s", 2.3047, 9.7355),
        ("uv_one_sided.csv", ", hub_height: 10", 2.3047, 9.7355),
    ],
)
def test_a_download_gives_its_wind_at_hour_15(config, name, options, k, c):
    wind = f"wind.measurements={{file: '{FILES / 'wind' / name}'{options}}}"
    (farm,) = read(config(), wind).farms
    assert (farm.k[14], farm.c[14]) == pytest.approx((k, c), abs=2e-4)


def test_tabbed_wind_keeps_the_spaces_in_its_headings(config):
    (farm,) = read(config(), f"wind.measurements={FILES / 'wind' / 'tabs_and_spaces.txt'}").farms
    means = [c * math.gamma(1 + 1 / k) for k, c in zip(farm.k, farm.c, strict=True)]
    assert sum(means) / 24 == pytest.approx(7.235, abs=1e-3)


def test_daily_wind_is_refused_as_daily(config):
    with pytest.raises(InputError, match="one value a day"):
        read(config(), f"wind.measurements={FILES / 'wind' / 'daily.csv'}")

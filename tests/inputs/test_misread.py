"""Stand-ins, with invented numbers, for public files that are easily misread."""

import re
from pathlib import Path

import pytest

from tests.inputs.saving import saved
from tests.oracles import brute_force_cost
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.wind.fit import fit_files
from wtuc_cli.inputs.wind.options import WindOptions

FILES = Path(__file__).parent / "misread"
PER_MW = "{{column: {}, times: max_capacity}}".format
# Each is refused with this cause, unless it is None. With the options, it gives this optimum.
CASES = {
    "blank_corner_heading": (None, [], 5310),
    "costs_per_mw_unstated": (
        "is only $60 for the 900 MW",
        [f"units.columns={{cost_fixed: {PER_MW(5)}, start_cost: {PER_MW(6)}}}"],
        28_700,
    ),
    "emission_kg_as_tonnes": (None, [], 13_000),
    "emission_short_tons_as_tonnes": (None, [], 13_071.85),
    "flag_column_as_ramp_down": (
        "'DR' (0, 0), as ramp_down_mw, is 0 in every row",
        ["units.columns.ramp_down_mw={column: 7, unit: '%'}", "units.ignore=rest"],
        4600,
    ),
    "fuel_price_on_numbered_cost": (None, [], 6600),
    "fuel_price_on_numbered_dollars": (None, [], 2200),
    "heading_with_bus_inside": ("- Combustion turbine start", ["units.columns.start_cost=6"], 3100),
    "held_heading_in_brackets": ("'Ash (status)' (0, 0) names no unit", [], None),
    "held_hour_range": ("'2-3' is not a number", [], None),
    "index_column_as_load": ("Demand", ["load.column=3", "load.ignore=rest"], 8000),
    "load_in_one_row": ("transposed: true", ["load.transposed=true"], 86_400),
    "matlab_source": ("`lines`", ["units.lines=2-4"], 5310),
    "missing_fuel_price_random": ("row 2: fuel_price: the fuel price is not given", [], None),
    "must_run_column": ("- MR", ["units.columns.must_run=MR"], 3600),
    "offer_drops_filled_column": (
        "(400, 150) both mean cost_fixed",
        ["units.columns.cost_fixed=CostFixed", "units.ignore=NoLoadCost"],
        4100,
    ),
    "offer_forecast_and_actual_wind": (
        "Wind generation (MW)",
        ["load.ignore=3", "renewables={name: Wind, file: FOLDER/load.csv, column: 4}"],
        8000,
    ),
    "offer_fuel_price_on_money": (
        "- usd_per_mmbtu",
        ["units.ignore=6", "units.columns={cost_fixed: c, cost_quadratic: a}"],
        3620,
    ),
    "offer_quadratic_as_fixed": ("as cost_quadratic, seems far too large", [], None),
    "price_column_as_load": (None, [], 26_730),
    "ramp_taken_for_valve_points": (
        "cost_quadratic: ai",
        ["units.columns={cost_fixed: ci, cost_quadratic: ai}", "ramps=false"],
        7648,
    ),
    "ramps_dropped": (None, [], 9100),
    "record_type_headings": (None, [], 10_150),
    "repeated_row_no_headings": (None, ["units.lines=1-2"], 9080),
    "scenarios_in_wide_layout": ("a row for each scenario and hour", [], None),
    "share_headed_percentage": (
        "(0.5, 2.5) is used, name it with its unit",
        ["units.columns.ramp_up_mw={column: 6, times: p_max_mw}"],
        3900,
    ),
    "spreadsheet_error_cell": ("row 2, column cost_fixed: '#DIV/0! (error)'", [], None),
    "su_sd_columns": ("- SU", ["units.columns={start_cost: SU, shutdown_cost: SD}"], 2400),
    "su_sd_dropped": ("- SU", ["units.columns={startup_mw: SU, shutdown_mw: SD}"], 13_050),
    "two_tables_series": (None, [], 8900),
    "two_tables_units": (None, [], 5310),
    "unit_row_blank_first_cell": (None, [], 5310),
    "where_on_name_loses_names": (None, [], 5500),
    "wind_rows_as_thermal": (
        "without: {Resource: [onshore_wind_turbine, solar_photovoltaic]}",
        ["units.lines=1-3", "units.columns.name=R_ID"],
        8700,
    ),
    "wind_rows_with_heat_rate": (
        "without: {Fuel Category: [Wind, Solar]}",
        ["units.without={Fuel Category: [Wind, Solar]}"],
        6400,
    ),
    "zero_capacity_row": ('without: {p_nom: ["0"]}', ["units.without.p_nom='0'"], 5500),
}


def read(name, options=()):
    folder = FILES / name
    keys = [each if each.startswith("renewables") else f"system.{each}" for each in options]
    settings = [key.replace("FOLDER", folder.as_posix()) for key in keys]
    return load_problem(folder / "study.yaml", settings, notes=[]).problem


def optimum(problem):
    if len(problem.units) > 1 or problem.hours < 4:
        return brute_force_cost(problem)
    (unit,) = problem.units  # which is on throughout, at a linear cost
    return unit.cost_linear * sum(problem.load_mw)


def test_every_folder_is_a_case():
    assert {folder.name for folder in FILES.iterdir()} == CASES.keys()


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_rightly_or_its_cause_is_named(name):
    cause, options, cost = CASES[name]
    if cause:
        with pytest.raises(InputError, match=re.escape(cause)):
            read(name)
    if cost:
        assert optimum(read(name, options)) == pytest.approx(cost)


def test_rows_that_are_chosen_by_name_keep_it():
    assert read("where_on_name_loses_names").names == ("Lark", "Rook")


def test_components_at_two_heights_are_refused(tmp_path):
    rows = (f"2022-03-01 {hour:02}:00,3.2,{hour}\n" for hour in range(24))
    file = saved(tmp_path, "valid_time,u100,v10\n" + "".join(rows))
    with pytest.raises(InputError, match="'u100' is at 100 m and 'v10' at 10 m"):
        fit_files([file], WindOptions(column="u100,v10", unit="m/s"), notes=[])

import math
from dataclasses import replace

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.inputs.saving import as_text, cells_of, saved
from tests.inputs.units.reading import fleet_of, lines_of, read, refusal
from tests.support import DATA, ROOT, paper_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.units import UnitsOptions, read_units

HEADER, *BODY = cells_of(DATA / "kazarlis10_units.csv")
PLANTS = (
    "name,size,floor,price,fuel,bus,ramp\n"
    "Oak,200,0.25,20,coal,7,\nFir,50,0.5,40,Gas,8,10\nElm,10,0,90,oil,9,5\n"
)
COLUMNS = {
    "p_max_mw": "size",
    "p_min_mw": {"column": "floor", "times": "size"},
    "cost_linear": {"column": 4, "times": [2, "floor"]},
}


def test_columns_times_values_where_and_ignore(tmp_path):
    fleet = fleet_of(
        tmp_path,
        PLANTS,
        ramps=True,
        columns=COLUMNS,
        values={"ramp_up_mw": 99, "initial_h": -24},
        where={"fuel": ["coal", "gas"]},
        ignore=["bus"],
    )
    assert [
        (u.p_min_mw, u.p_max_mw, u.cost_linear, u.ramp_up_mw, u.ramp_down_mw, u.initial_h)
        for u in fleet.units
    ] == [(50, 200, 10, 99, math.inf, -24), (25, 50, 40, 10, 10, -24)]
    assert fleet.ignored == ("bus",)


def test_the_example_in_the_manual(tmp_path):
    page = (ROOT / "docs" / "inputs" / "tables.md").read_text(encoding="utf-8")
    options = yaml.safe_load(page.split("```yaml")[1].split("```")[0])["system"]["units"]
    text = "name,size,floor,price,fuel,bus,exchange\nOak,200,0.25,0.02,coal,7,1.5\n"
    text += "Fir,9,0,1,gas,7,1\n"
    unit, _ = read(tmp_path, text, **options | {"file": str(tmp_path / "table.csv")})
    assert (unit.p_min_mw, unit.cost_linear, unit.cost_fixed) == (50, 30, 300)


def test_a_value_may_go_by_the_text_of_a_column(tmp_path):
    values = {"cost_fixed": {"fuel": {"coal": 3, "gas": 5}}}
    units = read(tmp_path, PLANTS, columns=COLUMNS, values=values)
    assert [unit.cost_fixed for unit in units] == [3, 5, 0]


@given(order=st.permutations(range(len(HEADER))), headed=st.booleans())
def test_columns_by_number_under_any_headings_or_none(tmp_path_factory, order, headed):
    rows = [[f"Spalte {letter}" for letter in "ABCDEFGHIJKLMN"]] * headed + BODY
    text = as_text([[row[index] for index in order] for row in rows])
    columns = {HEADER[index]: number for number, index in enumerate(order, start=1)}
    folder = tmp_path_factory.mktemp("numbers")
    assert read(folder, text, ramps=True, columns=columns) == paper_problem().units


def test_a_table_without_headings_is_told_of_every_column(tmp_path):
    message = refusal(tmp_path, as_text(BODY))
    assert "no column gives p_min_mw" in message and "- 3  # 455, 455, 130" in message


def test_the_config_overrules_a_heading(tmp_path):
    swapped = {"min_up_h": "cold_start_h", "cold_start_h": "min_up_h"}
    assert read(tmp_path, as_text([HEADER, *BODY]), columns=swapped) == tuple(
        replace(unit, min_up_h=unit.cold_start_h, cold_start_h=unit.min_up_h)
        for unit in paper_problem().units
    )


def test_times_takes_the_place_of_a_stated_unit(tmp_path):
    text = "Pmin,Pmax,b,Gradient (MW/min)\n1,90,20,2\n"
    for source in ("Gradient", {"column": "Gradient", "times": 60}):
        assert read(tmp_path, text, ramps=True, columns={"ramp_mw": source})[0].ramp_up_mw == 120


def test_without_leaves_out_a_row_that_has_any_of_its_values(tmp_path):
    without = {"name": "Oak", "fuel": ["gas"]}
    assert [unit.name for unit in read(tmp_path, PLANTS, columns=COLUMNS, without=without)] == [
        "Elm"
    ]


@pytest.mark.parametrize("heading", ["name", "Unit", "GEN UID"])
def test_choosing_rows_by_their_names_keeps_the_names(tmp_path, heading):
    units = read(tmp_path, PLANTS.replace("name", heading), columns=COLUMNS, where={heading: "Fir"})
    assert [unit.name for unit in units] == ["Fir"]


def test_a_price_is_never_taken_for_power(tmp_path):
    text = "Pmin,$/MWh,b\n1,90,20\n"
    assert "unit that is unknown or does not suit" in refusal(
        tmp_path, text, columns={"p_max_mw": 2}
    )
    text = "Pmin,Pmax,Price $/MWh of 2020\n1,90,20\n"
    assert read(tmp_path, text, columns={"cost_linear": 3})[0].cost_linear == 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"p_max_mw": "sise"}}, "'sise', which is not there; its columns are 1 'name'"),
        ({"columns": {"p_max_mw": {"column": "size", "times": "2*bus"}}}, "is not there"),
        ({"columns": {"p_max_mw": 8}}, "is not there"),
        ({"columns": {"p_nom": "size"}}, "'p_nom' is not one of our columns"),
        ({"format": "pipsa"}, "there is no 'pipsa'; use a YAML file, or one of dispa_set"),
        ({"ignore": ["buss"]}, "ignore names the column 'buss'"),
        ({"where": {"fuel": "peat"}}, "no row has 'peat' under fuel, which holds 'Gas'"),
        ({"values": {"min_up_h": -1}}, "min_up_h: -1 cannot be negative"),
        ({"values": {"fuel_price": 3}, "columns": COLUMNS}, "every cost is in money already"),
        ({"columns": COLUMNS | {"cost_fixed": {"column": 4, "times": "ramp"}}}, "factor, is empty"),
    ],
)
def test_an_option_that_does_not_fit_the_table(tmp_path, options, cause):
    assert cause in refusal(tmp_path, PLANTS, **{"columns": COLUMNS} | options)


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"p_max_mw": "???"}},
        {"columns": {"p_max_mw": None}},
        {"values": {"p_max_mw": "size"}},
        {"values": {"fuel_price": {"gas": 4}}},
        {"values": {"name": 1}},
    ],
)
def test_an_option_that_fits_no_table(options):
    with pytest.raises(ValidationError):
        UnitsOptions(file="units.csv", **options)


def test_every_unknown_column_stops_the_run_until_it_is_ignored(tmp_path):
    extra = [*(f"Spalte {number}" for number in range(30)), "no", "a: b", "#1", "7"]
    text = as_text([HEADER + extra, *(row + ["x"] * len(extra) for row in BODY)])
    lines = lines_of(refusal(tmp_path, text))
    for options in (lines, {"ignore": "rest"}):
        fleet = fleet_of(tmp_path, text, ramps=True, **options)
        assert fleet.units == paper_problem().units
        assert {*extra} - {*fleet.ignored} == {"no"}  # which is a heading of names


def test_a_unit_in_the_config_takes_the_place_of_a_stated_one(tmp_path):
    columns = {
        "p_min_mw": {"column": 1, "unit": "%"},
        "cost_linear": {"column": 3, "unit": "ct/kWh"},
    }
    (unit,) = read(tmp_path, "Pmin (MW),Pmax,b\n25%,80,3\n", columns=columns)
    assert (unit.p_min_mw, unit.cost_linear) == (20, 30)


def test_a_users_own_preset_lies_under_the_config(tmp_path):
    preset = yaml.safe_dump({"title": "Ours", "columns": COLUMNS, "values": {"min_up_h": 3}})
    notes, own = [], {"columns": {"cost_linear": "price"}, "values": {"min_down_h": 2}}
    oak, *_ = read(tmp_path, PLANTS, notes, format=str(saved(tmp_path, preset, "a.yaml")), **own)
    assert (oak.p_min_mw, oak.cost_linear, oak.min_up_h, oak.min_down_h) == (50, 20, 3, 2)
    assert notes[0].endswith("read with the preset a (Ours)")
    faulty = saved(tmp_path, "colums: {}", "b.yaml")
    assert "b.yaml: colums" in refusal(tmp_path, PLANTS, format=str(faulty))


def test_units_have_their_bus_and_kind_as_text(tmp_path):
    units = read(tmp_path, PLANTS.replace(",7,", ",007,"), columns=COLUMNS)
    assert [(unit.bus, unit.kind) for unit in units] == [
        ("007", "coal"),
        ("8", "Gas"),
        ("9", "oil"),
    ]


def test_the_numbers_that_rules_name_come_back_by_unit(tmp_path):
    text = "name,Pmin,Pmax,b,count,H,MVA,Heat rate\nOak,1,9,20,2,4,10,7\nFir,1,8,30,1,,5,6\n"
    columns = {"inertia": {"column": "H", "times": "MVA"}}
    wanted = ("inertia", "MVA", "p_max_mw", "Heat rate")
    options = UnitsOptions(file=str(saved(tmp_path, text)), columns=columns)
    fleet = read_units(options, ramps=True, notes=[], numbers=wanted)
    assert [*map(fleet.numbers.get, wanted)] == [(40, 40, 0), (10, 10, 5), (9, 9, 8), (7, 7, 6)]
    with pytest.raises(InputError, match="names the column 'crew', which is not there"):
        read_units(options, ramps=True, notes=[], numbers=(*wanted, "crew"))


def test_a_column_that_lends_a_limit_keeps_its_meaning(tmp_path):
    (unit,) = read(tmp_path, "Pmin,Pmax,b\n5,9,20\n", ramps=True, columns={"startup_mw": "Pmin"})
    assert (unit.p_min_mw, unit.startup_mw) == (5, 5)

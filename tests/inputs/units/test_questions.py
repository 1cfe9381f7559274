"""A column that may change the problem is read, asked about or refused, and never just dropped."""

import pytest

from tests.inputs.saving import as_workbook
from tests.inputs.units.reading import lines_of, read, read_once_answered, refusal


def table(headings, cells):
    return f"Unit,Pmin,Pmax,b ($/MWh),{headings}\nOak,20,200,30,{cells}\n"


def fields(unit, expected):
    return {name: getattr(unit, name) for name in expected}


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Ramp %/min", "2", {"ramp_down_mw": 240}),
        ("Ramp rate (p.u./h)", "0.3", {"ramp_up_mw": 60}),
        ("Ramp,Shutdown ramp %", "9,40", {"shutdown_mw": 80}),
        ("Ramp,Start-up (MW),Start-up ($)", "9,50,7", {"startup_mw": 50, "hot_start_cost": 7}),
        ("Ramp,Start cost (EUR/MW)", "9,3", {"cold_start_cost": 600}),
        ("Ramp,Min up (min),Min down (days)", "9,90,2", {"min_up_h": 2, "min_down_h": 48}),
        ("Ramp,Initially on,Initial hours", "9,0,-6", {"initial_h": -6}),
        ("Ramp,P0,MDT", "9,0,3", {"initial_h": -4}),
        ("Ramp,sigma,delta,tau", "9,1,2,3", {"start_delta": 2, "start_tau_h": 3}),
        ("Ramp,a ($/h)", "9,50", {"cost_fixed": 50}),
        ("Ramp (kW/min),Remarks", "500,new", {"ramp_up_mw": 30}),
    ],
)
def test_what_is_beyond_doubt_is_read(tmp_path, headings, cells, expected):
    assert fields(read(tmp_path, table(headings, cells), ramps=True)[0], expected) == expected


@pytest.mark.parametrize(
    ("headings", "cells", "columns", "expected"),
    [
        ("Ramp", "0.25", {"ramp_mw": {"column": "Ramp", "times": "Pmax"}}, {"ramp_up_mw": 50}),
        ("RU", "9", {"ramp_down_mw": "RU", "ramp_up_mw": "RU"}, {"ramp_down_mw": 9}),
        ("Ramp,SU", "9,40", {"startup_mw": "SU"}, {"startup_mw": 40}),
        ("Ramp,SU,SD", "9,900,5", {"start_cost": 6, "shutdown_cost": 7}, {"shutdown_cost": 5}),
        ("Ramp,Max output at start", "9,45", {"startup_mw": 6}, {"startup_mw": 45}),
        ("Ramp,Anfahrkosten", "9,70", {"start_cost": 6}, {"hot_start_cost": 70}),
        ("Ramp,Cost of a stop", "9,70", {"shutdown_cost": 6}, {"shutdown_cost": 70}),
        ("Ramp,mn_up_h", "9,4", {"min_up_h": 6}, {"min_up_h": 4}),
        ("Ramp,ZK", "9,4", {"min_up_h": 6}, {"min_up_h": 4}),
        ("Ramp,Verweilen (h)", "9,4", {"min_up_h": 6}, {"min_up_h": 4}),
        ("Ramp,Status", "9,-3", {"initial_h": 6}, {"initial_h": -3}),
        ("Ramp,U0,S0", "9,0,2", {"initial_on_h": 6, "initial_off_h": 7}, {"initial_h": -2}),
        ("Ramp,Initially online", "9,0", {"initial_on": 6}, {"initial_h": -2}),
        ("Ramp,Units", "9,3", {"count": 6}, {"name": "Oak_1"}),
        ("Ramp,VOM", "9,4", {"cost_om": 6}, {"cost_linear": 34}),
        ("Ramp,RSU", "9,45", {"startup_mw": 6}, {"startup_mw": 45}),
        ("Ramp,Initial status,MDT", "9,off,3", {"initial_on": 6}, {"initial_h": -4}),
        ("Ramp,a", "9,500", {"cost_fixed": 6}, {"cost_fixed": 500}),
        ("Ramp,c0,c2", "9,0.01,500", {"cost_fixed": 7, "cost_quadratic": 6}, {"cost_fixed": 500}),
        (
            "Ramp,HSC,CSC,CSH,Cooling (h)",
            "9,5,6,1,2",
            {"start_sigma": 6, "start_delta": 7, "start_tau_h": 9},
            {"start_delta": 6, "start_tau_h": 2},
        ),
    ],
)
def test_what_is_in_doubt_is_refused_until_it_is_named(
    tmp_path, headings, cells, columns, expected
):
    answer = {"columns": columns, "ignore": ["CSH"] * ("CSH" in headings)}
    units = read_once_answered(tmp_path, table(headings, cells), answer, ramps=True)
    assert fields(units[0], expected) == expected


def test_a_minimum_under_an_unknown_heading_is_not_taken_as_0_in_silence(tmp_path):
    text = "name,p_nom,marginal_cost,MSL\nOak,90,20,30\n"
    assert read_once_answered(tmp_path, text, {"columns": {"p_min_mw": "MSL"}})[0].p_min_mw == 30


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("HSC,Warm start cost,CSC", "1,2,3"), "- Warm start cost"),
        (table("HSC,CSC", "1,2"), "no column gives cold_start_h"),
        ("Pmin (kW),Pmax (kW),b\n100,900,0.02\n", "the table has its capacity in kW"),
        ("Pmin,Pmax,Fixed cost ($/year),b\n1,9,500,20\n", "some columns are not used"),
        ("Pmin,Pmax,b,Heat rate,Fuel price\n1,9,5,9,3\n", "running cost in more than one way"),
        ("Pmin,Pmax,Efficiency,Fuel cost ($/MWh)\n1,9,0.4,30\n", "MWh of fuel"),
        ("Units,Pmin,Pmax,b\n3,1,9,20\n2,1,9,30\n", "- Units"),
        ("Plant,Pmin,Pmax,b\nA,1,9,20\nA,1,9,30\n", "a name of its own"),
        ("Einheit,Pmin,Pmax,b\nOak,1,9,20\n", "name: Einheit"),
        ("name,Pmin,Pmax,b\nA,1,9,20\nB,1,9,20\nTotal,1,20,3\n", "labelled as a total"),
        ("Pmin,Pmax,b,Status\n1,9,5,aktiv\n1,9,5,stillgelegt\n", "stillgelegt) is a status"),
        ("name,p_nom,marginal_cost\ncoal,90,20\nwind 1,50,0\n", "without: {name: [wind 1]}"),
        (table("Type,Fuel ($/MBtu)", "coal,3"), '- "Fuel ($/MBtu)"'),
        ("name,Pmin,Pmax,b\nHydro_1,0,9,1\nOak,1,9,20\n", "without: {name: [Hydro_1]}"),
        (table("Capacity", "180"), "both mean p_max_mw"),
        (table("count", "1.5"), "not a whole number of units"),
        (table("count", "5001"), "over the limit"),
        (table("MUT,MDT", "3"), "the row ends before this column"),
        (table("cost_mw_1,cost_at_1,cost_mw_2,cost_at_2", "20,9,200,99"), "more than one way"),
        (as_workbook(A=[["Pmin", "Pmax", "c0", "b"], [1, 9, "=1+1", 3]]), "formula"),
        ("Pmin,Pmax,P1,C1,P2,C2\n1,9,1,50,9,200\n", "far too large"),
        ("Pmin,Pmax,b (MBtu/MWh)\n1,9,10\n", "a fuel price is needed"),
        ("name,p_nom,p_max_pu,marginal_cost\nA,,0.9,5\nB,9,1,5\n", 'without: {p_nom: [""]}'),
        ("name,Pmin (pu),Pmax (pu),b\nA,0.1,2.5,5\n", "no column gives rated_mw"),
        ("Limits in kW\nname,Pmin,Pmax,b\nA,10,250,5\n", "kW in its title"),
        ("%Pmin Pmax b\ndata = [1 9 20;\n1 9 30];\n", "`lines`"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "workbook",
)
def test_a_refusal_names_its_cause(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("heading", "out", "serving"),
    [
        ("GEN_STATUS", -1, 1),
        ("Status", "Forced outage", "Available"),
        ("Retired", "yes", ""),
        ("Type", "Solar PV", "Base load"),
    ],
)
def test_rows_that_are_no_units_in_service(tmp_path, heading, out, serving):
    text = f"Unit,Pmin,Pmax,b,{heading}\nA,1,9,20,{out}\nB,1,9,30,{serving}\n"
    (unit,) = read_once_answered(tmp_path, text, {"without": {heading: out}})
    assert unit.name == "B"


def test_each_default_is_noted(tmp_path):
    notes = []
    read(tmp_path, table("RU,RD,MUT", ",5,2.2"), notes, ramps=True)
    subjects = "cost_fixed cost_quadratic start_cost min_up_h min_down_h initial_h"
    assert [note.split(": ")[1].split()[0] for note in notes] == subjects.split()


def test_one_refusal_asks_about_rows_columns_and_units_together(tmp_path):
    text = "Unit,Pmin,Pmax,Fuel,MR\nA,0.5,90,gas,1\nB,0,80,wind,0\nC,,,gas,0\n"
    assert lines_of(refusal(tmp_path, text)) == {
        "columns": {"cost_linear": None, "p_min_mw": {"column": "Pmin", "unit": None}}
        | {None: None},  # which keeps MR from being passed over by pasting alone
        "without": {"Fuel": ["wind"], "Pmax": [""]},
        "ignore": ["MR"],
    }


@pytest.mark.parametrize(
    ("headings", "cells", "name", "column", "costs"),
    [
        ("b,VOM", "30,4", "cost_om", "VOM", (34, 30)),
        ("b,Fuel price", "10,3", "fuel_price", "Fuel price", (30, 10)),
    ],
)
def test_an_offered_column_may_be_named_or_left(tmp_path, headings, cells, name, column, costs):
    text = f"Pmin,Pmax,{headings}\n1,9,{cells}\n"
    assert lines_of(refusal(tmp_path, text)) == {"columns": {name: None}, "ignore": [column]}
    answers = ({name: column}, {})
    units = [read(tmp_path, text, columns=each, ignore=column)[0] for each in answers]
    assert tuple(unit.cost_linear for unit in units) == costs


def test_of_two_columns_with_one_meaning_either_may_be_named(tmp_path):
    text = table("No-load,Fixed cost", "5,7")
    lines = lines_of(refusal(tmp_path, text)) | {"columns": {"cost_fixed": "Fixed cost"}}
    assert read(tmp_path, text, **lines)[0].cost_fixed == 7


def test_a_ramp_of_0_throughout_is_asked_about(tmp_path):
    assert "may be a flag" in refusal(tmp_path, table("RU,DR", "9,0"), ramps=True)


@pytest.mark.parametrize(
    "heading", ["c x 1e-3", "Cost (thousand $/MWh)", "Cost ($/MW per 10 min)", "Cost [$/h]", "$/lb"]
)
def test_a_named_column_with_a_unit_that_does_not_suit_is_refused(tmp_path, heading):
    text = f"Pmin,Pmax,{heading}\n1,9,20\n"
    assert "unit: ???" in refusal(tmp_path, text, columns={"cost_linear": 3})


@pytest.mark.parametrize(("heading", "names"), [("Bus", ["G1", "G2"]), ("Gen No.", ["7", "4"])])
def test_numbers_are_names_only_if_their_heading_says_so(tmp_path, heading, names):
    units = read(tmp_path, f"{heading},Pmin,Pmax,b\n7,1,9,20\n4,1,9,30\n")
    assert [unit.name for unit in units] == names


def test_a_unit_that_is_called_wind_is_thermal_only_if_the_config_insists(tmp_path):
    text, named = "source,Pmin,Pmax,b\nWind,0,90,5\nOak,1,9,20\n", {"columns": {"name": "source"}}
    assert lines_of(refusal(tmp_path, text)) == named | {"without": {"source": ["Wind"]}}
    assert len(read_once_answered(tmp_path, text, {"ignore": "source"}, **named)) == 2

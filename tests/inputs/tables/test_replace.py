"""`replace` gives what a file with that cell changed gives, and `values` must fill some cell."""

import re

import pytest

import wtuc_cli
from tests.inputs.units.reading import read, refusal
from wtuc_cli.inputs.units import UnitsOptions, read_units

UNITS = "name,p_min_mw,p_max_mw,cost_linear,kind\nA,10,100,20,coal\nB,,50,40,gas\n"
FILLED = {"p_min_mw": 5}
FILES = {
    "units.csv": "name,bus,p_min_mw,p_max_mw,cost_linear\nNO,A,0,300,20\n010,B,0,300,80\n",
    "load.csv": "load_mw\n200\n210\n",
    "buses.csv": "name,load_share\nA,0\nB,1\n",
    "branches.csv": "name,from_bus,to_bus,reactance,limit_mw\nL,A,B,0.1,100\nM,A,B,1e6,\n",
    "links.csv": "name,from_bus,to_bus,limit_mw\nCable,A,B,0\n",
    "a.yaml": "system: {units: units.csv, load: load.csv, reserve: 0}\n"
    "network: {buses: buses.csv, branches: branches.csv, links: links.csv}\n",
}


@pytest.fixture
def config(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "a.yaml"


@pytest.mark.parametrize(
    ("table", "replace", "old", "new"),
    [
        (UNITS, {"p_max_mw": {"B": 70}}, ",50,", ",70,"),
        (UNITS, {"p_min_mw": {"B": 7}}, "B,,", "B,7,"),
        (
            "name,Pmin (GW),Pmax (GW),cost_linear\nA,0,0.1,20\n",
            {"p_max_mw": {"A": 300}},
            "0.1",
            "0.3",
        ),
        (
            "name,Pmin (pu),p_max_mw,cost_linear\nA,0.5,100,20\n",
            {"p_max_mw": {"A": 80}},
            "100",
            "80",
        ),
        (
            "name,p_min_mw,p_max_mw,heat_rate,fuel price ($/GJ)\nA,0,100,9,3\n",
            {"fuel_price": {"A": 4}},
            ",3",
            ",4",
        ),
    ],
)
def test_a_replaced_cell_is_as_an_edited_one(tmp_path, table, replace, old, new):
    options = {"values": FILLED} if table == UNITS and "p_min_mw" not in replace else {}
    edited = read(tmp_path, table.replace(old, new), **options)
    assert read(tmp_path, table, replace=replace, **options) == edited


def test_a_column_that_only_a_rule_uses_is_replaced(tmp_path):
    (tmp_path / "u.csv").write_text(
        "name,p_min_mw,p_max_mw,cost_linear,water\nA,0,9,1,2\nB,0,9,1,3"
    )
    options = UnitsOptions(file=str(tmp_path / "u.csv"), replace={"water": {"B": 5}})
    assert read_units(options, ramps=False, notes=[], numbers=["water"]).numbers == {
        "water": (2, 5)
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"replace": {"p_max_mw": {"C": 1}}}, "no row is named 'C'; the rows are A, B"),
        ({"replace": {"p_max": {"A": 1}}}, "'p_max' is not one of our columns"),
        ({"replace": {"heat_rate": {"A": 9}}}, "no column gives heat_rate"),
        ({"replace": {"kind": {"A": 1}}}, "only numbers can be replaced"),
        ({"replace": {"p_max_mw": {"A": -1}}}, "row 2, column p_max_mw"),
        ({"values": {"p_max_mw": 9}}, "values.p_max_mw fills no cell.*`replace: {p_max_mw:"),
        ({"values": {"p_min_mw": {"kind": {"coal": 1, "gas": 2}}}}, "kind.coal fills no cell"),
        ({"values": {"p_min_mw": {"kind": {"oil": 1}}}}, "no row has 'oil' under kind"),
    ],
)
def test_a_number_that_would_change_nothing_is_refused(tmp_path, options, cause):
    assert re.search(cause, refusal(tmp_path, UNITS, **{"values": FILLED} | options))


def test_values_may_name_a_kind_that_the_table_lacks(tmp_path):
    values = {"p_min_mw": {"kind": {"gas": 2, "oil": 1}}}
    assert [unit.p_min_mw for unit in read(tmp_path, UNITS, values=values)] == [10, 2]


def test_every_table_of_a_network_is_replaced(config):
    overrides = {
        "network.buses.replace.load_share.A": 3,
        "network.branches.replace.in_service.M": 0,
        "network.links.replace.limit_mw.Cable": 30,
    }
    network = wtuc_cli.load_config(config, overrides).network
    assert network.load_share[:, 0].tolist() == [0.75, 0.25]
    assert [branch.name for branch in network.branches] == ["L"]
    assert network.links[0].limit_mw == 30
    with pytest.raises(wtuc_cli.InputError, match=r"limit_mw\.name\.L fills no cell.*replace"):
        wtuc_cli.load_config(config, {"network.branches.values.limit_mw.name.L": 200})


def test_a_rows_name_stays_as_it_is_typed(config):
    units = "{file: units.csv, replace: {cost_linear: {NO: 1, 010: 2}}}"
    config.write_text(FILES["a.yaml"].replace("units.csv", units))
    assert [unit.cost_linear for unit in wtuc_cli.load_config(config).units] == [1, 2]


def test_a_cell_is_swept(config):
    config.write_text(FILES["a.yaml"] + "sweep: {network.branches.replace.limit_mw.L: [100, 200]}")
    costs = wtuc_cli.solve(config, out=config.parent / "results").summary["best"]
    assert costs.tolist() == pytest.approx([200 * 20 + 210 * 80, 400 * 20 + 10 * 80], rel=1e-5)

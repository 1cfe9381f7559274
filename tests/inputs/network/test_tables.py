"""Networks from tables, through a config, with the mistakes that users of other tools have met."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
import yaml

from tests.inputs.saving import WAYS, saved
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.network import NetworkOptions, read_network
from wtuc_cli.model.flows import power_flow
from wtuc_cli.model.network import Branch, Link

BUSES = "name,load_share\n01,0\n7,3\nNO,1\n"
BRANCHES = "name,from_bus,to_bus,reactance,limit_mw\nA,01,7,0.1,50\nB,7,NO,0.1,\nC,01,NO,0.2,80\n"


def network_of(folder, buses=BUSES, branches=BRANCHES, notes=None, **keys):
    saved(folder, "name,bus,p_min_mw,p_max_mw,cost_linear\nOak,7,0,200,20\n", "units.csv")
    saved(folder, "hour,load_mw\n1,80\n", "load.csv")
    files = {"buses": saved(folder, buses, "a.csv"), "branches": saved(folder, branches, "b.csv")}
    network = {
        key: {"file": str(path), **keys.pop(f"{key}_options", {})} for key, path in files.items()
    }
    config = {"system": {"units": "units.csv", "load": "load.csv"}, "network": network | keys}
    path = saved(folder, yaml.safe_dump(config), "study.yaml")
    return load_problem(path, notes=[] if notes is None else notes).problem.network


def test_names_are_text_and_an_empty_limit_is_none(tmp_path):
    links = saved(tmp_path, "From,To,Rating (MW)\n01,NO,30\n", "links.csv")
    network = network_of(tmp_path, links=str(links))
    assert network.buses == ("01", "7", "NO")
    assert network.load_share[:, 0].tolist() == [0, 0.75, 0.25]
    assert network.branches[:2] == (
        Branch("A", "01", "7", 0.1, 50, 50),
        Branch("B", "7", "NO", 0.1),
    )
    assert network.links == (Link("link 01-NO", "01", "NO", 30),)


@pytest.mark.parametrize(
    "way", ["decimal_comma", "xlsx", "headings_as_words", "aligned", "sideways"]
)
def test_tables_saved_another_way(tmp_path, way):
    texts = BUSES.replace("01", "1"), BRANCHES.replace("01", "1").replace(",\n", ",9\n")
    again = (WAYS[way]([line.split(",") for line in text.split()]) for text in texts)
    assert network_of(tmp_path, *again) == network_of(tmp_path, *texts)


def test_the_usual_options(tmp_path):
    text = "Von,Nach,Ohm,kA,Stand\n01,7,4,2,alt\n7,NO,8,1,alt\n01,NO,8,1,neu\n"
    columns = {"from_bus": "Von", "to_bus": 2, "reactance": {"column": "Ohm", "times": 0.25}}
    with pytest.raises(InputError, match=r"(?s)from_bus: \?\?\?.*reactance: \?\?\?.*- kA"):
        network_of(tmp_path, branches=text)
    options = {
        "columns": columns,
        "values": {"limit_mw": 70},
        "where": {"Stand": "alt"},
        "ignore": "kA",
    }
    network = network_of(tmp_path, branches=text, branches_options=options)
    assert network.branches == (
        Branch("01-7", "01", "7", 1, 70, 70),
        Branch("7-NO", "7", "NO", 2, 70, 70),
    )


def test_parallel_circuits_share_the_flow_and_are_no_bridges(tmp_path):
    notes, text = [], "from,to,x\n01,7,0.1\n01,7,0.3\n7,NO,0.1\n"
    network = network_of(tmp_path, branches=text, notes=notes, outages="all")
    assert network.outages == ("01-7", "01-7#2")
    assert any("leaves out 7-NO" in note for note in notes)
    flows = power_flow(network, np.array([[40.0], [-40], [0]]))
    assert flows.mw[:, 0] == pytest.approx([30, 10, 0])
    with pytest.raises(InputError, match="the loss of 7-NO would split"):
        network_of(tmp_path, branches=text, outages=["7-NO"])


def test_a_branch_out_of_service_is_left_out(tmp_path):
    text = "name,from,to,x,status\nA,01,7,0.1,1\nB,7,NO,0,0\nC,01,NO,0.2,yes\n"
    assert [each.name for each in network_of(tmp_path, branches=text).branches] == ["A", "C"]


def test_a_load_may_be_negative(tmp_path):
    network = network_of(tmp_path, BUSES.replace("01,0", "01,-2"))
    assert network.load_share[:, 0].tolist() == [-1, 1.5, 0.5]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("NO,1\n", "NO,1\nFar,1\n", "2 islands.* Far"),
        ("NO,1\n", "NO,1\n7,1\n", "row 5, column name: the name '7' is repeated"),
        ("7,3", "7,-1", "adds up to 0"),
        ("B,7,NO", "B,7,N0", r"no bus named N0 \(of B\)"),
        ("B,7,NO", "B,7,", "row 3, column to_bus: is empty"),
        ("B,7,NO", "B,7,7", "both ends of B"),
        ("NO,0.1", "NO,0", "the reactance of B is 0"),
        ("NO,0.1", "NO,", "B has none"),
        ("NO,0.1", "NO,inf", "row 3, column reactance"),
        (",50", ",0", "the limit of A is 0"),
        (",50", ",-50", "-50 cannot be negative"),
        ("limit_mw", "km", "- km"),
        ("limit_mw", "Rating ($/MWh)", "not MW"),
    ],
)
def test_a_mistake_names_its_bus_or_branch(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        network_of(tmp_path, BUSES.replace(old, new), BRANCHES.replace(old, new))


def test_too_many_buses_are_refused(tmp_path):
    with pytest.raises(InputError, match="over the limit of 20,000"):
        network_of(tmp_path, BUSES + "".join(f"b{n},1\n" for n in range(20_000)))


@pytest.mark.skipif("WTUC_SHARED" not in os.environ, reason="needs RTS-GMLC")
def test_rts_gmlc_reads_unedited():
    folder = Path(os.environ["WTUC_SHARED"], "rts-gmlc", "RTS_Data", "SourceData")
    files = {"buses": "bus", "branches": "branch", "links": "dc_branch"}
    options = NetworkOptions(**{key: str(folder / f"{name}.csv") for key, name in files.items()})
    grid = read_network(options, notes=[])
    assert (len(grid.buses), len(grid.branches), {*grid.areas}) == (73, 120, {*"123"})
    assert math.isclose(sum(grid.load_share), 3 * 2850)
    assert grid.branches[0] == Branch("A1", "101", "102", 0.014, 175, 200)
    assert grid.links == (Link("DC1", "113", "316", 100),)


def test_an_area_is_the_same_in_any_letter_case(tmp_path):
    buses = saved(tmp_path, "bus,load,area\n01,1,East\n7,1,EAST\nNO,1,West\n", "a.csv")
    options = NetworkOptions(buses=str(buses), branches=str(saved(tmp_path, BRANCHES)))
    assert read_network(options, notes=[]).areas == ("East", "East", "West")


def test_one_refusal_asks_about_every_table(tmp_path):
    buses = "Bus number,Name,Pd,Area\n1,Aue,0,1\n7,Hof,3,1\n"
    branches = "From,To,X,Rating (MVA)\n1,7,0.1,90\n"
    with pytest.raises(InputError, match=r"(?s)both mean name.*for one load.*- Name.*Rating"):
        network_of(tmp_path, buses, branches)
    network = network_of(
        tmp_path,
        buses,
        branches,
        buses_options={"columns": {"name": "Bus number"}, "ignore": ["Bus number", "Name", "Area"]},
        branches_options={"columns": {"limit_mw": {"column": 4, "unit": "MW"}}},
    )
    assert network.branches == (Branch("1-7", "1", "7", 0.1, 90, 90),)

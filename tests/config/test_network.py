import json

import numpy as np
import pandas as pd
import pytest

from tests.config.folders import assert_reads_back
from tests.support import CONFIGS, DATA
from wtuc_cli import InputError, load_config
from wtuc_cli.config.problems import load_problem, load_problems

EXAMPLE = CONFIGS / "network.yaml"
CASE = {
    "Parameters": {"Version": "0.4", "Time horizon (h)": 2},
    "Buses": {"b1": {"Load (MW)": [10, 40]}, "b2": {"Load (MW)": [30, 20]}},
    "Generators": {
        "g": {
            "Bus": "b1",
            "Type": "Thermal",
            "Production cost curve (MW)": [0, 100],
            "Production cost curve ($)": [0, 2000],
            "Initial status (h)": 1,
            "Initial power (MW)": 10,
            "Commitment status": [True, None],
        },
        "w": {"Bus": "b2", "Type": "Profiled", "Cost ($/MW)": [3, 4], "Maximum power (MW)": 9},
    },
    "Transmission lines": {
        name: {"Source bus": "b1", "Target bus": "b2", "Susceptance (S)": 3}
        | {"Normal flow limit (MW)": 20}
        for name in ("l1", "l2")
    },
    "Contingencies": {"c": {"Affected lines": ["l1"]}},
}


def source_of(*overrides, notes=None):
    notes = [] if notes is None else notes
    return load_problem(EXAMPLE, ["sweep=null", *overrides], notes=notes).source


def test_the_load_is_spread_and_each_plant_has_its_bus(tmp_path):
    (tmp_path / "links.csv").write_text("name,from_bus,to_bus,limit_mw\nCable,Moor,Town,30\n")
    notes, links = [], f"network.links={tmp_path / 'links.csv'}"
    source = source_of("network.outages=all", links, "system.penalties.overload=900", notes=notes)
    problem = source.problem
    assert problem.bus_load_mw[:, 0] == pytest.approx([0, 82.5, 49.5, 198])
    assert [each.bus for each in (problem.units[0], *problem.renewables)] == ["Harbour", "Moor"]
    assert problem.network.outages == ("River", "Coast", "Ridge")
    assert any("all leaves out Pass" in note for note in notes)
    assert source.summary_line().endswith("a network (4 buses, 4 branches, 1 link, 3 outages)")
    assert_reads_back(source, tmp_path)


def test_each_areas_load_stays_within_it(tmp_path):
    buses, load = tmp_path / "buses.csv", tmp_path / "load.csv"
    buses.write_text("name,load_share,area\nMoor,-1,2\nValley,3,2\nHarbour,1,1\nTown,3,1\n")
    load.write_text("hour,1,2\n1,200,100\n2,300,40\n")
    keys = (f"network.buses={buses}", f"system.load={load}", "renewables=null")
    source = source_of(*keys)
    assert np.allclose(source.problem.bus_load_mw, [[-50, -20], [150, 60], [50, 75], [150, 225]])
    assert source_of(*keys, "network=false").problem.load_mw == (300, 340)
    assert_reads_back(source, tmp_path)


def test_without_the_network_it_is_the_problem_on_one_bus():
    found = load_problems(EXAMPLE, notes=[])
    assert [each.sweep.point["network"] for each in found] == [False, False, True, True]
    assert found[0].fingerprint == found[1].fingerprint == source_of("network=null").fingerprint
    assert len({each.fingerprint for each in found}) == 3


def test_a_ucjl_case_is_stored_whole_and_can_be_changed(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(CASE))
    case, notes = f"system.ucjl={tmp_path / 'case.json'}", []
    source = source_of(case)
    problem = source.problem
    assert (problem.units[0].held, problem.rules[0].price) == (((0, True),), (3, 4))
    assert (problem.network.outages, problem.stores) == (("l1",), ())
    assert source.origin() == {"ucjl": "case.json", "changed": False}
    assert_reads_back(source, tmp_path)
    assert not source_of(case, "network.outages=[]").problem.network.outages
    assert source_of(case, "network=false", notes=notes).problem.network is None
    assert any("the case is changed by network" in note for note in notes)


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("storage.bus=null", "network: no bus is given for Battery"),
        ("renewables.bus=Fell", r"no bus named Fell \(of Wind\)"),
        (f"wind.weibull={DATA / 'paper_weibull.csv'}", "no bus is given for WF"),
        ("network.outages=[Pass]", "the loss of Pass would split the network"),
        ("network.outages=[Ford]", "the outages name Ford"),
        ("storage.name=Town_unserved", "'Town_unserved' is repeated"),
        ("network.branches=null", "network: give either buses with branches or links, or matpower"),
        ("network.outage=all", "did you mean outages"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named(override, cause):
    with pytest.raises(InputError, match=cause):
        source_of(override)


def test_too_many_outages_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("wtuc_cli.config.sections.network.MAX_OUTAGE_PAIRS", 1)
    with pytest.raises(InputError, match="4 branches with a limit times 3 outages"):
        source_of("network.outages=all")
    (tmp_path / "case.json").write_text(json.dumps(CASE))
    (tmp_path / "a.yaml").write_text("system: {ucjl: case.json}")
    with pytest.raises(InputError, match="2 branches with a limit times 1 outages"):
        load_problem(tmp_path / "a.yaml", notes=[])


def test_a_notebooks_index_and_whole_numbers_keep_their_meaning():
    units = pd.read_csv(DATA / "valley/units.csv").assign(bus=[1.0, 1.0, 2.0, 2.0, 2.0])
    backwards = pd.Series(range(924, 900, -1), pd.Index(range(24, 0, -1), name="hour"))
    config = {
        "extends": CONFIGS / "valley.yaml",
        "system": {"units": {"file": units}},
        "renewables": {"Wind": {"bus": 2}},
        "rules": {"name": "R", "sum": "output", "times": pd.Series({"Coal": 2.5})},
        "network": {
            "buses": pd.DataFrame({"name": [1, 2], "load_share": [0.25, 0.75]}),
            "branches": pd.DataFrame({"from": [1], "to": [2], "x": [0.1], "limit": [np.inf]}),
        },
    }
    problem = load_config(config, {"rules.at_most": backwards})
    assert [unit.bus for unit in problem.units] == ["1", "1", "2", "2", "2"]
    assert problem.rules[0].weights == (("Coal", 2.5),)
    assert problem.rules[0].at_most.values == tuple(range(901, 925))

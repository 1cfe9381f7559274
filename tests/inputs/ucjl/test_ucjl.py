import copy
import csv
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.ucjl import read_ucjl
from wtuc_cli.model.checker import check
from wtuc_cli.model.flows import power_flow
from wtuc_cli.model.schedule import Schedule

NETWORKS = Path(os.environ.get("WTUC_SHARED", "absent")) / "networks"
CASE = {
    "Parameters": {"Version": "0.4", "Time horizon (h)": 2},
    "Buses": {"1": {"Load (MW)": 0}, "2": {"Load (MW)": [60, 90]}},
    "Generators": {
        "Coal": {
            "Type": "Thermal",
            "Bus": "1",
            "Production cost curve (MW)": [20, 100],
            "Production cost curve ($)": [400, 1200],
            "Ramp up limit (MW)": 30,
            "Initial status (h)": 3,
            "Initial power (MW)": 40,
            "Commitment status": [None, True],
            "Reserve eligibility": ["spin"],
        },
        "Wind": {"Type": "Profiled", "Bus": "2", "Cost ($/MW)": 2, "Maximum power (MW)": [10, 20]},
    },
    "Storage units": {
        "Cell": {
            "Bus": "2",
            "Maximum level (MWh)": 40,
            "Maximum charge rate (MW)": 5,
            "Maximum discharge rate (MW)": 8,
        }
    },
    "Transmission lines": {
        "a": {"Source bus": "1", "Target bus": "2", "Susceptance (S)": 10},
        "b": {
            "Source bus": "1",
            "Target bus": "2",
            "Susceptance (S)": 10,
            "Emergency flow limit (MW)": 65,
        },
    },
    "Contingencies": {"c": {"Affected lines": ["a"]}},
    "Reserves": {"spin": {"Type": "Spinning", "Amount (MW)": 5}},
}


def read(tmp_path, *keys, value=None):
    case = part = copy.deepcopy(CASE)
    for key in keys[:-1]:
        part = part[key]
    part |= dict.fromkeys(keys[-1:], value)
    (tmp_path / "case.json").write_text(json.dumps(case))
    return read_ucjl(tmp_path / "case.json")


def test_a_schedule_of_a_case_costs_what_the_format_says(tmp_path):
    problem = read(tmp_path)
    schedule = Schedule(np.ones((1, 2), bool), np.array([[50.0, 70]]), np.array([[10.0, 20]]))
    verdict = check(problem, schedule)
    assert verdict.feasible
    assert verdict.cost == pytest.approx(700 + 900 + 2 * 30 + 5 * 5_000)
    (unit,) = problem.units
    assert (unit.held, unit.startup_mw, unit.shutdown_mw) == (((1, True),), 50, math.inf)
    assert problem.stores[0].limits(2).discharge_mw.tolist() == [8, 8]


def test_a_unit_whose_shutdown_limit_is_under_its_minimum_never_stops(tmp_path):
    problem = read(tmp_path, "Generators", "Coal", "Shutdown limit (MW)", value=10)
    assert problem.units[0].locked_on_h == problem.hours


@pytest.mark.parametrize(
    ("keys", "value", "named"),
    [
        (("Parameters", "Time step (min)"), 30, "Time step"),
        (("Reserves", "spin", "Type"), "flexiramp", "flexiramp"),
        (("Price-sensitive loads",), {"p": {"Bus": "1"}}, "Price-sensitive loads"),
        (("Generators", "Coal", "Reserve eligibility"), [], "Coal: no part in the reserve"),
        (("Generators", "Coal", "Maximum daily starts"), 2, "Maximum daily starts"),
        (("Generators", "Coal", "Bus"), "3", "Coal: a bus that"),
        (("Generators", "Coal", "Production cost curve (MW)"), [20, [90, 99]], "by the hour"),
        (("Storage units", "Cell", "Loss factor"), 0.01, "Loss factor"),
        (("Transmission lines", "a", "Susceptance (S)"), 0, "a: a susceptance of 0"),
        (("Buses", "2", "Load (MW)"), [1, 2, 3], "has 3 values"),
        (("Buses", "far"), {"Load (MW)": 1}, "islands.*far"),
        (("Contingencies", "c", "Affected lines"), ["z"], "outages name z"),
    ],
)
def test_what_the_model_cannot_state_is_refused_by_name(tmp_path, keys, value, named):
    with pytest.raises(InputError, match=named):
        read(tmp_path, *keys, value=value)


@pytest.mark.skipif(not NETWORKS.is_dir(), reason="the public cases are not ours to ship")
def test_shift_factors_are_those_that_the_makers_of_the_format_assert(tmp_path):
    import gzip

    case = json.loads(gzip.decompress((NETWORKS / "ucjl-fixtures/case14.json.gz").read_bytes()))
    del case["Price-sensitive loads"], case["Reserves"]
    (tmp_path / "case.json").write_text(json.dumps(case))
    network = read_ucjl(tmp_path / "case.json").network
    factors = power_flow(network, np.eye(len(network.buses))).mw
    lines = [branch.name for branch in network.branches]
    with (NETWORKS / "ucjl-fixtures/expected.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if row["quantity"] == "shift_factor"]
    assert expected
    for row in expected:
        line, bus = row["item"].split()
        found = factors[lines.index(line), network.bus_index[bus]]
        assert found == pytest.approx(float(row["value"]), abs=0.005)

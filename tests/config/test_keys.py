"""The schema says which keys hold paths, headings and names."""

import pytest

from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.layers import leaves, parse_overrides, read_chain
from wtuc_cli.config.problems import load_problem

PATHS = """system.units system.load.file system.held system.ucjl system.pglib wind.weibull
wind.0.measurements.file renewables.Solar.bus.file storage.0.inflow_mw rules.price.at_most
network.buses network.matpower network.hourly_shares network.outages.file uncertainty.file
uncertainty.history.0.actual sweep.size.system.units"""
NOT_PATHS = """renewables.0.bus network.outages emissions.price rules.0.times.file
system.units.columns.file system.load.where.load system.units.values.units algorithm.file
algorithm.system.load sweep.algorithm.file"""


def test_a_key_is_a_path_by_its_place_and_not_by_its_name():
    keys = [*PATHS.split(), *NOT_PATHS.split()]
    assert [key for key in keys if kind_of(tuple(key.split("."))).is_path] == PATHS.split()


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("renewables.0.min_mw", "Wind #2", "Wind #2"),
        ("renewables.0.max_mw", "NO", "NO"),
        ("renewables.0.max_mw", ".5", 0.5),
        ("system.load.utc_column", "Time: UTC", "Time: UTC"),
        ("system.load.where.a.b", "NO", "NO"),
        ("system.units.columns.p_max_mw", "3", 3),
        ("storage.0.inflow_mw", "river #2.csv", "river #2.csv"),
        ("storage.0.inflow_mw", "1e3", 1000),
        ("wind.measurements", "mast #2.csv", "mast #2.csv"),
        ("wind.bus", "010", "010"),
        ("network.outages", "[010, no]", ["010", "no"]),
        ("system.ramps", "no", False),
        ("algorithm.column", "no", False),
    ],
)
def test_a_setting_keeps_what_was_typed(key, text, value):
    (layer,) = parse_overrides([f"{key}={text}"])
    assert [given for _, given in leaves(layer.values)] == [value]


def test_a_file_keeps_headings_and_names_in_a_sweep_too(tmp_path):
    (tmp_path / "a.yaml").write_text("sweep: {place: {renewables.max_mw: [NO], wind.bus: [010]}}")
    (layer,) = read_chain(tmp_path / "a.yaml", [])
    assert layer.values["sweep"]["place"] == {"renewables.max_mw": ["NO"], "wind.bus": ["010"]}


def test_a_heading_with_a_hash_names_its_own_column(tmp_path):
    files = {
        "units.csv": "name,p_min_mw,p_max_mw,cost_linear\nForge,0,500,30\n",
        "load.csv": "hour,load_mw\n1,400\n2,400\n",
        "wind.csv": "hour,Wind,Wind #2\n1,10,300\n2,10,300\n",
        "a.yaml": "system: {units: units.csv, load: load.csv}\n"
        "renewables: [{name: W, file: wind.csv}]",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    problem = load_problem(tmp_path / "a.yaml", ["renewables.0.max_mw=Wind #2"], notes=[]).problem
    assert problem.renewables[0].max_mw == (300, 300)

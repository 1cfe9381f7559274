"""A table without minimum times does not say which units start fast, so the operator asks."""

import pytest

import wtuc_cli
from tests.batch.test_replay import replay
from tests.support import column, wtuc
from wtuc_cli.config.experiments import load_experiments
from wtuc_cli.errors import InputError
from wtuc_cli.results.configs import load_problem, load_stored

UNITS = """name,p_min_mw,p_max_mw,cost_linear,cost_fixed{}
Atom,300,900,10,2000{}
Peak,0,100,60,0{}
"""
SYSTEM = """system: {units: units.csv, load: load.csv, reserve: 0}
renewables: [{name: Wind, file: wind.csv, column: forecast}]
algorithm: {name: nbabc, cycles: 2}
runs: 1
"""
ROLLING = """rolling: {}
uncertainty:
  start: 1
  history:
    - name: Wind
      forecast: {file: wind.csv, column: forecast}
      actual: {file: wind.csv, column: actual}
"""


def written(folder, further="uncertainty: {file: outcomes.csv}", times=("", "", "")):
    files = {
        "units.csv": UNITS.format(*times),
        "load.csv": "load_mw\n500\n500\n",
        "wind.csv": "forecast,actual\n480,480\n480,100\n",
        "outcomes.csv": "scenario,hour,Wind\na,1,480\na,2,100\n",
        "config.yaml": SYSTEM + further,
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder / "config.yaml"


def test_a_replay_asks_and_the_option_that_it_gives_works(tmp_path):
    out = tmp_path / "results"
    assert wtuc("solve", written(tmp_path), "--out", out).returncode == 0
    asked = wtuc("replay", out, "--jobs", 1)
    assert asked.returncode != 0
    assert '--set "system.fast_start=[]"' in " ".join(asked.stderr.split())
    assert replay(out, None, "system.fast_start=[]")[0] == {}
    (table,) = out.glob("*/replay.csv")
    assert list(column(table, "cost")) == [60 * (20 + 100) + 10_000 * 300]


def test_the_stored_table_knows_which_units_had_no_times(tmp_path):
    for name, atom_h in (("blank", ","), ("given", ",24")):
        config = written(tmp_path, times=(",min_up_h", atom_h, ",1"))
        wtuc_cli.run(config, overrides={"name": name}, out=tmp_path / "results", jobs=1)
        stored = load_stored(tmp_path / "results" / name / "config.yaml")
        assert stored.problem == load_problem(config, notes=[]).problem
    refused, _ = replay(tmp_path / "results")
    assert list(refused) == ["blank"]
    assert "no minimum times for Atom, so" in refused["blank"]


def test_a_rolling_run_asks_only_if_the_operator_runs_it(tmp_path):
    config = written(tmp_path, ROLLING)
    with pytest.raises(InputError, match=r"system\.fast_start=\[\]"):
        load_experiments([config], notes=[])
    assert load_problem(config, notes=[]).source.rolling.came  # as for `wtuc solve`
    assert load_experiments([config], ["system.fast_start=[Peak]"], notes=[])
    assert load_experiments([written(tmp_path, "rolling: {}")], notes=[])

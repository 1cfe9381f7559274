"""Configs as dicts, with DataFrames and classes."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wtuc_cli
from tests.support import CONFIGS, DATA, benchmark_problem, paper_problem, wtuc
from tests.test_docs import blocks
from wtuc_cli.api.notebook.digest import digest_of
from wtuc_cli.api.notebook.values import Spool

UNITS = pd.read_csv(DATA / "kazarlis10_units.csv")
LOAD = pd.read_csv(DATA / "kazarlis10_load.csv")["load_mw"]
DATED = LOAD.set_axis(pd.date_range("2024-03-01", periods=24, freq="h"))
SMALL = {"system": {"units": UNITS.iloc[:3], "load": [500, 600, 700], "ramps": False}}

IMPORTS = "import dataclasses, enum, functools, types, numba, pydantic, numpy as np, pandas as pd\n"
ALGORITHM = "\nimport wtuc_cli\nclass Mine(wtuc_cli.Algorithm):\n def run(self, search): used"

# Run with `python -c`, so that the class has no file, as in a notebook.
NOTEBOOK = """
import sys
import numpy as np
import wtuc_cli

TRIES = np.array([int(sys.argv[2])])

def tries():
    return int(TRIES.sum())

class Mine(wtuc_cli.Algorithm):
    extra: int = 0

    def run(self, search):
        search.evaluate(search.random_strings(tries() + self.extra))

config = {"extends": sys.argv[1], "algorithm": Mine(extra=1), "runs": 2}
print(*wtuc_cli.run(config, jobs=2).runs["evaluations"])
"""


@pytest.mark.parametrize(
    "load",
    [
        LOAD,
        LOAD.to_numpy(),
        LOAD.tolist(),
        LOAD.to_frame().to_numpy(),
        DATED,
        DATED.rename(None),
        DATED.to_frame("Demand"),
        DATED.tz_localize("UTC"),
        LOAD.to_frame(),
    ],
    ids=lambda load: type(load).__name__,
)
def test_a_series_may_be_any_kind_of_column(load):
    problem = wtuc_cli.load_config({"system": {"units": UNITS, "load": load}})
    assert problem == benchmark_problem(ramps=True)


@pytest.mark.parametrize(
    "units",
    [
        UNITS.set_index("name"),
        UNITS.set_index("name").rename_axis(None),
        UNITS.set_axis(range(5, 15)),
    ],
)
def test_an_index_is_a_column_unless_it_only_counts(units):
    assert wtuc_cli.load_config(CONFIGS / "ga.yaml", {"system.units": units}) == paper_problem()


def test_a_load_and_its_wind_share_a_frame_and_keep_every_digit():
    frame = pd.DataFrame({"load": DATED / 3, "wind": np.pi * np.arange(24)})
    system = {
        "units": UNITS,
        "load": {"file": frame, "start": frame.index[2], "hours": np.int64(4)},
    }
    wind = {"name": "Wind", "file": frame, "column": "wind"}
    problem = wtuc_cli.load_config({"system": system, "renewables": (wind,)})
    assert problem.load_mw == tuple(frame["load"][2:6])
    assert problem.renewables[0].max_mw == tuple(frame["wind"][2:6])


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (
            {"system": {"units": UNITS.assign(p_min_mw=-1), "load": LOAD}},
            "^system_units.csv, row 2",
        ),
        (SMALL | {"algorithm": dict}, "subclass of wtuc_cli.Algorithm"),
        ({"system": {"load": np.ones((24, 2))}}, "system_load: an array stands for one column"),
        (SMALL | {"seeds": 1}, "^config: seeds: unknown key"),
        (paper_problem(), "a path or a dict, not a Problem"),
    ],
)
def test_a_mistake_names_its_key(config, cause):
    with pytest.raises(wtuc_cli.InputError, match=cause):
        wtuc_cli.load_config(config)


def test_a_notebooks_class_reaches_workers_resumes_and_repeats(tmp_path):
    def cell(tries):
        command = [sys.executable, "-c", NOTEBOOK, CONFIGS / "ga.yaml", str(tries)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert cell(4).stdout == cell(4).stdout == "5 5\n"
    assert "source code of the algorithm Mine.py:Mine has changed" in cell(6).stderr
    again = wtuc("run", "results/config/config.yaml", "--out=again", "--jobs=1", cwd=tmp_path)
    first, second = (wtuc_cli.read_results(tmp_path / out).runs for out in ("results", "again"))
    assert again.returncode == 0 and first["cost"].equals(second["cost"])


@pytest.mark.parametrize(
    "cell",
    [
        "def f(k): return N\nused = functools.partial(f, k=1)",
        "class Maker:\n def make(self): return N\nused = Maker()",
        "class Maker:\n def make(self): return N\nused = {'a': [Maker().make]}",
        "class Maker:\n @property\n def size(self): return N\nused = Maker",
        "class Maker:\n @functools.cached_property\n def size(self): return N\nused = Maker",
        "class Maker:\n @staticmethod\n def size(): return N\nused = Maker",
        "@functools.cache\ndef used(): return N",
        "@numba.njit\ndef used(): return N",
        "@dataclasses.dataclass\nclass used:\n size: int = N",
        "class used(pydantic.BaseModel):\n _size: int = N",
        "class used(enum.Enum):\n A = N",
        "used = types.SimpleNamespace(f=lambda: N, names={'a', 'b'})\nused.itself = used",
        "used = np.array([lambda: N])",
        "used = pd.DataFrame({'a': [N]})",
    ],
)
def test_an_edit_to_anything_that_a_class_reaches_is_a_change(cell):
    def digest(number, lines_above=0):
        names = {"__name__": "notebook"}
        exec(IMPORTS + "\n" * lines_above + re.sub(r"\bN\b", str(number), cell) + ALGORITHM, names)
        return digest_of(names["Mine"])

    assert digest(1) == digest(1, lines_above=3) != digest(2)


def test_so_is_an_edit_to_a_module_of_the_users(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    digests = set()
    for number in (1, 2):
        (tmp_path / "own_moves.py").write_text(f"def used(): return {number}")
        exec(f"{IMPORTS}from own_moves import used{ALGORITHM}", names := {"__name__": "notebook"})
        digests.add(digest_of(names["Mine"]))
    assert len(digests) == 2


def test_rules_stores_and_networks_take_arrays_and_frames():
    inflow = DATED / -1000
    tables = {key: pd.read_csv(DATA / "valley" / f"{key}.csv") for key in ("buses", "branches")}
    store = {"power_mw": 9, "energy_mwh": 20, "inflow_mw": inflow, "min_mwh": np.arange(3)}
    rule = {"name": "Crew", "sum": "starts", "at_most": pd.Series([2, 1, 1]), "times": {"T1": 2}}
    load = {"file": DATED, "start": "2024-03-01 01:00", "hours": 3}
    config = {"system": {"units": UNITS.assign(bus="Town"), "load": load}, "network": tables}
    problem = wtuc_cli.load_config(config | {"storage": store | {"bus": "Moor"}, "rules": [rule]})
    assert problem.stores[0].inflow_mw == (-0.75, -0.85, -0.95)
    assert (problem.rules[0].at_most.values, len(problem.network.branches)) == ((2, 1, 1), 4)


def test_a_sweep_of_solves_has_its_values_as_columns(tmp_path):
    sweep = {"Load": {"system.load": [[500, 600], [600, 700]], "label": ["Low", "High"]}}
    summary = wtuc_cli.solve(SMALL | {"sweep": sweep}, out=tmp_path).summary
    assert summary["Load"].tolist() == ["Low", "High"] and summary["best"].is_monotonic_increasing
    assert summary["system.load"].tolist() == ["Load_system_load.csv", "Load_system_load_2.csv"]
    assert summary["best"].tolist() == pytest.approx(summary["lower_bound"].tolist())


def test_a_solve_with_no_schedule_says_why(tmp_path):
    with pytest.raises(wtuc_cli.InputError, match="no schedule meets every rule"):
        wtuc_cli.solve(SMALL, out=tmp_path, overrides={"system.load": [900, 150, 900]})


@pytest.mark.slow
def test_the_manuals_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert wtuc("init", tmp_path).returncode == 0
    code = blocks("python-api.md", "python")[1]
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert "notebook_turbines=200_exact" in said
    assert (tmp_path / "results" / "comparison" / "report.html").exists()


def test_one_class_is_swept_over_its_instances_and_replayed_on_a_frame(tmp_path):
    class Guess(wtuc_cli.Algorithm):
        tries: int

        def run(self, search):
            search.evaluate(search.random_strings(self.tries))

    overrides = {"runs": 1, "sweep.algorithm": [Guess(tries=2), Guess(tries=3)]}
    results = wtuc_cli.run(CONFIGS / "ga.yaml", out=tmp_path, overrides=overrides, jobs=1)
    assert results.runs["evaluations"].tolist() == [2, 3]
    rows = [(name, hour, mw) for name, mw in (("calm", 0), ("gale", 90)) for hour in range(1, 25)]
    outcomes = pd.DataFrame(rows, columns=["scenario", "hour", "WF"])
    costs = wtuc_cli.replay(results, outcomes=outcomes, jobs=1).groupby("outcome")["cost"]
    assert costs.size().tolist() == [2, 2] and costs.mean()["gale"] < costs.mean()["calm"]


def test_an_algorithms_parameter_is_never_taken_for_a_series(tmp_path):
    assert Spool(tmp_path).overrides({"algorithm.load": [1, 2]}) == ["algorithm.load=[1, 2]"]

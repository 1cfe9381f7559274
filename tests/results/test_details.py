"""The tables beside a best schedule, on a system that can be worked by hand."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import wtuc_cli
from tests.support import CONFIGS, REFERENCE, ROOT, column, wtuc
from wtuc_cli.config.problems import load_problem
from wtuc_cli.results.proof_folder import ProofFolder
from wtuc_cli.results.reader import read_experiment
from wtuc_cli.solver.solve import Solution

UNITS = """\
name,p_min_mw,p_max_mw,cost_linear,initial_h,emission_linear
Coal,10,100,20,1,1.0
Gas,0,50,40,1,0.5
"""
CONFIG = """\
system: {units: units.csv, load: load.csv, reserve: 0, held: held.csv, penalties: {unserved: 500}}
storage: {name: Battery, power_mw: 10, energy_mwh: 10, initial_mwh: 0}
emissions: {price: 10}
algorithm: {name: ga, cycles: 3}
runs: 1
"""
# With its tonnes, coal costs 30 $/MWh and gas 45. The battery moves 10 MWh from hour 1 to hour 3,
# where gas is held off and 20 MW go unserved.
COST = 30 * (60 + 100 + 100) + 45 * 20 + 500 * 20
PRICES = (30, 45, 500)


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "units.csv").write_text(UNITS)
    (tmp_path / "load.csv").write_text("hour,load_mw\n1,50\n2,120\n3,130\n")
    (tmp_path / "held.csv").write_text("hour,Gas\n3,0\n")
    (tmp_path / "a.yaml").write_text(CONFIG)
    return tmp_path / "results" / "a"


def test_a_solve_stores_its_hours_and_check_gives_the_same(study):
    (solved,) = json.loads(wtuc("solve", "a.yaml", "--json").stdout)["experiments"]
    assert solved["proven"] and solved["best"] == pytest.approx(COST)
    folder = study.with_name("a_exact")
    assert column(folder / "best_schedule.csv", "Battery_charge") == pytest.approx((10, 0, 0))
    assert column(folder / "prices.csv", "energy_price") == pytest.approx(PRICES)
    assert column(folder / "shortfalls.csv", "unserved_mw") == (0, 0, 20)
    assert column(folder / "emissions.csv", "Gas") == (0, 10, 0)

    check = ("check", folder / "config.yaml", folder / "best_schedule.csv")
    verdict = json.loads(wtuc(*check, "--json", "--prices", "p.csv").stdout)
    assert verdict["tonnes"] == {"Coal": 260, "Gas": 10}
    assert verdict["costs"]["unserved"] == pytest.approx(10_000)
    assert [(row["hour"], row["unserved_mw"]) for row in verdict["shortfalls"]] == [(3, 20)]
    assert (study.parents[1] / "p.csv").read_text() == (folder / "prices.csv").read_text()
    assert "this is an input" in wtuc(*check, "--prices", folder / "inputs" / "load.csv").stderr
    said = wtuc(*check).stdout
    assert "unserved_mw" in said and "$2,700.00" in said and "It emits 270.00 t." in said


def test_a_folder_gives_back_its_problem(study):
    wtuc_cli.run("a.yaml", jobs=1)
    again = wtuc_cli.load_config(study / "config.yaml")
    stored = read_experiment(study)
    assert stored.problem() == again
    assert wtuc_cli.check(again, stored.best_schedule()).cost == pytest.approx(stored.runs[0].cost)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("units", ",20,", ",21,"),
        ("held", "3,0", "3,"),
    ],
)
def test_changed_inputs_are_damage(study, name, old, new):
    wtuc_cli.run("a.yaml", jobs=1)
    path = study / "inputs" / f"{name}.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(wtuc_cli.InputError, match="is damaged"):
        read_experiment(study).problem()


def test_a_failure_to_price_loses_no_run_and_is_made_good_later(study, monkeypatch, caplog):
    def fail(*_):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr("wtuc_cli.solver.prices.dispatch_prices", fail)
        runs = wtuc_cli.run("a.yaml", jobs=1).runs
    assert "prices.csv is not written (memory ran out" in caplog.text
    assert runs["feasible"].all() and read_experiment(study).prices() is None
    assert wtuc_cli.run("a.yaml", jobs=1).runs.equals(runs)
    assert read_experiment(study).prices()[0] == pytest.approx(PRICES)


def test_no_table_outlives_the_schedule_that_it_describes(study):
    wtuc_cli.run("a.yaml", jobs=1)
    wtuc_cli.run("a.yaml", jobs=1, force=True, overrides={"emissions": None})
    assert not (study / "emissions.csv").exists()
    assert column(study / "prices.csv", "energy_price") == pytest.approx((20, 40, 500))


def test_a_later_solve_keeps_the_better_schedule_with_its_stores_in_any_order(study):
    stores = [{"name": f"S{mw}", "power_mw": mw, "energy_mwh": 2 * mw} for mw in (3, 9)]
    best = wtuc_cli.solve("a.yaml", overrides={"storage": stores}).summary["best"][0]
    config = load_problem(Path("a.yaml"), [f"storage={stores[::-1]}"], notes=[])
    kept, _ = ProofFolder(config, study.parent).bettered(Solution(), 0.0)
    assert kept.cost == pytest.approx(best) and kept.schedule.discharge_mw[0, 2] == pytest.approx(9)


def test_a_short_budget_is_priced_without_compiling_anything(tmp_path):
    """With a cold cache, compiling a kernel would take all the time that pricing has."""
    config = CONFIGS / "nbabc_gc_ramp.yaml"
    schedule = REFERENCE / "paper_table3_schedule.csv"
    code = f"""
from pathlib import Path
from wtuc_cli import load_config
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.inputs.writers import schedule_csv
from wtuc_cli.results.details import write_details
problem = load_config({str(config)!r})
schedule = read_schedule(Path({str(schedule)!r}), problem, notes=[])
Path("best_schedule.csv").write_text(schedule_csv(problem, schedule, [0] * 24))
write_details(Path(), problem, 2, print)
"""
    env = os.environ | {"WTUC_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, check=True)
    assert len(column(tmp_path / "prices.csv", "energy_price")) == 24
    assert not list(tmp_path.rglob("*.nbc"))

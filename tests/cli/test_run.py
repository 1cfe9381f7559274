import json
import os
import shutil
import statistics

import pytest

from tests.processes import numbers, snapshot
from tests.support import CONFIGS, DATA, rows, wtuc


def test_a_batch_writes_the_documented_folder_and_says_where(tmp_path):
    done = wtuc("run", CONFIGS / "nbabc_gc_ramp.yaml", "--runs", 4, cwd=tmp_path)
    folder = tmp_path / "results" / "nbabc_gc_ramp"
    assert done.returncode == 0
    assert "nbabc_gc_ramp" in done.stdout.split("Results are in")[1]
    assert "4/4 runs" in done.stderr and "\x1b" not in done.stderr + done.stdout
    runs = rows(folder / "runs.csv")
    assert ",".join(runs[0]) == "run,seed,cost,feasible,evaluations,seconds,lower_bound"
    costs = [float(run["cost"]) for run in runs]
    assert float(rows(folder / "summary.csv")[0]["std"]) == pytest.approx(statistics.stdev(costs))
    assert json.loads((folder / "manifest.json").read_text())["format_version"] == 5
    verdict = wtuc("check", folder / "config.yaml", folder / "best_schedule.csv", "--json")
    assert json.loads(verdict.stdout)["cost"] == pytest.approx(min(costs), abs=1e-4)


def test_one_job_many_jobs_and_the_stored_config_give_the_same_numbers(tmp_path):
    config = shutil.copytree(CONFIGS.parent / "configs", tmp_path / "configs") / "binary_pso.yaml"
    sources = [
        shutil.copytree(CONFIGS.parent / name, tmp_path / name) for name in ("data", "examples")
    ]
    for jobs in (1, 2):
        wtuc("run", config, "--runs", 4, "--jobs", jobs, "--out", tmp_path / str(jobs))
    for source in sources:
        shutil.rmtree(source)
    wtuc("run", tmp_path / "1" / "binary_pso" / "config.yaml", "--out", tmp_path / "3")
    one, *others = (numbers(tmp_path / out / "binary_pso") for out in "123")
    assert len(one[0]) == 4 and others == [one, one]


@pytest.mark.usefixtures("one_cpu")
def test_raising_runs_adds_only_the_new_ones(config, tmp_path):
    wtuc("run", config(), cwd=tmp_path)
    before = rows(tmp_path / "results/study/runs.csv")
    done = wtuc("run", config(), "--runs", 5, cwd=tmp_path)
    after = rows(tmp_path / "results/study/runs.csv")
    assert "2 runs to do" in done.stderr
    assert (after[:3], len(after)) == (before, 5)


@pytest.mark.usefixtures("one_cpu")
def test_a_changed_experiment_is_refused_and_force_spares_other_files(config, tmp_path):
    wtuc("run", config(), cwd=tmp_path)
    folder = tmp_path / "results" / "study"
    (folder / "runs" / "my notes.txt").write_text("mine")
    before = snapshot(folder)
    refused = wtuc("run", config("seed: 2"), cwd=tmp_path)
    assert refused.returncode == 2 and snapshot(folder) == before
    assert "seed was 1, and is now 2" in refused.stderr and "--force" in refused.stderr
    assert wtuc("run", config("seed: 2\nruns: 2"), "--force", cwd=tmp_path).returncode == 0
    assert [run["seed"] for run in rows(folder / "runs.csv")] == ["2", "2"]
    assert (folder / "runs" / "my notes.txt").exists()
    assert not (folder / "runs" / "003_schedule.csv").exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("slow.py", "0.1", "0.0", "source code of the algorithm"),
        ("load.csv", "50", "60", "load data differ"),
        ("results/study/manifest.json", '"wtuc": "', '"wtuc": "0.', "version of wtuc"),
    ],
)
def test_other_changes_are_named_too(slow_config, tmp_path, file, old, new, named):
    (tmp_path / "load.csv").write_text("hour,load_mw\n1,750\n")
    command = ("run", slow_config, "--set", "system.load=load.csv", "--runs", 1)
    assert wtuc(*command, cwd=tmp_path).returncode == 0
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    refused = wtuc(*command, cwd=tmp_path)
    assert refused.returncode == 2 and named in refused.stderr


def test_bad_input_stops_every_config_before_any_run(config, tmp_path):
    done = wtuc("run", config(name="good"), config("runz: 3", name="bad"), cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.strip().endswith("bad.yaml: runz: unknown key; did you mean runs?")
    assert not (tmp_path / "results").exists()


def test_a_run_that_raises_is_logged_while_the_rest_finish(config, tmp_path):
    (tmp_path / "flaky.py").write_text(
        "from wtuc_cli import Algorithm\n"
        "class Flaky(Algorithm):\n"
        "    def run(self, search):\n"
        "        search.evaluate(search.random_strings(2))\n"
        "        1 / int(search.rng.integers(2))\n"
    )
    done = wtuc("run", config("algorithm: flaky.py:Flaky\nruns: 10"), cwd=tmp_path)
    folder = tmp_path / "results" / "study"
    logs = list(folder.glob("runs/*_error.log"))
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert 0 < len(logs) == 10 - len(rows(folder / "runs.csv")) < 10
    assert "line 5" in logs[0].read_text() and "ZeroDivisionError" in logs[0].read_text()


def test_an_algorithm_cannot_store_a_cost_that_it_did_not_earn(config, tmp_path):
    (tmp_path / "cheat.py").write_text(
        "from wtuc_cli import Algorithm\n"
        "class Cheat(Algorithm):\n"
        "    def run(self, search):\n"
        "        search.evaluate(search.random_strings(2))[:] = 1\n"
        "        search._best_cost = 1.0\n"
    )
    wtuc("run", config("algorithm: cheat.py:Cheat\nruns: 1"), cwd=tmp_path)
    folder = tmp_path / "results" / "study"
    assert float(rows(folder / "runs.csv")[0]["cost"]) > 563_937
    assert float(rows(folder / "runs/001_convergence.csv")[-1]["best_cost"]) > 563_937


def test_an_entry_point_is_listed_and_run(config, tmp_path, monkeypatch):
    info = tmp_path / "site" / "plug-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: plug\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[wtuc.algorithms]\npso = plug:BinaryPso\n")
    shutil.copy(CONFIGS.parent / "examples" / "binary_pso.py", info.parent / "plug.py")
    monkeypatch.setenv("PYTHONPATH", str(info.parent), prepend=os.pathsep)
    listing = wtuc("algorithms").stdout
    assert "psi: [0.9, 0.1]" in listing and "swarm_size: 30" in listing.split("\npso:")[1]
    assert wtuc("run", config("algorithm: {name: pso, cycles: 3}"), cwd=tmp_path).returncode == 0


@pytest.mark.usefixtures("one_cpu")
def test_redispatch_lowers_costs_under_ramps(tmp_path):
    sweep = "sweep={redispatch: [false, true]}"
    wtuc("run", CONFIGS / "ga_ramp.yaml", "--set", sweep, "--runs", 2, cwd=tmp_path)
    hourly, whole = (
        [float(run["cost"]) for run in rows(tmp_path / f"results/ga_ramp_redispatch={on}/runs.csv")]
        for on in ("false", "true")
    )
    assert all(562_315 < after < before - 1 for before, after in zip(hourly, whole, strict=True))


def test_init_writes_what_a_run_needs_and_overwrites_nothing(tmp_path):
    assert wtuc("init", cwd=tmp_path).returncode == 0
    (tmp_path / "configs" / "ga.yaml").write_text("mine")
    assert "ga.yaml differs" in wtuc("init", tmp_path).stderr
    assert (tmp_path / "configs" / "ga.yaml").read_text() == "mine"
    assert wtuc("run", "configs/measured_wind.yaml", "--runs", 1, cwd=tmp_path).returncode == 0


@pytest.mark.usefixtures("one_cpu")
def test_an_unknown_column_stops_a_run_until_it_is_ignored(config, tmp_path):
    heading, *lines = (DATA / "kazarlis10_units.csv").read_text().splitlines()
    rows_with_colour = [f"{heading},colour", *(f"{line},Ada" for line in lines)]
    (tmp_path / "units.csv").write_text("\n".join(rows_with_colour))
    manifest = tmp_path / "results" / "study" / "manifest.json"
    refused = wtuc("run", config("system: {units: units.csv}"), cwd=tmp_path)
    assert refused.returncode == 2 and "colour" in refused.stderr and not manifest.exists()
    done = wtuc("run", config("system: {units: {file: units.csv, ignore: [colour]}}"), cwd=tmp_path)
    assert json.loads(manifest.read_text())["unused_columns"]["units.csv"]["ignored"] == ["colour"]
    assert "Problem: 10 units" in done.stderr and "peak load 1,500 MW" in done.stderr


def test_many_problems_fit_on_one_screen(config, tmp_path):
    sweep = f"{{system.reserve: {[n / 1000 for n in range(21)]}, algorithm: [ga, nbabc]}}"
    study = config(f"runs: 1\nbudget: {{evaluations: 30}}\nsweep: {sweep}")
    done = wtuc("run", study, cwd=tmp_path)
    lines = done.stdout.splitlines()
    assert [line.split()[:3] for line in lines[2:4]] == [
        [a, "21", "21/21"] for a in ("ga", "nbabc")
    ]
    assert len(lines + done.stderr.splitlines()) < 24 and "21 problems" in done.stderr


def test_a_horizon_too_long_for_the_algorithm_is_refused_before_any_run(config, tmp_path):
    (tmp_path / "long.csv").write_text("load_mw\n" + "1000\n" * 800)
    study = config("system: {load: long.csv}\nalgorithm: lagrangian\n")
    done = wtuc("run", study, cwd=tmp_path)
    assert done.returncode == 2 and "at most 744 hours" in done.stderr
    assert not (tmp_path / "results").exists()

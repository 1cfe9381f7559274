import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wtuc_cli
from tests.support import CONFIGS, REFERENCE, make_unit, reference_schedule, wtuc
from wtuc_cli.inputs.writers import load_csv, units_csv


def test_load_evaluate_and_check():
    problem = wtuc_cli.load_config(CONFIGS / "ga.yaml", {"system.ramps": True})
    schedule, verdict = wtuc_cli.evaluate(problem, reference_schedule("paper_table3").on * 1)
    assert verdict.feasible and round(verdict.cost, 2) == 563_210.96
    assert wtuc_cli.check(problem, schedule) == verdict
    assert not wtuc_cli.check(problem, REFERENCE / "paper_table2_schedule.csv", 0.2).feasible
    with pytest.raises(wtuc_cli.InputError, match=r"\(11, 24\)"):
        wtuc_cli.evaluate(problem, [[1, 0]])


@pytest.mark.parametrize(
    "misuse",
    [
        lambda problem: wtuc_cli.evaluate(problem, [[1, 0], [1]]),
        lambda problem: wtuc_cli.check(problem, np.ones(problem.shape)),
        lambda problem: wtuc_cli.check(problem, wtuc_cli.Schedule([[True]], [[5.0]])),
        lambda problem: wtuc_cli.check(problem, pd.DataFrame({"U1": [5.0]})),
        lambda _: wtuc_cli.load_config(CONFIGS / "ga.yaml", {"runs": object()}),
        lambda _: wtuc_cli.run([CONFIGS / "ga.yaml"]),
    ],
)
def test_a_wrong_argument_is_an_input_error(misuse):
    with pytest.raises(wtuc_cli.InputError):
        misuse(wtuc_cli.load_config(CONFIGS / "ga.yaml"))


def test_a_best_schedule_passes_check_even_with_a_unit_on_at_no_output(tmp_path):
    units = [make_unit("busy", cost_linear=1), make_unit("idle", p_min_mw=0, must_run=True)]
    (tmp_path / "units.csv").write_text(units_csv(units))
    (tmp_path / "load.csv").write_text(load_csv([50, 60]))
    config = tmp_path / "idle.yaml"
    config.write_text("system: {units: units.csv, load: load.csv}\nalgorithm: ga\nruns: 1\n")
    results = wtuc_cli.run(config, out=tmp_path / "out", jobs=1)
    verdict = wtuc_cli.check(wtuc_cli.load_config(config), results.best_schedule("idle"))
    assert verdict.feasible and verdict.cost == pytest.approx(results.summary["best"][0])


def test_a_batch_reads_back_as_data_frames(tmp_path):
    overrides = {"runs": 3, "algorithm.cycles": 5, "name": "run #2"}
    ran = wtuc_cli.run(CONFIGS / "ga.yaml", out=tmp_path, overrides=overrides, jobs=1)
    results = wtuc_cli.read_results(tmp_path)
    assert results.runs.equals(ran.runs)
    assert results.summary["best"].tolist() == [results.runs["cost"].min()]
    assert results.best_schedule("run #2").loc[12].sum() == pytest.approx(1500)
    finals = results.convergence("run #2").groupby("run")["best_cost"].min()
    assert finals.tolist() == pytest.approx(results.runs["cost"].tolist())


def test_renewables_are_in_a_best_schedule_and_are_checked(config, tmp_path):
    (tmp_path / "sun.csv").write_text("hour,max_mw\n" + "".join(f"{h + 1},50\n" for h in range(24)))
    study = config("renewables: [{name: Sun, file: sun.csv}]\nlabel: Sunny\nruns: 1")
    results, problem = wtuc_cli.run(study, out=tmp_path / "out"), wtuc_cli.load_config(study)
    assert results.summary.loc[0, ["label", "repair"]].tolist() == ["Sunny", "sparing"]
    assert results.convergence("study")["seconds"].is_monotonic_increasing
    frame = results.best_schedule("study")
    assert frame.sum(axis=1).tolist() == pytest.approx(problem.load_mw)
    assert wtuc_cli.check(problem, frame).feasible
    assert wtuc_cli.check(problem, frame.drop(columns="Sun")).feasible
    assert not wtuc_cli.check(problem, frame.assign(Sun=0)).feasible
    mw = frame[list(problem.names)].to_numpy().T
    assert not wtuc_cli.check(problem, wtuc_cli.Schedule(mw > 0, mw, np.zeros((1, 24)))).feasible


def test_every_public_name_exists():
    assert all(getattr(wtuc_cli, name) for name in wtuc_cli.__all__)


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, wtuc_cli.cli.app; print({'numpy', 'pydantic', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_plain_run_loads_no_library_that_it_can_do_without(tmp_path):
    batch = ("run", CONFIGS / "nbabc_gc_ramp.yaml", "--runs", 1, "--out", tmp_path)
    wtuc(*batch)  # compiling needs more
    done = wtuc(*batch, "--force", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "numba" in loaded
    assert not loaded & {"pandas", "matplotlib", "scipy.special", "scipy.linalg"}

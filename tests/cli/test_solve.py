import signal
import subprocess
import sys

import pandas as pd
import pytest

import wtuc_cli
from tests.processes import started, wait_for
from tests.support import CONFIGS, rows, wtuc
from wtuc_cli import read_results

MIXED40_OPTIMUM = 2_098_590.22


def stored(tmp_path, name):
    (run,) = rows(tmp_path / "results" / f"{name}_exact" / "runs.csv")
    return float(run["cost"]), float(run["lower_bound"] or "-inf")


def test_a_proof_is_stored_and_a_shorter_solve_does_not_undo_it(paper, tmp_path):
    for limit in (300, 0):
        done = wtuc("solve", paper, "--time-limit", limit, cwd=tmp_path)
        assert done.returncode == 0 and "optimal" in done.stdout
        assert stored(tmp_path, "nbabc_gc") == pytest.approx((561_279.50,) * 2, abs=0.01)


def test_the_answer_to_another_problem_is_kept(paper, tmp_path):
    wtuc("solve", paper, cwd=tmp_path)
    done = wtuc("solve", paper, "--set", "wind=null", cwd=tmp_path)
    assert "nbabc_gc_exact_earlier_1" in done.stdout
    costs = read_results(tmp_path / "results").summary["best"]
    assert costs.round(2).tolist() == [563_937.69, 561_279.50]


@pytest.mark.parametrize("option", [("--time-limit", 2), ("--gap", 0.01)])
def test_an_early_stop_is_not_called_optimal(tmp_path, option):
    done = wtuc("solve", CONFIGS / "mixed40.yaml", *option, cwd=tmp_path)
    cost, bound = stored(tmp_path, "mixed40")
    assert done.returncode == 0 and "optimal" not in done.stdout + done.stderr
    assert bound <= MIXED40_OPTIMUM <= cost + 0.01


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_best_schedule_and_bound(tmp_path):
    with started("solve", CONFIGS / "mixed40.yaml", cwd=tmp_path) as solve:
        next(line for line in solve.stderr if "lower bound" in line)
        solve.send_signal(signal.SIGINT)
        solve.send_signal(signal.SIGTERM)  # at the same moment, so it is the same request
        said, _ = solve.communicate()
    cost, bound = stored(tmp_path, "mixed40")
    assert solve.returncode == 130 and "optimal" not in said
    assert 2_000_000 < bound <= MIXED40_OPTIMUM <= cost + 0.01


def test_an_infeasible_problem_gets_its_hours_and_mw(config, tmp_path):
    done = wtuc("solve", config("system: {reserve: 0.12}"), cwd=tmp_path)
    assert done.returncode == 1
    assert "hour 12: the reserve is 18 MW short" in done.stdout
    assert not (tmp_path / "results" / "study_exact").exists()


def test_a_long_list_of_shortfalls_ends_in_a_count(config, tmp_path):
    (tmp_path / "load.csv").write_text("load_mw\n" + "1500\n" * 30)
    done = wtuc(
        "solve", config("system: {reserve: 0.12, load: load.csv}\nwind: null"), cwd=tmp_path
    )
    assert done.stdout.count("18 MW short") == 24 and "and 6 more" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_killed_solve_leaves_its_best_schedule_and_bound(tmp_path):
    with started("solve", CONFIGS / "mixed40.yaml", cwd=tmp_path) as solve:
        wait_for((tmp_path / "results" / "mixed40_exact" / "summary.csv").exists)
        solve.kill()
    (found,) = read_results(tmp_path / "results").summary.itertuples()
    assert MIXED40_OPTIMUM - 0.01 <= found.best < 1.01 * MIXED40_OPTIMUM


# Runs the command with a fault in the step that builds the MILP.
WITH_FAULT = """
import threading, sys
from wtuc_cli.cli.app import main
from wtuc_cli.solver.milp.programme import Programme

def load(self, options, whole=True, sound=Programme.load):
    return {} if whole else sound(self, options, whole=False)
Programme.load, sys.argv[0] = load, "wtuc"
main()
"""


def solve_with_fault(fault, *arguments, cwd):
    command = [sys.executable, "-c", WITH_FAULT.format(fault), "solve", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=200)


def test_a_step_that_never_ends_does_not_hold_up_the_time_limit(paper, tmp_path):
    done = solve_with_fault("threading.Event().wait()", paper, "--time-limit", 1, cwd=tmp_path)
    assert done.returncode == 0 and "stopped before a proof" in done.stdout
    assert stored(tmp_path, "nbabc_gc")[0] < 570_000


@pytest.mark.skipif(sys.platform != "linux", reason="needs a refused allocation")
def test_memory_that_runs_out_gives_one_line_and_keeps_the_best(paper, tmp_path):
    done = solve_with_fault("bytearray(2**60)", paper, cwd=tmp_path)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "error: nbabc_gc: memory ran out" in done.stderr
    assert stored(tmp_path, "nbabc_gc")[0] < 570_000


def with_a_store(units, load_mw, penalties, **store):
    system = {"units": pd.DataFrame([units]), "load": load_mw, "reserve": 0, "penalties": penalties}
    return {"system": system, "storage": [{"name": "S", "power_mw": 50, "initial_mwh": 0, **store}]}


def test_a_store_cannot_charge_from_load_that_does_not_exist(tmp_path):
    unit = {"name": "Ash", "p_min_mw": 0, "p_max_mw": 10, "cost_linear": 20}
    study = with_a_store(unit, [10, 10], {"unserved": 1_000}, energy_mwh=100, final_mwh=100)
    with pytest.raises(wtuc_cli.InputError, match="no schedule meets every rule"):
        wtuc_cli.solve(study, out=tmp_path)


def test_a_store_of_no_energy_burns_no_surplus(tmp_path):
    unit = {"name": "Ash", "p_min_mw": 60, "p_max_mw": 100, "cost_linear": 10, "must_run": 1}
    study = with_a_store(unit, [50, 50], {"surplus": 1_000}, energy_mwh=0, charge_efficiency=0.8)
    assert wtuc_cli.solve(study, out=tmp_path).summary["best"][0] == pytest.approx(21_200)

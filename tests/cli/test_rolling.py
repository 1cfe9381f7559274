import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support import CONFIGS, DATA, ROOT, column, rows, wtuc
from wtuc_cli.algorithms.registry import find_algorithm
from wtuc_cli.algorithms.rolling import Progress, roll
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.config.experiments import load_experiments
from wtuc_cli.errors import InputError
from wtuc_cli.results.configs import load_problem, load_stored

EXAMPLE = CONFIGS / "rolling.yaml"
FIRST = 840  # the hours of the history before the example begins
SHORT = ("system.load.hours=60", "algorithm=nbabc", "algorithm.cycles=3")
SHARED = os.environ.get("WTUC_SHARED")


def settings(*overrides):
    return [word for each in overrides for word in ("--set", each)]


def cost_of(folder):
    return column(folder / "runs.csv", "cost")[0]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    out = tmp_path_factory.mktemp("rolling")
    done = wtuc("run", EXAMPLE, *settings(*SHORT), "--jobs", 2, "--out", out)
    assert done.returncode == 0, done.stderr
    assert "Forecast, run 1: day 2 of 3" in done.stderr
    return out


def test_every_way_of_planning_is_one_problem_which_solve_bounds(study, tmp_path):
    only = settings(SHORT[0])
    assert wtuc("solve", EXAMPLE, *only, "--gap", 0.05, "--out", tmp_path).returncode == 0
    (proof,) = tmp_path.glob("*/manifest.json")
    manifests = [*study.glob("*/manifest.json"), proof]
    assert len(manifests) == 5
    assert len({json.loads(each.read_text())["fingerprint"] for each in manifests}) == 1
    (bound,) = column(proof.parent / "runs.csv", "lower_bound")
    costs = [cost_of(each.parent) for each in manifests[:4]]
    assert len(set(costs)) == 4
    assert 0.9 * min(costs) < bound <= min(costs)
    assert wtuc("compare", study, tmp_path, "--out", tmp_path / "report").returncode == 0
    summary = (tmp_path / "report" / "summary.md").read_text("utf-8")
    assert "lower bound, which knows the wind" in summary


def test_the_folder_passes_the_checker_on_what_came_and_repeats_on_its_own(study, tmp_path):
    (folder,) = (shutil.copytree(each, tmp_path / "moved") for each in study.glob("*Scenarios"))
    came_mw = column(DATA / "synthetic_weeks.csv", "actual_mw")[FIRST : FIRST + 60]
    assert column(folder / "best_schedule.csv", "Wind") == pytest.approx(came_mw, abs=1e-4)
    checked = wtuc("check", folder / "config.yaml", folder / "best_schedule.csv")
    assert checked.returncode == 0
    assert f"{cost_of(folder):,.2f}" in checked.stdout
    assert wtuc("run", folder / "config.yaml", "--out", tmp_path / "again").returncode == 0
    (again,) = (tmp_path / "again").glob("*/best_schedule.csv")
    assert again.read_bytes() == (folder / "best_schedule.csv").read_bytes()


def rolled(config, *overrides):
    rolling = load_problem(config, [*overrides, "sweep=null"], notes=[]).source.rolling
    algorithm = find_algorithm("nbabc", None).load()(cycles=3)
    *_, done = roll(rolling, lambda window, _: run_search(window, algorithm, 1, 1), Progress())
    return done.result(rolling)[0].schedule


def test_what_comes_on_one_day_changes_no_earlier_day_and_no_slow_unit_on_it(tmp_path):
    table = rows(DATA / "synthetic_weeks.csv")
    for row in table[FIRST + 48 : FIRST + 72]:
        row["actual_mw"] = "0"
    lines = ["hour,actual_mw", *(f"{row['hour']},{row['actual_mw']}" for row in table)]
    (tmp_path / "calm.csv").write_text("\n".join(lines))
    calm = f"uncertainty.history.0.actual.file={tmp_path / 'calm.csv'}"
    one, other = (rolled(EXAMPLE, "system.load.hours=96", *each) for each in ([], [calm]))
    assert np.array_equal(one.mw[:, :48], other.mw[:, :48])
    assert np.array_equal(one.on[:7, :72], other.on[:7, :72])
    assert other.on[7:, 48:72].sum() > one.on[7:, 48:72].sum()


def first_scenarios(*overrides, notes=None):
    overrides = ["sweep=null", "scenarios=5", *overrides]
    source = load_problem(EXAMPLE, overrides, notes=[] if notes is None else notes).source
    return source.searched.scenarios.mw


def test_a_windows_scenarios_learn_from_later_days_only_on_request(tmp_path):
    came_mw = column(DATA / "synthetic_weeks.csv", "actual_mw")
    lines = [f"{hour + 1},{mw if hour < FIRST else 0}" for hour, mw in enumerate(came_mw)]
    (tmp_path / "calm.csv").write_text("\n".join(["hour,actual_mw", *lines]))
    calm = f"uncertainty.history.0.actual.file={tmp_path / 'calm.csv'}"
    assert np.array_equal(first_scenarios(), first_scenarios(calm))
    every_day = "uncertainty.learn_from=all"
    assert not np.array_equal(first_scenarios(every_day), first_scenarios(every_day, calm))


def test_a_window_with_too_little_past_is_planned_on_the_forecast():
    notes, day_29 = [], ("system.load.start=673", "uncertainty.start=673")
    forecast_mw = column(DATA / "synthetic_weeks.csv", "forecast_mw")[672:720]
    assert first_scenarios(*day_29, notes=notes).tolist() == [[list(forecast_mw)]]
    assert "in 2 of 7 windows" in " ".join(notes)


def test_the_report_says_what_the_scenarios_learnt_from(tmp_path):
    start = "system.load.start=1", "uncertainty.start=1", "system.load.hours=6"
    learning = "sweep=null", "scenarios=2", "sweep={uncertainty.learn_from: [past, all]}"
    done = wtuc(
        "run", EXAMPLE, *settings(*SHORT, *start, *learning), "--jobs", 1, "--out", tmp_path
    )
    assert done.returncode == 0, done.stderr
    assert wtuc("compare", tmp_path, "--out", tmp_path / "report").returncode == 0
    summary = " ".join((tmp_path / "report" / "summary.md").read_text("utf-8").split())
    assert summary.count("learn from later days too") == 1
    assert summary.count("is planned on the forecast in 1 window") == 1


def test_a_stored_run_of_an_earlier_format_still_learns_from_all_days():
    source = load_stored(ROOT / "tests" / "fixtures" / "format_3" / "rolling" / "config.yaml")
    assert source.settings()["uncertainty"]["learn_from"] == "all"


def test_a_failed_window_is_named_by_the_command(config, tmp_path):
    (tmp_path / "load.csv").write_text("load_mw\n" + "300\n" * 24 + "1450\n" * 3)
    path = config("system: {load: load.csv}\nrolling: {look_ahead_h: 0}\nruns: 1\n")
    (tmp_path / "held.csv").write_text("hour,T2\n23,1\n24,0\n")
    done = wtuc("run", path, "--set", f"system.held={tmp_path / 'held.csv'}", "--out", tmp_path)
    assert done.returncode == 1
    said = " ".join(done.stderr.split())
    assert "day 2 (the window of hours 25 to 27): no feasible schedule" in said
    assert "minimum down times keep T2 off" in said


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        (["rolling.step_h=0"], "rolling.step_h"),
        (["rolling.look_ahead=3"], "look_ahead_h"),
        (["scenarios=5", "uncertainty.start=null"], "give uncertainty.start"),
        (["rolling.perfect_forecast=true", "uncertainty=null"], "perfect_forecast needs"),
        (["rolling.perfect_forecast=true", "scenarios=5"], "cannot stand beside"),
        (
            ["uncertainty.start=1008"],
            "lacks what came in 167 hours of the horizon, first in hour 2;",
        ),
        (["uncertainty.start=9000"], "lacks what came in 168 hours"),
        (["scenarios=999999999"], "over the limit"),
        (
            [
                "algorithm=lagrangian",
                "system.load.start=1",
                "uncertainty.start=1",
                "system.load.hours=999",
                "rolling.step_h=800",
            ],
            "at most 744 hours",
        ),
    ],
)
def test_mistakes_are_named_before_any_work(overrides, said):
    with pytest.raises(InputError, match=said):
        load_experiments([EXAMPLE], ["sweep=null", *overrides], notes=[])


@pytest.mark.slow
@pytest.mark.skipif(not SHARED, reason="WTUC_SHARED names no folder of others' data")
def test_with_a_perfect_forecast_a_week_comes_near_its_optimum(tmp_path):
    case = Path(SHARED, "other-fleets", "UC_168h_86g.json")
    config = tmp_path / "week.yaml"
    config.write_text(f"system: {{pglib: '{case}'}}\nrolling: {{}}\nalgorithm: lagrangian\nruns: 1")
    assert wtuc("run", config, "--out", tmp_path / "out").returncode == 0
    (folder,) = (tmp_path / "out").glob("week*")
    assert 7_878_311.06 <= cost_of(folder) <= 1.002 * 7_878_335.73


@pytest.mark.slow
@pytest.mark.skipif(not SHARED or not shutil.which("make"), reason="it needs make and WTUC_SHARED")
def test_make_year_reads_a_clone_as_it_is(tmp_path):
    variables = f"RTS={Path(SHARED, 'rts-gmlc')}", "DAYS=1", f"OUT={tmp_path}", "INSTALLED="
    command = ["make", "year", *variables, f"WTUC={sys.executable} -m wtuc_cli"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    costs = {
        each.parent.name: cost_of(each.parent) for each in tmp_path.glob("year/year*/runs.csv")
    }
    assert len(costs) == 5
    assert min(costs, key=costs.get).endswith("Perfect forecast")

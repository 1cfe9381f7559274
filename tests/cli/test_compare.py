import html
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

import wtuc_cli
from tests.support import CONFIGS, DATA, ROOT, WTUC, rows, wtuc
from wtuc_cli.text import unguard_cell

FORMAT_1 = ROOT / "tests" / "fixtures" / "format_1"
PAPER = "10_units_wind_24_h_no_ramps"
TARGET_COLUMNS = (
    "problem experiment target_gap_pct runs successes median_evaluations median_seconds"
)

pytestmark = pytest.mark.usefixtures("one_cpu")


def test_the_report_holds_gaps_tests_tables_and_figures(paper, tmp_path):
    short = ("--set", "algorithm.cycles=10", "--runs", 10)
    wtuc("run", paper, CONFIGS / "ga.yaml", CONFIGS / "ga_ramp.yaml", *short, cwd=tmp_path)
    wtuc("solve", paper, cwd=tmp_path)
    done = wtuc("compare", "results", "--full", cwd=tmp_path)
    out = tmp_path / "results" / "comparison"
    assert done.returncode == 0 and len(done.stdout.splitlines()) <= 25
    assert done.stdout.startswith("Which method is better?") and "561,471.54" in done.stdout
    assert "561624.47" in {row["mean"] for row in rows(out / "tables" / "published.csv")}

    summary = {row["experiment"]: row for row in rows(out / "summary.csv")}
    gap = 100 * (float(summary["ga"]["mean"]) / 561_279.5019 - 1)
    assert float(summary["ga"]["mean_gap_pct"]) == pytest.approx(gap, abs=1e-5)
    assert summary["ga_ramp"]["lower_bound"] == ""
    (test,) = rows(out / "tests.csv")
    costs = [
        [round(float(run["cost"]), 2) for run in rows(out.parent / test[side] / "runs.csv")]
        for side in ("experiment_a", "experiment_b")
    ]
    assert float(test["p_value"]) == pytest.approx(mannwhitneyu(*costs).pvalue)

    targets = [row for row in rows(out / "targets.csv") if row["experiment"] == "ga"]
    assert list(targets[0]) == TARGET_COLUMNS.split()
    for row in targets:
        limit = 561_279.5019 * (1 + float(row["target_gap_pct"]) / 100)
        runs = rows(out.parent / "ga" / "runs.csv")
        assert int(row["successes"]) == sum(float(run["cost"]) <= limit for run in runs)
    assert float(targets[0]["median_seconds"]) > 0

    figures = {path.stem for path in out.glob("figures/*.png")}
    assert {f"{name}_{PAPER}" for name in ("convergence_cycles", "capacity")} < figures
    assert {"power_curve_wf", "weibull_wf"} < figures
    tables = {path.stem for path in out.glob("tables/*.tex")}
    assert {f"costs_{PAPER}", f"schedule_{PAPER}", f"exact_{PAPER}", "weibull_wf"} < tables
    assert figures == {path.stem for path in out.glob("figures/*.pdf")}
    page = (out / "report.html").read_text(encoding="utf-8")
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert "Optimum (HiGHS)" in page and "nbabc_gc" not in (out / "summary.tex").read_text()
    assert "sparing repair and hourly dispatch" in page


def test_many_problems_print_one_screen_and_get_no_detail(config, tmp_path):
    reserves = [step / 100 for step in range(7)]
    sweep = f"sweep: {{system.reserve: {reserves}, algorithm: [ga, nbabc, random_search]}}"
    study = config(f"runs: 1\nbudget: {{evaluations: 40}}\n{sweep}")
    assert wtuc("run", study, cwd=tmp_path).returncode == 0
    done = wtuc("compare", "results", cwd=tmp_path)
    out = tmp_path / "results" / "comparison"
    assert done.returncode == 0 and len(done.stdout.splitlines()) <= 25
    assert "Friedman" in done.stdout and len(rows(out / "summary.csv")) == 21
    assert {path.stem for path in out.glob("tables/*")} == {"verdict", "operation_study"}
    assert (out / "figures" / "performance_profile.pdf").exists()


def test_names_stay_text_everywhere(config, tmp_path):
    names = ["=1+1", "<b>x</b> & $y_1$", "[red]\\input{z} 50% #1", "_風 é"]
    units = pd.read_csv(DATA / "kazarlis10_units.csv")
    units.loc[:3, "name"] = names
    units.to_csv(tmp_path / "units.csv", index=False)
    studies = [
        config(f"name: {text}\nlabel: {text}\nsystem: {{units: units.csv}}", name=f"c{index}")
        for index, text in enumerate(map(json.dumps, names))
    ]
    assert wtuc("run", *studies, cwd=tmp_path).returncode == 0
    done = wtuc("compare", "results", "--full", cwd=tmp_path)
    out = tmp_path / "results" / "comparison"
    assert done.returncode == 0 and not done.stderr
    cells = [row["experiment"] for row in rows(out / "summary.csv")]
    assert "'=1+1" in cells and sorted(map(unguard_cell, cells)) == sorted(names)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<b>x" not in page
    assert all(name in html.unescape(page) and name in done.stdout for name in names)
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "summary.tex"]
        assert subprocess.run(command, cwd=out, capture_output=True).returncode == 0


def test_format_1_opens_whole(tmp_path):
    assert wtuc("compare", FORMAT_1, "--full", "--out", tmp_path).returncode == 0
    summary = {row["experiment"]: row for row in rows(tmp_path / "summary.csv")}
    assert {name: row["runs"] for name, row in summary.items()} == {
        "ga_ramp": "2",
        "ga_ramp_exact": "1",
    }
    assert float(summary["ga_ramp"]["lower_bound"]) == pytest.approx(562_315.02, abs=0.01)
    assert list(tmp_path.glob("figures/convergence_cycles_*.png"))
    assert len(list(tmp_path.glob("tables/*_10_units_*.csv"))) == 3
    targets = rows(tmp_path / "targets.csv")
    assert targets[0]["median_evaluations"] and not any(row["median_seconds"] for row in targets)


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("manifest.json", '"format_version": 1', '"format_version": 99', "Upgrade wtuc"),
        ("runs.csv", "true", "maybe", "damaged"),
        ("inputs/load.csv", "700", "701", "damaged"),
    ],
)
def test_a_folder_that_cannot_be_read_is_named_and_skipped(tmp_path, file, old, new, said):
    path = shutil.copytree(FORMAT_1, tmp_path / "results") / "ga_ramp" / file
    path.write_text(path.read_text().replace(old, new))
    done = wtuc("compare", "results", cwd=tmp_path)
    assert done.returncode == 1 and said in done.stderr and "ga_ramp " in done.stderr
    assert len(rows(tmp_path / "results" / "comparison" / "summary.csv")) == 1


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_file_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / ".wtuc-compare.json").write_text('["summary.csv"]')
    (tmp_path / "summary.csv").symlink_to("/dev/full")
    done = wtuc("compare", FORMAT_1, "--out", tmp_path)
    assert done.returncode == 1 and "summary.csv: No space left" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM and a named pipe")
def test_sigterm_ends_it_with_a_message(tmp_path):
    (tmp_path / ".wtuc-compare.json").write_text('["summary.md"]')
    os.mkfifo(tmp_path / "summary.md")  # nobody reads it, so the command waits there
    command = [*WTUC, "compare", FORMAT_1, "--out", tmp_path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as running:
        while running.poll() is None and not (tmp_path / "summary.csv").exists():
            time.sleep(0.05)
        running.send_signal(signal.SIGTERM)
        assert "Interrupted" in running.communicate()[1]
    assert running.returncode == 130


def test_a_miss_under_the_tolerance_of_check_is_no_damage(tmp_path):
    unit = {"name": "Ash", "p_min_mw": 0, "p_max_mw": 100, "cost_linear": 20}
    system = {"units": pd.DataFrame([unit]), "load": [50, 100.005], "reserve": 0}
    study = {"system": system | {"penalties": {"unserved": 10_000}}}
    report = wtuc_cli.compare(wtuc_cli.solve(study, out=tmp_path))
    assert report["operation"]["cost_unserved"].tolist() == pytest.approx([50])

"""The manual's worked study runs as printed, and its conclusion comes back."""

import io
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tests.support import CONFIGS, ROOT, wtuc

PAGE = (ROOT / "docs" / "worked-study.md").read_text(encoding="utf-8")
QUICK_RUN = "--set", "sweep.Plan.scenarios=[0, 2]", "--set", "algorithm={name: nbabc, cycles: 1}"

pytestmark = pytest.mark.usefixtures("one_cpu")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def totals_of(folder, run_options=(), replay_options=()):
    assert wtuc("init", folder).returncode == 0
    commands = [line.split()[1:] for line in block("sh").splitlines()]
    for words, options in zip(commands, (run_options, replay_options, ()), strict=True):
        done = wtuc(*words, *options, cwd=folder)
        assert done.returncode == 0, done.stderr
    assert len(done.stdout.splitlines()) <= 25
    said = subprocess.check_output([sys.executable, "-c", block("python")], cwd=folder, text=True)
    return pd.read_csv(io.StringIO(said), index_col=0)


def test_with_little_effort_it_gives_a_short_report_and_the_restyled_figure(tmp_path):
    assert block("yaml") in (CONFIGS / "wind_and_storage.yaml").read_text(encoding="utf-8")
    totals = totals_of(tmp_path, QUICK_RUN, ("--outcomes", 3))
    out = tmp_path / "results" / "wind_and_storage"
    means = pd.read_csv(out / "comparison" / "risk.csv")["mean_cost"].to_numpy().reshape(4, 2, 2)
    owning = 800 * np.c_[[200, 400, 600, 800]] + [0, 45_000]
    expected = (means.min(axis=2) + owning) / 1000
    assert totals[["No battery", "Battery"]].to_numpy() == pytest.approx(expected, abs=0.51)
    assert sum(path.is_file() for path in (out / "comparison").rglob("*")) <= 50
    assert len((out / "comparison" / "summary.md").read_text(encoding="utf-8").split()) <= 4000
    assert (out / "figure.pdf").stat().st_size


@pytest.mark.slow
def test_as_printed_it_gives_the_table_and_the_conclusion(tmp_path):
    totals = totals_of(tmp_path)
    printed = np.array(re.findall(r"^\| \d+ \| (\d+) \| (\d+) \|$", PAGE, re.MULTILINE), float)
    assert totals.to_numpy() == pytest.approx(printed, rel=0.005)
    assert totals.stack().idxmin() == (400, "No battery")

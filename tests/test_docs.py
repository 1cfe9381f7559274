"""The manual's examples run as printed, and its links lead somewhere."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT, rows, wtuc

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    assert wtuc("init", tmp_path).returncode == 0
    return tmp_path


def test_the_example_algorithm(folder):
    (folder / "climber.py").write_text(block("own-algorithm.md", "python"))
    (folder / "mine.yaml").write_text(block("own-algorithm.md", "yaml"))
    assert wtuc("run", "mine.yaml", "--runs", 1, cwd=folder).returncode == 0
    assert rows(folder / "results" / "mine" / "runs.csv")[0]["evaluations"] == "4020"


def test_the_api_example(folder):
    code = block("python-api.md", "python")
    said = subprocess.check_output([sys.executable, "-c", code], cwd=folder, text=True)
    assert "nbabc" in said and said.splitlines()[-1] == "()"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]

import csv
import html
import io
import re
import shutil
import subprocess

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from rich.cells import cell_len

from wtuc_cli.report.columns import MONEY, Column
from wtuc_cli.report.escaping import one_line
from wtuc_cli.report.evidence import stems
from wtuc_cli.report.formats.folder import as_csv
from wtuc_cli.report.formats.latex import as_latex
from wtuc_cli.report.formats.page import as_markdown
from wtuc_cli.report.formats.terminal import as_lines
from wtuc_cli.report.table import Table
from wtuc_cli.text import unguard_cell

AWKWARD = [
    "=SUM(A1)",
    "[1cm] *star*",
    "* 50% & #1 {a_b} ~^",
    r"\end{table} $x$",
    '<b>"q"</b> a|b `c` &amp;',
    "Łódź Żerań Dąbrowa ψ 风电 Блок 🙂",
    "two\nlines\x1b[31m",
    "long_" * 30,
]
names = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1)
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def named(*labels, numbers=1):
    columns = {f"c{i}": Column(f"Cost {i}", MONEY) for i in range(numbers)}
    costs = {key: 5597770.34 + place for place, key in enumerate(columns)}
    return Table("t", labels[0], pd.DataFrame({"name": labels} | costs), labels[-1], 1, columns)


def compiled(folder, source):
    (folder / "main.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")
    assert done.returncode == 0, done.stdout[-1500:]
    return done.stdout


@given(names | st.sampled_from(AWKWARD))
def test_a_name_in_csv_is_no_formula_and_reads_back_the_same(name):
    _, (cell, number) = csv.reader(io.StringIO(as_csv(named(name).frame), newline=""))
    assert cell[0] not in "=+-@"
    assert (unguard_cell(cell), number) == (name, "5597770.34")


@given(names | st.sampled_from(AWKWARD) | st.text("_*a \\[]()!~", min_size=1))
def test_a_name_in_markdown_renders_as_itself(name):
    page = MarkdownIt().enable(["table", "strikethrough"]).render(as_markdown(named(name)))
    cell, number = re.findall(r"<td[^>]*>(.*?)</td>", page)
    assert "<" not in cell
    assert (html.unescape(cell), number) == (one_line(name), "5,597,770.34")


@pytest.mark.parametrize(("width", "numbers"), [(60, 1), (80, 3), (300, 12)])
def test_the_terminal_shows_the_numbers_that_fit_whole(width, numbers):
    lines = as_lines(named("a", "风电 farm", "x" * 38, numbers=12), width, 24)
    assert max(map(cell_len, lines)) <= width
    counts = ["\n".join(lines).count(f"{5597770.34 + i:,.2f}") for i in range(12)]
    assert counts == [3] * numbers + [0] * (12 - numbers)


def test_the_terminal_counts_the_rows_that_do_not_fit():
    lines = as_lines(named(*map(str, range(40))), 80, 12)
    assert (len(lines), lines[-1]) == (12, "... and 31 more rows in the report")


@given(st.lists(names | st.sampled_from(AWKWARD), min_size=1, max_size=5))
def test_the_names_of_files_are_safe_and_distinct(labels):
    found = stems(labels)
    assert len(set(found)) == len(labels)
    assert all(re.fullmatch(r"[a-z0-9_]{1,190}", stem) for stem in found)


def test_the_name_of_a_file_is_whole_or_a_number():
    assert stems([AWKWARD[-1], "x" * 300]) == [AWKWARD[-1].rstrip("_"), "no2"]


@needs_latex
def test_latex_with_any_names_and_size_compiles_alone_and_fits_the_page(tmp_path):
    alphabet = "".join(map(chr, [*range(1, 0x250), *range(0x370, 0x400), *range(0x2010, 0x2030)]))
    letters = [alphabet[start : start + 12] for start in range(0, len(alphabet), 12)]
    tables = [named(*AWKWARD, numbers=30), named(*letters), *[named("a")] * 70]
    capitals = {f"c{i}": Column(name, MONEY) for i, name in enumerate(["CCGT", "=SUM"] * 20)}
    tables.append(Table("wide", "Units", pd.DataFrame(0.0, [0], list(capitals)), "", 1, capitals))
    log = compiled(tmp_path, as_latex(tables))
    assert "Overfull" not in log
    assert "too large" not in log


@needs_latex
def test_the_same_latex_can_be_input_into_a_paper_that_goes_on(tmp_path):
    (tmp_path / "table.tex").write_text(as_latex([named(*AWKWARD)]), encoding="utf-8")
    paper = r"\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}"
    log = compiled(tmp_path, paper + r"A\input{table}\typeout{went on}\end{document}")
    assert "went on" in log

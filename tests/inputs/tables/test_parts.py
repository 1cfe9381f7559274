"""`lines` and `transposed` choose the part of any file that holds a table."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.inputs.saving import as_text, as_workbook, cells_of, saved, turned
from tests.inputs.series.reading import load_of
from tests.inputs.units.reading import read, refusal
from tests.support import DATA, ROOT, paper_farm, paper_problem
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.options import Part

PROGRAMS = {
    "matlab": ("% Pmax Pmin b\nu = [200 40 12; % coal\n%  9 1 9;\n 150 20 25];\nr = 1;\n", "1-4"),
    "bracket_alone": ("%Pmax\tPmin\tb\nm.gen = [\n\t200\t40\t12;\n\t150\t20\t25;\n];\n", "1-5"),
    "one_line": ("% Pmax, Pmin, b\nu = [200, 40, 12; 150, 20, 25];\n", "1-2"),
    "continued": ("% Pmax Pmin b\nu = [200 ...\n 40 12;...\n150 20 25];\n", "1-"),
    "apart": ("% Pmax Pmin b\nn = 2;\nu = [200 40 12\n150 20 25];\n", [1, "3-4"]),
    "gams": ("Table d(i,*)\n    Pmax Pmin b\ng1  200 40 12\n* g 1 1 1\ng2 150 20 25 ;\n", "1-5"),
    "gams_numbered": ("Table d(i,*)\n  Pmax Pmin b\n1  200 40 12\n2 150 20 25;\n", "2-4"),
    "python": ("# Pmax Pmin b\nu = np.array([[200, 40, 12],\n  [150, 20, 25]])\n", "1-3"),
    "vectors": ("Pmax = [200; 150];\nPmin = [40, 20]; % MW\nb = [12 25]';\n", "1-3"),
    "units": ("% No Pmax Pmin b\n% [MW] [MW] [$/MWh]\nu = [... x\n1 200 40 12\n2 150 20 25]", "1-"),
    "ampl": ("param: Pmax Pmin b :=\ng1 200 40 12\ng2 150 20 25;\n", "1-3"),
    "csv": ("Pmax;Pmin;b;x\n9;1;9;\n200;40;12,0;\n150;20;25;\n9;1;9;\n", "1, 3-4"),
    "sheet": (as_workbook(A=[["Pmax", "Pmin", "b"], [200, 40, 12], [150, 20, 25], [1, 2]]), "1-3"),
}  # fmt: skip


@pytest.mark.parametrize("kind", PROGRAMS)
def test_a_matrix_in_a_larger_file(tmp_path, kind):
    content, lines = PROGRAMS[kind]
    units = read(tmp_path, content, lines=lines)
    assert [(u.p_max_mw, u.p_min_mw, u.cost_linear) for u in units] == [
        (200, 40, 12),
        (150, 20, 25),
    ]


def test_a_mistake_keeps_its_line_number(tmp_path):
    text = "x = 1;\n% Pmax Pmin b\nu = [200 40 12\n10 20 25];\n"
    assert "row 4, column Pmin" in refusal(tmp_path, text, lines="2-4")
    assert "nothing stands in its lines 9-12" in refusal(tmp_path, text, lines="9-12")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a = 1;\nPD = [700 750.5 850];\n", {"lines": 2, "transposed": True}),
        ("PD = [700 ...\n750.5 850]';\n", {"lines": "1-2", "transposed": True}),
        ("PD = [700; 750.5; 850];\n", {"lines": 1}),
        ("Parameter d(t) /\nt1 700\nt2 750.5\nt3 850 /;\n", {"lines": "2-4", "column": 2}),
        ("Parameter d(t) / t1 700, t2 750.5\n t3 850 /;\n", {"lines": "1-2", "column": 2}),
        ("700;750,5;850\n", {"transposed": True}),
        ("700,0 750,5 850,0\n", {"transposed": True}),
        ("2,1,3\n750.5,700,850\n", {"transposed": True, "column": 2, "time_column": 1}),
        ("hour,zone,load\n1,A,700\n2,A,750.5\n2,B,1\n3,A,850\n", {"without": {"zone": "B"}}),
    ],
)
def test_a_series_in_a_larger_file(tmp_path, text, options):
    assert load_of(tmp_path, text, **options).load_mw == (700, 750.5, 850)


def test_a_table_without_headings_on_its_side(tmp_path):
    header, *body = cells_of(DATA / "kazarlis10_units.csv")
    columns = {name: number for number, name in enumerate(header, start=1)}
    units = read(tmp_path, as_text(turned(body)), ramps=True, transposed=True, columns=columns)
    assert units == paper_problem().units


def test_weibull_parameters_take_the_options_too(tmp_path):
    file = saved(tmp_path, (DATA / "paper_weibull.csv").read_text() + "25,0,0\n")
    settings = [f"wind.weibull={file}", "wind.weibull.lines=1-25"]
    problem = load_problem(ROOT / "configs" / "ga.yaml", settings, notes=[]).problem
    assert problem.farms[0].c == paper_farm().c


@pytest.mark.parametrize("lines", [0, "5-2", "a-b", "1:4", [], True])
def test_lines_that_are_no_lines(lines):
    with pytest.raises(ValidationError):
        Part(lines=lines)


CODE = st.lists(
    st.sampled_from([*"[];,=%#*/'()\n\n\n  12", "...", "Pmax", "b", "load", "x ="]), max_size=40
)


@given(code=CODE, lines=st.sampled_from([None, "1-", "2-3"]), transposed=st.booleans())
def test_no_program_ends_in_a_traceback(tmp_path_factory, code, lines, transposed):
    for reader in (read, load_of):
        with contextlib.suppress(InputError):
            text, folder = "u = [" + "".join(code), tmp_path_factory.mktemp("code")
            assert reader(folder, text, lines=lines, transposed=transposed)


@pytest.mark.parametrize("code", ["2*[7 8 9]", "[7 8 9]'*2", "repmat([7 8 9], n, 1)"])
def test_code_around_a_matrix_is_refused(tmp_path, code):
    assert "is not evaluated" in refusal(tmp_path, f"% Pmin Pmax b\nd = {code};\n", lines="1-2")

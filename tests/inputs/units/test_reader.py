from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.saving import as_text, as_workbook, cells_of, saved, turned
from tests.inputs.units import reading
from tests.support import DATA, general_problem, make_unit, paper_problem, random_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.inputs.writers import schedule_csv, units_csv
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule

LITERATURE = (
    "Unit|Pmin (MW)|Pmax (MW)|{}|b|{}|MUT (h)|MDT (h)|Hot start cost ($)|Cold start cost ($)|"
    "Cold start hrs|Initial status (h)|RU (MW/h)|RD (MW/h)"
)


def read(folder, content, notes=None, ramps=True):
    return reading.read(folder, content, notes, ramps=ramps)


def headed(fixed="a ($/h)", quadratic="c", body=None):
    body = body or cells_of(DATA / "kazarlis10_units.csv")[1:]
    return [LITERATURE.format(fixed, quadratic).split("|"), *body]


DOUBTFUL = [["G", 10, 50, 0.02, 2, 0.01, 1, 1, 0, 0, 0, 1, 9, 9]]


def test_letters_that_could_be_either_are_refused_unless_their_units_tell(tmp_path):
    with pytest.raises(InputError, match="which term a and c stand for"):
        read(tmp_path, as_text(headed("a", "c", DOUBTFUL)))
    (unit,) = read(tmp_path, as_text(headed("c ($/h)", "a ($/MW²h)", DOUBTFUL)))
    assert (unit.cost_fixed, unit.cost_quadratic) == (0.02, 0.01)


def test_every_mistake_is_named_at_once_by_row_and_column(tmp_path):
    units = [
        make_unit("A", p_min_mw=200),
        make_unit("A"),
        make_unit("C", initial_h=0),
        make_unit("D", cost_quadratic=-0.01),
        make_unit("E", cold_start_cost=5),
        make_unit("F", cost_linear=float("nan")),
        make_unit("G", min_up_h=-1),
        make_unit("H", initial_mw=500),
        make_unit("I", must_run=True, initial_h=-1, min_down_h=3),
        make_unit("J", ramp_up_mw=-1),
    ]
    with pytest.raises(InputError) as caught:
        read(tmp_path, units_csv(units))
    columns = "p_min_mw name initial_h cost_quadratic cold_start_cost cost_linear min_up_h"
    columns += " initial_mw must_run ramp_up_mw"
    places = [message.split(", ", 1)[1].split(":")[0] for message in caught.value.messages]
    assert places == [f"row {row}, column {name}" for row, name in enumerate(columns.split(), 2)]


def test_a_ramp_per_minute_is_not_taken_for_one_per_hour(tmp_path):
    units = read(tmp_path, as_text(headed()).replace("RU (MW/h)", "RU (MW/min)"))
    assert (units[0].ramp_up_mw, units[0].ramp_down_mw) == (91 * 60, 91)


def test_a_table_printed_in_two_blocks(tmp_path):
    header, *body = headed()
    blocks = [*turned([header, *body[:5]]), *turned([header, *body[5:]])]
    assert read(tmp_path, as_text(blocks)) == paper_problem().units


def test_short_headings_on_the_wrong_terms_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"'c2' .* far too large"):
        read(tmp_path, as_text(headed("c2", "c0")))


def test_a_unit_may_be_called_total(tmp_path):
    units = (make_unit("A"), make_unit("B"), make_unit("Total", p_max_mw=80))
    assert read(tmp_path, units_csv(units)) == units


@given(seed=st.integers(0, 999))
def test_curves_and_start_rules_read_back(tmp_path_factory, seed):
    units = general_problem(seed).units
    assert read(tmp_path_factory.mktemp("general"), units_csv(units)) == units


NAMES = st.text(st.characters(codec="utf-8"), min_size=1, max_size=8) | st.sampled_from(
    ["=1+1", "-", "1", "01", "MW", "h", "Total", "Hour", "a", "t", "a;b", '"', "# x", "Source: x y"]
)


@given(names=st.lists(NAMES, min_size=1, max_size=4), seed=st.integers(0, 99))
def test_what_is_written_reads_back_whatever_the_names(tmp_path_factory, names, seed):
    if any(name_faults(names)):
        names = [f"G{index}" for index in range(len(names))]
    folder, fleet = tmp_path_factory.mktemp("names"), random_problem(seed, units=len(names)).units
    units = tuple(replace(unit, name=name) for unit, name in zip(fleet, names, strict=True))
    if names[-1] != "Total":  # which may be refused as a wrong sum
        assert read(folder, units_csv(units)) == units

    problem = Problem(units, (1.0, 1.0, 1.0))
    mw = np.random.default_rng(seed).choice([0, 1, 12.125], problem.shape)
    path = saved(folder, schedule_csv(problem, Schedule(mw > 0, mw), [5, 5, 5]))
    assert read_schedule(path, problem, notes=[]).mw.tolist() == mw.tolist()


@pytest.mark.parametrize("arrange", [list, turned])
@pytest.mark.parametrize(("fixed", "quadratic"), ["ac", "ca"])
def test_the_lines_of_a_refusal_settle_a_and_c(tmp_path, fixed, quadratic, arrange):
    text = as_text(arrange(headed(fixed, quadratic)))
    lines = reading.lines_of(reading.refusal(tmp_path, text))
    assert lines == {"columns": {"cost_fixed": fixed, "cost_quadratic": quadratic}}
    assert reading.read(tmp_path, text, ramps=True, **lines) == paper_problem().units


def test_units_that_contradict_the_values_are_refused(tmp_path):
    with pytest.raises(InputError, match="far too large"):
        read(tmp_path, as_text(headed("a ($/MW^2h)", "c ($/h)")))


def test_a_table_needs_both_ramps_or_neither(tmp_path):
    rows = cells_of(DATA / "kazarlis10_units.csv")
    assert read(tmp_path, as_text([row[:-2] for row in rows]))[0].ramp_up_mw == np.inf
    with pytest.raises(InputError, match="no column gives ramp_down_mw"):
        read(tmp_path, as_text([row[:-1] for row in rows]))


def test_a_row_of_sums_is_no_unit(tmp_path):
    table = headed()
    sums = np.array([row[1:] for row in table[1:]], float).sum(axis=0)
    for label in ("Total capacity", "Σ"):
        assert read(tmp_path, as_text([*table, [label, *sums]])) == paper_problem().units
    with pytest.raises(InputError, match="row 12 is the sum of the others"):
        read(tmp_path, as_text([*table, ["System", *sums]]))


def test_two_rows_of_headings_and_merged_cells(tmp_path):
    header, *body = headed()
    upper = [*header[:3], "Cost coefficients", "", "", *header[6:], "Must run"]
    body[0] += ["yes"]
    path = saved(tmp_path, as_workbook(A=[upper, ["", "", "", *header[3:6]], *body]), "units.xlsx")
    book = openpyxl.load_workbook(path)
    for cells in ("A1:A2", "G1:G2", "O3:O4"):
        book.active.merge_cells(cells)
    book.save(path)
    expected = tuple(replace(u, must_run=u.p_max_mw > 400) for u in paper_problem().units)
    assert read(tmp_path, path.read_bytes()) == expected

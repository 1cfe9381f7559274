"""A row or a cell that may carry meaning is read, or refused."""

import io
import zipfile
from pathlib import Path

import pytest

from tests.inputs.saving import as_workbook, saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.holds import read_holds
from wtuc_cli.inputs.tables import aliases, meaning, read_table
from wtuc_cli.inputs.tables.options import WHOLE, TableOptions

KNOWN = aliases(name="", load_share="load", notes="")


def names_in(path: Path):
    table = read_table(path, WHOLE, known=lambda heading: meaning(heading, KNOWN), notes=[])
    return list(table.cells(0))


def holds_in(folder, rows):
    options = TableOptions(file=str(saved(folder, f"hour,Forge\n{rows}")))
    return read_holds(options, ["Forge"], 3, notes=[])


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("1,\nfrom 2 on,off\n", "row 3"),
        ("1,\n\nfrom 2 on,off\n", "row 4"),
        ("1,\npeak hours,on\n", "row 3"),
        ("1,\nthen Forge stays off\n", "row 3"),
        ("until noon,off\n3,on\n", "row 2"),
    ],
)
def test_a_hold_in_words_is_refused_with_its_row(tmp_path, rows, place):
    with pytest.raises(InputError, match=place):
        holds_in(tmp_path, rows)


@pytest.mark.parametrize("remark", ["Source: Ash, Elm", "* planned", "\nAs agreed\nin March"])
def test_a_remark_that_shows_itself_is_left_out(tmp_path, remark):
    assert holds_in(tmp_path, f"1,on\n2,off\n{remark}\n") == {"Forge": {0: True, 1: False}}


@pytest.mark.parametrize("first", ["North,,power station", "Load,,", "MW,,a plant"])
def test_a_first_row_without_numbers_is_a_record(tmp_path, first):
    path = saved(tmp_path, f"name,load_share,notes\n{first}\nSouth,80,city\nEast,20,suburb\n")
    assert names_in(path) == [first.split(",")[0], "South", "East"]


def test_a_last_row_without_numbers_is_a_record(tmp_path):
    path = saved(tmp_path, "name,load_share,notes\nSouth,80,city\nNorth,,the old power station\n")
    assert names_in(path) == ["South", "North"]


def with_formula_at_zero(*, is_computed):
    written = io.BytesIO(as_workbook(A=[["name", "load_share"], ["South", 0]]))
    changed = io.BytesIO()
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"<v>0</v></c></row>", b"<f>C2*3</f><v>0</v></c></row>")
            target.writestr(name, xml.replace(b'fullCalcOnLoad="1"', b"") if is_computed else xml)
    return changed.getvalue()


def test_a_formula_at_zero_is_read_only_if_it_was_computed(tmp_path):
    assert names_in(saved(tmp_path, with_formula_at_zero(is_computed=True))) == ["South"]
    with pytest.raises(InputError, match="B2 are stored as 0"):
        names_in(saved(tmp_path, with_formula_at_zero(is_computed=False)))

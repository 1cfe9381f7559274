"""Workbooks and zip files."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from tests.inputs.saving import as_workbook, saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.options import WHOLE
from wtuc_cli.inputs.tables.sheets import WORKBOOK, read_sheets

OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"
SPREADSHEET = "application/vnd.oasis.opendocument.spreadsheet"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def rows_of(path, separator=WORKBOOK):
    (grid,) = (each for each in read_sheets(path, 10**6, WHOLE, []) if each.separator == separator)
    return list(grid.rows())


def ods(cells):
    spaces = " ".join(f'xmlns:{n}="{OPEN_DOCUMENT}:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="May"><table:table-row>{cells}</table:table-row></table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = f'<manifest:manifest xmlns:manifest="{OPEN_DOCUMENT}:manifest:1.0"/>'
    members = {"mimetype": SPREADSHEET, "content.xml": content, "META-INF/manifest.xml": manifest}
    return zipped(members)


@pytest.mark.parametrize(
    "attributes",
    [
        'office:value-type="string" office:string-value="" calcext:value-type="error"',
    ],
)
@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A"])
def test_an_error_in_an_ods_sheet_is_neither_empty_nor_a_number(tmp_path, attributes, error):
    cell = f"<table:table-cell {attributes}><text:p>{error}</text:p></table:table-cell>"
    assert rows_of(saved(tmp_path, ods(cell * 2), "a.ods")) == [(1, [f"{error} (error)"] * 2)]


@pytest.mark.parametrize(
    "attributes", ['office:value="0" calcext:value-type="error"', 'table:number-rows-spanned="2"']
)
def test_an_ods_cell_that_would_be_misread_is_refused(tmp_path, attributes):
    cell = f'<table:table-cell office:value-type="float" {attributes}/>'
    with pytest.raises(InputError, match="save it as xlsx"):
        rows_of(saved(tmp_path, ods(cell), "a.ods"))


def test_an_ods_sheet_gives_its_text_numbers_and_dates(tmp_path):
    cells = (
        '<table:table-cell office:value-type="string"><text:p>load</text:p></table:table-cell>'
        '<table:table-cell office:value-type="float" office:value="1.125"/>'
        '<table:table-cell office:value-type="date" office:date-value="2021-03-10T06:00:00"/>'
    )
    saved(tmp_path, ods(cells), "load.ods")
    assert rows_of(tmp_path / "load.ods#may") == [(1, ["load", "1.1250", "2021-03-10 06:00:00"])]


def test_errors_stay_text_and_the_end_of_a_day_stays_24(tmp_path):
    row = ["#N/A", datetime.timedelta(days=1), datetime.time(1), datetime.date(2021, 3, 10)]
    rows = rows_of(saved(tmp_path, as_workbook(A=[[], row])))
    assert rows == [(2, ["#N/A (error)", "24:00", "01:00", "2021-03-10 00:00:00"])]


def test_a_stray_cell_far_away_is_refused_before_it_takes_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "load", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="cells in a sheet"):
        rows_of(tmp_path / "far.xlsx")


def test_a_zip_file_gives_its_only_file_or_the_named_one(tmp_path):
    assert rows_of(saved(tmp_path, zipped({"a.csv": "1,2"})), ",") == [(1, ["1", "2"])]
    path = saved(tmp_path, zipped({"a.csv": "1,2", "May/b.csv": "3,4"}), "both.zip")
    with pytest.raises(InputError, match=r"a\.csv, b\.csv; name one file in it, as both\.zip#a"):
        rows_of(path, ",")
    assert rows_of(tmp_path / "both.zip#b.csv", ",") == [(1, ["3", "4"])]


def test_a_quoted_cell_may_span_lines_far_down_a_file(tmp_path):
    rows = rows_of(saved(tmp_path, "1,2\n" * 9000 + '"a\nb",3\n\n4,5\n'), ",")
    assert rows[-2:] == [(9001, ["a\nb", "3"]), (9004, ["4", "5"])]

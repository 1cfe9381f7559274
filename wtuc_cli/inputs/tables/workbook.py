"""The sheets of an xlsx, xls, xlsb or ods file as rows of text."""

import contextlib
import datetime
import functools
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    CellError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import opened_zip, too_large
from wtuc_cli.inputs.limits import MAX_SERIES_BYTES, MAX_SHEET_CELLS
from wtuc_cli.inputs.tables.decimals import is_ambiguous

_OPEN_DOCUMENT = b"META-INF/manifest.xml"  # calamine does not give the merged cells of an ods file
_XML_BYTES_PER_BYTE = 10  # a sheet's XML is about this much longer than the same table as CSV
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>'
)
# Some programs store 0 for each formula, and mark the workbook to be computed when it is opened.
_TO_BE_COMPUTED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_FORMULA_AT_ZERO = re.compile(rb'<c r="(\w+)"[^>]*><f[^>]*>([^<]*</f>)?<v>0</v>')
_FILLED_BEYOND_Z = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
# Calamine reads the first two as empty cells, and the last as a number.
_LOST_IN_ODS = re.compile(
    rb'number-rows-spanned="(?!1")|office:value-type="error"'
    rb'|office:value="[^>]*calcext:value-type="error"'
)
_ROW_OF_CELL = re.compile(rb'<c r="[A-Z]+(\d{1,9})"')


def sheet_rows(
    path: Path, data: bytes, wanted: str, max_bytes: int
) -> dict[str, Callable[[], Iterator[tuple[int, list[str]]]]]:
    """The sheet that is wanted, or else every visible one."""
    if data.startswith(b"PK"):
        _vet(path, data, max_bytes)
    with _refusing_damage(path):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets if sheet.name.casefold() == wanted.casefold()]
    if wanted and not names:
        raise InputError(f"{path}: no sheet {wanted!r}; it has {', '.join(book.sheet_names)}")
    names = names or [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    values = functools.cache(functools.partial(_values, path, book, _OPEN_DOCUMENT not in data))
    return {name: functools.partial(_rows, values, name) for name in names}


@contextlib.contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except CalamineError as error:
        raise InputError(
            f"{path}: damaged, protected by a password, or not a workbook ({error}); "
            "save it as plain xlsx or CSV"
        ) from None


def _vet(path: Path, data: bytes, max_bytes: int) -> None:
    with opened_zip(path, data) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes > min(_XML_BYTES_PER_BYTE * max_bytes, MAX_SERIES_BYTES):
            raise too_large(path, max_bytes)
        members = {name: archive.read(name) for name in archive.namelist()}
    if _LOST_IN_ODS.search(members.get("content.xml", b"")):
        raise InputError(
            f"{path}: it has cells that are merged down a column, or an error such as #DIV/0!; "
            "mend those, or save it as xlsx"
        )
    sheets = {name: xml for name, xml in members.items() if name.startswith("xl/worksheets/")}
    is_to_be_computed = _TO_BE_COMPUTED.search(members.get("xl/workbook.xml", b""))
    for xml in sheets.values():
        _require_few_cells(path, _extent(xml))
        if b"</f>" in xml and (found := _UNCOMPUTED.search(xml)):
            raise InputError(
                f"{path}: formulas such as {found[1].decode()} have no stored value; "
                "open the file in a spreadsheet and save it"
            )
        if is_to_be_computed and b"</f>" in xml and (found := _FORMULA_AT_ZERO.search(xml)):
            raise InputError(
                f"{path}: formulas such as {found[1].decode()} are stored as 0 and were never "
                "computed; open the file in a spreadsheet, recalculate all cells and save it"
            )


def _extent(xml: bytes) -> int:
    """Calamine takes memory for every cell up to the farthest one, filled or not."""
    last = _ROW_OF_CELL.match(xml, max(0, xml.rfind(b'<c r="', 0, xml.rfind(b"</c>") + 1)))
    widths = [
        functools.reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
        for letters in set(_FILLED_BEYOND_Z.findall(xml))
    ]
    return int(last[1]) * max(widths, default=1) if last else 0


def _require_few_cells(path: Path, count: int) -> None:
    if count > MAX_SHEET_CELLS:
        raise InputError(f"{path}: over the limit of {MAX_SHEET_CELLS:,} cells in a sheet")


def _values(path: Path, book: CalamineWorkbook, merged: bool, name: str) -> list[list[object]]:
    """Cells that are merged down a column each get the value."""
    with _refusing_damage(path):
        sheet = book.get_sheet_by_name(name, load_merged_cells=merged)
        last_row, last_column = sheet.end or (0, 0)
        _require_few_cells(path, (last_row + 1) * (last_column + 1))
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
        merges = sheet.merged_cell_ranges if merged else []
    for (top, left), (bottom, right) in merges:
        for row in rows[top + 1 : bottom + 1] if left == right <= last_column else ():
            if any(value != "" for value in row):
                row[left] = rows[top][left]
    return rows


def _rows(
    values: Callable[[str], list[list[object]]], name: str
) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(values(name), start=1):
        cells = [_text(value) for value in row]
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            yield number, cells


def _text(value: object) -> str:
    if isinstance(value, CellError):
        return f"{value.value} (error)"
    if type(value) in (int, float):
        digits = repr(value).removesuffix(".0")
        return digits + "0" * bool(is_ambiguous(digits))  # 1.1250 has no thousands
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.datetime):
        if value.year < 1901:  # how a workbook keeps 24:00
            return _text(value - datetime.datetime(1899, 12, 31))
        return f"{value + datetime.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, datetime.timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours:02}:{minutes:02}"
    return str(value)

"""The sheets of an xlsx file as rows of text."""

import datetime
import functools
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import too_large
from wtuc_cli.inputs.limits import MAX_SHEET_CELLS, MAX_WIND_BYTES
from wtuc_cli.inputs.tables.grids import Exact, Row

_XML_BYTES_PER_BYTE = 10  # a sheet's XML is about this much longer than the same table as CSV
_MOST_SCANNED_BYTES = 50_000_000
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>'
)

_Merges = dict[tuple[int, int], int]  # from the row and column of a first cell to the last row


def sheet_rows(
    path: Path, data: bytes, wanted: str, max_bytes: int, notes: list[str]
) -> dict[str, Callable[[], Iterator[Row]]]:
    """The sheet that is wanted, or else every visible one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes > min(_XML_BYTES_PER_BYTE * max_bytes, MAX_WIND_BYTES):
            raise too_large(path, max_bytes)
        with warnings.catch_warnings(action="ignore"):  # about styles and other features
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception:  # openpyxl lets every kind of error through from a damaged file
        raise _unreadable(path) from None
    sheets = [s for s in book.worksheets if s.title.casefold() == wanted.casefold()]
    if wanted and not sheets:
        raise InputError(f"{path}: no sheet {wanted!r}; it has {', '.join(book.sheetnames)}")
    sheets = sheets or [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return {
        sheet.title: functools.partial(_rows, path, sheet, _scan(path, sheet, notes))
        for sheet in sheets
    }


def _scan(path: Path, sheet: Any, notes: list[str]) -> _Merges:
    """What openpyxl's quick reader leaves unsaid: formulas without values, and merged cells."""
    try:
        with sheet._get_source() as source:
            xml = source.read(_MOST_SCANNED_BYTES)
    except Exception:
        raise _unreadable(path) from None
    if b"</f>" in xml and (found := _UNCOMPUTED.search(xml)):
        notes.append(
            f"{path}#{sheet.title}: formulas such as {found[1].decode()} have no stored value, and "
            "are read as empty; open the file in a spreadsheet and save it"
        )
    return {
        (int(top), column_index_from_string(column.decode()) - 1): int(bottom)
        for column, top, bottom in _MERGED_DOWN.findall(xml)
    }


def _unreadable(path: Path) -> InputError:
    return InputError(f"{path}: damaged, or not an xlsx workbook; unpack it or save it as CSV")


def _rows(path: Path, sheet: Any, merges: _Merges) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    count = 0
    carried: dict[int, tuple[str, int]] = {}  # by column: a merged text, and its last row
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            count += len(values) + 1
            if count > MAX_SHEET_CELLS:
                raise InputError(f"{path}: over the limit of {MAX_SHEET_CELLS:,} cells in a sheet")
            cells = [_text(value) for value in values]
            if not any(map(str.strip, cells)):
                continue
            for index, cell in enumerate(cells) if merges else ():
                if (number, index) in merges:
                    carried[index] = cell, merges[number, index]
            for index, (cell, last) in carried.items():
                if number <= last:
                    cells += [""] * (index + 1 - len(cells))
                    cells[index] = cell
            yield number, cells
    except InputError:
        raise
    except Exception:
        raise _unreadable(path) from None


def _text(value: object) -> str:
    if type(value) in (int, float):
        return Exact(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        if value.year < 1901:  # how a workbook keeps 24:00
            return _text(value - datetime.datetime(1899, 12, 31))
        return f"{value + datetime.timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, datetime.timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    return "" if value is None else str(value)

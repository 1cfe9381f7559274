"""The sheets of an xlsx file as rows of text."""

import datetime
import functools
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import openpyxl

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import too_large
from wtuc_cli.inputs.limits import MAX_SHEET_CELLS, MAX_WIND_BYTES
from wtuc_cli.inputs.tables.grids import Exact, Row

_XML_BYTES_PER_BYTE = 10  # a sheet's XML is about this much longer than the same table as CSV


def sheet_rows(
    path: Path, data: bytes, wanted: str, max_bytes: int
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
    return {sheet.title: functools.partial(_rows, path, sheet) for sheet in sheets}


def _unreadable(path: Path) -> InputError:
    return InputError(f"{path}: damaged, or not an xlsx workbook; unpack it or save it as CSV")


def _rows(path: Path, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    count = 0
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            count += len(values) + 1
            if count > MAX_SHEET_CELLS:
                raise InputError(f"{path}: over the limit of {MAX_SHEET_CELLS:,} cells in a sheet")
            cells = [_text(value) for value in values]
            if any(map(str.strip, cells)):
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

"""A file as rows of text cells.

A text file can be split in several ways and a workbook has several sheets, so a file gives several
grids. The caller keeps the one in which it finds its headings.
"""

import csv
import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import decode, read_bytes

Row = tuple[int, list[str]]  # its number in the file, from 1, and its cells

SHEET, SPACES = "sheet", " "
HEADER_ROWS = 200  # a header is looked for in this many rows
_BLOCK_CHARACTERS = 1 << 20
_MOST_LINES_IN_A_ROW = 20
_SPLITTERS = (
    re.compile(r'"[^"]*"|\S+(?: \S+)*'),  # aligned columns, two spaces or more apart
    re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?'),  # words, each with its unit
    re.compile(r"\d\S* \d\d?:\d\d\S*|\S+(?: [(\[][^)\]]*[)\]])?"),  # and a date with its time
)


class Exact(str):
    """A number that a workbook held as a number, so that its point is a decimal point."""


@dataclass(frozen=True)
class Grid:
    source: str  # how a message names it
    separator: str  # a character, SPACES or SHEET
    rows: Callable[[], Iterator[Row]]  # those that are not blank


def read_grids(path: Path, max_bytes: int, notes: list[str]) -> list[Grid]:
    """`book.xlsx#Units` names one sheet."""
    book, _, sheet = path.name.rpartition("#")
    if book.lower().endswith((".xlsx", ".xlsm")):
        path = path.with_name(book)
    else:
        sheet = ""
    data = read_bytes(path, max_bytes)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or protected Excel file; save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from wtuc_cli.inputs.tables.workbook import sheet_rows  # slow to import

        sheets = sheet_rows(path, data, sheet, max_bytes, notes)
        return [Grid(f"{path}#{name}", SHEET, rows) for name, rows in sheets.items()]
    text = decode(path, data, notes)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    delimited = [(s, functools.partial(_delimited, path, text, s)) for s in "\t;,|"]
    spaced = [(SPACES, functools.partial(_spaced, text, splitter)) for splitter in _SPLITTERS]
    return [Grid(str(path), separator, rows) for separator, rows in delimited + spaced]


def _lines(text: str) -> Iterator[str]:
    """A block at a time, as a list of all lines would take several times the text's memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _delimited(path: Path, text: str, separator: str) -> Iterator[Row]:
    lines = (f"{line}\n" for line in _lines(text))
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in reader:
            if reader.line_num - number > _MOST_LINES_IN_A_ROW:
                raise csv.Error
            if any(map(str.strip, cells)):
                yield number + 1, cells
            number = reader.line_num
    except csv.Error:
        raise InputError(
            f"{path}, row {number + 1}: a quote is never closed, or a cell is far too long"
        ) from None


def _spaced(text: str, splitter: re.Pattern[str]) -> Iterator[Row]:
    for number, line in enumerate(_lines(text), start=1):
        if cells := splitter.findall(line):
            yield number, [cell.strip('"') for cell in cells] if '"' in line else cells


def first_rows(grid: Grid, count: int = HEADER_ROWS) -> list[Row]:
    """The top of a grid, or as much of it as splits this way. Cells are trimmed."""
    rows: list[Row] = []
    try:
        for number, cells in grid.rows():
            rows.append((number, trimmed(cells)))
            if len(rows) == count:
                break
    except InputError:
        if grid.separator == SHEET:
            raise
    return rows


def trimmed(cells: list[str]) -> list[str]:
    return [cell if type(cell) is Exact else cell.strip() for cell in cells]

"""Finds a table in a file: under a title, above a total, upright or on its side."""

import itertools
import re
import reprlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_HOURS, MAX_TABLE_BYTES, MAX_UNITS
from wtuc_cli.inputs.tables.grids import SHEET, SPACES, Grid, Row, first_rows, read_grids, trimmed
from wtuc_cli.inputs.tables.numbers import split_number
from wtuc_cli.inputs.tables.table import Column, Table, is_total
from wtuc_cli.text import unguard_cell

Recogniser = Callable[[str], tuple[str, str] | None]  # from a heading to its field and unit

_MOST_LINES = 3 * MAX_UNITS  # rows or columns: a schedule has up to two for each unit
_HEADING_COLUMNS = 4  # a table on its side has its headings in one of the first columns
_UNSPLIT_VALUES = re.compile(r",\s*-?\d")  # a row, split the wrong way, can pass for a heading
_RULE = re.compile(r"[-=_:+ ]*|```\w*")


@dataclass(frozen=True)
class _Find:
    grid: Grid
    fields: frozenset[str]
    sideways: bool
    index: int  # of the row, or the column, that holds the headings
    numbers: int  # among the headings


def read_table(
    path: Path,
    recognise: Recogniser,
    *,
    expected: str,
    notes: list[str],
    max_bytes: int = MAX_TABLE_BYTES,
) -> Table:
    """The table with the most known headings. `expected` names some, for when there are none."""
    grids = read_grids(path, max_bytes, notes)
    finds = [find for grid in grids for find in _finds(grid, recognise)]
    best = max(finds, key=lambda find: (len(find.fields), -find.numbers), default=None)
    if best is None or not best.fields:
        raise InputError(f"{path}: no row of headings was found; expected {expected}")
    rivals = {find.grid.source: None for find in finds if find.fields == best.fields}
    if len(rivals) > 1:
        raise InputError(f"{path}: several sheets hold such a table; name {' or '.join(rivals)}")
    rows = _all_rows(best.grid)
    lines = _turned(rows, best.index) if best.sideways else _upright(best, rows, notes)
    return _table(best, lines, recognise, notes)


def _finds(grid: Grid, recognise: Recogniser) -> list[_Find]:
    def find(cells: list[str], sideways: bool, index: int) -> _Find:
        found = {cell: recognise(unguard_cell(cell)) for cell in set(cells[:_MOST_LINES]) if cell}
        fields = frozenset(field[0] for field in found.values() if field)
        numbers = sum(
            bool(_UNSPLIT_VALUES.match(field[1])) if field else cell[0].isdigit()
            for cell, field in found.items()
        )
        return _Find(grid, fields, sideways, index, numbers)

    rows = [cells for _, cells in first_rows(grid)]
    # Thousands of columns of numbers take long to rule out, and a header is not that far down.
    near = rows[: max(10, 20_000 // max(map(len, rows), default=1))]
    finds = [find(cells, False, index) for index, cells in enumerate(near)]
    for index in range(_HEADING_COLUMNS):
        headings = [cells[index] for cells in rows if any(cells[index + 1 :])]
        finds.append(find(headings, True, index))
    return finds


def _all_rows(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    for number, cells in grid.rows():
        if len(rows) >= _MOST_LINES or any(cells[_MOST_LINES:]):
            raise InputError(
                f"{grid.source}: the table is over the limit of {MAX_UNITS:,} units "
                f"or {MAX_HOURS:,} hours"
            )
        rows.append((number, trimmed(cells[:_MOST_LINES])))
    return rows


@dataclass(frozen=True)
class _Lines:
    """The headings and the records under them, with the file's numbering of both."""

    headings: list[tuple[int, str]]
    records: list[Row]


def _upright(find: _Find, rows: list[Row], notes: list[str]) -> _Lines:
    (_, header), *body = rows[find.index :]
    body = [row for row in body if not _RULE.fullmatch("".join(row[1])) and row[1] != header]
    while body and _is_remark(body[-1][1], len(header), find.grid):
        notes.append(f"{find.grid.source}, row {body.pop()[0]}: read as a remark, not as data")
    width = max(index for index, cell in enumerate(header, start=1) if cell)
    usual = Counter(len(cells) for _, cells in body).most_common(1)
    for number, cells in body if find.grid.separator != SHEET else ():
        shifted = len(cells) > max(len(header), usual[0][0]) and _number_at(cells, width - 1)
        shifted = (shifted and any(cells[width:])) or _number_at(cells, width)
        gap = find.grid.separator == SPACES and len(cells) < width and _number_at(cells, -1)
        if shifted or (gap and not is_total(cells)):
            raise InputError(
                f"{find.grid.source}, row {number}: {len(cells)} values stand under {width} "
                "headings; give each value a column, and quote one that holds the separator"
            )
    return _Lines(list(enumerate(header, start=1)), body)


def _number_at(cells: list[str], index: int) -> bool:
    return index < len(cells) and split_number(cells[index]) is not None


def _is_remark(cells: list[str], width: int, grid: Grid) -> bool:
    """A last row of prose, such as a source."""
    filled = [cell for cell in cells if cell]
    alone = len(filled) == 1 or grid.separator == SPACES
    prose = re.match(r"(source|notes?)\b|[#*] |.*\w: |(\S+ ){3}", filled[0] + " ", re.IGNORECASE)
    marked = re.match(r"(source|notes?) ?:|# [^\W\d]", filled[0], re.IGNORECASE)
    remark = (prose and alone) or (marked and len(filled) < min(4, width))
    return bool(remark) and not _number_at(filled, 0)


def _turned(rows: list[Row], index: int) -> _Lines:
    rows = [row for row in rows if not _RULE.fullmatch("".join(row[1]))]
    rows = [(number, cells[index:]) for number, cells in rows if any(cells[index + 1 :])]
    header, *body = itertools.zip_longest(*(cells for _, cells in rows), fillvalue="")
    return _Lines(
        [(number, cell) for (number, _), cell in zip(rows, header, strict=True)],
        [(number, list(cells)) for number, cells in enumerate(body, index + 2) if any(cells)],
    )


def _table(find: _Find, lines: _Lines, recognise: Recogniser, notes: list[str]) -> Table:
    source, records = find.grid.source, lines.records
    columns: dict[str, Column] = {}
    unknown = []
    for index, (number, cell) in enumerate(lines.headings):
        heading = unguard_cell(cell)
        field, unit = (heading and recognise(heading)) or ("", "")
        cells = [cells[index] if index < len(cells) else "" for _, cells in records]
        column = Column(heading, unit, number, cells)
        if field in columns:
            raise InputError(
                f"{source}: the headings {reprlib.repr(columns[field].heading)} and "
                f"{reprlib.repr(heading)} mean the same; keep one, with all its values in line"
            )
        if field:
            columns[field] = column
        elif any(cells):
            unknown.append(column)
    numbers = [number for number, _ in records]
    table = Table(source, find.grid.separator, find.sideways, columns, unknown, numbers, notes)
    table.take_row_of_units()
    return table

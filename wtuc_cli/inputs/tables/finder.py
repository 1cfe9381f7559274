"""Finds a table in a file: under a title, above a total, upright or on its side."""

import re
import reprlib
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_HOURS, MAX_TABLE_BYTES, MAX_UNITS
from wtuc_cli.inputs.tables.grids import Grid, Row, first_rows, read_grids, trimmed
from wtuc_cli.inputs.tables.headings import Recogniser, is_known_unit
from wtuc_cli.inputs.tables.lines import Lines, turned, unwrapped, upright
from wtuc_cli.inputs.tables.table import Column, Table
from wtuc_cli.text import unguard_cell

_MOST_LINES = 3 * MAX_UNITS  # rows or columns: a schedule has up to two for each unit
_HEADING_COLUMNS = 4  # a table on its side has its headings in one of the first columns
_OTHER_UNIT = re.compile(r"(?:\bin |[(\[])([kg]wh?|k[$€£]|p\.?u)(?!\w)", re.IGNORECASE)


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
    alike = (find for find in finds if 3 * len(find.fields & best.fields) >= 2 * len(best.fields))
    rivals = {find.grid.source: None for find in alike}
    if len(rivals) > 1:
        raise InputError(f"{path}: several sheets hold such a table; name {' or '.join(rivals)}")
    rows = _all_rows(best.grid)
    if best.sideways:
        lines = turned(best.grid, rows, best.index)
    else:
        lines = upright(best.grid, rows, best.index, recognise, notes)
    table = _table(best, unwrapped(lines), recognise, notes)
    _heed_title(table, rows if best.sideways else rows[: best.index])
    return table


def _finds(grid: Grid, recognise: Recogniser) -> list[_Find]:
    def find(cells: list[str], sideways: bool, index: int) -> _Find:
        found = {cell: recognise(unguard_cell(cell)) for cell in set(cells[:_MOST_LINES]) if cell}
        fields = frozenset(f[0] for f in found.values() if f and not _is_unsplit(f[1]))
        numbers = sum(not field and cell[0].isdigit() for cell, field in found.items())
        return _Find(grid, fields, sideways, index, numbers)

    rows = [cells for _, cells in first_rows(grid)]
    # Thousands of columns of numbers take long to rule out, and a header is not that far down.
    near = rows[: max(10, 20_000 // max(map(len, rows), default=1))]
    finds = [find(cells, False, index) for index, cells in enumerate(near)]
    for index in range(_HEADING_COLUMNS):
        headings = [cells[index] for cells in rows if any(cells[index + 1 :])]
        finds.append(find(headings, True, index))
    return finds


def _is_unsplit(unit: str) -> bool:
    """A row that is split the wrong way can pass for one heading with a long unit."""
    return bool(re.search(r"[,;]\S", unit)) and not is_known_unit(unit)


def _heed_title(table: Table, rows: list[Row]) -> None:
    """A unit in a title applies to the columns, unless they all state their own."""
    numbers = [c.number for c in table.columns.values()] if table.sideways else table.record_numbers
    powers = [column for field, column in table.columns.items() if field.endswith("_mw")]
    if not powers or all(column.unit or "mw" in column.heading.lower() for column in powers):
        return
    for number, cells in rows:
        if number >= min(numbers, default=0):
            return
        if found := _OTHER_UNIT.search(" ".join(cells)):
            table.fault(f"row {number} gives a unit of {found[1]}; use MW and whole dollars")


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


def _table(find: _Find, lines: Lines, recognise: Recogniser, notes: list[str]) -> Table:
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

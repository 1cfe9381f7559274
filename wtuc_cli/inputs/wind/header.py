"""Finds the headings of a station file, among whatever stands above and under them."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_SERIES_BYTES
from wtuc_cli.inputs.tables.grids import SHEET, SPACES, Grid, Row, first_rows, read_grids
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.numbers import split_number
from wtuc_cli.inputs.wind.layouts import GENERAL, Layout, find_layout
from wtuc_cli.inputs.wind.options import Request
from wtuc_cli.inputs.wind.speed_columns import SpeedColumn, describe, named, names_a_speed
from wtuc_cli.inputs.wind.speed_units import speed_unit
from wtuc_cli.inputs.wind.time_columns import TimeColumns, dated, time_options, time_roles

_MOST_ROWS_UNDER = 3
_MOST_COLUMNS = 2_000
_SAMPLE_ROWS = 60


@dataclass(frozen=True)
class Header:
    grid: Grid
    layout: Layout
    headings: list[str]
    under: list[list[str]]  # the rows of units and heights
    samples: list[list[str]]  # the first rows of data, each as wide as the headings
    last_row: int  # the number of the last row that is not data
    times: list[TimeColumns]
    has_speed: bool

    def columns(self) -> list[SpeedColumn]:
        return [
            describe(index, heading, [cells[index] for cells in self.under], self.layout)
            for index, heading in enumerate(self.headings)
        ]

    def time_label(self, columns: TimeColumns) -> str:
        return ",".join(self.headings[index] for index in columns.date + columns.clock)

    @property
    def merit(self) -> tuple[bool, bool, int, int]:
        timed = bool(self.times) or self.layout.untimed
        return timed, self.has_speed, -len(self.under), len(self.headings)


def find_header(path: Path, request: Request, notes: list[str]) -> Header:
    found = []
    for grid in read_grids(path, MAX_SERIES_BYTES, notes):
        rows = first_rows(grid)
        found += [h for index in range(len(rows)) if (h := _header(grid, rows, index, request))]
    best = max(found, key=lambda header: header.merit, default=None)
    if best is None:
        raise InputError(
            f"{path}: no table with headings for a time and a wind speed, and values under them; "
            f"add a row of headings, and if need be choose with {request.flag('time_column')} and "
            f"{request.flag('column')}"
        )
    rivals = {h.grid.source: None for h in found if h.merit[:2] == best.merit[:2]}
    if len(rivals) > 1:
        raise InputError(f"{path}: several sheets could hold the wind; name {' or '.join(rivals)}")
    _require_one_time(best, request)
    return best


def _header(grid: Grid, rows: list[Row], index: int, request: Request) -> Header | None:
    headings = rows[index][1]
    if grid.separator == SPACES and headings[0] == "#":
        headings = headings[1:]
    if not 1 < len(headings) < _MOST_COLUMNS or _is_data(headings):
        return None
    above = " ".join(cell for _, cells in rows[:index] for cell in cells)
    layout = find_layout([key_of(heading) for heading in headings], above)
    options, roles = request.options, time_roles(headings)
    has_speed = any(names_a_speed(heading, layout) for heading in headings)
    if options.column and not options.column.isdigit():
        has_speed = bool(named(headings, options.column))
    if not (has_speed or roles or options.time_column):
        return None

    width, rest = len(headings), rows[index + 1 :]
    under = next((n for n, (_, cells) in enumerate(rest) if _is_data(cells)), len(rest))
    if not roles and any(time_roles(cells) for _, cells in rest[:under]):
        return None  # a title that speaks of wind speed
    states_units = any(speed_unit(cell) for _, cells in rest[:under] for cell in cells)
    if layout.untimed and not roles and states_units:
        under += 1  # the heights
    elif layout.untimed:
        layout = GENERAL
    padded = [[*cells, *[""] * width][:width] for _, cells in rest]
    data = [cells for _, cells in rest[under : under + _SAMPLE_ROWS]]
    fitting = [len(cells) == width or grid.separator != SPACES for cells in data]
    if under > _MOST_ROWS_UNDER or 2 * sum(fitting) <= len(data):
        return None
    if grid.separator != SHEET and 2 * sum(len(cells) > 1 for cells in data) <= len(data):
        return None
    samples = padded[under : under + _SAMPLE_ROWS]
    last_row = rows[index + under][0]
    header = Header(grid, layout, headings, padded[:under], samples, last_row, [], has_speed)
    return replace(header, times=_times(header, roles, options.time_column))


def _is_data(cells: list[str]) -> bool:
    return any(
        (parts := split_number(cell)) is not None and not parts[1] for cell in cells[:50]
    ) or any(re.search(r"\d:\d\d", cell) and "(" not in cell for cell in cells[:50])


def _times(header: Header, roles: dict[str, list[int]], wanted: str | None) -> list[TimeColumns]:
    if wanted:
        parts = [wanted] if named(header.headings, wanted) else wanted.split(",")
        places = [named(header.headings, part.strip())[:1] for part in parts]
        indexes = tuple(index for place in places for index in place)
        split = 3 if len(indexes) > 3 else 1
        return [TimeColumns(indexes[:split], indexes[split:])] if all(places) else []
    return time_options(roles, header.samples) or [
        TimeColumns((index,))
        for index in range(len(header.headings))
        if any(":" in cells[index] for cells in header.samples) and dated(header.samples, index)
    ]


def _require_one_time(header: Header, request: Request) -> None:
    source, flag = header.grid.source, request.flag("time_column")
    if len(header.times) > 1:
        names = map(header.time_label, header.times)
        raise InputError(
            f"{source}: several columns could be the time ({'; '.join(names)}); choose with {flag}"
        )
    if not (header.times or header.layout.untimed):
        headings = ", ".join(filter(None, header.headings[:12]))
        raise InputError(
            f"{source}: no date and time were found among {headings}; "
            f"name their column, or columns joined by commas, with {flag}"
        )

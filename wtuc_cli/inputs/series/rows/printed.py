"""Series that are laid out for a page: on their side, in blocks, or with a day in each row."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_SHEET_CELLS
from wtuc_cli.inputs.series.rows.header import SAMPLE_ROWS, Header, headers_in, is_amount
from wtuc_cli.inputs.tables.cells import Row
from wtuc_cli.inputs.tables.grids import HEADER_ROWS, Grid, first_rows, trimmed
from wtuc_cli.inputs.tables.lines import Lines, turned, unwrapped
from wtuc_cli.inputs.times.clocks import read_clock
from wtuc_cli.inputs.times.counts import read_count

_HEADING_COLUMNS = 4  # a table on its side has its headings in one of the first columns
_PERIODS_IN_A_DAY = (24, 25, 48, 50, 96, 100)


def sideways_headers(
    grids: Sequence[Grid], is_wanted: Callable[[str], bool], time_column: str | None
) -> Iterator[Header]:
    """Of the grids in which one row has a wanted heading, with numbers after it."""
    for grid in grids:
        rows = first_rows(grid)
        for index in range(_HEADING_COLUMNS if len(rows) < HEADER_ROWS else 0):
            led = [cells[index:] for _, cells in rows if cells[index + 1 :] and cells[index]]
            if any(is_wanted(cells[0]) and any(map(is_amount, cells[1:3])) for cells in led):
                lines = unwrapped(turned(grid, rows, index))
                titles = [
                    " ".join(cells) for number, cells in rows if number < lines.headings[0][0]
                ]
                for header in _in_memory(grid, lines, time_column):
                    yield replace(header, above="\n".join(titles), sideways=True)


def _in_memory(grid: Grid, lines: Lines, time_column: str | None) -> list[Header]:
    rows = [(0, [heading for _, heading in lines.headings]), *lines.records]
    found = headers_in([replace(grid, rows=lambda: iter(rows), text="")], time_column)
    return [header for header in found if any(header.headings) and not header.above]


def in_one_block(header: Header) -> Header:
    """The same series with one row for each time."""
    lines = Lines(list(enumerate(header.headings, start=1)), header.top_rows)
    if len(unwrapped(lines).headings) < len(lines.headings) / 2 + 1 < len(lines.headings):
        lines = unwrapped(replace(lines, records=_all_rows(header)))
        under = [cells[: len(lines.headings)] for cells in header.under]
        return _with_rows(
            replace(header, under=under), [h for _, h in lines.headings], lines.records
        )
    if all(each.clock for each in header.times) or not (periods := _period_columns(header)):
        return header
    others = [index for index in range(len(header.headings)) if index not in periods]
    rows = [
        (number, [*(cells[index] for index in others), str(period), cells[place]])
        for number, cells in ((number, header.padded(cells)) for number, cells in _all_rows(header))
        for period, place in enumerate(periods, start=1)
        if cells[place] or period <= len(periods) // 24 * 24
    ]
    headings = [*(header.headings[index] for index in others), "period", "MW"]
    return _with_rows(replace(header, under=[], time_column=None), headings, rows)


def _period_columns(header: Header) -> range:
    """The columns that are headed by the hours of a day, or by its shorter periods."""
    counts = [read_count(heading) for heading in header.headings]
    clocks = [clock.seconds if (clock := read_clock(h)) else None for h in header.headings]
    for size, first in itertools.product(_PERIODS_IN_A_DAY[::-1], range(min(len(counts), 12))):
        run, step = slice(first, first + size), 3600 // (size // 24)
        for base in (0, 1):
            stamps = [step * period % 86_400 for period in range(base, size + base)]
            read = [None if clock is None else clock % 86_400 for clock in clocks[run]]
            if counts[run] == list(range(base, size + base)) or read == stamps:
                return range(first, first + size)
    return range(0)


def _all_rows(header: Header) -> list[Row]:
    most = MAX_SHEET_CELLS // len(header.headings)
    rows = [(number, trimmed(cells)) for number, cells in itertools.islice(header.rows(), most + 1)]
    if len(rows) > most:
        raise InputError(f"{header.source}: over the limit of {MAX_SHEET_CELLS:,} cells")
    return rows


def _with_rows(header: Header, headings: list[str], rows: list[Row]) -> Header:
    grid = replace(header.grid, rows=lambda: iter(rows), text="")
    return replace(header, grid=grid, headings=headings, top_rows=rows[:SAMPLE_ROWS])

"""One table, and its text as CSV, Markdown, LaTeX and terminal lines."""

import csv
import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len

from wtuc_cli.report import escaping
from wtuc_cli.text import guard_cell

Value = str | int | float | None
Row = tuple[Value, ...]

MISSING = "-"
_GUTTER = 2
_PROSE_WIDTH = 100
_NUMBERS_WIDTH = 58  # what the terminal keeps for numbers before it sets a name on its own line


@dataclass(frozen=True)
class Column:
    key: str  # the heading in CSV
    heading: str
    spec: str = ""  # how numbers are shown; a column without one holds text

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return MISSING if value is None else escaping.one_line(value)
        return format(value, self.spec) if value or self.spec != MW else "0"


MONEY, MW, COUNT, GAP = ",.2f", ".2f", ",.0f", "z.4f"


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    caption: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    stubs: int = 1  # the first columns, which name a row and are repeated when the table is cut

    def cells(self) -> list[list[str]]:
        """The headings, then each row, as they are shown."""
        body = [[c.show(v) for c, v in zip(self.columns, row, strict=True)] for row in self.rows]
        return [[escaping.one_line(column.heading) for column in self.columns], *body]

    def without_empty_columns(self) -> "Table":
        kept = [i for i in range(len(self.columns)) if any(r[i] is not None for r in self.rows)]
        return self.select(kept, self.rows)

    def select(self, columns: Sequence[int], rows: Iterable[Row]) -> "Table":
        return replace(
            self,
            columns=tuple(self.columns[i] for i in columns),
            rows=tuple(tuple(row[i] for i in columns) for row in rows),
        )

    def cut_to_width(self, width: int, widths: Sequence[float]) -> list["Table"]:
        """Parts no wider than `width`, given each column's. A part leaves out its empty rows."""
        blocks: list[list[int]] = [[]]
        stubs = list(range(self.stubs))
        for index in range(self.stubs, len(widths)):
            needed = sum(widths[i] + _GUTTER for i in (*stubs, *blocks[-1])) + widths[index]
            if needed > width and blocks[-1]:
                blocks.append([])
            blocks[-1].append(index)
        parts = [self.select(stubs + blocks[0], self.rows)]
        for block in blocks[1:]:
            filled = [row for row in self.rows if any(row[i] is not None for i in block)]
            if filled:
                parts.append(self.select(stubs + block, filled))
        return parts

    def widths(self) -> list[int]:
        return [max(map(cell_len, column)) for column in zip(*self.cells(), strict=True)]


def csv_text(header: Sequence[str], rows: Iterable[Row]) -> str:
    """Plain numbers, empty cells for what is missing, and names that no spreadsheet runs."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_csv_cell(value) for value in row] for row in (header, *rows))
    return buffer.getvalue()


def _csv_cell(value: Value) -> Value:
    if isinstance(value, float):
        return format(value + 0.0, ".12g") if math.isfinite(value) else None
    return guard_cell(value) if isinstance(value, str) else value


def as_csv(table: Table) -> str:
    return csv_text([column.key for column in table.columns], table.rows)


def as_markdown(table: Table) -> str:
    header, *body = [[escaping.markdown(cell) for cell in row] for row in table.cells()]
    rule = ["---:" if column.spec else ":---" for column in table.columns]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
    caption = f"**{escaping.markdown(table.caption)}**"
    return "\n\n".join([caption, grid, *map(escaping.markdown, table.notes)]) + "\n"


def as_lines(table: Table, width: int) -> list[str]:
    """The table for a terminal. Nothing is shortened: what does not fit goes underneath."""
    widths = table.widths()
    room = max(width - _NUMBERS_WIDTH, width - sum(widths[1:]) - _GUTTER * len(widths[1:]), 12)
    fitting = [cell_len(row[0]) for row in table.cells() if cell_len(row[0]) <= room]
    widths[0] = max(fitting, default=0)
    lines = wrap(table.caption, width)
    for part in table.cut_to_width(width, widths):
        part_widths = [widths[0], *part.widths()[1:]]
        header, *body = [_aligned(row, part.columns, part_widths) for row in part.cells()]
        rule = "-" * (sum(part_widths) + _GUTTER * (len(part_widths) - 1))
        lines += ["", *header, rule, *(line for row in body for line in row)]
    for note in table.notes:
        lines += ["", *wrap(note, width)]
    return lines


def _aligned(cells: list[str], columns: Sequence[Column], widths: list[int]) -> list[str]:
    if cell_len(cells[0]) > widths[0]:
        return [cells[0], *_aligned(["", *cells[1:]], columns, widths)]
    padded = []
    for cell, column, width in zip(cells, columns, widths, strict=True):
        space = " " * (width - cell_len(cell))
        padded.append(space + cell if column.spec else cell + space)
    return [(" " * _GUTTER).join(padded).rstrip()]


def wrap(text: str, width: int, bullet: str = "") -> list[str]:
    """Break between words only, so that names, numbers and paths stay whole."""
    return textwrap.wrap(
        escaping.one_line(text),
        min(width, _PROSE_WIDTH),
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )

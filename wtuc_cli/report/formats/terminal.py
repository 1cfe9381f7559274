"""The answers on one screen, as plain lines that are the same in a terminal and in a pipe."""

import io
import textwrap

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from wtuc_cli.report.document import Report
from wtuc_cli.report.escaping import one_line
from wtuc_cli.report.table import ShownColumn, Table

_PROSE_WIDTH = 100
_GUTTER = 2
_LEAST_ROWS = 3
_RULED = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def report_lines(report: Report, width: int, height: int) -> list[str]:
    """Every answer, and as much of the first table as leaves the rest on the screen."""
    answers = []
    for section in report.questions:
        answers.append(_wrap(f"{section.title} {section.answer}", width))
        answers[-1] += [f"    {section.command}"] * bool(section.command)
    first, *others = answers
    rest = [line for answer in others for line in (*answer, "")]
    rest += [line for caution in report.cautions for line in _wrap(f"Note: {caution}", width)]
    room = height - len(first) - len(rest) - 3  # two empty lines, and the path
    return [*first, "", *as_lines(report.questions[0].tables[0], width, room), "", *rest]


def as_lines(table: Table, width: int, room: int) -> list[str]:
    """The first columns that fit the width, and the first rows that fit so many lines."""
    grid = rich.table.Table(box=_RULED, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    columns, used = list[ShownColumn](), -_GUTTER
    is_roomy = sum(_width(own.heading, *own.cells) + _GUTTER for own in table.shown) <= width
    for column in table.shown:
        own = _width(*([column.heading] if is_roomy else column.heading.split()), *column.cells)
        if (used := used + own + _GUTTER) > width and len(columns) > table.stubs:
            break
        columns.append(column)
        grid.add_column(
            Text(column.heading), justify="right" if column.is_number else "left", width=own
        )
    for row in zip(*(column.cells for column in columns), strict=True):
        grid.add_row(*map(Text, row))
    console = Console(file=(text := io.StringIO()), width=max(used, width), color_system=None)
    console.print(grid)
    lines = [line.rstrip() for line in text.getvalue().splitlines()]
    kept = max(room - 1, len(lines) - len(table.frame) + _LEAST_ROWS)
    if len(lines) <= kept + 1:
        return lines
    return [*lines[:kept], f"... and {len(lines) - kept:,} more rows in the report"]


def _width(*texts: str) -> int:
    return max(map(cell_len, texts), default=1)


def _wrap(text: str, width: int) -> list[str]:
    """Break between words only, so that names, numbers and paths stay whole."""
    width = min(width, _PROSE_WIDTH)
    return textwrap.wrap(one_line(text), width, break_long_words=False, break_on_hyphens=False)

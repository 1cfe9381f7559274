"""Tables as booktabs LaTeX, cut so that each part fits a page."""

import math
import re
import textwrap
from collections.abc import Sequence
from itertools import accumulate, groupby

from wtuc_cli.report.escaping import latex, settable
from wtuc_cli.report.table import MISSING, ShownColumn, Table

_PAGE_DIGITS = 121  # across 18 cm in \footnotesize
_GUTTER_DIGITS = 1.45
_LETTER_DIGITS = {
    **dict.fromkeys(" ,.()fijlI", 0.6),
    **dict.fromkeys("rst", 0.8),
    **dict.fromkeys("bdhknpquvxy", 1.1),
    **dict.fromkeys("MWmw%&#+=<>", 1.7),
}
_PAGE_LINES = 50
_TEXT_CHARACTERS = 30
_HEADING_CHARACTERS = 7
_FLOATS_IN_A_ROW = 12  # LaTeX stops when too many wait for a page

# Once a document has begun, LaTeX makes \documentclass the same as its error \@notprerr.
_OPENING = r"""% Compile this file with pdflatex, or \input it in a paper that loads booktabs.
\expandafter\ifx\csname @notprerr\endcsname\documentclass
  \def\wtucend{}
\else
  \documentclass{article}
  \usepackage[a4paper,margin=14mm]{geometry}
  \usepackage{booktabs}
  \pagestyle{empty}
  \def\wtucend{\end{document}}
  \begin{document}
\fi
"""


def as_latex(tables: Sequence[Table]) -> str:
    floats = [text for table in tables for text in _floats(table)]
    for index in range(_FLOATS_IN_A_ROW, len(floats), _FLOATS_IN_A_ROW):
        floats[index] = f"\\clearpage\n{floats[index]}"
    return "\n".join([_OPENING, *floats, "\\wtucend\n"])


def _floats(table: Table) -> list[str]:
    parts = [(columns, rows) for columns in _side_by_side(table) for rows in _pages(columns)]
    if len(parts) == 1:
        return [_float(*parts[0], table.caption, table.name, table.note)]
    return [
        _float(
            *part, f"{table.caption} (part {n} of {len(parts)})", f"{table.name}-{n}", table.note
        )
        for n, part in enumerate(parts, start=1)
    ]


def _side_by_side(table: Table) -> list[list[ShownColumn]]:
    """The columns in blocks that fit across a page. Each begins with the stubs."""
    stubs = table.shown[: table.stubs]
    blocks, room = [list(stubs)], _PAGE_DIGITS - sum(map(_column_width, stubs))
    used = 0.0
    for column in table.shown[table.stubs :]:
        width = _column_width(column)
        if used and used + width > room:
            blocks.append(list(stubs))
            used = 0.0
        blocks[-1].append(column)
        used += width
    return blocks


def _pages(columns: list[ShownColumn]) -> list[list[int]]:
    rows = zip(*(column.cells for column in columns), strict=True)
    ends = list(accumulate(max(len(_lines(cell)) for cell in row) for row in rows))
    lines_a_page = math.ceil(ends[-1] / math.ceil(ends[-1] / _PAGE_LINES))
    pages = groupby(range(len(ends)), lambda row: (ends[row] - 1) // lines_a_page)
    return [list(page) for _, page in pages]


def _float(columns: list[ShownColumn], rows: list[int], caption: str, label: str, note: str) -> str:
    header = [_cell(_heading_lines(own), own, is_bold=False) for own in columns]
    body = [
        [_cell(_lines(own.cells[r]), own, is_bold=own.bold[r]) for own in columns] for r in rows
    ]
    lines = [
        r"\begin{table*}[htbp]",
        rf"\caption{{{_prose(caption)}}}",
        rf"\label{{tab:{label.replace('_', '-')}}}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}\smallskip",
        rf"\begin{{tabular}}{{{''.join(map(_alignment, columns))}}}",
        *(r"\toprule", " & ".join(header) + r" \\", r"\midrule"),
        *(" & ".join(row) + r" \\" for row in body),
        *(r"\bottomrule", r"\end{tabular}"),
    ]
    if note:
        lines.append(
            rf"\par\smallskip\parbox{{0.9\linewidth}}{{\scriptsize\raggedright {_prose(note)}}}"
        )
    return "\n".join([*lines, r"\end{table*}", ""])


def _heading_lines(column: ShownColumn) -> list[str]:
    """The heading over figures breaks, to keep their column narrow."""
    if not column.is_number:
        return _lines(column.heading)
    parts = textwrap.wrap(
        column.heading, _HEADING_CHARACTERS, break_long_words=False, break_on_hyphens=False
    )
    return [line for part in parts for line in _lines(part)]


def _column_width(column: ShownColumn) -> float:
    lines = [*_heading_lines(column), *(line for cell in column.cells for line in _lines(cell))]
    return max(map(_width, lines)) + _GUTTER_DIGITS


def _alignment(column: ShownColumn) -> str:
    return "r" if column.is_number else "l"


def _width(line: str) -> float:
    """In digits."""
    return sum(_LETTER_DIGITS.get(letter, 1.45 if letter.isupper() else 1) for letter in line)


def _lines(cell: str) -> list[str]:
    text = settable(cell)
    return [text] if len(text) <= _TEXT_CHARACTERS else textwrap.wrap(text, _TEXT_CHARACTERS)


def _prose(text: str) -> str:
    """Text in which a very long name may break at the end of a line."""
    pieces = re.sub(rf"(\S{{{_TEXT_CHARACTERS}}})(?=\S)", "\\1\n", settable(text)).split("\n")
    return r"\linebreak[0]".join(map(latex, pieces))


def _cell(lines: list[str], column: ShownColumn, *, is_bold: bool) -> str:
    if lines == [MISSING]:
        return "--"
    text = r"\\ ".join(map(latex, lines))
    if len(lines) == 1:
        return rf"\textbf{{{text}}}" if is_bold else text
    return rf"\begin{{tabular}}[t]{{@{{}}{_alignment(column)}@{{}}}}{text}\end{{tabular}}"

"""Tables as booktabs LaTeX, cut so that each part fits a page."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from wtuc_cli.report.escaping import latex, settable
from wtuc_cli.report.table import MISSING, ShownColumn, Table

_PAGE_DIGITS, _PAGE_LINES = 121, 50  # in \footnotesize, 18 cm across
_GUTTER_DIGITS = 1.45
_TEXT_CHARACTERS, _HEADING_CHARACTERS = 30, 7  # in a line
_FLOATS_IN_A_ROW = 12  # LaTeX stops when too many wait for a page

# Once a document has begun, LaTeX makes \documentclass the same as its error \@notprerr.
_OPENING = r"""% Compile this file with pdflatex, or \input it in a paper that loads booktabs.
\expandafter\ifx\csname @notprerr\endcsname\documentclass
  \def\wtucend{}
\else
  \documentclass{article}
  \usepackage[a4paper,margin=14mm]{geometry}
  \usepackage{booktabs}
  \def\wtucend{\end{document}}
  \begin{document}
\fi
"""
_FLOAT = r"""\begin{table*}[htbp]
\caption{%(caption)s}
\label{tab:%(label)s}
\centering\footnotesize\setlength{\tabcolsep}{3pt}\smallskip
\begin{tabular}{%(alignments)s}
\toprule
%(header)s \\
\midrule
%(body)s \\
\bottomrule
\end{tabular}
\par\smallskip\parbox{0.9\linewidth}{\scriptsize\raggedright %(note)s}
\end{table*}
"""


def as_latex(tables: Sequence[Table]) -> str:
    floats = [text for table in tables for text in _floats(table)]
    for index in range(_FLOATS_IN_A_ROW, len(floats), _FLOATS_IN_A_ROW):
        floats[index] = f"\\clearpage\n{floats[index]}"
    return "\n".join([_OPENING, *floats, "\\wtucend\n"])


def _floats(table: Table) -> Iterator[str]:
    columns, count = [_lines(own) for own in table.shown], len(table.frame)
    step = max(1, _PAGE_LINES // max(len(cell) for own in columns for cell in own[1:]))
    blocks = _side_by_side([_width(own) for own in columns], table.stubs)
    parts = [(block, first) for block in blocks for first in range(1, count + 1, step)]
    sides = ["r" if own.is_number else "l" for own in table.shown]
    for number, (block, first) in enumerate(parts, start=1):
        header, *body = (
            " & ".join(_cell(columns[place][row], sides[place]) for place in block)
            for row in (0, *range(first, min(first + step, count + 1)))
        )
        part = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
        yield _FLOAT % {
            "caption": _prose(table.caption + part),
            "label": table.name.replace("_", "-") + (f"-{number}" if part else ""),
            "alignments": "".join(sides[place] for place in block),
            "header": header,
            "body": " \\\\\n".join(body),
            "note": _prose(table.note),
        }


def _side_by_side(widths: list[float], stubs: int) -> list[list[int]]:
    """The columns' places, in blocks that fit across a page. Each begins with the stubs."""
    blocks = [list(range(min(stubs + 1, len(widths))))]
    for place in range(stubs + 1, len(widths)):
        if sum(widths[own] for own in (*blocks[-1], place)) > _PAGE_DIGITS:
            blocks.append(list(range(stubs)))
        blocks[-1].append(place)
    return blocks


def _lines(column: ShownColumn) -> list[list[str]]:
    """Of the heading, which over figures breaks to keep them close, and then of each cell."""
    heading = settable(column.heading)
    longest = min(max(map(len, heading.split()), default=0), _TEXT_CHARACTERS)
    width = max(_HEADING_CHARACTERS, longest) if column.is_number else _TEXT_CHARACTERS
    cells = (textwrap.wrap(settable(cell), _TEXT_CHARACTERS) or [""] for cell in column.cells)
    return [textwrap.wrap(heading, width), *cells]


def _width(cells: list[list[str]]) -> float:
    """In digits. A capital or a sign is wider, and a point or a comma narrower."""
    lines = {line for cell in cells for line in cell}
    return _GUTTER_DIGITS + max(
        sum(0.6 if c in " ,.()" else 1 if c.isdigit() or c.islower() else 1.6 for c in line)
        for line in lines
    )


def _prose(text: str) -> str:
    """Text in which a very long name may break at the end of a line."""
    pieces = re.sub(rf"(\S{{{_TEXT_CHARACTERS}}})(?=\S)", "\\1\n", settable(text)).split("\n")
    return r"\linebreak[0]".join(map(latex, pieces))


def _cell(lines: list[str], side: str) -> str:
    text = "--" if lines == [MISSING] else r"\\ ".join(map(latex, lines))
    return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text

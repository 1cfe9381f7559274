"""Tells a program's source from a table, so that a refusal names the real cause."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_TABLE_BYTES
from wtuc_cli.inputs.tables.grids import SHEET, first_rows, read_grids

_LANGUAGES = {
    "GAMS source": r"^(table|parameters?|sets?) \w+ ?(\([\w ,*]+\)|/)|^\$(title|ontext|include)\b",
    "Python source": r"^(import \w+|from [\w.]+ import |def \w+\()|= ?(np\.|pd\.)\w+\(",
    "MATLAB source": r"^[% ]*[\w.]+ ?= ?[\[{]|^function .*=|^[^a-z]*\d ?\] ?;",
    "AMPL data": r"^(param|set)\b.*:=",
    "LaTeX source": r"\\begin\{(tabular|table)|&.*&.*\\\\",
    "JSON": r"\A[\[{] ?(\Z|\n|[\[{]|\S+ ?:)",
}


@contextlib.contextmanager
def naming_source_code(path: Path) -> Iterator[None]:
    """Source is not refused on sight, since some of it is a good table under a title."""
    try:
        yield
    except InputError:
        if language := _language(path):
            raise InputError(
                f"{path}: this looks like {language}, which is not read; save the table alone, "
                "with one row of headings and a row for each unit"
            ) from None
        raise


def _language(path: Path) -> str | None:
    grid = read_grids(path, MAX_TABLE_BYTES, [])[-1]
    rows = () if grid.separator == SHEET else first_rows(grid)
    text = "\n".join(" ".join(cells)[:300] for _, cells in rows)
    flags = re.IGNORECASE | re.MULTILINE
    return next((name for name, sign in _LANGUAGES.items() if re.search(sign, text, flags)), None)

"""From a grid's rows to headings and records, however the table was laid out on the page."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.grids import SHEET, SPACES, Grid, Row
from wtuc_cli.inputs.tables.headings import Recogniser, is_known_unit, key_of
from wtuc_cli.inputs.tables.numbers import split_number
from wtuc_cli.inputs.tables.table import is_total

_RULE = re.compile(r"[-=_:+ ]*|```\w*")
_ENDS_IN_THOUSANDS = re.compile(r",\d{1,3},\d{3}(\.\d*)?$")


@dataclass(frozen=True)
class Lines:
    """The headings and the records under them, with the file's numbering of both."""

    headings: list[tuple[int, str]]
    records: list[Row]


def upright(
    grid: Grid, rows: list[Row], index: int, recognise: Recogniser, notes: list[str]
) -> Lines:
    header, body = _header_and_body(grid, rows, index, recognise)
    body = [row for row in body if not _RULE.fullmatch("".join(row[1])) and row[1] != header]
    while body and _is_remark(body[-1][1], len(header), grid):
        notes.append(f"{grid.source}, row {body.pop()[0]}: read as a remark, not as data")
    if grid.separator != SHEET:
        _require_in_line(grid, header, body)
    else:  # a sheet's row ends at its last filled cell
        header = header + [""] * (max((len(cells) for _, cells in body), default=0) - len(header))
    return Lines(list(enumerate(header, start=1)), body)


def _header_and_body(
    grid: Grid, rows: list[Row], index: int, recognise: Recogniser
) -> tuple[list[str], list[Row]]:
    """Headings may take two rows, as a, b and c do under "Cost coefficients"."""

    def is_heading(cell: str) -> bool:
        return bool(cell and not is_known_unit(cell) and recognise(cell))

    for top in (index, index - 1) if grid.separator != SPACES else ():
        pair = [cells for _, cells in rows[max(top, 0) : top + 2]]
        if len(pair) < 2 or any(split_number(cell) for cells in pair for cell in cells):
            continue
        if all(sum(map(is_heading, cells)) > 1 for cells in pair):
            stacked = itertools.zip_longest(*pair, fillvalue="")
            header = [low if is_heading(low) else f"{up} {low}".strip() for up, low in stacked]
            return header, rows[top + 2 :]
    return rows[index][1], rows[index + 1 :]


def _require_in_line(grid: Grid, header: list[str], body: list[Row]) -> None:
    width = max(index for index, cell in enumerate(header, start=1) if cell)
    lengths = Counter(len(cells) for _, cells in body if not is_total(cells))
    usual = max(lengths, key=lengths.__getitem__, default=0)
    longest = [row for row in body if len(row[1]) == max(lengths, default=0)]
    if grid.separator == "," and len(lengths) > 1 and max(lengths) <= width:
        splits = [_ENDS_IN_THOUSANDS.search(",".join(cells)) for _, cells in longest]
        if all(splits) and splits[0]:
            raise InputError(
                f"{grid.source}, row {longest[0][0]}: {splits[0][0][1:]} may be one number or two; "
                "remove thousands separators, and give every row a comma for each column"
            )
    for number, cells in body:
        shifted = len(cells) > max(len(header), usual) and _number_at(cells, width - 1)
        shifted = (shifted and any(cells[width:])) or _number_at(cells, width)
        gap = grid.separator == SPACES and len(cells) < width and _number_at(cells, -1)
        if shifted or (gap and not is_total(cells)):
            raise InputError(
                f"{grid.source}, row {number}: {len(cells)} values stand under {width} "
                "headings; give each value a column, and quote one that holds the separator"
            )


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


def turned(grid: Grid, rows: list[Row], index: int) -> Lines:
    rows = [row for row in rows if not _RULE.fullmatch("".join(row[1]))]
    if grid.separator == SPACES and {len(row[1]) for row in rows[1:]} == {len(rows[0][1]) + 1}:
        rows[0] = rows[0][0], ["", *rows[0][1]]  # spaces cannot show a blank corner
    rows = [(number, cells[index:]) for number, cells in rows if any(cells[index + 1 :])]
    header, *body = itertools.zip_longest(*(cells for _, cells in rows), fillvalue="")
    return Lines(
        [(number, cell) for (number, _), cell in zip(rows, header, strict=True)],
        [(number, list(cells)) for number, cells in enumerate(body, index + 2) if any(cells)],
    )


def unwrapped(lines: Lines) -> Lines:
    """A long table is often printed in blocks that each repeat the headings. Join them."""
    used = {i for _, cells in lines.records for i, cell in enumerate(cells) if cell}
    places = [i for i, (_, heading) in enumerate(lines.headings) if heading or i in used]
    keys = [key_of(lines.headings[i][1]) for i in places]
    size = keys.index(keys[0], 1) if keys[:1] and keys[0] in keys[1:] else 0
    if size < 2 or keys != keys[:size] * (len(keys) // size):
        return lines
    records = [
        (number, [cells[i] if i < len(cells) else "" for i in places[first : first + size]])
        for first in range(0, len(places), size)
        for number, cells in lines.records
    ]
    return Lines([lines.headings[i] for i in places[:size]], [r for r in records if any(r[1])])

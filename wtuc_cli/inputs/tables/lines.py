"""From a grid's rows to headings and records, however the table was laid out on the page."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.grids import SHEET, SPACES, Grid, Row, first_rows
from wtuc_cli.inputs.tables.headings import Recogniser, is_known_unit, key_of, without_unit
from wtuc_cli.inputs.tables.numbers import bare_number, split_number
from wtuc_cli.inputs.tables.table import is_total

_RULE = re.compile(r"[-=_:+ ]*|```\w*")
_ENDS_IN_THOUSANDS = re.compile(r",\d{1,3},\d{3}(\.\d*)?$")
# What a heading above a, b and c, or above min and max, says that must not be lost.
_OTHER_MATTER = re.compile(r"emission|valve|reactive|mvar|voltage|\b(nox|so2|co2)\b", re.IGNORECASE)
_TELLING_UNIT = re.compile(r"btu|gj|\b[kg]w|k[$€£]|p\.?u|%|/min", re.IGNORECASE)


@dataclass(frozen=True)
class Lines:
    """The headings and the records under them, with the file's numbering of both."""

    headings: list[tuple[int, str]]
    records: list[Row]


def block_of_numbers(path: Path, grids: list[Grid]) -> tuple[Grid, int, bool]:
    """The grid with the most numbers, the index of its table's top row, and if that is headings."""
    tops = [(grid, [cells for _, cells in first_rows(grid)]) for grid in grids]
    counts = [[sum(bare_number(c) is not None for c in row) for row in rows] for _, rows in tops]
    totals = [sum(count for count in each if count > 1) for each in counts]
    if not any(totals):
        raise InputError(f"{path}: no row of headings was found, and no rows of numbers")
    best = totals.index(max(totals))
    (grid, rows), numbers = tops[best], counts[best]
    sheets = [each.source for each, total in zip(grids, totals, strict=True) if total]
    if grid.separator == SHEET and len(sheets) > 1:
        raise InputError(f"{path}: no known headings were found; name {' or '.join(sheets)}")
    first = next(index for index, count in enumerate(numbers) if 2 * count > max(numbers))
    width = len(rows[first])
    if width > 3 and rows[first] in ([str(n) for n in range(a, width + a)] for a in (0, 1)):
        return grid, first, True  # the columns are numbered
    above = [
        index
        for index in range(max(0, first - 3), first)
        if not numbers[index]
        and 2 * sum(map(bool, rows[index])) > width
        and (grid.separator != SPACES or len(rows[index]) == width)
        and not _RULE.fullmatch("".join(rows[index]))
    ]
    return (grid, above[0], True) if above else (grid, first, False)


def upright(
    grid: Grid, rows: list[Row], index: int, recognise: Recogniser, notes: list[str]
) -> Lines:
    header, body = _header_and_body(grid, rows, index, recognise)
    body = [row for row in body if not _RULE.fullmatch("".join(row[1])) and row[1] != header]
    while body and is_remark(body[-1][1], len(header), grid):
        notes.append(f"{grid.source}, row {body.pop()[0]}: read as a remark, not as data")
    if grid.separator != SHEET:
        require_in_line(grid, header, body)
    else:  # a sheet's row ends at its last filled cell
        header = header + [""] * (max((len(cells) for _, cells in body), default=0) - len(header))
    return Lines(list(enumerate(header, start=1)), body)


def _header_and_body(
    grid: Grid, rows: list[Row], index: int, recognise: Recogniser
) -> tuple[list[str], list[Row]]:
    """Headings may take two rows, as a, b and c do under "Cost coefficients"."""

    def fields(cells: list[str]) -> set[str]:
        return {found[0] for cell in cells if (found := _as_heading(cell, recognise))}

    for top in (index, index - 1) if grid.separator != SPACES and any(rows[index][1]) else ():
        pair = [cells for _, cells in rows[max(top, 0) : top + 2]]
        if len(pair) < 2 or any(split_number(cell) for cells in pair for cell in cells):
            continue
        header = _stacked(pair[0], pair[1], recognise)
        known = [len(fields(cells)) for cells in pair]
        is_title = sum(map(bool, pair[0])) < 2 and pair[0][0]
        if min(known) > 1 or (len(fields(header)) > max(known) and not is_title):
            return header, rows[top + 2 :]
    return rows[index][1], rows[index + 1 :]


def _as_heading(cell: str, recognise: Recogniser) -> tuple[str, str] | None:
    """MW is no heading here. But "a ($/h)" is one, although A$/h is a unit."""
    is_only_a_unit = is_known_unit(cell) and not re.match(r"\w ?[(\[]", cell)
    return recognise(cell) if cell and not is_only_a_unit else None


def _stacked(upper: list[str], lower: list[str], recognise: Recogniser) -> list[str]:
    """An upper heading also stands over the blank cells to its right."""
    header, group = [], ""
    for up, low in itertools.zip_longest(upper, lower, fillvalue=""):
        group = up or (group if low else "")
        name = without_unit(group).strip()
        unit = group[group.find(name) + len(name) :].strip() if without_unit(low) == low else ""
        joined = f"{name} {low} {unit}".strip()
        if not low or up == low or not without_unit(low).strip() or is_known_unit(low):
            header.append(low if _as_heading(low, recognise) else f"{up} {low}".strip())
        elif name and (_OTHER_MATTER.search(group) or recognise(joined)):
            header.append(joined)
        elif _as_heading(low, recognise):
            header.append(f"{low} {unit}" if _TELLING_UNIT.search(unit) else low)
        else:
            header.append(f"{up} {low}".strip())
    return header


def require_in_line(grid: Grid, header: list[str], body: list[Row]) -> None:
    width = max((i for i, cell in enumerate(header, start=1) if cell), default=len(header))
    lengths = Counter(len(cells) for _, cells in body)
    if len(lengths) > 1:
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


def is_remark(cells: list[str], width: int, grid: Grid) -> bool:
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
    if size < 2 or not any(keys) or keys != keys[:size] * (len(keys) // size):
        return lines
    records = [
        (number, [cells[i] if i < len(cells) else "" for i in places[first : first + size]])
        for first in range(0, len(places), size)
        for number, cells in lines.records
    ]
    return Lines([lines.headings[i] for i in places[:size]], [r for r in records if any(r[1])])

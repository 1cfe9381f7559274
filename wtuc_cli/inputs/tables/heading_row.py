"""Finds the row of headings: the one that a reader knows best, or else the one above the values."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.decimals import EMPTY, split_number
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.measures import is_unit
from wtuc_cli.inputs.tables.sheets import WORKBOOK, Sheet, turned
from wtuc_cli.text import unguard_cell

Known = Callable[[str], object]  # whether a reader knows this heading

_MOST_ROWS_UNDER = 6  # between the headings and the values
_SAMPLE_ROWS = 10
_SAMPLE_CELLS = 60
_TIME = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}([ T_:][^,;|\t]*)?|[^,;|\t]*\d:\d\d[^,;|\t]*")
_UNSPLIT = re.compile(r"\S[,;|\t]\S")
_LABELS = ("name", "unit", "gen", "generator", "no", "id", "hour")  # headings of a first column


@dataclass(frozen=True)
class HeadingRow:
    sheet: Sheet
    headings: list[str]  # all empty if the table has none
    index: int  # among the sheet's top rows, as is the next
    first: int  # of the values
    known: int = 0  # how many of the headings
    fits: bool = False  # there is one for most values

    @property
    def above(self) -> list[list[str]]:
        return [cells for _, cells in self.sheet.top[: self.index]]

    @property
    def under(self) -> list[list[str]]:
        rows = (cells for _, cells in self.sheet.top[self.index + 1 : self.first])
        width = len(self.headings)
        # Spaces cannot show that the first column has no unit.
        if self.sheet.is_spaced:
            rows = ([""] * (len(cells) == width - 1) + cells for cells in rows)
        return [[*cells, *[""] * width][:width] for cells in rows]

    @property
    def merit(self) -> tuple[int, ...]:
        """The right way to split a text leaves many values, whole rows, and few other cells."""
        sample = [cells for _, cells in self.sheet.top[self.first : self.first + _SAMPLE_ROWS]]
        holds_all = not any(any(cells[len(self.headings) :]) for cells in sample)
        short = sum(len(cells) < len(self.headings) for cells in sample)
        values, others = _count_values(sample), sum(map(_filled, sample))
        return self.fits, self.known, holds_all or not self.fits, values, -short, -others


@functools.lru_cache(maxsize=10_000)
def is_value(cell: str) -> bool:
    """A number, perhaps with its unit, or a time."""
    parts = split_number(cell)
    if parts and (not parts[1] or is_unit(parts[1])):
        return True
    return cell[:1].isdigit() and _TIME.fullmatch(cell) is not None


def has_values(cells: list[str]) -> bool:
    return any(is_value(cell.strip()) for cell in cells)


def _count_values(rows: list[list[str]]) -> int:
    return sum(is_value(cell) for cells in rows for cell in cells[:_SAMPLE_CELLS])


def _is_word(cell: str) -> bool:
    return cell.casefold() not in EMPTY and not is_value(cell)


def find_heading_row(path: Path, sheets: list[Sheet], known: Known, may_turn: bool) -> HeadingRow:
    known = functools.cache(known)
    if sheets[0].separator != WORKBOOK:  # most ways to split a text leave hardly any values
        counts = [_count_values([cells for _, cells in s.top[-_SAMPLE_ROWS:]]) for s in sheets]
        sheets = [s for s, count in zip(sheets, counts, strict=True) if 3 * count >= max(counts)]
    found = [row for sheet in sheets if (row := _best_in(sheet, known))]
    most = max((row.known for row in found), default=0)
    for sheet in sheets if may_turn else ():
        leading = {next(filter(None, cells)) for _, cells in sheet.top if sum(map(bool, cells)) > 1}
        if sum(bool(known(cell)) for cell in leading) > most:
            row = _best_in(turned(sheet), known)
            found += [row] if row and row.known > most else []
    if not found:
        raise InputError(f"{path}: no table was found; it has no values under a row of headings")
    best = max(found, key=lambda row: row.merit)
    alike = (row for row in found if row.fits >= best.fits and 3 * row.known >= 2 * best.known)
    rivals = {row.sheet.source: None for row in alike}
    if len(rivals) > 1:
        raise InputError(f"{path}: several sheets hold such a table; name {' or '.join(rivals)}")
    return _completed(best, known)


def _best_in(sheet: Sheet, known: Known) -> HeadingRow | None:
    firsts: dict[tuple[str, ...], HeadingRow] = {}  # headings that are repeated begin no table
    for row in _candidates(sheet, known):
        firsts.setdefault(tuple(row.headings), row)
    if any(row.known for row in firsts.values()):
        return max(firsts.values(), key=lambda row: (row.known, -row.first, _filled(row.headings)))
    best = max(firsts.values(), key=lambda row: (row.merit, _filled(row.headings)), default=None)
    return best or _without_headings(sheet)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _candidates(sheet: Sheet, known: Known) -> Iterator[HeadingRow]:
    rows = [cells for _, cells in sheet.top]
    are_values = [has_values(cells) for cells in rows]
    for index, cells in enumerate(rows):
        if index > _SAMPLE_ROWS and all(are_values[index - _SAMPLE_ROWS : index + 1]):
            continue
        nearby = range(index + 1, min(index + _MOST_ROWS_UNDER + 2, len(rows)))
        below = next((rows[each] for each in nearby if are_values[each]), [])
        cells = _in_line(sheet, [unguard_cell(cell) for cell in cells], rows[index + 1 :], below)
        if are_values[index] and not _heads_values(cells, below, known, index == 0):
            continue
        count = len({cell for cell in cells if cell and known(cell)})
        fits = bool(below) and _fits(sheet, cells, rows[index + 1], below)
        is_among_values = index and are_values[index - 1] and len(rows[index - 1]) == len(cells)
        if count > 1 or (fits and (count or not is_among_values)):
            between = (rows[each] for each in nearby if not are_values[each])
            is_under = functools.partial(_is_under, sheet, cells, below, known)
            under = itertools.takewhile(is_under, between)
            first = index + 1 + min(len([*under]), rows[index + 1 :].index(below) if below else 0)
            yield HeadingRow(sheet, cells, index, first, count, fits)


def _in_line(sheet: Sheet, cells: list[str], rest: list[list[str]], below: list[str]) -> list[str]:
    """A sheet's row ends at its last filled cell, and spaces cannot show a blank corner."""
    if sheet.separator == WORKBOOK:
        return cells + [""] * (max(map(len, rest), default=0) - len(cells))
    if not sheet.is_spaced:
        return cells
    cells = cells[1:] if cells[0] in ("#", "%") and len(cells) > len(below) else cells
    if len(cells) + 1 != len(below) or not cells or key_of(cells[0]) in _LABELS:
        return cells
    labels = [row[0] for row in rest if len(row) == len(below)]
    are_counted = len(labels) > 1 and labels == [str(n + 1) for n in range(len(labels))]
    return ["", *cells] if are_counted or not has_values(labels) else cells


def _heads_values(cells: list[str], below: list[str], known: Known, is_first: bool) -> bool:
    """Whether a row with numbers holds headings all the same, as where zones are numbered."""
    if len(cells) > 3 and is_first and cells in (_count(0, cells), _count(1, cells)):
        return True
    pairs = enumerate(zip(cells, below, strict=False))
    return any(
        is_value(under) and ((_is_word(cell) and known(cell)) or not (index or is_value(cell)))
        for index, (cell, under) in pairs
    )


def _count(start: int, cells: list[str]) -> list[str]:
    return [str(start + number) for number in range(len(cells))]


def _fits(sheet: Sheet, cells: list[str], following: list[str], below: list[str]) -> bool:
    """Whether there is a heading for most values, and none is a whole line that was not split."""
    if len(cells) == 1 and any(map(_UNSPLIT.search, filter(_is_word, cells + following))):
        return False
    if sheet.is_spaced:
        return len(cells) == len(below)
    has_one_each = not has_values(below[len(cells) :]) and 2 * _filled(cells) >= _filled(below)
    return has_one_each and len(cells) <= 2 * len(below)


def _is_under(
    sheet: Sheet, headings: list[str], record: list[str], known: Known, cells: list[str]
) -> bool:
    """Whether a row of words goes with the headings, and is no record whose values are missing.

    It must hold a unit or a known heading, in a column where the first `record` has no text.
    """
    if not any(map(_is_word, cells)):
        return True
    for heading, cell, below in itertools.zip_longest(headings, cells, record, fillvalue=""):
        # Spaces cannot show which column a word stands in.
        if not _is_word(cell) or (_is_word(below) and not sheet.is_spaced):
            continue
        if is_unit(cell, is_bracketed=True) or known(cell) or known(f"{heading} {cell}"):
            return True
    return False


def _without_headings(sheet: Sheet) -> HeadingRow | None:
    rows = [cells for _, cells in sheet.top]
    widths = Counter(len(cells) for cells in rows if has_values(cells))
    if not widths:
        return None
    ((width, _),) = widths.most_common(1)
    first = next(i for i, cells in enumerate(rows) if len(cells) == width and has_values(cells))
    leads_with_value = is_value(rows[first][0])
    while (
        first and has_values(rows[first - 1]) and is_value(rows[first - 1][0]) == leads_with_value
    ):
        first -= 1
    return HeadingRow(sheet, [""] * width, first, first)


def _completed(row: HeadingRow, known: Known) -> HeadingRow:
    """Headings may take two rows, as a, b and c do under "Cost coefficients"."""
    headings, top = [*row.headings], row.sheet.top
    if row.index and not row.sheet.is_spaced and row.known:
        number, upper = top[row.index - 1]
        if number + 1 == top[row.index][0] and _filled(upper) > 1 and not has_values(upper):
            headings = [low or up for low, up in zip(headings, upper + headings, strict=False)]
    for index, lower in enumerate(row.under[0] if row.under else ()):
        joined = f"{headings[index]} {lower}".strip()
        is_only_a_unit = is_unit(lower) or not key_of(lower)
        if not is_only_a_unit and (known(joined) or not headings[index]):
            headings[index] = joined
        elif not is_only_a_unit and known(lower) and not known(headings[index]):
            headings[index] = lower
    return replace(row, headings=headings)

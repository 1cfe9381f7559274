"""The cells under the headings, by column, without the totals and remarks that close a table."""

import csv
import itertools
import math
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_SERIES_BYTES, MAX_SERIES_ROWS
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.tables.heading_row import HeadingRow, Known, has_values
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.sheets import WORKBOOK, Row, blocks, delimited_rows
from wtuc_cli.inputs.tables.table import ABSENT, Cells, Table

Piece = tuple[NDArray[np.int64], list[Cells]]  # the numbers of some rows, and their columns

_PIECE_ROWS = 2_000
_SPARE_BYTES = 12  # in a cell, over that in a block's first row
_NUMBER_BYTES = 24  # which hold a float with all its digits
TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|sum|summe|gesamt)( (of .*|cost|capacity|mwh?))?|[\u03c3∑]"
)
_SUMMARY = re.compile(r"(total|average|mean|peak|max|maximum|min|minimum)\b.*")
_PROSE = re.compile(r"[#*]|.*\w:( |$)|(\S+ ){3}|(source|notes?|end)\b", re.IGNORECASE)
_CALLED_A_REMARK = re.compile(r"#|(sources?|notes?|remarks?) ?:", re.IGNORECASE)


def read_body(table: Table, found: HeadingRow, known: Known, *, has_names: bool) -> Table:
    """`table` has the headings, and gets its rows."""
    numbers: list[NDArray[np.int64]] = [np.zeros(0, np.int64)]
    pieces: list[list[Cells]] = [[np.zeros(0, "S1")] for _ in table.headings]
    count = 0
    for rows, columns in _pieces(table, found, known):
        if (count := count + len(rows)) > MAX_SERIES_ROWS:
            raise table.refusal(f"over the limit of {MAX_SERIES_ROWS:,} rows")
        numbers.append(rows)
        for column, cells in zip(pieces, columns, strict=True):
            column.append(cells)
    if (
        count * sum(max(each.itemsize for each in column) for column in pieces)
        > 2 * MAX_SERIES_BYTES
    ):
        raise table.refusal("a cell is far too long for a table with so many rows")
    table.row_numbers = np.concatenate(numbers)
    table.columns = [np.concatenate(pieces.pop(0)) for _ in table.headings]
    while len(table) > 1 and (what := _closing(table, has_names)):
        table.note(f"{table.place(-1)} is {what}, and is left out")
        table = table.take(slice(-1))
    _require_whole_numbers(table)
    return table


def _pieces(table: Table, found: HeadingRow, known: Known) -> Iterator[Piece]:
    sheet = found.sheet
    rows: Iterator[Row] = itertools.islice(sheet.rows(), found.first, None)
    if sheet.text and found.first < len(sheet.top):
        number = sheet.top[found.first][0]
        start = sum(len(line) for line in itertools.islice(_lines(sheet.text), number - 1))
        # The last block goes by rows, as it may end in totals.
        for block, _ in itertools.pairwise(blocks(sheet.text, start)):
            if not (columns := _regular_columns(block, sheet.separator, found.headings)):
                break
            yield number + np.arange(len(columns[0])), columns
            number, start = number + len(columns[0]), start + len(block)
        rows = delimited_rows(sheet.source, sheet.text, sheet.separator, start)
    records = _records(table, found, rows, known)
    while chunk := list(itertools.islice(records, _PIECE_ROWS)):
        by_column = zip(*(cells for _, cells in chunk), strict=True)
        columns = [np.array([cell.strip().encode() for cell in each]) for each in by_column]
        yield np.array([number for number, _ in chunk]), columns


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(".*\n", text))


def _regular_columns(block: str, separator: str, headings: list[str]) -> list[Cells]:
    """NumPy splits whole rows of short cells several times as fast as `csv`; else nothing."""
    lines = block.encode().decode("latin-1").split("\n")[:-1]  # so that cells are UTF-8 bytes
    if "" in lines or f'{separator} "' in lines[0]:
        return []
    try:
        first = next(csv.reader(lines[:1], delimiter=separator))
        rooms = [max(len(cell) + _SPARE_BYTES, _NUMBER_BYTES) for cell in first]
        fields = np.dtype([("", f"S{room}") for room in rooms])
        rows = np.loadtxt(lines, fields, None, separator, quotechar='"', ndmin=1)
    except (ValueError, csv.Error):  # its rows differ in length
        return []
    if (len(rows), len(rooms)) != (len(lines), len(headings)):
        return []
    columns = [rows[name] for name in fields.names or ()]
    widths = [np.char.str_len(cells).max(initial=1) for cells in columns]
    if any(width == room for width, room in zip(widths, rooms, strict=True)):
        return []
    columns = [cells.astype(f"S{width}") for cells, width in zip(columns, widths, strict=True)]
    # A row that is no record begins with another sort of character than the others do.
    initials = {*np.char.lstrip(columns[0]).astype("S1").tobytes()}
    is_alike = initials <= {*b"0123456789"} or initials.isdisjoint(b"0123456789#-=\0")
    is_repeated = headings[0] and headings[0] in block and headings[0].encode() in columns[0]
    return columns if is_alike and not is_repeated else []


def _records(table: Table, found: HeadingRow, rows: Iterator[Row], known: Known) -> Iterator[Row]:
    """Each with a cell for every heading. A blank row and new headings begin another table."""
    sheet, width = found.sheet, len(found.headings)
    repeated = [sheet.top[index][1] for index in range(found.index, found.first)]
    titles: list[Row] = []  # rows of words after a blank row, until it is known what follows
    last = math.inf
    for number, cells in rows:
        is_after_gap, last = number > last + 1, number
        if (trimmed := [cell.strip() for cell in cells]) in repeated:
            titles = []
        elif has_values(trimmed) and (len(cells) == width or not trimmed[0].startswith("# ")):
            if titles and sum(map(bool, titles[-1][1])) > 1:
                _end_at(table, titles, known)
                return
            yield from (_evened(table, found, *row) for row in titles)
            titles = []
            yield (number, cells) if len(cells) == width else _evened(table, found, number, trimmed)
        elif trimmed[0].startswith("#"):
            continue
        elif titles or is_after_gap:
            titles.append((number, trimmed))
        else:
            yield _evened(table, found, number, trimmed)
    yield from (_evened(table, found, *row) for row in titles)


def _end_at(table: Table, titles: list[Row], known: Known) -> None:
    place = f"row {titles[0][0]}: another table begins"
    if sum(bool(cell and known(cell)) for cell in titles[-1][1]) > 1:
        raise table.refusal(f"{place}; put its columns beside the first, or give `lines`")
    table.note(f"{place}; not used")


def _evened(table: Table, found: HeadingRow, number: int, cells: list[str]) -> Row:
    sheet, width = found.sheet, len(found.headings)
    label = " ".join(cells).casefold()
    if sheet.is_spaced and (not has_values(cells) or _PROSE.match(cells[0])):
        cells = [" ".join(cells)]
    is_short = sheet.is_spaced and 1 < len(cells) < width and not _SUMMARY.fullmatch(label)
    if is_short or (any(cells[width:]) and has_values(cells)):
        raise InputError(
            f"{table.source}, row {number}: {len(cells)} values stand under {width} headings; give "
            "each value a column, and quote one that holds the separator, or choose the table "
            "with `lines`"
        )
    filling = "" if sheet.separator == WORKBOOK else ABSENT
    return number, [*cells, *[filling] * width][:width]


def _require_whole_numbers(table: Table) -> None:
    """Where other rows lack their last cell, a row's 1,000 may be two cells or one."""
    if table.separator != "," or len(table.columns) < 3:
        return
    is_whole = table.columns[-1] != ABSENT.encode()
    if is_whole.any() and (table.columns[-2][~is_whole] != ABSENT.encode()).any():
        whole = table.take(is_whole)
        ends = [*map(",".join, zip(whole.cells(-2), whole.cells(-1), strict=True))]
        if all(re.fullmatch(r"\d{1,3},\d{3}(\.\d*)?", end) for end in ends):
            remedy = "remove marks of thousands, and give every row a comma for each column"
            raise whole.refusal(f"{ends[0]} may be one number or two; {remedy}", row=0)


def _closing(table: Table, has_names: bool) -> str:
    """What the last row is, if it is no record. A unit may be called Total or Peak too."""
    cells = table.record(-1)
    filled = [cell for cell in cells if cell]
    labels = [cell.casefold() for cell in filled[:1] + filled[-1:]]
    if has_names:
        is_total = any(map(TOTAL.fullmatch, map(str.casefold, filled))) and _is_summed(table)
    else:
        first = table.record(0)
        labels = [label for label in labels if label not in map(str.casefold, first)]
        is_total = any(TOTAL.fullmatch(each) or _SUMMARY.fullmatch(each) for each in labels)
    if is_total and (has_values(filled) or len(filled) == 1):
        return "a total"
    is_end = not has_names and any(cell.startswith("END ") for cell in filled)
    return "a remark" if is_end or not filled or _ends_in_remark(table, filled) else ""


def _ends_in_remark(table: Table, filled: list[str]) -> bool:
    """Whether the last row says that it is a remark, or is text set apart by a blank row."""
    if has_values(filled):
        return False
    if _CALLED_A_REMARK.match(filled[0]):
        return True
    if len(filled) > 1:
        return False
    if filled[0].startswith("*") or filled[0].casefold() == "end":
        return True
    for row in range(len(table) - 1, 0, -1):
        if has_values(table.record(row)):
            return False
        if table.row_numbers[row] > table.row_numbers[row - 1] + 1:
            return True
    return False


def _is_summed(table: Table) -> bool:
    are_sums = []
    for column in (index for index, cell in enumerate(table.record(-1)) if bare_number(cell)):
        *parts, total = table.aside().numbers(column, gaps=True)
        are_sums.append(math.isclose(np.nansum(parts), total, rel_tol=1e-3))
    return 2 * sum(are_sums) > len(are_sums) or not are_sums


def unwrapped(table: Table, known: Known) -> Table:
    """A long table is often printed in blocks, side by side, that each repeat the headings."""
    places = [i for i, heading in enumerate(table.headings) if heading]
    keys = [key_of(table.headings[i]) for i in places]
    size = keys.index(keys[0], 1) if keys and keys[0] in keys[1:] else 0
    if (
        size < 2
        or not known(table.headings[places[0]])
        or keys != keys[:size] * (len(keys) // size)
    ):
        return table
    table.columns = [
        np.concatenate([table.columns[i] for i in places[n::size]]) for n in range(size)
    ]
    table.row_numbers = np.tile(table.row_numbers, len(keys) // size)
    table.headings = [table.headings[i] for i in places[:size]]
    table.under = [[cells[i] for i in places[:size]] for cells in table.under]
    return table.take(np.any([table.array(index) != b"" for index in range(size)], axis=0))

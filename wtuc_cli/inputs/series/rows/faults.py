"""Why a series does not give one value for each hour, and the options that would get round it."""

import reprlib

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.series.rows.records import Records
from wtuc_cli.inputs.tables.numbers import bare_number
from wtuc_cli.inputs.tables.selection import label_of, name_of
from wtuc_cli.inputs.times.doubt import Doubt

_LISTED = 20
_ROWS_COMPARED = 400


def telling_apart(records: Records, rows: NDArray[np.int64]) -> Doubt | None:
    """For rows of one time: the columns that show them to be of several zones or kinds."""
    headings, cells = records.header.headings, records.whole_rows(rows[:_ROWS_COMPARED])
    if len(cells) < 2:
        return None
    others = set(range(len(headings))) - records.times.columns.used - records.values.keys()
    varying = [index for index in sorted(others) if len({row[index] for row in cells}) > 1]
    words = [index for index in varying if any(bare_number(row[index]) is None for row in cells)]
    codes = [i for i in varying if all(row[i].isdecimal() for row in cells)]
    chosen: list[int] = []
    for index in sorted(words, key=lambda index: -_distinct(cells, [index])) + codes:
        if _distinct(cells, [*chosen, index]) > _distinct(cells, chosen):
            chosen.append(index)
    if not chosen:
        return None
    listed = [f"{label_of(index, headings)} ({_listed(cells, index)})" for index in chosen]
    first = max(cells, key=lambda row: sum(_is_a_whole(row[index]) for index in words))
    return Doubt(
        f"each time has several rows, which differ in {' and '.join(listed)}; choose with where",
        "or another; a list of several adds them up",
        where={name_of(index, headings): first[index] for index in chosen},
    )


def _is_a_whole(cell: str) -> bool:
    words = ("total", "rto", "demand", "load", "actual", "ca iso-tac", "system")
    return cell.casefold() in words or cell.casefold().startswith(("total", "actual"))


def _distinct(cells: list[list[str]], indexes: list[int]) -> int:
    return len({tuple(row[index] for index in indexes) for row in cells})


def _listed(cells: list[list[str]], index: int) -> str:
    values = list(dict.fromkeys(row[index] for row in cells))
    return ", ".join(map(repr, values[:_LISTED])) + " and more" * (len(values) > _LISTED)


def longest_run(usable: NDArray[np.bool_]) -> tuple[int, int]:
    """The first index and the length."""
    edges = np.flatnonzero(np.diff(np.r_[False, usable, False]))
    starts, lengths = edges[::2], edges[1::2] - edges[::2]
    return (int(starts[lengths.argmax()]), int(lengths.max())) if len(starts) else (0, 0)


def place(records: Records, row: int, column: int | None = None) -> str:
    header = records.header
    across, down = ("column", "row") if header.sideways else ("row", "column")
    label = "" if column is None else label_of(column, header.headings).removeprefix("column ")
    return f"{across} {records.numbers[row]}" + f", {down} {label}" * bool(label)


def time_cell(records: Records, row: int) -> str:
    times = records.times
    parts = [
        list(each)[each.codes[row]] for each in (times.dates, times.clocks, times.finer) if each
    ]
    flat = [cell for part in parts for cell in ((part,) if isinstance(part, str) else part)]
    return " ".join(" ".join(flat).split())


def shown(cell: str) -> str:
    return reprlib.repr(cell) if len(cell) > 60 else repr(cell)

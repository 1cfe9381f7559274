"""One station file as times and speeds in m/s, with an account of every row left out."""

import datetime
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_SERIES_ROWS, MAX_WIND_SPEED
from wtuc_cli.inputs.tables.grids import SHEET, SPACES, Row
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.numbers import split_number, value_of
from wtuc_cli.inputs.tables.times import DAY_SECONDS, Unreadable, day_numbers
from wtuc_cli.inputs.wind.header import Header, find_header
from wtuc_cli.inputs.wind.options import Request
from wtuc_cli.inputs.wind.speed_columns import SpeedColumn, choose_speed
from wtuc_cli.inputs.wind.speed_units import SPEED_UNITS, speed_unit

_MISSING_WORDS = {"", "m", "mm", "na", "nan", "null", "none", "missing", "norecord", "nodata"}
_MISSING_CODE = re.compile(r"-?(9{3,}|9{2,}0+)(\.9*0*)?|998877\.0|-99(\.9*0*)?")
_DOUBTFUL_CODES = (99.0, 99.9, 99.99)  # real speeds in km/h, if the wind comes anywhere near
_SERIES = re.compile(r"(stations?|stn|site|location|mast)(id|name|no|number|code)?|heightm?")
_MOST_UNREADABLE = 0.1  # of the rows; more means that the file is misunderstood
_GARBLED = math.inf
_HIGHEST_MEAN_SPEED = 25.0  # m/s; no site on earth averages so much


@dataclass(frozen=True)
class Samples:
    seconds: NDArray[np.int64]  # since day 0 of the calendar, inside the time that each covers
    speeds: NDArray[np.float64]
    height_m: float | None
    timed: bool


@dataclass(frozen=True)
class _Cells:
    rows: NDArray[np.int64]
    dates: list[str]
    date_indexes: NDArray[np.int64]
    clock_seconds: NDArray[np.int64]  # -1 where unreadable
    values: NDArray[np.float64]  # NaN where missing, _GARBLED where unreadable


def read_samples(path: Path, request: Request, notes: list[str]) -> Samples:
    header = find_header(path, request, notes)
    source = header.grid.source
    column = choose_speed(source, header.columns(), header.layout, request)
    cells = _read_cells(header, column, notes)
    seconds, timeless, ended = _seconds(header, cells, request)
    speeds = cells.values * SPEED_UNITS[column.unit or ""]
    missing = _missing(cells.values, request) & ~timeless
    impossible = ~(timeless | missing | ((speeds >= 0) & (speeds <= MAX_WIND_SPEED)))
    dropped = {"with a missing speed": missing}
    dropped |= {"with no readable time": timeless, "with no possible speed": impossible}
    told = [
        f"{mask.sum():,} {why} (first: row {cells.rows[mask.argmax()]})"
        for why, mask in dropped.items()
        if mask.any()
    ]
    if (timeless | impossible).sum() > max(2, _MOST_UNREADABLE * len(speeds)):
        raise InputError(
            f"{source}: too many of its {len(speeds):,} rows cannot be read: {'; '.join(told)}. "
            f"Check {request.flag('column')}, {request.flag('time_column')} and "
            f"{request.flag('date_order')}, or name a code with {request.flag('missing')}"
        )
    height = f"at {column.height_m:g} m" if column.height_m else "at a height that is not stated"
    layout = f" ({header.layout.name} layout)" if header.layout.name else ""
    stamps = ", stamped at the end of their period" if ended else ""
    kept = ~(timeless | missing | impossible)
    if kept.any() and (mean := speeds[kept].mean()) > _HIGHEST_MEAN_SPEED:
        raise InputError(
            f"{source}: {column.heading!r} averages {mean:.0f} m/s, which no site does; check "
            f"{request.flag('column')} and {request.flag('unit')} ({', '.join(SPEED_UNITS)})"
        )
    if shared := int(kept.sum()) - len(np.unique(seconds[kept])):
        notes.append(f"{source}: {shared:,} rows repeat a time, and are averaged with it")
    times = f", timed by {header.time_label(header.times[0])!r}" if header.times else ""
    notes.append(
        f"{source}{layout}: column {column.heading!r} in {column.unit} {height}{times}; "
        f"{kept.sum():,} of {len(kept):,} rows used{stamps}; dropped: {', '.join(told) or 'none'}"
    )
    return Samples(seconds[kept], speeds[kept], column.height_m, not header.layout.untimed)


def _data_rows(header: Header, notes: list[str]) -> Iterator[Row]:
    """A row whose cells may have slipped into other columns is given without any."""
    width, separator, end = len(header.headings), header.grid.separator, header.layout.end
    keys = [key_of(heading) for heading in header.headings]
    series: dict[int, set[str]] = {i: set() for i, key in enumerate(keys) if _SERIES.fullmatch(key)}
    for number, cells in header.grid.rows():
        if number <= header.last_row:
            continue
        if end and cells[0].strip() == end:
            break
        if keys[0] and cells[0] == header.headings[0] and _heads_another_table(cells, keys):
            notes.append(f"{header.grid.source}, row {number}: another table begins; not used")
            break
        if len(cells) != width:
            slipped = separator == SPACES or any(map(split_number, cells[width:]))
            cells = [""] * width if slipped and separator != SHEET else [*cells, *[""] * width]
        else:
            for index, seen in series.items():
                seen.add(cells[index])
        yield number, cells
    for index, seen in series.items():
        names = {name.strip() for name in seen if key_of(name) not in (*keys, "total", "")}
        if len(names) > 1:
            raise InputError(
                f"{header.grid.source}: it holds several stations or heights, as "
                f"{header.headings[index]!r} is {', '.join(sorted(names)[:5])}; "
                "keep the rows of one"
            )


def _heads_another_table(cells: list[str], keys: list[str]) -> bool:
    """Headings that are merely repeated, as in files joined end to end, do not."""
    own = [key for key in map(key_of, cells) if key]
    return own != [key for key in keys if key] and len(own) > 1


def _read_cells(header: Header, column: SpeedColumn, notes: list[str]) -> _Cells:
    read_time = header.times[0].reader(header.samples) if header.times else lambda _: ("", 0)
    rows, date_indexes, clocks, values = array("q"), array("q"), array("q"), array("d")
    dates: dict[str, int] = {}
    for number, cells in _data_rows(header, notes):
        date, seconds = read_time(cells)
        rows.append(number)
        date_indexes.append(dates.setdefault(date, len(dates)))
        clocks.append(-1 if seconds is None else seconds)
        try:
            values.append(float(cells[column.index]))
        except ValueError:
            values.append(_odd_value(cells[column.index], column))
        if len(rows) > MAX_SERIES_ROWS:
            raise InputError(f"{header.grid.source}: over the limit of {MAX_SERIES_ROWS:,} rows")
    return _Cells(
        np.array(rows), list(dates), np.array(date_indexes), np.array(clocks), np.array(values)
    )


def _odd_value(cell: str, column: SpeedColumn) -> float:
    """A number with a decimal comma, its unit or a flag character; or a word for none."""
    text = cell.strip()
    parts = split_number(text[:-1] if text[-1:] in "+-*^~#" else text)
    if key_of(text) == "calm":
        return 0.0
    if parts is None:
        return math.nan if key_of(text) in _MISSING_WORDS else _GARBLED
    digits, rest = parts
    if len(rest) > 1 and speed_unit(rest) != column.unit:
        return _GARBLED
    return value_of(digits, "," if "," in digits else ".")


def _missing(values: NDArray[np.float64], request: Request) -> NDArray[np.bool_]:
    extremes = np.unique(values[np.abs(values) >= 99]).tolist()[:10_000]
    codes = [value for value in extremes if _MISSING_CODE.fullmatch(repr(value))]
    if not ((values > 70) & (values < 99)).any():
        codes += _DOUBTFUL_CODES
    return np.isnan(values) | np.isin(values, [*codes, *request.options.missing])


def _seconds(
    header: Header, cells: _Cells, request: Request
) -> tuple[NDArray[np.int64], NDArray[np.bool_], bool]:
    """Each row's time, the rows without one, and whether a stamp marks the end of its period."""
    source, count = header.grid.source, len(cells.rows)
    if header.layout.untimed:
        if count > 8_785:
            raise InputError(f"{source}: its {count:,} rows have no times, and outlast a year")
        first_day = datetime.date(2004 if count >= 8_784 else 2001, 1, 1).toordinal()
        return first_day * DAY_SECONDS + 3600 * np.arange(count), np.zeros(count, bool), False
    keys = [key_of(header.headings[i]) for i in (*header.times[0].date, *header.times[0].clock)]
    stated = [order for order, key in (("mdy", "mmddyy"), ("dmy", "ddmmyy")) if key in keys[0]]
    order = request.options.date_order or (stated[0] if stated else header.layout.date_order)
    try:
        days = day_numbers(cells.dates, order, f"give {request.flag('date_order')} dmy or mdy")
    except Unreadable as doubt:
        raise InputError(f"{source}: {doubt}") from None
    day = np.array([-1 if each is None else each for each in days], np.int64)[cells.date_indexes]
    clock = cells.clock_seconds
    timeless = (day < 0) | (clock < 0)
    shown = (clock[~timeless] == DAY_SECONDS).any() and not (clock[~timeless] == 0).any()
    said = header.layout.stamp == "end" or bool({"hourending", "he"} & set(keys))
    ended = request.options.stamp == "end" if request.options.stamp else bool(shown or said)
    return day * DAY_SECONDS + clock - ended, timeless, ended

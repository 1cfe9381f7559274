"""Dates, clocks and counts in cells. A long column repeats a few texts, and each is read once."""

import collections
import itertools
import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.tables.decimals import bare_number, plain

Cells = NDArray[np.bytes_]
Numbers = NDArray[np.float64]  # NaN where a cell cannot be read

HOUR_SECONDS, DAY_SECONDS = 3_600, 86_400
DATE_ORDERS = ("dmy", "mdy", "ymd")

_HOURS_EAST = {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CST": -6, "CDT": -5, "EST": -5}
_HOURS_EAST |= {"EDT": -4, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2}
_HOURS_EAST |= {"MESZ": 2, "EET": 2, "EEST": 3, "AEST": 10, "AEDT": 11}
_SERIAL_DAYS = (10_000, 100_000)  # as a spreadsheet counts them: the years 1927 to 2173
_UNIX_SECONDS = (3e8, 1.9e9)  # from 1979 until they look like YYYYMMDDHH
_AS_NINES = bytes.maketrans(b"012345678", b"999999999")
_DATE_IN_A_SHAPE = re.compile(
    rb"9{8}|9{1,4}[-/.]99?[-/.]9{1,4}|.{6,}?(?=[ T_,]+99?([:h]99| ?[ap]\.?m))", re.IGNORECASE
)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_NUMERIC_DATE = re.compile(r"(\d{1,4})[^\da-zA-Z:]{1,2}(\d\d?)[^\da-zA-Z:]{1,2}(\d{1,4})\W?")
_COMPACT_CLOCK = re.compile(r"^(\d\d)(\d\d)?(\d\d)?(?:\.0*)?(?=$|[Z+-])", re.ASCII)
_CLOCK = re.compile(r"\d\d?([:h]\d\d| ?[ap]\.?m)", re.ASCII | re.IGNORECASE)
_SPAN_END = re.compile(r" (-|to|bis) .*")
_GLUED_SPAN = re.compile(r"(\d\d?:\d\d)-(\d\d?:\d\d)")
_COUNT = re.compile(r"(?:hour|hr|he|h|t|period|sp|p)?[ _]?(\d{1,9}) ?[habx*]?", re.ASCII)
_COUNTED_SPAN = re.compile(r"(\d\d?) ?- ?(\d\d?)", re.ASCII)
_LONGEST = 100  # characters in a time


class Coded(NamedTuple):
    """A column as its distinct texts, and the place of each row's text among them."""

    texts: list[str]
    codes: NDArray[np.intp]

    def spread(self, values: Sequence[float | None]) -> Numbers:
        return np.array(values, float)[self.codes]


class Clock(NamedTuple):
    seconds: int | None = None  # since midnight, up to 24:00
    offset_seconds: float | None = None  # east of UTC
    begins_span: bool = False


def coded(cells: Cells) -> Coded:
    texts, codes = _factorised(cells)
    return Coded([plain(text.decode(errors="replace")).strip()[:_LONGEST] for text in texts], codes)


def _factorised(cells: Cells) -> tuple[list[bytes], NDArray[np.intp]]:
    """Only the first of a run of equal cells is looked up."""
    firsts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
    known: dict[bytes, int] = collections.defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(known.__getitem__, cells[firsts].tolist()), np.intp, len(firsts))
    return list(known), np.repeat(codes, np.diff(firsts, append=len(cells)))


def split_moments(cells: Cells) -> tuple[Coded, Coded]:
    """The date and the clock of each cell. Cells of one shape are cut at one place."""
    cells = _numbers_as_dates(cells)
    shapes, codes = _factorised(np.frombuffer(cells.tobytes().translate(_AS_NINES), cells.dtype))
    found = (_DATE_IN_A_SHAPE.match(shape[:_LONGEST]) for shape in shapes)
    cuts = [each.end() if each else cells.itemsize for each in found]
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    dates = np.zeros((len(cells), max(cuts)), np.uint8)
    clocks = np.zeros((len(cells), max(1, cells.itemsize - min(cuts))), np.uint8)
    for cut in set(cuts):
        rows = (np.array(cuts) == cut)[codes] if len(set(cuts)) > 1 else slice(None)
        dates[rows, :cut] = letters[rows, :cut]
        clocks[rows, : cells.itemsize - cut] = letters[rows, cut:]
    date_cells, clock_cells = (each.view(f"S{each.shape[1]}")[:, 0] for each in (dates, clocks))
    return coded(date_cells), coded(clock_cells)


def _numbers_as_dates(cells: Cells) -> Cells:
    """A spreadsheet's day numbers, or Unix time in seconds or milliseconds, as ISO text."""
    first = bare_number(cells[np.argmax(cells != b"")].decode()) or 0
    if _SERIAL_DAYS[0] < first < _SERIAL_DAYS[1]:
        zero, seconds_each, rounded_to, zone = "1899-12-30", float(DAY_SECONDS), 60, b""
    elif scales := [n for n in (1, 1000) if _UNIX_SECONDS[0] < first / n < _UNIX_SECONDS[1]]:
        zero, seconds_each, rounded_to, zone = "1970-01-01", 1 / scales[0], 1, b"Z"
    else:
        return cells
    column = coded(cells)
    seconds = seconds_each * column.spread([bare_number(text) for text in column.texts])
    seconds[np.abs(seconds) > 1e11] = np.nan
    elapsed = (rounded_to * np.round(seconds / rounded_to)).astype("timedelta64[s]")
    return np.char.add((np.datetime64(zero) + elapsed).astype("S19"), zone)


def read_day(text: str, order: str) -> int | None:
    """Its number in the calendar. A year that comes first, or a month's name, overrules `order`."""
    if found := _COMPACT_DATE.fullmatch(text) or _NUMERIC_DATE.fullmatch(text):
        if len(found[1]) == 4:
            order = "ymd"
        elif order == "mdy" and text.count(".") > 1:
            order = "dmy"  # no country writes the month first with dots
        year, month, day = (found[order.index(part) + 1] for part in "ymd")
        is_whole = len(year) in (2, 4) and int(month)
        return day_of(int(year), int(month), int(day)) if is_whole else None
    if not (re.search("[A-Za-z]{3}", text) and re.search(r"\d\D+\d", text)) or ":" in text:
        return None
    # dateutil takes what a text lacks from a default, so a whole date is the same under two.
    defaults = (datetime(2001, 1, 1), datetime(2002, 3, 3))
    one, other = (_parsed(text, each, year_first=order == "ymd") for each in defaults)
    return one.toordinal() if one and one == other else None


def day_of(year: float, month: float, day: float) -> int | None:
    """With month 0, the day is counted from the start of the year."""
    if math.isnan(year + month + day) or year > 9000 or day > 366:
        return None
    year += 0 if year >= 100 else 1900 if year >= 69 else 2000  # as POSIX reads two digits
    try:
        if month == 0:
            return date(int(year), 1, 1).toordinal() + int(day) - 1
        return date(int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def read_clock(text: str, *, is_alone: bool = False) -> Clock:
    """Alone in a cell, 04:00-05:00 is a span. After a date it is a time west of Greenwich."""
    if is_alone:
        text = _GLUED_SPAN.sub(r"\1 - \2", text) if _GLUED_SPAN.fullmatch(text) else text
    else:
        text = text.lstrip(" T_,:-") or "00:00"
        text = _COMPACT_CLOCK.sub(lambda found: ":".join(found.groups("00")), text)
    text, spans = _SPAN_END.subn("", text)
    # dateutil knows no 24:00 and no zone in brackets, and takes UTC+1 as POSIX does, for -01:00.
    text, next_day = re.subn(r"^24(?=:00)", "00", re.sub(r"[()*]|(UTC|GMT)(?=[-+])", "", text))
    moment = _parsed(text, datetime(2001, 1, 1)) if _CLOCK.match(text) else None
    if moment is None:
        return Clock()
    seconds = HOUR_SECONDS * (moment.hour + 24 * next_day) + 60 * moment.minute + moment.second
    offset = moment.utcoffset()
    return Clock(seconds, None if offset is None else offset.total_seconds(), bool(spans))


def _parsed(text: str, default: datetime, *, year_first: bool = False) -> datetime | None:
    from dateutil import parser  # a table of numbered hours starts faster without it

    def offset_seconds(name: str | None, stated: int | None) -> int | None:
        return HOUR_SECONDS * _HOURS_EAST[name] if name in _HOURS_EAST else stated

    try:
        moment = parser.parse(text, default=default, yearfirst=year_first, tzinfos=offset_seconds)
        moment.utcoffset()  # which refuses an offset of a day or more
    except (ValueError, OverflowError):
        return None
    return moment


def read_count(text: str) -> float | None:
    """A whole number as in 7, 7.0, HE07 or hour7. A span such as 0-1 is the hour that it ends."""
    if found := _COUNT.fullmatch(text.lower()):
        return float(found[1])
    if (span := _COUNTED_SPAN.fullmatch(text)) and (int(span[2]) - int(span[1])) % 24 == 1:
        return float(span[1]) + 1
    number = bare_number(text)
    return number if number is not None and 0 <= number < 1e9 and number.is_integer() else None


def read_counts(cells: Cells) -> Numbers:
    column = coded(cells)
    return column.spread([read_count(text) for text in column.texts])

"""Dates, clocks and counts in cells. A long column repeats a few texts, and each is read once."""

import collections
import itertools
import re
from collections.abc import Callable
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.tables.decimals import bare_number, plain
from wtuc_cli.inputs.tables.table import Cells

Integers = NDArray[np.int64]
Numbers = NDArray[np.float64]  # NaN where a cell cannot be read

HOUR_SECONDS, DAY_SECONDS = 3_600, 86_400
DATE_ORDERS = ("dmy", "mdy", "ymd")

_HOURS_EAST = {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CST": -6, "CDT": -5, "EST": -5}
_HOURS_EAST |= {"EDT": -4, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2}
_HOURS_EAST |= {"MESZ": 2, "EET": 2, "EEST": 3, "AEST": 10, "AEDT": 11}
_AS_NINES = bytes.maketrans(b"012345678", b"999999999")
_DATE_SHAPE = re.compile(
    r"(?is)9{8}|9{1,4}[-/.]99?[-/.]9{1,4}|.{6,}?(?=[ T_,]+99?([:h]99| ?[ap]\.?m))|.*"
)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_NUMERIC_DATE = re.compile(r"(\d{1,4})[^\da-zA-Z:]{1,2}(\d\d?)[^\da-zA-Z:]{1,2}(\d{1,4})\W?")
_COMPACT_CLOCK = re.compile(r"^(\d\d)(\d\d)?(\d\d)?(?:\.0*)?(?=$|[Z+-])", re.ASCII)
_LONGEST = 100  # characters in a time


class Coded(NamedTuple):
    """A column as its distinct texts, and the place of each row's text among them."""

    texts: list[str]
    codes: Integers

    def read(self, read: Callable[[str], object]) -> Numbers:
        return np.array([*map(read, self.texts)], float)[self.codes]


class Clock(NamedTuple):
    seconds: int | None = None  # since midnight, up to 24:00
    offset_seconds: float | None = None  # east of UTC
    begins_span: bool = False


def coded(cells: Cells, *, is_bare: bool = False) -> Coded:
    """Only the first of a run of equal cells is looked up. `is_bare` keeps a letter for a byte."""
    firsts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
    known: dict[bytes, int] = collections.defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(known.__getitem__, cells[firsts]), np.int64, len(firsts))
    texts = [text[:_LONGEST].decode("latin-1" if is_bare else "utf-8", "replace") for text in known]
    texts = texts if is_bare else [plain(text).strip() for text in texts]
    return Coded(texts, np.repeat(codes, np.diff(firsts, append=len(cells))))


def split_moments(cells: Cells) -> tuple[Coded, Coded]:
    """The date and the clock of each cell. Cells of one shape are cut at one place."""
    cells = _numbers_as_dates(cells)
    shapes = coded(np.frombuffer(cells.tobytes().translate(_AS_NINES), cells.dtype), is_bare=True)
    cuts = shapes.read(lambda shape: next(_DATE_SHAPE.finditer(shape)).end())
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    is_date = np.arange(cells.itemsize) < cuts[:, None]
    dates = coded((letters * is_date).view(cells.dtype)[:, 0])
    return dates, coded(np.where(is_date, np.uint8(ord(" ")), letters).view(cells.dtype)[:, 0])


def _numbers_as_dates(cells: Cells) -> Cells:
    """As ISO text, if the first is a spreadsheet's day number or Unix time."""
    first = bare_number(cells[np.argmax(cells != b"")].decode()) or 0
    if 10_000 < first < 100_000:  # the years 1927 to 2173, to the minute
        zero, tick, ticks_each, zone = "1899-12-30", "m", 1440.0, b""
    elif 3e8 < first < 1.9e9 or 3e11 < first < 1.9e12:  # from 1979 until it looks like YYYYMMDDHH
        zero, tick, ticks_each, zone = "1970-01-01", "s", 1 if first < 1e10 else 0.001, b"Z"
    else:
        return cells
    ticks = np.round(ticks_each * coded(cells).read(bare_number))
    elapsed = np.where(np.abs(ticks) < 4e9, ticks, np.nan).astype(f"timedelta64[{tick}]")
    return np.char.add((np.datetime64(zero) + elapsed).astype("S19"), zone)


def read_day(text: str, order: str) -> int | None:
    """Its number in the calendar. A year that comes first, or a month's name, overrules `order`."""
    if found := _COMPACT_DATE.fullmatch(text) or _NUMERIC_DATE.fullmatch(text):
        if len(found[1]) == 4:
            order = "ymd"
        elif order == "mdy" and text.count(".") > 1:
            order = "dmy"  # no country writes the month first with dots
        year, month, day = (found[order.index(part) + 1] for part in "ymd")
        return day_of(int(year), int(month), int(day)) if len(year) in (2, 4) else None
    if not (re.search("[A-Za-z]{3}", text) and re.search(r"\d\D+\d", text)) or ":" in text:
        return None
    # dateutil takes what a text lacks from a default, so a whole date is the same under two.
    defaults = (datetime(2001, 1, 1), datetime(2002, 3, 3))
    one, other = (_parsed(text, each, year_first=order == "ymd") for each in defaults)
    return one.toordinal() if one and one == other else None


def day_of(year: float, month: float, day: float) -> int | None:
    year += 0 if year >= 100 else 1900 if year >= 69 else 2000  # as POSIX reads two digits
    try:
        return date(int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def read_clock(text: str, *, follows_date: bool = False) -> Clock:
    """Alone in a cell, 04:00-05:00 is a span. After a date it is a time west of Greenwich."""
    if follows_date:
        text = text.lstrip(" T_,:-") or "00:00"
        text = _COMPACT_CLOCK.sub(lambda found: ":".join(found.groups("00")), text)
    else:
        text = re.sub(r"^(\d\d?:\d\d)-(\d\d?:\d\d)$", r"\1 - \2", text)
    text, spans = re.subn(r" (-|to|bis) .*", "", text)
    # dateutil knows no 24:00 and no zone in brackets, and takes UTC+1 as POSIX does, for -01:00.
    text, next_day = re.subn(r"^24(?=:00)", "00", re.sub(r"[()*]|(UTC|GMT)(?=[-+])", "", text))
    is_clock = re.match(r"(?ai)\d\d?([:h]\d\d| ?[ap]\.?m)", text)
    if not is_clock or not (moment := _parsed(text, datetime(2001, 1, 1))):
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
    if found := re.fullmatch(r"(?ai)(?:hour|hr|he|h|t|period|sp|p)?[ _]?(\d{1,9}) ?[habx*]?", text):
        return float(found[1])
    if span := re.fullmatch(r"(?a)(\d\d?) ?- ?(\d\d?)", text):
        return float(span[1]) + 1 if (int(span[2]) - int(span[1])) % 24 == 1 else None
    number = bare_number(text)
    return number if number is not None and 0 <= number < 1e9 and number.is_integer() else None

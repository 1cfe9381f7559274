"""Dates and clock times as stations and spreadsheets write them. Clocks are taken as written."""

import datetime
import functools
import re
from collections.abc import Sequence

from wtuc_cli.inputs.tables.numbers import plain

DAY_SECONDS = 86_400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
_UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])(?:\.?m\.?|\b))? ?(?:[a-z]{1,4})? ?"
    r"(?:[-+]\d\d?(?::?\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(
    r"((?:19|20)\d{6})[ T:_]?(?:(\d\d)(?::?(\d\d)(?::?(\d\d))?)?)?Z?(?:\.0*)?", re.ASCII
)
_NUMBER = re.compile(r"\d{1,14}([.,]\d*)?([eE]\+?\d\d?)?", re.ASCII)


class Unreadable(ValueError):
    """The dates have no one reading."""


@functools.lru_cache(maxsize=100_000)
def clock_seconds(text: str) -> int | None:
    """Seconds since midnight, up to 24:00. A time zone is passed over."""
    found = _CLOCK.fullmatch(plain(text).strip())
    if found is None:
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    return _seconds(hour, minute, second)


def _seconds(hour: int, minute: int, second: int) -> int | None:
    total = 3600 * hour + 60 * minute + second
    return total if minute < 60 and second <= 60 and total <= DAY_SECONDS else None


def split_moment(text: str) -> tuple[str, int | None]:
    """A date's text and the seconds since its midnight. A date alone stands for midnight."""
    text = plain(text).strip()
    colon = text.find(":")
    if colon > 6 and not text[:8].isdigit():
        start = colon - 2 if text[colon - 2].isdigit() else colon - 1
        return text[:start].rstrip(" T_,-"), clock_seconds(text[start:])
    if found := _COMPACT.fullmatch(text):
        hour, minute, second = (int(part or 0) for part in found.groups()[1:])
        return found[1], _seconds(hour, minute, second)
    if _NUMBER.fullmatch(text):
        return _split_count(float(text.replace(",", ".")))
    return (text, 0) if colon < 0 else ("", None)


def _split_count(count: float) -> tuple[str, int | None]:
    """A spreadsheet's days since 1900, Unix seconds, or compact digits in exponent form."""
    if 10_000 < count < 100_000:
        days, minutes = divmod(round(count * 1440), 1440)
        return str(datetime.date.fromordinal(_SERIAL_ZERO + days)), 60 * minutes
    if 3e8 < count < 1.9e9:
        days, seconds = divmod(int(count), DAY_SECONDS)
        return str(datetime.date.fromordinal(_UNIX_ZERO + days)), seconds
    if _COMPACT.fullmatch(f"{count:.0f}") and count.is_integer():
        return split_moment(f"{count:.0f}")
    return "", None


def day_numbers(dates: Sequence[str], order: str | None, remedy: str) -> list[int | None]:
    """Each date's ordinal, or None. `order` is that of day, month and year, if it is known."""
    readings = {
        each: [_ordinal(date, each) for date in dates]
        for each in ([order] if order else ["dmy", "mdy"])
    }
    best, *others = sorted(readings.values(), key=lambda days: days.count(None))
    for other in others:
        differing = (d for d, one, two in zip(dates, best, other, strict=True) if one != two)
        doubtful = next(differing, None)
        if doubtful and other.count(None) <= best.count(None) + len(dates) // 10:
            raise Unreadable(f"in dates such as {doubtful}, day and month are ambiguous; {remedy}")
    return best


def _ordinal(date: str, order: str) -> int | None:
    if re.fullmatch(r"\d{8}", date, re.ASCII):
        date = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    numbers = re.findall(r"[0-9]{1,9}", date)
    words = re.findall(r"[^\W\d_]+", date.lower())
    named = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    if len(numbers) + len(named) != 3 or len(named) > 1:
        return None
    if len(numbers[0]) == 4:
        order = "ymd"
    elif order == "mdy" and named == [] and "." in date and "/" not in date:
        order = "dmy"  # no country writes the month first with dots
    parts = dict(zip(order.replace("m", "") if named else order, map(int, numbers), strict=True))
    year = parts["y"] + (0 if parts["y"] >= 100 else 1900 if parts["y"] >= 69 else 2000)
    try:
        return datetime.date(year, named[0] if named else parts["m"], parts["d"]).toordinal()
    except ValueError:
        return None

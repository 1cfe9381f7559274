"""A cell that holds a time of day, with or without a date before it."""

import datetime
import functools
import operator
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from wtuc_cli.inputs.tables.numbers import plain

HOUR_SECONDS, DAY_SECONDS = 3_600, 86_400
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
_UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()
_ZONE_HOURS = {
    name: hours
    for hours, names in {
        -8: "pst",
        -7: "pdt mst",
        -6: "mdt cst",
        -5: "cdt est",
        -4: "edt",
        0: "z utc gmt wet",
        1: "bst west cet mez",
        2: "cest mesz eet",
        3: "eest",
        10: "aest",
        11: "aedt",
    }.items()
    for name in names.split()
}
_ZONE = r"\(?(?P<name>[a-z]{1,4})? ?(?:(?P<hours>[-+]\d\d?)(?::?(?P<minutes>\d\d))?)?\)?"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)[ab]?(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    rf" ?(?:(?P<half>[ap])(?:\.?m\.?|\b))? ?{_ZONE}\*?(?P<end> (?:-|to|bis) .*)?",
    re.ASCII,
)
_GLUED_SPAN = re.compile(r"(\d\d?):(\d\d)-(\d\d?):(\d\d)", re.ASCII)
_DATE_AND_CLOCK = re.compile(
    r"(.{6,}?)(?:[ _,]+|T|(?<=\d{4})[:-])(\d\d?[AB]?(?:[:h]\d\d.*| ?[apAP]\.?[mM].*))", re.ASCII
)
_DATE_AND_HOUR = re.compile(r"(\d+[-/.]\d\d?[-/.]\d+)[T ](\d\d?)(Z|[-+]\d\d(?::?\d\d)?|)", re.ASCII)
_COMPACT = re.compile(
    r"((?:19|20)\d{6})[ T:_]?(?:(\d\d)(?::?(\d\d)(?::?(\d\d))?)?)?(Z?)(?:\.0*)?", re.ASCII
)
_NUMBER = re.compile(r"\d{1,14}([.,]\d*)?([eE]\+?\d\d?)?", re.ASCII)


class Clock(NamedTuple):
    seconds: int  # since midnight, up to 24:00
    offset_seconds: int | None = None  # from UTC
    begins_span: bool = False  # as in 00:00 - 01:00


def split_moment(text: str) -> tuple[str, str]:
    """The texts of a cell's date and of its clock. Either is empty if the cell has none."""
    colon = text.find(":")
    if colon > 8 and text[colon - 3] in " T":
        return text[: colon - 3], text[colon - 2 :]
    if colon > 7 and text[colon - 2] in " T":
        return text[: colon - 2], text[colon - 1 :]
    text = plain(text).strip()
    if found := _COMPACT.fullmatch(text):
        clock = f"{found[2]}:{found[3] or '00'}:{found[4] or '00'}{found[5]}"
        return found[1], clock if found[2] else ""
    if _NUMBER.fullmatch(text):
        return _split_count(float(text.replace(",", ".")))
    if found := _DATE_AND_HOUR.fullmatch(text):
        return found[1], f"{found[2]}:00:00{found[3]}"
    if 0 <= colon < 4:
        return "", text
    if found := _DATE_AND_CLOCK.fullmatch(text):
        return found[1], found[2]
    return text, ""


def split_moments(cells: Sequence[str]) -> tuple[Iterable[str], Iterable[str]]:
    """The dates and the clocks. Cells that are all laid out alike are cut at one place."""
    first, text, count = cells[0], "\n".join(cells) + "\n", len(cells)
    colon, width = first.find(":"), len(first) + 1
    if (
        colon > 8
        and first[colon - 3] in " T"
        and text.count(":") == count * first.count(":")
        and all(text[i::width] == text[i] * count for i in (colon - 3, colon, width - 1))
    ):
        date, clock = slice(colon - 3), slice(colon - 2, None)
        return map(operator.itemgetter(date), cells), map(operator.itemgetter(clock), cells)
    dates, clocks = zip(*map(split_moment, cells), strict=True)
    return dates, clocks


def _split_count(count: float) -> tuple[str, str]:
    """A spreadsheet's days since 1900, Unix time, or compact digits in exponent form."""
    if 10_000 < count < 100_000:
        days, minutes = divmod(round(count * 1440), 1440)
        return _date_text(_SERIAL_ZERO + days), _clock_text(60 * minutes, "")
    if count.is_integer() and _COMPACT.fullmatch(f"{count:.0f}"):
        return split_moment(f"{count:.0f}")
    for per_second in (1, 1000):
        if 3e8 < count / per_second < 1.9e9:
            days, seconds = divmod(int(count / per_second), DAY_SECONDS)
            return _date_text(_UNIX_ZERO + days), _clock_text(seconds, "Z")
    return "", ""


@functools.lru_cache(maxsize=1024)
def _date_text(ordinal: int) -> str:
    return str(datetime.date.fromordinal(ordinal))


@functools.lru_cache(maxsize=2048)
def _clock_text(seconds: int, zone: str) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{zone}"


def read_clock(text: str) -> Clock | None:
    found = _CLOCK.fullmatch(plain(text).strip().lower())
    if found is None:
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    seconds = HOUR_SECONDS * hour + 60 * minute + second
    if minute >= 60 or second > 60 or seconds > DAY_SECONDS:
        return None
    return Clock(seconds, _offset(found), bool(found["end"]))


def read_clocks(texts: Sequence[str]) -> list[Clock | None]:
    """Only the whole column shows whether 04:00-05:00 is a span, or a time west of Greenwich."""
    glued = [found for text in texts if (found := _GLUED_SPAN.fullmatch(plain(text).strip()))]
    lengths = [(60 * (int(f[3]) - int(f[1])) + int(f[4]) - int(f[2])) % 1440 for f in glued]
    if glued and 2 * sum(0 < minutes <= 60 for minutes in lengths) > len(lengths):
        texts = [plain(text).replace("-", " - ") for text in texts]
    return [read_clock(text) for text in texts]


def zone_offset(text: str) -> int | None:
    """Seconds east of UTC, from a cell such as EDT or +01:00."""
    found = re.fullmatch(_ZONE, plain(text).strip().lower(), re.ASCII)
    return _offset(found) if found else None


def _offset(found: re.Match[str]) -> int | None:
    if found["hours"]:
        seconds = HOUR_SECONDS * abs(int(found["hours"])) + 60 * int(found["minutes"] or 0)
        return -seconds if found["hours"].startswith("-") else seconds
    return HOUR_SECONDS * _ZONE_HOURS[found["name"]] if found["name"] in _ZONE_HOURS else None


def as_datetime(seconds: int) -> datetime.datetime:
    """Times are counted in seconds since day 0 of the calendar."""
    days, rest = divmod(int(seconds), DAY_SECONDS)
    ordinal = min(max(days, 1), datetime.date.max.toordinal())
    return datetime.datetime.fromordinal(ordinal) + datetime.timedelta(seconds=rest)


def as_seconds(moment: datetime.datetime) -> int:
    """As its own clock shows it."""
    return DAY_SECONDS * moment.toordinal() + HOUR_SECONDS * moment.hour + 60 * moment.minute


def written(seconds: int) -> str:
    """As `start` takes it."""
    return as_datetime(seconds).isoformat(" ", "minutes")

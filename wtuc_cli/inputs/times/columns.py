"""Which columns make up a row's time: those that the config names, or that have a known heading."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from wtuc_cli.inputs.tables import Form, Table, aliases, key_of
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.times.cells import DATE_ORDERS, read_clock, read_count, read_day, split_moments

PERIOD_MINUTES = {"period": None, "half_hour": 30, "quarter_hour": 15}
_ROLES = aliases(
    year="yy yyyy yr jahr",
    month="mm mo mon monat",
    day="dd dy tag",
    day_of_year="doy",
    hour="h hh hr hrs hours he hb hourofday hournumber hourofyear deliveryhour stunde uur",
    minute="mn min minutes",
    period="interval slot timeperiod periodid deliveryinterval tradinginterval",
    half_hour="halfhourperiod sp settlementperiod tradingperiod",
    quarter_hour="",
    time="t zeit uhrzeit hora heure heures ora tid tijd hhmm hrmn timeofday timeindex timestep mtu",
    date="datum fecha data yyyymmdd yyyymmddhh datetime timestamp snapshot validtime zeitstempel "
    "deliverydate settlementdate",
    time_zone="tz utcoffset",
)
_STAMPS = aliases(start="beginning begin starting from von", end="ending to bis")
_ZONES = {"cet cest": "Europe/Berlin", "eet eest": "Europe/Athens", "wet west": "Europe/Lisbon"}
_ZONES |= {"gmt bst": "Europe/London", "gmt": "UTC", "utc": "UTC", "ept": "America/New_York"}
_ZONES |= {"cpt": "America/Chicago", "mpt": "America/Denver", "ppt": "America/Los_Angeles"}
_ZONE = re.compile(rf"\b({'|'.join(_ZONES)})\b(?! ?[-+] ?0?[1-9])")
_OF_ANOTHER_QUANTITY = re.compile(r"[(\[].*\b([kmg]wh?|m s|c|degc)\b")  # as in Min (MW)
_DATE_PARTS = (("year", "month", "day"), ("year", "day_of_year"), ("month", "day"), ("day",))
_HIGHEST = {"month": 12, "day": 31, "hour": 25, "minute": 60, "half_hour": 50}
_MOST_STEPS_IN_AN_HOUR = 12
_SAMPLE_ROWS = 15  # at the top, and as many spread over the rest


class TimeHeading(NamedTuple):
    role: str  # which part of a time it names, if any
    stamp: str | None
    zone: str | None


class TimeColumns(NamedTuple):
    """Its `parts` are a `date` or some of its parts, then a `clock`, and `finer` steps of that."""

    parts: dict[str, int]
    used: set[int]  # also those that tell the same time in another way
    zone: int | None = None

    @property
    def main(self) -> int:
        """The column whose heading may say how its times are meant."""
        return self.parts.get("clock", [*self.parts.values()][-1])


@functools.lru_cache(maxsize=4096)
def time_heading(heading: str) -> TimeHeading:
    """An exact alias, beside which may stand a zone, or a word such as Ending."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|[_/]", " ", heading).casefold()
    stamps = map({**_STAMPS, "he": "end", "hb": "start"}.get, re.findall(r"\w+", text))
    words = re.findall(r"\w+", _ZONE.sub("", re.sub(r"[(\[].*", "", text)))
    key = key_of("".join(word for word in words if word not in (*_STAMPS, "local")))
    role = _ROLES.get(key_of(heading)) or _ROLES.get(key, "")
    role, zone = "" if _OF_ANOTHER_QUANTITY.search(text) else role, _ZONE.search(text)
    return TimeHeading(role, next(filter(None, stamps), None), zone and _ZONES[zone[1]])


def is_of_time(heading: str) -> bool:
    """A zone alone does not count, as it often stands in a header above the table."""
    return time_heading(heading).role not in ("", "time_zone")


def find_time(
    table: Table, named: Collection[str | int], taken: Collection[int], form: Form
) -> TimeColumns:
    """The columns that are `taken` have another use. One name may list several, with commas."""
    spread = np.linspace(0, len(table) - 1, _SAMPLE_ROWS).astype(int)
    sample = table.take(np.union1d(np.arange(min(_SAMPLE_ROWS, len(table))), spread))
    kinds: dict[str, list[int]] = defaultdict(list)
    for column in (each for each in range(len(table.headings)) if each not in taken):
        kinds[_kind(sample, column, follows_hour=column - 1 in kinds["hour"])].append(column)
    names = [p for name in named for p in ([name] if table.matches(name) else str(name).split(","))]
    columns = [table.find(name, "time_column") for name in names]
    alike = [c for kind, own in kinds.items() for c in own if kind and _fits(sample, c, kind)]
    parts = _named(sample, columns) if named else _known(sample, kinds, form)
    used = {*parts.values(), *alike} if parts else set()
    return TimeColumns(parts, used, next(iter(kinds["time_zone"]), None))


def _kind(sample: Table, column: int, *, follows_hour: bool) -> str:
    """What its heading names, if its cells agree. A date shows what it is under any heading."""
    role, key = time_heading(sample.headings[column]).role, key_of(sample.headings[column])
    if key in ("mm", "min"):  # elsewhere, these are the month and a minimum
        role = "minute" if follows_hour else "month" * (key == "mm")
    is_named = role in ("date", "time", "day", "hour")
    if (is_named or not mostly(sample, column, bare_number)) and _holds_dates(sample, column):
        return "date" if is_named else "other_date"
    if role in ("", "year", "month", "time_zone"):
        return role
    if mostly(sample, column, read_count):
        return "day" if role == "date" else role
    return "clock" if mostly(sample, column, lambda cell: read_clock(cell).seconds) else "words"


def _fits(sample: Table, column: int, kind: str) -> bool:
    """Whether its numbers suit its kind. A column of MW may be headed HR, for Croatia."""
    numbers = filter(None, map(bare_number, sample.cells(column)))
    return all(each.is_integer() and each <= _HIGHEST.get(kind, np.inf) for each in numbers)


def _named(sample: Table, columns: list[int]) -> dict[str, int]:
    """From the date to the minute."""
    roles = tuple(time_heading(sample.headings[column]).role for column in columns)
    parts: tuple[str, ...] = ("date",) if _holds_dates(sample, columns[0]) else ()
    if not parts and roles[0] not in ("hour", "time"):
        by_count = {1: (), 2: ("day",)}.get(len(columns), _DATE_PARTS[0])
        parts = next((each for each in _DATE_PARTS if roles[: len(each)] == each), by_count)
    return dict(zip((*parts, "clock", "finer"), columns, strict=False))


def _known(sample: Table, kinds: dict[str, list[int]], form: Form) -> dict[str, int]:
    """Of two columns of one kind, one may be headed as the start."""
    for kind, own in kinds.items():
        kinds[kind] = [c for c in own if time_heading(sample.headings[c]).stamp == "start"] or own
    periods = [column for role in PERIOD_MINUTES for column in kinds[role]]
    counts = [read_count(cell) or 0 for each in periods[:1] for cell in sample.cells(each)]
    clock = (kinds["clock"] + periods + kinds["time"])[:1]
    if kinds["hour"] and not kinds["clock"] and max(counts, default=0) <= _MOST_STEPS_IN_AN_HOUR:
        clock = [kinds["hour"][0], *kinds["minute"], *periods]
    roles = next((each for each in _DATE_PARTS if all(kinds[role] for role in each)), ())
    parts, dates = {role: kinds[role][0] for role in roles}, kinds["date"]
    if not dates and "year" not in parts:
        dates = [each for each in kinds["other_date"] if not clock or each < clock[0]]
    moments = [each for each in dates if len({*split_moments(sample.array(each))[1].texts}) > 1]
    if rivals := moments or ([] if "year" in parts else dates):
        parts, clock = {"date": rivals[0]}, [] if moments else clock
    if rivals[1:]:
        reason = f"the time could be {' or '.join(map(sample.shown, rivals))}"
        form.ask(reason, "time_column", comment="from the date to the minute")
    parts |= dict(zip(("clock", "finer"), clock, strict=False))
    return parts if parts.keys() & {"date", "year", "clock"} else {}


def _holds_dates(sample: Table, column: int) -> bool:
    texts = list(filter(None, split_moments(sample.array(column))[0].texts))
    days = [any(read_day(text, order) for order in DATE_ORDERS) for text in texts]
    return bool(texts) and 2 * sum(days) >= len(texts)


def mostly(sample: Table, column: int, read: Callable[[str], object]) -> bool:
    """Whether at least half of its filled cells can be read so."""
    filled = [read(cell) for cell in sample.cells(column) if cell]
    return bool(filled) and 2 * filled.count(None) <= len(filled)

"""Which columns hold a sample's time, and how to read them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from wtuc_cli.inputs.tables.headings import key_of, meaning, spellings
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.tables.times import clock_seconds, split_moment

_NAMES = spellings(
    year="yy yyyy yr jahr",
    month="mm mo mon monat",
    day="dd dy tag",
    hour="hh hr h hourending he stunde",
    minute="mn min minutes",
    date="datum fecha",
    time="zeit uhrzeit hora heure ora tid tijd hhmm hrmn",
    moment="datetime timestamp messdatum valid validtime obstime zeitstempel",
)
_ZONE = re.compile(r"^(utc|gmt|local|lst)|(utc|gmt|local|lst)$")
# From a row to its date's text and its seconds since midnight.
TimeReader = Callable[[list[str]], tuple[str, int | None]]


def time_roles(headings: list[str]) -> dict[str, list[int]]:
    """The columns of each part of a time. Of two headed MM, the one in lower case is minutes."""
    roles: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        key = _ZONE.sub("", key_of(heading))
        found = meaning(key, _NAMES) if key in _NAMES else meaning(heading, _NAMES)
        if found:
            roles.setdefault(found[0], []).append(index)
    if len(months := roles.get("month", [])) == 2 and "minute" not in roles:
        month, minute = sorted(months, key=lambda index: headings[index] == "mm")
        roles |= {"month": [month], "minute": [minute]}
    return roles


@dataclass(frozen=True)
class TimeColumns:
    date: tuple[int, ...]  # one column, or year, month and day
    clock: tuple[int, ...] = ()  # none if the date has it, one, or hour and minute

    def reader(self, samples: list[list[str]]) -> TimeReader:
        """`samples` are some rows, which show how a bare number of the clock is meant."""
        first, clock = self.date[0], self.clock
        if not clock:
            return lambda cells: split_moment(cells[first])
        numbers = [_number(cells[clock[0]]) for cells in samples]
        read_clock = _clock_reader([number for number in numbers if number is not None])
        dates: dict[tuple[str, ...], str] = {}
        clocks: dict[tuple[str, ...], int | None] = {}

        def read(cells: list[str]) -> tuple[str, int | None]:
            date = tuple([cells[index] for index in self.date])
            time = tuple([cells[index] for index in clock])
            if date not in dates:
                dates[date] = _date_text(date)
            if time not in clocks:
                clocks[time] = read_clock(time)
            return dates[date], clocks[time]

        return read


def time_options(roles: dict[str, list[int]], samples: list[list[str]]) -> list[TimeColumns]:
    """Every way in which the columns make up a time. More than one is a doubt."""
    whole = [*roles.get("moment", []), *(i for i in roles.get("time", []) if dated(samples, i))]
    clocks: list[tuple[int, ...]] = [(i,) for i in roles.get("time", []) if i not in whole]
    clocks = clocks or [(index, *roles.get("minute", [])[:1]) for index in roles.get("hour", [])]
    dates: list[tuple[int, ...]] = [(index,) for index in roles.get("date", [])]
    if not dates and all(part in roles for part in ("year", "month", "day")):
        dates = [(roles["year"][0], roles["month"][0], roles["day"][0])]
    joined = [TimeColumns(date, clock) for date in dates for clock in clocks]
    if not whole:
        return joined or [TimeColumns((index,)) for index in roles.get("date", [])]
    single = [TimeColumns((index,)) for index in whole]
    hours = _hours(single[0], samples)  # one may be in UTC, and the other local
    others = [
        each for each in joined if None not in (own := _hours(each, samples)) and own != hours
    ]
    return single + others


def _hours(columns: TimeColumns, samples: list[list[str]]) -> list[int | None]:
    read = columns.reader(samples)
    return [seconds and seconds // 3600 % 24 for _, seconds in map(read, samples)]


def dated(samples: list[list[str]], index: int) -> bool:
    """Whether most of this column's cells hold a date."""
    dates = [split_moment(cells[index])[0] for cells in samples]
    return 2 * sum(len(re.findall(r"\d", date)) >= 4 for date in dates) > len(dates)


def _number(text: str) -> float | None:
    try:
        number = float(plain(text).replace(",", "."))
    except ValueError:
        return None
    return number if 0 <= number < 10_000 else None


def _date_text(cells: tuple[str, ...]) -> str:
    if len(cells) == 1:
        return split_moment(cells[0])[0]
    year, month, day = map(_number, cells)
    if year is None or day is None:
        return ""
    year += 0 if year >= 100 else 1900 if year >= 69 else 2000
    return f"{year:.0f}-{cells[1] if month is None else round(month)}-{day:.0f}"


def _clock_reader(numbers: list[float]) -> Callable[[tuple[str, ...]], int | None]:
    """A bare number is an hour, unless the column shows it to be HHMM or a part of a day."""
    as_digits = 2 * sum(number > 24 for number in numbers) > len(numbers)
    as_fraction = 0 < max(numbers, default=0) <= 1 and any(number % 1 for number in numbers)

    def read(cells: tuple[str, ...]) -> int | None:
        number, minutes = _number(cells[0]), _number(cells[1]) if cells[1:] else 0.0
        if number is None or minutes is None:
            return clock_seconds(cells[0])
        if as_digits:
            return clock_seconds(f"{number // 100:.0f}:{number % 100:02.0f}")
        hour, minute = divmod(round(number * (1440 if as_fraction else 60) + minutes), 60)
        return clock_seconds(f"{hour}:{minute:02}")

    return read

"""Which columns make up a row's time: those that the config names, or that have a known heading."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

import numpy as np

from wtuc_cli.inputs.tables import Form, Table, key_of
from wtuc_cli.inputs.times import cells
from wtuc_cli.inputs.times.headings import time_heading

PERIOD_MINUTES = {"period": None, "half_hour": 30, "quarter_hour": 15}
_DATE_PARTS = (("year", "month", "day"), ("year", "day_of_year"), ("month", "day"), ("day",))
_HIGHEST = {"month": 12, "day": 31, "hour": 25, "minute": 60, "half_hour": 50}
_MOST_STEPS_IN_AN_HOUR = 12
_SAMPLE_ROWS = 15  # at the top, and as many spread over the rest


@dataclass(frozen=True)
class TimeColumns:
    date: int | None = None  # whose cells may hold the clock too
    date_parts: dict[str, int] = field(default_factory=dict)  # by role, in place of a date
    clock: int | None = None  # times of day, or numbered hours or periods
    finer: int | None = None  # minutes, or the intervals of an hour
    zone: int | None = None
    alike: tuple[int, ...] = ()  # other columns that tell the same time

    @property
    def own(self) -> list[int]:
        every = (self.date, *self.date_parts.values(), self.clock, self.finer)
        return [column for column in every if column is not None]

    @property
    def used(self) -> set[int]:
        return {*self.own, *self.alike, *([] if self.zone is None else [self.zone])}

    @property
    def main(self) -> int:
        """The column whose heading may say how its times are meant."""
        return self.own[-1] if self.clock is None else self.clock


def find_time(
    table: Table, named: Collection[str | int], taken: Collection[int], form: Form
) -> TimeColumns | None:
    """None if the form had to ask. The columns that are `taken` have another use."""
    spread = np.linspace(0, len(table) - 1, _SAMPLE_ROWS).astype(int)
    sample = table.take(np.union1d(np.arange(min(_SAMPLE_ROWS, len(table))), spread))
    roles = _roles(sample, taken)
    time = _named(sample, named) if named else _by_headings(sample, roles, taken, form)
    if time is None:
        return None
    zone = next(iter(roles.get("time_zone", [])), None)
    others = (each for role, own in roles.items() for each in own if _fits(sample, each, role))
    return replace(time, zone=zone, alike=(*time.alike, *others) if time.own else ())


def _fits(sample: Table, column: int, role: str) -> bool:
    """Whether its cells suit its role. A column of MW may be headed HR, for Croatia."""
    numbers = [each for each in map(cells.bare_number, sample.cells(column)) if each is not None]
    return all(each.is_integer() and each <= _HIGHEST.get(role, np.inf) for each in numbers)


def _roles(sample: Table, taken: Collection[int]) -> dict[str, list[int]]:
    roles: dict[str, list[int]] = {}
    for column, heading in enumerate(sample.headings):
        role = time_heading(heading).role
        follows_hour = column - 1 in roles.get("hour", ())
        if key_of(heading) == "mm" and follows_hour:
            role = "minute"
        is_a_minimum = key_of(heading) == "min" and not follows_hour
        if role and column not in taken and not is_a_minimum:
            roles.setdefault(role, []).append(column)
    return roles


def _named(sample: Table, named: Collection[str | int]) -> TimeColumns:
    """From the date to the minute. One name may list several, as the command line does."""
    names = [
        p for name in named for p in ([name] if sample.matches(name) else str(name).split(","))
    ]
    columns = [sample.find(name, "time_column") for name in names]
    roles = tuple(time_heading(sample.headings[column]).role for column in columns)
    date, parts = None, {}
    if _holds_dates(sample, columns[0], is_named=True):
        date = columns.pop(0)
    elif roles[0] not in ("hour", "time"):
        by_count = {1: (), 2: ("day",)}.get(len(columns), _DATE_PARTS[0])
        known = next((each for each in _DATE_PARTS if roles[: len(each)] == each), by_count)
        parts, columns = dict(zip(known, columns, strict=False)), columns[len(known) :]
    clock, finer = (*columns, None, None)[:2]
    return TimeColumns(date, parts, clock, finer)


def _by_headings(
    sample: Table, roles: dict[str, list[int]], taken: Collection[int], form: Form
) -> TimeColumns | None:
    known = [column for role in ("date", "time", "day", "hour") for column in roles.get(role, [])]
    dates = [column for column in known if _holds_dates(sample, column, is_named=True)]
    roles = {role: [each for each in own if each not in dates] for role, own in roles.items()}
    clock, finer = _clock(sample, roles)
    parts = _date_parts(sample, roles)
    if not dates and "year" not in parts:  # a date shows what it is, under any heading
        others = (each for each in range(len(sample.headings)) if each not in taken)
        dates = [each for each in others if _holds_dates(sample, each, is_named=False)]
        dates = [each for each in dates if clock is None or each < clock]
    moments = [each for each in dates if len(cells.split_moments(sample.array(each))[1].texts) > 1]
    if not dates or (not moments and "year" in parts):
        has_time = clock is not None or "year" in parts
        return TimeColumns(None, parts, clock, finer) if has_time else TimeColumns()
    rivals = moments or dates
    starts = [each for each in rivals if time_heading(sample.headings[each]).stamp == "start"]
    if len(rivals := starts or rivals) > 1:
        shown = " or ".join(map(sample.shown, rivals))
        form.ask(f"the time could be {shown}", "time_column", comment="from the date to the minute")
        return None
    if moments:
        return TimeColumns(rivals[0], alike=tuple(dates))
    return TimeColumns(rivals[0], {}, clock, finer, alike=tuple(dates))


def _clock(sample: Table, roles: dict[str, list[int]]) -> tuple[int | None, int | None]:
    def holding(holds: Callable[[str], bool], *wanted: str) -> list[int]:
        columns = (column for role in wanted for column in roles.get(role, []))
        found = [column for column in columns if mostly(sample, column, holds)]
        return sorted(found, key=lambda each: time_heading(sample.headings[each]).stamp == "end")

    def highest(column: int) -> float:
        return float(np.nanmax(cells.read_counts(sample.array(column))))

    if clocks := holding(_is_clock, "time", "hour", *PERIOD_MINUTES):
        return clocks[0], None
    hours, periods = holding(is_count, "hour"), holding(is_count, *PERIOD_MINUTES)
    if hours and not (periods and highest(periods[0]) > _MOST_STEPS_IN_AN_HOUR):
        return hours[0], next(iter(holding(is_count, "minute") or periods), None)
    return next(iter(periods or holding(is_count, "time")), None), None


def _date_parts(sample: Table, roles: dict[str, list[int]]) -> dict[str, int]:
    days = [*roles.get("day", []), *roles.get("date", [])]
    roles = roles | {"day": [column for column in days if mostly(sample, column, is_count)]}
    parts = next((each for each in _DATE_PARTS if all(map(roles.get, each))), ())
    return {role: roles[role][0] for role in parts}


def _holds_dates(sample: Table, column: int, *, is_named: bool) -> bool:
    """A number such as 44197 is a date only if the heading or the config says so."""
    if not is_named and mostly(sample, column, lambda cell: cells.bare_number(cell) is not None):
        return False
    dates, _ = cells.split_moments(sample.array(column))
    texts = list(filter(None, dates.texts))
    days = [any(cells.read_day(text, order) for order in cells.DATE_ORDERS) for text in texts]
    return bool(texts) and 2 * sum(days) >= len(texts)


def is_count(cell: str) -> bool:
    return cells.read_count(cell) is not None


def _is_clock(cell: str) -> bool:
    return cells.read_clock(cell, is_alone=True).seconds is not None


def mostly(sample: Table, column: int, holds: Callable[[str], bool]) -> bool:
    """Of the cells that are filled."""
    filled = list(filter(None, sample.cells(column)))
    return bool(filled) and 2 * sum(map(holds, filled)) >= len(filled)

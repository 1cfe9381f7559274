"""The day of each row, and its time of day as the file writes it."""

import calendar
import itertools
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

import numpy as np

from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables import Form, Table
from wtuc_cli.inputs.times import cells
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Coded, Numbers
from wtuc_cli.inputs.times.headings import time_heading
from wtuc_cli.inputs.times.layout import PERIOD_MINUTES, TimeColumns
from wtuc_cli.inputs.times.options import TimeOptions

_LEAP_YEAR, _COMMON_YEAR = 2004, 2001  # for dates that have no year
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_USUAL_MINUTES = (60, 30, 15, 10, 5, 1)
_DAY_MINUTES = (1380, 1440, 1500)  # with a change of the clocks, or without
_STEPS_OF_A_DAY = (48, 96, 144, 288)
_SAMPLE_DATES = 100  # enough to rule an order out

Days = list[int | None]


class TimesOfDay(NamedTuple):
    seconds: Numbers
    stamp: str | None = None  # if it is known
    offsets: Numbers | None = None  # east of UTC, where the cells state one
    step_seconds: int = 0  # of numbered periods


def read_dates(
    table: Table, column: int, dates: Coded, options: TimeOptions, form: Form
) -> tuple[Numbers, str | None]:
    """And their order, or None if that is open: a lone date that reads in two ways needs none."""
    stated = options.date_order or time_heading(table.headings[column]).date_order
    readings = _viable(dates.texts, stated)
    first = next(iter(readings.values()))
    if len(readings) == 1:
        return dates.spread(first), next(iter(readings))
    start = datetime.fromisoformat(options.start) if isinstance(options.start, str) else None
    by_text = zip(dates.texts, *readings.values(), strict=True)
    example = next(text for text, *days in by_text if len(set(days)) > 1)
    count = len(set(first) - {None})
    in_a_row = [order for order, days in readings.items() if 2 * _daily_steps(days) >= count]
    holding = [order for order, days in readings.items() if start and start.toordinal() in days]
    for fitting, reason in ((in_a_row, "one day follows another"), (holding, "`start` is there")):
        if len(fitting) == 1:
            table.note(f"dates such as {example} are {fitting[0]}, as only then {reason}", Detail)
            return dates.spread(readings[fitting[0]]), fitting[0]
    if count > 1:
        reason = f"in dates such as {example}, day and month are ambiguous"
        form.ask(reason, "date_order", comment=" or ".join(readings))
    return dates.spread(first), None


def _viable(texts: list[str], stated: str | None) -> dict[str, Days]:
    """By order, the readings that differ, and that leave the fewest dates unread."""

    def best(orders: Iterable[str], some: list[str]) -> dict[str, Days]:
        readings = {order: [cells.read_day(text, order) for text in some] for order in orders}
        fewest = min(days.count(None) for days in readings.values())
        viable: dict[str, Days] = {}
        for order, days in readings.items():
            if days.count(None) == fewest and days not in viable.values():
                viable[order] = days
        return viable

    sample = texts[:: 1 + len(texts) // _SAMPLE_DATES]
    readings = best([stated] if stated else best(cells.DATE_ORDERS, sample), texts)
    steps = {order: _daily_steps(days) for order, days in readings.items()}
    if len(steps) > 1 and "ymd" in steps and steps.pop("ymd") <= max(steps.values()):
        del readings["ymd"]  # two digits of a year come first too seldom to raise a doubt
    return readings


def _daily_steps(days: Days) -> int:
    known = sorted({day for day in days if day is not None})
    return sum(later - earlier == 1 for earlier, later in itertools.pairwise(known))


def read_date_parts(table: Table, columns: dict[str, int]) -> Numbers:
    parts = {role: cells.read_counts(table.array(column)) for role, column in columns.items()}
    if list(parts) == ["day"]:
        return parts["day"]
    day = parts["day"] if "day" in parts else parts["day_of_year"]
    month = np.zeros(len(table))
    if "month" in columns:
        names = cells.coded(table.array(columns["month"]))
        named = names.spread([_MONTHS.get(text[:3].lower()) for text in names.texts])
        month = np.where(parts["month"] > 0, parts["month"], named)
    usual_year = _LEAP_YEAR if ((month == 2) & (day == 29)).any() else _COMMON_YEAR
    dates = np.column_stack([parts.get("year", np.full(len(table), usual_year)), month, day])
    firsts = np.flatnonzero(np.diff(dates, axis=0, prepend=np.nan).any(axis=1))
    days = np.array([cells.day_of(*date) for date in dates[firsts].tolist()], float)
    return np.repeat(days, np.diff(firsts, append=len(table)))


def from_clocks(clocks: Coded, stamp: str | None, *, is_alone: bool) -> TimesOfDay:
    read = [cells.read_clock(text, is_alone=is_alone) for text in clocks.texts]
    seconds, offsets = [each.seconds for each in read], [each.offset_seconds for each in read]
    if any(each.begins_span for each in read):
        stamp = "start"
    elif not stamp and DAY_SECONDS in seconds and 0 not in seconds:
        stamp = "end"
    is_zoned = any(offset is not None for offset in offsets)
    return TimesOfDay(clocks.spread(seconds), stamp, clocks.spread(offsets) if is_zoned else None)


def from_numbers(
    table: Table, time: TimeColumns, days: Numbers | None, options: TimeOptions, form: Form
) -> TimesOfDay:
    """Numbered hours or periods, hours with their minutes or intervals, or digits as HHMM."""
    numbers, role = cells.read_counts(table.array(time.main)), _role(table, time.main)
    lowest, highest, stamp = np.nanmin(numbers), np.nanmax(numbers), options.stamp
    finer = np.zeros(1) if time.finer is None else cells.read_counts(table.array(time.finer))
    if days is not None and 100 <= highest <= 2400 and not (numbers % 100 >= 60).any():
        ends = "end" if lowest and highest == 2400 else None
        return TimesOfDay(HOUR_SECONDS * (numbers // 100) + 60 * (numbers % 100), stamp or ends)
    if (
        time.finer is not None
        and (finer > 0).any()
        and _role(table, time.finer) not in PERIOD_MINUTES
    ):
        ends = "end" if (finer == 60).any() else None
        hours = numbers - (lowest > 0 and (highest == 24 or bool(ends)))
        return TimesOfDay(
            HOUR_SECONDS * hours + 60 * np.where(finer > 60, np.nan, finer), stamp or ends
        )
    if days is None or role in PERIOD_MINUTES:
        first = int(lowest > 0)
    else:
        first = int(stamp == "end" if stamp else lowest > 0)
        if not stamp and lowest > 1 and highest < 24:
            reason = f"{table.shown(time.main)} does not show whether the hours count from 0 or 1"
            form.ask(reason, "stamp", comment="start if hour 5 begins at 05:00, or end")
    counts = numbers - first
    if (finer > 0).any():
        share = (finer - (np.nanmin(finer) > 0)) / (np.nanmax(finer) + (np.nanmin(finer) == 0))
        return TimesOfDay(HOUR_SECONDS * (counts + share), "start")
    if days is None and numbers.tolist() == [*range(1, 24), 0]:  # its last hour ends at midnight
        counts = np.arange(24.0)
    elif days is not None and np.nanmax(counts) > 24 and _runs_on(counts, days):
        return TimesOfDay(HOUR_SECONDS * (counts % 24), "start")
    elif days is not None and np.nanmax(counts) == 24:
        # Some operators call the hour that autumn repeats 25, and list it where it happened.
        counts[1:-1][(counts[:-2] == 1) & (counts[1:-1] == 24) & (counts[2:] == 2)] = 1
    step_seconds = 60 * (options.step_minutes or _minutes(table, time, counts, days, form))
    seconds = step_seconds * counts
    if days is not None:
        seconds[seconds >= DAY_SECONDS + HOUR_SECONDS] = np.nan
    return TimesOfDay(seconds, "start", step_seconds=step_seconds)


def _role(table: Table, column: int) -> str | None:
    return time_heading(table.headings[column]).role


def _runs_on(counts: Numbers, days: Numbers) -> bool:
    """Whether hours are counted on through the dates, and do not start again with each."""
    lead = counts // 24 - days
    return len(np.unique(lead[~np.isnan(lead)])) == 1


def _minutes(
    table: Table, time: TimeColumns, counts: Numbers, days: Numbers | None, form: Form
) -> int:
    """The length of a numbered period: as the heading says, or such that they fill a date."""
    role, count = _role(table, time.main), int(np.nanmax(counts)) + 1
    if stated := PERIOD_MINUTES.get(role or ""):
        return stated
    if days is None:
        if role != "period" or count not in _STEPS_OF_A_DAY:
            return 60
        reason = f"its {count} periods have no date, so they may be hours or make up one day"
        comment = f"60, or {1440 // count}"
    else:
        filling = [each for each in _USUAL_MINUTES if each * count in _DAY_MINUTES]
        if count <= 25 or (filling and role != "hour"):
            return filling[0] if filling else 60
        reason, comment = f"a date has {count:,} periods under {table.label(time.main)!r}", ""
    form.ask(reason, "step_minutes", comment=comment or "the length of one")
    return 60

"""From the columns of the time to a timeline."""

import calendar
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from zoneinfo import ZoneInfo

import numpy as np

from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables import Form, Table, key_of
from wtuc_cli.inputs.times import cells
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Coded, Integers, Numbers
from wtuc_cli.inputs.times.columns import PERIOD_MINUTES, TimeColumns, mostly, time_heading
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.times.timeline import Timeline, usual_step
from wtuc_cli.inputs.times.zones import count_through, row_offsets, zone_offsets

_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_SAMPLE_ROWS, _SAMPLE_DATES = 30, 100
_MOST_OFFSET_SECONDS = 15 * HOUR_SECONDS


@dataclass
class TimeReader:
    """It reads once, and keeps what the cells have shown on the way."""

    table: Table
    time: TimeColumns
    options: TimeOptions
    form: Form
    _stamp: str | None = None
    _is_dated: bool = False
    _offsets: Numbers | None = None  # east of UTC, where the cells state one
    _period_seconds: int = 0  # if periods are counted through the day

    def timeline(
        self,
        zone: str | None = None,
        utc_column: int | None = None,
        series: Integers | None = None,
        *,
        has_whole_days: bool = True,
    ) -> Timeline:
        """`series` numbers the rows that belong together, if a time stands once in each of several.

        A download has whole days, from which its `stamp` shows. A station's file need not.
        """
        table, columns = self.table, self.time.parts.values()
        heading = time_heading(table.headings[self.time.main] if columns else "")
        self._stamp = self.options.stamp or heading.stamp
        days, seconds = self._as_written()
        wall = seconds if days is None else DAY_SECONDS * days + seconds
        if not len(rows := np.flatnonzero(~np.isnan(wall))):
            raise table.refusal(f"no time can be read from {', '.join(map(table.shown, columns))}")
        local, ended = wall[rows].astype(np.int64), self._stamp == "end"
        if not self._stamp and has_whole_days and (ended := _shows_ends(local, days is not None)):
            table.note("it runs from one step after midnight to a midnight: times are ends", Detail)
        offsets = self._stated_offsets(wall, utc_column)[rows]
        own_zone = heading.zone or table.tool.zone
        zones = [ZoneInfo(name) for name in (own_zone, zone) if name]
        if zones and self._is_dated and np.isnan(offsets).any():
            series = np.zeros(len(rows), np.int64) if series is None else series[rows]
            by_zone = row_offsets(local, zones[0], series, ended)
            if self._period_seconds:
                count_through(by_zone, local, seconds[rows], self._period_seconds, zones[0])
            offsets = np.where(np.isnan(offsets), by_zone, offsets)
        in_utc, local = self._is_dated and not np.isnan(offsets).any(), local - ended
        steady = local - offsets.astype(np.int64) if in_utc else local
        if clock := zones[-1] if zones and in_utc else None:
            local = steady + zone_offsets(steady, clock)
        if shift := round(HOUR_SECONDS * (self.options.shift_hours or 0)):
            local, steady, clock = local + shift, steady + shift, None
        return Timeline(rows, local, steady, days is not None, self._is_dated, in_utc, ended, clock)

    def date_order(self, texts: list[str]) -> str | None:
        """None if it is open: a lone date that reads in two ways needs none."""
        heading = key_of(self.table.headings[self.time.parts["date"]])
        stated = "mdy" if "mmddyy" in heading else "dmy" if "ddmmyy" in heading else None
        if stated := self.options.date_order or stated:
            return stated
        viable = _viable_days(texts[:_SAMPLE_DATES])
        start = self.options.start
        first_day = datetime.fromisoformat(start).toordinal() if isinstance(start, str) else None
        in_a_row = [order for order, days in viable.items() if 2 * _daily_steps(days) >= len(days)]
        holding = [order for order, days in viable.items() if first_day in days]
        for orders, why in ((in_a_row, "one day follows another"), (holding, "`start` is there")):
            if len(orders) == 1 < len(viable):
                self.table.note(f"its dates are {orders[0]}, as only then {why}", Detail)
                return orders[0]
        if len(viable) > 1 and any(len(days) > 1 for days in viable.values()):
            reason = f"in dates such as {texts[0]}, day and month are ambiguous"
            self.form.ask(reason, "date_order", comment=" or ".join(viable))
        return next(iter(viable)) if len(viable) == 1 else None

    def _column(self, part: str) -> Coded:
        return cells.coded(self.table.array(self.time.parts[part]))

    def _counts(self, part: str) -> Numbers:
        return self._column(part).read(cells.read_count)

    def _as_written(self) -> tuple[Numbers | None, Numbers]:
        """The days if it has any, and the seconds from their midnights."""
        parts, days = self.time.parts, None
        if "date" in parts:
            dates, clocks = cells.split_moments(self.table.array(parts["date"]))
            order = self.date_order(dates.texts)
            days = dates.read(partial(cells.read_day, order=order or "dmy"))
            self._is_dated = order is not None
            if "clock" not in parts and any(clocks.texts):
                return days, self._from_clocks(clocks, follows_date=True)
            if "clock" in parts:  # a date may stand only by its first hour
                days = days[np.maximum.accumulate(np.arange(len(days)) * (dates.read(len) > 0))]
        elif parts.keys() - {"clock", "finer"}:
            days, self._is_dated = self._days_from_parts(), "year" in parts
        if "clock" not in parts:
            return days, self._in_order(days)
        if mostly(self.table.take(slice(_SAMPLE_ROWS)), parts["clock"], cells.read_count):
            return days, self._from_numbers(days)
        seconds = self._from_clocks(self._column("clock"), follows_date=False)
        if days is None and seconds[-1] == 0 and seconds[-2:][0] >= 23 * HOUR_SECONDS:
            seconds[-1] = DAY_SECONDS
        return days, seconds

    def _days_from_parts(self) -> Numbers:
        parts = {part: self._counts(part) for part in self.time.parts}
        if "month" in parts:
            named = self._column("month").read(lambda text: _MONTHS.get(text[:3].lower()))
            parts["month"] = np.fmax(parts["month"], named)
        elif "year" not in parts:
            return parts["day"]
        month, day = parts.get("month", 1), parts.get("day", 1)
        year = parts.get("year", 2004 if np.any((month == 2) & (day == 29)) else 2001)
        dates = np.column_stack(np.broadcast_arrays(year, month, day))
        firsts = np.flatnonzero(np.diff(dates, axis=0, prepend=np.nan).any(axis=1))
        days = np.array([cells.day_of(*date) for date in dates[firsts].tolist()], float)
        days = np.repeat(days, np.diff(firsts, append=len(dates)))
        of_year = parts.get("day_of_year", 1)
        return np.where(of_year <= 366, days + of_year - 1, np.nan)

    def _from_clocks(self, clocks: Coded, *, follows_date: bool) -> Numbers:
        read = partial(cells.read_clock, follows_date=follows_date)
        seconds, self._offsets, spans = clocks.read(read).T
        if spans.any():
            self._stamp = "start"
        elif not self._stamp and DAY_SECONDS in seconds and 0 not in seconds:
            self._stamp = "end"
        return seconds

    def _in_order(self, days: Numbers | None) -> Numbers:
        """Rows that have only a date, or no time at all."""
        counts = np.arange(len(self.table), dtype=float)
        if days is not None:
            counts -= np.maximum.accumulate(counts * (np.diff(days, prepend=np.nan) != 0))
        if days is not None and counts.any() and not self.options.step_minutes:
            reason = f"a date has {counts.max() + 1:.0f} rows, and no column is known as their time"
            if len(self.table.headings) > 2:
                self.form.ask(reason, "time_column", comment="or step_minutes, for rows in order")
            else:
                self.form.ask(reason, "step_minutes", comment="the length of a row, if in order")
        self._stamp, self._period_seconds = "start", 60 * (self.options.step_minutes or 60)
        return self._period_seconds * counts

    def _from_numbers(self, days: Numbers | None) -> Numbers:
        """Digits as HHMM, hours with their minutes, or hours and periods that are counted."""
        numbers = self._counts("clock")
        finer = self._counts("finer") if "finer" in self.time.parts else np.zeros(1)
        lowest, highest, stamp = np.nanmin(numbers), np.nanmax(numbers), self._stamp
        if days is not None and 100 <= highest <= 2400 and not (numbers % 100 >= 60).any():
            self._stamp = stamp or ("end" if lowest and highest == 2400 else None)
            return HOUR_SECONDS * (numbers // 100) + 60 * (numbers % 100)
        if (finer > 0).any() and self._role("finer") not in PERIOD_MINUTES:
            self._stamp = stamp or ("end" if 60 in finer else None)
            hours = numbers - (lowest > 0 and (highest == 24 or 60 in finer))
            return HOUR_SECONDS * hours + 60 * np.where(finer > 60, np.nan, finer)
        self._stamp = "start"
        is_of_a_day = days is not None and self._role("clock") not in PERIOD_MINUTES
        counts = numbers - (stamp == "end" if stamp and is_of_a_day else lowest > 0)
        if is_of_a_day and not stamp and lowest > 1 and highest < 24:
            reason = f"{self.table.shown(self.time.main)} may count the hours from 0 or from 1"
            self.form.ask(reason, "stamp", comment="start if hour 5 begins at 05:00, or end")
        if (finer > 0).any():
            finer = finer - (np.nanmin(finer) > 0)
            return HOUR_SECONDS * (counts + finer / (np.nanmax(finer) + 1))
        return self._counted(counts, days)

    def _counted(self, counts: Numbers, days: Numbers | None) -> Numbers:
        """Hours or periods from 0."""
        if days is None and counts.tolist() == [*range(1, 24), 0]:  # the last hour ends at midnight
            counts = np.arange(24.0)
        elif days is not None and np.nanmax(counts) == 24:
            # Some operators call the hour that autumn repeats 25, and list it where it happened.
            counts[1:-1][(counts[:-2] == 1) & (counts[1:-1] == 24) & (counts[2:] == 2)] = 1
        elif days is not None and np.nanmax(counts) > 24 and len(_known(counts // 24 - days)) == 1:
            return HOUR_SECONDS * (counts % 24)  # they run on through the dates
        minutes = self.options.step_minutes or PERIOD_MINUTES.get(self._role("clock"))
        self._period_seconds = 60 * (minutes or self._minutes(int(np.nanmax(counts)) + 1, days))
        seconds = self._period_seconds * counts
        return np.where((days is None) | (seconds < 25 * HOUR_SECONDS), seconds, np.nan)

    def _minutes(self, count: int, days: Numbers | None) -> int:
        """Of a numbered period, such that `count` of them fill a date of 23 to 25 hours."""
        filling = [each for each in (30, 15, 10, 5, 1) if each * count in (1380, 1440, 1500)]
        if days is None and self._role("clock") == "period" and count in (48, 96, 144, 288):
            reason = f"its {count} periods have no date, so they may be hours or make up one day"
            self.form.ask(reason, "step_minutes", comment=f"60, or {filling[0]}")
        elif days is not None and filling and self._role("clock") != "hour":
            return filling[0]
        elif days is not None and count > 25:
            reason = f"a date has {count:,} periods under {self.table.label(self.time.main)!r}"
            self.form.ask(reason, "step_minutes", comment="the length of one")
        return 60

    def _role(self, part: str) -> str:
        return time_heading(self.table.headings[self.time.parts[part]]).role

    def _stated_offsets(self, wall: Numbers, utc_column: int | None) -> Numbers:
        """By the same times in UTC, by the cells of the time, or by a column of zones."""
        table, offsets = self.table, np.full(len(wall), np.nan)
        if utc_column is not None and self._is_dated:
            time, options = TimeColumns({"date": utc_column}, set()), TimeOptions(stamp="start")
            twin = TimeReader(table, time, options, self.form).timeline()
            offsets[twin.rows] = wall[twin.rows] - twin.steady
            for row in np.flatnonzero(~np.isnan(wall) & ~(np.abs(offsets) <= _MOST_OFFSET_SECONDS)):
                raise table.refusal("is not this row's time in UTC", utc_column, int(row))
        elif self._offsets is not None and len(_known(self._offsets)):
            return self._offsets
        elif self.time.zone is not None:
            names = cells.coded(table.array(self.time.zone))
            return names.read(lambda name: cells.read_clock(f"00:00 {name}").offset_seconds)
        return offsets


def _viable_days(texts: list[str]) -> dict[str, set[int]]:
    """By order, the readings that differ, and that leave the fewest dates unread."""
    orders: dict[tuple[int | None, ...], str] = {}
    for order in cells.DATE_ORDERS:
        orders.setdefault(tuple(cells.read_day(text, order) for text in texts), order)
    fewest = min(days.count(None) for days in orders)
    viable = {orders[days]: {*filter(None, days)} for days in orders if days.count(None) == fewest}
    if max(viable, key=lambda order: _daily_steps(viable[order])) != "ymd":
        viable.pop("ymd", None)  # two digits of a year come first too seldom to raise a doubt
    return viable


def _daily_steps(days: set[int]) -> int:
    return sum(day + 1 in days for day in days)


def _known(values: Numbers) -> Numbers:
    return np.unique(values[~np.isnan(values)])


def _shows_ends(local: Integers, has_days: bool) -> bool:
    """Whether the file runs from one step after midnight to a midnight."""
    first, closes = local.min() % DAY_SECONDS, local.max() % DAY_SECONDS == 0 or not has_days
    return bool(0 < first <= HOUR_SECONDS and closes and first == usual_step(local))

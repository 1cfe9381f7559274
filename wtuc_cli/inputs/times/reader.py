"""From the columns of the time to a timeline."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables import Form, Table
from wtuc_cli.inputs.times import cells, wall_clock, zones
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Numbers
from wtuc_cli.inputs.times.headings import time_heading
from wtuc_cli.inputs.times.layout import TimeColumns, is_count, mostly
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.times.timeline import Timeline, usual_step
from wtuc_cli.inputs.times.wall_clock import TimesOfDay
from wtuc_cli.inputs.times.zones import Seconds

_SAMPLE_ROWS = 30
_MOST_OFFSET_SECONDS = 15 * HOUR_SECONDS


def read_timeline(
    table: Table,
    time: TimeColumns,
    options: TimeOptions,
    form: Form,
    *,
    zone: str | None = None,
    utc_column: int | None = None,
    series: Seconds | None = None,
    has_whole_days: bool = True,
) -> Timeline:
    """`series` numbers the rows that belong together, if a time may stand once in each of several.

    An operator's download has whole days, from which its `stamp` shows. A station's file need not.
    """
    shift_seconds = round(HOUR_SECONDS * (options.shift_hours or 0))
    if not time.own:
        seconds = 60 * (options.step_minutes or 60) * np.arange(len(table))
        return Timeline(np.arange(len(table)), seconds, seconds).shifted(shift_seconds)
    heading = time_heading(table.headings[time.main])
    options = options.model_copy(update={"stamp": options.stamp or heading.stamp})
    days, dated, times = _as_written(table, time, options, form)
    wall = times.seconds if days is None else DAY_SECONDS * days + times.seconds
    if not len(rows := np.flatnonzero(~np.isnan(wall))):
        raise table.refusal(f"no time can be read from {' and '.join(map(table.shown, time.own))}")
    kept = rows if len(rows) < len(table) else slice(None)
    local = wall[kept].astype(np.int64)
    ended = times.stamp == "end"
    if not times.stamp and has_whole_days and (ended := _shows_ends(local, days is not None)):
        table.note("it runs from one step after midnight to a midnight, so times are ends", Detail)
    line = Timeline(rows, local - ended, local - ended, days is not None, dated, ended=ended)
    if not dated or days is None:
        return line.shifted(shift_seconds)
    offsets = _stated_offsets(table, time, times)[kept]
    if utc_column is not None:
        twin = read_timeline(table, TimeColumns(utc_column), TimeOptions(stamp="start"), form)
        offsets = _by_twin(table, line, twin, utc_column)
    own_zone = ZoneInfo(name) if (name := heading.zone or zone) else None
    if own_zone and np.isnan(offsets).any():
        if times.step_seconds:
            elapsed, whole = times.seconds[kept].astype(np.int64), days[kept].astype(np.int64)
            counted = zones.counted_offsets(whole, elapsed, times.step_seconds, own_zone)
            offsets = np.where(np.isnan(offsets), counted, offsets)
        series = np.zeros(len(table), np.int64) if series is None else series
        by_zone = zones.offsets_of_rows(local, own_zone, series[kept], ended=ended)
        offsets = np.where(np.isnan(offsets), by_zone, offsets)
    if not np.isnan(offsets).any():
        line = replace(line, steady=line.local - offsets.astype(np.int64), in_utc=True)
    if name := zone or heading.zone:
        local = line.steady + zones.offsets_at_utc(line.steady, ZoneInfo(name))
        line = replace(line, local=local, zone=ZoneInfo(name))
    return line.shifted(shift_seconds)


def _as_written(
    table: Table, time: TimeColumns, options: TimeOptions, form: Form
) -> tuple[Numbers | None, bool, TimesOfDay]:
    """The days if it has any, whether they are the calendar's, and the times of day."""
    days, dated = None, "year" in time.date_parts
    if time.date is not None:
        dates, clocks = cells.split_moments(table.array(time.date))
        days, order = wall_clock.read_dates(table, time.date, dates, options, form)
        dated = order is not None
        if time.clock is None and any(clocks.texts):
            return days, dated, wall_clock.from_clocks(clocks, options.stamp, is_alone=False)
        if time.clock is not None and "" in dates.texts:  # a date may stand only by its first hour
            is_filled = dates.codes != dates.texts.index("")
            days = days[np.maximum.accumulate(np.arange(len(days)) * is_filled)]
    elif time.date_parts:
        days = wall_clock.read_date_parts(table, time.date_parts)
    if time.clock is None:
        assert days is not None
        return days, dated, _in_order(table, days, options, form)
    if mostly(table.take(slice(_SAMPLE_ROWS)), time.clock, is_count):
        return days, dated, wall_clock.from_numbers(table, time, days, options, form)
    clocks = cells.coded(table.array(time.clock))
    times = wall_clock.from_clocks(clocks, options.stamp, is_alone=True)
    last = times.seconds[-2:]
    if days is None and last[-1] == 0 and last[0] >= 23 * HOUR_SECONDS:
        last[-1] = DAY_SECONDS
    return days, dated, times


def _in_order(table: Table, days: Numbers, options: TimeOptions, form: Form) -> TimesOfDay:
    """Rows that have only a date."""
    firsts = np.flatnonzero(np.diff(days, prepend=np.nan) != 0)
    lengths = np.diff(firsts, append=len(days))
    if lengths.max() > 1 and not options.step_minutes:
        reason = f"a date has {lengths.max()} rows, and no column is known as their time"
        if len(table.headings) > 2:
            form.ask(reason, "time_column", comment="or step_minutes, if the rows are in order")
        else:
            form.ask(reason, "step_minutes", comment="the length of a row, if they are in order")
    step_seconds = 60 * (options.step_minutes or 60)
    counts = np.arange(len(days), dtype=float) - np.repeat(firsts, lengths)
    return TimesOfDay(step_seconds * counts, "start", step_seconds=step_seconds)


def _shows_ends(local: Seconds, has_days: bool) -> bool:
    """Whether the file runs from one step after midnight to a midnight."""
    first = local.min() % DAY_SECONDS
    closes = local.max() % DAY_SECONDS == 0 or not has_days
    return bool(0 < first <= HOUR_SECONDS and closes and first == usual_step(local))


def _stated_offsets(table: Table, time: TimeColumns, times: TimesOfDay) -> Numbers:
    if times.offsets is not None or time.zone is None:
        return np.full(len(table), np.nan) if times.offsets is None else times.offsets
    names = cells.coded(table.array(time.zone))
    return names.spread([cells.read_clock(f"00:00 {name}").offset_seconds for name in names.texts])


def _by_twin(table: Table, line: Timeline, twin: Timeline, column: int) -> Numbers:
    utc = np.full(len(table), np.nan)
    utc[twin.rows] = twin.steady
    offsets = line.local + line.ended - utc[line.rows]
    if len(wrong := np.flatnonzero(~(np.abs(offsets) <= _MOST_OFFSET_SECONDS))):
        raise table.refusal("is not this row's time in UTC", column, line.rows[wrong[0]])
    return offsets

"""Which of a file's hours are wanted, and what must be known before their values are read."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from wtuc_cli.inputs.limits import MAX_HISTORY_HOURS, MAX_HOURS
from wtuc_cli.inputs.series.averaging import Integers
from wtuc_cli.inputs.series.source import Source, where_key
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, coded, split_moments
from wtuc_cli.inputs.times.options import Start
from wtuc_cli.inputs.times.reader import read_timeline
from wtuc_cli.inputs.times.timeline import Timeline, how_often, usual_step
from wtuc_cli.inputs.times.wall_clock import read_dates
from wtuc_cli.inputs.times.zones import written
from wtuc_cli.text import first_few

# Rows around the wanted ones show the step, and a change of the clocks earlier on their day.
_MARGIN_SECONDS = 30 * HOUR_SECONDS
_NIGHT_HOURS = (23, 0, 1, 2, 3)  # clocks change in one of these, wherever they do
_SUNDAY = 0  # of a day's number in the calendar, modulo 7
_LONG_ROWS = 20_000
_NEAR_DAYS = 4  # which hold the margin, after any shift and offset
_MOST_VALUES_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Window:
    line: Timeline
    origin: int  # the start of hour 1, on the steady clock
    count: int
    parts: list[Integers]  # of each series that adds up, the timeline's places in and near these

    @property
    def start(self) -> str | None:
        return self.line.text(self.origin)

    def name(self, hour: int) -> str:
        """Of an hour counted from 0."""
        return self.line.name(self.origin + hour * HOUR_SECONDS)


def timeline_of(source: Source, used: list[int], hours: int | None) -> tuple[Timeline, Integers]:
    """And for each of its rows, the number of the series that it belongs to."""
    if (time := source.time) is None:
        source.form.raise_if_asked()
    assert time is not None
    if time.date is not None and hours:
        _keep_near_days(source, time.date, hours)
    table, options = source.table, source.options
    if not time.own and used:
        source.ask_about_order(used)
    series = np.zeros(len(table), np.int64)
    for name in (name for name, values in options.where.items() if values[1:]):
        column = coded(table.array(table.find(name, "where")))
        series = series * len(column.texts) + column.codes
    line = read_timeline(
        table,
        time,
        options,
        source.form,
        zone=options.zone,
        utc_column=source.utc_column,
        series=series,
    )
    series = series[line.rows]
    if series.any():
        # The values that `where` lists may follow each other, as years do, and not add up.
        apart = sum(len(np.unique(line.steady[series == each])) for each in np.unique(series))
        series *= apart > 1.25 * len(np.unique(line.steady))
    return line, series


def _keep_near_days(source: Source, column: int, hours: int) -> None:
    """Of a long download, only the days around the wanted ones and at its ends need their times."""
    table, options = source.table, source.options
    if len(table) < _LONG_ROWS or not isinstance(options.start, str):
        return
    width = max(map(len, split_moments(table.take(slice(1)).array(column))[0].texts)) + 1
    width = max(width, len("2021-03-10 "))
    beginnings = table.columns[column].astype(f"S{width}")
    firsts = np.flatnonzero(np.r_[True, beginnings[1:] != beginnings[:-1]])
    dates, _ = split_moments(table.take(firsts).array(column))
    days, order = read_dates(table, column, dates, options, source.form)
    if max(map(len, dates.texts)) >= width or np.isnan(days).any() or not order:
        return
    after = days - datetime.fromisoformat(options.start).toordinal()
    is_near = (after >= -_NEAR_DAYS) & (after <= hours / 24 + _NEAR_DAYS)
    is_near |= (days <= days.min() + 1) | (days >= days.max() - 1)
    source.table = table.take(np.repeat(is_near, np.diff(firsts, append=len(table))))
    source.options = options.model_copy(update={"date_order": order})


def choose_window(
    source: Source,
    line: Timeline,
    series: Integers,
    start: Start,
    hours: int | None,
    *,
    is_history: bool = False,
) -> Window:
    """It refuses the file if the form has any question by then."""
    form, most_hours = source.form, MAX_HISTORY_HOURS if is_history else MAX_HOURS
    if isinstance(start, str) and not line.dated:
        reason = f"start is {start}, but no full dates were found; give the first hour's number"
        form.ask(f"{reason}, or name the columns of the date and time", "time_column")
        form.raise_if_asked()
    origin, last = line.place(start), int(line.steady.max())
    end = last + 1 if hours is None else origin + hours * HOUR_SECONDS
    if origin > last or end <= line.steady.min():
        form.ask(f"it has no hours from {line.name(origin)} on; it has {line.extent()}")
        form.raise_if_asked()
    if end - origin > most_hours * HOUR_SECONDS:
        reason = f"it has {line.extent()}, which is over the limit of {most_hours:,}"
        form.ask(reason, "start", start, "a date, or the number of an hour")
        form.ask(reason, "hours")
        end = origin + most_hours * HOUR_SECONDS
    is_near = (line.steady >= origin - _MARGIN_SECONDS) & (line.steady < end + _MARGIN_SECONDS)
    near = np.flatnonzero(is_near)
    parts = [near[series[near] == each] for each in np.flatnonzero(np.bincount(series))]
    step = usual_step(line.steady[near])
    if line.has_days and step > HOUR_SECONDS and len(np.unique(line.steady[near])) > 2:
        form.ask(f"it has {how_often(step)}, and every hour needs one")
    for part in filter(len, parts):
        _ask_for_rows(source, line, part)
        if line.dated and not line.in_utc:
            _ask_for_zone(source, line.local[part], range(origin, end), is_history)
    form.raise_if_asked()
    if parts[1:]:
        source.table.note(f"the {len(parts)} series that are kept are added up")
    if hours is None and step < HOUR_SECONDS and end - origin > 2 * HOUR_SECONDS:
        origin, end = _whole_hours(source, line, origin, step, start is None)
    return Window(line, origin, math.ceil((end - origin) / HOUR_SECONDS), parts)


def _whole_hours(
    source: Source, line: Timeline, origin: int, step: int, from_first: bool
) -> tuple[int, int]:
    """A file may begin or end within an hour, which nobody then asked for."""
    begins = int(line.steady.min()) - (step - 1) * line.ended
    end = int(line.steady.max()) + (1 if line.ended else step)
    if from_first and 2 * (begins - origin) >= HOUR_SECONDS:
        source.table.note(f"it has only a part of {line.name(origin)}, which is left out")
        origin += HOUR_SECONDS
    if 0 < 2 * (rest := (end - origin) % HOUR_SECONDS) <= HOUR_SECONDS:
        end -= rest
        source.table.note(f"it has only a part of {line.name(end)}, which is left out")
    return origin, end


def _ask_for_rows(source: Source, line: Timeline, part: Integers) -> None:
    """If most times have several rows, a column may show them to be of several zones or kinds."""
    times, counts = np.unique(line.steady[part], return_counts=True)
    if 2 * np.count_nonzero(counts > 1) <= len(times):
        return
    rows = source.table.take(line.rows[part[line.steady[part] == times[counts.argmax()]]])
    cells = {column: list(dict.fromkeys(rows.cells(column))) for column in source.free_columns()}
    cells = {column: texts for column, texts in cells.items() if texts[1:]}
    worded = [column for column, texts in cells.items() if None in map(bare_number, texts)]
    numbered = [column for column, texts in cells.items() if all(map(str.isdecimal, texts))]
    if differing := worded or numbered[:-1]:
        told = (f"{rows.label(c)} ({first_few(cells[c], _MOST_VALUES_SHOWN)})" for c in differing)
        reason = f"each time has several rows, which differ in {' and '.join(told)}"
        fewest = min(differing, key=lambda column: len(set(source.table.cells(column))))
        key = where_key(source.form, fewest)
        source.form.ask(reason, key, comment="the values of a list add up")


def _ask_for_zone(source: Source, local: Integers, wanted: range, has_gaps: bool) -> None:
    """About one hour of a night that has no rows, or twice as many as the hours around it."""
    first = int(local.min()) // HOUR_SECONDS
    counts = np.bincount(local // HOUR_SECONDS - first)
    before, own, after = counts[:-2], counts[1:-1], counts[2:]
    is_odd = (before == after) & (before > 0) & ((own == 2 * before) | (own == 0))
    days = range(wanted.start // DAY_SECONDS, (wanted.stop - 1) // DAY_SECONDS + 1)
    for place in np.flatnonzero(is_odd).tolist():
        hour = first + 1 + place
        is_wanted = hour // 24 in days or (hour - 1) // 24 in days
        # A history may well lack an hour, so it is asked only about a Sunday, the usual day.
        is_a_gap = has_gaps and not own[place] and hour // 24 % 7 != _SUNDAY
        if hour % 24 in _NIGHT_HOURS and is_wanted and not is_a_gap:
            what = f"{written(hour * HOUR_SECONDS)} is {'repeated' if own[place] else 'missing'}"
            comment = "as Europe/Berlin or America/Chicago; UTC if the clocks never change"
            source.form.ask(f"{what}, perhaps as the clocks changed", "zone", comment=comment)
            return

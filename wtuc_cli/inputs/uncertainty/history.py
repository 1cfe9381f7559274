"""Past forecasts and what came, set side by side on one count of hours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.averaging import Numbers
from wtuc_cli.inputs.series.general import named_columns
from wtuc_cli.inputs.series.hourly import OWN_USE, Hourly
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.series.window import Window, choose_window, timeline_of
from wtuc_cli.inputs.stored import stored_rows
from wtuc_cli.inputs.times.cells import HOUR_SECONDS
from wtuc_cli.inputs.times.zones import as_seconds, written
from wtuc_cli.inputs.writers import csv_text
from wtuc_cli.uncertainty.history import History

KINDS = ("forecast", "actual")


@dataclass(frozen=True, eq=False)
class Past:
    """Some plants' MW in all the hours of one file, with NaN in its gaps."""

    options: LoadOptions
    mw: dict[str, Numbers]
    window: Window

    def place_of(self, time: str) -> int:
        """From this file's first hour. Unless both state a zone, times are matched as written."""
        return round((self.window.line.place(time) - self.window.origin) / HOUR_SECONDS)


def hour_number(time: str) -> int:
    """As a dated `History` numbers its hours. One without dates begins at 0."""
    return as_seconds(datetime.fromisoformat(time)) // HOUR_SECONDS


def hour_name(history: History, hour: int) -> str | int:
    """As `start` takes it."""
    return written(hour * HOUR_SECONDS) if history.first_hour else hour + 1


def read_past(options: LoadOptions, names: Sequence[str], *, notes: list[str]) -> Past:
    """Without `column`, each plant comes from the column of its name, or from the only one."""
    if options.column and len(names) > 1:
        raise InputError(
            f"column names one plant's series, but the pattern matches {len(names)} plants; "
            "leave it out to read each from the column of its name"
        )
    named = names if names[1:] else options.column
    source = Source(options, named, lambda heading: heading in names, notes)
    if len(names) > 1:
        columns = {name: [source.table.find(name, "the plant's name")] for name in names}
    else:
        columns = {names[0]: named_columns(source, options, names[0])}
    every = [column for own in columns.values() for column in own]
    source.require_mw(every)
    line, series = timeline_of(source, every, options.hours)
    window = choose_window(source, line, series, options.start, options.hours, is_history=True)
    hourly = Hourly(source, window, every, has_gaps=True)
    mw = {name: hourly.mw(own, own_use=OWN_USE) for name, own in columns.items()}
    return Past(options, mw, window)


def history_of(forecasts: Sequence[Past], actuals: Sequence[Past]) -> History:
    """The hours of the first forecast. Files without dates must all have the same hours."""
    first = forecasts[0]
    start, count = first.window.start, first.window.count
    for other in (*forecasts, *actuals):
        _require_alike(first, other)

    def aligned(past: Past) -> list[Numbers]:
        places = np.arange(count)
        if start and past.window.start:
            later = first.place_of(past.window.start)
            places += -later if later > 0 else past.place_of(start)
        inside = (places >= 0) & (places < past.window.count)
        return [np.where(inside, mw[places * inside], np.nan) for mw in past.mw.values()]

    forecast_mw, actual_mw = (
        np.array([row for past in kind for row in aligned(past)]) for kind in (forecasts, actuals)
    )
    names = tuple(name for past in forecasts for name in past.mw)
    return History(names, forecast_mw, actual_mw, hour_number(start) if start else 0)


def _require_alike(first: Past, other: Past) -> None:
    one, two = first.window, other.window
    files = f"{first.options.file} and {other.options.file}"
    if one.line.dated != two.line.dated:
        raise InputError(f"only one of {files} has dates; both need them")
    if not one.line.dated and one.count != two.count:
        raise InputError(
            f"{files} have {one.count:,} and {two.count:,} hours, with no dates to match them "
            "by; give dates, or step_minutes for finer steps"
        )
    is_shifted = {first.options.shift_hours, other.options.shift_hours} != {None}
    if one.line.in_utc != two.line.in_utc and not is_shifted:
        raise InputError(
            f"only one of {files} states its time zone; give the other its `zone`, or give "
            "`shift_hours: 0` to match their times as they are written"
        )


def history_headings(number: int) -> dict[str, str]:
    """Of a plant in `history_csv`, by kind. A name could be mistaken for a time column."""
    return {kind: f"{kind}_mw_{number}" for kind in KINDS}


def history_csv(history: History) -> str:
    numbers = range(1, len(history.names) + 1)
    headings = [history_headings(number)[kind] for kind in KINDS for number in numbers]
    table = np.vstack([history.forecast_mw, history.actual_mw]).T.tolist()
    rows = (
        [hour_name(history, hour), *(None if math.isnan(mw) else mw for mw in row)]
        for hour, row in zip(history.hours.tolist(), table, strict=True)
    )
    return csv_text(["time" if history.first_hour else "hour", *headings], rows)


def stored_history(path: Path, names: tuple[str, ...]) -> History:
    """A file of `history_csv` in a results folder."""
    headings = [history_headings(n)[kind] for kind in KINDS for n in range(1, len(names) + 1)]
    with stored_rows(path, headings) as rows:
        table = list(rows)
        mw = np.array([[float(row[each] or "nan") for row in table] for each in headings])
        times = [row["time"] for row in table if "time" in row]
        if not table or (
            times and hour_number(times[-1]) - hour_number(times[0]) != len(table) - 1
        ):
            raise ValueError("some hours are missing")
        first_hour = hour_number(times[0]) if times else 0
        return History(names, mw[: len(names)], mw[len(names) :], first_hour)

"""Past forecasts and what came, set side by side on one count of hours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.general import named_columns
from wtuc_cli.inputs.series.hourly import OWN_USE, Hourly
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.stored import stored_rows
from wtuc_cli.inputs.times.cells import HOUR_SECONDS, Numbers
from wtuc_cli.inputs.times.timeline import Timeline
from wtuc_cli.inputs.times.zones import as_seconds, written
from wtuc_cli.inputs.writers import csv_text
from wtuc_cli.uncertainty.history import History

KINDS = ("forecast", "actual")


@dataclass(frozen=True, eq=False)
class Past:
    """Some plants' MW in all the hours of one file, with NaN in its gaps."""

    options: LoadOptions
    mw: dict[str, Numbers]
    line: Timeline
    origin: int  # its first hour, on the steady clock
    start: str | None
    count: int

    def place_of(self, time: str) -> int:
        """From this file's first hour. Unless both state a zone, times are matched as written."""
        return round((self.line.place(time) - self.origin) / HOUR_SECONDS)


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
    hourly = Hourly(source, every, options.start, options.hours, is_history=True)
    mw = {name: hourly.mw(own, own_use=OWN_USE) for name, own in columns.items()}
    return Past(options, mw, hourly.line, hourly.origin, hourly.start, hourly.count)


def history_of(forecasts: Sequence[Past], actuals: Sequence[Past]) -> History:
    """The hours of the first forecast. Files without dates must all have the same hours."""
    first = forecasts[0]
    start, count = first.start, first.count
    for other in (*forecasts, *actuals):
        _require_alike(first, other)

    def aligned(past: Past) -> list[Numbers]:
        places = np.arange(count)
        if start and past.start:
            later = first.place_of(past.start)
            places += -later if later > 0 else past.place_of(start)
        inside = (places >= 0) & (places < past.count)
        return [np.where(inside, mw[places * inside], np.nan) for mw in past.mw.values()]

    forecast_mw, actual_mw = (
        np.array([row for past in kind for row in aligned(past)]) for kind in (forecasts, actuals)
    )
    names = tuple(name for past in forecasts for name in past.mw)
    return History(names, forecast_mw, actual_mw, hour_number(start) if start else 0)


def _require_alike(first: Past, other: Past) -> None:
    files = f"{first.options.file} and {other.options.file}"
    if first.line.dated != other.line.dated:
        raise InputError(f"only one of {files} has dates; both need them")
    if not first.line.dated and first.count != other.count:
        raise InputError(
            f"{files} have {first.count:,} and {other.count:,} hours, with no dates to match them "
            "by; give dates, or step_minutes for finer steps"
        )
    is_shifted = {first.options.shift_hours, other.options.shift_hours} != {None}
    if first.line.in_utc != other.line.in_utc and not is_shifted:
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
        if not table or (times and hour_number(times[-1]) - hour_number(times[0]) != len(mw.T) - 1):
            raise ValueError("some hours are missing")
        first_hour = hour_number(times[0]) if times else 0
        return History(names, mw[: len(names)], mw[len(names) :], first_hour)

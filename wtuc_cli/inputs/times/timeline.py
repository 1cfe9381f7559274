"""The time of each row, by the file's clock and by one that never changes."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS
from wtuc_cli.inputs.times.options import Start
from wtuc_cli.inputs.times.zones import (
    Seconds,
    as_datetime,
    as_seconds,
    offset_of,
    offsets_at_utc,
    written,
)


@dataclass(frozen=True, eq=False)
class Timeline:
    """A second in the period of each row that has a time: its first, or its last if `ended`."""

    rows: Seconds  # their places in the table
    local: Seconds  # from the start of hour 1, if the file has no days
    steady: Seconds  # as far as the changes of the clocks are known
    has_days: bool = False
    dated: bool = False  # the days are those of the calendar
    in_utc: bool = False  # `steady` is UTC
    ended: bool = False
    zone: ZoneInfo | None = None

    @cached_property
    def first(self) -> int:
        """The start of the file's first hour: a local one, unless its rows are the hours of UTC."""
        row = self.steady.argmin()
        clock = self.local if ((self.steady + self.ended) % HOUR_SECONDS).any() else self.steady
        return int(self.steady[row] - clock[row] % HOUR_SECONDS) if self.has_days else 0

    @property
    def hours(self) -> int:
        return (int(self.steady.max()) - self.first) // HOUR_SECONDS + 1

    def extent(self) -> str:
        last = written(int(self.local.max()) + self.ended)
        return f"{self.hours:,} hours" + f", from {self.name(self.first)} to {last}" * self.dated

    def place(self, start: Start) -> int:
        """On the steady clock. A time is local, unless both it and the file state an offset."""
        if not isinstance(start, str):
            return self.first + HOUR_SECONDS * ((start or 1) - 1)
        moment = datetime.fromisoformat(start)
        seconds = as_seconds(moment)
        if self.in_utc and (moment.tzinfo or self.zone):
            return seconds - offset_of(moment.replace(tzinfo=moment.tzinfo or self.zone))
        is_later = self.local >= seconds
        is_then = is_later & (self.local < seconds + HOUR_SECONDS)
        if is_then.any() or is_later.all():
            row = np.where(is_later, self.steady, np.inf).argmin()
        else:  # spring skips that hour, or the file does
            row = np.where(is_later, -np.inf, self.steady).argmax()
        return seconds + int(self.steady[row] - self.local[row])

    def offset_at(self, steady: int) -> int:
        if self.zone:
            return int(offsets_at_utc(np.array([steady]), self.zone)[0])
        row = np.abs(self.steady - steady - HOUR_SECONDS // 2 * self.ended).argmin()
        return int(self.local[row] - self.steady[row])

    def name(self, steady: int) -> str:
        """Of the hour that begins then, as the file dates or counts it."""
        if self.dated:
            return written(steady + self.offset_at(steady))
        return f"hour {(steady - self.first) // HOUR_SECONDS + 1}"

    def text(self, steady: int) -> str | None:
        """As `start` takes it, with its offset from UTC if that is known."""
        offset = self.offset_at(steady)
        zone = timezone(timedelta(seconds=offset)) if self.in_utc else None
        moment = as_datetime(steady + offset).replace(tzinfo=zone)
        return moment.isoformat(" ", "minutes") if self.dated else None

    def shifted(self, seconds: int) -> "Timeline":
        if not seconds:
            return self
        return replace(self, local=self.local + seconds, steady=self.steady + seconds, zone=None)


def usual_step(seconds: Seconds) -> int:
    """The median time from one row to the next, or an hour if there is only one."""
    gaps = np.diff(np.sort(seconds, kind="stable"))
    gaps = np.sort(gaps[gaps > 0])
    return int(gaps[(len(gaps) - 1) // 2]) if len(gaps) else HOUR_SECONDS


def how_often(step_seconds: int) -> str:
    hours = step_seconds / HOUR_SECONDS
    return "one value a day" if step_seconds == DAY_SECONDS else f"one value in {hours:g} hours"

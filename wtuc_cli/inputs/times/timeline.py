"""The time of each row, by the file's clock and by one that never changes."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Integers
from wtuc_cli.inputs.times.zones import as_seconds, offset_of, written, zone_offsets


@dataclass(frozen=True, eq=False)
class Timeline:
    """A second in the period of each row that has a time: its first, or its last if `ended`."""

    rows: Integers  # their places in the table
    local: Integers  # from the start of hour 1, if the file has no days
    steady: Integers  # as far as the changes of the clocks are known
    has_days: bool
    dated: bool  # the days are those of the calendar
    in_utc: bool  # `steady` is UTC
    ended: bool
    zone: ZoneInfo | None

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

    def place(self, start: str | int | None) -> int:
        """On the steady clock. A time is local, unless both it and the file state an offset."""
        if not isinstance(start, str):
            return self.first + HOUR_SECONDS * ((start or 1) - 1)
        moment = datetime.fromisoformat(start)
        if self.in_utc and (zone := moment.tzinfo or self.zone):
            return as_seconds(moment) - offset_of(moment.replace(tzinfo=zone))
        return as_seconds(moment) - self._offset_near(self.local, as_seconds(moment))

    def name(self, steady: int) -> str:
        """Of the hour that begins then, as the file dates or counts it."""
        text = self.text(steady)
        return text[:16] if text else f"hour {(steady - self.first) // HOUR_SECONDS + 1}"

    def text(self, steady: int) -> str | None:
        """As `start` takes it, with its offset from UTC if that is known."""
        offset = self._offset_near(self.steady, steady)
        if self.zone:
            offset = int(zone_offsets(np.array([steady]), self.zone)[0])
        zone = timezone(timedelta(seconds=offset)) if self.in_utc else None
        return written(steady + offset, zone) if self.dated else None

    def _offset_near(self, clock: Integers, seconds: int) -> int:
        """That of the nearest row, or of the earlier of two."""
        apart = np.abs(clock - seconds - HOUR_SECONDS // 2 * self.ended)
        row = np.where(apart == apart.min(), self.steady, np.inf).argmin()
        return int(self.local[row] - self.steady[row])


def usual_step(seconds: Integers) -> int:
    """The median time from one row to the next, or an hour if there is only one."""
    gaps = np.diff(np.sort(seconds, kind="stable"))
    gaps = np.sort(gaps[gaps > 0])
    return int(gaps[(len(gaps) - 1) // 2]) if len(gaps) else HOUR_SECONDS


def how_often(step_seconds: int) -> str:
    hours = step_seconds / HOUR_SECONDS
    return "one value a day" if step_seconds == DAY_SECONDS else f"one value in {hours:g} hours"

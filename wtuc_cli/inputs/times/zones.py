"""Between a zone's clock and UTC. Times are seconds since day 0 of the calendar."""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS

Seconds = NDArray[np.int64]


def as_datetime(seconds: int) -> datetime:
    days, rest = divmod(int(seconds), DAY_SECONDS)
    ordinal = min(max(days, 3), date.max.toordinal() - 3)  # with room for any offset
    return datetime.fromordinal(ordinal) + timedelta(seconds=rest)


def as_seconds(moment: datetime) -> int:
    """As its own clock shows it."""
    return DAY_SECONDS * moment.toordinal() + HOUR_SECONDS * moment.hour + 60 * moment.minute


def written(seconds: int) -> str:
    """As `start` takes it."""
    return as_datetime(seconds).isoformat(" ", "minutes")


def offset_of(moment: datetime) -> int:
    return int((moment.utcoffset() or timedelta()).total_seconds())


def offsets_at_utc(utc: Seconds, zone: ZoneInfo) -> Seconds:
    return _offsets(utc, lambda moment: moment.replace(tzinfo=UTC).astimezone(zone))


def offsets_at_local(local: Seconds, zone: ZoneInfo, *, fold: int = 0) -> Seconds:
    """Where the clocks change, fold 0 gives the offset before, and 1 that after (PEP 495)."""
    return _offsets(local, lambda moment: moment.replace(tzinfo=zone, fold=fold))


def _offsets(seconds: Seconds, place: Callable[[datetime], datetime]) -> Seconds:
    """The zone is asked at each midnight, and for single rows only on a day when it changes."""

    def asked(times: Seconds) -> Seconds:
        return np.array([offset_of(place(as_datetime(each))) for each in times.tolist()], np.int64)

    days = seconds // DAY_SECONDS
    firsts = np.flatnonzero(np.diff(days, prepend=-1))
    distinct, places = np.unique(days[firsts], return_inverse=True)
    places = np.repeat(places, np.diff(firsts, append=len(days)))
    early, late = asked(DAY_SECONDS * distinct), asked(DAY_SECONDS * (distinct + 1))
    offsets, changing = early[places], (early != late)[places]
    offsets[changing] = asked(seconds[changing])
    return offsets


def offsets_of_rows(local: Seconds, zone: ZoneInfo, series: Seconds, *, ended: bool) -> Seconds:
    """Of a time that autumn repeats, the order of the rows in each series tells which is meant."""
    offsets = _by_order(local, zone, series, in_gap=int(ended))
    if not ended:
        return offsets
    # Some operators write an hour's end as its start plus one, and others as the clock shows it.
    by_start = _by_order(local - 1, zone, series, in_gap=1)
    return max(by_start, offsets, key=lambda each: len(np.unique(local - each)))


def _by_order(local: Seconds, zone: ZoneInfo, series: Seconds, in_gap: int) -> Seconds:
    before, after = (offsets_at_local(local, zone, fold=fold) for fold in (0, 1))
    offsets = np.where(before < after, (before, after)[in_gap], before)
    steps = np.sign(np.diff(local))
    seen: set[tuple[int, int]] = set()
    for row in np.flatnonzero(before > after)[:: -1 if steps.sum() < 0 else 1]:
        key = (series[row], local[row])
        offsets[row] = after[row] if key in seen else before[row]
        seen ^= {key}  # downloads that overlap repeat both
    return offsets


def counted_offsets(
    days: Seconds, elapsed: Seconds, step: int, zone: ZoneInfo
) -> NDArray[np.float64]:
    """Periods that are counted through a day of 23 or 25 hours keep the offset of its midnight.

    Other rows get NaN: their numbers are those of the clock, which skips or repeats one.
    """
    midnights = [offsets_at_local(DAY_SECONDS * (days + later), zone) for later in (0, 1)]
    offsets = np.full(len(days), np.nan)
    for day in np.unique(days[midnights[0] != midnights[1]]):
        rows = np.flatnonzero(days == day)
        length = DAY_SECONDS + midnights[0][rows[0]] - midnights[1][rows[0]]
        if elapsed[rows].max() + step == length:
            offsets[rows] = midnights[0][rows]
    return offsets

"""Between a zone's clock and UTC. Times are seconds since day 0 of the calendar."""

from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np

from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Integers, Numbers


def as_seconds(moment: datetime) -> int:
    """As its own clock shows it."""
    return DAY_SECONDS * moment.toordinal() + HOUR_SECONDS * moment.hour + 60 * moment.minute


def written(seconds: int, zone: timezone | None = None) -> str:
    return _as_datetime(seconds).replace(tzinfo=zone).isoformat(" ", "minutes")


def zone_offsets(seconds: Integers, zone: ZoneInfo, fold: int | None = None) -> Integers:
    """At times in UTC, or at local ones with a `fold`: 0 before a change, and 1 after (PEP 495).

    The zone is asked at each midnight, and for single rows only on a day when it changes.
    """

    def asked(times: Integers) -> Integers:
        moments = map(_as_datetime, times.tolist())
        if fold is None:
            placed = [each.replace(tzinfo=UTC).astimezone(zone) for each in moments]
        else:
            placed = [each.replace(tzinfo=zone, fold=fold) for each in moments]
        return np.array([*map(offset_of, placed)], np.int64)

    days, places = np.unique(seconds // DAY_SECONDS, return_inverse=True)
    early, late = asked(DAY_SECONDS * days), asked(DAY_SECONDS * (days + 1))
    offsets, is_changing = early[places], (early != late)[places]
    offsets[is_changing] = asked(seconds[is_changing])
    return offsets


def row_offsets(local: Integers, zone: ZoneInfo, series: Integers, ended: bool) -> Integers:
    """Of a time that autumn repeats, the order of the rows in each series tells which is meant."""
    readings = []
    # Some operators write an hour's end as its start plus one, and others as the clock shows it.
    for times in (local - 1, local) if ended else (local,):
        before, after = (zone_offsets(times, zone, fold) for fold in (0, 1))
        offsets = np.maximum(before, after) if ended else before
        seen: set[tuple[int, int]] = set()
        is_newest_first = np.sign(np.diff(times)).sum() < 0
        for row in sorted(np.flatnonzero(before > after), reverse=bool(is_newest_first)):
            if (key := (series[row], times[row])) in seen:
                offsets[row] = after[row]
            seen ^= {key}  # downloads that overlap repeat both
        readings.append(offsets)
    return max(readings, key=lambda offsets: len(np.unique(local - offsets)))


def count_through(
    offsets: Integers, local: Integers, elapsed: Numbers, step: int, zone: ZoneInfo
) -> None:
    """Numbered periods that fill a day of 23 or 25 hours get the offset of its midnight."""
    midnights = local - elapsed.astype(np.int64)
    early, late = (zone_offsets(midnights + later, zone, 0) for later in (0, DAY_SECONDS))
    for midnight in np.unique(midnights[early != late]):
        rows = midnights == midnight
        if elapsed[rows].max() + step == DAY_SECONDS + (early - late)[rows][0]:
            offsets[rows] = early[rows]


def _as_datetime(seconds: int) -> datetime:
    days, rest = divmod(int(seconds), DAY_SECONDS)
    ordinal = min(max(days, 3), date.max.toordinal() - 3)  # with room for any offset
    return datetime.fromordinal(ordinal) + timedelta(seconds=rest)


def offset_of(moment: datetime) -> int:
    return int((moment.utcoffset() or timedelta()).total_seconds())

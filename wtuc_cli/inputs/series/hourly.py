"""The wanted hours of some columns of a file: one value for each, or a refusal."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.inputs.series import horizon
from wtuc_cli.inputs.series.averaging import Averages, Integers, Numbers, hourly_averages
from wtuc_cli.inputs.series.horizon import Span
from wtuc_cli.inputs.series.rows import faults
from wtuc_cli.inputs.series.rows.records import Records
from wtuc_cli.inputs.series.rows.timing import require_times
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.tables.table import Column, Table
from wtuc_cli.inputs.times.changes import changes_between, steadied
from wtuc_cli.inputs.times.clocks import HOUR_SECONDS, written
from wtuc_cli.inputs.times.doubt import Doubt
from wtuc_cli.inputs.times.stamps import Stamps

_LISTED = 8


@dataclass(frozen=True)
class Product:
    """A column, times any others in the same row."""

    column: int
    factors: tuple[int, ...] = ()
    is_energy: bool = False


@dataclass(frozen=True)
class _Zone:
    """The rows of one zone, in the order of time."""

    places: Integers  # among the rows near the wanted hours
    seconds: Integers  # since the start of hour 1


class Hours:
    """`values` has each product's mean in each hour."""

    def __init__(
        self,
        records: Records,
        stamps: Stamps,
        span: Span,
        products: Collection[Product],
        notes: list[str],
    ) -> None:
        self._records, self._stamps, self._notes = records, stamps, notes
        self._rows = horizon.rows_near(stamps, span)
        require_times(records, stamps, self._rows, notes)
        horizon.require_short_steps(stamps, self._rows)
        self._numbers = _numbers(records, self._rows, notes)
        self._local, self._steady = stamps.local[self._rows], stamps.steady[self._rows]
        groups = list(self._groups())
        filled = ~np.isnan(list(self._numbers.values())).all(axis=0)
        for group in groups if stamps.has_days and not stamps.in_utc else ():
            self._steady[group] = steadied(self._local[group], self._steady[group], filled[group])
        clock = filled if filled.any() else ~filled
        self._origin = horizon.origin(span, self._local[clock], self._steady[clock])
        self._clock = np.flatnonzero(clock)[np.argsort(self._steady[clock], kind="stable")]
        self.count = span.hours or (int(self._steady.max()) - self._origin) // HOUR_SECONDS + 1
        if not 0 < self.count <= MAX_HOURS:
            raise horizon.too_long(stamps, None)
        zones = [self._zone(group, filled) for group in groups]
        averages = {p: [self._averages(zone, p) for zone in zones] for p in products}
        every = [each for by_zone in averages.values() for each in by_zone]
        kept = self._whole_hours(span, np.min([each.covered for each in every], axis=0))
        for product, by_zone in averages.items():
            for zone, each in zip(zones, by_zone, strict=True):
                self._require_every_hour(product, zone, each, kept)
        self._origin, self.count = self._origin + kept.start * HOUR_SECONDS, len(kept)
        self.values = {p: sum(z.values[kept] for z in by_zone) for p, by_zone in averages.items()}
        self._explain(every, kept, any(product.is_energy for product in products))

    @property
    def start(self) -> str | None:
        stamps = self._stamps
        return horizon.start_text(stamps, self._local_at(0), self._origin) if stamps.dated else None

    def name(self, hour: int) -> str:
        """Of an hour from 0, as the file counts or dates it."""
        start = horizon.as_start(self._stamps, self._local_at(hour))
        return written(self._local_at(hour)) if self._stamps.dated else f"hour {start}"

    def row_of(self, column: int, hour: int) -> str:
        """The place of the hour's lowest value."""
        inside = np.flatnonzero((self._steady - self._origin) // HOUR_SECONDS == hour)
        lowest = inside[np.nan_to_num(self._numbers[column][inside], nan=math.inf).argmin()]
        return faults.place(self._records, self._rows[lowest], column)

    def _local_at(self, hour: int) -> int:
        steady = self._origin + hour * HOUR_SECONDS
        row = self._clock[
            min(np.searchsorted(self._steady[self._clock], steady), len(self._clock) - 1)
        ]
        return steady + int(self._local[row] - self._steady[row])

    def _note(self, text: str) -> None:
        self._notes.append(f"{self._records.header.source}: {text}")

    def _groups(self) -> Iterator[Integers]:
        """The values that `where` lists are zones to add up, if they have the same times."""
        groups = self._records.groups
        codes = groups.codes[self._rows] if len(groups) > 1 else np.zeros(len(self._rows), np.int32)
        parts = [np.flatnonzero(codes == code) for code in np.unique(codes)]
        apart = sum(len(np.unique(self._local[part])) for part in parts)
        if 2 * apart < 3 * len(np.unique(self._local)):
            yield np.arange(len(self._rows))
            return
        self._note(f"the {len(parts)} series that where keeps are added up")
        yield from parts

    def _zone(self, group: Integers, filled: NDArray[np.bool_]) -> _Zone:
        places = group[filled[group]]
        places = places[np.argsort(self._steady[places], kind="stable")]
        seconds = self._steady[places] - self._origin
        again = np.flatnonzero(np.diff(seconds) == 0) + 1
        wanted = again[(seconds[again] >= 0) & (seconds[again] < self.count * HOUR_SECONDS)]
        if len(wanted):
            self._require_copies(places, seconds, wanted)
        return _Zone(np.delete(places, again), np.delete(seconds, again))

    def _require_copies(self, places: Integers, seconds: Integers, again: Integers) -> None:
        """Downloads that overlap repeat rows, which do no harm."""
        rows = self._rows[places]
        doubt = faults.telling_apart(self._records, rows[seconds == seconds[again[0]]])
        if doubt and 4 * len(again) > min(len(places), self.count):
            raise doubt
        values = np.nan_to_num(list(self._numbers.values()))
        differing = again[(values[:, places[again]] != values[:, places[again - 1]]).any(axis=0)]
        if len(differing) or not self._stamps.has_days:
            first = (differing if len(differing) else again)[0]
            place = faults.place(self._records, rows[first], self._records.times.columns.own[-1])
            name = self.name(int(seconds[first]) // HOUR_SECONDS)
            if not self._stamps.has_days:
                raise Doubt(f"{place}: {name} is repeated; number the hours on, without end")
            raise Doubt(
                f"{place}: a time of {name} is repeated from "
                f"{faults.place(self._records, rows[first - 1])} with another value, and no "
                "clock change explains it; keep one of the two, or choose other hours with start"
            )
        self._note(f"{len(again):,} rows repeat a time and its value, and count once")

    def _averages(self, zone: _Zone, product: Product) -> Averages:
        columns = (product.column, *product.factors)
        values = np.prod([self._numbers[column][zone.places] for column in columns], axis=0)
        known = ~np.isnan(values)
        ended, is_energy = self._stamps.ended, product.is_energy
        return hourly_averages(
            zone.seconds[known], values[known], self.count, ended=ended, is_energy=is_energy
        )

    def _whole_hours(self, span: Span, covered: Numbers) -> range:
        """A file may begin or end within an hour, which nobody then asked for."""
        is_first = span.start == horizon.first_second(self._stamps) and not span.skipped_hours
        cut = (covered > 0) & (covered <= 0.5) & (self.count > 1) & (span.hours is None)
        kept = range(int(cut[0] and is_first), self.count - int(cut[-1]))
        for hour in {0, self.count - 1} - set(kept):
            self._note(f"it has only a part of {self.name(hour)}, which is left out")
        if not kept:
            raise Doubt("it has no whole hour")
        return kept

    def _require_every_hour(
        self, product: Product, zone: _Zone, averages: Averages, kept: range
    ) -> None:
        missing = [hour for hour in kept if not averages.usable[hour]]
        if not missing:
            return
        names = [self.name(hour) for hour in missing[:_LISTED]]
        names[1:] = [name.removeprefix("hour ") for name in names[1:]]
        more = f" and {len(missing) - _LISTED:,} more" * (len(missing) > _LISTED)
        cause = f"{', '.join(names)}{more} is missing"
        if averages.covered[missing[0]]:
            cause += ", or lacks half of its steps or more"
        in_hour = (self._steady - self._origin) // HOUR_SECONDS == missing[0]
        for column in (product.column, *product.factors):
            for row in self._rows[in_hour & np.isnan(self._numbers[column])][:1]:
                (cell,) = self._records.values[column].take(np.array([row]))
                found = f"{faults.shown(cell)} is not a number" if cell else "is empty"
                cause = f"{faults.place(self._records, row, column)}: {found}, so {cause}"
        if not in_hour.any() and not (
            len(zone.seconds) and zone.seconds[0] < missing[0] * HOUR_SECONDS < zone.seconds[-1]
        ):
            cause += f"; it has {horizon.extent(self._stamps)}"
        first, length = faults.longest_run(averages.usable)
        if not length or (length < 24 and first + length < self.count - 24 * self._stamps.dated):
            raise Doubt(cause)
        start = horizon.as_start(self._stamps, self._local_at(first))
        raise Doubt(cause, "the most of these hours without a gap", start=start, hours=length)

    def _explain(self, averages: list[Averages], kept: range, is_energy: bool) -> None:
        stamps, steps = self._stamps, sorted({step for each in averages for step in each.steps})
        if steps[0] < HOUR_SECONDS:
            minutes = " and ".join(f"{step / 60:g}" for step in steps)
            how = (
                "added up into hours, as they are energies" if is_energy else "averaged into hours"
            )
            self._note(f"its steps of {minutes} minutes are {how}")
        covered = np.min([each.covered[kept] for each in averages], axis=0)
        if len(partial := np.flatnonzero(covered < 0.99)):
            self._note(
                f"{len(partial):,} hours lack a step, and take the mean of the others "
                f"(first: {self.name(partial[0])})"
            )
        seconds = self._steady[self._clock] - self._origin
        inside = self._clock[(seconds >= 0) & (seconds < self.count * HOUR_SECONDS)]
        if stamps.dated:
            ends = ", and a time marks the end of its period" * stamps.ended
            self._note(
                f"hour 1 starts at {self.start}, by {self._records.times.columns.label!r}{ends}"
            )
        for change in changes_between(self._local[inside], self._steady[inside]):
            self._note(f"the clocks change, so {change}")


def _numbers(records: Records, rows: Integers, notes: list[str]) -> dict[int, Numbers]:
    """NaN where a cell has no digit. It is a fault only if the hour then lacks a value."""
    header = records.header
    columns = {
        str(index): Column(header.headings[index], "", index + 1, cells.take(rows))
        for index, cells in records.values.items()
    }
    words = {
        name: {plain(c).casefold(): math.nan for c in {*each.cells} if not any(map(str.isdigit, c))}
        for name, each in columns.items()
    }
    numbers = records.numbers[rows].tolist()
    table = Table(
        header.source, header.grid.separator, header.sideways, columns, [], numbers, notes
    )
    values = table.numbers(dict.fromkeys(columns, "MW"), words)
    table.raise_mistakes()
    return {int(name): np.array(column) for name, column in values.items()}

"""The wanted hours of some columns of a file: one value for each, or a refusal."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from wtuc_cli.inputs.limits import MAX_MW
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.averaging import Integers, Numbers, hourly_averages
from wtuc_cli.inputs.series.source import Source
from wtuc_cli.inputs.series.window import Window
from wtuc_cli.inputs.tables.decimals import range_fault
from wtuc_cli.inputs.times.cells import HOUR_SECONDS

OWN_USE = 0.05  # of its peak: what an idle plant may draw, and so report as negative output
_GAP_CODE = re.compile(r"-9{3,}(\.9*0*)?")  # which a mean of twelve steps would hide
_WHOLE_HOUR = 0.99  # of it is covered, as stamps may be a few seconds off


class Hourly:
    """The rows near a window's hours. Those of a history may have gaps, which become NaN."""

    def __init__(
        self, source: Source, window: Window, columns: Collection[int], *, has_gaps: bool = False
    ) -> None:
        self._source, self._window, self._has_gaps = source, window, has_gaps
        line, places = window.line, np.concatenate(window.parts)
        self._table = table = source.table.take(line.rows[places])
        self._seconds = line.steady[places] - window.origin
        self._is_inside = (self._seconds >= 0) & (self._seconds < window.count * HOUR_SECONDS)
        self._require_times(columns)
        self._numbers = {each: self._read(each) for each in {*columns, *source.factors}}
        table.raise_faults()
        ends = np.cumsum([len(part) for part in window.parts])
        self._parts = list(map(self._each_time_once, np.split(np.arange(len(places)), ends[:-1])))
        self._told: set[str] = set()

    def total(self, columns: Sequence[int], *, scaled: bool = True, summed: bool = True) -> Numbers:
        """Their sum in each hour, `scaled` by `times`. Energies are `summed` over its steps."""
        source, total = self._source, np.zeros(self._window.count)
        factors = [self._numbers[column] for column in source.factors if scaled]
        with np.errstate(over="ignore", invalid="ignore"):  # an absurd value is refused later
            for column in columns:
                values = np.prod([self._numbers[column], *factors], axis=0)
                is_energy = summed and source.is_energy(column)
                total += sum(self._means(values, part, column, is_energy) for part in self._parts)
            return source.scale * total if scaled else total

    def mw(self, columns: Sequence[int], *, scaled: bool = True, own_use: float = 0) -> Numbers:
        """It may be under 0 by the share `own_use` of its peak, or then by 1 MW, which is 0."""
        mw = self.total(columns, scaled=scaled, summed=scaled)
        least = -max(1.0, own_use * np.nanmax(mw, initial=0)) if own_use else 0
        for hour in np.flatnonzero((mw < least) | (mw > MAX_MW))[:1].tolist():
            rows = np.flatnonzero(self._seconds // HOUR_SECONDS == hour)
            row = rows[np.nanargmin(self._numbers[columns[0]][rows])]
            raise self._table.refusal(range_fault(mw[hour], 0, MAX_MW), columns[0], row)
        if count := np.count_nonzero(mw < 0):
            label = self._table.label(columns[0])
            self._table.note(f"{label!r} is just under 0 in {count:,} hours; read as 0")
        return np.maximum(mw, 0)

    def _read(self, column: int) -> Numbers:
        unit, aside = self._source.unit(column) or "MW", self._table.aside()
        values = aside.numbers(column, unit, gaps=True)
        if aside.faults:  # those in other hours do no harm
            self._table.take(self._is_inside).numbers(column, unit, gaps=True)
        codes = [each for each in np.unique(values[values < 0]) if _GAP_CODE.fullmatch(f"{each}")]
        return np.where(np.isin(values, codes), np.nan, values)

    def _means(self, values: Numbers, part: Integers, column: int, is_energy: bool) -> Numbers:
        window, part = self._window, part[~np.isnan(values[part])]
        means, covered, steps = hourly_averages(
            self._seconds[part],
            values[part],
            window.count,
            ended=window.line.ended,
            is_energy=is_energy,
        )
        if not self._has_gaps:
            self._require_every_hour(covered, column)
        if steps and steps[0] < HOUR_SECONDS:
            minutes = " and ".join(f"{step / 60:g}" for step in steps)
            how = "added up, as they are energies" if is_energy else "averaged into hours"
            self._tell(f"its steps of {minutes} minutes are {how}", Detail)
        if len(partial := np.flatnonzero((covered > 0.5) & (covered < _WHOLE_HOUR))):
            lack = f"{len(partial):,} hours lack a step, and take the mean of the others"
            self._tell(f"{lack} (first: {window.name(partial[0])})")
        return means

    def _tell(self, text: str, kind: type[str] = str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._table.note(text, kind)

    def _require_every_hour(self, covered: Numbers, column: int) -> None:
        if not (missing := np.flatnonzero(covered <= 0.5).tolist()):
            return
        window, table = self._window, self._table
        cause = f"{window.name(missing[0])} is missing"
        if covered[missing[0]]:
            cause += ", or lacks half of its steps or more"
        elif window.line.has_days:
            cause += f"; the file has {window.line.extent()}"
        cause += f"; so are {len(missing) - 1:,} more hours" * (len(missing) > 1)
        cause += "; mend it, or choose a part with `start` and `hours`"
        is_then = self._seconds // HOUR_SECONDS == missing[0]
        for each in (column, *self._source.factors):
            for row in np.flatnonzero(is_then & np.isnan(self._numbers[each]))[:1]:
                cell = table.record(row)[each][:60]
                what = "marks a gap" if cell.startswith("-9") else "is not a number"
                raise table.refusal(
                    f"{f'{cell!r} {what}' if cell else 'is empty'}, so {cause}", each, row
                )
        raise table.refusal(cause)

    def _each_time_once(self, part: Integers) -> Integers:
        """In order. Downloads that overlap repeat rows, which does no harm."""
        values = np.array([each[part] for each in self._numbers.values()])
        order = np.argsort(self._seconds[part], kind="stable")
        order = order[~np.isnan(values).all(axis=0)[order]]
        part, values = part[order], np.nan_to_num(values[:, order])
        is_new = np.diff(self._seconds[part], prepend=self._seconds[part[:1]] - 1) > 0
        again = np.flatnonzero(~is_new & self._is_inside[part])
        has_days = self._window.line.has_days
        clashes = again[(values[:, again] != values[:, again - 1]).any(axis=0) | (not has_days)]
        for clash in clashes[:1]:
            row, earlier = part[clash], self._table.place(part[clash - 1])
            name = self._window.name(int(self._seconds[row]) // HOUR_SECONDS)
            remedy = "number the hours on, without end, or choose one series with `where`"
            if has_days:
                remedy = "keep one of the two with `where` or `lines`, or check `zone`"
            raise self._table.refusal(f"{name} is repeated from {earlier}; {remedy}", row=row)
        if len(again):
            self._table.note(f"{len(again):,} rows repeat a time and its value, and count once")
        return part[is_new]

    def _require_times(self, columns: Collection[int]) -> None:
        """A value without a time is refused, unless the rows around it are far from ours."""
        table, timed, time = self._source.table, self._window.line.rows, self._source.time
        if len(timed) == len(table) or time is None:
            return
        timeless = np.setdiff1d(np.arange(len(table)), timed, assume_unique=True)
        after = np.searchsorted(timed, timeless)
        neighbours = np.clip([after - 1, after], 0, len(timed) - 1)
        ours = np.concatenate(self._window.parts)[self._is_inside]
        for row in timeless[np.isin(neighbours, ours).any(axis=0)].tolist():
            cells = table.record(row)
            if any(re.search(r"\d", cells[column]) for column in columns):
                text = " ".join(cells[column] for column in time.own)[:60]
                raise table.refusal(f"{text!r} cannot be read as a time", time.main, row)
        first = table.place(timeless[0])
        table.note(f"{len(timeless):,} rows without a time are left out (first: {first})")

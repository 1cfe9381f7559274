"""The wanted hours of some columns of a file: one value for each, or a refusal."""

import math
import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wtuc_cli.inputs.limits import MAX_HISTORY_HOURS, MAX_HOURS, MAX_MW
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.source import Source, where_key
from wtuc_cli.inputs.tables import factor
from wtuc_cli.inputs.tables.decimals import bare_number, range_fault
from wtuc_cli.inputs.times.cells import DAY_SECONDS, HOUR_SECONDS, Integers, Numbers
from wtuc_cli.inputs.times.timeline import how_often, usual_step
from wtuc_cli.inputs.times.zones import written
from wtuc_cli.text import first_few

OWN_USE = 0.05  # of its peak: what an idle plant may draw, and so report as negative output
_GAP_CODE = re.compile(r"-9{3,}(\.9*0*)?")  # which a mean of twelve steps would hide
_WHOLE_HOUR = 0.99  # of it is covered, as stamps may be a few seconds off
_MARGIN_SECONDS = 30 * HOUR_SECONDS  # shows the step, and a change of the clocks earlier that day
_NIGHT_HOURS = (23, 0, 1, 2, 3)  # clocks change in one of these, wherever they do
_NEIGHBOURS = 5  # on each side of a row show its step, which may change within a file
_LISTED = 12


class Hourly:
    """It refuses the file if the form has any question. A history's gaps become NaN."""

    def __init__(
        self,
        source: Source,
        columns: Collection[int],
        start: str | int | None,
        hours: int | None,
        *,
        is_history: bool = False,
    ) -> None:
        self.line = line = source.line
        self._source, self._is_history, self._told = source, is_history, set[str]()
        self.origin, self.count = self._span(start, hours)  # hour 1 on the steady clock
        self.start, elapsed = line.text(self.origin), line.steady - self.origin
        length = self.count * HOUR_SECONDS
        is_near = (elapsed >= -_MARGIN_SECONDS) & (elapsed < length + _MARGIN_SECONDS)
        self._table, self._seconds = source.table.take(line.rows[is_near]), elapsed[is_near]
        self._is_inside = (self._seconds >= 0) & (self._seconds < length)
        series = source.series[line.rows]
        parts = [np.flatnonzero(series[is_near] == each) for each in np.unique(series)]
        if parts[1:] and _overlap(line.steady, series):
            self._tell(f"the {len(parts)} series that are kept are added up")
        else:
            parts = [np.arange(len(self._seconds))]
        if columns and not source.time.parts:
            source.ask_about_order(columns)
        for part in filter(len, parts):
            self._ask_for_rows(part)
            self._ask_for_zone(self._seconds[part] + self.origin)
        source.form.raise_if_asked()
        self._require_times(columns, line.rows[is_near][self._is_inside])
        self._numbers = {each: self._read(each) for each in {*columns, *source.factors}}
        self._table.raise_faults()
        self._parts = [*map(self._each_time_once, parts)]

    def name(self, hour: int) -> str:
        """Of an hour counted from 0."""
        return self.line.name(self.origin + hour * HOUR_SECONDS)

    def total(self, columns: Sequence[int], *, scaled: bool = True, summed: bool = True) -> Numbers:
        """Their sum in each hour, `scaled` by `times`. Energies are `summed` over its steps."""
        source, total = self._source, np.zeros(self.count)
        factors = [self._numbers[column] for column in source.factors if scaled]
        with np.errstate(over="ignore", invalid="ignore"):  # an absurd value is refused later
            for column in columns:
                values = np.prod([self._numbers[column], *factors], axis=0)
                is_energy = summed and bool(factor(source.unit(column), "MWh"))
                total += sum(self._means(values, part, column, is_energy) for part in self._parts)
            return source.scale * total if scaled else total

    def mw(self, columns: Sequence[int], *, scaled: bool = True, own_use: float = 0) -> Numbers:
        """It may be under 0 by the share `own_use` of its peak, or then by 1 MW, which is 0."""
        mw = self.total(columns, scaled=scaled, summed=scaled)
        least = -max(1.0, own_use * np.nanmax(mw, initial=0)) if own_use else 0
        for hour in np.flatnonzero((mw < least) | (mw > MAX_MW)):
            rows = np.flatnonzero(self._seconds // HOUR_SECONDS == hour)
            row = rows[np.nanargmin(self._numbers[columns[0]][rows])]
            raise self._table.refusal(range_fault(mw[hour], 0, MAX_MW), columns[0], row)
        if count := np.count_nonzero(mw < 0):
            label = self._table.label(columns[0])
            self._tell(f"{label!r} is just under 0 in {count:,} hours; read as 0")
        return np.maximum(mw, 0)

    def _span(self, start: str | int | None, hours: int | None) -> tuple[int, int]:
        line, form = self.line, self._source.form
        if isinstance(start, str) and not line.dated:
            reason = f"start is {start}, but no full dates were found; give the first hour's number"
            form.ask(f"{reason}, or name the columns of the date and time", "time_column")
            form.raise_if_asked()
        origin, first, last = line.place(start), int(line.steady.min()), int(line.steady.max())
        count = hours or math.ceil((last + 1 - origin) / HOUR_SECONDS)
        if origin > last or origin + count * HOUR_SECONDS <= first:
            form.ask(f"it has no hours from {line.name(origin)} on; it has {line.extent()}")
            form.raise_if_asked()
        step = usual_step(line.steady)
        if line.has_days and step > HOUR_SECONDS and last - first > step:
            form.ask(f"it has {how_often(step)}, and every hour needs one")
        if not hours and count > 2 and step < HOUR_SECONDS:  # it may begin or end within an hour
            begins, ends = (first + 1 - step, last + 1) if line.ended else (first, last + step)
            origin += HOUR_SECONDS * (not start and 2 * (begins - origin) >= HOUR_SECONDS)
            whole = math.ceil((ends - origin) / HOUR_SECONDS - 0.5)
            if whole < count:
                self._tell("its first or last hour lacks half of its steps, and is left out")
            count = min(count, whole)
        if count > (most := MAX_HISTORY_HOURS if self._is_history else MAX_HOURS):
            reason = f"it has {line.extent()}, which is over the limit of {most:,}"
            form.ask(reason, "start", start, "a date, or the number of an hour")
            form.ask(reason, "hours")
        return origin, min(count, most)

    def _ask_for_rows(self, part: Integers) -> None:
        """If most times have several rows, a column may show them to be of several zones."""
        source, (times, counts) = self._source, np.unique(self._seconds[part], return_counts=True)
        if 2 * np.count_nonzero(counts > 1) <= len(times):
            return
        rows = self._table.take(part[self._seconds[part] == times[counts.argmax()]])
        cells = {c: own for c in source.free if (own := [*dict.fromkeys(rows.cells(c))])[1:]}
        worded = [column for column, texts in cells.items() if None in map(bare_number, texts)]
        numbered = [column for column, texts in cells.items() if all(map(str.isdecimal, texts))]
        if differing := worded or numbered[:-1]:
            told = (f"{rows.label(c)} ({first_few(cells[c], _LISTED)})" for c in differing)
            reason = f"each time has several rows, which differ in {' and '.join(told)}"
            fewest = min(differing, key=lambda column: len(set(self._table.cells(column))))
            source.form.ask(reason, where_key(source.form, fewest), comment="a list adds up")

    def _ask_for_zone(self, local: Integers) -> None:
        """About one hour of a wanted night that has no rows, or twice those of its neighbours."""
        if self.line.in_utc or not self.line.dated:
            return
        counts = np.bincount(local // HOUR_SECONDS - (first := local.min() // HOUR_SECONDS))
        before, own, after = counts[:-2], counts[1:-1], counts[2:]
        hours = first + 1 + np.arange(len(own))
        # A history may well lack an hour, so it is asked only about a Sunday, the usual day.
        is_skipped = (own == 0) & ((hours // 24 % 7 == 0) | (not self._is_history))
        is_odd = (before == after) & (before > 0) & ((own == 2 * before) | is_skipped)
        last_day = (self.origin + self.count * HOUR_SECONDS - 1) // DAY_SECONDS
        is_wanted = (hours // 24 >= self.origin // DAY_SECONDS) & ((hours - 1) // 24 <= last_day)
        for at in np.flatnonzero(is_odd & is_wanted & np.isin(hours % 24, _NIGHT_HOURS))[:1]:
            what = f"{written(hours[at] * HOUR_SECONDS)} is {'repeated' if own[at] else 'missing'}"
            comment = "as Europe/Berlin or America/Chicago; UTC if the clocks never change"
            self._source.form.ask(f"{what}, perhaps as the clocks changed", "zone", None, comment)

    def _require_times(self, columns: Collection[int], ours: Integers) -> None:
        """A value without a time is refused if it stands next to one of our rows."""
        table, timed, time = self._source.table, self.line.rows, self._source.time
        timeless = np.setdiff1d(np.arange(len(table)), timed, assume_unique=True)
        after = np.searchsorted(timed, timeless)
        is_next = np.isin(timed.take([after - 1, after], mode="clip"), ours).any(axis=0)
        for row in timeless[is_next].tolist():
            if re.search(r"\d", " ".join(table.record(row)[each] for each in columns)):
                text = " ".join(table.record(row)[each] for each in time.parts.values())[:60]
                raise table.refusal(f"{text!r} cannot be read as a time", time.main, row)
        if len(timeless):
            first = table.place(timeless[0])
            self._tell(f"{len(timeless):,} rows without a time are left out (first: {first})")

    def _read(self, column: int) -> Numbers:
        unit, aside = self._source.unit(column) or "MW", self._table.aside()
        values = aside.numbers(column, unit, gaps=True)
        if aside.faults:  # those in other hours do no harm
            self._table.take(self._is_inside).numbers(column, unit, gaps=True)
        codes = [each for each in np.unique(values[values < 0]) if _GAP_CODE.fullmatch(f"{each}")]
        return np.where(np.isin(values, codes), np.nan, values)

    def _each_time_once(self, part: Integers) -> Integers:
        """In order. Downloads that overlap repeat rows, which does no harm."""
        part = part[np.argsort(self._seconds[part], kind="stable")]
        part = part[~np.isnan([each[part] for each in self._numbers.values()]).all(axis=0)]
        values = np.nan_to_num([each[part] for each in self._numbers.values()])
        is_new = np.diff(self._seconds[part], prepend=-np.inf) > 0
        again = np.flatnonzero(~is_new & self._is_inside[part])
        differs = (values[:, again] != values[:, again - 1]).any(axis=0)
        for clash in again[differs | (not self.line.has_days)]:
            row, earlier = part[clash], self._table.place(part[clash - 1])
            name = self.name(self._seconds[row] // HOUR_SECONDS)
            remedy = "check `zone`" if self.line.has_days else "number the hours on, without end"
            remedy += ", or keep one of the two with `where` or `lines`"
            raise self._table.refusal(f"{name} is repeated from {earlier}; {remedy}", row=row)
        if len(again):
            self._tell(f"{len(again):,} rows repeat a time and its value, and count once")
        return part[is_new]

    def _means(self, values: Numbers, part: Integers, column: int, is_energy: bool) -> Numbers:
        """A value holds until the next, and for one step at most. Energies become power."""
        part = part[~np.isnan(values[part])]
        is_inside = self._is_inside[part]
        gaps, steps = _gaps_and_steps(self._seconds[part], self.line.ended)[:, is_inside]
        part = part[is_inside]
        places, weights = self._seconds[part] // HOUR_SECONDS, np.minimum(gaps, steps)
        for row in part[is_energy & (2 * gaps <= steps)]:
            cause = "its step is shorter than those around it, so its MWh have no known period"
            raise self._table.refusal(f"{cause}; give MW, or keep one step with `lines`", row=row)
        power = values[part] * (HOUR_SECONDS / steps if is_energy else 1)
        covered = np.bincount(places, weights, self.count)
        means = np.bincount(places, power * (weights / covered[places]), self.count)
        # Rounding takes off what the sum added; an hour with one value keeps it to the last bit.
        means = np.where(np.bincount(places, minlength=self.count) > 1, means.round(9), means)
        if (is_missing := 2 * covered <= HOUR_SECONDS).any() and not self._is_history:
            self._refuse_gaps(np.flatnonzero(is_missing), column)
        if (steps < HOUR_SECONDS).any():
            minutes = " and ".join(f"{step / 60:g}" for step in np.unique(steps))
            how = "added up, as they are energies" if is_energy else "averaged into hours"
            self._tell(f"its steps of {minutes} minutes are {how}", Detail)
        if len(partial := np.flatnonzero(~is_missing & (covered < _WHOLE_HOUR * HOUR_SECONDS))):
            lack = f"{len(partial):,} hours lack a step, and take the mean of the others"
            self._tell(f"{lack} (first: {self.name(partial[0])})")
        return np.where(is_missing, np.nan, means)

    def _refuse_gaps(self, hours: Integers, column: int) -> None:
        is_then = self._seconds // HOUR_SECONDS == hours[0]
        cause = f"{self.name(hours[0])} is missing, or lacks half of its steps or more"
        cause += f"; so it is with {len(hours) - 1:,} more hours" * (len(hours) > 1)
        cause += f". The file has {self.line.extent()}; mend it, or choose `start` and `hours`"
        for each in (column, *self._source.factors):
            for row in np.flatnonzero(is_then & np.isnan(self._numbers[each])).tolist():
                cell = self._table.record(row)[each][:60]
                what = f"{cell!r} {'marks a gap' if cell.startswith('-9') else 'is not a number'}"
                raise self._table.refusal(f"{what if cell else 'is empty'}, so {cause}", each, row)
        raise self._table.refusal(cause)

    def _tell(self, text: str, kind: type[str] = str) -> None:
        if text not in self._told:
            self._told.add(text)
            self._source.table.note(text, kind)


def _overlap(seconds: Integers, series: Integers) -> bool:
    """Whether they share their times, as zones do, and do not follow each other, as years do."""
    apart = sum(len(np.unique(seconds[series == each])) for each in np.unique(series))
    return apart > 1.25 * len(np.unique(seconds))


def _gaps_and_steps(seconds: Integers, ended: bool) -> Integers:
    """The time from each row to the next, up to an hour, and the running median of that."""
    if len(seconds) < 2:
        return np.full((2, len(seconds)), HOUR_SECONDS)
    gaps = np.minimum(np.diff(seconds), HOUR_SECONDS).astype(np.int16)
    around = sliding_window_view(np.pad(gaps, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    both = np.array([gaps, np.sort(around)[:, _NEIGHBOURS]], np.int64)
    return np.pad(both, ((0, 0), (1, 0) if ended else (0, 1)), "edge")

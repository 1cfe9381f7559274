"""A file of series: its table, its columns, and what its options leave open about them."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_SERIES_BYTES
from wtuc_cli.inputs.pypsa_folder import PYPSA, require_hourly_snapshots, require_whole_load
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.tables import Form, Table, factor, is_scaled, read_with_preset, units_in
from wtuc_cli.inputs.times.cells import Integers, coded, read_count, read_day, split_moments
from wtuc_cli.inputs.times.columns import find_time, is_of_time
from wtuc_cli.inputs.times.reader import TimeReader
from wtuc_cli.inputs.times.timeline import Timeline
from wtuc_cli.text import first_few

_SAMPLE_ROWS, _LONG_ROWS = 200, 20_000
_NEAR_DAYS = 4  # on each side of the wanted hours, which is room for any shift and offset
_MOST_CANDIDATES, _MOST_SUMMED = 20, 4  # columns that a message names
_FLOW = re.compile(r"(?i)(?<![a-z])(h?m[3³]s?|cumecs?|cfs)\b")  # of water into a store
_NOT_POWER = ("pu", "$", "$/MWh", "$/MW", "m/s")  # nor can `times` be needed for any other


class Source:
    def __init__(
        self,
        options: LoadOptions,
        named: Collection[str | int],
        known: Callable[[str], object],
        notes: list[str],
    ) -> None:
        """The columns that are `named`, and the headings that are `known`, are those of values."""
        own = options
        table, options = read_with_preset(
            Path(options.file),
            options,
            "series",
            known=lambda heading: is_of_time(heading) or known(heading),
            named=[*named, *options.time_column],
            notes=notes,
            max_bytes=MAX_SERIES_BYTES,
        )
        if table.tool.name == PYPSA and not own.time_column:
            # The snapshots come first. Their number would name a load that is called 1.
            table.headings[0] = table.headings[0] or "snapshot"
            options = options.model_copy(update={"time_column": (table.headings[0],)})
        self.table = table = table if named else _one_hour_a_row(table)
        self.options, self.form, self._top = options, Form(table), table.take(slice(_SAMPLE_ROWS))
        self.scale, self.factors = table.factors(options.times, "times")
        self._ignored = table.ignored(options)
        self._named = {column for name in named for column in table.matches(name)}
        taken = {*self._ignored, *self.factors, *self._named}
        self.time = find_time(table, options.time_column, taken, self.form)
        self._utc = table.find(options.utc_column, "utc_column") if options.utc_column else None
        self._heeded = {*self.time.used, self._utc, *self.factors, *table.chosen_by}
        spoken_for = self._heeded | self._ignored
        self.free = [column for column in range(len(table.headings)) if column not in spoken_for]
        if "date" in self.time.parts and len(table) > _LONG_ROWS:
            self._keep_near_days()
        if table.tool.name == PYPSA and "date" not in self.time.parts:
            require_hourly_snapshots(table, Path(options.file))
        if table.tool.name == PYPSA and not own.column:
            require_whole_load(table, Path(options.file))

    def _keep_near_days(self) -> None:
        """Of a long download, only the days around the wanted ones and at its ends need times."""
        table, options, column = self.table, self.options, self.time.parts["date"]
        if not (options.hours and isinstance(options.start, str)):
            return
        some_dates, _ = split_moments(self._top.array(column))
        width = 1 + max(len("2021-03-10"), *map(len, some_dates.texts))
        beginnings = table.columns[column].astype(f"S{width}")
        firsts = np.flatnonzero(np.r_[True, beginnings[1:] != beginnings[:-1]])
        dates, _ = split_moments(table.take(firsts).array(column))
        order = TimeReader(table, self.time, options, self.form).date_order(dates.texts)
        days = dates.read(partial(read_day, order=order or "dmy"))
        if order and max(map(len, dates.texts)) < width and not np.isnan(days).any():
            after = days - datetime.fromisoformat(options.start).toordinal()
            is_near = (after >= -_NEAR_DAYS) & (after <= options.hours / 24 + _NEAR_DAYS)
            is_near |= (days <= days.min() + 1) | (days >= days.max() - 1)
            self.table = table.take(np.repeat(is_near, np.diff(firsts, append=len(table))))
            self.options = options.model_copy(update={"date_order": order})

    @cached_property
    def series(self) -> Integers:
        """For each row, a number for its values among those that `where` lists."""
        series = np.zeros(len(self.table), np.int64)
        for name in (name for name, values in self.options.where.items() if values[1:]):
            column = coded(self.table.array(self.table.find(name, "where")))
            series = series * len(column.texts) + column.codes
        return series

    @cached_property
    def line(self) -> Timeline:
        reader = TimeReader(self.table, self.time, self.options, self.form)
        return reader.timeline(self.options.zone, self._utc, self.series)

    @cached_property
    def amounts(self) -> list[int]:
        """The free columns of numbers, less a count of the rows."""
        is_number, headings = re.compile(r"[-+]?[.,]?\d[^:/]*$").match, self.table.headings
        found = [column for column in self.free if any(map(is_number, self._top.cells(column)))]
        if len(found) < 2 or not any(headings):  # 1,700 and 2,750 may be one column or two
            return found
        return [c for c in found if (headings[c] and c != found[0]) or not self._counts_rows(c)]

    def _counts_rows(self, column: int) -> bool:
        counts = coded(self._top.array(column)).read(read_count)
        heading = self.table.headings[column]
        has_unit = units_in(heading) and not is_of_time(heading)
        return bool(counts[0] in (0, 1) and (np.diff(counts) == 1).all() and not has_unit)

    def find(self, names: Iterable[str | int]) -> list[int]:
        return list(dict.fromkeys(self.table.find(name, "column") for name in names))

    def choose(self, candidates: Sequence[int], what: str, *, is_sure: bool) -> list[int]:
        """The one candidate, or nothing after asking which it is."""
        table = self.table
        if is_sure and len(candidates) == 1:
            table.note(f"{table.label(candidates[0])!r} is read as {what}", Detail)
            return list(candidates)
        if len(table) == 1 and len(candidates) > 2 and not any(table.headings):
            self.form.ask("its one row may hold the hours", "transposed", True)
        else:
            columns = candidates or self.free or range(len(table.headings))
            shown = first_few([*map(table.shown, columns)], _MOST_CANDIDATES)
            reason = f"no column is known as {what} beyond doubt; it has {shown}"
            self.form.ask(reason, "column", comment="the columns of a list add up")
        return []

    def unit(self, column: int) -> str:
        """As its heading states it, or else a column of units, or a title."""
        table = self.table
        beside = [i for i, each in enumerate(table.headings) if re.search("(?i)units?$", each)]
        stated = {cell for index in beside for cell in self._top.cells(index)}
        titled = {_in_mw(unit): unit for unit in reversed(units_in(table.above)) if _in_mw(unit)}
        units = units_in(table.described(column))
        units += [next(iter(each)) for each in (stated, titled.values()) if len(each) == 1]
        known = (u for u in units if _in_mw(u) or any(factor(u, other) for other in _NOT_POWER))
        return "MW" if factor(unit := next(known, ""), "MW") == 1 else unit

    def require_mw(self, columns: Iterable[int], *, scaled: bool = True) -> None:
        """`times` replaces the unit that a column states. MWh do for MW, as a step is an hour."""
        for column in () if scaled and self.options.times else columns:
            unit, text = self.unit(column), self.table.described(column)
            size = None if is_scaled(text) or _FLOW.search(text) else _in_mw(unit or "MW")
            if size != 1:
                stated = f", but in {unit}" if unit not in ("", "MW", "MWh") else ""
                reason = f"{self.table.shown(column)} is not in MW{stated}"
                self.form.ask(reason, "times" * scaled, size, "the MW that 1 stands for")

    def ask_about_order(self, used: Collection[int]) -> None:
        """Without a time, rows are taken in order, unless a column before them may tell another."""
        for column in (each for each in self.free if each < min(used) and each not in self._named):
            cells = coded(self._top.array(column))
            counts, has_digits = cells.read(read_count), re.search(r"\d", "".join(cells.texts))
            is_label = has_digits and np.isnan(self._top.aside().numbers(column)).mean() >= 0.5
            is_dense = counts.max() <= len(cells.texts) or (np.diff(counts) > 0).all()
            may_tell = is_label or (counts.min() <= 1 and is_dense)
            if may_tell and cells.texts[1:] and not self._counts_rows(column):
                reason = f"{self.table.shown(column)} may hold the time; name it as time_column, or"
                self.form.ask_to_ignore(f"{reason} ignore it to take the rows in order", column)
        self.table.note("there is no column of hours, so the rows are taken in order", Detail)

    def origin(self, columns: Iterable[int], *, scaled: bool = True) -> str:
        """How a series was made, for `wtuc show`."""
        labels = [repr(self.table.label(column)) for column in columns]
        times = self.options.times if scaled else ()
        if len(labels) > _MOST_SUMMED:
            labels[1:-1] = [f"{len(labels) - 2} more"]
        total = f"({' + '.join(labels)})" if labels[1:] and times else " + ".join(labels)
        return " * ".join([total, *map(repr, times)])

    def use(self, used: Collection[int], origins: dict[str, str]) -> ColumnUse:
        headings, is_rest = self.table.headings, self.options.ignores_rest
        spare = [c for c in range(len(headings)) if c not in used and c not in self._heeded]
        spare = [c for c in spare if headings[c] or any(self._top.cells(c))]
        spare = [c for c in spare if headings[c] or not self._counts_rows(c)]
        unused = (self.table.label(c) for c in spare if not is_rest and c not in self._ignored)
        ignored = (self.table.label(c) for c in spare if is_rest or c in self._ignored)
        return ColumnUse(self.options.file, tuple(unused), tuple(ignored), origins)


def where_key(form: Form, column: int) -> str:
    """By its number if its heading would not stand as a key in a config's line."""
    name = str(form.name(column))
    return f"where.{name if re.fullmatch(r'[A-Za-z][-0-9A-Za-z_ ]*', name) else column + 1}"


def _in_mw(unit: str) -> float | None:
    return factor(unit, "MW") or factor(unit, "MWh")


def _one_hour_a_row(table: Table) -> Table:
    """A table may have a row for each date, and a column for each of its hours."""
    counts = (read_count(heading.removesuffix(":00")) for heading in table.headings)
    wide = {column: int(hour) for column, hour in enumerate(counts) if hour is not None}
    if [*wide.values()] not in ([*range(a, a + n)] for a in (0, 1) for n in (24, 25)):
        return table
    if not (parts := find_time(table, (), wide, Form(table)).parts) or "clock" in parts:
        return table
    others = [column for column in range(len(table.headings)) if column not in wide]
    values = np.column_stack([*map(table.array, wide)]).ravel()
    hours = np.tile([*wide.values()], len(table)).astype("S2")
    long = table.take(np.repeat(np.arange(len(table)), len(wide)))
    long.columns = [*(long.columns[column] for column in others), hours, values]
    long.headings = [*(table.headings[column] for column in others), "hour", ""]
    chosen_by = frozenset(others.index(column) for column in table.chosen_by if column in others)
    return replace(long, under=[], chosen_by=chosen_by).take(values != b"")

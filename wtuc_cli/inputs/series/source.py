"""A file of series: its table, its times, and what its options leave open."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_SERIES_BYTES
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.tables import Form, Table, factor, is_scaled, read_with_preset, units_in
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.times import cells
from wtuc_cli.inputs.times.headings import is_of_time
from wtuc_cli.inputs.times.layout import find_time, mostly
from wtuc_cli.text import first_few

_SAMPLE_ROWS = 200
_MOST_CANDIDATES, _MOST_SUMMED = 20, 4  # columns that a message names
_DAY_HOURS = 24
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
        table, self.options = read_with_preset(
            Path(options.file),
            options,
            "series",
            known=lambda heading: is_of_time(heading) or known(heading),
            named=[*named, *options.time_column],
            notes=notes,
            max_bytes=MAX_SERIES_BYTES,
        )
        self.table = table = table if named else _one_hour_a_row(table)
        self.form, self.ignored = Form(table), table.ignored(self.options)
        self.scale, self.factors = table.factors(self.options.times, "times")
        self._top = table.take(slice(_SAMPLE_ROWS))
        self._named = {column for name in named for column in table.matches(name)}
        taken = {*self.ignored, *self.factors, *self._named}
        utc = self.options.utc_column
        self.utc_column = None if utc is None else table.find(utc, "utc_column")
        self.time = find_time(table, self.options.time_column, taken, self.form)
        self._of_time = self.time.used if self.time else set()
        self._of_time |= set() if self.utc_column is None else {self.utc_column}

    def free_columns(self) -> list[int]:
        """Those that are not of the time, and that no option has spoken for."""
        taken = {*self._of_time, *self.ignored, *self.factors, *self.table.chosen_by}
        return [column for column in range(len(self.table.headings)) if column not in taken]

    def amounts(self) -> list[int]:
        """The free columns of numbers, less a count of the rows."""
        found = [
            column
            for column in self.free_columns()
            if any(re.match(r"[-+]?[.,]?\d[^:/]*$", cell) for cell in self._top.cells(column))
        ]
        headings = self.table.headings
        if len(found) < 2 or not any(headings):  # 1,700 and 2,750 may be one column or two
            return found
        is_index = [each == found[0] or not headings[each] for each in found]
        return [
            c for c, may in zip(found, is_index, strict=True) if not (may and self._counts_rows(c))
        ]

    def _counts_rows(self, column: int) -> bool:
        counts = cells.read_counts(self._top.array(column))
        has_unit = units_in(self.table.headings[column]) and not is_of_time(
            self.table.headings[column]
        )
        return bool(counts[0] in (0, 1) and (np.diff(counts) == 1).all() and not has_unit)

    def only_column(self, candidates: Sequence[int], what: str) -> list[int]:
        """The one candidate, or nothing after asking which it is."""
        if len(candidates) == 1:
            self.table.note(f"{self.table.label(candidates[0])!r} is read as {what}", Detail)
            return list(candidates)
        self.ask_for_column(f"no column is known as {what}", candidates)
        return []

    def ask_for_column(self, reason: str, candidates: Sequence[int]) -> None:
        if len(self.table) == 1 and len(candidates) > 2 and not any(self.table.headings):
            self.form.ask("its one row may hold the hours", "transposed", True)
            return
        columns = candidates or self.free_columns() or range(len(self.table.headings))
        shown = first_few([self.table.shown(column) for column in columns], _MOST_CANDIDATES)
        self.form.ask(f"{reason}; it has {shown}", "column", comment="the columns of a list add up")

    def unit(self, column: int) -> str:
        """As its heading states it, or else a column of units, or a title."""
        table = self.table
        beside = [i for i, each in enumerate(table.headings) if re.search("(?i)units?$", each)]
        stated = {cell for index in beside for cell in self._top.cells(index)}
        titled = [unit for unit in units_in(table.above) if _in_mw(unit)]
        units = [
            *units_in(table.described(column)),
            *(stated if len(stated) == 1 else ()),
            *(titled if len({*map(_in_mw, titled)}) == 1 else ()),
        ]
        known = (u for u in units if _in_mw(u) or any(factor(u, other) for other in _NOT_POWER))
        unit = next(known, "")
        return "MW" if factor(unit, "MW") == 1 else unit

    def is_energy(self, column: int) -> bool:
        return bool(factor(self.unit(column), "MWh"))

    def require_mw(self, columns: Iterable[int], *, can_scale: bool = True) -> None:
        """`times` replaces the unit that a column states. MWh do for MW, as a step is an hour."""
        for column in () if can_scale and self.options.times else columns:
            unit, shown = self.unit(column), self.table.shown(column)
            if is_scaled(self.table.described(column)):
                reason, times = f"{shown} states a multiple of its unit", None
            elif unit and _in_mw(unit) != 1:
                reason, times = f"{shown} is in {unit}, and not in MW", _in_mw(unit)
            else:
                continue
            self.form.ask(reason, "times" * can_scale, times, "the MW that 1 stands for")

    def ask_about_order(self, used: Collection[int]) -> None:
        """Without a time, rows are taken in order, unless some column may tell another."""
        for column in set(self.free_columns()) - {*used, *self._named}:
            texts, counts = self._top.cells(column), cells.read_counts(self._top.array(column))
            if len(set(texts)) < 2 or column > min(used) or self._counts_rows(column):
                continue
            is_label = mostly(self._top, column, _is_a_label)
            is_dense = np.nanmax(counts, initial=0) <= len({*texts}) or (np.diff(counts) > 0).all()
            if is_label or (counts.min() <= 1 and is_dense):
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
        table, taken = self.table, {*used, *self._of_time, *self.factors, *self.table.chosen_by}
        spare = [
            column
            for column, heading in enumerate(table.headings)
            if column not in taken
            if heading or (any(self._top.cells(column)) and not self._counts_rows(column))
        ]
        covered = set(spare) if self.options.ignores_rest else self.ignored
        unused = tuple(table.label(column) for column in spare if column not in covered)
        ignored = tuple(table.label(column) for column in spare if column in covered)
        return ColumnUse(self.options.file, unused, ignored, origins)


def where_key(form: Form, column: int) -> str:
    """By its number if its heading would not stand as a key in a config's line."""
    name = str(form.name(column))
    return f"where.{name if re.fullmatch(r'[A-Za-z][-0-9A-Za-z_ ]*', name) else column + 1}"


def _in_mw(unit: str) -> float | None:
    return factor(unit, "MW") or factor(unit, "MWh")


def _is_a_label(cell: str) -> bool:
    return bare_number(cell) is None and any(map(str.isdigit, cell))


def _one_hour_a_row(table: Table) -> Table:
    """A table may have a row for each date, and a column for each of its hours."""
    hours = [cells.read_count(heading.removesuffix(":00")) for heading in table.headings]
    wide = [column for column, hour in enumerate(hours) if hour is not None]
    first = hours[wide[0]] if wide else None
    in_order = first in (0, 1) and [hours[each] for each in wide] == [
        first + n for n in range(len(wide))
    ]
    others = [column for column in range(len(hours)) if column not in wide]
    if not in_order or len(wide) not in (_DAY_HOURS, _DAY_HOURS + 1) or not others:
        return table
    time = find_time(table, (), wide, Form(table))
    if time is None or not time.own or time.clock is not None:
        return table
    values = np.column_stack([table.array(column) for column in wide]).ravel()
    numbers = np.tile([f"{hours[column]:.0f}".encode() for column in wide], len(table))
    columns = [*(np.repeat(table.columns[each], len(wide)) for each in others), numbers, values]
    headings = [*(table.headings[column] for column in others), "hour", ""]
    row_numbers = np.repeat(table.row_numbers, len(wide))
    chosen_by = frozenset(others.index(column) for column in table.chosen_by if column in others)
    long = replace(table, headings=headings, under=[], columns=columns)
    return replace(long, row_numbers=row_numbers, chosen_by=chosen_by).take(values != b"")

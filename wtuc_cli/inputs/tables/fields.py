"""Which column of a table gives which of our fields: as the config says, or by an exact alias."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.tables.decimals import EMPTY, bare_number
from wtuc_cli.inputs.tables.form import Form
from wtuc_cli.inputs.tables.headings import key_of, meaning
from wtuc_cli.inputs.tables.measures import is_scaled, is_unit, measure_of, units_in
from wtuc_cli.inputs.tables.options import UNFILLED, FieldOptions, Source
from wtuc_cli.inputs.tables.reader import comparable, read_with_preset
from wtuc_cli.text import first_few, unguard_cell

BLANK = -math.inf  # an empty cell, where NaN is one that cannot be read
REMARK = "remark"  # the field of columns that are known to bear on nothing
REMARKS = (
    "remarks comment comments note notes description reference owner lat lon lng latitude longitude"
)
NO_LIMIT = dict.fromkeys(("inf", "infinity", "∞", "unlimited"), math.inf)
_MOST_NAMES_SHOWN = 8
_QUOTIENT = re.compile(r"/|(?<![a-z])per(?![a-z]|.unit)", re.IGNORECASE)

Fits = Callable[[str, str], bool]  # whether a stated unit suits a field


@dataclass
class Origin:
    column: int
    unit: str = ""  # as stated, if it is
    is_told: bool = False  # by the config itself, and not by a preset or a heading
    is_exact: bool = False  # by a preset, or by our own name as the heading
    times: tuple[float, list[int]] | None = None  # a constant, and columns

    @property
    def is_certain(self) -> bool:
        return self.is_told or self.is_exact


class Fields:
    undecided: tuple[str, ...] = ()  # meanings that are no fields yet, so no config can name them

    def __init__(
        self, kind: str, own: FieldOptions, known: Mapping[str, str], most: int, notes: list[str]
    ) -> None:
        """Reads the table. Its `options` are the config's `own`, completed by any preset."""
        table, options = read_with_preset(
            Path(own.file),
            own,
            kind,
            known=lambda heading: meaning(heading, known),
            named=[source.column for source in own.columns.values()],
            notes=notes,
        )
        if len(table) > most:
            raise table.refusal(f"its {len(table):,} {kind} are over the limit of {most:,}")
        self._known = known
        self.table, self.options, self.own, self.form = table, options, own, Form(table)
        self.origins: dict[str, Origin] = {}
        self.replaced: dict[str, dict[int, float]] = {}  # by field and row
        self.ignored = table.ignored(options)
        self.heeded = set(table.chosen_by)  # accounted for, though they may fill no field
        for name, value in options.values.items():
            if isinstance(value, dict):
                self.heeded.add(table.find(next(iter(value)), f"values.{name}"))

    def assign(self, fits: Fits, texts: tuple[str, ...]) -> None:
        """Several columns may suit one of the `texts`, and the earliest alias wins."""
        table, known = self.table, self._known
        for name, source in self.options.columns.items():
            self.origins[name] = self._named(name, source, None if name in texts else fits)
        taken = self.ignored | {each.column for each in self.origins.values()}
        rivals: dict[str, list[Origin]] = defaultdict(list)
        for column, heading in enumerate(table.headings):
            name, unit = meaning(table.described(column), known) or ("", "")
            if name in texts and unit:  # as Fuel ($/MBtu), which is no kind of unit
                continue
            if name in texts and name in self.origins:
                self.heeded.add(column)
            elif name and column not in taken and name not in self.origins:
                is_own = key_of(heading) == key_of(name) and "_" in name
                rivals[name].append(Origin(column, unit, is_exact=is_own))
        self.heeded |= {each.column for each in rivals.pop(REMARK, ())}
        for name, found in rivals.items():
            found = [each for each in found if self.filled(each.column)] or found
            if name in texts:
                order = [*known]
                found.sort(key=lambda each: _rank(key_of(table.headings[each.column]), order))
                self.heeded |= {each.column for each in found}
            elif len({tuple(table.cells(each.column)) for each in found}) > 1:
                if name in self.undecided:
                    continue
                shown = " and ".join(table.shown(each.column) for each in found)
                self.offer(f"{shown} both mean {name}", name, found, "the one that does")
            self.origins[name] = found[0]

    def _named(self, name: str, source: Source, fits: Fits | None) -> Origin:
        """`times` takes the place of the unit that the heading states."""
        table, option, is_told = self.table, f"columns.{name}", name in self.own.columns
        origin = Origin(table.find(source.column, option), source.unit, is_told, not is_told)
        if source.times:
            origin.times = table.factors(source.times, option)
        if source.times or source.unit or fits is None:
            return origin
        text = table.described(origin.column)
        stated = units_in(text)
        origin.unit = next((unit for unit in stated if fits(unit, name)), "")
        is_partial = len(_QUOTIENT.findall(text)) > len(_QUOTIENT.findall(origin.unit))
        is_partial = is_partial and any(map(is_unit, re.split(r"[\s_/()\[\]]", text)))
        is_other = not origin.unit and any(f"({u})" in text or f"[{u}]" in text for u in stated)
        if is_partial or is_other or _loses_a_scale(stated, origin.unit) or _has_open_scale(text):
            self.ask_for_unit(name, origin, "has a unit that is unknown or does not suit")
        return origin

    def offer(self, reason: str, name: str, origins: Iterable[Origin], comment: str) -> None:
        """Whichever of these columns the user names, `ignore` covers the others."""
        self.form.ask(reason, f"columns.{name}", comment=comment)
        for each in origins:
            self.form.ask_to_ignore(reason, each.column)

    def ask_for_unit(self, name: str, origin: Origin, why: str, unit: str | None = None) -> None:
        line = {"column": self.form.name(origin.column), "unit": unit}
        reason = f"{self.table.shown(origin.column)}, as {name}, {why}"
        self.form.ask(reason, f"columns.{name}", line, "or `times` in place of `unit`")

    def filled(self, column: int) -> list[str]:
        return [cell for cell in self.table.cells(column) if cell.casefold() not in EMPTY]

    def glance(self, column: int) -> list[float]:
        """The column's numbers, whatever else it holds."""
        numbers = self.table.aside().numbers(column, gaps=True)
        return numbers[~np.isnan(numbers)].tolist()

    def used(self) -> set[int]:
        factors = {c for each in self.origins.values() if each.times for c in each.times[1]}
        return factors | {each.column for each in self.origins.values()}

    def spare(self) -> list[int]:
        """The columns that nothing accounts for, other than empty ones and a count of the rows."""
        taken = self.used() | self.heeded | self.ignored
        free = (c for c in range(len(self.table.headings)) if c not in taken and self.filled(c))
        return [c for c in free if self.table.headings[c] or self.first_count(c) not in (0, 1)]

    def first_count(self, column: int) -> float | None:
        """Where the column begins, if it counts the rows."""
        numbers = [*map(bare_number, self.table.cells(column))]
        first = numbers[0]
        return (
            first
            if first is not None and numbers == [first + n for n in range(len(numbers))]
            else None
        )

    def ask_about_spare(self, ours: Iterable[str]) -> None:
        """Numbers may bear on the problem, so their lines cannot be pasted without a decision."""
        spare = [] if self.options.ignores_rest else self.spare()
        reason = "some columns are not used"
        absent = [name for name in ours if name not in {*self.origins, *self.options.values}]
        if absent and any(map(self.glance, spare)):
            reason += f"; they could give {', '.join(absent)}"
            comment = "ours: theirs, for each column below that matters; delete it if none does"
            self.form.ask(reason, f"columns.{UNFILLED}", comment=comment)
        for column in spare:
            self.form.ask_to_ignore(reason, column)
            if _has_open_scale(self.table.described(column)):
                how = "name it with its unit, as {column: ..., unit: pu}, or with `times`"
                self.form.ask(f"if {self.table.shown(column)} is used, {how}")

    def texts(self, name: str) -> list[str]:
        origin = self.origins.get(name)
        cells = self.table.cells(origin.column) if origin else [""] * len(self.table)
        return [*map(unguard_cell, cells)]

    def classes(self, name: str) -> list[str]:
        """Texts that rows share. One that differs only in case or form is spelt as it first was."""
        firsts: dict[object, str] = {}
        return [firsts.setdefault(comparable(text.rstrip(".")), text) for text in self.texts(name)]

    def numbers(self, name: str, unit: str, words: Mapping[str, float]) -> list[float]:
        """Its column times its factors, in the unit that is stated. A cell may repeat that unit."""
        table, origin, blanks = self.table, self.origins[name], dict.fromkeys(EMPTY, BLANK)
        values = table.numbers(origin.column, origin.unit or unit, {**blanks, **words})
        if origin.times is None:
            return values.tolist()
        constant, columns = origin.times
        factors: list[NDArray[np.float64]] = [table.numbers(c, "", blanks) for c in columns]
        for column, each in zip(columns, factors, strict=True):
            for row in np.flatnonzero((each == BLANK) & (values != BLANK)):
                table.fault(
                    f"{table.label(column)!r}, its factor, is empty", origin.column, int(row)
                )
        rows = np.transpose([values, *factors]).tolist()
        return [BLANK if row[0] == BLANK else product(constant, *row) for row in rows]

    def completed(self, name: str, cells: Iterable[float], default: float) -> list[float]:
        """For each row, the first of: what `replace` gives, the cell, `values` and the default."""
        pairs = list(itertools.zip_longest(cells, self.values(name), fillvalue=BLANK))
        self.require_values_used(name, {row for row, pair in enumerate(pairs) if pair[0] == BLANK})
        numbers = [next((each for each in pair if each != BLANK), default) for pair in pairs]
        for row, number in self.replaced.get(name, {}).items():
            numbers[row] = number
        return numbers

    def find_replaced(self, row_names: Sequence[str]) -> None:
        """Find the rows that `replace` names. Each name must be that of a row."""
        rows = {row_name: row for row, row_name in enumerate(row_names)}
        for name, numbers in self.options.replace.items():
            self.replaced[name] = {}
            for row_name, number in numbers.items():
                if row_name in rows:
                    self.replaced[name][rows[row_name]] = float(number)
                else:
                    self.table.fault(
                        f"replace.{name}: no row is named {row_name!r}; "
                        f"the rows are {first_few(row_names, _MOST_NAMES_SHOWN)}"
                    )

    def require_values_used(self, name: str, empty_rows: Collection[int]) -> None:
        """Refuse a number of the config's own `values` that fills no cell.

        One for a text that no row has is let pass beside others, as `where` may have left it out.
        """
        if name not in self.own.values:
            return
        value = self.options.values[name]
        rows_by_key: dict[str, list[int]] = defaultdict(list)
        if isinstance(value, dict):
            ((heading, numbers),) = value.items()
            texts = {comparable(text): text for text in numbers}
            cells = self.table.cells(self.table.find(heading, f"values.{name}"))
            for row, cell in enumerate(map(comparable, cells)):
                if cell in texts:
                    rows_by_key[f"values.{name}.{heading}.{texts[cell]}"].append(row)
            if numbers and not rows_by_key:
                self.table.fault(
                    f"values.{name} fills no cell, as no row has "
                    f"{' or '.join(map(repr, numbers))} under {heading}"
                )
        else:
            rows_by_key[f"values.{name}"] = list(range(len(self.table)))
        for key, rows in rows_by_key.items():
            if not any(row in empty_rows for row in rows):
                self.table.fault(
                    f"{key} fills no cell, as the table gives this already; remove it, or change "
                    f"a cell with `replace: {{{name}: {{<the row's name>: <number>}}}}`"
                )

    def values(self, name: str) -> list[float]:
        """What `values` gives for each row."""
        value = self.options.values.get(name, BLANK)
        if not isinstance(value, dict):
            return [float(value)] * len(self.table)
        ((heading, numbers),) = value.items()
        by_cell = {comparable(cell): number for cell, number in numbers.items()}
        cells = self.table.cells(self.table.find(heading, f"values.{name}"))
        return [by_cell.get(comparable(cell), BLANK) for cell in cells]

    def fault(self, text: str, name: str, row: int) -> None:
        """A mistake at our field, whether the table has a column for it or not."""
        if name in self.origins:
            self.table.fault(text, self.origins[name].column, row)
        else:
            self.table.fault(f"{name}: {text}", row=row)


def _loses_a_scale(stated: Iterable[str], taken: str) -> bool:
    """Whether a unit that is not taken has a size of its own, as kg has in rate_kg_mwh."""
    others = {measure_of(unit) for unit in stated} - {measure_of(taken)}
    return any(measure.size != 1 for measure in others if measure)


def _has_open_scale(heading: str) -> bool:
    """Under "percentage", some tools write fractions."""
    return is_scaled(heading) or "percentage" in heading.casefold()


def product(*factors: float) -> float:
    """To 15 digits, so that 0.1 times 3 is the 0.3 that a table in MW would have."""
    return math.nan if BLANK in factors else float(f"{math.prod(factors):.15g}")


def _rank(key: str, order: list[str]) -> int:
    return order.index(key) if key in order else len(order)

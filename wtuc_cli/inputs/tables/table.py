"""A table's cells by column, and every mistake found in them so far."""

import contextlib
import math
import re
import reprlib
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.remarks import about
from wtuc_cli.inputs.tables import decimals
from wtuc_cli.inputs.tables.headings import matches
from wtuc_cli.inputs.tables.measures import loose_factor, measure_of
from wtuc_cli.inputs.tables.options import REST, TableOptions
from wtuc_cli.inputs.tables.sheets import SPACES, WORKBOOK
from wtuc_cli.inputs.tables.tool import NO_TOOL, Tool
from wtuc_cli.text import first_few

Cells = NDArray[np.bytes_]  # UTF-8, which takes a tenth of the memory of Python's strings

ABSENT = "\x01"  # a cell that its row lacks, as it ends too soon
_MOST_FAULTS = 60
_MOST_HEADINGS = 200
_VALUES_SHOWN = 3
_SAMPLE_ROWS = 200


@dataclass
class Table:
    """Rows and columns are indexes from 0. A file on its side gives its columns as rows."""

    source: str  # how a message names it
    headings: list[str]
    under: list[list[str]]  # the rows of words between the headings and the values
    above: str  # the text before the headings
    separator: str
    is_turned: bool
    notes: list[str]  # what the user is told
    decimal: str | None = None  # as the config states it
    preset: str = ""
    tool: Tool = NO_TOOL  # that wrote it, as its preset says
    columns: list[Cells] = field(default_factory=list)
    row_numbers: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    chosen_by: frozenset[int] = frozenset()  # the columns that `where` and `without` name
    faults: list[tuple[int, str]] = field(default_factory=list)
    marks: frozenset[str] = frozenset()  # the decimal marks that its first rows prove

    def __len__(self) -> int:
        return len(self.row_numbers)

    def take(self, rows: Any) -> "Table":
        """By indexes, a mask or a slice. Its faults are this table's too."""
        columns = [cells[rows] for cells in self.columns]
        return replace(self, columns=columns, row_numbers=self.row_numbers[rows])

    def aside(self) -> "Table":
        """For a look that records no fault."""
        return replace(self, faults=[])

    def array(self, column: int) -> Cells:
        return np.char.strip(self.columns[column], f" \t{ABSENT}".encode())

    def cells(self, column: int) -> list[str]:
        return [cell.decode() for cell in self.array(column).tolist()]

    def record(self, row: int) -> list[str]:
        return [cells[row].decode().strip(f" \t{ABSENT}") for cells in self.columns]

    def matches(self, name: str | int) -> list[int]:
        return matches(name, self.headings)

    def find(self, name: str | int, option: str) -> int:
        """The column that a config names under this option."""
        if len(found := self.matches(name)) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(index + 1) for index in found)
            why = f"heads several columns; name one by its number, {numbers}"
        elif any(self.headings):
            shown = [f"{i + 1} {self.label(i)!r}" for i, each in enumerate(self.headings) if each]
            why = f"is not there; its columns are {first_few(shown, _MOST_HEADINGS)}"
        else:
            why = f"is not there; it has {len(self.headings):,} columns and no headings"
        raise self.refusal(f"{option} names the column {name!r}, which {why}")

    def ignored(self, options: TableOptions) -> set[int]:
        """`rest` names none: it covers only the columns that turn out to be unused."""
        named: set[int] = set()
        for name in () if options.ignore == REST else options.ignore:
            if (found := self.matches(name)) or name != REST:
                named.update(found or [self.find(name, "ignore")])
        return named

    def factors(self, times: Sequence[float | str], option: str) -> tuple[float, list[int]]:
        """The product of the constants, and the columns to multiply by."""
        constants = [each for each in times if not isinstance(each, str)]
        return math.prod(constants), [self.find(f, option) for f in times if isinstance(f, str)]

    def numbers(
        self,
        column: int,
        unit: str = "",
        words: Mapping[str, float] | None = None,
        *,
        gaps: bool = False,
    ) -> NDArray[np.float64]:
        """NaN where there is a fault. With `gaps`, a cell without a digit is NaN and no fault.

        A cell may repeat the column's `unit`. `words` has other cells' values, in lower case.
        """
        cells = self.columns[column]
        mark = self._decimal_mark(column)
        with contextlib.suppress(
            ValueError
        ):  # most files have only numbers, as programs write them
            if mark == "." and np.isfinite(quick := cells.astype(float)).all():
                return quick
        distinct, places = np.unique(cells, return_inverse=True)
        values = np.full(len(distinct), math.nan)
        for index, cell in enumerate(each.decode().strip() for each in distinct.tolist()):
            values[index], fault = _value(cell, unit, words or {}, mark)
            if gaps and not re.search(r"\d|\(error\)|^#(?!N/A)", cell):
                continue
            is_told = "ambiguous" in fault and any("ambiguous" in each for _, each in self.faults)
            if fault and not is_told and len(self.faults) < 100 * _MOST_FAULTS:
                for row in np.flatnonzero(places == index)[: _MOST_FAULTS + 1]:
                    self.fault(fault, column, int(row))
        return values[places]

    def _decimal_mark(self, column: int) -> str | None:
        """For a cell such as 1.250: by the table's other numbers, or else by its separator."""
        if self.decimal or (len(self.marks) == 1 and self.separator != WORKBOOK):
            return self.decimal or min(self.marks)
        text = b"\n".join(self.array(column).tolist()).decode()
        if not re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE])", text):
            return "."
        marks = set(self.marks) or decimals.proven_marks(text.split("\n"))
        if self.separator == WORKBOOK:  # its own numbers have a point in any country
            marks -= {"."}
        if marks:
            return marks.pop() if len(marks) == 1 else None
        # No format of numbers gives 1.100 a padded decimal, and none to the 950 beside it.
        has_hundreds = re.search(r"(?m)^[1-9]\d\d$", text)
        padded = has_hundreds and re.search(r"(?m)^[1-9]\d{0,2}([.,])\d\d0$", text)
        if self.separator == ",":
            return None if padded and padded[1] == "." else "."
        if padded:
            return "." if padded[1] == "," else ","
        return "." if self.separator == SPACES and not (has_hundreds or "," in text) else None

    def require_within(self, column: int, values: Iterable[float], low: float, high: float) -> None:
        for row, value in enumerate(values):
            if not low <= value <= high and not math.isnan(value):
                self.fault(decimals.range_fault(value, low, high), column, row)

    def label(self, column: int) -> str:
        return " ".join(self.headings[column].split()) or f"column {column + 1}"

    def described(self, column: int) -> str:
        """A heading, with what stands under it in brackets."""
        heading = self.headings[column]
        under = (cells[column] for cells in self.under if not heading.endswith(cells[column]))
        more = [f"({cell.strip('()[]')})" for cell in under if cell.strip("-()[]")]
        more = [
            cell for cell in more if not heading.replace("[", "(").replace("]", ")").endswith(cell)
        ]
        return " ".join([heading, *more]).strip()

    def values_shown(self, column: int) -> str:
        cells = [cell for cell in self.take(slice(_SAMPLE_ROWS)).cells(column) if cell]
        return textwrap.shorten(", ".join(cells[:_VALUES_SHOWN]) or "empty", 60, placeholder=" ...")

    def shown(self, column: int) -> str:
        """With a few of its values, so that the user can tell what it holds."""
        heading = f" {self.label(column)!r}" if self.headings[column] else ""
        return f"column {column + 1}{heading} ({self.values_shown(column)})"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """As it stands in the file."""
        across, down = ("column", "row") if self.is_turned else ("row", "column")
        parts = [] if row is None else [f"{across} {self.row_numbers[row]}"]
        parts += [] if column is None else [f"{down} {self.label(column).removeprefix('column ')}"]
        return ", ".join(parts)

    def note(self, text: str, kind: type[str] = str) -> None:
        self.notes.append(kind(about(self.source, text)))

    def refusal(self, text: str, column: int | None = None, row: int | None = None) -> InputError:
        place = self.place(row, column)
        return InputError(about(self.source, f"{place}: {text}" if place else text))

    def fault(self, text: str, column: int | None = None, row: int | None = None) -> None:
        number = 0 if row is None else self.row_numbers[row]
        self.faults.append((number, str(self.refusal(text, column, row))))

    def raise_faults(self) -> None:
        faults = sorted(dict.fromkeys(self.faults), key=lambda each: each[0])
        messages = [message for _, message in faults]
        if len(messages) > _MOST_FAULTS:
            messages[_MOST_FAULTS:] = [f"{self.source}: and more mistakes"]
        if messages:
            raise InputError(*messages)


def _value(cell: str, unit: str, words: Mapping[str, float], mark: str | None) -> tuple[float, str]:
    """And what is wrong with the cell, if anything."""
    if (word := decimals.plain(cell).casefold()) in words:
        return words[word], ""
    expected = f"; expected {unit}" if unit else ""
    if cell == ABSENT:
        return math.nan, "the row ends before this column; give it every cell"
    digits, beside = decimals.split_number(cell) or ("", "")
    have, want = measure_of(beside), measure_of(unit)
    if not digits or (beside and not (have and want and loose_factor(have, want) == 1)):
        return math.nan, f"{reprlib.repr(cell)} is not a number{expected}" if cell else "is empty"
    if mark is None and decimals.is_ambiguous(digits):
        remedy = 'say which is decimal, with `decimal: "."` or `decimal: ","`'
        return math.nan, f"{cell} is ambiguous, as its mark may be one of thousands; {remedy}"
    value = decimals.value_of(digits, mark or ".")
    return (value, "") if math.isfinite(value) else (math.nan, f"{cell} is too large{expected}")

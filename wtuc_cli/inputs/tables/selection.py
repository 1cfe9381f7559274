"""Finds the columns and rows that a config's options name. Columns are indexes into headings."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.headings import key_of, without_unit
from wtuc_cli.inputs.tables.numbers import bare_number, plain
from wtuc_cli.inputs.tables.options import REST, TableOptions, Wanted

_TRUTHS = {"true": 1.0, "yes": 1.0, "on": 1.0, "false": 0.0, "no": 0.0, "off": 0.0}
_MOST_LISTED = 200
_MOST_VALUES_SHOWN = 20


def name_of(index: int, headings: Sequence[str]) -> str | int:
    """How a config names this column: by its heading, if that is its alone."""
    heading = headings[index]
    return " ".join(heading.split()) if heading and headings.count(heading) == 1 else index + 1


def label_of(index: int, headings: Sequence[str]) -> str:
    """How a message or a result names this column."""
    return " ".join(headings[index].split()) or f"column {index + 1}"


def headings_found(headings: Sequence[str]) -> str:
    if not any(headings):
        return f"it has {len(headings):,} columns and no headings"
    shown = [
        f"{number} {' '.join(heading.split())!r}"
        for number, heading in enumerate(headings[:_MOST_LISTED], start=1)
        if heading
    ]
    more = f" and {len(headings) - _MOST_LISTED:,} more" * (len(headings) > _MOST_LISTED)
    return f"its columns are {', '.join(shown)}{more}"


def matches(name: str | int, headings: Sequence[str]) -> list[int]:
    """The columns with this heading, as exactly as can be; or else the one with this number."""
    text = str(name).strip()
    spellings: list[Callable[[str], str]] = [str, lambda heading: " ".join(heading.split())]
    if not text.isdecimal():
        spellings += [str.casefold, key_of]
    for spell in spellings:
        wanted = spell(text)
        if found := [i for i, each in enumerate(headings) if wanted and spell(each) == wanted]:
            return found
    if text.isdecimal():
        return [int(text) - 1] if len(text) < 10 and 1 <= int(text) <= len(headings) else []
    key = key_of(text)
    return [i for i, each in enumerate(headings) if key and key_of(without_unit(each)) == key]


def find_column(name: str | int, headings: Sequence[str], source: str, option: str) -> int:
    """`source` names the file, and `option` the config's key, for a refusal."""
    found = matches(name, headings)
    if not found:
        raise _no_such_column(name, headings, source, option)
    if len(found) > 1:
        numbers = " or ".join(str(index + 1) for index in found)
        raise InputError(
            f"{source}: {option} names {name!r}, which heads several columns; "
            f"name one by its number, {numbers}"
        )
    return found[0]


def _no_such_column(
    name: str | int, headings: Sequence[str], source: str, option: str
) -> InputError:
    return InputError(
        f"{source}: {option} names the column {name!r}, which is not there; "
        f"{headings_found(headings)}"
    )


def named_in_ignore(options: TableOptions, headings: Sequence[str], source: str) -> set[int]:
    """`rest` names none: it covers only the columns that turn out to be unused."""
    named: set[int] = set()
    for name in () if options.ignore == REST else options.ignore:
        if not (found := matches(name, headings)) and name != REST:
            raise _no_such_column(name, headings, source, "ignore")
        named.update(found)
    return named


def split_times(
    times: Iterable[float | str], headings: Sequence[str], source: str, option: str
) -> tuple[float, list[int]]:
    """The product of the constants, and the columns to multiply by."""
    constants = [factor for factor in times if not isinstance(factor, str)]
    columns = [find_column(f, headings, source, option) for f in times if isinstance(f, str)]
    return math.prod(constants), columns


class RowFilter:
    """Tells whether `where` keeps a row. Text matches in any case, and numbers by their value."""

    def __init__(self, options: TableOptions, headings: Sequence[str], source: str) -> None:
        self._source, self._headings = source, headings
        self._wanted = [
            (find_column(name, headings, source, "where"), wanted)
            for name, wanted in options.where.items()
        ]
        self._verdicts: list[dict[str, bool]] = [{} for _ in self._wanted]
        self.columns = [index for index, _ in self._wanted]

    def __call__(self, cells: Sequence[str]) -> bool:
        keeps = True
        for (index, wanted), verdicts in zip(self._wanted, self._verdicts, strict=True):
            cell = cells[index] if index < len(cells) else ""
            if cell not in verdicts:
                verdicts[cell] = comparable(cell) in _values(wanted)
            keeps &= verdicts[cell]
        return keeps

    def unmatched(self) -> list[str]:
        """A sentence for each wanted value that no row has had, as a slip would give."""
        sentences = []
        for (index, wanted), verdicts in zip(self._wanted, self._verdicts, strict=True):
            seen = set(map(comparable, verdicts))
            if absent := [str(each) for each in wanted if comparable(str(each)) not in seen]:
                shown = ", ".join(map(repr, list(verdicts)[:_MOST_VALUES_SHOWN]))
                sentences.append(
                    f"no row has {' or '.join(map(repr, absent))} under "
                    f"{label_of(index, self._headings)}, which holds {shown}"
                    + " and more"
                    * (len(verdicts) > _MOST_VALUES_SHOWN)
                )
        return sentences

    def nothing_kept(self) -> InputError:
        causes = self.unmatched() or ["no row meets all of its conditions together"]
        return InputError(f"{self._source}: where keeps no row; {'; '.join(causes)}")


@functools.cache
def _values(wanted: tuple[Wanted, ...]) -> frozenset[str | float]:
    return frozenset(comparable(str(each)) for each in wanted)


def comparable(cell: str) -> str | float:
    """YAML reads an unquoted NO or on as a truth value, so those match in every spelling."""
    text = " ".join(plain(cell).split()).casefold()
    if text in _TRUTHS:
        return _TRUTHS[text]
    number = bare_number(text)
    return text if number is None else number

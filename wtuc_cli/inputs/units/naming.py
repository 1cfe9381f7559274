"""The units' names."""

import re

from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.tables.headings import key_of
from wtuc_cli.inputs.tables.numbers import bare_number
from wtuc_cli.inputs.tables.table import Column
from wtuc_cli.inputs.units.draft import Draft, glance
from wtuc_cli.inputs.units.quantities import NAME
from wtuc_cli.inputs.units.spellings import NAMING, RARE, meaning_of
from wtuc_cli.text import unguard_cell

_THING = "(thermal|power)?(unit|gen|genco|generator|plant|station|resource|asset|tg|g|u)"
_SAYS_NAME = re.compile(rf"{_THING}?(name|d?uid|id|no|nr|num|number|code|i)?|(s|sl|sr|serial)no")
_MAY_COUNT = re.compile(r"(units|generators|number|no|nr|num|nb|n|ng|qty|quantity|amount)")
_LARGEST_LIKELY_COUNT = 50
_FEW = 3  # rows, whose counts may be 1, 2, 3 by chance


def find_names(draft: Draft) -> None:
    """A column that holds the names goes to `name`, if there is one."""
    if NAME not in draft.table.columns:
        spare = draft.unused()
        headed = [each for field in NAMING for each in spare if _field(each) == field]
        candidates = [*headed, *_unheaded(draft, spare)]
        usable = [c for c in candidates if _field(c) == NAME or len({*c.cells}) == len(c.cells)]
        _ask_if_count(draft, [each for each in headed if _field(each) == "label"], only_names=True)
        if column := next(iter(usable or headed), None):
            draft.read(column, NAME)
            if column.heading and column not in headed:
                draft.table.note(f"{draft.quoted(column)} is read as the name")
    _ask_if_count(draft, draft.unused(), only_names=False)


def _field(column: Column) -> str:
    found = meaning_of(column.heading)
    return found.field if found else ""


def _unheaded(draft: Draft, spare: list[Column]) -> list[Column]:
    """The columns before the first known one that could be names, the likeliest first."""
    read = draft.table.columns.values()
    usual = [c for c in read if not (found := meaning_of(c.heading)) or found.rank < RARE]
    first = min((column.number for column in usual or read), default=0)
    before = [each for each in spare[::-1] if each.number < first and all(each.cells)]
    said = [each for each in before if each.heading and _SAYS_NAME.fullmatch(key_of(each.heading))]
    texts = [each for each in before if _is_text(each) and not _field(each)]
    named = [c for c in spare if key_of(c.heading).endswith("uid") and all(c.cells)]
    numbering = [c for c in before if not c.heading and any(draft.headings) and _numbers_rows(c)]
    return [*(each for each in said if each in texts), *texts, *said, *numbering, *named]


def _is_text(column: Column) -> bool:
    return all(bare_number(cell) is None for cell in column.cells)


def _numbers_rows(column: Column) -> bool:
    return glance(column) == [*range(1, len(column.cells) + 1)]


def _ask_if_count(draft: Draft, columns: list[Column], *, only_names: bool) -> None:
    """Under Units or No. may stand how many there are of a kind."""
    keys = set(map(key_of, draft.headings))
    for column in () if draft.has("count", "total_mw") else columns:
        key, numbers = key_of(column.heading), glance(column)
        if not _MAY_COUNT.fullmatch(key) or (key == "n" and {"model", "c1"} & keys):
            continue  # MATPOWER's n counts the coefficients
        are_counts = all(n % 1 == 0 and 0 <= n <= _LARGEST_LIKELY_COUNT for n in numbers)
        rise = numbers == sorted(set(numbers))
        is_numbering = len(numbers) > _FEW and _numbers_rows(column)
        could_be_names = rise and (only_names or key in ("no", "nr") or is_numbering)
        if numbers and are_counts and set(numbers) != {1} and not could_be_names:
            draft.ask(
                f"{draft.quoted(column)} may be how many units each row stands for; "
                "if it is not, ignore it",
                columns={"count": column},
            )


def names_of(draft: Draft) -> list[str]:
    table = draft.table
    if NAME not in table.columns:
        table.note("there is no column of names, so the units are called G1, G2 and so on")
        return [f"G{number}" for number in range(1, len(table) + 1)]
    names = [str(unguard_cell(cell)) for cell in table.columns[NAME].cells]
    for index, fault in name_faults(names):
        table.fault(fault, NAME, index)
    return names

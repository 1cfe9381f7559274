"""Columns that change the answer and are not read. `ignore: rest` does not cover them."""

import fnmatch
import re
from collections.abc import Iterator

from wtuc_cli.inputs.tables import key_of, meaning
from wtuc_cli.inputs.tables.reader import comparable
from wtuc_cli.inputs.units.aliases import ALIASES, LETTERS
from wtuc_cli.inputs.units.columns import UnitColumns
from wtuc_cli.inputs.units.quantities import COEFFICIENTS

Finding = tuple[int, str]  # a column, and what the refusal says of it

_STATUS = re.compile(
    r"(gen|generator|unit|plant|operating|operational)?status"
    r"|(is)?(inservice|active|available|enabled|online)"
)
_IN_SERVICE = (1.0, "y", "op", "operating", "operational", "active", "available", "in service")
_OUT_OF_SERVICE = re.compile(r"(is)?(outofservice|retired|mothballed|inactive|disabled)")
_ZONES = re.compile(r".*(prohibit|forbidden).*|(poz|pz)s?(\d.*|min.*|max.*|low.*|up.*)?")
_VALVES = re.compile(r".*valve.*|.*radmw")
_COST_MODEL = ("model", "costmodel")
_COST_TERMS = ("ncost", "n")
_POLYNOMIAL = 2.0  # MATPOWER's number for this cost model
# A valve point's amplitude is tens or hundreds of dollars, and its frequency under 1 rad/MW.
_LEAST_AMPLITUDE, _MOST_FREQUENCY = 10, 1

_NO_ZONES = "gives prohibited operating zones, which the model lacks"
_NO_VALVES = "gives valve points, which the model lacks, as its costs must be convex"


def ask_about_decisive(columns: UnitColumns) -> None:
    """Refuse each such column, and keep it from the list of those that may be ignored."""
    findings = [
        *_unsupported_fields(columns),
        *_cost_model(columns),
        *_statuses(columns),
        *_zones_and_valves(columns),
    ]
    first_reasons = dict(reversed(findings))
    for column, reason in sorted(first_reasons.items()):
        columns.heeded.add(column)
        columns.form.ask(f"{columns.table.shown(column)} {reason}")


def _values(columns: UnitColumns, column: int) -> set[str | float]:
    return set(map(comparable, columns.filled(column)))


def _keys(columns: UnitColumns) -> dict[str, int]:
    return {key_of(heading): column for column, heading in enumerate(columns.table.headings)}


def _unsupported_fields(columns: UnitColumns) -> Iterator[Finding]:
    """The tool's fields that are not at a harmless value, unless the config names them."""
    table, own = columns.table, columns.own
    named = columns.used() | table.ignored(own)
    for value in own.values.values():
        if isinstance(value, dict):
            named.update(table.matches(next(iter(value))))
    for pattern, field in table.tool.unsupported.items():
        harmless = {comparable(str(value)) for value in field.harmless}
        for column, heading in enumerate(table.headings):
            if column in named or not fnmatch.fnmatchcase(heading.casefold(), pattern.casefold()):
                continue
            columns.heeded.add(column)
            if _values(columns, column) - harmless:
                yield column, field.means


def _cost_model(columns: UnitColumns) -> Iterator[Finding]:
    """MATPOWER's model and count of terms say what the further cells are, whatever their headings.

    So they are checked even if the config ignores them.
    """
    keys = _keys(columns)
    model = next((keys[key] for key in _COST_MODEL if key in keys), None)
    terms = next((keys[key] for key in _COST_TERMS if key in keys), None)
    if model is None or not _values(columns, model) <= {1.0, _POLYNOMIAL}:
        return
    if terms is None and "costmodel" not in keys:
        return
    columns.heeded.update(column for column in (model, terms) if column is not None)
    has_points = columns.has("cost_at_N")
    if _values(columns, model) - {_POLYNOMIAL} and not has_points:
        remedy = "name those cells under `columns` as cost_mw_1, cost_at_1, cost_mw_2 and so on"
        yield model, f"is the cost model, and 1 means points of MW and cost; {remedy}"
    elif terms is not None and not has_points:
        count = len(_coefficient_columns(columns))
        if count and _values(columns, terms) - {count}:
            fault = f"counts each row's cost coefficients, but {count} columns are read as such"
            remedy = "give every row the same terms, with 0 for those that it lacks, and name each"
            yield terms, f"{fault}; {remedy}"


def _coefficient_columns(columns: UnitColumns) -> set[int]:
    """Those that are read, and those that are headed so and which the config may have ignored."""
    found = {origin.column for origin in columns.of(*COEFFICIENTS).values()}
    for column, heading in enumerate(columns.table.headings):
        name, _ = meaning(heading, ALIASES) or ("", "")
        if name in (*COEFFICIENTS, *LETTERS):
            found.add(column)
    return found


def _statuses(columns: UnitColumns) -> Iterator[Finding]:
    for column in columns.spare():
        key = key_of(re.split(r"[(\[]", columns.table.headings[column])[0])
        values = _values(columns, column)
        is_mixed_status = _STATUS.fullmatch(key) and values - {*_IN_SERVICE}
        if is_mixed_status or (_OUT_OF_SERVICE.fullmatch(key) and values - {0.0, "n"}):
            yield (
                column,
                "is a status; choose the units in service with `where` or `without`, or name it "
                "under `columns` as initial_on or initial_h if it is the state before hour 1",
            )


def _zones_and_valves(columns: UnitColumns) -> Iterator[Finding]:
    by_key = {}
    for column in columns.spare():
        if not _values(columns, column) - {0.0, "[]"}:
            continue
        heading = columns.table.described(column)
        by_key[key_of(re.split(r"[(\[]", heading)[0]).removesuffix("i")] = column
        if _ZONES.fullmatch(key_of(heading)):
            yield column, _NO_ZONES
        elif _VALVES.fullmatch(key_of(heading)):
            yield column, _NO_VALVES
    # Papers head the two terms of a valve point with the letters after those of the polynomial.
    letters = "ef" if "f" in by_key else "de"
    if all(letter in by_key for letter in letters):
        pair = [by_key[letter] for letter in letters]
        amplitude, frequency = (max(columns.glance(column), default=0) for column in pair)
        if amplitude >= _LEAST_AMPLITUDE and 0 < frequency < _MOST_FREQUENCY:
            yield from ((column, _NO_VALVES) for column in pair)

"""From a table to a fleet: its columns, then what they leave open, then its rows."""

import difflib
import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from wtuc_cli.inputs.limits import MAX_UNITS
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.pypsa_folder import require_static_fields
from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables.fields import Origin
from wtuc_cli.inputs.units.aliases import ALIASES
from wtuc_cli.inputs.units.amounts import read_amounts
from wtuc_cli.inputs.units.building import Row
from wtuc_cli.inputs.units.checks import contradictions, without_rounding
from wtuc_cli.inputs.units.columns import UnitColumns
from wtuc_cli.inputs.units.decisive import ask_about_decisive
from wtuc_cli.inputs.units.doubts import ask_about_rows, ask_about_units
from wtuc_cli.inputs.units.emissions import with_emissions
from wtuc_cli.inputs.units.options import UnitsOptions
from wtuc_cli.inputs.units.quantities import (
    CURVE,
    HISTORY,
    NAME,
    QUANTITIES,
    RAMPS,
    START_COSTS,
    TEXTS,
    is_quantity,
)
from wtuc_cli.inputs.writers import MINIMUM_TIMES
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import first_few

_MOST_NAMES_SHOWN = 5
# What an unknown column most often is, each with what may stand in its place.
_USUAL = (
    ("p_min_mw",),
    ("cost_fixed", *CURVE),
    ("cost_quadratic", *CURVE),
    ("min_up_h",),
    ("min_down_h",),
    ("start_cost", *START_COSTS),
    ("shutdown_cost",),
    HISTORY,
    ("initial_mw",),
    ("ramp_mw", *RAMPS),
    ("startup_mw",),
    ("shutdown_mw",),
    ("must_run",),
    ("count", "total_mw"),
)


@dataclass(frozen=True, eq=False)
class Fleet:
    units: tuple[Unit, ...]
    ignored: tuple[str, ...] = ()  # headings
    origins: dict[str, str] = field(default_factory=dict)  # what gave each of our columns
    numbers: dict[str, tuple[float, ...]] = field(default_factory=dict)  # that rules name, by unit
    untimed: tuple[str, ...] = ()  # the units that may stop, and were given neither minimum time


def read_units(
    own: UnitsOptions,
    *,
    ramps: bool,
    notes: list[str],
    emissions: bool = False,
    numbers: Collection[str] = (),
) -> Fleet:
    """Each of `numbers` is a heading, a key of `columns` or `values`, or one of our columns."""
    columns = UnitColumns("units", own, ALIASES, MAX_UNITS, notes)
    table = columns.table
    _require_known_names(columns, numbers)
    columns.choose(ramps=ramps, emissions=emissions)
    further = {name: name if columns.has(name) else f"times: {name}" for name in numbers}
    for name, key in further.items():
        if key != name:
            columns.origins[key] = Origin(table.find(name, "a rule's `times`"))
    ask_about_rows(columns)
    ask_about_units(columns)
    ask_about_decisive(columns)
    columns.ask_about_spare(name for name, *ways in _USUAL if not columns.has(name, *ways))
    columns.form.raise_if_asked()
    names = _names(columns)
    require_static_fields(table, Path(own.file), names)
    if table.tool.defaults.get("committable") == 0 and not columns.has("committable"):
        table.note(
            f"no column says committable, so every unit is always on, as in {table.tool.name}; "
            "`values: {committable: 1}` lets them stop"
        )
    _find_replaced(columns, names, further)
    units, rows = _units(columns, names, ramps, emissions)
    by_unit = {name: _further(columns, key, rows) for name, key in further.items()}
    table.raise_faults()
    ignored = sorted({*columns.ignored, *columns.spare()} - columns.used())
    is_timed = [not given.keys().isdisjoint(MINIMUM_TIMES) for given, _ in read_amounts(columns)]
    untimed = tuple(
        unit.name
        for unit, row in zip(units, rows, strict=True)
        if not (is_timed[row] or unit.must_run)
    )
    return Fleet(units, tuple(map(table.label, ignored)), _origins(columns), by_unit, untimed)


def _require_known_names(columns: UnitColumns, numbers: Collection[str]) -> None:
    for name in (*columns.options.columns, *columns.options.values, *columns.options.replace):
        if not (name in TEXTS or is_quantity(name) or name in numbers):
            near = difflib.get_close_matches(name.lower(), QUANTITIES, 1, 0.8)
            hint = f"did you mean {near[0]}?" if near else f"ours are {', '.join(QUANTITIES)}"
            fault = f"{name!r} is not one of our columns, which go first, and no rule names it"
            columns.table.fault(f"{fault}; {hint}")
    columns.table.raise_faults()


def _find_replaced(columns: UnitColumns, names: list[str], further: dict[str, str]) -> None:
    """Only a quantity that the table gives is replaced: another way to give it might win."""
    columns.find_replaced(names)
    for name in columns.options.replace:
        key, by_row = further.get(name, name), columns.replaced.pop(name)
        if name in TEXTS:
            columns.table.fault(f"replace.{name}: only numbers can be replaced")
        elif columns.has(key):
            columns.replaced[key] = by_row
        elif name not in columns.switched_off:
            columns.table.fault(
                f"replace.{name}: no column gives {name}; replace one of "
                f"{', '.join(columns.quantities())}, or add {name} under `values`"
            )


def _further(columns: UnitColumns, name: str, rows: Sequence[int]) -> tuple[float, ...]:
    """An empty cell is 0. One of our columns is in our unit, whichever the table states."""
    if is_quantity(name):
        amounts = [row.get(name, 0.0) for row, _ in read_amounts(columns)]
        return tuple(amounts[row] for row in rows)
    cells = columns.numbers(name, "", {}) if name in columns.origins else ()
    numbers = columns.completed(name, cells, 0.0)
    for row in (row for row, number in enumerate(numbers) if math.isinf(number)):
        columns.fault("should be a finite number", name, row)
    return tuple(numbers[row] for row in rows)


def _names(columns: UnitColumns) -> list[str]:
    if NAME not in columns.origins:
        columns.table.note("no column has names, so the units are called G1, G2 and so on", Detail)
        return [f"G{number}" for number in range(1, len(columns.table) + 1)]
    names = columns.texts(NAME)
    for row, fault in name_faults(names):
        columns.fault(fault, NAME, row)
    return names


def _units(
    columns: UnitColumns, names: list[str], ramps: bool, emissions: bool
) -> tuple[tuple[Unit, ...], list[int]]:
    """And the row of each."""
    table = columns.table
    buses, kinds = columns.texts("bus"), columns.classes("kind")
    is_per_unit = columns.has("rated_mw") or columns.conversion("p_min_mw").of_capacity
    units: list[Unit] = []
    rows: list[int] = []
    noted: dict[str, list[str]] = defaultdict(list)
    for index, (amounts, fuel) in enumerate(read_amounts(columns)):
        row = Row(amounts, is_per_unit)
        unit = without_rounding(row.unit(names[index]))
        unit = with_emissions(unit, row, fuel) if emissions else unit
        unit = replace(unit, bus=buses[index] or None, kind=kinds[index])
        if (count := row.count(unit)) == 0:
            noted["the count is 0, so the row is left out"].append(unit.name)
            continue
        for name, fault in (*row.faults, *contradictions(unit, ramps=ramps)):
            is_rating = name == "p_max_mw" and amounts.get("rated_mw") == 0
            columns.fault(fault, "rated_mw" if is_rating else name, index)
        for note in dict.fromkeys(row.notes):
            noted[note].append(unit.name)
        if len(units) + count > MAX_UNITS:
            table.fault(f"its counts add up to more than the limit of {MAX_UNITS:,} units")
            break
        copies = (replace(unit, name=f"{unit.name}_{number + 1}") for number in range(count))
        units += [unit] if count == 1 else copies
        rows += [index] * count
    table.raise_faults()
    for _, fault in name_faults([unit.name for unit in units]):
        table.fault(f"once the counts are spelt out, {fault}")
    if not units:
        table.fault("every count is 0, so there are no units")
    for note, about in noted.items():
        whom = "every unit" if len(about) == len(table) else first_few(about, _MOST_NAMES_SHOWN)
        table.note(f"{note} ({whom})", Detail if len(about) == len(table) else type(note))
    return tuple(units), rows


def _origins(columns: UnitColumns) -> dict[str, str]:
    """For each of our columns, the heading and the factors that gave it."""
    table, origins = columns.table, dict.fromkeys(columns.options.values, "values")
    for name, origin in columns.origins.items():
        unit = columns.conversion(name) if is_quantity(name) else None
        constant, by = origin.times or (unit.factor if unit else 1, [])
        factors = [
            repr(table.label(c)) if table.headings[c] else table.label(c)
            for c in (origin.column, *by)
        ]
        factors += [f"{constant:g}"] * (constant != 1)
        factors += ["capacity"] * unit.of_capacity + ["fuel price"] * unit.is_fuel if unit else []
        origins[name] = " * ".join(factors) + ", or values" * (name in origins)
    for name in origins.keys() & columns.replaced.keys():
        origins[name] += ", or replace"
    if table.tool.ramps_bind_starts and columns.has("ramp_mw", *RAMPS):
        for name in ("startup_mw", "shutdown_mw"):
            origins.setdefault(name, f"the ramp or the minimum, as in {table.tool.name}")
    return origins

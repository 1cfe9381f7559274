import math
from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

from wtuc_cli.inputs.limits import MAX_COST, MAX_DURATION_H, MAX_MW, MAX_UNITS
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.inputs.tables.table import Table, is_total
from wtuc_cli.inputs.units.options import UnitsOptions
from wtuc_cli.inputs.units.spellings import (
    recognise,
    require_plausible_curves,
    settle_letters,
    share_columns,
)
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import unguard_cell

# Each field's unit, and its least and greatest value.
_FIELDS = {
    "p_min_mw": ("MW", 0, MAX_MW),
    "p_max_mw": ("MW", 0, MAX_MW),
    "cost_fixed": ("$/h", -MAX_COST, MAX_COST),
    "cost_linear": ("$/MWh", -MAX_COST, MAX_COST),
    "cost_quadratic": ("$/MW²h", -math.inf, MAX_COST),
    "min_up_h": ("hours", 0, MAX_DURATION_H),
    "min_down_h": ("hours", 0, MAX_DURATION_H),
    "hot_start_cost": ("$", 0, MAX_COST),
    "cold_start_cost": ("$", 0, MAX_COST),
    "cold_start_h": ("hours", 0, MAX_DURATION_H),
    "initial_h": ("hours", -MAX_DURATION_H, MAX_DURATION_H),
    "ramp_up_mw": ("MW/h", 0, math.inf),
    "ramp_down_mw": ("MW/h", 0, math.inf),
    "shutdown_cost": ("$", 0, MAX_COST),
    "initial_mw": ("MW", 0, MAX_MW),
    "must_run": ("a plain number", 0, math.inf),
}
_REQUIRED = [field.name for field in fields(Unit)[1:] if field.default is MISSING]
_RAMPS = ["ramp_up_mw", "ramp_down_mw"]
_NO_LIMIT = dict.fromkeys(("inf", "infinity", "∞", "none", "-"), math.inf)


@dataclass(frozen=True)
class Fleet:
    units: tuple[Unit, ...]
    unused: tuple[str, ...] = ()  # headings that neither the reader nor `ignore` accounts for
    ignored: tuple[str, ...] = ()


def read_units(
    options: UnitsOptions | Path, *, ramps: bool, notes: list[str], written: str | None = None
) -> Any:
    """`written` is the file's path as the config has it, for the lines that a refusal offers."""
    if isinstance(options, Path):
        return _read(options, ramps, notes)
    return Fleet(_read(Path(options.file), ramps, notes))


def _read(path: Path, ramps: bool, notes: list[str]) -> tuple[Unit, ...]:
    table = read_table(path, recognise, expected="name, p_min_mw, p_max_mw and so on", notes=notes)
    _drop_total(table)
    if len(table) > MAX_UNITS:
        table.fault(f"its {len(table):,} units are over the limit of {MAX_UNITS:,}")
        table.raise_mistakes()
    share_columns(table)
    settle_letters(table)
    require_plausible_curves(table)
    names = _names(table)
    table.require(_REQUIRED, [name for name in _FIELDS if name not in _REQUIRED])
    if ramps and (absent := [name for name in _RAMPS if name not in table.columns]):
        table.fault(
            f"ramps are on, but there is no column {' or '.join(absent)}; "
            "add it, or set system.ramps to false"
        )
    values = table.numbers({name: unit for name, (unit, _, _) in _FIELDS.items()}, _words(ramps))
    for name, column in values.items():
        table.require_within(name, column, *_FIELDS[name][1:])
    rows = [{name: column[i] for name, column in values.items()} for i in range(len(table))]
    for index, row in enumerate(rows):
        for name, fault in _faults(dict.fromkeys(_FIELDS, math.nan) | row):
            table.fault(fault, name, index)
    table.raise_mistakes()
    return tuple(_unit(name, row) for name, row in zip(names, rows, strict=True))


def _words(ramps: bool) -> dict[str, dict[str, float]]:
    """With ramps on, an empty limit may be an oversight, so it must be spelt out."""
    no_limit = _NO_LIMIT if ramps else _NO_LIMIT | {"": math.inf}
    return dict.fromkeys(_RAMPS, no_limit) | {
        "shutdown_cost": {"": 0.0, "-": 0.0},
        "initial_mw": {"": math.nan, "-": math.nan},
        "must_run": dict.fromkeys(("true", "yes", "y", "x"), 1.0)
        | dict.fromkeys(("false", "no", "n", "-", ""), 0.0),
    }


def _drop_total(table: Table) -> None:
    """A unit may be called Total too, so the row must also be a sum, or incomplete."""
    if len(table) < 2 or not (is_total(table.record(-1)) or _ends_in_sums(table)):
        return
    sizes = table.trial().numbers({"p_max_mw": "MW"}).get("p_max_mw", [math.nan])
    gaps = any(not table.columns[name].cells[-1] for name in _REQUIRED if name in table.columns)
    if gaps or math.isnan(sizes[-1]) or math.isclose(sizes[-1], sum(sizes[:-1]), rel_tol=1e-3):
        table.drop_total()
    elif sizes[-1] > max(sizes[:-1]):
        fault = "is labelled as a total, but is not the sum of the rest; remove or rename it"
        table.fault(fault, index=len(table) - 1)


def _ends_in_sums(table: Table) -> bool:
    """No real unit is the sum of three or more others in size, price and minimum time alike."""
    fields = ("p_max_mw", "p_min_mw", "cost_linear", "min_up_h")
    values = table.trial().numbers({name: _FIELDS[name][0] for name in fields})
    sums = [
        math.isclose(column[-1], sum(column[:-1]), rel_tol=1e-3)
        or (name != "p_max_mw" and not table.columns[name].cells[-1])
        for name, column in values.items()
    ]
    return len(table) > 3 and sums.count(True) == len(fields)


def _names(table: Table) -> list[str]:
    for other in ("label", "number"):
        if "name" not in table.columns and other in table.columns:
            table.columns["name"] = table.columns.pop(other)
    table.adopt_label("name")
    if "name" not in table.columns:
        table.note("there is no column of names, so the units are called G1, G2 and so on")
        return [f"G{number}" for number in range(1, len(table) + 1)]
    names = [str(unguard_cell(cell)) for cell in table.columns["name"].cells]
    for index, fault in name_faults(names):
        table.fault(fault, "name", index)
    return names


def _faults(row: dict[str, float]) -> Iterator[tuple[str, str]]:
    """A value that is missing or unreadable is NaN, and passes every comparison here."""
    p_min_mw, p_max_mw, initial_mw = row["p_min_mw"], row["p_max_mw"], row["initial_mw"]
    if p_min_mw > p_max_mw >= 0:
        yield "p_min_mw", f"the minimum, {p_min_mw:g} MW, is above the maximum, {p_max_mw:g} MW"
    elif p_max_mw == 0:
        yield "p_max_mw", "is 0; give the unit a capacity, or leave it out"
    if row["cost_quadratic"] < 0:
        yield "cost_quadratic", "is negative, so the cost is concave; it must be 0 or more"
    if 0 <= row["cold_start_cost"] < row["hot_start_cost"]:
        costs = f"{row['cold_start_cost']:g} against {row['hot_start_cost']:g}"
        yield "cold_start_cost", f"a cold start is cheaper than a hot one ({costs})"
    for name, value in row.items():
        if name.endswith("_h") and value % 1 > 0:
            yield name, f"{value:g} is not a whole number of hours"
    if row["initial_h"] == 0:
        yield "initial_h", "cannot be 0; give the hours on (positive) or off (negative)"
    if row["initial_h"] < 0 and initial_mw > 0:
        yield "initial_mw", "is given, but initial_h says that the unit is off"
    if row["initial_h"] > 0 and (0 <= initial_mw < p_min_mw or initial_mw > p_max_mw):
        yield "initial_mw", f"{initial_mw:g} is outside the unit's {p_min_mw:g} to {p_max_mw:g} MW"
    if row["must_run"] > 0 and row["must_run"] != 1:
        yield "must_run", "should be 0 or 1"
    if row["must_run"] == 1 and 0 < -row["initial_h"] < row["min_down_h"]:
        yield "must_run", "is set, but initial_h and min_down_h keep the unit off in hour 1"


def _unit(name: str, row: dict[str, float]) -> Unit:
    values: dict[str, Any] = {
        field: int(value) if field.endswith("_h") else bool(value) if field == "must_run" else value
        for field, value in row.items()
        if not math.isnan(value)
    }
    return Unit(name, **values)

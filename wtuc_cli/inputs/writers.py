"""Clean CSV text that the readers give back exactly."""

import csv
import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.schedule_columns import output_columns
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import guard_cell

# Rounding 5,000 outputs to this many places moves their sum by less than the checker notices.
_MW_DECIMALS = 10

MINIMUM_TIMES = ("min_up_h", "min_down_h")
_ALWAYS = ("ramp_up_mw", "ramp_down_mw")
_EXPONENTIAL = ("start_sigma", "start_delta", "start_tau_h")
NUMBERED_COLUMNS = {  # of each field that is a list, the stems of an item's columns
    "cost_points": ("cost_mw", "cost_at"),
    "start_tiers": ("start_off_h", "start_cost"),
    "emission_points": ("emission_mw", "emission_at"),
    "start_emission_tiers": ("start_emission",),
}

Cell = str | float | None


def units_csv(
    units: Sequence[Unit],
    numbers: Mapping[str, Sequence[float]] = {},
    untimed: Collection[str] = (),
) -> str:
    """An optional column is written only if some unit uses it. `numbers` are further columns.

    The minimum times of the `untimed` units stay empty, so that a replay knows they were not given.
    """
    columns: dict[str, Sequence[Cell]] = {}
    for field in fields(Unit):
        values = [getattr(unit, field.name) for unit in units]
        is_used = field.name in _ALWAYS or any(value != field.default for value in values)
        if field.name in NUMBERED_COLUMNS:
            columns |= _numbered_columns(NUMBERED_COLUMNS[field.name], values)
        elif is_used and field.name != "held":  # holds have a table of their own
            columns[field.name] = values
    for name in MINIMUM_TIMES:
        columns[name] = [None if unit.name in untimed else getattr(unit, name) for unit in units]
    if "start_tau_h" in columns:  # the rule's three columns are read together
        columns |= {name: [getattr(unit, name) for unit in units] for name in _EXPONENTIAL}
    columns |= {number_heading(place): own for place, own in enumerate(numbers.values(), start=1)}
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def number_heading(place: int) -> str:
    """Of a further column of the units. The user's heading might have a meaning of its own."""
    return f"rule_times_{place}"


def records_csv(kind: type, records: Sequence[Any]) -> str:
    """Of a dataclass whose fields are text and numbers."""
    return csv_text([field.name for field in fields(kind)], (vars(it).values() for it in records))


def _numbered_columns(
    stems: Sequence[str], lists: Sequence[Sequence[Any]]
) -> dict[str, list[Cell]]:
    rows = [[item if len(stems) > 1 else (item,) for item in items] for items in lists]
    return {
        f"{stem}_{index + 1}": [row[index][side] if index < len(row) else None for row in rows]
        for index in range(max(map(len, rows)))
        for side, stem in enumerate(stems)
    }


def renewables_csv(renewables: Sequence[Renewable]) -> str:
    columns: dict[str, Sequence[float]] = {}
    for number, each in enumerate(renewables, start=1):
        headings = renewable_headings(each, number)
        columns |= {heading: getattr(each, bound) for bound, heading in headings.items()}
    return hourly_csv(columns)


def renewable_headings(renewable: Renewable, number: int) -> dict[str, str]:
    """Its headings in `renewables_csv`, by bound. A name could be mistaken for a time column."""
    bounds = ["min_mw"] * any(renewable.min_mw) + ["max_mw"]
    return {bound: f"{bound}_{number}" for bound in bounds}


def load_csv(load_mw: Sequence[float], reserve_mw: Sequence[float] = ()) -> str:
    return hourly_csv({"load_mw": load_mw} | ({"reserve_mw": reserve_mw} if reserve_mw else {}))


def holds_csv(units: Sequence[Unit], hours: int) -> str:
    held = {unit.name: dict(unit.held) for unit in units if unit.held}
    return hourly_csv({name: list(map(on.get, range(hours))) for name, on in held.items()})


def schedule_csv(problem: Problem, schedule: Schedule, hourly_costs: Sequence[float]) -> str:
    mw, outputs = schedule.mw.round(_MW_DECIMALS), output_columns(problem, schedule)
    columns = {name: row.round(_MW_DECIMALS).tolist() for name, row in outputs.items()}
    columns["cost"] = [round(cost, 6) for cost in hourly_costs]
    # Outputs of only 0 and 1 MW would read back as a commitment.
    looks_binary = ((mw == 0) | (mw == 1)).all()
    for row, name in enumerate(problem.names):
        can_idle = row < len(problem.units) and problem.units[row].p_min_mw == 0
        if can_idle or looks_binary or (schedule.on[row] != (mw[row] != 0)).any():
            columns[name + ON_SUFFIX] = schedule.on[row].tolist()
    return hourly_csv(columns)


def hourly_csv(columns: Mapping[str, Sequence[Cell]]) -> str:
    rows = enumerate(zip(*columns.values(), strict=True), start=1)
    return csv_text(["hour", *columns], ([hour, *values] for hour, values in rows))


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Cell]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_spell, header))
    writer.writerows(map(_spell, row) for row in rows)
    return text.getvalue()


def _spell(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return guard_cell(cell or "")
    number = float(cell)
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number)

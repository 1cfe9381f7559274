"""The strict reader, for the files of a results folder. It takes only what `writers` writes."""

import contextlib
import csv
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.holds import Holds
from wtuc_cli.inputs.network import Grid
from wtuc_cli.inputs.schedule_columns import required_columns, schedule_of
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.units import Fleet
from wtuc_cli.inputs.writers import MINIMUM_TIMES, NUMBERED_COLUMNS
from wtuc_cli.model.network import Branch, Link
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import unguard_cell

Columns = dict[str, NDArray[np.float64]]
Record = TypeVar("Record")

_UNIT_FIELDS = {field.name: field.type for field in fields(Unit)}


@contextlib.contextmanager
def _opened(path: Path, required: Sequence[str]) -> Iterator[tuple[list[str], TextIO]]:
    """The headings, and the rest of the file. What the block cannot convert is a fault in it."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            headings = [unguard_cell(cell) for cell in next(csv.reader(file), [])]
            _require(required, headings)
            if len(set(headings)) < len(headings):
                raise ValueError("a heading is repeated")
            yield headings, file
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror})") from None
    except (ValueError, TypeError, csv.Error) as error:
        cause = str(error).partition(";")[0]
        raise InputError(f"{path} is not as wtuc wrote it ({cause})") from None


def _require(required: Sequence[str], headings: list[str]) -> None:
    if missing := set(required) - set(headings):
        raise ValueError(f"the column {min(missing)} is missing")


def _numbers(headings: list[str], file: TextIO, hours: int | None) -> Columns:
    with warnings.catch_warnings(action="ignore"):  # of a table without rows
        table = np.loadtxt(file, delimiter=",", comments=None, ndmin=2)
    if table.shape[1] != len(headings) or not len(table) or not np.isfinite(table).all():
        raise ValueError("some numbers are missing")
    columns = dict(zip(headings, np.ascontiguousarray(table.T), strict=True))
    if not np.array_equal(columns.pop("hour"), np.arange(hours or len(table)) + 1):
        raise ValueError("its hours are not those of the problem")
    return columns


def stored_hourly(path: Path, required: Sequence[str] = (), hours: int | None = None) -> Columns:
    """A file of `hourly_csv`, by heading."""
    with _opened(path, ["hour", *required]) as (headings, file):
        return _numbers(headings, file, hours)


def stored_series(path: Path, required: Sequence[str] = ()) -> dict[str, tuple[float, ...]]:
    return {name: tuple(values.tolist()) for name, values in stored_hourly(path, required).items()}


@contextlib.contextmanager
def stored_rows(path: Path, required: Sequence[str] = ()) -> Iterator[Iterator[dict[str, str]]]:
    """The rows of any file of `csv_text`. Convert their cells inside the block."""
    with _opened(path, required) as (headings, file):
        rows = filter(None, csv.reader(file))
        yield (dict(zip(headings, map(unguard_cell, row), strict=True)) for row in rows)


def stored_schedule(path: Path, problem: Problem) -> Schedule:
    with _opened(path, ["hour"]) as (headings, file):
        _require(required_columns(problem, headings), headings)
        return schedule_of(problem, _numbers(headings, file, problem.hours))


def stored_holds(path: Path) -> Holds:
    holds: Holds = {}
    with stored_rows(path, ["hour"]) as rows:
        for row in rows:
            hour = int(row.pop("hour")) - 1
            for name in filter(row.get, row):
                holds.setdefault(name, {})[hour] = bool(int(row[name]))
    return holds


def stored_load(path: Path) -> Load:
    mw = stored_series(path, ["load_mw"])
    return Load(mw["load_mw"], mw.get("reserve_mw", ()))


def stored_grid(buses: Path, branches: Path | None = None, links: Path | None = None) -> Grid:
    with stored_rows(buses, ["name", "load_share"]) as rows:
        shares = {row["name"]: float(row["load_share"]) for row in rows}
    return Grid(
        tuple(shares),
        tuple(shares.values()),
        branches=_records(branches, Branch) if branches else (),
        links=_records(links, Link) if links else (),
    )


def _records(path: Path, kind: type[Record]) -> tuple[Record, ...]:
    """Read a file of `records_csv`. A number that may be None may also have no column."""
    types: dict[str, Any] = {field.name: field.type for field in fields(kind)}  # type: ignore[arg-type]
    optional = [name for name in types if types[name] == float | None]
    required = [name for name in types if name not in optional]
    records = []
    with stored_rows(path, required) as rows:
        for row in rows:
            values = {name: types[name](row[name]) for name in required}
            values |= {name: float(row[name]) for name in optional if row.get(name)}
            records.append(kind(**values))
    return tuple(records)


def stored_units(path: Path) -> tuple[Unit, ...]:
    with stored_rows(path, ["name"]) as rows:
        units = tuple(map(_unit, rows))
        if not units:
            raise ValueError("it has no units")
        return units


def stored_fleet(path: Path, further_headings: Sequence[str]) -> Fleet:
    """Read a file of `units_csv`, with the further columns that rules name."""
    with stored_rows(path, ["name", *further_headings]) as rows:
        table = list(rows)
        numbers = {name: tuple(float(row[name]) for row in table) for name in further_headings}
    untimed = tuple(row["name"] for row in table if not any(map(row.get, MINIMUM_TIMES)))
    return Fleet(stored_units(path), numbers=numbers, untimed=untimed)


def _unit(row: dict[str, str]) -> Unit:
    given: dict[str, Any] = dict.fromkeys(MINIMUM_TIMES, 1)
    cells = {heading: cell for heading, cell in row.items() if cell}
    for field, stems in NUMBERED_COLUMNS.items():
        items: list[Any] = []
        while f"{stems[0]}_{(number := len(items) + 1)}" in cells:
            item = tuple(_value(stem, cells.pop(f"{stem}_{number}", "")) for stem in stems)
            items.append(item if len(stems) > 1 else item[0])
        given[field] = tuple(items)
    return Unit(**given | {it: _value(it, cells[it]) for it in cells.keys() & _UNIT_FIELDS.keys()})


def _value(heading: str, cell: str) -> Any:
    kind = int if heading == "start_off_h" else _UNIT_FIELDS.get(heading)
    if kind in (str, str | None):
        return cell
    return bool(int(cell)) if kind is bool else int(cell) if kind is int else float(cell)

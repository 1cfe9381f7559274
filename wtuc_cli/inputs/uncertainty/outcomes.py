"""A table of outcomes: a row for each `scenario` and `hour`, with the MW of what is uncertain."""

import difflib
import math
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_MW, MAX_OUTCOME_ROWS, MAX_OUTCOMES, MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.plausibility import outcome_suspicions, require_plausible
from wtuc_cli.inputs.schedules import recogniser
from wtuc_cli.inputs.stored import stored_rows
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.inputs.tables.table import Table
from wtuc_cli.inputs.writers import Cell, csv_text
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.text import first_few, unguard_cell

LOAD = "load_mw"
OWN_COLUMNS = ("scenario", "hour", "probability", LOAD)
_ROUNDED_SUM = 0.0015  # three times 0.333 is meant as 1
_LISTED = 8


def read_outcomes(
    path: Path, problem: Problem, *, notes: list[str], silence: Collection[str] = ()
) -> Outcomes:
    names = [farm.name for farm in problem.farms] + [each.name for each in problem.renewables]
    names = [name for name in names if name not in OWN_COLUMNS]
    table = read_table(
        path,
        recogniser([*OWN_COLUMNS, *names]),
        expected=f"scenario, hour, and {names[0] if names else LOAD}",
        notes=notes,
        max_bytes=MAX_SCHEDULE_BYTES,
        most_rows=MAX_OUTCOME_ROWS,
    )
    _require_columns(table, names)
    series = [name for name in (*names, LOAD) if name in table.columns]
    values = table.numbers(dict.fromkeys(series, "MW"))
    for name in series:
        table.require_within(name, values[name], 0, MAX_MW)
    rows = _rows_by_scenario(table, problem.hours)
    probability = _probabilities(table, rows)
    table.raise_mistakes()
    mw = np.stack([np.array(values[name])[list(rows.values())] for name in series], axis=1)
    if certain := [farm.name for farm in problem.farms if farm.name not in series]:
        table.note(f"with no column, {', '.join(certain)} gives its scheduled power every time")
    outcomes = _outcomes(list(rows), probability, series, mw)
    require_plausible(outcome_suspicions(outcomes, problem, str(path)), silence, has_flag=True)
    return outcomes


def _outcomes(
    labels: list[str], probability: list[float], series: list[str], mw: np.ndarray
) -> Outcomes:
    """The load, if it is among the series, is the last."""
    sources = tuple(name for name in series if name != LOAD)
    load_mw = mw[:, -1] if LOAD in series else None
    return Outcomes(tuple(labels), np.array(probability), sources, mw[:, : len(sources)], load_mw)


def _require_columns(table: Table, names: Sequence[str]) -> None:
    """Outcomes under a mistyped name would be lost."""
    known = f"the columns can be {first_few([*OWN_COLUMNS, *names], _LISTED)}"
    if cost := table.columns.pop("cost", None):
        table.unknown.append(cost)
    for column in filter(lambda column: column.heading, table.unknown):
        near = difflib.get_close_matches(column.heading, [*OWN_COLUMNS, *names], 1)
        hint = f"is it {near[0]}?" if near else known
        table.fault(f"the column {column.heading!r} names no farm or renewable; {hint}")
    table.raise_mistakes()
    table.require(["scenario", "hour"])
    if not table.columns.keys() & {*names, LOAD}:
        table.fault(f"no column has MW; {known}")
    table.raise_mistakes()


def _rows_by_scenario(table: Table, hours: int) -> dict[str, list[int]]:
    """The index of the record of each hour, with the scenarios in the order of the file."""
    found: dict[str, dict[float, int]] = {}
    numbers = table.numbers({"hour": "a plain number"}, small=True)["hour"]
    for index, (cell, hour) in enumerate(
        zip(table.columns["scenario"].cells, numbers, strict=True)
    ):
        if not (label := unguard_cell(cell)):
            table.fault("is empty; name the scenario in every row", "scenario", index)
        elif not math.isnan(hour) and (hour < 1 or not hour.is_integer()):
            table.fault(f"{hour:g} is no hour's number; they count from 1", "hour", index)
        elif found.setdefault(label, {}).setdefault(hour, index) != index and hour >= 1:
            table.fault(f"scenario {label} has hour {hour:g} twice", "hour", index)
    if len(found) > MAX_OUTCOMES:
        table.fault(f"its {len(found):,} scenarios are over the limit of {MAX_OUTCOMES:,}")
    table.raise_mistakes()
    wanted = range(1, hours + 1)
    for label, rows in found.items():
        if missing := [str(hour) for hour in wanted if hour not in rows]:
            lacks = f"scenario {label} lacks hour {first_few(missing, _LISTED)}"
            table.fault(f"{lacks}; each needs the load's {hours:,} hours")
            table.raise_mistakes()
    if max(numbers) > hours:
        table.note(f"the first {hours:,} of its {max(numbers):,.0f} hours are used")
    return {label: [rows[hour] for hour in wanted] for label, rows in found.items()}


def _probabilities(table: Table, rows: dict[str, list[int]]) -> list[float]:
    """One row of a scenario may state it for all."""
    if "probability" not in table.columns:
        return [1 / len(rows)] * len(rows)
    blank = {"probability": {"": math.nan}}
    stated = table.numbers({"probability": "a plain number"}, blank, small=True)["probability"]
    table.raise_mistakes()
    chances = []
    for label, indices in rows.items():
        own = sorted({stated[index] for index in indices if not math.isnan(stated[index])})
        if len(own) != 1 or not 0 < own[0] <= 1:
            has = first_few([f"{chance:g}" for chance in own], 3) or "none"
            fault = f"scenario {label} has {has}; give it one probability, over 0 and up to 1"
            table.fault(fault, "probability", indices[0])
        chances += own[:1]
    table.raise_mistakes()
    if abs((total := math.fsum(chances)) - 1) < 1e-12:
        return chances
    if abs(total - 1) > _ROUNDED_SUM:
        table.fault(f"the scenarios' probabilities add up to {total:.6g}, not to 1", "probability")
    elif abs(total - 1) > 1e-6:
        table.note(f"the probabilities add up to {total:.6g}, and are scaled to 1")
    return [chance / total for chance in chances]


def outcomes_csv(outcomes: Outcomes) -> str:
    mw, series = outcomes.mw, [*outcomes.sources]
    if outcomes.load_mw is not None:
        mw, series = np.concatenate([mw, outcomes.load_mw[:, None]], axis=1), [*series, LOAD]
    rows: Iterator[list[Cell]] = (
        [label, hour, chance, *hour_mw]
        for label, chance, own_mw in zip(outcomes.labels, outcomes.probability, mw, strict=True)
        for hour, hour_mw in enumerate(own_mw.T.tolist(), start=1)
    )
    return csv_text([*OWN_COLUMNS[:3], *series], rows)


def stored_outcomes(path: Path, hours: int) -> Outcomes:
    """A file of `outcomes_csv` in a results folder."""
    with stored_rows(path, OWN_COLUMNS[:3]) as rows:
        chances, values, series = {}, [], list[str]()
        for index, row in enumerate(rows):
            label, hour, chances[label] = (row.pop(name) for name in OWN_COLUMNS[:3])
            if int(hour) != index % hours + 1:
                raise ValueError("its hours are not those of the problem")
            values.append(list(map(float, row.values())))
            series = series or list(row)
        mw = np.reshape(values, (len(chances), hours, -1)).transpose(0, 2, 1)
        return _outcomes(list(chances), list(map(float, chances.values())), series, mw.copy())

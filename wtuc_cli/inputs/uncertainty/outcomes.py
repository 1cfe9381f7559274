"""A table of outcomes: a row for each `scenario` and `hour`, with the MW of what is uncertain."""

import difflib
import math
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.hourly_table import HourlyTable
from wtuc_cli.inputs.limits import MAX_MW, MAX_OUTCOME_ROWS, MAX_OUTCOMES, MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.plausibility import outcome_suspicions, require_plausible
from wtuc_cli.inputs.stored import stored_rows
from wtuc_cli.inputs.tables import Table, key_of, meaning, read_table
from wtuc_cli.inputs.tables.decimals import split_number
from wtuc_cli.inputs.tables.options import WHOLE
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
    by_key = {key_of(name): name for name in (*names, *OWN_COLUMNS)}

    def recognise(heading: str) -> tuple[str, str] | None:
        return (heading, "") if heading in names else meaning(heading, by_key)

    table = read_table(path, WHOLE, known=recognise, notes=notes, max_bytes=MAX_SCHEDULE_BYTES)
    if len(table) > MAX_OUTCOME_ROWS:
        raise table.refusal(f"over the limit of {MAX_OUTCOME_ROWS:,} rows")
    hourly = HourlyTable(table, recognise)
    columns, series = hourly.columns, [name for name in (*names, LOAD) if name in hourly.columns]
    _require_known(hourly, names, series)
    values = [hourly.numbers(name, "MW", {}) for name in series]
    for name, own in zip(series, values, strict=True):
        table.require_within(columns[name], own.tolist(), 0, MAX_MW)
    rows = _rows_by_scenario(table, columns, problem.hours)
    probability = [1 / len(rows)] * len(rows)
    if "probability" in columns:
        probability = _probabilities(table, columns["probability"], rows)
    table.raise_faults()
    mw = np.stack([own[list(rows.values())] for own in values], axis=1)
    if certain := [farm.name for farm in problem.farms if farm.name not in series]:
        table.note(f"with no column, {', '.join(certain)} gives its scheduled power every time")
    outcomes = _outcomes(list(rows), probability, series, mw)
    require_plausible(outcome_suspicions(outcomes, problem, str(path)), silence, has_flag=True)
    return outcomes


def _outcomes(
    labels: list[str], probability: list[float], series: list[str], mw: NDArray[np.float64]
) -> Outcomes:
    """The load, if it is among the series, is the last."""
    sources = tuple(name for name in series if name != LOAD)
    load_mw = mw[:, -1] if LOAD in series else None
    return Outcomes(tuple(labels), np.array(probability), sources, mw[:, : len(sources)], load_mw)


def _require_known(hourly: HourlyTable, names: list[str], series: list[str]) -> None:
    """A heading of numbers must be known, since outcomes under a mistyped name would be lost."""
    table, known = hourly.table, [*OWN_COLUMNS, *names]
    choices = f"the columns can be {first_few(known, _LISTED)}"
    if lacking := [name for name in OWN_COLUMNS[:2] if name not in hourly.columns]:
        raise table.refusal(
            f"the column {' and '.join(lacking)} is missing; the file needs a row for each "
            f"scenario and hour, and not a column for each scenario or hour; {choices}"
        )
    for column in hourly.unknown:
        if (heading := table.headings[column]) and any(map(split_number, {*table.cells(column)})):
            hint = "".join(
                f"is it {near}?" for near in difflib.get_close_matches(heading, known, 1)
            )
            table.fault(f"the column {heading!r} names no farm or renewable; {hint or choices}")
        elif heading:
            table.note(f"{heading!r} has no numbers, and is not used")
    if not (table.faults or series):
        table.fault(f"no column has MW; {choices}")
    table.raise_faults()


def _rows_by_scenario(table: Table, columns: dict[str, int], hours: int) -> dict[str, list[int]]:
    """The row of each hour, with the scenarios in the order of the file."""
    found: dict[str, dict[float, int]] = {}
    of_label, of_hour = columns["scenario"], columns["hour"]
    numbers = table.numbers(of_hour, "the hour's number").tolist()
    for row, (cell, hour) in enumerate(zip(table.cells(of_label), numbers, strict=True)):
        if not (label := unicodedata.normalize("NFC", unguard_cell(cell))):
            table.fault("is empty; name the scenario in every row", of_label, row)
        elif not math.isnan(hour) and (hour < 1 or not hour.is_integer()):
            table.fault(f"{hour:g} is no hour's number; they count from 1", of_hour, row)
        elif found.setdefault(label, {}).setdefault(hour, row) != row:
            table.fault(f"scenario {label} has hour {hour:g} twice", of_hour, row)
    if len(found) > MAX_OUTCOMES:
        table.fault(f"its {len(found):,} scenarios are over the limit of {MAX_OUTCOMES:,}")
    table.raise_faults()
    wanted = range(1, hours + 1)
    for label, rows in found.items():
        if missing := [str(hour) for hour in wanted if hour not in rows]:
            lacks = f"scenario {label} lacks hour {first_few(missing, _LISTED)}"
            raise table.refusal(f"{lacks}; each needs the load's {hours:,} hours")
    if max(numbers) > hours:
        table.note(f"the first {hours:,} of its {max(numbers):,.0f} hours are used")
    return {label: [rows[hour] for hour in wanted] for label, rows in found.items()}


def _probabilities(table: Table, column: int, rows: dict[str, list[int]]) -> list[float]:
    """One row of a scenario may state it for all."""
    stated = table.numbers(column, "a plain number", {"": math.nan}).tolist()
    table.raise_faults()
    chances = []
    for label, own_rows in rows.items():
        own = sorted({stated[row] for row in own_rows if not math.isnan(stated[row])})
        if len(own) != 1 or not 0 < own[0] <= 1:
            has = first_few([f"{chance:g}" for chance in own], 3) or "none"
            fault = f"scenario {label} has {has}; give it one probability, over 0 and up to 1"
            table.fault(fault, column, own_rows[0])
        chances += own[:1]
    table.raise_faults()
    if abs((total := math.fsum(chances)) - 1) < 1e-12:
        return chances
    if abs(total - 1) > _ROUNDED_SUM:
        table.fault(f"the scenarios' probabilities add up to {total:.6g}, not to 1", column)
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

"""A table of MW, or a commitment of zeros and ones."""

import functools
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from wtuc_cli.inputs.limits import MAX_MW, MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.schedule_columns import (
    optional_headings,
    required_columns,
    schedule_or_commitment,
)
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.inputs.tables.headings import Recogniser, key_of, meaning, spellings
from wtuc_cli.inputs.tables.table import Table
from wtuc_cli.inputs.times.hour_column import HOUR_NAMES, hour_order, prepare_hours
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule

_OTHER_NAMES = HOUR_NAMES | spellings(cost="totalcost hourlycost")
STATES = {"on": 1.0, "true": 1.0, "yes": 1.0, "off": 0.0, "false": 0.0, "no": 0.0, "-": 0.0}


def read_schedule(path: Path, problem: Problem, *, notes: list[str]) -> Schedule | Commitment:
    names, states = problem.names, [name + ON_SUFFIX for name in problem.names]
    others = [name for group in optional_headings(problem).values() for name in group]
    table = read_table(
        path,
        recogniser([*names, *states, *others]),
        expected=f"hour, {', '.join(names[:3])} and so on",
        notes=notes,
        max_bytes=MAX_SCHEDULE_BYTES,
    )
    prepare_hours(table)
    only_states = not any(name in table.columns for name in names)
    only_states &= any(name in table.columns for name in states)
    required = states if only_states else required_columns(problem, table.columns)
    table.require(required)
    order = hour_order(table)
    if len(table) != problem.hours:
        table.fault(f"it has {len(table):,} hours, and the load has {problem.hours:,}")
    fields = [*required, *states]
    values = table.numbers(dict.fromkeys(fields, "MW"), dict.fromkeys(fields, STATES))
    require_states(table, {name: values[name] for name in states if name in values})
    for name in () if only_states else required:
        table.require_within(name, values.get(name, ()), -MAX_MW, MAX_MW)
    table.raise_mistakes()
    columns = {name: np.array(column)[order] for name, column in values.items()}
    if only_states:
        return np.array([columns[name] for name in states]) != 0
    return schedule_or_commitment(problem, columns)


def recogniser(names: Iterable[str]) -> Recogniser:
    """Names match loosely too, where that leaves them distinct."""
    exact = set(names)
    counts = Counter(map(key_of, exact))
    loose = {key_of(name): name for name in exact if counts[key_of(name)] == 1 and key_of(name)}

    @functools.lru_cache(maxsize=100_000)
    def recognise(heading: str) -> tuple[str, str] | None:
        if heading in exact or heading in ("hour", "cost"):
            return heading, ""
        if not heading.strip("0123456789.,-"):  # or the value 1.0 would name the unit 10
            return None
        return meaning(heading, loose) or meaning(heading, _OTHER_NAMES)

    return recognise


def require_states(table: Table, columns: dict[str, list[float]]) -> None:
    for name, column in columns.items():
        for index, value in enumerate(column):
            if value not in (0, 1) and not np.isnan(value):
                table.fault(f"{value:g} should be 0 or 1", name, index)

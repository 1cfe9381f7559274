"""A table of MW, or a commitment of zeros and ones."""

import functools
from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.limits import MAX_MW, MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.tables.finder import read_table
from wtuc_cli.inputs.tables.headings import Recogniser, key_of, meaning, spellings
from wtuc_cli.inputs.tables.table import Table
from wtuc_cli.inputs.times.hour_column import HOUR_NAMES, hour_order, prepare_hours
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule

_OTHER_NAMES = HOUR_NAMES | spellings(cost="totalcost hourlycost")
_STATES = {"on": 1.0, "true": 1.0, "yes": 1.0, "off": 0.0, "false": 0.0, "no": 0.0, "-": 0.0}


def read_schedule(path: Path, problem: Problem, *, notes: list[str]) -> Schedule | Commitment:
    """Without their columns, the renewables give what the load leaves."""
    names = problem.names
    renewables = [each.name for each in problem.renewables]
    table = read_table(
        path,
        _recogniser(names, renewables),
        expected=f"hour, {', '.join(names[:3])} and so on",
        notes=notes,
        max_bytes=MAX_SCHEDULE_BYTES,
    )
    prepare_hours(table)
    states = [name + ON_SUFFIX for name in names]
    only_states = not any(name in table.columns for name in names)
    only_states &= any(name in table.columns for name in states)
    if only_states or not any(name in table.columns for name in renewables):
        renewables = []
    table.require(states if only_states else [*names, *renewables])
    order = hour_order(table)
    if len(table) != problem.hours:
        table.fault(f"it has {len(table):,} hours, and the load has {problem.hours:,}")
    fields = [*names, *states, *renewables]
    values = table.numbers(dict.fromkeys(fields, "MW"), dict.fromkeys(fields, _STATES))
    _require_in_range(table, values, set(states))
    table.raise_mistakes()
    mw = np.array([values[name] for name in (states if only_states else names)])[:, order]
    if only_states:
        return mw != 0
    stated = {
        row: np.array(values[name])[order] for row, name in enumerate(states) if name in values
    }
    renewable_mw = np.array([values[name] for name in renewables])[:, order] if renewables else None
    return schedule_or_commitment(mw, stated, renewable_mw)


def schedule_or_commitment(
    mw: NDArray[np.float64],
    stated: dict[int, NDArray[np.float64]],
    renewable_mw: NDArray[np.float64] | None = None,
) -> Schedule | Commitment:
    """`stated` has the `_on` columns by row. Without any, zeros and ones are a commitment."""
    on = mw != 0
    for row, state in stated.items():
        on[row] = state != 0
    return on if not stated and np.isin(mw, (0, 1)).all() else Schedule(on, mw, renewable_mw)


def _recogniser(names: tuple[str, ...], renewables: list[str]) -> Recogniser:
    """Names match loosely too, where that leaves them distinct."""
    exact = {*names, *renewables, *(name + ON_SUFFIX for name in names)}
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


def _require_in_range(table: Table, values: dict[str, list[float]], states: set[str]) -> None:
    for name, column in values.items():
        if name not in states:
            table.require_within(name, column, -MAX_MW, MAX_MW)
            continue
        for index, value in enumerate(column):
            if value not in (0, 1) and not np.isnan(value):
                table.fault(f"{value:g} should be 0 or 1", name, index)

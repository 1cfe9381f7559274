"""A table of MW, or a commitment of zeros and ones."""

from pathlib import Path

import numpy as np

from wtuc_cli.inputs.hourly_table import STATES, HourlyTable, recogniser
from wtuc_cli.inputs.limits import MAX_MW, MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.schedule_columns import (
    optional_headings,
    required_columns,
    schedule_or_commitment,
)
from wtuc_cli.inputs.tables import read_table
from wtuc_cli.inputs.tables.options import WHOLE
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule


def read_schedule(path: Path, problem: Problem, *, notes: list[str]) -> Schedule | Commitment:
    names, states = problem.names, [name + ON_SUFFIX for name in problem.names]
    others = [name for group in optional_headings(problem).values() for name in group]
    recognise = recogniser([*names, *states, *others])
    table = read_table(path, WHOLE, known=recognise, notes=notes, max_bytes=MAX_SCHEDULE_BYTES)
    hourly = HourlyTable(table, recognise)
    present = hourly.columns.keys()
    has_only_states = present.isdisjoint(names) and not present.isdisjoint(states)
    outputs = [] if has_only_states else required_columns(problem, present)
    hourly.require(states if has_only_states else outputs)
    order = hourly.order()
    if len(table) != problem.hours:
        table.fault(f"it has {len(table):,} hours, and the load has {problem.hours:,}")
    values = {name: hourly.states(name, STATES) for name in states if name in present}
    for name in (name for name in outputs if name in present):
        values[name] = hourly.numbers(name, "MW", STATES)
        table.require_within(hourly.columns[name], values[name], -MAX_MW, MAX_MW)
    table.raise_faults()
    columns = {name: column[order] for name, column in values.items()}
    if has_only_states:
        return np.array([columns[name] for name in states]) != 0
    return schedule_or_commitment(problem, columns)

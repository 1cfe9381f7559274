"""A table of the hours in which units are held on or off."""

import difflib
import math
from collections.abc import Sequence
from pathlib import Path

from wtuc_cli.inputs.hourly_table import STATES, HourlyTable, recogniser
from wtuc_cli.inputs.limits import MAX_SCHEDULE_BYTES
from wtuc_cli.inputs.tables import Table, key_of, read_table
from wtuc_cli.inputs.tables.fields import REMARKS
from wtuc_cli.inputs.tables.options import TableOptions
from wtuc_cli.inputs.tables.table import ABSENT

Holds = dict[str, dict[int, bool]]  # by unit, and by hour from 0

_CELLS = STATES | {"": math.nan, "-": math.nan, ABSENT: math.nan}


def read_holds(
    options: TableOptions, names: Sequence[str], hours: int, *, notes: list[str]
) -> Holds:
    """Only the hours that hold a unit need a row."""
    recognise, path = recogniser(names), Path(options.file)
    table = read_table(path, options, known=recognise, notes=notes, max_bytes=MAX_SCHEDULE_BYTES)
    hourly, ignored = HourlyTable(table, recognise), table.ignored(options)
    ignored |= {c for c in hourly.unknown if key_of(table.headings[c]) in REMARKS.split()}
    # A hold under a mistyped name would be lost.
    for column in () if options.ignores_rest else {*hourly.unknown} - ignored:
        near = difflib.get_close_matches(table.headings[column], names, 1, 0.3)
        hint = f"is it {near[0]}? Rename it" if near else "rename it"
        table.fault(f"{table.shown(column)} names no unit; {hint}, or list it under `ignore`")
    hourly.require(["hour"])
    table.raise_faults()
    rows = _rows_by_hour(table, hourly.columns["hour"])
    held = [name for name in names if hourly.columns.get(name, -1) not in {-1, *ignored}]
    cells = {name: hourly.states(name, _CELLS) for name in held}
    table.raise_faults()
    if max(rows) >= hours:
        table.note(f"its rows after hour {hours:,}, where the load ends, are not used")
    return {
        name: {h: bool(on[row]) for h, row in rows.items() if h < hours and on[row] in (0, 1)}
        for name, on in cells.items()
    }


def _rows_by_hour(table: Table, column: int) -> dict[int, int]:
    rows: dict[int, int] = {}
    for row, hour in enumerate(table.numbers(column, "the number of one hour, from 1").tolist()):
        if math.isnan(hour):
            continue
        if hour < 1 or not hour.is_integer():
            table.fault(f"{hour:g} is no hour's number; they count from 1", column, row)
        elif rows.setdefault(int(hour) - 1, row) != row:
            table.fault(f"hour {hour:g} is repeated; give each hour one row", column, row)
    return rows

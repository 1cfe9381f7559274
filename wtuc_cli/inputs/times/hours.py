"""The hours of a table that has exactly one row for each, as a schedule has."""

import numpy as np

from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.inputs.tables import Form, Table, aliases
from wtuc_cli.inputs.times.cells import HOUR_SECONDS
from wtuc_cli.inputs.times.columns import find_time
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.times.reader import TimeReader
from wtuc_cli.text import first_few

HOUR_ALIASES = aliases(
    hour="hours hr hrs h t time period interval hourofday hourending he timeperiod datetime "
    "timestamp snapshot stunde",
    date="day",
)
_LISTED = 8


def hour_order(table: Table, hour: int | None, date: int | None = None) -> list[int]:
    """The row of each hour, by these columns. It means nothing if the table then has faults."""
    if len(table) > MAX_HOURS:
        raise table.refusal(f"its {len(table):,} hours are over the limit of {MAX_HOURS:,}")
    if hour is None:
        table.note("there is no column of hours, so the rows are taken in order from hour 1")
        return list(range(len(table)))
    is_repeated = len(set(table.cells(hour))) < len(table)
    columns = [date, hour] if date is not None and is_repeated else [hour]
    form = Form(table)
    names = [form.name(column) for column in columns]
    time = find_time(table, names, range(len(table.headings)), form)
    # Only the order counts here, so nothing that the form may ask does.
    line = TimeReader(table, time, TimeOptions(step_minutes=60), form).timeline()
    seconds = np.full(len(table), np.nan)
    seconds[line.rows] = line.steady - (HOUR_SECONDS - 1) * line.ended
    hours = 1 + (seconds - np.nanmin(seconds) * line.has_days) / HOUR_SECONDS
    places: dict[float, int] = {}
    for row, (cell, own) in enumerate(zip(table.cells(hour), hours.tolist(), strict=True)):
        if not own.is_integer():
            table.fault(f"{cell[:40]!r} is not a whole hour, nor an hour's number", hour, row)
        elif places.setdefault(own, row) != row:
            table.fault(f"hour {own:.0f} is repeated; number the hours on, without end", hour, row)
    span = range(1, min(int(max(places, default=0)), 2 * MAX_HOURS) + 1)
    if (missing := [str(each) for each in span if each not in places]) and not table.faults:
        table.fault(f"hour {first_few(missing, _LISTED)} is missing", hour)
    return [places[each] for each in sorted(places)]

"""The hours of a table that has exactly one row for each, as a schedule has."""

import reprlib

from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.inputs.tables import Form, Table, aliases
from wtuc_cli.inputs.times.cells import HOUR_SECONDS
from wtuc_cli.inputs.times.layout import find_time
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.times.reader import read_timeline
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
    assert time is not None
    # Only the order counts here, so nothing that the form may ask does.
    line = read_timeline(table, time, TimeOptions(step_minutes=60), form)
    lead = HOUR_SECONDS - 1 if line.ended else 0
    first = int(line.steady.min()) - lead if line.has_days else 0
    seconds = dict(zip(line.rows.tolist(), (line.steady - lead - first).tolist(), strict=True))
    places: dict[int, int] = {}
    for row, cell in enumerate(table.cells(hour)):
        earlier, rest = divmod(seconds.get(row, 1), HOUR_SECONDS)
        if rest:
            table.fault(
                f"{reprlib.repr(cell)} is not a whole hour, nor an hour's number", hour, row
            )
        elif places.setdefault(earlier + 1, row) != row:
            table.fault(
                f"hour {earlier + 1} is repeated; number the hours on, without end", hour, row
            )
    span = range(1, min(max(places, default=0), 2 * MAX_HOURS) + 1)
    if (missing := [str(each) for each in span if each not in places]) and not table.faults:
        table.fault(f"hour {first_few(missing, _LISTED)} is missing", hour)
    return [places[each] for each in sorted(places)]

"""Puts the records of an hourly table in order, and names the hours missing or repeated."""

import re
import reprlib

from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.inputs.tables.headings import spellings
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.tables.table import Table, is_total
from wtuc_cli.inputs.tables.times import DAY_SECONDS, Unreadable, day_numbers, split_moment

HOUR_NAMES = spellings(
    hour="hours hr hrs h t time period interval hourofday hourending he timeperiod "
    "datetime timestamp"
)
_HOUR = re.compile(r"(?:hour|hr|he|h|t)?[ _]?(\d{1,9})(?:[.,]0*|:00(?::00)?)? ?h?", re.IGNORECASE)
_SCIENTIFIC = re.compile(r"\d([.,]\d*)?e\+?0?\d", re.IGNORECASE | re.ASCII)
_LISTED = 8


def prepare_hours(table: Table) -> None:
    """Find the column of hours, and leave out the totals under it."""
    table.adopt_label("hour")
    while table and is_total(table.record(-1)):
        table.drop_total()
    if len(table) > MAX_HOURS:
        table.fault(f"its {len(table):,} hours are over the limit of {MAX_HOURS:,}")
        table.raise_mistakes()


def hour_order(table: Table) -> list[int]:
    """The index of each hour's record. It means nothing if the table has mistakes."""
    if "hour" not in table.columns:
        table.note("there is no column of hours, so the values are taken in order from hour 1")
        return list(range(len(table)))
    cells = table.columns["hour"].cells
    hours = _dated_hours(table, cells) or [_hour(cell) for cell in cells]
    if 0 in hours:
        table.note("the hours count from 0, so its hour 0 is hour 1 here")
    places: dict[int, int] = {}
    for index, hour in enumerate(hours):
        if hour is None:
            table.fault(f"{reprlib.repr(cells[index])} is not an hour's number", "hour", index)
        elif hour in places:
            table.fault(f"hour {hour} is repeated; number the hours on, without end", "hour", index)
        else:
            places[hour] = index
    span = range(int(0 not in places), min(max(places, default=0), 2 * MAX_HOURS) + 1)
    missing = [str(hour) for hour in span if hour not in places]
    if missing and None not in hours:
        more = f" and {len(missing) - _LISTED:,} more" if len(missing) > _LISTED else ""
        table.fault(f"hour {', '.join(missing[:_LISTED])}{more} is missing", "hour")
    return [places[hour] for hour in sorted(places)]


def _hour(cell: str) -> int | None:
    found = _HOUR.fullmatch(plain(cell))
    if found:
        return int(found[1])
    # A spreadsheet may show a whole column in scientific format.
    value = float(cell.replace(",", ".")) if _SCIENTIFIC.fullmatch(cell) else 0.5
    return int(value) if value.is_integer() else None


def _dated_hours(table: Table, cells: list[str]) -> list[int | None]:
    """The hours from 1, if every cell is a date and a whole hour."""
    if not all(":" in cell and len(cell) > 10 for cell in cells):
        return []
    dates, seconds = zip(*map(split_moment, cells), strict=True)
    try:
        days = day_numbers(dates, None, "write the dates as 2024-01-31")
    except Unreadable as doubt:
        table.fault(str(doubt), "hour")
        table.raise_mistakes()
    moments = [
        day * DAY_SECONDS + second
        for day, second in zip(days, seconds, strict=True)
        if day is not None and second is not None and second % 3600 == 0
    ]
    if len(moments) < len(cells):
        return []
    first = min(moments)
    table.note(f"hour 1 is {cells[moments.index(first)]}")
    return [(moment - first) // 3600 + 1 for moment in moments]

"""Puts the records of an hourly table in order, and names the hours missing or repeated."""

import re
import reprlib
from collections.abc import Sequence

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.inputs.tables.headings import key_of, spellings
from wtuc_cli.inputs.tables.numbers import plain
from wtuc_cli.inputs.tables.table import Table, is_total
from wtuc_cli.inputs.tables.times import (
    DAY_SECONDS,
    Unreadable,
    clock_seconds,
    day_numbers,
    split_moment,
)

HOUR_NAMES = spellings(
    hour="hours hr hrs h t time period interval hourofday hourending he timeperiod "
    "datetime timestamp"
)
_HOUR = re.compile(r"(?:hour|hr|he|h|t)?[ _]?(\d{1,9})(?:[.,]0*|:00(?::00)?)? ?h?", re.IGNORECASE)
_SCIENTIFIC = re.compile(r"\d([.,]\d*)?e\+?0?\d", re.IGNORECASE | re.ASCII)
_RANGE = re.compile(r"(\d\d?)(?::00)? ?- ?(\d\d?)(?::00)?")
_EXTREME = re.compile(r"(peak|max|maximum|min|minimum)(load|demand)?")
_LISTED = 8


def prepare_hours(table: Table) -> None:
    """Find the column of hours, and leave out the totals under it."""
    table.adopt_label("hour")
    while table and _is_summary(table.record(-1)):
        table.drop_total()
    if len(table) > MAX_HOURS:
        table.fault(f"its {len(table):,} hours are over the limit of {MAX_HOURS:,}")
        table.raise_mistakes()
    if "hour" in table.columns:
        _number_through_days(table)
        _refuse_unheaded_block(table)


def _is_summary(cells: list[str]) -> bool:
    return is_total(cells) or any(_EXTREME.fullmatch(key_of(cell)) for cell in cells)


def _number_through_days(table: Table) -> None:
    """Hours that start again each day go on counting, if a column gives the day."""
    column = table.columns["hour"]
    hours = [hour for hour in map(_hour, column.cells) if hour is not None]
    dates = next((c for c in table.unknown if key_of(c.heading) in ("date", "day")), None)
    if dates is None or len(hours) < len(table) or len(set(hours)) == len(hours):
        return
    if all(re.fullmatch(r"[0-9]{1,3}", cell) for cell in dates.cells):
        days = [int(cell) for cell in dates.cells]
    else:
        read = _days(table, [split_moment(cell)[0] for cell in dates.cells])
        days = [day for day in read if day is not None]
    if len(days) == len(hours):
        first = min(days)
        column.cells = [str(h + 24 * (day - first)) for day, h in zip(days, hours, strict=True)]
        table.unknown.remove(dates)


def _refuse_unheaded_block(table: Table) -> None:
    last = _hour(table.columns["hour"].cells[-1]) if table else None
    for column in table.unknown:
        start = [_hour(cell) for cell in column.cells[:2]]
        if last and not column.heading and start == [last + 1, last + 2]:
            table.fault(f"it seems to go on at hour {last + 1}; give that block the headings too")


def _days(table: Table, dates: Sequence[str]) -> list[int | None]:
    try:
        return day_numbers(dates, None, "write the dates as 2024-01-31")
    except Unreadable as doubt:
        raise InputError(f"{table.source}: {doubt}") from None


def hour_order(table: Table) -> list[int]:
    """The index of each hour's record. It means nothing if the table has mistakes."""
    if "hour" not in table.columns:
        table.note("there is no column of hours, so the values are taken in order from hour 1")
        return list(range(len(table)))
    cells = table.columns["hour"].cells
    hours = _dated_hours(table, cells) or [_hour(cell) for cell in cells]
    if hours == [*range(1, 24), 0]:
        table.note("its last hour, midnight, is read as hour 24")
        hours[-1] = 24
    if 0 in hours:
        table.note("the hours count from 0, so its hour 0 is hour 1 here")
    places: dict[int, int] = {}
    for index, hour in enumerate(hours):
        if hour is None:
            remedy = "; give one value for each whole hour" * (":" in cells[index])
            cell = reprlib.repr(cells[index])
            table.fault(f"{cell} is not an hour's number{remedy}", "hour", index)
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
    if (span := _RANGE.fullmatch(plain(cell))) and int(span[2]) % 24 == (int(span[1]) + 1) % 24:
        return int(span[1]) + 1
    if (seconds := clock_seconds(cell)) is not None:
        return None if seconds % 3600 else seconds // 3600
    # A spreadsheet may show a whole column in scientific format.
    value = float(cell.replace(",", ".")) if _SCIENTIFIC.fullmatch(cell) else 0.5
    return int(value) if value.is_integer() else None


def _dated_hours(table: Table, cells: list[str]) -> list[int | None]:
    """The hours from 1, if every cell is a date and a whole hour."""
    if not all(":" in cell and len(cell) > 10 and _hour(cell) is None for cell in cells):
        return []
    starts = (re.sub(r"(?<=:\d\d) - .*", "", cell) for cell in cells)  # of a span of time
    dates, seconds = zip(*map(split_moment, starts), strict=True)
    days = _days(table, dates)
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

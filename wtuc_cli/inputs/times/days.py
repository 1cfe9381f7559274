"""The day of each row, from one column or from a year, month and day."""

import datetime

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.times import roles
from wtuc_cli.inputs.times.clocks import split_moment
from wtuc_cli.inputs.times.coding import TimeCells
from wtuc_cli.inputs.times.counts import read_count
from wtuc_cli.inputs.times.dates import Days, day_of, full_year, read_days

_LEAP_YEAR, _COMMON_YEAR = 2004, 2001


def days_of_rows(
    cells: TimeCells, order: str | None, wanted: int | None, notes: list[str]
) -> tuple[NDArray[np.float64], bool]:
    """NaN where there is none; and whether the days are surely those of the calendar."""
    columns, dates = cells.columns, list(cells.dates)
    if columns.date_parts:
        rows = [(date,) if isinstance(date, str) else date for date in dates]
        days = _from_parts([dict(zip(columns.date_parts, row, strict=True)) for row in rows])
    else:
        texts = [split_moment(date)[0] for date in dates] if columns.clock else dates
        order = order or roles.stated_date_order(columns.headings[columns.date[0]])
        days = read_days(texts, order, wanted)
    if days.note:
        notes.append(days.note)
    by_row = cells.dates.spread(days.ordinals)
    if columns.clock and "" in cells.dates:  # a date may stand only beside its first hour
        places = np.arange(len(by_row)) * (cells.dates.codes != cells.dates[""])
        by_row = by_row[np.maximum.accumulate(places)]
    return by_row, days.certain


def _from_parts(dates: list[dict[str, str]]) -> Days:
    leap = any(_ordinal(date, _LEAP_YEAR) and not _ordinal(date, _COMMON_YEAR) for date in dates)
    ordinals = [_ordinal(date, _LEAP_YEAR if leap else _COMMON_YEAR) for date in dates]
    return Days(ordinals, certain=all("year" in date for date in dates))


def _ordinal(date: dict[str, str], default_year: int) -> int | None:
    numbers = {part: read_count(cell) for part, cell in date.items()}
    year, day = numbers.get("year", default_year), numbers.get("day", numbers.get("day_of_year"))
    if year is None or day is None or not 1000 <= (year := full_year(int(year))) < 9000:
        return None
    if "month" not in date:
        return datetime.date(int(year), 1, 1).toordinal() + int(day) - 1 if day < 100_000 else None
    month = date["month"] if numbers["month"] is None else int(numbers["month"])
    return day_of(f"{year}-{month}-{int(day)}", "ymd")

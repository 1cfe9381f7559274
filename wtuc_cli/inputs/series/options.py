"""What a config may say of a time series."""

import datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from wtuc_cli.inputs.limits import MAX_HOURS, MAX_MW
from wtuc_cli.inputs.tables.options import (
    ColumnName,
    ColumnNames,
    Options,
    TableFile,
    TableOptions,
    Times,
    listed,
)


def _time_column(value: object) -> object:
    return None if value is None else ",".join(map(str, listed(value)))


def _start(value: object) -> str | int | None:
    """YAML reads an unquoted date as a date, which a results folder could not store."""
    if value is None or (type(value) is int and 0 < value < 10_000_000):
        return value
    if isinstance(value, str | int | datetime.date):
        try:
            datetime.datetime.fromisoformat(str(value).strip())
            return str(value).strip()
        except ValueError:
            pass
    raise ValueError(
        f"should be a date as 2021-03-10, a time as 2021-03-10 06:00, or the number of one of "
        f"the file's hours from 1, not {value!r}"
    )


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ValueError(
            f"should be a zone of the tz database, as Europe/Berlin or UTC, not {name!r}"
        ) from None


def _column_or_mw(value: object) -> object:
    is_mw = type(value) in (int, float) and isinstance(value, int | float)
    if is_mw and not 0 <= value <= MAX_MW:  # type: ignore[operator]
        raise ValueError(f"should be from 0 to {MAX_MW:,.0f} MW")
    if is_mw or value is None or (isinstance(value, str) and value.strip()):
        return value
    raise ValueError(f"should be a column's heading, or a number of MW, not {value!r}")


Start = Annotated[str | int | None, BeforeValidator(_start)]
Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


class TimeOptions(Options):
    """How to read a file's times where it does not show it, and which of its hours to take."""

    time_column: Annotated[str | None, BeforeValidator(_time_column)] = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    stamp: Literal["start", "end"] | None = None
    shift_hours: Annotated[float, Field(ge=-24, le=24)] = 0.0
    start: Start = None


class LoadOptions(TimeOptions, TableOptions):
    column: ColumnNames = ()  # several add up
    times: Times = ()
    hours: Annotated[int, Field(ge=1, le=MAX_HOURS, strict=True)] | None = None
    step_minutes: Annotated[int, Field(ge=1, le=60, strict=True)] | None = None
    zone: Annotated[str, AfterValidator(_zone)] | None = None
    utc_column: ColumnName | None = None  # the same times in UTC, which settle the clock changes

    @model_validator(mode="after")
    def _steps_fill_an_hour(self) -> "LoadOptions":
        if self.step_minutes and 60 % self.step_minutes:
            raise ValueError("step_minutes should divide an hour, as 5, 15, 30 and 60 do")
        return self


class BusTable(TableFile):
    """A table with a row for each plant: the columns of its name and of its bus."""

    name: ColumnName | None = None
    column: ColumnName | None = None


class RenewableOptions(LoadOptions):
    """In `min_mw` and `max_mw`, text names a column and a number holds for every hour."""

    name: Text
    curtail: bool = True
    min_mw: Annotated[float | str | None, BeforeValidator(_column_or_mw)] = None
    max_mw: Annotated[float | str | None, BeforeValidator(_column_or_mw)] = None
    capacity_credit: Annotated[float, Field(ge=0, le=1, strict=True)] = 1.0
    kind: Text | None = None
    bus: Annotated[Text | BusTable, Field(union_mode="left_to_right")] | None = None
    each_column: bool = False  # a plant for each column, under its heading

    @property
    def names(self) -> list[str | int]:
        """Of the columns that hold its output."""
        return [*self.column, *(b for b in (self.max_mw, self.min_mw) if isinstance(b, str))]

    @model_validator(mode="after")
    def _one_source_of_output(self) -> "RenewableOptions":
        if self.column and isinstance(self.max_mw, str):
            raise ValueError("column and max_mw both name the output; keep one")
        if self.each_column and str in (type(self.min_mw), type(self.max_mw)):
            raise ValueError("with each_column, min_mw and max_mw can only be numbers")
        return self

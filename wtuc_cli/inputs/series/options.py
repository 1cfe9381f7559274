"""What a config may say of a time series."""

from typing import Annotated

from pydantic import BeforeValidator, Field, model_validator

from wtuc_cli.inputs.limits import MAX_HOURS, MAX_MW
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.tables.options import ColumnName, ColumnNames, TableFile, TableOptions, Times
from wtuc_cli.inputs.times.options import Start as Start
from wtuc_cli.inputs.times.options import TimeOptions, Zone

Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


def _column_or_mw(value: object) -> object:
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not 0 <= value <= MAX_MW:
            raise ValueError(f"should be from 0 to {MAX_MW:,.0f} MW")
    elif value is not None and not (isinstance(value, str) and value.strip()):
        raise ValueError(f"should be a column's heading, or a number of MW, not {value!r}")
    return value


class LoadOptions(TimeOptions, TableOptions):
    """They serve every other series too."""

    column: ColumnNames = ()  # several add up
    times: Times = ()
    hours: Annotated[int, Field(ge=1, le=MAX_HOURS, strict=True)] | None = None
    zone: Zone | None = None
    utc_column: ColumnName | None = None  # the same times in UTC, which settle the clock changes


class BusTable(TableFile):
    """A table with a row for each plant: the columns of its name and of its bus."""

    name: ColumnName | None = None
    column: ColumnName | None = None


class RenewableOptions(LoadOptions):
    """In `min_mw` and `max_mw`, text names a column and a number holds for every hour."""

    name: Text
    curtail: bool = True
    min_mw: Annotated[float | str | None, BeforeValidator(_column_or_mw), Role.HEADING] = None
    max_mw: Annotated[float | str | None, BeforeValidator(_column_or_mw), Role.HEADING] = None
    capacity_credit: Annotated[float, Field(ge=0, le=1, strict=True)] = 1.0
    kind: Annotated[Text, Role.NAME] | None = None
    bus: Annotated[Text | BusTable, Field(union_mode="left_to_right"), Role.NAME] | None = None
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

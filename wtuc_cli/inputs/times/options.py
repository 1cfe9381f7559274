"""What a config may say of a file's times."""

import datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field

from wtuc_cli.inputs.tables.options import ColumnNames, Options

_FIRST_COMPACT_DATE = 10_000_000  # 20210310 is a date, and not the number of an hour


def _start(value: object) -> str | int | None:
    """YAML reads an unquoted date as a date, which a results folder could not store."""
    if value is None or (type(value) is int and 0 < value < _FIRST_COMPACT_DATE):
        return value
    try:
        datetime.datetime.fromisoformat(str(value).strip())
    except ValueError:
        raise ValueError(
            f"should be a date as 2021-03-10, a time as 2021-03-10 06:00, or the number of one of "
            f"the file's hours from 1, not {value!r}"
        ) from None
    return str(value).strip()


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ValueError(
            f"should be a zone of the tz database, as Europe/Berlin or UTC, not {name!r}"
        ) from None


Start = Annotated[str | int | None, BeforeValidator(_start)]
Zone = Annotated[str, AfterValidator(_zone)]


class TimeOptions(Options):
    """How to read a file's times where it does not show it, and where its hours begin."""

    time_column: Annotated[ColumnNames, BeforeValidator(lambda v: () if v is None else v)] = ()
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    stamp: Literal["start", "end"] | None = None
    step_minutes: Literal[1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60] | None = None
    shift_hours: Annotated[float, Field(ge=-24, le=24)] | None = None
    start: Start = None

import re
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.tables import Form, Table, factor
from wtuc_cli.inputs.tables.options import Part
from wtuc_cli.inputs.times.options import TimeOptions
from wtuc_cli.inputs.validation import fault_of

DEFAULT_SHEAR = 1 / 7
SPEED_UNITS = ("m/s", "mph", "km/h", "knots", "0.1 m/s")


class WindOptions(TimeOptions, Part):
    """The options of `wtuc wind fit`, which are also the keys of `wind.measurements`."""

    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    column: Annotated[str, Role.HEADING] | None = None
    unit: str | None = None
    height: Annotated[float, Field(gt=0, le=1000)] | None = None
    height_row: bool = False  # the first row under the headings has each column's height
    hub_height: Annotated[float, Field(gt=0, le=1000)] | None = None
    shear: Annotated[float, Field(ge=0, le=1)] | None = None
    hours: Annotated[int, Field(ge=1, le=10_000_000)] | None = None
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    missing: tuple[float, ...] = ()
    method: Literal["epf", "mle"] = "epf"
    min_samples: Annotated[int, Field(ge=2)] = 10

    @field_validator("column", mode="before")
    @classmethod
    def _one_or_two(cls, value: object) -> object:
        return ",".join(map(str, value)) if isinstance(value, list | tuple) else value

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, text: str | None) -> str | None:
        if text is not None and factor(text, "m/s") is None:
            raise ValueError(f"{text!r} is not a unit of speed; use {', '.join(SPEED_UNITS)}")
        return text

    @field_validator("months", "missing", mode="before")
    @classmethod
    def _listed(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, str):
            items = value.replace(",", " ").split()
            return [m for i in items for m in _months(i)] if info.field_name == "months" else items
        return [value] if isinstance(value, int | float) else value


class FlagForm(Form):
    """Asks for flags of `wtuc wind fit`, in place of a config's lines."""

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._source, self._asked = table.source, list[str]()

    def ask(self, reason: str, key: str = "", value: object = None, comment: str = "") -> None:
        option, _, column = key.partition(".")
        flag = f"; give `{option}`" * bool(key) + f" {column}=..." * bool(column)
        self._asked.append(f"{self._source}: {reason}{flag}" + f" ({comment})" * bool(comment))

    def raise_if_asked(self) -> None:
        if self._asked:
            raise InputError(*self._asked)


def as_flags(message: str) -> str:
    """The options that a message names in backticks."""

    def spell(found: re.Match[str]) -> str:
        return f"--{found[1].replace('_', '-')}{(found[2] or '').removeprefix(':')}"

    return re.sub(rf"`({'|'.join(WindOptions.model_fields)})(: [^`]+)?`", spell, message)


def options_from_flags(given: dict[str, Any]) -> WindOptions:
    given = {name: value for name, value in given.items() if name in WindOptions.model_fields}
    for option in ("where", "without"):
        texts, given[option] = given.get(option, ()), {}
        for column, equals, value in (text.partition("=") for text in texts):
            if not equals:
                raise InputError(f"--{option} {column}: give a column and a value, as station=260")
            given[option].setdefault(column, []).append(value)
    try:
        return WindOptions(**given)
    except ValidationError as error:
        faults = {str(each["loc"][0]): fault_of(each) for each in error.errors()}
        told = (as_flags(f"`{name}`: {fault}") for name, fault in faults.items())
        raise InputError(*told) from None


def _months(text: str) -> list[int] | list[str]:
    """A range may pass the year's end, as 11-2 does."""
    first, dash, last = text.partition("-")
    if not (dash and {first, last} <= {str(month) for month in range(1, 13)}):
        return [text]
    return [(int(first) + step - 1) % 12 + 1 for step in range((int(last) - int(first)) % 12 + 1)]

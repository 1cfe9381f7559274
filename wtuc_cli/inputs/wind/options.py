import shlex
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.options import TimeOptions
from wtuc_cli.inputs.tables.advice import as_yaml
from wtuc_cli.inputs.tables.options import Where, listed
from wtuc_cli.inputs.times.doubt import Doubt
from wtuc_cli.inputs.wind.speed_units import SPEED_UNITS, speed_unit

DEFAULT_SHEAR = 1 / 7


class WindOptions(TimeOptions):
    """The options of `wtuc wind fit`, which are also the keys of `wind.measurements`."""

    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    column: str | None = None
    unit: str | None = None
    height: Annotated[float, Field(gt=0, le=1000)] | None = None
    hub_height: Annotated[float, Field(gt=0, le=1000)] | None = None
    shear: Annotated[float, Field(ge=0, le=1)] | None = None
    where: Where = {}  # noqa: RUF012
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
        if text is not None and speed_unit(text) is None:
            raise ValueError(f"{text!r} is not a unit of speed; use {', '.join(SPEED_UNITS)}")
        return text and speed_unit(text)

    @field_validator("months", "missing", mode="before")
    @classmethod
    def _listed(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, str):
            items = value.replace(",", " ").split()
            return [m for i in items for m in _months(i)] if info.field_name == "months" else items
        return [value] if isinstance(value, int | float) else value


@dataclass(frozen=True)
class Request:
    """The options, and how the user spells them."""

    options: WindOptions
    as_keys: bool = False

    def flag(self, name: str) -> str:
        return f"wind.measurements.{name}" if self.as_keys else f"--{name.replace('_', '-')}"

    def refusal(self, source: str, doubt: Doubt) -> InputError:
        given = " and ".join(self._given(name, value) for name, value in doubt.options.items())
        remarks = "".join(f" ({remark})" for remark in doubt.remarks.values())
        return InputError(f"{source}: {doubt}" + f"; give {given}{remarks}" * bool(given))

    def _given(self, name: str, value: Any) -> str:
        if self.as_keys:
            return f"{self.flag(name)}: {as_yaml(value)}"
        words = [",".join(map(str, listed(value)))]
        if isinstance(value, dict):
            words = [f"{column}={cell}" for column, cell in value.items()]
        return " ".join(f"{self.flag(name)} {shlex.quote(word)}" for word in words)


def options_from_flags(given: dict[str, Any]) -> WindOptions:
    where: dict[str, list[str]] = {}
    for column, equals, value in (text.partition("=") for text in given.get("where", ())):
        if not equals:
            raise InputError(f"--where {column}: give a column and a value, as station=260")
        where.setdefault(column, []).append(value)
    given = given | {"where": where}
    try:
        return WindOptions(**{k: v for k, v in given.items() if k in WindOptions.model_fields})
    except ValidationError as error:
        flag = Request(WindOptions()).flag
        faults = {
            str(each["loc"][0]): each["msg"].removeprefix("Value error, ").removeprefix("Input ")
            for each in error.errors()
        }
        raise InputError(*(f"{flag(name)}: {fault}" for name, fault in faults.items())) from None


def _months(text: str) -> list[int] | list[str]:
    """A range may pass the year's end, as 11-2 does."""
    first, dash, last = text.partition("-")
    if not (dash and {first, last} <= {str(month) for month in range(1, 13)}):
        return [text]
    return [(int(first) + step - 1) % 12 + 1 for step in range((int(last) - int(first)) % 12 + 1)]

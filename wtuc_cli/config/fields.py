"""The kinds of value that a config's sections are made of."""

import functools
import re
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, FiniteFloat, TypeAdapter

from wtuc_cli.inputs.limits import MAX_COST, MAX_FARMS, MAX_NAME_LENGTH
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.tables.options import Options, listed

T = TypeVar("T")


class Section(Options):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


def by_type(kinds: dict[type, Any]) -> BeforeValidator:
    """Lets the value's type choose a member of a union, so a mistake is told for that one alone."""

    @functools.cache
    def adapter(written: Any) -> TypeAdapter[Any]:
        return TypeAdapter(next(kinds[each] for each in kinds if issubclass(written, each)))

    return BeforeValidator(lambda value: adapter(value.__class__).validate_python(value))


def _no_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _no_percentage(value: object) -> object:
    if isinstance(value, str) and (percent := re.fullmatch(r"(\d+\.?\d*) *%", value)):
        value = float(percent[1])
    elif not isinstance(value, int | float) or not 1 < value <= 100:
        return _no_boolean(value)
    raise ValueError(f"is a fraction: for {value:g}%, write {value / 100:g}")


def _text(value: object) -> object:
    return str(value) if type(value) is int else value


Count = Annotated[int, BeforeValidator(_no_boolean)]
Number = Annotated[FiniteFloat, BeforeValidator(_no_boolean)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_percentage)]
Price = Annotated[Number, Field(ge=0, le=MAX_COST)]
Seed = Annotated[Count, Field(ge=0, lt=2**63)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Name = Annotated[Text, Field(max_length=MAX_NAME_LENGTH)]
FilePath = Annotated[Text, Role.PATH]
BusName = Annotated[Text, Role.NAME]
Texts = Annotated[tuple[Text, ...], BeforeValidator(listed)]  # one, or a list
Items = Annotated[tuple[T, ...], Field(max_length=MAX_FARMS), BeforeValidator(listed)]

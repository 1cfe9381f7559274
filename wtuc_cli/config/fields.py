"""The kinds of value that a config's sections are made of."""

import re
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from wtuc_cli.inputs.limits import MAX_COST, MAX_FARMS, MAX_NAME_LENGTH
from wtuc_cli.inputs.tables.options import listed

T = TypeVar("T")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def __hash__(self) -> int:
        return hash(repr(self))  # some fields are dictionaries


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
Number = Annotated[float, BeforeValidator(_no_boolean)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_percentage)]
Price = Annotated[Number, Field(ge=0, le=MAX_COST)]
Seed = Annotated[Count, Field(ge=0, lt=2**63)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Name = Annotated[Text, Field(max_length=MAX_NAME_LENGTH)]
Texts = Annotated[tuple[Text, ...], BeforeValidator(listed)]  # one, or a list
Items = Annotated[tuple[T, ...], Field(max_length=MAX_FARMS), BeforeValidator(listed)]

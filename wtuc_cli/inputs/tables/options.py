"""What a config may say of any table: its file, the part to read and the columns to pass over."""

import math
import re
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_serializer,
    model_validator,
)

from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.truths import TRUTHS

REST = "rest"
UNFILLED = "???"  # in the lines that a refusal prints

Wanted = str | int | float | bool


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def __hash__(self) -> int:
        return hash(repr(self))  # some fields are dictionaries


def listed(value: object) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def column_name(value: object) -> str | int:
    if value == UNFILLED:
        raise ValueError(f"{UNFILLED} is to be replaced by a column's heading or number")
    if (isinstance(value, str) and value.strip()) or (type(value) is int and value >= 0):
        return value
    raise ValueError(
        f"should be a column's heading, or its number from 1, not {value!r}; quote a heading"
    )


def _column_names(value: object) -> tuple[str | int, ...]:
    return tuple(map(column_name, listed(value)))


def _factors(value: object) -> tuple[float | str, ...]:
    """A number is a constant, so a column is named by text: its number goes in quotes."""
    factors = listed(value)
    for factor in factors:
        is_number = type(factor) in (int, float) and math.isfinite(factor)
        if not is_number and not (isinstance(factor, str) and factor.strip()):
            raise ValueError(f"should be a number, a heading, or a list of them, not {factor!r}")
    return factors


def _where(value: object) -> dict[str, tuple[Wanted, ...]]:
    if not isinstance(value, dict):
        raise ValueError("should give a column and its values, as {carrier: [coal, gas]}")
    kept = {
        str(column_name(name)): tuple("" if each is None else each for each in listed(wanted))
        for name, wanted in value.items()
    }
    for name, wanted in kept.items():
        if not wanted or not all(isinstance(each, Wanted) for each in wanted):
            raise ValueError(f"{name} should have a value, or a list of them")
    return kept


def _lines(value: object) -> str:
    text = ",".join(map(str, listed(value))).replace(" ", "").replace("\u2013", "-")
    if not all(re.fullmatch(r"[1-9]\d{0,8}(-([1-9]\d{0,8})?)?", part) for part in text.split(",")):
        raise ValueError(f"should be as 12-22, 12- or [3, 12-22], counting from 1, not {value!r}")
    if not all(_ranges(text)):
        raise ValueError(f"should give the first line before the last, not {value!r}")
    return text


def _ranges(lines: str) -> list[range]:
    ends = (part.split("-") for part in lines.split(","))
    return [range(int(each[0]), int(each[-1] or 10**9) + 1) for each in ends]


def _ignore(value: object) -> tuple[str | int, ...] | str:
    return REST if value == REST else _column_names(value)


ColumnName = Annotated[str | int, BeforeValidator(column_name), Role.HEADING]
# One, or a list.
ColumnNames = Annotated[tuple[str | int, ...], BeforeValidator(_column_names), Role.HEADING]
Where = Annotated[dict[str, tuple[Wanted, ...]], BeforeValidator(_where), Role.HEADING]
Times = Annotated[tuple[float | str, ...], BeforeValidator(_factors), Role.HEADING]


class Part(Options):
    """The part of a file that holds the table, and the rows to keep of that."""

    format: str | None = None  # a preset's name, a YAML file, or none
    decimal: Literal[".", ","] | None = None
    lines: Annotated[str | None, BeforeValidator(lambda v: v if v is None else _lines(v))] = None
    transposed: bool = False
    where: Where = {}
    without: Where = {}

    @property
    def line_ranges(self) -> list[range]:
        return _ranges(self.lines) if self.lines else []


WHOLE = Part()


class TableFile(Part):
    """A plain path stands for a section that has only `file`."""

    file: Annotated[str, Role.PATH] = Field(min_length=1, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _from_a_path(cls, value: object) -> object:
        return {"file": value} if type(value) in (str, int) else value


class TableOptions(TableFile):
    ignore: Annotated[
        tuple[str | int, ...] | Literal["rest"], BeforeValidator(_ignore), Role.HEADING
    ] = ()

    @property
    def ignores_rest(self) -> bool:
        """`rest` may also stand in the list, beside columns that must be named."""
        return self.ignore == REST or REST in self.ignore


class Source(Options):
    """One of the user's columns, perhaps multiplied. A bare heading stands for this too."""

    column: ColumnName
    times: Times = ()
    unit: str = ""  # in place of any that the heading states

    @model_validator(mode="before")
    @classmethod
    def _from_a_heading(cls, value: object) -> object:
        return value if isinstance(value, dict | cls) else {"column": value}

    @model_serializer
    def _as_written(self) -> Any:
        more = {key: value for key in ("times", "unit") if (value := getattr(self, key))}
        return {"column": self.column, **more} if more else self.column


def _number(value: object) -> float:
    if isinstance(value, str) and value.casefold() in ("inf", "infinity"):
        return math.inf
    if isinstance(value, str) and value.casefold() in TRUTHS:
        return TRUTHS[value.casefold()]
    if isinstance(value, int | float) and not math.isnan(value):
        return value
    raise ValueError(f"should be a number, not {value!r}; for a column, use columns")


def _value(value: object) -> object:
    if not isinstance(value, dict):
        return _number(value)
    if len(value) != 1 or not isinstance(numbers := next(iter(value.values())), dict):
        raise ValueError("should be a number, or numbers by a column, as {fuel: {gas: 4, coal: 2}}")
    return {str(column): {str(k): _number(v) for k, v in numbers.items()} for column in value}


def _by_row_name(value: object) -> dict[str, float]:
    if not isinstance(value, dict):
        raise ValueError("should give numbers by the rows' names, as {T3: 150}")
    return {str(name): _number(number) for name, number in value.items()}


ByRowName = Annotated[dict[str, float], BeforeValidator(_by_row_name)]
Value = float | dict[str, dict[str, float]]  # one number, or one for each text in a column


class FieldOptions(TableOptions):
    """Of a table in which each row is one thing, such as a unit. Our fields are the keys."""

    columns: Annotated[dict[str, Source], Role.HEADING] = Field(default_factory=dict)
    values: dict[str, Annotated[Value, BeforeValidator(_value)]] = Field(default_factory=dict)
    replace: dict[str, ByRowName] = Field(default_factory=dict)

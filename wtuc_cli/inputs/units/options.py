"""The keys of `system.units`."""

import difflib
import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator, model_serializer, model_validator

from wtuc_cli.inputs.tables.options import ColumnName, Options, TableOptions, Times
from wtuc_cli.inputs.units.quantities import NAME, QUANTITIES, is_quantity


class Source(Options):
    """One of the user's columns, perhaps multiplied. A bare heading stands for this too."""

    column: ColumnName
    times: Times = ()

    @model_validator(mode="before")
    @classmethod
    def _from_a_heading(cls, value: object) -> object:
        return value if isinstance(value, dict | cls) else {"column": value}

    @model_serializer
    def _as_written(self) -> Any:
        return {"column": self.column, "times": self.times} if self.times else self.column


def _number(value: object) -> float:
    if isinstance(value, str) and value.casefold() in ("inf", "infinity"):
        return math.inf
    if isinstance(value, int | float) and not math.isnan(value):
        return value
    raise ValueError(f"should be a number, not {value!r}; for a column, use columns")


def _value(value: object) -> object:
    if not isinstance(value, dict):
        return _number(value)
    if len(value) != 1 or not isinstance(numbers := next(iter(value.values())), dict):
        raise ValueError("should be a number, or numbers by a column, as {fuel: {gas: 4, coal: 2}}")
    return {str(column): {str(k): _number(v) for k, v in numbers.items()} for column in value}


Value = float | dict[str, dict[str, float]]  # one number, or one for each text in a column


class UnitsOptions(TableOptions):
    columns: dict[str, Source] = Field(default_factory=dict)
    values: dict[str, Annotated[Value, BeforeValidator(_value)]] = Field(default_factory=dict)

    @field_validator("columns", "values", mode="before")
    @classmethod
    def _known_names(cls, given: object) -> object:
        if not isinstance(given, dict):
            raise ValueError("should hold lines such as `p_max_mw: ...`, with our name first")
        for name in map(str, given):
            if name != NAME and not is_quantity(name):
                near = difflib.get_close_matches(name.lower(), QUANTITIES, 1, 0.8)
                known = f"our columns are {', '.join([NAME, *QUANTITIES])}"
                hint = f"did you mean {near[0]}?" if near else known
                raise ValueError(f"{name!r} is not one of our columns, which go first; {hint}")
        return given

    @model_validator(mode="after")
    def _names_are_text(self) -> "UnitsOptions":
        if NAME in self.values or (NAME in self.columns and self.columns[NAME].times):
            raise ValueError("the names must come from one column, without values or times")
        return self

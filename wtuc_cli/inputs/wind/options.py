from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from wtuc_cli.inputs.wind.speed_units import SPEED_UNITS, speed_unit


class WindOptions(BaseModel):
    """The options of `wtuc wind fit`, which are also the keys of `wind.measurements`."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    column: str | None = None
    unit: str | None = None
    height: Annotated[float, Field(gt=0, le=1000)] | None = None
    hub_height: Annotated[float, Field(gt=0, le=1000)] | None = None
    shear: Annotated[float, Field(ge=0, le=1)] | None = None
    time_column: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    stamp: Literal["start", "end"] | None = None
    shift_hours: Annotated[float, Field(ge=-24, le=24)] = 0.0
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    missing: tuple[float, ...] = ()
    method: Literal["epf", "mle"] = "epf"
    min_samples: Annotated[int, Field(ge=2)] = 10

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, text: str | None) -> str | None:
        if text is not None and speed_unit(text) is None:
            raise ValueError(f"{text!r} is not a unit of speed; use {', '.join(SPEED_UNITS)}")
        return text and speed_unit(text)

    @field_validator("months", "missing", mode="before")
    @classmethod
    def _listed(cls, value: object) -> object:
        if isinstance(value, str):
            return value.replace(",", " ").split()
        return [value] if isinstance(value, int | float) else value

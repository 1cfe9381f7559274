"""The keys of the section `system`."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from wtuc_cli.config.fields import Count, FilePath, Price, Section, Share, Texts
from wtuc_cli.inputs.limits import MAX_UNITS
from wtuc_cli.inputs.plausibility import Check
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.tables.options import TableOptions, listed
from wtuc_cli.inputs.units.options import UnitsOptions
from wtuc_cli.model.problem import HotStart, ReserveRule


class PenaltiesSection(Section):
    unserved: Price | None = None
    surplus: Price | None = None
    reserve: Price | None = None
    overload: Price | None = None


class SystemSection(Section):
    """Where a key is None, its default depends on the tables or on the case."""

    units: UnitsOptions | None = None
    load: LoadOptions | None = None
    pglib: FilePath | None = None  # one case: a pattern has become a sweep by now
    ucjl: FilePath | None = None
    copies: Count = Field(1, ge=1, le=MAX_UNITS)
    reserve: Annotated[Share, Field(lt=1)] | None = None
    reserve_rule: ReserveRule | None = None
    ramps: bool | None = None
    hot_start: HotStart = "after_min_down"
    penalties: PenaltiesSection = Field(default_factory=PenaltiesSection)
    held: TableOptions | None = None
    fast_start: Texts | None = None  # names or patterns
    forecast_reserve: Share = 0.0
    silence: Annotated[tuple[Check, ...], BeforeValidator(listed)] = ()

    @property
    def case(self) -> str | None:
        return self.pglib or self.ucjl

    @field_validator("pglib", mode="before")
    @classmethod
    def _is_text(cls, value: object) -> object:
        if value is None or isinstance(value, str):
            return value
        raise ValueError("should name a case, a pattern or a JSON file, or be a list of them")

    @model_validator(mode="after")
    def _has_tables_or_a_case(self) -> Self:
        given = [key for key in ("units", "load", "pglib", "ucjl") if getattr(self, key)]
        if self.case and len(given) > 1:
            raise ValueError(f"{given[0]} cannot stand beside system.{given[-1]}, a whole problem")
        if not self.case and len(given) < 2:
            missing = " and ".join(key for key in ("units", "load") if key not in given)
            raise ValueError(f"add {missing}, or name a case in system.pglib or system.ucjl")
        return self

"""The keys of a config, with their ranges and defaults."""

import re
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from wtuc_cli.algorithms.repair_rule import DEFAULT_REPAIR, Repair
from wtuc_cli.inputs.limits import (
    MAX_COST,
    MAX_HOURS,
    MAX_MW,
    MAX_NAME_LENGTH,
    MAX_RUNS,
    MAX_UNITS,
    MAX_WIND_SPEED,
)
from wtuc_cli.inputs.plausibility import Check
from wtuc_cli.inputs.series.options import LoadOptions, Start
from wtuc_cli.inputs.tables.options import TableFile, TableOptions, listed
from wtuc_cli.inputs.units.options import UnitsOptions
from wtuc_cli.inputs.wind.options import WindOptions
from wtuc_cli.model.farm import Farm
from wtuc_cli.model.problem import HotStart, ReserveRule
from wtuc_cli.uncertainty.sources import Uncertainty

DEFAULT_RESERVE = 0.1
CASE_RULES = {"reserve": 0.0, "reserve_rule": "deliverable", "ramps": True}  # of pglib-uc


def _no_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _fraction(value: object) -> object:
    if isinstance(value, str) and (percent := re.fullmatch(r"(\d+\.?\d*) *%", value)):
        value = float(percent[1])
    elif isinstance(value, bool) or not isinstance(value, int | float) or not 1 <= value <= 100:
        return _no_boolean(value)
    raise ValueError(f"is a fraction under 1: for {value:g}%, write {value / 100:g}")


def _up_to_the_whole(value: object) -> object:
    return _no_boolean(value) if value == 1 else _fraction(value)


def _text(value: object) -> object:
    return str(value) if type(value) is int else value


Count = Annotated[int, BeforeValidator(_no_boolean)]
Number = Annotated[float, BeforeValidator(_no_boolean)]
Fraction = Annotated[float, Field(ge=0, lt=1), BeforeValidator(_fraction)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_up_to_the_whole)]
Speed = Annotated[Number, Field(ge=0, le=MAX_WIND_SPEED)]
Price = Annotated[Number, Field(ge=0, le=MAX_COST)]
Efficiency = Annotated[float, Field(ge=0.01, le=1), BeforeValidator(_up_to_the_whole)]
Energy = Annotated[Number, Field(ge=0, le=MAX_MW * MAX_HOURS)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Name = Annotated[Text, Field(max_length=MAX_NAME_LENGTH)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class PenaltiesSection(Section):
    unserved: Price | None = None
    surplus: Price | None = None
    reserve: Price | None = None


class SystemSection(Section):
    units: UnitsOptions | None = None
    load: LoadOptions | None = None
    pglib: Text | None = None  # one case: a pattern has become a sweep by now
    copies: Count = Field(1, ge=1, le=MAX_UNITS)
    reserve: Fraction | None = None  # the default depends on the load table
    reserve_rule: ReserveRule = "capacity"
    ramps: bool = False
    hot_start: HotStart = "after_min_down"
    penalties: PenaltiesSection = PenaltiesSection()
    held: TableOptions | None = None
    fast_start: Annotated[tuple[Text, ...], BeforeValidator(listed)] = ()  # names or patterns
    forecast_reserve: Share = 0.0
    silence: Annotated[tuple[Check, ...], BeforeValidator(listed)] = ()  # warnings that were seen

    @field_validator("pglib", mode="before")
    @classmethod
    def _is_text(cls, value: object) -> object:
        if value is None or isinstance(value, str):
            return value
        raise ValueError("should name a case, a pattern or a JSON file, or be a list of them")

    @model_validator(mode="before")
    @classmethod
    def _rules_of_a_case(cls, values: dict[str, Any]) -> dict[str, Any]:
        return CASE_RULES | values if values.get("pglib") else values


class Measurements(WindOptions):
    file: tuple[Text, ...] = Field(min_length=1)

    @field_validator("file", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value


class FarmSection(Section):
    name: Name | None = None
    weibull: TableFile | None = None
    measurements: Measurements | None = None
    turbines: Count = Field(Farm.turbines, ge=0, le=100_000)
    rated_mw: Number = Field(Farm.rated_mw, ge=1e-6, le=MAX_MW)
    rotor_diameter_m: Number = Field(Farm.rotor_diameter_m, gt=0, le=10_000)
    cut_in_speed: Speed = Farm.cut_in_speed
    rated_speed: Speed = Farm.rated_speed
    cut_out_speed: Speed = Farm.cut_out_speed
    air_density: Number = Field(Farm.air_density, gt=0, le=2)
    power_coefficient: Fraction = Field(Farm.power_coefficient, gt=0)
    direct_cost: Price = Farm.direct_cost
    over_cost: Price = Farm.over_cost
    under_cost: Price = Farm.under_cost
    reserve_fraction: Share = Farm.reserve_fraction

    @property
    def constants(self) -> dict[str, Any]:
        """The arguments of `Farm` other than its name and wind."""
        return self.model_dump(exclude={"name", "weibull", "measurements"})


class StoreSection(Section):
    name: Name | None = None
    power_mw: Number = Field(ge=0, le=MAX_MW)
    energy_mwh: Energy
    charge_efficiency: Efficiency = 1.0
    discharge_efficiency: Efficiency = 1.0
    initial_mwh: Energy | None = None
    final_mwh: Energy | None = None


class EmissionsSection(Section):
    price: Price = 0.0


class HistoryEntry(Section):
    name: Name  # of a renewable, or a pattern
    forecast: LoadOptions
    actual: LoadOptions


class UncertaintySection(Section):
    history: Annotated[tuple[HistoryEntry, ...], BeforeValidator(listed)] = ()
    start: Start = None
    file: Text | None = None
    correlation: Number = Field(Uncertainty.correlation, ge=0, le=1)
    farm_correlation: Number = Field(1.0, ge=0, le=1)
    seed: Count = Field(Uncertainty.seed, ge=0, lt=2**63)


class BudgetSection(Section):
    evaluations: Count | None = Field(default=None, ge=1, le=10**15)
    seconds: Number | None = Field(default=None, gt=0, le=1e9)


class Published(Section):
    """Figures from one source in the literature, for this problem."""

    source: Text | None = None
    best: Number | None = None
    mean: Number | None = None
    worst: Number | None = None
    std: Number | None = Field(None, ge=0)
    mean_seconds: Number | None = Field(None, ge=0)


class Config(Section):
    """The top level. The sections typed Any are validated apart, so that no mistake hides one."""

    name: Name
    label: Name | None = None  # in tables and figures
    extends: None = None
    system: Any = None
    wind: Any = None
    renewables: Any = None
    storage: Any = None
    emissions: Any = None
    uncertainty: Any = None
    scenarios: Any = None
    rolling: Any = None
    algorithm: Any = None
    repair: Repair = DEFAULT_REPAIR
    dispatch: Literal["look_ahead", "hourly"] = "look_ahead"
    runs: Count = Field(30, ge=1, le=MAX_RUNS)
    seed: Count = Field(1, ge=0, lt=2**63)
    budget: BudgetSection = BudgetSection()
    redispatch: bool = False
    published: Annotated[tuple[Published, ...], BeforeValidator(listed)] | None = None
    sweep: None = None

"""The keys of the format, with its defaults. Any other key is refused, by its name."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from wtuc_cli.inputs.limits import (
    MAX_BRANCHES,
    MAX_BUSES,
    MAX_COST,
    MAX_DURATION_H,
    MAX_HOURS,
    MAX_MW,
    MAX_UNITS,
)

NO_LIMIT_MW = 1e6  # the format's default for a ramp; that of a line is higher still
Value = TypeVar("Value")


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _steady(value: object) -> object:
    if not isinstance(value, list):
        return value
    if not value or any(each != value[0] for each in value):
        raise ValueError("changes by the hour, which the model cannot state")
    return value[0]


def _unsupported(value: object) -> None:
    if any(_as_list(value)):  # type: ignore[arg-type]
        raise ValueError("is not part of the model")


Hourly = Annotated[list[Value], BeforeValidator(_as_list)]  # one value stands for all hours
Steady = Annotated[Value, BeforeValidator(_steady)]
Absent = Annotated[None, BeforeValidator(_unsupported)]  # unless it is null, 0 or empty
Power = Annotated[float, Field(ge=0, le=MAX_MW)]
Limit = Annotated[float, Field(ge=0)]
Cost = Annotated[float, Field(ge=-MAX_COST, le=MAX_COST)]
Price = Annotated[float, Field(ge=0, le=MAX_COST)]
Hours = Annotated[int, Field(ge=0, le=MAX_DURATION_H)]
Efficiency = Annotated[float, Field(gt=0, le=1)]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Parameters(Part):
    version: str | None = Field(None, alias="Version")
    time_h: int | None = Field(None, alias="Time (h)", ge=1, le=MAX_HOURS)
    horizon_h: int | None = Field(None, alias="Time horizon (h)", ge=1, le=MAX_HOURS)
    horizon_min: int | None = Field(
        None, alias="Time horizon (min)", ge=60, le=60 * MAX_HOURS, multiple_of=60
    )
    step_min: Literal[60] = Field(60, alias="Time step (min)")
    unserved: Steady[Price] = Field(1_000.0, alias="Power balance penalty ($/MW)")
    scenario_name: Any = Field(None, alias="Scenario name")  # one file is one problem
    scenario_weight: Any = Field(None, alias="Scenario weight")

    @property
    def hours(self) -> int:
        return self.time_h or self.horizon_h or (self.horizon_min or 0) // 60


class Bus(Part):
    load_mw: Hourly[Annotated[float, Field(ge=-MAX_MW, le=MAX_MW)]] = Field(alias="Load (MW)")


class Thermal(Part):
    kind: Any = Field(None, alias="Type")
    bus: str = Field(alias="Bus")
    curve_mw: list[Steady[Power]] = Field(alias="Production cost curve (MW)", min_length=1)
    curve_cost: list[Steady[Cost]] = Field(alias="Production cost curve ($)", min_length=1)
    start_off_h: list[Hours] = Field([1], alias="Startup delays (h)", min_length=1)
    start_cost: list[Price] = Field([0.0], alias="Startup costs ($)", min_length=1)
    min_up_h: Hours = Field(1, alias="Minimum uptime (h)")
    min_down_h: Hours = Field(1, alias="Minimum downtime (h)")
    ramp_up_mw: Limit = Field(NO_LIMIT_MW, alias="Ramp up limit (MW)")
    ramp_down_mw: Limit = Field(NO_LIMIT_MW, alias="Ramp down limit (MW)")
    startup_mw: Limit = Field(NO_LIMIT_MW, alias="Startup limit (MW)")
    shutdown_mw: Limit = Field(NO_LIMIT_MW, alias="Shutdown limit (MW)")
    initial_h: int = Field(alias="Initial status (h)", ge=-MAX_DURATION_H, le=MAX_DURATION_H)
    initial_mw: Power = Field(alias="Initial power (MW)")
    must_run: Hourly[bool] = Field([False], alias="Must run?")
    status: Hourly[bool | None] = Field([None], alias="Commitment status")
    provides_reserve: Steady[bool] | None = Field(None, alias="Provides spinning reserves?")
    reserves: list[str] = Field([], alias="Reserve eligibility")
    daily_mwh: Absent = Field(None, alias="Maximum daily energy (MWh)")
    daily_starts: Absent = Field(None, alias="Maximum daily starts")


class Profiled(Part):
    kind: Any = Field(alias="Type")
    bus: str = Field(alias="Bus")
    price: Hourly[Cost] = Field(alias="Cost ($/MW)")
    min_mw: Hourly[Power] = Field([0.0], alias="Minimum power (MW)")
    max_mw: Hourly[Power] = Field(alias="Maximum power (MW)")


def _kind(generator: Any) -> str:
    return str(generator.get("Type", "thermal") if isinstance(generator, dict) else "").lower()


Generator = Annotated[
    Annotated[Thermal, Tag("thermal")] | Annotated[Profiled, Tag("profiled")], Discriminator(_kind)
]


class Storage(Part):
    bus: str = Field(alias="Bus")
    min_mwh: Hourly[Limit] = Field([0.0], alias="Minimum level (MWh)")
    energy_mwh: Steady[Limit] = Field(alias="Maximum level (MWh)")
    initial_mwh: Limit = Field(0.0, alias="Initial level (MWh)")
    final_mwh: Limit = Field(0.0, alias="Last period minimum level (MWh)")
    most_final_mwh: Limit | None = Field(None, alias="Last period maximum level (MWh)")
    charge_mw: Hourly[Power] = Field(alias="Maximum charge rate (MW)")
    discharge_mw: Hourly[Power] = Field(alias="Maximum discharge rate (MW)")
    charge_efficiency: Steady[Efficiency] = Field(1.0, alias="Charge efficiency")
    discharge_efficiency: Steady[Efficiency] = Field(1.0, alias="Discharge efficiency")
    both_at_once: Steady[Literal[True]] = Field(
        True, alias="Allow simultaneous charging and discharging"
    )
    least_charge_mw: Absent = Field(None, alias="Minimum charge rate (MW)")
    least_discharge_mw: Absent = Field(None, alias="Minimum discharge rate (MW)")
    charge_cost: Absent = Field(None, alias="Charge cost ($/MW)")
    discharge_cost: Absent = Field(None, alias="Discharge cost ($/MW)")
    loss: Absent = Field(None, alias="Loss factor")


class Line(Part):
    from_bus: str = Field(alias="Source bus")
    to_bus: str = Field(alias="Target bus")
    susceptance: float = Field(alias="Susceptance (S)")
    reactance: Any = Field(None, alias="Reactance (ohms)")  # the format does not use it
    limit_mw: Steady[Limit] | None = Field(None, alias="Normal flow limit (MW)")
    emergency_mw: Steady[Limit] | None = Field(None, alias="Emergency flow limit (MW)")
    overload: Steady[Price] = Field(5_000.0, alias="Flow limit penalty ($/MW)")


class Contingency(Part):
    lines: list[str] = Field([], alias="Affected lines", max_length=1)
    units: Absent = Field(None, alias="Affected units")
    generators: Absent = Field(None, alias="Affected generators")


class Reserve(Part):
    kind: Annotated[Literal["spinning"], BeforeValidator(lambda it: str(it).lower())] = Field(
        alias="Type"
    )
    mw: Hourly[Power] = Field(alias="Amount (MW)")
    price: Cost = Field(-1.0, alias="Shortfall penalty ($/MW)")  # a negative one makes it hard


def _named(reserves: object) -> object:
    """Before version 0.3, the one reserve had no name."""
    if isinstance(reserves, dict) and list(reserves) == ["Spinning (MW)"]:
        return {"": {"Type": "spinning", "Amount (MW)": reserves["Spinning (MW)"]}}
    return reserves


class CaseFile(Part):
    source: Any = Field(None, alias="SOURCE")
    parameters: Parameters = Field(alias="Parameters")
    buses: dict[str, Bus] = Field(alias="Buses", min_length=1, max_length=MAX_BUSES)
    generators: dict[str, Generator] = Field(alias="Generators", max_length=MAX_UNITS)
    storage: dict[str, Storage] = Field({}, alias="Storage units")
    lines: dict[str, Line] = Field({}, alias="Transmission lines", max_length=MAX_BRANCHES)
    contingencies: dict[str, Contingency] = Field({}, alias="Contingencies")
    reserves: Annotated[dict[str, Reserve], BeforeValidator(_named)] = Field(
        {}, alias="Reserves", max_length=1
    )
    elastic_loads: Absent = Field(None, alias="Price-sensitive loads")

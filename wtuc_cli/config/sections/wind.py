"""The section `wind`: farms under Weibull wind."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from wtuc_cli.config.fields import (
    BusName,
    Count,
    Name,
    Number,
    Price,
    Section,
    Share,
    Texts,
)
from wtuc_cli.config.mistakes import collected, raise_any, under
from wtuc_cli.config.problem_source import Input, Part, ProblemSource, in_mw
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.system import require_few_unit_hours
from wtuc_cli.inputs.limits import MAX_MW, MAX_WIND_SPEED
from wtuc_cli.inputs.roles import Role
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.tables.options import TableFile
from wtuc_cli.inputs.times.options import Zone
from wtuc_cli.inputs.weibull import read_weibull, repeat_profile
from wtuc_cli.inputs.wind.options import WindOptions
from wtuc_cli.inputs.wind.site import Site
from wtuc_cli.inputs.writers import hourly_csv
from wtuc_cli.model.farm import Farm
from wtuc_cli.text import counted, first_few

Speed = Annotated[Number, Field(ge=0, le=MAX_WIND_SPEED)]
Weibull = tuple[tuple[float, ...], tuple[float, ...]]  # k and c, by hour


class Measurements(WindOptions):
    file: Annotated[Texts, Role.PATH] = Field(min_length=1)
    zone: Zone | None = None  # in which the station's times are written

    @property
    def file_names(self) -> list[str]:
        return [Path(file).name for file in self.file]


class FarmSection(Section):
    name: Name | None = None
    weibull: TableFile | None = None
    measurements: Annotated[Measurements, Role.PATH] | None = None
    turbines: Count = Field(Farm.turbines, ge=0, le=100_000)
    rated_mw: Number = Field(Farm.rated_mw, ge=1e-6, le=MAX_MW)
    rotor_diameter_m: Number = Field(Farm.rotor_diameter_m, gt=0, le=10_000)
    cut_in_speed: Speed = Farm.cut_in_speed
    rated_speed: Speed = Farm.rated_speed
    cut_out_speed: Speed = Farm.cut_out_speed
    air_density: Number = Field(Farm.air_density, gt=0, le=2)
    power_coefficient: Share = Field(Farm.power_coefficient, gt=0, lt=1)
    direct_cost: Price = Farm.direct_cost
    over_cost: Price = Farm.over_cost
    under_cost: Price = Farm.under_cost
    reserve_fraction: Share = Farm.reserve_fraction
    bus: BusName | None = None

    @property
    def constants(self) -> dict[str, Any]:
        """The arguments of `Farm` other than its name and wind."""
        return self.model_dump(exclude={"name", "weibull", "measurements"}, exclude_none=True)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.cut_in_speed < self.rated_speed <= self.cut_out_speed:
            raise ValueError(
                "cut_in_speed, rated_speed and cut_out_speed should rise, but are "
                f"{self.cut_in_speed:g}, {self.rated_speed:g} and {self.cut_out_speed:g} m/s"
            )
        if (self.weibull is None) == (self.measurements is None):
            raise ValueError("give either weibull (a table of k and c) or measurements (of speeds)")
        return self


def add_farms(
    source: ProblemSource, cache: ReadCache, sections: tuple[FarmSection, ...]
) -> ProblemSource:
    built, faults = list[tuple[Farm, FarmSection]](), list[str]()
    for number, section in enumerate(sections, start=1):
        name = section.name or (f"WF{number}" if len(sections) > 1 else "WF")
        with collected(faults):
            farm = Farm(name, *_weibull(section, source.load, cache), **section.constants)
            built.append((farm, section))
    raise_any(faults)
    source = replace(source, idle_farms=frozenset(it.name for it, _ in built if not it.turbines))
    built = [(farm, section) for farm, section in built if farm.turbines]
    with under("wind"):
        require_few_unit_hours(len(source.problem.units) + len(built), source.problem.hours)
    return with_farms(source, built)


def with_farms(source: ProblemSource, built: list[tuple[Farm, FarmSection]]) -> ProblemSource:
    """Add these farms, each of which comes with the section that gave it."""
    if not built:
        return source
    settings, fits = [], {}
    for number, (farm, section) in enumerate(built, start=1):
        file = f"weibull_{number}.csv" if number > 1 else "weibull.csv"
        weibull = Input(file, partial(hourly_csv, {"k": farm.k, "c": farm.c}))
        settings.append({"name": farm.name, "weibull": weibull} | section.constants)
        if fit := section.measurements:
            fits[farm.name] = fit.model_dump(mode="json") | {"file": fit.file_names}
    farms = tuple(farm for farm, _ in built)
    rated_mw = sum(farm.capacity_mw for farm in farms)
    part = Part(
        {"wind": settings if len(farms) > 1 else settings[0]},
        phrases=[f"{counted(len(farms), 'wind farm')} ({in_mw(rated_mw)})"],
        plant_origins={farm.name: _origin(section) for farm, section in built},
        wind_fits=fits,
    )
    return source.adding(part, farms=farms)


def _weibull(farm: FarmSection, load: Load, cache: ReadCache) -> Weibull:
    """A day's wind begins at the hour of the day at which the load does."""
    hours, hour = len(load.load_mw), load.clock_hour
    if farm.weibull is None:
        assert farm.measurements
        k, c = cache.read(_fit, farm.measurements, _site(farm.measurements, load))
        return repeat_profile(k, hours, hour), repeat_profile(c, hours, hour)
    path = Path(farm.weibull.file)
    return cache.read(read_weibull, path, hours, clock_hour=hour, part=farm.weibull)


def _site(measurements: Measurements, load: Load) -> Site:
    offset = datetime.fromisoformat(load.start).utcoffset() if load.start else None
    return Site(
        load_has_dates=load.start is not None,
        load_offset_seconds=None if offset is None else round(offset.total_seconds()),
        station_zone=measurements.zone,
    )


def _fit(measurements: Measurements, site: Site, notes: list[str]) -> Weibull:
    from wtuc_cli.inputs.wind.fit import fit_files  # slow to import

    options = WindOptions(**measurements.model_dump(exclude={"file", "zone"}, exclude_unset=True))
    paths = [Path(file) for file in measurements.file]
    fit = fit_files(paths, options, notes=notes, as_keys=True, site=site)
    return tuple(map(float, fit.k)), tuple(map(float, fit.c))


def _origin(section: FarmSection) -> str:
    if section.measurements:
        return first_few(section.measurements.file_names, 2)
    assert section.weibull
    return Path(section.weibull.file).name

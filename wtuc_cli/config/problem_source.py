"""Builds the problem that a config's `system` and `wind` describe."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wtuc_cli.config.layers import Key
from wtuc_cli.config.mistakes import Mistakes, collected
from wtuc_cli.config.names import INPUTS
from wtuc_cli.config.read_cache import ReadCache, copied
from wtuc_cli.config.schema import DEFAULT_RESERVE, FarmSection, SystemSection
from wtuc_cli.config.summary import summary_line
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.adequacy import require_adequate
from wtuc_cli.inputs.limits import MAX_FARMS, MAX_UNIT_HOURS, MAX_UNITS
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.writers import load_csv, units_csv, weibull_csv
from wtuc_cli.model.farm import Farm
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

_UNITS_FILE, _LOAD_FILE = "units.csv", "load.csv"


@dataclass(frozen=True, eq=False)
class ProblemSource:
    """A problem with the sections and tables it was built from, as a results folder keeps them."""

    problem: Problem
    system: SystemSection
    farms: tuple[FarmSection, ...]
    units: tuple[Unit, ...]  # before `copies`, as is the load
    load: Load

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.problem)

    def input_files(self) -> dict[str, str]:
        files = {
            _UNITS_FILE: units_csv(self.units),
            _LOAD_FILE: load_csv(self.load.load_mw, self.load.reserve_mw),
        }
        for index, farm in enumerate(self.problem.farms):
            files[_weibull_file(index)] = weibull_csv(farm.k, farm.c)
        return files

    def settings(self) -> dict[str, Any]:
        """`system` and `wind` with every default filled in, on the files of `input_files`."""
        system = self.system.model_dump() | {
            "units": f"{INPUTS}/{_UNITS_FILE}",
            "load": f"{INPUTS}/{_LOAD_FILE}",
            "reserve": self.problem.reserve,
        }
        if self.problem.reserve_rule == "capacity":
            del system["reserve_rule"]  # as older folders have it, so that they compare equal
        farms = [
            {"name": farm.name, "weibull": f"{INPUTS}/{_weibull_file(index)}"}
            | self.farms[index].constants
            for index, farm in enumerate(self.problem.farms)
        ]
        wind = {"wind": farms[0] if len(farms) == 1 else farms} if farms else {}
        return {"system": system, **wind}

    def summary_line(self) -> str:
        return summary_line(self.problem)

    def unused_columns(self) -> dict[str, dict[str, list[str]]]:
        """By file name, the headings that were `unused`, and those `ignored` on request."""
        return {}

    def measurements(self) -> dict[str, Any]:
        """For each fitted farm, the files and options of the fit. The files are not kept."""
        return {
            farm.name: section.measurements.model_dump(mode="json")
            | {"file": [Path(file).name for file in section.measurements.file]}
            for farm, section in zip(self.problem.farms, self.farms, strict=True)
            if section.measurements
        }


def _weibull_file(index: int) -> str:
    return f"weibull_{index + 1}.csv" if index else "weibull.csv"


def read_problem(mistakes: Mistakes, cache: ReadCache, *, adequate: bool) -> ProblemSource | None:
    """The problem, or None once everything that is wrong with it is among the mistakes."""
    known = len(mistakes.messages)
    system = mistakes.validate(SystemSection, mistakes.merged.values.get("system", {}), ("system",))
    farms = _farm_sections(mistakes)
    hours = 24  # stands in for a load table that cannot be read
    if system:
        with collected(mistakes.messages):
            cache.units(system.units, system.ramps)
        with collected(mistakes.messages):
            hours = len(cache.load(system.load).load_mw)
    for farm in farms:
        with collected(mistakes.messages):
            cache.weibull(farm, hours)
    if system is None or len(mistakes.messages) > known:
        return None
    with mistakes.under(("system",)):
        source = cache.once(_assemble, cache, system, farms)
        if adequate:
            cache.once(_require_adequate, source)
        return source
    return None


def _farm_sections(mistakes: Mistakes) -> tuple[FarmSection, ...]:
    wind = mistakes.merged.values.get("wind", [])
    if isinstance(wind, list) and len(wind) > MAX_FARMS:
        mistakes.add(("wind",), f"{len(wind):,} farms are over the limit of {MAX_FARMS}")
        return ()
    if not isinstance(wind, list | dict):
        mistakes.add(("wind",), "should be a farm's keys, a list of farms, or null for no wind")
        return ()
    places: list[tuple[Key, Any]] = [(("wind",), wind)]
    if isinstance(wind, list):
        places = [(("wind", str(index)), farm) for index, farm in enumerate(wind)]
    farms = (_farm_section(mistakes, key, values) for key, values in places)
    return tuple(farm for farm in farms if farm)


def _farm_section(mistakes: Mistakes, key: Key, values: Any) -> FarmSection | None:
    farm = mistakes.validate(FarmSection, values, key)
    if farm is None:
        return None
    if not farm.cut_in_speed < farm.rated_speed <= farm.cut_out_speed:
        speeds = f"{farm.cut_in_speed:g}, {farm.rated_speed:g} and {farm.cut_out_speed:g}"
        mistakes.add(
            key, f"cut_in_speed, rated_speed and cut_out_speed should rise, but are {speeds} m/s"
        )
    if ("weibull" in values) == ("measurements" in values):
        mistakes.add(key, "give either weibull (a table of k and c) or measurements (wind speeds)")
        return None
    return farm if farm.weibull or farm.measurements else None


def _assemble(
    cache: ReadCache, system: SystemSection, sections: tuple[FarmSection, ...]
) -> ProblemSource:
    units, load = cache.units(system.units, system.ramps), cache.load(system.load)
    hours = len(load.load_mw)
    _require_within_limits(len(units) * system.copies, len(sections), hours)
    farms = tuple(
        Farm(
            section.name or (f"WF{number}" if len(sections) > 1 else "WF"),
            *cache.weibull(section, hours),
            **section.constants,
        )
        for number, section in enumerate(sections, start=1)
    )
    default_reserve = 0.0 if load.reserve_mw else DEFAULT_RESERVE
    problem = Problem(
        units=cache.once(copied, units, system.copies),
        load_mw=tuple(system.copies * mw for mw in load.load_mw),
        farms=farms,
        reserve=default_reserve if system.reserve is None else system.reserve,
        reserve_mw=tuple(system.copies * mw for mw in load.reserve_mw),
        ramps=system.ramps,
        hot_start=system.hot_start,
        reserve_rule=system.reserve_rule,
    )
    if faults := [why for _, why in name_faults(problem.names)]:
        raise InputError(*(f"among the units and wind farms, {why}" for why in faults))
    return ProblemSource(problem, system, sections, units, load)


def _require_within_limits(units: int, farms: int, hours: int) -> None:
    if units > MAX_UNITS:
        raise InputError(f"copies gives {units:,} units, over the limit of {MAX_UNITS:,}")
    if (units + farms) * hours > MAX_UNIT_HOURS:
        raise InputError(
            f"{units + farms:,} units over {hours:,} hours are over the limit of "
            f"{MAX_UNIT_HOURS:,} unit-hours; use fewer copies or a shorter horizon"
        )


def _require_adequate(source: ProblemSource) -> None:
    require_adequate(source.problem)

"""The units and the load, from tables or from a case, with which every problem begins."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from wtuc_cli.config.mistakes import collected, under
from wtuc_cli.config.problem_source import (
    Input,
    Part,
    ProblemSource,
    described,
    in_mw,
    kinds_line,
)
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.system_keys import SystemSection
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_UNIT_HOURS, MAX_UNITS
from wtuc_cli.inputs.pglib_library import find_case, is_file, library_credit
from wtuc_cli.inputs.plausibility import suspicions
from wtuc_cli.inputs.series.column_use import ColumnUse
from wtuc_cli.inputs.series.load import Load, read_load
from wtuc_cli.inputs.series.options import RenewableOptions
from wtuc_cli.inputs.units import Fleet, read_units
from wtuc_cli.inputs.writers import load_csv, units_csv
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit
from wtuc_cli.text import counted

_DEFAULT_RESERVE = 0.1  # the paper's, where the load's table states none


class Wanted(NamedTuple):
    """What the other sections need of the tables of units and load."""

    emissions: bool
    numbers: tuple[str, ...]  # further columns of the units
    areas: tuple[str, ...]  # columns of the load
    renewables: tuple[RenewableOptions, ...]  # which may share the load's file


class Case(NamedTuple):
    name: str
    problem: Problem
    part: Part


def read_system(
    system: SystemSection, wanted: Wanted, cache: ReadCache, faults: list[str]
) -> ProblemSource:
    """Read the units and the load. A mistake in the units alone is added to `faults`, so that
    checking can go on.
    """
    if system.case:
        case = read_case(system, cache)
        fleet = Fleet(case.problem.units)
        load = Load(case.problem.load_mw, case.problem.reserve_mw)
    else:
        fleet, load = _read_tables(system, wanted, cache, faults)
        case = case_of_tables(system, fleet, load)
        # These checks look for a misread column. Tables that wtuc wrote name no such origins.
        origins = fleet.origins | load.columns.origins
        found = [*load.suspicions]
        if fleet.units and origins:
            found += suspicions(case.problem, origins)
        case = case._replace(part=replace(case.part, suspicions=found))
    with under("system"):
        _require_within_limits(len(fleet.units) * system.copies, case.problem.hours)
    return new_source(system, case, fleet, load, cache)


def new_source(
    system: SystemSection, case: Case, fleet: Fleet, load: Load, cache: ReadCache
) -> ProblemSource:
    """Begin a problem with the copies and the rules of its section `system`."""
    rules = {"reserve", "reserve_rule", "ramps", "hot_start"}
    problem = replace(
        case.problem,
        units=cache.once(_copied, fleet.units, system.copies),
        load_mw=multiplied(load.load_mw, system.copies),
        reserve_mw=multiplied(load.reserve_mw, system.copies),
        **system.model_dump(include=rules, exclude_none=True),
    )
    capacity_mw = sum(unit.p_max_mw for unit in problem.units)
    prefix = f"{case.name}: " if system.case else ""
    part = replace(
        case.part,
        settings={
            "system.units": Input(
                "units.csv", partial(units_csv, fleet.units, fleet.numbers, fleet.untimed)
            ),
            "system.load": Input("load.csv", partial(load_csv, load.load_mw, load.reserve_mw)),
            "system.copies": system.copies,
            **{f"system.{key}": getattr(problem, key) for key in sorted(rules)},
        },
        phrases=[
            f"{prefix}{counted(len(problem.units), 'unit')} ({in_mw(capacity_mw)})",
            counted(problem.hours, "hour"),
            f"peak load {in_mw(max(problem.load_mw))}",
        ],
        lines=kinds_line("units", (unit.kind for unit in problem.units)),
        unit_origins=fleet.origins,
    )
    names = tuple(unit.name for unit in fleet.units)
    return ProblemSource(
        problem, system, load, names, fleet.numbers, (part,), untimed=fleet.untimed
    )


def _read_tables(
    system: SystemSection, wanted: Wanted, cache: ReadCache, faults: list[str]
) -> tuple[Fleet, Load]:
    fleet = Fleet(())
    with collected(faults):
        fleet = cache.read(
            read_units,
            system.units,
            ramps=system.ramps is not False,
            emissions=wanted.emissions,
            numbers=wanted.numbers,
        )
    try:
        load = cache.read(read_load, system.load, renewables=wanted.renewables, areas=wanted.areas)
    except InputError as error:
        raise InputError(*faults, *error.messages) from None
    return fleet, load


def case_of_tables(system: SystemSection, fleet: Fleet, load: Load) -> Case:
    """Join the units and the load, with the defaults that depend on them."""
    assert system.units and system.load
    problem = Problem(
        fleet.units,
        load.load_mw,
        reserve=0.0 if load.reserve_mw else _DEFAULT_RESERVE,
        ramps=any(map(_has_limits, fleet.units)) if system.ramps is None else system.ramps,
    )
    part = Part(
        origin={"units": described(system.units), "load": described(system.load)},
        uses=[ColumnUse(system.units.file, ignored=fleet.ignored), load.columns],
    )
    return Case("", problem, part)


def read_case(system: SystemSection, cache: ReadCache) -> Case:
    if system.ucjl:
        from wtuc_cli.inputs.ucjl import read_ucjl

        path = Path(system.ucjl)
        return Case(path.name, cache.once(read_ucjl, path), Part(origin={"ucjl": path.name}))
    with under("system", "pglib"):
        cache.once(find_case, system.pglib)
    return cache.once(_read_pglib, system.pglib)


def _read_pglib(case: str) -> Case:
    from wtuc_cli.inputs.pglib.case import read_case

    (name, path), unused = find_case(case), list[str]()
    problem = read_case(path, unused)
    origin = {"pglib": name} | ({} if is_file(case) else {"library": library_credit()})
    return Case(name, problem, Part(origin=origin, uses=[ColumnUse(str(path), tuple(unused))]))


def _has_limits(unit: Unit) -> bool:
    return min(unit.ramp_up_mw, unit.ramp_down_mw, unit.startup_mw, unit.shutdown_mw) < math.inf


def multiplied(series_mw: tuple[float, ...], copies: int) -> tuple[float, ...]:
    return series_mw if copies == 1 else tuple(copies * mw for mw in series_mw)


def _copied(units: tuple[Unit, ...], copies: int) -> tuple[Unit, ...]:
    if copies == 1:
        return units
    numbers = range(1, copies + 1)
    return tuple(replace(unit, name=f"{unit.name}_{n}") for n in numbers for unit in units)


def _require_within_limits(units: int, hours: int) -> None:
    if units > MAX_UNITS:
        raise InputError(f"copies gives {units:,} units, over the limit of {MAX_UNITS:,}")
    require_few_unit_hours(units, hours)


def require_few_unit_hours(units: int, hours: int) -> None:
    """Refuse too many units times hours. A farm counts as a unit."""
    if units * hours > MAX_UNIT_HOURS:
        raise InputError(
            f"{units:,} units over {hours:,} hours are over the limit of "
            f"{MAX_UNIT_HOURS:,} unit-hours; use fewer copies or a shorter horizon"
        )

"""Reads a file of UnitCommitment.jl as a problem."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.json_file import read_json
from wtuc_cli.inputs.limits import MAX_BUS_HOURS, MAX_UNIT_HOURS
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.ucjl import plants
from wtuc_cli.inputs.ucjl.layout import CaseFile, Line, Part, Profiled, Thermal
from wtuc_cli.inputs.ucjl.plants import by_hour
from wtuc_cli.model.network import Branch, Network
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.problem import Problem
from wtuc_cli.text import first_few

_NAMES_SHOWN = 5
_NO_LINE_LIMIT_MW = 1e8  # the format's default
_BY_HOUR = (
    *("load_mw", "must_run", "status", "price", "mw", "min_mw", "max_mw"),
    *("min_mwh", "charge_mw", "discharge_mw"),
)


def read_ucjl(path: Path) -> Problem:
    case = read_json(path, CaseFile)
    _refuse(path, [*_hour_faults(case), *_beyond_the_model(case)])
    hours, generators = case.parameters.hours, case.generators.items()
    thermal = {name: it for name, it in generators if isinstance(it, Thermal)}
    profiled = {name: it for name, it in generators if isinstance(it, Profiled)}
    units = tuple(plants.as_unit(name, it, hours) for name, it in thermal.items())
    bus_load_mw = np.array([by_hour(bus.load_mw, hours) for bus in case.buses.values()])
    load_mw = bus_load_mw.sum(axis=0)
    network = _network(case, bus_load_mw) if case.lines else None
    faults = [why for _, why in name_faults([*case.generators, *case.storage])]
    if network:
        for kind, names in (("buses", case.buses), ("lines", case.lines)):
            faults += [f"among the {kind}, {why}" for _, why in name_faults([*names])]
    for unit, given in zip(units, thermal.values(), strict=True):
        faults += [f"unit {unit.name}: {why}" for why in plants.unit_faults(given, unit)]
    if (load_mw < 0).any() or bus_load_mw[:, load_mw == 0].any():
        faults.append(f"the buses' loads add up to {load_mw.min():g} MW in some hour")
    _refuse(path, [*faults, *(network.faults() if network else ())])
    reserve = next(iter(case.reserves.values()), None)
    return Problem(
        units=units,
        load_mw=tuple(load_mw.tolist()),
        reserve_mw=by_hour(reserve.mw, hours) if reserve else (),
        ramps=True,
        renewables=tuple(plants.as_renewable(*it, hours) for it in profiled.items()),
        reserve_rule="deliverable",
        penalties=Penalties(
            unserved=case.parameters.unserved,
            reserve=reserve.price if reserve and reserve.price >= 0 else None,
            overload=next(iter(_overload_prices(case)), None),
        ),
        stores=tuple(plants.as_store(*it, hours) for it in case.storage.items()),
        rules=tuple(plants.as_cost(*it, hours) for it in profiled.items() if any(it[1].price)),
        network=network,
    )


def _refuse(path: Path, faults: list[str]) -> None:
    if faults:
        raise InputError(*(f"{path}: {fault}" for fault in faults))


def _network(case: CaseFile, bus_load_mw: np.ndarray) -> Network:
    load_mw = bus_load_mw.sum(axis=0)
    even = np.full(bus_load_mw.shape, 1 / len(bus_load_mw))
    return Network(
        buses=tuple(case.buses),
        load_share=np.divide(bus_load_mw, load_mw, out=even, where=load_mw != 0),
        branches=tuple(_branch(name, line) for name, line in case.lines.items()),
        outages=tuple(dict.fromkeys(n for it in case.contingencies.values() for n in it.lines)),
    )


def _branch(name: str, line: Line) -> Branch:
    limits_mw = (line.limit_mw, line.emergency_mw)
    limit_mw, emergency_mw = (
        math.inf if mw is None or mw >= _NO_LINE_LIMIT_MW else mw for mw in limits_mw
    )
    return Branch(name, line.from_bus, line.to_bus, 1 / line.susceptance, limit_mw, emergency_mw)


def _overload_prices(case: CaseFile) -> set[float]:
    lines = case.lines.items()
    return {it.overload for name, it in lines if it.susceptance and _branch(name, it).is_limited}


def _hour_faults(case: CaseFile) -> Iterator[str]:
    if not (hours := case.parameters.hours):
        yield "Parameters needs a Time horizon (h)"
        return
    if hours * len(case.buses) > MAX_BUS_HOURS or hours * len(case.generators) > MAX_UNIT_HOURS:
        limits = f"{MAX_BUS_HOURS:,} buses, or {MAX_UNIT_HOURS:,} units, times hours"
        yield f"its {hours:,} hours take it past the limit of {limits}"
    parts: list[tuple[str, Part]] = [*case.buses.items(), *case.generators.items()]
    for name, part in [*parts, *case.storage.items(), *case.reserves.items()]:
        for field, values in vars(part).items():
            if field in _BY_HOUR and isinstance(values, list) and len(values) not in (1, hours):
                key = type(part).model_fields[field].alias
                yield f"{name}, {key}: has {len(values):,} values, but there are {hours:,} hours"


def _beyond_the_model(case: CaseFile) -> Iterator[str]:
    generators, stores = case.generators.items(), case.storage.items()
    thermal = {name: it for name, it in generators if isinstance(it, Thermal)}
    refused = {
        "a bus that Buses does not list": [
            *(name for name, it in generators if it.bus not in case.buses),
            *(name for name, it in stores if it.bus not in case.buses),
        ],
        "a susceptance of 0": [name for name, it in case.lines.items() if not it.susceptance],
        "no part in the reserve, to which every unit of the model adds": [
            name for name, it in thermal.items() if not _holds_reserve(case, it)
        ],
        "a negative cost, which the model cannot state": [
            name for name, it in generators if isinstance(it, Profiled) and min(it.price) < 0
        ],
        "a minimum power above the maximum": [
            name
            for name, it in generators
            if isinstance(it, Profiled) and _ever_exceeds(it.min_mw, it.max_mw)
        ],
        "a level above the maximum level": [
            name
            for name, it in stores
            if max(it.initial_mwh, it.final_mwh, *it.min_mwh) > it.energy_mwh
        ],
        "a lower maximum level in the last period, which the model cannot state": [
            name
            for name, it in stores
            if it.most_final_mwh is not None and it.most_final_mwh < it.energy_mwh
        ],
    }
    for why, names in refused.items():
        if names:
            yield f"{first_few(names, _NAMES_SHOWN)}: {why}"
    if not thermal:
        yield "there is no thermal unit"
    if len(_overload_prices(case)) > 1:
        yield "the lines differ in Flow limit penalty ($/MW), and the model has one for them all"


def _ever_exceeds(low: list[float], high: list[float]) -> bool:
    hours = max(len(low), len(high))
    return any(a > b for a, b in zip(by_hour(low, hours), by_hour(high, hours), strict=False))


def _holds_reserve(case: CaseFile, unit: Thermal) -> bool:
    """A unit holds reserve by default only in the old format, which has no version."""
    asked = [name for name, reserve in case.reserves.items() if any(reserve.mw)]
    if unit.provides_reserve is not None:
        return unit.provides_reserve or not asked
    return not asked or case.parameters.version is None or asked[0] in unit.reserves

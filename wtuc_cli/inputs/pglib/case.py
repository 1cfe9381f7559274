"""Reads a file in the format of pglib-uc."""

import difflib
from collections.abc import Iterator
from pathlib import Path

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.json_file import read_json
from wtuc_cli.inputs.names import name_faults
from wtuc_cli.inputs.pglib.generators import as_unit, generator_faults
from wtuc_cli.inputs.pglib.layout import CaseFile, CasePart
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.unit import ROUNDING_MW


def read_case(path: Path, unused: list[str] | None = None) -> Problem:
    """Keys that the format does not have are added to `unused`."""
    case = read_json(path, CaseFile)
    units = tuple(as_unit(name, each) for name, each in case.thermal_generators.items())
    faults = [*_misspelt_keys(case), *_series_faults(case)]
    for unit, given in zip(units, case.thermal_generators.values(), strict=True):
        faults += [f"unit {unit.name}, {key}: {why}" for key, why in generator_faults(given, unit)]
    names = [*case.thermal_generators, *case.renewable_generators]
    faults += [why for _, why in name_faults(names)]
    if faults:
        raise InputError(*(f"{path}: {fault}" for fault in faults))
    if unused is not None:
        unused += dict.fromkeys(key for part in _parts(case) for key in part.model_extra or ())
    return Problem(
        units=units,
        load_mw=tuple(case.demand),
        reserve_mw=tuple(case.reserves or ()),
        ramps=True,
        renewables=tuple(
            Renewable(
                name,
                tuple(map(min, each.power_output_minimum, each.power_output_maximum)),
                tuple(each.power_output_maximum),
            )
            for name, each in case.renewable_generators.items()
        ),
        reserve_rule="deliverable",
    )


def _misspelt_keys(case: CaseFile) -> Iterator[str]:
    """Without its reserves or its renewables, a case would still solve, as another problem."""
    absent = [key for key in CaseFile.model_fields if key not in case.model_fields_set]
    for key in case.model_extra or ():
        if near := difflib.get_close_matches(key.lower(), absent, n=1):
            yield f"{key!r} is not a key of pglib-uc; did you mean {near[0]}?"


def _series_faults(case: CaseFile) -> Iterator[str]:
    series = {"demand": case.demand, "reserves": case.reserves}
    for name, each in case.renewable_generators.items():
        low, high = each.power_output_minimum, each.power_output_maximum
        place = f"renewable {name}, power_output"
        series |= {f"{place}_minimum": low, f"{place}_maximum": high}
        for hour, (low_mw, high_mw) in enumerate(zip(low, high, strict=False), start=1):
            if low_mw > high_mw + ROUNDING_MW:
                yield (
                    f"{place}_minimum: {low_mw:g} MW in hour {hour} is above the maximum, "
                    f"{high_mw:g} MW"
                )
                break
    for place, values in series.items():
        if values is not None and len(values) != case.time_periods:
            yield f"{place}: has {len(values):,} values, but time_periods is {case.time_periods:,}"


def _parts(case: CaseFile) -> Iterator[CasePart]:
    yield from (case, *case.renewable_generators.values())
    for each in case.thermal_generators.values():
        yield from (each, *each.startup, *each.piecewise_production)

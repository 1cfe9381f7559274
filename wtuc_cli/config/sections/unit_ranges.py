"""For `show`: each quantity of the units, its range, and where it came from."""

import math
from collections.abc import Iterator, Mapping, Sequence

from wtuc_cli.config.problem_source import ProblemSource, Range
from wtuc_cli.inputs.units.quantities import (
    EMISSIONS,
    EXPONENTIAL,
    FUEL_USE,
    HISTORY,
    HOT_AND_COLD,
    QUANTITIES,
    RAMP_RULES,
    RAMPS,
    START_PARTS,
    family,
    unit_of,
)
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

_LIMITS = (*(name for name in RAMP_RULES if name != "ramp_mw"), "initial_mw")
_OFTEN_ABSENT = ("must_run", "shutdown_cost", "startup_mw", "shutdown_mw", *EMISSIONS)
# The fields of a unit that the reader may work out from other columns.
_WORKED_OUT_FROM = {
    "p_max_mw": ("rated_mw",),
    "cost_linear": (*FUEL_USE, "fuel_price", "cost_om"),
    "cost_at_N": ("cost_slope_N", "fuel_price", "cost_om"),
    "initial_h": HISTORY[1:],
    "must_run": ("committable",),
    **dict.fromkeys(RAMPS, ("ramp_mw",)),
    **dict.fromkeys((*HOT_AND_COLD, "start_cost_N", "start_sigma"), ("start_cost", *START_PARTS)),
    **dict.fromkeys(EMISSIONS, ("emission_per_fuel",)),
}


def unit_ranges(origins: Mapping[str, str], source: ProblemSource) -> Iterator[Range]:
    """Of the quantities that bear on the problem. N stands for all the points or tiers."""
    values: dict[str, list[float]] = {}
    for unit in source.stated.units:
        for name, numbers in _quantities(source.stated, unit).items():
            values.setdefault(name, []).extend(numbers)
    otherwise = "default" if origins else "the case" if source.system.case else "as stored"
    for name in QUANTITIES:
        numbers = values.get(name, [])
        is_idle = name in _OFTEN_ABSENT and set(numbers) <= {0, math.inf}
        if numbers and (name in origins or not is_idle):
            origin = _origin(name, origins) or otherwise
            yield Range(name, unit_of(name), min(numbers), max(numbers), origin)


def _quantities(problem: Problem, unit: Unit) -> dict[str, Sequence[float]]:
    names = ["p_min_mw", "p_max_mw", "min_up_h", "min_down_h", "initial_h", "must_run"]
    names += [] if unit.cost_points else ["cost_fixed", "cost_linear", "cost_quadratic"]
    if not unit.start_tiers:
        names += (*HOT_AND_COLD, "cold_start_h") if unit.start_tau_h is None else EXPONENTIAL
    names += ["shutdown_cost", *(_LIMITS if problem.ramps else ())]
    if problem.emission_price is not None:
        names += ["emission_fixed", "emission_linear", "emission_quadratic", "start_emission"]
    scalars = {name: getattr(unit, name) for name in names}
    return {name: [float(value)] for name, value in scalars.items() if value is not None} | {
        "cost_mw_N": [mw for mw, _ in unit.cost_points],
        "cost_at_N": [cost for _, cost in unit.cost_points],
        "start_off_h_N": [off_h for off_h, _ in unit.start_tiers],
        "start_cost_N": [cost for _, cost in unit.start_tiers],
        "emission_at_N": [tonnes for _, tonnes in unit.emission_points],
        "start_emission_N": unit.start_emission_tiers,
    }


def _origin(name: str, origins: Mapping[str, str]) -> str:
    """Its own column; and those that it is worked out from, under our names for them."""
    columns = sorted(origins, key=lambda column: (len(column), column))
    parts = []
    for each in (name, *_WORKED_OUT_FROM.get(name, ())):
        if found := [origins[column] for column in columns if family(column) == each]:
            shown = f"{found[0]} and {len(found) - 1} more" if len(found) > 1 else found[0]
            parts.append(shown if each == name else f"{each}: {shown}")
    return "; ".join(parts)

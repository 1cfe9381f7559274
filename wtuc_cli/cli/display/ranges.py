"""For `show`: each quantity of the units and each series, its range, and where it came from."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.config.problem_source import ProblemSource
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


@dataclass(frozen=True)
class Range:
    """A row of the table that `show` prints."""

    name: str
    unit: str
    least: float
    most: float
    origin: str
    energy_mwh: float | None = None

    @classmethod
    def of_power(cls, name: str, mw: Sequence[float], origin: str) -> "Range":
        return cls(name, "MW", min(mw), max(mw), origin, math.fsum(mw))


def series_ranges(source: ProblemSource) -> Iterator[Range]:
    """Yield the load, the reserve, the farms, and the renewables from the largest down."""
    problem = source.stated
    yield Range.of_power("load_mw", problem.load_mw, _load_origin("load_mw", source))
    if any(reserve_mw := problem.reserve_mw):
        origin = _load_origin("reserve_mw", source)
        yield Range("reserve_mw", "MW", min(reserve_mw), max(reserve_mw), origin)
    origins = {name: file for part in source.parts for name, file in part.plant_origins.items()}
    for farm in problem.farms:
        origin = f"scheduled from {origins[farm.name]}"
        yield Range.of_power(farm.name, farm.scheduled_mw().tolist(), origin)
    for plant in sorted(problem.renewables, key=lambda plant: -sum(plant.max_mw)):
        yield Range.of_power(plant.name, plant.max_mw, origins[plant.name])


def _load_origin(name: str, source: ProblemSource) -> str:
    if source.system.load is None:
        return "the case"
    return f"{Path(source.system.load.file).name}: {source.load.columns.origins.get(name, name)}"


def unit_ranges(source: ProblemSource) -> Iterator[Range]:
    """Of the quantities that bear on the problem. N stands for all the points or tiers."""
    origins = {name: column for part in source.parts for name, column in part.unit_origins.items()}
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

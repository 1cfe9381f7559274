"""The cases of pglib-uc, their best known costs, and variants that nothing was tuned on."""

import csv
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.fleets import ROOT
from wtuc_cli.inputs.pglib import read_case
from wtuc_cli.inputs.pglib_library import find_case
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

SETS = ("ca", "ferc", "rts_gmlc")
_MOVE = 0.03  # the most by which a load or a unit's costs are moved

with (ROOT / "tests" / "reference" / "pglib_uc.csv").open(encoding="utf-8") as _file:
    BEST_KNOWN = {row["case"]: float(row["best_known"]) for row in csv.DictReader(_file)}


def case_names(name: str, count: int | None = None) -> list[str]:
    """All the cases of a set, or this many, evenly spread over it."""
    names = [case for case in BEST_KNOWN if case.startswith(f"{name}/")]
    return [names[len(names) * n // count + 1] for n in range(count)] if count else names


def case(name: str) -> Problem:
    return read_case(find_case(name)[1])


def moved(problem: Problem, seed: int) -> Problem:
    """Each hour's load, and each unit's costs, moved at random by a few percent."""
    rng = np.random.default_rng(seed)
    load_mw = np.multiply(problem.load_mw, rng.uniform(1 - _MOVE, 1 + _MOVE, problem.hours))
    units = tuple(_priced(unit, rng.uniform(1 - _MOVE, 1 + _MOVE)) for unit in problem.units)
    return replace(problem, units=units, load_mw=tuple(load_mw.tolist()))


def _priced(unit: Unit, factor: float) -> Unit:
    names = ("cost_fixed", "cost_linear", "cost_quadratic", "hot_start_cost", "cold_start_cost")
    return replace(
        unit,
        **{name: factor * getattr(unit, name) for name in names},
        cost_points=tuple((mw, factor * cost) for mw, cost in unit.cost_points),
        start_tiers=tuple((off_h, factor * cost) for off_h, cost in unit.start_tiers),
    )


def tenth(problem: Problem) -> Problem:
    """Every tenth unit, with the load, the reserve and the renewables scaled to match."""
    units = tuple(sorted(problem.units, key=lambda unit: unit.p_max_mw)[5::10])
    share = sum(u.p_max_mw for u in units) / sum(u.p_max_mw for u in problem.units)
    return _with_series(replace(problem, units=units), lambda mw: share * np.array(mw))


def week(problem: Problem) -> Problem:
    """The case's two days, repeated for 168 hours."""
    return _with_series(problem, lambda mw: np.resize(mw, 168))


def _with_series(problem: Problem, change: Callable[[tuple[float, ...]], np.ndarray]) -> Problem:
    def changed(mw: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(change(mw).tolist())

    renewables = tuple(
        replace(each, min_mw=changed(each.min_mw), max_mw=changed(each.max_mw))
        for each in problem.renewables
    )
    load_mw, reserve_mw = changed(problem.load_mw), changed(problem.reserve_mw)
    return replace(problem, load_mw=load_mw, reserve_mw=reserve_mw, renewables=renewables)

"""The problems that the benchmarks use: the shipped ones, and fleets drawn afresh."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np

from wtuc_cli.config.problems import load_problem
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

ROOT = Path(__file__).parents[1]
_COSTS = ("cost_fixed", "cost_linear", "cost_quadratic", "hot_start_cost", "cold_start_cost")


def shipped(config: str, *overrides: str) -> Problem:
    return load_problem(ROOT / "configs" / f"{config}.yaml", overrides, notes=[]).problem


def kazarlis(copies: int = 1, days: int = 1) -> Problem:
    problem = shipped("scaling", f"system.copies={copies}")
    return replace(problem, load_mw=problem.load_mw * days)


def mixed(units: int, *, ramps: bool = False) -> Problem:
    data = ROOT / "data"
    tables = (f"system.{kind}={data / f'mixed{units}_{kind}.csv'}" for kind in ("units", "load"))
    return shipped("mixed40", *tables, f"system.ramps={ramps}")


def best_known(
    system: str = "kazarlis10", copies: int = 1, *, wind: bool = False, ramps: bool = False
) -> float:
    key = [system, str(copies), str(wind).lower(), str(ramps).lower(), "after_min_down"]
    with (ROOT / "tests" / "reference" / "optima.csv").open(encoding="utf-8") as file:
        return next(float(row[5]) for row in csv.reader(file) if row[:5] == key)


def fresh_fleet(seed: int, units: int, hours: int = 24, *, ramps: bool = False) -> Problem:
    """The ten units of Kazarlis et al., repeated, with every figure and the load perturbed."""
    rng, base = np.random.default_rng(seed), kazarlis()
    fleet = tuple(_perturbed(base.units[i % 10], f"G{i + 1}", rng) for i in range(units))
    shape = np.resize(base.load_mw, hours) / max(base.load_mw)
    shape *= np.repeat(rng.uniform(0.9, 1, hours // 24 + 1), 24)[:hours]
    shape *= rng.uniform(0.97, 1.03, hours)
    free_mw = np.array(
        [sum(u.p_max_mw for u in fleet if h >= u.locked_off_h) for h in range(hours)]
    )
    load_mw = np.minimum(0.87 * free_mw.max() * shape / shape.max(), 0.87 * free_mw).round()
    return Problem(fleet, tuple(load_mw.tolist()), reserve=0.1, ramps=ramps)


def dearer(problem: Problem, factor: float) -> Problem:
    """The same thermal problem in another currency."""
    units = [replace(u, **{c: factor * getattr(u, c) for c in _COSTS}) for u in problem.units]
    return replace(problem, units=tuple(units))


def slower(problem: Problem, factor: float) -> Problem:
    """The same problem with every ramp limit divided by this factor."""
    units = [
        replace(u, ramp_up_mw=u.ramp_up_mw / factor, ramp_down_mw=u.ramp_down_mw / factor)
        for u in problem.units
    ]
    return replace(problem, units=tuple(units))


def _perturbed(unit: Unit, name: str, rng: np.random.Generator) -> Unit:
    def near(value: float, spread: float, digits: int = 0) -> float:
        return round(value * rng.uniform(1 - spread, 1 + spread), digits)

    p_max_mw, hot_start_cost = near(unit.p_max_mw, 0.25), near(unit.hot_start_cost, 0.4)
    return Unit(
        name=name,
        p_min_mw=near(unit.p_min_mw, 0.2),
        p_max_mw=p_max_mw,
        cost_fixed=near(unit.cost_fixed, 0.35, 2),
        cost_linear=near(unit.cost_linear, 0.07, 2),
        cost_quadratic=near(unit.cost_quadratic, 0.3, 6),
        min_up_h=max(1, unit.min_up_h + int(rng.integers(-2, 3))),
        min_down_h=max(1, unit.min_down_h + int(rng.integers(-2, 3))),
        hot_start_cost=hot_start_cost,
        cold_start_cost=near(2 * hot_start_cost, 0.3),
        cold_start_h=max(0, unit.cold_start_h + int(rng.integers(-1, 2))),
        initial_h=int(np.sign(unit.initial_h) * rng.integers(1, 10)),
        ramp_up_mw=near(0.3 * p_max_mw, 0.35),
        ramp_down_mw=near(0.3 * p_max_mw, 0.35),
    )

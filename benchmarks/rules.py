"""`lagrangian` under rules. Each case runs once, so the count of runs is not used."""

import time
from dataclasses import replace
from statistics import mean

import numpy as np

from benchmarks.library import case, case_names
from benchmarks.measure import Run, checked_run, gap_pct, heading, row, solved
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.model.pricing import Account
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.unit import Unit

_SOLVE_SECONDS = 60
_CAP_SHARE = 0.8  # of the tonnes without rules
_INERTIA_QUANTILE = 0.4  # the rule asks for what the hour at this rank has without rules
# pglib-uc has no emissions and no inertia, so these stand in: t/MWh, and seconds, by kind of unit.
_COAL, _COMBINED_CYCLE, _TURBINE = (0.95, 3.0), (0.37, 5.0), (0.6, 2.8)


def _kind(unit: Unit) -> tuple[float, float]:
    """RTS-GMLC's names tell the kind. Elsewhere a long minimum time stands for coal."""
    if "NUCLEAR" in unit.name:
        return 0.0, 5.0
    if "STEAM" in unit.name or (unit.min_up_h > 8 and "_CC_" not in unit.name):
        return _COAL
    return _COMBINED_CYCLE if unit.min_up_h > 3 else _TURBINE


def with_emissions(problem: Problem) -> Problem:
    units = tuple(replace(unit, emission_linear=_kind(unit)[0]) for unit in problem.units)
    return replace(problem, units=units, emission_price=0.0)


def with_rules(problem: Problem, free: Schedule, *, inertia: bool = True) -> Problem:
    """With limits that this schedule, which was made without rules, breaks."""
    account, hours = Account(problem, free), problem.hours
    cap = Limit((_CAP_SHARE * float(account.tonnes.sum()),))
    weights = tuple((unit.name, 1.0) for unit in problem.units)
    rules = [Rule("Carbon", "tonnes", weights, (hours,), at_most=cap)]
    if inertia:
        weights = tuple((unit.name, _kind(unit)[1] * unit.p_max_mw) for unit in problem.units)
        rule = Rule("Inertia", "hours_on", weights, tuple(range(1, hours + 1)))
        least = float(np.quantile(account.hourly_sums(rule), _INERTIA_QUANTILE))
        rules.append(replace(rule, at_least=Limit((least,) * hours)))
    return replace(problem, rules=tuple(rules))


def timed(problem: Problem) -> tuple[Run, float]:
    started = time.process_time()
    return checked_run(problem, Lagrangian(), 1), time.process_time() - started


def on_rts_gmlc(_: int) -> None:
    title = f"With a cap and a rule on inertia, against {_SOLVE_SECONDS} s of solve from its run"
    heading(title, "case", "gap to solve's cost %", "to solve's bound %", "s", "s without rules")
    checked_run(case(case_names("rts_gmlc")[0]), Lagrangian(effort=0.01), 1)  # loads the kernels
    figures = []
    for name in case_names("rts_gmlc"):
        free, free_seconds = timed(problem := with_emissions(case(name)))
        run, seconds = timed(problem := with_rules(problem, free.outcome.schedule))
        best = solved(problem, _SOLVE_SECONDS, run.outcome.schedule)
        gaps = gap_pct(run.cost, best.cost), gap_pct(run.cost, best.lower_bound)
        figures.append((*map(float, gaps), seconds, free_seconds))
        row(name, *gaps, f"{seconds:.1f}", f"{free_seconds:.1f}")
    row("mean", *(f"{mean(each):.3f}" for each in zip(*figures, strict=True)))


def on_ferc(_: int) -> None:
    heading("With a cap", "case", "gap to its own bound %", "s", "s without rules")
    for name in case_names("ferc", 4):
        free, free_seconds = timed(problem := with_emissions(case(name)))
        run, seconds = timed(with_rules(problem, free.outcome.schedule, inertia=False))
        gap = gap_pct(run.cost, run.outcome.lower_bound or 0)
        row(name, gap, f"{seconds:.1f}", f"{free_seconds:.1f}")

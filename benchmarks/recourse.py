"""A plan in its outcomes, and a rolling run. `benchmarks/wind.py` says where RTS-GMLC is found."""

import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import stats

from benchmarks.fleets import ROOT
from benchmarks.library import case
from benchmarks.measure import SEED, checked_run, command, heading, row, scratch
from benchmarks.wind import rts_case, rts_folder, rts_history
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.config.problems import load_problem
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.model.schedule import Commitment
from wtuc_cli.model.store import Store
from wtuc_cli.solver.dispatch import schedule_of
from wtuc_cli.solver.highs import run_or_restart
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.operator.chords import EvenChords
from wtuc_cli.solver.operator.expectation import Expectation, PackedForecast
from wtuc_cli.solver.recourse import Replayed, operate, replay, with_plan_held
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.sources import as_forecast, with_fast_starts
from wtuc_cli.uncertainty.streams import Purpose

_DATES = "01-27 02-09 03-05 04-03 05-05 06-09 07-06 08-12 09-20 10-27 11-25 12-23".split()  # noqa: SIM905
_BATTERIES = {
    "none": (),
    "50 MW": (Store("Battery", 50, 150, 75, 75, 0.92, 0.92),),  # that of RTS-GMLC
    "300 MW": (Store("Battery", 300, 1200, 600, 600, 0.92, 0.92),),
}
_RESERVES = (0, 0.15, 0.3, 0.5)
_UNSEEN = ("2020-03-05", "2020-06-09", "2020-10-27", "2020-12-23")  # nothing was tuned on these
_OUTCOMES_A_CASE, _HIGHS_SECONDS, _HIGHS_GAP = 4, 10, 5e-4
_PLANS = {"forecast": "scenarios=0", "scenarios": "scenarios=100"}


def _has_clone(title: str, *columns: str) -> bool:
    if rts_folder() is None:
        print(f"\n{title}: set WTUC_RTS to a clone of RTS-GMLC")
        return False
    heading(title, *columns)
    return True


def _quick_plan(problem: Problem) -> Commitment:
    return checked_run(problem, Lagrangian(effort=0.1), 1).outcome.schedule.on


def _timed(replaying: Callable[..., Iterator[Replayed]], *arguments: object) -> tuple[list, float]:
    """The outcomes, and the CPU seconds of each, with its check."""
    started, found = time.process_time(), list(replaying(*arguments))
    if not all(each.verdict.feasible for each in found):
        raise RuntimeError("the checker refused an outcome's schedule")
    return found, (time.process_time() - started) / len(found)


def _replayed(problem: Problem, outcomes: Outcomes) -> tuple[list, float]:
    two_stage, on = with_scenarios(problem, outcomes), _quick_plan(problem)
    next(replay(two_stage, on))  # compiles
    return _timed(replay, two_stage, on)


def _plainly_operated(forecast: Problem, outcome: Problem, on: Commitment, fade: float) -> float:
    """The cost under an operator who solves the rest of the horizon in each hour, as a linear
    programme, and turns on each fast-start unit that this has partly on.
    """
    packed, expectation = PackedForecast(forecast), Expectation(forecast, outcome, fade)
    system, fast = packed.system, np.c_[[unit.fast_start for unit in forecast.units]]
    held = np.where(fast, system.held, on[: system.units]).astype(np.uint8)
    model = Formulation(system, held, np.arange(system.units), EvenChords(system, None))
    highs, cells, hours = model.load({}, whole=False), model.cell_columns(), model.column_hours()
    values = np.zeros(len(hours))

    def solved(columns: np.ndarray, fixed: np.ndarray) -> np.ndarray:
        highs.changeColsBounds(len(columns), columns.astype(np.int32), fixed, fixed)
        run_or_restart(highs)
        return np.array(highs.getSolution().col_value)

    for hour in range(forecast.hours):
        model.set_outcome(highs, *packed.in_outcome(expectation.at(hour)))
        past = np.flatnonzero((hours >= 0) & (hours < hour))
        values, own = solved(past, values[past]), cells[cells[:, hour] >= 0, hour]
        values = solved(own, np.ceil(values[own] - 1e-6)) if len(own) else values
    on = model.commitment(values)
    schedule = schedule_of(system, on, model.outputs_mw(values) * on, model.store_mw(values))
    if not (verdict := check(outcome, schedule, STRICT_TOLERANCE_MW)).feasible:
        raise RuntimeError(f"the plain operator breaks a rule: {verdict.violations[0]}")
    return verdict.cost


def of_the_operator(runs: int) -> None:
    """`runs` outcomes of each of the 12 cases. The views were sized on four of them."""
    columns = "battery", "mean cost", "% over foresight", "% over the plain operator"
    if not _has_clone(
        "The operator on rts_gmlc", "fast starts", *columns, "CPU s a further outcome"
    ):
        return
    runs = max(runs, 2)
    cases = [rts_case(f"rts_gmlc/2020-{date}", fast=True) for date in _DATES]
    for battery, stores in _BATTERIES.items():
        totals = {False: np.zeros(4), True: np.zeros(4)}
        for problem, uncertainty in cases:
            problem, fade = replace(problem, stores=stores), uncertainty.correlation
            on, outcomes = _quick_plan(problem), uncertainty.outcomes(problem, runs, Purpose.REPLAY)
            for fast, own in ((False, with_fast_starts(problem, ())), (True, problem)):
                own = with_scenarios(own, outcomes)
                operated = operate(own, on, fade)
                first, (ours, seconds) = next(operated), _timed(iter, operated)
                ours.append(first)
                plain = [_plainly_operated(as_forecast(own), it.problem, on, fade) for it in ours]
                costs = ([it.row.cost for it in found] for found in (ours, replay(own, on)))
                totals[fast] += np.divide([*map(np.mean, (*costs, plain)), seconds], len(cases))
        for fast, (cost, *others, seconds) in totals.items():
            over = (f"{100 * (cost / other - 1):+.3f}" for other in others)
            row("39 turbines" if fast else "none", battery, f"{cost:,.0f}", *over, f"{seconds:.3f}")


def against_forecast_reserve(runs: int) -> None:
    """Each plan is operated in the same `runs` fresh outcomes of each of the 12 cases."""
    title = "A plan on 500 scenarios, and plans on the forecast with further reserve"
    if not _has_clone(title, "case", "on scenarios", *(f"reserve {it}" for it in _RESERVES)):
        return
    costs = []  # by case, plan and outcome
    for date in _DATES:
        problem, uncertainty = rts_case(f"rts_gmlc/2020-{date}", fast=True)
        two_stage = with_scenarios(problem, uncertainty.outcomes(problem, 500, Purpose.PLAN))
        plans = [run_search(two_stage, Lagrangian(effort=0.1), SEED, 1).schedule.on]
        # A price on the further reserve lets a plan exist where the fleet cannot give it all.
        priced = replace(problem, penalties=problem.penalties.completed())
        plans += [_quick_plan(replace(priced, forecast_reserve=share)) for share in _RESERVES]
        fresh = with_scenarios(problem, uncertainty.outcomes(problem, runs, Purpose.REPLAY))
        found = (_timed(operate, fresh, on, uncertainty.correlation)[0] for on in plans)
        costs.append([[each.row.cost for each in own] for own in found])
        row(date, *(f"{cost:,.0f}" for cost in np.mean(costs[-1], axis=1)))
    means = np.mean(costs, axis=2)
    over_pct = 100 * (means / means[:, :1] - 1)
    margins = stats.sem(over_pct) * stats.t.ppf(0.975, len(_DATES) - 1)
    row("% over scenarios", *map("{:+.1f} ± {:.1f}".format, over_pct.mean(axis=0), margins))


def _with_rts_errors(problem: Problem, count: int) -> Outcomes:
    """The first renewable, with stretches of RTS-GMLC's errors scaled to its peak."""
    history, wind = rts_history(), problem.renewables[0]
    error_mw = (history.actual_mw - history.forecast_mw).sum(axis=0)
    error_mw *= max(wind.max_mw) / history.forecast_mw.sum(axis=0).max()
    stretches = error_mw[: count * problem.hours].reshape(count, 1, -1)
    labels, mw = tuple(map(str, range(count))), np.maximum(wind.max_mw + stretches, 0)
    return Outcomes(labels, np.full(count, 1 / count), (wind.name,), mw)


def without_fast_starts(_runs: int) -> None:
    if not _has_clone(
        "A replay with foresight, check included", "problem", "outcomes", "CPU ms an outcome"
    ):
        return
    paper = load_problem(ROOT / "configs" / "nbabc_gc_ramp.yaml", notes=[]).source
    rts, ferc = rts_case("rts_gmlc/2020-03-05"), case("ferc/2015-01-01_hw")
    for name, problem, outcomes in (
        (
            "paper, ramps",
            paper.problem,
            paper.uncertainty.outcomes(paper.problem, 100, Purpose.REPLAY),
        ),
        ("rts_gmlc", rts[0], rts[1].outcomes(rts[0], 50, Purpose.REPLAY)),
        ("rts_gmlc", rts[0], rts[1].outcomes(rts[0], 500, Purpose.REPLAY)),
        (f"ferc, {len(ferc.units)} units", ferc, _with_rts_errors(ferc, 100)),
    ):
        row(name, len(outcomes), f"{1000 * _replayed(problem, outcomes)[1]:.1f}")


def against_highs(_runs: int) -> None:
    """HiGHS starts from our answer, so it never ends above it."""
    columns = "CPU s an outcome", "mean % over HiGHS", "worst %", "mean % over its bound"
    if not _has_clone("A replay with foresight and 39 fast turbines", "rts_gmlc case", *columns):
        return
    for date in _UNSEEN:
        problem, uncertainty = rts_case(f"rts_gmlc/{date}", fast=True)
        outcomes = uncertainty.outcomes(problem, _OUTCOMES_A_CASE, Purpose.REPLAY)
        (found, seconds), ratios = _replayed(problem, outcomes), []
        for each in found:
            deadline = time.process_time() + _HIGHS_SECONDS
            best = solve(
                with_plan_held(each.problem, each.schedule.on),
                start=each.schedule,
                gap=_HIGHS_GAP,
                should_stop=lambda deadline=deadline: time.process_time() > deadline,
                use_prices=False,
            )
            ratios.append([each.row.cost / best.cost, each.row.cost / best.lower_bound])
        over, over_bound = 100 * (np.array(ratios).T - 1)
        row(date, *(f"{x:.3f}" for x in (seconds, over.mean(), over.max(), over_bound.mean())))


def rolling_days(_runs: int) -> None:
    """`WTUC_DAYS` may list other lengths, such as 366."""
    columns = "days", "seconds", "MB", "seconds of compare"
    if not _has_clone("`configs/year.yaml`, one job", "plan", *columns):
        return
    text = (ROOT / "configs" / "year.yaml").read_text(encoding="utf-8")
    for plan, setting in _PLANS.items():
        for days in map(int, os.environ.get("WTUC_DAYS", "7 14").split()):
            with scratch() as folder:
                config, out = folder / "year.yaml", folder / "results"
                config.write_text(text.replace("../RTS-GMLC", str(rts_folder().absolute())))
                settings = "sweep=null", setting, f"system.load.hours={24 * days}"
                used = command("run", config, "--out", out, *(f"--set={it}" for it in settings))
                compared = command("compare", out)
            row(plan, days, f"{used.seconds:.1f}", f"{used.main_mb:.0f}", f"{compared.seconds:.1f}")

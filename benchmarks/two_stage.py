"""The two-stage method, with the exact dispatch and the check of every scenario.

`WTUC_RTS` or `WTUC_SHARED` finds RTS-GMLC, as in `wind.py`, and `WTUC_SHARED` may hold mpi-sppy's
example in pglib-uc's format as `wecc240`. `WTUC_CASES` may list some `rts_gmlc` days, such as
`01-27,11-25`. Times are CPU seconds.
"""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean

from benchmarks.fleets import ROOT
from benchmarks.library import case, case_names
from benchmarks.measure import SEED, gap_pct, heading, row
from benchmarks.wind import rts_case, rts_folder, rts_history
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.batch.proof import proof_kernels
from wtuc_cli.config.problems import load_problem
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.model.store import Store
from wtuc_cli.results.verdicts import checked
from wtuc_cli.solver.solve import solve
from wtuc_cli.uncertainty.sources import Uncertainty
from wtuc_cli.uncertainty.streams import Purpose

_PUBLISHED = {3: 64_142.07, 10: 61_384.06, 50: 60_617.34, 100: 61_116.50}  # in mpi-sppy's logs
_FERC = ("ferc/2015-01-01_hw", "ferc/2015-06-01_hw")
_PEER_SECONDS = float(os.environ.get("PEER_SECONDS", "120"))
_STORE = Store("Battery", 300, 1200, 600, 600, 0.95, 0.95)
_RISK = Risk(weight=0.5, tail=0.05)
_COLUMNS = "cost", "its bound", "gap, %", "seconds"


@dataclass(frozen=True)
class Measured:
    cost: float
    bound: float
    seconds: float

    @property
    def gap_pct(self) -> float:
        return 100 * (self.cost / self.bound - 1)

    @property
    def cells(self) -> list[str]:
        money = f"{self.cost:,.2f}", f"{self.bound:,.2f}"
        return [*money, f"{self.gap_pct:.3f}", f"{self.seconds:.1f}"]


def _measured(problem: Problem) -> Measured:
    compile_kernels(proof_kernels(problem))
    started = time.process_time()
    found = run_search(problem, Lagrangian(), SEED, 1)
    best = checked(problem, found.schedule, found.outcome_costs)
    if not best.verdict.feasible:
        raise RuntimeError(f"the plan is infeasible: {best.verdict.violations[0]}")
    return Measured(best.cost, found.lower_bound, time.process_time() - started)


def _drawn(problem: Problem, source: Uncertainty, count: int) -> Problem:
    return with_scenarios(problem, source.outcomes(problem, count, Purpose.PLAN))


def _rts_days(title: str, *columns: str) -> list[str]:
    if rts_folder() is None:
        print(f"\n{title}: set WTUC_RTS to a clone of RTS-GMLC")
        return []
    heading(title, *columns)
    wanted = tuple(os.environ.get("WTUC_CASES", "").split(","))
    return [name for name in case_names("rts_gmlc") if name.endswith(wanted)]


def wecc(folder: Path, count: int) -> Problem:
    settings = [
        f"system.pglib={folder / 'system.json'}",
        "system.penalties={unserved: 1000000, surplus: 1000000, reserve: 1000}",
        f"uncertainty.file={folder / f'scenarios_{count}.csv'}",
        "scenarios=all",
    ]
    return load_problem(ROOT / "configs" / "pglib.yaml", settings, notes=[]).problem


def against_the_extensive_form(_runs: int) -> None:
    folder = Path(os.environ.get("WTUC_SHARED", ""), "wecc240")
    if not folder.is_dir():
        print("\nWECC-240: set WTUC_SHARED to a folder that has it as wecc240")
        return
    peer = [f"HiGHS in at most {_PEER_SECONDS:.0f} s: cost", "bound", "seconds"]
    heading("WECC-240", "scenarios", *_COLUMNS, "over the published cost, %", *peer)
    for count, published in _PUBLISHED.items():
        problem = wecc(folder, count)
        ours, theirs = _measured(problem), _by_highs(problem) if count <= 10 else ["not run"] * 3
        row(count, *ours.cells, gap_pct(ours.cost, published), *theirs)


def _by_highs(problem: Problem) -> list[str]:
    """The extensive form, with no start, until it is as near its bound as we are asked to be."""
    started = time.process_time()
    found = solve(
        problem,
        gap=3e-4,
        use_prices=False,
        should_stop=lambda: time.process_time() - started > _PEER_SECONDS,
    )
    seconds = time.process_time() - started
    return [f"{found.cost:,.2f}", f"{found.lower_bound:,.2f}", f"{seconds:.0f}"]


def _on_rts(title: str, problem_of: Callable[[str], Problem]) -> None:
    found = []
    for name in _rts_days(title, "case", *_COLUMNS):
        found.append(_measured(problem_of(name)))
        row(name, *found[-1].cells)
    if found:
        gap, seconds = mean(it.gap_pct for it in found), mean(it.seconds for it in found)
        row("mean", "", "", f"{gap:.3f}", f"{seconds:.1f}")


def on_rts(_runs: int) -> None:
    _on_rts("500 scenarios", lambda name: _drawn(*rts_case(name), 500))


def with_risk(_runs: int) -> None:
    title = f"500 scenarios, with a weight of {_RISK.weight} on the dearest {_RISK.tail:.0%}"
    _on_rts(title, lambda name: replace(_drawn(*rts_case(name), 500), risk=_RISK))


def with_fast_starts(_runs: int) -> None:
    _on_rts("100 scenarios, and fast turbines", lambda name: _drawn(*rts_case(name, True), 100))


def with_a_store(_runs: int) -> None:
    title = "100 scenarios, and a store of 300 MW and 1,200 MWh"
    _on_rts(title, lambda name: replace(_drawn(*rts_case(name), 100), stores=(_STORE,)))


def on_ferc(_runs: int) -> None:
    """The wind's history is that of RTS-GMLC's total, scaled to the case's highest forecast."""
    if not _rts_days("100 scenarios", "case", *_COLUMNS, "peak MB"):
        return
    import resource  # which Windows lacks

    history = rts_history()
    totals_mw = [mw.sum(axis=0)[None] for mw in (history.forecast_mw, history.actual_mw)]
    for name in _FERC:
        problem = case(name)
        (wind,) = problem.renewables
        forecast_mw, actual_mw = (mw * max(wind.max_mw) / totals_mw[0].max() for mw in totals_mw)
        scaled = replace(history, names=(wind.name,), forecast_mw=forecast_mw, actual_mw=actual_mw)
        problem = replace(problem, renewables=(replace(wind, uncertain=True),))
        found = _measured(_drawn(problem, Uncertainty(scaled), 100))
        row(name, *found.cells, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def by_number_of_scenarios(_runs: int) -> None:
    for name in _rts_days("Growth with the scenarios", "case", "scenarios", *_COLUMNS)[:1]:
        for count in (50, 500, 5000):
            row(name, count, *_measured(_drawn(*rts_case(name), count)).cells)

"""`run`, `solve`, `replay` and `compare`. Each imports its work late, as reading needs no Numba."""

import math
import numbers
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from wtuc_cli.api.given import Config, LoggingObserver, Overrides, Place, log, reading
from wtuc_cli.api.results import Results, folders_of, read_results
from wtuc_cli.errors import InputError
from wtuc_cli.results.configs import load_problems
from wtuc_cli.results.reader import read_experiment
from wtuc_cli.text import first_few

if TYPE_CHECKING:
    from wtuc_cli.solver.solve import Solution

_HOURS_SHOWN = 8


def run(
    *configs: Config,
    out: Place = "results",
    overrides: Overrides = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    redo_changed: bool = False,
) -> Results:
    """Do the missing runs of these configs, as `wtuc run` does."""
    from wtuc_cli.batch.runs import BatchOptions, run_batch
    from wtuc_cli.results.configs import load_experiments

    if not configs:
        raise InputError("give at least one config")
    options = BatchOptions(Path(out), _checked(jobs), scheduler, force, redo_changed=redo_changed)
    with reading() as (spool, notes):
        given = [spool.config(config) for config in configs]
        experiments = load_experiments(given, spool.overrides(overrides), notes=notes)
    outcomes = run_batch(spool.shortened(experiments), options, LoggingObserver())
    return Results([read_experiment(outcome.folder) for outcome in outcomes])


def solve(
    config: Config,
    *,
    out: Place = "results",
    overrides: Overrides = None,
    time_limit: float | None = None,
    gap: float = 0.0,
) -> Results:
    """Solve each problem of the config, as `wtuc solve` does. `time_limit` is for each."""
    from wtuc_cli.batch.proof import proof_kernels, prove
    from wtuc_cli.kernels.jit import compile_kernels

    are_numbers = all(isinstance(each, numbers.Real) for each in (gap, time_limit or 0))
    if not (are_numbers and 0 <= gap <= 1 and 0 <= (time_limit or 0) < math.inf):
        raise InputError("gap should be a fraction, and time_limit a number of seconds or None")
    with reading() as (spool, notes):
        problems = load_problems(spool.config(config), spool.overrides(overrides), notes=notes)
    observer, stop, folders, faults = LoggingObserver(), threading.Event(), [], []
    kernels = [kernel for each in problems for kernel in proof_kernels(each.problem)]
    compile_kernels(kernels, observer.compiling)
    try:
        for each in spool.shortened(problems):
            proof = prove(
                each,
                Path(out),
                gap=gap,
                time_limit=time_limit,
                stop=stop,
                watch=lambda _: None,
                warn=observer.warn,
            )
            if proof.save_error or proof.out_of_memory:
                raise proof.save_error or MemoryError(each.name)
            folders += [proof.folder] if proof.folder else []
            if proof.solution.schedule is None:
                faults.append(f"{each.name}: {_why_none(proof.solution)}")
    finally:
        stop.set()  # or the solver's thread would outlive a notebook's interrupt
    if not folders:
        raise InputError(*faults)
    for fault in faults:
        log.error("%s", fault)
    return Results(list(map(read_experiment, folders)))


def _why_none(solution: "Solution") -> str:
    if not solution.infeasible:
        return "no schedule was found in the time allowed"
    rules = [kind for kind, _ in solution.conflict.rules] if solution.conflict else []
    hours = [str(hour) for hour in sorted({each.hour for each in solution.shortfalls})]
    reason = "no schedule meets every rule"
    if rules:
        reason += f"; these conflict: {', '.join(rules)}"
    if hours:
        reason += f"; the nearest one misses in hour {first_few(hours, _HOURS_SHOWN)}"
    return reason


def replay(
    *results: Results | Place,
    outcomes: int | pd.DataFrame | Place | None = None,
    overrides: Overrides = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    foresight: bool = False,
    silence: Sequence[str] = (),
) -> pd.DataFrame:
    """Do what `wtuc replay` does. Gives a row for each experiment and outcome."""
    from wtuc_cli.batch.replay.plans import Request
    from wtuc_cli.batch.replay.work import prepare_replays, refusals, run_replays
    from wtuc_cli.batch.runs import BatchOptions

    options = BatchOptions(jobs=_checked(jobs), scheduler=scheduler)
    with reading() as (spool, notes):
        wanted: int | Path | None = None
        if isinstance(outcomes, pd.DataFrame):
            wanted = Path(spool.table(outcomes, "outcomes"))
        elif isinstance(outcomes, str | os.PathLike):
            wanted = Path(outcomes)
        elif outcomes is not None:
            wanted = _count("outcomes", outcomes)
        checks = (silence,) if isinstance(silence, str) else tuple(silence)
        request = Request(wanted, tuple(spool.overrides(overrides)), foresight, force, checks)
        replays = prepare_replays(folders_of(results), request, notes)
    folders = run_replays(replays, options, LoggingObserver())
    refused = spool.shortened(refusals(replays.refused))
    if not folders:
        raise InputError(*refused)
    for line in refused:
        log.warning("%s", line)
    return read_results(*folders).replays


def _checked(jobs: int | None) -> int | None:
    return None if jobs is None else _count("jobs", jobs)


def _count(name: str, value: object) -> int:
    if not isinstance(value, numbers.Integral) or int(value) < 1:
        raise InputError(f"{name} should be a whole number, at least one, not {value!r}")
    return int(value)

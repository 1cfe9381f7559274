"""A config's problem, and the checker's verdict on a schedule of it."""

import math
import os
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.api.given import Config, LoggingObserver, Overrides, Place, reading
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.names import ON_SUFFIX
from wtuc_cli.inputs.schedule_columns import (
    optional_headings,
    required_columns,
    schedule_or_commitment,
)
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.model import checker
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.results.configs import load_problem
from wtuc_cli.results.verdicts import as_dispatched, judged


def load_config(path: Config, overrides: Overrides = None) -> Problem:
    """The problem of a config, a file or a dict. `overrides` maps dotted keys to values."""
    with reading() as (spool, notes):
        return load_problem(spool.config(path), spool.overrides(overrides), notes=notes).problem


def evaluate(problem: Problem, commitment: ArrayLike) -> tuple[Schedule, checker.Verdict]:
    """The cheapest dispatch of exactly this commitment, and the checker's verdict on it.

    The commitment has a row for each of `problem.names`, and a column for each hour.
    """
    _require_problem(problem)
    on = _as_array(commitment)
    if on.shape != problem.shape or not np.isin(on, (0, 1)).all():
        raise InputError(f"a commitment is an array of zeros and ones of shape {problem.shape}")
    schedule = as_dispatched(problem, on.astype(bool), LoggingObserver().compiling)
    return schedule, judged(problem, schedule, checker.DEFAULT_TOLERANCE_MW)


def check(
    problem: Problem,
    schedule: Schedule | pd.DataFrame | Place,
    tolerance_mw: float = checker.DEFAULT_TOLERANCE_MW,
) -> checker.Verdict:
    """Check and price a schedule, or the table or file of a schedule or commitment."""
    _require_problem(problem)
    if not 0 <= tolerance_mw < math.inf:
        raise InputError("tolerance_mw should be a finite number, 0 or more")
    given: Schedule | Commitment
    if isinstance(schedule, Schedule):
        given = _from_arrays(problem, schedule)
    elif isinstance(schedule, pd.DataFrame):
        given = _from_frame(problem, schedule)
    elif isinstance(schedule, str | os.PathLike):
        with reading() as (_, notes):
            given = read_schedule(Path(schedule), problem, notes=notes)
    else:
        raise InputError("give a Schedule, a DataFrame or a file; `evaluate` takes a 0/1 array")
    dispatched = as_dispatched(problem, given, LoggingObserver().compiling)
    return judged(problem, dispatched, tolerance_mw)


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"give a Problem, as from load_config, not a {type(problem).__name__}")


def _from_arrays(problem: Problem, schedule: Schedule) -> Schedule:
    on, mw = _as_array(schedule.on) != 0, _as_array(schedule.mw)
    if not on.shape == mw.shape == problem.shape:
        raise InputError(f"a schedule's `on` and `mw` are arrays of shape {problem.shape}")
    others = {}
    for name, rows in optional_headings(problem).items():
        if (given := getattr(schedule, name)) is not None:
            others[name], shape = _as_array(given), (len(rows), problem.hours)
            if others[name].shape != shape:
                raise InputError(f"a schedule's `{name}` is None, or an array of shape {shape}")
    return Schedule(on, mw, **others)


def _from_frame(problem: Problem, frame: pd.DataFrame) -> Schedule | Commitment:
    required = required_columns(problem, frame)
    if missing := [name for name in required if name not in frame]:
        raise InputError(f"the table has no column for {', '.join(missing)}")
    names = [*required, *(name + ON_SUFFIX for name in problem.names)]
    columns = {name: _as_array(frame[name]) for name in names if name in frame}
    if any(column.shape != (problem.hours,) for column in columns.values()):
        raise InputError(f"the table needs one row for each of the {problem.hours} hours")
    return schedule_or_commitment(problem, columns)


def _as_array(values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"this is not an array of numbers: {error}") from None

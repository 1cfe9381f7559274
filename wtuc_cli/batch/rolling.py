"""A rolling run in a worker. Its checkpoint lets it go on after an interruption."""

import contextlib
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from wtuc_cli.algorithms.record import RunResult
from wtuc_cli.algorithms.rolling import Progress, roll
from wtuc_cli.model.problem import Problem
from wtuc_cli.results import layout
from wtuc_cli.solver.prices import Prices
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.windows import State

_WRITING_SHARE = 0.02  # of the run's time, at most
_COUNTS = ("hours", "evaluations", "seconds")


def rolled(
    rolling: Rolling, plan: Callable[[Problem, int], RunResult], checkpoint: Path
) -> tuple[RunResult, Prices]:
    done, due = _read(checkpoint), 0.0
    for done in roll(rolling, plan, done):  # noqa: B020
        if (started := time.monotonic()) >= due:
            _write(checkpoint, done)
            due = started + (time.monotonic() - started) / _WRITING_SHARE
    return done.result(rolling)


def _write(path: Path, done: Progress) -> None:
    assert done.state is not None
    arrays: dict[str, Any] = done.tables() | done.state._asdict()
    arrays |= {name: getattr(done, name) for name in _COUNTS}
    unfinished = path.with_name(path.name + layout.UNFINISHED)
    with contextlib.suppress(OSError):  # a cluster's worker may not see the folder
        with unfinished.open("wb") as file:
            np.savez(file, **arrays)
        unfinished.replace(path)


def _read(path: Path) -> Progress:
    """Without a sound checkpoint, the run begins at its first hour."""
    try:
        with path.open("rb") as file:
            arrays = dict(np.load(file))
        state = State(*(arrays.pop(name) for name in State._fields))
        counts = [arrays.pop(name).item() for name in _COUNTS]
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return Progress()
    if "rule_values" not in arrays:  # its windows were planned by an earlier release's method
        return Progress()
    return Progress((arrays,), state, *counts)

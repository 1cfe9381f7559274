"""What a run leaves under `runs/`: its schedule, convergence and outcomes, or its error log."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.results import layout
from wtuc_cli.results.manifest import damaged
from wtuc_cli.results.records import RunRecord

CONVERGENCE_COLUMNS = ("cycle", "evaluations", "best_cost", "seconds")


@dataclass(frozen=True)
class Finished:
    record: RunRecord
    schedule_csv: str
    convergence_csv: str
    outcome_costs: tuple[OutcomeCost, ...] = ()  # of a two-stage run
    priced: dict[str, str] = field(default_factory=dict)  # of a rolling run: `layout.PRICED`


@dataclass(frozen=True)
class Failure:
    reason: str  # one line
    log: str


def convergence_csv(trace: Iterable[tuple[int, int, float, float]]) -> str:
    rows = (
        f"{cycle},{evaluations},{round(float(cost), 6)},{seconds:.6f}\n"
        for cycle, evaluations, cost, seconds in trace
    )
    return f"{','.join(CONVERGENCE_COLUMNS)}\n{''.join(rows)}"


def read_convergence(folder: Path, run: int) -> NDArray[np.float64]:
    """Rows of `CONVERGENCE_COLUMNS`. Format 1 has no seconds, which are then NaN."""
    path = layout.convergence_path(folder, run)
    try:
        header, *lines = path.read_text(encoding="utf-8").splitlines()
        width = len(CONVERGENCE_COLUMNS) - ("seconds" not in header)
        trace = np.full((len(lines), len(CONVERGENCE_COLUMNS)), np.nan)
        if lines:
            cells = np.loadtxt(lines, delimiter=",", comments=None)
            trace[:, :width] = cells.reshape(len(lines), width)
    except (OSError, ValueError):
        raise damaged(folder, f"{layout.RUNS}/{path.name} cannot be read") from None
    return trace


def are_whole(folder: Path, run: int, problem: Problem) -> bool:
    """A power cut can leave a file in place before its text has reached the disk."""
    least_rows = {layout.schedule_path: problem.hours, layout.convergence_path: 1}
    if problem.scenarios is not None:
        least_rows[layout.outcomes_path] = len(problem.scenarios)
    try:
        texts = [(path(folder, run).read_bytes(), rows) for path, rows in least_rows.items()]
    except FileNotFoundError:
        return False
    return all(
        text.endswith(b"\n") and b"\0" not in text and text.count(b"\n") > rows
        for text, rows in texts
    )

from pathlib import Path

import numpy as np

from wtuc_cli.inputs.table import read_rows
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment, Schedule


def read_schedule(path: Path, problem: Problem, *, notes: list[str]) -> Schedule | Commitment:
    rows = read_rows(path, notes)
    mw = np.array([[float(row[name]) for row in rows] for name in problem.names])
    on = np.array(
        [[float(r.get(f"{name}_on", r[name])) != 0 for r in rows] for name in problem.names]
    )
    return on if np.isin(mw, (0, 1)).all() else Schedule(on, mw)

"""The same problem may list its units, farms and renewables in another order."""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.fingerprint import describe_rows
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule


def reordered(schedule: Schedule, source: Problem, target: Problem) -> Schedule:
    """A schedule of `source` with the rows of `target`, which has the same fingerprint.

    Renewables are free and hold no reserve, so their outputs follow from what the load leaves.
    """
    rows: NDArray[np.intp] = np.empty(len(target.names), dtype=np.intp)
    rows[np.argsort(describe_rows(target))] = np.argsort(describe_rows(source))
    return Schedule(schedule.on[rows], schedule.mw[rows])

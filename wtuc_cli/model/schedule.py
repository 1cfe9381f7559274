from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem

Commitment = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Who is on and at what output. `on` and `mw` have the shape `Problem.shape`.

    `renewable_mw` has a row for each renewable. If it is None, the renewables give what the load
    leaves, as far as they can.
    """

    on: Commitment
    mw: NDArray[np.float64]
    renewable_mw: NDArray[np.float64] | None = None


def renewable_outputs(problem: Problem, schedule: Schedule) -> NDArray[np.float64]:
    """MW by renewable and hour. Unless stated, each gives the same share of its range."""
    if schedule.renewable_mw is not None:
        return schedule.renewable_mw
    shape = len(problem.renewables), problem.hours
    min_mw = np.reshape([each.min_mw for each in problem.renewables], shape)
    range_mw = np.reshape([each.max_mw for each in problem.renewables], shape) - min_mw
    wanted_mw = np.array(problem.load_mw) - schedule.mw.sum(axis=0) - min_mw.sum(axis=0)
    total_mw = range_mw.sum(axis=0)
    share = np.divide(wanted_mw, total_mw, out=np.zeros(problem.hours), where=total_mw > 0)
    return min_mw + np.clip(share, 0, 1) * range_mw

"""Explains an infeasible problem by the schedule that misses the fewest MW."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wtuc_cli.exact.formulation import Formulation
from wtuc_cli.exact.groups import find_groups
from wtuc_cli.exact.session import Session
from wtuc_cli.model.problem import Problem

_KINDS = ("load", "surplus", "reserve")


@dataclass(frozen=True)
class Shortfall:
    hour: int  # from 1
    kind: str  # "load" or "reserve" that is not met, or a "surplus" of output
    mw: float


def least_shortfalls(problem: Problem, should_stop: Callable[[], bool]) -> tuple[Shortfall, ...]:
    model = Formulation(problem, find_groups(problem), elastic=True)
    missed_mw = np.zeros(model.missed.shape)
    for values in Session(model.milp.highs).watch(should_stop):
        if values is not None:
            missed_mw = values[model.missed].round(4)
    places = np.argwhere(missed_mw.T > 0).tolist()
    return tuple(Shortfall(h + 1, _KINDS[kind], float(missed_mw[kind, h])) for h, kind in places)

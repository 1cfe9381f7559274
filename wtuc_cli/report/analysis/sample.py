"""The runs of an experiment, and the figures that sum them up."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median, stdev

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord


class Sample:
    """Costs are those of the feasible runs; time and evaluations are those of all runs."""

    def __init__(self, runs: tuple[RunRecord, ...]) -> None:
        self.runs = len(runs)
        self.costs = costs = [run.cost for run in runs if run.feasible]
        self.feasible_runs = len(costs)
        self.best = min(costs, default=None)
        self.worst = max(costs, default=None)
        self.mean = fmean(costs) if costs else None
        self.median = median(costs) if costs else None
        self.std = stdev(costs) if len(costs) > 1 else None
        self.mean_seconds = fmean(run.seconds for run in runs) if runs else None
        self.mean_evaluations = fmean(run.evaluations for run in runs) if runs else None

    @property
    def ranked_costs(self) -> NDArray[np.float64]:
        """Every run's cost, with the infeasible ones last."""
        return np.array(self.costs + [math.inf] * (self.runs - self.feasible_runs))


@dataclass(frozen=True, eq=False)
class Experiment:
    label: str  # its name, with its folder where another has the same name
    stored: StoredExperiment

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.stored.runs)

    @property
    def is_exact(self) -> bool:
        return self.stored.algorithm == EXACT

"""The runs of an experiment, and the figures that sum them up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.traces import Trace
from wtuc_cli.report.wording import Named
from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord
from wtuc_cli.results.summary import summarise


class Sample:
    """Costs are those of the feasible runs; time and evaluations are those of all runs."""

    def __init__(self, runs: Sequence[RunRecord]) -> None:
        self.summary = summarise(runs)
        self.runs, self.best, self.mean = len(runs), self.summary.best, self.summary.mean
        self.costs = [run.cost for run in runs if run.feasible]

    @property
    def is_all_feasible(self) -> bool:
        return len(self.costs) == self.runs

    @property
    def feasible_pct(self) -> float:
        return 100 * len(self.costs) / self.runs if self.runs else math.nan

    @property
    def ranked_costs(self) -> NDArray[np.float64]:
        """Every run's cost, with the infeasible ones last."""
        return np.array(self.costs + [math.inf] * (self.runs - len(self.costs)))


@dataclass(frozen=True, eq=False)
class Result:
    name: str  # as in CSV; with its folder where another has the same name
    label: str  # as in the tables and figures of its problem
    stored: StoredExperiment
    problem: Problem  # its own, as the order and names of units may differ within a case
    traces: dict[int, Trace]  # by run; empty if they cannot be read
    place: int = 0  # in the order in which the folders were given

    @property
    def named(self) -> Named:
        return Named(self.name, self.label)

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.stored.runs)

    @property
    def is_timed(self) -> bool:
        return bool(self.traces) and all(trace.is_timed for trace in self.traces.values())

    @cached_property
    def planning(self) -> dict[str, object]:
        """How a rolling run plans, which is no part of its problem. Empty for any other."""
        config = self.stored.config
        if self.is_exact or not config.get("rolling"):
            return {}
        return {f"rolling.{k}": v for k, v in config["rolling"].items() if v is not False} | {
            "scenarios": config.get("scenarios"),
            "system.forecast_reserve": config["system"].get("forecast_reserve") or None,
        }

    @property
    def repair_and_dispatch(self) -> dict[str, str]:
        """How its strings became schedules. Empty for a method that has its own way."""
        if self.is_exact or self.stored.traits.own_evaluations:
            return {}
        config = self.stored.config  # a key that an older folder lacks had one value then
        return {
            "repair": config.get("repair", "strict"),
            "dispatch": config.get("dispatch", "hourly"),
        }

    @property
    def is_exact(self) -> bool:
        return self.stored.algorithm == EXACT


def pooled(experiments: Sequence[Result]) -> Sample:
    """Their runs, taken together."""
    if len(experiments) == 1:
        return experiments[0].sample
    return Sample(tuple(run for experiment in experiments for run in experiment.stored.runs))

"""One experiment's results folder, as the report sees it."""

import math
from dataclasses import dataclass
from functools import cached_property

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.traces import Effort, Trace
from wtuc_cli.report.wording import Named
from wtuc_cli.results.manifest import EXACT
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.summary import Summary, summarise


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
    def summary(self) -> Summary:
        return summarise(self.stored.runs)

    @cached_property
    def costs(self) -> list[float]:
        """Of the feasible runs."""
        return [run.cost for run in self.stored.runs if run.feasible]

    def has(self, kind: Effort) -> bool:
        """Whether its traces hold this effort. Those of format 1 have no times."""
        return kind == "evaluations" or all(trace.is_timed for trace in self.traces.values())

    @cached_property
    def planning(self) -> dict[str, object]:
        """How a rolling run plans, which is no part of its problem. Empty for any other."""
        config = self.stored.config
        if self.is_exact or not config.get("rolling"):
            return {}
        return {key: value for key, value in config["rolling"].items() if value is not False} | {
            "scenarios": config.get("scenarios"),
            "forecast_reserve": config["system"].get("forecast_reserve") or None,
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


def standing(summary: Summary) -> tuple[float, float]:
    """What methods are ordered by: the share of infeasible runs, then the mean to the cent."""
    mean = math.inf if summary.mean is None else round(summary.mean, 2)
    return 1 - summary.feasible_runs / summary.runs, mean

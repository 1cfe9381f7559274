"""Plans under wind that they had not seen: in the outcomes of a replay, and day by day."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wtuc_cli.model.cvar import tail_cost
from wtuc_cli.model.risk import expected, expected_mwh, loss_of_load_probability
from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.analysis.statistics import Array
from wtuc_cli.report.operation.best import Best
from wtuc_cli.report.operation.means import Mean, paired, serial_mean, weighted_mean
from wtuc_cli.report.wording import Named, listed
from wtuc_cli.results.replays import Replay
from wtuc_cli.text import counted
from wtuc_cli.uncertainty.weeks import error_by_weeks

TAIL = 0.05  # the dearest share of the outcomes


@dataclass(frozen=True, eq=False)
class Plan:
    """An experiment's best schedule, and its finished replay."""

    named: Named
    result: Result
    replay: Replay

    @cached_property
    def costs(self) -> Array:
        return np.array([row.cost for row in self.replay.rows])

    @cached_property
    def probability(self) -> Array:
        weights = np.array([row.probability for row in self.replay.rows])
        return weights / weights.sum()

    def mean_of(self, values: Array) -> Mean:
        """Of a value in each outcome. Those of a history overlap, so its weeks are the sample."""
        mean, config = weighted_mean(values, self.probability), self.result.stored.config
        if self.replay.weeks:
            error, freedom = error_by_weeks(values, self.probability, self.replay.weeks)
            return Mean(mean.value, error, freedom, f"weeks of history ({freedom + 1})")
        lacks_weeks = self.replay.drawn and (config.get("uncertainty") or {}).get("history")
        return Mean(mean.value, 0.0, 0, "recorded weeks (none)") if lacks_weeks else mean

    def excess_over(self, other: "Plan") -> Mean:
        """Outcome by outcome if the two were drawn alike, as for two sizes of a farm."""
        draws = {(own.replay.source, repr(own.replay.weeks)) for own in (self, other)}
        if len(draws) == 1 and np.array_equal(self.probability, other.probability):
            return self.mean_of(self.costs - other.costs)
        own, others = self.mean_of(self.costs), other.mean_of(other.costs)
        error = math.hypot(own.error, others.error)
        smaller = min(own, others, key=lambda mean: mean.freedom)
        return Mean(own.value - others.value, error, smaller.freedom, smaller.sample)

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Its part of a row of `risk.csv`."""
        rows, actual, mean = self.replay.rows, self.replay.actual, self.mean_of(self.costs)
        return {
            "outcomes": len(rows),
            "own_cost": self.result.summary.best,
            "mean_cost": mean.value,
            "mean_cost_margin": mean.margin,
            "dearest_5pct_cost": tail_cost(self.costs, self.probability, TAIL),
            "loss_of_load_pct": 100 * loss_of_load_probability(rows),
            **expected_mwh(rows),
            **{f"actual_{key}": getattr(actual, key, None) for key in ("cost", "unserved_mwh")},
            "tonnes": None if rows[0].tonnes is None else expected(rows, "tonnes"),
            "foresight": self.replay.foresight,
        }


def outcomes_of(plans: Iterable[Plan]) -> str:
    """What they were replayed in, for a caption."""
    texts = (
        f"{counted(own.count, 'outcome')} {own.source}{', with foresight' if own.foresight else ''}"
        for own in (plan.replay for plan in plans)
    )
    return listed(list(dict.fromkeys(texts)))


def rivals(plans: Iterable[Plan]) -> list[list[Plan]]:
    """The plans for each system that met the same outcomes in the same way."""
    groups = defaultdict(list)
    for plan in plans:
        groups[plan.replay.fingerprint, plan.replay.outcomes, plan.replay.foresight].append(plan)
    return list(groups.values())


def paired_by_outcome(plans: list[Plan]) -> pd.DataFrame:
    costs = {plan.named: plan.costs for plan in plans}
    return paired(costs, plans[0].probability, plans[0].mean_of).assign(paired_by="outcome")


def paired_by_day(bests: list[Best], names: list[Named]) -> pd.DataFrame:
    """Rolling runs on one problem."""
    costs = dict(zip(names, map(daily_costs, bests), strict=True))
    days = len(costs[names[0]])
    return paired(costs, np.full(days, 1 / days), serial_mean).assign(paired_by="day")


def daily_costs(best: Best) -> Array:
    """The checker's, which for a rolling run are on the wind that came."""
    return np.add.reduceat(best.verdict.costs.hourly, np.arange(0, best.problem.hours, 24))

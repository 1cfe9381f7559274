"""Plans under wind that they had not seen: in the outcomes of a replay, and day by day."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wtuc_cli.model.cvar import tail_cost
from wtuc_cli.model.risk import expected, expected_mwh, loss_of_load_probability
from wtuc_cli.report.analysis.sample import Result
from wtuc_cli.report.analysis.statistics import Values
from wtuc_cli.report.operation.best import Best
from wtuc_cli.report.operation.means import Mean, Pairing, paired, serial_mean, weighted_mean
from wtuc_cli.report.operation.time_steps import DAY_H, TimeSteps
from wtuc_cli.report.wording import Named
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
    def costs(self) -> Values:
        return np.array([row.cost for row in self.replay.rows])

    @cached_property
    def probability(self) -> Values:
        weights = np.array([row.probability for row in self.replay.rows])
        return weights / weights.sum()

    @property
    def outcomes_text(self) -> str:
        foresight = ", with foresight" if self.replay.foresight else ""
        return f"{counted(self.replay.count, 'outcome')} {self.replay.source}{foresight}"

    def mean_of(self, values: Values) -> Mean:
        """Of a value in each outcome. Those of a history overlap, so its weeks are the sample."""
        mean, config = weighted_mean(values, self.probability), self.result.stored.config
        if self.replay.weeks:
            return Mean(mean.value, *error_by_weeks(values, self.probability, self.replay.weeks))
        lacks_weeks = self.replay.drawn and (config.get("uncertainty") or {}).get("history")
        return Mean(mean.value, 0.0, 0) if lacks_weeks else mean

    def excess_over(self, other: "Plan") -> Mean:
        """Outcome by outcome if the two were drawn alike, as for two sizes of a farm."""
        are_paired = (self.replay.source, self.replay.weeks) == (
            other.replay.source,
            other.replay.weeks,
        )
        if are_paired and np.array_equal(self.probability, other.probability):
            return self.mean_of(self.costs - other.costs)
        own, others = self.mean_of(self.costs), other.mean_of(other.costs)
        error = math.hypot(own.error, others.error)
        return Mean(own.value - others.value, error, min(own.freedom, others.freedom))

    @cached_property
    def figures(self) -> dict[str, float | bool | None]:
        """Its part of a row of `risk.csv`."""
        rows, actual, mean = self.replay.rows, self.replay.actual, self.mean_of(self.costs)
        return {
            "outcomes": len(rows),
            "own_cost": self.result.sample.best,
            "mean_cost": mean.value,
            "mean_cost_margin": mean.margin,
            "dearest_5pct_cost": tail_cost(self.costs, self.probability, TAIL),
            "loss_of_load_pct": 100 * loss_of_load_probability(rows),
            **expected_mwh(rows),
            **{f"actual_{key}": getattr(actual, key, None) for key in ("cost", "unserved_mwh")},
            "tonnes": None if rows[0].tonnes is None else expected(rows, "tonnes"),
            "foresight": self.replay.foresight,
        }


def rivals(plans: Iterable[Plan]) -> list[list[Plan]]:
    """The plans for each system that met the same outcomes in the same way, the cheapest first."""
    groups = defaultdict(list)
    for plan in plans:
        groups[plan.replay.fingerprint, plan.replay.outcomes, plan.replay.foresight].append(plan)
    return [sorted(own, key=lambda p: round(expected(p.replay.rows), 2)) for own in groups.values()]


def paired_by_outcome(plans: list[Plan]) -> Pairing:
    pairs = paired([plan.costs for plan in plans], plans[0].probability, plans[0].mean_of)
    return Pairing("outcome", len(plans[0].costs), [plan.named for plan in plans], pairs)


def paired_by_day(bests: Mapping[Named, Best]) -> Pairing:
    """Rolling runs on one problem."""
    names = sorted(bests, key=lambda name: round(bests[name].cost, 2))
    costs = [daily_costs(bests[name]) for name in names]
    count = len(costs[0])
    return Pairing("day", count, names, paired(costs, np.full(count, 1 / count), serial_mean))


def daily_costs(best: Best) -> Values:
    """The checker's, which for a rolling run are on the wind that came."""
    return TimeSteps(best.problem.hours, DAY_H).sums(best.verdict.costs.hourly)

"""What a plan costs in each outcome, and over all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from wtuc_cli.model.checker import Verdict
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, curtailed_mw


@dataclass(frozen=True)
class OutcomeCost:
    """A row of `replay.csv`. The fields are its columns."""

    outcome: str
    probability: float
    cost: float
    unserved_mwh: float
    surplus_mwh: float
    reserve_short_mwh: float
    curtailed_mwh: float
    tonnes: float | None = None  # None where emissions are not counted

    @classmethod
    def of(
        cls,
        outcome: str,
        probability: float,
        problem: Problem,
        schedule: Schedule,
        verdict: Verdict,
    ) -> Self:
        """From the outcome's own problem, and the checker's verdict on its schedule."""
        missed = verdict.shortfalls
        return cls(
            outcome,
            probability,
            verdict.cost,
            unserved_mwh=math.fsum(missed.unserved_mw),
            surplus_mwh=math.fsum(missed.surplus_mw),
            reserve_short_mwh=math.fsum(missed.reserve_mw),
            curtailed_mwh=math.fsum(curtailed_mw(problem, schedule).tolist()),
            tonnes=None if problem.emission_price is None else verdict.tonnes,
        )


def expected(rows: Sequence[OutcomeCost], column: str = "cost") -> float:
    """The mean of a column, weighted by probability. The rows may be only some of the outcomes."""
    total = math.fsum(row.probability * getattr(row, column) for row in rows)
    return total / math.fsum(row.probability for row in rows)


def minimised_cost(rows: Sequence[OutcomeCost], risk: Risk | None) -> float:
    """A plan's cost over its scenarios: their mean, which `risk` mixes with the tail."""
    if risk is None:
        return expected(rows)
    return risk.cost([row.cost for row in rows], [row.probability for row in rows])


def expected_mwh(rows: Sequence[OutcomeCost]) -> dict[str, float]:
    return {name: expected(rows, name) for name in vars(rows[0]) if name.endswith("_mwh")}


def loss_of_load_probability(rows: Sequence[OutcomeCost]) -> float:
    """The chance that some load is not served."""
    chance = math.fsum(row.probability for row in rows if row.unserved_mwh > 0)
    return chance / math.fsum(row.probability for row in rows)

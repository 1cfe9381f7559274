"""A rule of the user's own, which limits a weighted sum in each period."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Quantity = Literal["output", "hours_on", "starts", "tonnes"]


class Limit(NamedTuple):
    """In each period, its value plus a share of its load, which may differ by outcome."""

    values: tuple[float, ...]
    times_load: float = 0.0


class Period(NamedTuple):
    first: int
    end: int  # the hour after the last
    at_least: float  # infinite where there is no such limit
    at_most: float
    price: float | None  # dollars for each unit beyond a limit; None if the rule is hard


@dataclass(frozen=True)
class Rule:
    """`starts` and `tonnes` count thermal units, `hours_on` farms too, and `output` any plant.

    A store's output is net of its charge.
    """

    name: str
    sum: Quantity
    weights: tuple[tuple[str, float], ...]  # by the name of a unit, farm, renewable or store
    period_ends: tuple[int, ...]  # the first period begins with the horizon
    at_least: Limit | None = None
    at_most: Limit | None = None
    price: tuple[float, ...] = ()  # by period; empty if the rule is hard

    def periods(self, load_mw: Sequence[float]) -> list[Period]:
        periods, first = [], 0
        for index, end in enumerate(self.period_ends):
            load_mwh = math.fsum(load_mw[first:end])
            at_least, at_most = (
                none if limit is None else limit.values[index] + limit.times_load * load_mwh
                for limit, none in ((self.at_least, -math.inf), (self.at_most, math.inf))
            )
            price = self.price[index] if self.price else None
            periods.append(Period(first, end, at_least, at_most, price))
            first = end
        return periods

"""Puts future costs into a window, so that it is an ordinary problem which any algorithm takes."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.rule_ranges import hourly_range
from wtuc_cli.model.store import LevelPrice, Store
from wtuc_cli.solver.outlook.future_cost import FutureCost
from wtuc_cli.uncertainty.windows import level_range_mwh

_MARGIN_MWH = 1e-3  # over the highest level, so that rounding cannot exceed it


class FutureCosts(NamedTuple):
    """What the later hours make of a window's end. Each mapping is by name."""

    stores: dict[str, FutureCost]  # of the level at the window's end
    rules: dict[str, FutureCost]  # of the window's part of the sum, in the period that goes on
    rule_values: dict[str, float]  # the saving from one more unit of that period's limit
    restarts: tuple[Rule, ...] = ()  # prices on leaving a unit off that must then start again

    @classmethod
    def empty(cls) -> Self:
        return cls({}, {}, {})


def charged(window: Problem, outlook: FutureCosts) -> Problem:
    """The window, paying for what it leaves. Its own rules come first."""
    stores = tuple(
        _charged_store(store, window.hours, outlook.stores[store.name])
        if store.name in outlook.stores
        else store
        for store in window.stores
    )
    rules = list(window.rules)
    for rule in window.rules:
        if rule.name in outlook.rules:
            rules += _priced_limits(window, rule, outlook.rules[rule.name])
    return replace(window, stores=stores, rules=(*rules, *outlook.restarts))


def _charged_store(store: Store, hours: int, future: FutureCost) -> Store:
    low_mwh, high_mwh = level_range_mwh(store, hours)
    ends_mwh, slopes = future.pieces(low_mwh, high_mwh + _MARGIN_MWH)
    if max(store.inflow_mw, default=0) > 0:  # a store that can spill is not paid for making room
        slopes = np.minimum(slopes, 0)
    prices = np.diff(slopes, append=0)
    steps = zip(ends_mwh[1:].tolist(), prices.tolist(), strict=True)
    return replace(store, later_prices=tuple(LevelPrice(*step) for step in steps if step[1]))


def _priced_limits(window: Problem, rule: Rule, future: FutureCost) -> Iterator[Rule]:
    """A priced limit on the rule's last period for each kink. Their payments add up to the cost."""
    hours = range((0, *rule.period_ends)[-2], window.hours)
    least, most = np.multiply(hourly_range(window, rule), len(hours))
    ends, slopes = future.pieces(least, most)
    if rule.sum == "tonnes":  # they are convex in the output, so they take no least limit
        slopes = np.maximum(slopes, 0)
    rises = np.diff(slopes.clip(min=0), prepend=0)
    falls = np.diff(slopes.clip(max=0), append=0)
    for piece, (low, high) in enumerate(itertools.pairwise(ends.tolist())):
        if rises[piece]:
            yield priced_limit(rule, hours, rises[piece], at_most=low)
        if falls[piece]:
            yield priced_limit(rule, hours, falls[piece], at_least=high)


def priced_limit(
    rule: Rule,
    hours: range,
    price: float,
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Rule:
    """A limit on the rule's sum in these last hours of a window. The hours before them are free."""
    free = (0.0,) if hours.start else ()
    return replace(
        rule,
        period_ends=(hours.start, hours.stop) if free else (hours.stop,),
        at_least=None if at_least is None else Limit((*free, at_least)),
        at_most=None if at_most is None else Limit((*free, at_most)),
        price=(*free, float(price)),
    )

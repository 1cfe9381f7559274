"""A long horizon as a short one, in which each hour stands for several.

Consecutive hours form a span. A span's hours are sorted by their net load and averaged in groups,
as in a load duration curve. The groups then rise and fall like the hours of one day, so that
minimum times and start costs keep their meaning. Ramps are left out.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wtuc_cli.model.farm import Farm
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Limit, Rule
from wtuc_cli.model.store import LevelPrice, Store
from wtuc_cli.model.unit import Unit
from wtuc_cli.uncertainty.history import DAY_H
from wtuc_cli.uncertainty.windows import turnover_h


class Coarsening:
    """One hour stands for `factor` hours. The first `near_h`, a multiple of it, are one span."""

    def __init__(self, problem: Problem, factor: int, near_h: int) -> None:
        self._problem, self._factor, self._near_h = problem, factor, near_h
        net_mw = np.array(problem.load_mw) - problem.renewable_max_mw.sum(axis=0)
        self._groups: list[NDArray[np.intp]] = []  # the hours for which each coarse hour stands
        self._spans: list[range] = []  # by coarse hour
        self._coarse_ends: dict[int, int] = {0: 0}  # by the end of each span
        for first, end in itertools.pairwise(self._span_ends()):
            count = max(1, round((end - first) / factor))
            groups = np.array_split(first + np.argsort(net_mw[first:end], kind="stable"), count)
            self._groups += groups[::2] + groups[1::2][::-1]
            self._spans += [range(first, end)] * count
            self._coarse_ends[end] = len(self._groups)

    def coarse_problem(self) -> Problem:
        """Its costs, its rules' sums and its reservoirs are all `factor` times smaller."""
        problem, network = self._problem, self._problem.network
        if network and network.load_share.shape[1] > 1:
            network = replace(network, load_share=np.array([*map(self._means, network.load_share)]))
        return replace(
            problem,
            units=tuple(map(self._unit, problem.units)),
            load_mw=self._means(problem.load_mw),
            reserve_mw=self._means(problem.reserve_mw) if problem.reserve_mw else (),
            ramps=False,
            farms=tuple(map(self._farm, problem.farms)),
            renewables=tuple(
                replace(each, min_mw=self._means(each.min_mw), max_mw=self._means(each.max_mw))
                for each in problem.renewables
            ),
            penalties=problem.penalties.completed(),
            stores=tuple(map(self._store, problem.stores)),
            rules=tuple(map(self._rule, problem.rules)),
            network=network,
        )

    def stretch(self, store: Store) -> int:
        """How many times smaller the store is. One that cycles every day keeps its size."""
        return self._factor if turnover_h(store, self._problem.hours) > DAY_H else 1

    def _span_ends(self) -> list[int]:
        hours, span_h = self._problem.hours, DAY_H * self._factor
        ends = {0, *range(self._near_h, hours, span_h), hours}
        for rule in self._problem.rules:
            for first, end in itertools.pairwise((0, *rule.period_ends)):
                if first < self._near_h < end or (end - first >= span_h and end > self._near_h):
                    ends |= {end, first if first > self._near_h else 0}
        return sorted(ends)

    def _means(self, hourly: ArrayLike) -> tuple[float, ...]:
        values = np.asarray(hourly)
        return tuple(values[hours].mean().item() for hours in self._groups)

    def _span_means(self, hourly: NDArray[np.float64]) -> tuple[float, ...]:
        return tuple(hourly[span.start : span.stop].mean().item() for span in self._spans)

    def _unit(self, unit: Unit) -> Unit:
        """It is held off where it is so in most of the hours. Its past binds nothing."""
        is_off = np.zeros(self._problem.hours)
        is_off[[hour for hour, is_on in unit.held if not is_on]] = 1
        off_shares = self._means(is_off) if unit.held else ()
        held = tuple((hour, False) for hour, share in enumerate(off_shares) if share > 0.5)
        initial_h = max(1, unit.min_up_h) if unit.initial_h > 0 else -max(1, unit.min_down_h)
        return replace(unit, held=held, initial_h=initial_h, initial_mw=None)

    def _farm(self, farm: Farm) -> Farm:
        return replace(farm, k=self._means(farm.k), c=self._means(farm.c))

    def _store(self, store: Store) -> Store:
        """The order of the hours is lost, so its series are even within a span."""
        limits, stretch = store.limits(self._problem.hours), self.stretch(store)
        min_mwh = np.zeros(len(self._groups))
        for end, coarse_end in self._coarse_ends.items():
            if end and stretch > 1:
                min_mwh[coarse_end - 1] = limits.min_mwh[end - 1] / stretch
        # Averaging may put a hard final level just out of reach.
        hard = LevelPrice(store.least_final_mwh, self._problem.penalties.completed().unserved or 0)
        return replace(
            store,
            energy_mwh=store.energy_mwh / stretch,
            initial_mwh=store.initial_mwh / stretch,
            final_mwh=0.0,
            later_prices=tuple(
                LevelPrice(level_mwh / stretch, price)
                for level_mwh, price in (*store.end_prices, hard)
            ),
            charge_mw=self._span_means(limits.charge_mw),
            discharge_mw=self._span_means(limits.discharge_mw),
            inflow_mw=self._span_means(limits.inflow_mw),
            min_mwh=tuple(min_mwh.tolist()),
        )

    def _rule(self, rule: Rule) -> Rule:
        """Periods are merged until they end with a span."""
        kept = [index for index, end in enumerate(rule.period_ends) if end in self._coarse_ends]
        ends = [rule.period_ends[index] for index in kept]
        coarse_ends = tuple(self._coarse_ends[end] for end in ends)
        shares = np.diff([0, *coarse_ends]) / np.diff([0, *ends])

        def merged(by_period: Sequence[float]) -> NDArray[np.float64]:
            return np.diff(np.cumsum(by_period)[kept], prepend=0)

        def limit(given: Limit | None) -> Limit | None:
            if given is None:
                return None
            return Limit(tuple((shares * merged(given.values)).tolist()), given.times_load)

        prices = merged(rule.price) / np.diff(kept, prepend=-1) if rule.price else np.zeros(0)
        return replace(
            rule,
            period_ends=coarse_ends,
            at_least=limit(rule.at_least),
            at_most=limit(rule.at_most),
            price=tuple(prices.tolist()),
        )

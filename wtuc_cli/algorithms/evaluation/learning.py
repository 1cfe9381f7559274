"""The shortlist where the quick cost is an estimate. Each exact dispatch improves the estimate."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from wtuc_cli.algorithms.evaluation.estimate import Estimate
from wtuc_cli.algorithms.evaluation.exact_costs import ExactCost, Lesson
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.quick_cost import QuickCost
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.evaluation.shortlist import Shortlist, best_plan, least_wait, string_key
from wtuc_cli.algorithms.evaluation.variants import Variants
from wtuc_cli.algorithms.record import PricedSchedule, Record
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.model.checker import STRICT_TOLERANCE_MW, check

# After each estimate that was right to this share, the wait for the next candidate grows.
_GOOD_ESTIMATE = 1e-3
_WAIT_GROWTH = 4
_MOST_WAIT = 2_000
# A trial is the dispatch of a string that the estimate rejects, but that no cut rules out. A run
# begins with `_FIRST_TRIALS` on a problem of `_SMALL_CELLS` bits, and with far fewer on a larger
# one, where trials are slow and the estimate is better: 240 bits begin with 6. It gains more
# whenever the estimate was wrong, by `_MISJUDGED`, about beating the best.
_FIRST_TRIALS = 100
_SMALL_CELLS = 120
_TRIALS_A_MISJUDGEMENT = 30
_MISJUDGED = 2e-3
_LEAST_GAIN = 5e-4  # as a share; a string that cannot gain so much is not worth a trial
# At most so many trials come with each evaluation on `_SMALL_CELLS` bits. A dispatch's work grows
# with about the square of the bits, so a larger problem gets that much fewer.
_TRIALS_AN_EVALUATION = 0.125
_DRAWN_VARIANTS = 12  # for each string; the cuts rule out most of them at little cost


class LearningShortlist(Shortlist):
    """Two kinds of string get their exact cost.

    One is the candidate: that with the lowest estimate, at intervals. The others are trials, for
    as long as the estimate keeps proving wrong.
    """

    has_true_costs = False

    def __init__(
        self,
        setting: RunSetting,
        record: Record,
        new_quick_cost: Callable[[ShadowPrices], QuickCost],
        find_prices: Callable[[RunSetting], ShadowPrices],
        exact: ExactCost,
    ) -> None:
        super().__init__(setting, record, new_quick_cost, find_prices, exact)
        self._exact_costs: dict[bytes, float] = {}
        self._best_cost = math.inf  # of the strings that have had their exact cost
        self._to_beat = math.inf  # the same in the cuts' terms, which put a price on hard rules
        self._best_unrefined: PricedSchedule | None = (
            None  # the best string's schedule, as it was found
        )
        self._candidate: tuple[float, BitTable] | None = None  # its estimate, and the string
        self._wait = self._due_at = 0  # in evaluations
        self._has_ranked = False
        self._trials_made = 0
        self._smallness = _SMALL_CELLS / setting.system.held.size
        self._trials_earned = _FIRST_TRIALS * self._smallness**4

    def rank(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each string in place, and write its exact cost if it has one, or its estimate."""
        variants = None
        if self._may_try() and self._variants:  # the first use solves the relaxation
            variants = self._most_promising_variants(commitments)  # before the repair
        self._estimate.repair_and_price(commitments, costs)
        if not self._has_ranked:
            self._calibrate_offset(commitments, costs)
        if variants is not None:
            self._make_trials(commitments, costs, variants)
        self._note_candidate(commitments, costs)
        if self._record.evaluations >= self._due_at and self._candidate:
            self._dispatch_candidate()
            self._use_known_exact_costs(commitments, costs)

    def result(self, redispatch: bool) -> PricedSchedule:
        """Return the cheapest dispatch of the best string, whose cost may have been an estimate."""
        record = self._record
        last_best = record.on
        if not record.is_priced:
            record.keep_priced(self._exact.priced(record.on))
        if self._best_unrefined and record.priced is self._best_unrefined:
            record.keep_priced(self._exact.refined(self._best_unrefined))
        assert record.priced
        if self._has_ranked and self._setting.is_overdue():  # that dispatch was cut short
            self._keep_hourly_dispatch(last_best)
        return record.priced

    def _keep_hourly_dispatch(self, on: BitTable) -> None:
        """Keep the estimate's own dispatch of this commitment, if it passes the checker."""
        schedule = self._estimate.schedule(on)
        verdict = check(self._setting.problem, schedule, STRICT_TOLERANCE_MW)
        if verdict.feasible:
            self._record.keep_priced(PricedSchedule(verdict.cost, schedule))

    @cached_property
    def _estimate(self) -> Estimate:
        return Estimate(self._setting, self._new_quick_cost, self._find_prices(self._setting))

    @cached_property
    def _variants(self) -> Variants | None:
        """Trials need cuts, and only an exact cost that has a relaxation gives those."""
        shares = self._exact.relaxed_commitment()
        if shares is None:
            return None
        return Variants(self._setting, self._estimate.quick.hourly.system, shares)

    def _most_promising_variants(self, commitments: BitTables) -> BitTables:
        """Draw several variants of each string, and return that with the lowest bound."""
        assert self._variants
        if self._exact.has_loose_cuts():
            return self._variants.of(commitments)
        count = len(commitments)
        drawn = self._variants.of(np.tile(commitments, (_DRAWN_VARIANTS, 1, 1)))
        bounds = self._estimate.cuts.bounds(drawn).reshape(_DRAWN_VARIANTS, count)
        return drawn[bounds.argmin(axis=0) * count + np.arange(count)]

    def _calibrate_offset(self, commitments: BitTables, costs: Floats) -> None:
        """Dispatch one string, so that the algorithm's first costs can be compared with later ones.

        If it is infeasible, estimates lack their offset until a feasible string is dispatched.
        """
        self._has_ranked = True
        index = costs.argmin()
        first = commitments[index].copy()
        self._dispatch(first)
        self._estimate.repair_and_price(commitments, costs)
        commitments[index] = first

    def _use_known_exact_costs(self, commitments: BitTables, costs: Floats) -> list[int]:
        """Give the strings that have had an exact cost that cost. Return the others' places."""
        others = []
        for index, key in enumerate(_keys(commitments)):
            if key in self._exact_costs:
                costs[index] = self._exact_costs[key]
            else:
                others.append(index)
        return others

    def _note_candidate(self, commitments: BitTables, costs: Floats) -> None:
        """Note the lowest new estimate in the record, and as the candidate if it is the lowest."""
        if others := self._use_known_exact_costs(commitments, costs):
            index = others[costs[others].argmin()]
            self._record.keep(commitments[index], costs[index], is_estimate=True)
            if not self._candidate or costs[index] < self._candidate[0]:
                self._candidate = costs[index], commitments[index].copy()

    def _dispatch_candidate(self) -> None:
        """Give the candidate its exact cost if it may beat the best, and set the next wait."""
        assert self._candidate
        estimate, on = self._candidate
        self._candidate = None
        if estimate > self._best_cost + _GOOD_ESTIMATE * abs(self._best_cost):
            return
        cost = self._test_estimate(on, estimate)
        if abs(estimate - cost) < _GOOD_ESTIMATE * abs(cost):
            self._wait = min(_WAIT_GROWTH * self._wait, _MOST_WAIT)
        else:
            self._wait = 0
        self._wait = max(self._wait, least_wait(self._setting))
        self._due_at = self._record.evaluations + self._wait

    def _may_try(self) -> bool:
        """Whether another trial has been earned, and the run can afford it."""
        affordable = _TRIALS_AN_EVALUATION * self._smallness**2 * self._record.evaluations
        return self._trials_made + 1 <= min(self._trials_earned, affordable)

    def _make_trials(self, commitments: BitTables, costs: Floats, variants: BitTables) -> None:
        """Dispatch the strings and variants that might beat the best, the lowest bound first.

        A variant then replaces its string if it is cheaper.
        """
        pool = np.concatenate([commitments, variants])
        is_tried = np.zeros(len(pool), bool)
        bounds = self._estimate.cuts.bounds(pool)
        while self._may_try() and not self._setting.is_overdue():
            index = np.where(is_tried, np.inf, bounds).argmin()
            if is_tried[index] or bounds[index] >= self._to_beat - _LEAST_GAIN * abs(bounds[index]):
                break
            is_tried[index] = True
            if string_key(pool[index]) not in self._exact_costs:
                self._trials_made += 1
                self._test_estimate(pool[index], self._estimate.without_cuts(pool[index]))
                bounds = self._estimate.cuts.bounds(pool)
        variant_costs = np.full(len(costs), np.inf)
        self._use_known_exact_costs(commitments, costs)
        self._use_known_exact_costs(variants, variant_costs)
        is_cheaper = variant_costs < costs
        commitments[is_cheaper], costs[is_cheaper] = variants[is_cheaper], variant_costs[is_cheaper]

    def _test_estimate(self, on: BitTable, estimate: float) -> float:
        """Return a string's exact cost, and earn trials if its estimate misjudged the gain."""
        best_cost = self._best_cost
        cost = self._dispatch(on)
        error = abs(min(estimate, best_cost) - min(cost, best_cost))
        has_feasible = self._best_cost < self._setting.system.cost_ceiling
        if not has_feasible or error > _MISJUDGED * abs(self._best_cost):
            self._trials_earned += _TRIALS_A_MISJUDGEMENT
        return cost

    def _dispatch(self, on: BitTable) -> float:
        """Return a string's exact cost, or infinity if the time is up. The record takes it too."""
        key = string_key(on)
        if key not in self._exact_costs:
            lesson = None if self._setting.is_overdue() else self._exact.lesson(on, self._best_cost)
            if lesson is None:
                return math.inf
            self._exact_costs[key] = lesson.cost
            self._learn(on, lesson)
        self._record.correct_estimate(on, self._exact_costs[key])
        return self._exact_costs[key]

    def _learn(self, on: BitTable, lesson: Lesson) -> None:
        self._to_beat = min(self._to_beat, lesson.cost_in_cuts)
        if lesson.cut:
            self._estimate.cuts.add(lesson.cut)
        if lesson.cost >= self._best_cost:
            return
        self._best_cost, self._best_unrefined = lesson.cost, lesson.priced
        if lesson.priced:
            self._record.keep_priced(lesson.priced)
        if lesson.cost < self._setting.system.cost_ceiling:
            self._estimate.learn_from_best(on, lesson)


class LearningPlanShortlist(LearningShortlist):
    """The same for scenarios. Only the checker's price of the last best plan is stored."""

    def result(self, redispatch: bool) -> PricedSchedule:
        if self._exact_costs:
            self._dispatch(self._record.on)
        return best_plan(self._setting, self._record, self._exact)


def _keys(commitments: BitTables) -> list[bytes]:
    packed = np.packbits(commitments.reshape(len(commitments), -1), axis=1)
    return packed.view(f"V{packed.shape[1]}").ravel().tolist()

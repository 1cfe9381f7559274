"""A quick cost at given prices, corrected by what exact dispatches have shown."""

import math
from collections.abc import Callable

import numpy as np

from wtuc_cli.algorithms.evaluation.cuts import Cuts
from wtuc_cli.algorithms.evaluation.exact_costs import Lesson
from wtuc_cli.algorithms.evaluation.hourly_costs import HourByHour
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.quick_cost import QuickCost
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.solver.dispatch import schedule_of

# The stores are given a new output if the best string's estimate was too high by this share.
_STORE_ERROR = 1e-3


class Estimate:
    """It learns three things.

    The best string sets the level of all costs, which the prices have shifted. It also shows what
    the stores should do. Every dispatch adds a cut, under which no estimate may lie.
    """

    def __init__(
        self,
        setting: RunSetting,
        new_quick_cost: Callable[[ShadowPrices], QuickCost],
        prices: ShadowPrices,
    ) -> None:
        self._new_quick_cost, self._ceiling = new_quick_cost, setting.system.cost_ceiling
        self._system, self._offset = setting.system, 0.0
        self._take_prices(prices)
        self.cuts = Cuts(self.quick.hourly.system)

    def repair_and_price(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each string in place, and write its ranked estimate.

        The quick cost applies `_shift` and `_raise_to_cuts`, before it chooses among versions.
        """
        self.quick.repair_and_price(commitments, costs)

    def without_cuts(self, on: BitTable) -> float:
        """Return one commitment's estimate before the cuts, or infinity if it seems infeasible."""
        mended, costs = on[None, : len(self.quick.hourly.system.rows)].copy(), np.empty(1)
        self.quick.repair.repair_minimally(mended, costs)
        self._shift(mended, costs)
        if self.quick.counted:
            self.quick.counted.correct(mended, costs)
        is_feasible = costs[0] < self._ceiling and np.array_equal(mended[0], on[: mended.shape[1]])
        return costs[0] if is_feasible else math.inf

    def schedule(self, on: BitTable) -> Schedule:
        """Return the hourly dispatch behind a commitment's estimate on a forecast."""
        hourly = self.quick.hourly
        assert isinstance(hourly, HourByHour)
        return schedule_of(self._system, on, hourly.outputs_mw(on), self.prices.store_mw)

    def learn_from_best(self, on: BitTable, lesson: Lesson) -> None:
        """Make the estimate right for this commitment, which is feasible and the best so far."""
        self.cuts.centre_on(on)
        error = self.without_cuts(on) - lesson.cost
        if lesson.store_mw.size and error > _STORE_ERROR * abs(lesson.cost):
            self._take_prices(self.prices._replace(store_mw=lesson.store_mw))
            error = self.without_cuts(on) - lesson.cost
        if math.isfinite(error):
            self._offset -= error

    def _take_prices(self, prices: ShadowPrices) -> None:
        self.prices, self.quick = prices, self._new_quick_cost(prices)
        self.quick.add_corrections(first=self._shift, last=self._raise_to_cuts)

    def _shift(self, commitments: BitTables, costs: Floats) -> None:
        """Bring costs at the prices to the level, and under the ceiling, of true costs."""
        own_ceiling = self.quick.hourly.system.cost_ceiling
        as_infeasible = costs * (self._ceiling / own_ceiling)
        is_infeasible = costs >= own_ceiling
        costs[:] = self._under_ceiling(costs + self._offset)
        np.copyto(costs, as_infeasible, where=is_infeasible)

    def _raise_to_cuts(self, commitments: BitTables, costs: Floats) -> None:
        np.maximum(costs, self._under_ceiling(self.cuts.bounds(commitments)), out=costs)

    def _under_ceiling(self, costs: Floats) -> Floats:
        """Squeeze costs over about 0.6 of the ceiling so that they stay under it, in their order.

        However high it is, no estimate proves a string to be infeasible.
        """
        ceiling = self._ceiling
        return np.minimum(costs, ceiling * (1 - 1 / (2 + np.abs(costs) / ceiling)))

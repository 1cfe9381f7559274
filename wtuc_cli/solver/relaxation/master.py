"""The master of a problem on a forecast. Its tying rows are those of `OtherSupply`.

What each priced row asks for can also be bought and sold at the edges of a box, which holds the
programme's prices inside it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.solver.highs import add_columns
from wtuc_cli.solver.relaxation.mixer import Mix, Mixer
from wtuc_cli.solver.relaxation.other_supply import DUAL, PRIMAL
from wtuc_cli.solver.relaxation.pricing import ENERGY, RESERVE, CountLimit, Prices, Pricing
from wtuc_cli.solver.work import Work

_ROUNDING = 1e-6


class MasterSolution(NamedTuple):
    """The programme's solution."""

    cost: float
    prices: Prices
    at_box: NDArray[np.bool_]  # the flat prices that the box holds back
    shares: FloatTable  # by row and hour: the share of the mix that is on
    mix: Mix


class Master:
    """`breach_cost` is charged for each unit by which limits are missed."""

    def __init__(self, pricing: Pricing, work: Work, breach_cost: float) -> None:
        self._pricing, self._scale, plans = pricing, pricing.others.scale, pricing.plans
        self._highs, self._priced = highs, priced = pricing.others.load_master()
        self._first_supply = pricing.supply()
        given, totals = self._first_supply.sum(axis=0), pricing.others.totals
        unmet_mw = pricing.demand_mw - given[: len(totals)].reshape(2, -1)
        most_mw = np.r_[unmet_mw[ENERGY], unmet_mw[RESERVE] + np.inf]
        highs.changeColsBounds(len(totals), totals, unmet_mw.ravel(), most_mw)
        rows = self._priced[len(totals) :].astype(np.int32)
        unmet = np.array(highs.getLp().row_lower_)[rows] - given[len(totals) :]
        highs.changeRowsBounds(len(rows), rows, unmet, unmet + np.inf)  # type: ignore[attr-defined]
        trades = np.arange(2 * len(priced), dtype=np.int32)
        self._trades = trades + highs.getNumCol()
        entries = trades, np.tile(priced, 2), np.repeat([1, -1], len(priced))
        add_columns(highs, np.zeros(len(trades)), np.inf, entries)
        self.mixer = Mixer(
            highs, plans.on.copy(), plans.cost.copy(), self._scale, breach_cost, work
        )

    def add_plans(self, least_gain: float) -> None:
        """Add those of the units' latest plans that gain this much on their mixes."""
        plans, changes = self._pricing.plans, self._pricing.supply() - self._first_supply
        self.mixer.add_plans(plans.on, plans.cost, self._priced, changes, least_gain)

    def set_limits(self, limits: Sequence[CountLimit]) -> None:
        self.mixer.set_limits(limits)
        self._highs.setOptionValue("simplex_strategy", DUAL if limits else PRIMAL)

    def solve(self, low: Floats, high: Floats) -> MasterSolution | None:
        """The cheapest mix with prices in this box, or None if HiGHS fails."""
        pricing, cost = self._pricing, self._scale * np.r_[high, -low]
        self._highs.changeColsCost(len(cost), self._trades, cost)
        mix = self.mixer.solve()
        # New plans and prices leave this mix feasible.
        self._highs.setOptionValue("simplex_strategy", PRIMAL)
        if mix is None:
            return None
        flat = np.clip(mix.duals[self._priced], pricing.least, pricing.most)
        prices = Prices.from_flat(flat, mix.on_shares.shape[1])._replace(limits=mix.limits)
        bought, sold = mix.values[self._trades].reshape(2, -1) > _ROUNDING
        at_box = (bought & (high < pricing.most)) | (sold & (low > pricing.least))
        shares = np.r_[mix.on_shares, mix.values[pricing.others.farms]]
        return MasterSolution(mix.cost, prices, at_box, shares, mix)

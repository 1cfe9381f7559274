"""The hourly model: the two-stage problem without the ramps between two hours on.

What a start or a stop leaves of a unit's range is kept. Quadratic costs give way to tangents, and
like scenarios to their mean. None of this can raise a cost, so the model of a
`RelaxedSecondStage` is a relaxation.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints, IntTable
from wtuc_cli.kernels.system import FREE, FloatTables, System
from wtuc_cli.kernels.two_stage import descent, market, stages
from wtuc_cli.kernels.two_stage.market import AMOUNTS, BIN, OFFER, OFFERS, ONE, PRICES, HourlyMarket
from wtuc_cli.kernels.two_stage.scenarios import Scenarios
from wtuc_cli.model.cvar import Risk
from wtuc_cli.solver.milp.fuel import cost_at
from wtuc_cli.solver.two_stage.rows import PlanRows

# To each quadratic segment, and to all of them together. The error falls with their square.
_LEAST_TANGENTS, _TANGENTS = 12, 320
_BINS = 128
_AMPLE = 1.2  # times the highest net load: a supply whose cut has no penalty in it

BinPrices = NDArray[Any]  # [hour, bin], with the fields `energy` and `reserve`


class Start(NamedTuple):
    plans: BitTable  # one for each unit
    supplies: list[FloatTable]  # that give the first cuts


class Setting(NamedTuple):
    """What the units meet besides the scenarios."""

    backup_price: Floats  # of each supply that needs no plan
    backup_mw: FloatTable  # [supply, hour]
    rows: PlanRows
    # By kind, unit and hour: what the other rows pay for a MWh, an hour on, a start and a tonne.
    earned: FloatTables
    tonnes: System  # with tonnes for costs


class HourlyModel:
    """The scenarios count with their `weights`, unless `cost` has a `risk` to apply.

    A plan is a unit's stages, and `units` says whose each plan is.
    """

    def __init__(
        self,
        system: System,
        scenarios: Scenarios,
        setting: Setting,
        weights: Floats,
        risk: Risk | None,
    ) -> None:
        self.system, self.held, self.rows = system, system.held, setting.rows
        self._scenarios, self._risk, self._space = scenarios, risk, stages.new_stage_space(system)
        self.units, hours = np.arange(system.units), len(system.load_mw)
        self._alone = np.zeros((hours, len(weights)), BIN)
        self._alone["probability"] = weights
        for name, mw in zip(AMOUNTS, scenarios.hourly_mw(system), strict=True):
            self._alone[name] = mw.T
        bins, self._bin_of = _bins(self._alone)
        offers, places, firsts = _offers(system, setting)
        sums = np.zeros((2, offers.shape[1] + 1))
        self.market = HourlyMarket(offers, places, firsts, bins, *_backup(system, setting), sums)
        self.fixed_cost = float(weights @ scenarios.fixed_cost)
        self.shape = hours, OFFERS + offers.shape[1]  # of a supply, or of a cut, for every hour
        for_mwh, for_on, for_start, for_tonne = setting.earned
        least_mw, tonnes = system.rows["p_min_mw"][:, None], setting.tonnes
        for_on = for_on + for_mwh * least_mw + for_tonne * cost_at(tonnes, self.units, least_mw)
        for_start = for_start + for_tonne * tonnes.tiers["cost"][system.rows["first_tier"], None]
        self._earned = np.array([for_on, for_start])
        # The work of planning one unit beside the others. Each hour of a ramp adds some stages.
        stage_count = 1 + 4 * float(system.rows["descent_h"].clip(max=3).mean())
        self.clearing_size = int(hours * stage_count * (offers.shape[1] + 10 * bins.shape[1]))

    def supply(self, units: Ints, plans: BitTable, shares: Floats | None = None) -> FloatTable:
        supply = np.zeros(self.shape)
        supply[:, ONE] = 1
        shares = np.ones(len(units)) if shares is None else shares
        stages.add_plans(self.system, self.market, units, plans, shares, supply)
        return supply

    def prices(self, supply: FloatTable) -> BinPrices:
        prices = np.zeros(self.market.bins.shape, PRICES)
        market.clear_hours(self.system, self.market, supply, prices)
        return prices

    def by_scenario(self, prices: BinPrices) -> BinPrices:
        """By hour and scenario."""
        return np.ascontiguousarray(np.take_along_axis(prices, self._bin_of, axis=1))

    def cuts(self, prices: BinPrices) -> FloatTable:
        cuts = np.zeros(self.shape)
        market.make_cuts(self.system, self.market, prices, cuts)
        return cuts

    def priority_lists(self) -> Start:
        """The plans meet the highest net load and the rows, and the cuts lie around them."""
        system, bins, held = self.system, self.market.bins, self.held
        needed_mw = bins["load_mw"] - bins["renewable_max_mw"] + system.reserve_mw[:, None]
        mean_mw, most_mw = (needed_mw * bins["probability"]).sum(axis=1), needed_mw.max(axis=1)
        size_mw = (system.rows["p_max_mw"][:, None] * (held > 0))[system.priority]
        before_mw = (size_mw.cumsum(axis=0) - size_mw)[np.argsort(system.priority)]
        levels_mw = most_mw, _AMPLE * most_mw, (most_mw + mean_mw) / 2, mean_mw
        lists = [np.where(held == FREE, before_mw < mw, held).astype(np.uint8) for mw in levels_mw]
        supplies = [self.supply(self.units, stages.STEADY * on) for on in lists]
        wanted = np.array([lists[0] * system.cost_ceiling, 0 * held])
        plans, _ = self.plan(self.cuts(self.prices(supplies[0])), held, wanted)
        if (self.rows.excess(plans) > 0).any():
            plans = self.replanned(plans, held, system.priority)
        return Start(plans, supplies)

    def plan(
        self, cuts: FloatTable, held: BitTable, earned: FloatTables | float = 0.0
    ) -> tuple[BitTable, Floats]:
        """Each unit's best plan under a cut for each hour, and its value.

        `earned[on or starts, unit, hour]` is paid besides.
        """
        plans, values = np.zeros_like(held), np.zeros(len(held))
        given = self.system, self.market, self._space, cuts, self._earned + earned, held
        stages.plan_at_cuts(*given, plans, values)
        return plans, values

    def replanned(self, plans: BitTable, held: BitTable, units: Ints) -> BitTable:
        """A plan for every unit, in which these have had their best beside the others, in turn."""
        plans, supply = plans.copy(), self.supply(self.units, plans)
        scratch = np.zeros(self.market.bins.shape[1], PRICES), np.zeros(self.shape[1])
        has_rows = len(self.rows.room)
        for turn in units[:, None] if has_rows else [units]:
            earned = self._earned + (self.rows.earned_beside(plans, turn[0]) if has_rows else 0)
            given = self.system, self.market, self._space, earned, held, turn
            descent.replan_in_turn(*given, plans, supply, *scratch)
        return plans

    def changes(
        self, cuts: FloatTable, hours: Ints, units: Ints, plans: BitTable, base: BitTable
    ) -> FloatTable:
        """By plan and cut: how far the cut rises if the plan replaces its unit's in `base`."""
        changes = np.zeros((len(units), len(cuts)))
        stages.weigh_changes(self.system, self.market, cuts, hours, units, plans, base, changes)
        return changes

    def own_costs(self, plans: BitTable) -> Floats:
        """Of a plan for every unit: all that the hours' costs leave out."""
        costs = np.zeros(len(plans))
        stages.price_switches(self.system, np.minimum(plans, 1), costs)
        return costs - (self._earned * self.rows.counts(plans)).sum(axis=(0, 2))

    def cost(self, plans: BitTable) -> float:
        supply, own = self.supply(self.units, plans), self.own_costs(plans).sum()
        own += self.rows.price @ np.maximum(self.rows.excess(plans), 0)
        if self._risk:
            return own + self._risk.cost(self.scenario_costs(supply), self._scenarios.probability)
        return float(own + self.fixed_cost + (self.cuts(self.prices(supply)) * supply).sum())

    def scenario_costs(self, supply: FloatTable) -> Floats:
        """Without starts and stops."""
        prices = self.by_scenario(self.prices(supply))
        costs, unmerged = self._scenarios.fixed_cost.copy(), self.market._replace(bins=self._alone)
        market.add_bin_costs(self.system, unmerged, supply, prices, costs)
        return costs


def _offers(system: System, setting: Setting) -> tuple[NDArray[Any], IntTable, Ints]:
    """Every unit's range in straight pieces that never overprice it, as the market holds them."""
    segments, tonnes = system.segments[:, None], setting.tonnes.segments[:, None]
    straight = (segments["cost_quadratic"] == 0) & (tonnes["cost_quadratic"] == 0)
    count = max(_LEAST_TANGENTS, _TANGENTS // max(1, int((~straight).sum())))
    at_mw = np.linspace(system.segments["low_mw"], system.segments["high_mw"], count, axis=1)
    inner_mw = np.where(straight, segments["high_mw"], (at_mw[:, 1:] + at_mw[:, :-1]) / 2)
    ends_mw = np.c_[at_mw[:, 0], inner_mw, at_mw[:, -1]]
    wide = np.diff(ends_mw) > 0
    owners = np.broadcast_to(segments["row"], wide.shape)[wide]
    fuel, emitted = (
        (each["cost_linear"] + 2 * each["cost_quadratic"] * at_mw)[wide]
        for each in (segments, tonnes)
    )
    for_mwh, _, _, for_tonne = setting.earned[:, owners].swapaxes(1, 2)
    offers = np.zeros(for_mwh.shape, OFFER)
    offers["price"] = fuel - for_mwh - for_tonne * emitted
    offers["low_mw"], offers["high_mw"] = ends_mw[:, :-1][wide], ends_mw[:, 1:][wide]
    order = np.argsort(offers["price"], kind="stable")
    firsts = np.searchsorted(owners, np.arange(system.units + 1))
    return np.take_along_axis(offers, order, 1), np.argsort(order).astype(np.int32), firsts


def _backup(system: System, setting: Setting) -> tuple[Floats, FloatTable]:
    """The rising prices, which end with that of unserved load, and each hour's MW at each."""
    used = setting.backup_mw.any(axis=1) & (setting.backup_price < system.unserved_price)
    prices, place = np.unique(setting.backup_price[used], return_inverse=True)
    mw = np.zeros((len(system.load_mw), len(prices) + 1))
    mw[:, -1] = np.inf
    np.add.at(mw.T, place, setting.backup_mw[used])
    return np.r_[prices, system.unserved_price], mw


def _bins(alone: NDArray[Any]) -> tuple[NDArray[Any], Ints]:
    """Each hour's scenarios as at most `_BINS` means, and the bin of each by hour and scenario.

    So the time to plan does not grow with their number. The cost is convex, so the means cost no
    more than their scenarios (Jensen's inequality). Those with the highest net load stay alone,
    since the penalties bend the cost most there.
    """
    hours, count = alone.shape
    size = min(count, _BINS)
    ends = np.maximum(np.arange(1, size + 1), np.geomspace(1, count, size).round())
    order = np.argsort(alone["renewable_max_mw"] - alone["load_mw"], axis=1, kind="stable")
    bin_of = np.searchsorted(ends, np.argsort(order, axis=1), "right")
    places, bins = (bin_of + size * np.arange(hours)[:, None]).ravel(), np.zeros(hours * size, BIN)
    bins["probability"] = total = np.bincount(places, alone["probability"].ravel())
    for name in AMOUNTS:
        summed = np.bincount(places, (alone[name] * alone["probability"]).ravel())
        np.divide(summed, total, out=bins[name], where=total > 0)
    return bins.reshape(hours, size), bin_of

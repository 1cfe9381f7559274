"""Solves the hourly model's relaxation by generating cuts and columns in the same round.

The cuts are those of the multi-cut L-shaped method (Van Slyke and Wets, 1969; Birge and Louveaux,
1988), one for each hour. The columns are those of Dantzig and Wolfe (1960), one plan for each unit.
The master's own columns are the hours' costs and the misses of the rows on plans. Its tying rows
are those rows, and then the cuts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints
from wtuc_cli.kernels.two_stage.market import ONE, PRICES
from wtuc_cli.solver.highs import new_highs
from wtuc_cli.solver.price_levels import cost_scale
from wtuc_cli.solver.relaxation.mixer import Mixer
from wtuc_cli.solver.relaxation.parameters import BRANCHING
from wtuc_cli.solver.relaxation.pricing import CountLimit
from wtuc_cli.solver.two_stage.hourly import BinPrices, HourlyModel, Start
from wtuc_cli.solver.two_stage.parameters import ROUNDS, SEARCH
from wtuc_cli.solver.work import Work


class Stuck(Exception):
    """HiGHS cannot solve the master."""


class Leaf(NamedTuple):
    """No plans within the limits cost less than `bound` in the hourly model."""

    limits: tuple[CountLimit, ...]
    bound: float
    shares: FloatTable  # by unit and hour: the share that is on


class Duals(NamedTuple):
    """The master's prices."""

    bins: BinPrices
    rows: Floats  # of the rows on plans


class CutsAndColumns:
    """`mix` and `duals` are the master's latest solution."""

    def __init__(self, model: HourlyModel, start: Start, work: Work) -> None:
        self._model, self._first, self._work, self._rounds = model, start.plans, work, 0
        self._scale, self._hours = cost_scale(model.system), np.arange(model.shape[0])
        self._first_supply, rows = model.supply(model.units, start.plans), model.rows
        vectors = [
            ("weights", "f8", model.shape[1]),
            ("prices", PRICES, model.market.bins.shape[1]),
        ]
        self._cuts = np.zeros(0, [("hour", "i8"), ("idle", "i8"), *vectors])
        highs, costs = (
            new_highs({"presolve": "off"}),
            np.r_[1 + 0 * self._hours, self._scale * rows.price],
        )
        least = np.where(np.arange(len(costs)) < len(self._hours), -np.inf, 0)
        highs.addVars(len(costs), least, np.full(len(costs), np.inf))
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        # A branch may be missed, at a price, so that the known plans always have a mix.
        own_costs, breach_cost = model.own_costs(start.plans), 1 + abs(model.cost(start.plans))
        self._mixer = Mixer(highs, start.plans, own_costs, self._scale, breach_cost, work)
        self._first_sums = rows.sums(start.plans)
        misses, none = len(self._hours) + np.arange(len(rows.room)), self._first_sums[:0]
        self._mixer.add_rows(misses, none, self._first_sums.sum(axis=0) - rows.room)
        for prices in map(model.prices, start.supplies):
            self._add_cuts(self._hours, model.cuts(prices), prices)

    def root(self) -> Leaf:
        return self._generate((), -np.inf, self._model.held, tolerance=ROUNDS.root_tolerance)

    def branch(self, parent: Leaf, limit: CountLimit, cutoff: float, most_work: float) -> Leaf:
        limits = (*(each for each in parent.limits if each[:3] != limit[:3]), limit)
        return self._generate(limits, parent.bound, self._model.held, cutoff=cutoff)

    def nearest(self, on_shares: FloatTable) -> BitTable:
        """Of each unit's plans in the mix, that which differs least from these shares."""
        units, plans = self.mix.units, self.mix.plans
        order = np.lexsort((np.abs(on_shares[units] - (plans > 0)).sum(axis=1), units))
        return plans[order[np.unique(units[order], return_index=True)[1]]]

    def dive(self, leaf: Leaf, power: float, rng: np.random.Generator) -> tuple[BitTable, Ints]:
        """Hold the largest mixed units to a plan of their mix, until rounding the rest loses little
        (Sadykov and others, 2019). Return a plan for every unit, and the units that were mixed.
        """
        model, held = self._model, self._model.held.copy()
        sizes_mw, was_mixed = 1 + model.system.rows["p_max_mw"], np.zeros(len(held), bool)
        while True:
            leaf = self._generate(leaf.limits, leaf.bound, held, most_rounds=ROUNDS.most_in_dive)
            plans = self.nearest(leaf.shares**power)
            mixed = np.abs(leaf.shares - (plans > 0)).max(axis=1) > BRANCHING.whole
            was_mixed |= mixed
            loss = model.cost(plans) - leaf.bound
            if not mixed.any() or loss <= SEARCH.dive_tolerance * abs(leaf.bound):
                return plans, np.flatnonzero(was_mixed)
            order = np.argsort(-sizes_mw * mixed * rng.uniform(1, SEARCH.dive_noise, len(held)))
            units = order[: 1 + mixed.sum() // SEARCH.dive_steps]
            held[units] = plans[units] > 0

    def _generate(
        self,
        limits: tuple[CountLimit, ...],
        bound: float,
        held: BitTable,
        *,
        cutoff: float = np.inf,
        tolerance: float = ROUNDS.tolerance,
        most_rounds: int = ROUNDS.most,
    ) -> Leaf:
        """Until the Lagrangian bound at the master's duals meets the true cost of its mix."""
        model = self._model
        self._mixer.hold(held)
        self._mixer.set_limits(limits)
        for _ in range(most_rounds):
            mixed_cuts = self._solve()
            mix, duals = self.mix, self.duals
            earned, paid = model.rows.earned(duals.rows), -duals.rows @ model.rows.room
            for limit, price in mix.limits:
                earned[0, limit.units, limit.hour] += limit.sign * price
                paid += price * limit.sign * limit.on
            plans, values = model.plan(mixed_cuts, held, earned)
            bound = max(bound, model.fixed_cost + mixed_cuts[:, ONE].sum() + values.sum() + paid)
            self._work.planned()
            supply = model.supply(mix.units, mix.plans, mix.shares)
            cuts = model.cuts(prices := model.prices(supply))
            missed = ((cuts - mixed_cuts) * supply).sum(axis=1)
            gap = model.fixed_cost + mix.cost + missed.sum() - bound
            if bound >= cutoff or gap <= tolerance * abs(bound) + 1e-9:
                break
            least = ROUNDS.worth_adding * gap
            self._add_plans(plans, least / len(plans))
            self._forget()
            self._add_cuts(np.flatnonzero(missed > least / len(missed)), cuts, prices)
        return Leaf(limits, float(bound), mix.on_shares.clip(0, 1))

    def _solve(self) -> FloatTable:
        """Return a cut for each hour, as the duals weigh the known ones."""
        if (mix := self._mixer.solve()) is None:
            raise Stuck
        self.mix, cuts, most = mix, self._cuts, self._model.rows.price
        row_prices, weights = np.split(np.maximum(mix.duals, 0), [len(most)])
        cuts["idle"] = (cuts["idle"] + 1) * (weights == 0)
        used, weights = cuts[weights > 0], weights[weights > 0]
        # A bound is true only if each hour's weights add up to exactly 1.
        weights = weights * (used["hour"] == self._hours[:, None])
        weights /= weights.sum(axis=1, keepdims=True)
        prices = (weights @ used["prices"].copy().view(float)).view(PRICES)
        self.duals = Duals(prices, np.minimum(row_prices, most))
        return weights @ used["weights"]

    def _rises(self, cuts: NDArray[Any], units: Ints, plans: BitTable) -> FloatTable:
        """By plan and cut."""
        weights, hours = cuts["weights"].copy(), cuts["hour"].copy()  # kernels take no strides
        return self._scale * self._model.changes(weights, hours, units, plans, self._first)

    def _add_cuts(self, hours: Ints, cuts: FloatTable, prices: BinPrices) -> None:
        """Add those of these hours."""
        new, mixer = np.zeros(len(hours), self._cuts.dtype), self._mixer
        new["hour"], new["weights"], new["prices"] = hours, cuts[hours], prices[hours]
        least = self._scale * (cuts * self._first_supply).sum(axis=1)[hours]
        mixer.add_rows(hours, -self._rises(new, mixer.units, mixer.plans), least)
        self._cuts = np.concatenate([self._cuts, new])

    def _add_plans(self, plans: BitTable, least_gain: float) -> None:
        model, units = self._model, self._model.units
        more = model.rows.sums(plans) - self._first_sums
        changes = -np.c_[more, self._rises(self._cuts, units, plans)]
        rows, costs = np.arange(changes.shape[1]), model.own_costs(plans)
        self._mixer.add_plans(plans, costs, rows, changes, least_gain)

    def _forget(self) -> None:
        """Now and then, as it costs HiGHS its factors: drop what has long gone unused."""
        self._rounds += 1
        if self._rounds % (ROUNDS.memory // 2) == 0:
            self._mixer.forget_plans(ROUNDS.memory)
            idle = self._cuts["idle"] >= ROUNDS.memory
            self._mixer.delete_rows(len(self._model.rows.room) + np.flatnonzero(idle))
            self._cuts = self._cuts[~idle]

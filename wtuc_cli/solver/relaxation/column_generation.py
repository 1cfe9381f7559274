"""Finds the prices with the highest bound, by column generation (Dantzig and Wolfe, 1960).

The boxstep method (Marsten, Hogan and Blankenship, 1975) keeps the prices from swinging: the
master's duals are held in a box around the best prices so far.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.solver.price_levels import merit_order_prices, typical_price
from wtuc_cli.solver.relaxation.master import Master, MasterSolution
from wtuc_cli.solver.relaxation.parameters import (
    AFTER_A_DIVE,
    AT_A_BRANCH,
    AT_THE_ROOT,
    BRANCHING,
    DIVING,
    IN_A_DIVE,
    SIGN_STEPS,
    Boxstep,
)
from wtuc_cli.solver.relaxation.pricing import CountLimit, Prices, Pricing
from wtuc_cli.solver.work import Work

_ANY_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class Node:
    """No schedule within the limits costs less than `bound`."""

    limits: tuple[CountLimit, ...]
    bound: float
    prices: Prices  # that give this bound
    shares: FloatTable  # by row and hour: the share that is on


class ColumnGeneration:
    def __init__(self, pricing: Pricing, work: Work) -> None:
        self._pricing, self._work, self._rounds = pricing, work, 0
        self.bound = -np.inf  # the highest so far that holds without limits
        self._held: BitTable | None = None  # during a dive
        self._latest: MasterSolution | None = None
        self._typical_price = typical_price(pricing.system)

    def root(self, most_work: float) -> Node:
        start, system = self.first_prices(), self._pricing.system
        if not start.bound < system.cost_ceiling:
            return start
        breach_cost = BRANCHING.breach_share * self._typical_price * system.load_mw.sum()
        self._master = Master(self._pricing, self._work, breach_cost)
        return self._generate(start, AT_THE_ROOT, system.cost_ceiling, most_work)

    def branch(self, parent: Node, limit: CountLimit, cutoff: float, most_work: float) -> Node:
        kept = (each for each in parent.limits if each[:3] != limit[:3])
        start = replace(parent, limits=(*kept, limit))
        self._master.set_limits(start.limits)
        return self._generate(start, AT_A_BRANCH, cutoff, most_work)

    def dive(self, root: Node) -> BitTable:
        """Hold some units to one of their plans, mix the others anew, and so on (Sadykov and
        others, 2019). In a large fleet, ever smaller units make up for each rounding.
        """
        if self._latest is None:  # there was no mix
            return (root.shares > 0).astype(np.uint8)
        system, master = self._pricing.system, self._master
        master.set_limits(())
        self._held = held = system.held.copy()
        node = self._generate(root, IN_A_DIVE, math.inf, math.inf)
        for _ in range(DIVING.most_steps):
            mix = self._latest.mix
            doubt = np.minimum(mix.on_shares, 1 - mix.on_shares).max(axis=1)
            if not len(units := np.flatnonzero(doubt > BRANCHING.whole)):
                break
            urgency = system.rows["p_max_mw"][units] / (DIVING.sure_doubt + doubt[units])
            count = math.ceil(DIVING.held_share * len(units))
            for unit in units[np.argsort(-urgency, kind="stable")[:count]]:
                plans = mix.plans[mix.units == unit]
                held[unit] = plans[np.abs(plans - mix.on_shares[unit]).sum(axis=1).argmin()]
            master.mixer.hold(held[: system.units])
            node = self._generate(node, IN_A_DIVE, math.inf, math.inf)
        node = self._generate(node, AFTER_A_DIVE, math.inf, math.inf)
        master.mixer.hold(system.held[: system.units])
        self._held = None
        return self._pricing.commitment(node.prices, node.shares > _ANY_SHARE, held)

    def bound_at(self, prices: Prices) -> float:
        bound = self._pricing.bound(prices, self._held)
        if not prices.limits and self._held is None:
            self.bound = max(self.bound, bound)
        self._work.planned()
        return bound

    def first_prices(self) -> Node:
        """Subgradient steps by the sign alone, as in Rprop (Riedmiller and Braun, 1993)."""
        pricing, energy, steps = self._pricing, merit_order_prices(self._pricing.system), SIGN_STEPS
        flat, before = np.zeros((2, len(pricing.least)))
        flat[: len(energy)] = energy
        step = np.where(np.isinf(pricing.least), steps.first_energy_step, steps.first_reserve_step)
        step *= self._typical_price
        best, best_prices = -np.inf, Prices.from_flat(flat, len(energy))
        for _ in range(steps.coupled_count if len(best_prices.rows) else steps.count):
            if (bound := self.bound_at(prices := Prices.from_flat(flat, len(energy)))) > best:
                best, best_prices = bound, prices
            sign = np.sign(pricing.shortage())
            sign[flat == np.where(sign < 0, pricing.least, pricing.most)] = 0
            turn = sign * before
            step *= np.select([turn > 0, turn < 0], [steps.growth, steps.shrinkage], 1)
            flat, before = np.clip(flat + sign * step, pricing.least, pricing.most), sign
        on = pricing.commitment(best_prices, np.zeros(pricing.system.held.shape, bool))
        return Node((), best, best_prices, on.astype(float))

    def _generate(self, best: Node, boxstep: Boxstep, cutoff: float, most_work: float) -> Node:
        """Mix the known plans, plan anew at the mix's prices, and repeat until the two agree."""
        master, pricing = self._master, self._pricing
        width = np.full(len(pricing.least), boxstep.first_box * self._typical_price)
        for _ in range(boxstep.most_rounds):
            centre = best.prices.flat
            low, high = np.clip([centre - width, centre + width], pricing.least, pricing.most)
            if (mix := master.solve(low, high)) is None:
                break
            self._latest = mix
            bound, promised = self.bound_at(mix.prices), mix.cost - best.bound
            if bound - best.bound > promised / 2 or best.limits or self._held is not None:
                width[mix.at_box] *= 2
            if bound > best.bound:
                best = replace(best, bound=bound, prices=mix.prices)
            best = replace(best, shares=mix.shares)
            gap, allowed = mix.cost - best.bound, boxstep.tolerance * abs(best.bound) + 1e-9
            converged = gap <= allowed and not mix.at_box.any()
            if converged or best.bound >= cutoff or self._work.done >= most_work:
                break
            if gap <= allowed:
                width[mix.at_box] *= 4
            least = max(boxstep.least_gain_of_tolerance * allowed, boxstep.least_gain_of_gap * gap)
            master.add_plans(least / pricing.system.units)
            self._rounds += 1
            if self._rounds % (boxstep.memory // 2) == 0:
                master.mixer.forget_plans(boxstep.memory)
        return best

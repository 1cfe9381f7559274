"""Makes strings keep the rules.

A repair works in place, and also writes each string's cost hour by hour, since it must dispatch the
hours to see which of them fail. `repair` may also switch off spare units, whereas
`repair_minimally` changes only what it must.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from wtuc_cli.algorithms.evaluation.hourly_costs import HourlyCost, Needs
from wtuc_cli.algorithms.evaluation.prices import SystemAtShadowPrices
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.kernels.annealing.typical import typical_unit
from wtuc_cli.kernels.annealing.unit_plan import new_planner
from wtuc_cli.kernels.dispatch import new_market
from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.jit import Bits, BitTables, Floats, FloatTable, Kernel, without_type_checks
from wtuc_cli.kernels.look_ahead import new_outlook
from wtuc_cli.kernels.repair.evaluate import evaluate, new_mender
from wtuc_cli.kernels.repair.own_rules import keep_own_rules
from wtuc_cli.kernels.repair.plain import evaluate_plain
from wtuc_cli.kernels.repair.policy import POLICIES, Policy, minimal_policy
from wtuc_cli.kernels.repair.workspace import new_workspace
from wtuc_cli.kernels.system import System

RepairStep = Callable[[BitTables, Floats], None]  # changes commitments, and writes their costs

# Each call tolerates one of these expected penalties in an hour, in hours of a typical unit at
# full output. About so much is saved by a unit that is left off.
_TOLERATED = np.geomspace(0.01, 0.5, 8)
_BISECTIONS = 40


class OwnRules:
    """Makes some units keep their minimum times and held hours, with the fewest changes."""

    KERNELS = (keep_own_rules,)

    def __init__(self, system: System, is_chosen: Bits) -> None:
        self._arguments = system, new_planner(len(system.load_mw)), is_chosen
        self._kernel = without_type_checks(keep_own_rules)

    def keep(self, commitments: BitTables) -> None:
        self._kernel(*self._arguments, commitments)


class PriorityList:
    """Starts and stops units in their order of cost, until every hour has a dispatch."""

    def __init__(self, setting: RunSetting, priced: SystemAtShadowPrices, policy: Policy) -> None:
        self.system = system = priced.system
        policy = policy._replace(farms_yield=setting.look_ahead_h > 0)
        self._work = new_workspace(system, new_stream(setting.rng), policy)
        market = new_market(system)
        market.added_prices[:] = priced.added_prices
        outlook = new_outlook(system, setting.look_ahead_h)
        self._mender = new_mender(system, self._work, market, outlook)
        self._kernel = without_type_checks(evaluate)
        is_held = self._work.is_held
        self._holds = OwnRules(system, is_held) if is_held.any() else None

    def repair(self, commitments: BitTables, costs: Floats) -> None:
        if self._holds:
            self._holds.keep(commitments)
        self._kernel(self.system, self._work, self._mender, commitments, costs)


class HardRepair:
    """The repair where the load and the reserve must be met."""

    KERNELS: tuple[Kernel, ...] = (evaluate,)

    def __init__(self, setting: RunSetting, hourly: HourlyCost) -> None:
        self._setting, self._priced = setting, hourly.needs().for_repair
        self._full_repair = self._new_full_repair(POLICIES[setting.repair](hourly.system))

    def repair(self, commitments: BitTables, costs: Floats) -> None:
        self._full_repair(commitments, costs)

    def repair_minimally(self, commitments: BitTables, costs: Floats) -> None:
        self._minimal.repair(commitments, costs)

    def _new_full_repair(self, policy: Policy) -> RepairStep:
        return PriorityList(self._setting, self._priced, policy).repair

    @cached_property
    def _minimal(self) -> PriorityList:
        return PriorityList(self._setting, self._priced, minimal_policy(self._priced.system))


class PlainRepair(HardRepair):
    """The same where no hour can fail, by a kernel that compiles in under half of the time."""

    KERNELS = (evaluate_plain,)

    def _new_full_repair(self, policy: Policy) -> RepairStep:
        system = self._priced.system
        work = new_workspace(system, new_stream(self._setting.rng), policy)
        kernel = without_type_checks(evaluate_plain)
        return lambda commitments, costs: kernel(system, work, commitments, costs)


class PenaltyRepair:
    """The repair where load or reserve may be missed at a price, as in every two-stage problem.

    `repair` aims at a capacity that is likely to pay. `repair_minimally` keeps only the units' own
    rules.
    """

    KERNELS: tuple[Kernel, ...] = (evaluate, *OwnRules.KERNELS)

    def __init__(self, setting: RunSetting, hourly: HourlyCost) -> None:
        self._rng, self._hourly = setting.rng, hourly
        needs = hourly.needs()
        self._aims = _aims(hourly.system, needs)
        policy = POLICIES[setting.repair](self._aims[0])
        if len(needs.weights) > 1:  # an hour that fails at the mean load is no reason to mend
            policy = policy._replace(mends_per_hour=0)
        aimed = needs.for_repair._replace(system=self._aims[0])
        self._list = PriorityList(setting, aimed, policy)
        is_open = np.isin(np.arange(hourly.system.units), policy.rows)
        self._own_rules = OwnRules(hourly.system, is_open.astype(np.uint8))

    def repair(self, commitments: BitTables, costs: Floats) -> None:
        self._list.system = self._aims[self._rng.integers(len(self._aims))]
        self._list.repair(commitments, costs)
        self._hourly.write_costs(commitments, costs)

    def repair_minimally(self, commitments: BitTables, costs: Floats) -> None:
        self._own_rules.keep(commitments)
        self._hourly.write_costs(commitments, costs)


StringRepair = HardRepair | PenaltyRepair


def _aims(system: System, needs: Needs) -> list[System]:
    """For each tolerated penalty: a system whose hard rules ask for the capacity that pays."""
    typical = needs.for_repair.system
    return [
        typical._replace(
            required_mw=capacity_mw,
            reserve_mw=(typical.reserve_mw + capacity_mw - typical.required_mw).clip(min=0),
            hour_keys=typical.hour_keys * np.uint64(2 * number + 1),  # they share a memo
            unserved_price=math.inf,
            surplus_price=math.inf,
            reserve_price=math.inf,
        )
        for number, capacity_mw in enumerate(_capacities_that_pay_mw(system, needs))
    ]


def _capacities_that_pay_mw(system: System, needs: Needs) -> FloatTable:
    """For each tolerated penalty and each hour: the least capacity that comes within it."""
    tolerated = _TOLERATED[:, None] * typical_unit(system).hour_cost
    high_mw = np.tile(needs.capacity_mw.max(axis=0), (len(tolerated), 1))
    if system.reserve_price == math.inf:
        return high_mw
    if system.unserved_price == math.inf:
        low_mw, further_price = np.minimum(high_mw, needs.output_mw[0]), 0.0
    else:
        low_mw = np.minimum(high_mw, 0.0)
        further_price = system.unserved_price - system.reserve_price
    for _ in range(_BISECTIONS):
        mw = (low_mw + high_mw) / 2
        unreserved_mw = needs.weights @ (needs.capacity_mw - mw[:, None]).clip(min=0)
        unserved_mw = needs.weights @ (needs.output_mw - mw[:, None]).clip(min=0)
        penalty = system.reserve_price * unreserved_mw + further_price * unserved_mw
        low_mw, high_mw = np.where(penalty > tolerated, (mw, high_mw), (low_mw, mw))
    return high_mw

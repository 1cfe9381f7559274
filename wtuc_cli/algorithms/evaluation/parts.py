"""Looks at a problem's features, once, and chooses the parts that will price its strings.

No part asks again what kind of problem it has. Those that need HiGHS, which is slow to import, are
imported only when they are chosen.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wtuc_cli.algorithms.declaration import rows_bind_the_dispatch
from wtuc_cli.algorithms.evaluation.counted_rules import CountedRules, counted_rules
from wtuc_cli.algorithms.evaluation.cuts import Cuts
from wtuc_cli.algorithms.evaluation.exact_costs import CoupledDispatch, ExactCost, HorizonKernel
from wtuc_cli.algorithms.evaluation.hourly_costs import HourByHour, HourlyCost, OverScenarios
from wtuc_cli.algorithms.evaluation.learning import LearningPlanShortlist, LearningShortlist
from wtuc_cli.algorithms.evaluation.open_bits import AllBitsOpen, GuidedBits
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.algorithms.evaluation.quick_cost import CheaperVersion, QuickCost
from wtuc_cli.algorithms.evaluation.repairs import (
    HardRepair,
    OwnRules,
    PenaltyRepair,
    PlainRepair,
    StringRepair,
)
from wtuc_cli.algorithms.evaluation.setting import RunSetting
from wtuc_cli.algorithms.evaluation.shortlist import (
    EstimatedPlanShortlist,
    PlanShortlist,
    RampShortlist,
    Shortlist,
    UnmendedShortlist,
)
from wtuc_cli.algorithms.record import Record
from wtuc_cli.algorithms.repair_rule import Dispatch, Repair
from wtuc_cli.kernels.dispatch import dispatch_hour_by_hour
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.store import Store

# Most units cross their whole range in this time, and each further hour slows every evaluation.
_LOOK_AHEAD_H = 3
# Sizes in cells: units, farms and buses, times hours, times scenarios.
_MOST_PROGRAMME_CELLS = 20_000  # a larger linear programme would take far longer than a search
_MOST_SCENARIO_CELLS = 600  # a dispatch of all scenarios then takes about 10 ms
_MOST_SMALL_CELLS = 150  # of a string; one wrong bit can then add several percent to the cost


@dataclass(frozen=True)
class Parts:
    """The kind of each part. They are built anew for each run."""

    open_bits: type[AllBitsOpen]
    repair: type[StringRepair]
    hourly_cost: type[HourlyCost]
    counted_rules: type[CountedRules] | None
    quick_cost: type[QuickCost]
    find_prices: Callable[[RunSetting], ShadowPrices]
    exact_cost: type[ExactCost]
    shortlist: type[Shortlist]
    look_ahead_h: int
    redispatches: bool  # whether the last best string always gets its exact cost

    def new_shortlist(
        self, setting: RunSetting, record: Record, open_bits: AllBitsOpen, exact: ExactCost
    ) -> Shortlist:
        def new_quick_cost(prices: ShadowPrices) -> QuickCost:
            hourly = self.hourly_cost(setting, open_bits.held, prices)
            counted = self.counted_rules(setting, hourly.system) if self.counted_rules else None
            return self.quick_cost(hourly, self.repair(setting, hourly), counted)

        return self.shortlist(setting, record, new_quick_cost, self.find_prices, exact)


def choose_parts(problem: Problem, repair: Repair, dispatch: Dispatch) -> Parts:
    looks_ahead = dispatch == "look_ahead"
    has_rows = bool(problem.rules or problem.network)
    exact_cost, shortlist = _exact_cost_and_shortlist(problem, repair, looks_ahead)
    return Parts(
        open_bits=GuidedBits if repair == "guided" else AllBitsOpen,
        repair=_repair(problem, repair),
        hourly_cost=HourByHour if problem.scenarios is None else OverScenarios,
        counted_rules=CountedRules if counted_rules(problem) else None,
        quick_cost=CheaperVersion if problem.penalties or has_rows else QuickCost,
        find_prices=_source_of_prices(problem, repair),
        exact_cost=exact_cost,
        shortlist=shortlist,
        look_ahead_h=_LOOK_AHEAD_H if looks_ahead and problem.ramps else 0,
        redispatches=looks_ahead and bool(problem.ramps or problem.penalties),
    )


def evaluation_kernels(problem: Problem, repair: Repair, dispatch: Dispatch) -> list[Kernel]:
    """Return the kernels that the chosen parts name, so that they can be compiled in good time."""
    parts = choose_parts(problem, repair, dispatch)
    learns = issubclass(parts.shortlist, LearningShortlist)
    kernels: list[Kernel] = [*parts.repair.KERNELS, dispatch_hour_by_hour]
    if parts.repair is PenaltyRepair or parts.look_ahead_h:
        kernels += parts.hourly_cost.KERNELS
    if learns or parts.open_bits is GuidedBits or any(unit.held for unit in problem.units):
        kernels += OwnRules.KERNELS
    if parts.counted_rules:
        kernels += parts.counted_rules.KERNELS
    if learns:
        kernels += Cuts.KERNELS
    if parts.redispatches or parts.shortlist is not Shortlist:
        kernels += parts.exact_cost.kernels(problem)
    if parts.open_bits is GuidedBits or parts.find_prices == ShadowPrices.of_guide:
        from wtuc_cli.solver.decomposition import decomposition_kernels

        kernels += decomposition_kernels(problem)
    return kernels


def is_plain(problem: Problem, repair: Repair) -> bool:
    """Whether the repair always meets the reserve, and an hour that has it has a dispatch."""
    units, farms = problem.units, problem.farms
    has_more = problem.ramps or problem.renewables or problem.stores or problem.penalties
    if has_more or problem.rules or problem.network or problem.reserve_rule != "capacity":
        return False
    if repair == "guided" or any(unit.held for unit in units):
        return False
    least_mw = sum(unit.p_min_mw for unit in units) + sum(it.scheduled_mw() for it in farms)
    most_mw = sum(unit.p_max_mw for unit in units if not unit.locked_off_h)
    required_mw = np.array([*map(problem.required_capacity_mw, range(problem.hours))])
    load_mw = np.array(problem.load_mw)
    fits = (least_mw <= load_mw) & (load_mw <= required_mw) & (required_mw <= most_mw)
    return bool(fits.all())


def _repair(problem: Problem, repair: Repair) -> type[StringRepair]:
    if problem.penalties:  # as every two-stage problem has
        return PenaltyRepair
    return PlainRepair if is_plain(problem, repair) else HardRepair


def _needs_prices(problem: Problem) -> bool:
    """Whether something other than ramps ties the dispatch of one hour or unit to another's."""
    return any(map(_can_act, problem.stores)) or rows_bind_the_dispatch(problem)


def _can_act(store: Store) -> bool:
    """A store of no power changes no run, so that it can be the baseline of a sweep."""
    return bool(store.power_mw or store.has_series or store.initial_mwh < store.least_final_mwh)


def _source_of_prices(problem: Problem, repair: Repair) -> Callable[[RunSetting], ShadowPrices]:
    if not _needs_prices(problem):
        return ShadowPrices.none
    if repair == "guided":
        return ShadowPrices.of_guide
    if _cells(problem) <= _MOST_PROGRAMME_CELLS:
        from wtuc_cli.algorithms.evaluation.linear_costs import relaxed_prices

        return relaxed_prices
    # Stores alone can begin idle, and learn their output from the first dispatch.
    return ShadowPrices.of_guide if rows_bind_the_dispatch(problem) else ShadowPrices.none


def _exact_cost_and_shortlist(
    problem: Problem, repair: Repair, looks_ahead: bool
) -> tuple[type[ExactCost], type[Shortlist]]:
    if problem.scenarios is not None:
        return _for_scenarios(problem, len(problem.scenarios))
    is_small = problem.shape[0] * problem.hours <= _MOST_SMALL_CELLS
    # The priority list knows no rule and no penalty, and on a few units that matters most.
    needs_trials = is_small and bool(problem.rules or problem.penalties)
    if _needs_prices(problem) or needs_trials:
        if _cells(problem) > _MOST_PROGRAMME_CELLS:
            return CoupledDispatch, LearningShortlist
        from wtuc_cli.algorithms.evaluation.linear_costs import LinearProgramme

        return LinearProgramme, LearningShortlist
    if looks_ahead and problem.ramps:
        return HorizonKernel, UnmendedShortlist if repair == "minimal" else RampShortlist
    return HorizonKernel, Shortlist


def _for_scenarios(problem: Problem, count: int) -> tuple[type[ExactCost], type[Shortlist]]:
    from wtuc_cli.algorithms.evaluation.each_scenario import EachScenario
    from wtuc_cli.algorithms.evaluation.linear_costs import ScenarioProgramme

    has_fast_starts = any(unit.fast_start for unit in problem.units)
    if not (problem.ramps or problem.stores or problem.rules or has_fast_starts):
        return EachScenario, PlanShortlist
    if count * _cells(problem) > _MOST_SCENARIO_CELLS:
        return EachScenario, EstimatedPlanShortlist
    return ScenarioProgramme, LearningPlanShortlist


def _cells(problem: Problem) -> int:
    buses = len(problem.network.buses) if problem.network else 0
    return (problem.shape[0] + buses) * problem.hours

"""The repair that the paper's four and users' algorithms share, where every rule is hard."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from wtuc_cli.algorithms.repair_rule import Repair
from wtuc_cli.kernels.dispatch import new_market
from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.jit import Bits, BitTable, BitTables, Floats, FloatTable, load_kernels
from wtuc_cli.kernels.look_ahead import new_outlook
from wtuc_cli.kernels.repair.policy import POLICIES
from wtuc_cli.kernels.repair.workspace import new_workspace
from wtuc_cli.kernels.system import System
from wtuc_cli.model.problem import Problem


def is_plain(problem: Problem, repair: Repair) -> bool:
    """Whether the repair always meets the reserve, and an hour that has it has a dispatch."""
    units, farms = problem.units, problem.farms
    has_more = problem.ramps or problem.renewables or problem.stores or problem.penalties
    if has_more or problem.rules or problem.network or problem.reserve_rule != "capacity":
        return False
    least_mw = sum(unit.p_min_mw for unit in units) + sum(it.scheduled_mw() for it in farms)
    most_mw = sum(unit.p_max_mw for unit in units if not unit.locked_off_h)
    required_mw = np.array([*map(problem.required_capacity_mw, range(problem.hours))])
    load_mw = np.array(problem.load_mw)
    fits = (least_mw <= load_mw) & (load_mw <= required_mw) & (required_mw <= most_mw)
    return bool(fits.all()) and repair != "guided" and not any(unit.held for unit in units)


class SharedRepair:
    """Kernels are imported late, as each one that is imported gets compiled."""

    def __init__(
        self,
        system: System,
        rng: np.random.Generator,
        repair: Repair,
        look_ahead_h: int,
        added_prices: FloatTable | float = 0.0,
        *,
        plain: bool = False,
    ) -> None:
        self.system = system
        policy = POLICIES[repair](system)._replace(farms_yield=look_ahead_h > 0)
        self.work = new_workspace(system, new_stream(rng), policy)
        if plain:
            from wtuc_cli.kernels.repair.plain import evaluate_plain

            self._evaluate, self._scratch = without_type_checks(evaluate_plain), []
        else:
            from wtuc_cli.kernels.repair.evaluate import evaluate, new_mender

            market, outlook = new_market(system), new_outlook(system, look_ahead_h)
            market.added_prices[:] = added_prices
            self._evaluate = without_type_checks(evaluate)
            self._scratch = [new_mender(system, self.work, market, outlook)]
        is_held = self.work.is_held
        self._keep_holds = own_rules_keeper(system, is_held) if is_held.any() else None

    def evaluate(self, commitments: BitTables, costs: Floats) -> None:
        """Repair each in place and write its ranked cost."""
        if self._keep_holds:
            self._keep_holds(commitments)
        self._evaluate(self.system, self.work, *self._scratch, commitments, costs)


class Pricer:
    """Dispatches commitments as they stand, one hour after another."""

    def __init__(
        self, system: System, look_ahead_h: int, added_prices: FloatTable | float = 0.0
    ) -> None:
        from wtuc_cli.kernels.repair.hourly_costs import hour_by_hour_costs

        market, outlook = new_market(system), new_outlook(system, look_ahead_h)
        market.added_prices[:] = added_prices
        self._mw = np.zeros((system.units, len(system.load_mw)))
        kernel = without_type_checks(hour_by_hour_costs)
        self.price = functools.partial(kernel, system, market, outlook, self._mw)

    def outputs_mw(self, on: BitTable) -> FloatTable:
        self.price(on[None], np.zeros(1))
        return self._mw.copy()


def own_rules_keeper(system: System, chosen: Bits) -> Callable[[BitTables], None]:
    """A function that makes these units keep their own rules, with the fewest changes."""
    from wtuc_cli.kernels.annealing.unit_plan import new_planner
    from wtuc_cli.kernels.repair.own_rules import keep_own_rules  # seldom needed

    keep, planner = without_type_checks(keep_own_rules), new_planner(len(system.load_mw))
    return lambda commitments: keep(system, planner, chosen, commitments)


def without_type_checks(kernel: Any) -> Callable[..., Any]:
    """On ten units, Numba would spend a fifth of a run finding the types of the arguments."""
    load_kernels(lambda: None)
    return kernel.get_overload(kernel.signatures[0]) if hasattr(kernel, "py_func") else kernel

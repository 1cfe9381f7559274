"""The prices of energy, reserve and rules: the duals of a commitment's dispatch.

They are known as restricted or fixed-commitment prices (O'Neill and others, 2005).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable, compile_kernels
from wtuc_cli.kernels.system import System
from wtuc_cli.model.network import Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Schedule, store_flows
from wtuc_cli.solver.coupling.block import NO_BRANCH, Quantity
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.coupling.rules import RuleLimits
from wtuc_cli.solver.dispatch import (
    Stop,
    cheapest_outputs,
    dispatch_kernels,
    kernels_know_every_rule,
    placed_in,
)
from wtuc_cli.solver.milp.dispatch import Dispatcher

# A larger problem is priced in windows, each from the schedule's own state, to save memory.
_MOST_CELLS, _LEAST_KEPT_H, _MARGIN_H = 50_000, 48, 24  # the margin lies on both sides
_RADIUS = 1e-5  # of a unit's range: its marginal cost is then right to far less than a cent
# Pricing is five times quicker from the cheapest outputs than from any others. Above this many
# plants times hours, that is worth compiling the kernels' dispatch in order to find them.
_MANY_CELLS = 5_000
_LINE_ROOM_MW = 1e-4  # stands for "one more MW": far over HiGHS's tolerance, and under any real MW
_BY_HOUR = (
    *("load_mw", "sheddable_mw", "renewable_min_mw", "renewable_max_mw", "reserve_mw"),
    *("required_mw", "wind_mw", "wind_cost", "held", "hour_keys", "store_limits"),
)


class Prices(NamedTuple):
    """They are NaN where the commitment has no dispatch, and where a stop leaves them undone."""

    hourly: FloatTable  # [energy or reserve, hour], in $/MWh
    buses: FloatTable | None = None  # [bus, hour], on a network
    rules: tuple[Floats, ...] = ()  # by rule and period: the saving from a limit that is 1 looser
    # [branch and then link, hour], on a network: the saving from one more MW of its limits
    lines: FloatTable | None = None


def prepare_pricing(problem: Problem) -> None:
    """Compile the kernels that pricing will need, if any, so that no time limit pays for that."""
    if _is_large(problem):
        compile_kernels(dispatch_kernels(problem))


def _is_large(problem: Problem) -> bool:
    return math.prod(problem.shape) > _MANY_CELLS


def hourly_prices(problem: Problem, schedule: Schedule, should_stop: Stop = None) -> FloatTable:
    return dispatch_prices(problem, schedule, should_stop).hourly


def dispatch_prices(problem: Problem, schedule: Schedule, should_stop: Stop = None) -> Prices:
    system, coupling = pack_coupled(problem)
    should_stop = should_stop or (lambda: False)
    if coupling:
        return _coupled_prices(problem, system, coupling, schedule, should_stop)
    return Prices(_prices_in_windows(problem, system, schedule, should_stop))


def rule_prices(coupling: Coupling, row_prices: Floats) -> tuple[Floats, ...]:
    ends = np.cumsum([len(block.listed) for block in coupling.blocks], dtype=int)
    by_block = zip(coupling.blocks, np.split(row_prices, ends), strict=False)
    return tuple(it.shadow_prices(prices) for it, prices in by_block if isinstance(it, RuleLimits))


def line_prices(network: Network, coupling: Coupling, row_prices: Floats) -> FloatTable:
    """By branch and then link, and by hour: the saving from one more MW of its limits.

    A branch has the sum of its rows, over all outages. A link has what one more MW on it earns.
    """
    (rows,) = np.nonzero(coupling.branches[: len(row_prices)] != NO_BRANCH)
    by_branch = np.zeros((len(network.branches), coupling.hours))
    np.add.at(by_branch, (coupling.branches[rows], coupling.rows["first"][rows]), row_prices[rows])
    return np.vstack([by_branch, np.abs(coupling.prices(row_prices)[Quantity.LINK])])


def _coupled_prices(
    problem: Problem,
    system: System,
    coupling: Coupling,
    schedule: Schedule,
    should_stop: Callable[[], bool],
) -> Prices:
    """A row may span any hours, so there are no windows."""
    on, store_mw = np.ascontiguousarray(schedule.on, np.uint8), store_flows(problem, schedule)
    given = on, schedule.mw[: system.units], np.array(store_mw), placed_in(schedule)
    coupling.expect(coupling.amounts(system, *given))
    dispatcher = Dispatcher(system, on, may_miss=True, coupling=coupling)
    found = dispatcher.solve(radius=_RADIUS, should_stop=should_stop)
    if not found or found.misses or should_stop():
        return _unknown_prices(problem, coupling)
    hourly, rules = found.prices + 0.0, rule_prices(coupling, found.row_prices)
    if not problem.network:
        return Prices(hourly, None, rules)
    row_prices = dispatcher.row_prices_with_room(_LINE_ROOM_MW, should_stop)
    if row_prices is None:  # it was stopped
        row_prices = found.row_prices
    lines = line_prices(problem.network, coupling, row_prices)
    return Prices(hourly, found.bus_prices + 0.0, rules, lines)


def _unknown_prices(problem: Problem, coupling: Coupling) -> Prices:
    def unknown(rows: int) -> FloatTable:
        return np.full((rows, problem.hours), np.nan)

    rules = rule_prices(coupling, np.full(coupling.listed, np.nan))
    if not (network := problem.network):
        return Prices(unknown(2), None, rules)
    return Prices(unknown(2), unknown(len(network.buses)), rules, unknown(len(network.lines)))


def _prices_in_windows(
    problem: Problem, system: System, schedule: Schedule, should_stop: Callable[[], bool]
) -> FloatTable:
    prices = np.full((2, problem.hours), np.nan)
    kept_h = max(_LEAST_KEPT_H, _MOST_CELLS // system.units)
    is_curved = system.segments["cost_quadratic"].any()
    for start in range(0, problem.hours, kept_h):
        if should_stop():
            break
        first, last = max(0, start - _MARGIN_H), min(problem.hours, start + kept_h + _MARGIN_H)
        window = _window(problem, system, schedule, first, last)
        on = np.ascontiguousarray(schedule.on[:, first:last], np.uint8)
        near_mw = schedule.mw[: system.units, first:last]
        if _is_large(problem) and is_curved and kernels_know_every_rule(window):
            near_mw = cheapest_outputs(window, on, should_stop)
        dispatcher = Dispatcher(window, on)
        found = dispatcher.solve(radius=_RADIUS, near_mw=near_mw, should_stop=should_stop)
        if found and not should_stop():  # a stop may have left it rough
            prices[:, start : start + kept_h] = found.prices[:, start - first :][:, :kept_h]
    return prices + 0.0  # no negative zero


def _window(problem: Problem, system: System, schedule: Schedule, first: int, last: int) -> System:
    """As much of the system in these hours as a dispatch needs."""
    rows, stores = system.rows.copy(), system.stores.copy()
    if first:
        was_on = schedule.on[:, first - 1]
        rows["initial_h"] = np.where(was_on, 1, -1)
        rows["initial_mw"] = np.where(was_on & system.ramps, schedule.mw[:, first - 1], np.nan)
    for row, store, *flows_mw in zip(
        stores, problem.stores, *store_flows(problem, schedule), strict=True
    ):
        levels_mwh = np.clip(store.levels_mwh(*flows_mw), 0, store.energy_mwh)
        row["initial_mwh"] = levels_mwh[first - 1] if first else store.initial_mwh
        if last < problem.hours:
            row["least_final_mwh"] = levels_mwh[last - 1]
    if last < problem.hours:
        system = system._replace(end_prices=0 * system.end_prices)
    cut = {name: getattr(system, name)[..., first:last].copy() for name in _BY_HOUR}
    return system._replace(rows=rows, stores=stores, **cut)

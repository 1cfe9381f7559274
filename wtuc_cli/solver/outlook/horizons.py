"""How far a window's outlook reaches: some days hour by hour, and the rest coarsely."""

import itertools
import math

from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.outlook.charges import FutureCosts, charged
from wtuc_cli.solver.outlook.coarse import Coarsening
from wtuc_cli.solver.outlook.relaxation import relaxed_outlook
from wtuc_cli.uncertainty.history import DAY_H
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.windows import State, turnover_h, window

# Units times hours. A relaxation of this size takes about as long as a quick plan of the window.
_CELLS = 4_000
_MOST_H = 10 * DAY_H  # a reservoir or a long rule makes longer ones slow, however few the units
_LEAST_COARSE_H = 4 * DAY_H  # with fewer, the seasons of a year would merge
_TURNOVERS = 4  # a store's level hardly bears on the hours after so many fillings


def outlook(rolling: Rolling, first: int, state: State | None) -> FutureCosts:
    """The outlook after the window that begins at hour `first`, from this state."""
    last, hours = rolling.window_end(first), rolling.forecast.hours
    end = min(hours, _end_of_influence(rolling, first, last))
    if end <= last:
        return FutureCosts.empty()
    problem, window_h = rolling.as_expected(first, end, state), last - first
    affordable_h = min(_CELLS // len(problem.units), _MOST_H)
    near_h = max(affordable_h, window_h + DAY_H)
    if problem.hours > near_h + DAY_H:
        factor = math.ceil(problem.hours / max(affordable_h, _LEAST_COARSE_H))
        near_h = factor * max(near_h // factor, window_h // factor + 1)
        if near_h < problem.hours:
            problem = charged(window(problem, 0, near_h), _coarse_outlook(problem, factor, near_h))
    return relaxed_outlook(problem, window_h, whole_units=True)


def _end_of_influence(rolling: Rolling, first: int, last: int) -> int:
    """The hour after the last one on which the kept hours of this window have a bearing."""
    problem, kept_end, end = rolling.forecast, first + rolling.step_h, last
    for rule in problem.rules:
        for period_first, period_end in itertools.pairwise((0, *rule.period_ends)):
            if period_first < kept_end:
                end = max(end, period_end)
    store_h = max((turnover_h(store, problem.hours) for store in problem.stores), default=0)
    is_large = len(problem.units) * (last - first + DAY_H) > _CELLS
    if is_large and _TURNOVERS * store_h <= rolling.look_ahead_h:
        return end  # the look-ahead shows what such a store is worth
    if store_h:
        end = max(end, last + math.ceil(min(_TURNOVERS * max(store_h, DAY_H), problem.hours)))
    return end


def _coarse_outlook(problem: Problem, factor: int, near_h: int) -> FutureCosts:
    coarsening = Coarsening(problem, factor, near_h)
    coarse = relaxed_outlook(coarsening.coarse_problem(), near_h // factor, whole_units=False)
    stores = {
        store.name: coarse.stores[store.name].stretched(coarsening.stretch(store))
        for store in problem.stores
        if store.name in coarse.stores
    }
    rules = {name: cost.stretched(factor) for name, cost in coarse.rules.items()}
    return FutureCosts(stores, rules, coarse.rule_values)

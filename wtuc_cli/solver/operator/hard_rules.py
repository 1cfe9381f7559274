"""Keeps the hard rules on hours on and starts, which the operator's relaxed view cannot promise.

The operator always has a fallback: a commitment for the whole horizon that agrees with all it has
done, and keeps those rules and the units' own. The first fallback is the plan. An hour's decision
stands only if a new fallback agrees with it. This is the recursive feasibility of model predictive
control.
"""

from collections.abc import Sequence

import numpy as np

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import FREE, System
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.schedule import Commitment, Schedule
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.programme import ZERO, Programme
from wtuc_cli.solver.operator.rounding import is_partial
from wtuc_cli.solver.operator.view import Matrix, OpenView, View

States = dict[tuple[int, int], bool]  # by unit and hour: whether it is on

# The tolerances are the checker's. A search that gives up only leaves the last fallback in force.
_OPTIONS: Options = {
    "primal_feasibility_tolerance": 1e-9,
    "mip_feasibility_tolerance": 1e-9,
    "mip_max_nodes": 200,
}


def rules_at_risk(problem: Problem, held: BitTable) -> list[Rule]:
    """The hard rules on hours on or starts that count a unit which is free in some hour."""
    free = {name for name, hours in zip(problem.names, held, strict=True) if FREE in hours}
    return [
        rule
        for rule in problem.rules
        if rule.sum in ("hours_on", "starts") and not rule.price
        if any(weight and name in free for name, weight in rule.weights)
    ]


class RuleProgramme:
    """The commitments that keep these rules and the units' own. It has no outputs and no costs."""

    def __init__(
        self, problem: Problem, system: System, held: BitTable, rules: Sequence[Rule]
    ) -> None:
        self.problem, self.rules = problem, rules
        weights = np.array([[dict(it.weights).get(n, 0.0) for n in problem.names] for it in rules])
        self._sizes = np.abs(weights).max(axis=1)
        self._weights = weights / self._sizes[:, None]
        (units,) = np.nonzero(weights[:, : system.units].any(axis=0))
        milp = Programme(cost_scale=0)
        counts = Counts(milp, system, held, units, np.arange(system.units))
        on, starts = np.full((2, *held.shape), ZERO, np.int32)
        on[units], starts[units] = counts.on, counts.starts
        on[system.units :] = milp.columns(held[system.units :], held[system.units :])
        kept = []
        for rule, own in zip(rules, self._weights, strict=True):
            counted = on if rule.sum == "hours_on" else starts
            terms = [(_by_period(counted, rule), own)]
            kept.append(milp.kept_rows(terms, np.full(len(rule.period_ends), -np.inf), np.inf))
        self.rows, self._fixed = map(np.concatenate, zip(*kept, strict=True))
        self.cells = milp.places(on).astype(np.int64)  # by row and hour: its column, or -1
        hours = np.zeros(milp.free.sum() + 1, np.int64)
        matrix = Matrix(milp.load({}, whole=False), hours)
        self.view = View(matrix, np.zeros(len(matrix.row_first)), 0, 1)

    def limits(self, load_mw: Sequence[float], known_h: int, plan: Commitment) -> FloatTable:
        """The least and the most of each row, if the load is known for so many hours.

        A limit that follows a load which is still unknown is safe only at the plan's own sum.
        """
        was_on = np.zeros_like(plan)
        was_on[: len(self.problem.units), 0] = [it.initial_h > 0 for it in self.problem.units]
        was_on[:, 1:] = plan[:, :-1]
        found = []
        for rule, weights, size in zip(self.rules, self._weights, self._sizes, strict=True):
            counted = plan if rule.sum == "hours_on" else plan & ~was_on
            planned = np.add.reduceat(weights @ counted, (0, *rule.period_ends[:-1]))
            is_unknown = np.array(rule.period_ends) > known_h
            low, high = np.array([(it.at_least, it.at_most) for it in rule.periods(load_mw)]).T
            low, high = low / size, high / size
            if rule.at_least and rule.at_least.times_load:
                low = np.where(is_unknown, planned, low)
            if rule.at_most and rule.at_most.times_load:
                high = np.where(is_unknown, planned, high)
            found.append([low, high])
        return np.hstack(found) - self._fixed


def _by_period(columns: np.ndarray, rule: Rule) -> np.ndarray:
    """From columns by row and hour, those by period, hour of the period and row."""
    ends = np.array(rule.period_ends)
    firsts = np.r_[0, ends[:-1]]
    hours = firsts[:, None] + np.arange((ends - firsts).max())
    return np.where((hours < ends[:, None])[..., None], columns.T.take(hours, 0, mode="clip"), ZERO)


class RuleKeeper:
    """The fallback in one outcome. It is None if no commitment keeps the rules."""

    def __init__(self, programme: RuleProgramme, plan: Commitment, load_is_certain: bool) -> None:
        self._programme, self._plan, problem = programme, plan, programme.problem
        self._cells, self._view = programme.cells, OpenView(programme.view, _OPTIONS)
        self._settled = self._view.limits.copy()
        self._load_is_certain = load_is_certain
        known_h = problem.hours if load_is_certain else 0
        self._row_limits = programme.limits(problem.load_mw, known_h, plan)
        self._view.limit_rows(programme.rows, *self._row_limits)
        self.fallback: Commitment | None = None
        planned = {(unit, hour): plan[unit, hour] for unit, hour in np.argwhere(self._cells >= 0)}
        self.plan_keeps_rules = self._allows(planned)
        if not self.plan_keeps_rules:
            self._allows({})

    def learn_load(self, hour: int, load_mw: Floats) -> None:
        """Loosen the limits that the load up to this hour has settled."""
        if self._load_is_certain:
            return
        low, high = self._programme.limits(load_mw.tolist(), hour + 1, self._plan)
        low, high = np.minimum(low, self._row_limits[0]), np.maximum(high, self._row_limits[1])
        self._view.limit_rows(self._programme.rows, low, high)

    def settle(self, hour: int, schedule: Schedule, ordered: States) -> States:
        """Accept this hour of the schedule, or return the states with which to decide it again.

        `ordered` has the states that were returned for this hour before.
        """
        if self.fallback is None:
            return {}
        needed = self._needed(hour, schedule)
        needed = {cell: ordered.get(cell, is_on) for cell, is_on in needed.items()}
        if not self._allows(needed | ordered):
            granted = dict(ordered)
            for cell, is_on in needed.items():
                if not self._allows(granted | {cell: is_on}):
                    own = {each: state for each, state in granted.items() if each[0] == cell[0]}
                    return own | {cell: not is_on}
                granted[cell] = is_on
        for cell, is_on in needed.items():
            self._settled[:, self._cells[cell]] = is_on
        return {}

    def rest(self, first: int, expected: Commitment) -> States:
        """The fallback from this hour on. In that hour it is as expected, where it can be."""
        granted: States = {}
        is_free = (self._cells[:, first : first + 1] >= 0).any(axis=1)
        for unit in np.flatnonzero(is_free).tolist():
            wish = {(unit, first): expected[unit, first]}
            if self._allows(granted | wish):
                granted |= wish
        if self.fallback is None:
            return {}
        cells = np.argwhere(self._cells >= 0)
        return {(unit, hour): self.fallback[unit, hour] for unit, hour in cells if hour >= first}

    def _needed(self, hour: int, schedule: Schedule) -> States:
        """The states that this hour decides, with those that matter most to the load first.

        A unit with a high output must also stay on until it has ramped down.
        """
        problem = self._programme.problem
        units = np.flatnonzero((self._cells[:, hour:] >= 0).any(axis=1))
        units = units[np.argsort(-schedule.mw[units, hour], kind="stable")].tolist()
        running = [unit for unit in units if schedule.on[unit, hour]]
        needed = {(unit, hour): True for unit in running}
        for unit in running if problem.ramps else ():
            descent_h = problem.units[unit].descent_h(schedule.mw[unit, hour])
            end = int(min(problem.hours, hour + 1 + descent_h))
            needed |= {(unit, later): True for later in range(hour + 1, end)}
        needed |= {(unit, hour): False for unit in units if unit not in running}
        return {cell: is_on for cell, is_on in needed.items() if self._cells[cell] >= 0}

    def _allows(self, states: States) -> bool:
        """Whether some fallback has these states. If so, it becomes the fallback."""
        fallback, view, is_free = self.fallback, self._view, self._cells >= 0
        if fallback is not None and all(fallback[cell] == on for cell, on in states.items()):
            return True
        view.limits = self._settled.copy()
        for cell, is_on in states.items():
            low, high = self._settled[:, self._cells[cell]]
            if not low <= is_on <= high:
                return False
            view.limits[:, self._cells[cell]] = is_on
        found = view.solve()
        if found.solution and is_partial(found.values[self._cells[is_free]]).any():
            found = view.solve_whole(self._cells[is_free])
        if found.solution is None:
            return False
        self.fallback = self._plan.copy()
        self.fallback[is_free] = found.values[self._cells[is_free]] > 0.5
        return True

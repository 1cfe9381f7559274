"""Relaxes a window and the hours after it, and finds what the window's end does to their cost."""

import highspy
import numpy as np

from wtuc_cli.kernels.jit import Floats, Ints
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.rule_ranges import hourly_range
from wtuc_cli.solver.coupling.block import BINDING_MW
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.coupling.rules import RuleLimits
from wtuc_cli.solver.highs import Options, run, run_or_restart
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.operator.view import Answer, Matrix, OpenView, View
from wtuc_cli.solver.outlook.charges import FutureCosts, priced_limit
from wtuc_cli.solver.outlook.future_cost import FutureCost, Probe
from wtuc_cli.solver.price_levels import cost_scale, miss_price
from wtuc_cli.uncertainty.windows import level_range_mwh, window

_TANGENTS = 3  # to a quadratic cost; more would only slow the relaxation
_TOLERANCE = 1e-4  # of the window's cost: by so much may a future cost be too high
# A relaxation runs a peaker at a tenth of its size, and so expects a tenth of its start, its hours
# and its least output. The units that a long rule counts are therefore kept whole if they are few,
# and so is all of a tiny fleet. For more, the MILP would take far longer than a plan.
_MOST_WHOLE_UNITS, _MOST_WHOLE_CELLS = 5, 1_000
_WHOLE_OPTIONS: Options = {"mip_rel_gap": 1e-3, "mip_max_nodes": 20}  # a limit that repeats


def relaxed_outlook(problem: Problem, window_h: int, *, whole_units: bool) -> FutureCosts:
    """The outlook after the first `window_h` hours. It is empty if a unit or a store cannot keep
    its own rules, which the window that meets the fault will then name.
    """
    relaxation = _Relaxation(problem, window_h)
    if not relaxation.solve():
        return FutureCosts.empty()
    rule_values = relaxation.rule_values()
    if whole_units:
        relaxation.make_counted_units_whole()
    later = _LaterHours(relaxation)
    stores = {store.name: later.store_cost(index) for index, store in enumerate(problem.stores)}
    rules = {name: later.rule_cost(name) for name in rule_values}
    restarts = (relaxation.restart_charge(name, future) for name, future in rules.items())
    return FutureCosts(stores, rules, rule_values, tuple(filter(None, restarts)))


class _Relaxation:
    """The MILP without its whole numbers. What is hard may be missed, at a very high price."""

    def __init__(self, problem: Problem, window_h: int) -> None:
        self.problem, self.window_h = problem, window_h
        system, self.coupling = pack_coupled(problem)
        self._groups = groups = find_groups(system, coupling=self.coupling)
        self.scale = cost_scale(system)
        self.model = Formulation(
            system,
            system.held,
            groups,
            Tangents(system, groups, _TANGENTS, self.coupling),
            cost_scale=self.scale,
            miss_price=miss_price(system, self.coupling),
            coupling=self.coupling,
        )
        self.highs = self.model.load({}, whole=False)
        self.whole_columns = np.zeros(0, np.int32)
        # By name: the rows of the period that goes on after the window, and the factor by which
        # each counts the rule's sum. A rule that an outlook has charged has several blocks.
        self.open_rows: dict[str, dict[int, float]] = {}
        self.blocks: dict[str, RuleLimits] = {}
        if self.coupling:
            self._find_open_rows()

    def _find_open_rows(self) -> None:
        assert self.coupling
        first_row = 0
        for block in self.coupling.blocks:
            rows = block.listed
            is_open = (rows["first"] < self.window_h) & (rows["end"] > self.window_h)
            if isinstance(block, RuleLimits):
                for row in np.flatnonzero(is_open & (rows["price"] > 0)).tolist():
                    own = self.open_rows.setdefault(block.rule.name, {})
                    own[first_row + row] = block.factors[rows["sum"][row]]
                self.blocks.setdefault(block.rule.name, block)
            first_row += len(rows)

    def solve(self) -> bool:
        while run_or_restart(self.highs) == highspy.HighsModelStatus.kOptimal:
            if not self.model.refine(self.highs):
                self.values = np.array(self.highs.getSolution().col_value)
                return True
        return False

    def rule_values(self) -> dict[str, float]:
        """The limits are loosened a little first. At a limit that is only just enough, the dual
        could be the cost of having less, which may be any penalty.
        """
        if not self.open_rows:
            return {}
        assert self.model.rows
        places = self.model.rows.places[[row for rows in self.open_rows.values() for row in rows]]
        lows = np.array(self.highs.getLp().row_lower_)[places]
        self._limit_rows(places, lows - BINDING_MW)
        run_or_restart(self.highs)
        prices = self.model.duals(np.array(self.highs.getSolution().row_dual)).rows
        self._limit_rows(places, lows)
        return {
            name: abs(float(sum(prices[row] * factor for row, factor in rows.items())))
            for name, rows in self.open_rows.items()
        }

    def _limit_rows(self, places: Ints, lows: Floats) -> None:
        for place, low in zip(places.tolist(), lows.tolist(), strict=True):
            self.highs.changeRowBounds(place, low, np.inf)

    def open_hours(self, name: str) -> range:
        """The window's hours in the rule's period that goes on after it."""
        ends = (0, *self.blocks[name].rule.period_ends)
        return range(max(end for end in ends if end < self.window_h), self.window_h)

    def used(self, name: str) -> float:
        """What those hours add to the rule's sum."""
        assert self.model.rows
        amounts = self.model.rows.quantities.amounts(self.values)
        return self.blocks[name].hourly_sums(amounts)[self.open_hours(name)].sum()

    def restart_charge(self, name: str, future: FutureCost) -> Rule | None:
        """A price on each unit that is off in the window's last hour, but on in the relaxation.

        Under a limit on starts, the later hours would have to use one up for it.
        """
        rule, last = self.blocks[name].rule, self.window_h - 1
        if rule.sum != "starts":
            return None
        weights, least = dict(rule.weights), 0.0
        cells, running = self.model.cell_columns()[:, last], []
        for row, (unit, group) in enumerate(zip(self.problem.units, self._groups, strict=True)):
            count = round(self.values[cells[group]]) if cells[group] >= 0 else 0
            if count and (weight := weights.get(unit.name, 0.0)) > 0:
                running.append((unit.name, weight))
                least += weight * count if row == group else 0.0
        if not running:
            return None
        used, one_start = self.used(name), max(weight for _, weight in running)
        price = future.mean_slope(used, used + one_start)
        if price <= 0:
            return None
        charge = Rule(f"{name}, restarts", "hours_on", tuple(running), ())
        return priced_limit(charge, range(last, last + 1), price, at_least=least)

    def make_counted_units_whole(self) -> None:
        """Solve again with those units on or off. If that finds nothing, the relaxation stands."""
        rules = [self.blocks[name].rule for name in self.open_rows]
        counted = {name for rule in rules for name, weight in rule.weights if weight}
        if counted and len(self.problem.units) <= _MOST_WHOLE_UNITS:
            counted = {unit.name for unit in self.problem.units}
        cells = self.model.cell_columns()[[name in counted for name in self.problem.names]]
        cells = cells[cells >= 0]
        if len(counted) > _MOST_WHOLE_UNITS or not 0 < len(cells) <= _MOST_WHOLE_CELLS:
            return
        if not np.allclose(self.values[cells], self.values[cells].round()):
            self.highs.changeColsIntegrality(len(cells), cells, np.ones(len(cells), np.uint8))
            for name, value in _WHOLE_OPTIONS.items():
                self.highs.setOptionValue(name, value)
            run(self.highs)
            if not (solution := self.highs.getSolution()).value_valid:
                return
            self.values = np.array(solution.col_value)
        self.whole_columns = cells


class _LaterHours:
    """The relaxation after the window, with all that the window decides held as it was solved."""

    def __init__(self, relaxation: _Relaxation) -> None:
        self._relaxation, self._window_h = relaxation, relaxation.window_h
        problem, values = relaxation.problem, relaxation.values
        self._window = window(problem, 0, self._window_h)
        self._matrix = matrix = Matrix(relaxation.highs, relaxation.model.column_hours())
        no_prices = np.zeros(len(matrix.row_first))
        self._view = view = OpenView(View(matrix, no_prices, self._window_h, problem.hours + 1))
        view.hold(self._window_h, values)
        whole = np.intersect1d(relaxation.whole_columns, view.view.columns)
        view.limits[:, view.places(whole)] = values[whole].round()
        is_own = (matrix.hour >= 0) & (matrix.hour < self._window_h)
        window_cost = np.abs(matrix.cost * values)[is_own].sum() / relaxation.scale
        self._tolerance = _TOLERANCE * window_cost

    def store_cost(self, index: int) -> FutureCost:
        view, relaxation = self._view, self._relaxation
        column = relaxation.model.level_columns()[index, self._window_h - 1]
        if column < 0:  # the level is fixed
            return FutureCost.none()
        place, target_mwh = view.places(column), relaxation.values[column]

        def probe(level_mwh: float) -> Probe | None:
            view.limits[:, place] = level_mwh
            answer = view.solve()
            view.limits[:, place] = target_mwh
            if answer.solution is None:
                return None
            return self._in_dollars(level_mwh, answer, answer.solution.col_dual[place])

        ends_mwh = level_range_mwh(self._window.stores[index], self._window_h)
        return FutureCost.traced(probe, target_mwh, ends_mwh, self._tolerance)

    def rule_cost(self, name: str) -> FutureCost:
        view, relaxation = self._view, self._relaxation
        block, open_rows = relaxation.blocks[name], relaxation.open_rows[name]
        assert relaxation.model.rows
        rows = relaxation.model.rows.places[list(open_rows)]  # listed rows are loaded in order
        factors = np.array(list(open_rows.values()))
        low, high = self._matrix.row_limits[:, rows]
        target, hours = relaxation.used(name), len(relaxation.open_hours(name))

        def probe(used: float) -> Probe | None:
            view.limit_rows(rows, low + factors * (used - target), high)
            answer = view.solve()
            view.limit_rows(rows, low, high)
            if answer.solution is None:
                return None
            duals: Floats = np.array(answer.solution.row_dual)
            slope = duals[view.view.rows.searchsorted(rows)] @ factors
            return self._in_dollars(used, answer, slope)

        least, most = np.multiply(hourly_range(self._window, block.rule), hours)
        return FutureCost.traced(probe, target, (least, most), self._tolerance)

    def _in_dollars(self, amount: float, answer: Answer, slope: float) -> Probe:
        scale = self._relaxation.scale
        return Probe(amount, answer.cost / scale, slope / scale)

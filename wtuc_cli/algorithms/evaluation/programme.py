"""The problem's whole MILP as one linear programme, which is kept for the length of a run.

With its commitment free, it is a relaxation that gives prices. With a commitment fixed by the
bounds of its columns, it is that commitment's dispatch, and their reduced costs are a Benders cut.
Each dispatch starts from the basis of the last, so it takes about a millisecond on a few units.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.algorithms.evaluation.cuts import Cut
from wtuc_cli.algorithms.evaluation.prices import ShadowPrices
from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import ON
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.highs import Options, iterations, new_highs, run, run_or_restart
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.extensive import Case, ExtensiveForm
from wtuc_cli.solver.milp.fuel import Chords
from wtuc_cli.solver.price_levels import miss_price

_LINEAR: Options = {"presolve": "off"}  # it would only delay the first solve
FAST_START_GAP = 2e-3  # as a share; the slow MILP of fast starts seeks no smaller gain
_FAST_STARTS: Options = {"mip_rel_gap": FAST_START_GAP, "mip_max_nodes": 50} | {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


class RelaxedSolution(NamedTuple):
    shares: FloatTable  # by row and hour: how much of it is on
    prices: ShadowPrices  # of the first scenario, if there are several


class Solved(NamedTuple):
    cost: float  # with a high price on what is hard and missed; infinite without any dispatch
    misses: bool  # whether anything that is hard is missed
    cut: Cut | None


class KeptProgramme:
    """Quadratic costs are cut into chords, so its costs are a little too high and never too low.

    A scenario's fast-start units may be partly on, except in `cost_with_whole_starts`.
    """

    def __init__(self, problem: Problem, should_stop: Callable[[], bool]) -> None:
        cases = _cases(problem)
        self.system, self._coupling = cases[0].system, cases[0].coupling
        self._should_stop = should_stop
        self.miss_price = miss_price(self.system, self._coupling)
        fast = np.array([bool(problem.scenarios and it.fast_start) for it in problem.units])
        alone = np.arange(self.system.units)
        form = ExtensiveForm(cases, self.system.held, fast, alone, problem.risk, self.miss_price)
        self._form, self._highs = form, form.loaded(_LINEAR, None)
        self._whole = np.array(self._highs.getLp().integrality_, np.uint8).nonzero()[0]
        _set_whole(self._highs, self._whole, False)
        self._free_outputs()
        self._places = self._commitment_places()
        self._is_free = self._places >= 0
        self._values = np.zeros(self._highs.getNumCol())  # of the columns, in the last solve
        self.has_fast_starts = bool(fast.any())
        self.milp_iterations = 0  # of the simplex method, in all calls of `cost_with_whole_starts`
        self.relaxation = self._relax()

    def _relax(self) -> RelaxedSolution | None:
        """Solve it while the commitment is still free. Return None if it has no answer."""
        if self._solve() != highspy.HighsModelStatus.kOptimal:
            return None
        outcome, values = self._form.outcomes[0], self._values
        shares = np.where(self._is_free[0], values[self._places[0]], self.system.held == ON)
        row_prices = outcome.duals(np.array(self._highs.getSolution().row_dual)).rows
        earnings = self._coupling.prices(row_prices) if self._coupling else {}
        prices = ShadowPrices(earnings, outcome.placed(values) or {}, outcome.store_mw(values))
        return RelaxedSolution(shares, prices)

    def dispatch(self, on: BitTable) -> Solved | None:
        """Solve it for this commitment. Return None if it was stopped."""
        on = on[: len(self.system.rows)]
        change = np.diff(on.astype(float), prepend=self.system.rows["initial_h"][:, None] > 0)
        fixed = np.array([on, change > 0, change < 0], float)[self._is_free]
        self._highs.changeColsBounds(len(fixed), self._places[self._is_free], fixed, fixed)
        status = self._solve()
        if status == highspy.HighsModelStatus.kInterrupt:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            return Solved(math.inf, misses=True, cut=None)
        cost = self._highs.getObjectiveValue() / self._form.cost_scale
        misses = any(outcome.misses(self._values) for outcome in self._form.outcomes)
        return Solved(cost, misses, self._cut(on, cost))

    def store_mw(self) -> NDArray[np.float64]:
        """Return the stores' charge and discharge in the last dispatch, as a mean of scenarios."""
        return np.mean([each.store_mw(self._values) for each in self._form.outcomes], axis=0)

    def incumbent(self, on: BitTable) -> Incumbent:
        """Return the last dispatch, that of this commitment on a forecast, at its true cost."""
        (outcome,), values = self._form.outcomes, self._values
        (units,) = outcome.units
        mw = np.zeros((self.system.units, on.shape[1]))
        mw[units.counts.firsts] = units.outputs_mw(self._form.all_values(values))
        outputs = mw * on[: len(mw)], outcome.store_mw(values), outcome.placed(values)
        return Incumbent.priced(self.system, on, *outputs, coupling=self._coupling)

    def cost_with_whole_starts(self, to_beat: float) -> Solved:
        """Solve the last dispatch again, with each fast-start unit either on or off.

        If that cannot cost less than `to_beat`, the cost is just that figure or any over it.
        """
        scale = self._form.cost_scale
        highs = new_highs({**_FAST_STARTS, "objective_bound": to_beat * scale})
        highs.passModel(self._highs.getLp())
        _set_whole(highs, self._whole, True)
        run(highs, cbMipInterrupt=lambda event: event.interrupt(self._should_stop()))
        self.milp_iterations += iterations(highs)
        solution = highs.getSolution()
        if not solution.value_valid:
            return Solved(to_beat, misses=to_beat == math.inf, cut=None)
        values = np.array(solution.col_value)
        misses = any(outcome.misses(values) for outcome in self._form.outcomes)
        return Solved(highs.getObjectiveValue() / scale, misses, cut=None)

    def _solve(self) -> highspy.HighsModelStatus:
        """Solve it, and add the lines that it overloads until there are no more."""
        while True:
            status = run_or_restart(self._highs, self._should_stop)
            if status != highspy.HighsModelStatus.kOptimal:
                return status
            self._values = np.array(self._highs.getSolution().col_value)
            if not self._form.outcomes[0].add_broken(self._highs, self._values):
                return status

    def _cut(self, on: BitTable, cost: float) -> Cut:
        reduced_costs = np.array(self._highs.getSolution().col_dual) / self._form.cost_scale
        on_slopes, start_slopes, stop_slopes = reduced_costs[self._places] * self._is_free
        # A stop is the start in its hour, less the state in that hour, plus the state before.
        on_slopes -= stop_slopes
        on_slopes[:, :-1] += stop_slopes[:, 1:]
        return Cut(on, cost, on_slopes, start_slopes + stop_slopes)

    def _commitment_places(self) -> NDArray[np.int32]:
        """By state, start or stop, then row and hour: the column in HiGHS, or -1 if it has none."""
        columns = np.zeros((3, *self.system.held.shape), np.int32)
        for counts in self._form.shared:
            columns[:, counts.firsts] = counts.on, counts.starts, counts.stops
        columns[0, self.system.units :] = self._form.outcomes[0].others.farms.on
        return self._form.places(columns)

    def _free_outputs(self) -> None:
        """Leave it to the rows to limit the outputs, where a unit may be on or off.

        A column's own limit would take a part of the dual that belongs in the cut.
        """
        for outcome in self._form.outcomes:
            for units in outcome.units:
                may_switch = units.counts.least_on < units.counts.most_on
                places = self._form.places(units.pieces[may_switch])
                places = places[places >= 0]
                zeros: Floats = np.zeros(len(places))
                self._highs.changeColsBounds(len(places), places, zeros, zeros + np.inf)


def _cases(problem: Problem) -> list[Case]:
    outcomes = [(1.0, problem)]
    if problem.scenarios is not None:
        chances = enumerate(problem.scenarios.probability.tolist())
        outcomes = [(probability, in_scenario(problem, index)) for index, probability in chances]
    cases = []
    for probability, outcome in outcomes:
        system, coupling = pack_coupled(outcome)
        cases.append(Case(probability, system, coupling, Chords(system, coupling)))
    return cases


def _set_whole(highs: highspy.Highs, columns: NDArray, is_whole: bool) -> None:
    kinds = np.full(len(columns), is_whole, np.uint8)
    highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)

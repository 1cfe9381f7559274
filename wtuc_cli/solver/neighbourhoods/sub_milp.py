"""The linear programme of a few free cells. Units that cannot move are taken off the load."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import FREE, System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import Options, iterations, run
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.quantities import Around
from wtuc_cli.solver.neighbourhoods.parameters import MOVING, STOPS
from wtuc_cli.solver.price_levels import cost_scale, miss_price
from wtuc_cli.solver.relaxation.pricing import CountLimit
from wtuc_cli.solver.work import Work

# Dual simplex, with Devex weights because they cost nothing to set up after a branch.
_OPTIONS: Options = {
    "presolve": "off",
    "simplex_strategy": 1,
    "simplex_dual_edge_weight_strategy": 1,
}
WHOLE = 1e-6  # a share this near to 0 or 1 is whole
_SMALL_CELLS = 300  # on so few, a shedding column for every bus costs next to nothing
_Place = tuple[tuple[int, ...], int]  # a set of rows, and an hour


class LpSolution(NamedTuple):
    cost: float
    shares: FloatTable
    values: NDArray[np.float64]


class SubMilp:
    """If the schedule is infeasible, what is hard may be missed, at a high price.

    Curved costs get tangents around the schedule's outputs, and at those of `underpriced`.
    """

    def __init__(
        self,
        system: System,
        best: Incumbent,
        free: NDArray[np.bool_],
        windows_mw: NDArray,
        work: Work,
        underpriced: list[Incumbent],
        coupling: Coupling | None = None,
    ) -> None:
        moving = free[: system.units] | (windows_mw[0] < windows_mw[1]) & (best.mw > 0)
        kept = moving.any(axis=1) | (np.arange(system.units) == 0)
        self._system, self._best, self._kept, self._coupling = system, best, kept, coupling
        rows = np.r_[np.flatnonzero(kept), system.units : len(system.rows)]
        held_mw = best.reserve_mw(system)[~kept].sum(axis=0)
        part = system._replace(
            rows=system.rows[rows],
            held=system.held[rows],
            units=int(kept.sum()),
            load_mw=system.load_mw - best.mw[~kept].sum(axis=0),
            reserve_mw=system.reserve_mw - held_mw,
            required_mw=system.required_mw - held_mw,
        )
        groups, units = np.arange(part.units), part.rows[: part.units, None]
        tangents = Tangents(part, groups, MOVING.spread_tangents, coupling)
        low_mw, high_mw = units["p_min_mw"], units["p_max_mw"]
        for share in MOVING.near_tangents:
            near_mw = np.clip(best.mw[kept] + share * (high_mw - low_mw), low_mw, high_mw)
            tangents.touch(best.on[rows], near_mw)
        for each in underpriced:
            tangents.touch(each.on[rows], each.mw[kept])
        self._scale, feasible = cost_scale(system), best.cost < system.cost_ceiling
        # A branch that must shed load is pruned before it can ask for a bus's column.
        is_worth_it = not feasible or free.size <= _SMALL_CELLS
        is_last_resort = is_worth_it and bool(free[system.held == FREE].all())
        around = Around(best.amounts(system, coupling), rows, is_last_resort) if coupling else None
        self._model = Formulation(
            _without_idle_reserve(part),
            np.where(free, FREE, best.on)[rows].astype(np.uint8),
            groups,
            tangents,
            cost_scale=self._scale,
            window_mw=windows_mw[:, kept],
            miss_price=None if feasible else miss_price(system, coupling),
            coupling=coupling,
            around=around,
        )
        # What the schedule costs in this programme.
        now = Incumbent.priced(part, best.on[rows], best.mw[kept], best.store_mw, best.placed)
        self.cost = now.cost if feasible else np.inf
        if coupling and around:
            self.cost += coupling.missed(around.amounts).cost
        self._columns = np.full(best.on.shape, -1, np.int32)
        self._columns[rows] = self._model.cell_columns()
        self._free = np.nonzero(self._columns >= 0)
        self._highs = self._model.load(_OPTIONS, whole=False)
        self._model.discourage_cycling(self._highs)
        self._knapsacks = self._model.knapsacks(windows_mw[1, kept])
        self._count_rows: dict[_Place, int] = {}
        self._ranges: dict[_Place, tuple[float, float]] = {}
        self._work, self.solves = work, 0
        work.modelled()

    def relax(self, limits: tuple[CountLimit, ...], cutoff: float) -> LpSolution | None:
        """The cheapest fractional schedule within the limits, or None if none is under `cutoff`."""
        found = self._solve(limits, cutoff)
        for _ in range(0 if limits else STOPS.cut_rounds):
            if not (found and self._knapsacks.add_cuts(self._highs, found.values)):
                break
            found = self._solve(limits, cutoff)
        return found

    def _solve(self, limits: tuple[CountLimit, ...], cutoff: float) -> LpSolution | None:
        ranges: dict[_Place, tuple[float, float]] = {}
        for limit in limits:
            least, most = ranges.get(limit[:2], (-np.inf, np.inf))
            ranges[limit[:2]] = (limit.on, most) if limit.sign > 0 else (least, limit.on)
        for place, wanted in (dict.fromkeys(self._ranges, (-np.inf, np.inf)) | ranges).items():
            if self._ranges.get(place) != wanted:
                self._hold_count(place, *wanted)
        highs, self._ranges = self._highs, ranges
        highs.setOptionValue("objective_bound", cutoff * self._scale)
        while True:
            status = run(highs, self._work.is_late)
            self._work.relaxed(highs.getNumRow() + highs.getNumCol(), iterations(highs))
            self.solves += 1
            cost = highs.getObjectiveValue() / self._scale
            if status != highspy.HighsModelStatus.kOptimal or cost >= cutoff:
                return None
            shares, values = self._best.on.astype(float), np.array(highs.getSolution().col_value)
            shares[self._free] = values[self._columns[self._free]]
            # Lazy rows are looked for at the root and in whole solutions alone.
            is_due = self._coupling and (not limits or np.abs(shares - 0.5).min() >= 0.5 - WHOLE)
            if not (is_due and self._model.refine(highs)):
                return LpSolution(cost, shares, values)

    def _hold_count(self, place: _Place, least: float, most: float) -> None:
        highs, columns = self._highs, self._columns[place]
        held, columns = int(self._best.on[place][columns < 0].sum()), columns[columns >= 0]
        if len(columns) == 1:
            highs.changeColBounds(int(columns[0]), max(0, least - held), min(1, most - held))
        elif place in self._count_rows:
            highs.changeRowBounds(self._count_rows[place], least - held, most - held)
        else:
            self._count_rows[place] = highs.getNumRow()
            highs.addRow(least - held, most - held, len(columns), columns, np.ones(len(columns)))

    def misses(self, solution: LpSolution) -> bool:
        return self._model.misses(solution.values)

    def schedule(self, whole: LpSolution) -> Incumbent:
        on, mw = whole.shares.round().astype(np.uint8), self._best.mw.copy()
        mw[self._kept] = self._model.outputs_mw(whole.values)
        others = self._model.store_mw(whole.values), self._model.placed(whole.values)
        mw *= on[: len(mw)]
        return Incumbent.priced(self._system, on, mw, *others, coupling=self._coupling)


def _without_idle_reserve(system: System) -> System:
    """Where no deliverable reserve is left to hold, the reach needs no columns."""
    called_mw = -system.rows["capacity_mw"][system.units :].sum()
    if not system.deliverable or (system.reserve_mw + called_mw > 0).any():
        return system
    return system._replace(deliverable=False, required_mw=system.required_mw - np.inf)

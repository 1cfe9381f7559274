"""The linear programme of a few free cells. Units that cannot move are taken off the load."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable, Ints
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
_ANY_COUNT = -np.inf, np.inf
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
        is_on = best.on[: system.units] > 0  # perhaps at 0 MW
        has_room = windows_mw[0] < windows_mw[1]
        moving = free[: system.units] | (is_on & has_room)
        kept = moving.any(axis=1)
        kept[0] = True  # a programme needs at least one unit
        rows = np.r_[np.flatnonzero(kept), system.units : len(system.rows)]
        self._system = system
        self._best = best
        self._kept = kept
        self._coupling = coupling
        self._scale = cost_scale(system)
        part = _part(system, best, kept, rows)
        groups = np.arange(part.units)
        tangents = Tangents(part, groups, MOVING.spread_tangents, coupling)
        units = part.rows[: part.units, None]
        low_mw, high_mw = units["p_min_mw"], units["p_max_mw"]
        for share in MOVING.near_tangents:
            near_mw = np.clip(best.mw[kept] + share * (high_mw - low_mw), low_mw, high_mw)
            tangents.touch(best.on[rows], near_mw)
        for each in underpriced:
            tangents.touch(each.on[rows], each.mw[kept])
        feasible = best.cost < system.cost_ceiling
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
        self._work = work
        self.solves = 0
        work.modelled()

    def relax(self, limits: tuple[CountLimit, ...], cutoff: float) -> LpSolution | None:
        """The cheapest fractional schedule within the limits, or None if none is under `cutoff`."""
        found = self._solve(limits, cutoff)
        if limits:  # cuts are made at the root alone
            return found
        for _ in range(STOPS.cut_rounds):
            if not (found and self._knapsacks.add_cuts(self._highs, found.values)):
                break
            found = self._solve(limits, cutoff)
        return found

    def _solve(self, limits: tuple[CountLimit, ...], cutoff: float) -> LpSolution | None:
        self._set_limits(limits)
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff * self._scale)
        while True:
            status = run(highs, self._work.is_late)
            self._work.relaxed(highs.getNumRow() + highs.getNumCol(), iterations(highs))
            self.solves += 1
            cost = highs.getObjectiveValue() / self._scale
            if status != highspy.HighsModelStatus.kOptimal or cost >= cutoff:
                return None
            values = np.array(highs.getSolution().col_value)
            shares = self._best.on.astype(float)
            shares[self._free] = values[self._columns[self._free]]
            # Lazy rows are looked for at the root and in whole solutions alone.
            is_due = self._coupling and (not limits or np.abs(shares - 0.5).min() >= 0.5 - WHOLE)
            if not (is_due and self._model.refine(highs)):
                return LpSolution(cost, shares, values)

    def _set_limits(self, limits: tuple[CountLimit, ...]) -> None:
        """Give the programme these limits, and lift those of the last solve."""
        ranges: dict[_Place, tuple[float, float]] = {}
        for limit in limits:
            place = limit.units, limit.hour
            least, most = ranges.get(place, _ANY_COUNT)
            ranges[place] = (limit.on, most) if limit.sign > 0 else (least, limit.on)
        lifted = dict.fromkeys(self._ranges, _ANY_COUNT)
        for place, wanted in (lifted | ranges).items():
            if self._ranges.get(place) != wanted:
                self._hold_count(place, *wanted)
        self._ranges = ranges

    def _hold_count(self, place: _Place, least: float, most: float) -> None:
        highs, columns = self._highs, self._columns[place]
        held = int(self._best.on[place][columns < 0].sum())
        columns = columns[columns >= 0]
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
        """Return the schedule that a whole solution stands for, at its true cost."""
        on = whole.shares.round().astype(np.uint8)
        mw = self._best.mw.copy()
        mw[self._kept] = self._model.outputs_mw(whole.values)
        others = self._model.store_mw(whole.values), self._model.placed(whole.values)
        mw *= on[: len(mw)]
        return Incumbent.priced(self._system, on, mw, *others, coupling=self._coupling)


def _part(system: System, best: Incumbent, kept: NDArray[np.bool_], rows: Ints) -> System:
    """Return the system of these rows, less the load and the reserve that other units cover."""
    held_mw = best.reserve_mw(system)[~kept].sum(axis=0)
    return system._replace(
        rows=system.rows[rows],
        held=system.held[rows],
        units=int(kept.sum()),
        load_mw=system.load_mw - best.mw[~kept].sum(axis=0),
        reserve_mw=system.reserve_mw - held_mw,
        required_mw=system.required_mw - held_mw,
    )


def _without_idle_reserve(system: System) -> System:
    """Where no deliverable reserve is left to hold, the reach needs no columns."""
    called_mw = -system.rows["capacity_mw"][system.units :].sum()
    if not system.deliverable or (system.reserve_mw + called_mw > 0).any():
        return system
    return system._replace(deliverable=False, required_mw=system.required_mw - np.inf)

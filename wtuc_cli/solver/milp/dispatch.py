"""The dispatch of any problem: its MILP, with the whole commitment held."""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Amounts, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import Options, new_highs, run, run_or_restart
from wtuc_cli.solver.milp.coupling_rows import CouplingRows
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Chords
from wtuc_cli.solver.milp.quantities import Around
from wtuc_cli.solver.price_levels import cost_scale, miss_price

EXACT_RADIUS = 1e-7  # of a unit's range: its marginal cost is then right to HiGHS's tolerance
_NARROWING = 4  # as the chords around the centre differ by this factor in width
_MOST_TRIES = 8  # at one radius: a cost that is all but straight lets its output wander
_OPTIONS: Options = {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-9}


class Dispatch(NamedTuple):
    mw: FloatTable  # [unit, hour]
    store_mw: NDArray[np.float64]  # [charge or discharge, store, hour]
    placed: Amounts | None  # the quantities that have ranges in the coupling
    prices: FloatTable  # [energy or reserve, hour]
    bus_prices: FloatTable  # [bus, hour]; without a network, the one system's
    row_prices: Floats  # of the known coupling rows
    misses: bool  # whether it misses anything that is hard


class Dispatcher:
    """One programme for a commitment, which can be solved for one outcome after another.

    With `may_miss`, what is hard is missed where it cannot be met. A lazy coupling is then sifted,
    beginning with what binds at the amounts that it last saw.
    """

    def __init__(
        self,
        system: System,
        on: BitTable,
        *,
        may_miss: bool = False,
        coupling: Coupling | None = None,
    ) -> None:
        rows = system.rows.copy()  # minimum times and start costs have no bearing on the outputs
        rows["min_up_h"] = rows["min_down_h"] = 1
        if not (coupling and coupling.tonnes):
            rows["last_tier"] = rows["first_tier"] + 1
        system, units = system._replace(rows=rows), rows[: system.units, None]
        self._on, self._chords = on[: system.units], Chords(system, coupling)
        self._model = Formulation(
            system,
            on,
            np.arange(system.units),
            self._chords,
            cost_scale=cost_scale(system),
            window_mw=np.array([units["p_min_mw"], units["p_max_mw"]]),
            miss_price=miss_price(system, coupling) if may_miss else None,
            coupling=coupling,
            around=Around(coupling.recent) if coupling and coupling.is_lazy and may_miss else None,
        )
        self._model.measure_links()
        self._is_linear = not self._model.has_whole_columns
        self.highs = self._model.load(_OPTIONS, whole=not self._is_linear)
        self._curved = self._chords.curved[:, None] & (self._on > 0)

    def solve(
        self,
        outcome: System | None = None,
        outcome_coupling: Coupling | None = None,
        *,
        radius: float = EXACT_RADIUS,
        near_mw: FloatTable | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Dispatch | None:
        """None if no dispatch keeps the rules, or if it was stopped before it found one.

        `outcome` differs from the system in load, reserve and renewables alone. Quadratic costs
        are followed until outputs are right to `radius` times their range, or until a stop. That is
        quicker from `near_mw`, outputs that are likely to be so already.
        """
        model, highs = self._model, self.highs
        if outcome is not None:
            model.set_outcome(highs, outcome, outcome_coupling)
        found = self._followed(radius, near_mw, should_stop)
        if found and found.misses and model.rows:
            kept = self._with_rows_met(model.rows, radius, should_stop)
            found = kept if kept and not kept.misses else found
        elif found:
            found = self._with_least_movement(found, should_stop)
        return found

    def row_prices_with_room(
        self, room_mw: float, should_stop: Callable[[], bool] | None = None
    ) -> Floats | None:
        """After `solve`, the rows' prices once every branch and link has this much more room.

        A line that is only just full has no unique dual. This gives what more room would save.
        The programme keeps the room.
        """
        assert self._model.rows
        self._model.rows.widen_lines(self.highs, room_mw)
        found = self._solved(should_stop)
        return found.row_prices if found and not found.misses else None

    def _with_least_movement(
        self, found: Dispatch, should_stop: Callable[[], bool] | None
    ) -> Dispatch:
        """Of the dispatches that cost the same, that in which stores and links move least.

        It is a second solve, so that it leaves the prices alone.
        """
        model, highs = self._model, self.highs
        link_mw = (found.placed or {}).get(Quantity.LINK, np.zeros(0))
        if not (found.store_mw.any() or link_mw.any()):
            return found
        model.discourage_cycling(highs)
        model.discourage_link_flows(highs)
        calm = self._solved(should_stop) or found
        model.discourage_cycling(highs, is_on=False)
        model.discourage_link_flows(highs, is_on=False)
        return found._replace(mw=calm.mw, store_mw=calm.store_mw, placed=calm.placed)

    def _with_rows_met(
        self, rows: CouplingRows, radius: float, should_stop: Callable[[], bool] | None
    ) -> Dispatch | None:
        """A row may be so dear to meet that even its miss price is cheaper."""
        while True:
            held = len(rows.hard_misses)
            with rows.held_hard(self.highs):
                kept = self._followed(radius, None, should_stop)
                # An infeasible programme has no prices to call for the columns that it lacks.
                if kept is None and rows.add_every_bus(self.highs):
                    kept = self._followed(radius, None, should_stop)
            if not (kept and kept.misses and len(rows.hard_misses) > held):
                return kept

    def _followed(
        self, radius: float, near_mw: FloatTable | None, should_stop: Callable[[], bool] | None
    ) -> Dispatch | None:
        if not self._curved.any():
            return self._solved(should_stop)
        chords, tries, rougher = self._chords, 0, None
        chords.restart()
        if near_mw is not None:
            chords.centre_mw, chords.radius = near_mw, radius
        while True:
            self._model.recut_curves(self.highs)
            if (found := self._solved(should_stop)) is None:
                return rougher
            moved_mw, tries = np.abs(found.mw - chords.centre_mw) * self._curved, tries + 1
            if (moved_mw <= 2 * chords.radius * chords.span_mw).all() or tries == _MOST_TRIES:
                if chords.radius <= radius:
                    return found
                chords.radius, tries = chords.radius / _NARROWING, 0
            elif near_mw is not None:
                return self._followed(radius, None, should_stop)
            chords.centre_mw, rougher = found.mw, found

    def _solved(self, should_stop: Callable[[], bool] | None) -> Dispatch | None:
        highs, model = self.highs, self._model
        while True:
            if run_or_restart(highs, should_stop) != highspy.HighsModelStatus.kOptimal:
                return None
            if not model.refine(highs):
                break
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        if not self._is_linear:  # duals need a linear programme
            fixed = new_highs({})
            fixed.passModel(highs.getFixedLp()[1])
            run(fixed)
            solution = fixed.getSolution()
        duals = np.array(solution.row_dual)
        return Dispatch(
            mw=model.outputs_mw(values) * self._on,
            store_mw=model.store_mw(values),
            placed=model.placed(values),
            prices=model.prices(duals),
            bus_prices=model.bus_prices(duals),
            row_prices=model.duals(duals).rows,
            misses=model.misses(values),
        )

"""The problem as a MILP of its components, with some cells held."""

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.errors import InputError
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints
from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.fuel import Fuel
from wtuc_cli.solver.milp.groups import find_groups
from wtuc_cli.solver.milp.knapsacks import Knapsacks
from wtuc_cli.solver.milp.outcome import Outcome
from wtuc_cli.solver.milp.programme import ZERO, Programme
from wtuc_cli.solver.milp.quantities import Around

MAX_ENTRIES = 50_000_000
_OTHER_ENTRIES = 50  # for a group and hour, beside those of minimum times and start-up tiers


class Formulation(Outcome):
    """A commitment and its one outcome. It is loaded once."""

    def __init__(
        self,
        system: System,
        held: BitTable,
        groups: Ints,
        fuel: Fuel,
        *,
        cost_scale: float = 1.0,
        window_mw: NDArray[np.float64] | None = None,
        miss_price: float | None = None,
        coupling: Coupling | None = None,
        around: Around | None = None,
    ) -> None:
        self._held, self._fuel, milp = held, fuel, Programme(cost_scale)
        units, units_held = system.rows[: system.units], held[: system.units]
        rows = np.flatnonzero((units_held != OFF).any(axis=1) | (units["initial_h"] > 0))
        rows = rows if len(rows) else np.zeros(1, np.int64)
        self._counts = Counts(milp, system, held, rows, groups)
        super().__init__(
            milp,
            system,
            [self._counts],
            fuel,
            held=held,
            window_mw=window_mw,
            miss_price=miss_price,
            coupling=coupling,
            around=around,
        )

    @property
    def has_whole_columns(self) -> bool:
        return self._milp.has_whole_columns

    def charge_only_misses(self) -> None:
        self._milp.waive_costs(but=self.others.shortfalls.missed)
        if self.rows:
            self.rows.waives_prices = True

    def knapsacks(self, most_mw: FloatTable) -> Knapsacks:
        """For outputs up to these, by unit and hour."""
        counts = self._counts
        return Knapsacks(self._milp, self._system, counts, self.others, most_mw[counts.firsts])

    def load(
        self, options: Options, start: BitTable | None = None, *, whole: bool = True
    ) -> highspy.Highs:
        highs, counts = self._milp.load(options, whole=whole), self._counts
        self.add_known(highs)
        if start is not None:
            columns = np.concatenate([counts.on, counts.starts, counts.stops, self.others.farms.on])
            values = np.concatenate([*counts.of(start), start[self._system.units :]])
            self._milp.suggest(highs, columns, values)
        return highs

    def cell_columns(self) -> NDArray[np.int32]:
        """By row and hour: its column in HiGHS, or -1 if it is held."""
        columns = np.full(self._held.shape, ZERO, np.int32)
        columns[self._counts.firsts] = self._counts.on
        columns[self._system.units :] = self.others.farms.on
        return self._milp.places(columns)

    def piece_columns(self) -> NDArray[np.int32]:
        """The same for the pieces of output, by unit, hour and piece. Units must not be grouped."""
        pieces = self.units[0].pieces
        columns = np.full((self._system.units, *pieces.shape[1:]), ZERO, np.int32)
        columns[self._counts.firsts] = pieces
        return self._milp.places(columns)

    def level_columns(self) -> NDArray[np.int32]:
        """The same for each store's level."""
        return self._milp.places(self.others.stores.levels)

    def unserved_columns(self) -> NDArray[np.int32]:
        """The same for the load that is shed in each hour, at all buses together."""
        return self._milp.places(self.others.shortfalls.priced[0])

    def column_hours(self) -> Ints:
        """By column of the loaded model: the hour that settles it, or -1."""
        added = self.rows.column_hours if self.rows else []
        return np.array([*self._milp.hour[self._milp.free], -1, *added], np.int64)

    def commitment(self, solution: NDArray[np.float64]) -> BitTable:
        values, on = self._milp.all_values(solution), np.zeros_like(self._held)
        self._counts.fill(on, values)
        on[self._system.units :] = values[self.others.farms.on] > 0.5
        return on

    def recut_curves(self, highs: highspy.Highs) -> None:
        """Give the loaded model the pieces that `fuel` now has. It needs a full `window_mw`."""
        rows = self._counts.firsts
        columns, pieces = self.units[0].pieces, self._fuel.pieces(rows)
        chosen = self._fuel.curved[rows, None, None] & (columns != ZERO)
        width_mw, price = (np.broadcast_to(it, columns.shape)[chosen] for it in pieces[1:])
        places = self._milp.places(columns[chosen])
        highs.changeColsBounds(len(places), places, 0 * width_mw, width_mw)
        highs.changeColsCost(len(places), places, self._milp.cost_scale * price)
        if self.rows and self.rows.coupling.tonnes:
            self.rows.recut_tonnes(highs)

    def outputs_mw(self, solution: NDArray[np.float64]) -> NDArray[np.float64]:
        """By unit and hour: the output if it is on. Units must not be grouped."""
        mw = np.zeros((self._system.units, self._held.shape[1]))
        mw[self._counts.firsts] = self.units[0].outputs_mw(self._milp.all_values(solution))
        return mw


def require_small_enough(system: System) -> None:
    groups, hours = len(np.unique(find_groups(system))), len(system.load_mw)
    units = system.rows[: system.units]
    reach_h = max(units["min_up_h"].max(), units["min_down_h"].max(), system.tiers["off_h"].max())
    if groups * hours * (_OTHER_ENTRIES + 4 * min(int(reach_h), hours)) > MAX_ENTRIES:
        raise InputError(
            f"{groups:,} distinct units over {hours:,} hours are over the exact solver's "
            f"limit of {MAX_ENTRIES:,} coefficients; use fewer of either"
        )

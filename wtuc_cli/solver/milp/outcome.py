"""All of a MILP but its commitment: the outputs, the other components, and every coupling row.

A programme may have several, as for scenarios.
"""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import Amounts, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.components.base import add_hourly_rows, demands_mw
from wtuc_cli.solver.milp.components.others import add_others
from wtuc_cli.solver.milp.components.units import Units
from wtuc_cli.solver.milp.coupling_rows import CouplingRows, Limits
from wtuc_cli.solver.milp.fuel import Fuel
from wtuc_cli.solver.milp.programme import Columns, Programme
from wtuc_cli.solver.milp.quantities import Around

# Where something must be missed, it is a coupling row sooner than the load or the reserve.
_BALANCE_OVER_ROWS = 10
# On a MWh that a store or a link moves, in HiGHS's currency: just over what it can tell from 0.
_CYCLING_COST = 1e-6


class Duals(NamedTuple):
    """In the terms of the relaxation."""

    hourly: FloatTable  # by hour: what a MW of output earns, and a MW of reserve
    rows: Floats  # for each known coupling row


class Outcome:
    """`window_mw[least or most, unit, hour]` narrows the outputs of units that have no FREE cell.

    With a `miss_price`, hard rules on load and reserve and hard coupling rows may be missed, at
    that cost a MW. Once the programme is loaded, call `add_known`.
    """

    def __init__(
        self,
        milp: Programme,
        system: System,
        counts: Sequence[Counts],
        fuel: Fuel,
        *,
        held: BitTable | None = None,
        window_mw: NDArray[np.float64] | None = None,
        miss_price: float | None = None,
        coupling: Coupling | None = None,
        around: Around | None = None,
    ) -> None:
        self._milp, self._system, self._scale = milp, system, milp.cost_scale * milp.weight
        self.units = [Units(milp, system, each, fuel, window_mw) for each in counts]
        hourly_price = miss_price and miss_price * (_BALANCE_OVER_ROWS if coupling else 1)
        held = system.held if held is None else held
        self.others = add_others(milp, system, held, hourly_price, coupling)
        self._hourly = add_hourly_rows(milp, system, [*self.units, *self.others])
        self._link_sizes = np.zeros(0, np.int32)
        self.rows: CouplingRows | None = None
        if coupling:
            self.rows = CouplingRows(milp, coupling, self.units, self.others, miss_price, around)

    def add_known(self, highs: highspy.Highs) -> None:
        if self.rows:
            self.rows.load(highs)

    def add_broken(
        self, highs: highspy.Highs, solution: Floats, hours: slice = slice(None)
    ) -> bool:
        """Add lazy rows that these values of the columns break. Return whether there were any."""
        return bool(self.rows and self.rows.add_broken(highs, solution, hours))

    def refine(self, highs: highspy.Highs) -> bool:
        """Add what the solved linear programme still lacks. Return whether it lacked anything."""
        if not (self.rows and self.rows.coupling.is_lazy):
            return False
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        gainful = self.rows.add_gainful(highs, self.duals(duals).hourly, duals)
        return self.rows.add_broken(highs, values) or gainful

    def measure_links(self) -> None:
        """Call this before the programme is loaded, so that flows on links can be discouraged."""
        self._link_sizes = self.others.links.add_sizes(self._milp).ravel()

    def discourage_link_flows(self, highs: highspy.Highs, *, is_on: bool = True) -> None:
        """Of two answers that cost the same, HiGHS then gives that in which links carry less."""
        self._break_ties(highs, self._link_sizes, is_on * _CYCLING_COST)

    def discourage_cycling(self, highs: highspy.Highs, *, is_on: bool = True) -> None:
        """Of two answers that cost the same, HiGHS then gives that in which stores move less."""
        self._break_ties(highs, self.others.stores.flows, is_on * _CYCLING_COST)

    def _break_ties(self, highs: highspy.Highs, columns: Columns, cost: float) -> None:
        places = self._milp.places(columns)
        places = places[places >= 0]
        highs.changeColsCost(len(places), places, np.full(len(places), cost))

    def outcome_limits(self, system: System, coupling: Coupling | None = None) -> Limits:
        """The limits for a system that differs in its load, reserve and renewables alone.

        From now on, lazy rows are those of that outcome.
        """
        balance, cover = self._hourly
        load_mw, cover_mw = demands_mw(system) - [balance.fixed, cover.fixed]
        places, shortfalls, none = self._milp.places, self.others.shortfalls, np.zeros(0, int)
        renewables = places(self.others.renewables.mw), system.renewable_min_mw
        parts: list[tuple[NDArray, ...]] = [
            (balance.places, load_mw, load_mw, *renewables, system.renewable_max_mw),
            (cover.places, cover_mw, cover_mw + np.inf, none, none, none),
        ]
        if shortfalls.is_capped:
            most_mw = system.sheddable_mw
            parts.append((none, none, none, places(shortfalls.priced[0]), 0 * most_mw, most_mw))
        if self.rows:
            assert coupling, "an outcome of coupled rows needs its own ranges"
            parts.append(self.rows.take_outcome(coupling))
        return Limits(*map(np.concatenate, zip(*parts, strict=True)))

    def set_outcome(
        self, highs: highspy.Highs, system: System, coupling: Coupling | None = None
    ) -> None:
        """Give the loaded model those limits. The objective keeps its constant."""
        rows, row_low, row_high, columns, low, high = self.outcome_limits(system, coupling)
        highs.changeRowsBounds(len(rows), rows.astype(np.int32), row_low, row_high)  # type: ignore[attr-defined]
        highs.changeColsBounds(len(columns), columns.astype(np.int32), low, high)

    def store_mw(self, solution: Floats) -> NDArray[np.float64]:
        """By charge or discharge, store and hour."""
        return np.maximum(self._milp.all_values(solution)[self.others.stores.flows], 0)

    def placed(self, solution: Floats) -> Amounts | None:
        """What each renewable gives, each link carries and each bus sheds, where rows count it."""
        return self.rows.placed(solution) if self.rows else None

    def missed_mw(self, solution: Floats) -> FloatTable:
        """By hour, beyond what penalties buy: the load short, the surplus, the reserve short."""
        return self._milp.all_values(solution)[self.others.shortfalls.missed]

    def misses(self, solution: Floats) -> bool:
        """Whether anything that is hard is missed."""
        misses = self.rows.hard_misses if self.rows else np.zeros(0, int)
        rows_mw = solution[misses[misses < len(solution)]].max(initial=0)
        return bool(max(self.missed_mw(solution).max(), rows_mw) > ROUNDING_MW)

    def duals(self, row_duals: Floats) -> Duals:
        balance, cover = (row_duals[rows.places] / self._scale for rows in self._hourly)
        hourly = np.array([balance + self._system.deliverable * cover, cover])
        return Duals(hourly, self.rows.row_prices(row_duals) if self.rows else np.zeros(0))

    def prices(self, row_duals: Floats) -> FloatTable:
        """By hour: the cost of one more MWh of load, and of one more MW of reserve."""
        by_bus, reserve = self.bus_prices(row_duals), self.duals(row_duals).hourly[1]
        if len(by_bus) == 1 or not self.rows:
            return np.array([by_bus[0], reserve])
        load_mw = self.rows.coupling.ranges[Quantity.LOAD][0]
        shares = np.where(load_mw.sum(axis=0) > 0, load_mw, 1)
        return np.array([np.average(by_bus, axis=0, weights=shares), reserve])

    def bus_prices(self, row_duals: Floats) -> FloatTable:
        """By bus and hour. One more MWh of load may also be shed, if that is cheaper."""
        (output, reserve), row_prices = self.duals(row_duals)
        energy = (output + (not self._system.deliverable) * reserve)[None]
        saving = np.minimum(self._system.unserved_price - energy, 0)
        if not self.rows:
            return energy + saving
        coupling = self.rows.coupling
        earned = coupling.prices(row_prices)
        if coupling.by_bus:
            saving = np.minimum(self._system.unserved_price - energy - earned[Quantity.UNSERVED], 0)
            saving *= coupling.ranges[Quantity.LOAD][0] >= 0
        return energy + saving - earned.get(Quantity.LOAD, 0)

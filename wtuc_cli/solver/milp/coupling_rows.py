"""Coupling rows in a loaded model. They can be added to while it is solved.

In HiGHS a row reads `miss - sum >= -limit`, so that its dual is its price. Adding rows and columns
only as they are needed is known as sifting (Bixby and others, 1992).
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, FloatTable, Ints
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import NO_BRANCH, Amounts, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import add_columns, add_rows
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.components.others import Others
from wtuc_cli.solver.milp.components.shortfalls import AT_BUSES
from wtuc_cli.solver.milp.programme import Programme
from wtuc_cli.solver.milp.quantities import Around, Entries, Quantities

_NEAR_MW = 5.0  # a lazy row with less room than this, around a schedule, is likely to bind
_NEW_BUSES_AN_HOUR = 20  # the cheapest to shed at mostly make the others needless
_LEAST_GAIN = 1e-6  # of a bus's column, in HiGHS's currency


class Limits(NamedTuple):
    """Of some rows and columns, by their places in HiGHS."""

    rows: NDArray
    row_low: Floats
    row_high: Floats
    columns: NDArray
    column_low: Floats
    column_high: Floats


class CouplingRows:
    """With a `miss_price`, hard rows may be missed at that price.

    Costs count as often as the programme's did when this was made.
    """

    def __init__(
        self,
        milp: Programme,
        coupling: Coupling,
        units: Sequence[Component],
        others: Others,
        miss_price: float | None = None,
        around: Around | None = None,
    ) -> None:
        self._shortfalls, self._miss_price, self._around = others.shortfalls, miss_price, around
        self._scale = milp.cost_scale * milp.weight
        self.quantities = Quantities(milp, coupling, [*units, *others], around)
        self._totals = {
            quantity: milp.kept_rows([(total, -1)], np.zeros(len(total)), 0).places
            for quantity, total in zip(AT_BUSES, others.shortfalls.priced, strict=False)
            if quantity in coupling.items and total.any()
        }
        self.waives_prices = False  # whether only the hard rows' misses cost anything
        self.known, self.places = np.zeros((2, 0), np.int64)  # of its rows: as known, and in HiGHS
        self._is_empty = np.zeros(0, bool)
        self._misses: dict[int, int] = {}  # the column of each
        self.hard_misses = np.zeros(0, np.int32)
        self.column_hours: list[int] = []  # of the columns that it has added, in their order

    @property
    def coupling(self) -> Coupling:
        return self.quantities.coupling

    def load(self, highs: highspy.Highs) -> None:
        """Give a newly loaded model the rows that are known, or those that `around` suggests."""
        coupling, around = self.coupling, self._around
        if around and not around.every_bus:
            for quantity in self._totals:
                self._open(highs, quantity, around.amounts[quantity] > 0)
        else:
            self.add_every_bus(highs)
        wanted = np.ones(len(coupling.rows), bool)
        if around:
            lazy = coupling.rows[coupling.listed :]
            wanted[coupling.listed :] = coupling.excess(around.amounts, lazy) > -_NEAR_MW
        if coupling.is_cut.any() and not len(self.quantities.entries[Quantity.ON].place):
            wanted &= ~coupling.is_cut  # they would only take the prices of the true rows
        self._add(highs, np.flatnonzero(wanted))

    def add_every_bus(self, highs: highspy.Highs) -> bool:
        """Add all the buses' columns that it lacks. Return whether there were any."""
        columns = highs.getNumCol()
        for quantity in self._totals:
            most_mw, entries = self.coupling.ranges[quantity][1], self.quantities.entries[quantity]
            lacking = most_mw.any(axis=1, keepdims=True) | (most_mw > 0)
            lacking[entries.item, entries.hour] = False
            self._open(highs, quantity, lacking)
        return highs.getNumCol() > columns

    def add_broken(
        self, highs: highspy.Highs, solution: Floats, hours: slice = slice(None)
    ) -> bool:
        """Add lazy rows that these values of the columns break. Return whether there were any."""
        if not self.coupling.is_lazy:
            return False
        broken = self.coupling.screen(amounts := self.quantities.amounts(solution), hours)
        if self._around:
            broken = np.r_[broken, self.coupling.cut(amounts)]
        self._add(highs, new := np.setdiff1d(broken, self.known))
        return bool(len(new))

    def add_gainful(self, highs: highspy.Highs, hourly_prices: FloatTable, duals: Floats) -> bool:
        """Add the buses' columns that these prices call for. Return whether there were any."""
        if not (self._around and self._totals):
            return False
        columns = highs.getNumCol()
        earned = self.coupling.prices(self.row_prices(duals))
        for quantity, cost in self.net_costs(hourly_prices, earned).items():
            cost[self.coupling.ranges[quantity][1] <= 0] = 0
            cost[self.quantities.entries[quantity].item, self.quantities.entries[quantity].hour] = 0
            wanted = cost * self._scale < -_LEAST_GAIN
            for hour in np.flatnonzero(wanted.sum(axis=0) > _NEW_BUSES_AN_HOUR):
                wanted[np.argsort(cost[:, hour], kind="stable")[_NEW_BUSES_AN_HOUR:], hour] = False
            self._open(highs, quantity, wanted)
        return highs.getNumCol() > columns

    def net_costs(self, hourly_prices: FloatTable, earned: Amounts) -> Amounts:
        """By bus and hour: the reduced costs of shedding and of surplus, where they are allowed."""
        costs = self._shortfalls.net_costs(hourly_prices)
        return {quantity: costs[quantity] - earned[quantity] for quantity in self._totals}

    def row_prices(self, duals: Floats) -> Floats:
        """For every known row."""
        prices = np.zeros(len(self.coupling.rows))
        prices[self.known] = np.maximum(duals[self.places], 0) / self._scale
        return prices

    def placed(self, solution: Floats) -> Amounts:
        amounts, ranges = self.quantities.amounts(solution), self.coupling.ranges
        return {quantity: np.clip(amounts[quantity], *ranges[quantity]) for quantity in ranges}

    @contextlib.contextmanager
    def held_hard(self, highs: highspy.Highs) -> Iterator[None]:
        """Meanwhile, the hard rows that the model has may not be missed."""
        columns, zeros = self.hard_misses, np.zeros(len(self.hard_misses))
        highs.changeColsBounds(len(columns), columns, zeros, zeros)
        yield
        highs.changeColsBounds(len(columns), columns, zeros, zeros + np.inf)

    def take_outcome(self, coupling: Coupling) -> Limits:
        """Go on with this outcome's ranges, and return the limits that the model then needs."""
        quantities = self.quantities
        quantities.coupling, columns = coupling, [(np.zeros(0, int), np.zeros(0), np.zeros(0))]
        for quantity, (low, high) in coupling.ranges.items():
            hour, item, place, _ = quantities.entries[quantity]
            columns.append((place, low[item, hour], high[item, hour]))
            if quantity is Quantity.LOAD:
                quantities.fixed[quantity] = low
        low = self._least(self.known, self._is_empty)
        places, least, most = map(np.concatenate, zip(*columns, strict=True))
        return Limits(self.places, low, low + np.inf, places, least, most)

    def widen_lines(self, highs: highspy.Highs, room_mw: float) -> None:
        """Give each branch that has a row, and each link, this much more room in both ways."""
        is_line = self.coupling.branches[self.known] != NO_BRANCH
        low = self._least(self.known[is_line], self._is_empty[is_line]) - room_mw
        places = self.places[is_line].astype(np.int32)
        highs.changeRowsBounds(len(places), places, low, low + np.inf)  # type: ignore[attr-defined]
        hour, link, column, _ = self.quantities.entries[Quantity.LINK]
        least_mw, most_mw = (each[link, hour] for each in self.coupling.ranges[Quantity.LINK])
        places = column.astype(np.int32)
        highs.changeColsBounds(len(places), places, least_mw - room_mw, most_mw + room_mw)

    def recut_tonnes(self, highs: highspy.Highs) -> None:
        """Give the rows the slopes that the pieces of the tonnes now have."""
        quantities, rows = self.quantities, self.coupling.rows[self.known]
        before = quantities.entries[Quantity.TONNES]
        old = quantities.coefficients(rows)
        quantities.read(Quantity.TONNES)
        changed = before.place[before.weight != quantities.entries[Quantity.TONNES].weight]
        values: dict[tuple[int, int], float] = {}
        for is_new, (row, place, value) in enumerate((old, quantities.coefficients(rows))):
            chosen = np.isin(place, changed)
            cells = zip(self.places[row[chosen]].tolist(), place[chosen].tolist(), strict=True)
            values.update(zip(cells, (-value[chosen] * is_new).tolist(), strict=True))
        for cell, slope in values.items():
            highs.changeCoeff(*cell, slope)

    def _least(self, known: Ints, is_empty: NDArray[np.bool_]) -> Floats:
        """Where nothing can mend it, a miss within rounding must not make the model infeasible."""
        least = self.coupling.excess(self.quantities.fixed, self.coupling.rows[known])
        return np.where(is_empty & (least <= ROUNDING_MW), least - ROUNDING_MW, least)

    def _add(self, highs: highspy.Highs, known: Ints) -> None:
        if not len(known):
            return
        rows = self.coupling.rows[known]
        row, place, value = self.quantities.coefficients(rows)
        is_empty = np.bincount(row, minlength=len(rows)) == 0
        (soft,) = np.nonzero(np.isfinite(rows["price"]) | (self._miss_price is not None))
        self._add_misses(highs, rows[soft])
        misses = np.array([self._misses[each] for each in rows["miss"][soft].tolist()], int)
        self.places = np.r_[self.places, highs.getNumRow() + np.arange(len(rows))]
        entries = np.r_[row, soft], np.r_[place, misses], np.r_[-value, np.ones(len(soft))]
        add_rows(highs, self._least(known, is_empty), np.inf, entries)
        (sold,) = np.nonzero(rows["reward"])
        entries = np.arange(len(sold)), self.places[len(self.known) + sold], -np.ones(len(sold))
        add_columns(highs, -self._scale * rows["reward"][sold], np.inf, entries)
        self.known, self._is_empty = np.r_[self.known, known], np.r_[self._is_empty, is_empty]

    def _add_misses(self, highs: highspy.Highs, rows: NDArray) -> None:
        rows = rows[np.unique(rows["miss"], return_index=True)[1]]
        rows = rows[~np.isin(rows["miss"], list(self._misses))]
        is_hard, places = np.isinf(rows["price"]), highs.getNumCol() + np.arange(len(rows))
        cost = np.where(is_hard, self._miss_price or 0, 0 if self.waives_prices else rows["price"])
        add_columns(highs, self._scale * cost, np.inf)
        self._misses.update(zip(rows["miss"].tolist(), places.tolist(), strict=True))
        self.hard_misses = np.r_[self.hard_misses, places[is_hard]].astype(np.int32)
        self.column_hours += (rows["end"] - 1).tolist()

    def _open(self, highs: highspy.Highs, quantity: Quantity, wanted: NDArray[np.bool_]) -> None:
        """A bus's column costs nothing itself. It is a part of the hour's total."""
        hour, bus = np.nonzero(wanted.T)
        if not len(bus):
            return
        index, first = np.arange(len(bus)), highs.getNumCol()
        new = Entries(hour, bus, first + index, np.ones(len(bus)))
        rows = self.coupling.rows[self.known]
        row, place, value = self.quantities.coefficients(rows, {quantity: new})
        entries = (
            np.r_[index, place - first],
            np.r_[self._totals[quantity][hour], self.places[row]],
            np.r_[new.weight, -value],
        )
        add_columns(
            highs, np.zeros(len(bus)), self.coupling.ranges[quantity][1][bus, hour], entries
        )
        self.quantities.add(quantity, new)
        self.column_hours += hour.tolist()

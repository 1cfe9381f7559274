"""The quantities that coupling rows count, as sums of a programme's columns."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import Floats, Ints
from wtuc_cli.solver.coupling.block import OF_UNITS, Amounts, Quantity, Rows
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import ZERO, Programme

_NEGLIGIBLE = 1e-9  # HiGHS drops a smaller coefficient too


class Around(NamedTuple):
    """A schedule near which a programme is sifted: it gets a lazy row, or a bus's column, only once
    that is needed. If it has only some `rows` of the system, the rest stay as they are here.
    """

    amounts: Amounts
    rows: Ints | None = None
    every_bus: bool = False  # whether the buses have their columns from the start


class Entries(NamedTuple):
    """Each says that a column, by its place in HiGHS, adds to an item's quantity in an hour."""

    hour: NDArray
    item: NDArray
    place: NDArray
    weight: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """In the order of the hours."""
        none = (np.zeros(0, int),) * 3 + (np.zeros(0),)
        fields = [*map(np.concatenate, zip(none, *parts, strict=True))]
        order = np.argsort(fields[0], kind="stable")
        return cls(*(each[order] for each in fields))


class Quantities:
    """`fixed` holds all that no column of HiGHS decides."""

    def __init__(
        self, milp: Programme, coupling: Coupling, parts: Sequence[Component], around: Around | None
    ) -> None:
        self._milp, self._parts, self._around, self.coupling = milp, parts, around, coupling
        self.entries: dict[Quantity, Entries] = {}
        self.fixed: Amounts = {}
        for quantity in coupling.items:
            self.read(quantity)
        places = np.concatenate([[0], *(1 + each.place for each in self.entries.values())])
        self._shares_columns = np.bincount(places).max() > 1

    def read(self, quantity: Quantity) -> None:
        """Take the components' terms as they are now."""
        milp, found = self._milp, []
        fixed = np.zeros((self.coupling.items[quantity], self.coupling.hours))
        items = np.arange(len(fixed))
        if quantity is Quantity.LOAD:
            fixed = self.coupling.ranges[quantity][0]
        elif quantity in OF_UNITS and self._around and self._around.rows is not None:
            items, fixed = self._around.rows, self._around.amounts[quantity].copy()
            fixed[items[items < len(fixed)]] = 0
        for part in self._parts:
            for columns, weights in part.counted(quantity):
                index = np.nonzero(columns != ZERO)
                item, hour = items[part.items(index[0])], index[1]
                weight, column = np.broadcast_to(weights, columns.shape)[index], columns[index]
                is_free = milp.free[column]
                np.add.at(fixed, (item, hour), np.where(is_free, 0, milp.low[column]) * weight)
                place = milp.places(column[is_free])
                found.append(Entries(hour[is_free], item[is_free], place, weight[is_free]))
        self.entries[quantity], self.fixed[quantity] = Entries.joined(found), fixed

    def add(self, quantity: Quantity, entries: Entries) -> None:
        self.entries[quantity] = Entries.joined([self.entries[quantity], entries])

    def amounts(self, solution: Floats) -> Amounts:
        """For these values of HiGHS's columns. A group's are those of its first unit.

        A column that was added after them is 0.
        """
        amounts = self.fixed.copy()
        for quantity, (hour, item, place, weight) in self.entries.items():
            if len(place):
                solution = np.pad(solution, (0, max(0, place.max() + 1 - len(solution))))
                amounts[quantity] = amounts[quantity].copy()
                np.add.at(amounts[quantity], (item, hour), weight * solution[place])
        return amounts

    def earnings(self, prices: Amounts, columns: int) -> Floats:
        """By column of HiGHS: what one more earns."""
        total = np.zeros(columns)
        for quantity, (hour, item, place, weight) in self.entries.items():
            np.add.at(total, place, weight * prices[quantity][item, hour])
        return total

    def coefficients(
        self, rows: Rows, entries: dict[Quantity, Entries] | None = None
    ) -> tuple[NDArray, NDArray, Floats]:
        """Of these rows, in any order: each one's index, its column and its value."""
        found = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for quantity, (hour, item, place, weight) in (entries or self.entries).items():
            first, end = np.searchsorted(hour, [rows["first"], rows["end"]])
            row = np.repeat(np.arange(len(rows)), end - first)
            entry = np.arange(len(row)) + (end - (end - first).cumsum())[row]
            value = self.coupling.weights(quantity)[rows["sum"][row], item[entry]] * weight[entry]
            counts = np.abs(value) > _NEGLIGIBLE
            found.append((row[counts], place[entry[counts]], value[counts]))
        row, place, value = map(np.concatenate, zip(*found, strict=True))
        if self._shares_columns:  # a row may name a column only once
            _, first, same = np.unique(place * len(rows) + row, True, True)
            return row[first], place[first], np.bincount(same, value, len(first)).astype(float)
        return row, place, value

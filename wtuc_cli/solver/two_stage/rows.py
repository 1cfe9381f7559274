"""The coupling rows in all scenarios at once. A row's sum must be at most its limit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import FloatTables, System
from wtuc_cli.solver.coupling.block import ROW, Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.price_levels import miss_price

# What rows count of a unit, in the order of the kernels' kinds.
_OF_UNITS = Quantity.OUTPUT, Quantity.ON, Quantity.STARTS, Quantity.TONNES
_PLANNED = Quantity.ON, Quantity.STARTS


class PlanRows(NamedTuple):
    """Rows that count only hours on and starts, so that a plan settles them in every scenario."""

    weights: FloatTables  # [on or starts, unit, row]
    span: FloatTable  # [row, hour]: 1 in its hours
    room: Floats
    price: Floats
    was_on: NDArray[np.bool_]

    def counts(self, plans: BitTable) -> NDArray[np.bool_]:
        """Of a plan for every unit: by on or starts, unit and hour."""
        on = plans > 0
        return np.array([on, on > np.column_stack([self.was_on, on[:, :-1]])])

    def sums(self, plans: BitTable) -> FloatTable:
        """By unit and row."""
        return (self.weights * (self.counts(plans) @ self.span.T)).sum(axis=0)

    def earned(self, prices: Floats) -> FloatTables:
        """By on or starts, unit and hour, if the rows have these prices."""
        return -(self.weights * prices) @ self.span

    def excess(self, plans: BitTable) -> Floats:
        return self.sums(plans).sum(axis=0) - self.room

    def earned_beside(self, plans: BitTable, unit: int) -> FloatTables:
        """As `earned`, for one unit beside the others: what each hour's change alone would save."""
        weights, counts = self.weights[:, unit, :, None], self.counts(plans)[:, unit, None]
        without = self.excess(plans)[:, None] - weights * counts
        saved = np.maximum(without, 0) - np.maximum(without + weights, 0)
        earned = np.zeros((2, *plans.shape))
        earned[:, unit] = self.price @ (saved * self.span)
        return earned


class ScenarioRows:
    """Tables of `totals` and of `worth` are by scenario, sum and hour."""

    def __init__(self, system: System, coupling: Coupling | None) -> None:
        self._system, self._rows = system, coupling.rows if coupling else np.zeros(0, ROW)
        self.weights = {each: coupling.weights(each) for each in coupling.items} if coupling else {}
        self.tonnes = coupling.tonnes.as_costs(system) if coupling and coupling.tonnes else None
        rows, hour = self._rows, np.arange(len(system.load_mw))
        self.limit, self.price = rows["limit"], rows["price"]
        self._span = ((rows["first"][:, None] <= hour) & (hour < rows["end"][:, None])).astype(
            float
        )
        self._of_sum = rows["sum"] == np.arange(rows["sum"].max(initial=-1) + 1)[:, None]
        self.of_units = np.stack([self.of(each, system.units) for each in _OF_UNITS], axis=2)
        self.on_plans = np.ones(len(rows), bool)
        for quantity in self.weights.keys() - {*_PLANNED, Quantity.LOAD}:
            self.on_plans &= ~self.weights[quantity][rows["sum"]].any(axis=1)

    def of(self, quantity: Quantity, items: int) -> FloatTable:
        """The weights, by item and sum."""
        return self.weights.get(quantity, np.zeros((len(self._of_sum), items))).T

    def worth(self, prices: FloatTable) -> FloatTables:
        """What one more in a sum earns, at these prices by scenario and row."""
        return -(prices[:, None] * self._of_sum) @ self._span

    def sums(self, totals: FloatTables) -> FloatTable:
        """By scenario and row."""
        return (totals @ self._span.T * self._of_sum).sum(axis=1)

    def most_help(self, fast: NDArray[np.bool_]) -> Floats:
        """By row on plans: the least that these units could add to its sum."""
        least = sum(np.minimum(self.of(each, len(fast))[fast], 0).sum(axis=0) for each in _PLANNED)
        return least @ self._of_sum * self._span.sum(axis=1)

    def for_plans(self, used: FloatTable, weights: Floats, fast: NDArray[np.bool_]) -> PlanRows:
        """`used[scenario, row]` is what is counted besides the plans. A hard row leaves them the
        room that every scenario has, and a priced one the mean.
        """
        chosen, system, room = self.on_plans, self._system, self.limit - used
        room = np.where(np.isinf(self.price), room.min(axis=0), weights @ room)
        by_row = np.array(
            [self.of(each, len(fast)) @ self._of_sum[:, chosen] for each in _PLANNED], float
        )
        by_row[:, fast] = 0
        price = np.nan_to_num(self.price[chosen], posinf=miss_price(system))
        was_on = system.rows["initial_h"] > 0
        return PlanRows(by_row, self._span[chosen], room[chosen], price, was_on)

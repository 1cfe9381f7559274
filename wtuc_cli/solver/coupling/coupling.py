"""A problem's blocks together, and the rows of theirs that are known so far."""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable, Ints
from wtuc_cli.kernels.system import System
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import BINDING_MW, ROW, Amounts, Block, Quantity, Ranges, Rows
from wtuc_cli.solver.coupling.cuts import FlowCovers
from wtuc_cli.solver.coupling.tonnes import Tonnes

# The worst rows of an hour mostly mend the rest (Xavier and others, 2019).
_NEW_ROWS_AN_HOUR = 4
_MOST_EXPECTED = 5_000  # rows; a schedule with more is no good hint


class Missed(NamedTuple):
    cost: float  # of the rows that have a price
    violation: float  # of the hard rows
    hours: NDArray[np.bool_]  # in which a hard row is broken


class _Known:
    """The rows so far. Their `sum` is a place in `weights`, and their `miss` is unique."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.rows, self._blocks = np.zeros(0, ROW), blocks
        self.is_cut, self.branches = np.zeros(0, bool), np.zeros(0, np.int64)
        self.weights: Amounts = {}
        self.recent: Amounts | None = None
        self._sums: dict[tuple[int, int], int] = {}
        self._places: dict[tuple[int, ...], int] = {}

    def find(self, block: int, rows: Rows) -> Ints:
        """The place of each of a block's rows, or -1."""
        keys = rows[["sum", "first"]].tolist()
        return np.array([self._places.get((block, *key), -1) for key in keys], np.int64)

    def add(self, block: int, rows: Rows) -> None:
        self.branches = np.append(self.branches, self._blocks[block].branches(rows))
        rows = rows.copy()
        for index, (sum_, first) in enumerate(rows[["sum", "first"]].tolist()):
            self._places[block, sum_, first] = len(self._places)
            if (block, sum_) not in self._sums:
                self._add_sum(block, sum_)
            rows["sum"][index] = self._sums[block, sum_]
        if not (is_cut := isinstance(self._blocks[block], FlowCovers)):
            rows["miss"] = rows["miss"] * len(self._blocks) + block
        self.is_cut = np.append(self.is_cut, np.full(len(rows), is_cut))
        self.rows = np.concatenate([self.rows, rows])

    def _add_sum(self, block: int, sum_: int) -> None:
        place = self._sums[block, sum_] = len(self._sums)
        weights = self._blocks[block].weights(sum_)
        for quantity, table in self.weights.items():
            if place == len(table):  # doubled, so that the copying stays in proportion
                table = self.weights[quantity] = np.pad(table, ((0, 1 + place), (0, 0)))
            table[place] = weights.get(quantity, 0)

    @property
    def sums(self) -> int:
        return len(self._sums)


class Coupling:
    """`items` has the number of items of each quantity that is counted.

    `ranges` are those of the quantities that no unit, farm or store decides. `ranges_in` gives them
    for a load by hour, and each renewable's least and most MW.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        items: dict[Quantity, int],
        ranges_in: Callable[[Floats, FloatTable, FloatTable], Ranges],
        outcome: tuple[Floats, FloatTable, FloatTable],
        tonnes: Tonnes | None,
    ) -> None:
        self.blocks, self.items, self.tonnes, self._ranges_in = blocks, items, tonnes, ranges_in
        self.ranges, self.hours = ranges_in(*outcome), len(outcome[0])
        # The columns by bus are lazy too.
        self.is_lazy = self.by_bus or any(block.is_lazy for block in blocks)
        self._known = _Known(blocks)
        self._known.weights = {quantity: np.zeros((0, count)) for quantity, count in items.items()}
        for index, block in enumerate(blocks):
            self._known.add(index, block.listed)
        self.listed = len(self._known.rows)  # these come first, block by block
        self._elastic_rows: Rows | None = None

    def in_outcome(self, load_mw: Floats, min_mw: FloatTable, max_mw: FloatTable) -> Self:
        """With this load, and these limits by renewable and hour. The rows are shared."""
        outcome = copy.copy(self)
        outcome.ranges = self._ranges_in(np.asarray(load_mw, float), min_mw, max_mw)
        return outcome

    def long_and_binding(self, row_prices: Floats) -> NDArray[np.bool_]:
        """By listed row: whether it spans several hours, and these prices hold it at its limit."""
        rows, prices = self.rows[: self.listed], row_prices[: self.listed]
        return (rows["end"] - rows["first"] > 1) & (prices > 0) & (prices < rows["price"])

    def elastic(self, row_prices: Floats, spread: float) -> Self:
        """With those rows made elastic: a limit is bought at this share over its price, and sold
        under it. A neighbourhood of a few hours can then trade with all the others.
        """
        rows, prices = self.rows[: self.listed].copy(), row_prices[: self.listed]
        is_elastic = self.long_and_binding(row_prices)
        rows["price"][is_elastic] = np.minimum(rows["price"], (1 + spread) * prices)[is_elastic]
        rows["reward"][is_elastic] = prices[is_elastic] / (1 + spread)
        elastic = copy.copy(self)
        elastic._elastic_rows = rows
        return elastic

    @property
    def rows(self) -> Rows:
        rows = self._known.rows
        if self._elastic_rows is None:
            return rows
        return np.concatenate([self._elastic_rows, rows[self.listed :]])

    @property
    def is_cut(self) -> NDArray[np.bool_]:
        """By row: whether it only cuts off fractional commitments."""
        return self._known.is_cut

    @property
    def branches(self) -> Ints:
        """By row: the place in the network of the branch that it limits, or NO_BRANCH."""
        return self._known.branches

    @property
    def recent(self) -> Amounts:
        """The amounts that were last screened. They hint at the rows that will bind again."""
        return self._known.recent or self.least()

    @property
    def by_bus(self) -> bool:
        """Whether load is shed, and surplus taken, at stated buses."""
        return Quantity.UNSERVED in self.items

    def weights(self, quantity: Quantity) -> FloatTable:
        """By sum and item."""
        return self._known.weights[quantity][: self._known.sums]

    def least(self) -> Amounts:
        """With everything off, and each range as near to 0 as it allows."""
        zeros = {quantity: np.zeros((count, self.hours)) for quantity, count in self.items.items()}
        return zeros | {quantity: np.clip(0, *ends) for quantity, ends in self.ranges.items()}

    def amounts(
        self,
        system: System,
        on: BitTable,
        mw: FloatTable,
        store_mw: NDArray[np.float64],
        placed: Amounts | None,
    ) -> Amounts:
        """Of a schedule. `placed` has the quantities that have ranges."""
        was_on = np.c_[system.rows["initial_h"] > 0, on[:, :-1]]
        counted = {
            Quantity.OUTPUT: np.vstack([mw, system.wind_mw * on[system.units :]]),
            Quantity.ON: on.astype(float),
            Quantity.STARTS: (on > was_on)[: system.units].astype(float),
            Quantity.STORE: store_mw[1] - store_mw[0],
            Quantity.DISCHARGE: store_mw[1],
        }
        if self.tonnes:
            counted[Quantity.TONNES] = self.tonnes.emitted(system, on, mw)
        amounts = self.least() | counted | (placed or {})
        return {quantity: amounts[quantity] for quantity in self.items}

    def excess(self, amounts: Amounts, rows: Rows) -> Floats:
        """How far these known rows are over their limits."""
        sums, place = np.unique(rows["sum"], return_inverse=True)
        running = np.zeros((len(sums), self.hours + 1))
        for quantity, table in amounts.items():
            running[:, 1:] += self.weights(quantity)[sums] @ table
        running = running.cumsum(axis=1)
        return running[place, rows["end"]] - running[place, rows["first"]] - rows["limit"]

    def missed(self, amounts: Amounts) -> Missed:
        """Of all rows, known or not."""
        listed, hours = self.rows[: self.listed], np.zeros(self.hours + 1)
        found = [(listed, self.excess(amounts, listed))]
        found += [it.broken(amounts, np.arange(self.hours)) for it in self.blocks if it.is_lazy]
        rows, excess = map(np.concatenate, zip(*found, strict=True))
        is_broken = excess > ROUNDING_MW * (rows["end"] - rows["first"])
        hard, priced = (is_broken & (np.isinf(rows["price"]) == it) for it in (True, False))
        np.add.at(hours, rows["first"][hard], 1)
        np.add.at(hours, rows["end"][hard], -1)
        cost, violation = rows["price"][priced] @ excess[priced], excess[hard].sum()
        cost += rows["reward"] @ np.minimum(excess, 0)
        return Missed(float(cost), float(violation), hours.cumsum()[:-1] > 0)

    def screen(self, amounts: Amounts, hours: slice = slice(None)) -> Ints:
        """The places of the lazy rows that are broken. The worst of each hour become known."""
        known, places = self._known, [np.zeros(0, np.int64)]
        for index, block in enumerate(self.blocks):
            if block.is_lazy:
                rows, excess = block.broken(amounts, np.arange(self.hours)[hours])
                rows = rows[np.lexsort((-excess, rows["first"]))]
                new = rows[known.find(index, rows) < 0]
                rank = np.arange(len(new)) - np.searchsorted(new["first"], new["first"])
                known.add(index, new[rank < _NEW_ROWS_AN_HOUR])
                places.append((found := known.find(index, rows))[found >= 0])
        known.recent = amounts
        return np.concatenate(places)

    def cut(self, amounts: Amounts) -> Ints:
        """The places of cuts that these amounts break. They hold in the problem's own outcome."""
        known, covers, on = self._known, self.blocks and self.blocks[-1], amounts.get(Quantity.ON)
        if not isinstance(covers, FlowCovers) or on is None or (on == on.round()).all():
            return np.zeros(0, np.int64)
        rows, is_cut = self.rows[self.listed :], known.is_cut[self.listed :]
        excess, (_, miss) = self.excess(amounts, rows), np.unique(rows["miss"], return_inverse=True)
        np.maximum.at(missed := np.zeros(len(rows)), miss, excess)
        binds = (excess > -BINDING_MW) & ~is_cut
        cuts = covers.cuts(rows[binds], missed[miss[binds]], known.weights, amounts)
        index = len(self.blocks) - 1
        known.add(index, cuts[known.find(index, cuts) < 0])
        return known.find(index, cuts)

    def expect(self, amounts: Amounts) -> None:
        """Learn the lazy rows that these amounts bind or break, as a hint to a dispatch."""
        for index, block in enumerate(self.blocks):
            if block.is_lazy:
                rows, _ = block.broken(amounts, np.arange(self.hours), -BINDING_MW)
                self._known.add(index, rows[self._known.find(index, rows) < 0][:_MOST_EXPECTED])
        self._known.recent = amounts

    def prices(self, row_prices: Floats) -> Amounts:
        """What one more of each quantity earns, if the first known rows have these prices."""
        (priced,) = np.nonzero(row_prices)
        rows, by_sum = self.rows[priced], np.zeros((self._known.sums, self.hours))
        for (sum_, first, end), price in zip(
            rows[["sum", "first", "end"]].tolist(), row_prices[priced], strict=True
        ):
            by_sum[sum_, first:end] -= price
        sums = np.unique(rows["sum"])
        return {quantity: self.weights(quantity)[sums].T @ by_sum[sums] for quantity in self.items}

    def affordable(self, row_prices: Floats) -> Floats:
        """The prices, lowered until rows that share a miss are no dearer together than it is."""
        rows, row_prices = self.rows[: len(row_prices)], np.maximum(row_prices, 0)
        _, place = np.unique(rows["miss"], return_inverse=True)
        together = np.bincount(place, row_prices)[place]
        over = together > rows["price"]
        return row_prices * np.divide(rows["price"], together, where=over, out=np.ones(len(rows)))

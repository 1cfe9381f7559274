"""The kinds of neighbourhood. Each frees about `count` cells, most of them near a given hour."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, FloatTable
from wtuc_cli.kernels.system import FREE, OFF, ON, System
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.parameters import CHOICES
from wtuc_cli.solver.price_levels import typical_price
from wtuc_cli.solver.relaxation.column_generation import Node
from wtuc_cli.solver.relaxation.parameters import BRANCHING

Mask = NDArray[np.bool_]


class Guide(NamedTuple):
    """What a leaf of the tree says of each cell."""

    leaf: Node
    reduced_costs: FloatTable
    planned_mw: FloatTable  # 0 where a unit would rather be off
    margins: FloatTable  # by segment and hour: the cost of a MWh, less what it earns


class Neighbourhood(NamedTuple):
    free: Mask  # by row and hour
    hours: Mask  # in which outputs move


@dataclass(frozen=True)
class Chooser:
    system: System
    schedule: Incumbent
    guide: Guide
    rng: np.random.Generator

    def cheap_flips(self, hours: Mask, count: int) -> Neighbourhood:
        """The cells where the leaf differs, as in RINS (Danna, Rothberg and Le Pape, 2005), and
        those with the least reduced costs.
        """
        rank, cost = self._ranks(CHOICES.noise)
        different = self._different()
        cost[different] = 0
        rank = np.where(hours, np.where(different, -1, rank), np.inf)
        _spread(rank, cost, self.schedule.on, hours | (self.rng.random() < CHOICES.unbounded_share))
        count = min(count + int((rank < 0).sum()), rank.size - 1)
        cheap = rank <= np.partition(rank, count, axis=None)[count]
        return Neighbourhood(cheap & np.isfinite(rank), hours)

    def shifted_switches(self, hours: Mask, count: int) -> Neighbourhood:
        """For some rows: the hours beside each start and stop, and those where the leaf differs."""
        beside = widened(self._beside_switches(), self.rng.integers(2, size=len(self.schedule.on)))
        return Neighbourhood(self._some_rows((beside | self._different()) & hours, count), hours)

    def time_slice(self, hours: Mask, count: int) -> Neighbourhood:
        """A few of the hours, for every row that could switch in them if there is room."""
        rows, on, (within,) = self.system.rows, self.schedule.on, np.nonzero(hours)
        width_h = max(CHOICES.shortest_slice_h, round(count / len(on) * self.rng.uniform(1, 1.5)))
        first = np.clip(self.rng.choice(within) - width_h // 2, 0, max(0, len(hours) - width_h))
        hours = np.isin(np.arange(len(hours)), range(first, first + width_h))
        least_h = np.where(on[:, first], rows["min_down_h"], rows["min_up_h"])
        able = (least_h <= width_h) | self._beside_switches()[:, hours].any(axis=1) | hours[-1]
        return Neighbourhood(self._some_rows(able[:, None] & hours, 2 * count), hours)

    def _some_rows(self, cells: Mask, count: int) -> Mask:
        """The cells of the rows whose flips are cheapest."""
        cells = cells & (self.system.held == FREE)
        rank = np.where(cells, self._ranks(CHOICES.row_noise, floor=True)[0], np.inf).min(axis=1)
        order = np.argsort(rank, kind="stable")
        sizes = cells.sum(axis=1)[order]
        cells[order[sizes.cumsum() - sizes >= count]] = False
        return cells

    def _ranks(self, noise: float, *, floor: bool = False) -> tuple[FloatTable, FloatTable]:
        """By cell: the rank of its flip, and its reduced cost."""
        system, rng, (leaf, reduced_costs, *_) = self.system, self.rng, self.guide
        cost = np.where(self.schedule.on, reduced_costs[OFF], reduced_costs[ON])
        mw = np.abs(system.rows["capacity_mw"])[:, None] + 1e-9
        worth = mw ** rng.uniform(*CHOICES.size_powers)
        worth = worth * _scarcity(system, leaf) ** rng.uniform(*CHOICES.scarcity_powers)
        least = floor * CHOICES.least_scarcity * typical_price(system) * mw
        return (cost + least) / worth * rng.lognormal(0, noise, mw.shape), cost

    def _different(self) -> Mask:
        return np.abs(self.guide.leaf.shares - self.schedule.on) > BRANCHING.whole

    def _beside_switches(self) -> Mask:
        on = self.schedule.on > 0
        switches = on != np.c_[self.system.rows["initial_h"] > 0, on[:, :-1]]
        switches[:, :-1] |= switches[:, 1:]
        return switches


def _spread(rank: FloatTable, price: FloatTable, on: BitTable, hours: Mask) -> None:
    """A flip takes with it the neighbouring hours that are no dearer, as when a whole run goes."""
    steps = list(itertools.pairwise(range(len(hours))))
    for source, hour in (*steps, *(step[::-1] for step in reversed(steps))):
        if hours[hour]:
            taken = price[:, hour] <= price[:, source] * (1 + 1e-6)
            taken &= on[:, hour] == on[:, source]
            np.minimum(rank[:, hour], rank[:, source], out=rank[:, hour], where=taken)


def _scarcity(system: System, leaf: Node) -> FloatTable:
    """By hour: what a MW of capacity is worth, as its reserve price or a peak in energy's."""
    energy, reserve = leaf.prices.hourly
    usual = np.median(sliding_window_view(np.pad(energy, 2, "edge"), 5), axis=1)
    return np.maximum(reserve, np.abs(energy - usual)) + CHOICES.least_scarcity * typical_price(
        system
    )


def widened(cells: Mask, hours: NDArray) -> Mask:
    """The cells, and those up to each row's number of hours before and after them."""
    cells = cells.copy()
    for step in range(int(hours.max())):
        spreading = cells & (hours > step)[:, None]
        cells[:, 1:] |= spreading[:, :-1]
        cells[:, :-1] |= spreading[:, 1:]
    return cells

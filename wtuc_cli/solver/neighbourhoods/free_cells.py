"""Chooses the cells that a sub-MILP may switch on or off."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, FloatTable
from wtuc_cli.kernels.system import OFF, ON, System
from wtuc_cli.solver.neighbourhoods.parameters import CHOICES
from wtuc_cli.solver.price_levels import typical_price
from wtuc_cli.solver.relaxation.column_generation import Node
from wtuc_cli.solver.relaxation.parameters import BRANCHING

Mask = NDArray[np.bool_]
_FIRST_RANK = -1  # before every cell that is ranked by its reduced cost


class Guide(NamedTuple):
    """What a leaf of the tree says of each cell."""

    leaf: Node
    reduced_costs: FloatTable
    planned_mw: FloatTable  # 0 where a unit would rather be off
    margins: FloatTable  # by segment and hour: the cost of a MWh, less what it earns


def cheap_flips(
    system: System, on: BitTable, guide: Guide, window: Mask, count: int, rng: np.random.Generator
) -> Mask:
    """Free the window's cells in which the leaf differs from the commitment, as in RINS (Danna,
    Rothberg and Le Pape, 2005), and about `count` more that have the least reduced costs.
    """
    flip_cost = np.where(on, guide.reduced_costs[OFF], guide.reduced_costs[ON])
    rank = _random_ranks(system, guide.leaf, flip_cost, rng)
    differs = np.abs(guide.leaf.shares - on) > BRANCHING.whole
    flip_cost[differs] = 0
    rank[differs] = _FIRST_RANK
    rank[:, ~window] = np.inf
    may_leave_the_window = rng.random() < CHOICES.unbounded_share
    _spread(rank, flip_cost, on, window | may_leave_the_window)
    count = min(count + int((rank < 0).sum()), rank.size - 1)
    last_rank = np.partition(rank, count, axis=None)[count]
    return (rank <= last_rank) & np.isfinite(rank)


def _random_ranks(
    system: System, leaf: Node, flip_cost: FloatTable, rng: np.random.Generator
) -> FloatTable:
    """Rank each flip by its cost for the capacity that it moves, with noise on each row."""
    capacity_mw = np.abs(system.rows["capacity_mw"])[:, None] + 1e-9
    size = capacity_mw ** rng.uniform(*CHOICES.size_powers)
    scarcity = _scarcity(system, leaf) ** rng.uniform(*CHOICES.scarcity_powers)
    return flip_cost / (size * scarcity) * rng.lognormal(0, CHOICES.noise, capacity_mw.shape)


def _spread(rank: FloatTable, flip_cost: FloatTable, on: BitTable, hours: Mask) -> None:
    """Give a flip's rank to the neighbouring hours that are no dearer, as when a whole run goes."""
    forwards = list(itertools.pairwise(range(len(hours))))
    backwards = [(later, earlier) for earlier, later in reversed(forwards)]
    for source, hour in forwards + backwards:
        if hours[hour]:
            taken = flip_cost[:, hour] <= flip_cost[:, source] * (1 + 1e-6)
            taken &= on[:, hour] == on[:, source]
            np.minimum(rank[:, hour], rank[:, source], out=rank[:, hour], where=taken)


def _scarcity(system: System, leaf: Node) -> Floats:
    """Return what a MW is worth in each hour: its reserve price, or a peak in energy's price."""
    energy, reserve = leaf.prices.hourly
    usual = np.median(sliding_window_view(np.pad(energy, 2, "edge"), 5), axis=1)
    least = CHOICES.least_scarcity * typical_price(system)
    return np.maximum(reserve, np.abs(energy - usual)) + least

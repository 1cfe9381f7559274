"""Lower bounds on a commitment's cost, from the duals of earlier dispatches (Benders, 1962)."""

from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.cut_bounds import CutTable, cut_bounds
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats, FloatTable, without_type_checks
from wtuc_cli.kernels.system import System

_MOST_CUTS = 256  # the oldest goes first
_MOST_SLOPES = 1_000_000  # of one kind, so that a large problem keeps fewer cuts


class Cut(NamedTuple):
    """One commitment's cost, and the least that each change of it adds. Tables are [row, hour]."""

    on: BitTable
    cost: float
    on_slopes: FloatTable
    start_slopes: FloatTable


class Cuts:
    KERNELS = (cut_bounds,)

    def __init__(self, system: System) -> None:
        cells = system.held.size
        slots = max(1, min(_MOST_CUTS, _MOST_SLOPES // cells))
        self._table = CutTable(
            on_slopes=np.zeros((cells, slots)),
            start_slopes=np.zeros((cells, slots)),
            was_on=(system.rows["initial_h"] > 0).astype(np.uint8),
            reference=np.zeros_like(system.held),
            at_reference=np.zeros(slots),
            values=np.zeros(slots),
        )
        self._added, self._slots = 0, slots
        self._kernel = without_type_checks(cut_bounds)

    def add(self, cut: Cut) -> None:
        table, slot = self._table, self._added % self._slots
        table.on_slopes[:, slot] = cut.on_slopes.ravel()
        table.start_slopes[:, slot] = cut.start_slopes.ravel()
        table.at_reference[slot] = cut.cost - self._change_to(cut.on)[slot]
        self._added += 1

    def centre_on(self, on: BitTable) -> None:
        """Make `bounds` quickest for commitments near this one."""
        self._table.at_reference[:] += self._change_to(on)
        self._table.reference[:] = on[: len(self._table.reference)]

    def bounds(self, commitments: BitTables) -> Floats:
        """Return for each commitment a cost that the kept programme cannot put it under."""
        bounds = np.empty(len(commitments))
        self._kernel(self._table, min(self._added, self._slots), commitments, bounds)
        return bounds

    def _change_to(self, on: BitTable) -> Floats:
        """By cut: its value at this commitment, less that at the reference."""
        table = self._table
        both = np.array([table.reference, on[: len(table.reference)]], float)
        was_on = np.tile(table.was_on[:, None], (2, 1, 1))
        starts = np.diff(both, prepend=was_on).clip(min=0)
        more_on, more_starts = (both[1] - both[0]).ravel(), (starts[1] - starts[0]).ravel()
        cells = np.flatnonzero((more_on != 0) | (more_starts != 0))
        by_hours_on = more_on[cells] @ table.on_slopes[cells]
        return by_hours_on + more_starts[cells] @ table.start_slopes[cells]

"""Fuel costs as straight pieces. Tangents or chords stand in for a quadratic cost."""

import copy
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.curves import Segments
from wtuc_cli.kernels.jit import BitTable, FloatTable, Ints
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling

_SAME_MW = 1e-5
_CHORD_STEPS = np.array([-1e99, -4, -1, 0, 1, 4, 1e99])  # in radii from the centre


class Pieces(NamedTuple):
    """By group, hour and piece. Output counts from the unit's minimum."""

    from_mw: NDArray[np.float64]
    width_mw: NDArray[np.float64]
    price: NDArray[np.float64]


class Fuel(ABC):
    """A straight segment is a piece as it is. Subclasses say how a curve is cut.

    If a `coupling` counts tonnes, they are cut into the same pieces as the costs.
    """

    def __init__(self, system: System, coupling: Coupling | None = None) -> None:
        self._system, firsts = system, system.rows["first_segment"][: system.units]
        self.curved = system.segments["cost_quadratic"][firsts] > 0
        self.tonnes = coupling.tonnes.as_costs(system) if coupling and coupling.tonnes else None
        if self.tonnes:
            self.curved |= self.tonnes.segments["cost_quadratic"][firsts] > 0

    def pieces(self, rows: Ints) -> Pieces:
        units, curved = self._system.rows[rows][:, None, None], self.curved[rows, None, None]
        segments = _segments(self._system, rows)[:, None]
        ends_mw, price = segments["high_mw"], segments["cost_linear"]
        if curved.any():
            cut = self._cut_curves(rows)
            place = np.arange(max(ends_mw.shape[2], cut[0].shape[2]))
            ends_mw, price = (
                np.where(curved, bent.take(place, 2, mode="clip"), flat.take(place, 2, mode="clip"))
                for bent, flat in zip(cut, (ends_mw, price), strict=True)
            )
        ends_mw = ends_mw - units["p_min_mw"]
        width_mw = np.diff(ends_mw, axis=2, prepend=0)
        return Pieces(ends_mw - width_mw, width_mw, price)

    def slopes(self, system: System, rows: Ints) -> NDArray[np.float64]:
        """The prices that the same pieces have under the costs of another system."""
        other = copy.copy(self)
        other._system = system
        return other.pieces(rows).price

    @abstractmethod
    def _cut_curves(self, rows: Ints) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """By unit, hour and piece: the output at which the piece ends, and its price."""


class Tangents(Fuel):
    """An outer approximation, which never overprices. It is exact at some outputs for each group
    and hour: at first at `count` of them, evenly spread, and on each side of a kink.
    """

    def __init__(
        self, system: System, groups: Ints, count: int = 6, coupling: Coupling | None = None
    ) -> None:
        super().__init__(system, coupling)
        self._groups, units = groups, system.rows[: system.units]
        at_mw = np.linspace(units["p_min_mw"], units["p_max_mw"], count, axis=1)
        if (self.curved & (units["last_segment"] - units["first_segment"] > 1)).any():
            kinks_mw = _segments(system, np.arange(system.units))["high_mw"][:, :-1]
            beyond_mw = np.minimum(np.nextafter(kinks_mw, np.inf), at_mw[:, -1:])
            at_mw = np.sort(np.c_[at_mw, kinks_mw, beyond_mw], axis=1)
        self._mw = np.repeat(at_mw[:, None], len(system.load_mw), axis=1)

    def touch(self, on: BitTable, mw: FloatTable) -> bool:
        """Price these outputs, by unit and hour, truly from now on. Return whether that is news."""
        count, total_mw = np.zeros((2, *self._mw.shape[:2]))
        np.add.at(count, self._groups, on[: len(count)])
        np.add.at(total_mw, self._groups, mw[: len(count)])
        mean_mw = (total_mw / np.maximum(count, 1))[..., None]
        new = (np.abs(self._mw - mean_mw) > _SAME_MW).all(axis=2) & (count > 0)
        new &= self.curved[:, None]
        if new.any():
            added_mw = np.where(new[..., None], mean_mw, self._mw[..., -1:])
            self._mw = np.sort(np.concatenate([self._mw, added_mw], axis=2), axis=2)
        return bool(new.any())

    def shortfall(self, system: System, mw: FloatTable) -> FloatTable:
        """By unit and hour: how far they come under this system's curves, at these outputs."""
        quadratic = system.segments["cost_quadratic"][system.rows["first_segment"][: system.units]]
        return quadratic[:, None] * ((self._mw - mw[..., None]) ** 2).min(axis=2)

    def _cut_curves(self, rows: Ints) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        at_mw = self._mw[rows]
        ends_mw = np.concatenate([(at_mw[..., :-1] + at_mw[..., 1:]) / 2, at_mw[..., -1:]], axis=2)
        each = _segment_at(self._system, rows, at_mw)
        return ends_mw, each["cost_linear"] + 2 * each["cost_quadratic"] * at_mw


class Chords(Fuel):
    """An inner approximation, which is finest around `centre_mw`: within `radius` times the
    unit's range. Moving the centre to each answer and narrowing the radius finds the optimum
    (the grid refinement of separable programming; Meyer, 1979).
    """

    def __init__(self, system: System, coupling: Coupling | None = None) -> None:
        super().__init__(system, coupling)
        units = system.rows[: system.units, None]
        self.span_mw = units["p_max_mw"] - units["p_min_mw"]
        self._middle_mw = units["p_min_mw"] + self.span_mw / 2 + 0 * system.load_mw
        self.restart()

    def restart(self) -> None:
        self.centre_mw, self.radius = self._middle_mw, 0.1  # so that every chord has a width

    def _cut_curves(self, rows: Ints) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        units = self._system.rows[rows][:, None, None]
        steps_mw = self.radius * self.span_mw[rows, :, None] * _CHORD_STEPS
        at_mw = np.clip(
            self.centre_mw[rows, :, None] + steps_mw, units["p_min_mw"], units["p_max_mw"]
        )
        cost = np.zeros_like(at_mw[..., 1:])
        for each in _segments(self._system, rows).T[..., None, None]:
            inside_mw = np.clip(at_mw, each["low_mw"], each["high_mw"])
            sum_mw = inside_mw[..., 1:] + inside_mw[..., :-1]
            cost += np.diff(inside_mw) * (each["cost_linear"] + each["cost_quadratic"] * sum_mw)
        width_mw = np.diff(at_mw)
        return at_mw[..., 1:], np.divide(cost, width_mw, out=cost, where=width_mw > 0)


def cost_at(system: System, rows: Ints, mw: FloatTable) -> FloatTable:
    """The true cost of an hour on, for outputs by unit and hour."""
    each = _segment_at(system, rows, mw)
    return each["cost_fixed"] + (each["cost_linear"] + each["cost_quadratic"] * mw) * mw


def _segments(system: System, rows: Ints) -> Segments:
    """By unit and place. A unit's last segment repeats to fill its row, with no width."""
    first, last = system.rows["first_segment"][rows, None], system.rows["last_segment"][rows, None]
    index = first + np.arange((last - first).max(initial=1))
    segments = system.segments[np.minimum(index, last - 1)]
    segments["low_mw"] = np.where(index < last, segments["low_mw"], segments["high_mw"])
    return segments


def _segment_at(system: System, rows: Ints, mw: NDArray[np.float64]) -> Segments:
    """For outputs whose first axis is the units. A kink belongs to the segment under it."""
    shape = (len(rows),) + (1,) * (mw.ndim - 1)
    index = system.rows["first_segment"][rows].reshape(shape)
    for each in _segments(system, rows).T[:-1]:
        index = index + (mw > each["high_mw"].reshape(shape))
    return system.segments[np.minimum(index, system.rows["last_segment"][rows].reshape(shape) - 1)]

"""The thermal units as columns of numbers, so that the checker takes a whole table at a time."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.unit import Points, Unit

Table = NDArray[np.float64]  # by unit and hour


class Switch(NamedTuple):
    row: int
    hour: int
    is_start: bool
    held_h: int  # in the state that the unit leaves


class Fleet:
    """Each column has a row for each unit, and broadcasts over the hours."""

    def __init__(self, units: Sequence[Unit]) -> None:
        self.units = units
        self.names = [unit.name for unit in units]
        self.p_min_mw, self.p_max_mw = self._column("p_min_mw"), self._column("p_max_mw")
        self.ramp_up_mw = self._column("ramp_up_mw")
        self.ramp_down_mw = self._column("ramp_down_mw")
        self.startup_mw, self.shutdown_mw = self._column("startup_mw"), self._column("shutdown_mw")
        self.stop_reach_mw = self._column("stop_reach_mw")
        self.must_run = self._column("must_run") > 0
        self._was_on = self._column("initial_h") > 0
        self._initial_mw = self._column("initial_mw")  # NaN where it is not known
        degrees = ("fixed", "linear", "quadratic")
        self._has_cost_points = np.array([bool(unit.cost_points) for unit in units])[:, None]
        self._cost = [self._column(f"cost_{degree}") for degree in degrees]
        self._emission = [self._column(f"emission_{degree}") for degree in degrees]
        self._cost_curves = _Curves([unit.cost_points for unit in units])
        self._emission_curves = _Curves([unit.emission_points for unit in units])

    def _column(self, name: str) -> Table:
        return np.array([getattr(unit, name) for unit in self.units], float)[:, None]

    def fuel_cost(self, mw: Table) -> Table:
        fixed, linear, quadratic = self._cost
        polynomial = fixed + linear * mw + quadratic * mw**2
        return np.where(self._has_cost_points, self._cost_curves.at(mw), polynomial)

    def tonnes(self, mw: Table) -> Table:
        fixed, linear, quadratic = self._emission
        return fixed + linear * mw + quadratic * mw**2 + self._emission_curves.at(mw)

    def on_before(self, on: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.hstack([self._was_on, on[:, :-1]])

    def mw_before(self, mw: Table) -> Table:
        """NaN, which breaks no limit, stands for an initial output that is not known."""
        return np.hstack([self._initial_mw, mw[:, :-1]])

    def reach_mw(self, on: NDArray[np.bool_], mw: Table) -> Table:
        """The most that each unit could give, under ramps, in the hours in which it is on."""
        rise_mw = np.where(
            self.on_before(on), self.mw_before(mw) + self.ramp_up_mw, self.startup_mw
        )
        reach_mw = np.fmin(self.p_max_mw, rise_mw)
        before_stop_mw = np.where(on[:, 1:], math.inf, self.stop_reach_mw)
        reach_mw[:, :-1] = np.minimum(reach_mw[:, :-1], before_stop_mw)
        return reach_mw

    def switches(self, on: NDArray[np.bool_]) -> list[Switch]:
        found: list[Switch] = []
        for row, hour in np.argwhere(on != self.on_before(on)).tolist():
            is_first = not found or found[-1].row != row
            since = -abs(self.units[row].initial_h) if is_first else found[-1].hour
            found.append(Switch(row, hour, bool(on[row, hour]), hour - since))
        return found


_latest: deque[Fleet] = deque(maxlen=1)


def fleet_of(units: tuple[Unit, ...]) -> Fleet:
    """The outcomes of a problem share one tuple of units, which is slow even to hash."""
    for fleet in list(_latest):
        if fleet.units is units:
            return fleet
    _latest.append(fleet := Fleet(units))
    return fleet


class _Curves:
    """A piecewise linear curve for each unit, which is 0 for a unit without points."""

    def __init__(self, curves: Sequence[Points]) -> None:
        pieces = max([1, *(len(points) - 1 for points in curves)])
        self._from_mw = np.full((pieces, len(curves), 1), math.inf)
        self._from_mw[0] = 0.0
        self._value, self._slope = np.zeros((2, pieces, len(curves), 1))
        for row, points in enumerate(curves):
            for piece, (mw, value) in enumerate(points[:-1] or points):
                self._from_mw[piece, row], self._value[piece, row] = mw, value
            for piece, (mw, value) in enumerate(points[1:]):
                self._slope[piece, row] = (value - points[piece][1]) / (mw - points[piece][0])

    def at(self, mw: Table) -> Table:
        """The first and the last piece go on beyond the ends."""
        values = self._value[0] + self._slope[0] * (mw - self._from_mw[0])
        later = zip(self._from_mw[1:], self._value[1:], self._slope[1:], strict=True)
        for from_mw, value, slope in later:
            beyond_mw = np.maximum(mw - from_mw, 0)
            values = np.where(beyond_mw > 0, value + slope * beyond_mw, values)
        return values

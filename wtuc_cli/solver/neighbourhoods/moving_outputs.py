"""Chooses the outputs that a sub-MILP may move: those near the margin, and near a free cell."""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.incumbent import Incumbent
from wtuc_cli.solver.neighbourhoods.free_cells import Guide, Mask
from wtuc_cli.solver.neighbourhoods.parameters import MOVING


def output_windows_mw(
    system: System, best: Incumbent, guide: Guide, free: Mask, hours: Mask, *, narrow: bool
) -> NDArray[np.float64]:
    """[least or most, unit, hour]. Unless `narrow`, every output in these hours may move."""
    units, segments = system.rows[: system.units], system.segments[:, None]
    on, free = best.on[: system.units] > 0, free[: system.units]
    hours = _widened((hours | free.any(axis=0))[None], np.array([MOVING.margin_h]))
    moving = on[system.segments["row"]] & hours & (segments["high_mw"] > segments["low_mw"])
    if narrow:
        largest_mw = units["p_max_mw"][free.any(axis=1)].max(initial=units["p_max_mw"].mean())
        moving = _near_the_margin(system, guide.margins, moving, MOVING.room * largest_mw)
    firsts = units["first_segment"]
    least_mw = np.minimum.reduceat(np.where(moving, segments["low_mw"], np.inf), firsts)
    most_mw = np.maximum.reduceat(np.where(moving, segments["high_mw"], 0), firsts)
    # A unit that may start or stop needs its whole range for as long as it ramps.
    span_mw = units["p_max_mw"] - units["p_min_mw"]
    slow_mw = np.maximum(np.minimum(units["ramp_up_mw"], units["ramp_down_mw"]), 1e-9)
    capped = np.minimum(units["startup_mw"], units["shutdown_mw"]) < units["p_max_mw"]
    ramp_h = np.minimum(
        np.ceil(span_mw / slow_mw * (span_mw > slow_mw)) + capped, MOVING.most_ramp_h
    )
    whole = _widened(free, ramp_h) | ~on
    limits_mw = np.array([units["p_min_mw"], units["p_max_mw"]])[..., None]
    planned_mw = np.where(hours & (guide.planned_mw > 0), guide.planned_mw, best.mw)
    least_mw = np.minimum.reduce([least_mw, best.mw, planned_mw])
    most_mw = np.maximum.reduce([most_mw, best.mw, planned_mw])
    return np.where(whole, limits_mw, [least_mw, most_mw])


def _near_the_margin(system: System, excess: FloatTable, usable: Mask, wanted_mw: float) -> Mask:
    """By segment and hour."""
    width_mw = (system.segments["high_mw"] - system.segments["low_mw"])[:, None]
    near, usable = np.zeros_like(usable), usable & (width_mw >= MOVING.sliver * wanted_mw)
    for side in (usable & (excess > 0), usable & (excess <= 0)):
        distance = np.where(side, np.abs(excess), np.inf)
        order = np.argsort(distance, axis=0, kind="stable")[: MOVING.most_segments]
        room_mw = np.take_along_axis(side * width_mw, order, axis=0)
        wanted = (room_mw > 0) & (room_mw.cumsum(axis=0) - room_mw < wanted_mw)
        near[order[wanted], np.nonzero(wanted)[1]] = True
    return near


def _widened(cells: Mask, hours: NDArray) -> Mask:
    """Return the cells, and those up to each row's number of hours before and after them."""
    cells = cells.copy()
    for step in range(int(hours.max())):
        spreading = cells & (hours > step)[:, None]
        cells[:, 1:] |= spreading[:, :-1]
        cells[:, :-1] |= spreading[:, 1:]
    return cells

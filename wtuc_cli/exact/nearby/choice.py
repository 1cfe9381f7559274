"""Chooses what a small MILP may change: the cheapest flips, and the outputs near the margin."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wtuc_cli.exact.nearby.incumbent import Incumbent
from wtuc_cli.exact.prices.pricing import ENERGY, RESERVE
from wtuc_cli.exact.prices.relaxation import Relaxed, typical_price
from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.prices.plans import OFF, ON
from wtuc_cli.kernels.system import System

Mask = NDArray[np.bool_]

_DIFFERENT = 0.01  # a share that is further than this from the schedule
_NOISE = 0.5  # the deviation of the logarithm of a row's rank, so that choices differ
# A flip ranks by its price over its MW and the scarcity of its hour, each to a random power.
_SIZE_POWERS, _SCARCITY_POWERS = (0.4, 1), (0, 1.5)
_LEAST_SCARCITY = 0.03  # of the typical price
_MARGIN_H = 2  # outputs move this long before and after a free cell, to give ramps room
_MOST_RAMP_H = 8
_ROOM = 2


def free_cells(
    system: System,
    best: Incumbent,
    leaf: Relaxed,
    flip_prices: FloatTable,
    hours: Mask,
    count: int,
    rng: np.random.Generator,
) -> Mask:
    """The cells in these hours where the leaf differs, and about `count` more."""
    price = np.where(best.on, flip_prices[OFF], flip_prices[ON])
    mw = np.abs(system.rows["capacity_mw"])[:, None] + 1e-9
    worth = mw ** rng.uniform(*_SIZE_POWERS) * _scarcity(system, leaf) ** rng.uniform(
        *_SCARCITY_POWERS
    )
    rank = price / worth * rng.lognormal(0, _NOISE, mw.shape)
    different = np.abs(leaf.shares - best.on) > _DIFFERENT
    price[different] = 0
    rank = np.where(hours, np.where(different, -1, rank), np.inf)
    # A flip takes with it the neighbouring hours that are no dearer, as when a whole run goes.
    last = rank.shape[1] - 1
    for hour, by in (
        *((it, -1) for it in range(1, last + 1)),
        *((it, 1) for it in range(last - 1, -1, -1)),
    ):
        taken = (price[:, hour] <= price[:, hour + by] * (1 + 1e-6)) & (
            best.on[:, hour] == best.on[:, hour + by]
        )
        np.minimum(rank[:, hour], rank[:, hour + by], out=rank[:, hour], where=taken)
    count = min(count + int((rank < 0).sum()), rank.size - 1)
    return (rank <= np.partition(rank, count, axis=None)[count]) & np.isfinite(rank)


def _scarcity(system: System, leaf: Relaxed) -> FloatTable:
    """By hour: what a MW of capacity is worth, as its reserve price or a peak in energy's."""
    energy, reserve = leaf.prices.hourly
    usual = np.median(sliding_window_view(np.pad(energy, 2, "edge"), 5), axis=1)
    return np.maximum(reserve, np.abs(energy - usual)) + _LEAST_SCARCITY * typical_price(system)


def output_windows_mw(
    system: System, best: Incumbent, leaf: Relaxed, free: Mask, hours: Mask, count: int
) -> NDArray[np.float64]:
    """[least or most, unit, hour]. In an hour, `count` segments on each side of the price move."""
    units, segments = system.rows[: system.units], system.segments[:, None]
    on, hourly = best.on[: system.units] > 0, leaf.prices.hourly
    hours = _widened((hours | free.any(axis=0))[None], np.array([_MARGIN_H]))
    middle_mw = (segments["low_mw"] + segments["high_mw"]) / 2
    excess = segments["cost_linear"] + 2 * segments["cost_quadratic"] * middle_mw
    excess = excess - (hourly[ENERGY] - system.deliverable * hourly[RESERVE])
    usable = on[system.segments["row"]] & hours & (segments["high_mw"] > segments["low_mw"])
    near, width_mw = np.zeros_like(usable), segments["high_mw"] - segments["low_mw"]
    largest_mw = (free[: system.units] * units["p_max_mw"][:, None]).max(initial=0)
    wanted_mw = np.inf if count >= 10**9 else _ROOM * max(largest_mw, units["p_max_mw"].mean())
    for side in (usable & (excess > 0), usable & (excess <= 0)):
        distance = np.where(side, np.abs(excess), np.inf)
        order = np.argsort(distance, axis=0, kind="stable")[:count]
        room_mw = np.take_along_axis(side * width_mw, order, axis=0)
        wanted = (room_mw > 0) & (room_mw.cumsum(axis=0) - room_mw < wanted_mw)
        near[order[wanted], np.nonzero(wanted)[1]] = True
    least_mw = np.minimum.reduceat(
        np.where(near, segments["low_mw"], np.inf), units["first_segment"]
    )
    most_mw = np.maximum.reduceat(np.where(near, segments["high_mw"], 0), units["first_segment"])
    # A unit that may start or stop needs its whole range for as long as it ramps.
    span_mw = units["p_max_mw"] - units["p_min_mw"]
    slow_mw = np.maximum(np.minimum(units["ramp_up_mw"], units["ramp_down_mw"]), 1e-9)
    capped = np.minimum(units["startup_mw"], units["shutdown_mw"]) < units["p_max_mw"]
    ramp_h = np.minimum(np.ceil(span_mw / slow_mw * (span_mw > slow_mw)) + capped, _MOST_RAMP_H)
    whole = _widened(free[: system.units], ramp_h) | ~on
    limits_mw = np.array([units["p_min_mw"], units["p_max_mw"]])[..., None]
    return np.where(whole, limits_mw, [np.minimum(least_mw, best.mw), np.maximum(most_mw, best.mw)])


def _widened(cells: Mask, hours: NDArray) -> Mask:
    """The cells, and those up to each row's number of hours before and after them."""
    cells = cells.copy()
    for step in range(int(hours.max())):
        spreading = cells & (hours > step)[:, None]
        cells[:, 1:] |= spreading[:, :-1]
        cells[:, :-1] |= spreading[:, 1:]
    return cells

"""Raises the Lagrangian bound of the two-stage problem by subgradient ascent.

The steps are those of Adam (Kingma and Ba, 2015), and the responses are averaged as in the volume
algorithm (Barahona and Anbil, 2000).
"""

from collections.abc import Iterator

import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.solver.price_levels import typical_price
from wtuc_cli.solver.two_stage.dual_function import DualFunction, Multipliers, Recourse
from wtuc_cli.solver.two_stage.parameters import STEPS


class _AdamSteps:
    """Moves one table of prices, and keeps it within its limits."""

    def __init__(self, least: float, most: float | Floats, floor: float) -> None:
        self._least = least
        self._most = most
        self._floor = floor
        self._mean: FloatTable | float = 0.0  # of the subgradients so far
        self._mean_square: FloatTable | float = 0.0
        self._steps = 0

    def moved(self, prices: FloatTable, subgradient: FloatTable, size: float) -> FloatTable:
        """Return the next prices. `size` is the share of a price by which it may move."""
        self._steps += 1
        slope = np.where((prices == self._least) & (subgradient < 0), 0, subgradient)
        self._mean += (1 - STEPS.momentum) * (slope - self._mean)
        self._mean_square += max(1 - STEPS.memory, 1 / self._steps) * (slope**2 - self._mean_square)
        direction = self._mean / (np.sqrt(self._mean_square) + 1e-6)
        moved = prices + size * (np.abs(prices) + self._floor) * direction
        moved[moved * prices < 0] = 0  # renewables put a kink at a price of 0, so it halts there
        return moved.clip(self._least, self._most)


def ascend(
    dual: DualFunction, prices: Multipliers, weights: Floats, steps: int
) -> Iterator[tuple[float, Recourse]]:
    """Yield for each step a lower bound, and the mean recourse, in which later steps count more.

    The bound is on the mean cost under these weights of the scenarios. It holds because no price
    ever exceeds the penalty at which its constraint may be missed.
    """
    system = dual.system
    floor = STEPS.floor * typical_price(system)
    energy = _AdamSteps(-system.surplus_price, system.unserved_price, floor)
    reserve = _AdamSteps(0, system.reserve_price, floor)
    rows = _AdamSteps(0, dual.rows.price, floor)
    mean: Recourse | None = None
    for step, size in enumerate(np.geomspace(STEPS.first, STEPS.last, steps)):
        point = dual.at(prices, weights)
        share = STEPS.averaging / (STEPS.averaging + step)
        mean = _blended(mean or point.recourse, point.recourse, share)
        yield float(weights @ point.values), mean
        prices = Multipliers(
            energy.moved(prices.energy, point.subgradient.energy, size),
            reserve.moved(prices.reserve, point.subgradient.reserve, size),
            rows.moved(prices.rows, point.subgradient.rows, size),
        )
        if not system.deliverable:  # unserved load then meets the reserve as well
            most = system.unserved_price - prices.reserve
            prices = prices._replace(energy=np.minimum(prices.energy, most))


def _blended(old: Recourse, new: Recourse, new_share: float) -> Recourse:
    pairs = zip(old, new, strict=True)
    return Recourse(*(before + new_share * (after - before) for before, after in pairs))

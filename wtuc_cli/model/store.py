import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SERIES = ("charge_mw", "discharge_mw", "min_mwh", "inflow_mw")
HARD = math.inf  # as a `final_price`: the final level must be reached, even in an outcome


class LevelPrice(NamedTuple):
    """A store pays `price` for each MWh by which it ends under `level_mwh`."""

    level_mwh: float
    price: float


class StoreLimits(NamedTuple):
    """Each by hour."""

    charge_mw: NDArray[np.float64]
    discharge_mw: NDArray[np.float64]
    min_mwh: NDArray[np.float64]
    inflow_mw: NDArray[np.float64]


@dataclass(frozen=True)
class Store:
    """A battery, a reservoir, a fleet of cars or load that can be shifted.

    Charge and discharge add up to at most `power_mw` in an hour. Each of the four series has a
    value for every hour, or is empty.
    """

    name: str
    power_mw: float
    energy_mwh: float
    initial_mwh: float
    final_mwh: float  # the least level at the end
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    charge_mw: tuple[float, ...] = ()  # further limits on each flow
    discharge_mw: tuple[float, ...] = ()
    min_mwh: tuple[float, ...] = ()  # the least level after the hour
    inflow_mw: tuple[float, ...] = ()  # added to the level with no loss; a gain may be spilt
    bus: str | None = None
    # For each MWh under `final_mwh`. With None, that level is hard except in an outcome.
    final_price: float | None = None
    # What the hours after a rolling run's window would pay for the energy that it leaves. A price
    # may be negative only at a level that the store cannot exceed, so that the cost is convex.
    later_prices: tuple[LevelPrice, ...] = ()

    @property
    def least_final_mwh(self) -> float:
        """The level under which the store may not end at any price."""
        return self.final_mwh if self.final_price in (None, HARD) else 0.0

    @property
    def end_prices(self) -> tuple[LevelPrice, ...]:
        """All that the store pays for the level at which it ends. The payments add up."""
        if self.final_price is None or self.least_final_mwh == self.final_mwh:
            return self.later_prices
        return (*self.later_prices, LevelPrice(self.final_mwh, self.final_price))

    @property
    def has_series(self) -> bool:
        return any(getattr(self, name) for name in SERIES)

    def limits(self, hours: int) -> StoreLimits:
        """Neither flow may move the level by more than `energy_mwh` in an hour."""
        charge_mw = min(self.power_mw, self.energy_mwh / self.charge_efficiency)
        discharge_mw = min(self.power_mw, self.energy_mwh * self.discharge_efficiency)
        return StoreLimits(
            np.minimum(np.full(hours, charge_mw, float), self.charge_mw or np.inf),
            np.minimum(np.full(hours, discharge_mw, float), self.discharge_mw or np.inf),
            np.zeros(hours) + (self.min_mwh or 0.0),
            np.zeros(hours) + (self.inflow_mw or 0.0),
        )

    def levels_mwh(
        self, charge_mw: NDArray[np.float64], discharge_mw: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """The level at the end of each hour, if no more is spilt than must be, and no sooner."""
        gain_mwh = self.charge_efficiency * charge_mw - discharge_mw / self.discharge_efficiency
        if not self.inflow_mw:
            return self.initial_mwh + np.cumsum(gain_mwh)
        inflow_mwh = np.array(self.inflow_mw[: len(gain_mwh)])
        unspilt_mwh = self.initial_mwh + np.cumsum(gain_mwh + inflow_mwh)
        spillable_mwh = np.cumsum(np.maximum(inflow_mwh, 0))
        # By each hour, so much must be spilt that later inflow can absorb the rest of an excess.
        excess_mwh = unspilt_mwh - self.energy_mwh - spillable_mwh
        due_mwh = np.maximum.accumulate(excess_mwh[::-1])[::-1] + spillable_mwh
        return unspilt_mwh - np.maximum.accumulate(np.clip(due_mwh, 0, spillable_mwh))

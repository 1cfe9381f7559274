"""A wind farm under Weibull wind. Equation numbers are the paper's."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Farm:
    """One on/off unit that delivers its scheduled power when on. Speeds are in m/s.

    `k` and `c` hold the Weibull shape and scale for every hour of the horizon. The other
    defaults describe the paper's farm.
    """

    name: str
    k: tuple[float, ...]
    c: tuple[float, ...]
    turbines: int = 50
    rated_mw: float = 3.0  # of one turbine
    rotor_diameter_m: float = 90.0
    cut_in_speed: float = 4.0
    rated_speed: float = 16.0
    cut_out_speed: float = 25.0
    air_density: float = 1.225
    power_coefficient: float = 0.189
    direct_cost: float = 0.0
    over_cost: float = 15.0
    under_cost: float = 10.0
    reserve_fraction: float = 0.05
    bus: str | None = None

    @property
    def capacity_mw(self) -> float:
        return self.turbines * self.rated_mw

    @property
    def reserve_mw(self) -> float:
        """The thermal reserve that the farm calls for while it is on (17)."""
        return self.reserve_fraction * self.capacity_mw

    def power_curve_mw(self, speed: ArrayLike) -> NDArray[np.float64]:
        """The farm's output at these wind speeds (3)."""
        speed = np.asarray(speed, dtype=float)
        rising = np.interp(speed, [self.cut_in_speed, self.rated_speed], [0, self.capacity_mw])
        return np.where(speed < self.cut_out_speed, rising, 0.0)

    def scheduled_mw(self) -> NDArray[np.float64]:
        """The power delivered in each hour that the farm is on (32, 33), up to its rating (16)."""
        area_m2 = math.pi * self.rotor_diameter_m**2 / 4
        watts_per_cube = self.turbines * 0.5 * self.air_density * self.power_coefficient * area_m2
        cubes = [c**3 * math.gamma(1 + 3 / k) for k, c in zip(self.k, self.c, strict=True)]
        return np.minimum(watts_per_cube * np.array(cubes) / 1e6, self.capacity_mw)

    def expected_cost(self, promised_mw: ArrayLike) -> NDArray[np.float64]:
        """The cost of promising this power in each hour: payment and both penalties (10-12)."""
        promised_mw = np.asarray(promised_mw, dtype=float)
        mean_mw = self._expected_surplus_mw(np.zeros(len(self.k)))
        surplus_mw = self._expected_surplus_mw(np.clip(promised_mw, 0, self.capacity_mw))
        shortfall_mw = promised_mw - mean_mw + surplus_mw
        return (
            self.direct_cost * promised_mw
            + self.over_cost * shortfall_mw
            + self.under_cost * surplus_mw
        )

    def _expected_surplus_mw(self, level_mw: NDArray[np.float64]) -> NDArray[np.float64]:
        """E[(W - level)+], as the integral of P(W > x): that form includes both point masses."""
        k, c = np.array(self.k), np.array(self.c)
        mw_per_speed = self.capacity_mw / (self.rated_speed - self.cut_in_speed)
        level_speed = self.cut_in_speed + level_mw / mw_per_speed
        with np.errstate(over="ignore"):  # an infinite exponent is a probability of zero
            integral = lower_incomplete_gamma(1 / k, (self.rated_speed / c) ** k)
            integral -= lower_incomplete_gamma(1 / k, (level_speed / c) ** k)
            storm_chance = np.exp(-((self.cut_out_speed / c) ** k))
        without_cut_out_mw = mw_per_speed * c / k * integral
        return without_cut_out_mw - (self.capacity_mw - level_mw) * storm_chance


def lower_incomplete_gamma(a: NDArray[np.float64], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The integral of t^(a - 1) exp(-t) from 0 to x, by a series whose terms are all positive.

    SciPy has this function too, but takes a sixth of a short batch's time to import.
    """
    x = np.minimum(x, 2 * a + 50)  # the rest of the integral is lost in rounding
    steps = np.arange(1, 2 * x.max(initial=0) + 40)  # and so are further terms
    terms = np.cumprod(x[:, None] / (a[:, None] + steps), axis=1)
    return x**a * np.exp(-x) / a * (1 + terms.sum(axis=1))

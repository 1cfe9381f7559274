import itertools
import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """A thermal unit. The fields are the columns of a units table.

    `cost_points` replace the three cost coefficients. `start_tiers`, or else the exponential rule
    if `start_tau_h` is given, replace the hot and cold start costs.
    """

    name: str
    p_min_mw: float
    p_max_mw: float
    cost_fixed: float
    cost_linear: float
    cost_quadratic: float
    min_up_h: int
    min_down_h: int
    hot_start_cost: float
    cold_start_cost: float
    cold_start_h: int
    initial_h: int  # hours on (positive) or off (negative) before hour 1
    ramp_up_mw: float = math.inf
    ramp_down_mw: float = math.inf
    shutdown_cost: float = 0.0
    initial_mw: float | None = None
    must_run: bool = False
    cost_points: tuple[tuple[float, float], ...] = ()  # MW and dollars an hour; convex
    start_tiers: tuple[tuple[int, float], ...] = ()  # hours off and dollars; neither falls
    start_sigma: float = 0.0
    start_delta: float = 0.0
    start_tau_h: float | None = None
    startup_mw: float = math.inf
    shutdown_mw: float = math.inf

    def fuel_cost(self, mw: float) -> float:
        """The cost of one hour on at this output."""
        if not self.cost_points:
            return self.cost_fixed + self.cost_linear * mw + self.cost_quadratic * mw**2
        for (low_mw, low_cost), (high_mw, high_cost) in itertools.pairwise(self.cost_points):
            if mw <= high_mw or high_mw == self.cost_points[-1][0]:
                return low_cost + (high_cost - low_cost) * (mw - low_mw) / (high_mw - low_mw)
        return self.cost_points[0][1]

    @property
    def locked_on_h(self) -> int:
        """The first hours, in which an unfinished minimum up time keeps the unit on."""
        return max(0, self.min_up_h - self.initial_h) if self.initial_h > 0 else 0

    @property
    def locked_off_h(self) -> int:
        """The first hours, in which an unfinished minimum down time keeps the unit off."""
        return max(0, self.min_down_h + self.initial_h) if self.initial_h < 0 else 0

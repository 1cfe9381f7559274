import itertools
import math
from dataclasses import dataclass

# 1.1 * 900 exceeds 990 in floating point, so no MW comparison may be stricter than this.
ROUNDING_MW = 1e-6

Points = tuple[tuple[float, float], ...]  # of a curve that is straight between them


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
    cost_points: Points = ()  # MW and dollars an hour; convex
    start_tiers: tuple[tuple[int, float], ...] = ()  # hours off and dollars; neither falls
    start_sigma: float = 0.0
    start_delta: float = 0.0
    start_tau_h: float | None = None
    startup_mw: float = math.inf
    shutdown_mw: float = math.inf
    shutdown_reach_mw: float | None = None  # the reach before a stop, where over `shutdown_mw`
    emission_fixed: float = 0.0  # t/h
    emission_linear: float = 0.0  # t/MWh
    emission_quadratic: float = 0.0
    emission_points: Points = ()  # MW and further t/h; convex
    start_emission: float = 0.0  # t
    start_emission_tiers: tuple[float, ...] = ()  # further t: by tier, or hot and cold; none falls
    fast_start: bool = False  # committed anew in each outcome
    held: tuple[tuple[int, bool], ...] = ()  # hours, in order, and whether it is held on
    kind: str = ""  # for reports, such as coal or gas
    bus: str | None = None

    def fuel_cost(self, mw: float) -> float:
        """The cost of one hour on at this output."""
        if not self.cost_points:
            return self.cost_fixed + self.cost_linear * mw + self.cost_quadratic * mw**2
        return along(self.cost_points, mw)

    def tonnes(self, mw: float) -> float:
        """The emissions of one hour on at this output."""
        tonnes = self.emission_fixed + self.emission_linear * mw + self.emission_quadratic * mw**2
        return tonnes + along(self.emission_points, mw) if self.emission_points else tonnes

    @property
    def last_marginal_cost(self) -> float:
        """The slope of `fuel_cost` at full output."""
        if self.cost_points:
            return _last_slope(self.cost_points)
        return self.cost_linear + 2 * self.cost_quadratic * self.p_max_mw

    @property
    def last_marginal_tonnes(self) -> float:
        """The slope of `tonnes` at full output."""
        slope = self.emission_linear + 2 * self.emission_quadratic * self.p_max_mw
        return slope + _last_slope(self.emission_points)

    @property
    def stop_reach_mw(self) -> float:
        """The most reach in the last hour before a stop."""
        return max(self.shutdown_mw, self.shutdown_reach_mw or 0.0)

    def descent_h(self, from_mw: float | None) -> float:
        """The hours on that it needs, with ramps, between this output and a stop."""
        excess_mw = (from_mw or 0.0) - self.shutdown_mw - ROUNDING_MW
        if not excess_mw > 0:
            return 0
        return max(1, math.ceil(excess_mw / self.ramp_down_mw)) if self.ramp_down_mw else math.inf

    @property
    def locked_on_h(self) -> int:
        """The first hours, in which an unfinished minimum up time keeps the unit on."""
        return max(0, self.min_up_h - self.initial_h) if self.initial_h > 0 else 0

    @property
    def locked_off_h(self) -> int:
        """The first hours, in which an unfinished minimum down time keeps the unit off."""
        return max(0, self.min_down_h + self.initial_h) if self.initial_h < 0 else 0


def _last_slope(points: Points) -> float:
    if len(points) < 2:
        return 0.0
    (low_mw, low), (high_mw, high) = points[-2:]
    return (high - low) / (high_mw - low_mw)


def along(points: Points, mw: float) -> float:
    for (low_mw, low), (high_mw, high) in itertools.pairwise(points):
        if mw <= high_mw or high_mw == points[-1][0]:
            return low + (high - low) * (mw - low_mw) / (high_mw - low_mw)
    return points[0][1]

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """A thermal unit. The fields are the columns of a units table."""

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

    def fuel_cost(self, mw: float) -> float:
        """The cost of one hour on at this output."""
        return self.cost_fixed + self.cost_linear * mw + self.cost_quadratic * mw**2

    @property
    def locked_on_h(self) -> int:
        """The first hours, in which an unfinished minimum up time keeps the unit on."""
        return max(0, self.min_up_h - self.initial_h) if self.initial_h > 0 else 0

    @property
    def locked_off_h(self) -> int:
        """The first hours, in which an unfinished minimum down time keeps the unit off."""
        return max(0, self.min_down_h + self.initial_h) if self.initial_h < 0 else 0

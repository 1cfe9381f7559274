import math
from dataclasses import dataclass
from typing import Literal

from wtuc_cli.model.farm import Farm
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.unit import Unit

HotStart = Literal["after_min_down", "from_shutdown"]
ReserveRule = Literal["capacity", "deliverable"]

# 1.1 * 900 exceeds 990 in floating point, so no MW comparison may be stricter than this.
ROUNDING_MW = 1e-6


@dataclass(frozen=True)
class Problem:
    """A fleet and the load that it must serve. Hours count from 0 in code and from 1 in files."""

    units: tuple[Unit, ...]
    load_mw: tuple[float, ...]
    farms: tuple[Farm, ...] = ()
    reserve: float = 0.0  # a fraction of the load
    reserve_mw: tuple[float, ...] = ()  # further reserve in each hour; empty for none
    ramps: bool = False
    hot_start: HotStart = "after_min_down"
    renewables: tuple[Renewable, ...] = ()
    reserve_rule: ReserveRule = "capacity"

    @property
    def hours(self) -> int:
        return len(self.load_mw)

    @property
    def names(self) -> tuple[str, ...]:
        """The rows of a commitment or schedule: thermal units, then farms."""
        return tuple(unit.name for unit in self.units) + tuple(farm.name for farm in self.farms)

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of a commitment: (units and farms, hours)."""
        return len(self.units) + len(self.farms), self.hours

    def required_capacity_mw(self, hour: int) -> float:
        """The hour's load and reserve, before the committed farms' share (17)."""
        further_mw = self.reserve_mw[hour] if self.reserve_mw else 0.0
        return (1 + self.reserve) * self.load_mw[hour] + further_mw

    def required_reserve_mw(self, hour: int) -> float:
        """The hour's reserve, before the committed farms' share."""
        return self.required_capacity_mw(hour) - self.load_mw[hour]

    def longest_hot_h(self, unit: Unit) -> int:
        """The most hours off after which the unit's start is still hot (9)."""
        return unit.cold_start_h + (unit.min_down_h if self.hot_start == "after_min_down" else 0)

    def start_cost(self, unit: Unit, hours_off: int) -> float:
        if unit.start_tiers:
            reached = [cost for off_h, cost in unit.start_tiers if hours_off >= off_h]
            return reached[-1] if reached else unit.start_tiers[0][1]
        if unit.start_tau_h is not None:
            cooled = 1 - math.exp(-hours_off / unit.start_tau_h)
            return unit.start_sigma + unit.start_delta * cooled
        hot = hours_off <= self.longest_hot_h(unit)
        return unit.hot_start_cost if hot else unit.cold_start_cost

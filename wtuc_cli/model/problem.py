from dataclasses import dataclass
from typing import Literal

from wtuc_cli.model.farm import Farm
from wtuc_cli.model.unit import Unit

HotStart = Literal["after_min_down", "from_shutdown"]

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
        """The thermal capacity that the hour needs, before the committed farms' share (17)."""
        further_mw = self.reserve_mw[hour] if self.reserve_mw else 0.0
        return (1 + self.reserve) * self.load_mw[hour] + further_mw

    def longest_hot_h(self, unit: Unit) -> int:
        """The most hours off after which the unit's start is still hot (9)."""
        return unit.cold_start_h + (unit.min_down_h if self.hot_start == "after_min_down" else 0)

    def start_cost(self, unit: Unit, hours_off: int) -> float:
        hot = hours_off <= self.longest_hot_h(unit)
        return unit.hot_start_cost if hot else unit.cold_start_cost

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.farm import Farm
from wtuc_cli.model.field_types import as_items, as_series, refuse
from wtuc_cli.model.network import Network
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.rule import Rule
from wtuc_cli.model.store import Store
from wtuc_cli.model.unit import Unit

HotStart = Literal["after_min_down", "from_shutdown"]
ReserveRule = Literal["capacity", "deliverable"]

_NO_PENALTIES = Penalties()
_ITEMS = {"units": Unit, "farms": Farm, "renewables": Renewable, "stores": Store, "rules": Rule}
_CHOICES = {"hot_start": get_args(HotStart), "reserve_rule": get_args(ReserveRule)}
_KINDS: dict[str, tuple[tuple[type, ...], str]] = {
    "reserve": ((float, Real), "a number"),
    "ramps": ((int, np.bool_), "True or False"),
    "penalties": ((Penalties,), "those of another problem"),
    "emission_price": ((type(None), float, Real), "a number or None"),
    "forecast_reserve": ((float, Real), "a number"),
    "scenarios": ((type(None), Outcomes), "None, or those of another problem"),
    "risk": ((type(None), Risk), "None, or that of another problem"),
    "network": ((type(None), Network), "None, or that of another problem"),
}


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
    penalties: Penalties = _NO_PENALTIES
    stores: tuple[Store, ...] = ()
    emission_price: float | None = None  # $/t; None where emissions are not counted
    forecast_reserve: float = 0.0  # further reserve, as a share of `forecast_mw`
    scenarios: Outcomes | None = None  # of a two-stage problem; see `with_scenarios`
    risk: Risk | None = None  # over the scenarios
    rules: tuple[Rule, ...] = ()
    network: Network | None = None

    def __post_init__(self) -> None:
        fields = vars(self)  # a frozen instance can still be set through these
        for name, kind in _ITEMS.items():
            fields[name] = as_items(name, fields[name], kind)
        for name in ("load_mw", "reserve_mw"):
            fields[name] = as_series(name, fields[name])
        for name, (kinds, wanted) in _KINDS.items():
            is_sound = isinstance(fields[name], kinds)
            if not is_sound or (Real in kinds and not math.isfinite(fields[name] or 0)):
                refuse(name, wanted, fields[name])
        for name, choices in _CHOICES.items():
            if not isinstance(fields[name], str) or fields[name] not in choices:
                refuse(name, " or ".join(map(repr, choices)), fields[name])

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

    @cached_property
    def forecast_mw(self) -> tuple[float, ...]:
        """By hour: the forecast of the uncertain renewables, and the farms' scheduled power."""
        series = [each.max_mw for each in self.renewables if each.uncertain]
        series += [tuple(farm.scheduled_mw().tolist()) for farm in self.farms]
        return tuple(math.fsum(each[hour] for each in series) for hour in range(self.hours))

    @cached_property
    def renewable_min_mw(self) -> NDArray[np.float64]:
        """By renewable and hour."""
        return np.array([it.min_mw for it in self.renewables], float).reshape(-1, self.hours)

    @cached_property
    def renewable_max_mw(self) -> NDArray[np.float64]:
        return np.array([it.max_mw for it in self.renewables], float).reshape(-1, self.hours)

    @property
    def bus_load_mw(self) -> NDArray[np.float64]:
        """By bus and hour. A bus's load may be negative."""
        assert self.network is not None
        return self.network.load_share * self.load_mw

    def required_capacity_mw(self, hour: int) -> float:
        """The hour's load and reserve, before the committed farms' share (17)."""
        further_mw = self.reserve_mw[hour] if self.reserve_mw else 0.0
        if self.forecast_reserve:
            further_mw += self.forecast_reserve * self.forecast_mw[hour]
        return (1 + self.reserve) * self.load_mw[hour] + further_mw

    def required_reserve_mw(self, hour: int) -> float:
        """The hour's reserve, before the committed farms' share."""
        return self.required_capacity_mw(hour) - self.load_mw[hour]

    def longest_hot_h(self, unit: Unit) -> int:
        """The most hours off after which the unit's start is still hot (9)."""
        return unit.cold_start_h + (unit.min_down_h if self.hot_start == "after_min_down" else 0)

    def start_cost(self, unit: Unit, hours_off: int) -> float:
        if unit.start_tiers:
            return unit.start_tiers[self._start_tier(unit, hours_off)][1]
        if unit.start_tau_h is not None:
            cooled = 1 - math.exp(-hours_off / unit.start_tau_h)
            return unit.start_sigma + unit.start_delta * cooled
        return (unit.hot_start_cost, unit.cold_start_cost)[self._start_tier(unit, hours_off)]

    def start_tonnes(self, unit: Unit, hours_off: int) -> float:
        tiers = unit.start_emission_tiers
        return unit.start_emission + (tiers[self._start_tier(unit, hours_off)] if tiers else 0.0)

    def _start_tier(self, unit: Unit, hours_off: int) -> int:
        """The last tier that is reached, else the first. Hot and cold are two tiers."""
        if not unit.start_tiers:
            return int(hours_off > self.longest_hot_h(unit))
        return max(0, sum(hours_off >= off_h for off_h, _ in unit.start_tiers) - 1)

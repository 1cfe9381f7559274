"""From the numbers of one row to a unit: defaults, whole hours, and what is worked out."""

import bisect
import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from wtuc_cli.inputs.remarks import Detail
from wtuc_cli.inputs.tables.decimals import range_fault
from wtuc_cli.inputs.tables.measures import MBTU_IN_MWH
from wtuc_cli.inputs.units.checks import Fault
from wtuc_cli.inputs.units.quantities import (
    COEFFICIENTS,
    EXPONENTIAL,
    HOT_AND_COLD,
    family,
    quantity,
)
from wtuc_cli.model.unit import Unit

_SAME_OUTPUT = 1e-6  # of p_max_mw: a point given as a share of it misses a limit by this much
_NEARLY_WHOLE = 0.02  # of a unit, in a count that is a quotient of rounded capacities
_COOLED_AFTER_TAUS = 20  # exp(-20) of a start's cost is under a cent


@dataclass
class Row:
    """A number that could not be read is NaN, has been reported, and passes every check."""

    amounts: dict[str, float]
    is_per_unit: bool  # tables such as PyPSA's leave a minimum of 0 empty
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # each lacks only the units that it is about

    def unit(self, name: str) -> Unit:
        given = self.amounts
        for key, value in given.items():
            if fault := range_fault(value, *quantity(key)[1:]):
                self.faults.append((key, fault))
        fields: dict[str, Any] = self._limits()
        fields |= self._running_cost(fields["p_min_mw"], fields["p_max_mw"]) | self._start_cost()
        for key in ("min_up_h", "min_down_h"):
            fields[key] = self._hours(key, self._or_default(key, 1, "1 hour"))
        unit = Unit(
            name,
            **fields,
            initial_h=1,
            shutdown_cost=given.get("shutdown_cost", 0.0),
            initial_mw=given.get("initial_mw"),
            shutdown_reach_mw=given.get("shutdown_reach_mw"),
            must_run=self._flag("must_run", False),
        )
        is_committable = self._flag("committable", True)
        return self._with_history(unit) if is_committable else self._always_on(unit)

    def count(self, unit: Unit) -> int:
        key = "count" if "count" in self.amounts or "total_mw" not in self.amounts else "total_mw"
        count, slack = self.amounts.get(key, 1.0), 0.0
        if key == "total_mw":
            size_mw = self.amounts.get("rated_mw", unit.p_max_mw)
            count, slack = count / size_mw if size_mw else 1.0, _NEARLY_WHOLE
        if math.isfinite(count) and abs(count - round(count)) > slack:
            self.faults.append((key, f"{count:g} is not a whole number of units"))
        return max(0, round(count)) if math.isfinite(count) else 1

    def _or_default(self, key: str, default: float, said: str = "0") -> float:
        if key not in self.amounts:
            self.notes.append(f"{key} is not given, and is taken as {said}")
        return self.amounts.get(key, default)

    def _needed(self, key: str) -> float:
        if key not in self.amounts:
            self.faults.append((key, f"is empty; fill it in, or give {key} under values"))
        return self.amounts.get(key, math.nan)

    def _flag(self, key: str, default: bool) -> bool:
        if (value := self.amounts.get(key, default)) > 0 and value != 1:
            self.faults.append((key, "should be 0 or 1"))
        return value > 0

    def _hours(self, key: str, hours: float, *, up: bool = True) -> Any:
        """Rounded so that the rule that they state is kept."""
        if not math.isfinite(hours):
            return math.nan
        whole = math.ceil(round(hours, 6)) if up else math.floor(round(hours, 6))
        if whole != round(hours, 6):
            way = "up" if up else "down"
            self.notes.append(Detail(f"{family(key)} is rounded {way} to whole hours"))
        return whole

    def _numbered(self, stem: str) -> list[int]:
        return _numbers_by_stem(tuple(self.amounts)).get(stem, [])

    def pairs(self, first: str, second: str) -> Iterator[tuple[float, float]]:
        for number in sorted({*self._numbered(first), *self._numbered(second)}):
            yield self._needed(f"{first}_{number}"), self._needed(f"{second}_{number}")

    def _limits(self) -> dict[str, float]:
        given = self.amounts
        size = "rated_mw" if "rated_mw" in given and "p_max_mw" not in given else "p_max_mw"
        if "p_min_mw" not in given and "cost_at_1" in given:
            low_mw = self._or_default("p_min_mw", self._needed("cost_mw_1"), "cost_mw_1")
        elif self.is_per_unit:
            low_mw = self._or_default("p_min_mw", 0.0)
        else:
            low_mw = self._needed("p_min_mw")
        limits = {"p_min_mw": low_mw, "p_max_mw": self._needed(size)}
        for key in ("ramp_up_mw", "ramp_down_mw"):
            limits[key] = given.get(key, given.get("ramp_mw", math.inf))
        return limits | {key: given.get(key, math.inf) for key in ("startup_mw", "shutdown_mw")}

    def _running_cost(self, low_mw: float, high_mw: float) -> dict[str, Any]:
        given, upkeep = self.amounts, self.amounts.get("cost_om", 0.0)
        if self._numbered("cost_slope") and not self._numbered("cost_at"):
            points, clashing = self._points_of_slopes(low_mw, high_mw), COEFFICIENTS[1:]
        else:
            points, clashing = [*self.pairs("cost_mw", "cost_at")], COEFFICIENTS
        if points:
            for key in (key for key in clashing if given.get(key)):
                self.faults.append((key, "is given beside a cost curve; keep one of the two"))
            curve = tuple((mw, cost + upkeep * mw) for mw, cost in points)
            return dict.fromkeys(COEFFICIENTS, 0.0) | {"cost_points": curve}
        if "heat_rate" in given:
            linear = given["heat_rate"] * given["fuel_price"] + given.get("cost_linear", 0)
        elif given.get("efficiency"):
            linear = MBTU_IN_MWH * given["fuel_price"] / given["efficiency"]
            linear = float(f"{linear:.13g}") + given.get("cost_linear", 0)
        else:
            linear = self._needed("cost_linear")
        return {
            "cost_fixed": self._or_default("cost_fixed", 0.0),
            "cost_linear": linear + upkeep if upkeep else linear,
            "cost_quadratic": self._or_default("cost_quadratic", 0.0),
        }

    def _points_of_slopes(self, low_mw: float, high_mw: float) -> list[tuple[float, float]]:
        """Each slope holds up to its output, and the first from 0 MW, where cost_fixed is due."""
        points = [(0.0, self.amounts.get("cost_fixed", 0.0))]
        for number in self._numbered("cost_slope"):
            slope, (last_mw, cost) = self.amounts[f"cost_slope_{number}"], points[-1]
            if number > 1 and not slope and not self.amounts.get(f"cost_mw_{number}"):
                continue  # a band that other units have
            mw = self._needed(f"cost_mw_{number}")
            mw = next((e for e in (low_mw, high_mw) if abs(mw - e) < _SAME_OUTPUT * high_mw), mw)
            if mw != last_mw:
                points.append((mw, cost + slope * (mw - last_mw)))
        for index, (low, high) in enumerate(itertools.pairwise(points)):
            if low[0] <= low_mw < high[0]:
                cost = low[1] + (high[1] - low[1]) * (low_mw - low[0]) / (high[0] - low[0])
                return [(low_mw, cost), *points[index + 1 :]]
        return points[-1:]

    def _start_cost(self) -> dict[str, Any]:
        given = self.amounts
        added = given.get("start_cost_added", 0.0)
        if fuel := given.get("start_fuel"):
            added += fuel * given["fuel_price"]
        hot, cold = (given.get(key, given.get("start_cost")) for key in HOT_AND_COLD)
        hours = self._hours("cold_start_h", given.get("cold_start_h", 0), up=False)
        fields = {
            "hot_start_cost": hot or 0.0,
            "cold_start_cost": cold or 0.0,
            "cold_start_h": hours,
        }
        if rule := self._finer_start_rule(added):
            if hot or cold:
                self.notes.append("the start tiers or time constant replace the hot and cold costs")
            return fields | rule
        if hot is None and cold is None:
            if not given.keys() & {"start_fuel", "start_cost_added"}:
                self._or_default("start_cost", 0.0)
            hot = cold = 0.0
        hot = self._needed("hot_start_cost") if hot is None else hot
        cold = self._or_default("cold_start_cost", hot, "the hot cost") if cold is None else cold
        if cold > hot:
            self._or_default("cold_start_h", 0)
        return fields | {"hot_start_cost": hot + added, "cold_start_cost": cold + added}

    def _finer_start_rule(self, added: float) -> dict[str, Any]:
        given, rule = self.amounts, dict[str, Any]()
        if "start_cost_1" in given:  # the first tier holds from the shortest stop on
            given.setdefault("start_off_h_1", 1.0)
        if tiers := [*self.pairs("start_off_h", "start_cost")]:
            rule["start_tiers"] = tuple(
                (self._hours("start_off_h_N", off_h), cost + added) for off_h, cost in tiers
            )
        if any(map(given.get, EXPONENTIAL[:2])) or given.keys() >= {*EXPONENTIAL[1:]}:
            rule["start_sigma"] = self._or_default("start_sigma", 0.0) + added
            rule |= {key: self._needed(key) for key in EXPONENTIAL[1:]}
        elif "start_tau_h" in given:
            self._needed("start_delta")
        return rule

    def _always_on(self, unit: Unit) -> Unit:
        """As in PyPSA, where the costs and times of commitment do not apply to such a unit."""
        self.notes = [n for n in self.notes if not n.startswith(("start_", "min_", "cost_f"))]
        self.notes.append("committable is false, so the unit is always on, at no fixed cost")
        return replace(unit, must_run=True, cost_fixed=0.0)

    def _with_history(self, unit: Unit) -> Unit:
        given = self.amounts
        on_h, off_h = given.get("initial_on_h", 0), given.get("initial_off_h", 0)
        hours = given.get("initial_h", on_h or -off_h or None)
        if "initial_on" in given:
            is_on = self._flag("initial_on", True)
            size = abs(given.get("initial_h", on_h if is_on else off_h))
            hours = (size if is_on else -size) or None
        elif hours is None:
            is_idle = unit.initial_mw == 0 and unit.p_min_mw > 0
            is_on = unit.must_run or not (is_idle or "initial_on_h" in given)
        elif on_h > 0 and off_h > 0:
            self.faults.append(("initial_off_h", "is given, but so are hours on; one must be 0"))
        if hours is None:
            state = "on for its minimum up time" if is_on else "off for long enough to be cold"
            self.notes.append(f"initial_h is not given, so the unit has been {state}")
            hours = max(1, unit.min_up_h) if is_on else -_hours_until_cold(unit)
        size = self._hours("initial_h", abs(hours), up=abs(hours) < 1)
        return replace(unit, initial_h=size if hours > 0 else -size)


def _hours_until_cold(unit: Unit) -> float:
    tiers = (off_h for off_h, _ in unit.start_tiers)
    cooled_h = -(-_COOLED_AFTER_TAUS * (unit.start_tau_h or 0) // 1)
    return max(max(1, unit.min_down_h) + unit.cold_start_h + 1, cooled_h, *tiers)


@functools.lru_cache(maxsize=100)
def _numbers_by_stem(keys: tuple[str, ...]) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for stem, _, number in (key.rpartition("_") for key in keys):
        if number.isdecimal():
            bisect.insort(numbers.setdefault(stem, []), int(number))
    return numbers

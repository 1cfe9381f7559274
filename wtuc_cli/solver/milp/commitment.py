"""The whole-number part of the MILP: how many of each group are on, start and stop in each hour.

It has the minimum-time inequalities of Rajan and Takriti (2005), and matches stops to starts that
are not yet cold, as in Knueven, Ostrowski and Watson (2020).
"""

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Ints
from wtuc_cli.kernels.system import OFF, ON, System
from wtuc_cli.solver.milp.groups import split
from wtuc_cli.solver.milp.programme import ZERO, Programme, Term, earlier, recent

# A class of sizes ends at this ratio to its largest unit, or at a step of this ratio.
_CLASS_RATIO, _STEP_RATIO = 1.45, 1.15


class Counts:
    """Tables are by group and hour. `rows` are the units modelled, and `groups` their groups."""

    def __init__(
        self, milp: Programme, system: System, held: BitTable, rows: Ints, groups: Ints
    ) -> None:
        self._milp, self._system, self._rows = milp, system, rows
        self.firsts, self._group_of = np.unique(groups[rows], return_inverse=True)
        self.units = system.rows[self.firsts][:, None]  # shaped to broadcast over hours
        self.size = np.bincount(self._group_of)[:, None]
        was_on = system.rows["initial_h"][rows, None] > 0
        must, may = held[rows] == ON, held[rows] != OFF
        must_before, may_before = np.c_[was_on, must[:, :-1]], np.c_[was_on, may[:, :-1]]
        least, most = self._summed(must), self._summed(may)
        self.least_on, self.most_on = least, most
        self.on = milp.columns(least, most, whole=True)
        # Within a group, one unit's forced start may cancel another's stop.
        alone = self.size == 1
        self.starts = milp.columns(
            alone * self._summed(must & ~may_before), self._summed(may & ~must_before), whole=True
        )
        self.stops = milp.columns(
            alone * self._summed(~may & must_before), self._summed(~must & may_before), whole=True
        )
        milp.charge(self.stops, self.units["shutdown_cost"])
        self._minimum_times()
        self._match_starts()
        for columns, cost in self.start_terms(system):
            milp.charge(columns, cost)

    def _summed(self, by_unit: NDArray) -> NDArray[np.int64]:
        total = np.zeros((len(self.firsts), by_unit.shape[1]), np.int64)
        np.add.at(total, self._group_of, by_unit)
        return total

    def _minimum_times(self) -> None:
        milp, units, hours = self._milp, self.units, self.on.shape[1]
        changing = np.count_nonzero(milp.free[self.starts] | milp.free[self.stops], axis=1) > 0
        where = np.repeat(changing[:, None], hours, axis=1)
        before = self.size * (units["initial_h"] > 0) * (np.arange(hours) == 0)
        change = [(self.on, 1), (earlier(self.on, 1), -1), (self.starts, -1), (self.stops, 1)]
        milp.rows(where, change, before, before)
        for switches, name, sign in ((self.starts, "min_up_h", -1), (self.stops, "min_down_h", 1)):
            lags = np.arange(min(hours, units[name][changing].max(initial=1)))
            terms = [(self.on, sign), (recent(switches, len(lags)), lags < units[name][..., None])]
            milp.rows(where, terms, -np.inf, self.size * (sign > 0))

    def _match_starts(self) -> None:
        """A start that is not yet cold is matched to a recent stop, or to the one before hour 1."""
        milp, hour = self._milp, np.arange(self.on.shape[1])
        tiered = (self.units["last_tier"] - self.units["first_tier"] > 1)[:, 0]
        (groups,) = np.nonzero(tiered & (self.starts != ZERO).any(axis=1))
        units, size = self.units[groups], self.size[groups]
        starts, stops = self.starts[groups], self.stops[groups]
        cold_h = self._system.tiers["off_h"][units["last_tier"] - 1]
        lags = np.arange(min(cold_h.max(initial=1), len(hour)))
        is_warm = ((units["min_down_h"] <= lags) & (lags < cold_h))[:, None]
        is_warm = is_warm & (starts != ZERO)[..., None] & (recent(stops, len(lags)) != ZERO)
        matches = milp.columns(0, size[..., None] * is_warm)
        is_warm = (units["initial_h"] < 0) & (hour - units["initial_h"] < cold_h)
        firsts = milp.columns(0, size * (is_warm & (starts != ZERO)))
        milp.rows(starts != ZERO, [(starts, -1), (firsts, 1), (matches, 1)], -np.inf, 0)
        padded = np.pad(matches, ((0, 0), (0, len(lags)), (0, 0)), constant_values=ZERO)
        by_stop = padded[:, hour[:, None] + lags, lags]
        milp.rows(stops != ZERO, [(stops, -1), (by_stop, 1)], -np.inf, 0)
        milp.rows(np.ones(len(groups), bool), [(firsts, 1)], -np.inf, size[:, 0])
        self._matches = np.full((*self.on.shape, len(lags)), ZERO, np.int32)
        self._firsts = np.full_like(self.on, ZERO)
        self._matches[groups], self._firsts[groups] = matches, firsts

    def start_terms(self, system: System) -> list[Term]:
        """By this system's tiers: every start is charged as cold, and refunded if it is matched."""
        units, hour = self.units, np.arange(self.on.shape[1])
        cold_cost = system.tiers["cost"][units["last_tier"] - 1]

        def refund(off_h: NDArray) -> NDArray[np.float64]:
            cost = cold_cost + 0 * off_h
            for back in range(1, (units["last_tier"] - units["first_tier"]).max()):
                tier = np.maximum(units["last_tier"] - 1 - back, units["first_tier"])
                later_h = system.tiers["off_h"][np.minimum(tier + 1, units["last_tier"] - 1)]
                cost = np.where(off_h < later_h, system.tiers["cost"][tier], cost)
            return cost - cold_cost

        return [
            (self.starts, cold_cost),
            (self._matches, refund(hour[: self._matches.shape[2]])[:, None]),
            (self._firsts, refund(hour - units["initial_h"])),
        ]

    def add_totals(self) -> None:
        """Columns for how many of the largest units are on, down to each step in size.

        They cut nothing off. But a branch on a total cannot be evaded by taking a similar unit.
        """
        size_mw = self.units["p_max_mw"][:, 0]
        largest_mw = previous_mw = size_mw.max()
        totals = [np.arange(len(size_mw))]
        for mw in np.sort(size_mw)[::-1]:
            if mw * _CLASS_RATIO < largest_mw or mw * _STEP_RATIO < previous_mw:
                totals.append(np.flatnonzero(size_mw > mw))
                largest_mw = mw
            previous_mw = mw
        for groups in sorted((each for each in totals if len(each) > 1), key=len):
            least, most = self.least_on[groups].sum(axis=0), self.most_on[groups].sum(axis=0)
            total = self._milp.columns(least, most, whole=True)
            self._milp.rows(least < most, [(total, -1), (self.on[groups].T, 1)], 0, 0)

    def of(self, on: NDArray) -> list[NDArray[np.int64]]:
        """The values of `on`, `starts` and `stops` for a commitment."""
        on, was_on = on[self._rows] * 1, self._system.rows["initial_h"][self._rows, None] > 0
        change = np.diff(on.astype(int), prepend=was_on)
        return [self._summed(each) for each in (on, change > 0, change < 0)]

    def fill(self, on: BitTable, values: NDArray[np.float64]) -> None:
        """Write the commitment that a solution stands for."""
        on[self._rows] = values[self.on][self._group_of] > 0.5
        starts, stops = (values[each].round().astype(int) for each in (self.starts, self.stops))
        for group in np.flatnonzero(self.size > 1):
            rows = self._rows[self._group_of == group]
            on[rows] = split(self._system, rows, starts[group], stops[group])

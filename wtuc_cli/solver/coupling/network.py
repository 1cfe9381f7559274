"""A network's rows: the limits of its branches, also after an outage, and of surplus by bus."""

import functools
import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.model.network import Network
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import ROUNDING_MW
from wtuc_cli.solver.coupling.block import (
    BINDING_MW,
    Amounts,
    Block,
    Quantity,
    Ranges,
    Rows,
    Weights,
    new_rows,
)
from wtuc_cli.solver.coupling.cuts import FlowCovers
from wtuc_cli.solver.coupling.factors import Factors
from wtuc_cli.solver.coupling.islands import IslandBalances

# Few outages move more than this share of their flow to any one branch. Those pairs are listed,
# and the others are looked at only for a branch that is all but full.
_LARGE_FACTOR = 0.01
_PAIRS_AT_ONCE = 50_000  # bounds the memory of a screening


def _by_bus(
    places: dict[Quantity, sparse.csr_array], amounts: Amounts, hours: NDArray[np.intp]
) -> FloatTable:
    return np.sum([at @ amounts[quantity][:, hours] for quantity, at in places.items()], axis=0)


class Injections:
    """Where each quantity enters the network."""

    def __init__(self, problem: Problem, network: Network) -> None:
        def at(buses: list[str | None]) -> sparse.csr_array:
            places = np.array([network.bus_index[bus] for bus in buses], int), range(len(buses))
            return sparse.csr_array((np.ones(len(buses)), places), (len(network.buses), len(buses)))

        own, links = sparse.eye_array(len(network.buses), format="csr"), network.links
        self.by_bus = {
            Quantity.OUTPUT: at(
                [it.bus for it in problem.units] + [it.bus for it in problem.farms]
            ),
            Quantity.RENEWABLE: at([it.bus for it in problem.renewables]),
            Quantity.STORE: at([it.bus for it in problem.stores]),
            Quantity.LINK: at([it.to_bus for it in links]) - at([it.from_bus for it in links]),
            Quantity.UNSERVED: own,
            Quantity.LOAD: -own,
        }
        if problem.penalties.surplus is not None:
            self.by_bus[Quantity.SURPLUS] = -own

    def mw(self, amounts: Amounts, hours: NDArray[np.intp]) -> FloatTable:
        return _by_bus(self.by_bus, amounts, hours)

    def weights(self, by_bus: Floats) -> Weights:
        return {quantity: by_bus @ at for quantity, at in self.by_bus.items()}


class LineLimits(Block):
    """A sum is the flow on a branch, in one direction, in one outage or in none.

    A branch pays in each hour for its worst excess.
    """

    is_lazy = True

    def __init__(
        self, network: Network, injections: Injections, price: float | None, hours: int
    ) -> None:
        self._injections, self._screen = injections, _screen_of(network)
        self._price, self.quantities = (
            math.inf if price is None else price,
            frozenset(injections.by_bus),
        )
        # Most hours are as they were at the last screening.
        self._injected_mw = np.full((len(network.buses), hours), np.nan)
        self._worst_mw = np.zeros((len(self._screen.watched), hours))
        self._worst_case = np.zeros(self._worst_mw.shape, np.int64)

    def weights(self, sum_: int) -> Weights:
        screen = self._screen
        row, case, is_reversed = np.unravel_index(sum_, screen.shape)
        factors = screen.factors.transfer_factors(screen.watched[row])
        if case:
            lost = screen.factors.transfer_factors(screen.factors.outages[case - 1])
            factors += screen.moved[row, case - 1] * lost
        # The injections add up to 0, so a constant changes nothing. This one leaves many zeros.
        factors -= np.partition(factors, len(factors) // 2)[len(factors) // 2]
        return self._injections.weights(-factors if is_reversed else factors)

    def branches(self, rows: Rows) -> NDArray[np.int64]:
        return self._screen.watched[np.unravel_index(rows["sum"], self._screen.shape)[0]]

    def broken(
        self, amounts: Amounts, hours: NDArray[np.intp], over: float = ROUNDING_MW
    ) -> tuple[Rows, Floats]:
        screen, injected_mw = self._screen, self._injections.mw(amounts, hours)
        is_same = (np.abs(injected_mw - self._injected_mw[:, hours]) < ROUNDING_MW / 1e4).all(
            axis=0
        )
        if len(changed := hours[~is_same]):
            self._injected_mw[:, changed] = injected_mw[:, ~is_same]
            worst = screen.worst(injected_mw[:, ~is_same])
            self._worst_mw[:, changed], self._worst_case[:, changed] = worst
        row, index = np.nonzero(self._worst_mw[:, hours] > over)
        hour = hours[index]
        case, is_reversed = np.divmod(self._worst_case[row, hour], 2)
        rows = new_rows(
            sum=np.ravel_multi_index((row, case, is_reversed), screen.shape),
            first=hour,
            end=hour + 1,
            limit=screen.room_mw(row, case, 1 - 2 * is_reversed),
            price=self._price,
            miss=row * self._worst_mw.shape[1] + hour,
        )
        return rows, self._worst_mw[row, hour]


class _Screen:
    """Finds the overloads of the `watched` branches. Case 0 is the intact network."""

    def __init__(self, network: Network) -> None:
        self.factors = Factors(network)
        self.watched = np.flatnonzero([it.is_limited for it in network.branches])
        limits_mw = [(it.limit_mw, it.emergency_mw) for it in network.branches]
        self._limit_mw, self._emergency_mw = np.array(limits_mw, float)[self.watched].T
        self.moved = self.factors.outage_factors(self.watched)
        self.shape = len(self.watched), 1 + len(self.factors.outages), 2
        self._large = np.nonzero((self.moved > _LARGE_FACTOR) | (self.moved < -_LARGE_FACTOR))
        self._large_sizes = np.abs(self.moved[self._large])

    def room_mw(self, row: NDArray, case: NDArray, sign: NDArray) -> Floats:
        """What the limits leave, in a direction, beside the flows that phase shifters drive."""
        loop_mw, lost = self.factors.loop_mw[self.watched[row]], case > 0
        outage = case[lost] - 1
        loop_mw[lost] += (
            self.moved[row[lost], outage] * self.factors.loop_mw[self.factors.outages[outage]]
        )
        return np.where(lost, self._emergency_mw[row], self._limit_mw[row]) - sign * loop_mw

    def worst(self, injected_mw: FloatTable) -> tuple[FloatTable, NDArray[np.int64]]:
        """By watched branch and hour: the worst excess, which is exact where the branch binds; and
        twice its case, plus 1 if the flow is reversed.
        """
        flows_mw = self.factors.flows_mw(injected_mw)
        own_mw, lost_mw = flows_mw[self.watched], flows_mw[self.factors.outages]
        worst_mw, worst_case = np.abs(own_mw) - self._limit_mw[:, None], (own_mw < 0) * 1
        rows, outages = self._pairs_at_risk(own_mw, lost_mw, worst_mw)
        for first in range(0, len(rows), _PAIRS_AT_ONCE):
            row, outage = (each[first : first + _PAIRS_AT_ONCE] for each in (rows, outages))
            after_mw = own_mw[row] + self.moved[row, outage, None] * lost_mw[outage]
            excess_mw = np.abs(after_mw) - self._emergency_mw[row, None]
            pair, hour = np.nonzero(excess_mw > np.maximum(worst_mw[row], -BINDING_MW))
            np.maximum.at(worst_mw, (row[pair], hour), excess_mw[pair, hour])
            is_worst = excess_mw[pair, hour] == worst_mw[row[pair], hour]
            pair, hour = pair[is_worst], hour[is_worst]
            worst_case[row[pair], hour] = 2 * (1 + outage[pair]) + (after_mw[pair, hour] < 0)
        return worst_mw, worst_case

    def _pairs_at_risk(
        self, own_mw: FloatTable, lost_mw: FloatTable, excess_mw: FloatTable
    ) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Those in which the outage's largest flow could use up the branch's least room."""
        room_mw = self._emergency_mw + (np.maximum(excess_mw, -BINDING_MW) - np.abs(own_mw)).min(
            axis=1
        )
        largest_mw, (row, outage) = np.abs(lost_mw).max(axis=1), self._large
        is_full = room_mw < _LARGE_FACTOR * largest_mw.max(initial=0)
        at_risk = (self._large_sizes * largest_mw[outage] > room_mw[row]) & ~is_full[row]
        (full,) = np.nonzero(is_full)
        index, further = np.nonzero(np.abs(self.moved[full]) * largest_mw > room_mw[full, None])
        return np.r_[row[at_risk], full[index]], np.r_[outage[at_risk], further]


@functools.lru_cache(maxsize=1)
def _screen_of(network: Network) -> _Screen:
    """A run, its dispatch and its prices all need it, and it takes seconds on a large network."""
    return _Screen(network)


class SurplusLimits(Block):
    """A bus's surplus is at most its output. A sum is a bus."""

    is_lazy = True

    def __init__(self, injections: Injections) -> None:
        at = injections.by_bus
        self._by_bus = {
            Quantity.SURPLUS: -at[Quantity.SURPLUS],
            Quantity.OUTPUT: -at[Quantity.OUTPUT],
            Quantity.RENEWABLE: -at[Quantity.RENEWABLE],
            Quantity.DISCHARGE: -at[Quantity.STORE],
        }
        self.quantities = frozenset(self._by_bus)

    def weights(self, sum_: int) -> Weights:
        return {quantity: at[[sum_]].toarray()[0] for quantity, at in self._by_bus.items()}

    def broken(
        self, amounts: Amounts, hours: NDArray[np.intp], over: float = ROUNDING_MW
    ) -> tuple[Rows, Floats]:
        excess_mw = _by_bus(self._by_bus, amounts, hours)
        bus, index = np.nonzero((excess_mw > over) & (amounts[Quantity.SURPLUS][:, hours] > 0))
        hour = hours[index]
        miss = hour * len(excess_mw) + bus
        rows = new_rows(sum=bus, first=hour, end=hour + 1, limit=0, price=math.inf, miss=miss)
        return rows, excess_mw[bus, index]


class Grid:
    """The blocks of a problem's network, and the ranges of what is decided at its buses."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network = problem, network
        self.injections, prices = Injections(problem, network), problem.penalties
        self._rows_mw = np.zeros(problem.shape)
        self._rows_mw[: len(problem.units)] = [[unit.p_max_mw] for unit in problem.units]
        for row, farm in enumerate(problem.farms, len(problem.units)):
            self._rows_mw[row] = farm.scheduled_mw()
        self.blocks: list[Block] = []
        if limited := sum(it.is_limited for it in network.branches):
            self.blocks.append(LineLimits(network, self.injections, prices.overload, problem.hours))
            # No schedule worth having puts more than all the load and output on every branch.
            most_mwh = np.abs(problem.bus_load_mw).sum() + self._rows_mw.sum()
            most_mwh += problem.renewable_max_mw.sum()
            most_mwh += problem.hours * sum(abs(it.shift_mw) for it in network.branches)
            self.blocks[0].most_cost = (prices.overload or 0) * most_mwh * limited
        if len(network.reference_buses) > 1:
            self.blocks.append(IslandBalances(network, self.injections.by_bus))
        if prices.surplus is not None:
            self.blocks.append(SurplusLimits(self.injections))
        if limited:
            self.blocks.append(FlowCovers(self._every_range()))

    def _every_range(self) -> Ranges:
        problem = self._problem
        store_mw = np.array([[it.power_mw] * problem.hours for it in problem.stores]).reshape(
            -1, problem.hours
        )
        ranges = self.ranges(np.array(problem.load_mw, float), problem.renewable_max_mw) | {
            Quantity.OUTPUT: (0 * self._rows_mw, self._rows_mw),
            Quantity.RENEWABLE: (problem.renewable_min_mw, problem.renewable_max_mw),
            Quantity.STORE: (-store_mw, store_mw),
        }
        if Quantity.SURPLUS in ranges:
            ranges[Quantity.DISCHARGE] = 0 * store_mw, store_mw
        return ranges

    def ranges(self, load_mw: Floats, renewable_mw: FloatTable) -> Ranges:
        at, prices, every_hour = self.injections.by_bus, self._problem.penalties, 0 * load_mw
        bus_mw = self._network.load_share * load_mw
        least_mw = np.array([it.least_mw for it in self._network.links])[:, None] + every_hour
        most_mw = np.array([it.limit_mw for it in self._network.links])[:, None] + every_hour
        ranges = {
            Quantity.LOAD: (bus_mw, bus_mw),
            Quantity.LINK: (least_mw, most_mw),
            Quantity.UNSERVED: (0 * bus_mw, np.maximum(bus_mw, 0) * (prices.unserved is not None)),
        }
        if prices.surplus is not None:
            store_mw = np.array([it.power_mw for it in self._problem.stores])[:, None] + every_hour
            output_mw = at[Quantity.OUTPUT] @ self._rows_mw + at[Quantity.STORE] @ store_mw
            ranges[Quantity.SURPLUS] = 0 * bus_mw, output_mw + at[Quantity.RENEWABLE] @ renewable_mw
        return ranges

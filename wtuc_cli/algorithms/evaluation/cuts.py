"""Lower bounds on a commitment's cost, from the duals of earlier dispatches (Benders, 1962).

At those prices each unit has a value for each hour on, so a cut is linear in the bits. Hours that
no coupling row ties together take their best cuts apart. Ramps are left out.
"""

import numpy as np

from wtuc_cli.algorithms.evaluation.coupled_repair import dispatch_prices, needs_dispatch
from wtuc_cli.algorithms.evaluation.shared_repair import without_type_checks
from wtuc_cli.kernels.jit import BitTable, BitTables, Floats, FloatTable
from wtuc_cli.kernels.repair.counts import switching_costs
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.milp.dispatch import Dispatch

_KEPT_CUTS = 32  # of each span of hours; the oldest goes first


class Cuts:
    def __init__(self, system: System, coupling: Coupling) -> None:
        self._system, self._coupling = system, coupling
        rows, hours = system.held.shape
        is_tied = np.zeros(hours, bool)  # to the hour before
        for first, end in coupling.rows[needs_dispatch(coupling)][["first", "end"]].tolist():
            is_tied[first + 1 : end] = True
        self._firsts, self._span = np.flatnonzero(~is_tied), (~is_tied).cumsum() - 1
        self._slopes = np.zeros((hours, rows, _KEPT_CUTS))
        self._constants = np.full((len(self._firsts), 1, _KEPT_CUTS), -np.inf)
        self._added = np.zeros(len(self._firsts), int)
        self._switching_costs = without_type_checks(switching_costs)

    def bounds(self, commitments: BitTables) -> Floats:
        costs = np.full(len(commitments), -np.inf)
        if not self._added.any():
            return costs
        self._switching_costs(self._system, commitments, costs)
        return costs + self._system.fixed_cost + self._by_span(commitments).sum(axis=0)

    def add(self, on: BitTable, found: Dispatch) -> None:
        """Keep the cut of this dispatch in each span where it raises the commitment's bound."""
        slopes, constants = self._cut(found)
        at_own, constants = np.add.reduceat([(slopes * on).sum(0), constants], self._firsts, axis=1)
        raises = at_own + constants > self._by_span(on[None])[:, 0]
        slots, (hours,) = self._added % _KEPT_CUTS, np.nonzero(raises[self._span])
        self._slopes[hours, :, slots[self._span[hours]]] = slopes.T[hours]
        self._constants[raises, 0, slots[raises]] = constants[raises]
        self._added += raises

    def _by_span(self, commitments: BitTables) -> FloatTable:
        by_hour = np.ascontiguousarray(commitments.transpose(2, 0, 1), float) @ self._slopes
        return (np.add.reduceat(by_hour, self._firsts) + self._constants).max(axis=2)

    def _cut(self, found: Dispatch) -> tuple[FloatTable, Floats]:
        """By row and hour, the least cost less earnings while on; and the rest, by hour."""
        system, coupling, (load_price, reserve_price) = self._system, self._coupling, found.prices
        rows = coupling.rows[: len(found.row_prices)]
        row_prices = dispatch_prices(coupling, found.row_prices)
        earnings, energy_price = coupling.prices(row_prices), load_price - reserve_price
        output_price = energy_price + earnings.get(Quantity.OUTPUT, np.zeros(system.held.shape))
        wind_price = output_price[system.units :] + system.deliverable * reserve_price
        values = np.r_[
            self._least_values(output_price, earnings.get(Quantity.TONNES)),
            system.wind_cost - wind_price * system.wind_mw,
        ]
        slopes = values - reserve_price * system.rows["capacity_mw"][:, None]

        # The stores, the links and the renewables stay where these prices have put them.
        charge_mw, discharge_mw = found.store_mw
        amounts = {Quantity.STORE: discharge_mw - charge_mw, Quantity.DISCHARGE: discharge_mw}
        amounts |= found.placed or {}
        constants = 0.0 - np.bincount(rows["first"], row_prices * rows["limit"], len(load_price))
        for quantity in (amounts.keys() & earnings.keys()) - {Quantity.UNSERVED, Quantity.SURPLUS}:
            constants -= (earnings[quantity] * amounts[quantity]).sum(axis=0)
        renewable_mw = np.where(load_price > 0, system.renewable_max_mw, system.renewable_min_mw)
        if Quantity.RENEWABLE in amounts:
            renewable_mw = amounts[Quantity.RENEWABLE].sum(axis=0)
        stores_mw = amounts[Quantity.STORE].sum(axis=0)
        left_mw = system.load_mw - renewable_mw - stores_mw
        cover_mw = (
            left_mw + system.reserve_mw if system.deliverable else system.required_mw - stores_mw
        )
        return slopes, constants + energy_price * left_mw + reserve_price * cover_mw

    def _least_values(self, output_price: FloatTable, tonne_price: FloatTable | None) -> FloatTable:
        """By unit and hour: its fuel less what its output and tonnes earn, at their least."""
        system, segments = self._system, self._system.segments[:, None]
        names, owners = ("cost_fixed", "cost_linear", "cost_quadratic"), system.segments["row"]
        fixed, linear, quadratic = costs = [segments[name] for name in names]
        if tonne_price is not None and (tonnes := self._coupling.tonnes):
            fixed, linear, quadratic = (
                cost - tonne_price[owners] * tonnes.segments[name][:, None]
                for cost, name in zip(costs, names, strict=True)
            )
        linear = linear - output_price[owners]
        mw = (-linear / (2 * quadratic).clip(min=1e-30)).clip(
            segments["low_mw"], segments["high_mw"]
        )
        values = fixed + (linear + quadratic * mw) * mw
        return np.minimum.reduceat(values, system.rows["first_segment"][: system.units])

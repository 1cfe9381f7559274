"""Finds prices by column generation on the MILP's own linear relaxation (Sadykov and Vanderbeck,
2013).

Each binding row needs an output at the margin. If there are many more such rows than units, a mix
of whole plans reaches that only slowly. Here a plan instead frees the cells in which it differs
from the plans before it, and the programme decides all outputs.
"""

from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from wtuc_cli.kernels.jit import FloatTable
from wtuc_cli.kernels.system import FREE, System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import run_or_restart
from wtuc_cli.solver.milp.formulation import Formulation
from wtuc_cli.solver.milp.fuel import Tangents
from wtuc_cli.solver.milp.quantities import Around
from wtuc_cli.solver.price_levels import cost_scale, miss_price
from wtuc_cli.solver.relaxation.column_generation import ColumnGeneration, Node
from wtuc_cli.solver.relaxation.parameters import BRANCHING, LONG_HORIZON, SIFTING
from wtuc_cli.solver.relaxation.pricing import Prices, Pricing
from wtuc_cli.solver.work import Work, is_mostly_stores


def has_long_horizon(system: System) -> bool:
    """Return whether the hours far outnumber the units."""
    return len(system.load_mw) > max(LONG_HORIZON.hours, LONG_HORIZON.hours_a_unit * system.units)


def suits_sifting(system: System, coupling: Coupling | None) -> bool:
    """Return whether lines, hours or stores would give a master programme too many rows."""
    has_lazy_rows = coupling is not None and coupling.is_lazy
    return has_lazy_rows or has_long_horizon(system) or is_mostly_stores(system)


class _Answer(NamedTuple):
    cost: float
    prices: Prices
    shares: FloatTable
    underpriced: float  # how far the tangents put its cost under the truth


class Sifting:
    def __init__(self, pricing: Pricing, generation: ColumnGeneration, work: Work) -> None:
        system = pricing.system
        self._system = system
        self._coupling = pricing.coupling
        self._pricing = pricing
        self._generation = generation
        self._work = work
        self._groups = np.arange(system.units)
        self._tangents = Tangents(system, self._groups, coupling=pricing.coupling)

    def root(self) -> Node:
        """Solve the programme and plan at its prices, in turn, until the two costs agree."""
        best, system = self._generation.first_prices(), self._system
        if not best.bound < system.cost_ceiling:
            return best
        self._held = np.r_[self._pricing.plans.on, system.held[system.units :]]
        for factor in SIFTING.first_price_factors:
            self._generation.bound_at(Prices(factor * best.prices.hourly, (), best.prices.rows))
            self._widen()
        for _ in range(SIFTING.most_rounds):
            if (answer := self._solve()) is None:
                break
            if (bound := self._generation.bound_at(answer.prices)) > best.bound:
                best = replace(best, bound=bound, prices=answer.prices)
            best = replace(best, shares=answer.shares)
            gap = answer.cost + answer.underpriced - best.bound
            if gap <= SIFTING.tolerance * abs(best.bound) or best.bound >= system.cost_ceiling:
                break
            if not (self._widen() or answer.underpriced):
                break
        return best

    def _widen(self) -> bool:
        """Take in the latest plans. Return whether any was new."""
        held = self._held[: self._system.units]
        differs = held + self._pricing.plans.on == 1
        held[differs] = FREE
        return bool(differs.any())

    def _refine_tangents(self, shares: FloatTable, mw: FloatTable, prices: Prices) -> float:
        """Return how far they underpriced these outputs, which are those of the shares on."""
        system, tangents, coupling = self._system, self._tangents, self._coupling
        if not tangents.curved.any():
            return 0.0
        shares, least_mw = shares[: system.units], system.rows["p_min_mw"][: system.units, None]
        is_on = shares > BRANCHING.whole
        mw = is_on * (least_mw + (mw - least_mw) / np.maximum(shares, BRANCHING.whole))
        under = tangents.shortfall(system, mw)
        if coupling and tangents.tonnes:
            under -= coupling.prices(prices.rows)[Quantity.TONNES] * tangents.shortfall(
                tangents.tonnes, mw
            )
        return float((under * is_on * shares).sum()) * tangents.touch(is_on.view(np.uint8), mw)

    def _solve(self) -> _Answer | None:
        system, coupling, scale = self._system, self._coupling, cost_scale(self._system)
        model = Formulation(
            system,
            self._held,
            self._groups,
            self._tangents,
            cost_scale=scale,
            miss_price=miss_price(system, coupling),
            coupling=coupling,
            around=Around(coupling.recent) if coupling else None,
        )
        highs = model.load({}, whole=False)
        while True:
            status = run_or_restart(highs, self._work.should_stop_sifting)
            self._work.bounded()
            if status != highspy.HighsModelStatus.kOptimal:
                return None
            if not model.refine(highs):
                break
        solution, columns = highs.getSolution(), model.cell_columns()
        hourly, rows = model.duals(np.array(solution.row_dual))
        hourly[1] = np.maximum(hourly[1], 0)
        values = np.array(solution.col_value)
        prices = Prices(hourly, (), coupling.affordable(rows)) if coupling else Prices(hourly)
        shares = np.where(columns >= 0, values[columns], self._held)
        underpriced = self._refine_tangents(shares, model.outputs_mw(values), prices)
        return _Answer(highs.getObjectiveValue() / scale, prices, shares, underpriced)

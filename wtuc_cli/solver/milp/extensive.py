"""The extensive form: one MILP with the shared commitment, and all else once for each outcome.

A problem on a forecast has one outcome. CVaR is stated as by Rockafellar and Uryasev (2000).
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import highspy
import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable, Floats, Ints
from wtuc_cli.kernels.system import OFF, System
from wtuc_cli.model.cvar import Risk
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.highs import Options
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.fuel import Fuel
from wtuc_cli.solver.milp.outcome import Outcome
from wtuc_cli.solver.milp.programme import Programme
from wtuc_cli.solver.price_levels import cost_scale

CutFuel = TypeVar("CutFuel", bound=Fuel, covariant=True)


class Case(NamedTuple, Generic[CutFuel]):
    """What the MILP needs of an outcome."""

    probability: float
    system: System
    coupling: Coupling | None
    fuel: CutFuel


class ExtensiveForm(Programme):
    """Each outcome commits the `fast` units anew. No group may hold both such units and others.

    With a `miss_price`, what is hard may be missed at that price, as in an `Outcome`.
    """

    def __init__(
        self,
        cases: Sequence[Case],
        held: BitTable,
        fast: NDArray[np.bool_],
        groups: Ints,
        risk: Risk | None,
        miss_price: float | None = None,
    ) -> None:
        super().__init__(cost_scale(system := cases[0].system))
        self._units, self._shape = system.units, held.shape
        used = ((held != OFF).any(axis=1) | (system.rows["initial_h"] > 0))[: system.units]
        used[0] |= not used.any()

        def commit(chosen: NDArray[np.bool_]) -> list[Counts]:
            rows = np.flatnonzero(chosen & used)
            return [Counts(self, system, held, rows, groups)] if len(rows) else []

        self.shared, self.outcomes, firsts = commit(~fast), [], []
        for self.weight, own, coupling, fuel in cases:
            firsts.append(len(self.low))
            counts = self.shared + commit(fast)
            outcome = Outcome(
                self, own, counts, fuel, held=held, miss_price=miss_price, coupling=coupling
            )
            self.outcomes.append(outcome)
        self.weight, self._cost_rows = 1.0, list[int]()
        if risk:
            columns = np.split(np.arange(len(self.low), dtype=np.int32), firsts)[1:]
            self._add_risk(risk, np.array([each.probability for each in cases]), columns)

    def _add_risk(self, risk: Risk, probability: Floats, columns: list[NDArray]) -> None:
        """The mean is charged already, so a share of it is given back. Costs that all outcomes
        share need no part in this, and each outcome's own count with its probability.
        """
        free, every = np.full(len(probability), np.inf), np.ones(len(probability), bool)
        totals = self.columns(-free, free, -risk.weight / self.cost_scale)
        for total, own in zip(totals[:, None], columns, strict=True):
            terms = [(total, -1), (own[None], self.cost_scale * self._cost[own])]
            self._cost_rows += self.kept_rows(terms, np.zeros(1), 0).places.tolist()
        edge = self.columns(-free[:1], free[:1], risk.weight / self.cost_scale)
        beyond = self.columns(0, free, risk.weight / risk.tail / self.cost_scale)
        self.rows(every, [(beyond, 1), (totals, -1), (edge, probability)], 0, np.inf)

    def loaded(self, options: Options, start: BitTable | None) -> highspy.Highs:
        highs = self.load(options)
        ends = [highs.getNumCol()]
        for outcome in self.outcomes:
            outcome.add_known(highs)
            ends.append(highs.getNumCol())
        costs = np.array(highs.getLp().col_cost_ if self._cost_rows else [])
        for row, first, end in zip(self._cost_rows, ends, ends[1:], strict=False):
            for column in first + np.flatnonzero(costs[first:end]):  # the priced misses of rows
                highs.changeCoeff(row, int(column), costs[column])
        if start is not None:
            columns = [self.outcomes[0].others.farms.on]
            values: list[NDArray] = [start[self._units : self._shape[0]]]
            for counts in self.shared:
                columns += [counts.on, counts.starts, counts.stops]
                values += counts.of(start)
            self.suggest(highs, np.concatenate(columns), np.concatenate(values))
        return highs

    def commitments(self, solution: Floats) -> BitTable:
        """By outcome, row and hour."""
        values = self.all_values(solution)
        on = np.zeros((len(self.outcomes), *self._shape), np.uint8)
        for own, outcome in zip(on, self.outcomes, strict=True):
            own[self._units :] = values[outcome.others.farms.on] > 0.5
            for units in outcome.units:
                units.counts.fill(own, values)
        return on

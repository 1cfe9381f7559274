import numpy as np
from numpy.typing import NDArray

from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.milp.commitment import Counts
from wtuc_cli.solver.milp.components.base import Component, by_hour
from wtuc_cli.solver.milp.fuel import Fuel, cost_at
from wtuc_cli.solver.milp.outputs import Outputs
from wtuc_cli.solver.milp.programme import Programme, Term


class Units(Component):
    """The outputs and fuel costs of the units that `counts` commits.

    `window_mw[least or most, unit, hour]` narrows the outputs of units that have no free cell.
    """

    def __init__(
        self,
        milp: Programme,
        system: System,
        counts: Counts,
        fuel: Fuel,
        window_mw: NDArray[np.float64] | None = None,
    ) -> None:
        self.counts, least_mw, most_mw = counts, counts.units["p_min_mw"], counts.units["p_max_mw"]
        self._fuel = fuel
        milp.charge(counts.on, cost_at(system, counts.firsts, least_mw))
        limits_mw = np.array([least_mw, most_mw])
        if window_mw is not None:
            limits_mw = np.where(counts.size == 1, window_mw[:, counts.firsts], limits_mw)
        together = fuel.curved[counts.firsts] & (window_mw is not None)
        outputs = Outputs(milp, counts, fuel.pieces(counts.firsts), limits_mw, together)
        self.pieces = outputs.pieces
        self.output = [by_hour((counts.on, least_mw)), by_hour((self.pieces, 1))]
        if system.deliverable:
            self._reach = [*map(by_hour, outputs.reach())]
            self.reserve = [*self._reach, *((columns, -mw) for columns, mw in self.output)]
        else:
            outputs.ramp_up(self.pieces)
            self.reserve = [by_hour((counts.on, most_mw))]

    def counted(self, quantity: Quantity) -> list[Term]:
        counts, least_mw = self.counts, self.counts.units["p_min_mw"]
        if quantity is Quantity.TONNES:
            assert self._fuel.tonnes, "the fuel must be cut for the coupling's tonnes"
            return [
                (counts.on, cost_at(self._fuel.tonnes, counts.firsts, least_mw)),
                (self.pieces, self._fuel.slopes(self._fuel.tonnes, counts.firsts)),
                *counts.start_terms(self._fuel.tonnes),
            ]
        terms: dict[Quantity, list[Term]] = {
            Quantity.OUTPUT: [(counts.on, least_mw), (self.pieces, 1)],
            Quantity.ON: [(counts.on, 1)],
            Quantity.STARTS: [(counts.starts, 1)],
        }
        return terms.get(quantity, [])

    def items(self, own: NDArray) -> NDArray:
        return self.counts.firsts[own]

    def output_and_reserve(self) -> list[Term]:
        return self._reach

    def outputs_mw(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """By group and hour: the output of a single unit, if it is on."""
        return self.counts.units["p_min_mw"] + values[self.pieces].sum(axis=2)

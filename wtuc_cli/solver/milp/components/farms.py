from numpy.typing import NDArray

from wtuc_cli.kernels.jit import BitTable
from wtuc_cli.kernels.system import OFF, ON, System
from wtuc_cli.solver.coupling.block import Quantity
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Programme, Term


class Farms(Component):
    """A farm that is on gives its scheduled power, and calls for reserve."""

    def __init__(self, milp: Programme, system: System, held: BitTable) -> None:
        self._first, held = system.units, held[system.units :]
        self.on = milp.columns(held == ON, held != OFF, system.wind_cost, whole=True)
        self._wind_mw, self._called_mw = (
            system.wind_mw.T,
            system.rows["capacity_mw"][system.units :],
        )
        self.output, self.reserve = [(self.on.T, self._wind_mw)], [(self.on.T, self._called_mw)]

    def counted(self, quantity: Quantity) -> list[Term]:
        weights = {Quantity.OUTPUT: self._wind_mw.T, Quantity.ON: 1}
        return [(self.on, weights[quantity])] if quantity in weights else []

    def items(self, own: NDArray) -> NDArray:
        return self._first + own

    def output_and_reserve(self) -> list[Term]:
        return [(self.on.T, self._wind_mw + self._called_mw)]  # a row may name a column only once

import numpy as np

from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.block import Quantity, Ranges
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Programme, Term


class Renewables(Component):
    """All of them as one, since they are free, and each by itself only if a row tells them apart.

    Their capacity is part of `System.required_mw`.
    """

    def __init__(self, milp: Programme, system: System, ranges: Ranges) -> None:
        self.mw = milp.columns(system.renewable_min_mw, system.renewable_max_mw, kept=True)
        self.output, self.reserve = [(self.mw, 1)], []
        milp.columns(1, 1, system.fixed_cost)
        if Quantity.RENEWABLE in ranges:
            self._each = milp.columns(*ranges[Quantity.RENEWABLE], kept=True)
            milp.kept_rows([(self._each.T, 1), (self.mw, -1)], np.zeros(len(self.mw)), 0)

    def counted(self, quantity: Quantity) -> list[Term]:
        return [(self._each, 1)] if quantity is Quantity.RENEWABLE else []

import numpy as np

from wtuc_cli.solver.coupling.block import Quantity, Ranges
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Columns, Programme, Term


class Links(Component):
    """A link loses nothing, so it has no part in the hourly rows."""

    def __init__(self, milp: Programme, ranges: Ranges) -> None:
        self.output, self.reserve = [], []
        self._mw = np.zeros((0, 0), np.int32)
        if Quantity.LINK in ranges:
            self._mw = milp.columns(*ranges[Quantity.LINK])

    def counted(self, quantity: Quantity) -> list[Term]:
        return [(self._mw, 1)] if quantity is Quantity.LINK else []

    def add_sizes(self, milp: Programme) -> Columns:
        """Add columns that are at least each flow, whichever way it goes."""
        sizes = milp.columns(np.zeros(self._mw.shape), np.inf)
        for sign in (1, -1):
            milp.rows(np.ones(sizes.shape, bool), [(sizes, 1), (self._mw, sign)], 0, np.inf)
        return sizes

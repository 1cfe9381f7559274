from wtuc_cli.solver.coupling.block import Quantity, Ranges
from wtuc_cli.solver.milp.components.base import Component
from wtuc_cli.solver.milp.programme import Programme, Term


class Links(Component):
    """A link loses nothing, so it has no part in the hourly rows."""

    def __init__(self, milp: Programme, ranges: Ranges) -> None:
        self.output, self.reserve = [], []
        if Quantity.LINK in ranges:
            self._mw = milp.columns(*ranges[Quantity.LINK])

    def counted(self, quantity: Quantity) -> list[Term]:
        return [(self._mw, 1)] if quantity is Quantity.LINK else []

"""Every component but the units. The MILP and the decompositions all take them from here."""

from typing import NamedTuple

from wtuc_cli.kernels.jit import BitTable
from wtuc_cli.kernels.system import System
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.milp.components.farms import Farms
from wtuc_cli.solver.milp.components.links import Links
from wtuc_cli.solver.milp.components.renewables import Renewables
from wtuc_cli.solver.milp.components.shortfalls import ShortfallColumns
from wtuc_cli.solver.milp.components.stores import Stores
from wtuc_cli.solver.milp.programme import Programme


class Others(NamedTuple):
    farms: Farms
    shortfalls: ShortfallColumns
    renewables: Renewables
    stores: Stores
    links: Links


def add_others(
    milp: Programme,
    system: System,
    held: BitTable,
    miss_price: float | None = None,
    coupling: Coupling | None = None,
) -> Others:
    ranges = coupling.ranges if coupling else {}
    return Others(
        Farms(milp, system, held),
        ShortfallColumns(milp, system, miss_price, by_bus=bool(coupling and coupling.by_bus)),
        Renewables(milp, system, ranges),
        Stores(milp, system),
        Links(milp, ranges),
    )

"""An evaluation where no hour can fail, as in the literature's systems without ramps.

It gives what `evaluate.py` gives there, and compiles in under half of the time.
"""

from wtuc_cli.kernels.jit import BitTables, Floats, kernel
from wtuc_cli.kernels.repair.workspace import Workspace, price_by_merit, repair, total_cost
from wtuc_cli.kernels.system import System


@kernel
def evaluate_plain(system: System, work: Workspace, commitments: BitTables, costs: Floats) -> None:
    for index in range(len(commitments)):
        on = commitments[index]
        repair(system, work, on)
        for hour in range(on.shape[1]):
            price_by_merit(system, work, on, hour)
        costs[index] = total_cost(system, work, on)

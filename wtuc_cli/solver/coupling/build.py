"""Gathers a problem's blocks. A new kind of row is named here."""

import numpy as np

from wtuc_cli.kernels.jit import Floats, FloatTable
from wtuc_cli.kernels.system import System, pack
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.block import Block, Quantity, Ranges
from wtuc_cli.solver.coupling.coupling import Coupling
from wtuc_cli.solver.coupling.rules import RuleLimits
from wtuc_cli.solver.coupling.tonnes import with_tonnes


def pack_coupled(problem: Problem) -> tuple[System, Coupling | None]:
    """The arrays for the kernels, and the rows that they do not know, if there are any."""
    system, grid = pack(problem), None
    blocks: list[Block] = [RuleLimits(problem, rule) for rule in problem.rules]
    counted: set[Quantity] = set()
    if problem.network:
        from wtuc_cli.solver.coupling.network import Grid  # only this needs SciPy

        grid = Grid(problem, problem.network)
        blocks += grid.blocks
        counted.update(grid.injections.by_bus)
    elif not blocks:
        return system, None
    counted.update(*(block.quantities for block in blocks))

    def ranges_in(load_mw: Floats, min_mw: FloatTable, max_mw: FloatTable) -> Ranges:
        ranges = {Quantity.LOAD: (load_mw[None],) * 2, Quantity.RENEWABLE: (min_mw, max_mw)}
        ranges |= grid.ranges(load_mw, max_mw) if grid else {}
        return {quantity: ends for quantity, ends in ranges.items() if quantity in counted}

    tonnes = None
    if Quantity.TONNES in counted:
        system, tonnes = with_tonnes(problem, system)
    most_cost = sum(block.most_cost for block in blocks)
    outcome = np.array(problem.load_mw, float), problem.renewable_min_mw, problem.renewable_max_mw
    items = {quantity: count for quantity, count in _items(problem).items() if quantity in counted}
    return (
        system._replace(cost_ceiling=float(system.cost_ceiling + 2 * most_cost)),
        Coupling(blocks, items, ranges_in, outcome, tonnes),
    )


def _items(problem: Problem) -> dict[Quantity, int]:
    network = problem.network
    buses, links = (len(network.buses), len(network.links)) if network else (1, 0)
    return {
        **dict.fromkeys((Quantity.OUTPUT, Quantity.ON), problem.shape[0]),
        **dict.fromkeys((Quantity.STARTS, Quantity.TONNES), len(problem.units)),
        Quantity.RENEWABLE: len(problem.renewables),
        **dict.fromkeys((Quantity.STORE, Quantity.DISCHARGE), len(problem.stores)),
        Quantity.LINK: links,
        **dict.fromkeys((Quantity.UNSERVED, Quantity.SURPLUS, Quantity.LOAD), buses),
    }

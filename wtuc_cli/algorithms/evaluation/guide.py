"""What the Lagrangian relaxation says of a problem. It is solved once in each process."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wtuc_cli.kernels.jit import BitTable, BitTables, FloatTable, Ints
from wtuc_cli.kernels.system import FREE, OFF, ON, System
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.coupling.block import Amounts
from wtuc_cli.solver.coupling.build import pack_coupled
from wtuc_cli.solver.decomposition import Decomposition
from wtuc_cli.solver.incumbent import Incumbent

# These three were set on four days of rts_gmlc. With 100 bits, good schedules were out of reach;
# with 500, the paper's algorithms no longer found them.
_DOUBTFUL_BITS = 250
_SIZE_POWER = 0.25  # a reduced cost is divided by this power of the unit's MW
_PULLED_SHARE = 0.25  # of the strings


class Guide(NamedTuple):
    held: BitTable  # the problem's own held cells, and those that the prices settle
    doubtful: Ints  # the open bits that the relaxation does not mix, least reduced cost first
    relaxed_on: BitTable
    earnings: Amounts  # of each quantity, from the coupling rows
    rounded: Incumbent  # a schedule near the relaxation, feasible if one was found
    bound: float
    seconds: float

    def pull(self, commitments: BitTables, rng: np.random.Generator) -> None:
        """In some strings, give all but the first few doubtful bits the relaxation's values.

        Random flips alone seldom undo a whole run of hours that the prices speak against.
        """
        for index in np.flatnonzero(rng.random(len(commitments)) < _PULLED_SHARE):
            bits = self.doubtful[int(len(self.doubtful) * rng.random() ** 2) :]
            commitments[index].put(bits, self.relaxed_on.take(bits))


_latest: dict[Problem, Guide] = {}


def guide_to(problem: Problem, on_step: Callable[[], None]) -> Guide:
    """`on_step` may raise an exception to give up."""
    if (guide := _latest.get(problem)) is None:
        guide = _new_guide(problem, on_step)
        _latest.clear()
        _latest[problem] = guide
    return guide


def _new_guide(problem: Problem, on_step: Callable[[], None]) -> Guide:
    started, (system, coupling) = time.perf_counter(), pack_coupled(problem)
    rng = np.random.default_rng(0)
    steps = Decomposition(system, rng, 1, on_step, lambda _: None, coupling=coupling)
    steps.find_prices()
    shares, reduced_costs = steps.root.shares, steps.reduced_costs()
    steps.round_up()
    while steps.cost >= system.cost_ceiling and steps.improve(steps.allowed_work):
        pass
    assert steps.best
    on = (shares > 0.5).astype(np.uint8)
    # The bits of the rounded schedule stay open, so that a feasible string is in reach.
    is_open = ~np.isclose(shares, on, rtol=0, atol=1e-6) | (steps.best.on != on)
    is_open[system.units :] = True
    doubtful = _cheapest_flips(system, on, reduced_costs, ~is_open & (system.held == FREE))
    is_open.flat[doubtful] = True
    held = np.where(is_open, system.held, on)
    earnings = coupling.prices(steps.root.prices.rows) if coupling else {}
    seconds = time.perf_counter() - started
    return Guide(held, doubtful, on, earnings, steps.best, steps.root.bound, seconds)


def _cheapest_flips(
    system: System, on: BitTable, reduced_costs: FloatTable, among: np.ndarray
) -> Ints:
    size_mw = np.abs(system.rows["capacity_mw"][:, None]).clip(min=1e-9)
    flip_costs = np.where(on, reduced_costs[OFF], reduced_costs[ON]) / size_mw**_SIZE_POWER
    return np.flatnonzero(among)[np.argsort(flip_costs[among], kind="stable")[:_DOUBTFUL_BITS]]

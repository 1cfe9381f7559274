from collections.abc import Iterator

from pydantic import Field

from wtuc_cli.algorithms.base import Algorithm
from wtuc_cli.algorithms.declaration import Scope, Traits
from wtuc_cli.algorithms.ruin_recreate.annealer import Annealer, Region
from wtuc_cli.algorithms.ruin_recreate.parameters import TEMPERATURES, UNDER_RAMPS
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.annealing.anneal import anneal
from wtuc_cli.kernels.annealing.ramps import anneal_ramped, dispatch_region
from wtuc_cli.kernels.annealing.record import splice
from wtuc_cli.kernels.annealing.state import take_up
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.dispatch import dispatch_kernels

_FEW_ROWS = 11  # smaller fleets are no easier, as each unit matters more
_LEAST_CYCLES = 200  # into which a budget of evaluations is cut


class RuinRecreate(Algorithm):
    """Simulated annealing over moves that plan a few units' hours exactly."""

    _scope = Scope(features=frozenset({"held units"}))
    _traits = Traits("Ruin and recreate", own_evaluations=True)

    effort: float = Field(default=4, gt=0, le=1e6, description="scales the evaluations in a cycle")
    heat: float = Field(default=1, gt=0, le=1e6, description="scales every temperature")

    def _kernels(self, problem: Problem) -> list[Kernel]:
        kernels: list[Kernel] = [anneal, take_up, splice]
        if problem.ramps:
            kernels += [anneal_ramped, dispatch_region]
        return kernels + dispatch_kernels(problem)

    def run(self, search: Search) -> None:
        a_cycle = min(self.effort * _size(search.problem), search.evaluations_left / _LEAST_CYCLES)
        annealer = Annealer(search, self.heat, a_cycle * (self.cycles or float("inf")))
        steps = (True for _ in _rounds(annealer, search.problem.ramps))
        for cycle in search.cycles(self.cycles):
            while search.evaluations < cycle * a_cycle:
                if not (annealer.can_work and next(steps, False)):
                    annealer.submit()
                    return
        annealer.submit()


def _size(problem: Problem) -> float:
    """Finding the optimum gets quickly harder up to 35 units, and then no harder up to 100."""
    rows, hours = problem.shape
    an_hour = min(max(_FEW_ROWS, rows) ** 3 / 400, max(100, rows)) + 1
    return hours * (an_hour + min(an_hour, 101) + 20 if problem.ramps else an_hour)


def _rounds(annealer: Annealer, ramps: bool) -> Iterator[None]:
    """Explore in many short rounds, polish the best, and only then bring in the ramps."""
    regions, share = annealer.regions(), UNDER_RAMPS.share_before if ramps else 1.0
    explored, polished, quenched = 0.8 * share, 0.93 * share, 0.97 * share
    for region, deadline in _sweep(regions, 0, explored):
        yield from annealer.explore(region, deadline)
    while annealer.progress < explored:
        yield from annealer.explore(annealer.random_region(), explored)
    if not ramps:
        yield from annealer.rescue()
    for region, deadline in _sweep(regions, explored, polished):
        yield from annealer.polish(region, deadline, TEMPERATURES.warm)
    for region, deadline in _sweep(regions, polished, quenched):
        yield from annealer.polish(region, deadline, TEMPERATURES.cold)
    if ramps:
        yield from annealer.rescue()
        for region, deadline in _sweep(regions, quenched, 0.97):
            yield from annealer.fit_ramps(region, deadline, TEMPERATURES.warm)
    annealer.submit()  # while a budget of seconds still has some left
    for region, deadline in _sweep(regions, 0.97, 1):
        yield from (annealer.fit_ramps if ramps else annealer.polish)(
            region, deadline, TEMPERATURES.cold
        )


def _sweep(regions: list[Region], start: float, end: float) -> list[tuple[Region, float]]:
    """Each region with the progress by which its round must end."""
    share = (end - start) / len(regions)
    return [(region, start + share * count) for count, region in enumerate(regions, start=1)]

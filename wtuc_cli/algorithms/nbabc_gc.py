from pydantic import Field

from wtuc_cli.algorithms.base import Probability
from wtuc_cli.algorithms.colony import Colony
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.nbabc import Nbabc
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.moves import bee_moves
from wtuc_cli.model.problem import Problem


class NbabcGc(Nbabc):
    """NBABC with genetic crossover (Singhal, Naresh and Sharma, section V-C)."""

    _traits = Traits("NBABC-GC")

    psi: tuple[Probability, Probability] = Field((0.9, 0.1), description="step size: first, last")
    limit: int = Field(30, ge=1, le=10**9, description="idle cycles before a source is abandoned")

    def _kernels(self, problem: Problem) -> list[Kernel]:
        return [*super()._kernels(problem), bee_moves.cross_with_best]

    def run(self, search: Search) -> None:
        colony = Colony(search, self.colony_size)
        for _ in search.cycles(self.cycles):
            psi = self.falling_psi(search)
            colony.send_employed_bees(psi)
            colony.cross_local_and_global_best()
            colony.send_onlookers(psi)
            colony.cross_local_and_global_best()
            colony.send_scouts(self.limit)

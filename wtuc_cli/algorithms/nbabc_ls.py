from pydantic import Field, ValidationInfo, field_validator

from wtuc_cli.algorithms.base import Probability
from wtuc_cli.algorithms.colony import Colony
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.nbabc import Nbabc
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.moves import bee_moves
from wtuc_cli.model.problem import Problem


class NbabcLs(Nbabc):
    """NBABC with a swap local search (Singhal, Naresh and Sharma, section V-B)."""

    _traits = Traits("NBABC-LS")

    alpha: Probability = Field(0.02, description="chance of a local search in a cycle")
    beta: int | None = Field(None, ge=1, description="sources searched; null is all")

    @field_validator("beta")
    @classmethod
    def _fits_the_colony(cls, beta: int | None, info: ValidationInfo) -> int | None:
        if beta is not None and beta > info.data.get("colony_size", beta):
            raise ValueError(f"must be at most colony_size ({info.data['colony_size']})")
        return beta

    def _kernels(self, problem: Problem) -> list[Kernel]:
        return [*super()._kernels(problem), bee_moves.swap_moves]

    def run(self, search: Search) -> None:
        colony = Colony(search, self.colony_size)
        for _ in search.cycles(self.cycles):
            psi = self.falling_psi(search)
            colony.send_employed_bees(psi)
            colony.send_onlookers(psi)
            colony.send_scouts(self.limit)
            if search.rng.random() < self.alpha:
                colony.search_locally(self.beta or self.colony_size)

from pydantic import Field, field_validator

from wtuc_cli.algorithms.base import Algorithm, PopulationSize, Probability
from wtuc_cli.algorithms.colony import Colony
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.search import Search
from wtuc_cli.kernels.jit import Kernel
from wtuc_cli.kernels.moves import bee_moves
from wtuc_cli.model.problem import Problem


class Nbabc(Algorithm):
    """New binary artificial bee colony (Singhal, Naresh and Sharma, section V-A)."""

    _traits = Traits("NBABC")

    colony_size: PopulationSize = Field(20, description="food sources")
    psi: tuple[Probability, Probability] = Field((0.5, 0.1), description="step size: first, last")
    limit: int = Field(20, ge=1, le=10**9, description="idle cycles before a source is abandoned")

    @field_validator("psi", mode="before")
    @classmethod
    def _one_number_is_constant(cls, psi: object) -> object:
        return (psi, psi) if isinstance(psi, int | float) else psi

    def falling_psi(self, search: Search) -> float:
        """Equation (29)."""
        first, last = self.psi
        return first - (first - last) * search.progress

    def _kernels(self, problem: Problem) -> list[Kernel]:
        return [
            bee_moves.jaccard_moves,
            bee_moves.roulette,
            bee_moves.keep_fitter,
            bee_moves.replace_abandoned,
        ]

    def run(self, search: Search) -> None:
        colony = Colony(search, self.colony_size)
        for _ in search.cycles(self.cycles):
            psi = self.falling_psi(search)
            colony.send_employed_bees(psi)
            colony.send_onlookers(psi)
            colony.send_scouts(self.limit)

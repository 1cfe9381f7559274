from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import BaseModel, ConfigDict, Field

from wtuc_cli.algorithms.declaration import Scope, Traits

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from wtuc_cli.algorithms.budget import Budget
    from wtuc_cli.algorithms.search import Search
    from wtuc_cli.kernels.jit import Kernel
    from wtuc_cli.model.problem import Problem

Probability = Annotated[float, Field(ge=0, le=1)]
PopulationSize = Annotated[int, Field(ge=2, le=100_000)]


class Algorithm(BaseModel):
    """A search method. Its annotated fields are its parameters, and `run` is one run."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # The underscores leave every plain name free for a user's parameters.
    _scope: ClassVar[Scope] = Scope()
    _traits: ClassVar[Traits] = Traits()

    cycles: int | None = Field(default=200, ge=0, description="null runs until the budget is spent")

    @classmethod
    def _own_traits(cls) -> Traits:
        """A subclass may work in another way, so it inherits no traits."""
        return vars(cls).get("_traits", Traits())

    def _kernels(self, problem: Problem) -> list[Kernel]:
        """The kernels that `run` calls itself. They are compiled before the clock starts."""
        return []

    def _repairs_strings(self, problem: Problem, budget: Budget) -> bool:
        """Whether `run` calls `search.evaluate`, whose kernels are slow to compile."""
        return True

    @abstractmethod
    def run(self, search: Search) -> ArrayLike | None:
        """Propose strings to `search`, which keeps the best, unless `run` returns another."""

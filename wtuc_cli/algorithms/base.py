from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated

from pydantic import BaseModel, ConfigDict, Field

if TYPE_CHECKING:
    from wtuc_cli.algorithms.search import Search
    from wtuc_cli.model.problem import Problem

Probability = Annotated[float, Field(ge=0, le=1)]
PopulationSize = Annotated[int, Field(ge=2, le=100_000)]


class Algorithm(BaseModel):
    """A search method. Its annotated fields are its parameters, and `run` is one run."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    cycles: int | None = Field(default=200, ge=0, description="null runs until the budget is spent")

    def _require_suitable(self, problem: Problem) -> None:
        """Raise an `InputError` before any run, if this method cannot take the problem."""

    @abstractmethod
    def run(self, search: Search) -> None:
        """Propose strings to `search`, which keeps the best."""

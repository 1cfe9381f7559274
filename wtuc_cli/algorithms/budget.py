from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """The most that one run may use. `Search` enforces it."""

    evaluations: int | None = None
    seconds: float | None = None


class BudgetSpent(BaseException):
    """Ends a run. It is no `Exception`, so that an algorithm's own handlers let it through."""

"""What an algorithm says of itself: the problems that it can solve, and how to report on it."""

from dataclasses import dataclass
from typing import Literal

from wtuc_cli.model.problem import Problem

Feature = Literal[
    "penalties",
    "held units",
    "stores",
    "stores with hourly limits",
    "scenarios",
    "risk",
    "rules",
    "rules and scenarios",
    "a network",
    "a network and scenarios",
]
SEARCH_FEATURES: frozenset[Feature] = frozenset(
    {
        "penalties",
        "held units",
        "stores",
        "stores with hourly limits",
        "scenarios",
        "risk",
        "rules",
        "rules and scenarios",
        "a network",
    }
)
_RELAXED_H = 744  # the longest horizon of the relaxation, which gives the prices of coupling rows


@dataclass(frozen=True)
class Scope:
    """The features that an algorithm is known to solve, so that a new one is refused.

    The default is what `Search` can do. Any problem may have an emission price.
    """

    features: frozenset[Feature] = SEARCH_FEATURES
    most_hours: int | None = None

    def objection(self, problem: Problem) -> str | None:
        """Why the problem is out of scope, in words that follow the algorithm's name."""
        if lacking := [feature for feature in features(problem) if feature not in self.features]:
            return f"cannot solve a problem with {' or '.join(lacking)}"
        if self.most_hours is not None and problem.hours > self.most_hours:
            return f"plans at most {self.most_hours} hours, and this problem has {problem.hours:,}"
        if rows_bind_the_dispatch(problem) and problem.hours > _RELAXED_H:
            return f"plans at most {_RELAXED_H} hours at once with a network or rules on output"
        return None


GUIDED = Scope(SEARCH_FEATURES - {"scenarios"}, _RELAXED_H)


@dataclass(frozen=True)
class Traits:
    """What a report must know. It is stored with the results, as reports read nothing else."""

    title: str | None = None  # the printed name; by default, the name in the config or the class's
    own_evaluations: bool = False  # one is other work than the repair and dispatch of a string


def features(problem: Problem) -> list[Feature]:
    has_scenarios, has_network = problem.scenarios is not None, problem.network is not None
    present: dict[Feature, bool] = {
        "penalties": bool(problem.penalties) and not has_scenarios,  # which bring their own
        "held units": any(unit.held for unit in problem.units),
        "stores": bool(problem.stores),
        "stores with hourly limits": any(store.has_series for store in problem.stores),
        "scenarios": has_scenarios,
        "risk": problem.risk is not None,
        "rules": bool(problem.rules) and not has_scenarios,
        "rules and scenarios": bool(problem.rules) and has_scenarios,
        "a network": has_network and not has_scenarios,
        "a network and scenarios": has_network and has_scenarios,
    }
    return [feature for feature, is_present in present.items() if is_present]


def rows_bind_the_dispatch(problem: Problem) -> bool:
    return bool(problem.network or {rule.sum for rule in problem.rules} - {"hours_on", "starts"})

"""What is known in each window of a rolling run, and what then comes."""

from dataclasses import dataclass, replace

from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.uncertainty.sources import Uncertainty, with_fast_starts
from wtuc_cli.uncertainty.streams import Purpose
from wtuc_cli.uncertainty.windows import State, window


@dataclass(frozen=True, eq=False)
class Rolling:
    forecast: Problem  # the whole horizon, as the plans see it
    step_h: int
    look_ahead_h: int
    uncertainty: Uncertainty
    came: Outcomes | None = None  # one outcome; None if the forecast is all there is
    scenarios: int = 0  # for each window
    fast_starts: frozenset[str] = frozenset()  # the units that the operator may start and stop

    def window(self, first: int, state: State | None = None) -> Problem:
        last = min(self.forecast.hours, first + self.step_h + self.look_ahead_h)
        return window(self.forecast, first, last, state)

    def to_plan(self, problem: Problem, first: int) -> Problem:
        """The window that begins at `first`, as the algorithm gets it."""
        if not self.scenarios:
            return problem
        drawn = self.uncertainty.outcomes(problem, self.scenarios, Purpose.PLAN, first)
        return with_scenarios(problem, drawn)

    def to_operate(self, problem: Problem, first: int) -> Problem:
        """The window as the operator gets it, with what came as its one scenario."""
        assert self.came is not None
        came = replace(self.came, mw=self.came.mw[..., first : first + problem.hours])
        return with_scenarios(with_fast_starts(problem, self.fast_starts), came)

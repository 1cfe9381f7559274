"""What is known in each window of a rolling run, and what then comes."""

from dataclasses import dataclass, replace

import numpy as np

from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.uncertainty.sources import Uncertainty
from wtuc_cli.uncertainty.streams import Purpose
from wtuc_cli.uncertainty.windows import window


@dataclass(frozen=True, eq=False)
class Rolling:
    forecast: Problem  # the whole horizon, as the plans see it
    step_h: int
    look_ahead_h: int
    uncertainty: Uncertainty
    came: Outcomes | None = None  # one outcome; None if the forecast is all there is
    scenarios: int = 0  # for each window
    fast_starts: frozenset[str] = frozenset()  # the units that the operator may start and stop

    def window(self, first: int) -> Problem:
        last = min(self.forecast.hours, first + self.step_h + self.look_ahead_h)
        return window(self.forecast, first, last)

    def to_plan(self, problem: Problem, first: int) -> Problem:
        """The window that begins at `first`, as the algorithm gets it."""
        if not self.scenarios:
            return problem
        drawn = self.uncertainty.outcomes(problem, self.scenarios, Purpose.PLAN, first)
        return with_scenarios(problem, drawn)

    def to_replay(self, problem: Problem, first: int) -> Problem:
        """The window with one scenario: what came in the kept hours, and then the forecast."""
        assert self.came is not None
        series = {each.name: each.max_mw for each in problem.renewables}
        mw = np.array([[series[name] for name in self.came.sources]], float)
        mw[..., : self.step_h] = self.came.mw[..., first : first + self.step_h]
        return with_scenarios(problem, replace(self.came, mw=mw))

"""What is known in each window of a rolling run, and what then comes."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import stores_in_outcomes, with_scenarios
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.uncertainty.sources import Uncertainty, with_fast_starts
from wtuc_cli.uncertainty.streams import Purpose
from wtuc_cli.uncertainty.windows import State, window

_PRIOR_H = 24  # of a true forecast are counted in, so that the first errors do not sway the mean


@dataclass(frozen=True, eq=False)
class Rolling:
    forecast: Problem  # the whole horizon, as the plans see it
    step_h: int
    look_ahead_h: int
    uncertainty: Uncertainty
    came: Outcomes | None = None  # one outcome; None if the forecast is all there is
    scenarios: int = 0  # for each window
    fast_starts: frozenset[str] = frozenset()  # the units that the operator may start and stop

    def window_end(self, first: int) -> int:
        """The hour after the last one of the window that begins at `first`."""
        return min(self.forecast.hours, first + self.step_h + self.look_ahead_h)

    def window(self, first: int, state: State | None = None) -> Problem:
        return window(self._as_judged, first, self.window_end(first), state)

    def as_expected(self, first: int, end: int, state: State | None) -> Problem:
        """The hours from `first` to before `end`, as they are known when that window is planned.

        Of uncertain wind after the window, only the mean is known.
        """
        problem, last = window(self._as_judged, first, end, state), self.window_end(first)
        if self.came is None:
            return problem

        came_mw = dict(zip(self.came.sources, self.came.mw[0, :, :first], strict=True))
        renewables = []
        for own, whole in zip(problem.renewables, self.forecast.renewables, strict=True):
            if own.name in came_mw:
                most_mw = fmean(whole.max_mw[last:]) * _share_that_came(whole, came_mw[own.name])
                least_mw = min(most_mw, fmean(whole.min_mw[last:]))
                own = replace(
                    own,
                    min_mw=whole.min_mw[first:last] + (least_mw,) * (end - last),
                    max_mw=whole.max_mw[first:last] + (most_mw,) * (end - last),
                )
            renewables.append(own)
        penalties = problem.penalties.completed()
        return replace(problem, renewables=tuple(renewables), penalties=penalties)

    @cached_property
    def _as_judged(self) -> Problem:
        """A run on the wind that came is judged as an outcome, so final levels have prices."""
        if self.came is None:
            return self.forecast
        return replace(self.forecast, stores=stores_in_outcomes(self.forecast))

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


def _share_that_came(forecast: Renewable, came_mw: NDArray[np.float64]) -> float:
    """Of the energy that was forecast for the hours so far. It corrects a biased forecast."""
    prior_mwh = _PRIOR_H * fmean(forecast.max_mw)
    forecast_mwh = prior_mwh + sum(forecast.max_mw[: len(came_mw)])
    return (prior_mwh + came_mw.sum().item()) / forecast_mwh if forecast_mwh else 1.0

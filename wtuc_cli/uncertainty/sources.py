"""Where a problem's outcomes come from: a file, or else its farms and a history."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np

from wtuc_cli.errors import InputError
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.realisation import in_scenario
from wtuc_cli.text import counted
from wtuc_cli.uncertainty.copula import correlated, draw_farm
from wtuc_cli.uncertainty.history import History, can_draw, draw_history, draw_weeks
from wtuc_cli.uncertainty.streams import Purpose, stream

ACTUAL = "actual"  # the label of what really came
_MW_DECIMALS = 3  # machines differ in the last bits of a sine or a logarithm


@dataclass(frozen=True)
class Uncertainty:
    history: History | None = None
    start: int | None = None  # the horizon's first hour, as the history numbers its own
    given: Outcomes | None = None  # those of a file
    correlation: float = 0.9  # of neighbouring hours
    seed: int = 1
    farm_correlation: float = 1.0  # of any two farms, so that splitting one changes nothing
    past_only: bool = False  # whether a window learns only from the hours before it

    def covers(self, problem: Problem) -> bool:
        """Whether anything in the problem is uncertain."""
        return bool(problem.farms or self.history or self.given)

    def outcomes(
        self, problem: Problem, count: int, purpose: Purpose, first_hour: int = 0
    ) -> Outcomes:
        """A larger count begins with the same outcomes.

        `problem` may be a window that begins at `first_hour` of the horizon. A file has only one
        set of outcomes, whatever the purpose: see `unseen`. If the window has too little past,
        the history's plants follow their forecast.
        """
        if self.given:
            first, hours = (
                first_of(self.given, count),
                slice(first_hour, first_hour + problem.hours),
            )
            load_mw = None if first.load_mw is None else first.load_mw[:, hours]
            return replace(first, mw=first.mw[:, :, hours], load_mw=load_mw)
        if not self.covers(problem):
            raise InputError("nothing is uncertain: there is no farm, history or file of outcomes")
        key = (self.seed, purpose, first_hour)
        names = [farm.name for farm in problem.farms]
        streams = (stream(*key, number) for number in range(1, len(names) + 1))
        shocks = (each.standard_normal((count, problem.hours)) for each in streams)
        mw = [
            draw_farm(farm, own, self.correlation)[:, None]
            for farm, own in zip(
                problem.farms, correlated(shocks, self.farm_correlation), strict=True
            )
        ]
        if history := self._known_at(first_hour):
            series = {each.name: each.max_mw for each in problem.renewables}
            forecast_mw = np.array([series[name] for name in history.names])
            start = None if self.start is None else self.start + first_hour
            names += history.names
            if self.lacks_past(problem.hours, purpose, first_hour):
                count = count if problem.farms else 1
                mw.append(np.tile(forecast_mw, (count, 1, 1)))
            else:
                random = stream(*key, 0)
                mw.append(draw_history(history, forecast_mw, start, count, purpose, random))
        labels = tuple(str(number) for number in range(1, count + 1))
        rounded_mw = np.concatenate(mw, axis=1).round(_MW_DECIMALS)
        return Outcomes(labels, np.full(count, 1 / count), tuple(names), rounded_mw)

    def lacks_past(self, hours: int, purpose: Purpose, first_hour: int) -> bool:
        """Whether a window may learn only from its past, and has too little of it."""
        history = self._known_at(first_hour)
        if not self.past_only or history is None or self.start is None:
            return False
        return not can_draw(history, hours, self.start + first_hour, purpose)

    def _known_at(self, first_hour: int) -> History | None:
        """The history that a window may learn from."""
        if self.past_only and self.history and self.start is not None:
            return self.history.before(self.start + first_hour)
        return self.history

    def weeks(self, hours: int, count: int, purpose: Purpose) -> list[int] | None:
        """The history's week for each of `outcomes`. None if they are independent of each other."""
        if self.history is None:
            return None
        random = stream(self.seed, purpose, 0, 0)
        return draw_weeks(self.history, hours, self.start, count, purpose, random)

    def came(self, hours: int) -> Outcomes | None:
        """What really came, as one outcome, if the history holds all these hours."""
        history = self.history
        if history is None or (mw := history.during(history.actual_mw, self.start, hours)) is None:
            return None
        return Outcomes((ACTUAL,), np.ones(1), history.names, mw[None])


def as_forecast(problem: Problem) -> Problem:
    """The outcome of a two-stage problem in which the forecast comes true."""
    forecast = Outcomes(("forecast",), np.ones(1), (), np.zeros((1, 0, problem.hours)))
    return in_scenario(replace(problem, scenarios=forecast), 0)


def with_fast_starts(problem: Problem, names: Collection[str]) -> Problem:
    units = tuple(replace(unit, fast_start=unit.name in names) for unit in problem.units)
    return replace(problem, units=units)


def unseen(outcomes: Outcomes, planned: Iterable[Outcomes]) -> Outcomes | None:
    """Those that are none of these plans' scenarios, whatever their labels. None if none is."""
    seen = {key for scenarios in planned for key in _keys(scenarios)}
    fresh = [index for index, key in enumerate(_keys(outcomes)) if key not in seen]
    if len(fresh) == len(outcomes):
        return outcomes
    return _normalised(outcomes.chosen(fresh)) if fresh else None


def _keys(outcomes: Outcomes) -> list[bytes]:
    tables = [outcomes.mw[:, np.argsort(outcomes.sources)]] if outcomes.sources else []
    tables += [] if outcomes.load_mw is None else [outcomes.load_mw[:, None]]
    return [each.tobytes() for each in np.concatenate(tables, axis=1).round(_MW_DECIMALS) + 0.0]


def first_of(outcomes: Outcomes, count: int) -> Outcomes:
    if count > len(outcomes):
        has = counted(len(outcomes), "outcome")
        raise InputError(f"{count:,} are asked for, and the file can give only {has}")
    return outcomes if count == len(outcomes) else _normalised(outcomes.chosen(range(count)))


def digest_of(outcomes: Outcomes) -> str:
    """Equal for the same outcomes in the same order."""
    chances = outcomes.probability.round(12).tobytes()
    return hashlib.sha256(b"".join([chances, *_keys(outcomes)])).hexdigest()[:16]


def _normalised(outcomes: Outcomes) -> Outcomes:
    return replace(outcomes, probability=outcomes.probability / outcomes.probability.sum())

"""The section `rolling`. Its problem is the system on the wind that came, however it plans."""

from dataclasses import replace

from pydantic import Field

from wtuc_cli.config.fields import Count, Section
from wtuc_cli.config.mistakes import under
from wtuc_cli.config.problem_source import Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.rules import require_prices
from wtuc_cli.config.sections.uncertainty import UncertaintySection, drawn
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_HOURS
from wtuc_cli.model.realisation import in_scenario, with_scenarios
from wtuc_cli.text import counted
from wtuc_cli.uncertainty.history import LEAST_DAYS
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.streams import Purpose


class RollingSection(Section):
    step_h: Count = Field(24, ge=1, le=MAX_HOURS)
    look_ahead_h: Count = Field(24, ge=0, le=MAX_HOURS)
    perfect_forecast: bool = False


def add_rolling(
    source: ProblemSource,
    cache: ReadCache,
    section: RollingSection | None,
    uncertainty: UncertaintySection | None,
) -> ProblemSource:
    if section is None:
        if uncertainty and "learn_from" in uncertainty.model_fields_set:
            cache.note("uncertainty.learn_from has no effect, as this is not a rolling run")
        return source
    scenarios = source.settings().get("scenarios", 0)
    with under("rolling"):
        if source.uncertainty.came(source.problem.hours) is None:
            _refuse_without_what_came(source, section, scenarios)
        else:
            require_prices(source.problem)
        if scenarios and section.perfect_forecast:
            raise InputError("scenarios cannot stand beside rolling.perfect_forecast; give 0")
    source = with_rolling(source, cache, section, uncertainty or UncertaintySection())
    if scenarios:  # too many, or too short a history, shows at once
        assert source.rolling
        first_window = replace(source, problem=source.rolling.window(0))
        with under("scenarios"):
            drawn(first_window, scenarios, Purpose.PLAN, cache.notes)
    return source


def with_rolling(
    source: ProblemSource,
    cache: ReadCache,
    section: RollingSection,
    uncertainty: UncertaintySection,
) -> ProblemSource:
    """Plan the problem window by window, and judge it on the wind that came, if that is known."""
    forecast = problem = source.problem
    scenarios, came = source.settings().get("scenarios", 0), source.uncertainty.came(problem.hours)
    phrases = [f"rolling by {section.step_h:,} h with {section.look_ahead_h:,} h of look-ahead"]
    if scenarios:
        phrases.append(f"{counted(scenarios, 'scenario')} a window")
    if came:
        problem = in_scenario(with_scenarios(forecast, came), 0)
        phrases.append("operated on the wind that came")
    if section.perfect_forecast:
        series = zip(forecast.renewables, problem.renewables, strict=False)
        known = (replace(each, min_mw=it.min_mw, max_mw=it.max_mw) for each, it in series)
        forecast = replace(forecast, renewables=tuple(known))
        uncertain = (each.name for each in forecast.renewables if each.uncertain)
        source = source.adding(Part(plant_origins=dict.fromkeys(uncertain, "the wind that came")))
    if source.uncertainty.history:
        source = _with_learning(source, cache, section, uncertainty.learn_from, scenarios)
    rolling = Rolling(
        forecast,
        section.step_h,
        section.look_ahead_h,
        source.uncertainty,
        came,
        scenarios,
        source.fast_starts,
    )
    source = source.adding(Part({"rolling": section.model_dump()}, phrases=phrases))
    return replace(source, problem=problem, rolling=rolling)


def _with_learning(
    source: ProblemSource,
    cache: ReadCache,
    section: RollingSection,
    learn_from: str,
    scenarios: int,
) -> ProblemSource:
    """Say which hours the scenarios learn from, and count the windows that have too few."""
    uncertainty = replace(source.uncertainty, past_only=learn_from == "past")
    hours, window_h = source.problem.hours, section.step_h + section.look_ahead_h
    firsts = range(0, hours, section.step_h) if scenarios else range(0)
    short = sum(uncertainty.lacks_past(min(window_h, hours - h), Purpose.PLAN, h) for h in firsts)
    if short:
        cache.note(
            f"scenarios: in {short:,} of {counted(len(firsts), 'window')}, the history has too "
            f"little past to learn from ({LEAST_DAYS} days at least), so the forecast stands for "
            "the scenarios; start later in the history, or give uncertainty.learn_from: all"
        )
    part = Part(
        {"uncertainty.learn_from": learn_from},
        origin={"windows_without_past": short} if short else {},
    )
    return replace(source.adding(part), uncertainty=uncertainty)


def _refuse_without_what_came(
    source: ProblemSource, section: RollingSection, scenarios: int
) -> None:
    """Only a run in which nothing is declared uncertain may take its series to come true."""
    history, start = source.uncertainty.history, source.uncertainty.start
    needed = "an uncertainty.history that holds what came in every hour of the horizon"
    if history and start is None:
        raise InputError(
            "hour 1 has no place in uncertainty.history, so what came is not known; give "
            "uncertainty.start, as a date or as the number of the history's hour"
        )
    if history and start is not None:
        hours = range(source.problem.hours)
        gaps = [h for h in hours if history.during(history.actual_mw, start + h, 1) is None]
        raise InputError(
            f"uncertainty.history lacks what came in {counted(len(gaps), 'hour')} of the horizon, "
            f"first in hour {gaps[0] + 1:,}; fill the gaps, check uncertainty.start, or choose "
            "other days in system.load"
        )
    if source.uncertainty.given:
        raise InputError(f"uncertainty.file does not say what came; in its place, give {needed}")
    if scenarios or section.perfect_forecast:
        raise InputError(f"{'scenarios need' if scenarios else 'perfect_forecast needs'} {needed}")

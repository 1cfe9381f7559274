"""The sections `scenarios` and `risk`, which make a two-stage problem."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from wtuc_cli.config.fields import Section, Share
from wtuc_cli.config.mistakes import at, under
from wtuc_cli.config.problem_source import Input, Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.rules import require_prices
from wtuc_cli.config.sections.uncertainty import drawn
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.uncertainty.outcomes import outcomes_csv
from wtuc_cli.model.cvar import Risk
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.text import counted
from wtuc_cli.uncertainty.streams import Purpose

SCENARIOS_FILE = "scenarios.csv"


def _count(value: object) -> object:
    if value == "all" or (type(value) is int and value >= 0):
        return value
    raise ValueError(f"should be a number, or all for a file's, not {value!r}")


ScenarioCount = Annotated[int | Literal["all"], BeforeValidator(_count)]


class RiskSection(Section):
    weight: Share
    tail: Share = Field(Risk.tail, gt=0)


def add_scenarios(
    source: ProblemSource, cache: ReadCache, wanted: int | str | None, rolls: bool
) -> ProblemSource:
    given = source.uncertainty.given
    if not wanted or _is_calm(source):
        return source
    if source.problem.forecast_reserve:
        cache.note("system.forecast_reserve has no effect in a plan on scenarios")
    with under("scenarios"):
        require_prices(source.problem)
        if not (given or isinstance(wanted, int)):
            raise InputError("all is for uncertainty.file; say how many to draw, such as 100")
        count = wanted if isinstance(wanted, int) else len(given or ())
        if rolls:  # each window draws its own
            return source.adding(Part({"scenarios": count}))
        scenarios = drawn(source, count, Purpose.PLAN, cache.notes)
    return with_planned_scenarios(source, scenarios)


def with_planned_scenarios(source: ProblemSource, scenarios: Outcomes) -> ProblemSource:
    """Make the problem a two-stage one over these scenarios.

    Drawn scenarios are stored, so that a folder opens however a later release draws them.
    """
    inputs = []
    if not source.uncertainty.given:
        # A plant may have the name of another column.
        headings = tuple(f"mw_{number + 1}" for number in range(len(scenarios.sources)))
        numbered = replace(scenarios, sources=headings)
        inputs.append(Input(SCENARIOS_FILE, partial(outcomes_csv, numbered)))
    count, mwh = len(scenarios), scenarios.mw.sum(axis=(1, 2))
    line = (
        f"Scenarios: {count:,}, with {mwh.min():,.0f} to {mwh.max():,.0f} MWh of "
        f"uncertain output, and {scenarios.probability @ mwh:,.0f} on average"
    )
    part = Part({"scenarios": count}, [counted(count, "scenario")], [line], inputs)
    return replace(source, problem=with_scenarios(source.problem, scenarios)).adding(part)


def _is_calm(source: ProblemSource) -> bool:
    """Whether no farm has turbines, as at the first point of a sweep. That is no mistake."""
    return bool(source.idle_farms) and not source.uncertainty.covers(source.problem)


def add_risk(
    source: ProblemSource, section: RiskSection | None, scenarios: int | str | None
) -> ProblemSource:
    """With `scenarios: 0`, as at one point of a sweep, the plan is on the forecast."""
    if section and scenarios is None:
        fault = "is about the costs of scenarios, and there are none; add `scenarios: 100`"
        raise InputError(at(("risk",), fault))
    if section is None or not scenarios or _is_calm(source):
        return source
    return with_risk(source, section)


def with_risk(source: ProblemSource, section: RiskSection) -> ProblemSource:
    phrase = f"a weight of {section.weight:g} on the dearest {100 * section.tail:.6g}%"
    part = Part({"risk": section.model_dump()}, phrases=[phrase])
    return source.adding(part, risk=Risk(section.weight, section.tail))

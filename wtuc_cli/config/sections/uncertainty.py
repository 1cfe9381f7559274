"""The section `uncertainty`: where outcomes come from. `history` adds that source."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from wtuc_cli.config.fields import FilePath, Items, Name, Number, Section, Seed
from wtuc_cli.config.mistakes import at, under
from wtuc_cli.config.problem_source import MOST_NAMED, Input, Part, ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.limits import MAX_OUTCOME_VALUES, MAX_OUTCOMES
from wtuc_cli.inputs.plausibility import Suspicion, outcome_suspicions
from wtuc_cli.inputs.series.options import LoadOptions, Start
from wtuc_cli.inputs.uncertainty.outcomes import outcomes_csv, read_outcomes
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.text import first_few
from wtuc_cli.uncertainty.sources import Uncertainty
from wtuc_cli.uncertainty.streams import Purpose

DEFAULT_COUNT = 200  # of outcomes, in a sample or a replay
HISTORY_FILE, OUTCOMES_FILE = "history.csv", "outcomes.csv"
_FEW_DISTINCT = 0.9  # the share of different outcomes under which their repeats are noted


class HistoryEntry(Section):
    name: Name  # of a renewable, or a pattern
    forecast: LoadOptions
    actual: LoadOptions


class UncertaintySection(Section):
    history: Items[HistoryEntry] = ()
    start: Start = None
    file: FilePath | None = None
    correlation: Number = Field(default=Uncertainty.correlation, ge=0, le=1)
    farm_correlation: Number = Field(default=Uncertainty.farm_correlation, ge=0, le=1)
    seed: Seed = Uncertainty.seed
    learn_from: Literal["past", "all"] = "past"  # for the scenarios of a rolling run

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.file and self.history:
            raise ValueError("give either file (the outcomes) or history (to draw them from)")
        return self


def add_uncertainty(
    source: ProblemSource, cache: ReadCache, given: UncertaintySection | None, scenarios: object
) -> ProblemSource:
    """With `scenarios` alone it is stored too, so that a results folder keeps its defaults."""
    section, farms = given or UncertaintySection(), source.problem.farms
    if not (section.file or section.history or farms):
        if given and not source.idle_farms:
            fault = "names nothing uncertain; add history or file, or a farm under wind"
            raise InputError(at(("uncertainty",), fault))
        return source
    source = with_draws(source, section, is_stated=bool(given or scenarios))
    if not section.file:
        return source
    with under("uncertainty", "file"):
        outcomes, suspicions = cache.read(read_outcomes_file, Path(section.file), source)
        plants = {farm.name for farm in farms} | {each.name for each in source.problem.renewables}
        if set(outcomes.sources) - plants:
            names = first_few(_series_names(outcomes), MOST_NAMED)
            raise InputError(f"its outcomes are of {names}; keep those plants")
    return with_outcomes(source, outcomes, suspicions)


def with_draws(
    source: ProblemSource, section: UncertaintySection, *, is_stated: bool
) -> ProblemSource:
    """Set how outcomes are drawn. If that `is_stated`, a results folder keeps the settings."""
    settings = section.model_dump(include={"correlation", "farm_correlation", "seed"})
    source = replace(source, uncertainty=Uncertainty(**settings))
    farms, lines = source.problem.farms, []
    if farms and not section.file:
        line = (
            f"Uncertain: {first_few([farm.name for farm in farms], MOST_NAMED)}, by Weibull speeds "
            f"with a correlation of {section.correlation:g}"
        )
        if len(farms) > 1:
            line += f", and of {section.farm_correlation:g} between farms"
        lines.append(line)
    return source.adding(Part({"uncertainty": settings} if is_stated else {}, lines=lines))


def read_outcomes_file(
    path: Path, source: ProblemSource, *, notes: list[str]
) -> tuple[Outcomes, list[Suspicion]]:
    """Read a user's file of outcomes. Also return the checks that its values fail."""
    problem = source.problem
    outcomes = read_outcomes(path, problem, notes=notes, silence=["outcome_size"])
    copied = set(_series_names(outcomes)) - {farm.name for farm in problem.farms}
    if source.system.copies > 1 and copied:
        raise InputError(
            f"system.copies multiplies {first_few(sorted(copied), MOST_NAMED)}, but not a file of "
            "outcomes; in its place, give the units a count, and the load and renewables times"
        )
    return outcomes, list(outcome_suspicions(outcomes, problem, str(path)))


def with_outcomes(
    source: ProblemSource, outcomes: Outcomes, suspicions: Sequence[Suspicion] = ()
) -> ProblemSource:
    """Take the problem's outcomes from those of a file."""
    names = first_few(_series_names(outcomes), MOST_NAMED)
    part = Part(
        {"uncertainty.file": Input(OUTCOMES_FILE, partial(outcomes_csv, outcomes))},
        lines=[f"Uncertain: {names}, by {len(outcomes):,} outcomes of a file"],
        suspicions=suspicions,
    )
    return with_uncertain(source, part, outcomes.sources, given=outcomes)


def _series_names(outcomes: Outcomes) -> list[str]:
    if outcomes.load_mw is None:
        return [*outcomes.sources]
    return [*outcomes.sources, "the load"]


def with_uncertain(
    source: ProblemSource, part: Part, names: tuple[str, ...], **fields: Any
) -> ProblemSource:
    """With these renewables as forecasts, and these fields of its `Uncertainty`."""
    renewables = (replace(it, uncertain=it.name in names) for it in source.problem.renewables)
    source = source.adding(part, renewables=tuple(renewables))
    return replace(source, uncertainty=replace(source.uncertainty, **fields))


def stated_start(origin: dict[str, Any]) -> str | None:
    """The date of hour 1 in the name of a library's case, or in the load's `start`."""
    if date := re.fullmatch(r"\w+/(\d{4}-\d\d-\d\d)\w*", origin.get("pglib", "")):
        return date[1]
    start = origin.get("load", {}).get("start")
    return start if isinstance(start, str) else None


def drawn(source: ProblemSource, count: int, purpose: Purpose, notes: list[str]) -> Outcomes:
    """So many outcomes of the whole horizon, if that is within the limits."""
    problem, uncertainty = source.problem, source.uncertainty
    series = len(problem.farms) + sum(each.uncertain for each in problem.renewables)
    if count > (most := min(MAX_OUTCOMES, MAX_OUTCOME_VALUES // (max(series, 1) * problem.hours))):
        raise InputError(
            f"{count:,} outcomes are over the limit of {most:,}: at most {MAX_OUTCOMES:,} are "
            f"drawn, with at most {MAX_OUTCOME_VALUES:,} hourly values in all"
        )
    outcomes = uncertainty.outcomes(problem, count, purpose)
    if uncertainty.history and not uncertainty.lacks_past(problem.hours, purpose, 0):
        own_mw = outcomes.mw[:, len(problem.farms) :].reshape(count, -1)
        if own_mw.any() and (distinct := len(np.unique(own_mw, axis=0))) < _FEW_DISTINCT * count:
            notes.append(
                f"the history gives only {distinct:,} different outcomes, so among {count:,} some "
                "come more than once"
            )
    return outcomes

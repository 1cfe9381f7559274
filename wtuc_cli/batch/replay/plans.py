"""The plans to replay, and the outcomes that each must meet."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wtuc_cli.config.layers import leaves, locate, parse_overrides
from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.problems import load_stored
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.uncertainty import DEFAULT_COUNT, drawn, stated_start
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.uncertainty.outcomes import read_outcomes
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment
from wtuc_cli.results import layout
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord, best_record
from wtuc_cli.uncertainty.sources import first_of, unseen
from wtuc_cli.uncertainty.streams import Purpose


class NothingToReplayError(InputError):
    """The experiment is sound, but of a kind that has no replay."""


@dataclass(frozen=True, eq=False)
class StoredPlan:
    stored: StoredExperiment
    run: RunRecord
    source: ProblemSource  # after `--set`
    on: Commitment
    scenarios: Outcomes | None  # those that it was made on
    from_file: bool  # whether these were given, and so may be any


@dataclass(frozen=True, eq=False)
class SharedOutcomes:
    """What all the plans for one load and one wind meet."""

    outcomes: Outcomes
    came: Outcomes | None
    drawn: bool
    source: str  # for a caption


def require_of_the_problem(overrides: Sequence[str]) -> None:
    known = [key for key in PROBLEM_KEYS if key not in ("scenarios", "rolling")]
    for layer in parse_overrides(overrides):
        for key, _ in leaves(layer.values):
            if key[0] not in known:
                raise InputError(
                    f"--set {'.'.join(key)}: a replay can change only {', '.join(known)}; "
                    "--outcomes gives the number of outcomes"
                )


def read_plan(stored: StoredExperiment, overrides: Sequence[str], cache: ReadCache) -> StoredPlan:
    if stored.config.get("rolling"):
        raise NothingToReplayError(
            "it is a rolling run, whose plans change with the wind that comes"
        )
    source = stored.source()
    planned, from_file = source.problem, source.uncertainty.given is not None
    run = best_record(stored.runs)
    schedule = stored.best_schedule(planned)
    if run is None or schedule is None:
        raise InputError("it has no feasible run")
    if overrides:
        source = _changed(stored, overrides, cache)
    problem = source.problem
    names = [[unit.name for unit in each.units] for each in (planned, problem)]
    if names[0] != names[1] or planned.hours != problem.hours:
        raise InputError("--set changes its units or its hours, so its commitment no longer fits")
    on = np.ones(problem.shape, dtype=bool)
    on[: len(problem.units)] = schedule.on[: len(problem.units)]
    return StoredPlan(stored, run, source, on, planned.scenarios, from_file)


def _changed(stored: StoredExperiment, overrides: Sequence[str], cache: ReadCache) -> ProblemSource:
    """A stored load has no dates, so a history that is given now needs the date from elsewhere."""
    start, is_new = stated_start(stored.origin), "uncertainty" not in stored.config
    dated = start and is_new and any("history" in each for each in overrides)
    settings = ["scenarios=0", *([f"uncertainty.start={start}"] if dated else []), *overrides]
    known = len(cache.notes)
    try:
        return load_stored(stored.folder / layout.CONFIG, settings, cache)
    finally:  # how its own inputs are read is no news
        inputs = locate(layout.INPUTS, stored.folder)
        cache.notes[known:] = [note for note in cache.notes[known:] if inputs not in note]


def wind_of(problem: Problem) -> Hashable:
    """Equal for the problems that can meet the same outcomes."""
    farms = tuple(
        (f.name, f.k, f.c, f.capacity_mw, f.cut_in_speed, f.rated_speed, f.cut_out_speed)
        for f in problem.farms
    )
    return problem.load_mw, farms, tuple((each.name, each.max_mw) for each in problem.renewables)


def shared_by(
    plans: Sequence[StoredPlan],
    wanted: int | Path | None,
    refused: dict[Path, InputError],
    notes: list[str],
) -> SharedOutcomes:
    """For plans with the same `wind_of`. One that has seen all of a file is added to `refused`."""
    lender = _lender(plans, notes)
    source, uncertainty = lender.source, lender.source.uncertainty
    came = uncertainty.came(source.problem.hours)
    if isinstance(wanted, Path):
        given, name = read_outcomes(wanted, source.problem, notes=notes), wanted.name
    elif uncertainty.given:
        given, name = uncertainty.given, "uncertainty.file"
    elif uncertainty.covers(source.problem):
        outcomes = drawn(source, wanted or DEFAULT_COUNT, Purpose.REPLAY, notes)
        suspects = [plan for plan in plans if plan.from_file]
        outcomes = _fresh(outcomes, "this draw", suspects, refused, notes)
        return SharedOutcomes(outcomes, came, True, f"drawn from seed {uncertainty.seed}")
    else:
        raise NothingToReplayError(
            "nothing in it is uncertain; give --outcomes FILE, or --set uncertainty.history=..."
        )
    fresh = _fresh(given, name, plans, refused, notes)
    outcomes = first_of(fresh, wanted) if isinstance(wanted, int) else fresh
    return SharedOutcomes(outcomes, came, False, f"from {name}")


def _lender(plans: Sequence[StoredPlan], notes: list[str]) -> StoredPlan:
    """The plan whose `uncertainty` serves them all: the first that states the most."""

    def stated(plan: StoredPlan) -> tuple[bool, bool]:
        own = plan.source.uncertainty
        return bool(own.history or own.given), "uncertainty" in plan.source.settings()

    lender = max(plans, key=stated)
    if any(plan.source.uncertainty != lender.source.uncertainty for plan in plans):
        notes.append(
            f"the experiments differ in uncertainty; so that they meet the same outcomes, all with "
            f"the load and wind of {lender.stored.name} take its own, unless --set gives another"
        )
    return lender


def _fresh(
    given: Outcomes,
    name: str,
    plans: Sequence[StoredPlan],
    refused: dict[Path, InputError],
    notes: list[str],
) -> Outcomes:
    advice = "give others with --outcomes FILE"
    planned = []
    for plan in plans:
        if plan.scenarios and unseen(given, [plan.scenarios]):
            planned.append(plan.scenarios)
        elif plan.scenarios:
            seen = InputError(f"it was planned on every outcome of {name}; {advice}")
            refused[plan.stored.folder] = seen
    if not (fresh := unseen(given, planned)):
        raise InputError(f"the plans were made on every outcome of {name} between them; {advice}")
    if left_out := len(given) - len(fresh):
        notes.append(f"{left_out:,} outcomes of {name} are left out, as plans were made on them")
    return fresh

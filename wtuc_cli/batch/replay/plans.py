"""The plans to replay, and the outcomes that each must meet."""

import contextlib
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wtuc_cli.config.layers import leaves, parse_overrides
from wtuc_cli.config.names import PROBLEM_KEYS
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.sections.rules import require_prices
from wtuc_cli.config.sections.uncertainty import DEFAULT_COUNT, drawn, stated_start
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.uncertainty.outcomes import read_outcomes
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.schedule import Commitment
from wtuc_cli.model.store import HARD
from wtuc_cli.results import layout
from wtuc_cli.results.configs import FolderCache, load_stored
from wtuc_cli.results.reader import StoredExperiment
from wtuc_cli.results.records import RunRecord, best_record
from wtuc_cli.results.replays import Replay
from wtuc_cli.uncertainty.sources import first_of, unseen, with_fast_starts
from wtuc_cli.uncertainty.streams import Purpose

_FILE = "uncertainty.file"


class NothingToReplayError(InputError):
    """The experiment is sound, but of a kind that has no replay."""


@dataclass(frozen=True)
class Request:
    """The options of `wtuc replay`."""

    outcomes: int | Path | None = None
    overrides: tuple[str, ...] = ()
    foresight: bool = False
    force: bool = False
    silence: tuple[str, ...] = ()  # checks on a file of outcomes


@dataclass(frozen=True, eq=False)
class StoredPlan:
    stored: StoredExperiment
    run: RunRecord
    source: ProblemSource  # after `--set`
    problem: Problem  # with the units that may be started in an outcome
    on: Commitment
    scenarios: Outcomes | None  # those that it was made on
    from_file: bool  # whether these were given, and so may be any
    earlier: Replay | None  # what its folder holds


@dataclass(frozen=True, eq=False)
class SharedOutcomes:
    """What all the plans for one load and one wind meet."""

    outcomes: Outcomes
    came: Outcomes | None
    drawn: bool
    source: str  # for a caption
    correlation: float
    weeks: tuple[int, ...] | None = None


def require_of_the_problem(overrides: Sequence[str]) -> None:
    known = [key for key in PROBLEM_KEYS if key not in ("scenarios", "rolling")]
    for layer in parse_overrides(overrides):
        for key, _ in leaves(layer.values):
            if key[0] not in known:
                raise InputError(
                    f"--set {'.'.join(key)}: a replay can change only {', '.join(known)}; "
                    "--outcomes gives the number of outcomes"
                )


def read_plan(stored: StoredExperiment, request: Request, cache: FolderCache) -> StoredPlan:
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
    if request.overrides:
        source = _changed(stored, request.overrides, cache)
    problem = replace(
        with_fast_starts(source.problem, source.fast_starts), scenarios=None, risk=None
    )
    if stored.manifest["format_version"] < 5:
        problem = _with_default_final_prices(problem)
    require_prices(problem)
    names = [[unit.name for unit in each.units] for each in (planned, problem)]
    if names[0] != names[1] or planned.hours != problem.hours:
        raise InputError("--set changes its units or its hours, so its commitment no longer fits")
    on = np.ones(problem.shape, dtype=bool)
    on[: len(problem.units)] = schedule.on[: len(problem.units)]
    earlier = None
    with contextlib.suppress(InputError):  # a damaged replay is done again
        earlier = None if request.force else stored.replay()
    return StoredPlan(stored, run, source, problem, on, planned.scenarios, from_file, earlier)


def _with_default_final_prices(problem: Problem) -> Problem:
    """Before format 5, a final level was hard by default. A new replay prices it."""
    stores = (
        replace(store, final_price=None) if store.final_price == HARD else store
        for store in problem.stores
    )
    return replace(problem, stores=tuple(stores))


def _changed(
    stored: StoredExperiment, overrides: Sequence[str], cache: FolderCache
) -> ProblemSource:
    """A stored load has no dates, so a history that is given now needs the date from elsewhere."""
    start, is_new = stated_start(stored.origin), "uncertainty" not in stored.config
    dated = start and is_new and any("history" in each for each in overrides)
    settings = ["scenarios=0", *([f"uncertainty.start={start}"] if dated else []), *overrides]
    return load_stored(stored.folder / layout.CONFIG, settings, cache)


def wind_of(problem: Problem) -> Hashable:
    """Equal for the problems that can meet the same outcomes."""
    farms = tuple(
        (f.name, f.k, f.c, f.capacity_mw, f.cut_in_speed, f.rated_speed, f.cut_out_speed)
        for f in problem.farms
    )
    return problem.load_mw, farms, tuple((each.name, each.max_mw) for each in problem.renewables)


def shared_by(
    plans: Sequence[StoredPlan], request: Request, refused: dict[Path, InputError], notes: list[str]
) -> SharedOutcomes:
    """For plans with the same `wind_of`. One that has seen all of a file is added to `refused`."""
    wanted = request.outcomes
    source = _lender(plans, isinstance(wanted, Path), notes).source
    uncertainty, hours = source.uncertainty, source.problem.hours
    came, correlation = uncertainty.came(hours), uncertainty.correlation
    if isinstance(wanted, Path):
        silence = (*request.silence, *source.system.silence)
        given = read_outcomes(wanted, source.problem, notes=notes, silence=silence)
        fresh = _fresh(given, wanted.name, plans, refused, notes)
        return SharedOutcomes(fresh, came, False, f"from {wanted.name}", correlation)
    if uncertainty.given:
        fresh, caption = _fresh(uncertainty.given, _FILE, plans, refused, notes), f"from {_FILE}"
        count = _count(plans, request, caption, len(fresh), notes) if wanted else len(fresh)
        return SharedOutcomes(first_of(fresh, count), came, False, caption, correlation)
    if not uncertainty.covers(source.problem):
        raise NothingToReplayError(
            "nothing is uncertain; give --outcomes FILE, or --set uncertainty.history=..."
        )
    caption = f"drawn from seed {uncertainty.seed}"
    count = _count(plans, request, caption, math.inf, notes)
    suspects = [plan for plan in plans if plan.from_file]
    fresh = _fresh(
        drawn(source, count, Purpose.REPLAY, notes), "this draw", suspects, refused, notes
    )
    weeks = uncertainty.weeks(hours, count, Purpose.REPLAY)
    own_weeks = tuple(weeks[int(label) - 1] for label in fresh.labels) if weeks else None
    return SharedOutcomes(fresh, came, True, caption, correlation, own_weeks)


def _count(
    plans: Sequence[StoredPlan], request: Request, caption: str, most: float, notes: list[str]
) -> int:
    """The number of outcomes. It never falls under that of a stored replay which could go on."""
    stored = [it for plan in plans if (it := plan.earlier) and it.source == caption]
    if not isinstance(request.outcomes, int):
        return max([DEFAULT_COUNT, *(each.count for each in stored)])
    asked = request.overrides, request.foresight
    alike = [len(each.rows) for each in stored if (each.overrides, each.foresight) == asked]
    if request.outcomes < (count := int(min(most, max(alike, default=0)))):
        notes.append(f"the {count:,} stored outcomes are kept; add --force to replay fewer")
    return max(request.outcomes, count)


def _lender(plans: Sequence[StoredPlan], has_file: bool, notes: list[str]) -> StoredPlan:
    """The plan whose `uncertainty` serves them all: the first that states the most.

    Beside a file of outcomes, only its correlation still bears on them.
    """

    def stated(plan: StoredPlan) -> tuple[bool, bool]:
        own = plan.source.uncertainty
        return bool(own.history or own.given), "uncertainty" in plan.source.settings()

    lender = max(plans, key=stated)
    own, others = lender.source.uncertainty, [plan.source.uncertainty for plan in plans]
    if any(it.correlation != own.correlation if has_file else it != own for it in others):
        notes.append(
            f"the experiments differ in uncertainty{'.correlation' * has_file}; so that they are "
            f"judged alike, all with the load and wind of {lender.stored.name} take its own"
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
        notes.append(
            f"plans were made on {left_out:,} of the outcomes of {name}; those are left out"
        )
    return fresh

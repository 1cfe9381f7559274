"""Prices the outcomes that are missing, for any number of experiments, through one pool."""

import contextlib
import pickle
import threading
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.batch.observer import Observer
from wtuc_cli.batch.pool import Pool
from wtuc_cli.batch.replay.plans import (
    Request,
    SharedOutcomes,
    StoredPlan,
    read_plan,
    require_of_the_problem,
    shared_by,
    wind_of,
)
from wtuc_cli.batch.runs import OPEN_FOLDERS, BatchOptions, opened_pool
from wtuc_cli.batch.task import Task
from wtuc_cli.config.mistakes import raise_any
from wtuc_cli.config.sections.operation import require_fast_starts
from wtuc_cli.errors import InputError
from wtuc_cli.model.fingerprint import describe_rows, fingerprint
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.realisation import with_scenarios
from wtuc_cli.results import layout
from wtuc_cli.results.configs import FolderCache
from wtuc_cli.results.lock import locked
from wtuc_cli.results.reader import find_all, read_experiment
from wtuc_cli.results.replays import (
    Priced,
    ReplayManifest,
    ReplayWriter,
    missed_hours,
    priced_in,
    schedule_digest,
)
from wtuc_cli.results.run_files import Failure
from wtuc_cli.solver.recourse import operate, replay, replay_kernels
from wtuc_cli.text import counted, digest, first_few
from wtuc_cli.uncertainty.sources import digest_of, first_of

# Enough to repay setting up the dispatch, and few enough to share out among many workers.
_OUTCOMES_A_TASK = 25
_ACTUAL = -1  # in a task's key, in place of its first outcome
_DECIDING = ("fingerprint", "units", "labels", "foresight", "correlation")  # whether rows are kept


@dataclass(frozen=True, eq=False)
class Pending:
    """One plan's replay, with what its folder holds of it."""

    plan: StoredPlan
    shared: SharedOutcomes
    manifest: ReplayManifest
    kept: dict[int, Priced]
    has_actual: bool

    def parts(self) -> Iterator[tuple[int, Outcomes]]:
        """The outcomes still to be priced, in pieces, each with the place of its first."""
        outcomes = self.shared.outcomes
        if self.shared.came and not self.has_actual:
            yield _ACTUAL, self.shared.came
        for first in range(0, len(outcomes), _OUTCOMES_A_TASK):
            indices = range(first, min(first + _OUTCOMES_A_TASK, len(outcomes)))
            if not all(index in self.kept for index in indices):
                yield first, outcomes.chosen(indices)


@dataclass(frozen=True)
class Replays:
    """`refused` says, by folder, why an experiment is not replayed."""

    pending: list[Pending]
    refused: dict[Path, InputError]


def prepare_replays(places: Sequence[Path], request: Request, notes: list[str]) -> Replays:
    """Writes nothing. It raises if no experiment can be replayed."""
    require_of_the_problem(request.overrides)
    cache, replays = FolderCache(notes), Replays([], {})
    groups: dict[Hashable, list[StoredPlan]] = {}
    for folder in find_all(places):
        try:
            plan = read_plan(read_experiment(folder), request, cache)
            groups.setdefault(wind_of(plan.source.problem), []).append(plan)
        except InputError as error:
            replays.refused[folder] = error
    for plans in groups.values():
        try:
            shared = shared_by(plans, request, replays.refused, notes)
        except InputError as error:
            replays.refused.update({plan.stored.folder: error for plan in plans})
            continue
        for plan in plans:
            try:
                require_fast_starts(plan.source)
            except InputError as error:
                replays.refused[plan.stored.folder] = error
        plans = [plan for plan in plans if plan.stored.folder not in replays.refused]
        replays.pending.extend(_pending(plan, shared, request, notes) for plan in plans)
    if not replays.pending:
        raise_any(refusals(replays.refused))
    return replays


def refusals(refused: dict[Path, InputError]) -> list[str]:
    """A line for each cause."""
    by_cause: dict[str, list[str]] = {}
    for folder, error in refused.items():
        for message in error.messages:
            by_cause.setdefault(message, []).append(str(folder))
    return [f"{first_few(names, 3)} cannot be replayed: {why}" for why, names in by_cause.items()]


def _pending(
    plan: StoredPlan, shared: SharedOutcomes, request: Request, notes: list[str]
) -> Pending:
    outcomes, earlier = shared.outcomes, plan.earlier
    manifest = _manifest(plan, shared, request, outcomes)
    if earlier is None:
        return Pending(plan, shared, manifest, {}, False)
    alike = _manifest(plan, shared, request, first_of(outcomes, min(earlier.count, len(outcomes))))
    same = all(getattr(earlier, name) == getattr(alike, name) for name in _DECIDING)
    kept = priced_in(earlier, outcomes) if same else {}
    if earlier.rows and not kept:
        notes.append(
            f"a stored replay ({counted(len(earlier.rows), 'outcome')} {earlier.source}, "
            f"{'with' if earlier.foresight else 'without'} foresight) differs, and is replaced; "
            f"its files move to {layout.EARLIER_REPLAY}_N in the experiment's folder"
        )
    has_actual = same and earlier.actual is not None and earlier.came == manifest.came
    return Pending(plan, shared, manifest, kept, has_actual)


def _manifest(
    plan: StoredPlan, shared: SharedOutcomes, request: Request, outcomes: Outcomes
) -> ReplayManifest:
    return ReplayManifest(
        run=plan.run.run,
        schedule=schedule_digest(plan.stored.folder, plan.run.run),
        fingerprint=fingerprint(with_scenarios(plan.problem, outcomes)),
        outcomes=digest_of(outcomes),
        units=digest(repr(describe_rows(with_scenarios(plan.problem, first_of(outcomes, 1))))),
        came=fingerprint(with_scenarios(plan.problem, shared.came)) if shared.came else None,
        count=len(outcomes),
        hours=plan.problem.hours,
        drawn=shared.drawn,
        source=shared.source,
        overrides=request.overrides,
        foresight=request.foresight,
        correlation=None if request.foresight else shared.correlation,
        labels=digest(repr(outcomes.labels)),
        weeks=shared.weeks,
    )


def run_replays(replays: Replays, options: BatchOptions, observer: Observer) -> list[Path]:
    """The folders whose replay is whole. One that fails is added to `replays.refused`."""
    pending = replays.pending
    sizes = [len(part) for each in pending for _, part in each.parts()]
    total = sum(len(each.shared.outcomes) + bool(each.shared.came) for each in pending)
    kernels = []
    for each in pending:
        kernels += replay_kernels(each.plan.problem, foresight=each.manifest.foresight)
    with opened_pool(options, len(sizes), kernels, observer) as pool:
        observer.started(sum(sizes), total - sum(sizes), pool.workers)
        for first in range(0, len(pending), OPEN_FOLDERS):
            _run(pending[first : first + OPEN_FOLDERS], pool, observer, replays.refused)
    folders = (each.plan.stored.folder for each in pending)
    return [folder for folder in folders if folder not in replays.refused]


def _run(
    pending: list[Pending], pool: Pool, observer: Observer, refused: dict[Path, InputError]
) -> None:
    with contextlib.ExitStack() as stack:
        writers = {}
        for index, each in enumerate(pending):
            folder = each.plan.stored.folder
            try:
                stack.enter_context(locked(folder))
            except InputError as error:
                refused[folder] = error
                continue
            sets_aside = bool(each.plan.earlier and each.plan.earlier.rows and not each.kept)
            writers[index] = ReplayWriter(
                folder, each.manifest, each.kept, each.has_actual, sets_aside=sets_aside
            )
            stack.callback(writers[index].write)
        tasks = (task for index in writers for task in _tasks(index, pending[index]))
        for (index, first), result in stack.enter_context(contextlib.closing(pool.results(tasks))):
            if isinstance(result, Failure):
                refused.setdefault(pending[index].plan.stored.folder, InputError(result.reason))
                continue
            if first == _ACTUAL:
                writers[index].add_actual(result[0].row)
            else:
                writers[index].add(first, result)
            for _ in result:
                observer.advanced()


def _tasks(index: int, pending: Pending) -> Iterator[Task]:
    job = pickle.dumps((pending.plan.problem, pending.plan.on, pending.manifest.correlation))
    return (Task((index, first), _price, (job, part)) for first, part in pending.parts())


def _price(job: bytes, outcomes: Outcomes, stop: threading.Event | None) -> list[Priced] | Failure:
    problem, on, correlation = pickle.loads(job)
    problem, priced = with_scenarios(problem, outcomes), []
    for each in replay(problem, on) if correlation is None else operate(problem, on, correlation):
        for broken in each.verdict.violations[:1]:
            rule = f"{broken.rule}{f' of {broken.unit}' if broken.unit else ''}"
            return Failure(f"its schedule breaks the rule {rule} in hour {broken.hour}", "")
        priced.append(Priced(each.row, missed_hours(each.verdict.shortfalls)))
        if stop and stop.is_set():
            break
    return priced

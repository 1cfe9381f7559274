"""Does the missing runs of any number of experiments through one pool."""

import contextlib
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import joblib

from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.batch.observer import Observer
from wtuc_cli.batch.pool import Pool, local_pool
from wtuc_cli.batch.task import Task
from wtuc_cli.batch.worker import Job, finish
from wtuc_cli.config.experiments import Experiment
from wtuc_cli.config.mistakes import collected, raise_any
from wtuc_cli.config.names import folder_name
from wtuc_cli.kernels.jit import Kernel, compile_kernels
from wtuc_cli.model.proof import gap
from wtuc_cli.results.description import describe_experiment
from wtuc_cli.results.details import write_details
from wtuc_cli.results.lock import locked
from wtuc_cli.results.records import best_bound, read_records
from wtuc_cli.results.resume import Redo, begin_batch, resumable_manifest
from wtuc_cli.results.run_files import Failure
from wtuc_cli.results.summary import Summary, summarise
from wtuc_cli.results.writer import FolderWriter

OPEN_FOLDERS = 128  # each holds a lock file open, and macOS allows a process 256 files


@dataclass(frozen=True)
class BatchOptions:
    out: Path = Path("results")
    jobs: int | None = None  # None for every CPU granted
    scheduler: str | None = None
    force: bool = False
    may_fork: bool = False  # not in a notebook, whose libraries may have threads at work
    redo_changed: bool = False

    @property
    def redo(self) -> Redo:
        return "all" if self.force else "changed" if self.redo_changed else "none"

    def folder(self, experiment: Experiment) -> Path:
        return self.out / folder_name(experiment.name)


@dataclass(frozen=True)
class Outcome:
    """An experiment's folder after a batch."""

    experiment: Experiment
    folder: Path
    summary: Summary
    failures: dict[int, str]  # the reason for each run that failed
    lower_bound: float | None  # the best of the runs' own

    @property
    def gap(self) -> float | None:
        return gap(self.summary.best, self.lower_bound)

    @property
    def succeeded(self) -> bool:
        return self.summary.feasible_runs > 0 and not self.failures


def run_batch(
    experiments: Sequence[Experiment], options: BatchOptions, observer: Observer
) -> list[Outcome]:
    """Nothing is written until every experiment is known to fit its folder."""
    missing = _count_missing(experiments, options)
    unfinished = [each for each, count in zip(experiments, missing, strict=True) if count]
    built_in = all(each.method.source.module.startswith("wtuc_cli.") for each in unfinished)
    kernels: list[Kernel] = []
    for experiment in unfinished:
        job = _job(experiment, options.folder(experiment), observer)
        kernels += job.kernels(experiment.method.algorithm)
    with opened_pool(options, sum(missing), kernels, observer, built_in=built_in) as pool:
        requested = sum(experiment.config.runs for experiment in experiments)
        observer.started(sum(missing), requested - sum(missing), pool.workers)
        outcomes = []
        for first in range(0, len(experiments), OPEN_FOLDERS):
            outcomes += _run(experiments[first : first + OPEN_FOLDERS], pool, options, observer)
        return outcomes


def _count_missing(experiments: Sequence[Experiment], options: BatchOptions) -> list[int]:
    counts: list[int] = []
    messages: list[str] = []
    for experiment in experiments:
        folder, runs = options.folder(experiment), experiment.config.runs
        with collected(messages):
            resumed = folder.is_dir() and resumable_manifest(
                folder, describe_experiment(experiment), options.redo
            )
            counts.append(
                runs - sum(r <= runs for r in read_records(folder)[0]) if resumed else runs
            )
    raise_any(messages)
    return counts


@contextlib.contextmanager
def opened_pool(
    options: BatchOptions,
    tasks: int,
    kernels: list[Kernel],
    observer: Observer,
    *,
    built_in: bool = True,
) -> Iterator[Pool]:
    """A pool for so many tasks. Their kernels are compiled here, so workers only load them."""
    if options.scheduler is not None:
        from wtuc_cli.batch.cluster import cluster_pool

        if options.jobs:
            observer.warn("--jobs has no effect with --scheduler: all its workers are used")
        with cluster_pool(options.scheduler, observer.warn) as pool:
            yield pool
        return
    granted = joblib.cpu_count()
    if options.jobs and options.jobs > granted:
        observer.warn(f"--jobs {options.jobs} is more than the CPUs granted; using {granted}")
    workers = min(options.jobs or granted, granted)
    if tasks:
        compile_kernels(kernels, observer.compiling, on_two_cores=workers > 1)
    # A user's code is kept out of this process, even for one run: it may crash.
    workers = min(workers, max(tasks, 1 if built_in else 2))
    yield local_pool(workers, observer.warn, may_fork=options.may_fork and built_in)


def _run(
    experiments: Sequence[Experiment], pool: Pool, options: BatchOptions, observer: Observer
) -> list[Outcome]:
    with contextlib.ExitStack() as stack:
        claims = []
        for experiment in experiments:
            folder, description = options.folder(experiment), describe_experiment(experiment)
            stack.enter_context(locked(folder))
            earlier = resumable_manifest(folder, description, options.redo, observer.warn)
            claims.append((folder, description, earlier, experiment.source.problem))
        with contextlib.ExitStack() as ends:
            writers = [ends.enter_context(_ended(begin_batch(*c, observer.warn))) for c in claims]
            _do_missing(experiments, writers, pool, observer)
        for experiment, writer in zip(experiments, writers, strict=True):
            seconds = experiment.config.budget.seconds
            limit = seconds and seconds * experiment.config.runs
            problem, is_rolling = experiment.source.problem, bool(experiment.source.rolling)
            write_details(writer.folder, problem, limit, observer.warn, is_rolling=is_rolling)
    return list(map(_outcome, experiments, writers))


def _do_missing(
    experiments: Sequence[Experiment], writers: list[FolderWriter], pool: Pool, observer: Observer
) -> None:
    with contextlib.closing(pool.results(_tasks(experiments, writers, observer))) as results:
        for (index, run), result in results:
            writers[index].add(run, result)
            if isinstance(result, Failure):
                observer.failed(experiments[index].name, run, result.reason, writers[index].folder)
            observer.advanced()


def _outcome(experiment: Experiment, writer: FolderWriter) -> Outcome:
    records = writer.records.values()
    return Outcome(
        experiment, writer.folder, summarise(records), writer.failures, best_bound(records)
    )


@contextlib.contextmanager
def _ended(writer: FolderWriter) -> Iterator[FolderWriter]:
    try:
        yield writer
    except BaseException:
        with contextlib.suppress(OSError):  # on a full disk the runs are safe without a summary
            writer.end()
        raise
    writer.end()


def _tasks(
    experiments: Sequence[Experiment], writers: list[FolderWriter], observer: Observer
) -> Iterator[Task]:
    for index, (experiment, writer) in enumerate(zip(experiments, writers, strict=True)):
        job = pickle.dumps(_job(experiment, writer.folder, observer))  # once for all its runs
        missing = [r for r in range(1, experiment.config.runs + 1) if r not in writer.records]
        yield from (Task((index, run), finish, (job, run)) for run in missing)


def _job(experiment: Experiment, folder: Path, observer: Observer) -> Job:
    rolling = experiment.source.rolling
    return Job(
        problem=experiment.source.problem,
        source=experiment.method.source,
        parameters=experiment.method.given,
        seed=experiment.config.seed,
        budget=Budget(**experiment.config.budget.model_dump()),
        repair=experiment.config.repair,
        redispatch=experiment.config.redispatch,
        dispatch=experiment.config.dispatch,
        folder=folder.absolute(),
        rolling=rolling,
        on_day=observer.day_watcher(experiment.name) if rolling else None,
    )

"""Hands tasks to workers, and carries on when one of them dies."""

import contextlib
import itertools
import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass

from joblib import Parallel, delayed, parallel_config

from wtuc_cli.batch import forks, lifeline
from wtuc_cli.batch.task import Key, Result, Task, perform
from wtuc_cli.results.run_files import Failure

Results = Generator[Result, None, None]

# joblib keeps results until they are taken, so this bounds the memory behind a slow disk.
_TASKS_AT_ONCE = 5_000
_DIED = "the worker's process died during this run"
_DIED_LOG = (
    f"No traceback: {_DIED}, each time that it was tried.\n"
    "The usual causes are too little memory, and a crash in compiled code.\n"
)


@dataclass(frozen=True)
class Pool:
    workers: int
    start: Callable[[list[Task]], Results]
    warn: Callable[[str], None]

    def results(self, tasks: Iterable[Task]) -> Results:
        """One result for every task, in the order in which they finish."""
        tasks = iter(tasks)
        while pending := {task.key: task for task in itertools.islice(tasks, _TASKS_AT_ONCE)}:
            suspects: set[Key] = set()
            while not (yield from self._attempt(list(pending.values()), pending)):
                self.warn("a worker died; the runs that were under way start again")
                under_way = set(itertools.islice(pending, self.workers))
                for key in sorted(under_way & suspects):  # alone, the guilty run shows itself
                    yield from self._attempt([pending[key]], pending)
                    if pending.pop(key, None):
                        yield key, Failure(_DIED, _DIED_LOG)
                suspects = under_way
            for key in pending:  # a cluster gives up by itself on a task that kills its workers
                yield key, Failure(_DIED, _DIED_LOG)

    def _attempt(
        self, tasks: list[Task], pending: dict[Key, Task]
    ) -> Generator[Result, None, bool]:
        """Take the tasks that finish out of `pending`. Returns False if a worker died."""
        try:
            with _closed_quietly(self.start(tasks)) as results:
                for key, result in results:
                    del pending[key]
                    yield key, result
        except BrokenExecutor:
            return False
        return True


@contextlib.contextmanager
def _closed_quietly(results: Results) -> Iterator[Results]:
    """Closing stops the workers. joblib would warn of the unused results, which is no news."""
    try:
        yield results
    finally:
        with warnings.catch_warnings(action="ignore"):
            results.close()


def stream(tasks: list[Task], **options: object) -> Results:
    """One task a message, so that each run is stored as soon as it ends."""
    parallel = Parallel(return_as="generator_unordered", batch_size=1, **options)
    return parallel(delayed(perform)(task) for task in tasks)


def local_pool(workers: int, warn: Callable[[str], None], *, may_fork: bool) -> Pool:
    """With one worker the runs take place in this process, where a debugger can reach them."""
    if workers == 1:
        return Pool(workers, lambda tasks: (perform(task) for task in tasks), warn)
    start = forks.in_forks if may_fork and forks.AVAILABLE else _in_workers
    return Pool(workers, lambda tasks: start(tasks, workers), warn)


def _in_workers(tasks: list[Task], workers: int) -> Results:
    if sys.platform != "win32":
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as loky_tracker

        for tracker in (resource_tracker, loky_tracker):  # starting one lifts a block on signals
            tracker.ensure_running()
    tied = {"initializer": lifeline.hold, "initargs": lifeline.pipe()[:1]}
    with parallel_config("loky", inner_max_num_threads=1), lifeline.signals_held():
        return stream(tasks, n_jobs=workers, max_nbytes=None, **tied)

"""Workers that are copies of this process, and so need no time to load anything.

That saves about a third of the headline command (`python -m benchmarks commands.short_batch`).
joblib's forking backend waits for ever on a worker that died, and its other backend cannot fork.
"""

import contextlib
import multiprocessing
import sys
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from multiprocessing.connection import wait
from typing import Any, cast

from wtuc_cli.batch import lifeline
from wtuc_cli.batch.task import Result, Task, perform

AVAILABLE = sys.platform == "linux"  # the system libraries of macOS do not survive a fork


def in_forks(tasks: list[Task], workers: int) -> Generator[Result, None, None]:
    """The results in the order in which they finish. Closing the generator stops the workers."""
    waiting = iter(range(len(tasks)))
    with contextlib.ExitStack() as stack:
        busy = [stack.enter_context(_worker(tasks)) for _ in tasks[:workers]]
        try:
            for line in busy:
                line.send(next(waiting))
            while busy:
                line = cast(Any, wait(busy)[0])
                result = line.recv()
                busy.remove(line)  # to the back of the list, so that each has its turn
                if (index := next(waiting, None)) is not None:
                    line.send(index)
                    busy.append(line)
                yield result
        except (EOFError, OSError) as error:
            raise BrokenExecutor from error


@contextlib.contextmanager
def _worker(tasks: list[Task]) -> Iterator[Any]:
    """A connection that answers the index of a task with its result."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(
        target=_serve, args=(tasks, theirs, *lifeline.pipe()), daemon=True
    )
    # Python warns of other threads. Ours only await a signal and draw the bar.
    with theirs, lifeline.signals_held(), warnings.catch_warnings(action="ignore"):
        process.start()
    try:
        with ours:
            yield ours
    finally:
        process.kill()
        process.join()


def _serve(tasks: list[Task], line: Any, reading_end: Any, writing_end: Any) -> None:
    writing_end.close()
    lifeline.hold(reading_end)
    sys.stderr = sys.__stderr__  # not through the parent's progress bar
    with contextlib.suppress(EOFError, OSError):
        while True:
            line.send(perform(tasks[line.recv()]))

"""HiGHS, set up so that the same problem takes the same path."""

from collections.abc import Callable, Mapping
from typing import Any

import highspy

Options = Mapping[str, bool | int | float | str]


def new_highs(options: Options) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    highs.disableCallbacks()  # see `run`
    for name, value in {"threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run(
    highs: highspy.Highs,
    should_stop: Callable[[], bool] | None = None,
    **callbacks: Callable[[Any], None],
) -> highspy.HighsModelStatus:
    """`should_stop` is asked during the simplex method, and must not raise. Further callbacks go by
    highspy's names for them.

    While its callbacks are enabled, a model holds a reference to itself that Python's collector
    cannot see, and is never freed. So they are enabled for the run alone.
    """
    if should_stop:
        callbacks["cbSimplexInterrupt"] = lambda event: event.interrupt(should_stop())
    if callbacks:
        highs.enableCallbacks()
    for name, callback in callbacks.items():
        getattr(highs, name).subscribe(callback)
    # HiGHS keeps the number of threads of its first run, and refuses any other. The user's own
    # models may want another, before ours or after.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
        for name in callbacks:
            getattr(highs, name).clear()
        highs.disableCallbacks()
    if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kMemoryLimit:
        raise MemoryError
    return status


def run_or_restart(
    highs: highspy.Highs, should_stop: Callable[[], bool] | None = None
) -> highspy.HighsModelStatus:
    """From the last basis, HiGHS can fail on a programme that it solves from nothing."""
    status = run(highs, should_stop)
    if status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInterrupt):
        return status
    highs.clearSolver()
    return run(highs, should_stop)


def iterations(highs: highspy.Highs) -> int:
    """Of the last run. HiGHS gives -1 where it had nothing to do."""
    return max(0, int(highs.getInfoValue("simplex_iteration_count")[1]))

"""HiGHS, set up so that the same problem takes the same path."""

from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

Options = Mapping[str, bool | int | float | str]
# For each coefficient, in any order: which of the new rows or columns has it, where, and its value.
Coefficients = tuple[NDArray, ...]
_NONE = np.zeros(0, int), np.zeros(0, int), np.zeros(0)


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


def add_rows(
    highs: highspy.Highs, low: NDArray, high: NDArray | float, entries: Coefficients
) -> None:
    high = np.full(len(low), high, float)
    require_ok(highs.addRows(len(low), low, high, *_packed(entries, len(low))))


def add_columns(
    highs: highspy.Highs, cost: NDArray, high: NDArray | float, entries: Coefficients = _NONE
) -> None:
    """None of them is negative."""
    low = np.zeros(len(cost))
    require_ok(
        highs.addCols(
            len(cost), cost, low, np.full(len(cost), high, float), *_packed(entries, len(cost))
        )
    )


def _packed(entries: Coefficients, count: int) -> tuple[int, NDArray, NDArray, NDArray]:
    owners, places, values = entries
    order = np.argsort(owners, kind="stable")
    starts = np.searchsorted(owners[order], np.arange(count)).astype(np.int32)
    return len(order), starts, places[order].astype(np.int32), values[order].astype(float)


def require_ok(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the model; its figures may differ too much in size")


def iterations(highs: highspy.Highs) -> int:
    """Of the last run. HiGHS gives -1 where it had nothing to do."""
    return max(0, int(highs.getInfoValue("simplex_iteration_count")[1]))

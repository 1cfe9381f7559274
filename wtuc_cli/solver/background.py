"""Work in a thread, so that its caller can watch it and need not wait for it to stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator

_NAME = "wtuc solver"
_TICK_SECONDS = 0.05


class Background:
    """`cancel` tells the work to end soon. It is called if the caller fails or is interrupted."""

    def __init__(self, work: Callable[[], None], cancel: Callable[[], None] | None = None) -> None:
        self._work, self._cancel = work, cancel
        self._error: BaseException | None = None
        self._ended = threading.Event()  # an interrupted `Thread.join` takes its thread for ended

    def ticks(self, should_stop: Callable[[], bool], grace_seconds: float) -> Iterator[None]:
        """Start the work, and yield now and then until it ends. Its errors are raised here.

        If it goes on for this long after it should stop, it is left to end by itself.
        """
        thread, give_up_at = threading.Thread(target=self._run, name=_NAME), math.inf
        try:
            _start(thread)
            while not self._ended.is_set() and time.monotonic() < give_up_at:
                self._ended.wait(_TICK_SECONDS)
                yield
                if give_up_at == math.inf and should_stop():
                    give_up_at = time.monotonic() + grace_seconds
        except BaseException:
            # A thread that returns from HiGHS while Python shuts down aborts the process.
            if self._cancel:
                self._cancel()
                if thread.is_alive():
                    thread.join()
            raise
        if self._ended.is_set():
            thread.join()
        if self._error:
            raise self._error

    def _run(self) -> None:
        try:
            self._work()
        except BaseException as error:
            self._error = error.with_traceback(None) if isinstance(error, MemoryError) else error
        finally:
            self._ended.set()


def _start(thread: threading.Thread) -> None:
    try:
        thread.start()
    except RuntimeError as error:  # no room for its stack
        raise MemoryError from error


def still_running() -> bool:
    """Whether work that was given up would hold up the end of the process."""
    return any(thread.name == _NAME for thread in threading.enumerate())

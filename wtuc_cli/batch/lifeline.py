"""Ties the life of local workers to that of their parent, on every platform.

Only the parent holds the writing end of a pipe. However the parent ends, the system closes that
end, and each worker sees it at once.
"""

import contextlib
import functools
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from typing import Any

_STOPS = {signal.SIGINT, signal.SIGTERM}


@functools.cache
def pipe() -> tuple[Any, Any]:
    """The reading and the writing end, kept for as long as this process lives."""
    return multiprocessing.Pipe(duplex=False)


def hold(reading_end: Any) -> None:
    """Start a worker. Ctrl-C reaches every process of the terminal, but is the parent's affair."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a fork has its parent's handler
    signal.set_wakeup_fd(-1)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    threading.Thread(target=_exit_on_close, args=(reading_end,), daemon=True).start()


def _exit_on_close(reading_end: Any) -> None:
    with contextlib.suppress(EOFError, OSError):
        reading_end.recv_bytes()
    os._exit(1)


@contextlib.contextmanager
def signals_held() -> Iterator[None]:
    """Workers inherit the block, which covers the moment before they reach `hold`."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

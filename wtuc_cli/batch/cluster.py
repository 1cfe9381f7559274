"""Sends a batch to a Dask cluster, through a joblib backend.

joblib's own Dask backend does not serve here: it runs everything on this machine when the cluster
has one thread, and waits for ever on a task whose workers were all killed.
"""

import contextlib
import logging
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from joblib.parallel import ParallelBackendBase

from wtuc_cli.batch.pool import Pool, stream
from wtuc_cli.errors import InputError
from wtuc_cli.results.manifest import package_versions
from wtuc_cli.version import __version__

_CONNECT_SECONDS = 4
_FIRST_WORKER_SECONDS = 15
_HEAD_COUNT_SECONDS = 1
_LEAST_QUEUE = 256  # tasks at the scheduler, so that workers that join later find some


def _remote_call() -> Callable[[str, bytes], bytes | None]:
    """A closure travels by value, so the scheduler needs no wtuc, and any wtuc can answer."""

    def call(version: str, pickled: bytes) -> bytes | None:
        try:
            from wtuc_cli.version import __version__ as installed
        except ImportError:
            return None
        return pickle.dumps(pickle.loads(pickled)()) if installed == version else None

    return call


def _remote_versions() -> Callable[[], dict[str, str]]:
    def versions() -> dict[str, str]:
        try:
            from wtuc_cli.results.manifest import package_versions
        except ImportError:
            return {}
        return package_versions()

    return versions


class _Backend(ParallelBackendBase):
    supports_retrieve_callback = True

    def __init__(self, client: Any, threads: int) -> None:
        super().__init__()
        self._client, self._threads = client, threads

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(2, self._threads)

    def submit(self, func: Callable[[], object], callback: Any = None) -> Any:
        future = self._client.submit(_remote_call(), __version__, pickle.dumps(func), pure=False)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Any) -> list[object]:
        from distributed import KilledWorker

        try:
            pickled = future.result()
        except KilledWorker:
            return []
        except (OSError, CancelledError) as error:
            raise ConnectionError(
                f"the cluster was lost ({type(error).__name__}: {error})"
            ) from error
        if pickled is None:
            raise InputError(f"a worker without wtuc {__version__} joined the cluster; install it")
        return pickle.loads(pickled)


@contextlib.contextmanager
def cluster_pool(address: str, warn: Callable[[str], None]) -> Iterator[Pool]:
    with _connected(address) as client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"--scheduler {address}: no worker joined in {_FIRST_WORKER_SECONDS} s; "
                f"start one with `dask worker {address}`"
            ) from None
        _require_same_versions(client, warn)
        threads = sum(client.nthreads().values())
        options = {
            "backend": _Backend(client, threads),
            "n_jobs": -1,
            "pre_dispatch": max(_LEAST_QUEUE, 2 * threads),
        }
        with _counting_workers(client, address, warn):
            yield Pool(threads, lambda tasks: stream(tasks, **options), warn)


@contextlib.contextmanager
def _counting_workers(client: Any, address: str, warn: Callable[[str], None]) -> Iterator[None]:
    """Dask holds tasks without a word while it has no worker."""
    ended = threading.Event()

    def watch() -> None:
        had_workers = True
        with contextlib.suppress(Exception):  # the batch itself reports a lost scheduler
            while not ended.wait(_HEAD_COUNT_SECONDS):
                has_workers, now = bool(client.nthreads()), time.strftime("%X")
                if had_workers and not has_workers:
                    warn(
                        f"at {now} the cluster has no worker left, so the batch waits. Start one "
                        f"with `dask worker {address}`, or press Ctrl-C: finished runs are kept"
                    )
                elif has_workers and not had_workers:
                    warn(f"at {now} the cluster has a worker again, and the batch goes on")
                had_workers = has_workers

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextlib.contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'wtuc[cluster]'") from None
    # Dask logs tracebacks for what is reported here in a line.
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        try:
            with warnings.catch_warnings(action="ignore"):
                client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: cannot reach a Dask scheduler there ({error}); "
                "give the address that `dask scheduler` prints, such as tcp://host:8786"
            ) from None
        with client:
            yield client
    finally:
        logger.setLevel(level)


def _require_same_versions(client: Any, warn: Callable[[str], None]) -> None:
    ours, mistakes = package_versions(), []
    for worker, theirs in client.run(_remote_versions(), on_error="return").items():
        if not isinstance(theirs, dict):
            mistakes.append(
                f"the worker {worker} could not tell its version ({theirs!r}); "
                f"it needs Python {ours['python']} and wtuc {__version__}"
            )
        elif theirs.get("wtuc") != __version__:
            found = f"wtuc version {theirs['wtuc']}" if theirs else "no wtuc"
            mistakes.append(
                f"the worker {worker} has {found}, and this is version {__version__}; "
                "install the same version on every worker"
            )
        elif others := [f"{name} {theirs[name]}" for name in ours if theirs[name] != ours[name]]:
            warn(
                f"the worker {worker} has {', '.join(others)}, so its numbers may differ from ours"
            )
    if mistakes:
        raise InputError(*mistakes)

"""Keeps a second process out of a results folder."""

import contextlib
import errno
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from wtuc_cli.errors import InputError
from wtuc_cli.results import layout

_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system drops a lock when its holder dies, but a marker that stands in for one stays."""
    marker = folder / layout.LOCK_MARKER
    try:
        folder.mkdir(parents=True, exist_ok=True)
        has_locks = _has_locks(folder)
        lock = FileLock(folder / layout.LOCK) if has_locks else SoftFileLock(marker)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"{folder} is in use by another wtuc process; wait for it, or use another name or --out"
            if has_locks
            else f"{marker} marks this folder as in use, since its file system has no locks. "
            "If no wtuc is running there on any machine, delete that file and try again."
        ) from None
    except (PermissionError, FileExistsError, NotADirectoryError) as error:
        raise InputError(
            f"{folder} cannot be a results folder ({error.strerror}); choose another --out"
        ) from None
    try:
        yield
    finally:
        lock.release()


def _has_locks(folder: Path) -> bool:
    """Some cluster file systems have none, and filelock's answer to that varies by release."""
    if sys.platform != "win32":
        import fcntl

        with tempfile.TemporaryFile(dir=folder) as probe:
            try:
                fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return error.errno not in _NO_LOCKS
    return True

"""Fails a chosen change to the disk. It hooks the interpreter, so no way of writing escapes it."""

import contextlib
import errno
import os
import sys
from dataclasses import dataclass

_CHANGES = {"open", "os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.truncate"}
_armed, _held = [], set()


@dataclass
class Fault:
    folder: str
    allowed: int  # the changes that succeed first
    lasting: bool  # as after a kill or a power cut, when no tidying up takes place
    changes: int = 0

    @property
    def struck(self):
        return self.changes > self.allowed


@contextlib.contextmanager
def failing_write(folder, allowed, lasting):
    _armed.append(Fault(str(folder), allowed, lasting))
    try:
        with contextlib.suppress(OSError):
            yield _armed[0]
    finally:
        _armed.clear()


@contextlib.contextmanager
def held_open(path):
    """As Excel does on Windows: the file can be read, but not written, replaced or removed."""
    _held.add(str(path))
    try:
        yield
    finally:
        _held.clear()


def _audit(event, arguments):
    if not (_armed or _held) or event not in _CHANGES:
        return
    if event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR):
        return
    path = str(arguments[0])
    if _held & set(map(str, arguments[:2])):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    if not _armed or not path.startswith(_armed[0].folder):
        return
    fault = _armed[0]
    fault.changes += 1
    if fault.changes == fault.allowed + 1 or (fault.struck and fault.lasting):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path)


sys.addaudithook(_audit)

"""Fails a chosen change to the disk. It hooks the interpreter, so no way of writing escapes it."""

import contextlib
import errno
import os
import sys
from dataclasses import dataclass

_CHANGES = {"open", "os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.truncate"}
_armed = []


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


def _audit(event, arguments):
    if not _armed or event not in _CHANGES:
        return
    fault, path = _armed[0], str(arguments[0])
    reading = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if reading or not path.startswith(fault.folder):
        return
    fault.changes += 1
    if fault.changes == fault.allowed + 1 or (fault.struck and fault.lasting):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path)


sys.addaudithook(_audit)

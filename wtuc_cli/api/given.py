"""What the functions take from their caller, and what they tell it through the log."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from wtuc_cli.api.notebook.values import Spool
from wtuc_cli.batch.observer import Observer
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.remarks import Detail

Place = str | os.PathLike[str]
Config = Place | Mapping[str, Any]
Overrides = Mapping[str, object] | None

log = logging.getLogger("wtuc")


class LoggingObserver(Observer):
    def warn(self, message: str) -> None:
        log.warning("%s", message)

    def compiling(self) -> None:
        log.warning("Compiling kernels, which are then kept for later runs.")

    def failed(self, name: str, run: int, reason: str, folder: Path) -> None:
        log.error("%s, run %d failed: %s (the log is in %s)", name, run, reason, folder)


@contextlib.contextmanager
def reading() -> Iterator[tuple[Spool, list[str]]]:
    """What a reader decided must be seen, so its notes are logged as warnings."""
    notes: list[str] = []
    with tempfile.TemporaryDirectory(prefix="wtuc-") as folder:
        spool = Spool(Path(folder))
        try:
            yield spool, notes
        except InputError as error:
            raise InputError(*map(spool.shortened, error.messages)) from error.__cause__
        finally:
            for message in dict.fromkeys(notes):
                if not isinstance(message, Detail):
                    log.warning("%s", spool.shortened(message))

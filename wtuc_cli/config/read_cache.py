"""Reads each data file once, however many points of a sweep use it."""

from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from wtuc_cli.config.migration import stored_folder
from wtuc_cli.config.names import INPUTS
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.options import TableFile

T = TypeVar("T")


class ReadCache:
    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self._known: dict[Hashable, Any] = {}

    def once(self, function: Callable[..., T], *arguments: Hashable, **keywords: Hashable) -> T:
        """Call the function, or repeat what it gave or raised for these arguments before."""
        key = (function, arguments, *keywords.items())
        if key not in self._known:
            try:
                self._known[key] = function(*arguments, **keywords)
            except InputError as error:
                self._known[key] = error
        if isinstance(self._known[key], InputError):
            raise InputError(*self._known[key].messages)
        return self._known[key]

    def read(self, reader: Callable[..., T], *arguments: Hashable, **keywords: Hashable) -> T:
        """The same, for a reader that takes `notes`."""
        return self.once(self._noted, reader, *arguments, **keywords)

    def _noted(self, reader: Callable[..., T], *arguments: object, **keywords: object) -> T:
        return reader(*arguments, **keywords, notes=self.notes)

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def is_stored(self, table: TableFile, *stored_options: str) -> bool:
        """Whether this is a results folder's file, unchanged, and with no options of the user's.

        It then goes to the strict reader, so no later release reads it otherwise or refuses it.
        """
        is_plain = table.model_fields_set <= {"file", *stored_options}
        return is_plain and self.is_intact(Path(table.file))

    def is_intact(self, file: Path) -> bool:
        return file.parent.name == INPUTS and self.once(self._is_vouched_for, file)

    def _is_vouched_for(self, file: Path) -> bool:
        folder = self.once(stored_folder, file.parent.parent)
        return folder is not None and folder.vouches_for(file)

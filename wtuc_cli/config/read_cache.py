"""Reads each data file once, however many points of a sweep use it."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.errors import InputError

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

    def known_problem(self, values: dict[str, Any]) -> ProblemSource | None:
        """Return the problem of a config with these values, if it need not be read and checked.

        None is known here. The subclass in `results` knows the problems of results folders.
        """
        return None

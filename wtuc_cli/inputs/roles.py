"""Marks in a schema that say what the text of a key stands for."""

import enum
from collections.abc import Callable
from dataclasses import dataclass


class Role(enum.Enum):
    """Goes into the `Annotated` type of a key, and holds for the entries under it too."""

    PATH = enum.auto()  # of a file, from the folder of the config that gives it
    HEADING = enum.auto()  # a table's own word, in which NO is a country and not false
    NAME = enum.auto()  # kept as typed even if it looks like a number: bus 010 is not bus 10


@dataclass(frozen=True)
class KeyKind:
    """What a schema allows under one key. A key that it lacks has no roles and no types."""

    roles: frozenset[Role] = frozenset()
    types: frozenset[type] = frozenset()  # of the value, or of its items if it is a list

    @property
    def is_path(self) -> bool:
        return Role.PATH in self.roles

    @property
    def is_heading(self) -> bool:
        return Role.HEADING in self.roles

    @property
    def takes_number(self) -> bool:
        return int in self.types or float in self.types

    @property
    def takes_text(self) -> bool:
        return str in self.types or bool(self.roles)


KindOf = Callable[[tuple[str, ...]], KeyKind]

"""Asks the schema what a key holds, for values that are not yet validated."""

import functools
import types
import typing
from collections.abc import Iterator
from typing import Annotated, Any, Union

from pydantic import BaseModel

from wtuc_cli.config.names import Key
from wtuc_cli.config.schema import Config
from wtuc_cli.inputs.roles import KeyKind, Role
from wtuc_cli.inputs.tables.options import TableFile

_MOST_KEYS_KEPT = 4096
_GROUPS = (Annotated, Union, types.UnionType)


@functools.lru_cache(maxsize=_MOST_KEYS_KEPT)
def kind_of(key: Key) -> KeyKind:
    """Look a key up in the schema. It may stand under `sweep`, or under the name of an axis."""
    for start, step in enumerate(key):
        if step == "algorithm":  # its class is the schema of its parameters
            break
        if (kind := _kind_under(Config, key[start:])) is not None:
            return kind
    return KeyKind()


def _kind_under(annotation: Any, key: Key) -> KeyKind | None:
    """Follow a key down from this type. None means that the type has no such key."""
    parts = list(_parts(annotation))
    if not key:
        return _kind(parts)
    for inner in _types_under(parts, key[0]):
        if (kind := _kind_under(inner, key[1:])) is not None:
            return kind
    if Role.HEADING in parts:  # the rest of the key is a table's own words, with any dots
        return KeyKind(frozenset({Role.HEADING}))
    return None


def _parts(annotation: Any) -> Iterator[Any]:
    """Yield the types and marks that this type is made of, and those of a list's items."""
    origin = typing.get_origin(annotation)
    if origin not in _GROUPS:
        yield annotation
    if origin in _GROUPS or origin is tuple:
        for argument in typing.get_args(annotation):
            yield from _parts(argument)


def _types_under(parts: list[Any], step: str) -> Iterator[Any]:
    """Yield what one step may lead to: a section's key, or else an entry or a list's item."""
    for part in parts:
        if _is_a(part, BaseModel) and step in part.model_fields:
            yield part.model_fields[step].rebuild_annotation()
    if Role.HEADING in parts:
        return
    for part in parts:
        if typing.get_origin(part) is dict:
            yield typing.get_args(part)[1]
        elif typing.get_origin(part) is tuple:
            item = typing.get_args(part)[0]
            if step.isdecimal() or _is_a(item, BaseModel):  # a section is also picked by its name
                yield item


def _kind(parts: list[Any]) -> KeyKind:
    roles = {part for part in parts if isinstance(part, Role)}
    classes = {part for part in parts if isinstance(part, type)}
    if str not in classes and any(_is_a(each, TableFile) for each in classes):
        roles.add(Role.PATH)  # a plain path stands for a table's section
    return KeyKind(frozenset(roles), frozenset(classes))


def _is_a(part: Any, base: type) -> bool:
    return isinstance(part, type) and issubclass(part, base)

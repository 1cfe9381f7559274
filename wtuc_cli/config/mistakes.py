"""Words and gathers what is wrong with a config and its tables, to be told at once."""

import contextlib
import copy
import difflib
import reprlib
import typing
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from wtuc_cli.config.names import Key
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.validation import fault_of

Model = TypeVar("Model", bound=BaseModel)

_MOST_SHOWN = 100
_MOST_HINTS = 3


class KeyFault(str):
    """A mistake in one key. `MergedConfig.placed` adds the key, and the file that set it."""

    key: Key


def at(key: Key, fault: str) -> KeyFault:
    message = KeyFault(fault)
    message.key = key
    return message


@contextlib.contextmanager
def under(*key: str | int) -> Iterator[None]:
    """What the block refuses is a mistake in this key, or in a key within it."""
    try:
        yield
    except InputError as error:
        faults = (at((*map(str, key), *getattr(m, "key", ())), m) for m in error.messages)
        raise InputError(*faults) from error.__cause__


@contextlib.contextmanager
def collected(messages: list[str]) -> Iterator[None]:
    """Add the messages of an InputError in the block to the list, and go on."""
    try:
        yield
    except InputError as error:
        messages.extend(error.messages)


def raise_any(messages: list[str]) -> None:
    """The points of a sweep share most of their mistakes, so each is told once."""
    distinct = list({(getattr(each, "key", ()), each): each for each in messages}.values())
    if len(distinct) > _MOST_SHOWN:
        distinct[_MOST_SHOWN:] = [f"and {len(distinct) - _MOST_SHOWN:,} more mistakes"]
    if distinct:
        raise InputError(*distinct)


def validated(model: type[Model], values: dict[str, Any], faults: list[str]) -> Model | None:
    """Defaults stand in for single wrong values, so that the tables can be checked as well."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        details = error.errors()
    faults += [at(tuple(map(str, each["loc"])), _fault(model, each)) for each in details]
    mended = copy.deepcopy(values)
    for each in details:
        _drop_single_value(mended, each["loc"])
    with contextlib.suppress(ValidationError):
        return model.model_validate(mended)
    return None


def _drop_single_value(values: Any, place: tuple[int | str, ...]) -> None:
    for step in place:
        if isinstance(step, int):
            values = values[step] if isinstance(values, list) else values
        elif not isinstance(values, dict):
            return
        elif isinstance(values.get(step), dict | list):
            values = values[step]
        else:
            values.pop(step, None)
            return


def _fault(root: type[BaseModel], detail: ErrorDetails) -> str:
    """Word an error, with the hints that the schema can give."""
    place = [step for step in detail["loc"] if isinstance(step, str)]
    if detail["input"] is None and {"columns", "values"} & {*place}:
        return "is blank; fill it in, or delete its line"
    if detail["type"] == "extra_forbidden":
        return _unknown_key(root, place)
    if detail["type"] == "model_type":
        fields = _fields_at(root, place)
        needed = [name for name, field in fields.items() if field.is_required()]
        examples = " and ".join(needed or [*fields][:2])
        return f"should hold keys such as {examples}, not {reprlib.repr(detail['input'])}"
    return fault_of(detail)


def _unknown_key(root: type[BaseModel], place: list[str]) -> str:
    *above, name = place
    known = [field.alias or key for key, field in _fields_at(root, above).items()]
    known = [key for key in known if key != name]  # it may belong to another form of the section
    if "." in name and not above:
        return "unknown key; in a file, indent each part of a dotted key under the one before"
    if nearest := difflib.get_close_matches(name.lower(), known, n=1):
        return f"unknown key; did you mean {nearest[0]}?"
    homes = sorted((key for key in _all_keys(root.model_fields) if key[-1] == name), key=len)
    if homes := [key for key in homes if [*key[:1]] == above[:1]] or homes:
        hints = " or ".join(".".join(key) for key in homes[:_MOST_HINTS])
        return f"unknown key here; did you mean {hints}, in its own section?"
    return f"unknown key; the keys here are {', '.join(known)}"


def _fields_at(model: type[BaseModel], place: list[str]) -> dict[str, FieldInfo]:
    fields = model.model_fields
    for step in place:
        if step in fields:
            fields = _fields_in(fields[step].annotation) or fields
    return fields


def _all_keys(fields: dict[str, FieldInfo], above: Key = ()) -> Iterator[Key]:
    for name, field in fields.items():
        yield (*above, name)
        if name not in above:
            yield from _all_keys(_fields_in(field.annotation), (*above, name))


def _fields_in(annotation: Any) -> dict[str, FieldInfo]:
    """Of every section that this type allows."""
    if arguments := typing.get_args(annotation):
        return {name: field for each in arguments for name, field in _fields_in(each).items()}
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation.model_fields if is_model else {}

"""YAML as people type it: `1e-3` is a number, `010` is ten, and a repeated key is an error."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.files import decode, read_bytes
from wtuc_cli.inputs.limits import MAX_YAML_BYTES, MAX_YAML_DEPTH, MAX_YAML_VALUES
from wtuc_cli.inputs.roles import KeyKind, KindOf, Role

_TAG = "tag:yaml.org,2002:"
_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,99}$")
_FLOAT = re.compile(
    r"[-+]?([0-9][0-9_]*\.?[0-9_]*|\.[0-9]+)([eE][-+]?[0-9]+)?$|[-+]?\.(inf|Inf|INF)$|\.(nan|NaN)$"
)
_HINTS = {
    "'\\t'": "indent with spaces, not tabs",
    "escape": "write a Windows path with / or in single quotes",
    "mapping values": "check the indentation, and quote text that holds a colon",
    "alias": "put text that starts with * in quotes",
}


class _Loader(yaml.SafeLoader):
    """Drops YAML 1.1's dates, octals and base 60, which change what was typed without a word."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [rule for rule in rules if rule[0].removeprefix(_TAG) in ("bool", "null", "merge")]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def integer(self, node: yaml.ScalarNode) -> int:
        return int(node.value.replace("_", ""))


_Loader.add_implicit_resolver(f"{_TAG}int", _INTEGER, list("-+0123456789"))
_Loader.add_implicit_resolver(f"{_TAG}float", _FLOAT, list("-+.0123456789"))
_Loader.add_constructor(f"{_TAG}int", _Loader.integer)


class _QuickLoader(_Loader):
    """Five times as fast with libyaml, whose messages would be of less help to a person."""

    def __init__(self, text: str) -> None:
        super().__init__("")
        events = getattr(yaml, "CSafeLoader", yaml.SafeLoader)(text)
        for method in ("check_event", "peek_event", "get_event"):
            setattr(self, method, getattr(events, method))


def _any_text(_key: tuple[str, ...]) -> KeyKind:
    """Without a schema any key may hold a heading, so only true and false are truth values."""
    return KeyKind(types=frozenset({str}))


def read_yaml(
    path: Path, *, notes: list[str], kind_of: KindOf = _any_text, generated: bool = False
) -> dict[str, Any]:
    """Read a file of keys and values. `kind_of` says which keys keep their text as it is typed."""
    text = decode(path, read_bytes(path, MAX_YAML_BYTES), notes)
    content = _parse(_plain_indentation(text), str(path), kind_of, generated=generated)
    if content is None:
        raise InputError(f"{path}: the file is empty; `wtuc init` writes configs to start from")
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of `key: value`, with a space after the colon")
    return content


def parse_yaml_value(text: str, key: Sequence[str] = (), kind_of: KindOf = _any_text) -> object:
    """The value of one `--set KEY=VALUE`."""
    return _parse(text, repr(text), kind_of, key)


def _plain_indentation(text: str) -> str:
    """Text pasted from a web page is indented with no-break spaces, which YAML takes as letters."""
    text = re.sub(r"(?m)^[ \xa0]+|(?<=:)\xa0", lambda match: " " * len(match[0]), text)
    return re.sub(r"(?m)(?<![ \t\xa0])[ \t\xa0]+$", "", text)


def _parse(
    text: str, source: str, kind_of: KindOf, key: Sequence[str] = (), *, generated: bool = False
) -> object:
    try:
        loader = (_QuickLoader if generated else _Loader)(text)
        root = loader.get_single_node()
        if root is None:
            return None
        _walk(root, tuple(key), source, kind_of)
        return _constructed(loader, root, source)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = ", ".join(part for part in (error.context, error.problem) if part)
        hint = next((f"; {hint}" for sign, hint in _HINTS.items() if sign in problem), "")
        raise InputError(f"{source}{line}: not valid YAML: {problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line = f", line {text.count(chr(10), 0, error.position) + 1}"
        raise InputError(
            f"{source}{line}: holds a character that YAML does not allow; save the file as UTF-8"
        ) from None
    except RecursionError:
        raise _too_deep(source) from None


def _constructed(loader: _Loader, root: yaml.Node, source: str) -> object:
    try:
        return loader.construct_document(root)
    except (ValueError, LookupError, AttributeError, OverflowError) as error:
        # PyYAML lets these through from a value that does not suit its `!!tag`.
        raise InputError(f"{source}: not valid YAML: {str(error).splitlines()[0]}") from None


def _walk(root: yaml.Node, root_key: tuple[str, ...], source: str, kind_of: KindOf) -> None:
    """Check the document as if its aliases were spelt out, and keep its words as text."""
    mistakes: dict[str, None] = {}
    pending, count = [(root, root_key, 0)], 1
    while pending:
        node, key, depth = pending.pop()
        if depth > MAX_YAML_DEPTH:
            raise _too_deep(source)
        children = [(n, key) for n in node.value] if isinstance(node, yaml.SequenceNode) else []
        if isinstance(node, yaml.MappingNode):
            mistakes |= dict.fromkeys(_repeated_keys(node, source))
            named = [pair for pair in node.value if isinstance(pair[0], yaml.ScalarNode)]
            children = [(value, (*key, *name.value.split("."))) for name, value in named]
            count += len(node.value)
        elif isinstance(node, yaml.ScalarNode) and _is_word(node, kind_of(key)):
            node.tag = f"{_TAG}str"
        if (count := count + len(children)) > MAX_YAML_VALUES:
            raise InputError(
                f"{source}: over the limit of {MAX_YAML_VALUES:,} values, counting those of aliases"
            )
        pending += [(child, its_key, depth + 1) for child, its_key in reversed(children)]
    if mistakes:
        raise InputError(*mistakes)


def _is_word(node: yaml.Node, kind: KeyKind) -> bool:
    """Whether this scalar is text, though YAML would take it for a number or a truth value."""
    if Role.NAME in kind.roles:
        return node.tag != f"{_TAG}null"
    is_yes_or_no = node.tag == f"{_TAG}bool" and node.value.lower() not in ("true", "false")
    return is_yes_or_no and kind.takes_text


def _repeated_keys(mapping: yaml.MappingNode, source: str) -> list[str]:
    first_lines: dict[str, int] = {}
    mistakes = []
    for key, _ in mapping.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            mistakes.append(f"{source}, line {line}: a key must be plain text")
        elif key.value in first_lines:
            mistakes.append(
                f"{source}, line {line}: the key {key.value!r} is repeated "
                f"(first on line {first_lines[key.value]}); keep one"
            )
        else:
            first_lines[key.value] = line
            if key.tag != f"{_TAG}merge":
                key.tag = f"{_TAG}str"  # so that `on:` and `1:` are keys as typed
    return mistakes


def _too_deep(source: str) -> InputError:
    return InputError(
        f"{source}: nested deeper than the limit of {MAX_YAML_DEPTH}, or an alias holds itself"
    )

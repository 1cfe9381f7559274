"""The lines of config that a refusal offers, written so that they can be pasted as they are."""

import json
import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from wtuc_cli.inputs.tables.options import listed

_PLAIN = re.compile(r"([^\W\d]|\.*/)[\w./-]*( [\w./-]+)*")
_RESERVED = re.compile(r"y|n|yes|no|true|false|on|off|null", re.IGNORECASE)
_BLOCKS = ("columns", "values")  # written an entry a line
_LAST = (*_BLOCKS, "where", "ignore")


def lines_to_paste(
    key: str, options: BaseModel, additions: Mapping[str, Any], remarks: Mapping[str, str] = {}
) -> str:
    """The section `key` of `system`, with all that it says now and the additions.

    `remarks` are comments, by the option or by the entry of `columns` or `values`. An entry
    that is None is left for the user to complete.
    """
    section = with_additions(options.model_dump(exclude_defaults=True), additions)
    lines = [f"  {key}:"]
    for option, value in sorted(section.items(), key=lambda item: _rank(item[0])):
        if option in _BLOCKS:
            lines.append(f"    {option}:")
            lines += [_line("      ", name, each, remarks) for name, each in value.items()]
        else:
            lines.append(_line("    ", option, value, remarks))
    return "\n".join(lines)


def _rank(option: str) -> int:
    return _LAST.index(option) if option in _LAST else -1


def with_additions(section: Mapping[str, Any], additions: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(section)
    for option, added in additions.items():
        known = merged.get(option)
        if isinstance(known, dict):
            merged[option] = known | added
        elif option == "ignore" and known:
            merged[option] = [*dict.fromkeys((*listed(known), *listed(added)))]
        elif added:
            merged[option] = added
    return merged


def _line(indent: str, key: str, value: object, remarks: Mapping[str, str]) -> str:
    remark = f"  # {' '.join(remarks[key].split())}" if key in remarks else ""
    return f"{indent}{key}:{'' if value is None else f' {as_yaml(value)}'}{remark}"


def as_yaml(value: object) -> str:
    """On one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(k)}: {as_yaml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and not _RESERVED.fullmatch(value):
        return value
    if value == float("inf"):
        return ".inf"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return json.dumps(value, ensure_ascii=isinstance(value, str) and not value.isprintable())

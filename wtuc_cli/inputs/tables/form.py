"""All that a table leaves open, as one refusal with the config's lines to fill in."""

import json
import re
from collections.abc import Iterator
from typing import Any

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.options import UNFILLED
from wtuc_cli.inputs.tables.table import Table

_PLAIN = re.compile(r"[A-Za-z][\w./-]*( [\w./-]+)*")
_ON_IGNORE = "these are passed over, unless another line names them"
_YAML_WORDS = ("true", "false", "null", "yes", "no", "on", "off", "inf")


class Form:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._reasons: dict[str, None] = {}
        self._lines: dict[str, Any] = {}  # by key, a line's value and comment, or further keys

    @property
    def is_open(self) -> bool:
        return bool(self._reasons)

    def ask(self, reason: str, key: str = "", value: object = None, comment: str = "") -> None:
        """A key may have two parts, as in columns.p_min_mw. Without a value, the user gives one."""
        self._reasons[reason] = None
        section, _, name = key.rpartition(".")
        if name:
            lines = self._lines.setdefault(section, {}) if section else self._lines
            lines[name] = [(_written(value), comment)]

    def ask_to_ignore(self, reason: str, column: int) -> None:
        """One of a list of columns, each with a few of its values."""
        self._reasons[reason] = None
        table = self._table
        line = (f"- {_written(self.name(column))}", table.values_shown(column))
        lines = self._lines.setdefault("ignore", [("", _ON_IGNORE)])
        if line not in lines:
            lines.append(line)

    def name(self, column: int) -> str | int:
        """As a config names the column."""
        label = self._table.label(column)
        return label if self._table.matches(label) == [column] else column + 1

    def raise_if_asked(self) -> None:
        if not self._reasons:
            return
        reasons = "".join(f"\n  - {reason}" for reason in self._reasons)
        ordered = sorted(self._lines.items(), key=lambda line: line[0] == "ignore")
        lines = "".join(f"\n    {line}" for line in _laid_out(dict(ordered)))
        request = f"\n  Check these lines, fill in any {UNFILLED}, and add them beside its `file`:"
        text = f"{self._table.source}: the config must say more about this table{reasons}"
        raise InputError(text + (request + lines) * bool(lines))


def _laid_out(lines: dict[str, Any]) -> Iterator[str]:
    for key, entry in lines.items():
        if isinstance(entry, dict):
            yield f"{key}:"
            yield from (f"  {line}" for line in _laid_out(entry))
            continue
        for index, (text, comment) in enumerate(entry):
            start = "  " if index else f"{key}: "
            yield f"{start}{text}".rstrip() + f"  # {comment}" * bool(comment)


def _written(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_written(k)}: {_written(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _YAML_WORDS:
        return value
    return UNFILLED if value is None else json.dumps(value, ensure_ascii=False)

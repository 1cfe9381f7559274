"""Known layouts, each a YAML file of ordinary options. A config's own options overrule them."""

import fnmatch
import functools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables.options import REST, Options, Part, listed
from wtuc_cli.inputs.tables.table import Table
from wtuc_cli.inputs.tables.tool import Tool
from wtuc_cli.inputs.validation import fault_of
from wtuc_cli.inputs.yaml_file import read_yaml

P = TypeVar("P", bound=Part)

NONE = "none"
_FOLDER = Path(__file__).parents[1] / "presets"
_QUICK = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_BY_HEADING = ("where", "without")
_NAMING_COLUMNS = ("column", "time_column")


class Match(Options):
    """What a file must have for a preset to apply unasked."""

    headings: tuple[str, ...] = ()  # patterns, in any case
    above: str = ""
    width: int | None = None  # of a file without headings


@dataclass(frozen=True)
class Preset:
    path: Path
    title: str
    match: Match | None
    options: dict[str, Any]
    tool: Tool

    def fits(self, table: Table) -> bool:
        if self.match is None or self.match.above not in table.above:
            return False
        if self.match.width and (any(table.headings) or len(table.headings) != self.match.width):
            return False
        return all(_globbed(pattern, table.headings) for pattern in self.match.headings)

    def knows(self, heading: str) -> bool:
        patterns = self.match.headings if self.match else ()
        return any(_globbed(pattern, [heading]) for pattern in patterns)

    def under(self, options: P, table: Table | None = None) -> P:
        """With the table, less what the preset says of columns that this file lacks."""
        own = options.model_dump(exclude_defaults=True)
        merged = dict(self.options) if table is None else _for_table(self.options, table, own)
        for key, value in own.items():
            if key in merged and key == "ignore":
                value = (*listed(merged[key]), *listed(value))
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
        try:
            return type(options).model_validate(merged)
        except ValidationError as error:
            faults = (f"{'.'.join(map(str, e['loc']))}: {fault_of(e)}" for e in error.errors())
            raise InputError(*(f"{self.path}: {fault}" for fault in faults)) from None


def presets_for(kind: str, wanted: str | None) -> list[Preset]:
    """The one that `format` names, or all that may apply."""
    if wanted and wanted.lower().endswith((".yaml", ".yml")):
        return [_read(Path(wanted), is_ours=False)]
    shipped = _shipped(kind) if kind and wanted != NONE else {}
    if wanted in (None, NONE):
        return list(shipped.values())
    if wanted not in shipped:
        choices = ", ".join([*shipped, NONE])
        raise InputError(f"format: there is no {wanted!r}; use a YAML file, or one of {choices}")
    return [shipped[wanted]]


@functools.cache
def _shipped(kind: str) -> dict[str, Preset]:
    return {path.stem: _read(path, is_ours=True) for path in sorted(_FOLDER.glob(f"{kind}/*.yaml"))}


def _read(path: Path, *, is_ours: bool) -> Preset:
    # Every command reads ours, which need none of the checks that triple the time.
    options = yaml.load(path.read_bytes(), _QUICK) if is_ours else read_yaml(path, notes=[])
    title, match = str(options.pop("title", path.name)), options.pop("match", None)
    try:
        tool = Tool.model_validate(options.pop("tool", {}))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, e['loc']))}: {fault_of(e)}" for e in error.errors())
        raise InputError(*(f"{path}: tool.{fault}" for fault in faults)) from None
    try:
        return Preset(path, title, match and Match.model_validate(match), options, tool)
    except ValidationError:
        raise InputError(f"{path}: `match` should hold `headings`, `above` or `width`") from None


def _globbed(pattern: str, headings: list[str]) -> list[str]:
    text = pattern.casefold()
    start = _fixed_start(text)  # which spares most patterns their compiling
    alike = (each for each in headings if each.casefold().startswith(start))
    return [h for h in alike if h.casefold() == text or fnmatch.fnmatchcase(h.casefold(), text)]


@functools.cache
def _fixed_start(pattern: str) -> str:
    return re.split(r"[*?\[]", pattern)[0]


def _has_unit(source: object) -> bool:
    return isinstance(source, dict) and "unit" in source


def _for_table(options: dict[str, Any], table: Table, own: dict[str, Any]) -> dict[str, Any]:
    """A column that the config's `own` options name keeps the unit that the preset gives it."""

    def columns_of(source: Any) -> list[int]:
        return table.matches(source.get("column", "") if isinstance(source, dict) else source)

    def spelt_out(names: object) -> list[Any]:
        found = (each for n in listed(names) for each in _globbed(str(n), table.headings) or [n])
        return [name for name in found if name == REST or table.matches(name)]

    kept = dict(options)
    for key in kept.keys() & {*_NAMING_COLUMNS, "ignore"}:
        kept[key] = spelt_out(kept[key])
    kept = {key: value for key, value in kept.items() if value != []}
    for key in (key for key in _BY_HEADING if isinstance(kept.get(key), dict)):
        kept[key] = {name: values for name, values in kept[key].items() if table.matches(name)}
    if isinstance(kept.get("columns"), dict):
        ignored = {index for name in listed(own.get("ignore", ())) for index in table.matches(name)}
        sources = kept["columns"].items()
        kept["columns"] = {name: each for name, each in sources if {*columns_of(each)} - ignored}
        # Then one that gives way to the config's own choice is not asked about.
        given = [table.headings[i] for each in kept["columns"].values() for i in columns_of(each)]
        kept["ignore"] = [*kept.get("ignore", ()), *filter(None, given)]
        units = {
            i: each["unit"] for _, each in sources for i in columns_of(each) if _has_unit(each)
        }
        for name, source in own.get("columns", {}).items():
            if not isinstance(source, dict) and (stated := units.keys() & columns_of(source)):
                own["columns"][name] = {"column": source, "unit": units[stated.pop()]}
    return kept

"""Merges layers into one: a config's values before they are validated."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from wtuc_cli.config.keys import kind_of
from wtuc_cli.config.layers import Layer, spelt_out
from wtuc_cli.config.mistakes import KeyFault
from wtuc_cli.config.names import PROBLEM_KEYS, Key
from wtuc_cli.config.schema import Config
from wtuc_cli.errors import InputError

_WITH_ENTRIES = (("where",), ("without",), ("columns",), ("values",), ("replace",))
_LISTS = (("wind",), ("renewables",), ("storage",), ("rules",))
_CASES = {"pglib", "ucjl"}
# In each section, giving a key of one group drops the inherited keys of the others.
_RIVALS = {
    "wind": [{"weibull"}, {"measurements"}],
    "system": [{"units", "load"}, {"pglib"}, {"ucjl"}],
    "network": [{"buses", "branches"}, {"matpower"}],
    "uncertainty": [{"file"}, {"history"}],
}
_PUBLISHED_DROPPED = (
    "this changes the problem, so the figures under `published`, which are for the problem as it "
    "was, are not shown beside it"
)


@dataclass(frozen=True)
class MergedConfig:
    file: str
    values: dict[str, Any] = field(default_factory=dict)
    history: tuple[tuple[str, dict[str, Any]], ...] = ()  # each layer's origin and values
    notes: tuple[str, ...] = ()  # on inherited keys that a layer dropped without naming them

    @property
    def algorithm_name(self) -> object:
        return _section(self.values, "algorithm").get("name")

    @property
    def cases(self) -> Any:
        return _section(self.values, "system").get("pglib")

    def under(self, *layers: Layer) -> "MergedConfig":
        """This config with these layers laid over it, in order."""
        merged = self
        for layer in layers:
            changes = spelt_out(layer)
            kept, notes = _kept(merged.values, changes)
            try:
                values = _merge(kept, changes, ())
            except InputError as error:
                raise InputError(f"{layer.origin}: {error}") from None
            if merged.values.get("published") and _problem(values) != _problem(merged.values):
                values["published"] = changes.get("published")
                if "published" not in changes:
                    notes.append(_PUBLISHED_DROPPED)
            laid_over = MergedConfig(
                merged.file,
                values,
                (*merged.history, (layer.origin, changes)),
                (*merged.notes, *(f"{layer.origin}: {note}" for note in notes)),
            )
            if merged.algorithm_name not in (None, laid_over.algorithm_name):
                values["label"] = changes.get("label")
            merged = laid_over
        return merged

    def origin(self, key: Key) -> str:
        """The layer that last set this key, or the nearest key above it."""
        for depth in range(len(key), 0, -1):
            for origin, changes in reversed(self.history):
                if _holds(changes, key[:depth]):
                    return origin
        return self.file

    def placed(self, fault: str) -> str:
        """A mistake in a key, with that key as it is written and the layer that set it."""
        if not isinstance(fault, KeyFault):
            return fault
        key: list[str] = []
        value: object = self.values
        for step in fault.key:
            if step == "0" and not isinstance(value, list):  # one item stands for a list
                continue
            key.append(step)
            value = _children(value).get(step)
        return f"{self.origin(tuple(key))}: {'.'.join(key)}: {fault}"


def _problem(values: dict[str, Any]) -> object:
    """What `published` figures are about: they do not outlive a change to it."""
    stated = {k: v for k, v in values.items() if k in PROBLEM_KEYS and k != "uncertainty"}
    try:
        return Config(name="any", **stated).model_dump(warnings=False)
    except ValidationError:  # a later layer may complete it
        return stated


def _section(values: dict[str, Any], name: str) -> dict[str, Any]:
    return values[name] if isinstance(values.get(name), dict) else {}


def _kept(old: dict[str, Any], new: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """What the new layer inherits, and notes on the rest.

    A case is a whole problem: with the reserve and wind of another system, its cost would look
    like the benchmark's, and be another.
    """
    before, after = _section(old, "system"), _section(new, "system")
    case = next((key for key in _CASES if after.get(key) is not None), None)
    if case is None or not {"units", "load"} & before.keys():
        return old, list(_replaced_options(before, after))
    dropped = [f"system.{key}" for key in before if key not in ("units", "load", *after)]
    dropped += [key for key in PROBLEM_KEYS[1:] if old.get(key)]
    note = f"system.{case} is a whole problem, so it drops the inherited {', '.join(dropped)}"
    return {k: v for k, v in old.items() if k not in PROBLEM_KEYS}, [note] * bool(dropped)


def _replaced_options(before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    for table in ("units", "load", "held"):
        options = [key for key in _section(before, table) if key != "file"]
        if options and isinstance(after.get(table), str):
            yield (
                f"a plain path in system.{table} drops the inherited {', '.join(options)}; "
                f"to keep them, set system.{table}.file"
            )


def _children(value: object) -> dict[str, Any]:
    if isinstance(value, list):
        return {str(index): item for index, item in enumerate(value)}
    return value if isinstance(value, dict) else {}


def _holds(values: object, key: Key) -> bool:
    children = _children(values)
    return not key or (key[0] in children and _holds(children[key[0]], key[1:]))


def _merge(old: Any, new: Any, key: Key) -> Any:
    if isinstance(new, list):
        return [_merge(None, item, key) for item in new]
    if not isinstance(new, dict):
        return new
    if (
        isinstance(old, dict)
        and key in _LISTS
        and new
        and new.keys() <= {"0", str(old.get("name"))}
    ):
        old = [old]  # one entry stands for a list
    if isinstance(old, list) and (any(map(_children, old)) or new.keys() <= _children(old).keys()):
        return _merge_into_list(old, new, key)
    merged = _inherited(_as_section(old, key), new, key)
    for name, value in new.items():
        # Null restores a key's default. To an algorithm it may be a value. With no entry to lift,
        # it is an empty cell in `where`, and in `columns` or `values` a line left to be filled in.
        is_entry = key[-1:] in _WITH_ENTRIES and name not in merged
        is_value = key[:1] == ("algorithm",) or is_entry
        if value is None and not is_value:
            merged.pop(name, None)
        else:
            merged[name] = _merge(merged.get(name), value, (*key, name))
    return merged


def _as_section(value: object, key: Key) -> dict[str, Any]:
    """A plain path or heading, as the section that it stands for."""
    if isinstance(value, dict):
        return value
    if value is not None and key[-2:-1] == ("columns",):
        return {"column": value}
    is_path = isinstance(value, str) and kind_of(key).is_path
    return {"file": value} if is_path else {}


def _inherited(old: dict[str, Any], new: dict[str, Any], key: Key) -> dict[str, Any]:
    if key == ("algorithm",) and "name" in old and new.get("name", old["name"]) != old["name"]:
        return {}
    if key == ("published",) and new.get("source", old.get("source")) != old.get("source"):
        return {}
    if ("times_load" in old) != ("times_load" in new) and key[-1:] in (("at_most",), ("at_least",)):
        return {}
    is_section = len(key) == 1 or (len(key) == 2 and key[0] == "wind")
    groups = _RIVALS.get(key[0], []) if is_section else []
    given = [group for group in groups if any(map(new.get, group))]
    replaced = {name for group in groups if given and group not in given for name in group}
    return {name: value for name, value in old.items() if name not in replaced}


def _merge_into_list(old: list[Any], new: dict[str, Any], key: Key) -> list[Any]:
    """An item is picked by its place from 0, and by its name if it has one."""
    places = {item.get("name"): i for i, item in enumerate(old) if _is_named(item)}
    places |= {str(index): index for index in range(len(old))}
    if not new.keys() <= places.keys():
        if len(old) == 1:
            return [_merge(old[0], new, key)]
        dotted, stray = ".".join(key), next(name for name in new if name not in places)
        raise InputError(
            f"{dotted}.{stray}: {dotted} is a list of {len(old)}; give the whole list, or pick "
            f"an item by its place from 0, as in {dotted}.0"
        )
    merged = list(old)
    for name, value in new.items():
        merged[places[name]] = _merge(merged[places[name]], value, (*key, name))
    return [item for item in merged if item is not None]


def _is_named(item: object) -> bool:
    return isinstance(item, dict) and isinstance(item.get("name"), str)

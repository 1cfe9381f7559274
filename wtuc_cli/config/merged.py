"""Merges layers into one: a config's values before they are validated."""

from dataclasses import dataclass, field
from typing import Any

from wtuc_cli.config.layers import Key, Layer, spelt_out
from wtuc_cli.config.schema import FarmSection, SystemSection
from wtuc_cli.errors import InputError

_RIVALS = {"weibull": "measurements", "measurements": "weibull"}


@dataclass(frozen=True)
class MergedConfig:
    file: str
    values: dict[str, Any] = field(default_factory=dict)
    history: tuple[tuple[str, dict[str, Any]], ...] = ()  # each layer's origin and values

    @property
    def algorithm_name(self) -> object:
        algorithm = self.values.get("algorithm")
        return algorithm.get("name") if isinstance(algorithm, dict) else None

    def under(self, *layers: Layer) -> "MergedConfig":
        """This config with these layers laid over it, in order."""
        merged = self
        for layer in layers:
            changes = spelt_out(layer)
            try:
                values = _merge(merged.values, changes, ())
            except InputError as error:
                raise InputError(f"{layer.origin}: {error}") from None
            laid_over = MergedConfig(
                merged.file, values, (*merged.history, (layer.origin, changes))
            )
            if laid_over._subject() != merged._subject():
                values["published"] = changes.get("published")
            merged = laid_over
        return merged

    def origin(self, key: Key) -> str:
        """The layer that last set this key, or the nearest key above it."""
        for depth in range(len(key), 0, -1):
            for origin, changes in reversed(self.history):
                if _holds(changes, key[:depth]):
                    return origin
        return self.file

    def _subject(self) -> tuple[object, ...]:
        """What `published` figures are about: they do not outlive a change to it."""
        wind = self.values.get("wind") or []
        farms = wind if isinstance(wind, list) else [wind]
        return (
            self.algorithm_name,
            _without_defaults(self.values.get("system"), SystemSection.model_fields),
            [_without_defaults(farm, FarmSection.model_fields) for farm in farms],
        )


def _without_defaults(section: object, fields: dict[str, Any]) -> object:
    if not isinstance(section, dict):
        return section
    return {k: v for k, v in section.items() if k not in fields or v != fields[k].default}


def _holds(values: Any, key: Key) -> bool:
    if not key:
        return True
    if isinstance(values, list):
        values = {str(index): item for index, item in enumerate(values)}
    return isinstance(values, dict) and key[0] in values and _holds(values[key[0]], key[1:])


def _merge(old: Any, new: Any, key: Key) -> Any:
    if isinstance(new, list):
        return [_merge(None, item, key) for item in new]
    if not isinstance(new, dict):
        return new
    if isinstance(old, list):
        return _merge_into_list(old, new, key)
    merged = _inherited(old, new, key) if isinstance(old, dict) else {}
    for name, value in new.items():
        # Null restores a key's default, but to an algorithm it may be a value.
        if value is None and key[:1] != ("algorithm",):
            merged.pop(name, None)
        else:
            merged[name] = _merge(merged.get(name), value, (*key, name))
    return merged


def _inherited(old: dict[str, Any], new: dict[str, Any], key: Key) -> dict[str, Any]:
    if key == ("algorithm",) and "name" in old and new.get("name", old["name"]) != old["name"]:
        return {}
    replaced = [_RIVALS[name] for name in _RIVALS if key[:1] == ("wind",) and new.get(name)]
    return {name: value for name, value in old.items() if name not in replaced}


def _merge_into_list(old: list[Any], new: dict[str, Any], key: Key) -> list[Any]:
    """An item is picked by its place from 0, and a farm by its name too."""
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

"""Sweeps: their keys in words, and their points in the order of the config."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wtuc_cli.report.analysis.result import Result
from wtuc_cli.report.wording import Named, capitalised, value_text

PGLIB_KEY = "system.pglib"
ALGORITHM_KEYS = ("algorithm", "algorithm.name")
_KEY_WORDS = {
    "algorithm.name": ("algorithm", ""),
    "emissions.price": ("emission price", "$/t"),
    "risk.weight": ("risk weight", ""),
    "risk.tail": ("risk tail", ""),
}
_UNITS = {"mw": "MW", "mwh": "MWh", "h": "h", "m": "m"}


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    members: list[Result]  # in the order of the config

    @cached_property
    def keys(self) -> list[str]:
        """The axes that have several values here."""
        points = [point_of(member) for member in self.members]
        shared = [key for key in points[0] if all(key in own for own in points)]
        return [key for key in shared if len({value_text(own[key]) for own in points}) > 1]

    @cached_property
    def system_keys(self) -> list[str]:
        """Those that vary the system or the way to plan it, and not the method."""
        point = self.members[0].stored.sweep
        return [key for key in self.keys if point and point.varies_problem(key)]

    def is_numeric(self, key: str) -> bool:
        return all(is_number(point_of(member)[key]) for member in self.members)

    def value(self, result: Result, key: str) -> Named:
        text = value_text(point_of(result)[key])
        return Named(text, self._value_names[key][text])

    def label(self, result: Result, keys: Iterable[str]) -> str:
        """For a sentence or a legend, where a bare number would not do."""
        return ", ".join(_phrase(k, point_of(result)[k], self.value(result, k).label) for k in keys)

    @cached_property
    def _value_names(self) -> dict[str, dict[str, str]]:
        """What each value of each key is called: by the config's label, if that goes with it."""
        names = {}
        for key in self.keys:
            holders = {value_text(point_of(own)[key]): own for own in self.members}
            searches = (own for own in self.members if not own.is_exact)
            pairs = {(value_text(point_of(own)[key]), own.stored.label or "") for own in searches}
            labels = {label for _, label in pairs if label}
            if len(pairs) == len(holders) == len(labels) and not self.is_numeric(key):
                names[key] = dict(pairs)
            else:
                names[key] = {text: _value_name(key, own) for text, own in holders.items()}
        return names


def find_sweeps(results: Iterable[Result]) -> list[Sweep]:
    members = defaultdict(list)
    for result in sorted(results, key=place_in_sweep):
        if sweep := result.stored.sweep:
            home = result.stored.folder.resolve().parent
            members[sweep.name, home, tuple(sweep.point)].append(result)
    return [Sweep(name, own) for (name, _, _), own in members.items()]


def point_of(result: Result) -> dict[str, Any]:
    return result.stored.sweep.point if result.stored.sweep else {}


def place_in_sweep(result: Result) -> tuple[str, list[tuple[int, list[str | float]]]]:
    """A sort key. Folders before format 3 do not have the config's order, and go by values."""
    if (sweep := result.stored.sweep) is None:
        return "", []
    values = sweep.point.items()
    return sweep.name, [(sweep.places.get(k, 0), natural_order(value_text(v))) for k, v in values]


def natural_order(text: str) -> list[str | float]:
    """A sort key that puts `limit=5` before `limit=10`."""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", text)
    return [float(part) if index % 2 else part.casefold() for index, part in enumerate(parts)]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def key_words(key: str) -> tuple[str, str]:
    """A config's key in words, and its unit."""
    *sections, last = key.split(".")
    if sections[-2:-1] == ["replace"]:  # the key ends in a column and a row's name
        column, unit = key_words(sections[-1])
        return f"{column} of {last}", unit
    stem, _, ending = last.rpartition("_")
    name, unit = (stem, _UNITS[ending]) if stem and ending in _UNITS else (last, "")
    owner = next((each for each in reversed(sections) if not each.isdigit()), "")
    if "penalties" in sections:
        return f"{name} penalty", "$/MWh"
    if last == "times" and sections:
        return f"scale of {owner}", ""
    if sections[:1] in (["storage"], ["rules"]):
        name = {"at_most": "upper limit", "at_least": "lower limit"}.get(name, name)
        if sections[-1].isdigit():  # the entry's place, which alone would read as a quantity
            sections.insert(1, "rule" if sections[0] == "rules" else "store")
        return " ".join([*(sections[1:] or sections), name.replace("_", " ")]), unit
    return _KEY_WORDS.get(key, (name.replace("_", " "), unit))


def key_label(key: str) -> str:
    name, unit = key_words(key)
    return capitalised(name) + (f" ({unit})" if unit else "")


def _phrase(key: str, value: object, text: str) -> str:
    """The value, as this text, with as much of its key as it needs."""
    name, unit = key_words(key)
    if key == "system.copies" and value == 1:
        return "1 copy"
    if key in ("scenarios", "wind.turbines", "system.copies") and value != 1:
        return f"{text if value else 'no'} {name}"
    is_bare = "." in key and text == value and key not in (*ALGORITHM_KEYS, PGLIB_KEY)
    if is_number(value) or is_bare:
        return f"{name} {text} {unit}".strip()
    return f"no {name}" if text == value_text(None) else text


def algorithm_label(search: Result) -> str:
    """As it is printed. A user's own is called after its class."""
    return search.stored.traits.title or search.stored.algorithm.rpartition(":")[2]


def _value_name(key: str, member: Result) -> str:
    value = point_of(member)[key]
    if isinstance(value, bool):
        return f"{'' if value else 'no '}{key_words(key)[0]}"
    if key not in ALGORITHM_KEYS:
        return value_text(value)
    parameters = value if isinstance(value, dict) else {}
    others = [f"{name} {value_text(own)}" for name, own in parameters.items() if name != "name"]
    return ", ".join([algorithm_label(member), *others])

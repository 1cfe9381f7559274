from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from wtuc_cli.model.network import Branch, Link


@dataclass(frozen=True)
class Grid:
    """A network as its files give it, before the load is spread over it."""

    buses: tuple[str, ...]
    load_share: tuple[float, ...]  # in proportion, within the system or within each area
    areas: tuple[str, ...] = ()  # by bus, if they have any
    branches: tuple[Branch, ...] = ()
    links: tuple[Link, ...] = ()
    shunt_mw: tuple[float, ...] = ()  # by bus, if any: a constant part of the load


def names_by_ends(ends: Iterable[tuple[str, str]], prefix: str = "") -> Iterator[str]:
    """1-2, and 1-2#2 for a second circuit."""
    circuits: Counter[str] = Counter()
    for from_bus, to_bus in ends:
        circuits[name := f"{prefix}{from_bus}-{to_bus}"] += 1
        yield name if circuits[name] == 1 else f"{name}#{circuits[name]}"

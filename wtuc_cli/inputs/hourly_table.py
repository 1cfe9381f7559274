"""A table with a row for each hour, and a column for each of some names."""

import functools
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.inputs.tables import Table, aliases, key_of, meaning
from wtuc_cli.inputs.tables.decimals import bare_number
from wtuc_cli.inputs.tables.measures import Measure, loose_factor, measure_of
from wtuc_cli.inputs.times.hours import HOUR_ALIASES, hour_order
from wtuc_cli.inputs.truths import TRUTHS

Recogniser = Callable[[str], tuple[str, str] | None]  # from a heading to its name and its unit

STATES = TRUTHS | {"-": 0.0}
_OTHERS = HOUR_ALIASES | aliases(cost="totalcost hourlycost")


def recogniser(names: Iterable[str]) -> Recogniser:
    """Names match in any case and spacing too, where that leaves them distinct."""
    exact = set(names)
    counts = Counter(map(key_of, exact))
    loose = {key_of(name): name for name in exact if counts[key_of(name)] == 1 and key_of(name)}

    @functools.cache
    def recognise(heading: str) -> tuple[str, str] | None:
        if heading in exact or heading in ("hour", "cost"):
            return heading, ""
        if bare_number(heading) is not None:  # or the value 1.0 would name the unit 10
            return None
        return meaning(heading, loose) or meaning(heading, _OTHERS)

    return recognise


class HourlyTable:
    def __init__(self, table: Table, recognise: Recogniser) -> None:
        self.table = table
        self.columns: dict[str, int] = {}
        self.unknown: list[int] = []
        self._units: dict[str, str] = {}
        for column, heading in enumerate(table.headings):
            name, unit = recognise(heading) or ("", "")
            if name in self.columns:
                both = f"{table.label(self.columns[name])!r} and {table.label(column)!r}"
                raise table.refusal(f"the headings {both} mean the same; keep one")
            if name:
                under = table.described(column).removeprefix(heading)
                self.columns[name], self._units[name] = column, unit or under.strip(" ()")
            elif any(table.cells(column)) and column not in table.chosen_by:
                self.unknown.append(column)

    def order(self) -> list[int]:
        """The row of each hour. Without a heading for them, the hours stand before all else."""
        first = min(self.columns.values(), default=0)
        if "hour" not in self.columns and (before := [c for c in self.unknown if c < first]):
            self.columns["hour"] = before[-1]
            self.unknown.remove(before[-1])
        if unused := [repr(self.table.label(c)) for c in self.unknown if self.table.headings[c]]:
            self.table.note(f"not used: {', '.join(unused)}")
        return hour_order(self.table, self.columns.get("hour"), self.columns.get("date"))

    def require(self, names: Collection[str]) -> None:
        for name in (name for name in names if name not in self.columns):
            self.table.fault(f"the column {name} is missing")

    def numbers(self, name: str, unit: str, words: Mapping[str, float]) -> NDArray[np.float64]:
        """A column may state this unit, or none."""
        column, stated = self.columns[name], self._units[name]
        have, want = measure_of(stated or unit), measure_of(unit)
        if have != Measure() and not (have and want and loose_factor(have, want) == 1):
            self.table.fault(f"the unit is {stated}; give it in {unit}", column)
        return self.table.numbers(column, unit, words)

    def states(self, name: str, words: Mapping[str, float]) -> NDArray[np.float64]:
        states = self.table.numbers(self.columns[name], "0 or 1", words)
        for row in np.flatnonzero(~np.isin(states, (0, 1)) & ~np.isnan(states)):
            self.table.fault(f"{states[row]:g} should be 0 or 1", self.columns[name], int(row))
        return states

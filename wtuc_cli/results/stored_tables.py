"""Reads the tables of a results folder for a config that changes its problem, as `--set` may.

They are read strictly, so no later release reads them otherwise or asks a question about them.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from wtuc_cli.config.migration import stored_folder
from wtuc_cli.config.names import INPUTS
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.config.sections.history import Plants, read_history
from wtuc_cli.config.sections.uncertainty import read_outcomes_file
from wtuc_cli.inputs import stored
from wtuc_cli.inputs.holds import Holds, read_holds
from wtuc_cli.inputs.network import Grid, NetworkOptions, read_network
from wtuc_cli.inputs.series.general import read_series
from wtuc_cli.inputs.series.load import Load, read_load
from wtuc_cli.inputs.series.options import RenewableOptions
from wtuc_cli.inputs.series.renewables import read_renewables
from wtuc_cli.inputs.tables.options import TableFile
from wtuc_cli.inputs.uncertainty.history import history_headings, stored_history
from wtuc_cli.inputs.uncertainty.outcomes import stored_outcomes
from wtuc_cli.inputs.units import Fleet, read_units
from wtuc_cli.inputs.weibull import read_weibull
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.results.stored_problem import stored_renewable
from wtuc_cli.uncertainty.history import History

Values = tuple[float, ...]
_RENEWABLE_KEYS = ("name", "min_mw", "max_mw", "capacity_credit", "kind", "bus")


class StoredTables:
    """Each reading method takes the arguments of a reader for users' files, and gives its result.
    It returns None, which leaves the table to that reader, unless the table is as it was stored.
    """

    def __init__(self, cache: ReadCache) -> None:
        self._cache = cache

    def is_intact(self, file: Path) -> bool:
        """Tell whether this is an input of a results folder, and still as it was written."""
        return file.parent.name == INPUTS and self._cache.once(self._is_vouched_for, file)

    def _is_vouched_for(self, file: Path) -> bool:
        folder = self._cache.once(stored_folder, file.parent.parent)
        return folder is not None and folder.vouches_for(file)

    def _is_stored(self, table: TableFile, *stored_options: str) -> bool:
        """Tell whether the file is intact, and has no options of the user's."""
        is_plain = table.model_fields_set <= {"file", *stored_options}
        return is_plain and self.is_intact(Path(table.file))

    def _columns(self, table: TableFile, *required: str) -> dict[str, Values]:
        return self._cache.once(stored.stored_series, Path(table.file), required)

    def units(self, table: TableFile, *, numbers: Sequence[str], **_: object) -> Fleet | None:
        return stored.stored_fleet(Path(table.file), numbers) if self._is_stored(table) else None

    def load(self, table: TableFile, *, areas: Sequence[str], **_: object) -> Load | None:
        if areas or not self._is_stored(table):
            return None
        return stored.stored_load(Path(table.file))

    def series(self, table: TableFile, _load: Load, *, name: str, **_: object) -> Values | None:
        return self._columns(table, name)[name] if self._is_stored(table) else None

    def weibull(
        self, _path: Path, hours: int, *, part: TableFile, **_: object
    ) -> tuple[Values, Values] | None:
        if not self._is_stored(part):
            return None
        wind = self._columns(part, "k", "c")
        return (wind["k"], wind["c"]) if len(wind["k"]) == hours else None

    def renewables(
        self, entries: Sequence[RenewableOptions], load: Load
    ) -> tuple[tuple[Renewable, ...], tuple[()]] | None:
        plants = []
        for entry in entries:
            if not self._is_stored(entry, *_RENEWABLE_KEYS) or isinstance(entry.bus, TableFile):
                return None
            mw = self._columns(entry)
            has_hours = len(mw.get(str(entry.max_mw), ())) == len(load.load_mw)
            if not has_hours or entry.min_mw not in (None, *mw):
                return None
            plants.append(stored_renewable(entry.model_dump(exclude_none=True), mw))
        return tuple(plants), ()

    def holds(self, table: TableFile, names: Sequence[str], _hours: int) -> Holds | None:
        if not self._is_stored(table):
            return None
        holds = stored.stored_holds(Path(table.file))
        return holds if holds.keys() <= set(names) else None

    def network(self, options: NetworkOptions) -> Grid | None:
        given = {"buses": options.buses, "branches": options.branches, "links": options.links}
        tables = {key: table for key, table in given.items() if table}
        is_whole = options.buses and (options.branches or options.links)
        if not (is_whole and all(map(self._is_stored, tables.values()))):
            return None
        return stored.stored_grid(**{key: Path(table.file) for key, table in tables.items()})

    def outcomes(self, path: Path, source: ProblemSource) -> tuple[Outcomes, tuple[()]] | None:
        if not self.is_intact(path):
            return None
        return self._cache.once(stored_outcomes, path, source.problem.hours), ()

    def history(self, plants: Plants, _cache: ReadCache) -> tuple[History, None] | None:
        for number, (entry, _) in enumerate(plants, start=1):
            for kind, heading in history_headings(number).items():
                table = getattr(entry, kind)
                if not self._is_stored(table, "column") or table.column != (heading,):
                    return None
        first_entry, _ = plants[0]
        names = tuple(name for _, own_names in plants for name in own_names)
        return stored_history(Path(first_entry.forecast.file), names), None


# By each reader for users' files, the method that stands in for it.
STRICT_READERS: dict[Callable[..., Any], Callable[..., Any]] = {
    read_units: StoredTables.units,
    read_load: StoredTables.load,
    read_series: StoredTables.series,
    read_weibull: StoredTables.weibull,
    read_renewables: StoredTables.renewables,
    read_holds: StoredTables.holds,
    read_network: StoredTables.network,
    read_outcomes_file: StoredTables.outcomes,
    read_history: StoredTables.history,
}

"""Loads a config that may be a results folder's own, or may name the tables of one.

Commands load every config through this module, as `config` knows only users' files.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from wtuc_cli.config import experiments, problems
from wtuc_cli.config.layers import Layer, spelt_out
from wtuc_cli.config.migration import stored_folder
from wtuc_cli.config.names import INPUTS, PROBLEM_KEYS
from wtuc_cli.config.problem_source import ProblemSource
from wtuc_cli.config.read_cache import ReadCache
from wtuc_cli.errors import InputError
from wtuc_cli.results.stored_problem import read_stored_problem
from wtuc_cli.results.stored_tables import STRICT_READERS, StoredTables

T = TypeVar("T")


class FolderCache(ReadCache):
    """Reads a stored problem whole if the config leaves it as it is. Otherwise the config states
    a new problem, which is checked as any other, and only its stored tables are read strictly.
    """

    def __init__(self, notes: list[str]) -> None:
        super().__init__(notes)
        self._tables = StoredTables(self)

    def known_problem(self, values: dict[str, Any]) -> ProblemSource | None:
        system = values.get("system")
        units = system.get("units") if isinstance(system, dict) else None
        if not isinstance(units, str) or Path(units).parent.name != INPUTS:
            return None
        folder = Path(units).parent.parent
        stored = self.once(stored_folder, folder)
        if stored is None:
            return None
        settings = spelt_out(Layer("", folder, stored.settings))
        if any(settings.get(key) != values.get(key) for key in PROBLEM_KEYS):
            return None
        tables = (folder / INPUTS / name for name in stored.digests if name.endswith(".csv"))
        if not all(map(self._tables.is_intact, tables)):
            return None
        return self.once(self._stored_problem, folder)

    def _stored_problem(self, folder: Path) -> ProblemSource | None:
        """Return None if the settings are damaged. The checks on configs then name the fault."""
        stored = self.once(stored_folder, folder)
        assert stored is not None
        try:
            return read_stored_problem(folder, stored.settings, self)
        except (InputError, LookupError, TypeError, ValueError, AttributeError):
            return None

    def read(self, reader: Callable[..., T], *arguments: Hashable, **keywords: Hashable) -> T:
        if strict_reader := STRICT_READERS.get(reader):
            table = self.once(strict_reader, self._tables, *arguments, **keywords)
            if table is not None:
                return table
        return super().read(reader, *arguments, **keywords)


load_experiments = partial(experiments.load_experiments, cache_type=FolderCache)
load_first_problem = partial(problems.load_first_problem, cache_type=FolderCache)
load_problem = partial(problems.load_problem, cache_type=FolderCache)
load_problems = partial(problems.load_problems, cache_type=FolderCache)


def load_stored(
    path: Path, overrides: Sequence[str] = (), cache: FolderCache | None = None
) -> ProblemSource:
    """Load the problem of a results folder's config."""
    return problems.load_source(path, overrides, cache or FolderCache([]))

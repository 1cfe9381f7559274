"""A problem, with each feature's own account of itself: for a results folder, and for `show`."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from wtuc_cli.config.names import INPUTS
from wtuc_cli.config.sections.system_keys import SystemSection
from wtuc_cli.inputs.plausibility import Suspicion
from wtuc_cli.inputs.series.column_use import ColumnUse, left_over
from wtuc_cli.inputs.series.load import Load
from wtuc_cli.inputs.tables.options import TableFile
from wtuc_cli.model.fingerprint import fingerprint
from wtuc_cli.model.problem import Problem
from wtuc_cli.text import first_few
from wtuc_cli.uncertainty.rolling import Rolling
from wtuc_cli.uncertainty.sources import Uncertainty

MOST_NAMED = 6  # in a line of `show`


@dataclass(frozen=True)
class Input:
    """A file under inputs/. In a part's settings, it stands for its path."""

    name: str
    text: Callable[[], str]


@dataclass(frozen=True)
class Part:
    """What a feature says of itself. What takes time to make is a function, called on demand."""

    settings: Mapping[str, Any] = field(default_factory=dict)  # as `storage` or `system.held`
    phrases: Sequence[str] = ()  # of the problem's one line
    lines: Sequence[str] = ()  # that `show` adds
    inputs: Sequence[Input] = ()  # beside those that the settings name
    unit_origins: Mapping[str, str] = field(default_factory=dict)  # each quantity's column
    plant_origins: Mapping[str, str] = field(default_factory=dict)  # each plant's file, by name
    origin: Mapping[str, Any] = field(default_factory=dict)  # the case or files that it came from
    wind_fits: Mapping[str, Any] = field(default_factory=dict)
    uses: Sequence[ColumnUse] = ()
    suspicions: Sequence[Suspicion] = ()


@dataclass(frozen=True, eq=False)
class ProblemSource:
    problem: Problem
    system: SystemSection
    load: Load  # as read, before `copies`
    table_names: tuple[str, ...]  # of the units, before `copies`
    numbers: Mapping[str, Sequence[float]]  # the further columns of their table, which rules name
    parts: tuple[Part, ...] = ()
    idle_farms: frozenset[str] = frozenset()  # without turbines, as a sweep's first point may be
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    fast_starts: frozenset[str] = frozenset()  # the units that the operator may start and stop
    untimed: tuple[str, ...] = ()  # the units for which the table gives no minimum times
    rolling: Rolling | None = None  # `problem` is then the system on the wind that came

    def adding(self, part: Part, **fields: Any) -> "ProblemSource":
        """With a further feature, which sets these fields of the problem."""
        return replace(self, problem=replace(self.problem, **fields), parts=(*self.parts, part))

    @property
    def stated(self) -> Problem:
        """The whole horizon, as a plan sees it."""
        return self.rolling.forecast if self.rolling else self.problem

    @property
    def searched(self) -> Problem:
        """What an algorithm is given: the problem, or the first of its windows."""
        return self.rolling.to_plan(self.rolling.window(0), 0) if self.rolling else self.problem

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.problem)

    @cached_property
    def unit_rows(self) -> dict[str, Sequence[int]]:
        """With `copies`, a name in the units table stands for all its copies."""
        names, units = self.table_names, self.problem.units
        rows = {name: range(row, len(units), len(names)) for row, name in enumerate(names)}
        return {**rows, **{unit.name: [row] for row, unit in enumerate(units)}}

    @property
    def warnings(self) -> list[Suspicion]:
        """The failed checks on values, less those that the config silences."""
        found = (each for part in self.parts for each in part.suspicions)
        return [each for each in found if each.check not in self.system.silence]

    def settings(self, inputs: list[Input] | None = None) -> dict[str, Any]:
        """The problem's sections with every default filled in. `inputs` gains their files."""
        settings: dict[str, Any] = {"system": {}}
        for part in self.parts:
            for key, value in _with_paths(part.settings, [] if inputs is None else inputs).items():
                section, _, name = key.rpartition(".")
                (settings[section] if section else settings)[name] = value
        return settings

    @cached_property
    def input_files(self) -> dict[str, str]:
        self.settings(inputs := [each for part in self.parts for each in part.inputs])
        return {name: each.text() for name, each in {it.name: it for it in inputs}.items()}

    def summary_line(self) -> str:
        """So that a misread table shows before the first run."""
        return ", ".join(phrase for part in self.parts for phrase in part.phrases)

    def origin(self) -> dict[str, Any]:
        return {key: value for part in self.parts for key, value in part.origin.items()}

    def measurements(self) -> dict[str, Any]:
        """For each fitted farm, the files and options of the fit. The files are not kept."""
        return {farm: fit for part in self.parts for farm, fit in part.wind_fits.items()}

    def unused_columns(self, notes: list[str] | None = None) -> dict[str, dict[str, list[str]]]:
        """By file name, the headings that were `unused`, and those `ignored` on request."""
        uses = (use for part in self.parts for use in part.uses)
        by_path = left_over(uses, notes=[] if notes is None else notes)
        counts = Counter(Path(file).name for file in by_path)
        return {
            file if counts[Path(file).name] > 1 else Path(file).name: left
            for file, left in by_path.items()
        }


def _with_paths(value: Any, inputs: list[Input]) -> Any:
    if isinstance(value, Input):
        inputs.append(value)
        return f"{INPUTS}/{value.name}"
    if isinstance(value, Mapping):
        return {key: _with_paths(item, inputs) for key, item in value.items()}
    return [_with_paths(item, inputs) for item in value] if isinstance(value, list) else value


def described(table: TableFile) -> dict[str, Any]:
    """For `Part.origin`: without the folder, which belongs to one machine."""
    given = table.model_dump(mode="json", exclude_defaults=True)
    inner = {key: described(each) for key, each in table if isinstance(each, TableFile)}
    return given | inner | {"file": Path(table.file).name}


def kinds_line(what: str, kinds: Iterable[str]) -> list[str]:
    counts = Counter(kind or "none" for kind in kinds)
    named = [f"{kind} ({count:,})" for kind, count in counts.items()]
    return [f"Kinds of {what}: {first_few(named, MOST_NAMED)}"] if {*counts} - {"none"} else []


def in_mw(mw: float) -> str:
    return f"{mw:,.0f} MW" if mw >= 100 else f"{mw:.3g} MW"

"""An experiment's replay on disk: what was replayed, a row for each outcome, and its shortfalls.

The tables are replaced whole as the rows come in, so they are true at any time.
"""

import contextlib
import itertools
import json
import shutil
import time
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from wtuc_cli.errors import InputError
from wtuc_cli.inputs.stored import stored_rows
from wtuc_cli.inputs.writers import Cell, csv_text
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.pricing import Shortfalls
from wtuc_cli.model.risk import OutcomeCost
from wtuc_cli.results import layout
from wtuc_cli.results.manifest import damaged, package_versions
from wtuc_cli.text import digest

_COLUMNS = [field.name for field in fields(OutcomeCost)]
_OF_EVERY_FORMAT = _COLUMNS[:-1]  # all but the tonnes
_SHORTFALL_COLUMNS = ["outcome", "hour", "unserved_mw", "surplus_mw", "reserve_short_mw"]
_WRITING_SHARE = 0.05  # of a replay's time, at most
_LEAST_WAIT_SECONDS = 0.5

Missed = dict[int, list[float]]  # by hour from 1, where there is any: the MW of each shortfall


class ReplayManifest(BaseModel):
    model_config = ConfigDict(frozen=True)

    run: int
    schedule: str  # the digest of that run's schedule
    fingerprint: str  # of the problem in these outcomes: equal where only the plans differ
    outcomes: str  # the digest of the outcomes alone: equal where rows can be paired
    units: str | None = None  # their digest in order, which a fingerprint leaves out
    came: str | None  # the fingerprint of the problem in what really came, if that is known
    count: int = Field(ge=1)
    hours: int = Field(ge=1)
    drawn: bool  # or else the outcomes are a file's
    source: str  # for a caption, such as "drawn from seed 1"
    overrides: tuple[str, ...]  # the replay's `--set`
    foresight: bool = True  # as in every replay that does not say; pair only those that agree
    correlation: float | None = None  # by which the operator expected errors to fade
    labels: str | None = None  # the digest of the outcomes' names, by which rows are kept
    weeks: tuple[int, ...] | None = None  # of a history, for each outcome; see `error_by_weeks`
    versions: dict[str, str] = Field(default_factory=package_versions)


class Replay(ReplayManifest):
    folder: Path
    rows: tuple[OutcomeCost, ...]  # in the order of the outcomes
    actual: OutcomeCost | None

    @property
    def complete(self) -> bool:
        return len(self.rows) == self.count

    def shortfalls_mw(self) -> NDArray[np.float64]:
        """By kind, row and hour. The kinds are unserved load, surplus and missing reserve."""
        mw, missed = np.zeros((3, len(self.rows), self.hours)), _read_missed(self)
        for index, row in enumerate(self.rows):
            for hour, amounts_mw in missed.get(row.outcome, {}).items():
                mw[:, index, hour - 1] = amounts_mw
        return mw


def missed_hours(shortfalls: Shortfalls) -> Missed:
    by_hour = enumerate(np.round(astuple(shortfalls), 6).T.tolist(), start=1)
    return {hour: amounts_mw for hour, amounts_mw in by_hour if any(amounts_mw)}


def outcome_costs_csv(rows: Iterable[OutcomeCost]) -> str:
    cells = (list(vars(row).values()) for row in rows)
    return csv_text(
        _COLUMNS, ([*row[:3], *(it and round(it, 6) for it in row[3:])] for row in cells)
    )


def read_outcome_costs(path: Path) -> tuple[OutcomeCost, ...]:
    """No rows where there is no such file."""
    if not path.exists():
        return ()
    with stored_rows(path, _OF_EVERY_FORMAT) as rows:
        return tuple(map(_outcome_cost, rows))


def _outcome_cost(row: dict[str, str]) -> OutcomeCost:
    numbers = [
        float(row[name]) for name in (_COLUMNS if row.get("tonnes") else _OF_EVERY_FORMAT)[1:]
    ]
    if not (np.isfinite(numbers).all() and numbers[0] > 0):
        raise ValueError("some numbers are missing")
    return OutcomeCost(row["outcome"], *numbers)


def _read_missed(replay: Replay) -> dict[str, Missed]:
    missed: dict[str, Missed] = {}
    with stored_rows(replay.folder / layout.REPLAY_SHORTFALLS, _SHORTFALL_COLUMNS) as rows:
        for row in rows:
            hour, *amounts_mw = (float(row[name]) for name in _SHORTFALL_COLUMNS[1:])
            if not 1 <= hour <= replay.hours:
                raise ValueError("its hours are not those of the problem")
            missed.setdefault(row["outcome"], {})[int(hour)] = amounts_mw
    return missed


def schedule_digest(folder: Path, run: int) -> str:
    try:
        return digest(layout.schedule_path(folder, run).read_text("utf-8-sig", "replace"))
    except OSError as error:
        raise damaged(folder, f"run {run} has no schedule ({error.strerror})") from None


def read_replay(folder: Path, best_run: int) -> Replay | None:
    """None if there is no replay, or only one of another schedule."""
    try:
        manifest = ReplayManifest.model_validate_json(
            (folder / layout.REPLAY_MANIFEST).read_bytes()
        )
    except FileNotFoundError:
        return None
    except (OSError, ValidationError):
        raise damaged(folder, f"{layout.REPLAY_MANIFEST} cannot be read; replay it again") from None
    if (manifest.run, manifest.schedule) != (best_run, schedule_digest(folder, best_run)):
        return None
    rows, actual = (read_outcome_costs(folder / n) for n in (layout.REPLAY, layout.REPLAY_ACTUAL))
    return Replay(**vars(manifest), folder=folder, rows=rows, actual=actual[0] if actual else None)


@dataclass(frozen=True)
class Priced:
    row: OutcomeCost
    missed: Missed


def priced_in(replay: Replay, outcomes: Outcomes) -> dict[int, Priced]:
    """The replay's rows by their place among these outcomes, with the probabilities of these."""
    places = {label: index for index, label in enumerate(outcomes.labels)}
    with contextlib.suppress(InputError, KeyError):  # damaged rows are priced again
        missed = _read_missed(replay)
        return {
            (index := places[row.outcome]): Priced(
                replace(row, probability=float(outcomes.probability[index])),
                missed.get(row.outcome, {}),
            )
            for row in replay.rows
        }
    return {}


def _copy_aside(folder: Path) -> None:
    """A replay may have taken hours, or have been made by an earlier release."""
    places = (folder / f"{layout.EARLIER_REPLAY}_{count}" for count in itertools.count(1))
    place = next(place for place in places if not place.exists())
    place.mkdir()
    for name in layout.REPLAY_FILES:
        if (folder / name).exists():
            shutil.copyfile(folder / name, place / name)


class ReplayWriter:
    """Writes in a folder that the caller has locked."""

    def __init__(
        self,
        folder: Path,
        manifest: ReplayManifest,
        kept: dict[int, Priced],
        keep_actual: bool,
        *,
        sets_aside: bool,
    ) -> None:
        self._sets_aside = sets_aside
        self._folder, self._manifest, self._priced, self._due = folder, manifest, dict(kept), 0.0
        self._stale = [layout.REPLAY] * (not kept) + [layout.REPLAY_ACTUAL] * (not keep_actual)

    def _begin(self) -> None:
        """Not before there is a row, so that a replay that fails leaves the earlier one."""
        if self._sets_aside:
            _copy_aside(self._folder)
            self._sets_aside = False
        while self._stale:
            (self._folder / self._stale.pop()).unlink(missing_ok=True)
        text = json.dumps(self._manifest.model_dump(), indent=2, ensure_ascii=False) + "\n"
        layout.write_if_changed(self._folder / layout.REPLAY_MANIFEST, text)

    def add(self, first: int, priced: Sequence[Priced]) -> None:
        """Some outcomes on from this one."""
        self._priced.update(enumerate(priced, start=first))
        if (started := time.monotonic()) >= self._due:
            self.write()
            wait = (time.monotonic() - started) / _WRITING_SHARE
            self._due = started + max(wait, _LEAST_WAIT_SECONDS)

    def add_actual(self, row: OutcomeCost) -> None:
        self._begin()
        layout.write_whole(self._folder / layout.REPLAY_ACTUAL, outcome_costs_csv([row]))

    def write(self) -> None:
        """The shortfalls go first, as a row vouches for its own."""
        if not self._priced:
            return
        self._begin()
        priced = [self._priced[index] for index in sorted(self._priced)]
        missed: list[list[Cell]] = [
            [p.row.outcome, hour, *mw] for p in priced for hour, mw in p.missed.items()
        ]
        texts = csv_text(_SHORTFALL_COLUMNS, missed), outcome_costs_csv(p.row for p in priced)
        for name, text in zip((layout.REPLAY_SHORTFALLS, layout.REPLAY), texts, strict=True):
            layout.write_if_changed(self._folder / name, text)

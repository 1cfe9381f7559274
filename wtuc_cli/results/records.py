"""`runs.csv`: a line for each finished run. A run counts once its line is whole."""

import csv
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from wtuc_cli.results import layout

COLUMNS = ("run", "seed", "cost", "feasible", "evaluations", "seconds", "lower_bound")
_OF_EVERY_FORMAT = COLUMNS[:-1]
_UNDER_RISK = ("mean_cost", "tail_cost")
HEADER = ",".join(_OF_EVERY_FORMAT)


@dataclass(frozen=True, slots=True)
class RunRecord:
    run: int  # from 1
    seed: int
    cost: float  # the checker's price, which an infeasible schedule has too
    feasible: bool
    evaluations: int
    seconds: float
    lower_bound: float | None = None  # on the problem's optimum, if the run proved one
    mean_cost: float | None = None  # under `risk`, the two parts of `cost`
    tail_cost: float | None = None

    @property
    def line(self) -> str:
        verdict = "true" if self.feasible else "false"
        bound = "" if self.lower_bound is None else repr(self.lower_bound)
        spent = f"{self.evaluations},{self.seconds!r}"
        parts = "" if self.mean_cost is None else f",{self.mean_cost!r},{self.tail_cost!r}"
        return f"{self.run},{self.seed},{self.cost!r},{verdict},{spent},{bound}{parts}"


def best_record(records: Iterable[RunRecord]) -> RunRecord | None:
    """The cheapest feasible run; of equals, the first."""
    feasible = (record for record in records if record.feasible)
    return min(feasible, key=lambda record: (record.cost, record.run), default=None)


def best_bound(records: Iterable[RunRecord]) -> float | None:
    return max((r.lower_bound for r in records if r.lower_bound is not None), default=None)


def records_csv(records: Iterable[RunRecord], *, under_risk: bool) -> str:
    lines = (record.line for record in sorted(records, key=lambda record: record.run))
    header = ",".join(COLUMNS + _UNDER_RISK * under_risk)
    return "".join(f"{line}\n" for line in (header, *lines))


def records_path(folder: Path) -> Path:
    waiting = folder / layout.WAITING_RECORDS
    return waiting if waiting.exists() else folder / layout.RECORDS


def read_records(folder: Path) -> tuple[dict[int, RunRecord], list[str]]:
    """The records that can be read, by run, and what is wrong with the rest of the file."""
    # A batch has a summary only once it has ended, so without one a line may be half written.
    ended = (folder / layout.SUMMARY).exists()
    try:
        text = records_path(folder).read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        return {}, [f"{layout.RECORDS} cannot be read ({error.strerror})"]
    lines = text.split("\n") if ended else text.split("\n")[:-1]
    rows = csv.DictReader(lines)
    records: dict[int, RunRecord] = {}
    faults = []
    try:
        if not set(_OF_EVERY_FORMAT) <= set(rows.fieldnames or ()):
            return {}, [f"{layout.RECORDS} does not start with the columns {HEADER}"]
        for row in rows:
            record = _parse(row)
            if record is None or record.run in records:
                fault = "is not a run's record" if record is None else "repeats a run"
                faults.append(f"{layout.RECORDS}, line {rows.line_num}, {fault}")
            else:
                records[record.run] = record
    except csv.Error:
        faults.append(f"{layout.RECORDS} is not a table")
    return records, faults


def _parse(row: dict[str, str]) -> RunRecord | None:
    try:
        record = RunRecord(
            run=int(row["run"]),
            seed=int(row["seed"]),
            cost=float(row["cost"]),
            feasible={"true": True, "false": False}[str(row["feasible"]).lower()],
            evaluations=int(row["evaluations"]),
            seconds=float(row["seconds"]),
            **{name: float(row[name]) for name in ("lower_bound", *_UNDER_RISK) if row.get(name)},
        )
    except (KeyError, TypeError, ValueError):
        return None
    priced = math.isfinite(record.cost) or not record.feasible
    priced &= math.isfinite(record.lower_bound or 0.0)
    counted = record.run >= 1 and record.evaluations >= 0 and 0 <= record.seconds < math.inf
    return record if priced and counted and None not in row else None

"""One experiment's figures."""

import statistics
from collections.abc import Collection
from dataclasses import asdict, dataclass

from wtuc_cli.inputs.writers import csv_text
from wtuc_cli.results.manifest import Manifest
from wtuc_cli.results.records import RunRecord


@dataclass(frozen=True)
class Summary:
    """Costs are over the feasible runs; time and evaluations are over all."""

    runs: int
    feasible_runs: int
    best: float | None
    mean: float | None
    median: float | None
    worst: float | None
    std: float | None
    mean_seconds: float | None
    mean_evaluations: float | None


def summarise(records: Collection[RunRecord]) -> Summary:
    costs = [record.cost for record in records if record.feasible]
    return Summary(
        runs=len(records),
        feasible_runs=len(costs),
        best=min(costs, default=None),
        mean=_mean(costs),
        median=statistics.median(costs) if costs else None,
        worst=max(costs, default=None),
        std=statistics.stdev(costs) if len(costs) > 1 else None,
        mean_seconds=_mean([record.seconds for record in records]),
        mean_evaluations=_mean([record.evaluations for record in records]),
    )


def _mean(values: list[float]) -> float | None:
    return statistics.fmean(values) if values else None


def summary_csv(manifest: Manifest, records: Collection[RunRecord]) -> str:
    row = {"experiment": manifest.name, "algorithm": manifest.algorithm}
    row |= asdict(summarise(records))
    return csv_text(list(row), [list(row.values())])

"""How the best cost of a run fell, against the effort spent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from wtuc_cli.report.analysis.statistics import Array
from wtuc_cli.results.records import RunRecord

Effort = Literal["evaluations", "seconds"]
EFFORTS: tuple[Effort, ...] = ("evaluations", "seconds")
LEAST_EFFORT = 1e-6  # the resolution of a stored time
_POINTS = 300


@dataclass(frozen=True, eq=False)
class Trace:
    """The first step of a run, each step that lowered its best cost, and its end."""

    cycles: Array
    evaluations: Array
    cost: Array  # inf until feasible
    seconds: Array  # NaN in results that hold no times

    @classmethod
    def of(cls, rows: Array, record: RunRecord) -> Self:
        """The run ends at its checked cost, which is lower than the search's after a redispatch.

        A cost that the checker did not confirm reaches no target.
        """
        final = record.cost if record.feasible else np.inf
        timed = not np.isnan(rows[:, 3]).any()
        cycle = rows[-1, 0] if len(rows) else 0
        end = cycle, record.evaluations, final, record.seconds if timed else np.nan
        steps = np.vstack([rows, end])
        cost = steps[:, 2] = np.maximum(np.minimum.accumulate(steps[:, 2]), final)
        kept = np.append(True, cost[1:] < cost[:-1])
        kept[-1] = True
        return cls(*steps[kept].T)

    @property
    def is_timed(self) -> bool:
        return not np.isnan(self.seconds[-1])

    def effort_to(self, cost: float, kind: Effort) -> float:
        """What the run had spent when it first had this cost or less; inf if it never did."""
        if self.cost[-1] > cost:
            return np.inf
        return float(getattr(self, kind)[np.argmax(self.cost <= cost)])


def quartiles(traces: Sequence[Trace], kind: Effort) -> tuple[Array, Array]:
    """Efforts, and a row for each quartile of the best cost known by then.

    A run that has ended keeps its last cost, and one with no feasible schedule yet ranks last.
    """
    efforts = [getattr(trace, kind) for trace in traces]
    first = max(LEAST_EFFORT, min(own[0] for own in efforts))
    grid = np.geomspace(first, max(first, *(own[-1] for own in efforts)), _POINTS)
    costs = [
        np.append(np.inf, trace.cost)[np.searchsorted(effort, grid, "right")]
        for trace, effort in zip(traces, efforts, strict=True)
    ]
    # Between two runs, as an interpolation towards an infinite cost would give NaN.
    sides = [np.quantile(costs, [0.25, 0.5, 0.75], axis=0, method=m) for m in ("lower", "higher")]
    return grid, np.mean(sides, axis=0)

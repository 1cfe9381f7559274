"""How the best cost of a run fell, against the effort spent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from wtuc_cli.results.records import RunRecord

Array = NDArray[np.float64]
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

    def effort(self, kind: Effort) -> Array:
        return self.evaluations if kind == "evaluations" else self.seconds

    def effort_to(self, cost: float, kind: Effort) -> float:
        """What the run had spent when it first had this cost or less; inf if it never did."""
        if self.cost[-1] > cost:
            return np.inf
        return float(self.effort(kind)[np.argmax(self.cost <= cost)])

    def cost_after(self, effort: Array, kind: Effort) -> Array:
        """A run that has ended keeps its last cost."""
        return np.append(np.inf, self.cost)[np.searchsorted(self.effort(kind), effort, "right")]


def quartiles(traces: Sequence[Trace], kind: Effort) -> tuple[Array, Array]:
    """Efforts, and a row for each quartile of the best cost known by then.

    A run that has ended keeps its last cost, and one with no feasible schedule yet ranks last.
    """
    first = max(LEAST_EFFORT, min(trace.effort(kind)[0] for trace in traces))
    last = max(first, *(trace.effort(kind)[-1] for trace in traces))
    grid = np.geomspace(first, last, _POINTS)
    ordered = np.sort([trace.cost_after(grid, kind) for trace in traces], axis=0)
    return grid, np.array([_quantile(ordered, share) for share in (0.25, 0.5, 0.75)])


def _quantile(ordered: Array, share: float) -> Array:
    """NumPy's linear quantile, which would turn an infinite neighbour into NaN."""
    row, weight = divmod(share * (len(ordered) - 1), 1)
    below = ordered[int(row)]
    return (1 - weight) * below + weight * ordered[int(row) + 1] if weight else below

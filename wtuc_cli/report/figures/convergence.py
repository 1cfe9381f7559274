"""The best cost so far: of the best runs by cycle (Figures 3 and 4), and of all by evaluations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.figures.parts import (
    COST_LABEL,
    Drawing,
    bound_line,
    distinct_labels,
    legend_above,
    plain_numbers,
    with_margins,
)
from wtuc_cli.report.figures.style import COLUMN_IN, Pen, new_figure
from wtuc_cli.results.records import best_record

Array = NDArray[np.float64]
CYCLE, EVALUATIONS, COST = range(3)
_POINTS = 400
_OPENING = 0.05  # the share of a run that may lie above the axis
_LOG_RATIO = 8  # lengths further apart than this get a logarithmic axis


@dataclass(frozen=True)
class History:
    experiment: Experiment
    pen: Pen
    traces: dict[int, Array]  # by run


@dataclass(frozen=True)
class Curve:
    history: History
    x: Array
    cost: Array  # inf until feasible
    band: tuple[Array, Array] | None = None


def best_runs(case: Case, histories: Sequence[History]) -> Drawing | None:
    curves = []
    for history in histories:
        best = best_record(history.experiment.stored.runs)
        if best is not None and best.run in history.traces:
            trace = history.traces[best.run]
            drops = np.flatnonzero(trace[1:, COST] != trace[:-1, COST]) + 1
            kept = np.unique([0, *drops, *np.linspace(0, len(trace) - 1, _POINTS).astype(int)])
            curves.append(Curve(history, trace[kept, CYCLE], trace[kept, COST]))
    return _draw(case, curves, "Cycle", f"Convergence of each best run: {case.label}.")


def all_runs(case: Case, histories: Sequence[History]) -> Drawing | None:
    curves = [Curve(history, *quartiles(list(history.traces.values()))) for history in histories]
    caption = (
        f"Convergence of all runs, as the median and the band between the quartiles: {case.label}."
    )
    return _draw(case, curves, "Evaluations", caption)


def quartiles(traces: Sequence[Array]) -> tuple[Array, Array, tuple[Array, Array]]:
    """Evaluations, with the median and quartiles of the best cost known by then.

    A run that has ended keeps its last cost, and one with no feasible schedule yet ranks last.
    """
    first = max(1.0, min(trace[0, EVALUATIONS] for trace in traces))
    last = max(first, *(trace[-1, EVALUATIONS] for trace in traces))
    grid = np.union1d(np.linspace(first, last, _POINTS), np.geomspace(first, last, _POINTS // 4))
    known = [
        np.append(np.inf, trace[:, COST])[np.searchsorted(trace[:, EVALUATIONS], grid, "right")]
        for trace in traces
    ]
    ordered = np.sort(known, axis=0)
    low, middle, high = (_quantile(ordered, share) for share in (0.25, 0.5, 0.75))
    return grid, middle, (low, high)


def _quantile(ordered: Array, share: float) -> Array:
    """NumPy's linear quantile, which would turn an infinite neighbour into NaN."""
    row, weight = divmod(share * (len(ordered) - 1), 1)
    below = ordered[int(row)]
    return (1 - weight) * below + weight * ordered[int(row) + 1] if weight else below


def _draw(case: Case, curves: list[Curve], x_label: str, caption: str) -> Drawing | None:
    curves = [curve for curve in curves if np.isfinite(curve.cost[-1])]
    if not curves:
        return None
    figure = new_figure(COLUMN_IN, 2.3)
    axes = figure.subplots()
    low, high = cost_range(curves)
    labels = distinct_labels([curve.history.experiment.label for curve in curves], 44)
    entries = [(_plot(axes, c, high), label) for c, label in zip(curves, labels, strict=True)]
    if line := bound_line(axes, case, low, high):
        entries.append((line, case.bound_name))
        low, high = min(low, np.min(line.get_ydata())), max(high, np.max(line.get_ydata()))
    elif case.lower_bound is not None:
        caption += f" The {case.bound_name} is far below the axis."
    axes.set(xlabel=x_label, ylabel=COST_LABEL, ylim=with_margins(low, high))
    plain_numbers(axes.yaxis)
    _x_axis(axes, curves)
    legend_above(figure, entries)
    if any(curve.cost[np.isfinite(curve.cost)][0] > axes.get_ylim()[1] for curve in curves):
        caption += " The first, far higher costs lie above the axis."
    if any(curve.history.experiment.stored.config.get("redispatch") for curve in curves):
        caption += " Costs are those during the search, before redispatch."
    return Drawing(figure, caption)


def cost_range(curves: Sequence[Curve]) -> tuple[float, float]:
    """From the lowest end up to where the curves are once their random opening is over."""
    ends = [c.cost[-1] for c in curves] + [edge[-1] for c in curves for edge in c.band or ()]
    low, top = min(ends), max(end for end in ends if np.isfinite(end))
    opened = [c.cost[np.isfinite(c.cost) & (c.x >= _OPENING * c.x[-1])][0] for c in curves]
    high = max(top + 0.5 * (top - low), float(np.median(opened)))
    if high - low < 0.01:  # the search was over at once: its opening is all there is to see
        high = max(curve.cost[np.isfinite(curve.cost)][0] for curve in curves)
    return float(low), float(high)


def _plot(axes: Axes, curve: Curve, high: float) -> Any:
    pen = curve.history.pen
    if curve.band:
        beyond = max(high, *curve.cost[np.isfinite(curve.cost)]) + abs(high) + 10
        low_edge, high_edge = (np.minimum(edge, beyond) for edge in curve.band)
        axes.fill_between(
            curve.x, low_edge, high_edge, step="post", color=pen.color, alpha=0.14, linewidth=0
        )
    (line,) = axes.step(curve.x, curve.cost, where="post", markevery=[-1], **vars(pen))
    return line


def _x_axis(axes: Axes, curves: list[Curve]) -> None:
    ends = [max(curve.x[-1], 1) for curve in curves]
    if max(ends) > _LOG_RATIO * min(ends):
        axes.set_xscale("log")
        axes.set_xlim(max(1, min(curve.x[0] for curve in curves)), 1.3 * max(ends))
        axes.set_xlabel(f"{axes.get_xlabel()} (logarithmic)")
        axes.xaxis.set_major_locator(LogLocator(numticks=5))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_xlim(0, 1.03 * max(ends))
        plain_numbers(axes.xaxis, 5 if max(ends) < 1e5 else 3, whole=True)

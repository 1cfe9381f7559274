"""Cumulative shares: of the targets reached by an effort, and of the problems within a gap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from wtuc_cli.report.analysis.targets import TARGET_GAPS_PCT
from wtuc_cli.report.analysis.traces import Array, Effort
from wtuc_cli.report.figures.parts import (
    EFFORT_LABELS,
    LEAST_EFFORT,
    LEAST_GAP_PCT,
    Drawing,
    log_axis,
    pen_legend,
)
from wtuc_cli.report.figures.style import COLUMN_IN, Pen, new_figure
from wtuc_cli.report.wording import listed

_POINTS = 400


@dataclass(frozen=True)
class Series:
    label: str
    pen: Pen
    groups: Sequence[Array]  # of values, inf for a failure; each group has the same weight

    def share_pct(self, limits: Array) -> Array:
        """How many of the values are at or under each limit."""
        shares = [np.searchsorted(np.sort(own), limits, "right") / len(own) for own in self.groups]
        return 100 * np.mean(shares, axis=0)


def targets_reached(
    series: Sequence[Series], kind: Effort, subject: str, reference: str
) -> Drawing | None:
    series = [own for own in series if own.groups and all(map(len, own.groups))]
    if not len(efforts := _finite(series)):
        return None
    low, high = max(efforts.min(), LEAST_EFFORT) / 1.2, 1.2 * efforts.max()
    figure = _steps(series, low, high, EFFORT_LABELS[kind], "Targets reached (%)")
    gaps = listed([f"{gap:g}%" for gap in TARGET_GAPS_PCT])
    caption = (
        f"Share of targets reached against {kind}: {subject}. Each run has four targets: gaps of "
        f"{gaps} to the {reference}. Higher is better."
    )
    return Drawing(figure, caption)


def performance_profile(series: Sequence[Series], problems: int) -> Drawing | None:
    """Dolan and Moré's profile. Cost ratios lie close to 1, so the axis shows their excess."""
    if not len(excesses := _finite(series)):
        return None
    least = excesses[excesses > 0].min(initial=1.0)
    low = max(LEAST_GAP_PCT, 10.0 ** (np.ceil(np.log10(least)) - 1))
    labels = "Mean cost above that of the best method (%)", "Problems (%)"
    figure = _steps(series, low, max(1.5 * excesses.max(), 10 * low), *labels, floor=True)
    caption = (
        f"Performance profile over {problems:,} problems. A line shows on how many of them the "
        "method's mean cost is within a given distance of the lowest mean. Higher is better."
    )
    if any(np.isinf(group).any() for own in series for group in own.groups):
        caption += " A problem counts for a method only if all its runs there are feasible."
    return Drawing(figure, caption)


def _finite(series: Sequence[Series]) -> Array:
    values = np.concatenate([np.empty(0), *(group for own in series for group in own.groups)])
    return values[np.isfinite(values)]


def _steps(
    series: Sequence[Series], low: float, high: float, x: str, y: str, *, floor: bool = False
) -> Figure:
    figure = new_figure(COLUMN_IN, 2.3)
    axes = figure.subplots()
    limits = np.geomspace(low, max(high, 3 * low), _POINTS)
    lines = []
    for place, own in enumerate(series):
        # Markers are staggered, so that lines that coincide can still be seen.
        marked = slice(_POINTS * (place + 1) // (3 * len(series) + 1), None, _POINTS // 3)
        lines += axes.step(
            limits, own.share_pct(limits), where="post", markevery=marked, **vars(own.pen)
        )
    log_axis(axes.xaxis, low, limits[-1], floor=floor)
    axes.set(xlabel=x, ylabel=y, ylim=(-2, 103), yticks=range(0, 101, 25))
    pen_legend(figure, lines, [own.label for own in series])
    return figure

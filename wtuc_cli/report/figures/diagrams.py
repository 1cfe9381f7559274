"""Two plots of their own kind: Demšar's critical difference, and the grid of a commitment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wtuc_cli.report.figures.axes import (
    distinct_labels,
    horizon_width_in,
    legend_above,
    plain_numbers,
    time_axis,
)
from wtuc_cli.report.figures.style import BLUE, COLUMN_IN, GREY, INK, PAGE_IN, drawable, new_figure
from wtuc_cli.report.operation.time_steps import TimeSteps

NAMED_UNITS = 52  # the most rows of a commitment that all have room for a name
_RULED_STEPS = 72
_OFF = "#ececec"
_SHORT_NAME = 17
_BAR_ROWS = 0.45  # the height that a bar takes, in rows of names


@dataclass(frozen=True)
class CriticalDifference:
    """Of the columns `method` and `mean_rank`, with the best first."""

    groups: Sequence[tuple[int, int]]  # the first and last row of each bar
    distance: float | None

    def __call__(self, data: pd.DataFrame) -> Figure:
        means, count = data["mean_rank"].tolist(), len(data)
        labels, left = distinct_labels(data["method"].tolist(), 40), math.ceil(count / 2)
        first_row = _BAR_ROWS * len(self.groups) + 1.1
        rows = first_row + left
        is_wide = max(map(len, labels)) > _SHORT_NAME or count > 8
        figure = new_figure(PAGE_IN if is_wide else COLUMN_IN, 0.65 + 0.17 * rows)
        axes = figure.subplots()
        text: dict[str, Any] = {"textcoords": "offset points", "va": "center", "fontsize": 7}
        for place, (mean, label) in enumerate(zip(means, labels, strict=True)):
            row, edge, side = (place, 1, -1) if place < left else (count - 1 - place, count, 1)
            y, alignment = first_row + row, "left" if side > 0 else "right"
            axes.plot([mean, mean, edge], [0, y, y], color=GREY, linewidth=0.7, clip_on=False)
            axes.annotate(label, (edge, y), (3 * side, 0), ha=alignment, **text)
        axes.plot(means, [0] * count, "o", color=INK, markersize=2.5, clip_on=False)
        for place, (first, last) in enumerate(self.groups):
            ends, y = [means[first], means[last]], 0.6 + _BAR_ROWS * place
            axes.plot(ends, [y, y], color=BLUE, lw=2.4, solid_capstyle="round", clip_on=False)
        if self.distance:
            axes.plot([1, 1 + self.distance], [rows] * 2, "|-", color=INK, lw=0.8, clip_on=False)
            axes.annotate(f"CD = {self.distance:.2f}", (1, rows), (-4, 0), ha="right", **text)
        axes.set(xlim=(1, count), ylim=(rows + 0.6, 0), yticks=[], xlabel="Mean rank (1 is best)")
        axes.xaxis.set(ticks_position="top", label_position="top")
        plain_numbers(axes.xaxis, 15 if is_wide else 8, whole=True)
        axes.spines[:].set_visible(False)
        axes.spines["top"].set_visible(True)
        axes.grid(visible=False)
        return figure


@dataclass(frozen=True)
class CommitmentGrid:
    """Of a column for each unit, which holds the share of each step's hours that it is on."""

    time: TimeSteps

    def __call__(self, data: pd.DataFrame) -> Figure:
        steps, units = data.shape
        row_in = 0.14 if units <= 20 else 0.105
        figure = new_figure(
            horizon_width_in(self.time.hours), 0.6 + row_in * min(units, NAMED_UNITS)
        )
        axes, shades = figure.subplots(), LinearSegmentedColormap.from_list("on", [_OFF, BLUE])
        extent = 0.5, steps + 0.5, units - 0.5, -0.5
        axes.imshow(
            data.T, shades, vmin=0, vmax=1, aspect="auto", interpolation="none", extent=extent
        )
        if units <= NAMED_UNITS:
            axes.hlines(np.arange(units) + 0.5, *extent[:2], color="white", linewidth=0.6)
        if steps <= _RULED_STEPS:
            axes.vlines(self.time.edges, *extent[2:], color="white", linewidth=0.4)
        named = range(0, units, math.ceil(units / NAMED_UNITS))
        axes.set_yticks(named, [drawable(data.columns[row], 18) for row in named])
        axes.tick_params(axis="y", length=0, labelsize=7 if units <= 20 else 6)
        axes.set_ylim(extent[2:])
        axes.grid(visible=False)
        axes.spines[:].set_visible(False)
        time_axis(axes, self.time)
        legend_above(figure, [(Patch(color=BLUE), "on"), (Patch(color=_OFF), "off")])
        return figure

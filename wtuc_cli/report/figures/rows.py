"""Plots with a named row for each plan, method or bus. The first column holds the names."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wtuc_cli.report.columns import column
from wtuc_cli.report.figures.axes import amount_axis, distinct_labels, legend_above, panels_of
from wtuc_cli.report.figures.style import COLUMN_IN, GREY, INK, PAGE_IN, Layer, new_figure

MOST_ROWS = 30
BOX = {"low": 0.05, "first_quartile": 0.25, "median": 0.5, "third_quartile": 0.75, "high": 0.95}
_SHORT_NAME, _LONG_NAME = 20, 56
_VECTOR_DOTS = 5000
_MARKERS = ("o", "D", ">", "x")


@dataclass(frozen=True)
class Dots:
    """A panel for each of these columns. `<key>_low` and `<key>_high` are drawn as a bar."""

    keys: Sequence[str]
    colours: Sequence[str]  # by row

    def __call__(self, data: pd.DataFrame) -> Figure:
        count, rows = len(self.keys), np.arange(len(data))
        across = count if count < 4 else math.ceil(count / 2)
        figure = _figure(data.iloc[:, 0], is_wide=count > 1, down=math.ceil(count / across))
        for axes, key in zip(panels_of(figure, count, across, sharey=True), self.keys, strict=True):
            if f"{key}_low" in data:
                axes.hlines(rows, data[f"{key}_low"], data[f"{key}_high"], self.colours, lw=0.8)
            axes.scatter(data[key], rows, 16, self.colours, zorder=3)
            _name_rows(axes, data.iloc[:, 0])
            axes.grid(visible=True, axis="y")
            axes.margins(x=0.1)
            amount_axis(axes.xaxis, column(key).heading, whole=key == "starts")
        return figure


@dataclass(frozen=True)
class Bars:
    """Stacked bars. Each panel has the label of its axis, and its layers."""

    panels: Mapping[str, Sequence[Layer]]

    def __call__(self, data: pd.DataFrame) -> Figure:
        count, rows = len(self.panels), np.arange(len(data))
        figure, entries = _figure(data.iloc[:, 0], is_wide=count > 1), {}
        grid = panels_of(figure, count, count, sharey=True)
        for axes, (label, layers) in zip(grid, self.panels.items(), strict=True):
            ends = np.zeros((2, len(data)))  # of the negative and of the positive amounts
            for key, name, look in layers:
                amounts = data[key].fillna(0).to_numpy()
                side = (amounts >= 0).astype(int)
                left, ends[side, rows] = ends[side, rows], ends[side, rows] + amounts
                _bars(axes, left, left + amounts, 0.7, **look).sticky_edges.x.append(0)
                entries[name] = Patch(**look)
            _name_rows(axes, data.iloc[:, 0])
            amount_axis(axes.xaxis, label, whole=bool((ends % 1 == 0).all()))
        if len(entries) > 1:
            legend_above(figure, [(handle, name) for name, handle in entries.items()])
        return figure


@dataclass(frozen=True)
class Boxes:
    """Box plots of the columns in `BOX`, with a marker for each column of `marks`."""

    label: str
    colours: Sequence[str]  # by row
    marks: Mapping[str, str] = field(default_factory=dict)  # their names, by column

    def __call__(self, data: pd.DataFrame) -> Figure:
        figure, rows = _figure(data.iloc[:, 0]), np.arange(len(data))
        axes, entries = figure.subplots(), []
        axes.hlines(rows, data["low"], data["high"], self.colours, linewidth=0.8)
        _boxes(axes, data[list(BOX)[1:4]].to_numpy().T, self.colours)
        for (key, name), marker in zip(self.marks.items(), _MARKERS, strict=False):
            if data[key].notna().any():
                look: dict[str, Any] = {"color": INK, "mfc": "white", "mew": 0.7, "zorder": 4}
                entries.append((axes.plot(data[key], rows, marker, **look)[0], name))
        _name_rows(axes, data.iloc[:, 0])
        amount_axis(axes.xaxis, self.label)
        legend_above(figure, entries)
        return figure


@dataclass(frozen=True)
class Spread:
    """Every value of the second column as a dot, over the box of its name's values."""

    label: str
    colours: Sequence[str]  # by name
    level: tuple[float, str] | None = None  # a vertical line, and its name

    def __call__(self, data: pd.DataFrame) -> Figure:
        rows, names = pd.factorize(data.iloc[:, 0])
        values, figure = data.iloc[:, 1], _figure(names)
        axes = figure.subplots()
        quartiles = values.groupby(rows).quantile([0.25, 0.5, 0.75]).unstack()
        _boxes(axes, quartiles.to_numpy().T, self.colours)
        heights = rows + np.random.default_rng(0).uniform(-0.22, 0.22, len(rows))
        colours, is_many = np.array(self.colours)[rows], len(rows) > _VECTOR_DOTS
        axes.scatter(values, heights, 5, colours, linewidths=0, zorder=3, rasterized=is_many)
        if self.level:
            line = axes.axvline(self.level[0], color=INK, linewidth=0.7, linestyle=":")
            legend_above(figure, [(line, self.level[1])])
        if np.ptp(axes.dataLim.intervalx) < 0.01:  # less than a cent is never magnified
            axes.set_xlim(values.mean() - 1, values.mean() + 1)
        _name_rows(axes, names)
        amount_axis(axes.xaxis, self.label)
        return figure


def _bars(axes: Axes, left: Any, right: Any, height: float, **look: Any) -> PolyCollection:
    """One collection, which is drawn several times as fast as a patch for each bar."""
    low, high = np.arange(len(left)) - height / 2, np.arange(len(left)) + height / 2
    corners = np.array([[left, low], [right, low], [right, high], [left, high]])
    bars = PolyCollection(list(corners.transpose(2, 0, 1)), **look)
    axes.add_collection(bars)
    axes.autoscale_view()
    return bars


def _boxes(axes: Axes, quartiles: Any, colours: Sequence[str]) -> None:
    first, median, third = quartiles
    rows, faces = np.arange(len(median)), [(colour, 0.25) for colour in colours]
    _bars(axes, first, third, 0.6, facecolor="white", linewidth=0, zorder=2.1)
    _bars(axes, first, third, 0.6, facecolor=faces, edgecolor=GREY, linewidth=0.5, zorder=2.2)
    axes.vlines(median, rows - 0.3, rows + 0.3, color=INK, linewidth=1, zorder=3)


def _figure(names: Sequence[str], *, is_wide: bool = False, down: int = 1) -> Figure:
    is_wide = is_wide or max(map(len, names)) > _SHORT_NAME
    row_in = 0.26 if len(names) <= 10 else 0.17
    return new_figure(PAGE_IN if is_wide else COLUMN_IN, down * (0.65 + row_in * len(names)))


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), distinct_labels(list(names), _LONG_NAME))
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(visible=False, axis="y")

"""Plots with a named row for each plan, method or bus. The first column holds the names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wtuc_cli.report.columns import column
from wtuc_cli.report.figures.axes import amount_axis, legend_above, panels_of, rows_for
from wtuc_cli.report.figures.style import COLUMN_IN, INK, PAGE_IN, Layer, drawable, new_figure

MOST_ROWS = 30
BOX = {"low": 0.05, "first_quartile": 0.25, "median": 0.5, "third_quartile": 0.75, "high": 0.95}
_SHORT_NAME = 20  # longer ones need the width of the page
_VECTOR_DOTS = 5000


@dataclass(frozen=True)
class Dots:
    """A panel for each of these columns. `<key>_low` and `<key>_high` are drawn as a bar."""

    keys: Sequence[str]
    colours: Sequence[str]  # by row

    def __call__(self, data: pd.DataFrame) -> Figure:
        (figure, panels), rows = _named_rows(data.iloc[:, 0], len(self.keys)), range(len(data))
        for axes, key in zip(panels, self.keys, strict=True):
            if f"{key}_low" in data:
                axes.hlines(rows, data[f"{key}_low"], data[f"{key}_high"], self.colours, lw=0.8)
            axes.scatter(data[key], rows, 16, self.colours, zorder=3)
            axes.grid(visible=True, axis="y")
            amount_axis(axes.xaxis, column(key).heading, whole=key == "starts")
        return figure


@dataclass(frozen=True)
class Bars:
    """Stacked, of amounts that are not negative."""

    label: str
    layers: Sequence[Layer]

    def __call__(self, data: pd.DataFrame) -> Figure:
        (figure, (axes,)), left, entries = _named_rows(data.iloc[:, 0]), np.zeros(len(data)), []
        for key, name, look in self.layers:
            entries.append((axes.barh(range(len(data)), data[key], 0.7, left, **look), name))
            left = left + data[key].to_numpy()
        amount_axis(axes.xaxis, self.label, whole=bool((left % 1 == 0).all()))
        legend_above(figure, entries)
        return figure


@dataclass(frozen=True)
class Boxes:
    """Box plots of the columns in `BOX`, with a marker for each column of `marks`."""

    label: str
    colours: Sequence[str]  # by row
    marks: Mapping[str, str]  # their names, by column

    def __call__(self, data: pd.DataFrame) -> Figure:
        (figure, (axes,)), rows, entries = _named_rows(data.iloc[:, 0]), range(len(data)), []
        axes.hlines(rows, data["low"], data["high"], self.colours, linewidth=0.8, zorder=1)
        _boxes(axes, data[list(BOX)[1:4]], self.colours)
        look: dict[str, Any] = {"color": INK, "mfc": "white", "mew": 0.7, "zorder": 4}
        for (key, name), marker in zip(self.marks.items(), "D>x", strict=True):
            if data[key].notna().any():
                entries.append((axes.plot(data[key], rows, marker, **look)[0], name))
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
        (rows, names), values = pd.factorize(data.iloc[:, 0]), data.iloc[:, 1].round(2)
        figure, (axes,) = _named_rows(names)
        _boxes(axes, values.groupby(rows).quantile([0.25, 0.5, 0.75]).unstack(), self.colours)
        heights = rows + np.random.default_rng(0).uniform(-0.22, 0.22, len(rows))
        colours, is_many = np.array(self.colours)[rows], len(rows) > _VECTOR_DOTS
        axes.scatter(values, heights, 5, colours, linewidths=0, zorder=3, rasterized=is_many)
        if self.level:
            line = axes.axvline(round(self.level[0], 2), color=INK, linewidth=0.7, linestyle=":")
            legend_above(figure, [(line, self.level[1])])
        amount_axis(axes.xaxis, self.label)
        return figure


def _boxes(axes: Axes, quartiles: pd.DataFrame, colours: Sequence[str]) -> None:
    (first, median, third), rows = quartiles.to_numpy().T, np.arange(len(quartiles))
    axes.use_sticky_edges = False
    axes.barh(rows, third - first, 0.6, first, color=[(colour, 0.3) for colour in colours])
    axes.vlines(median, rows - 0.3, rows + 0.3, color=INK, linewidth=1, zorder=3)


def _named_rows(names: Iterable[str], panels: int = 1) -> tuple[Figure, list[Axes]]:
    labels = list(map(drawable, names))
    is_wide = panels > 1 or max(map(len, labels)) > _SHORT_NAME
    row_in = 0.08 + 0.11 * max(1 + label.count("\n") for label in labels)
    height_in = rows_for(panels) * (0.75 + row_in * len(labels))
    figure = new_figure(PAGE_IN if is_wide else COLUMN_IN, height_in)
    for axes in (grid := panels_of(figure, panels, sharey=True)):
        axes.set_yticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        axes.grid(visible=False, axis="y")
    return figure, grid

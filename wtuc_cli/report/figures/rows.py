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
BOX = ("low", "first_quartile", "median", "third_quartile", "high")
_SHORT_NAME = 20  # longer ones need the width of the page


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
        (figure, (axes,)), rows, entries = _named_rows(data.iloc[:, 0]), np.arange(len(data)), []
        low, first, median, third, high = data[list(BOX)].to_numpy().round(2).T
        axes.use_sticky_edges = False
        axes.hlines(rows, low, high, self.colours, linewidth=0.8)
        axes.barh(rows, third - first, 0.6, first, color=[(own, 0.3) for own in self.colours])
        axes.vlines(median, rows - 0.3, rows + 0.3, color=INK, linewidth=1, zorder=3)
        look: dict[str, Any] = {"color": INK, "mfc": "white", "mew": 0.7, "zorder": 4}
        for (key, name), marker in zip(self.marks.items(), "D>x", strict=False):
            if data[key].notna().any():
                values = data[key].astype(float).round(2)
                entries.append((axes.plot(values, rows, marker, **look)[0], name))
        amount_axis(axes.xaxis, self.label)
        legend_above(figure, entries)
        return figure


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

"""Stacked areas and lines over a horizon. The first column numbers its hours or weeks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wtuc_cli.report.figures.axes import amount_axis, legend_above
from wtuc_cli.report.figures.style import COLUMN_IN, PAGE_IN, Layer, new_figure

_MOST_IN_A_COLUMN = 48  # steps; more take the width of the page


@dataclass(frozen=True)
class Hours:
    label: str
    lines: Sequence[Layer]
    areas: Sequence[Layer] = ()  # from the axis outwards; one that is negative hangs below it

    def __call__(self, data: pd.DataFrame) -> Figure:
        figure = new_figure(COLUMN_IN if len(data) <= _MOST_IN_A_COLUMN else PAGE_IN, 2.3)
        axes, edges, entries = figure.subplots(), np.arange(len(data) + 1) + 0.5, list[tuple]()
        for key, name, look in self.lines:
            entries.append((axes.stairs(data[key], edges, baseline=None, zorder=3, **look), name))
        ends = {True: np.zeros(len(data)), False: np.zeros(len(data))}
        for key, name, look in (area for area in self.areas if data[area.key].any()):
            floor = ends[is_below := data[key].sum() < 0]
            ends[is_below] = floor + data[key].to_numpy()
            axes.stairs(ends[is_below], edges, baseline=floor, fill=True, **look)
            entries.append((Patch(**look), name))
        axes.set_xlim(edges[0], edges[-1])
        axes.grid(visible=False, axis="x")
        amount_axis(axes.xaxis, data.columns[0].title(), 8, whole=True)
        amount_axis(axes.yaxis, self.label)
        legend_above(figure, entries)
        return figure

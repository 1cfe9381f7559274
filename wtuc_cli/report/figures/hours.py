"""Panels over a horizon, of stacked areas and lines. The data has a row for each step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wtuc_cli.report.figures.axes import (
    amount_axis,
    horizon_width_in,
    legend,
    legend_above,
    time_axis,
)
from wtuc_cli.report.figures.style import PAGE_IN, Layer, new_figure
from wtuc_cli.report.operation.time_steps import TimeSteps

_MOST_NAMES_ABOVE = 4  # more areas than these are named at the side, in the order of the stack


@dataclass(frozen=True)
class Panel:
    label: str
    areas: Sequence[Layer] = ()  # from the axis outwards; one that is negative hangs below it
    lines: Sequence[Layer] = ()
    height_in: float = 1.8
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Hours:
    time: TimeSteps
    panels: Sequence[Panel]

    def __call__(self, data: pd.DataFrame) -> Figure:
        areas = [area for area in self.panels[0].areas if data[area.key].any()]
        panels = [replace(self.panels[0], areas=areas), *self.panels[1:]]
        heights_in = [panel.height_in for panel in self.panels]
        is_tall = len(areas) > _MOST_NAMES_ABOVE
        is_wide = is_tall and any(len(layer.name) > 10 for layer in areas)
        width_in = PAGE_IN if is_wide else horizon_width_in(self.time.hours)
        figure, entries = new_figure(width_in, 0.45 + sum(heights_in)), dict[str, Any]()
        grid = figure.subplots(
            len(self.panels), sharex=True, squeeze=False, height_ratios=heights_in
        )
        for axes, panel in zip(grid[:, 0], panels, strict=True):
            entries |= self._draw(axes, panel, data)
            time_axis(axes, self.time)
            low = min(axes.dataLim.y0, 0) - (0 if panel.areas else 0.03 * axes.dataLim.height)
            axes.set_ylim(panel.limits or (1.1 * low, None))
            amount_axis(axes.yaxis, panel.label)
            if panel.height_in < 1:
                axes.yaxis.get_major_locator().set_params(nbins=3)
            axes.label_outer()
        figure.align_ylabels()
        named = [(handle, name) for name, handle in entries.items() if name]
        if is_tall:
            legend(figure, named, loc="outside right upper", handlelength=1.2, labelspacing=0.35)
        else:
            legend_above(figure, named)
        return figure

    def _draw(self, axes: Axes, panel: Panel, data: pd.DataFrame) -> dict[str, Any]:
        """Gives the handles of its legend by name, from the top down."""
        edges, above, below = self.time.edges, dict[str, Any](), dict[str, Any]()
        floors = np.zeros((2, len(data)))
        for key, name, look in panel.areas:
            is_below = bool(data[key].sum() < 0)
            floor, top = floors[int(is_below)].copy(), floors[int(is_below)] + data[key].to_numpy()
            axes.stairs(top, edges, baseline=floor, fill=True, **look)
            floors[int(is_below)] = top
            (below if is_below else above)[name] = Patch(**look)
        lines = {
            name: axes.stairs(data[key], edges, baseline=None, zorder=3, **look)
            for key, name, look in panel.lines
        }
        return lines | dict(reversed(above.items())) | below

"""One column against another, in one or more panels, with a line for each series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from wtuc_cli.report.columns import column
from wtuc_cli.report.figures.axes import amount_axis, in_full, legend_above, panels_of, rows_for
from wtuc_cli.report.figures.style import COLUMN_IN, INK, PAGE_IN, PLAIN_PEN, Pen, new_figure

_STYLES: dict[str, dict[str, Any]] = {
    "points": {},
    "steps": {"drawstyle": "steps-post", "markevery": [-1]},
    "curves": {"marker": ""},
}


@dataclass(frozen=True)
class Lines:
    """Columns `<y>_low` and `<y>_high` are drawn as a bar at each point, or around steps a band."""

    panels: Sequence[tuple[str, str]]  # the x and the y of each
    by: str | None = None  # the column that names each row's series
    pens: Mapping[str, Pen] = field(default_factory=dict)  # by series, in the legend's order
    style: Literal["points", "steps", "curves"] = "points"
    labels: Mapping[str, str] = field(default_factory=dict)  # where `column` does not know
    floors: Mapping[str, float] = field(default_factory=dict)  # of the logarithmic columns
    y_limits: tuple[float, float] | None = None
    level: tuple[float, str] | None = None  # a horizontal line, and its name
    tags: str | None = None  # the column whose numbers stand beside the points

    def __call__(self, data: pd.DataFrame) -> Figure:
        count, series = len(self.panels), {"": (data, PLAIN_PEN)}
        figure = new_figure(PAGE_IN if count > 1 else COLUMN_IN, 0.7 + 1.6 * rows_for(count))
        if self.by:
            series = {name: (data[data[self.by] == name], pen) for name, pen in self.pens.items()}
        for axes, (x, y) in zip(panels_of(figure, count), self.panels, strict=True):
            lines = [self._line(axes, own, x, y, pen) for own, pen in series.values()]
            entries: list[tuple[Any, str]] = [*zip(lines, series, strict=True)] if self.by else []
            if self.level:
                height, name = self.level
                entries.append((axes.axhline(height, color=INK, linewidth=0.7, zorder=1.8), name))
            if self.y_limits:
                axes.set_ylim(self.y_limits)
            self._scale(axes.xaxis, x, data[x])
            self._scale(axes.yaxis, y, data[y])
        figure.align_ylabels()
        legend_above(figure, entries)
        return figure

    def _line(self, axes: Axes, data: pd.DataFrame, x: str, y: str, pen: Pen) -> Line2D:
        xs = data[x].to_numpy(float).clip(self.floors.get(x, -np.inf))
        ys = data.filter([y, f"{y}_low", f"{y}_high"]).to_numpy(float).T
        ys, *ends = ys.clip(self.floors.get(y, -np.inf))
        if ends and self.style == "steps":
            axes.fill_between(xs, ends[0], ends[1], step="post", fc=(pen.color, 0.12))
        elif ends:
            axes.vlines(xs, *ends, color=pen.color, linewidth=0.7)
        if self.tags:
            axes.margins(0.1)
            look: dict[str, Any] = {"textcoords": "offset points", "size": 7, "color": pen.color}
            for place, tags in data.groupby([x, y])[self.tags]:
                axes.annotate(", ".join(f"{tag:,g}" for tag in tags), place, (3, 3), **look)
        return axes.plot(xs, ys, **vars(pen) | _STYLES[self.style])[0]

    def _scale(self, axis: Axis, key: str, values: pd.Series) -> None:
        label, values = self.labels.get(key) or column(key).heading, values[np.isfinite(values)]
        if key in self.floors:
            _log_axis(axis, label, values, self.floors[key])
        else:
            amount_axis(axis, label, whole=bool((values % 1 == 0).all()))


def _log_axis(axis: Axis, label: str, values: pd.Series, floor: float) -> None:
    """In plain numbers. The tick of the floor stands for all that is below it."""
    name, low = "x" if axis is axis.axes.xaxis else "y", max(values.min(), floor)
    high, least = max(values.max(), 3 * low), floor if values.min() < floor else np.nan
    margin = (high / low) ** 0.035
    axis.axes.set(**{f"{name}scale": "log", f"{name}label": label})
    axis.axes.set(**{f"{name}lim": (low / margin, high * margin)})
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=8))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda at, _: f"{'≤' if np.isclose(at, least) else ''}{in_full(at)}")

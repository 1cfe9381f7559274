"""One column against another, in one or more panels, with a line for each series."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wtuc_cli.report.columns import column
from wtuc_cli.report.figures.axes import amount_axis, legend_above, log_axis, panels_of
from wtuc_cli.report.figures.style import COLUMN_IN, INK, PAGE_IN, PLAIN_PEN, Pen, new_figure

_MOST_TICKED_VALUES = 7  # up to this many evenly spread values of x are the ticks
_MOST_BANDS = 5  # more would hide each other
_STYLES: dict[str, dict[str, Any]] = {
    "points": {},
    "dots": {"linestyle": "none", "markersize": 5},
    "steps": {"drawstyle": "steps-post", "markevery": [-1]},
    "curves": {"marker": ""},
}
_TAG_REACH = 0.06  # of a panel: points nearer than this share one tag


@dataclass(frozen=True)
class Lines:
    """Columns `<y>_low` and `<y>_high` are drawn as a bar at each point, or else as a band."""

    panels: Sequence[tuple[str, str]]  # the x and the y of each
    by: str | None = None  # the column that names each row's series
    pens: Mapping[str, Pen] = field(default_factory=dict)  # by series, in the legend's order
    style: Literal["points", "dots", "steps", "curves"] = "points"  # dots are not joined
    labels: Mapping[str, str] = field(default_factory=dict)  # where `column` does not know
    floors: Mapping[str, float] = field(default_factory=dict)  # of the logarithmic columns
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    level: tuple[float, str] | None = None  # a horizontal line, and its name
    tags: str | None = None  # the column whose numbers stand beside the first panel's points
    is_wide: bool = False

    def __call__(self, data: pd.DataFrame) -> Figure:
        count = len(self.panels)
        across = count if count < 4 else math.ceil(count / 2)
        width_in = PAGE_IN if count > 1 or self.is_wide else COLUMN_IN
        figure = new_figure(width_in, 2.3 if count == across else 3.9)
        series = {"": (data, PLAIN_PEN)}
        if self.by:
            series = {name: (data[data[self.by] == name], pen) for name, pen in self.pens.items()}
        for axes, (x, y) in zip(panels_of(figure, count, across), self.panels, strict=True):
            lines = [self._line(axes, own, x, y, pen) for own, pen in series.values()]
            entries: list[tuple[Any, str]] = [*zip(lines, series, strict=True)] if self.by else []
            if self.level:
                height, name = self.level
                entries.append((axes.axhline(height, color=INK, linewidth=0.7, zorder=1.8), name))
            self._scale(axes.xaxis, x, data[x])
            self._scale(axes.yaxis, y, data[y])
        if self.tags:
            for (own, pen), side in zip(series.values(), (1, -1), strict=False):
                _tag(figure.axes[0], own[[*self.panels[0], self.tags]], pen.color, side)
        figure.align_ylabels()
        legend_above(figure, entries)
        return figure

    def _line(self, axes: Axes, data: pd.DataFrame, x: str, y: str, pen: Pen) -> Line2D:
        def values(key: str, of: str) -> Any:
            return data[key].to_numpy(float).clip(self.floors.get(of, -np.inf))

        if f"{y}_low" in data:
            ends = values(x, x), values(f"{y}_low", y), values(f"{y}_high", y)
            if self.style == "steps" and len(self.pens) <= _MOST_BANDS:
                top = 10 * data[y][np.isfinite(data[y])].max()  # in place of infinity
                low, high = np.minimum(ends[1:], max(top, self.floors.get(y, 0)))
                axes.fill_between(ends[0], low, high, step="post", fc=(pen.color, 0.12))
            elif self.style != "steps":
                axes.vlines(*ends, color=pen.color, linewidth=0.7)
        return axes.plot(values(x, x), values(y, y), **vars(pen) | _STYLES[self.style])[0]

    def _scale(self, axis: Axis, key: str, values: pd.Series) -> None:
        label, values = self.labels.get(key) or column(key).heading, values[np.isfinite(values)]
        name = "x" if axis is axis.axes.xaxis else "y"
        if (floor := self.floors.get(key)) is not None:
            low = max(values.min(), floor)
            log_axis(axis, label, low, values.max(), is_floor=values.min() < floor)
            return
        if self.tags:
            axis.axes.margins(0.1)
        if key in self.limits:
            axis.axes.set(**{f"{name}lim": self.limits[key]})
        amount_axis(axis, label, whole=bool((values % 1 == 0).all()))
        ticks = np.unique(values)
        is_few = 1 < len(ticks) <= _MOST_TICKED_VALUES and (ticks == ticks.round(2)).all()
        is_swept = name == "x" and self.style == "points" and is_few and ticks[-1] < 1e3
        if is_swept and np.diff(ticks).min() > np.ptp(ticks) / _MOST_TICKED_VALUES:
            axis.set_ticks(ticks)


def _tag(axes: Axes, points: pd.DataFrame, colour: str, side: int) -> None:
    """Above and to the right, or else the opposite. Points that lie close share one range."""
    groups: list[tuple[Any, list[str]]] = []
    reach = _TAG_REACH * np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    for *place, number in points.to_numpy(float):
        if groups and all(np.abs(np.subtract(groups[-1][0], place)) < reach):
            groups[-1][1][1:] = [f"{number:,g}"]
        else:
            groups.append((place, [f"{number:,g}"]))
    look: dict[str, Any] = {"ha": "right", "va": "top"} if side < 0 else {}
    look |= {"textcoords": "offset points", "size": 7, "color": colour}
    for place, texts in groups:
        axes.annotate("\N{EN DASH}".join(texts), place, (3 * side, 3 * side), **look)

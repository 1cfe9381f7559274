"""What the plots have in common: their axes, panels and legends."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from wtuc_cli.report.figures.style import DPI, drawable

_CHARACTERS_PER_IN = 17  # of ticks and legends
_LEGEND_HANDLE_CHARACTERS = 8
_LEGEND_LINE_IN = 0.15
_UPRIGHT_CHARACTERS = 28
_LARGER_UNITS = {"$": ("$ million", "$ thousand"), "MWh": ("TWh", "GWh"), "t": ("Mt", "kt")}


def in_full(value: float) -> str:
    """With no offset and no power of ten."""
    return f"{value:z,.9f}".rstrip("0").rstrip(".").replace("-", "\N{MINUS SIGN}")


class _RoomyLocator(MaxNLocator):
    """For a horizontal axis: leaves out ticks until their labels do not touch."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin, vmax)
        shown = [tick for tick in ticks if vmin <= tick <= vmax]
        if len(shown) < 2 or not isinstance(self.axis, Axis):
            return ticks
        apart_in = self.axis.axes.bbox.width / DPI * (shown[1] - shown[0]) / (vmax - vmin)
        label_in = (1 + max(len(in_full(round(tick, 3))) for tick in shown)) / _CHARACTERS_PER_IN
        return shown[:: math.ceil(label_in / apart_in)]


def amount_axis(axis: Axis, label: str, ticks: int = 6, *, whole: bool = False) -> None:
    """Round numbers, once all is drawn. A wide range gets a larger unit: "Cost ($ million)"."""
    (low, high), is_upright, scale = sorted(axis.get_view_interval()), axis is axis.axes.yaxis, 1.0
    quantity, _, unit = label.removesuffix(")").rpartition(" (")
    for factor, larger in zip((1e6, 1e3), _LARGER_UNITS.get(unit, ()), strict=False):
        if max(-low, high) >= max(factor, 1e4) and high - low >= factor / 100 + 1e3:
            label, scale = f"{quantity} ({larger})", factor
            break
    locator = MaxNLocator if is_upright else _RoomyLocator
    axis.set_major_locator(locator(ticks, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: in_full(float(f"{value / scale:.12g}")))
    )
    is_long = is_upright and len(label) > _UPRIGHT_CHARACTERS
    axis.set_label_text(drawable(label).replace(" (", "\n(") if is_long else drawable(label))


def panels_of(figure: Figure, count: int, **shared: Any) -> list[Axes]:
    """In one row, or from four on in two. They are lettered, so that a paper can refer to each."""
    down = rows_for(count)
    grid = figure.subplots(down, math.ceil(count / down), squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    for axes, letter in zip(grid[:count], ascii_lowercase if count > 1 else "", strict=False):
        axes.set_title(f"({letter})", y=1, pad=3)
    return list(grid[:count])


def rows_for(panels: int) -> int:
    return 1 if panels < 4 else 2


def legend_above(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """A legend that covers no data. The figure grows to hold it."""
    if not entries:
        return
    handles, names = [handle for handle, _ in entries], [drawable(name) for _, name in entries]
    longest = max(len(line) for name in names for line in name.split("\n"))
    across = figure.get_figwidth() * _CHARACTERS_PER_IN // (longest + _LEGEND_HANDLE_CHARACTERS)
    rows = math.ceil(len(names) / max(1, across))
    figure.legend(handles, names, loc="outside upper center", ncols=math.ceil(len(names) / rows))
    lines = rows * max(1 + name.count("\n") for name in names)
    figure.set_figheight(figure.get_figheight() + _LEGEND_LINE_IN * lines)

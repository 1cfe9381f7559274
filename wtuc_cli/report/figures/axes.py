"""What the plots have in common: their axes, panels and legends."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from wtuc_cli.report.figures.style import COLUMN_IN, DPI, PAGE_IN, drawable
from wtuc_cli.report.operation.time_steps import TimeSteps

_CHARACTERS_PER_IN = 17  # of ticks and legends
_LEGEND_HANDLE_CHARACTERS = 8
_LEGEND_ROW_IN = 0.15
_LEGEND_NAME, _UPRIGHT_LABEL = 52, 28  # in characters
_LONG_HOURS = 72  # from here on, a figure takes the width of the page
_LARGER_UNITS = {"$": ("$ million", "$ thousand"), "MWh": ("TWh", "GWh"), "t": ("Mt", "kt")}


def plain_numbers(axis: Axis, ticks: int = 6, *, whole: bool = False) -> None:
    """Round ticks written in full, with no offset and no power of ten."""
    locator = _RoomyLocator if axis is axis.axes.xaxis else MaxNLocator
    axis.set_major_locator(
        locator(ticks, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 3)
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: _in_full(value)))


def _in_full(value: float) -> str:
    return f"{round(value, 9):z,.12g}".replace("-", "\N{MINUS SIGN}")


class _RoomyLocator(MaxNLocator):
    """For a horizontal axis: leaves out ticks until their labels do not touch."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin, vmax)
        shown = [tick for tick in ticks if vmin <= tick <= vmax]
        if len(shown) < 2 or not isinstance(self.axis, Axis):
            return ticks
        apart_in = self.axis.axes.bbox.width / DPI * (shown[1] - shown[0]) / (vmax - vmin)
        label_in = (1 + max(len(_in_full(tick)) for tick in shown)) / _CHARACTERS_PER_IN
        return shown[:: math.ceil(label_in / apart_in)]


def amount_axis(axis: Axis, label: str, *, whole: bool = False) -> None:
    """Plain numbers, once all is drawn. A wide range gets a larger unit: "Cost ($ million)"."""
    low, high = sorted(axis.get_view_interval())
    plain_numbers(axis, whole=whole)
    quantity, _, unit = label.removesuffix(")").rpartition(" (")
    for factor, larger in zip((1e6, 1e3), _LARGER_UNITS.get(unit, ()), strict=False):
        if max(-low, high) >= max(factor, 1e4) and high - low >= factor / 100 + 5e3:
            axis.set_major_formatter(FuncFormatter(lambda v, _, by=factor: _in_full(v / by)))
            label = f"{quantity} ({larger})"
            break
    label = drawable(label, _LEGEND_NAME)
    is_long = axis is axis.axes.yaxis and len(label) > _UPRIGHT_LABEL
    axis.set_label_text("\n(".join(label.rsplit(" (", 1)) if is_long else label)


def log_axis(axis: Axis, label: str, low: float, high: float, *, is_floor: bool = False) -> None:
    """A logarithmic axis in plain numbers. If `low` is a floor, its tick stands for all below."""
    axes, name = axis.axes, "x" if axis is axis.axes.xaxis else "y"
    high = max(high, 3 * low)
    margin = (high / low) ** 0.035
    axes.set(**{f"{name}scale": "log", f"{name}label": label})
    axes.set(**{f"{name}lim": (low / margin, high * margin)})
    steps = (1.0, 2.0, 5.0) if high < (100 if name == "x" else 150) * low else (1.0,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=7 if name == "x" else 12))
    axis.set_minor_locator(NullLocator())

    def tick(value: float, _: object) -> str:
        text = f"{value:,.9f}".rstrip("0").rstrip(".")
        return f"≤{text}" if is_floor and math.isclose(value, low) else text

    axis.set_major_formatter(FuncFormatter(tick))


def horizon_width_in(hours: int) -> float:
    return COLUMN_IN if hours <= _LONG_HOURS else PAGE_IN


def time_axis(axes: Axes, time: TimeSteps, ticks: int = 8) -> None:
    count = time.hours / time.step_h
    steps = (1, 2, 4, 6, 12, 24, 48, 168, 336, 720)
    step = next((step for step in steps if count / step <= ticks * (1 + (time.step_h > 1))), 2190)
    axes.set_xticks(sorted({1, *range(step, int(count) + 1, step)}))
    axes.set(xlabel=time.unit.title(), xlim=(0.5, max(count, round(count)) + 0.5))
    axes.grid(visible=False, axis="x")


def panels_of(figure: Figure, count: int, across: int, **shared: Any) -> list[Axes]:
    """In rows of so many. Several are lettered, so that a paper can refer to each."""
    grid = figure.subplots(math.ceil(count / across), across, squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    for axes, letter in zip(grid[:count], ascii_lowercase * (count > 1), strict=False):
        axes.set_title(f"({letter})", y=1, pad=3)
    return list(grid[:count])


def distinct_labels(names: Sequence[str], limit: int) -> list[str]:
    """Names cut to fit. Where that would make two alike, each gets its row in the table."""
    labels = [drawable(name, limit) for name in names]
    if len(set(labels)) == len(set(names)):
        return labels
    return [f"{row}. {drawable(name, limit - 4)}" for row, name in enumerate(names, start=1)]


def legend(figure: Figure, entries: Sequence[tuple[Any, str]], **options: Any) -> None:
    handles, names = zip(*entries, strict=True)
    # Matplotlib would drop a name that starts with an underscore.
    texts = figure.legend(handles, ["-"] * len(names), **options).get_texts()
    for text, name in zip(texts, distinct_labels(names, _LEGEND_NAME), strict=True):
        text.set_text(name)


def legend_above(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """A legend that covers no data. The figure grows to hold it."""
    if not entries:
        return
    room = figure.get_figwidth() * _CHARACTERS_PER_IN
    longest = max(len(name) for _, name in entries) + _LEGEND_HANDLE_CHARACTERS
    rows = math.ceil(len(entries) / max(1, room // longest))
    legend(figure, entries, loc="outside upper center", ncols=math.ceil(len(entries) / rows))
    figure.set_figheight(figure.get_figheight() + _LEGEND_ROW_IN * rows)

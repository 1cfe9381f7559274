"""A schedule: capacity against load (the paper's Figure 5), dispatch and commitment."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import NDArray

from wtuc_cli.model.problem import Problem
from wtuc_cli.report.analysis.best import Best
from wtuc_cli.report.figures.parts import Drawing, hour_axis, legend_above, plain_numbers
from wtuc_cli.report.figures.style import (
    BLUE,
    COLUMN_IN,
    INK,
    ORANGE,
    PAGE_IN,
    drawable,
    new_figure,
)

_BANDS = 10
_PANEL_ROWS = 52
_LONG_HOURS = 72  # from here on, a figure takes the width of the page
_POWER_LABEL = "Power (MW)"
_WIND: dict[str, Any] = {"facecolor": "white", "edgecolor": INK, "hatch": "//////", "linewidth": 0}


def capacity(best: Best, problem_label: str) -> Drawing:
    problem = best.problem
    figure = new_figure(_width_in(problem), 2.2)
    axes = figure.subplots()
    committed, required = capacities_mw(best)
    edges = _edges(problem)
    load = axes.stairs(problem.load_mw, edges, fill=True, color="#d0d0d0", linewidth=0)
    online = axes.stairs(committed, edges, baseline=None, color=BLUE, linewidth=1.2)
    needed = axes.stairs(required, edges, baseline=None, color=ORANGE, linestyle=(0, (2, 1)))
    _power_axes(axes, problem)
    entries = [(online, "committed thermal capacity"), (needed, "load + reserve"), (load, "load")]
    legend_above(figure, entries)
    return Drawing(figure, f"Capacity against load and reserve in {best.title}: {problem_label}.")


def capacities_mw(best: Best) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The thermal capacity that is committed in each hour, and the least that (17) allows."""
    problem, on, thermal = best.problem, best.schedule.on, len(best.problem.units)
    committed = np.array([unit.p_max_mw for unit in problem.units]) @ on[:thermal]
    for_wind = np.array([farm.reserve_mw for farm in problem.farms]) @ on[thermal:]
    return committed, for_wind + [problem.required_capacity_mw(h) for h in range(problem.hours)]


def dispatch(best: Best, problem_label: str) -> Drawing:
    problem, mw = best.problem, best.schedule.mw
    figure = new_figure(_width_in(problem), 2.5)
    axes = figure.subplots()
    used = [row for row in merit_order(problem) if mw[row].any()]
    bands = np.array_split(used, min(_BANDS, len(used))) if used else []
    # Lightness rises steadily with cost, so the order survives a print in grey.
    colours = colormaps["viridis"](np.linspace(0.05, 0.97, len(bands)))
    layers = [
        (
            mw[rows].sum(axis=0),
            {"facecolor": colour, "linewidth": 0},
            _band_name(problem, rows, used),
        )
        for rows, colour in zip(bands, colours, strict=True)
    ]
    if problem.farms:
        name = drawable(problem.farms[0].name, 14) if len(problem.farms) == 1 else "wind"
        layers.append((mw[len(problem.units) :].sum(axis=0), _WIND, name))
    floor, edges = np.zeros(problem.hours), _edges(problem)
    for output, look, _ in layers:
        axes.stairs(floor + output, edges, baseline=floor, fill=True, **look)
        axes.stairs(floor, edges, baseline=None, color="white", linewidth=0.25, zorder=2)
        floor = floor + output
    load = axes.stairs(problem.load_mw, edges, baseline=None, color=INK, linewidth=0.7, zorder=3)
    _power_axes(axes, problem)
    entries = [(load, "load"), *((Patch(**look), name) for _, look, name in reversed(layers))]
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["-"] * len(entries),
        loc="outside right upper",
        handlelength=1.2,
    )
    for text, (_, name) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(name)
    caption = f"Dispatch of {best.title}: {problem_label}. Units are stacked by full-load cost"
    grouped = ", in groups numbered from the cheapest unit that runs" if len(used) > _BANDS else ""
    return Drawing(figure, f"{caption}{grouped}.")


def merit_order(problem: Problem) -> list[int]:
    """The thermal units' rows, by cost per MWh at full load."""
    costs = [unit.fuel_cost(unit.p_max_mw) / (unit.p_max_mw or 1) for unit in problem.units]
    return sorted(range(len(costs)), key=costs.__getitem__)


def _band_name(problem: Problem, rows: NDArray[np.int_], used: list[int]) -> str:
    if len(used) <= _BANDS:
        return drawable(problem.names[rows[0]], 14)
    first, last = used.index(rows[0]) + 1, used.index(rows[-1]) + 1
    return f"units {first}\N{EN DASH}{last}" if last > first else f"unit {first}"


def commitment(best: Best, problem_label: str) -> Drawing:
    problem = best.problem
    order = merit_order(problem) + list(range(len(problem.units), len(problem.names)))
    panels = np.array_split(order, 1 if len(order) <= _PANEL_ROWS else 2)
    rows = min(len(panels[0]), _PANEL_ROWS)
    width_in = PAGE_IN if len(panels) > 1 else _width_in(problem)
    figure = new_figure(width_in, 0.6 + rows * (0.14 if rows <= 20 else 0.105))
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        _grid(axes, best, panel, len(panels[0]))
    legend_above(figure, [(Patch(color=BLUE), "on"), (Patch(color="#ececec"), "off")])
    caption = f"Commitment of {best.title}: {problem_label}. Units are in order of full-load cost."
    if len(panels[0]) > _PANEL_ROWS:
        caption += " Every unit is drawn, but not every one is named."
    return Drawing(figure, caption)


def _grid(axes: Axes, best: Best, rows: NDArray[np.int_], height: int) -> None:
    hours = best.problem.hours
    axes.imshow(
        best.schedule.on[rows],
        cmap=ListedColormap(["#ececec", BLUE]),
        vmin=0,
        vmax=1,
        aspect="auto",
        interpolation="none",
        extent=(0.5, hours + 0.5, len(rows) - 0.5, -0.5),
    )
    if height <= _PANEL_ROWS:
        axes.hlines(np.arange(len(rows)) + 0.5, 0.5, hours + 0.5, color="white", linewidth=0.6)
    if hours <= _LONG_HOURS:
        axes.vlines(_edges(best.problem), -0.5, len(rows) - 0.5, color="white", linewidth=0.4)
    named = range(0, len(rows), math.ceil(height / _PANEL_ROWS))
    names = best.problem.names
    axes.set_yticks(named, [drawable(names[rows[place]], 18) for place in named])
    axes.tick_params(axis="y", length=0, labelsize=7 if height <= 20 else 6)
    axes.set_ylim(height - 0.5, -0.5)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    hour_axis(axes, hours)


def _edges(problem: Problem) -> NDArray[np.float64]:
    return np.arange(0.5, problem.hours + 1, dtype=np.float64)


def _width_in(problem: Problem) -> float:
    return COLUMN_IN if problem.hours <= _LONG_HOURS else PAGE_IN


def _power_axes(axes: Axes, problem: Problem) -> None:
    axes.set(ylabel=_POWER_LABEL, ylim=(0, None))
    axes.grid(visible=False, axis="x")
    plain_numbers(axes.yaxis)
    hour_axis(axes, problem.hours)

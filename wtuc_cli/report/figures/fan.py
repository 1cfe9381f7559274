"""A fan chart: the range of the outcomes in each hour, over the forecast."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.report.figures import style
from wtuc_cli.report.figures.axes import amount_axis, legend_above
from wtuc_cli.report.figures.style import BLUE, INK, ORANGE
from wtuc_cli.report.operation.means import quantiles

_BANDS = {0.9: "#cfe5f2", 0.5: "#8fc1df"}
_EXAMPLES = 3


def fan_picture(problem: Problem, outcomes: Outcomes, came: Outcomes | None, kind: str) -> bytes:
    """A panel for the total of the uncertain plants, and one for the load if that is uncertain."""
    own_mw = {each.name: np.array(each.max_mw) for each in problem.renewables}
    own_mw |= {farm.name: farm.scheduled_mw() for farm in problem.farms}
    panels = []
    if outcomes.sources:
        forecast_mw = np.sum([own_mw[name] for name in outcomes.sources], axis=0)
        panels.append(("Uncertain output (MW)", outcomes.mw.sum(axis=1), forecast_mw))
    if outcomes.load_mw is not None:
        panels.append(("Load (MW)", outcomes.load_mw, np.array(problem.load_mw)))
    hours = np.arange(problem.hours) + 1
    with style.journal_style():
        figure = style.new_figure(style.PAGE_IN, 0.6 + 2 * len(panels))
        grid = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, (label, mw, forecast_mw) in zip(grid, panels, strict=True):
            entries = _fan(axes, hours, mw, outcomes.probability)
            name = "scheduled power" if len(problem.farms) == len(outcomes.sources) > 0 else None
            entries.append((*axes.plot(hours, forecast_mw, "--", color=INK), name or "forecast"))
            if came and came.sources == outcomes.sources:
                entries.append((*axes.plot(hours, came.mw[0].sum(0), color=ORANGE), "what came"))
            axes.set(ylim=(0, None), xlim=(1, max(problem.hours, 2)))
            amount_axis(axes.yaxis, label)
        amount_axis(axes.xaxis, "Hour", 12, whole=True)
        legend_above(figure, entries)
        return style.render(figure, kind)


def _fan(axes: Axes, hours: NDArray, mw: NDArray, probability: NDArray) -> list[tuple]:
    entries: list[tuple] = []
    for share, colour in _BANDS.items():
        shares = (1 - share) / 2, (1 + share) / 2
        edges_mw = np.transpose([quantiles(hour, probability, shares) for hour in mw.T])
        band = axes.fill_between(hours, *edges_mw, color=colour, linewidth=0)
        entries.append((band, f"{share:.0%} of outcomes"))
    lines = axes.plot(hours, mw[:_EXAMPLES].T, color=BLUE, linewidth=0.4)
    mean = axes.plot(hours, probability @ mw, color=BLUE, linewidth=1.6)
    return [*entries, (lines[0], "first outcomes"), (*mean, "mean")]

"""Each experiment's final costs."""

from collections.abc import Sequence

import numpy as np

from wtuc_cli.report.analysis.case import Case
from wtuc_cli.report.analysis.sample import Experiment
from wtuc_cli.report.figures.parts import (
    COST_LABEL,
    Drawing,
    bound_line,
    distinct_labels,
    legend_above,
    plain_numbers,
    with_margins,
)
from wtuc_cli.report.figures.style import BLUE, COLUMN_IN, GREY, INK, PAGE_IN, new_figure

_SHORT_NAME = 20
_VECTOR_DOTS = 5000


def spread(case: Case, searches: Sequence[Experiment]) -> Drawing:
    """Box plots, with every run as a dot. Each search must have a feasible run."""
    labels = distinct_labels([search.label for search in searches], 56)
    wide = max(map(len, labels)) > _SHORT_NAME
    row_in = 0.3 if len(searches) <= 10 else 0.19
    figure = new_figure(PAGE_IN if wide else COLUMN_IN, 0.65 + row_in * len(searches))
    axes = figure.subplots()
    samples = [search.sample.costs for search in searches]
    quartiles = np.array([np.percentile(costs, [25, 50, 75]) for costs in samples])
    rows = np.arange(len(samples))
    widths = quartiles[:, 2] - quartiles[:, 0]
    axes.barh(rows, widths, 0.66, quartiles[:, 0], color="#efefef", edgecolor=GREY, linewidth=0.6)
    axes.vlines(quartiles[:, 1], rows - 0.33, rows + 0.33, color=INK, linewidth=1.3, zorder=3)
    costs = np.concatenate(samples)
    jitter = np.random.default_rng(0).uniform(-0.24, 0.24, len(costs))
    heights = np.repeat(rows, list(map(len, samples))) + jitter
    many = len(costs) > _VECTOR_DOTS
    axes.scatter(costs, heights, 5, BLUE, alpha=0.7, linewidths=0, zorder=2, rasterized=many)
    caption = (
        f"Final cost of every feasible run: {case.label}. "
        "A box spans the quartiles, and its bar is the median."
    )
    low, high = costs.min(), costs.max()
    if line := bound_line(axes, case, low, high, vertical=True):
        legend_above(figure, [(line, case.bound_name)])
        low, high = min(low, np.min(line.get_xdata())), max(high, np.max(line.get_xdata()))
    elif case.lower_bound is not None:
        caption += f" The {case.bound_name} is far to the left of the axis."
    axes.set_yticks(rows, [_with_count(*pair) for pair in zip(labels, searches, strict=True)])
    axes.set(xlabel=COST_LABEL, xlim=with_margins(low, high), ylim=(len(rows) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(visible=False, axis="y")
    plain_numbers(axes.xaxis, 5 if wide else 3)
    return Drawing(figure, caption)


def _with_count(label: str, search: Experiment) -> str:
    sample = search.sample
    complete = sample.feasible_runs == sample.runs
    return label if complete else f"{label} ({sample.feasible_runs}/{sample.runs})"

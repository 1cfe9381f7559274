"""Demšar's critical-difference diagram of mean ranks."""

import math
from statistics import fmean

from wtuc_cli.report.analysis.friedman import undecided_groups
from wtuc_cli.report.analysis.ranking import Ranking
from wtuc_cli.report.analysis.statistics import LEVEL
from wtuc_cli.report.figures.parts import Drawing, distinct_labels, plain_numbers
from wtuc_cli.report.figures.style import BLUE, COLUMN_IN, GREY, INK, PAGE_IN, new_figure

MAX_METHODS = 30
_SHORT_NAME = 17
_ROW_IN = 0.17
_BAR_ROWS = 0.45  # the height that a bar takes, in rows of names


def critical_difference(ranking: Ranking) -> Drawing | None:
    test, count = ranking.test, len(ranking.ranks)
    if test is None or count > MAX_METHODS:
        return None
    means = [fmean(own) for own in ranking.ranks.values()]
    labels = distinct_labels([method.label for method in ranking.ranks], 40)
    groups, left = undecided_groups(test, count), math.ceil(count / 2)
    first_row = _BAR_ROWS * len(groups) + 1.1
    rows = first_row + left
    wide = max(map(len, labels)) > _SHORT_NAME or count > 8
    figure = new_figure(PAGE_IN if wide else COLUMN_IN, 0.55 + _ROW_IN * (rows + 0.6))
    axes = figure.subplots()
    for place, (mean, label) in enumerate(zip(means, labels, strict=True)):
        row, edge, side = (place, 1, -1) if place < left else (count - 1 - place, count, 1)
        y = first_row + row
        axes.plot([mean, mean, edge], [0, y, y], color=GREY, linewidth=0.7, clip_on=False)
        axes.annotate(
            label,
            (edge, y),
            (3 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize=7,
        )
    axes.plot(means, [0] * count, "o", color=INK, markersize=2.5, clip_on=False)
    for place, (first, last) in enumerate(groups):
        ends, y = [means[first], means[last]], 0.6 + _BAR_ROWS * place
        axes.plot(ends, [y, y], color=BLUE, linewidth=2.4, solid_capstyle="round", clip_on=False)
    caption = (
        f"Critical-difference diagram of the mean ranks over {len(ranking.grid):,} problems. "
        "A thick bar joins methods that do not differ significantly"
    )
    if (distance := test.critical_difference) is None:
        caption += f" ({ranking.test_name}, {LEVEL:.0%} level)."
    else:
        caption += (
            f": their ranks are less than the critical difference (CD) apart ({ranking.test_name} "
            f"with Holm's post-hoc comparisons, {LEVEL:.0%} level)."
        )
        axes.plot([1, 1 + distance], [rows] * 2, "|-", color=INK, linewidth=0.8, clip_on=False)
        axes.annotate(
            f"CD = {distance:.2f}",
            (1, rows),
            (-4, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            fontsize=7,
        )
    axes.set(xlim=(1, count), ylim=(rows + 0.6, 0), yticks=[], xlabel="Mean rank (1 is best)")
    axes.xaxis.set(ticks_position="top", label_position="top")
    plain_numbers(axes.xaxis, 15 if wide else 8, whole=True)
    axes.spines[:].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.grid(visible=False)
    return Drawing(figure, caption)

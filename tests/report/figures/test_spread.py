import itertools

import pytest

from tests.report.cases import case, search
from wtuc_cli.report.figures.spread import spread
from wtuc_cli.report.figures.style import journal_style, render


@pytest.mark.parametrize("cost", [4_000, 561_279, 115_436_000, 2_098_590_000])
@pytest.mark.parametrize("width", [0.5, 17, 11_000])
def test_the_costs_on_the_axis_do_not_touch(cost, width):
    runs = search("Lagrangian", [cost, cost + width])
    with journal_style():
        figure = spread(case(runs), [runs]).figure
        render(figure, ["png"])
        (axes,) = figure.axes
        low, high = axes.get_xlim()
        labels = [each for each in axes.get_xticklabels() if low <= each.get_position()[0] <= high]
        boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))

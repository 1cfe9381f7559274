import itertools

import pandas as pd
import pytest

from wtuc_cli.report.chart import Chart
from wtuc_cli.report.figures.rows import Spread


@pytest.mark.parametrize("cost", [4_000, 561_279, 115_436_000, 2_098_590_000])
@pytest.mark.parametrize("width", [0.5, 17, 11_000])
def test_the_costs_on_the_axis_do_not_touch(cost, width):
    data = pd.DataFrame({"experiment": "Lagrangian", "cost": [cost, cost + width]})
    (axes,) = Chart("spread", "", data, Spread("Cost ($)", ["blue"])).draw().axes
    low, high = axes.get_xlim()
    labels = [each for each in axes.get_xticklabels() if low <= each.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))

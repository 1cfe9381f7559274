import itertools

import numpy as np
import pandas as pd
import pytest

from wtuc_cli.report.chart import Chart
from wtuc_cli.report.figures.rows import BOX, Boxes


@pytest.mark.parametrize("cost", [4_000, 561_279, 115_436_000, 2_098_590_000])
@pytest.mark.parametrize("width", [0.5, 17, 11_000])
def test_the_costs_on_the_axis_do_not_touch(cost, width):
    data = pd.DataFrame([["Lagrangian", *np.linspace(cost, cost + width, 5)]], columns=["", *BOX])
    (axes,) = Chart("spread", "", data, Boxes("Cost ($)", ["blue"], {})).draw().axes
    low, high = axes.get_xlim()
    labels = [each for each in axes.get_xticklabels() if low <= each.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


def test_a_long_name_is_wrapped_and_never_cut():
    name = ", ".join(f"key {number} is long" for number in range(8))
    data = pd.DataFrame([[name, *range(5)]], columns=["", *BOX])
    figure = Chart("spread", "", data, Boxes("Cost ($)", ["blue"], {})).draw()
    (label,) = figure.axes[0].get_yticklabels()
    assert label.get_text().split() == name.split() and label.get_window_extent().x0 >= 0

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import weibull_min

from tests.support import REFERENCE, column, paper_farm


def test_the_papers_farm_gives_the_reference_power_and_penalty():
    farm, expected = paper_farm(), REFERENCE / "paper_wind_expected.csv"
    mw = farm.scheduled_mw()
    assert mw == pytest.approx(column(expected, "scheduled_mw"), abs=1e-4)
    assert farm.expected_cost(mw) == pytest.approx(column(expected, "expected_penalty"), abs=1e-4)


@pytest.mark.parametrize(("k", "c"), [(0.9, 3.0), (2.0, 9.0), (3.5, 22.0)])
@pytest.mark.parametrize("promised_mw", [0.0, 40.0, 150.0])
def test_expected_cost_equals_an_average_over_wind_speeds(k, c, promised_mw):
    farm = replace(paper_farm(), k=(k,), c=(c,), direct_cost=3.0)
    speeds = weibull_min(k, scale=c).ppf((np.arange(200_000) + 0.5) / 200_000)
    error_mw = farm.power_curve_mw(speeds) - promised_mw
    penalty = 15 * np.maximum(-error_mw, 0) + 10 * np.maximum(error_mw, 0)
    expected = 3 * promised_mw + penalty.mean()
    assert farm.expected_cost([promised_mw])[0] == pytest.approx(expected, abs=0.02)


def test_scheduled_power_stops_at_the_rating():
    assert replace(paper_farm(), k=(2.0,), c=(25.0,)).scheduled_mw()[0] == 150

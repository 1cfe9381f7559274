import pandas as pd
import pytest

import wtuc_cli
from tests.report.systems import named, reported, series


def test_wind_behind_two_weak_lines(tmp_path):
    """Either line must carry all the wind if the other is lost, and A takes the less."""
    units = {"name": ["Ash"], "bus": "Town", "p_min_mw": 0, "p_max_mw": 300, "cost_linear": 20}
    lines = {"name": ["A", "B"], "from_bus": "Moor", "to_bus": "Town", "reactance": 0.1}
    study = {
        "name": "study",
        "system": {"units": pd.DataFrame(units), "load": [100, 100, 100], "reserve": 0},
        "renewables": [series([30, 70, 90], bus="Moor")],
        "network": {
            "buses": pd.DataFrame({"name": ["Moor", "Town"], "load_share": [0, 1]}),
            "branches": pd.DataFrame(lines | {"limit_mw": [50, 80]}),
            "outages": "all",
        },
        "sweep": {"network": [False, True], "system.units.values.cost_fixed": [0, 100]},
    }
    wtuc_cli.solve(study, out=tmp_path)
    section = reported(tmp_path).questions[-1]
    assert section.answer.startswith("Congestion costs $1,200 (54.55%) with")
    assert "and $1,200 (48.00%) with" in section.answer and "limit: A against" in section.answer
    (binding,) = section.tables[0].frame.iloc
    assert binding[["branch", "outage", "limit_mw", "hours"]].tolist() == ["A", "B", 50, 2]
    stem = section.tables[0].name.removeprefix("binding_")
    prices = named(section.charts, f"bus_prices_{stem}").data
    assert prices["highest"].tolist() == pytest.approx([20, 20, 20])
    assert prices["lowest"].tolist() == pytest.approx([20, 0, 0])
    (wind,) = named(section.charts, f"wind_by_bus_{stem}").data.iloc
    assert wind.tolist() == ["Moor", pytest.approx(130), pytest.approx(60)]
    assert all(chart.draw().axes for chart in section.charts)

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
    assert "and $1,200 (48.00%) with" in section.answer and "binds: A against" in section.answer
    (binding,) = section.tables[0].frame.iloc
    assert binding[["branch", "outage", "limit_mw", "hours"]].tolist() == ["A", "B", 50, 2]
    stem = section.tables[0].name.removeprefix("binding_")
    prices = named(section.charts, f"bus_prices_{stem}").data
    assert prices["highest"].tolist() == pytest.approx([20, 20, 20])
    assert prices["lowest"].tolist() == pytest.approx([20, 0, 0])
    (wind,) = named(section.charts, f"wind_by_bus_{stem}").data.iloc
    assert wind.tolist() == ["Moor", pytest.approx(130), pytest.approx(60)]
    assert all(chart.draw().axes for chart in section.charts)
    assert binding["saving_per_mw"] == pytest.approx(2 * 20)


def beside_a_link(**keys):
    """BC is full in two hours, and one more MW on it would save something in one of them."""
    units = {"name": ["Cheap", "Dear"], "bus": ["A", "C"], "cost_linear": [20, 80]}
    units |= {"p_min_mw": 0, "p_max_mw": 400}
    branches = {"name": ["AB", "BC"], "from_bus": ["A", "B"], "to_bus": ["B", "C"]}
    network = {
        "buses": {"name": ["A", "B", "C"], "load_share": [0, 0.5, 0.5]},
        "branches": branches | {"reactance": 0.1, "limit_mw": [1000, 100]},
        "links": {"name": ["DC"], "from_bus": "A", "to_bus": "B", "limit_mw": 50},
    }
    return {
        "name": "study",
        "system": {"units": pd.DataFrame(units), "load": [100, 200, 300, 110], "reserve": 0},
        "network": {key: pd.DataFrame(table) for key, table in network.items()},
        "algorithm": "lagrangian",
        "runs": 1,
    } | keys


def test_a_line_binds_where_it_has_a_price_and_a_needless_link_is_idle(tmp_path):
    answer = reported(tmp_path, beside_a_link()).questions[-1].answer
    assert answer.endswith("1 line binds: BC (1 hour). One more MW on it would save $60.00.")
    results = wtuc_cli.read_results(tmp_path)
    expected = {"AB": [0] * 4, "BC": [0, 0, 60, 0], "DC": [0] * 4}
    assert results.branch_prices("study").to_dict("list") == expected
    assert not results.flows("study")["DC"].any()


def test_an_older_folder_does_not_name_a_link_that_is_full_for_nothing(tmp_path):
    reported(tmp_path, beside_a_link())
    (tmp_path / "study" / "branch_prices.csv").unlink()
    path = tmp_path / "study" / "runs" / "001_schedule.csv"
    pd.read_csv(path).assign(DC=-50).to_csv(path, index=False)
    section = reported(tmp_path).questions[-1]
    assert section.tables[0].frame["branch"].tolist() == ["BC"]
    assert "1 line is full: BC" in section.answer and "no branch_prices.csv" in section.answer

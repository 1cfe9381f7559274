"""Names that would share a column with one of ours, and the stated limits on a problem's size."""

import json

import pytest

from tests.config.test_network import CASE, EXAMPLE, source_of
from tests.support import CONFIGS, DATA, wtuc
from wtuc_cli import InputError, load_config


@pytest.mark.parametrize("bus", ["energy", "reserve"])
def test_a_bus_does_not_take_the_column_of_a_system_price(tmp_path, bus):
    (tmp_path / "case.json").write_text(json.dumps(CASE).replace("b2", bus))
    (tmp_path / "a.yaml").write_text("system: {ucjl: case.json}")
    (tmp_path / "on.csv").write_text("hour,g\n1,1\n2,1\n")
    done = wtuc("check", "a.yaml", "on.csv", "--prices", "p.csv", cwd=tmp_path)
    assert done.returncode == 2
    assert f"{bus}_price" in done.stderr and not (tmp_path / "p.csv").exists()


@pytest.mark.parametrize(("old", "kind"), [("b2", "buses"), ("l2", "lines")])
def test_nothing_in_a_case_takes_the_column_of_the_hour(tmp_path, old, kind):
    (tmp_path / "case.json").write_text(json.dumps(CASE).replace(old, "hour"))
    with pytest.raises(InputError, match=f"among the {kind}, the name 'hour'"):
        load_config({"system": {"ucjl": tmp_path / "case.json"}})


@pytest.mark.parametrize("name", ["scenario", "probability", "load_mw"])
def test_wind_does_not_take_a_column_of_outcomes(name):
    with pytest.raises(InputError, match=f"'{name}' is that of a column of outcomes"):
        source_of(f"renewables.name={name}")
    with pytest.raises(InputError, match=f"'{name}' is that of a column of outcomes"):
        load_config(CONFIGS / "ga.yaml", {"wind.name": name})


def test_too_many_buses_times_hours_are_refused(monkeypatch):
    monkeypatch.setattr("wtuc_cli.config.sections.network.MAX_BUS_HOURS", 4 * 24)
    assert load_config(EXAMPLE, {"sweep": None}).hours == 24
    monkeypatch.setattr("wtuc_cli.config.sections.network.MAX_BUS_HOURS", 4 * 24 - 1)
    with pytest.raises(InputError, match="4 buses times 24 hours are over the limit of 95"):
        source_of()


def test_farms_count_towards_the_unit_hours(monkeypatch):
    monkeypatch.setattr("wtuc_cli.config.sections.system.MAX_UNIT_HOURS", 10 * 24)
    config = {"system": {key: DATA / f"kazarlis10_{key}.csv" for key in ("units", "load")}}
    assert load_config(config).shape == (10, 24)
    with pytest.raises(InputError, match="11 units over 24 hours are over the limit of 240"):
        load_config(config | {"wind": {"weibull": DATA / "paper_weibull.csv"}})


def test_none_for_the_outages_is_no_branch(tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(CASE))
    case = f"system.ucjl={tmp_path / 'case.json'}"
    assert source_of(case).problem.network.outages == ("l1",)
    assert source_of(case, "network.outages=none").problem.network.outages == ()

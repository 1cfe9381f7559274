"""The options of tables, from a config's layers to the problem and its record."""

import pytest

from tests.support import DATA, paper_farm
from wtuc_cli.config.problems import load_problem, load_problems

UNITS = "name,size,pmin,b,country,bus\nAsh,100,10,20,NO,1\nElm,80,10,30,NO,2\nOak,70,5,9,SE,2\n"
CONFIG = """
system:
  units:
    file: units.csv
    columns: {p_max_mw: size}
    where: {country: NO}
  load: {file: year.csv, column: [North, South], start: 2021-03-02, hours: 3}
renewables:
  - {name: Wind, file: year.csv, column: wind}
"""
FARMS = [
    f"wind.weibull={DATA / 'paper_weibull.csv'}",
    f"wind.measurements={DATA / 'synthetic_wind.csv'}",
]


@pytest.fixture
def config(tmp_path, monkeypatch):
    """North is the hour of the day, and South ten times the day of the month."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "study"
    folder.mkdir()
    days = [(day, hour) for day in (1, 2, 3) for hour in range(24)]
    lines = [f"2021-03-0{day} {hour:02}:00,{hour},{10 * day},{day + hour},7" for day, hour in days]
    (folder / "year.csv").write_text("\n".join(["time,North,South,wind,price", *lines]))
    (folder / "units.csv").write_text(UNITS)
    (folder / "a.yaml").write_text(CONFIG)
    return folder / "a.yaml"


def read(config, *overrides, notes=None):
    return load_problem(config, overrides, notes=[] if notes is None else notes).source


def test_units_load_and_renewables_are_read_as_the_config_says(config):
    problem = read(config).problem
    assert (problem.names, problem.load_mw) == (("Ash", "Elm"), (20, 21, 22))
    assert [(each.name, each.max_mw) for each in problem.renewables] == [("Wind", (2, 3, 4))]


def test_unused_columns_are_recorded_until_ignore_names_them(config):
    assert read(config).unused_columns() == {"year.csv": {"unused": ["price"], "ignored": []}}
    notes = []
    source = read(config, "system.units.ignore=bus", "system.load.ignore=rest", notes=notes)
    assert source.unused_columns()["year.csv"] == {"unused": [], "ignored": ["price"]}
    assert not any("not used" in note for note in notes)


def test_set_changes_one_option_and_null_lifts_one(config):
    problem = read(
        config,
        "system.units.where.country=null",
        "system.units.ignore=country",
        "system.units.columns.p_max_mw.times=2",
        "renewables.Wind.times=0.5",
        "system.copies=2",
    ).problem
    assert [unit.p_max_mw for unit in problem.units] == [200, 160, 140] * 2
    assert (problem.load_mw, problem.renewables[0].max_mw) == ((40, 42, 44), (2, 3, 4))


def test_a_sweep_over_days_moves_the_renewables_too(config):
    found = load_problems(config, ["sweep.system.load.start=[2021-03-01, 2021-03-03]"], notes=[])
    assert [(p.name, p.problem.load_mw[0], p.problem.renewables[0].max_mw[0]) for p in found] == [
        ("a_start=2021-03-01", 10, 1),
        ("a_start=2021-03-03", 30, 3),
    ]


def test_a_plain_path_says_which_options_it_drops(config):
    notes = []
    read(
        config,
        f"system.units={DATA / 'kazarlis10_units.csv'}",
        "system.silence=small_load",
        notes=notes,
    )
    assert "drops the inherited columns, where" in notes[0]


@pytest.mark.parametrize("farm", FARMS, ids=["table", "fit"])
def test_a_days_wind_begins_at_the_hour_that_start_chooses(config, farm):
    (day,) = read(config, farm, "system.load.hours=24").problem.farms
    (late,) = read(config, farm, "system.load.start=2021-03-02 22:00").problem.farms
    assert late.c == (day.c[22], day.c[23], day.c[0])


def test_it_does_so_too_where_the_load_begins_late_by_itself(config):
    (config.parent / "late.csv").write_text("time,load\n2021-03-01 06:00,50\n2021-03-01 07:00,60")
    source = read(config, FARMS[0], "system.load=study/late.csv", "renewables=null")
    assert source.problem.farms[0].c == paper_farm().c[6:8]


def test_a_capacity_credit_that_cannot_count_is_noted(config):
    notes = []
    read(config, "renewables.0.capacity_credit=0.2", "system.reserve_rule=deliverable", notes=notes)
    assert any("capacity_credit has no effect" in note for note in notes)

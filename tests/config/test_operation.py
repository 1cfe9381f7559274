"""The keys for penalties, holds, fast starts, the forecast reserve, storage and emissions."""

import pytest

from tests.config.folders import assert_reads_back
from wtuc_cli import InputError
from wtuc_cli.config.problems import load_problem
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.store import Store

UNITS = """\
name,p_min_mw,p_max_mw,cost_fixed,cost_linear,min_up_h,min_down_h,initial_h,emission_linear
Coal,20,100,300,20,3,2,1,1.0
CT_1,5,60,50,40,1,1,-1,0.5
CT[2],5,60,50,45,1,1,-1,0.5
"""
STORE = "storage={name: B, power_mw: 10, energy_mwh: 80}"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "units.csv").write_text(UNITS)
    (tmp_path / "load.csv").write_text("hour,load_mw\n1,60\n2,120\n3,90\n4,50\n")
    (tmp_path / "sun.csv").write_text("hour,max_mw\n1,0\n2,9\n3,9\n4,0\n")
    config = tmp_path / "a.yaml"
    config.write_text("system: {units: units.csv, load: load.csv}")

    def source(*overrides, held=None):
        if held:
            (tmp_path / "held.csv").write_text(held)
            overrides = ("system.held=held.csv", *overrides)
        source.notes = []
        return load_problem(config, overrides, notes=source.notes).source

    return source


def holds(source):
    return {unit.name: unit.held for unit in source.problem.units if unit.held}


def test_each_key_reaches_the_problem_and_its_line(read):
    keys = ("system.penalties={unserved: 900, reserve: 50}", "system.fast_start=CT_1", STORE)
    source = read(*keys, "emissions.price=30", held="hour,Coal\n4,0\n")
    problem = source.problem
    assert (problem.penalties, problem.emission_price) == (Penalties(900, None, 50), 30)
    assert problem.stores == (Store("B", 10, 80, initial_mwh=40, final_mwh=40),)
    assert [unit.emission_linear for unit in problem.units] == [1, 0.5, 0.5]
    assert source.summary_line().endswith(
        "1 store (10 MW, 80 MWh), reserve 10%, ramps off, 1 held unit, 1 fast-start unit, "
        "penalties (unserved 900, reserve 50 $/MWh), emissions at 30 $/t"
    )


def test_ramps_bind_if_the_table_has_them_unless_the_config_says_no(read):
    limit = "system.units.values={ramp_up_mw: 60, ramp_down_mw: 60}"
    assert not read().problem.ramps and read(limit).problem.ramps
    assert read(limit, "system.ramps=false").fingerprint == read().fingerprint


def test_quick_units_are_fast_by_default_but_for_the_operator_alone(read):
    assert read().fast_starts == read("rolling={}").rolling.fast_starts == {"CT_1", "CT[2]"}
    assert not any(unit.fast_start for unit in read().problem.units)
    assert read("system.fast_start=Coal").fast_starts == {"Coal"}
    assert not read("system.fast_start=[]").fast_starts


def test_a_stores_series_are_numbers_or_lists_and_are_stored(read, tmp_path):
    series = ("discharge_mw=0", "inflow_mw=[0, -5, -5, 0]", "min_mwh=[0, 0, 0, 40]")
    source = read(STORE, *(f"storage.{each}" for each in series))
    (store,) = source.problem.stores
    assert (store.discharge_mw, store.inflow_mw, store.charge_mw) == ((0,) * 4, (0, -5, -5, 0), ())
    assert_reads_back(source, tmp_path)


def test_a_river_may_carry_a_store_through_hours_that_the_units_cannot_meet(read):
    dam = "storage={power_mw: 100, energy_mwh: 100, initial_mwh: 0, charge_mw: 0}"
    keys = (dam, "system.load.times=2.5", "system.reserve=0")
    assert read(*keys, "storage.inflow_mw=45").problem.stores
    with pytest.raises(InputError, match="hour 2 is 2 MW short"):
        read(*keys, "storage.inflow_mw=39")


def test_keys_that_change_no_cost_leave_the_fingerprint(read):
    idle = ("emissions={}", "system.fast_start=CT*", "system.penalties={}", "storage=[]")
    assert read(*idle, held="hour,Coal\n1,\n").fingerprint == read().fingerprint


@pytest.mark.parametrize(
    ("names", "fast"), [("CT*", [1, 2]), ("'CT[2]'", [2]), ("[Coal, '*_1']", [0, 1])]
)
def test_fast_start_takes_names_before_patterns(read, names, fast):
    units = read(f"system.fast_start={names}").problem.units
    assert [row for row, unit in enumerate(units) if unit.fast_start] == fast


@pytest.mark.parametrize(
    "text",
    [
        "hour,Coal,CT_1\n1,,\n2,,1\n3,,\n4,0,\n",
        "hour,CT_1,Coal\n4,,0\n2,1,\n",
        "Hour;coal;CT 1\n2;-;on\n4;off\n",
        "hour,Coal,CT_1\n2,,1.0\n4,0.0,\n9,1,1\n",
    ],
)
def test_a_table_of_holds_needs_only_the_hours_that_hold(read, text):
    assert holds(read(held=text)) == {"Coal": ((3, False),), "CT_1": ((1, True),)}
    assert any("after hour 4" in note for note in read.notes) == ("9" in text)


def test_with_copies_a_name_stands_for_each_copy_unless_one_is_named(read):
    source = read("system.copies=2", "system.fast_start=CT_1", held="hour,Coal_2,Coal\n4,1,0\n")
    assert holds(source) == {"Coal_1": ((3, False),), "Coal_2": ((3, True),)}
    assert [unit.name for unit in source.problem.units if unit.fast_start] == ["CT_1_1", "CT_1_2"]


@pytest.mark.parametrize(
    ("held", "cause"),
    [
        ("hour,Cole\n4,0\n", "'Cole'.* names no unit"),
        ("hour,Coal\n4,2\n", "row 2, column Coal: 2 should be 0 or 1"),
        ("hour,Coal\n0,1\n1,1\n", "they count from 1"),
        ("hour,Coal\n4,1\n4,0\n", "hour 4 is repeated"),
        ("Coal,CT_1\n1,1\n", "the column hour is missing"),
        ("hour,Coal\n2,0\n", "system.held: Coal is held off in hour 2, but its minimum up time"),
        ("hour,CT_1,CT[2]\n2,0,0\n", r"hour 2 is 32 MW short.*CT_1, CT\[2\] held off"),
    ],
)
def test_a_mistake_in_the_holds_is_named(read, held, cause):
    with pytest.raises(InputError, match=cause):
        read(held=held)


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        (["system.fast_start=[CT_1, 'GT*']"], r"fast_start: 'GT\*' matches no unit"),
        (["system.penalties={unserved: 10, reserve: 20}"], "unserved, 10 .* is under reserve"),
        (["system.penalties.unserverd=1"], "did you mean unserved"),
        (["system.forecast_reserve=0.3"], "uncertain wind, and there is none"),
        ([STORE, "storage.final_mwh=90"], "final_mwh: 90 MWh is more than the energy_mwh of 80"),
        ([STORE, "storage.initial_mwh=0", "storage.final_mwh=41"], "4 hours ends at 40 MWh"),
        ([STORE, "storage.charge_efficiency=95"], "for 95%, write 0.95"),
        ([STORE, "storage.name=Coal"], "storage: .* 'Coal' is repeated"),
        ([STORE, "storage.inflow_mw=[1, 2]"], "storage.inflow_mw: has 2 values; give 4"),
        ([STORE, "storage.inflow_mw=[1, x, 1, 1]"], r"inflow_mw\.1: should be a valid number"),
        ([STORE, "storage.charge_mw=[1, -2, 1, 1]"], "charge_mw: is -2 in hour 2"),
        ([STORE, "storage.min_mwh=81"], "min_mwh: is 81 in hour 1, but should be from 0 to 80"),
        ([STORE, "storage.inflow_mw=-25"], "must hold 0 MWh after hour 3, .* gives -5"),
        (["storage={name: B}"], "storage.power_mw: is missing"),
        (
            [
                "storage=[{name: B, power_mw: 1, energy_mwh: 1}]",
                "renewables={name: B_charge, file: sun.csv}",
            ],
            "'B_charge' is that of the charge of B",
        ),
        (["emissions=50"], "emissions: should hold keys such as price"),
        (
            ["emissions.price=5", "system.units.columns.emission_linear={column: 9, times: 0}"],
            "no unit emits anything",
        ),
    ],
)
def test_a_mistake_in_a_key_is_named(read, overrides, cause):
    with pytest.raises(InputError, match=cause):
        read(*overrides)

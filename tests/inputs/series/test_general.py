"""Series for stores and rules, the load by area, and a plant for each column."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.inputs.saving import saved
from tests.inputs.series.reading import load_of, read_config, table
from tests.support import DATA, ROOT
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.general import read_series
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.uncertainty.history import read_past

TWO_HOURS = "time,load\n2021-01-01 01:00,80\n2021-01-01 02:00,80\n"
QUARTERS = [f"2021-01-01 {n // 4:02}:{n % 4 * 15:02},{n}" for n in range(16)]
RTS = Path(os.environ.get("WTUC_SHARED", "")) / "rts-gmlc" / "RTS_Data"


def series_of(folder, text, name="inflow_mw", options=(), **how):
    options = LoadOptions(file=str(saved(folder, text)), **dict(options))
    return read_series(options, load_of(folder, TWO_HOURS), name=name, notes=[], **how)


@pytest.mark.parametrize(
    ("text", "how", "expected"),
    [
        ("hour,inflow_mw,other\n1,-30,1\n2,0.5,2\n", {}, (-30, 0.5)),
        ("driving\n-30\n-20\n", {}, (-30, -20)),
        ("hour,a,b\n1,1,2\n2,3,4\n", {"options": {"column": ["a", "b"], "times": -2}}, (-6, -14)),
        (table("time,river (MW)", QUARTERS), {}, (5.5, 9.5)),
        (table("time,river (MWh)", QUARTERS), {}, (22, 38)),
        (table("time,level (MWh)", QUARTERS), {"unit": "MWh"}, (5.5, 9.5)),
        ("hour,gas ($/MBtu)\n1,3.5\n2,4\n", {"unit": None}, (3.5, 4)),
        ("period,cap (t)\n2,5e7\n1,4e7\n3,1\n", {"unit": None, "periods": 3}, (4e7, 5e7, 1)),
        ("date,cap\n2021-01-13,9\n2021-01-20,8\n", {"unit": None, "periods": 2}, (9, 8)),
        ("cap (kg)\n8\n", {"unit": None, "periods": 1, "options": {"times": 0.001}}, (0.008,)),
        ("9\n8\n7\n", {"unit": None, "periods": 3, "options": {"times": 2}}, (18, 16, 14)),
    ],
)
def test_a_series_takes_the_loads_hours_or_its_own_periods(tmp_path, text, how, expected):
    assert series_of(tmp_path, text, **how) == expected


@pytest.mark.parametrize(
    ("text", "how", "cause"),
    [
        ("hour,river (kW)\n1,7\n2,7\n", {}, "times: 0.001"),
        ("hour,a,b\n1,1,2\n2,3,4\n", {}, "no column is known as inflow_mw"),
        ("hour,inflow (m3/s)\n1,7\n2,7\n", {}, "is not in MW"),
        ("hour,limit (GW)\n1,7\n2,7\n", {"unit": None}, r"times: \?"),
        ("hour,price ($/kWh)\n1,7\n2,7\n", {"unit": None}, r"times: \?"),
        ("cap (kg)\n9\n8\n", {"unit": None, "periods": 2}, r"times: \?"),
        ("cap\n9\n8\n", {"unit": None, "periods": 2, "options": {"start": 2}}, "do not apply"),
        ("hour,a\n1,7\n", {}, "the load has 2"),
        (table("time,tonnes", QUARTERS), {"unit": None}, "their sum or their mean"),
        ("cap\n9\n8\n", {"unit": None, "periods": 3}, "one for each of 3 periods"),
        ("period,cap\n1,9\n1,8\n", {"unit": None, "periods": 2}, "a period of its own"),
        ("period,cap\n1,9\n3,8\n", {"unit": None, "periods": 2}, "a period of its own"),
        ("period,cap\n1,\n2,8\n", {"unit": None, "periods": 2}, "row 2, column cap: is empty"),
    ],
)
def test_a_doubtful_series_is_refused(tmp_path, text, how, cause):
    with pytest.raises(InputError, match=cause):
        series_of(tmp_path, text, **how)


def test_each_area_has_the_column_of_its_name(tmp_path):
    options = LoadOptions(file=str(saved(tmp_path, "hour,2,1\n1,50,-10\n2,60,20\n")), times=2)
    load = read_load(options, notes=[], areas=["1", "2"])
    assert (load.area_mw, load.load_mw) == ({"1": (-20, 40), "2": (100, 120)}, (80, 160))
    with pytest.raises(InputError, match="the area 3, but no column has that heading"):
        read_load(options, notes=[], areas=["1", "3"])
    with pytest.raises(InputError, match="`column` names others"):
        read_load(options.model_copy(update={"column": ("1",)}), notes=[], areas=["1", "2"])


def plants_of(folder, buses, **entry):
    load = {"file": str(saved(folder, "hour,load\n1,80\n2,80\n", "load.csv"))}
    file = str(saved(folder, "hour,Moor,Fell\n1,30,0.5\n2,40,0\n"))
    bus = {"file": str(saved(folder, buses, "gen.csv")), **entry.pop("bus", {})}
    entry = {"name": "Wind", "file": file, "each_column": True, "bus": bus, **entry}
    return read_config({"load": load, "renewables": [entry]})[1]


def test_an_entry_gives_a_plant_for_each_column_on_its_bus(tmp_path):
    plants = plants_of(tmp_path, "GEN UID,Bus ID\nAsh,1\nFell,007\nMoor,North\n", max_mw=35)
    assert [(each.name, each.bus, each.kind, each.max_mw) for each in plants] == [
        ("Moor", "North", "wind", (30, 35)),
        ("Fell", "007", "wind", (0.5, 0)),
    ]
    named = {"name": "id", "column": "at"}
    (moor,) = plants_of(tmp_path, "id,at,mw\nMoor,B,9\n", column="Moor", bus=named, kind="tide")
    assert (moor.bus, moor.kind) == ("B", "tide")


def test_two_columns_under_one_heading_are_not_taken_for_one_plant(tmp_path):
    load = {"file": str(saved(tmp_path, "hour,load\n1,80\n", "load.csv"))}
    entry = {"name": "Wind", "file": str(saved(tmp_path, "hour,A,A\n1,3,4\n")), "each_column": True}
    with pytest.raises(InputError, match="no name of its own"):
        read_config({"load": load, "renewables": [entry]})


def test_a_plant_may_have_a_name_that_could_be_one_of_time(tmp_path):
    load = {"file": str(saved(tmp_path, TWO_HOURS, "load.csv"))}
    text = "time,hour,AT,HR\n2021-01-01 01:00,1,30,70\n2021-01-01 02:00,2,40,80\n"
    entry = {"name": "Wind", "file": str(saved(tmp_path, text)), "each_column": True}
    plants = read_config({"load": load, "renewables": [entry]})[1]
    assert [each.name for each in plants] == ["AT", "HR"]


@pytest.mark.parametrize(
    ("buses", "cause"),
    [
        ("name,bus\nMoor,1\n", "no bus, or several, for Fell"),
        ("name,bus\nMoor,1\nMoor,2\nFell,1\n", "no bus, or several, for Moor"),
        ("name,at\nMoor,1\nFell,1\n", r"column: \?"),
    ],
)
def test_a_plant_without_one_bus_is_refused(tmp_path, buses, cause):
    with pytest.raises(InputError, match=cause):
        plants_of(tmp_path, buses)


@pytest.mark.skipif(not os.environ.get("WTUC_SHARED"), reason="WTUC_SHARED names no folder")
def test_rts_gmlc_reads_unedited():
    def rows(name):
        return list(csv.DictReader((RTS / "timeseries_data_files" / name).read_text().splitlines()))

    series, week = RTS / "timeseries_data_files", slice(24 * 186, 24 * 193)
    load = {"file": str(series / "Load/DAY_AHEAD_regional_Load.csv")}
    wind = {"name": "Wind", "file": str(series / "WIND/DAY_AHEAD_wind.csv"), "each_column": True}
    wind["bus"] = {"file": str(RTS / "SourceData/gen.csv")}
    config = {"load": load | {"start": "2020-07-05", "hours": 168}, "renewables": [wind]}
    load, plants, _ = read_config(config)
    regions = rows("Load/DAY_AHEAD_regional_Load.csv")[week]
    assert load.load_mw == pytest.approx([sum(float(row[n]) for n in "123") for row in regions])
    assert [each.bus for each in plants] == ["309", "317", "303", "122"]
    forecast = rows("WIND/DAY_AHEAD_wind.csv")[week]
    assert plants[1].max_mw == tuple(float(row["317_WIND_1"]) for row in forecast)
    names = [each.name for each in plants]
    came = read_past(LoadOptions(file=str(series / "WIND/REAL_TIME_wind.csv")), names, notes=[])
    last_hour = [float(row["122_WIND_1"]) for row in rows("WIND/REAL_TIME_wind.csv")[-12:]]
    assert came.mw["122_WIND_1"][8783] == pytest.approx(sum(last_hour) / 12)


def test_a_plain_load_imports_no_library_of_dates():
    code = (
        "import sys, pathlib; from wtuc_cli.inputs.series.load import read_load\n"
        f"read_load(pathlib.Path({str(DATA / 'kazarlis10_load.csv')!r}), notes=[])\n"
        "print({'pandas', 'dateutil'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"

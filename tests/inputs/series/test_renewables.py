from datetime import datetime, timedelta

import pytest

from tests.inputs.saving import saved
from tests.inputs.series.reading import load_of, read_config, table
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.column_use import left_over


def hours(top, spell, first="2021-03-09", count=96):
    times = (datetime.fromisoformat(first) + timedelta(hours=h) for h in range(count))
    return table(top, (f"{spell(time)},{100 * time.day + time.hour}" for time in times))


def config(folder, load, output, load_options=(), **entry):
    return {
        "load": {"file": str(saved(folder, load, "load.csv")), **dict(load_options)},
        "renewables": [{"name": "Wind", "file": str(saved(folder, output)), **entry}],
    }


def wind_of(*arguments, **entry):
    return read_config(config(*arguments, **entry))[1][0]


TWO_HOURS = "hour,load\n1,80\n2,80\n"
MARCH_10 = {"start": "2021-03-10", "hours": 2}


def test_wind_beside_the_load_is_asked_about(tmp_path):
    text = "hour,demand,wind,wind speed\n1,80,30,5\n2,80,50,6\n"
    with pytest.raises(InputError, match=r"- wind  # 30, 50$"):
        load_of(tmp_path, text)
    file = str(saved(tmp_path, text))
    entry = {"name": "Wind", "file": file, "column": "wind"}
    _, (wind,), _ = read_config({"load": {"file": file}, "renewables": [entry]})
    assert (wind.min_mw, wind.max_mw) == ((0, 0), (30, 50))
    assert load_of(tmp_path, text, ignore="wind").columns.ignored == ("wind",)


def test_only_columns_that_no_series_reads_are_left_over(tmp_path):
    file = str(saved(tmp_path, "hour,load,a,b,price,note\n1,80,3,4,20,x\n"))
    entries = [{"name": name, "file": file, "column": name} for name in "ab"]
    load, _, uses = read_config({"load": {"file": file, "ignore": "note"}, "renewables": entries})
    left = left_over([load.columns, *uses], notes=[])
    assert left == {file: {"unused": ["price"], "ignored": ["note"]}}


def test_a_renewable_takes_the_hours_of_the_load_unless_it_has_a_start(tmp_path):
    files = tmp_path, hours("time,load", str), hours("time,wind", str, "2021-03-08"), MARCH_10
    assert wind_of(*files).max_mw == (1000, 1001)
    assert wind_of(*files, start="2021-03-08 05:00").max_mw == (805, 806)


def test_files_in_different_zones_meet_in_utc(tmp_path):
    load, wind = hours("time,load", "{}+01:00".format), hours("time,wind", "{}Z".format)
    assert wind_of(tmp_path, load, wind, MARCH_10).max_mw == (923, 1000)
    named = hours("Time (CET/CEST),load", str)
    assert wind_of(tmp_path, named, wind, MARCH_10).max_mw == (923, 1000)
    in_utc = hours("time (UTC),load", str), hours("Time (CET/CEST),wind", str)
    assert wind_of(tmp_path, *in_utc, MARCH_10).max_mw == (1001, 1002)


def test_a_zone_that_only_one_file_states_is_asked_for(tmp_path):
    files = tmp_path, hours("time,load", str), hours("time,wind", "{}Z".format), MARCH_10
    with pytest.raises(InputError, match="shift_hours: 0"):
        wind_of(*files)
    assert wind_of(*files, shift_hours=0).max_mw == (1000, 1001)
    assert wind_of(*files, shift_hours=1).max_mw == (923, 1000)
    files = tmp_path, hours("Time (CET/CEST),load", str), hours("time,wind", str), MARCH_10
    with pytest.raises(InputError, match="zone: Europe/Berlin"):
        wind_of(*files)
    assert wind_of(*files, zone="Europe/London").max_mw == (923, 1000)


def test_files_without_dates_are_cut_alike_or_ask_for_a_start(tmp_path):
    load, wind = "hour,load\n1,7\n2,8\n3,9\n", "hour,wind\n1,4\n2,5\n3,6\n"
    assert wind_of(tmp_path, load, wind, {"start": 2}).max_mw == (5, 6)
    with pytest.raises(InputError, match=r"start: \?"):
        wind_of(tmp_path, TWO_HOURS, wind)
    assert wind_of(tmp_path, TWO_HOURS, wind, start=1).max_mw == (4, 5)


def test_bounds_are_columns_or_numbers(tmp_path):
    files = tmp_path, TWO_HOURS, "hour,low,high\n1,5,30\n2,0,50\n"
    wind = wind_of(*files, min_mw="low", max_mw="high", capacity_credit=0.2)
    assert (wind.min_mw, wind.max_mw, wind.capacity_credit) == ((5, 0), (30, 50), 0.2)
    wind = wind_of(*files, column="high", min_mw=10, max_mw=40)
    assert (wind.min_mw, wind.max_mw) == ((10, 10), (30, 40))
    assert wind_of(*files, column=["low", "high"], curtail=False).min_mw == (35, 50)


def test_shares_of_capacity_need_the_capacity_and_own_use_counts_as_nothing(tmp_path):
    shares = tmp_path, TWO_HOURS, "hour,wind\n1,0.25\n2,-0.001\n"
    with pytest.raises(InputError, match="share of its capacity"):
        wind_of(*shares)
    assert wind_of(*shares, times=200).max_mw == (50, 0)


@pytest.mark.parametrize(
    ("output", "entry", "cause"),
    [
        ("hour,wind\n1,30\n", {}, "the load has 2"),
        ("hour,wind\n1,30\n2,-20\n", {}, "row 3, column wind: -20 cannot be negative"),
        ("hour,wind (m/s)\n1,5\n2,6\n", {}, "but in m/s"),
        ("hour,a,b\n1,30,9\n2,5,9\n", {}, "no column is known as Wind"),
        ("hour,a,b\n1,30,9\n2,5,9\n", {"column": "a", "min_mw": "b"}, "at hour 2, the min_mw"),
        (TWO_HOURS, {}, "no column is known as Wind"),
    ],
)
def test_doubtful_output_is_refused(tmp_path, output, entry, cause):
    with pytest.raises(InputError, match=cause):
        wind_of(tmp_path, TWO_HOURS, output, **entry)

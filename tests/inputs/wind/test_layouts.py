"""The same made-up fortnight of wind, in each layout and spelling of time."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.saving import UPRIGHT, as_workbook, saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.wind.fit import fit_files
from wtuc_cli.inputs.wind.options import WindOptions

SPEEDS = (7 * np.random.default_rng(1).weibull(2, 14 * 24)).round(1).tolist()
TIMES = [datetime(2021, 1, 1) + timedelta(hours=hour) for hour in range(len(SPEEDS))]
BY_HOUR = np.reshape(SPEEDS, (14, 24)).T
MPH, KNOT = 0.44704, 1852 / 3600

# The text above the data, a row from its time and speed in m/s, a row to drop, and options.
LAYOUTS = {
    "ndbc": (
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s",
        lambda t, v: f"{t:%Y %m %d %H} 50 103 {v:4} 16.0",
        "2021 01 20 00 50 999 99.0 99.0\n2021 01 20 01 50 MM MM MM",
        {},
    ),
    "ndbc_old": (
        "YY MM DD hh WD   WSPD GST",
        lambda t, v: f"{t:%y %m %d %H}  14 {v:4}  2.6",
        "21 01 20 00 999 99.0 99.0",
        {},
    ),
    "agrimet": (
        "YEAR,MONTH,DAY,HOUR,OB,WS",
        lambda t, v: f"{t:%Y,%m,%d,%H},6.9,{v / MPH}",
        "2021,01,20,00,6.9,",
        {"unit": "mph"},
    ),
    "reclamation": (
        "<PRE>\nBEGIN DATA\nDATE       TIME ,  ABCD    WS",
        lambda t, v: f"{t:%m/%d/%Y %H:%M},   {v / MPH:.6f}{'e+ '[t.hour % 3]}",
        "01/20/2021 00:00, 998877.00\n01/20/2021 01:00, NO RECORD\nEND DATA\n</PRE>",
        {},
    ),
    "tmy3": (
        '1,"SOME PLACE",AK,-9.0\nDate (MM/DD/YYYY),Time (HH:MM),Wspd (m/s),Wspd source',
        lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{v},E",
        "01/20/2021,01:00,-9900,?",
        {},
    ),
    "sam": (
        "id,city,AR\nA made-up site\nTemperature,Direction,Speed,Speed\nC,degrees,m/s,m/s\n"
        "50,50,50,80",
        lambda t, v: f"9.5,173,1.5,{v}",
        "",
        {"height": 80},
    ),
    "timed_with_the_headings_of_sam": (
        "Time,Temperature,Direction,Speed",
        lambda t, v: f"{t},9.5,173,{v}",
        "",
        {"unit": "m/s"},
    ),
    "wind_toolkit": (
        "SiteID,1,Site Timezone,-5\nYear,Month,Day,Hour,Minute,wind speed at 10m (m/s),"
        "wind speed at 100m (m/s),wind direction at 100m (deg)",
        lambda t, v: f"{t.year},{t.month},{t.day},{t.hour},30,N/A,{v},41",
        "2021,1,20,0,30,N/A,N/A,41",
        {"height": 100},
    ),
    "dwd": (
        "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor",
        lambda t, v: f"          1;{t + timedelta(hours=1):%Y%m%d%H};   10;{v:6}; 150;eor",
        "          1;2021012000;   10;  -999;-999;eor",
        {},
    ),
    "dwd_ten_minutes": (
        "STATIONS_ID;MESS_DATUM;  QN;FF_10;DD_10;eor",
        lambda t, v: "\n".join(
            f"          1;{t + timedelta(minutes=end):%Y%m%d%H%M};    3;{v:6}; 150;eor"
            for end in range(10, 61, 10)
        ),
        "",
        {},
    ),
    "open_meteo": (
        "latitude,longitude,timezone\n52.5,13.4,GMT\n\n"
        "time,wind_speed_10m (km/h),wind_gusts_10m (km/h)",
        lambda t, v: f"{t:%Y-%m-%dT%H:%M},{v * 3.6},50",
        "2021-01-20T00:00,NaN,NaN",
        {},
    ),
    "nasa_power": (
        "-BEGIN HEADER-\nWS10M   Wind Speed at 10 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,WS10M",
        lambda t, v: f"{t.year},{t.month},{t.day},{t.hour},{v}",
        "2021,1,20,0,-999",
        {},
    ),
    "era5": (
        "valid_time,u10,v10,u100,v100,latitude,longitude",
        lambda t, v: f"{t},1,2,{-0.6 * v},{0.8 * v},10.25,-40.0",
        "",
        {"height": 100},
    ),
    "one_component_named": (
        "time,eastward_wind (m/s),northward_wind (m/s)",
        lambda t, v: f"{t},{0.6 * v},{0.8 * v}",
        "",
        {"column": "northward_wind"},
    ),
    "knmi": (
        "# FH : mean (in 0.1 m/s)\n# STN,YYYYMMDD,   HH,   FH,   FF\n#",
        lambda t, v: f"  901,{t:%Y%m%d},{t.hour + 1:5},{10 * v:5.0f},   20",
        "  901,20210120,    1,     ,     ",
        {},
    ),
    "epw": (
        "LOCATION,NOWHERE,-,XXX,Made up,0,10.0,20.0,1.0,5.0\nCOMMENTS 2,none\n"
        "DATA PERIODS,1,1,Data,Friday, 1/ 1,12/31",
        lambda t, v: f"{t:%Y,%m,%d},{t.hour + 1},60,?9?9?9,{'7,' * 15}{v},{'0,' * 12}0",
        f"2021,1,20,1,60,?9?9?9,{'7,' * 15}999,{'0,' * 12}0",
        {},
    ),
    "minute_60": (
        "Year,Month,Day,Hour,Minute,Wind speed (m/s)",
        lambda t, v: f"{t:%Y,%m,%d},{t.hour + 1},60,{v}",
        "",
        {},
    ),
    "isd_lite": (
        "",
        lambda t, v: f"{t:%Y %m %d %H}    71    30 10110   210{10 * v:6.0f}     4 -9999 -9999",
        "2021 01 20 00    71    30 10110 -9999 -9999     4 -9999 -9999",
        {},
    ),
    "asos": ("station,valid,sknt,gust", lambda t, v: f"Z,{t},{v / KNOT},M", "", {}),
    "heights_under_headings": (
        "variable_name,pressure,wind_speed,wind_speed\nheight,0,10,80",
        lambda t, v: f"{t}+01:00,99000.0,1.5,{v}",
        "",
        {"height": 80, "unit": "m/s"},
    ),
    "tabs_and_spaces": (
        "Date Time\tWind Speed (mph)",
        lambda t, v: f"{t.month}/{t.day}/{t:%Y %I:%M %p}\t{v / MPH}",
        "",
        {},
    ),
    "no_headings": ("", lambda t, v: f"{t},9,{v}", "", {"column": "3", "unit": "m/s"}),
    "two_stations": (
        "time,station,speed (m/s)",
        lambda t, v: f"{t},A,3\n{t},B,{v}",
        "",
        {"where": {"station": "B"}},
    ),
    "date_and_time": (
        "Datum;Uhrzeit;Windgeschwindigkeit [kn]",
        lambda t, v: f"{t:%d.%m.%Y;%H:%M};" + str(v / KNOT).replace(".", ","),
        "",
        {},
    ),
    "digits_for_a_clock": ("date,time,speed_ms", lambda t, v: f"{t:%Y%m%d,%H%M},{v}", "", {}),
    "spaces": ("time speed (m/s)", lambda t, v: f"{t:%Y-%m-%d %H:%M} {v}", "", {}),
    "unknown_headings": (
        "when,mast 2,mast 3",
        lambda t, v: f"{t},1,{v}",
        "",
        {"column": "Mast 3", "unit": "m/s"},
    ),
}
SPELLINGS = [
    lambda t: f"{t:%d/%m/%Y %H:%M}",
    lambda t: f"{t.month}/{t.day}/{t:%y} {t.hour % 12 or 12}:00:00 {'AP'[t.hour // 12]}M",
    lambda t: f"{t:%d} Jan {t:%Y %H:%M}",
    lambda t: f"{t:%Y-%m-%dT%H:%M:%S}+01:00",
    lambda t: f"{t:%Y%m%d%H%M}",
    lambda t: f"{t:%Y%m%d:%H%M}",
    lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(days=1):.5f}",
    lambda t: f"{t.replace(tzinfo=UTC).timestamp():.0f}",
]


def layout_text(name):
    top, row, dropped, _ = LAYOUTS[name]
    return "\n".join([top, *map(row, TIMES, SPEEDS), dropped, ""])


def plain_rows(spell=str):
    return [
        ["time", "wind_speed (m/s)"],
        *([spell(t), str(v)] for t, v in zip(TIMES, SPEEDS, strict=True)),
    ]


def by_hour(path, **options):
    return np.array(fit_files([path], WindOptions(**options), notes=[]).speeds)


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_speeds(tmp_path, name):
    found = by_hour(saved(tmp_path, layout_text(name)), **LAYOUTS[name][3])
    assert found == pytest.approx(BY_HOUR, abs=1e-6)


@pytest.mark.parametrize("spell", SPELLINGS)
def test_each_spelling_of_time_gives_the_same_hours(tmp_path, spell):
    text = "".join(f"{time},{speed}\n" for time, speed in plain_rows(spell))
    assert by_hour(saved(tmp_path, text), months=[1]) == pytest.approx(BY_HOUR)


@pytest.mark.parametrize("way", UPRIGHT)
def test_measurements_saved_another_way_read_the_same(tmp_path, way):
    assert by_hour(saved(tmp_path, UPRIGHT[way](plain_rows()))) == pytest.approx(BY_HOUR)


def test_a_presets_unit_holds_for_its_own_column_alone(tmp_path):
    rows = "".join(f"Z,{t},{v / KNOT},{v / MPH}\n" for t, v in zip(TIMES, SPEEDS, strict=True))
    path = saved(tmp_path, f"station,valid,sknt,sped\n{rows}")
    with pytest.raises(InputError, match="the unit of 'sped' is not stated"):
        by_hour(path, column="sped")
    with pytest.raises(InputError, match="gives 'sknt' in knots"):
        by_hour(path, unit="mph")
    assert by_hour(path, column="sped", unit="mph") == pytest.approx(BY_HOUR)


def test_a_workbook_may_hold_real_dates_and_times(tmp_path):
    rows = [[t.date(), t.time(), v] for t, v in zip(TIMES, SPEEDS, strict=True)]
    book = as_workbook(Wind=[["Date", "Time", "Speed (m/s)"], *rows])
    assert by_hour(saved(tmp_path, book)) == pytest.approx(BY_HOUR)


@settings(max_examples=100)
@given(name=st.sampled_from(list(LAYOUTS)), data=st.data())
def test_no_damage_ends_in_a_traceback(tmp_path_factory, name, data):
    text = layout_text(name)[:1200]
    for _ in range(data.draw(st.integers(1, 3))):
        at, cut = data.draw(st.integers(0, 300)), data.draw(st.integers(0, 30))
        odd = st.text('0123456789,;:.-/ \n"e', max_size=5) | st.text(max_size=2)
        text = text[:at] + data.draw(odd) + text[at + cut :]
    path = saved(tmp_path_factory.mktemp("odd"), text)
    with pytest.raises(InputError):  # even whole, it is too short
        by_hour(path, **LAYOUTS[name][3])

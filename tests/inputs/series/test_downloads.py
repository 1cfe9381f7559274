"""Made-up load in the layouts of operators' downloads, over days on which the clocks change.

The files are written with zoneinfo from one series in UTC, so each hour's right value is known.
"""

import contextlib
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.saving import saved
from tests.inputs.series.reading import asked, load_of, read_config, table
from wtuc_cli.errors import InputError

HOUR = timedelta(hours=1)
BERLIN, LONDON = "Europe/Berlin", "Europe/London"
EASTERN, CENTRAL, PACIFIC = "America/New_York", "America/Chicago", "America/Los_Angeles"
EUROPE, AMERICA = ("2021-03-28", "2021-10-31"), ("2021-03-14", "2021-11-07")


class Step(NamedTuple):
    at: datetime  # local
    end: datetime
    utc: datetime
    number: int  # within its date, from 1
    mw: float


def hourly_mw(utc):
    return 2000 + int(utc.timestamp()) // 3600 * 37 % 901


def steps(zone, day, minutes):
    """From two days before this one to two after it. Within an hour, values vary about its mean."""
    zone, step = ZoneInfo(zone), timedelta(minutes=minutes)
    utc, last = (midnight(zone, day, days) for days in (-2, 3))
    while utc < last:
        at, end = utc.astimezone(zone), (utc + step).astimezone(zone)
        number = (utc - midnight(zone, str(at.date()), 0)) // step + 1
        mw = hourly_mw(utc) + (2 * utc.minute + minutes - 60)
        yield Step(at, end, utc, number, mw)
        utc += step


def midnight(zone, day, days):
    date = datetime.fromisoformat(day).date() + timedelta(days=days)
    return datetime.combine(date, time(), zone).astimezone(UTC)


def american(moment):
    clock = f"{moment.hour % 12 or 12}:{moment:%M:%S} {'AP'[moment.hour // 12]}M"
    return f"{moment.month}/{moment.day}/{moment.year} {clock}"


def entsoe(s):
    wall = s.at.replace(tzinfo=None)
    span = f'"{wall:%d.%m.%Y %H:%M} - {wall + (s.end.astimezone(UTC) - s.utc):%d.%m.%Y %H:%M}"'
    skipped = f'\n"{wall:%d.%m.%Y} 02:00 - {wall:%d.%m.%Y} 03:00","",""'
    return f'{span},"9","{s.mw}"' + skipped * (s.end.utcoffset() > s.at.utcoffset())


# A zone, days with a change, minutes in a step, headings, and a step's rows.
LAYOUTS = {
    "entsoe": (
        BERLIN, EUROPE, 15,
        '"Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - BZN|XX",'
        '"Actual Total Load [MW] - BZN|XX"',
        entsoe,
    ),
    "entsoe_with_zones": (
        BERLIN, EUROPE, 60,
        "MTU (CET/CEST),Area,Actual Total Load (MW),Day-ahead Total Load Forecast (MW)",
        lambda s: f"{s.at:%d/%m/%Y %H:%M}{f' ({s.at:%Z})' * (s.at.hour == 2)} - "
        f"{s.end:%d/%m/%Y %H:%M},BZN|XX,{s.mw},9",
    ),
    "opsd": (
        BERLIN, EUROPE, 60,
        "utc_timestamp,cet_cest_timestamp,XX_load_forecast_entsoe,XX_load_actual_entsoe,"
        "XX_solar_generation_actual",
        lambda s: f"{s.utc:%Y-%m-%dT%H:%M:%SZ},{s.at:%Y-%m-%dT%H:%M:%S%z},9,{s.mw},0",
    ),
    "smard": (
        BERLIN, EUROPE, 15,
        "Datum von;Datum bis;Gesamt (Netzlast) [MWh];Residuallast [MWh]",
        lambda s: f"{s.at:%d.%m.%Y %H:%M};{s.end:%d.%m.%Y %H:%M};{s.mw / 4:.2f};9".replace(
            f"{s.mw / 4:.2f}", f"{s.mw / 4:.2f}".replace(".", ",")
        ),
    ),
    "rte": (
        BERLIN, EUROPE, 30,
        "Périmètre\tNature\tDate\tHeures\tConsommation\tPrévision J-1\tEolien",
        lambda s: f"France\tDéfinitives\t{s.at:%Y-%m-%d\t%H:%M}\t{s.mw}\t9\t5\t\n"
        f"France\tDéfinitives\t{s.at:%Y-%m-%d\t%H}:{s.at.minute + 15}\t\t9\t\t",
    ),
    "national_grid": (
        LONDON, EUROPE, 30,
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD,ENGLAND_WALES_DEMAND,EMBEDDED_WIND_GENERATION",
        lambda s: f"{s.at:%d-%b-%Y},{s.number},{s.mw},9000,8,7".upper(),
    ),
    "elexon": (
        LONDON, EUROPE, 30,
        "Dataset,PublishTime,StartTime,SettlementDate,SettlementPeriod,Demand",
        lambda s: f"INDO,{s.utc + HOUR:%Y-%m-%dT%H:%M:%SZ},{s.utc:%Y-%m-%dT%H:%M:%SZ},"
        f"{s.at:%Y-%m-%d},{s.number},{s.mw}",
    ),
    "pjm": (
        EASTERN, AMERICA, 60,
        "datetime_beginning_utc,datetime_beginning_ept,zone,load_area,mw,is_verified",
        lambda s: "\n".join(
            f"{american(s.utc)},{american(s.at)},{zone},{zone},{mw},True"
            for zone, mw in (("AE", 9), ("RTO", s.mw))
        ),
    ),
    "hour_ending": (
        EASTERN, AMERICA, 60,
        "Hour Ending,ZONE_MW",
        lambda s: f"{s.at.replace(tzinfo=None) + HOUR},{s.mw}",
    ),
    "true_hour_ending": (
        EASTERN, AMERICA, 60,
        "Hour Ending,Load",
        lambda s: f"{s.end.replace(tzinfo=None)},{s.mw}",
    ),
    "counted_hours": (
        PACIFIC, AMERICA, 60,
        "Date,Hour,Load",
        lambda s: f"{s.at:%Y-%m-%d},{s.number},{s.mw}",
    ),
    "nyiso": (
        EASTERN, AMERICA, 5,
        '"Time Stamp","Time Zone","Name","PTID","Load"',
        lambda s: "\n".join(
            f'"{s.at:%m/%d/%Y %H:%M:%S}","{s.at:%Z}","{zone}",{code},{mw}'
            for zone, code, mw in (("CAPITL", 61757, s.mw), ("WEST", 61752, 9))
        ),
    ),
    "ercot_native": (
        CENTRAL, AMERICA, 60,
        "Hour Ending,COAST,EAST,WEST,ERCOT",
        lambda s: f"{s.at:%m/%d/%Y} {s.at.hour + 1:02}:00{' DST' * s.at.fold},"
        f'"{s.mw - 300:,.2f}",100,200,"{s.mw:,.2f}"',
    ),
    "ercot_daily": (
        CENTRAL, AMERICA, 60,
        "OperDay,HourEnding,NORTH,SOUTH,TOTAL,DSTFlag",
        lambda s: f"{s.at:%m/%d/%Y},{s.at.hour + 1:02}:00,{s.mw - 9},9,{s.mw},{'NY'[s.at.fold]}",
    ),
    "ercot_quarters": (
        CENTRAL, AMERICA, 15,
        "Delivery Date,Delivery Hour,Delivery Interval,Load",
        lambda s: f"{s.at:%m/%d/%Y},{s.at.hour + 1},{s.at.minute // 15 + 1},{s.mw}",
    ),
    "caiso": (
        PACIFIC, AMERICA, 60,
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,LOAD_TYPE,OPR_DT,OPR_HR,OPR_INTERVAL,"
        "TAC_AREA_NAME,POS,MW",
        lambda s: "\n".join(
            f"{s.utc:%Y-%m-%dT%H:%M:%S}-00:00,{s.utc + HOUR:%Y-%m-%dT%H:%M:%S}-00:00,0,"
            f"{s.at:%Y-%m-%d},{25 if s.at.fold else s.at.hour + 1},0,{area},3.8,{mw}"
            for area, mw in (("AZPS", 9), ("TOTAL", s.mw))
        ),
    ),
    "hour_25_in_its_place": (
        PACIFIC, AMERICA, 60,
        "Date,HE,Load",
        lambda s: f"{s.at:%Y-%m-%d},{25 if s.at.fold else s.at.hour + 1},{s.mw}",
    ),
    "iso_ne": (
        EASTERN, AMERICA, 60,
        "Date,Hr_End,RT_Demand,DA_LMP",
        lambda s: f"{s.at:%m/%d/%Y},{s.at.hour + 1:02}{'X' * s.at.fold},{s.mw},31.5",
    ),
    "eia_930": (
        EASTERN, AMERICA, 60,
        "Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,"
        "UTC Time at End of Hour,Demand Forecast (MW),Demand (MW),Net Generation (MW)",
        lambda s: f"XX,{s.at:%m/%d/%Y},{s.number},{american(s.end)},{american(s.utc + HOUR)},"
        f'9,"{s.mw:,}",8',
    ),
    "eia_monitor": (
        EASTERN, AMERICA, 60,
        "BA Code,Timestamp (Hour Ending),Demand (MWh),Demand Forecast (MWh)",
        lambda s: f"XX,{s.end.month}/{s.end.day}/{s.end.year} {s.end.hour % 12 or 12} "
        f"{'ap'[s.end.hour // 12]}.m. {s.end:%Z},{s.mw},9",
    ),
    "eia_api": (
        "UTC", AMERICA[:1], 60,
        "period,respondent,type,type-name,value,value-units",
        lambda s: "\n".join(
            f"{s.utc + HOUR:%Y-%m-%dT%H},XX,{kind},{mw},megawatthours"
            for kind, mw in (("NG,Net generation", 9), ("D,Demand", s.mw))
        ),
    ),
    "aemo": (
        "Australia/Brisbane", ("2021-10-03",), 5,
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        lambda s: f"NSW1,{s.end:%Y/%m/%d %H:%M:%S},{s.mw},35.2,TRADE",
    ),
    "ieso": (
        "Etc/GMT+5", AMERICA[:1], 60,
        "\\\\Hourly Demand Report,,,\n\\\\Created at 2022-01-31 08:00:10,,,\n"
        "Date,Hour,Market Demand,Price",
        lambda s: f"{s.at:%Y-%m-%d},{s.number},{s.mw},9",
    ),
    "parts_of_a_date": (
        "UTC", AMERICA[:1], 5,
        "Year,Month,Day,Period,1,2",
        lambda s: f"{s.at.year},{s.at.month},{s.at.day},{s.number},{s.mw - 9},9",
    ),
    "spans_of_the_clock": (
        BERLIN, EUROPE, 15,
        "Date;Time;Load",
        lambda s: f"{s.at:%d/%m/%y;%H:%M}-{s.end:%H:%M};{s.mw}",
    ),
    "offsets": (
        "Australia/Sydney", ("2021-04-04", "2021-10-03"), 30,
        ",load",
        lambda s: f"{s.at},{s.mw}",
    ),
    "unix": ("UTC", EUROPE[:1], 10, "timestamp,load", lambda s: f"{s.utc.timestamp():.0f},{s.mw}"),
}  # fmt: skip
# What a refusal asks for, all at once.
ANSWERS = {
    "opsd": {"column": "XX_load_actual_entsoe", "ignore": "rest"},
    "rte": {"ignore": "Eolien", "zone": BERLIN},
    "pjm": {"where": {"zone": "RTO"}},
    "hour_ending": {"zone": EASTERN},
    "true_hour_ending": {"zone": EASTERN},
    "nyiso": {"where": {"Name": "CAPITL"}},
    "ercot_daily": {"column": "TOTAL"},
    "ercot_quarters": {"zone": CENTRAL},
    "caiso": {"where": {"TAC_AREA_NAME": "TOTAL"}},
    "hour_25_in_its_place": {"zone": PACIFIC},
    "counted_hours": {"zone": PACIFIC},
    "iso_ne": {"zone": EASTERN},
    "eia_api": {"where": {"type": "D"}},
    "parts_of_a_date": {"column": ["1", "2"]},
    "spans_of_the_clock": {"zone": BERLIN},
}
CASES = [(name, day) for name, layout in LAYOUTS.items() for day in layout[1]]


def download(folder, name, day, order=list):
    zone, _, minutes, top, row = LAYOUTS[name]
    return str(saved(folder, table(top, order([row(s) for s in steps(zone, day, minutes)]))))


def expected(name, day, days, hours):
    first = midnight(ZoneInfo(LAYOUTS[name][0]), day, days)
    return tuple(hourly_mw(first + hour * HOUR) for hour in range(hours))


@pytest.mark.parametrize(("name", "day"), CASES)
def test_a_download_gives_its_hours_as_it_is_or_once_told_which(tmp_path, name, day):
    options = {"file": download(tmp_path, name, day)}
    if name in ANSWERS:
        with pytest.raises(InputError) as refusal:
            read_config({"load": options})
        assert asked(refusal.value) == ANSWERS[name].keys()
        options |= ANSWERS[name]
    zone = ZoneInfo(LAYOUTS[name][0])
    hours = (midnight(zone, day, 3) - midnight(zone, day, -2)) // HOUR
    assert read_config({"load": options})[0].load_mw == expected(name, day, -2, hours)
    for days in (0, 1):
        start = datetime.fromisoformat(day).date() + timedelta(days=days)
        load, *_ = read_config({"load": options | {"start": start, "hours": 30}})
        assert load.load_mw == expected(name, day, days, 30)


@pytest.mark.parametrize("name", ["hour_ending", "national_grid", "offsets", "spans_of_the_clock"])
def test_the_newest_row_may_come_first(tmp_path, name):
    day = LAYOUTS[name][1][1]
    options = {"file": download(tmp_path, name, day, order=reversed), "start": day, "hours": 30}
    load, *_ = read_config({"load": options | ANSWERS.get(name, {})})
    assert load.load_mw == expected(name, day, 0, 30)


def test_a_long_download_gives_the_same_week_however_it_is_chosen(tmp_path):
    zone, first = ZoneInfo(EASTERN), datetime(2021, 9, 1, 4, tzinfo=UTC)
    times = [first + timedelta(minutes=5 * step) for step in range(25_000)]
    rows = (f"{american(utc.astimezone(zone))},{hourly_mw(utc)}" for utc in times)
    text = table("Time,Load", rows)
    by_date = load_of(tmp_path, text, zone=EASTERN, start="2021-11-03", hours=168)
    by_number = load_of(tmp_path, text, zone=EASTERN, start=63 * 24 + 1, hours=168)
    week = tuple(hourly_mw(first + (63 * 24 + hour) * HOUR) for hour in range(168))
    assert by_date.load_mw == by_number.load_mw == week
    assert by_date.file_hours == by_number.file_hours


def test_a_zone_puts_start_on_its_clock(tmp_path):
    text = table("time,load", (f"2021-07-01T{hour:02}:00Z,{hour + 100}" for hour in range(24)))
    assert load_of(tmp_path, text, start="2021-07-01 05:00", hours=1).load_mw == (105,)
    load = load_of(tmp_path, text, start="2021-07-01 05:00", hours=1, zone=BERLIN)
    assert (load.load_mw, load.start) == ((103,), "2021-07-01 05:00+02:00")


def test_an_hour_that_autumn_repeats_is_not_lost_if_its_values_are_equal(tmp_path):
    text = table("time,load", (f"{s.at:%F %R},7" for s in steps(BERLIN, EUROPE[1], 60)))
    with pytest.raises(InputError, match="2021-10-31 02:00 is repeated"):
        load_of(tmp_path, text)
    assert len(load_of(tmp_path, text, zone=BERLIN).load_mw) == 121


@pytest.mark.parametrize(
    "text",
    [
        "snapshot,North,South 2\n2015-01-01 00:00:00,30,5\n2015-01-01 01:00:00,40,6\n",
        "name,North,7\n2015-01-01 00:00:00,30,5\n2015-01-01 01:00:00,40,6\n",
        ",North,South\n0,30,5\n1,40,6\n",
    ],
)
def test_the_loads_of_pypsa_add_up_if_the_config_names_its_format(tmp_path, text):
    with pytest.raises(InputError, match="no column is known as the load"):
        load_of(tmp_path, text)
    assert load_of(tmp_path, text, format="pypsa").load_mw == (35, 46)


def test_a_user_may_write_a_preset(tmp_path):
    preset = saved(tmp_path, "column: Bedarf\ntimes: 0.001\nzone: Europe/Vienna\n", "ours.yaml")
    load = load_of(tmp_path, "Zeit,Bedarf\n2021-01-01 00:00,7000\n", format=str(preset))
    assert (load.load_mw, load.start) == ((7,), "2021-01-01 00:00+01:00")


def test_a_presets_column_is_the_load_and_never_a_renewable(tmp_path):
    file = download(tmp_path, "aemo", "2021-10-03")
    with pytest.raises(InputError, match="no column is known as Wind"):
        read_config({"load": {"file": file}, "renewables": [{"name": "Wind", "file": file}]})


ODD = st.text('0123456789,;:.-/ \n"eTZ+', max_size=5) | st.sampled_from(["9999", "0000", "24:00"])
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "start": st.sampled_from([2, "2021-03-26 01:00", "2021-03-12 00:00+01:00", "0001-01-01"]),
        "hours": st.integers(1, 30),
        "stamp": st.sampled_from(["start", "end"]),
        "step_minutes": st.sampled_from([5, 60]),
        "time_column": st.lists(st.integers(1, 5), min_size=1, max_size=5),
        "column": st.integers(1, 7),
        "zone": st.just(BERLIN),
        "utc_column": st.integers(1, 3),
    },
)


@settings(max_examples=100)
@given(name=st.sampled_from(list(LAYOUTS)), options=OPTIONS, data=st.data())
def test_no_damage_and_no_option_ends_in_a_traceback(tmp_path_factory, name, options, data):
    zone, days, minutes, top, row = LAYOUTS[name]
    some = list(steps(zone, days[0], minutes))[: data.draw(st.integers(1, 30))]
    text = table(top, map(row, some))
    for _ in range(data.draw(st.integers(0, 3))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 6))
        text = text[:at] + data.draw(ODD) + text[at + cut :]
    with contextlib.suppress(InputError):
        load = load_of(tmp_path_factory.mktemp("odd"), text, ignore="rest", **options)
        assert len(load.load_mw) == options.get("hours", len(load.load_mw)) > 0

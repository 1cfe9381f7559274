from datetime import datetime, timedelta

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.saving import saved
from tests.inputs.series.reading import asked, load_of, table
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.options import LoadOptions
from wtuc_cli.inputs.uncertainty.history import read_past


def stamped(values, minutes=60, start="2021-01-01", spelling="%Y-%m-%d %H:%M", top="time,load"):
    first, step = datetime.fromisoformat(start), timedelta(minutes=minutes)
    return table(top, (f"{first + i * step:{spelling}},{mw}" for i, mw in enumerate(values)))


def without(text, *parts):
    return "".join(line for line in text.splitlines(True) if not any(p in line for p in parts))


def answered(folder, text, **answer):
    """The load with these options, without which it is refused by a message that names one."""
    with pytest.raises(InputError) as refusal:
        load_of(folder, text)
    assert next(iter(answer)) in asked(refusal.value)
    return load_of(folder, text, **answer).load_mw


@given(
    minutes=st.sampled_from([5, 10, 15, 30, 60]),
    spelling=st.sampled_from(
        ["%Y-%m-%dT%H:%M", "%m/%d/%Y %I:%M %p", "%d %b %y %H:%M", "%Y%m%d%H%M"]
    ),
    ended=st.booleans(),
    first=st.integers(0, 47),
    hours=st.integers(1, 24),
    random=st.randoms(use_true_random=True),
)
def test_any_part_of_any_step_is_the_mean_of_its_rows(
    tmp_path_factory, minutes, spelling, ended, first, hours, random
):
    each = 60 // minutes
    values = [500 + 7 * i % 113 for i in range(72 * each)]
    start = datetime(2021, 1, 30) + timedelta(minutes=minutes * ended)
    top, *rows = stamped(values, minutes, str(start), spelling).splitlines()
    random.shuffle(rows)
    wanted = datetime(2021, 1, 30) + timedelta(hours=first)
    load = load_of(tmp_path_factory.mktemp("any"), table(top, rows), start=wanted, hours=hours)
    means = [sum(values[h * each : (h + 1) * each]) / each for h in range(first, first + hours)]
    assert load.load_mw == pytest.approx(means)


def test_columns_add_up_and_are_multiplied(tmp_path):
    text = "hour,North,South,share,temp\n1,50,30,0.5,3\n2,40,20,2,4\n"
    load = load_of(tmp_path, text, column=["North", 3], times=[10, "share"])
    assert (load.load_mw, load.columns.unused) == ((400, 1200), ("temp",))
    assert load_of(tmp_path, text, column="North", ignore="rest").columns.unused == ()


def test_listed_zones_add_up_and_listed_years_follow_each_other(tmp_path):
    rows = [
        f"2021-01-01 {h}:00,{zone},{mw + h}"
        for h in (0, 1)
        for zone, mw in zip("ABC", (10, 20, 40), strict=True)
    ]
    text = table("time,zone,load", rows)
    assert load_of(tmp_path, text, where={"zone": ["A", "C"]}).load_mw == (50, 52)
    with pytest.raises(InputError, match="no row has 'D'"):
        load_of(tmp_path, text, where={"zone": ["A", "D"]})
    text = "time,year,load\n2020-12-31 23:00,2020,7\n2021-01-01 00:00,2021,8\n"
    assert load_of(tmp_path, text, where={"year": [2020, 2021]}).load_mw == (7, 8)


def test_a_long_file_is_told_of_start(tmp_path):
    text, notes = stamped(range(1, 8791), start="2020-01-01"), []
    assert answered(tmp_path, text, hours=168) == tuple(range(1, 169))
    assert load_of(tmp_path, text, start="2020-12-31", hours=2).load_mw == (8761, 8762)
    assert load_of(tmp_path, text, start=8789).load_mw == (8789, 8790)
    load_of(tmp_path, stamped(range(1, 200)), notes)
    assert any("used whole: 199 hours" in note for note in notes)


def test_a_long_table_in_our_own_headings_is_not(tmp_path):
    notes = []
    load_of(tmp_path, table("hour,load_mw", (f"{h},7" for h in range(1, 200))), notes)
    assert not notes


def test_only_the_horizon_is_said_to_have_an_hour_1(tmp_path):
    text, of_load, of_history = stamped(range(1, 30)), [], []
    load_of(tmp_path, text, of_load)
    read_past(LoadOptions(file=str(saved(tmp_path, text))), ["load"], notes=of_history)
    assert "hour 1 starts at 2021-01-01 00:00" in of_load[0] and not of_history


def test_the_sequence_shows_whether_day_or_month_comes_first(tmp_path):
    for spelling in ("%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%y-%m-%d %H:%M"):
        load = load_of(tmp_path, stamped(range(1, 73), start="2021-03-04", spelling=spelling))
        assert (load.start, len(load.load_mw)) == ("2021-03-04 00:00", 72)
    one_day = stamped(range(1, 25), start="2021-03-04", spelling="%m/%d/%Y %H:%M")
    assert load_of(tmp_path, one_day).start is None
    assert load_of(tmp_path, one_day, start="2021-03-04 05:00", hours=1).load_mw == (6,)


def test_48_periods_of_one_date_are_never_48_hours(tmp_path):
    rows, notes = [f"2031-03-04,{period},{period}" for period in range(1, 49)], []
    means = tuple(2 * hour - 0.5 for hour in range(1, 25))
    assert load_of(tmp_path, table("date,period,demand", rows), notes).load_mw == means
    assert any("steps of 30 minutes are averaged" in note for note in notes)
    assert answered(tmp_path, table("date,hour,demand", rows), step_minutes=30) == means
    assert load_of(tmp_path, table("date,slot,demand", rows)).load_mw == means
    timeless = table("date,demand", (f"2031-03-04,{n}" for n in range(1, 49)))
    assert answered(tmp_path, timeless, step_minutes=30) == means
    undated = table("Settlement Period,demand", (f"{n},{n}" for n in range(1, 49)))
    assert load_of(tmp_path, undated).load_mw == means
    cut_short = table("date,period,demand", rows[:47])
    assert answered(tmp_path, cut_short, step_minutes=30, hours=23) == means[:23]


def test_hours_may_be_counted_on_through_the_dates(tmp_path):
    rows = [f"2021-01-{1 + h // 24:02},{h + 1},{h + 5}" for h in range(48)]
    assert load_of(tmp_path, table("date,hour,load", rows)).load_mw == tuple(range(5, 53))


def test_a_row_may_hold_the_24_hours_of_a_date(tmp_path):
    rows = [f"2021-01-0{d}," + ",".join(str(100 * d + h) for h in range(24)) for d in (1, 2, 3)]
    for spelling in ("{}", "HE{:02}", "{}:00"):
        text = table("Date," + ",".join(spelling.format(h) for h in range(1, 25)), rows)
        assert load_of(tmp_path, text, start="2021-01-02 23:00", hours=2).load_mw == (223, 300)


def test_a_step_may_change_within_a_file_and_an_odd_stamp_counts_by_its_length(tmp_path):
    later = stamped([30, 50] * 24, 30, "2021-01-02", top="")
    assert load_of(tmp_path, stamped([7] * 24) + later).load_mw == (7,) * 24 + (40,) * 24
    text = stamped([100] * 24, 5) + "2021-01-01 00:07:30,220\n"
    assert load_of(tmp_path, text).load_mw == (105, 100)


def test_a_lacking_step_and_a_part_of_an_hour_are_noted(tmp_path):
    notes = []
    load = load_of(tmp_path, without(stamped([10, 20, 30, 40] * 3 + [9], 15), "01:45"), notes)
    assert load.load_mw == (25, 20, 25)
    assert any("lack a step" in note for note in notes)
    assert any("last hour lacks half of its steps" in note for note in notes)


def test_a_code_for_a_gap_is_not_averaged_in(tmp_path):
    assert load_of(tmp_path, stamped([2000] * 23 + [-999], 5)).load_mw == (2000, 2000)


def test_hours_under_an_unknown_heading_are_asked_for(tmp_path):
    rows = [f"2021-01-0{1 + h // 24},{h % 24 + 1},{h + 500}" for h in reversed(range(48))]
    text = table("date,Godzina,load", rows)
    assert answered(tmp_path, text, time_column=["date", "Godzina"]) == tuple(range(500, 548))


def test_a_mistake_in_other_hours_does_no_harm(tmp_path):
    assert load_of(tmp_path, stamped([7, 8, "9 or so"]), hours=2).load_mw == (7, 8)


def test_all_that_is_open_is_asked_at_once_and_the_lines_can_be_pasted(tmp_path):
    days = ("01/02/2021", "05/02/2021")
    rows = (f"{day} {h}:00,{zone},7000,5" for day in days for h in range(24) for zone in "AB")
    text = table("time,zone,load (kW),wind", rows)
    with pytest.raises(InputError) as refusal:
        load_of(tmp_path, text, hours=24)
    lines = yaml.safe_load(str(refusal.value).split("`file`:")[1])
    assert lines == {
        "ignore": ["wind"],
        "times": 0.001,
        "date_order": "???",
        "where": {"zone": "???"},
    }
    lines |= {"date_order": "dmy", "where": {"zone": "B"}}
    load = load_of(tmp_path, text, hours=24, **lines)
    assert (load.load_mw, load.start) == ((7,) * 24, "2021-02-01 00:00")


def test_a_dated_load_of_zero_fails_a_check(tmp_path):
    (suspicion,) = load_of(tmp_path, stamped([7, 0, 7])).suspicions
    assert suspicion.check == "zero_load" and "2021-01-01 01:00" in suspicion.text
    assert not load_of(tmp_path, stamped([7, 1, 7])).suspicions


def test_overlapping_downloads_count_once(tmp_path):
    text = stamped(range(1, 49)) + stamped(range(25, 73), start="2021-01-02")
    assert load_of(tmp_path, text).load_mw == tuple(range(1, 73))


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        ("hour,load (kW)\n1,7000\n2,8000\n", {"times": 0.001}, (7, 8)),
        ("time,value,unit\n2021-01-01 00:00,0.5,GW\n", {"times": 1000}, (500,)),
        ("hour,load_north,load_south\n1,50,30\n2,45,30\n", {"column": [2, 3]}, (80, 75)),
        ("hour,Load (East),Load (West)\n1,50,30\n2,45,30\n", {"column": [2, 3]}, (80, 75)),
        ("At,GMTEnd,load\n2021-01-01 23:00,2021-01-02 05:00,7\n", {"time_column": 2}, (7,)),
        ("1,700\n2,750\n", {"column": 2}, (700, 750)),
        ("Nr,load\n2,750\n1,700\n", {"ignore": 1}, (750, 700)),
        (table("period,load", (f"{n},7" for n in range(1, 49))), {"step_minutes": 30}, (7,) * 24),
        ("date,hour,load\n2021-01-01,5,7\n", {"stamp": "end"}, (7,)),
        # An index may have the name of the load, and a price may be the only column in dollars.
        ("Demand,Period,Pd_max [MW]\n1,1,210\n1,2,330\n", {"column": 3}, (210, 330)),
        ("$/MWh,Time_Index,North\n900,1,310\n,2,300\n", {"column": 3}, (310, 300)),
        ("Zeit,Last\n1. Stunde am Tag,700\n2. Stunde am Tag,750\n", {"ignore": 1}, (700, 750)),
        ("700,750,850\n", {"transposed": True}, (700, 750, 850)),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_refusal_names_the_option_that_gives_the_right_load(tmp_path, text, answer, expected):
    assert answered(tmp_path, text, **answer) == expected


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (without(stamped(range(30), start="2021-03-21"), "21 02:00"), {}, "02:00 is missing"),
        (stamped(range(30), start="2021-10-24") + "2021-10-24 02:00,9\n", {}, "02:00 is repeated"),
        (
            without(stamped(range(30), start="2021-03-28", top="utc time,load"), "28 02:00"),
            {},
            "missing",
        ),
        (without(stamped(range(30), start="2021-03-28"), "28 14:00"), {}, "14:00 is missing"),
        (without(stamped(range(48), 30), "05:30"), {}, "lacks half of its steps"),
        (stamped(range(30)) + "2021-01-01 14:00,9\n", {}, "14:00 is repeated from row 16"),
        (stamped([*range(1, 31), "-"]), {}, "row 32, column load: '-' is not a number"),
        (
            stamped([8] * 24, top="time,load (MWh)") + stamped([4, 4], 30, "2021-01-02", top=""),
            {},
            "MWh have no known period",
        ),
        (stamped(range(30), 1440), {}, "one value a day"),
        (stamped(range(30), 180), {}, "one value in 3 hours"),
        (stamped(range(30)), {"start": "2022-01-01"}, "from 2021-01-01 00:00 to 2021-01-02 05:00"),
        (stamped(range(30)), {"hours": 31}, "2021-01-02 06:00 is missing"),
        (stamped(range(30)).replace("01 05:00", "01 5 h"), {}, "row 7.*cannot be read as a time"),
        ("hour,load\n1,7\n", {"start": "2021-01-01"}, "no full dates"),
        ("hour,load (thousand MWh)\n1,7\n", {}, "is not in MW"),
        ("hour,load (p.u.)\n1,0.7\n", {}, "but in p.u."),
        ("hour,$/MWh\n1,7\n", {}, "no column is known as the load"),
        ("hour,load (EUR/MWh)\n1,7\n", {"column": 2}, "but in EUR/MWh"),
        ("hour,load\n1,7\n", {"column": "lod"}, "1 'hour', 2 'load'"),
        ("hour,wind_mw\n1,7\n", {}, "no column is known as the load"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_would_give_a_wrong_load_is_refused(tmp_path, text, options, cause):
    with pytest.raises(InputError, match=cause):
        load_of(tmp_path, text, **options)


@pytest.mark.parametrize(
    "odd",
    [
        "",
        "\n",
        "time,zone,load\n",
        ",,\n",
        '2030-01-01 00:00,"A,B"\n',
        '2030-01-01 00:00,"A\nB",1\n',
    ],
)
@pytest.mark.parametrize("zone", ["A", '"A"', " A", ' "A"'])
def test_an_odd_row_far_down_a_long_file_moves_no_value(tmp_path, odd, zone):
    lines = stamped([f"{zone},{i + 1}" for i in range(8000)], top="time,zone,load")
    lines = lines.splitlines(True)
    text = "".join([*lines[:4000], odd, *lines[4000:]])
    load = load_of(tmp_path, text, where={"zone": "A"}, hours=8000)
    assert load.load_mw == tuple(range(1, 8001))
    with pytest.raises(InputError, match=f"row {7001 + odd.count(chr(10))}, column load"):
        load_of(tmp_path, text.replace(",7000\n", ",-1\n"), where={"zone": "A"}, hours=8000)

"""Where the headings and the values are, and what the cells say."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.saving import as_text, as_workbook, saved
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.tables import aliases, factor, meaning, read_table, units_in
from wtuc_cli.inputs.tables.options import Part

KNOWN = aliases(hour="", load="demand")


def table_of(folder, content, notes=None, **options):
    notes = [] if notes is None else notes
    path, part = saved(folder, content), Part(**options)
    return read_table(path, part, known=lambda heading: meaning(heading, KNOWN), notes=notes)


def numbers_of(folder, content, **options):
    table = table_of(folder, content, **options)
    numbers = table.numbers(len(table.headings) - 1, "MW").tolist()
    table.raise_faults()
    return numbers


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("Load\nStunde,Wert\n1,700\n2,750\n", ["Stunde", "Wert"]),
        ("Zeit,1,2\n2021-01-01 00:00,5,700\n2021-01-01 01:00,6,750\n", ["Zeit", "1", "2"]),
        ("site,7\n\nhour,load\n1,700\nhour,load\n2,750\nEND DATA\n", ["hour", "load"]),
        ("sep=;\n# Made: 2021, March\nhour;load\n1;700\n\n2;750\n", ["hour", "load"]),
        ("hour,load\n1,700\n2,750\nTotal,1450\nPeak,750\n", ["hour", "load"]),
        ("hour,load,hour,load\n1,700,2,750\n", ["hour", "load"]),
        ("hour,1,2\nload,700,750\n", ["hour", "load"]),
        ("# hour load\n1 700\n2 750\n", ["hour", "load"]),
        ("A title\nA,1,700\nB,2,750\n", ["", "", ""]),
        ("700\n750\n", [""]),
        ("hour\tx\tload\n1\t5\t700\t\n2\t\t750\t\n", ["hour", "x", "load"]),
        ("Hour\t\tReal Load\n1\t700\n2\t\t\t750\n", ["Hour", "Real Load"]),
    ],
)
def test_the_headings_are_found(tmp_path, text, headings):
    assert table_of(tmp_path, text).headings == headings
    assert numbers_of(tmp_path, text) == [700, 750]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("700\nbroken\n750\n", "'broken' is not a number"),
        ("hour,load\n1,1,200\n2,950\n", "3 values stand under 2 headings"),
        ("hour,load,note\n1,700,a\n2,1,000,b\n", "4 values stand under 3 headings"),
        ("hour,load,temp\n1,700\n2,1,000\n", "1,000 may be one number or two"),
        ("hour  load\n1  953\n2  1.003\n", "1.003 is ambiguous"),
        ("hour,load\n1,700\n2\n3,750\n", "the row ends before this column"),
        ("hour;load\n1;1.250\n2;1.375\n", "1.250 is ambiguous"),
        ("hour,load\n1,950\n2,1.100\n", "1.100 is ambiguous"),
        ("hour,load\n1,700 kW\n2,750 MW\n", "'700 kW' is not a number"),
        ("hour,load\n1,nan\n2,750\n", "'nan' is not a number"),
        ("hour,load\n1,700\n\nMore\nload,hour,x\n1,2,3\n", "another table begins"),
        (as_workbook(A=[["hour", "load"], [1, "1,250"]]), "1,250 is ambiguous"),
        (as_workbook(A=[["load"], [1]], B=[["Demand"], [2]]), "several sheets"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "workbook",
)
def test_what_is_in_doubt_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        numbers_of(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("hour;load\n1;1.250\n2;7,5\n", {}, [1250, 7.5]),
        ("hour;load\n1;1.250\n2;7.5\n", {}, [1.25, 7.5]),
        ("hour;load\n1;1.250\n", {"decimal": ","}, [1250]),
        ("hour,load\n1,1.250\n", {}, [1.25]),
        ("Demand\n700\n1,050", {}, [700, 1050]),
        (as_workbook(A=[["hour", "load"], [1, 1.125], [2, "7,5"]]), {}, [1.125, 7.5]),
    ],
    ids=range(6),
)
def test_the_table_or_the_config_settles_the_decimal_mark(tmp_path, content, options, expected):
    assert numbers_of(tmp_path, content, **options) == expected


ODD_ROWS = [[], ["time", "zone", "load"], ["7", "Süd " * 9, "1"], ["7", "a\nb", "2"], ["7", "", ""]]


@settings(max_examples=10)
@given(odd=st.sampled_from(ODD_ROWS), place=st.integers(0, 3000))
def test_a_long_file_reads_as_a_short_one_does(tmp_path_factory, odd, place):
    rows = [[f"2021-01-01 00:00:00.{n:020}", "Süd, 1", str(n)] for n in range(3000)]
    content = as_text([["time", "zone", "load"], *rows[:place], odd, *rows[place:]])
    table = table_of(tmp_path_factory.mktemp("long"), content)
    rows[place:place] = [[cell.strip() for cell in odd]] if odd[:1] == ["7"] else []
    assert [*map(list, zip(*map(table.cells, range(3)), strict=True))] == rows
    assert table.row_numbers[-1] == content.count("\n") or place == 3000


@pytest.mark.parametrize(
    ("stated", "wanted", "expected"),
    [
        ("kW", "MW", 0.001),
        ("MW per min", "MW/h", 60),
        ("ct/kWh", "$/MWh", 10),
        ("Btu/kWh", "MMBtu/MWh", 0.001),
        ("lbs CO2/MMBTU", "kg/GJ", 0.429923),
        ("EUR/MW²h", "$/MW^2/h", 1),
        ("knots", "m/s", 0.514444),
        ("MWh", "MW", math.nan),
        ("furlongs", "m", math.nan),
    ],
)
def test_the_table_of_units(stated, wanted, expected):
    assert (factor(stated, wanted) or math.nan) == pytest.approx(expected, rel=1e-5, nan_ok=True)


def test_a_heading_has_a_meaning_only_with_an_exact_alias_and_a_known_unit():
    known = ["LOAD", " Demand (MW)", "load_kw", "LoadGW", "Load in MW", "Load %"]
    assert [meaning(h, KNOWN)[1] for h in known] == ["", "MW", "kw", "GW", "MW", "%"]
    assert not any(meaning(h, KNOWN) for h in ["Net load", "Load (forecast)", "Load 2", "Load min"])
    assert units_in("Min up time of unit t") == []

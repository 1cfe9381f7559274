"""Short loads, as people type and print them."""

import pytest

from tests.inputs.saving import as_workbook, saved
from tests.inputs.series.reading import load_of
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.series.load import read_load


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Hour,Demand (MW)\n2,750\n1,700\n", (700, 750)),
        ("hour,load\n0,700\n1,750\n", (700, 750)),
        ("Demand\n700\n1,050\n", (700, 1050)),
        ("Time,Load\nh,MW\n01:00,700 MW\n02:00,750 MW\n", (700, 750)),
        ("time,load\n2024-01-31 23:00,700\n2024-02-01 00:00,750\n", (700, 750)),
        ("Stunde;Load\n1;1.250,5\n2;1.300\n", (1250.5, 1300)),
        ("hour,load\n1,1.250\n2,1.375\n", (1.25, 1.375)),
        ("Hour Demand (MW)\n1 700\n2 750\n", (700, 750)),
        ("hour,load\n2.00E+00,750\n1.00E+00,700\n", (700, 750)),
        ("Hour,Load,,Hour,Load\n1,700,,3,850\n2,750,,,\n", (700, 750, 850)),
        ("Hour,1,2\nLoad,700,750\nHour,3,4\nLoad,850,950\n", (700, 750, 850, 950)),
        ("Hour,Load\n" + "".join(f"{h % 24:02}:00,{h}\n" for h in range(1, 25)), (*range(1, 25),)),
        ("Time,Load\n12:00 AM,700\n1:00 AM,750\nPeak,750\n", (700, 750)),
        (",p_d\nhour1,80\nhour2,90\n", (80, 90)),
        ("H\tReal Load (MW)\tReactive Load (MVAR)\n1\t80\t21.5\n2\t90\t21.5\n", (80, 90)),
        ("Hour\t\tReal Load (MW)\n1\t80\n2\t\t\t90\n", (80, 90)),
        ("Day,Hour,Load\nMonday,1,80\nMonday,2,90\n", (80, 90)),
        ("Date,Hour,Load\n2021-01-01,1,80\n,2,90\n", (80, 90)),
        ("Time,Load\n00:30,70\n01:00,90\n01:30,80\n02:00,100\n", (80, 90)),
        ("2021-01-01 00:00,700\n2021-01-01 01:00,750\n", (700, 750)),
        ("Load,700,750\n", (700, 750)),
        ("Hour,Load,Min\n1,700,10\n2,750,20\n", (700, 750)),
        ("Hour,Load,Updated\n1,700,2021-01-05 10:30\n2,750,2021-01-05 10:30\n", (700, 750)),
        ("Hour,PD(t)\n0-1,700\n1-2,750\n", (700, 750)),
        (
            "Day,Hour,Load\n" + "".join(f"{h // 24},{h % 24},{h}\n" for h in range(30)),
            (*range(30),),
        ),
        ("Load (MW),Time\n7,2024-01-31 00:00 - 2024-01-31 01:00\n", (7,)),
    ],
)
def test_loads_as_people_type_them(tmp_path, text, expected):
    assert load_of(tmp_path, text).load_mw == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hour;load\n1;1.250\n2;1.375\n", "row 2, column load: 1.250 is ambiguous"),
        ("hour,load\n1,700\n2,1,000\n", "row 3: 3 values stand under 2 headings"),
        ("hour,load,note\n1,700,a\n2,1,000,b\n3,750,c\n", "row 3: 4 values"),
        ("hour,load (GW)\n1,0.7\n", "times: 1000"),
        ("hour,load_kw\n1,700\n", "times: 0.001"),
        ("hour,load\n,kW\n1,700\n", "times: 0.001"),
        ("hour,load\n1,700 kW\n", "'700 kW' is not a number"),
        ("hour,load\n1,700\n3,750\n", "hour 2 is missing"),
        ("hour,load\n1,700\n1,750\n", "row 3: hour 1 is repeated"),
        ("hour,load\n1,NaN\n", "row 2, column load: 'NaN' is not a number"),
        ("hour,load\n1,1e999\n", "too large"),
        ("hour,load\n1,-5\n", "cannot be negative"),
        ("hour,load,demand\n1,700,750\n", "known as the load beyond doubt"),
        ("hour,load,temp\n1,700\n2,1,000\n", "row 3: 1,000 may be one number or two"),
        ("hour  load\n1  953\n2  1.003\n", "1.003 is ambiguous"),
        ("Demand in kW\nhour,load\n1,700\n", "times: 0.001"),
        ("hour,1,2\nload,700,750\n,3,4\n,850,950\n", "known as the load beyond doubt"),
        (
            as_workbook(A=[["hour", "load"], [1, 7, 3, 8], [2, 7, 4, 9]]),
            "known as the load beyond doubt",
        ),
        (
            as_workbook(A=[["hour", "load"], [1, 7]], B=[["hour", "load", "reserve"], [1, 9, 2]]),
            "several sheets",
        ),
        ("hour,load,reserve\n1,700,0.1\n", "looks like a fraction"),
        ("hour,load,reserv_mw\n1,700,70\n", "call it reserve_mw"),
        ("load\n1\n2\n3\n6\n", "is the sum of the others"),
        ("hour,load_mw\n1,\n2,\n", "row 2, column load_mw: is empty"),
        ("hour,load,reserve\n1,7,\n", "row 2, column reserve: is empty"),
        ("hour,load\n", "no values"),
        ("", "empty"),
        ("hour,load\n" + "".join(f"{h},1\n" for h in range(1, 8786)), "limit of 8,784"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "save it as plain xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_doubts_and_mistakes_are_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load_of(tmp_path, text)


def test_a_workbook_with_two_such_tables_needs_the_sheet_named(tmp_path):
    sheets = {name: [["hour", "load"], ["1", mw]] for name, mw in (("May", "1.125"), ("June", "2"))}
    book = saved(tmp_path, as_workbook(**sheets), "loads.xlsx")
    with pytest.raises(InputError, match=r"loads\.xlsx#May or .*loads\.xlsx#June"):
        read_load(book, notes=[])
    assert read_load(book.with_name("loads.xlsx#May"), notes=[]).load_mw == (1.125,)

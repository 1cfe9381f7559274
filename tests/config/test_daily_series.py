"""A day's values repeat over a longer load, and follow its clock."""

import pandas as pd
import pytest

from tests.config.folders import assert_reads_back
from tests.support import DATA
from wtuc_cli import InputError
from wtuc_cli.config.problems import load_problem

DAY = list(range(1, 25))
HOURS = 60
FILES = {
    "numbered.csv": "hour,mw\n" + "".join(f"{hour},{hour}\n" for hour in DAY),
    "bare.csv": "mw\n" + "".join(f"{hour}\n" for hour in DAY),
    "clock.csv": "time,mw\n" + "".join(f"{hour - 1:02}:00,{hour}\n" for hour in DAY),
    "dated.csv": "time,mw\n" + "".join(f"2024-05-01 {hour - 1:02}:00,{hour}\n" for hour in DAY),
}


def source_of(folder, series, *, start=None, over=1):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    load = pd.DataFrame({"load_mw": [900] * HOURS})
    if start:
        load.insert(0, "time", pd.date_range(start, periods=HOURS, freq="h"))
    load.to_csv(folder / "load.csv", index=False)
    (folder / "a.yaml").write_text(
        f"system: {{units: '{DATA / 'kazarlis10_units.csv'}', load: load.csv}}\n"
        f"storage: {{power_mw: 50, energy_mwh: 200, charge_mw: {series}, min_mwh: {series}}}\n"
        f"rules: {{name: R, sum: output, over: {over}, at_most: {series}, price: {series}}}\n"
    )
    return load_problem(folder / "a.yaml", notes=[]).source


@pytest.mark.parametrize("series", [DAY, "numbered.csv", "bare.csv", "clock.csv"])
@pytest.mark.parametrize(("start", "skipped"), [(None, 0), ("2024-05-01 06:00", 6)])
def test_a_day_repeats_by_the_clock(tmp_path, series, start, skipped):
    source = source_of(tmp_path, series, start=start)
    expected = tuple((DAY * 3)[skipped : skipped + HOURS])
    (store,), (rule,) = source.problem.stores, source.problem.rules
    assert store.charge_mw == store.min_mwh == rule.at_most.values == rule.price == expected
    assert_reads_back(source, tmp_path)


@pytest.mark.parametrize(
    ("series", "options", "cause"),
    [
        (DAY[:23], {}, "give 60, one for each hour of the load, or 24 that repeat"),
        (DAY, {"over": 2}, "give 30, one for each period"),
        ("dated.csv", {"start": "2024-05-01"}, "2024-05-02 00:00 is missing"),
    ],
)
def test_nothing_else_repeats(tmp_path, series, options, cause):
    with pytest.raises(InputError, match=cause):
        source_of(tmp_path, series, **options)

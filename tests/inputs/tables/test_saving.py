"""Every table reads the same however it was saved, or is refused with the cause."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.inputs.saving import WAYS, as_text, cells_of, saved
from tests.support import DATA, REFERENCE, paper_farm, paper_problem, reference_schedule
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.inputs.series.load import read_load
from wtuc_cli.inputs.units import UnitsOptions, read_units
from wtuc_cli.inputs.weibull import read_weibull

PAPER = paper_problem()
SAMPLES = {
    "units": (
        DATA / "kazarlis10_units.csv",
        lambda path: read_units(UnitsOptions(file=str(path)), ramps=True, notes=[]).units,
        PAPER.units,
    ),
    "load": (
        DATA / "kazarlis10_load.csv",
        lambda path: read_load(path, notes=[]).load_mw,
        PAPER.load_mw,
    ),
    "weibull": (
        DATA / "paper_weibull.csv",
        lambda path: read_weibull(path, 24, notes=[]),
        (paper_farm().k, paper_farm().c),
    ),
    "schedule": (
        REFERENCE / "paper_table2_schedule.csv",
        lambda path: read_schedule(path, PAPER, notes=[]).mw.tolist(),
        reference_schedule("paper_table2").mw.tolist(),
    ),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_table_saved_another_way_reads_the_same(tmp_path, kind, way):
    sample, read, expected = SAMPLES[kind]
    assert read(saved(tmp_path, WAYS[way](cells_of(sample)))) == expected


def test_a_daily_wind_profile_repeats_and_no_other_length_does(tmp_path):
    k, _ = read_weibull(DATA / "paper_weibull.csv", 50, notes=[])
    assert k == (paper_farm().k * 3)[:50]
    with pytest.raises(InputError, match="it ends at hour 2"):
        read_weibull(saved(tmp_path, "hour,k,c\n1,2,6\n2,2,6\n"), 24, notes=[])


@pytest.mark.parametrize("words", [("0", "1"), ("OFF", "on"), ("-", "TRUE")])
def test_zeros_and_ones_are_a_commitment(tmp_path, words):
    on = reference_schedule("paper_table2").on
    rows = [
        [name, *(words[int(bit)] for bit in row)] for name, row in zip(PAPER.names, on, strict=True)
    ]
    path = saved(tmp_path, as_text([["Unit", *range(1, 25)], *rows]))
    assert np.array_equal(read_schedule(path, PAPER, notes=[]), on)


def test_a_schedule_of_another_system_is_refused(tmp_path):
    rows = [row[:3] + row[4:] for row in cells_of(SAMPLES["schedule"][0])[:-1]]
    with pytest.raises(InputError, match=r"(?s)column T3 is missing.*23 hours"):
        read_schedule(saved(tmp_path, as_text(rows)), PAPER, notes=[])


ODD_CELLS = st.text(max_size=6) | st.sampled_from(
    ["", "nan", "inf", "1e400", "-0", "Total", '"', "1,5", "24:00", "2024-02-30 01:00", "hour", "a"]
)


@pytest.mark.parametrize("kind", SAMPLES)
@given(data=st.data())
def test_no_damage_ends_in_a_traceback(tmp_path_factory, kind, data):
    sample, read, expected = SAMPLES[kind]
    rows = cells_of(sample)
    for _ in range(data.draw(st.integers(0, 4))):
        row = data.draw(st.sampled_from(rows[:3] + rows[-1:]))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(ODD_CELLS).replace("\0", "")
    content = as_text(rows, data.draw(st.sampled_from(",;\t "))).encode()
    cut = data.draw(st.just(len(content)) | st.integers(0, len(content)))
    content = content[:cut] + data.draw(st.binary(max_size=3))
    with contextlib.suppress(InputError):
        assert type(read(saved(tmp_path_factory.mktemp("odd"), content))) is type(expected)

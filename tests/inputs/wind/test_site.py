"""A station's speeds reach a farm at the height of its hubs, and on the clock of the load."""

from datetime import datetime, timedelta

import pytest

from tests.support import wtuc
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError

CHICAGO = "system.load.zone=America/Chicago"  # six hours behind UTC in January


def study(folder, heading="speed at 100 m (m/s)", suffix="", day="2030-01-10"):
    """The station is windy from 18:00 to 19:00, as it writes its times."""
    times = [datetime(2030, 1, 1) + timedelta(hours=hour) for hour in range(24 * 12)]
    speeds = [f"{t}{suffix},{(9 if t.hour == 18 else 3) + t.day / 10}\n" for t in times]
    (folder / "station.csv").write_text(f"time,{heading}\n{''.join(speeds)}")
    loads = "".join(f"{day} {hour:02}:00,400\n" for hour in range(24))
    (folder / "load.csv").write_text(f"time,load_mw\n{loads}")
    (folder / "units.csv").write_text("name,p_min_mw,p_max_mw,cost_linear\nAsh,0,900,10\n")
    (folder / "config.yaml").write_text(
        "system: {units: units.csv, load: load.csv}\nwind: {measurements: station.csv}\n"
    )
    return folder / "config.yaml"


def scales(config, *settings):
    return load_problem(config, settings, notes=[]).source.problem.farms[0].c


def test_speeds_from_near_the_ground_need_a_hub_height(tmp_path):
    config = study(tmp_path, "speed at 10 m (m/s)")
    with pytest.raises(InputError, match=r"(?s)measured at 10 m.*hub_height: \?\?\?"):
        scales(config)
    low, high = (scales(config, f"wind.measurements.hub_height={m}") for m in (10, 80))
    assert high == pytest.approx([c * 8 ** (1 / 7) for c in low], rel=1e-4)


def test_the_command_asks_for_the_hub_height_too(tmp_path):
    study(tmp_path, "speed at 10 m (m/s)")
    result = wtuc("wind", "fit", tmp_path / "station.csv")
    assert result.returncode == 2
    assert "--hub-height" in result.stderr


@pytest.mark.parametrize(
    ("suffix", "day", "settings", "windy_hour"),
    [
        ("", "2030-01-10", [], 18),
        ("", "2030-01-10", [CHICAGO, "wind.measurements.zone=UTC"], 12),
        ("", "2030-07-10", [CHICAGO, "wind.measurements.zone=UTC"], 13),
        ("", "2030-01-10", [CHICAGO, "wind.measurements.zone=America/Chicago"], 18),
        ("", "2030-01-10", [CHICAGO, "wind.measurements.shift_hours=-6"], 12),
        ("Z", "2030-01-10", [CHICAGO], 12),
        ("+01:00", "2030-01-10", [CHICAGO], 11),
        ("Z", "2030-01-10", [CHICAGO, "wind.measurements.shift_hours=-6"], 12),
    ],
)
def test_the_wind_is_on_the_clock_of_the_load(tmp_path, suffix, day, settings, windy_hour):
    c = scales(study(tmp_path, suffix=suffix, day=day), *settings)
    assert c.index(max(c)) == windy_hour


@pytest.mark.parametrize(
    ("suffix", "settings", "question"),
    [("", [CHICAGO], r"zone: \?\?\?"), ("Z", [], "give the load a `zone`")],
)
def test_a_zone_on_one_side_alone_is_asked_about(tmp_path, suffix, settings, question):
    with pytest.raises(InputError, match=question):
        scales(study(tmp_path, suffix=suffix), *settings)

import gzip
import json
import math

import pytest

from tests.inputs.pglib.cases import curve, saved_case, small_case
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.pglib import read_case
from wtuc_cli.model.renewable import Renewable


@pytest.fixture
def read(tmp_path):
    return lambda case=None: read_case(saved_case(tmp_path / "case.json", case))


def test_a_case_has_ramps_and_deliverable_reserve(read):
    problem = read()
    assert (problem.ramps, problem.reserve_rule, problem.reserve) == (True, "deliverable", 0)
    assert (problem.load_mw, problem.reserve_mw) == ((90, 150, 80), (5, 8, 5))
    assert problem.renewables == (Renewable("Wind", (0, 5, 0), (30, 25, 90)),)
    ash, elm = problem.units
    assert (ash.initial_h, ash.initial_mw, elm.initial_h, elm.initial_mw) == (5, 70, -3, None)
    assert (ash.fuel_cost(80), ash.start_tiers) == (1000, ((1, 100), (4, 250)))


@pytest.mark.parametrize(
    ("changes", "limits_mw"),
    [
        ({}, (50, 60)),
        ({"ramp_startup_limit": 25, "ramp_down_limit": 10}, (25, 30)),
        (dict.fromkeys(("ramp_startup_limit", "ramp_up_limit"), 1e9), (100, 60)),
    ],
)
def test_ramps_above_the_minimum_limit_a_start_and_a_stop_too(read, changes, limits_mw):
    unit = read(small_case(**changes)).units[0]
    assert (unit.startup_mw, unit.shutdown_mw) == limits_mw


@pytest.mark.parametrize(("ramp_mw", "reach_mw"), [(10, 60), (40, None), (50, None)])
def test_before_a_stop_the_ramp_does_not_bind_the_reserve(read, ramp_mw, reach_mw):
    assert read(small_case(ramp_down_limit=ramp_mw)).units[0].shutdown_reach_mw == reach_mw


def test_a_name_that_no_file_could_hold_is_refused(read):
    case = small_case()
    case["thermal_generators"]["X\ud800"] = case["thermal_generators"].pop("Elm")
    with pytest.raises(InputError, match="UTF-8 cannot hold"):
        read(case)


def test_rounding_in_a_curve_is_mended(read):
    points = curve((20 + 1e-9, 300), (60, 800.001), (100 - 1e-9, 1300))
    unit = read(small_case(piecewise_production=points)).units[0]
    assert unit.cost_points == ((20, 300), (100, 1300))


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_a_case_reads_the_same_however_it_was_saved(read, tmp_path, encode):
    (tmp_path / "other.json").write_bytes(encode(json.dumps(small_case(), indent=2)))
    assert read_case(tmp_path / "other.json") == read()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ramp_up_limit": None}, "ramp_up_limit: should be a valid number"),
        ({"ramp_up_limit": math.nan}, "ramp_up_limit: should be"),
        ({"power_output_maximum": "100,0"}, "power_output_maximum: should be a valid number"),
        ({"power_output_maximum": 0}, "power_output_maximum: is 0"),
        ({"power_output_minimum": 120}, "power_output_minimum: .* above the maximum"),
        ({"power_output_t0": 5}, "power_output_t0: 5 is outside"),
        ({"unit_on_t0": 0, "time_down_t0": 2}, "power_output_t0: is 70 MW, but unit_on_t0"),
        ({"time_up_t0": 0}, "time_up_t0: cannot be 0"),
        ({"time_up_minimum": 2.5}, "time_up_minimum: should be a valid integer"),
        ({"ramp_startup_limit": 5}, "ramp_startup_limit: 5 MW is under the minimum"),
        ({"startup": []}, "startup: has too few"),
        ({"startup": [{"lag": 1}]}, "startup, item 1, cost: is missing"),
        ({"startup": [{"lag": 1, "cost": 9}, {"lag": 2, "cost": 8}]}, "startup: .* cheaper"),
        ({"piecewise_production": curve((20, 1), (90, 2))}, "piecewise_production: .* ends at 90"),
        ({"piecewise_production": curve((0, 1), (100, 2))}, "piecewise_production: .* begins at"),
        (
            {"piecewise_production": curve((20, 0), (60, 900), (100, 1000))},
            "piecewise_production: .* convex",
        ),
    ],
)
def test_a_damaged_unit_is_named_with_its_key(read, changes, message):
    with pytest.raises(InputError, match=f"case.json: .* Ash, {message}") as caught:
        read(small_case(**changes))
    assert len(caught.value.messages) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"time_periods": 3', '"time_periods": 4', "demand: has 3 values, but time_periods is 4"),
        ("150.0", "-1", "demand, item 2: should be greater"),
        ("25.0", "4.0", "renewable Wind, power_output_minimum: 5 MW in hour 2 is above"),
        ('"Elm": {', '"Ash": {', "the key 'Ash' is repeated"),
        ('"Wind": {', '"Ash": {', "the name 'Ash' is repeated"),
        ('"must_run"', '"mustrun"', "Ash, must_run: is missing"),
        ('"reserves"', '"reserve"', "'reserve' is not a key .* did you mean reserves"),
        ('"renewable_generators"', '"renewables"', "did you mean renewable_generators"),
        ("150.0", "NaN", "demand, item 2: should be a finite number"),
        ("}}}", "", "not valid JSON"),
        ('"demand"', '\n// MW\n"demand"', "line 2 column 1"),
    ],
)
def test_other_damage_is_named(tmp_path, old, new, message):
    (tmp_path / "case.json").write_text(json.dumps(small_case()).replace(old, new))
    with pytest.raises(InputError, match=message):
        read_case(tmp_path / "case.json")


def test_json_of_another_kind_is_told_apart(read):
    with pytest.raises(InputError, match="thermal_generators: is missing"):
        read({"Generators": {}})

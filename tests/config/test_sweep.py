import pytest

from tests.support import CONFIGS
from wtuc_cli import InputError
from wtuc_cli.config.experiments import load_experiments
from wtuc_cli.config.problems import load_problem, load_problems

PAPER = CONFIGS / "ga.yaml"
SIZES = "Size: {storage.power_mw: [50, 100], storage.energy_mwh: [200, 300]}"


def swept(sweep, *overrides):
    return load_experiments([PAPER], [f"sweep={{{sweep}}}", *overrides], notes=[])


def names(experiments):
    return [each.name.removeprefix("ga_") for each in experiments]


def test_keys_under_one_name_move_in_step_and_cross_with_the_rest():
    found = swept(f"{SIZES}, seed: [3, 4]")
    assert names(found) == [f"Size={mw}_seed={seed}" for mw in (50, 100) for seed in (3, 4)]
    stores = [each.source.problem.stores[0] for each in found]
    assert [(s.power_mw, s.energy_mwh) for s in stores] == [(50, 200)] * 2 + [(100, 300)] * 2
    sweep = found[2].sweep
    assert (sweep.point, sweep.places) == ({"Size": 100, "seed": 3}, {"Size": 1, "seed": 0})
    assert sweep.values["storage.energy_mwh"] == 300
    assert sweep.varies_problem("Size") and not sweep.varies_problem("seed")


def test_labels_name_the_places_and_a_method_only_where_it_is_what_varies():
    farms = swept("wind: {wind.turbines: [10, 90], label: [Small, Large]}")
    assert names(farms) == ["wind=Small", "wind=Large"]
    assert [(e.sweep.point, e.config.label) for e in farms][1] == ({"wind": "Large"}, None)
    methods = swept("Method: {algorithm: [ga, nbabc], seed: [1, 2], label: [A, B]}")
    assert [(e.method.source.name, e.config.label) for e in methods] == [
        ("ga", "A"),
        ("nbabc", "B"),
    ]


def test_places_that_share_their_first_value_are_told_apart_by_the_rest():
    found = swept("Mix: {wind.turbines: [10, 10], system.reserve: [0.05, 0.1]}")
    assert [each.sweep.point["Mix"] for each in found] == ["10-0.05", "10-0.1"]


def test_an_axis_or_one_of_its_keys_can_be_taken_out():
    assert names(swept(f"{SIZES}, seed: [1]", "sweep.Size=null")) == ["seed=1"]
    assert names(swept(SIZES, "storage.power_mw=5")) == ["Size=200", "Size=300"]


def test_solve_meets_the_points_that_change_the_problem_under_the_same_names():
    found = load_problems(PAPER, [f"sweep={{{SIZES}, seed: [3, 4]}}"], notes=[])
    assert [(each.name, each.sweep.point) for each in found][1:] == [("ga_Size=100", {"Size": 100})]


@pytest.mark.parametrize(
    ("sweep", "name", "value"),
    [
        ("system.reserve: [null, 0.05]", "reserve=0.1", 0.1),
        ("system.reserve: [null, 0.1]", "reserve=default", 0.1),
        ("wind.turbines: [null, 10]", "turbines=50", 50),
        ("repair: [null, strict]", "repair=sparing", "sparing"),
        ("system.ramps: [null, false]", "ramps=true", True),
        ("wind: [null, {turbines: 9}]", "wind=none", None),
        ("emissions: [null]", "emissions=none", None),
        ("system.penalties.unserved: [null, 900]", "unserved=none", None),
    ],
)
def test_null_is_labelled_for_what_it_runs(sweep, name, value):
    first = swept(sweep)[0]
    assert (names([first]), [*first.sweep.point.values()]) == ([name], [value])


def test_a_farm_of_no_turbines_is_the_system_without_it():
    calm, windy = swept("wind.turbines: [0, 50]", "system.forecast_reserve=0.1")
    assert calm.source.fingerprint == load_problem(PAPER, ["wind=null"], notes=[]).fingerprint
    assert windy.source.problem.forecast_reserve == 0.1


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ("A: {seed: [1, 2], runs: [3]}", r"A: .* in step, .*\(seed has 2, runs has 1\)"),
        ("A: {seed: [1, 2], label: [x]}", "label has 1"),
        ("A: {seed: [1, 2], label: [x, x]}", "'x' is repeated"),
        ("A: {seed: [1, 1], runs: [3, 3]}", "1, 3 is repeated"),
        ("A: {label: [x]}", "beside the keys that it names"),
        ("A: {seed: [1]}, seed: [2]", "seed: is swept twice"),
        ("sytem: {copies: [1, 2]}", "did you mean system.copies"),
    ],
)
def test_a_mistake_in_an_axis_is_named(sweep, cause):
    with pytest.raises(InputError, match=cause):
        swept(sweep)

"""Labels, mean ranks and sweeps: all that looks at more than one problem."""

from dataclasses import replace
from math import inf

from tests.report.cases import PAPER, case, evidence, search, solve
from wtuc_cli.report.analysis.labels import problem_labels
from wtuc_cli.report.analysis.ranking import method_ranks, method_scores
from wtuc_cli.report.sections.methods import which_is_better
from wtuc_cli.report.sections.searches import against_keys
from wtuc_cli.results.manifest import SweepPoint


def swept(point, costs):
    sweep = SweepPoint(name="s", point=point)
    return search(str(point), costs, sweep=sweep, algorithm=point.get("algorithm", "a"))


def ranked(cases):
    return {method.key: list(own) for method, own in method_ranks(method_scores(cases)).items()}


def test_a_label_says_just_what_tells_its_problem_from_the_others():
    def on(name, **changes):
        return [replace(search(name, [1]), problem=replace(PAPER, **changes))]

    small = {"units": PAPER.units[:1], "farms": ()}
    groups = [on("a"), on("b"), on("c", ramps=True), on("d", **small), on("e", **small)]
    assert problem_labels(groups) == [
        "10 units + wind, 24 h, no ramps, config a",
        "10 units + wind, 24 h, no ramps, config b",
        "10 units + wind, 24 h, ramps",
        "1 unit, 24 h, no ramps, config d",
        "1 unit, 24 h, no ramps, config e",
    ]


def test_the_points_of_a_sweep_are_named_by_its_keys_in_their_order():
    points = [{"wind.turbines": n, "emissions.price": p} for n in (50, 100) for p in (0, 20)]
    assert problem_labels([[swept(point, [1])] for point in points])[1] == (
        "50 turbines, emission price 20 $/t"
    )


def test_ranks_are_given_within_problems_and_leave_no_holes():
    cases = [
        case(search("a", [2]), search("b", [3]), search("only once", [1])),
        case(search("a", [900]), search("b", [900.001])),
        case(search("a", [5]), search("c", [5]), label="apart"),
    ]
    assert ranked(cases) == {"a": [1, 1.5], "b": [2, 1.5]}
    note = which_is_better(evidence(*cases)).tables[0].note
    assert 'leaves out only once, c and "apart"' in note


def test_ranks_put_feasibility_first():
    costs = {"a": [5, 7], "b": [6, 6.001], "c": [1, inf], "d": [2, 3], "e": [inf, inf]}
    cases = [case(*(search(name, own) for name, own in costs.items())) for _ in range(2)]
    assert [ranked(cases)[name][0] for name in costs] == [2.5, 2.5, 4, 1, 5]


def test_one_problem_has_no_mean_ranks():
    assert ranked([case(search("a", [1]), search("b", [2]))]) == {}


def test_settings_of_one_algorithm_are_ranked_as_different_methods():
    def tuned(limit, cost):
        return search("x", [cost], config={"algorithm": {"name": "x", "limit": limit, "psi": 1}})

    ranks = ranked([case(tuned(5, 2), tuned(9, 1)), case(tuned(5, 20), tuned(9, 10))])
    assert ranks == {"x limit=9": [1, 1], "x limit=5": [2, 2]}


def test_a_sweep_over_copies_measures_each_point_from_its_own_optimum():
    def point(copies, *costs):
        points = ({"system.copies": copies, "algorithm": name} for name in "ab")
        searches = (swept(own, [cost]) for own, cost in zip(points, costs, strict=True))
        return case(*searches, solve(100 * copies, 100 * copies), label=str(copies))

    (chart,) = against_keys(evidence(point(10, 1050, 1020), point(2, 202, 206)))
    gaps = chart.data.set_index(["series", "system.copies"])["gap_pct"].round(9)
    assert gaps.to_dict() == {("a", 2): 1, ("b", 2): 3, ("a", 10): 5, ("b", 10): 2}


def test_points_that_differ_only_in_how_they_are_replayed_do_not_compete():
    points = [swept({"system.fast_start": fast}, [1, 2]) for fast in (None, "GT*")]
    assert not case(*points).is_contest
    assert case(*points, search("another", [3])).is_contest

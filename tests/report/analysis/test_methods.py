import pytest

from tests.report.cases import case, search, solve
from wtuc_cli.report.analysis.labels import methods, repair_note, with_labels


def run(name, algorithm, label=None, parameters=None, **config):
    config["algorithm"] = {"name": algorithm, **(parameters or {})}
    return search(name, [1000], algorithm=algorithm, label=label, config=config)


def labels(*members):
    return [member.label for member in with_labels(case(*members)).members]


def test_algorithms_have_their_printed_names_whatever_the_folder():
    members = run("nbabc_gc_ramp", "nbabc_gc"), run("rank_copies=1", "ga"), run("x", "my.py:Pso")
    assert labels(*members) == ["NBABC-GC", "GA", "Pso"]


@pytest.mark.parametrize(
    ("cost", "bound", "label"),
    [
        (900, 900, "Optimum (HiGHS)"),
        (900, 899, "HiGHS (not proven)"),
        (900, 950, "HiGHS (not proven)"),
    ],
)
def test_only_a_cost_that_meets_its_bound_is_called_the_optimum(cost, bound, label):
    assert labels(solve(cost, bound)) == [label]


def test_a_label_shows_only_what_differs():
    tuned = [run(f"t{n}", "nbabc", parameters={"limit": n, "colony_size": 20}) for n in (5, 9)]
    assert labels(*tuned, run("g", "ga")) == ["NBABC, limit 5", "NBABC, limit 9", "GA"]


def test_the_repair_is_named_for_all_when_it_differs_for_any():
    members = run("a", "ga", repair="minimal"), run("b", "nbabc", repair="sparing")
    assert labels(*members) == ["GA, minimal repair", "NBABC, sparing repair"]


def test_the_dispatch_is_named_where_it_differs_and_in_a_note_where_it_does_not():
    old, new = (
        run("a", "ga", repair="guided"),
        run("b", "ga", repair="guided", dispatch="look_ahead"),
    )
    assert labels(old, new) == ["GA, hourly dispatch", "GA, look-ahead dispatch"]
    assert (
        repair_note([case(new)]) == "Strings are priced with guided repair and look-ahead dispatch."
    )
    assert not repair_note([case(run("c", "lagrangian"))])


def test_a_configs_label_stands_alone_unless_another_has_it_too():
    assert labels(run("a", "ga", "Mine", repair="minimal"), run("b", "ga")) == ["Mine", "GA"]
    assert labels(run("a", "ga", "Mine"), run("b", "nbabc", "Mine")) == ["Mine, GA", "Mine, NBABC"]


def test_equal_methods_are_told_apart_by_seed_or_name_and_pooled_over_problems():
    assert labels(run("a", "ga", seed=1), run("b", "ga", seed=2)) == ["GA, seed 1", "GA, seed 2"]
    twins = run("a", "ga"), run("b", "ga")
    assert labels(*twins) == ["GA (a)", "GA (b)"]
    assert {method.label for method in methods([case(*twins)]).values()} == {"GA"}


def test_two_versions_of_a_users_file_are_two_methods():
    manifests = [{"algorithm_digest": digest} for digest in ("aaaaaa11", "bbbbbb22")]
    twins = [search(str(own), [1], algorithm="my.py:Pso", manifest=own) for own in manifests]
    assert labels(*twins) == ["Pso, source aaaaaa", "Pso, source bbbbbb"]

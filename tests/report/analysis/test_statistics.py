import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from wtuc_cli.report.analysis.statistics import compare_pairs, holm, in_cents, ranks

INF = math.inf
samples = st.lists(st.sampled_from([1.0, 2.0, 2.5, 7.0, INF]), min_size=1, max_size=12)


def pair(a, b):
    (test,) = compare_pairs([in_cents(np.array(own, dtype=float)) for own in (a, b)])
    return test


def wins(a, b):
    return sum((x > y) + (x == y) / 2 for x, y in product(a, b))


def test_small_samples_get_the_p_value_of_a_full_enumeration():
    a, b = [1, 2, 4, 7], [3, 5, 6, 8, 9]
    splits = [(own, set(a + b) - set(own)) for own in combinations(a + b, len(a))]
    as_extreme = [abs(wins(*split) - 10) >= abs(wins(a, b) - 10) for split in splits]
    assert pair(a, b).p_value == pytest.approx(np.mean(as_extreme))


def test_testing_many_pairs_at_once_equals_testing_each_alone():
    rng = np.random.default_rng(1)
    tied = [rng.integers(0, 9, size) + 0.0 for size in (30, 30, 30, 12, 6)]
    costs = tied + [rng.uniform(0, 900, size).round(2) for size in (6, 6, 30)]
    tests = compare_pairs(costs)
    assert len(tests) == 28
    for test in tests:
        assert test.p_value == pytest.approx(mannwhitneyu(costs[test.a], costs[test.b]).pvalue)


@given(samples, samples)
def test_a12_counts_the_pairs_in_which_a_costs_more(a, b):
    forward, backward = pair(a, b), pair(b, a)
    assert forward.a12 == pytest.approx(wins(a, b) / (len(a) * len(b)))
    assert 0 < forward.p_value == pytest.approx(backward.p_value)


def test_differences_under_a_cent_are_ties():
    test = pair([100.001] * 30, [100.004] * 30)
    assert (test.p_value, test.a12, test.differs) == (1, 0.5, False)


@pytest.mark.parametrize(("a", "b", "p_value"), [(3, 3, 0.1), (1, 30, 2 / 31), (1, 1, 1)])
def test_a_few_tied_runs_never_pass_for_significant(a, b, p_value):
    test = pair([1] * a, [2] * b)
    assert test.p_value == pytest.approx(p_value)
    assert not test.differs


def test_infeasible_runs_lose_to_feasible_ones():
    test = pair([1] + [INF] * 19, range(10, 30))
    assert test.differs
    assert test.better == test.b


def test_holm_steps_down_and_never_reorders():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]
    assert holm([]) == []


def test_ranks_share_ties_and_put_feasibility_first():
    costs = [[5, 7], [6, 6.001], [1, INF], [2, 3], [INF, INF]]
    assert ranks([np.array(own, dtype=float) for own in costs]) == [2.5, 2.5, 4, 1, 5]

import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from tests.report.cases import case, search
from wtuc_cli.report.analysis.statistics import holm, mann_whitney

INF = math.inf
samples = st.lists(st.sampled_from([1.0, 2.0, 2.5, 7.0, INF]), min_size=1, max_size=12)


def pair(a, b):
    """As the report tests them, which puts the better first."""
    (test,) = case(search("a", a), search("b", b)).tests.itertuples()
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
    tests = mann_whitney(dict(enumerate(costs)))
    expected = [mannwhitneyu(a, b).pvalue for a, b in combinations(costs, 2)]
    assert tests["p_value"].tolist() == pytest.approx(expected)
    firsts = mann_whitney(dict(enumerate(costs)), first_only=True)
    assert len(firsts) == 7 and (firsts["p_holm"] >= tests["p_holm"][:7]).all()


@given(samples, samples)
def test_a12_counts_the_pairs_in_which_a_costs_more(a, b):
    forward, backward = pair(a, b), pair(b, a)
    a, b = (a, b) if forward.experiment_a.key == "a" else (b, a)
    assert forward.a12 == pytest.approx(wins(a, b) / (len(a) * len(b)))
    assert 0 < forward.p_value == pytest.approx(backward.p_value)


def test_differences_under_a_cent_are_ties():
    test = pair([100.001] * 30, [100.004] * 30)
    assert (test.p_value, test.a12) == (1, 0.5)


@pytest.mark.parametrize(("a", "b", "p_value"), [(3, 3, 0.1), (1, 30, 2 / 31), (1, 1, 1)])
def test_a_few_tied_runs_never_pass_for_significant(a, b, p_value):
    test = pair([1] * a, [2] * b)
    assert test.p_value == pytest.approx(p_value)
    assert test.p_holm > 0.05


def test_infeasible_runs_lose_to_feasible_ones():
    test = pair([1] + [INF] * 19, range(10, 30))
    assert test.p_holm < 0.05 and test.a_leads and test.experiment_a.key == "b"


def test_holm_steps_down_and_never_reorders():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm(np.array([0.7, 0.6])).tolist() == [1, 1]

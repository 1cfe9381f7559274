import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.stats import ttest_1samp, ttest_rel

from wtuc_cli.report.operation.means import paired, quantiles, serial_mean, weighted_mean


@given(st.integers(3, 50), st.integers(0, 1000))
def test_equal_probabilities_give_students_interval_and_paired_test(count, seed):
    a, b = np.random.default_rng(seed).normal(1000, 100, (2, count)).round(2)
    probability = np.full(count, 1 / count)
    mean = weighted_mean(a, probability)
    interval = mean.value - mean.margin, mean.value + mean.margin
    assert interval == pytest.approx(tuple(ttest_1samp(a, 0).confidence_interval()))
    costs = {"a": a, "b": b}
    (pair,) = paired(costs, probability, lambda own: weighted_mean(own, probability)).itertuples()
    cheaper, dearer = costs[pair.experiment_a], costs[pair.experiment_b]
    assert pair.p_value == pytest.approx(ttest_rel(a, b).pvalue)
    assert pair.a_leads and cheaper.mean() < dearer.mean()
    assert pair.a_cheaper_pct == pytest.approx(100 * np.mean(cheaper < dearer))


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 9)), min_size=1, max_size=30))
def test_the_mean_and_the_quantiles_are_those_of_outcomes_repeated_by_their_weights(outcomes):
    values, weights = np.transpose(outcomes)
    repeated, probability = np.sort(np.repeat(values, 20 * weights)), weights / weights.sum()
    assert weighted_mean(values, probability).value == pytest.approx(repeated.mean())
    shares = 0.05, 0.5, 0.95
    expected = [repeated[round(share * len(repeated)) - 1] for share in shares]
    assert quantiles(values, probability, shares).tolist() == expected


def test_one_outcome_has_no_interval_and_equal_plans_do_not_differ():
    assert weighted_mean(np.array([5.0]), np.ones(1)).margin is None
    costs = np.arange(20.0)
    plans = {"a": costs, "b": costs + 1e-4, "c": costs + 3}
    same, dearer, _ = paired(plans, np.full(20, 0.05), serial_mean).itertuples()
    assert same.p_holm == 1 and dearer.p_holm < 0.05 and dearer.mean_difference == 3


def test_the_interval_over_days_holds_where_that_of_independent_days_fails():
    years = lfilter([1], [1, -0.7], np.random.default_rng(1).normal(size=(1000, 366)))
    covered = [abs(mean.value) <= mean.margin for mean in map(serial_mean, years)]
    assert 0.92 <= np.mean(covered) <= 0.97
    assert np.mean(ttest_1samp(years, 0, axis=1).pvalue > 0.05) < 0.7


def test_days_get_no_narrow_interval_from_small_waves():
    days = np.tile([10.0, 90, 90, 10], 3)  # its slowest waves are 0
    assert serial_mean(days).p_value > ttest_1samp(days, 0).pvalue
    assert serial_mean(days[:11]).margin is None


@pytest.mark.parametrize("chance", [0.04, 0.05, 0.08])
def test_the_interval_holds_where_a_few_outcomes_shed_load(chance):
    rng, probability = np.random.default_rng(1), np.full(100, 0.01)
    samples = rng.normal(size=(2000, 100)) + 1000 * (rng.random((2000, 100)) < chance)
    means = [weighted_mean(sample - 1000 * chance, probability) for sample in samples]
    assert np.mean([abs(mean.value) <= mean.margin for mean in means]) >= 0.93

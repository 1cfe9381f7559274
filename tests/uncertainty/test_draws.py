from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.histories import invented
from wtuc_cli.errors import InputError
from wtuc_cli.model.farm import Farm
from wtuc_cli.model.outcomes import Outcomes
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.uncertainty.history import History
from wtuc_cli.uncertainty.scores import crps, score
from wtuc_cli.uncertainty.sources import Uncertainty, unseen
from wtuc_cli.uncertainty.streams import Purpose, stream
from wtuc_cli.uncertainty.weeks import error_by_weeks

PLAN, REPLAY = Purpose
FARM = Farm("WF", (2.0, 3.0, 1.5), (9.0, 12.0, 7.0))
WINDY = Problem((), (100.0,) * 3, (FARM,))


def past(days, plants=2):
    return History(tuple("AB"[:plants]), *invented(days, plants))


def planned(history, start, hours=24):
    series = history.forecast_mw[:, start : start + hours].tolist()
    named = zip(history.names, series, strict=True)
    renewables = tuple(Renewable(name, (0.0,) * hours, tuple(mw)) for name, mw in named)
    return Problem((), (100.0,) * hours, renewables=renewables)


def test_a_farms_hours_follow_their_weibull_distributions():
    mw = Uncertainty().outcomes(WINDY, 20_000, PLAN).mw[:, 0]
    for hour, (k, c) in enumerate(zip(FARM.k, FARM.c, strict=True)):
        speed = stats.weibull_min(k, scale=c)
        for level_mw, level_speed in ((0, 4), (75, 10), (149.999, 16)):
            expected = speed.cdf(level_speed) + speed.sf(25)
            assert (mw[:, hour] <= level_mw).mean() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9, 1])
def test_neighbouring_hours_have_the_copulas_rank_correlation(correlation):
    problem = replace(WINDY, farms=(replace(FARM, k=(12.0,) * 3, c=(11.0,) * 3),))
    mw = Uncertainty(correlation=correlation).outcomes(problem, 10_000, PLAN).mw[:, 0]
    for apart in (1, 2):
        expected = 6 / np.pi * np.arcsin(correlation**apart / 2)
        assert stats.spearmanr(mw[:, 0], mw[:, apart])[0] == pytest.approx(expected, abs=0.03)


def test_splitting_a_farm_changes_nothing():
    quarters = tuple(replace(FARM, name=name, turbines=10) for name in "NESW")
    whole, split = (
        Uncertainty().outcomes(replace(WINDY, farms=farms), 50, PLAN).mw.sum(axis=1)
        for farms in ((replace(FARM, turbines=40),), quarters)
    )
    assert split == pytest.approx(whole, abs=0.005)


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_any_two_farms_have_the_copulas_rank_correlation(correlation):
    farms = tuple(Farm(name, (12.0,) * 3, (11.0,) * 3) for name in "ABC")
    source = Uncertainty(farm_correlation=correlation)
    mw = source.outcomes(replace(WINDY, farms=farms), 8_000, PLAN).mw[:, :, 2]
    ranks = stats.spearmanr(mw)[0][np.triu_indices(3, 1)]
    assert ranks == pytest.approx(6 / np.pi * np.arcsin(correlation / 2), abs=0.03)


def test_outcomes_of_one_week_count_as_one():
    """Each week has an error of its own, so more outcomes than weeks teach nothing more."""
    history = past(140, plants=1)
    history.forecast_mw[:] = 50
    history.actual_mw[:] = np.repeat(stream(2).uniform(30, 70, 20), 168)
    source, problem = Uncertainty(history), planned(history, 0)
    mw = source.outcomes(problem, 1_450, REPLAY).mw[:, 0, 0]
    weeks = source.weeks(24, 1_450, REPLAY)
    by_week = [mw[np.equal(weeks, week)] for week in set(weeks)]
    assert len(by_week) == 10 and max(map(np.ptp, by_week)) == 0
    error, freedom = error_by_weeks(mw, np.full(1_450, 1 / 1_450), weeks)
    assert (error, freedom) == (pytest.approx(stats.sem([each[0] for each in by_week])), 9)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(1, 40), st.integers(1, 900), st.integers(0, 2**63 - 1), st.sampled_from(Purpose))
def test_a_larger_count_begins_with_the_same_outcomes(count, more, seed, purpose):
    history = past(32)
    problem = replace(planned(history, 240, 3), farms=(FARM, replace(FARM, name="WG")))
    source = Uncertainty(history, 240, seed=seed)
    few, many = (source.outcomes(problem, n, purpose) for n in (count, count + more))
    assert few.sources == ("WF", "WG", "A", "B")
    assert np.array_equal(few.mw, many.mw[:count])


def test_the_draws_never_change():
    """Stored plans draw their scenarios again, and must get the ones that they were made on."""
    history = past(40)
    problem = replace(planned(history, 240, 3), farms=(FARM,))
    assert Uncertainty(history, 240).outcomes(problem, 2, PLAN).mw[1].tolist() == [
        [55.687, 106.416, 73.792],
        [1.919, 5.033, 3.063],
        [71.75, 85.641, 79.724],
    ]


def test_no_past_hour_serves_both_a_plan_and_a_replay():
    history = past(60, plants=1)
    history.actual_mw[:] = 50 + 0.1 * stream(1).standard_normal(60 * 24)
    history.forecast_mw[:] = 50
    history.actual_mw[0, 30] = 100  # in a week of the plans
    history.actual_mw[0, 200] = 0
    problem = planned(history, 0)
    plan, replay = (Uncertainty(history).outcomes(problem, 2000, each).mw for each in Purpose)
    assert plan.min() > 40 and plan.max() > 90
    assert replay.min() < 10 and replay.max() < 60


def test_what_came_on_the_planned_days_and_beside_them_is_not_used():
    history, other = past(40), past(40)
    other.actual_mw[:, 216:288] = 500
    one, two = (Uncertainty(h, 240).outcomes(planned(h, 240), 50, PLAN) for h in (history, other))
    assert one == two
    assert np.array_equal(Uncertainty(history, 240).came(24).mw[0], history.actual_mw[:, 240:264])
    assert Uncertainty(history, 950).came(24) is None


@pytest.mark.parametrize("hours", [1, 24, 200])
def test_gaps_never_reach_an_outcome(hours):
    history = past(60)
    problem = planned(history, 0, hours)
    history.actual_mw[0, ::17] = history.forecast_mw[1, 500:600] = np.nan
    mw = Uncertainty(history).outcomes(problem, 100, REPLAY).mw
    assert mw.min() >= 0 and mw.max() <= 100 and mw.std(axis=0).min() > 0


def test_the_sun_does_not_shine_at_night():
    history = past(60)
    night = (np.arange(60 * 24) + 5) % 24 < 10
    history.forecast_mw[1, night] = history.actual_mw[1, night] = 0
    mw = Uncertainty(history, 247).outcomes(planned(history, 247), 20, PLAN).mw[:, 1]
    assert not mw[:, night[247:271]].any()
    assert mw[:, ~night[247:271]].std(axis=0).min() > 0.5


def test_a_short_history_is_refused():
    history = past(30)
    history.actual_mw[1, 5] = np.nan
    with pytest.raises(InputError, match="has 29 days"):
        Uncertainty(history).outcomes(planned(history, 24), 5, PLAN)


def test_the_outcomes_of_an_invented_history_are_calibrated():
    scores = score(past(120), seed=1)
    assert scores.days == 120
    assert 0.86 < scores.coverage < 0.94
    assert scores.crps_mw < 0.8 * scores.forecast_error_mw
    assert scores.step_mw == pytest.approx(scores.real_step_mw, rel=0.15)


def test_the_crps_equals_its_definition():
    outcomes, came = stream(1).standard_normal((7, 3)), np.array([0.0, 1.0, -3.0])
    spread = np.abs(outcomes[:, None] - outcomes).mean(axis=(0, 1))
    assert crps(outcomes, came) == pytest.approx(np.abs(outcomes - came).mean(axis=0) - spread / 2)


def test_a_files_outcomes_that_a_plan_has_seen_are_left_out():
    mw = np.arange(9.0).reshape(3, 1, 3)
    file = Outcomes(("a", "b", "c"), np.array([0.5, 0.125, 0.375]), ("WF",), mw)
    scenarios = Uncertainty(given=file).outcomes(WINDY, 1, PLAN)
    fresh = unseen(file, [replace(scenarios, labels=("z",))])
    assert (fresh.labels, fresh.probability.tolist()) == (("b", "c"), [0.25, 0.75])
    assert unseen(file, [scenarios, fresh]) is None

"""Outcomes and histories, from a config: each is read rightly, or refused with its cause."""

import numpy as np
import pytest

from tests.inputs.saving import saved
from tests.inputs.series.reading import table
from wtuc_cli.config.problems import load_problem
from wtuc_cli.errors import InputError

STUDY = """
system: {units: units.csv, load: load.csv, reserve: 0}
renewables: [{name: Wind, file: wind.csv}]
"""
FROM_A_FILE = "uncertainty: {file: given.csv}\nscenarios: all\n"
FROM_A_HISTORY = """
uncertainty:
  history:
    - name: Wind
      forecast: {file: given.csv, column: forecast}
      actual: {file: given.csv, column: actual}
  start: 1
"""
PAST_MW = np.r_[[[40, 24], [50, 68]], np.random.default_rng(1).integers(0, 100, (840, 2))]


def source_of(folder, section, given, *settings):
    saved(folder, "name,p_min_mw,p_max_mw,cost_linear\nAsh,0,200,20\n", "units.csv")
    saved(folder, "hour,load_mw\n1,100\n2,120\n", "load.csv")
    saved(folder, "hour,max_mw\n1,40\n2,50\n", "wind.csv")
    saved(folder, given, "given.csv")
    return load_problem(saved(folder, STUDY + section, "study.yaml"), settings, notes=[]).source


def outcomes(heading, *mw):
    rows = (f"{'ab'[n // 2]},{n % 2 + 1},{each}" for n, each in enumerate(mw))
    return table(f"scenario,hour,{heading}", rows)


def history(mw):
    return table("forecast,actual", (f"{forecast},{actual}" for forecast, actual in mw))


@pytest.mark.parametrize(
    ("section", "given", "check"),
    [
        (FROM_A_FILE, outcomes("Wind", 20_000, 25_000, 60_000, 70_000), "outcome_size"),
        (FROM_A_FILE, outcomes("Wind", 0.2, 0.25, 0.6, 0.7), "outcome_size"),
        (FROM_A_FILE, outcomes("load_mw", 0.1, 0.12, 0.09, 0.11), "outcome_size"),
        (FROM_A_HISTORY, history(PAST_MW * [1, 1000]), "history_scale"),
        (FROM_A_HISTORY, history(PAST_MW[::-1] / 10), "history_size"),
        (FROM_A_HISTORY, history(PAST_MW[2:]), "history_apart"),
    ],
    ids=range(6),
)
def test_a_failed_check_stops_the_run_until_it_is_silenced(tmp_path, section, given, check):
    with pytest.raises(InputError, match=rf"silence: \[{check}\]"):
        source_of(tmp_path, section, given)
    uncertainty = source_of(tmp_path, section, given, f"system.silence=[{check}]").uncertainty
    assert uncertainty.given or uncertainty.history


def test_a_column_of_remarks_is_passed_over(tmp_path):
    given = outcomes("Wind,Remarks", *["20,as metered"] * 4)
    assert source_of(tmp_path, FROM_A_FILE, given).uncertainty.given.sources == ("Wind",)


def test_outcomes_far_from_their_forecast_may_be_right(tmp_path):
    given = source_of(
        tmp_path, FROM_A_FILE, outcomes("wind (MW)", 0, 0, 150, 200)
    ).uncertainty.given
    assert given.mw.tolist() == [[[0, 0]], [[150, 200]]]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("hour,Wind_1,Wind_2\n1,10,30\n2,20,40\n", "needs a row for each scenario and hour"),
        (outcomes("Wind (kW)", 20, 25, 60, 70), "the unit is kW"),
        (outcomes("Wind,wind", *["20,30"] * 4), "'Wind' and 'wind' mean the same"),
    ],
)
def test_outcomes_in_another_layout_or_unit_are_refused(tmp_path, given, cause):
    with pytest.raises(InputError, match=cause):
        source_of(tmp_path, FROM_A_FILE, given)


def test_a_history_needs_no_column_of_time(tmp_path):
    past = source_of(tmp_path, FROM_A_HISTORY, history(PAST_MW)).uncertainty.history
    assert np.array_equal(np.r_[past.forecast_mw, past.actual_mw].T, PAST_MW)

import contextlib
from dataclasses import replace

import numpy as np
import pytest

from tests.oracles import brute_force_cost
from tests.support import general_problem, make_unit, operated_problem
from wtuc_cli.errors import InputError
from wtuc_cli.inputs.adequacy import require_adequate
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.schedule import Schedule
from wtuc_cli.model.store import Store


@pytest.mark.parametrize(
    ("changes", "load_mw", "message"),
    [
        ({}, (50, 230), "hour 2 is 30 MW short"),
        ({"initial_h": -1, "min_down_h": 2}, (140, 140), "hour 1 is 40 MW short.*keep B off"),
        ({"must_run": True}, (50, 4), r"hour 2 has 6 MW too much.*B \(must_run\)"),
        ({"min_up_h": 3}, (50, 4), r"B \(min_up_h of 3, after its initial_h\)"),
        ({"initial_mw": 10, "ramp_up_mw": 5}, (150, 50), "hour 1 is 35 MW short"),
        ({"held": ((1, False),)}, (150, 150), "hour 2 is 50 MW short.*with B held off"),
        ({"held": ((1, True),)}, (4, 4), r"hour 2 has 6 MW too much.*B \(system.held\)"),
        ({"initial_h": -1, "startup_mw": 20}, (150, 150), "hour 1 is 30 MW short.*startup_mw"),
        ({"initial_mw": 90, "shutdown_mw": 50}, (4, 50), "hour 1 has 6 MW too much.*shutdown_mw"),
    ],
)
def test_an_hour_that_cannot_be_met_is_named_with_its_mw(changes, load_mw, message):
    problem = Problem((make_unit("A"), make_unit("B", **changes)), load_mw, ramps=True)
    with pytest.raises(InputError, match=message) as caught:
        require_adequate(problem)
    assert len(caught.value.messages) == 1


@pytest.mark.parametrize(
    ("load_mw", "changes", "message"),
    [
        (20, {}, "10 MW too much.*Wind cannot be curtailed below 30 MW"),
        (130, {}, "5 MW short.*25 MW more from renewables"),
        (160, {"reserve_rule": "deliverable"}, "10 MW short.*50 MW more from renewables"),
        (30, {"reserve_rule": "deliverable", "reserve_mw": (110,)}, "10 MW short of reserve"),
    ],
)
def test_renewables_count_as_the_reserve_rule_counts_them(load_mw, changes, message):
    wind = Renewable("Wind", (30,), (50,), capacity_credit=0.5)
    with pytest.raises(InputError, match=message):
        require_adequate(Problem((make_unit(),), (load_mw,), renewables=(wind,), **changes))


@pytest.mark.parametrize("seed", range(40))
def test_a_problem_with_a_schedule_is_never_refused(seed):
    """One unit follows its limits as closely as it may, and the load is what it gives."""
    rng, rule = np.random.default_rng(seed), ("capacity", "deliverable")[seed % 2]
    (unit,) = general_problem(seed, units=1).units
    problem = Problem((unit,), (), ramps=True, reserve_rule=rule)
    feasible = 0
    for _ in range(40):
        on = rng.random(4) < rng.choice([0, 0.7, 1])
        mw, last_mw = np.zeros(4), unit.initial_mw or 0
        for hour in range(4):
            steps = [last_mw + unit.ramp_up_mw, last_mw - unit.ramp_down_mw]
            wanted_mw = rng.choice(steps if last_mw else [unit.startup_mw, 0])
            last_mw = mw[hour] = on[hour] * np.clip(wanted_mw, unit.p_min_mw, unit.p_max_mw)
        problem = replace(problem, load_mw=tuple(mw.tolist()))
        if check(problem, Schedule(on[None], mw[None])).feasible:
            require_adequate(problem)
            feasible += 1
    assert feasible


@pytest.mark.parametrize("seed", range(30))
def test_penalties_and_stores_count_towards_what_can_be_met(seed):
    problem = operated_problem(seed, units=2, hours=2)
    factor = (0.1, 1.0, 2.5)[seed % 3]
    problem = replace(problem, load_mw=tuple(factor * mw for mw in problem.load_mw))
    if brute_force_cost(problem) is not None:
        require_adequate(problem)
    require_adequate(replace(problem, penalties=problem.penalties.completed()))


@pytest.mark.parametrize(
    ("load_mw", "final_mwh", "message"),
    [
        ((90, 90), 36, None),
        ((90, 90), 37, "cannot end at its final_mwh of 37: .* it reaches 36 MWh"),
        ((110, 100), 0, None),
        ((110, 105), 0, r"hour 2 is 5 MW short: it draws on storage \(S\), which is empty"),
    ],
)
def test_a_store_gives_and_keeps_only_what_the_units_can_spare(load_mw, final_mwh, message):
    store = Store("S", 30, 100, 20, final_mwh, charge_efficiency=0.8, discharge_efficiency=0.5)
    problem = Problem((make_unit(),), load_mw, stores=(store,))
    assert (brute_force_cost(problem) is None) == bool(message)
    with pytest.raises(InputError, match=message) if message else contextlib.nullcontext():
        require_adequate(problem)

"""What is written must read back exactly: a results folder has nothing else to repeat from."""

from dataclasses import replace

import numpy as np
import pytest
import yaml

from tests.support import general_problem, make_unit
from wtuc_cli.config.problems import load_problem
from wtuc_cli.inputs.schedules import read_schedule
from wtuc_cli.inputs.writers import (
    load_csv,
    renewable_headings,
    renewables_csv,
    schedule_csv,
    units_csv,
)
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.model.schedule import Schedule


def read_back(problem, folder):
    (folder / "units.csv").write_text(units_csv(problem.units), encoding="utf-8")
    (folder / "load.csv").write_text(load_csv(problem.load_mw, problem.reserve_mw))
    (folder / "free.csv").write_text(renewables_csv(problem.renewables))
    rules = {key: getattr(problem, key) for key in ("reserve", "reserve_rule", "hot_start")}
    renewables = [
        {"name": each.name, "file": "free.csv", "capacity_credit": each.capacity_credit}
        | renewable_headings(each, number)
        for number, each in enumerate(problem.renewables, start=1)
    ]
    system = {"units": "units.csv", "load": "load.csv", "ramps": True} | rules
    system["silence"] = ["free_unit", "slow_ramp", "zero_load"]
    (folder / "a.yaml").write_text(yaml.dump({"system": system, "renewables": renewables}))
    notes = []
    found = load_problem(folder / "a.yaml", notes=notes, adequate=False)
    assert not [note for note in notes if ".csv" in note] and not found.source.unused_columns()
    return found.problem


@pytest.mark.parametrize("seed", range(15))
def test_a_problem_with_every_addition_reads_back_equal(tmp_path, seed):
    problem = general_problem(seed, units=1 + seed % 5, hours=4, farms=0)
    assert read_back(problem, tmp_path) == problem


def test_so_do_the_extremes(tmp_path):
    free = dict.fromkeys(("cost_fixed", "cost_linear", "cost_quadratic"), 0)
    free |= dict.fromkeys(("hot_start_cost", "cold_start_cost", "cold_start_h"), 0)
    curve = tuple((10.0 * step, 100.0 * step**2) for step in range(1, 13))
    units = (
        make_unit("1", **free),
        make_unit("=A", p_min_mw=100, cost_points=((100, 0),), start_tiers=((0, 0),), **free),
        make_unit("Юг, 2", p_max_mw=120, cost_points=curve, start_tau_h=0.5, **free),
        make_unit("Idle", p_min_mw=0, initial_mw=0, startup_mw=0, shutdown_mw=0, ramp_up_mw=0.01),
    )
    renewables = (
        Renewable("date", (0, 0), (0, 0)),
        Renewable("2", (0.5, 1), (0.5, 1), capacity_credit=0),
    )
    problem = Problem(units, (0, 120), reserve_mw=(0, 0), ramps=True, renewables=renewables)
    assert read_back(problem, tmp_path) == problem


@pytest.mark.parametrize("seed", range(6))
def test_a_schedule_reads_back_with_its_renewables(tmp_path, seed):
    problem = general_problem(seed, hours=4)
    problem = replace(problem, renewables=(*problem.renewables, Renewable("time", *[(9,) * 4] * 2)))
    rng = np.random.default_rng(seed)
    on = rng.random(problem.shape) < 0.7
    mw = on * rng.integers(0, 9, problem.shape) / 4
    renewable_mw = rng.integers(0, 9, (len(problem.renewables), 4)) / 4
    text = schedule_csv(problem, Schedule(on, mw, renewable_mw), [0] * 4)
    (tmp_path / "schedule.csv").write_text(text)
    found = read_schedule(tmp_path / "schedule.csv", problem, notes=[])
    assert (found.on == on).all() and (found.mw == mw).all()
    assert (found.renewable_mw == renewable_mw).all()

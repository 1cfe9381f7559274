import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

import wtuc_cli
from tests.batch.test_cluster import cluster
from tests.histories import HISTORY, invented, windy_config
from tests.oracles import scipy_dispatch
from tests.processes import snapshot
from tests.support import CONFIGS, ROOT, column, rows, wtuc
from wtuc_cli.batch.observer import Observer
from wtuc_cli.batch.replay.plans import Request
from wtuc_cli.batch.replay.work import prepare_replays, run_replays
from wtuc_cli.batch.runs import BatchOptions
from wtuc_cli.errors import InputError
from wtuc_cli.model.penalties import Penalties
from wtuc_cli.model.renewable import Renewable
from wtuc_cli.results.reader import read_experiment

QUICK = {"runs": 1, "algorithm": {"name": "nbabc", "cycles": 2}}
PRICES = Penalties(10_000, 1_000, 1_000)


class Counter(Observer):
    """Counts the outcomes, and interrupts after so many."""

    def __init__(self, most=None):
        self.done, self.most = 0, most

    def advanced(self):
        self.done += 1
        if self.done == self.most:
            raise KeyboardInterrupt


def replay(place, outcomes=None, *overrides, observer=None, **options):
    """The causes of refusal by folder name, and the notes."""
    notes = []
    replays = prepare_replays([place], Request(outcomes, overrides, **options), notes)
    run_replays(replays, BatchOptions(jobs=1), observer or Observer())
    return {folder.name: str(error) for folder, error in replays.refused.items()}, "\n".join(notes)


def run(config, out, name="plan", **overrides):
    wtuc_cli.run(config, out=out, jobs=1, overrides=QUICK | {"name": name} | overrides)
    return out / name


@pytest.fixture
def old(tmp_path):
    """Results of release 1.0.0, from `run` and from `solve`."""
    return shutil.copytree(ROOT / "tests" / "fixtures" / "format_1", tmp_path / "results")


def oracle_cost(stored, wind_mw):
    """With this wind as ordinary renewables, by an independent dispatch and the checker."""
    problem = stored.problem()
    winds = tuple(Renewable(f"W{i}", (0.0,) * 24, tuple(mw)) for i, mw in enumerate(wind_mw))
    problem = replace(problem, farms=(), renewables=winds, penalties=PRICES, scenarios=None)
    schedule = scipy_dispatch(problem, stored.best_schedule().on[:10])
    return wtuc_cli.check(problem, schedule).cost


def test_old_results_replay_on_the_sampled_outcomes(old, tmp_path):
    before = snapshot(old)
    done = wtuc("replay", old, "--foresight", "--jobs", 1)
    assert done.returncode == 0
    assert "In 200 outcomes drawn from seed 1, with foresight" in done.stdout
    assert before.items() <= snapshot(old).items()
    stored, exact = (read_experiment(old / name) for name in ("ga_ramp", "ga_ramp_exact"))
    assert stored.replay().complete and stored.replay().fingerprint == exact.replay().fingerprint

    file, plot = tmp_path / "fresh.csv", tmp_path / "fan.png"
    sample = ("wind", "sample", stored.folder / "config.yaml", "--count", 3, "--fresh")
    assert wtuc(*sample, "--out", file, "--plot", plot).returncode == 0 and plot.exists()
    expected = [oracle_cost(stored, [mw]) for mw in np.reshape(column(file, "WF"), (3, 24))]
    assert column(stored.folder / "replay.csv", "cost")[:3] == pytest.approx(expected, abs=1)


def test_a_replay_resumes_and_grows_to_the_same_files(old, tmp_path):
    whole = shutil.copytree(old / "ga_ramp", tmp_path / "whole")
    folder, tight = old / "ga_ramp", "system.reserve=0.15"
    replay(whole, 30, tight)
    with pytest.raises(KeyboardInterrupt):
        replay(folder, 27, tight, observer=Counter(most=25))
    assert not read_experiment(folder).replay().complete
    replay(folder, 30, tight, observer=(counter := Counter()))
    assert counter.done == 5
    for name in ("replay.csv", "replay_shortfalls.csv", "replay.json"):
        assert (folder / name).read_text() == (whole / name).read_text()
    found = read_experiment(folder).replay()
    short_mwh = [row.reserve_short_mwh for row in found.rows]
    assert max(short_mwh) > 0 and found.shortfalls_mw()[2].sum(axis=1) == pytest.approx(short_mwh)

    assert "is replaced" in replay(folder, 3, observer=(counter := Counter()))[1]
    assert counter.done == 3
    (earlier,) = folder.glob("replay_earlier_*")
    assert (earlier / "replay.csv").read_text() == (whole / "replay.csv").read_text()


def solved(folder, units, wind_mw, text=""):
    """The results of a system with 100 MW of load in each of two hours."""
    (folder / "units.csv").write_text(units)
    (folder / "series.csv").write_text(f"hour,load_mw,Wind\n1,100,{wind_mw}\n2,100,{wind_mw}")
    (folder / "study.yaml").write_text(
        "system: {units: units.csv, load: {file: series.csv, column: load_mw}, reserve: 0}\n"
        "renewables: [{name: Wind, file: series.csv, column: Wind}]\n" + text
    )
    wtuc_cli.solve(folder / "study.yaml", out=folder / "results")
    return folder / "results"


def costs_in(results, folder, outcomes, **options):
    """By outcome. Each is given as its MW in the two hours."""
    lines = (
        f"{name},{hour},{mw}" for name, own in outcomes.items() for hour, mw in enumerate(own, 1)
    )
    (folder / "outcomes.csv").write_text("\n".join(["scenario,hour,Wind", *lines]))
    table = wtuc_cli.replay(results, outcomes=folder / "outcomes.csv", jobs=1, **options)
    return dict(zip(table["outcome"], table["cost"].round(2), strict=True))


def test_only_with_foresight_is_a_unit_raised_for_a_calm_that_nothing_foretells(tmp_path):
    units = (
        "name,p_min_mw,p_max_mw,cost_linear,ramp_up_mw,ramp_down_mw,min_up_h\nBase,0,100,10,20,20,8"
    )
    results, outcomes = solved(tmp_path, units, 60), {"windy": (60, 60), "calm": (60, 0)}
    for foresight, calm in ((True, 1_800), (False, 1_000 + 40 * 10_000)):
        assert costs_in(results, tmp_path, outcomes, foresight=foresight) == {
            "windy": 800,
            "calm": calm,
        }
        assert read_experiment(results / "study_exact").replay().foresight == foresight


def test_quick_turbines_start_unless_the_config_names_none(tmp_path):
    units = (
        "name,p_min_mw,p_max_mw,cost_linear,start_cost,min_up_h,initial_h,emission_linear\n"
        "Base,20,80,10,5000,8,8,1\nTurbine,10,50,50,100,1,-8,0.5"
    )
    results, calm = solved(tmp_path, units, 40, "emissions: {price: 0}"), {"calm": (40, 0)}
    assert costs_in(results, tmp_path, calm) == {"calm": 1_400 + 100 + 20 * 50}
    assert column(results / "study_exact" / "replay.csv", "tonnes") == (140 + 10,)
    none = {"system.fast_start": []}
    assert costs_in(results, tmp_path, calm, overrides=none) == {"calm": 1_400 + 20 * 10_000}


def test_rows_follow_their_outcomes_when_the_labels_change(tmp_path):
    results = solved(tmp_path, "name,p_min_mw,p_max_mw,cost_linear,min_up_h\nAsh,10,200,20,1", 50)
    for one, other in (("calm", "windy"), ("windy", "calm")):
        assert costs_in(results, tmp_path, {one: (80, 80), other: (0, 0)}) == {
            one: 800,
            other: 4_000,
        }


def test_stored_outcomes_are_thrown_away_only_by_force(paper, tmp_path, monkeypatch):
    monkeypatch.setattr("wtuc_cli.batch.replay.plans.DEFAULT_COUNT", 2)
    folder = run(paper, tmp_path, **{"system.load.hours": 2})
    for count, force, stored in ((5, False, 5), (None, False, 5), (3, False, 5), (3, True, 3)):
        replay(folder, count, force=force)
        assert len(rows(folder / "replay.csv")) == stored


def test_a_replay_of_an_earlier_release_has_foresight_and_is_never_continued(old):
    replay(folder := old / "ga_ramp", 2, foresight=True)
    manifest = json.loads((folder / "replay.json").read_text())
    earlier = manifest.keys() - {"foresight", "correlation", "labels", "weeks"}
    (folder / "replay.json").write_text(json.dumps({key: manifest[key] for key in earlier}))
    lines = (folder / "replay.csv").read_text().splitlines()
    (folder / "replay.csv").write_text("\n".join(line.rpartition(",")[0] for line in lines))
    found = read_experiment(folder).replay()
    assert found.complete and found.foresight and found.rows[0].tonnes is None
    assert "2 outcomes drawn from seed 1, with foresight" in replay(folder, 3)[1]


def test_a_new_best_schedule_or_damage_voids_a_replay(paper, tmp_path):
    folder = run(paper, tmp_path)
    replay(folder, 2)
    (folder / "replay.csv").write_text("outcome\n")
    with pytest.raises(InputError, match="not as wtuc wrote it"):
        read_experiment(folder).replay()
    replay(folder, 2)
    assert read_experiment(folder).replay().complete
    run(paper, tmp_path, runs=12)
    assert read_experiment(folder).replay() is None and not (folder / "replay.csv").exists()


def test_a_history_can_be_given_later_and_what_came_is_replayed(config, tmp_path):
    slow = {"system.fast_start": [], "system.ramps": False}
    folder = run(windy_config(config, tmp_path), tmp_path / "results", **slow)
    with pytest.raises(InputError, match="nothing is uncertain"):
        replay(folder)
    files = {kind: str(tmp_path / f"{kind}.csv") for kind in ("forecast", "actual")}
    replay(folder, 5, f"uncertainty.history={[{'name': '*'} | files]}", "uncertainty.start=241")
    stored = read_experiment(folder)
    given = stored.replay()
    assert len(given.weeks) == 5 and set(given.weeks) <= set(
        range(min(given.weeks), min(given.weeks) + 4)
    )
    assert given.actual.cost == pytest.approx(oracle_cost(stored, invented()[1][:, 240:264]), abs=1)

    run(
        windy_config(config, tmp_path, HISTORY), tmp_path / "results", **slow
    )  # the same experiment
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    replay(folder, 5, observer=(counter := Counter()))  # done again, from the stored history alone
    assert counter.done == 6 and read_experiment(folder).replay().rows == given.rows


def test_plans_with_other_margins_and_seeds_meet_the_same_unseen_outcomes(paper, tmp_path):
    margins = {"system.forecast_reserve": 0.2, "wind.over_cost": 40, "uncertainty.seed": 2}
    folders = [
        run(paper, tmp_path, "forecast"),
        run(paper, tmp_path, "margins", **margins),
        run(paper, tmp_path, "scenarios", scenarios=4),
    ]
    refused, notes = replay(tmp_path, 4)
    assert not refused and "differ in uncertainty" in notes
    lines = (f"calm,{hour},0" for hour in range(1, 25))
    (tmp_path / "calm.csv").write_text("\n".join(["scenario,hour,WF", *lines]))
    assert "differ in" not in replay(tmp_path, tmp_path / "calm.csv")[1]
    assert len({read_experiment(folder).replay().fingerprint for folder in folders}) == 1
    replay(folders[2], 4)
    planned = column(folders[2] / "runs" / "001_outcomes.csv", "cost")
    assert not set(planned) & set(column(folders[2] / "replay.csv", "cost"))


def test_of_a_file_only_outcomes_that_no_plan_saw_are_replayed(paper, tmp_path):
    file, out = tmp_path / "outcomes.csv", tmp_path / "results"
    lines = (f"s{n},{hour},{10 * n}" for n in range(5) for hour in range(1, 25))
    file.write_text("\n".join(["scenario,hour,WF", *lines]))
    for name, scenarios in (("none", 0), ("some", 2), ("every", "all")):
        run(paper, out, name, scenarios=scenarios, uncertainty={"file": file})
    for outcomes in (None, file):
        refused, notes = replay(out, outcomes)
        assert list(refused) == ["every"] and "planned on every outcome" in refused["every"]
        assert "2 of the outcomes of" in notes
        for name in ("none", "some"):
            assert [row["outcome"] for row in rows(out / name / "replay.csv")] == ["s2", "s3", "s4"]


def test_a_plan_made_on_a_replays_own_draws_does_not_meet_them(paper, tmp_path):
    file = tmp_path / "fresh.csv"
    assert wtuc("wind", "sample", paper, "--count", 2, "--fresh", "--out", file).returncode == 0
    folder = run(paper, tmp_path, scenarios="all", uncertainty={"file": file})
    replay(folder, 4, "uncertainty.file=null")
    assert [row["outcome"] for row in rows(folder / "replay.csv")] == ["3", "4"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((100_001,), "over the limit of 100,000"),
        ((5, "runs=3"), "a replay can change only"),
        ((5, "system.fast_start=*X"), "matches no unit"),
        ((5, "system.copies=2"), "no longer fits"),
    ],
)
def test_mistakes_are_told_before_any_work(old, arguments, cause):
    before = snapshot(old)
    with pytest.raises(InputError, match=cause):
        replay(old, *arguments)
    assert snapshot(old) == before


def test_each_experiment_that_cannot_be_replayed_is_named(old, tmp_path):
    replay(old, 3)
    (old / "ga_ramp_exact" / "inputs" / "load.csv").write_text("hour,load_mw\n1,700\n")
    (tmp_path / "held.csv").write_text("hour,T10\n1,1\n")
    refused, _ = replay(old, 2, f"system.held={tmp_path / 'held.csv'}")
    assert "damaged" in refused["ga_ramp_exact"]
    assert "of T10 in hour 1" in refused["ga_ramp"]
    assert read_experiment(old / "ga_ramp").replay().complete


def test_a_cluster_gives_the_local_numbers(old, tmp_path):
    local = shutil.copytree(old, tmp_path / "local")
    replay(local, 27)
    with cluster(tmp_path / "elsewhere") as (address, _, _):
        done = wtuc("replay", old, "--outcomes", 27, "--scheduler", address)
    assert done.returncode == 0, done.stderr
    assert rows(old / "ga_ramp" / "replay.csv") == rows(local / "ga_ramp" / "replay.csv")


@pytest.mark.parametrize("fast", [[], ["T8", "T9", "T10"]])
def test_a_two_stage_run_is_stored_checked_and_resumed(tmp_path, fast):
    config, changes = CONFIGS / "wind" / "on_scenarios.yaml", {"scenarios": 3}
    folder = run(config, tmp_path, **changes, **{"system.fast_start": fast})
    stored = read_experiment(folder)
    problem, schedule, (record,) = stored.problem(), stored.best_schedule(), stored.runs
    costs = [row.cost for row in stored.outcome_costs(1)]
    assert (
        record.feasible and record.cost == pytest.approx(np.mean(costs)) and schedule.on[10].all()
    )
    if not fast:
        assert costs == pytest.approx([oracle_cost(stored, w) for w in problem.scenarios.mw], abs=1)
    verdicts = wtuc_cli.check(problem, schedule), wtuc_cli.evaluate(problem, schedule.on)[1]
    assert all(each.feasible and each.cost == pytest.approx(record.cost) for each in verdicts)
    schedule.mw[0, 3] = 999
    assert "p_max" in {each.rule for each in wtuc_cli.check(problem, schedule).violations}

    outcomes = folder / "runs" / "001_outcomes.csv"
    text = outcomes.read_text()
    outcomes.write_text(text[:-20])
    wtuc_cli.run(folder / "config.yaml", out=tmp_path, jobs=1)
    assert outcomes.read_text() == text
    with pytest.raises(InputError, match="seed was 1"):
        wtuc_cli.run(folder / "config.yaml", out=tmp_path, overrides={"uncertainty.seed": 2})


def test_a_farm_counts_as_capacity_on_the_forecast_as_in_its_scenarios(paper, tmp_path):
    problem = wtuc_cli.load_config(paper, {"wind.turbines": 200})
    lines = (f"1,{hour},{mw}" for hour, mw in enumerate(problem.farms[0].scheduled_mw(), start=1))
    (tmp_path / "same.csv").write_text("\n".join(["scenario,hour,WF", *lines]))
    changes = {"wind.turbines": 200, "uncertainty.file": tmp_path / "same.csv", "scenarios": "all"}
    folder = run(paper, tmp_path, **changes)
    on_forecast = sum(column(folder / "best_schedule.csv", "cost"))
    assert on_forecast == pytest.approx(read_experiment(folder).runs[0].cost, abs=1)
    assert max(column(folder / "prices.csv", "energy_price")) < 100


def test_a_two_stage_folder_opens_without_drawing_its_scenarios_again(tmp_path, monkeypatch):
    changes = {"scenarios": 3, "system.load.hours": 4}
    folder = run(CONFIGS / "wind" / "on_scenarios.yaml", tmp_path, **changes)
    drawn = wtuc_cli.load_config(folder / "config.yaml")
    monkeypatch.setattr("wtuc_cli.uncertainty.sources.stream", None)
    assert read_experiment(folder).problem() == drawn


def test_a_change_that_keeps_the_runs_still_voids_their_replay(paper, tmp_path, caplog):
    folder = run(paper, tmp_path)
    replay(folder, 2)
    assert read_experiment(run(paper, tmp_path)).replay().complete
    run(paper, tmp_path, **{"uncertainty.correlation": 0.1})
    assert read_experiment(folder).replay() is None and "replay it again" in caplog.text


def test_a_replay_is_redone_when_a_units_twin_becomes_the_fast_one(paper, tmp_path):
    folder = run(paper, tmp_path, **{"system.copies": 2, "system.load.hours": 3})
    replay(folder, 1, "system.fast_start=T8_1")
    assert "is replaced" in replay(folder, 1, "system.fast_start=T8_2")[1]


def test_a_users_own_replay_file_is_not_removed_by_a_run(paper, tmp_path):
    (tmp_path / "plan").mkdir()
    (tmp_path / "plan" / "replay.csv").write_text("mine")
    with pytest.raises(InputError, match="would be overwritten"):
        run(paper, tmp_path)


def test_the_folder_of_a_two_stage_solve_keeps_its_rows(tmp_path):
    config = CONFIGS / "wind" / "on_scenarios.yaml"
    short = {"scenarios": 2, "system.load.hours": 4}
    rows_file = tmp_path / "on_scenarios_exact" / "runs" / "001_outcomes.csv"
    for turn in range(3):  # each goes on from the last
        if turn == 2:  # the dearer row is lost
            header, *lines = rows_file.read_text().splitlines(keepends=True)
            rows_file.write_text(header + min(lines, key=lambda line: float(line.split(",")[2])))
        wtuc_cli.solve(config, out=tmp_path, overrides=short)
        stored = read_experiment(tmp_path / "on_scenarios_exact")
        costs = [row.cost for row in stored.outcome_costs(1)]
        assert stored.proven and stored.runs[0].cost == pytest.approx(sum(costs) / 2)
    assert replay(tmp_path, 3)[0] == {} and stored.replay().complete

"""The folders under tests/fixtures are as their releases wrote them, and are never rewritten."""

import shutil

import pytest

import wtuc_cli
from tests.processes import snapshot
from tests.support import ROOT, rows
from wtuc_cli.results.reader import read_experiment

FIXTURES = ROOT / "tests" / "fixtures"


def test_format_1_opens_whole_and_is_left_untouched():
    before = snapshot(FIXTURES)
    results = wtuc_cli.read_results(FIXTURES / "format_1")
    assert results.summary["best"].round(2).tolist() == [562_870.66, 562_315.02]
    assert results.summary["repair"][0] == "strict"
    trace = results.convergence("ga_ramp")
    assert trace["seconds"].isna().all() and round(trace["best_cost"].min(), 2) == 562_870.66
    problem = wtuc_cli.load_config(FIXTURES / "format_1" / "ga_ramp" / "config.yaml")
    assert round(wtuc_cli.check(problem, results.best_schedule("ga_ramp")).cost, 2) == 562_870.66
    assert snapshot(FIXTURES) == before


def test_no_batch_adds_to_the_runs_of_another_release(tmp_path):
    out = shutil.copytree(FIXTURES / "format_1", tmp_path / "old")
    before = snapshot(out)
    with pytest.raises(wtuc_cli.InputError, match=r"version of wtuc was 1\.0\.0"):
        wtuc_cli.run(out / "ga_ramp" / "config.yaml", out=out, overrides={"runs": 3})
    assert snapshot(out) == before


def test_a_folder_of_format_1_repeats_on_its_own(tmp_path):
    folder = FIXTURES / "format_1" / "ga_ramp"
    again = wtuc_cli.run(folder / "config.yaml", out=tmp_path).runs
    stored = rows(folder / "runs.csv")
    assert again["cost"].tolist() == pytest.approx([float(run["cost"]) for run in stored], abs=0.01)
    assert again["evaluations"].tolist() == [int(run["evaluations"]) for run in stored]
    assert wtuc_cli.read_results(tmp_path).summary["repair"].tolist() == ["strict"]


def test_format_2_opens_whole_with_its_additions():
    results = wtuc_cli.read_results(FIXTURES / "format_2")
    run, proof = results.summary.to_dict("records")
    assert (run["label"], run["repair"]) == ("GA, sunny day", "sparing")
    # By hand, hour by hour: 775, then 1,800 and a cold start of 250, then 775 and 300.
    assert [run["best"], proof["best"], proof["lower_bound"]] == pytest.approx([3_900] * 3)
    assert (results.convergence("sunny")["seconds"] > 0).all()
    for name in ("sunny", "sunny_exact"):
        problem = wtuc_cli.load_config(FIXTURES / "format_2" / name / "config.yaml")
        schedule = results.best_schedule(name)
        assert schedule["Sun"].tolist() == pytest.approx([25, 25, 15, 20])
        verdict = wtuc_cli.check(problem, schedule)
        assert verdict.feasible and verdict.cost == pytest.approx(3_900)


@pytest.mark.parametrize("name", ["operated_Size=Small", "operated_Size=Small_exact"])
def test_format_3_opens_whole_with_stores_emissions_penalties_and_holds(name):
    results = wtuc_cli.read_results(FIXTURES / "format_3" / name)
    (summary,) = results.summary.to_dict("records")
    # By hand: 260 MWh of coal at 20 + 10 for its tonnes, 20 of gas at 40 + 5, a cold start of 30
    # and 2 t, and 20 MWh unserved at 500.
    assert [summary["best"], summary["lower_bound"]] == pytest.approx([18_750] * 2)
    assert (summary["Size"], summary["storage.energy_mwh"]) == ("Small", 10)
    assert results.best_schedule(name)["Battery"].tolist() == pytest.approx([0, 0, 10])
    assert results.prices(name)["energy_price"].tolist() == pytest.approx([30, 45, 500])
    assert results.shortfalls(name)["unserved_mw"].tolist() == [0, 0, 20]
    assert results.emissions(name).sum().tolist() == [260, 12]


def test_format_3_opens_whole_under_uncertain_wind():
    two_stage, replayed, rolling = (
        read_experiment(FIXTURES / "format_3" / name)
        for name in ("two_stage", "replayed", "rolling")
    )
    # By hand: the calm needs 50 MWh of gas and its start, and the gale 220 MWh of coal alone.
    assert [row.cost for row in two_stage.outcome_costs(1)] == pytest.approx([7_030, 4_400])
    assert two_stage.runs[0].cost == pytest.approx(0.25 * 7_030 + 0.75 * 4_400)
    assert [each.source for each in two_stage.published] == ["Invented", "Also invented"]
    replay = replayed.replay()
    unserved_mwh = [row.unserved_mwh for row in replay.rows]
    assert replay.complete and any(unserved_mwh)
    assert replay.shortfalls_mw()[0].sum(axis=1) == pytest.approx(unserved_mwh)
    # In the wind that came: 266 MWh of coal, and 5 of gas with its start.
    assert [replay.actual.cost, rolling.runs[0].cost] == pytest.approx([5_550] * 2)


def test_format_4_opens_whole_with_a_network_a_rule_and_a_reservoir():
    results = wtuc_cli.read_results(FIXTURES / "format_4" / "grid")
    # By hand: the line lets 80 MW of coal through in hour 1, and the rule 50 MW in hour 2, when the
    # lake gives its 10 MWh. One more tonne would free 1 MWh of water to replace gas in hour 1.
    assert results.summary["best"].tolist() == pytest.approx([130 * 20 + 20 * 50])
    assert results.flows("grid")["Pass"].tolist() == [80, 50]
    assert results.bus_prices("grid").iloc[0].tolist() == [20, 50]
    assert results.rules("grid")["shadow_price"].tolist() == [0, 50 - 20]


def test_format_4_opens_whole_under_risk():
    stored = read_experiment(FIXTURES / "format_4" / "averse")
    # By hand: coal gives 160 MWh in the calm and 80 in the gale, and 140 in the replay's breeze.
    (run,), replay = stored.runs, stored.replay()
    assert (run.cost, run.mean_cost, run.tail_cost) == pytest.approx((2_800, 2_400, 3_200))
    assert not replay.foresight and [row.cost for row in replay.rows] == [2_800]


def test_a_final_level_is_hard_in_format_4_and_priced_in_format_5():
    old, new = map(read_experiment, [FIXTURES / "format_4/refilled", FIXTURES / "format_5/priced"])
    assert old.problem().stores[0].least_final_mwh == 200
    assert new.problem().stores[0].end_prices == ((200, pytest.approx(20 / 0.9)),)
    assert [each.replay().rows[0].unserved_mwh for each in (old, new)] == [10, 0]


def test_a_new_replay_of_format_4_prices_the_final_level_and_keeps_the_old_one(tmp_path):
    folder = shutil.copytree(FIXTURES / "format_4" / "refilled", tmp_path / "refilled")
    old_table = (folder / "replay.csv").read_text()
    (tmp_path / "calm.csv").write_text("scenario,hour,Wind\n1,1,50\n1,2,50\n1,3,10\n")
    wtuc_cli.replay(folder, outcomes=tmp_path / "calm.csv", jobs=1)
    assert read_experiment(folder).replay().rows[0].unserved_mwh == 0
    assert (folder / "replay_earlier_1" / "replay.csv").read_text() == old_table


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format_*/*")), ids=lambda path: path.name)
def test_both_readers_give_the_stored_problem_and_the_checker_its_cost(folder):
    before, stored = snapshot(folder), read_experiment(folder)
    problem = wtuc_cli.load_config(folder / "config.yaml")
    assert stored.problem() == problem
    verdict = wtuc_cli.check(problem, stored.best_schedule())
    assert verdict.feasible and verdict.cost == pytest.approx(min(run.cost for run in stored.runs))
    assert snapshot(folder) == before


def test_a_schedule_that_only_an_earlier_checker_accepted_opens_and_is_marked():
    stored = read_experiment(FIXTURES / "rejected" / "store_of_no_energy_exact")
    assert stored.rejected[1].rule == "store_charge"
    assert not stored.runs[0].feasible and not stored.proven
    assert stored.runs[0].cost == pytest.approx(1_200)
    assert stored.best_schedule().charge_mw.min() > 0

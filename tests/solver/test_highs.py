import threading
import weakref
from dataclasses import replace

import highspy
import numpy as np
import pytest

import wtuc_cli
from tests.support import CONFIGS, make_unit
from wtuc_cli.model.problem import Problem
from wtuc_cli.solver.background import Background, still_running
from wtuc_cli.solver.decomposition import Decomposition
from wtuc_cli.solver.highs import run
from wtuc_cli.solver.milp.programme import Programme
from wtuc_cli.solver.session import Session
from wtuc_cli.solver.solve import solve


def users_model_runs():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.maximize(highs.addIntegral(0, 2.5))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def test_a_users_model_on_two_threads_runs_before_and_after_ours():
    problem = Problem((make_unit("A"), make_unit("B")), (50, 150))
    for _ in range(2):
        assert solve(problem).proven
        assert users_model_runs()


def test_completing_a_poor_start_gives_no_bound_above_the_optimum():
    """The start fixes one dear column, and leaves a covering problem that takes some branching."""
    weights = np.random.default_rng(0).integers(20, 99, (4, 16))
    costs, needed = weights.sum(axis=0) + np.arange(16), weights.sum(axis=1) // 2
    choices = np.arange(2**16)[:, None] >> np.arange(16) & 1
    optimum = (choices @ costs)[(choices @ weights.T >= needed).all(axis=1)].min()
    milp = Programme(1.0)
    dear, chosen = milp.columns([0], 1, 1e3, whole=True), milp.columns(0, 1, costs, whole=True)
    milp.rows(np.ones(4, bool), [(np.tile(chosen, (4, 1)), weights)], needed, np.inf)
    highs = milp.load({"mip_rel_gap": 0.0})
    milp.suggest(highs, dear, np.ones(1))
    list((session := Session(highs)).watch(lambda: False))
    assert session.finished and session.bound == pytest.approx(optimum)


def test_a_bound_that_the_cost_refutes_is_no_proof():
    found = solve(Problem((make_unit(),), (50,)))
    unproven = replace(found, lower_bound=found.cost - 5)
    assert unproven.with_bound(found.cost + 5).lower_bound == found.cost - 5
    assert not replace(found, cost=found.cost - 5).with_bound(0).proven
    assert unproven.with_bound(found.cost + 1e-9).proven


def small_model():
    milp = Programme(1.0)
    milp.columns(0, [1, 1], [-1, 1], whole=True)
    return milp.load({})


@pytest.mark.parametrize(
    "use", [run, lambda it: run(it, lambda: False), lambda it: [*Session(it).watch(lambda: False)]]
)
def test_a_model_is_freed_as_soon_as_it_is_dropped(use):
    model = small_model()
    use(model)
    assert model.getObjectiveValue() == -1
    reference = weakref.ref(model)
    del model
    assert reference() is None


def test_no_thread_outlives_an_interrupt():
    cancelled = threading.Event()

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        [*Background(lambda: cancelled.wait(60), cancelled.set).ticks(interrupt, 0)]
    assert cancelled.is_set() and not still_running()


def test_a_solve_tells_of_a_refuted_bound(tmp_path, monkeypatch, caplog):
    config = CONFIGS / "valley.yaml"
    wtuc_cli.solve(config, out=tmp_path / "sound")
    assert "was dropped" not in caplog.text
    monkeypatch.setattr(Decomposition, "bound", 1e7)
    summary = wtuc_cli.solve(config, out=tmp_path / "faulty").summary
    assert "a lower bound of $10,000,000.00 was dropped" in caplog.text
    assert summary["lower_bound"][0] <= summary["best"][0]

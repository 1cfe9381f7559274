"""Every kernel is ready before a clock starts, as each part lists those that it needs."""

import gc
from dataclasses import replace

import pytest
from numba.core.dispatcher import Dispatcher

from tests.solver.coupled_problems import coupled_problem
from tests.solver.two_stage.problems import with_everything
from tests.support import general_problem, operated_problem, paper_problem
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.lagrangian import Lagrangian
from wtuc_cli.algorithms.nbabc_gc import NbabcGc
from wtuc_cli.algorithms.nbabc_ls import NbabcLs
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.algorithms.run import run_kernels, run_search
from wtuc_cli.kernels.cache import KernelCache
from wtuc_cli.kernels.jit import compile_kernels
from wtuc_cli.results.verdicts import checked
from wtuc_cli.solver.solve import solve, solve_kernels

SMALL = {"units": 4, "hours": 6}
PROBLEMS = {
    "plain": paper_problem,
    "ramps": lambda: paper_problem(ramps=True),
    "every rule of a unit": lambda: general_problem(1, **SMALL),
    "deliverable": lambda: replace(paper_problem(ramps=True), reserve_rule="deliverable"),
    "penalties and stores": lambda: operated_problem(1, **SMALL),
    "rules": lambda: coupled_problem(1, **SMALL),
    "network": lambda: coupled_problem(2, network=True, **SMALL),
    "scenarios": lambda: with_everything(1, 3, 1, **SMALL),
}


@pytest.fixture(scope="module")
def all_kernels():
    dispatchers = (it for it in gc.get_objects() if issubclass(type(it), Dispatcher))
    return [it for it in dispatchers if isinstance(it._cache, KernelCache)]


@pytest.fixture
def loaded_late(all_kernels):
    """Does some work with only the listed kernels ready, and names the others that it loaded."""

    def ready():
        return {(it.__name__, types) for it in all_kernels for types in it.signatures}

    def find(listed, work):
        for each in all_kernels:
            each._reset_overloads()
        compile_kernels(listed)
        before = ready()
        work()
        return sorted(name for name, _ in ready() - before)

    return find


def late_in_a_run(loaded_late, problem, algorithm, **settings):
    def run():
        result = run_search(problem, algorithm, 1, 1, **settings)
        checked(problem, result.schedule, result.outcome_costs)

    return loaded_late(run_kernels(problem, algorithm, **settings), run)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("algorithm", [NbabcGc(cycles=3), Lagrangian(cycles=3, effort=0.05)])
def test_a_run_loads_no_kernel_while_its_clock_runs(loaded_late, name, algorithm):
    assert late_in_a_run(loaded_late, PROBLEMS[name](), algorithm) == []


@pytest.mark.parametrize("name", ["plain", "ramps"])
@pytest.mark.parametrize(
    ("algorithm", "settings"),
    [
        (Ga(cycles=3), {"dispatch": "hourly"}),
        (Ga(cycles=3), {"repair": "guided"}),
        (NbabcLs(cycles=3, alpha=1), {"dispatch": "hourly", "redispatch": True}),
        (RuinRecreate(effort=0.05), {}),
        (Lagrangian(), {"budget": Budget(evaluations=5)}),
        (Lagrangian(cycles=1), {"budget": Budget(seconds=60)}),
    ],
)
def test_nor_does_it_with_other_algorithms_and_settings(loaded_late, name, algorithm, settings):
    assert late_in_a_run(loaded_late, PROBLEMS[name](), algorithm, **settings) == []


@pytest.mark.parametrize("name", ["every rule of a unit", "network", "scenarios"])
def test_nor_does_a_proof(loaded_late, name):
    problem = PROBLEMS[name]()
    assert loaded_late(solve_kernels(problem), lambda: solve(problem, gap=0.01)) == []


def test_a_kernel_that_is_not_listed_is_found_out(loaded_late):
    class Forgetful(Ga):
        def _kernels(self, problem):
            return [it for it in super()._kernels(problem) if it.__name__ != "mutate"]

    assert late_in_a_run(loaded_late, paper_problem(), Forgetful(cycles=1)) == ["mutate"]

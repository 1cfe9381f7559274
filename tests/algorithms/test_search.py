"""What every algorithm gets from the object that it is handed."""

import itertools

import numpy as np
import pytest

from tests.support import ROOT, benchmark_problem, paper_problem
from wtuc_cli import Algorithm
from wtuc_cli.algorithms.budget import Budget
from wtuc_cli.algorithms.registry import algorithm_names, find_algorithm
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.algorithms.search import Search
from wtuc_cli.model.checker import check
from wtuc_cli.model.problem import Problem
from wtuc_cli.model.unit import Unit

PAPER = paper_problem(ramps=True)
EVERY = [*algorithm_names(), "examples/binary_pso.py:BinaryPso", "examples/pymoo_ga.py:PymooGa"]


def made(name, **parameters):
    return find_algorithm(name, ROOT).load()(**parameters)


@pytest.mark.parametrize("evaluations", [1, 37, 2_000])
@pytest.mark.parametrize("name", EVERY)
def test_a_budget_of_evaluations_is_spent_exactly(name, evaluations):
    problem = benchmark_problem("mixed40", ramps=True) if name == "lagrangian" else PAPER
    outcome = run_search(problem, made(name, cycles=None), 1, 1, Budget(evaluations=evaluations))
    assert outcome.evaluations == outcome.trace[-1][1] == evaluations


def test_lagrangian_leaves_its_budget_once_nothing_is_left_to_gain():
    outcome = run_search(PAPER, made("lagrangian", cycles=None), 1, 1, Budget(evaluations=10_000))
    assert outcome.evaluations < 10_000
    assert check(PAPER, outcome.schedule).cost == pytest.approx(562_315.02, abs=0.01)


@pytest.mark.parametrize("name", EVERY)
def test_a_budget_of_seconds_ends_a_run_that_has_no_other_end(name):
    outcome = run_search(PAPER, made(name, cycles=None), 1, 1, Budget(seconds=0.05))
    assert check(PAPER, outcome.schedule).feasible


@pytest.mark.parametrize("name", EVERY)
def test_a_run_depends_on_its_seed_and_number_alone(name):
    def trace(seed, run):
        return [row[:3] for row in run_search(PAPER, made(name, cycles=5), seed, run).trace]

    assert trace(4, 7) == trace(4, 7)
    assert trace(4, 8) != trace(4, 7) != trace(5, 7)


@pytest.mark.parametrize("name", EVERY)
def test_the_trace_falls_to_the_checkers_cost(name):
    outcome = run_search(PAPER, made(name, cycles=20), 1, 1)
    costs = [cost for _, _, cost, _ in outcome.trace]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(check(PAPER, outcome.schedule).cost, abs=1e-4)


def test_the_first_strings_do_not_depend_on_the_algorithms_draws_or_size():
    one, other = (Search(PAPER, 1, 7, Budget()) for _ in range(2))
    other.rng.random(10)
    assert np.array_equal(one.random_strings(20), other.random_strings(30)[:20])


def test_an_algorithm_cannot_outlast_its_budget_by_catching_errors():
    class Stubborn(Algorithm):
        def run(self, search):
            for _ in range(100):
                try:
                    search.evaluate(search.random_strings(10))
                except BaseException:
                    continue

    assert run_search(PAPER, Stubborn(), 1, 1, Budget(evaluations=25)).evaluations == 25


@pytest.mark.parametrize("strings", [np.zeros((2, 5)), np.full((1, 264), 2), np.full(264, 0.5)])
def test_malformed_strings_never_reach_a_kernel(strings):
    with pytest.raises(ValueError, match="strings must"):
        Search(PAPER, 1, 1, Budget()).evaluate(strings)


def test_cycles_that_evaluate_nothing_do_not_go_on_for_ever():
    search = Search(PAPER, 1, 1, Budget(evaluations=100))
    assert sum(1 for _ in search.cycles(None)) == 100_000


def test_a_returned_string_is_the_result_although_a_cheaper_one_was_priced():
    prices = {"Coal": 10, "Gas": 15}
    coal, gas = (
        Unit(name, 10, 200, 0, price, 0, 1, 1, 0, 0, 0, 1) for name, price in prices.items()
    )

    class ShyOfCoal(Algorithm):
        def run(self, search):
            assert search.evaluate_unrepaired([1, 1, 0, 0]) == 2_000
            return [0, 0, 1, 1]

    problem = Problem((coal, gas), (100, 100))
    assert check(problem, run_search(problem, ShyOfCoal(), 1, 1).schedule).cost == 3_000


@pytest.mark.parametrize("returned", [561_279.5, "done", np.ones((2, 264))])
def test_a_returned_value_that_is_not_one_string_is_an_error(returned):
    class Confused(Algorithm):
        def run(self, search):
            return returned

    with pytest.raises(ValueError, match="string"):
        run_search(PAPER, Confused(), 1, 1)


class Flips(Algorithm):
    """One search, whose loop and calls of `evaluate` can be written in several ways."""

    own_loop: bool = False
    one_by_one: bool = False

    def run(self, search):
        self.step(search, search.random_strings(20))
        for _ in itertools.count() if self.own_loop else search.cycles(None):
            self.step(search, search.best_string ^ (search.rng.random((20, search.bits)) < 0.02))

    def step(self, search, strings):
        for part in strings if self.one_by_one else [strings]:
            search.evaluate(part)


def test_the_convergence_does_not_depend_on_how_the_loop_is_written():
    def gains(**ways):
        problem, budget = paper_problem(), Budget(evaluations=2_000)
        first_reached = {}
        for _, evaluations, cost, _ in run_search(problem, Flips(**ways), 1, 1, budget).trace:
            first_reached.setdefault(cost, evaluations)
        return first_reached

    assert gains() == gains(own_loop=True) == gains(own_loop=True, one_by_one=True)
    assert len(gains()) > 10


def test_a_long_run_traces_only_its_gains_and_its_end():
    trace = run_search(PAPER, Flips(own_loop=True), 1, 1, Budget(evaluations=30_000)).trace
    assert len(trace) <= len({cost for _, _, cost, _ in trace}) + 1

"""What algorithms say of themselves."""

from dataclasses import replace
from pathlib import Path

import pytest

from tests.support import paper_problem
from wtuc_cli.algorithms.declaration import Traits
from wtuc_cli.algorithms.ga import Ga
from wtuc_cli.algorithms.registry import algorithm_names, find_algorithm
from wtuc_cli.algorithms.ruin_recreate import RuinRecreate
from wtuc_cli.algorithms.run import run_search
from wtuc_cli.errors import InputError
from wtuc_cli.model.store import Store

WITH_A_STORE = replace(paper_problem(), stores=(Store("Battery", 50, 200, 100, 100),))


def test_a_problem_out_of_scope_is_refused_with_the_algorithms_that_can_solve_it():
    with pytest.raises(InputError) as refusal:
        run_search(WITH_A_STORE, RuinRecreate(), 1, 1)
    objection, _, advice = str(refusal.value).partition("; ")
    assert objection == "ruin_recreate cannot solve a problem with stores"
    assert [name for name in algorithm_names() if name not in advice] == ["ruin_recreate"]


def test_each_built_in_algorithm_has_a_title_of_its_own():
    kinds = [find_algorithm(name, Path()).load() for name in algorithm_names()]
    assert len({kind._own_traits().title for kind in kinds} - {None}) == len(kinds)


def test_a_subclass_inherits_no_traits_and_keeps_every_name_for_its_parameters():
    class Mine(Ga):
        scope: int = 3
        traits: int = 4

    assert Mine._own_traits() == Traits()
    assert (Mine().scope, Mine().traits) == (3, 4)

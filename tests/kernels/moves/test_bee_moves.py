import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wtuc_cli.kernels.draws import new_stream
from wtuc_cli.kernels.moves import bee_moves, genetic_moves


def stream():
    return new_stream(np.random.default_rng(1))


def error(ones, kept, added, dissimilarity):
    return abs((1 - kept / (ones + added) if ones + added else 0) - dissimilarity)


@given(st.integers(0, 40), st.integers(0, 40), st.floats(0, 1))
def test_bit_counts_are_as_good_as_the_papers_full_enumeration(ones, zeros, dissimilarity):
    kept, added = bee_moves.bit_counts(ones, zeros, dissimilarity)
    pairs = itertools.product(range(ones + 1), range(zeros + 1))
    assert 0 <= kept <= ones and 0 <= added <= zeros
    assert error(ones, kept, added, dissimilarity) <= 1e-12 + min(
        error(ones, *pair, dissimilarity) for pair in pairs
    )


def jaccard(one, other):
    return 1 - (one & other).sum() / (one | other).sum()


@pytest.mark.parametrize("psi", [0.1, 0.5, 0.9])
def test_a_move_is_psi_times_the_distance_to_the_other_source(psi):
    colony = np.random.default_rng(2).integers(0, 2, (2, 500), np.uint8)
    moved = np.empty_like(colony)
    bee_moves.jaccard_moves(colony, np.arange(2), psi, moved, stream())
    assert jaccard(colony[0], moved[0]) == pytest.approx(psi * jaccard(*colony), abs=0.002)


def test_a_move_that_rounds_to_no_change_flips_one_bit():
    colony, moved = np.ones((2, 50), np.uint8), np.empty((2, 50), np.uint8)
    bee_moves.jaccard_moves(colony, np.arange(2), 0.5, moved, stream())
    assert moved.sum(axis=1).tolist() == [49, 49]


def test_a_swap_exchanges_a_one_and_a_zero():
    colony = np.random.default_rng(3).integers(0, 2, (5, 30), np.uint8)
    moved = np.empty_like(colony)
    bee_moves.swap_moves(colony, np.arange(5), moved, stream())
    assert ((moved != colony).sum(axis=1) == 2).all()
    assert (moved.sum(axis=1) == colony.sum(axis=1)).all()


def test_onlookers_choose_in_proportion_to_one_over_cost():
    chosen = np.empty(70_000, np.int64)
    bee_moves.roulette(np.array([1.0, 2.0, 4.0]), chosen, stream())
    assert np.bincount(chosen) == pytest.approx([40_000, 20_000, 10_000], rel=0.03)


def test_a_scout_replaces_only_the_abandoned_source_with_the_best():
    colony, costs, idle = np.zeros((2, 4), np.uint8), np.array([5.0, 6.0]), np.array([19, 20])
    bee_moves.replace_abandoned(colony, costs, idle, 20, np.ones(4, np.uint8), 1.0)
    assert (colony.sum(axis=1).tolist(), costs.tolist()) == ([0, 4], [5, 1])


def test_crossover_exchanges_one_stretch():
    children = np.tile(np.array([[0], [1]], np.uint8), (20, 40))
    genetic_moves.cross_pairs(children, 1.0, stream())
    assert (children[0::2] + children[1::2] == 1).all()
    assert (np.diff(children.astype(int)) != 0).sum(axis=1).max() == 2


@pytest.mark.parametrize("probability", [0.0, 0.012, 1.0])
def test_mutation_flips_bits_at_its_rate(probability):
    children = np.zeros((500, 400), np.uint8)
    genetic_moves.mutate(children, probability, stream())
    assert children.mean() == pytest.approx(probability, rel=0.06)

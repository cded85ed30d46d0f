from functools import partial
from math import comb

import numpy as np
import pytest

import naive_metrics as naive
from sample_trees import ladder, random_set, related_set, taxon_names, tree_of
from treesets.io.trees.reading import parse
from treesets.metrics import polytomy_quartets, quartets
from treesets.metrics.engine.shapes import standard_shapes, taxon_ranks
from treesets.metrics.measuring import distance
from treesets.runtime.errors import TreesetsError

BOTH = pytest.mark.parametrize(("metric", "size"), [("quartet", 4), ("triplet", 3)])


def test_resolved_against_unresolved_counts_once():
    a, b = parse("(A,B,(C,D,E,F)); (A,B,(C,D,(E,F)));")
    assert distance(a, b, "quartet") == distance(b, a, "quartet") == 5


@BOTH
def test_a_star_differs_from_a_binary_tree_everywhere(metric, size):
    star = tree_of(list(range(400)), taxon_names(400), rooted=True)
    assert distance(star, ladder(400, rooted=True), metric) == comb(400, size)
    assert distance(ladder(400, rooted=True), star, metric) == comb(400, size)
    assert distance(star, star, metric) == 0


@BOTH
def test_polytomies_that_cross_like_a_grid(metric, size):
    grid = np.arange(20).reshape(4, 5)
    rows, columns = (tree_of(g.tolist(), taxon_names(20), rooted=True) for g in (grid, grid.T))
    assert distance(rows, columns, metric) == getattr(naive, metric)(rows, columns)


@BOTH
@pytest.mark.parametrize("seed", range(6))
def test_large_polytomies_in_both_trees(metric, size, seed):
    a, b = random_set(2, 18, seed, rooted=True, polytomies=0.75)
    assert distance(a, b, metric) == getattr(naive, metric)(a, b)


@BOTH
@pytest.mark.parametrize("sample", [random_set, partial(related_set, moves=400)])
def test_the_two_ways_of_counting_agree_on_large_binary_trees(metric, size, sample):
    trees = sample(2, 700, rooted=True)
    shapes = standard_shapes(trees, np.arange(2), taxon_ranks(trees.taxa), size == 3)
    pair, flag = np.array([[0, 1]]), np.zeros(1, np.uint8)
    alike = polytomy_quartets.count_alike(shapes, pair, size == 3, flag)
    assert distance(*trees, metric) == comb(700, size) - alike[0]


@BOTH
@pytest.mark.parametrize("polytomies", [0, 0.3])
@pytest.mark.parametrize("moves", [1, 4, 12])
def test_trees_that_share_some_of_their_splits(metric, size, moves, polytomies):
    a, *others = related_set(4, 15, moves, moves=moves, rooted=True, polytomies=polytomies)
    expected = [getattr(naive, metric)(a, b) for b in others]
    assert [distance(a, b, metric) for b in others] == expected
    assert any(expected)


def test_counts_are_exact_at_the_limit_and_refused_beyond():
    taxa = quartets.MOST_QUARTET_TAXA
    order = np.array([0, 2, 1, *range(3, taxa)])
    assert distance(ladder(taxa), ladder(taxa, order), "quartet") == taxa - 3
    with pytest.raises(TreesetsError, match="up to 20,000 taxa, and these trees have 20,001"):
        distance(ladder(taxa + 1), ladder(taxa + 1), "quartet")

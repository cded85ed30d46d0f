"""Each path for differing taxa, against pruning the pair and then measuring it."""

import random
import threading
from functools import cache

import numpy as np
import pytest

from sample_trees import ladder, random_shape, rearranged, taxon_names, tree_of
from treesets import distance, distances
from treesets.metrics.engine import chance_scaling
from treesets.metrics.engine.recipe import Recipe
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import Cancelled
from treesets.trees.pruning import presence, restrict, without_tips
from treesets.trees.random_trees import random_trees
from treesets.trees.tree_set import TreeSet

RF_FAMILY = ["rf", "rf-rooted", "wrf", "wrf-rooted", "kf", "kf-rooted"]
OF_SHAPES = list(chance_scaling._OF_SHAPES)
KINDS = {
    "binary": (30, 3, 0.2, {}),
    "unrelated": (20, 200, 0.2, {}),
    "polytomies": (30, 6, 0.3, {"polytomies": 0.4}),
    "few shared": (12, 4, 0.5, {"polytomies": 0.15}),
}


@cache
def genes(kind):
    """Nine trees near one, each with its own taxa, and three with nodes of one child."""
    taxa, moves, missing, joins = KINDS[kind]
    rng, names = random.Random(1), taxon_names(taxa)
    centre = random_shape(range(taxa), rng, **joins)
    whole = [tree_of(rearranged(centre, moves, rng), names, rng, True) for _ in range(9)]
    gone = np.random.default_rng(1).random((9, taxa)) < missing
    some = [rng.sample(range(taxa), round(taxa * (1 - missing))) for _ in range(3)]
    others = [tree_of(random_shape(ids, rng, unary=0.3), names, rng, True) for ids in some]
    return TreeSet.from_trees([*without_tips(TreeSet.from_trees(whole), gone), *others])


def recipe_of(metric, **options):
    entry = provider("metric", metric)
    return Recipe(entry, entry.settings(options), pairwise=True)


def measured_and_pruned(trees, recipe):
    """For each pair with enough taxa in common, its value and its two trees pruned to those."""
    order, found = np.arange(len(trees)), np.empty((len(trees), len(trees)))
    recipe.pairs(trees).fill(order, order[::-1].copy(), found)
    found, has = found[:, ::-1], presence(trees)
    assert (found == found.T).all() and not found.diagonal().any()
    shared = {pair: np.flatnonzero(has[pair[0]] & has[pair[1]]) for pair in np.ndindex(found.shape)}
    able = [(i, j) for (i, j), ids in shared.items() if i < j and len(ids) >= recipe.fewest_taxa]
    assert len(able) > 15
    return [(found[pair], *restrict(trees[list(pair)], shared[pair])) for pair in able]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("metric", RF_FAMILY)
@pytest.mark.parametrize("scale", ["max", "taxa"])
def test_the_rf_family_is_that_of_the_pruned_trees(metric, scale, kind):
    for found, a, b in measured_and_pruned(genes(kind), recipe_of(metric, scale=scale)):
        assert found == pytest.approx(distance(a, b, metric, scale=scale), abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("metric", OF_SHAPES)
def test_a_shape_metric_is_that_of_the_pruned_trees_over_that_of_random_ones(metric, kind):
    trees, recipe = genes(kind), recipe_of(metric)
    like = TreeSet.from_trees([ladder(len(trees.taxa), rooted=recipe.rooted)])

    @cache
    def by_chance(taxa):
        some = restrict(random_trees(like, 24)[: 24 if taxa <= 12 else 8], range(taxa))
        return np.asarray(distances(some, metric))[np.tril_indices(len(some), -1)].mean()

    for found, a, b in measured_and_pruned(trees, recipe):
        assert found == pytest.approx(distance(a, b, metric) / by_chance(len(a.taxa)), rel=1e-12)


def test_the_sparse_set_has_pairs_with_the_fewest_taxa_that_will_do():
    has = presence(genes("few shared")).astype(int)
    assert {2, 3, 4} <= set((has @ has.T).ravel())


@pytest.mark.parametrize("metric", RF_FAMILY + OF_SHAPES)
def test_a_tree_is_exactly_0_from_its_copy(metric):
    trees = genes("polytomies")[[0, 10, 0, 10]]
    found = np.asarray(distances(trees, metric, taxa="pairwise"))
    assert found[0, 2] == found[1, 3] == 0 < found[0, 1]


def test_cancel_reaches_into_a_pair_and_leaves_no_false_mean(monkeypatch):
    trees, recipe, monitor = genes("unrelated"), recipe_of("quartet"), progress.Monitor()
    rows, columns, (expected, found) = np.array([0]), np.array([1]), np.empty((2, 1, 1))
    recipe.pairs(trees).fill(rows, columns, expected)
    count, flags = chance_scaling._OF_SHAPES["quartet"], []

    def cancelled_once(shapes, pairs, values, flag):
        if len(pairs) > 1 and not flags:  # these are the random trees
            monitor.cancelled.set()
            for _ in range(1000):
                if flag[0] or threading.Event().wait(0.01):
                    break
            flags.append(flag[0])
        count(shapes, pairs, values, flag)

    monkeypatch.setitem(chance_scaling._OF_SHAPES, "quartet", cancelled_once)
    monkeypatch.setattr(chance_scaling, "_BRIEF_STEPS", 0)
    pairs = recipe.pairs(trees)
    with progress.monitored(monitor), pytest.raises(Cancelled):
        pairs.fill(rows, columns, found)
    pairs.fill(rows, columns, found)
    assert flags == [1] and found == expected

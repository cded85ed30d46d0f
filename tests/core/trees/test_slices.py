import gc
import pickle
import weakref
from dataclasses import replace

import numpy as np
import pytest

import treesets
from sample_trees import random_set
from treesets import TreeSet
from treesets.io.trees.reading import parse
from treesets.providers.registry import registry
from treesets.runtime.tiles import run_tiles
from treesets.trees.pruning import census
from treesets.trees.splits import index

METHODS = [each.id for each in registry().providers if each.kind == "consensus"]
PICKS = [[7, 0, 3, 3, 11, 9, 1, 4], [5, 2], slice(3, None), np.arange(12) % 4 > 0]


def unrelated(trees):
    return pickle.loads(pickle.dumps(trees))


@pytest.fixture
def indexed(monkeypatch):
    """The number of trees in each set that gets a split index."""
    sizes, build = [], index.SplitIndex

    def counting(trees, rooted):
        sizes.append(len(trees))
        return build(trees, rooted)

    monkeypatch.setattr(index, "SplitIndex", counting)
    return sizes


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rooted", [False, True])
def test_a_slice_has_the_consensus_of_a_copy(method, rooted):
    trees = random_set(12, 7)
    trees = replace(trees, rooted=np.full(12, rooted), weights=np.arange(1.0, 13))
    for picked in PICKS:
        found = treesets.consensus(trees[picked], method)
        expected = treesets.consensus(unrelated(trees[picked]), method)
        assert found.newick() == expected.newick()
        np.testing.assert_array_equal(found.support, expected.support)


def test_slices_share_one_split_index(indexed):
    trees = random_set(12, 7)
    for picked in PICKS:
        treesets.consensus(trees[picked])
    treesets.consensus(trees[PICKS[0]][::-1])
    assert indexed == [12]


def test_a_small_slice_does_not_index_the_whole_set(indexed):
    trees = random_set(12, 7)
    treesets.consensus(trees[[5, 2]])
    assert indexed == [2]


def test_a_slice_is_judged_without_the_trees_that_it_left_out():
    dated = "[&R] ((a:1,b:1):1,c:2,d:2); [&R] ((a:2,b:2):4,c:6,d:6); [&R] ((a:1,c:1):2,b:3,d:3);"
    expected = treesets.consensus(parse(dated)).newick()
    for odd in ("[&U] ((a,b),c,d);", "[&R] ((a,b),c,d);", "[&R] ((a:1,b:1):1,c:2);"):
        trees = TreeSet.concatenate([parse(dated), parse(odd)])
        assert treesets.consensus(trees[[2, 0, 1]]).newick() == expected
    assert census(trees[[2, 0, 1]]).holders.tolist() == [3, 3, 3, 3]


def test_a_slice_lets_go_of_the_set_once_it_has_its_own_nodes():
    trees = random_set(12, 7)
    expected = [trees[i].newick() for i in PICKS[0]]
    large, small, whole = trees[PICKS[0]], trees[[5, 2]], weakref.ref(trees)
    del trees
    gc.collect()
    assert [tree.newick() for tree in large] == expected
    assert len(large.parents) == large.offsets[-1]
    assert whole() is None
    assert [tree.newick() for tree in large] == expected
    assert len(treesets.consensus(small).leaves) == 7


def test_threads_may_ask_for_the_nodes_while_something_is_derived():
    trees = random_set(12, 7)[PICKS[0]]
    sizes = trees.derived("sizes", lambda: run_tiles(None, lambda _: len(trees.lengths), range(4)))
    assert sizes == [trees.offsets[-1]] * 4

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage, to_tree
from scipy.spatial.distance import pdist, squareform

from treesets.analysis.average_linkage import average_linkage


@pytest.mark.parametrize("metric", ["cityblock", "euclidean"])
@pytest.mark.parametrize("seed", range(10))
def test_the_merges_are_scipys_even_among_ties(metric, seed):
    pairs = pdist(np.random.default_rng(seed).integers(3, size=(2 + 7 * seed, 4)), metric)
    waiting = [(average_linkage(np.triu(squareform(pairs))), to_tree(linkage(pairs, "average")))]
    while waiting:
        ours, theirs = waiting.pop()
        assert sorted(ours.members) == sorted(theirs.pre_order())
        assert ours.height == pytest.approx(theirs.dist)
        halves = sorted(ours.halves, key=lambda half: half.rank)
        waiting += zip(halves, (theirs.left, theirs.right), strict=False)

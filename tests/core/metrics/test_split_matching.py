import pytest

import naive_metrics as naive
from sample_trees import random_set, related_set
from treesets.io.trees.reading import parse
from treesets.metrics import split_matching
from treesets.metrics.measuring import distance
from treesets.runtime.errors import TreesetsError


def test_by_hand():
    # Each split holds 1 bit, and the two are independent.
    ab, ac, star = parse("((A,B),(C,D)); ((A,C),(B,D)); (A,B,C,D);")
    assert [distance(ab, other, "cid") for other in (ac, star)] == [2, 1]
    assert [distance(ab, other, "matching-split") for other in (ac, star)] == [2, 2]


@pytest.mark.parametrize(
    "trees", [random_set(2, 70, polytomies=0.1), related_set(2, 70, moves=40)], ids=["far", "near"]
)
def test_larger_trees_equal_the_naive_version(trees):
    assert distance(*trees, "cid") == pytest.approx(naive.clustering_information(*trees), abs=1e-8)
    assert distance(*trees, "matching-split") == naive.matching_split(*trees)


def test_only_unshared_splits_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(split_matching, "MOST_SPLITS", 20)
    assert distance(*related_set(2, 100, moves=5), "cid") > 0
    with pytest.raises(TreesetsError, match=r"9\d splits that another lacks.*20 at most"):
        distance(*random_set(2, 100), "cid")

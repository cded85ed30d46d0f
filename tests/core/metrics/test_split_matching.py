import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.special import entr

import naive_metrics as naive
from sample_trees import ladder, random_set, related_set
from treesets.io.trees.reading import parse
from treesets.metrics import split_matching
from treesets.metrics.measuring import distance, distances
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree_set import TreeSet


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


def by_scipy(a, b, metric):
    """From every split of both trees, shared or not, and with no rounding of entropies."""
    taxa, splits = len(a.taxa), [naive.inner_splits(tree) for tree in (a, b)]
    one, other = np.zeros((2, max(map(len, splits)), taxa))
    for members, sides in zip((one, other), splits, strict=True):
        for row, side in zip(members, sides, strict=False):
            row[:] = [taxon in side for taxon in a.taxa]
    cells = np.array([x @ y.T for x in (one, 1 - one) for y in (other, 1 - other)])
    if metric == "cid":
        joint, of_rows, of_columns = (
            entr(np.array(groups) / taxa).sum(axis=0) / np.log(2)
            for groups in (cells, cells[::2] + cells[1::2], cells[:2] + cells[2:])
        )
        costs = 2 * joint - of_rows - of_columns
    else:
        costs = np.minimum(cells[0] + cells[3], cells[1] + cells[2])
    return costs[linear_sum_assignment(costs)].sum()


def mixed_set(taxa):
    """Near and far trees, with and without polytomies, a ladder and a star."""
    star = random_set(1, taxa, polytomies=1)
    near = related_set(4, taxa, taxa, moves=taxa // 2), related_set(2, taxa, polytomies=0.3)
    far = random_set(2, taxa, 1), random_set(1, taxa, 2, polytomies=0.5)
    return TreeSet.concatenate([*near, *far, TreeSet.from_trees([ladder(taxa)]), star])


@pytest.mark.parametrize("metric", ["cid", "matching-split"])
@pytest.mark.parametrize("taxa", [4, 11, 15, 16, 19, 20, 35, 64])  # about the ends of lanes
def test_a_matrix_equals_scipy_and_each_pair_alone(metric, taxa):
    trees = mixed_set(taxa)
    matrix = np.asarray(distances(trees, metric))
    for i, j in zip(*np.triu_indices(len(trees), 1), strict=True):
        assert matrix[i, j] == pytest.approx(by_scipy(trees[i], trees[j], metric), abs=1e-8)
        assert matrix[i, j] == distance(trees[j], trees[i], metric)


@pytest.mark.parametrize("metric", ["cid", "matching-split"])
def test_large_unrelated_trees_equal_scipy(metric):
    a, b = random_set(2, 300)
    assert distance(a, b, metric) == pytest.approx(by_scipy(a, b, metric), abs=1e-8)


@pytest.mark.parametrize(
    "make", [split_matching.clustering_information, split_matching.matching_split]
)
def test_repeated_trees_in_any_order_change_nothing(make):
    pairs, everything = make(mixed_set(40)), np.arange(11)
    rows, columns = np.random.default_rng(0).integers(0, 11, (2, 30))
    square, block = np.empty((11, 11)), np.empty((30, 30))
    pairs.fill(everything, everything, square)
    pairs.fill(rows, columns, block)
    assert np.array_equal(block, square[np.ix_(rows, columns)])


def test_little_room_for_kept_entropies_changes_nothing(monkeypatch):
    expected = np.asarray(distances(mixed_set(40), "cid"))
    monkeypatch.setattr(split_matching, "_KEPT_ENTROPIES", 100)
    assert np.array_equal(distances(mixed_set(40), "cid"), expected)


@pytest.mark.parametrize("quarter", [4096, 20_000])
def test_costs_at_and_beyond_the_limit_of_int32(quarter):
    a, b, c, d = (",".join(f"{letter}{n}" for n in range(quarter)) for letter in "abcd")
    one, other = parse(f"((({a}),{b}),({c}),{d}); ((({a}),{c}),({b}),{d});")
    # a is shared. ab|cd goes with b, and c with ac|bd, for one quarter each.
    assert distance(one, other, "matching-split") == 2 * quarter


def test_only_unshared_splits_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(split_matching, "MOST_SPLITS", 20)
    assert distance(*related_set(2, 100, moves=5), "cid") > 0
    with pytest.raises(TreesetsError, match=r"9\d splits that another lacks.*20 at most"):
        distance(*random_set(2, 100), "cid")

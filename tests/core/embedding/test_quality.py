import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

import treesets
from naive_maps import euclidean, islands, naive_stress
from sample_trees import random_set
from treesets import TreesetsError, embed
from treesets.embedding import comparison, quality
from treesets.embedding.quality import assess


def naive_trustworthiness(real, shown, k):
    count, total = len(real), 0
    for i in range(count):
        rank = {j: place for place, j in enumerate(np.argsort(real[i]))}
        total += sum(max(rank[j] - k, 0) for j in np.argsort(shown[i])[1 : k + 1])
    return 1 - 2 * total / (count * k * (2 * count - 3 * k - 1))


@pytest.mark.parametrize("k", [1, 5, 39])
def test_without_ties_the_measures_are_the_usual_ones(k):
    points, real = euclidean(80, 6)
    shown = squareform(pdist(points[:, :2]))
    found = assess(real, points[:, :2], neighbours=k)
    assert found.trustworthiness == pytest.approx(naive_trustworthiness(real, shown, k))
    assert found.continuity == pytest.approx(naive_trustworthiness(shown, real, k))
    assert found.correlation == pytest.approx(np.corrcoef(pdist(points), squareform(shown))[0, 1])


def test_scikit_learn_agrees():
    manifold = pytest.importorskip("sklearn.manifold")
    points, real = euclidean(150, 8)
    flat = embed(real).coordinates
    found = assess(real, flat, neighbours=10)
    expected = [
        manifold.trustworthiness(*p, n_neighbors=10) for p in [(points, flat), (flat, points)]
    ]
    assert [found.trustworthiness, found.continuity] == pytest.approx(expected, abs=1e-6)


def test_a_perfect_map_of_tied_distances_scores_one():
    grid = np.indices((9, 9)).reshape(2, -1).T
    blurred = grid + np.random.default_rng(0).normal(0, 1e-6, grid.shape)
    for points in grid, blurred:
        found = assess(squareform(pdist(grid)), points, neighbours=6)
        assert (found.trustworthiness, found.continuity, found.grade) == (1, 1, "good")


def test_the_order_of_the_trees_does_not_break_ties():
    real = np.asarray(islands(120))
    points, order = embed(real).coordinates, np.random.default_rng(0).permutation(120)
    first, second = assess(real, points), assess(real[np.ix_(order, order)], points[order])
    assert second.trustworthiness == pytest.approx(first.trustworthiness)
    assert second.continuity == pytest.approx(first.continuity)


def test_saturated_distances_do_not_flatter_a_map():
    distances = treesets.distances(random_set(200, 40))
    found = assess(distances, embed(distances).coordinates)
    assert found.trustworthiness < 0.7
    assert found.grade == "poor" and found.verdict.startswith("Do not trust")


def test_a_map_on_one_spot_or_of_equal_distances_is_not_trusted():
    assert assess(euclidean(40, 3)[1], np.zeros((40, 2))).grade == "poor"
    assert assess(1 - np.eye(30), embed(1 - np.eye(30)).coordinates).grade == "poor"


def test_islands_have_a_sound_layout_but_doubtful_detail():
    distances = islands()
    found = assess(distances, embed(distances).coordinates)
    assert found.grade == "fair" and found.verdict.startswith(
        "The broad layout can be trusted, but"
    )


def test_copies_do_not_improve_a_score():
    points, real = euclidean(50, 6)
    copies = np.arange(200) % 50
    assert assess(real[np.ix_(copies, copies)], points[copies, :2]) == assess(real, points[:, :2])


@pytest.mark.parametrize("real", [[[0]], np.zeros((4, 4)), [[0, 2], [2, 0]], 1 - np.eye(3)])
def test_tiny_sets(real):
    points, count = embed(real).coordinates, len(real)
    assert assess(real, points).grade == "good"
    assert quality.tree_errors(real, points) == pytest.approx([0] * count, abs=1e-4)
    assert len(quality.shepard_pairs(real, points)[0]) == count * (count - 1) // 2
    assert quality.spanning_tree(real).shape == (len(np.unique(real, axis=0)) - 1, 2)
    assert quality.stress_by_dimension(real)[6] < 1e-4
    assert quality.against_full_mds(real, points).distortion < 1e-4


def test_bad_input_is_named():
    points, real = euclidean(10, 2)
    with pytest.raises(TreesetsError, match="each of 10 trees"):
        assess(real, points[:9])
    with pytest.raises(TreesetsError, match="from 1 to 4"):
        assess(real, points, neighbours=5)
    with pytest.raises(TreesetsError, match="tree 3 are not finite"):
        quality.tree_errors(real, np.where(np.arange(10)[:, None] == 2, np.nan, points))


def test_tree_errors_point_at_the_misplaced_tree():
    points, real = euclidean(30, 2)
    copies = np.r_[np.arange(30), 3, 3, 4]
    points[7] += 5
    real, points = real[np.ix_(copies, copies)], points[copies]
    wrong = np.square(squareform(pdist(points)) - real).sum(axis=1)
    errors = quality.tree_errors(real, points)
    np.testing.assert_allclose(errors, np.sqrt(wrong / np.square(real).sum(axis=1)), atol=1e-6)
    assert errors.argmax() == 7


def test_stress_falls_until_the_true_dimension():
    stresses = quality.stress_by_dimension(euclidean(80, 4)[1])
    assert list(stresses) == [1, 2, 3, 4, 5, 6]
    assert stresses[1] > stresses[2] > stresses[3] > 0.01 > stresses[4] >= stresses[6]


def test_the_spanning_tree_is_minimal():
    distances = islands(150)
    real, edges = np.asarray(distances, float), quality.spanning_tree(distances)
    distinct = np.asarray(distances.distinct()[0], float)
    assert len(np.unique(edges)) == len(distinct) == len(edges) + 1
    assert real[edges[:, 0], edges[:, 1]].sum() == minimum_spanning_tree(distinct).sum()


@pytest.mark.parametrize(("count", "most"), [(20, 1000), (200, 1000), (2100, 1001)])
def test_shepard_pairs_are_real_pairs_taken_once(count, most):
    points, real = euclidean(count, 2)
    trees, shown = quality.shepard_pairs(real, 2 * points, most)
    assert len(np.unique(trees)) == min(most, count * (count - 1) // 2)
    np.testing.assert_allclose(shown, 2 * trees)


def test_distortion_is_the_mean_change_of_a_distance(monkeypatch):
    a, b = euclidean(500, 2)[0], euclidean(500, 3, seed=1)[0]
    expected = np.abs(pdist(a) - pdist(b)).mean()
    assert quality.distortion(a, b) == pytest.approx(expected)
    assert quality.distortion(a, 5 - a[:, ::-1]) == pytest.approx(0, abs=1e-12)
    monkeypatch.setattr(comparison, "_FULL_UP_TO", 100)
    assert quality.distortion(a, b) == pytest.approx(expected, rel=0.01)


def test_a_sampled_map_is_compared_with_full_mds():
    distances = islands()
    full, sampled = embed(distances), embed(distances, embedding="mds-extremes")
    found = quality.against_full_mds(distances, sampled.coordinates)
    assert found.stress == pytest.approx(naive_stress(distances, sampled.coordinates))
    assert found.full_stress == full.stress
    changes = np.abs(pdist(full.coordinates) - pdist(sampled.coordinates))
    assert found.distortion == pytest.approx(changes.mean())

"""Choosing pairs by their cost, and what a map and its findings make of a sample."""

import json
import random
from math import comb

import numpy as np
import pytest

import treesets
from known_truth import CASES, chains
from make_gene_trees import gene_trees, yule_tree
from make_tree_set import newick_lines
from naive_maps import naive_stress
from sample_metrics import RecordedRf, add_metric, make_dear
from sample_trees import random_set, related_set
from treesets.analysis.median_tree import median_tree
from treesets.embedding import quality
from treesets.io.trees.writing import write_trees
from treesets.metrics.budget import distances_within_budget
from treesets.metrics.engine import cost
from treesets.metrics.engine.estimates import Estimates
from treesets.metrics.engine.pivots import plan_for
from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.sampled import sampled
from treesets.metrics.engine.tiling import Tiler
from treesets.providers.registry import provider, registry
from treesets.runtime import progress
from treesets.trees.tree_set import TreeSet


def generated(kind, trees, taxa):
    return treesets.as_trees(list(newick_lines(kind, trees, taxa)))


@pytest.fixture(scope="module")
def posterior():
    return generated("posterior", 700, 40)


def sample_of(trees, metric="rf", **how):
    found = distances_within_budget(trees, metric, {}, **how)
    assert sampled(found)
    return found


@pytest.fixture
def both(posterior, monkeypatch):
    make_dear(monkeypatch)
    return sample_of(posterior), treesets.distances(posterior)


def plan(trees, metric, count):
    entry = provider("metric", metric)
    seconds = cost.pair_seconds(trees, Recipe(entry, entry.settings({})), comb(count, 2))
    return plan_for(count, seconds)


def test_the_choice_follows_the_metric_and_the_sizes():
    related, unrelated = generated("posterior", 12, 300), generated("random", 12, 300)
    for entry in registry().of_kind("metric"):
        free = entry.id.removesuffix("-rooted") in ("rf", "wrf", "kf")
        assert plan(related, entry.id, 200) is None
        assert (plan(related, entry.id, 10_000) is None) == free, entry.id
    assert plan(related, "geodesic", 600) is None
    assert plan(unrelated, "geodesic", 600)
    assert plan(unrelated, "spr", 300) is None  # a sample would save too little


def test_cheap_pairs_are_all_measured_in_silence(posterior):
    with progress.held() as said:
        found = distances_within_budget(posterior[:60], "cid", {})
    assert found.stored and not said
    assert np.array_equal(found, treesets.distances(posterior[:60], "cid"))


def test_estimates_are_exact_for_points_that_the_pivots_span():
    points = np.random.default_rng(0).normal(size=(80, 5))
    real = np.linalg.norm(points[:, None] - points, axis=2)
    for matrix in real, real**2, 1e30 * real:
        found = Tiler(Estimates(matrix[:, :16], np.arange(16))).square(np.arange(80))
        assert np.allclose(found, matrix, atol=1e-3 * matrix.max())
        assert np.array_equal(found, found.T)


def test_whatever_is_asked_for_is_a_true_distance(both):
    sample, real = both
    some = np.random.default_rng(0).integers(700, size=90)
    pivots, judges = sample.sample.estimates.pivots, sample.judges
    for rows, columns in (some, some[:7]), (pivots, some), (judges, judges[::-3]), (some, []):
        assert np.array_equal(sample.block(rows, columns), real.block(rows, columns))
    assert np.array_equal(sample, real)
    assert np.array_equal(sample.subset(some), real.subset(some))
    assert not np.array_equal(sample.estimates, real)
    assert not set(judges) & set(pivots)


@pytest.mark.parametrize("kind", ["posterior", "random", "genes", "burn-in", "copies"])
def test_the_map_is_within_two_per_cent_and_does_not_flatter_itself(kind, posterior, monkeypatch):
    trees = {
        "posterior": lambda: posterior,
        "random": lambda: generated("random", 600, 20),
        "genes": lambda: treesets.as_trees(list(gene_trees(yule_tree(40), 1200, missing=(2, 12)))),
        "burn-in": lambda: TreeSet.concatenate(
            [generated("random", 8, 40), posterior[::3], posterior]
        ),
        "copies": lambda: posterior[np.r_[np.arange(700), np.arange(900) % 5]],
    }[kind]()
    make_dear(monkeypatch)
    taxa = "pairwise" if kind == "genes" else None
    sample, real = sample_of(trees, taxa=taxa), treesets.distances(trees, taxa=taxa)
    found = treesets.embed(sample)
    stress = naive_stress(real, found.coordinates)
    assert stress < 1.02 * treesets.embed(real).stress
    assert found.estimated and found.stress == pytest.approx(stress, rel=0.02)


def test_trust_is_judged_on_measured_pairs(both):
    sample, real = both
    points = treesets.embed(sample, embedding="landmark", landmarks=200).coordinates
    found, expected = treesets.assess(sample, points), treesets.assess(real, points)
    assert found.estimated and found.neighbours == pytest.approx(expected.neighbours, abs=3)
    for name in "trustworthiness", "continuity", "correlation":
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=0.025)
    assert not (quality.shepard_pairs(sample, points)[0] % 2).any()  # no estimate is so even
    assert quality.stress_by_dimension(sample, 4) == pytest.approx(
        quality.stress_by_dimension(real, 4), rel=0.04
    )
    errors = quality.tree_errors(sample, points), quality.tree_errors(real, points)
    assert np.corrcoef(*errors)[0, 1] > 0.9
    assert set(quality.spanning_tree(sample).ravel()) == set(sample.judges)
    with pytest.raises(treesets.TreesetsError, match="--all-pairs"):
        quality.against_full_mds(sample, points)


def test_a_small_part_of_the_set_gets_judges_of_its_own(both):
    part = both[0].subset(np.arange(100))
    assert len(part.judges) == 75
    assert np.array_equal(part.among_judges, both[1].subset(part.judges))


def test_the_median_is_nearly_the_best(both):
    sample, real = both
    means = np.asarray(real).mean(axis=1)
    assert means[median_tree(sample, np.arange(700), np.ones(700))] < 1.01 * means.min()


@pytest.mark.parametrize("threshold", [4, 8, 14, 99])
def test_islands_are_joined_only_by_true_steps(both, threshold):
    found, expected = (treesets.find_islands(each, threshold) for each in both)
    assert len(set(zip(found.labels, expected.labels, strict=True))) == found.count
    assert found.count <= 1.1 * expected.count
    assert ("unmeasured" in found.verdict) == (found.count > 1)


@pytest.mark.parametrize(
    "name",
    [
        "peaks-5-noise-6",
        "peaks-10-noise-12",
        "peaks-10-rogue",
        "cloud-6",
        "cloud-rogue",
        "triplets-10",
        "walk",
    ],
)
def test_clusters_are_neither_missed_nor_made_up(name, monkeypatch):
    make_dear(monkeypatch, 24, 30)
    (lines,), truth = CASES[name](random.Random(1))
    trees = treesets.as_trees(lines)
    found = treesets.find_clusters(sample_of(trees), trees)
    assert found.count == (2 if truth else 1)
    if truth:
        assert abs(np.corrcoef(found.labels, truth)[0, 1]) > 0.85


def test_the_sample_does_not_depend_on_the_threads(posterior, monkeypatch):
    make_dear(monkeypatch)
    maps = []
    for threads in 1, 3:
        with progress.monitored(progress.Monitor(threads)):
            maps.append(treesets.embed(sample_of(posterior)).coordinates)
    assert np.array_equal(*maps)


def test_a_whole_map_measures_few_pairs_and_says_so(tmp_path, monkeypatch, cli):
    make_dear(monkeypatch, 16, 40)
    metric = add_metric(monkeypatch, "RecordedRf", takes="set")
    monkeypatch.setattr(RecordedRf, "asked", [])
    monkeypatch.setattr(Tiler, "_time_pairs", lambda *_: 1e-6)  # whose trials are thrown away
    trees = related_set(1200, 16, islands=3, moves=3)
    write_trees(file := tmp_path / "trees.nwk", trees)
    more = "--islands", 4, "--spanning-tree", "--random", 5, "--colour", "error"
    done = cli("map", file, "--metric", metric, "--out", tmp_path / "map", *more)
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "map" / "summary.json").read_text())
    counts, asked = summary["sampled_pairs"], RecordedRf.asked
    assert counts["measured"] < 20 * len(trees)
    assert counts["measured"] < len(asked) == len(set(asked)) < 0.08 * counts["pairs"]
    assert summary["stress_estimated"] and summary["quality"]["estimated"]
    assert not any(group["median"]["exact"] for group in summary["clusters"]["groups"])
    for text in (
        done.stderr,
        *((tmp_path / "map" / n).read_text() for n in ("map.svg", "report.html")),
    ):
        assert f"{counts['measured']:,}" in text and "--all-pairs" in text


def test_all_pairs_can_be_asked_for_and_is_announced(tmp_path, monkeypatch, cli):
    trees = random_set(90, 10)
    write_trees(file := tmp_path / "trees.nwk", trees)
    make_dear(monkeypatch, 8, 20)
    done = cli("map", file, "--all-pairs", "--out", tmp_path / "map")
    summary = json.loads((tmp_path / "map" / "summary.json").read_text())
    assert summary["sampled_pairs"] is None
    assert summary["stress"] == treesets.embed(treesets.distances(treesets.read(file))).stress
    for said in done, cli("heatmap", file, "--out", tmp_path / "matrix.tsv"):
        assert "4,005 pairs of trees takes roughly 70 minutes" in said.stderr


def test_the_ess_comes_from_measured_pairs(monkeypatch):
    (lines,), _ = chains(20, 5, 900, change=0.2)(random.Random(0))
    make_dear(monkeypatch)
    trees = treesets.as_trees(lines)
    with progress.held() as said:
        found = treesets.diagnose(trees, chain=True)
    expected = treesets.diagnose(trees, chain=True, all_pairs=True)
    assert found.summary()["ess_trees"] == 150 and expected.ess_trees is None
    assert any("--all-pairs" in message for _, message in said)
    assert found.least_ess == pytest.approx(expected.least_ess, rel=0.3)

"""MDS against scikit-learn, sampled and landmark MDS against full MDS, and very large sets.

With --million, it also maps 100,000 and 1,000,000 trees of 50 taxa, which takes some minutes.
"""

import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.spatial.distance import pdist, squareform

import treesets
from genes import gene_file
from timing import best_of, duration, print_table
from tree_sets import real_file, tree_file
from treesets.embedding.quality import distortion
from treesets.metrics.budget import distances_within_budget
from treesets.metrics.engine import cost
from treesets.metrics.engine.sampled import SampledDistances
from treesets.trees.tree_set import TreeSet


def _stress(matrix: np.ndarray, coordinates: np.ndarray) -> float:
    real = squareform(matrix)
    return float(np.sqrt(np.square(pdist(coordinates) - real).sum() / np.square(real).sum()))


def against_scikit_learn(name: str, path: Path) -> list[str]:
    """Both start from the same float64 array, and one function measures both maps."""
    from sklearn.manifold import MDS

    matrix = np.asarray(treesets.distances(treesets.read(path)), np.float64)
    peer = MDS(2, metric="precomputed", init="classical_mds", n_init=1)
    ours, found = best_of(lambda: treesets.embed(matrix), 5)
    theirs, expected = best_of(lambda: peer.fit_transform(matrix), 2, warm_up=False)
    stress, peer_stress = _stress(matrix, found.coordinates), _stress(matrix, expected)
    assert abs(found.stress - stress) < 1e-5, "the stress reported is not that of the map"
    return [
        name,
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.1f}",
        f"{stress:.5f}",
        f"{peer_stress:.5f}",
        f"{stress / peer_stress - 1:+.3%}",
    ]


def against_full_mds(kind: str, taxa: int, methods: list[str]) -> Iterator[list[str]]:
    distances = treesets.distances(treesets.read(tree_file(kind, 10_000, taxa)))
    full = None
    for method in "mds", *methods:
        treesets.embed(distances.subset(slice(1200)), embedding=method)  # compiles
        seconds, found = best_of(partial(treesets.embed, distances, embedding=method), 1, False)
        full = full or found
        yield [
            f"`{kind}` 10,000 x {taxa}",
            f"`{method}`",
            duration(seconds),
            f"{found.stress:.5f}",
            f"{found.stress / full.stress - 1:+.2%}",
            f"{distortion(found.coordinates, full.coordinates):.2f}",
        ]


def against_all_pairs(name: str, trees: TreeSet, metric: str, taxa: str | None) -> list[str]:
    """With the fewest pivots that a map ever has, as if each pair took a second."""
    real = treesets.distances(trees, metric, taxa=taxa)
    with patch.object(cost, "pair_seconds", return_value=1.0):
        sample = distances_within_budget(trees, metric, {}, taxa=taxa)
    assert isinstance(sample, SampledDistances)
    full, found, counts = treesets.embed(real), treesets.embed(sample), sample.summary()
    stress = _stress(np.asarray(real, np.float64), found.coordinates)
    assert stress < 1.02 * full.stress, f"the map of {name} is over 2% worse than the full one"
    clusters = (treesets.find_clusters(each, trees).count for each in (sample, real))
    return [
        name,
        f"`{metric}`" + (f", {taxa}" if taxa else ""),
        f"{counts['measured'] / counts['pairs']:.0%}",
        f"{full.stress:.4f}",
        f"{stress / full.stress - 1:+.2%}",
        f"{found.stress / stress - 1:+.2%}",
        "{} and {}".format(*clusters),
    ]


def sampled_sets() -> Iterator[tuple[str, TreeSet, str, str | None]]:
    posterior = treesets.read(tree_file("posterior", 4000, 300))
    yield "`posterior` 4,000 x 300", posterior, "rf", None
    for metric in "cid", "quartet", "path":
        yield "`posterior` 600 x 300", posterior[:600], metric, None
    yield "`random` 4,000 x 300", treesets.read(tree_file("random", 4000, 300)), "rf", None
    yield "Genes 2,000 x 100", treesets.read(gene_file(2000, 100, (3, 40))), "rf", "pairwise"
    bootstrap = treesets.read(real_file("raxml_150taxa.bs.gz"))
    for metric in "rf", "cid", "quartet":
        yield "RAxML bootstrap, 1,000 x 150", bootstrap, metric, None
    yield "Twisst windows", treesets.read(real_file("windows_twisst.trees.gz"))[:2000], "rf", None


def large(trees: int, taxa: int) -> list[str]:
    distances = treesets.distances(treesets.read(tree_file("posterior", trees, taxa)))
    tracemalloc.start()
    seconds, found = best_of(lambda: treesets.embed(distances), 1, warm_up=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.coordinates.shape == (trees, 2) and np.isfinite(found.coordinates).all()
    return [
        f"`posterior` {trees:,} x {taxa}",
        f"{len(distances.distinct()[0]):,}",
        duration(seconds),
        f"{peak / 2**20:,.0f} MB",
        f"{found.stress:.4f}",
    ]


def main() -> None:
    sets = [
        ("`posterior` 2,000 x 300", tree_file("posterior", 2000, 300)),
        ("`posterior` 2,000 x 100", tree_file("posterior", 2000, 100)),
        ("`random` 2,000 x 100", tree_file("random", 2000, 100)),
        ("RAxML bootstrap, 1,000 x 150", real_file("raxml_150taxa.bs.gz")),
    ]
    print_table(
        "Stress MDS in two dimensions, from an RF matrix",
        ["Set", "treesets", "scikit-learn", "Ratio", "Stress", "Its stress", "Excess"],
        (against_scikit_learn(*entry) for entry in sets),
    )
    sampled = ["landmark", "mds-anchors", "mds-extremes", "mds-sampled"]
    print_table(
        "Sampled and landmark MDS against full MDS",
        ["Set", "Embedding", "Time", "Stress", "Excess", "Distortion (splits)"],
        (
            row
            for entry in [("posterior", 100, sampled), ("random", 300, sampled[:1])]
            for row in against_full_mds(*entry)
        ),
    )
    print_table(
        "Maps from a sample of the pairs, judged over all pairs",
        [
            "Set",
            "Metric",
            "Pairs measured",
            "Full map's stress",
            "Excess",
            "Reported stress is off by",
            "Clusters, and with all pairs",
        ],
        (against_all_pairs(*entry) for entry in sampled_sets()),
    )
    sizes = [(100_000, 100)] + [(100_000, 50), (1_000_000, 50)] * ("--million" in sys.argv)
    print_table(
        "Placing every tree of a large set, with its RF distances computed on demand",
        ["Set", "Different trees", "Time", "Memory added", "Stress (estimated)"],
        (large(*size) for size in sizes),
    )


if __name__ == "__main__":
    main()

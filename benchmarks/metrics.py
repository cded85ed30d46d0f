"""The metrics beyond the RF family: speed beside their peers, and the error of nni and spr."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import comb
from pathlib import Path
from typing import Any

import numpy as np
import tqdist

import treesets
from genes import gene_file
from timing import best_of, duration, print_table
from tree_sets import tree_file
from treesets.metrics.measuring import distance
from treesets.trees.pruning import without_tips
from treesets.trees.tree_set import TreeSet

HERE = Path(__file__).resolve().parent
Row = tuple[object, ...]


def read_rooted(path: Path) -> TreeSet:
    """Declared so, or each copy would spend some milliseconds on checking the guess."""
    return treesets.read(path, rooted=True)


def upper_triangle(trees: TreeSet, metric: str, **options: Any) -> np.ndarray:
    """A copy of the set has none of the indexes that an earlier run left behind."""
    matrix = np.asarray(treesets.distances(replace(trees), metric, **options))
    return matrix[np.triu_indices(len(trees), 1)]


def run_r(task: str, trees: Path, *numbers: float) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "values")
        command = ["Rscript", HERE / "metrics.R", task, trees, out, *numbers]
        subprocess.run([str(word) for word in command], check=True)
        return np.fromfile(out)


def compared(
    work: str,
    ours: tuple[float, np.ndarray],
    peer: str,
    theirs: tuple[float, np.ndarray],
) -> Row:
    np.testing.assert_allclose(ours[1], theirs[1], rtol=1e-9, err_msg=work)
    ratio = f"{theirs[0] / ours[0]:,.0f}×"
    return work, duration(ours[0]), f"{peer}: {duration(theirs[0])}", ratio


def beside_peers() -> Iterator[Row]:
    for metric, count, options, peer in (
        ("path", 300, {}, "phangorn path.dist"),
        ("kc", 100, {"lambda_": 0}, "treespace multiDist"),
        ("kc", 100, {"lambda_": 0.5}, "treespace multiDist"),
    ):
        path = tree_file("posterior", count, 300)
        ours = best_of(partial(upper_triangle, read_rooted(path), metric, **options))
        theirs = run_r(metric, path, *options.values())
        setting = "".join(f" (lambda {value})" for value in options.values())
        work = f"`{metric}`{setting}, {count} posterior trees"
        yield compared(work, ours, peer, (theirs[0], theirs[1:]))

    for metric, kind in (
        ("quartet", "posterior"),
        ("quartet", "random"),
        ("triplet", "posterior"),
    ):
        path, count = tree_file(kind, 20, 300), getattr(tqdist, f"{metric}_distance")
        pairs = list(combinations(path.read_text().split(), 2))
        # tqdist is handed Newick, so reading is on our clock too.
        ours = best_of(lambda p=path, m=metric: upper_triangle(read_rooted(p), m))
        theirs = best_of(lambda c=count, p=pairs: np.array([c(*pair) for pair in p]), 1, False)
        counts = theirs[1] * comb(300, 4 if metric == "quartet" else 3)
        yield compared(f"`{metric}`, 20 {kind} trees", ours, "tqdist", (theirs[0], counts))


def without_peers() -> Iterator[Row]:
    trees = treesets.read(tree_file("posterior", 1000, 100))
    for metric in ("cid", "matching-split"):
        upper_triangle(trees[:3], metric)
        seconds, _ = best_of(partial(upper_triangle, trees, metric), 1, False)
        yield f"`{metric}`, 1,000 posterior trees of 100 taxa", duration(seconds)


def cost_of_each() -> Iterator[Row]:
    sets = [
        read_rooted(tree_file("posterior", 1000, 100))[:150],
        read_rooted(tree_file("posterior", 20, 300)),
        read_rooted(tree_file("random", 20, 300))[:12],
    ]
    for metric in (
        "path",
        "kc",
        "quartet",
        "triplet",
        "cid",
        "matching-split",
        "geodesic",
        "nni",
        "spr",
    ):
        one_pair, _ = best_of(partial(distance, sets[0][0], sets[0][1], metric), 20)
        runs = [best_of(partial(upper_triangle, trees, metric)) for trees in sets]
        each = [duration(seconds / len(values)) for seconds, values in runs]
        yield f"`{metric}`", *each, duration(one_pair)


def differing_taxa() -> Iterator[Row]:
    """The same trees whole and with 10 to 120 taxa dropped, and simulated gene trees."""
    whole, rng = read_rooted(tree_file("posterior", 500, 300)), np.random.default_rng(1)
    gone = rng.random((500, 300)).argsort(axis=1) < rng.integers(10, 121, (500, 1))
    dropped, genes = without_tips(whole, gone), read_rooted(gene_file(4000, 300, (10, 120)))[:500]
    for metric in ("rf", "wrf", "cid", "matching-split", "quartet", "triplet"):
        each = []
        for trees, taxa in ((whole, None), (dropped, "pairwise"), (genes, "pairwise")):
            upper_triangle(trees[:3], metric, taxa=taxa)
            seconds, values = best_of(partial(upper_triangle, trees, metric, taxa=taxa), 1, False)
            each.append(duration(seconds / len(values)))
        yield f"`{metric}`", *each


def against_exact_search(sizes: list[int]) -> Iterator[Row]:
    sys.path.append(str(HERE.parent / "tests"))
    from naive_metrics import all_topologies, exact_moves, tree_of_masks

    for taxa in sizes:
        space, rng = all_topologies(taxa), np.random.default_rng(0)
        sources = rng.choice(len(space), 20, replace=False)
        targets = rng.choice(len(space), min(len(space), 2000), replace=False)
        trees = TreeSet.from_trees(tree_of_masks(space[i], taxa) for i in (*sources, *targets))
        for metric in ("nni", "spr"):
            exact = exact_moves(space, metric, sources.tolist())[:, targets]
            excess = (
                np.array([[distance(a, b, metric) for b in trees[20:]] for a in trees[:20]]) - exact
            )
            assert excess.min() == 0
            figures = f"{(excess == 0).mean():.1%}", f"{excess.mean():.2f}", f"{excess.max():.0f}"
            yield f"`{metric}`", taxa, f"{exact.size:,}", f"{exact.mean():.2f}", *figures


def after_known_moves() -> Iterator[Row]:
    walks, pairs = (1, 2, 5, 10, 20, 40), 30
    for metric in ("nni", "spr"):
        with tempfile.TemporaryDirectory() as folder:
            theirs = run_r(metric, Path(folder, "pairs.nwk"), 100, pairs, *walks)
            trees = treesets.read(Path(folder, "pairs.nwk"))
        ours = np.array(
            [distance(a, b, metric) for a, b in zip(trees[::2], trees[1::2], strict=True)]
        )
        counts = {f"`{metric}`": ours} | ({"phangorn SPR.dist": theirs} if metric == "spr" else {})
        for name, values in counts.items():
            yield name, *(f"{mean:.1f}" for mean in values.reshape(-1, pairs).mean(axis=1))


def main() -> None:
    print_table(
        "Metrics at 300 taxa, with equal values",
        ("Work", "treesets", "Peer", "Ratio"),
        beside_peers(),
    )
    print_table("Matching of splits", ("Work", "treesets"), without_peers())
    print_table(
        "Time for each pair of a matrix, and for one pair alone",
        ("Metric", "posterior, 100 taxa", "posterior, 300", "random, 300", "One pair, 100 taxa"),
        cost_of_each(),
    )
    print_differing_taxa()
    print_errors([7, 8])


def print_differing_taxa() -> None:
    print_table(
        "Time for each pair of 500 trees of 300 taxa, with `--taxa pairwise` if some are missing",
        ("Metric", "posterior", "posterior, 10 to 120 missing", "genes, 10 to 120 missing"),
        differing_taxa(),
    )


def print_errors(sizes: list[int]) -> None:
    print_table(
        "nni and spr against exact search",
        ("Metric", "Taxa", "Pairs", "Mean exact", "Exactly right", "Mean excess", "Worst excess"),
        against_exact_search(sizes),
    )
    print_table(
        "Mean count after so many random moves on 100 taxa",
        ("Metric", "1", "2", "5", "10", "20", "40"),
        after_known_moves(),
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["errors"]:
        print_errors([int(taxa) for taxa in sys.argv[2:]])
    elif sys.argv[1:2] == ["pairwise"]:
        print_differing_taxa()
    else:
        main()

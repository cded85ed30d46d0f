"""The consensus of a selection, as brushing asks for it, and of a whole file beside DendroPy."""

from collections.abc import Iterator
from functools import partial

import dendropy
import numpy as np

import treesets
from timing import best_of, duration, print_table
from tree_sets import tree_file
from treesets.consensus_methods.summarising import consensus_of
from treesets.io.trees.reading import parse

SIZES = (2, 10, 100, 1000, 5000, 10_000)


def selection_rows() -> Iterator[list[object]]:
    rng = np.random.default_rng(0)
    for kind in ("posterior", "random"):
        trees = treesets.read(tree_file(kind, 10_000, 300))
        selections = [np.sort(rng.permutation(len(trees))[:size]) for size in SIZES]
        for method in ("majority", "strict", "greedy", "mcc", "hipstr"):
            repeats = 5 if method in ("majority", "strict") else 1
            works = (partial(consensus_of, trees, chosen, method) for chosen in selections)
            times = [duration(best_of(work, repeats)[0]) for work in works]
            yield [kind, method, *times]


def slice_row() -> list[object]:
    """A slice is cut anew each time, from a set that has been summarised before."""
    path = tree_file("posterior", 4000, 300)
    reading, trees = best_of(lambda: treesets.read(path), 10)
    picked = np.random.default_rng(0).permutation(4000)[:3000]
    taken, _ = best_of(lambda: treesets.consensus(trees[picked]), 10)
    return ["3,000 of 4,000 x 300", duration(taken), duration(reading), f"{taken / reading:.2f}"]


def peer_rows() -> Iterator[list[object]]:
    path = tree_file("posterior", 301, 100)

    def peer() -> dendropy.Tree:
        trees = dendropy.TreeList.get(path=path, schema="newick", rooting="force-unrooted")
        return trees.consensus(min_freq=0.5)

    our_time, found = best_of(lambda: treesets.consensus(treesets.read(path), rooted=False))
    peer_time, expected = best_of(peer, 1, warm_up=False)
    equal = treesets.distance(found, parse(expected.as_string("newick"))[0]) == 0
    ratio = f"{peer_time / our_time:.0f}"
    yield [
        "posterior 301 x 100",
        duration(our_time),
        duration(peer_time),
        ratio,
        "yes" if equal else "NO",
    ]


def main() -> None:
    header = ["Set", "Method", *(f"{size:,} trees" for size in SIZES)]
    print_table("Consensus of a selection from 10,000 trees of 300 taxa", header, selection_rows())
    header = ["Slice", "`consensus(trees[picked])`", "Reading the file", "Ratio"]
    print_table("Consensus of a slice", header, [slice_row()])
    header = ["Trees", "treesets", "DendroPy", "Times faster", "Equal"]
    print_table("Read the file and find the majority-rule tree", header, peer_rows())


if __name__ == "__main__":
    main()

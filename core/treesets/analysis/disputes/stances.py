"""Where each tree stands on any splits: it has one, contradicts it, or leaves it open.

A split is given by its two sides. Taxa on neither side, and taxa that a tree lacks, are ignored, so
the support for a branch without some taxa is found without pruning a tree.
"""

from typing import NamedTuple

import numpy as np

from treesets.runtime.compiled import lean_kernel
from treesets.runtime.lanes import at
from treesets.runtime.tiles import run_tiles, spans
from treesets.trees.tree_set import TreeSet

WORD = 64
"""Splits that are tested in one pass over a tree."""
_STEPS_IN_TILE = 1 << 21


class Stances(NamedTuple):
    """bool, trees by splits. Only a polytomy can leave a split in neither."""

    has: np.ndarray
    against: np.ndarray


def stances(
    trees: TreeSet, chosen: np.ndarray, inside: np.ndarray, outside: np.ndarray, rooted: bool
) -> Stances:
    """Test the `chosen` trees. The sides are bool, splits by taxa; `inside` is a rooted clade."""
    sides = np.stack([_words(inside), _words(outside)], axis=2)
    found = np.zeros((2, len(chosen), len(sides)), np.uint64)
    nodes = int(np.diff(trees.offsets).max())
    starts, stops = trees.offsets[chosen], trees.offsets[chosen + 1]

    def test(span: tuple[int, int]) -> None:
        some = slice(*span)
        bounds = np.column_stack([starts[some], stops[some]])
        scratch = np.empty((nodes, 6), np.uint64)
        has, against = found[0, some], found[1, some]
        _test(trees.parents, trees.taxon_ids, bounds, sides, rooted, scratch, has, against)

    run_tiles(None, test, spans(len(chosen), _STEPS_IN_TILE // (nodes * len(sides) + 1) + 1))
    bits = np.unpackbits(found.view(np.uint8), axis=2, count=len(inside), bitorder="little")
    return Stances(*bits.view(bool))


def _words(sides: np.ndarray) -> np.ndarray:
    """Words by taxa, with a bit for each split. A last column of zeros serves the inner nodes."""
    packed = np.zeros((sides.shape[1] + 1, -(-len(sides) // WORD) * 8), np.uint8)
    packed[:-1, : -(-len(sides) // 8)] = np.packbits(sides, axis=0, bitorder="little").T
    return np.ascontiguousarray(packed.view(np.uint64).T)


@lean_kernel
def _test(
    parents: np.ndarray,
    taxon_ids: np.ndarray,
    bounds: np.ndarray,
    sides: np.ndarray,
    rooted: bool,
    scratch: np.ndarray,
    has: np.ndarray,
    against: np.ndarray,
) -> None:
    # For each side, a node has three words, which say whether taxa of that side are below it,
    # below two or more of its children, and anywhere but below it.
    below, twice, beyond = 0, 2, 4
    none = np.uint64(0)
    for tree in range(len(bounds)):
        above = parents[bounds[tree, 0] : bounds[tree, 1]]
        taxa = taxon_ids[bounds[tree, 0] : bounds[tree, 1]]
        for word in range(len(sides)):
            for node in range(len(taxa)):
                own, given = scratch[node], sides[word, taxa[node]]
                own[below], own[below + 1] = given[0], given[1]
                own[twice] = own[twice + 1] = none
            for index in range(len(taxa) - 1, 0, -1):
                own, parent = scratch[at(index)], scratch[at(above[at(index)])]
                for side in range(2):
                    mine, so_far = own[below + side], parent[below + side]
                    parent[twice + side] |= so_far & mine
                    parent[below + side] = so_far | mine
            scratch[0, beyond] = scratch[0, beyond + 1] = none
            found, broken = scratch[0, below] & ~scratch[0, below + 1], none
            for node in range(1, len(taxa)):
                own, parent = scratch[node], scratch[at(above[node])]
                ours, theirs = own[below], own[below + 1]
                more_ours = parent[beyond] | parent[twice] | parent[below] & ~ours
                more_theirs = parent[beyond + 1] | parent[twice + 1] | parent[below + 1] & ~theirs
                own[beyond], own[beyond + 1] = more_ours, more_theirs
                found |= ours & ~theirs & ~more_ours
                if rooted:
                    broken |= ours & theirs & more_ours
                else:
                    found |= theirs & ~ours & ~more_theirs
                    broken |= ours & theirs & more_ours & more_theirs
            has[tree, word], against[tree, word] = found, broken

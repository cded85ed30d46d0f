"""How far the nodes of one tree lie from its root and its youngest tip. It needs no compiler."""

import numpy as np

from treesets.trees.tree import Tree

AGE_ROUNDING = 1e-3
"""Of the root's age: what lengths that are written with three or four digits add up to."""


def depths(tree: Tree) -> np.ndarray:
    """Each node's distance from the root."""
    sums, jumps = tree.lengths.copy(), tree.parents.astype(np.intp)
    sums[0] = jumps[0] = 0
    while jumps.any():  # each round doubles the stretch that is summed
        sums, jumps = sums + sums[jumps], jumps[jumps]
    return sums


def node_heights(tree: Tree) -> np.ndarray:
    """Each node's time before the youngest tip."""
    below_root = depths(tree)
    return below_root[tree.leaves].max() - below_root

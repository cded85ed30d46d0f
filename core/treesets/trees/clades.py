"""The clades and splits of one tree, which need no index."""

import numpy as np

from treesets.trees.splits.branches import find_branches
from treesets.trees.tree import Tree


def clade_masks(tree: Tree) -> np.ndarray:
    """bool, nodes by `tree.taxa`: the taxa at or below each node."""
    below = np.zeros((len(tree), len(tree.taxa)), bool)
    below[tree.leaves, tree.taxon_ids[tree.leaves]] = True
    for node in range(len(tree) - 1, 0, -1):
        below[tree.parents[node]] |= below[node]
    return below


def split_nodes(tree: Tree) -> np.ndarray:
    """A mask with one node for each non-trivial split or, if the tree is rooted, each clade."""
    size, branch = np.empty((2, len(tree)), np.int32)
    find_branches(tree.parents, tree.taxon_ids, bool(tree.rooted), size, branch)
    return (branch == np.arange(len(tree))) & (size > 1)

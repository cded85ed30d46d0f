"""A summary tree's log clade credibility: the sum of the logarithms of its clades' frequencies."""

import numpy as np

from treesets.consensus_methods.chosen_trees import ChosenTrees
from treesets.runtime.errors import counted
from treesets.trees.clades import split_nodes
from treesets.trees.common_taxa import comparable_trees
from treesets.trees.pruning import census
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


def credibility_sentence(trees: TreeSet, tree: Tree) -> str:
    """The score for a user, with the number of branches, since a tree with fewer scores higher."""
    if len(tree.leaves) != len(census(trees).common):
        return "There is no log clade credibility, because not every tree has the summary's taxa."
    shares = _frequencies(comparable_trees(trees, "common", rooted=True, quiet=True), tree)
    branches = counted(len(shares), "clade" if tree.rooted else "unrooted split")
    if unseen := int((shares == 0).sum()):
        return f"Log clade credibility: -infinity, as no tree has {unseen:,} of the {branches}."
    most = len(tree.leaves) - (2 if tree.rooted else 3)
    partly = f" of a possible {most:,}" if len(shares) < most else ""
    return f"Log clade credibility: {np.log(shares).sum():.4f}, from {branches}{partly}."


def _frequencies(trees: TreeSet, tree: Tree) -> np.ndarray:
    """One for each inner branch. A method's own `support` may be another measure, or missing."""
    sample = ChosenTrees(trees, np.arange(len(trees)), "yes" if tree.rooted else "no")
    return sample.node_support(tree)[split_nodes(tree)]

"""Which trees have a split, which lack it, and which lack the taxa to tell."""

from typing import NamedTuple

import numpy as np

from treesets.analysis.disputes.stances import stances
from treesets.analysis.support.concordance import Slice, find_concordance
from treesets.consensus_methods.genes.internode import NoSummary, counting_trees, internode
from treesets.trees.clades import clade_masks
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree, taxon_key
from treesets.trees.tree_set import TreeSet


class Holders(NamedTuple):
    """Masks of the trees. No tree is in both."""

    has: np.ndarray
    silent: np.ndarray


class TreeBranch(NamedTuple):
    tree: Tree
    node: int


def split_holders(
    trees: TreeSet, ids: np.ndarray, rooted: bool, branch: TreeBranch | None = None
) -> Holders:
    """For the split of these taxa from the rest, which may be known as a `branch` of some tree.

    Where the taxa differ, the trees that can tell are those that count in the concordance of that
    branch, or else of the same branch of the summary. If there is none, two taxa a side will do.
    """
    trivial = len(ids) < 2 or len(ids) > len(trees.taxa) - (1 if rooted else 2)
    if census(trees).same_taxa or len(ids) in (0, len(trees.taxa)):
        nobody = np.zeros(len(trees), bool)
        if trivial:
            return Holders(np.full(len(trees), len(ids) > 0), nobody)
        index = split_index(trees, rooted)
        return Holders(index.holders(split) if (split := index.find(ids)) >= 0 else nobody, nobody)
    inside = np.add.reduceat(np.isin(trees.taxon_ids, ids), trees.offsets[:-1], dtype=np.int64)
    outside = census(trees).leaves - inside
    if trivial:
        tells = (inside > 0) & (outside > 0)
        return Holders(tells, ~tells)
    side = np.isin(np.arange(len(trees.taxa)), ids)
    tells, rest = (inside >= 2) & (outside >= (1 if rooted else 2)), ~side
    if not rooted and (branch := branch or summary_branch(trees, side)):
        tree = branch.tree
        names = {taxon_key(tree.taxa[taxon]) for taxon in tree.clade(0)}
        rest &= [taxon_key(name) in names for name in trees.taxa]
        tells = can_tell(trees, *branch)
    has = stances(trees, np.arange(len(trees)), side[None], rest[None], rooted).has[:, 0]
    return Holders(has & tells, ~tells)


def summary_branch(trees: TreeSet, side: np.ndarray) -> TreeBranch | None:
    """The branch of the internode summary that parts a mask of taxa from the rest, if it has it."""
    try:
        tree = internode(trees, counting_trees(trees))
    except NoSummary:
        return None
    clades = clade_masks(tree)
    same = (clades == side & clades[0]).all(axis=1) | (clades == clades[0] & ~side).all(axis=1)
    return TreeBranch(tree, int(same.argmax())) if same.any() else None


def can_tell(trees: TreeSet, tree: Tree, node: int) -> np.ndarray:
    """A mask of the trees that have taxa of the groups around a branch."""
    genes = find_concordance(trees, tree)
    if (branch := genes.branch_of[node]) < 0:  # the sister of a single taxon at the root
        return np.zeros(len(trees), bool)
    return np.asarray(genes.slices[:, branch] != Slice.NO_INFORMATION)

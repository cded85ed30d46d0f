"""The distance tree of the mean number of branches between taxa.

The distances are those of Liu and Yu (2011). As in Vachaspati and Warnow (2015), the tree is
sought by balanced minimum evolution.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from treesets.consensus_methods.chosen_trees import check_weights
from treesets.consensus_methods.genes.branch_counts import mean_branch_counts
from treesets.consensus_methods.genes.concordance import (
    branch_of_nodes,
    concordance_factors,
    gene_stands,
    inner_branches,
    stand_weights,
)
from treesets.consensus_methods.genes.minimum_evolution import (
    TOO_SMALL,
    as_ends,
    as_tree,
    shortest_tree,
)
from treesets.consensus_methods.genes.usual_root import ROOT, usual_root
from treesets.consensus_methods.joining import neighbour_joining
from treesets.providers.registry import provider
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.runtime.memory import fits
from treesets.trees.ladderizing import ladderize
from treesets.trees.pruning import census
from treesets.trees.rooting import root_on_branch
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

METHOD = "internode"
_MOST_REFILLS = 5


class NoSummary(TreesetsError):
    """The trees cannot be joined into one."""


class Resolved(NamedTuple):
    """The summary before any branch is collapsed. Its lengths are in branches of a gene tree."""

    tree: Tree
    """If it is unrooted, the first of the three groups at its base stands for the outgroup."""
    root_basis: str
    """As in `UsualRoot`."""


def internode(trees: TreeSet, chosen: np.ndarray) -> Tree:
    """A summary on all the taxa that the trees have, with gene concordance as its support.

    It has no branch lengths. A branch for which the distances give no evidence is collapsed.
    """
    chosen = counting_trees(trees, chosen)
    tree = resolved_summary(trees, chosen).tree
    return with_concordance(trees, chosen, collapsed(tree, tree.lengths <= TOO_SMALL))


def method_for(trees: TreeSet, method: str) -> str:
    """The consensus `method`, or ours in its place if the trees' taxa differ and it cannot cope."""
    copes = census(trees).same_taxa or provider("consensus", method).differing_taxa
    return method if copes else METHOD


def counting_trees(trees: TreeSet, chosen: np.ndarray | None = None) -> np.ndarray:
    """Those of the `chosen`, or of all, that have a weight above 0."""
    chosen = np.arange(len(trees)) if chosen is None else chosen
    check_weights(trees.weights[chosen])
    return chosen[trees.weights[chosen] > 0]


def with_concordance(trees: TreeSet, chosen: np.ndarray, tree: Tree) -> Tree:
    branches = inner_branches(tree)
    sums = stand_weights(gene_stands(trees, chosen, tree, branches), trees.weights[chosen])
    support = np.append(concordance_factors(sums), np.nan)[branch_of_nodes(tree, branches)]
    return replace(tree, support=support)


def collapsed(tree: Tree, weak: np.ndarray) -> Tree:
    """Without lengths, and without the inner branches above the `weak` nodes. A root stays."""
    tree = _without(tree, weak & (tree.taxon_ids < 0) & (tree.parents >= int(tree.rooted)))
    return replace(tree, lengths=np.full(len(tree), np.nan))


def _without(tree: Tree, gone: np.ndarray) -> Tree:
    parents = tree.parents.copy()
    for node in np.flatnonzero(gone):  # parents come first, and so have already been moved
        parents[parents == node] = parents[node]
    places = np.append(np.cumsum(~gone) - 1, -1).astype(np.int32)
    kept = places[parents[~gone]], tree.lengths[~gone], tree.taxon_ids[~gone]
    return Tree(*kept, tree.taxa, tree.name, tree.rooted)


def resolved_summary(trees: TreeSet, chosen: np.ndarray | None = None) -> Resolved:
    """That of all the trees is worked out once. The `chosen` must have weights above 0."""
    everyone = counting_trees(trees)
    if chosen is None or np.array_equal(chosen, everyone):
        return trees.derived("internode", lambda: _summarise(trees, everyone))
    return _summarise(trees, chosen)


def _summarise(trees: TreeSet, chosen: np.ndarray) -> Resolved:
    if not fits(3 * len(trees.taxa), 3 * len(trees.taxa), np.dtype(float)):
        raise NoSummary(
            f"There is too little memory for the internode summary of {len(trees.taxa):,} taxa."
        )
    means = mean_branch_counts(trees, chosen)
    taxa = np.flatnonzero(means.diagonal() == 0)
    if len(taxa) < 3:
        raise NoSummary(f"A summary needs 3 taxa, and these trees have {len(taxa)}.")
    tree = _distance_tree(means[np.ix_(taxa, taxa)], [trees.taxa[taxon] for taxon in taxa])
    ids = np.append(taxa, -1).astype(np.int32)[tree.taxon_ids]
    tree = replace(tree, taxon_ids=ids, taxa=trees.taxa, name=METHOD)
    node, basis = usual_root(trees, chosen, tree)
    tree = ladderize(TreeSet.from_trees([root_on_branch(tree, node)]))[0]
    if basis != ROOT:
        larger = np.arange(len(tree)) == np.flatnonzero(tree.parents == 0)[1]
        tree = replace(_without(tree, larger), rooted=False)
    return Resolved(tree, basis)


def _distance_tree(means: np.ndarray, names: list[str]) -> Tree:
    """Two taxa that never meet start with a guess. Then they get the distance that is typical of
    taxa as many branches apart on the tree so far, until that tree stays the same."""
    unknown = np.isnan(means)
    if unknown.any():
        means = _by_way_of_others(means, names)
        progress.note(
            f"{counted(int(unknown.sum()) // 2, 'pair')} of taxa, such as "
            f"{' and '.join(names[taxon] for taxon in np.argwhere(unknown)[0])}, cannot be found "
            "together in any tree. The internode summary places them by way of the other taxa."
        )
    ends, lengths = shortest_tree(means, as_ends(neighbour_joining(means, names)))
    for _ in range(_MOST_REFILLS if unknown.any() else 0):
        so_far = TreeSet.from_trees([as_tree(ends, lengths, names)])
        apart = mean_branch_counts(so_far, np.arange(1)).astype(np.int64)
        pairs, sums = np.bincount(apart[~unknown]), np.bincount(apart[~unknown], means[~unknown])
        seen, before = np.flatnonzero(pairs), ends
        means[unknown] = np.interp(apart[unknown], seen, sums[seen] / pairs[seen])
        ends, lengths = shortest_tree(means, ends)
        if ends is before:
            break
    return as_tree(ends, lengths, names)


def _by_way_of_others(means: np.ndarray, names: list[str]) -> np.ndarray:
    """Fill each gap halfway between the bounds that the distances to third taxa set."""
    while len(rows := np.flatnonzero(np.isnan(means).any(axis=1))):
        progress.report("Placing taxa that never meet")
        filled = means.copy()
        for row in rows:
            gaps = np.isnan(means[row])
            most = np.fmin.reduce(means[gaps] + means[row], axis=1)
            least = np.fmax.reduce(abs(means[gaps] - means[row]), axis=1)
            filled[row, gaps] = (least + most) / 2
        if np.isnan(filled).sum() == np.isnan(means).sum():
            cut_off = np.isnan(means[np.isnan(means).sum(axis=1).argmin()])
            raise NoSummary(
                "The trees fall into groups that share no taxon, so no summary can join them. "
                f"Nothing links {listing(np.array(names)[cut_off])} to the other taxa."
            )
        means = filled
    return means

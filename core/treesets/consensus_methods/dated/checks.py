"""What a sample and a summary tree must be like before the one can date the other."""

from dataclasses import replace

import numpy as np

from treesets.consensus_methods.dated.heights import AUTO, HEIGHTS
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.clades import clade_masks
from treesets.trees.dating import clock_rates, why_no_heights, why_not_dated
from treesets.trees.pruning import census
from treesets.trees.rooting import root_on_outgroup
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree, taxon_key
from treesets.trees.tree_set import TreeSet

NO_HEIGHTS = "none"


def check_heights(heights: str | None) -> None:
    if heights not in (None, *HEIGHTS, NO_HEIGHTS, AUTO):
        raise TreesetsError(f"heights must be median, mean, ca or none, not '{heights}'.")


def check_dated(trees: TreeSet, assume_dated: bool = False, ignores_root: bool = False) -> None:
    refusal = "Node heights need dated trees. These are not dated, because"
    if reason := why_no_heights(trees):
        raise TreesetsError(f"{refusal} {reason}.")
    if ignores_root:
        raise TreesetsError("Node heights need the root, so the consensus cannot be unrooted.")
    if not assume_dated and (reason := why_not_dated(trees)):
        raise TreesetsError(
            f"{refusal} {reason}. If their lengths really are times, as when every tip is a fossil "
            "of uncertain age, say so with --assume-dated."
        )
    if (rates := clock_rates(trees)) is not None and (rates != 1).any():
        message = "Ages are in units of time: each tree's lengths were divided by its clockrate."
        trees.derived("clock rate announced", lambda: progress.note(message))


def fitted(trees: TreeSet, tree: Tree) -> Tree:
    """A tree with the set's `taxa`. It must have each taxon that the trees have, and no other."""
    if not isinstance(tree, Tree):
        raise TreesetsError(f"The tree to annotate must be one Tree, not {type(tree).__name__}.")
    ids = {taxon_key(trees.taxa[taxon]): taxon for taxon in census(trees).occurring.tolist()}
    names = [tree.label(leaf) for leaf in tree.leaves.tolist()]
    keys = [taxon_key(name) for name in names]
    faults = []
    if strangers := [name for name, key in zip(names, keys, strict=True) if key not in ids]:
        faults.append(f"it has {listing(strangers)}, which they lack")
    if missing := sorted(ids[key] for key in ids.keys() - keys):
        faults.append(f"it lacks {listing(trees.taxa[taxon] for taxon in missing)}")
    if len(set(keys)) < len(keys):
        faults.append("it has a taxon twice")
    if faults:
        raise TreesetsError(
            f"The tree to annotate must have the same taxa as the trees, but {'; '.join(faults)}."
        )
    if not tree.rooted:
        progress.warn("The tree to annotate is not rooted. It is taken as rooted as it is written.")
    taxon_ids = np.full(len(tree), -1, np.int32)
    taxon_ids[tree.leaves] = [ids[key] for key in keys]
    return replace(tree, taxa=trees.taxa, taxon_ids=taxon_ids)


def rooted_like(trees: TreeSet, chosen: np.ndarray, tree: Tree) -> Tree:
    """An unrooted summary, rooted on the branch whose sides are most often clades of the trees."""
    index = split_index(trees, rooted=True)
    counts = np.append(index.counts(chosen), 0)
    inside = clade_masks(tree)
    sides = np.stack([inside[1:], inside[0] & ~inside[1:]])
    held = counts[index.find_all(index.fingerprints(sides))]
    held[sides.sum(axis=2) == 1] = trees.weights[chosen].sum()
    outgroup = [trees.taxa[taxon] for taxon in tree.clade(int(held.min(axis=0).argmax()) + 1)]
    progress.note("The method gives no root, so its tree was rooted where most of the trees are.")
    return root_on_outgroup(TreeSet.from_trees([tree]), outgroup)[0]

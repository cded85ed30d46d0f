"""Which taxa the trees have, and pruning trees to some of them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.errors import TreesetsError
from treesets.runtime.tiles import spans
from treesets.trees.rebuilding import Nodes, Reshaped, better_supported, rebuild
from treesets.trees.slices import lender
from treesets.trees.splits.index import batches
from treesets.trees.tree_set import TreeSet

_BATCH_NODES = 1 << 23


@dataclass(frozen=True)
class Census:
    holders: np.ndarray
    """For each taxon, how many trees have it."""
    leaves: np.ndarray
    """For each tree, how many taxa it has."""

    @property
    def occurring(self) -> np.ndarray:
        """The ids of the taxa that some tree has."""
        return np.flatnonzero(self.holders)

    @property
    def common(self) -> np.ndarray:
        """The ids of the taxa that every tree has."""
        return np.flatnonzero(self.holders == len(self.leaves))

    @property
    def same_taxa(self) -> bool:
        return len(self.common) == len(self.occurring)


def census(trees: TreeSet) -> Census:
    """Count taxa and leaves, once for each set. A tree that has a taxon twice is refused."""

    def count() -> Census:
        if (lent := lender(trees, "census")) and all_on_same_taxa(lent[0]):
            whole = census(lent[0])
            return Census((whole.holders > 0) * len(trees), whole.leaves[lent[1]])
        holders = np.zeros(len(trees.taxa), np.int64)
        leaves = np.empty(len(trees), np.int64)
        last_seen = np.full(len(trees.taxa), -1, np.int64)
        found = np.empty(int(np.diff(trees.offsets).max(initial=0)) + 1, np.int32)
        tree, taxon = _count_taxa(trees.taxon_ids, trees.offsets, found, last_seen, holders, leaves)
        if tree >= 0:
            raise TreesetsError(
                f"The taxon '{trees.taxa[taxon]}' occurs twice in {trees.describe(tree)}."
            )
        return Census(holders, leaves)

    return trees.derived("census", count)


def all_on_same_taxa(trees: TreeSet) -> bool:
    """As `Census.same_taxa`, but refuses nothing: a slice may have left the faulty tree out."""
    with suppress(TreesetsError):
        return census(trees).same_taxa
    return False


@kernel
def _count_taxa(
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    found: np.ndarray,
    last_seen: np.ndarray,
    holders: np.ndarray,
    leaves: np.ndarray,
) -> tuple[int, int]:
    # The leaves are gathered first, without a jump that the processor could not predict.
    for tree in range(len(offsets) - 1):
        count = 0
        for taxon in taxon_ids[offsets[tree] : offsets[tree + 1]]:
            found[count] = taxon
            count += taxon >= 0
        leaves[tree] = count
        for taxon in found[:count]:
            if last_seen[taxon] == tree:
                return tree, taxon
            last_seen[taxon] = tree
            holders[taxon] += 1
    return -1, -1


def presence(trees: TreeSet) -> np.ndarray:
    """A row for each tree, with a column for each taxon and a spare one for inner nodes."""

    def mark() -> np.ndarray:
        has = np.zeros((len(trees), len(trees.taxa) + 1), bool)
        for start, stop in spans(len(trees), 4096):
            offsets = trees.offsets[start : stop + 1]
            owners = np.repeat(np.arange(start, stop), np.diff(offsets))
            has[owners, trees.taxon_ids[offsets[0] : offsets[-1]]] = True
        has[:, -1] = False
        return has

    return trees.derived("taxon presence", mark)


def restrict(trees: TreeSet, taxon_ids: Sequence[int] | np.ndarray) -> TreeSet:
    """The trees on these taxa alone, which become the new set's `taxa`, in their old order.

    A node left with one child is removed and its two branches are added into one. That has the
    greater of their supports, and the other branch values that went with it; a leaf's branch keeps
    its own. Nodes keep their values. Inner labels are dropped, since they described other clades.
    """
    kept = np.unique(np.asarray(taxon_ids, np.int64))
    if len(kept) and not 0 <= kept[0] <= kept[-1] < len(trees.taxa):
        raise TreesetsError(f"Taxon ids run from 0 to {len(trees.taxa) - 1} in these trees.")
    new_ids = np.full(len(trees.taxa) + 1, -1, np.int32)
    new_ids[kept] = np.arange(len(kept))
    bare = trees.support is None and not trees.values
    pruned = (_prune_bare if bare else _prune_annotated)(replace(trees, inner_labels={}), new_ids)
    if len(empty := np.flatnonzero(np.diff(pruned.offsets) == 0)):
        raise TreesetsError(f"Pruning would leave no taxa in {trees.describe(int(empty[0]))}.")
    return replace(pruned, taxa=tuple(trees.taxa[taxon] for taxon in kept.tolist()))


def without_tips(trees: TreeSet, gone: np.ndarray) -> TreeSet:
    """Each tree without its own choice of taxa, marked in a table of trees by taxa.

    Branches are joined as in `restrict`, and inner labels stay. Each tree must keep a taxon.
    """
    taxa = len(trees.taxa)
    owners = np.repeat(np.arange(len(trees)), np.diff(trees.offsets))
    # The tips that go are given a spare id, which is then pruned from all the trees.
    ids = np.where(gone[owners, trees.taxon_ids] & (trees.taxon_ids >= 0), taxa, trees.taxon_ids)
    new_ids = np.append(np.arange(taxa), [-1, -1]).astype(np.int32)
    return _prune_annotated(replace(trees, taxon_ids=ids.astype(np.int32)), new_ids)


def _prune_bare(trees: TreeSet, new_ids: np.ndarray) -> TreeSet:
    """Without columns to carry over, there is no need to note where each node came from."""
    sizes = np.diff(trees.offsets)
    room = int(np.minimum(sizes, 2 * (new_ids >= 0).sum()).sum()) + int(sizes.max(initial=0))
    parents, lengths, ids = np.empty(room, np.int32), np.empty(room), np.empty(room, np.int32)
    offsets = np.zeros(len(trees) + 1, np.int64)
    scratch = np.empty((2, int(sizes.max(initial=0))), np.int32)
    carried = np.empty(scratch.shape[1])
    for start, stop in batches(trees.offsets, _BATCH_NODES):
        if start:
            progress.report("Pruning trees", stop, len(trees))
        old = trees.parents, trees.lengths, trees.taxon_ids, trees.offsets[start : stop + 1]
        _prune_trees(*old, new_ids, scratch, carried, parents, lengths, ids, offsets[start:])
    return replace(
        trees,
        parents=parents[: offsets[-1]],
        lengths=lengths[: offsets[-1]],
        taxon_ids=ids[: offsets[-1]],
        offsets=offsets,
    )


def _prune_annotated(trees: TreeSet, new_ids: np.ndarray) -> TreeSet:
    pruned = rebuild(trees, "Pruning trees", lambda old, new, _: _prune_noting(old, new, new_ids))
    return replace(pruned, taxon_ids=new_ids[pruned.taxon_ids])


@kernel
def _prune_noting(old: Nodes, new: Reshaped, new_ids: np.ndarray) -> None:
    most = np.diff(old.offsets).max()
    scratch, carried = np.empty((2, most), np.int32), np.empty(most)
    live_children, ids = scratch[0], np.empty(most + 1, np.int32)
    for tree in range(len(old.offsets) - 1):
        first, stop, at = old.offsets[tree], old.offsets[tree + 1], new.offsets[tree]
        parents = old.parents[first:stop]
        new.offsets[tree + 1] = at + prune_tree(
            parents,
            old.lengths[first:stop],
            old.taxon_ids[first:stop],
            new_ids,
            scratch,
            carried,
            new.parents[at:],
            new.lengths[at:],
            ids,
        )
        for node in range(stop - first):
            if live_children[node] > 1:
                branch, above = first + node, parents[node]
                while above >= 0 and live_children[above] == 1:
                    branch, above = better_supported(old, branch, first + above), parents[above]
                new.nodes[at] = first + node
                new.branches[at] = branch if above >= 0 or node == 0 else -1
                at += 1


@kernel
def prune_tree(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    new_ids: np.ndarray,
    scratch: np.ndarray,
    carried: np.ndarray,
    new_parents: np.ndarray,
    new_lengths: np.ndarray,
    new_taxon_ids: np.ndarray,
) -> int:
    """Copy one tree without the taxa whose `new_ids` are -1, and return its number of nodes.

    `new_ids` ends in a spare -1, which inner nodes look up. A node stays if it is a kept leaf or
    has two children that lead to some; the others hand their parent and their length down.
    Afterwards `scratch[0]` is above 1 for the nodes that stayed, and 1 for those passed through.
    """
    live_children, place = scratch[0], scratch[1]
    nodes = len(parents)
    for node in range(nodes):
        live_children[node] = 2 * (new_ids[taxon_ids[node]] >= 0)
    for node in range(nodes - 1, 0, -1):
        live_children[parents[node]] += live_children[node] > 0
    written = 0
    for node in range(nodes):
        parent = place[parents[node]] if node else -1
        length = lengths[node] + carried[parents[node]] if parent >= 0 else np.nan
        stays = live_children[node] > 1
        new_parents[written], new_lengths[written] = parent, length
        new_taxon_ids[written] = new_ids[taxon_ids[node]]
        place[node] = written if stays else parent
        carried[node] = 0.0 if stays else length
        written += stays
    return written


@kernel
def _prune_trees(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    new_ids: np.ndarray,
    scratch: np.ndarray,
    carried: np.ndarray,
    new_parents: np.ndarray,
    new_lengths: np.ndarray,
    new_taxon_ids: np.ndarray,
    new_offsets: np.ndarray,
) -> None:
    for tree in range(len(offsets) - 1):
        first, stop, at = offsets[tree], offsets[tree + 1], new_offsets[tree]
        new_offsets[tree + 1] = at + prune_tree(
            parents[first:stop],
            lengths[first:stop],
            taxon_ids[first:stop],
            new_ids,
            scratch,
            carried,
            new_parents[at:],
            new_lengths[at:],
            new_taxon_ids[at:],
        )

"""The Robinson-Foulds family on the taxa that two trees share, without pruning either tree.

A clade is a run of its tree's leaves. Give each taxon a pseudo-random key, and sum along the leaves
the keys of those that the other tree has too: what pruning would leave of a clade is then known by
the difference of two running sums. Two different splits are taken for one with a chance of 2**-63.
"""

from typing import NamedTuple

import numpy as np

from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.lanes import at
from treesets.trees.pruning import census, presence
from treesets.trees.splits.fingerprints import taxon_keys
from treesets.trees.tree_set import TreeSet

_SLOTS_PER_TAXON = 16
"""So many that two splits seldom want one slot, which would cost a mispredicted jump."""


class _Clades(NamedTuple):
    """The clades of all trees, tree after tree, with each clade before those that hold it."""

    leaf_offsets: np.ndarray
    leaves: np.ndarray
    """The taxa from left to right."""
    offsets: np.ndarray
    bounds: np.ndarray
    """For each clade, where it starts and stops among its tree's leaves."""
    lengths: np.ndarray
    """Of the branch above each clade. If lengths count, single taxa are listed as clades too."""


class _Room(NamedTuple):
    sums: np.ndarray
    counts: np.ndarray
    """Running totals along the leaves: of the shared taxa's keys, and of those taxa."""
    prints: np.ndarray
    lengths: np.ndarray
    """A row for each tree of a pair, with its splits from place 1 on."""
    slots: np.ndarray
    chained: np.ndarray
    """A hash table of the first tree's splits: the last in each slot, and the one before each."""


class SharedSplits:
    """Compares the trees of one set, pair by pair. `power` is 0 for rf, 1 for wrf and 2 for kf."""

    def __init__(self, trees: TreeSet, rooted: bool, power: int) -> None:
        self.rooted, self.power = rooted, power
        # As numbers: the compiler would turn a product with a truth value into a jump.
        self.has = presence(trees).view(np.uint8)
        self.keys = taxon_keys(len(trees.taxa))[:, 0].copy()
        leaves = census(trees).leaves
        counts = np.diff(trees.offsets) - (0 if power else leaves)
        self.most_taxa = int(leaves.max())
        self.clades = _Clades(
            leaf_offsets=np.append(0, leaves.cumsum()),
            leaves=np.empty(leaves.sum(), np.uint32),
            offsets=np.append(0, counts.cumsum()),
            bounds=np.empty((counts.sum(), 2), np.uint32),
            lengths=np.empty(counts.sum() if power else 0),
        )
        columns = trees.parents, trees.lengths, trees.taxon_ids, trees.offsets
        _list_clades(*columns, np.empty(np.diff(trees.offsets).max(), np.int32), self.clades)

    def compare(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """A row of distances, and one of what they would be if the trees shared no branch."""
        size = 2 * self.most_taxa + 2
        room = _Room(
            sums=np.zeros(size, np.uint64),
            counts=np.zeros(size, np.int32),
            prints=np.zeros((2, size), np.uint64),
            lengths=np.zeros((2, size)),
            slots=np.zeros(1 << (_SLOTS_PER_TAXON * self.most_taxa).bit_length(), np.uint32),
            chained=np.zeros(size, np.uint32),
        )
        out, settings = np.empty((2, len(first))), (self.rooted, self.power)
        _compare_pairs(self.clades, self.has, self.keys, first, second, *settings, room, out)
        return np.sqrt(out) if self.power == 2 else out


@lean_kernel
def _list_clades(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    sizes: np.ndarray,
    clades: _Clades,
) -> None:
    for tree in range(len(offsets) - 1):
        first, clade = offsets[tree], clades.offsets[tree]
        leaves = clades.leaves[clades.leaf_offsets[tree] : clades.leaf_offsets[tree + 1]]
        start = len(leaves)
        for node in range(offsets[tree + 1] - first):
            sizes[node] = taxon_ids[first + node] >= 0
        for node in range(offsets[tree + 1] - first - 1, -1, -1):
            taxon = taxon_ids[first + node]
            if taxon >= 0:
                start -= 1
                leaves[start] = taxon
            if node:
                sizes[parents[first + node]] += sizes[node]
            if len(clades.lengths):
                clades.lengths[clade] = lengths[first + node]
            if len(clades.lengths) or taxon < 0:
                clades.bounds[clade, 0], clades.bounds[clade, 1] = start, start + sizes[node]
                clade += 1


@lean_kernel
def _compare_pairs(
    clades: _Clades,
    has: np.ndarray,
    keys: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    rooted: bool,
    power: int,
    room: _Room,
    out: np.ndarray,
) -> None:
    prints_a, prints_b, slots, chained = room.prints[0], room.prints[1], room.slots, room.chained
    lengths_a, lengths_b, mask = room.lengths[0], room.lengths[1], np.uint64(len(slots) - 1)
    for pair in range(len(first)):
        a, b = first[pair], second[pair]
        in_a = _list_splits(clades, a, has[b], keys, rooted, room, prints_a, lengths_a)
        in_b = _list_splits(clades, b, has[a], keys, rooted, room, prints_b, lengths_b)
        for split in range(1, in_a + 1):
            slot = prints_a[at(split)] & mask
            chained[at(split)], slots[slot] = slots[slot], split

        shared, total, most = 0, 0.0, 0.0
        for split in range(1, in_a + 1 if power else 0):
            most += _cost(lengths_a[split], power)
        for split in range(1, in_b + 1):
            wanted = prints_b[at(split)]
            twin = slots[wanted & mask]
            while chained[twin] and prints_a[twin] != wanted:
                twin = chained[twin]
            found = prints_a[twin] == wanted
            shared += found
            if power:
                length = lengths_b[at(split)]
                most += _cost(length, power)
                total += _cost(length - lengths_a[twin] * found, power)
                lengths_a[twin * found] = 0
        for split in range(1, in_a + 1 if power else 0):
            total += _cost(lengths_a[split], power)
        for split in range(1, in_a + 1):
            slots[prints_a[at(split)] & mask] = 0
        out[0, pair] = total if power else in_a + in_b - 2 * shared
        out[1, pair] = most if power else in_a + in_b


@step
def _cost(length: float, power: int) -> float:
    return length * length if power == 2 else abs(length)


@step
def _list_splits(
    clades: _Clades,
    tree: int,
    wanted: np.ndarray,
    keys: np.ndarray,
    rooted: bool,
    room: _Room,
    prints: np.ndarray,
    lengths: np.ndarray,
) -> int:
    """The different splits that a tree has on the wanted taxa. Returns how many.

    Clades that pruning makes equal lie on one path, and so follow each other once the empty ones
    are left out. Every clade is written and only some are kept, since a jump would be mispredicted.
    """
    sums, counts = room.sums, room.counts
    leaves = clades.leaves[clades.leaf_offsets[tree] : clades.leaf_offsets[tree + 1]]
    everything, taxa = np.uint64(0), np.uint64(0)
    for place in range(len(leaves)):
        is_wanted = np.uint64(wanted[leaves[place]])
        everything += keys[leaves[place]] * is_wanted
        taxa += is_wanted
        sums[place + 1], counts[place + 1] = everything, taxa

    weighted = len(clades.lengths) > 0
    least = 1 if weighted else 2
    most = int(taxa) - (1 if rooted else least)
    bounds, count = clades.bounds[clades.offsets[tree] : clades.offsets[tree + 1]], 0
    if weighted:
        branches = clades.lengths[clades.offsets[tree] : clades.offsets[tree + 1]]
    previous = np.uint64(0)
    for clade in range(len(bounds)):
        start, stop = bounds[clade, 0], bounds[clade, 1]
        own = sums[stop] - sums[start]
        divides = at(counts[stop] - counts[start] - least) <= at(most - least)
        prints[at(count + 1)] = own
        is_new = divides & (own != previous)
        previous = own if divides else previous
        if weighted:
            lengths[at(count + 1)] = 0
            lengths[at((count + is_new) * divides)] += branches[clade]
        count += is_new
    lengths[0] = 0
    if rooted:
        return count

    # A split takes its lesser side. If the pruned root has two children, they are one split.
    for split in range(count):
        prints[split + 1] = min(prints[split + 1], everything - prints[split + 1])
    double, last = 0, prints[count]
    for split in range(count - 1):
        double += (split + 1) * (prints[split + 1] == last)
    if double and weighted:
        lengths[double] += lengths[count]
    return count - (double > 0)

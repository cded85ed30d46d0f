"""128-bit fingerprints of splits and trees, and the table that numbers them.

Each taxon has a fixed pseudo-random key and a set of taxa has the sum of its keys. Two different
sets have the same sum with a chance of about 2**-128.
"""

from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from treesets.runtime.compiled import inlined, kernel
from treesets.runtime.errors import TreesetsError
from treesets.trees.splits.branches import find_branches, list_intervals
from treesets.trees.tree_set import TreeSet

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST_FACTOR = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_FACTOR = np.uint64(0x94D049BB133111EB)
_SHIFT = np.uint64(31)


@inlined
def mixed(word: np.uint64) -> np.uint64:
    """Scramble a word, so that sums of scrambled words keep no pattern of the originals."""
    word = (word ^ (word >> _SHIFT)) * _FIRST_FACTOR
    word = (word ^ (word >> _SHIFT)) * _SECOND_FACTOR
    return word ^ (word >> _SHIFT)


_mixed_array = cast(Any, mixed).py_func  # numpy runs the same lines, with nothing to compile


def taxon_keys(taxa: int) -> np.ndarray:
    words = np.arange(1, 2 * taxa + 1, dtype=np.uint64) * _GOLDEN
    return _mixed_array(words).reshape(taxa, 2)


@kernel
def fingerprint_splits(
    parents: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    rooted: bool,
    keys: np.ndarray,
    scratch: np.ndarray,
    sums: np.ndarray,
    prints: np.ndarray,
    split_counts: np.ndarray,
    taxon_prints: np.ndarray,
) -> int:
    """Write the fingerprints of the trees' splits, and of each tree's taxa. Returns how many.

    A clade is a run of leaves, so its fingerprint is the difference of two running sums. An
    unrooted split takes its lesser side, marked with the tree's taxa to fix the other side too.
    """
    size, branch, leaves, starts, stops = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    written = 0
    for tree in range(len(offsets) - 1):
        first, stop = offsets[tree], offsets[tree + 1]
        parent_of, taxon_of = parents[first:stop], taxon_ids[first:stop]
        find_branches(parent_of, taxon_of, rooted, size, branch)
        count = list_intervals(parent_of, taxon_of, size, branch, leaves, starts, stops)
        all_high = all_low = sums[0, 0] = sums[0, 1] = np.uint64(0)
        for leaf in range(size[0]):
            all_high += keys[leaves[leaf], 0]
            all_low += keys[leaves[leaf], 1]
            sums[leaf + 1, 0], sums[leaf + 1, 1] = all_high, all_low
        mark = mixed(all_high)
        for split in range(count):
            high = sums[stops[split], 0] - sums[starts[split], 0]
            low = sums[stops[split], 1] - sums[starts[split], 1]
            if not rooted:
                low = (all_low - low if all_high - high < high else low) + mixed(all_low)
                high = min(high, all_high - high) + mark
            prints[written + split, 0], prints[written + split, 1] = high, low
        written += count
        split_counts[tree] = count
        taxon_prints[tree, 0], taxon_prints[tree, 1] = all_high, all_low
    return written


def unrooted_prints(sides: np.ndarray, all_taxa: np.ndarray) -> np.ndarray:
    """What `fingerprint_splits` makes of rows of summed keys. `all_taxa` is one such row."""
    others = all_taxa - sides
    lesser = np.where(others[:, :1] < sides[:, :1], others, sides)
    return lesser + _mixed_array(all_taxa)


@kernel
def add_topologies(offsets: np.ndarray, ids: np.ndarray, prints: np.ndarray) -> None:
    """Add each tree's split ids to its fingerprint, in a way that ignores their order."""
    for tree in range(len(offsets) - 1):
        high, low = prints[tree, 0], prints[tree, 1]
        for entry in range(offsets[tree], offsets[tree + 1]):
            word = mixed(np.uint64(ids[entry]) + _GOLDEN)
            high += word
            low += mixed(word)
        prints[tree, 0], prints[tree, 1] = high, low


@intrinsic
def _prefetch(context: Any, array: Any, place: Any) -> Any:
    """Ask the processor to start loading array.flat[place]. Any place is safe to ask for."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        reading, keep, is_data = map(cgutils.int32_t, (0, 3, 1))
        kind = ir.FunctionType(ir.VoidType(), [address.type, *3 * [cgutils.int32_t]])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, reading, keep, is_data])

    return types.void(array, types.intp), generate


@kernel
def _number(
    prints: np.ndarray, slots: np.ndarray, known: np.ndarray, count: int, add: bool, ids: np.ndarray
) -> int:
    # Open addressing. A slot holds an id plus one, so that a table of zeros is empty. A large
    # table misses the cache at every step, so slots are fetched ahead, and then what they point to.
    mask, last = len(slots) - 1, len(prints) - 1
    for i in range(len(prints)):
        _prefetch(slots, np.int64(prints[min(i + 32, last), 1]) & mask)
        _prefetch(known, 2 * slots[np.int64(prints[min(i + 12, last), 1]) & mask] - 2)
        high, low = prints[i, 0], prints[i, 1]
        slot = np.int64(low) & mask
        id = slots[slot] - 1
        while id >= 0 and (known[id, 0] != high or known[id, 1] != low):
            slot = (slot + 1) & mask
            id = slots[slot] - 1
        if id < 0 and add:
            id = count
            count += 1
            slots[slot] = count
            known[id, 0], known[id, 1] = high, low
        ids[i] = id
    return count


class Numbering:
    """Gives fingerprints the ids 0, 1, 2 ... in the order in which they first appear."""

    def __init__(self) -> None:
        self.count = 0
        self._known = np.empty((0, 2), np.uint64)
        self._slots = np.zeros(1, np.int32)

    def add(self, prints: np.ndarray, ids: np.ndarray, expected: int = 0) -> None:
        """Write the ids of `prints`. `expected` guesses how many new ones will come later."""
        if self.count + len(prints) > len(self._known):
            self._grow(max(self.count + 2 * len(prints) + expected, self.count * 3 // 2))
        self.count = _number(prints, self._slots, self._known, self.count, True, ids)

    def find(self, prints: np.ndarray) -> np.ndarray:
        """The ids of `prints`, with -1 for those that were never added."""
        ids = np.empty(len(prints), np.int32)
        _number(prints, self._slots, self._known, self.count, False, ids)
        return ids

    @property
    def prints(self) -> np.ndarray:
        """A row for each id."""
        return self._known[: self.count]

    def _grow(self, capacity: int) -> None:
        if capacity >= 2**31:
            raise TreesetsError("The trees have too many different splits to index. Thin them.")
        old = self.prints
        self._known = np.empty((capacity, 2), np.uint64)
        self._slots = np.zeros(1 << (capacity * 3 // 2).bit_length(), np.int32)
        _number(old, self._slots, self._known, 0, True, np.empty(len(old), np.int32))


def numbered(prints: np.ndarray) -> np.ndarray:
    """The same id for equal fingerprints, counting up from 0 in order of first appearance."""
    ids = np.empty(len(prints), np.int32)
    Numbering().add(prints, ids)
    return ids


def first_of_each(ids: np.ndarray) -> np.ndarray:
    """Where each id first occurs, for ids that count up in order of first appearance."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(ids), prepend=-1))


def copies(trees: TreeSet) -> np.ndarray:
    """An id for each tree, shared by trees that are the same in every node and length."""
    prints = np.empty((len(trees), 2), np.uint64)
    bits = trees.lengths.view(np.uint64)
    _fingerprint_nodes(trees.parents, bits, trees.taxon_ids, trees.offsets, prints)
    return numbered(prints)


@kernel
def _fingerprint_nodes(
    parents: np.ndarray,
    length_bits: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    prints: np.ndarray,
) -> None:
    for tree in range(len(offsets) - 1):
        high = low = _GOLDEN
        for node in range(offsets[tree], offsets[tree + 1]):
            shape = np.uint64((np.int64(parents[node]) << 32) + taxon_ids[node])
            high = mixed(high + shape) + length_bits[node]
            low = mixed(low + length_bits[node]) + shape
        prints[tree, 0], prints[tree, 1] = high, mixed(low)


def group_prints(groups: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """`groups @ keys`, without a copy of the bool table that is eight times as large."""
    prints = np.zeros((len(groups), 2), np.uint64)  # in a kernel, this is slow to compile
    _add_keys(groups, keys, prints)
    return prints


@kernel
def _add_keys(groups: np.ndarray, keys: np.ndarray, prints: np.ndarray) -> None:
    for row in range(len(groups)):
        for taxon in range(groups.shape[1]):
            if groups[row, taxon]:
                prints[row, 0] += keys[taxon, 0]
                prints[row, 1] += keys[taxon, 1]

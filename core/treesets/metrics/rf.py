"""The Robinson-Foulds distance between all pairs, through the split index."""

from typing import Any

import numpy as np

from treesets.metrics.engine.pairs import FillRows, Pairs
from treesets.metrics.engine.postings import postings
from treesets.runtime.compiled import kernel, popcount
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet

# A split in fewer than one column in this many is cheaper as a list than as a bit in every column.
_RARE = 40
_WORDS_AT_ONCE = 4


def rf(trees: TreeSet, scale: str = "none") -> Pairs:
    """Robinson and Foulds (1981): the non-trivial splits found in only one of two trees.

    The root is ignored. `scale` divides by 2 (half), by the number of taxa (taxa), or by the number
    of splits in the two trees together (max).

    With "max", two star trees are 0 apart.
    """
    return SplitDifference(trees, False, scale)


def rf_rooted(trees: TreeSet, scale: str = "none") -> Pairs:
    """As `rf`, counting clades, so that the root matters."""
    return SplitDifference(trees, True, scale)


def scaled(values: Any, scale: str, taxa: Any, most: Any) -> Any:
    """Apply `scale` to distances. `most` is what they would be if the trees shared no branch."""
    if scale == "max":
        return np.minimum(values / np.where(most > 0, most, 1), 1)
    return values if scale == "none" else values / (2 if scale == "half" else taxa)


class SplitDifference(Pairs):
    strip = 1 << 14
    mirror = False

    def __init__(self, trees: TreeSet, rooted: bool, scale: str) -> None:
        index = split_index(trees, rooted)
        self.repeated = index.repeated
        self.scale, self.taxa = scale, len(trees.taxa)
        self.dtype = np.int32 if scale == "none" else np.float64
        self.split_counts = np.diff(index.offsets).astype(np.int32)

    def fill(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        self.against(columns)(rows, out)

    def against(self, columns: np.ndarray) -> FillRows:
        lists = postings(self.repeated, columns)
        frequent = np.flatnonzero(lists.sizes > max(1, len(columns) // _RARE))
        bit_of = np.full(len(lists.starts), -1, np.int32)
        bit_of[frequent] = np.arange(len(frequent))
        words = len(frequent) // 32 + 1
        bits = np.zeros((words, len(columns)), np.uint32)
        _set_bits(frequent, lists.starts, lists.holders, bits)
        column_trees, column_counts = columns.astype(np.int32), self.split_counts[columns]

        def fill(rows: np.ndarray, out: np.ndarray) -> None:
            counts = out if self.scale == "none" else np.empty(out.shape, np.int32)
            _count_differences(
                self.repeated.offsets,
                self.repeated.ids,
                self.split_counts,
                rows,
                column_trees,
                lists.local_ids,
                lists.starts,
                lists.holders,
                bit_of,
                bits,
                column_counts,
                np.zeros((2, words + _WORDS_AT_ONCE), np.uint32),
                counts,
            )
            if counts is not out:
                most = self.split_counts[rows, None] + column_counts if self.scale == "max" else 0
                out[:] = scaled(counts, self.scale, self.taxa, most)

        return fill


@kernel
def _set_bits(
    frequent: np.ndarray, starts: np.ndarray, holders: np.ndarray, bits: np.ndarray
) -> None:
    for bit in range(len(frequent)):
        for place in range(starts[frequent[bit]], starts[frequent[bit] + 1]):
            bits[bit >> 5, holders[place]] |= 1 << (bit & 31)


@kernel
def _count_differences(
    offsets: np.ndarray,
    ids: np.ndarray,
    split_counts: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    local_ids: np.ndarray,
    starts: np.ndarray,
    holders: np.ndarray,
    bit_of: np.ndarray,
    bits: np.ndarray,
    column_counts: np.ndarray,
    scratch: np.ndarray,
    out: np.ndarray,
) -> None:
    # A row starts as if nothing were shared, and each shared split takes 2 off. Rare splits visit
    # the columns that have them. Frequent ones are bits, and `bits` has the columns side by side
    # so that one vector instruction serves many of them.
    own, busy = scratch[0], scratch[1]
    for i in range(len(rows)):
        row, splits = out[i], ids[offsets[rows[i]] : offsets[rows[i] + 1]]
        tree, own_count = np.int32(rows[i]), split_counts[rows[i]]
        for j in range(len(row)):
            # `ids` may lack the splits of just one tree, which that tree shares with itself.
            row[j] = 2 * len(splits) if columns[j] == tree else column_counts[j] + own_count
        for split in splits:
            local = local_ids[split]
            if bit_of[local] >= 0:
                own[bit_of[local] >> 5] |= 1 << (bit_of[local] & 31)
            else:
                for place in range(starts[local], starts[local + 1]):
                    row[holders[place]] -= 2
        count = 0
        for word in range(len(bits)):
            busy[count] = word
            count += own[word] != 0
        for k in range(0, count, _WORDS_AT_ONCE):
            # Taking a word clears it, so the last group can be padded with a word already taken.
            p, q, r, s = busy[k], busy[k + 1], busy[k + 2], busy[k + 3]
            own_p, own[p] = own[p], 0
            own_q, own[q] = own[q], 0
            own_r, own[r] = own[r], 0
            own_s, own[s] = own[s], 0
            bits_p, bits_q, bits_r, bits_s = bits[p], bits[q], bits[r], bits[s]
            for j in range(len(row)):
                row[j] -= 2 * (
                    popcount(np.uint32(own_p & bits_p[j]))
                    + popcount(np.uint32(own_q & bits_q[j]))
                    + popcount(np.uint32(own_r & bits_r[j]))
                    + popcount(np.uint32(own_s & bits_s[j]))
                )

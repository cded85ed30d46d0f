"""Distances over branch lengths between all pairs, through the split index."""

import numpy as np

from treesets.metrics.engine.pairs import FillRows, Pairs
from treesets.metrics.engine.postings import postings
from treesets.metrics.rf import scaled
from treesets.runtime.compiled import inlined, kernel, vector_kernel
from treesets.runtime.memory import aligned_zeros
from treesets.runtime.tiles import spans
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet

# A split in fewer than one column in this many is cheaper as a list than as a value in each.
_RARE = 8
# A distance under this share of the sums that it was subtracted from is added up again, exactly.
_CANCELLED = 1e-4
_ROWS_AT_ONCE = 64


def wrf(trees: TreeSet, scale: str = "none") -> Pairs:
    """Robinson and Foulds (1979): the sum over splits of the difference in length.

    A split that a tree lacks has length 0 there. Pendant branches count, the root is ignored, and
    the two edges at a binary root are one. `scale` is as in `rf`.

    With "max", it divides by the total length of the two trees.
    """
    return LengthDifference(trees, False, False, scale)


def wrf_rooted(trees: TreeSet, scale: str = "none") -> Pairs:
    """As `wrf`, over clades, so that the two edges at the root stay apart."""
    return LengthDifference(trees, True, False, scale)


def kf(trees: TreeSet, scale: str = "none") -> Pairs:
    """The branch score of Kuhner and Felsenstein (1994): as `wrf`, but a root of summed squares.

    With `scale` "max", it divides by the root of all the squared lengths of the two trees.
    """
    return LengthDifference(trees, False, True, scale)


def kf_rooted(trees: TreeSet, scale: str = "none") -> Pairs:
    """As `kf`, over clades."""
    return LengthDifference(trees, True, True, scale)


class LengthDifference(Pairs):
    """Pendant branches and frequent splits are compared as vectors, and rare splits by lists."""

    strip = 256

    def __init__(self, trees: TreeSet, rooted: bool, squared: bool, scale: str) -> None:
        self.index = split_index(trees, rooted)
        self.lengths = self.index.lengths
        self.squared, self.scale, self.taxa = squared, scale, len(trees.taxa)
        self.tile_pairs = min(self.tile_pairs, (1 << 28) // self.index.most_nodes)

    def fill(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        self.against(columns)(rows, out)

    def against(self, columns: np.ndarray) -> FillRows:
        index, lengths = self.index, self.lengths
        lists = postings(index.lists, columns, with_entries=True)
        frequent = np.flatnonzero(lists.sizes > max(1, len(columns) // _RARE))
        place_of = np.full(len(lists.starts), -1, np.int32)
        place_of[frequent] = self.taxa + np.arange(len(frequent))
        width = -(-(self.taxa + len(frequent)) // 32) * 32  # whole vectors leave no slow remainder
        splits = index.offsets, index.ids, lengths.inner, lists.local_ids, place_of, self.squared

        def spread(trees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            vectors, rare = aligned_zeros(len(trees), width), np.empty(len(trees))
            _spread(*splits, lengths.pendant, trees, vectors, rare)
            return vectors, rare

        column_vectors, column_rare = spread(columns)
        listed = lists.starts, lists.holders, lengths.inner[lists.entries], columns, column_rare
        compare = _sum_squares if self.squared else _sum_differences

        def whole(vectors: np.ndarray, rare: np.ndarray) -> np.ndarray:
            return (vectors**2 if self.squared else np.abs(vectors)).sum(1) + rare

        column_whole = whole(column_vectors, column_rare) if self.scale == "max" else 0

        def fill(rows: np.ndarray, out: np.ndarray) -> None:
            scratch = np.empty(len(columns)), np.zeros(len(place_of)), np.zeros(len(place_of), bool)
            for start, stop in spans(len(rows), _ROWS_AT_ONCE):
                vectors, rare = spread(rows[start:stop])
                part = out[start:stop]
                compare(vectors, column_vectors, part)
                _add_rare(*splits, *listed, rows[start:stop], rare, *scratch, part)
                if self.scale != "none":
                    most = (
                        whole(vectors, rare)[:, None] + column_whole if self.scale == "max" else 0
                    )
                    most = np.sqrt(most) if self.squared else most
                    part[:] = scaled(part, self.scale, self.taxa, most)

        return fill


@inlined
def cost(difference: float, squared: bool) -> float:
    return difference * difference if squared else abs(difference)


@kernel
def _spread(
    offsets: np.ndarray,
    ids: np.ndarray,
    lengths: np.ndarray,
    local_ids: np.ndarray,
    place_of: np.ndarray,
    squared: bool,
    pendant: np.ndarray,
    trees: np.ndarray,
    vectors: np.ndarray,
    rare: np.ndarray,
) -> None:
    for i in range(len(trees)):
        tree, vector, total = trees[i], vectors[i], 0.0
        for entry in range(offsets[tree], offsets[tree + 1]):
            place = place_of[local_ids[ids[entry]]]
            vector[max(place, 0)] = lengths[entry]  # place 0 is a taxon's, and is written below
            total += (place < 0) * cost(lengths[entry], squared)
        rare[i] = total
        own = pendant[tree]
        for taxon in range(len(own) - 1):
            vector[taxon] = own[taxon]


@inlined
def _compare(rows: np.ndarray, columns: np.ndarray, squared: bool, out: np.ndarray) -> None:
    # Four rows by two columns: six loads feed eight sums, which all stay in registers.
    last_row, last_column = len(rows) - 1, len(columns) - 1
    for j0 in range(0, len(columns), 2):
        j1 = min(j0 + 1, last_column)
        for i0 in range(0, len(rows), 4):
            i1, i2, i3 = min(i0 + 1, last_row), min(i0 + 2, last_row), min(i0 + 3, last_row)
            a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = 0.0
            for k in range(rows.shape[1]):
                a, b = columns[j0, k], columns[j1, k]
                r0, r1, r2, r3 = rows[i0, k], rows[i1, k], rows[i2, k], rows[i3, k]
                a0, b0 = a0 + cost(r0 - a, squared), b0 + cost(r0 - b, squared)
                a1, b1 = a1 + cost(r1 - a, squared), b1 + cost(r1 - b, squared)
                a2, b2 = a2 + cost(r2 - a, squared), b2 + cost(r2 - b, squared)
                a3, b3 = a3 + cost(r3 - a, squared), b3 + cost(r3 - b, squared)
            out[i0, j0], out[i1, j0], out[i2, j0], out[i3, j0] = a0, a1, a2, a3
            out[i0, j1], out[i1, j1], out[i2, j1], out[i3, j1] = b0, b1, b2, b3


@vector_kernel
def _sum_differences(rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
    _compare(rows, columns, False, out)


@vector_kernel
def _sum_squares(rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
    _compare(rows, columns, True, out)


@kernel
def _add_rare(
    offsets: np.ndarray,
    ids: np.ndarray,
    lengths: np.ndarray,
    local_ids: np.ndarray,
    place_of: np.ndarray,
    squared: bool,
    starts: np.ndarray,
    holders: np.ndarray,
    held_lengths: np.ndarray,
    columns: np.ndarray,
    column_rare: np.ndarray,
    rows: np.ndarray,
    row_rare: np.ndarray,
    saved: np.ndarray,
    other_length: np.ndarray,
    matched: np.ndarray,
    out: np.ndarray,
) -> None:
    # Rare splits are first charged as if none were shared, and the shared ones are then refunded.
    # That subtraction loses digits when two trees are nearly the same, so such pairs are redone.
    for i in range(len(rows)):
        for j in range(len(columns)):
            saved[j] = 0
        for entry in range(offsets[rows[i]], offsets[rows[i] + 1]):
            local, own = local_ids[ids[entry]], lengths[entry]
            if place_of[local] < 0:
                for place in range(starts[local], starts[local + 1]):
                    other = held_lengths[place]
                    apart = cost(own, squared) + cost(other, squared)
                    saved[holders[place]] += apart - cost(own - other, squared)
        for j in range(len(columns)):
            charged = row_rare[i] + column_rare[j]
            total = out[i, j] + (charged - saved[j])
            if total < _CANCELLED * charged:
                splits = offsets, ids, lengths, local_ids, place_of, squared
                total = out[i, j] + _exact_rare(*splits, rows[i], columns[j], other_length, matched)
            out[i, j] = np.sqrt(total) if squared else total


@kernel
def _exact_rare(
    offsets: np.ndarray,
    ids: np.ndarray,
    lengths: np.ndarray,
    local_ids: np.ndarray,
    place_of: np.ndarray,
    squared: bool,
    row: int,
    column: int,
    other_length: np.ndarray,
    matched: np.ndarray,
) -> float:
    for entry in range(offsets[column], offsets[column + 1]):
        other_length[local_ids[ids[entry]]] = lengths[entry]
        matched[local_ids[ids[entry]]] = False
    total = 0.0
    for entry in range(offsets[row], offsets[row + 1]):
        local = local_ids[ids[entry]]
        if place_of[local] < 0:
            total += cost(lengths[entry] - other_length[local], squared)
            matched[local] = True
    for entry in range(offsets[column], offsets[column + 1]):
        local = local_ids[ids[entry]]
        if place_of[local] < 0 and not matched[local]:
            total += cost(lengths[entry], squared)
        other_length[local] = 0
    return total

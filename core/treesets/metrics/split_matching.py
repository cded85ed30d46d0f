"""Distances that pair each split of one tree with the most similar free split of the other."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from treesets.metrics.assignment import (
    COST_SHIFT,
    MOST_IN_INT32,
    WORK_ROWS,
    cheapest_matching,
    padded,
)
from treesets.metrics.engine.shape_pairs import ListedPairs, for_one_pair
from treesets.metrics.engine.shapes import Shapes
from treesets.metrics.engine.stopping import stopped
from treesets.metrics.unshared_splits import (
    Intervals,
    count_overlaps,
    list_unshared,
    split_intervals,
)
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.errors import TreesetsError
from treesets.runtime.lanes import MOST_LANES, aligned_empty, at, lane_count, load, store
from treesets.trees.tree_set import TreeSet

MOST_SPLITS = 5000
"""Splits that a tree may have and the other lack. Their table of costs then takes 200 MB."""
_BIT = 2.0**40
"""Entropies are whole multiples of 1 / _BIT, so that sums are exact and ties are real."""
_KEPT_ENTROPIES = 1 << 20
"""The most entries in `_Space.divided`."""


def clustering_information(trees: TreeSet) -> ListedPairs:
    """The clustering information distance of Smith (2020), in bits.

    Unrooted. Two matched splits cost their variation of information, and a split that is left
    over costs its entropy. Not normalised.
    """
    return _MatchingPairs(trees, information=True)


def matching_split(trees: TreeSet) -> ListedPairs:
    """The matching split distance of Bogdanowicz and Giaro (2012).

    Unrooted. Two matched splits cost the taxa that must change sides to make them equal, and a
    split that is left over costs its smaller side. Not normalised.
    """
    return _MatchingPairs(trees, information=False)


clustering_information_pair = for_one_pair(clustering_information)
matching_split_pair = for_one_pair(matching_split)


class _MatchingPairs(ListedPairs):
    def __init__(self, trees: TreeSet, information: bool) -> None:
        super().__init__(trees, rooted=False)
        self.information = information

    def steps(self) -> float:
        return self.taxon_count**2 * (0.5 + self.taxon_count / 100)

    def measure(
        self, shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray
    ) -> None:
        match_shapes(shapes, pairs, values, flag, information=self.information)


def match_shapes(
    shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray, *, information: bool
) -> None:
    """Set a value for each row of `pairs`, two unrooted shapes, or give up once `flag` is raised.

    With `information` it is the clustering information distance, and otherwise matching split.
    """
    taxa = shapes.taxa.shape[1]
    entropies = _entropies(taxa if information else 0)
    if unshared := _match_pairs(
        split_intervals(shapes), pairs, entropies, _space(taxa, information), values, flag
    ):
        raise TreesetsError(
            f"One tree has {unshared:,} splits that another lacks, and this metric can match "
            f"{MOST_SPLITS:,} at most. Choose rf, path or quartet for trees as large as these."
        )
    if information:
        values /= _BIT


@lru_cache(maxsize=256)
def _entropies(taxa: int) -> np.ndarray:
    """What a group of each size, from none to all of the taxa, adds to an entropy."""
    shares = np.arange(1, taxa + 1) / max(taxa, 1)
    return np.concatenate([[0], np.rint(-shares * np.log2(shares) * _BIT)]).astype(np.int64)


class _Space(NamedTuple):
    """What one thread works in."""

    most: int
    """The most splits of a tree that there is room to match."""
    lists: np.ndarray
    """The starts and sizes of the splits that only the first tree has, and then only the second."""
    before: np.ndarray
    """Room for `count_overlaps`."""
    costs: np.ndarray
    """Overlaps, which are then replaced by costs."""
    hints: np.ndarray
    matching: np.ndarray
    divided: np.ndarray
    """Rows that `_divided_sides` keeps from pair to pair."""
    divided_sizes: np.ndarray
    """The size of split that each of those rows is for."""


def _space(taxa: int, information: bool) -> _Space:
    most, wide = min(taxa, MOST_SPLITS), (taxa // MOST_LANES + 1) * MOST_LANES
    dtype = np.int64 if information or taxa // 2 > MOST_IN_INT32 else np.int32
    narrow = aligned_empty(4 + MOST_LANES, wide, dtype=np.int32)
    rows = aligned_empty(1 + WORK_ROWS, wide, dtype=dtype)
    kept = 1 << min(taxa, _KEPT_ENTROPIES // taxa // 2).bit_length() if information else 0
    return _Space(
        most=most,
        lists=narrow[:4],
        before=narrow[4:],
        costs=aligned_empty((most + 1) * (most + MOST_LANES), dtype=dtype),
        hints=rows[0],
        matching=rows[1:],
        divided=np.empty((kept, taxa + 2), np.int64),
        divided_sizes=np.full(kept, -1),
    )


@lean_kernel
def _match_pairs(
    splits: Intervals,
    pairs: np.ndarray,
    entropies: np.ndarray,
    space: _Space,
    values: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Returns 0, or the number of splits in a pair that has too many.

    Both costs obey the triangle inequality, so a best matching pairs each shared split with
    itself and only the others need matching. Empty splits pad the shorter list. The shared splits
    do not cut the problem into parts: a best matching may reach across them.
    """
    lists, marked = space.lists, -1
    for pair in range(len(pairs)):
        if stopped(flag):
            break
        a, b = min(pairs[pair, 0], pairs[pair, 1]), max(pairs[pair, 0], pairs[pair, 1])
        if a != marked:
            list_unshared(splits, a, b, lists[0], lists[1])  # only to mark its splits
        in_b = list_unshared(splits, b, a, lists[2], lists[3])
        in_a = list_unshared(splits, a, b, lists[0], lists[1])
        count, marked = max(in_a, in_b), a
        if count > space.most:
            return count
        width = padded(count, space.costs)
        for split in range(in_a, count):
            lists[0, split], lists[1, split] = 0, 0
        for split in range(in_b, width):
            lists[2, split], lists[3, split] = 0, 0
        count_overlaps(splits, a, b, lists, (count, width), space.before, space.costs)
        if len(entropies) > 1:
            factor, apart = 2, _price_information(space, count, entropies)
        else:
            factor, apart = 1, 0
            _price_moves(space, count, splits.taxa.shape[1])
        total = cheapest_matching(space.costs, count, space.hints, space.matching, flag)
        values[pair] = factor * total - apart
    return 0


@step
def _price_information(space: _Space, count: int, entropies: np.ndarray) -> int:
    """Turn overlaps into joint entropies, and return the sum of the splits' own entropies.

    The variation of information is twice the joint entropy less the two splits' own, which add up
    to the same for every matching. With a column's own entropy as its hint, each row first tries
    the column that tells most about it, and on posterior trees the search is a fifth as long.
    Between large unrelated trees that leaves many columns nearly tied. A hint that is 1/64 larger
    halved their search in trials at 1,000 and 2,000 taxa.
    """
    costs, sizes, taxa = space.costs, space.lists[3], len(entropies) - 1
    width, lanes, apart = padded(count, costs), lane_count(costs), 0
    unrelated = count > 256 and 3 * count > 2 * taxa
    for column in range(width):
        entropy = entropies[at(sizes[column])] + entropies[at(taxa - sizes[column])]
        space.hints[column] = -(entropy + (entropy >> 6 if unrelated else 0)) << COST_SHIFT
        apart += entropy
    for row in range(count):
        own = space.lists[1, row]
        apart += entropies[at(own)] + entropies[at(taxa - own)]
        inside, outside = _divided_sides(space, own, entropies)
        for left in range(0, width, lanes):
            for lane in range(lanes):
                cell = at(row * width + left + lane)
                both = costs[cell]
                costs[cell] = inside[at(both)] + outside[at(sizes[at(left + lane)] - both)]
    return apart


@step
def _divided_sides(
    space: _Space, size: int, entropies: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """What each side of a split adds to a joint entropy if 0, 1, 2 ... taxa are parted from it."""
    slot, rest = at(size & (len(space.divided) - 1)), len(entropies) - 1 - size
    inside, outside = space.divided[slot], space.divided[slot, at(size + 1) :]
    if space.divided_sizes[slot] != size:
        space.divided_sizes[slot] = size
        for part in range(size + 1):
            inside[part] = (entropies[part] + entropies[at(size - part)]) << COST_SHIFT
        for part in range(rest + 1):
            outside[part] = (entropies[part] + entropies[at(rest - part)]) << COST_SHIFT
    return inside, outside


@step
def _price_moves(space: _Space, count: int, taxa: int) -> None:
    """Turn overlaps into the taxa that must change sides.

    A hint of the whole smaller side would make a row's ancestors all tie. Three quarters of it left
    the least searching in trials on posterior, bootstrap and random trees.
    """
    costs, sizes, width = space.costs, space.matching[0], padded(count, space.costs)
    for column in range(width):
        sizes[column] = size = space.lists[3, column]
        space.hints[column] = -(3 * min(size, taxa - size) >> 2) << COST_SHIFT
    for row in range(count):
        own = space.lists[1, row]
        for left in range(0, width, lane_count(costs)):
            moved = own + load(sizes, left) - (load(costs, row * width + left) << 1)
            store(costs, row * width + left, min(moved, taxa - moved) << COST_SHIFT)

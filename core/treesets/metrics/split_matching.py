"""Distances that pair each split of one tree with the most similar free split of the other."""

from typing import NamedTuple

import numpy as np

from treesets.metrics.assignment import WORK_ROWS, cheapest_matching
from treesets.metrics.engine.shape_pairs import ListedPairs, for_one_pair
from treesets.metrics.engine.shapes import Shapes, cross_places, find_twins
from treesets.metrics.engine.stopping import stopped
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree_set import TreeSet

MOST_SPLITS = 5000
"""Splits that a tree may have and the other lack. Their table of costs then takes 200 MB."""
BIT = 2.0**40
"""Entropies are whole multiples of 1 / BIT, so that sums are exact and ties are real."""


def clustering_information(trees: TreeSet) -> ListedPairs:
    """The clustering information distance of Smith (2020), in bits.

    Unrooted. Two matched splits cost their variation of information, and a split that is left
    over costs its entropy. Not normalised.
    """
    entropies = np.empty(len(trees.taxa) + 1, np.int64)
    fill_entropies(len(trees.taxa), entropies)
    return _MatchingPairs(trees, entropies)


def matching_split(trees: TreeSet) -> ListedPairs:
    """The matching split distance of Bogdanowicz and Giaro (2012).

    Unrooted. Two matched splits cost the taxa that must change sides to make them equal, and a
    split that is left over costs its smaller side. Not normalised.
    """
    return _MatchingPairs(trees, np.empty(0, np.int64))


clustering_information_pair = for_one_pair(clustering_information)
matching_split_pair = for_one_pair(matching_split)


class _MatchingPairs(ListedPairs):
    def __init__(self, trees: TreeSet, entropies: np.ndarray) -> None:
        super().__init__(trees, rooted=False)
        self.entropies = entropies

    def steps(self) -> float:
        return self.taxon_count**2 * (2 + self.taxon_count / 20)

    def measure(
        self, shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray
    ) -> None:
        space = matching_space(self.taxon_count)
        if unshared := _match_pairs(shapes, pairs, self.entropies, space, values, flag):
            raise too_many_splits(unshared)
        if len(self.entropies):
            values /= BIT


class MatchingSpace(NamedTuple):
    """The arrays that `match_pair` works in."""

    nodes: np.ndarray
    costs: np.ndarray
    matching: np.ndarray


def matching_space(taxa: int) -> MatchingSpace:
    """Room for one thread to match trees of up to so many taxa."""
    most = min(taxa, MOST_SPLITS)
    return MatchingSpace(
        np.empty((10, 2 * taxa), np.int32),
        np.empty(most * most, np.int64),
        np.empty((WORK_ROWS, most), np.int64),
    )


def too_many_splits(unshared: int) -> TreesetsError:
    """The error for a pair that `match_pair` has refused."""
    return TreesetsError(
        f"One tree has {unshared:,} splits that another lacks, and this metric can match "
        f"{MOST_SPLITS:,} at most. Choose rf, path or quartet for trees as large as these."
    )


@lean_kernel
def fill_entropies(taxa: int, entropies: np.ndarray) -> None:
    """Set entry k, from 0 to `taxa`, to what a group of k of the taxa adds to an entropy."""
    entropies[0] = 0
    for size in range(1, taxa + 1):
        share = size / taxa
        entropies[size] = np.rint(-share * np.log2(share) * BIT)


@lean_kernel
def _match_pairs(
    shapes: Shapes,
    pairs: np.ndarray,
    entropies: np.ndarray,
    space: MatchingSpace,
    values: np.ndarray,
    flag: np.ndarray,
) -> int:
    """Returns 0, or the number of splits in a pair that has too many."""
    taxa = shapes.taxa.shape[1]
    for pair in range(len(pairs)):
        if stopped(flag):
            break
        total = match_pair(shapes, pairs[pair, 0], pairs[pair, 1], taxa, entropies, space, flag)
        if total < 0:
            return -total
        values[pair] = total
    return 0


@lean_kernel
def match_pair(
    shapes: Shapes,
    a: int,
    b: int,
    taxa: int,
    entropies: np.ndarray,
    space: MatchingSpace,
    flag: np.ndarray,
) -> int:
    """The cost of the best matching, or minus the number of splits if there are too many.

    The rows of `shapes` may be wider than `taxa` needs. With `entropies` for that many taxa the
    cost is in units of 1 / BIT bits, and with an empty array it is in taxa moved.

    Both costs obey the triangle inequality, so a best matching pairs each shared split with
    itself and only the others need matching. Empty splits pad the shorter list.
    """
    work, matching_work = space.nodes, space.matching
    twins, starts, sizes, scratch = work[0:2], work[2:4], work[4:6], work[6:10]
    find_twins(shapes, a, b, twins, scratch)
    in_a = _list_unshared(shapes, a, twins[0], starts[0], sizes[0])
    in_b = _list_unshared(shapes, b, twins[1], starts[1], sizes[1])
    count = max(in_a, in_b)
    if count > matching_work.shape[1]:
        return -count
    for split in range(min(in_a, in_b), count):
        shorter = 0 if in_a < in_b else 1
        starts[shorter, split], sizes[shorter, split] = 0, 0
    costs = space.costs[: count * count].reshape(count, count)
    places = scratch[0, :taxa]
    cross_places(shapes, a, b, places)
    _price_splits(starts, sizes, places, entropies, scratch[1], matching_work[0], costs)
    return cheapest_matching(costs, matching_work, flag)


@step
def _list_unshared(
    shapes: Shapes, tree: int, twins: np.ndarray, starts: np.ndarray, sizes: np.ndarray
) -> int:
    count = 0
    for node in range(shapes.nodes[tree]):
        starts[count], sizes[count] = shapes.starts[tree, node], shapes.sizes[tree, node]
        count += twins[node] < 0
    return count


@step
def _price_splits(
    starts: np.ndarray,
    sizes: np.ndarray,
    places: np.ndarray,
    entropies: np.ndarray,
    before: np.ndarray,
    column_entropies: np.ndarray,
    costs: np.ndarray,
) -> None:
    """A running count of a row's taxa along the second tree gives each overlap by subtraction.

    Unsigned indices spare each look-up numba's test for counting from the end.
    """
    taxa, index = len(places), np.uint32
    if len(entropies):
        for column in range(len(costs)):
            size = sizes[1, column]
            column_entropies[column] = entropies[size] + entropies[taxa - size]
    for row in range(len(costs)):
        first, own = starts[0, row], sizes[0, row]
        before[0] = seen = 0
        for place in range(taxa):
            seen += int(index(places[place] - first) < index(own))
            before[place + 1] = seen
        row_entropy = entropies[own] + entropies[taxa - own] if len(entropies) else 0
        for column in range(len(costs)):
            start, size = starts[1, column], sizes[1, column]
            both = before[index(start + size)] - before[index(start)]
            if len(entropies):
                joint = (
                    entropies[index(both)]
                    + entropies[index(own - both)]
                    + entropies[index(size - both)]
                    + entropies[index(taxa - own - size + both)]
                )
                costs[row, column] = 2 * joint - row_entropy - column_entropies[column]
            else:
                moved = own + size - 2 * both
                costs[row, column] = min(moved, taxa - moved)

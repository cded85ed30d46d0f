"""Pairs of trees pruned to the taxa that they share, written straight into `Shapes`."""

from typing import NamedTuple

import numpy as np

from treesets.metrics.engine.shapes import Shapes, wide
from treesets.runtime.compiled import lean_kernel, step
from treesets.runtime.lanes import at
from treesets.trees.tree_set import TreeSet


class _Nodes(NamedTuple):
    parents: np.ndarray
    taxon_ids: np.ndarray
    ends: np.ndarray
    """For each node, the first that comes after all its descendants."""


class _Room(NamedTuple):
    numbers: np.ndarray
    """Each taxon's number among the shared ones, or -1. Inner nodes look up a spare last -1."""
    before: np.ndarray
    """For each old node, the shared taxa that come before it."""
    leaves: np.ndarray
    """The numbers of those taxa, from left to right."""
    sizes: np.ndarray
    """For each old node, the shared taxa below it once the tree is hung anew."""
    places: np.ndarray
    """For each old node, the new one that stands for it."""


class PairPruner:
    """Makes shapes for metrics that use neither branch lengths nor the order of children.

    So these shapes have no lengths, and children stand in any order. Taxa are numbered by their
    ids. Otherwise they are as `standard_shapes` makes them.
    """

    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        self.offsets, self.rooted = trees.offsets, rooted
        self.most_nodes = int(np.diff(trees.offsets).max())
        self.nodes = _Nodes(trees.parents, trees.taxon_ids, np.empty_like(trees.parents))
        _find_ends(trees.parents, trees.offsets, self.nodes.ends)

    def shapes(self, first: np.ndarray, second: np.ndarray, has: np.ndarray, taxa: int) -> Shapes:
        """Rows 2k and 2k + 1 are pair k. `has` is as `presence` gives it.

        Each pair must share exactly so many taxa, and at least three.
        """
        rows = 2 * len(first)
        parents, starts, sizes = np.empty((3, rows, 2 * taxa), np.int32)
        order, leaves = np.empty((2, rows, taxa), np.int32)
        nodes, lengths = np.empty(rows, np.int32), np.empty((rows, 0))
        shapes = Shapes(nodes, parents, lengths, starts, sizes, order, leaves)
        room = _Room(*np.empty((5, max(self.most_nodes + 1, has.shape[1])), np.int32))
        pairs = has.view(np.uint8), first, second
        _prune_pairs(self.nodes, self.offsets, *pairs, self.rooted, room, shapes)
        return shapes


@lean_kernel
def _find_ends(parents: np.ndarray, offsets: np.ndarray, ends: np.ndarray) -> None:
    for tree in range(len(offsets) - 1):
        first, count = offsets[tree], offsets[tree + 1] - offsets[tree]
        for node in range(count):
            ends[first + node] = node + 1
        for node in range(count - 1, 0, -1):
            parent = first + parents[first + node]
            ends[parent] = max(ends[parent], ends[first + node])


@lean_kernel
def _prune_pairs(
    nodes: _Nodes,
    offsets: np.ndarray,
    has: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    rooted: bool,
    room: _Room,
    shapes: Shapes,
) -> None:
    numbers = room.numbers[: has.shape[1]]
    for pair in range(len(first)):
        one, other, count = has[first[pair]], has[second[pair]], 0
        for taxon in range(len(numbers)):
            shared = int(one[taxon] & other[taxon])
            count += shared
            numbers[taxon] = count * shared - 1
        for side in range(2):
            tree = second[pair] if side else first[pair]
            own = slice(offsets[tree], offsets[tree + 1])
            old = _Nodes(nodes.parents[own], nodes.taxon_ids[own], nodes.ends[own])
            _prune_tree(old, numbers, rooted, room, shapes, 2 * pair + side)


@step
def _prune_tree(
    old: _Nodes, numbers: np.ndarray, rooted: bool, room: _Room, shapes: Shapes, row: int
) -> None:
    """An unrooted tree is copied from the node beside taxon 0 up to the old root, each node of that
    path becoming the last child of the one before."""
    before, sizes, places = room.before, room.sizes, room.places
    taxa = node_of_zero = 0
    for node in range(len(old.parents)):
        before[node] = taxa
        room.leaves[at(taxa)] = number = numbers[old.taxon_ids[node]]
        taxa += number >= 0
        node_of_zero += node * (number == 0)
    before[len(old.parents)] = taxa

    parents, starts, new_sizes = shapes.parents[row], shapes.starts[row], shapes.sizes[row]
    parents[0], starts[0], new_sizes[0] = -1, 0, taxa
    if rooted:
        sizes[0], places[0] = taxa, 0
        count, _ = _copy_nodes(old, 1, len(old.parents), room, shapes, row, 1, 0)
    else:
        parents[1], starts[1], new_sizes[1] = 0, 0, 1
        shapes.taxa[row, 0] = 0
        count, place, below = 2, 1, node_of_zero
        sizes[below], places[below] = taxa - 1, 0
        while below > 0 and place < taxa:
            node = old.parents[below]
            sizes[node], places[node] = taxa - place, places[below]
            if 1 < sizes[node] < sizes[below]:
                parents[count], starts[count], new_sizes[count] = places[below], place, sizes[node]
                places[node] = count
                count += 1
            elif sizes[node] == 1:  # the last taxon is written where it is found, as a leaf
                sizes[node] = sizes[below]
            for first, stop in (
                (node + 1, wide(below)),
                (wide(old.ends[below]), wide(old.ends[node])),
            ):
                count, place = _copy_nodes(old, first, stop, room, shapes, row, count, place)
            below = node
    shapes.nodes[row], order, leaves = count, shapes.taxa[row], shapes.leaves[row]
    for node in range(count):  # of the nodes that start at one place, the last is the leaf
        leaves[at(order[at(starts[node])])] = node


@step
def _copy_nodes(
    old: _Nodes,
    first: int,
    stop: int,
    room: _Room,
    shapes: Shapes,
    row: int,
    count: int,
    place: int,
) -> tuple[int, int]:
    """Copy a run of old nodes after `count` nodes and `place` leaves. Returns both anew.

    Of the nodes that are left with the same taxa, the highest stands for all. Every node is written
    and only some are kept, since a jump would be mispredicted.
    """
    before, sizes, places = room.before, room.sizes, room.places
    parents, starts, new_sizes = shapes.parents[row], shapes.starts[row], shapes.sizes[row]
    order, leaves = shapes.taxa[row, place:], room.leaves[before[first] : before[stop]]
    for leaf in range(len(leaves)):
        order[leaf] = leaves[leaf]
    for node in range(at(first), at(stop)):
        parent = at(old.parents[node])
        sizes[node] = size = before[at(old.ends[node])] - before[node]
        stays = int((size > 0) & (size < sizes[parent]))
        new, above = at(count), places[parent]
        parents[new], starts[new], new_sizes[new] = above, place, size
        places[node] = above + stays * (count - above)
        count += stays
        place += stays & (size == 1)
    return count, place

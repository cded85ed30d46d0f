"""Trees in a standard form, so that no metric can depend on how a tree was written."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from treesets.runtime.compiled import lean_kernel, step
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet

wide: Any = np.int64
"""Gives an integer one type in a kernel. numba compiles anew for an int32 and for each literal."""


class Shapes(NamedTuple):
    """A row for each tree, with nodes in preorder and no node that has only one child.

    Taxa are numbered in the order of their names, and children stand in the order of their first
    taxon. An unrooted tree hangs from the node beside taxon 0, so each of its splits is the clade
    of a node. Read from left to right, the leaves of a clade take up a run of places.
    """

    nodes: np.ndarray
    """How many nodes of each row are in use."""
    parents: np.ndarray
    lengths: np.ndarray
    starts: np.ndarray
    """The place of each node's first leaf."""
    sizes: np.ndarray
    """How many leaves each node has below it. Leaves, and nothing else, have 1."""
    taxa: np.ndarray
    """The taxon at each place."""
    leaves: np.ndarray
    """The node of each taxon."""


@lru_cache(maxsize=16)
def taxon_ranks(taxa: tuple[str, ...]) -> np.ndarray:
    """Each taxon's number in the order of names."""
    keys = [taxon_key(name) for name in taxa]
    ranks = np.empty(len(keys), np.int32)
    ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
    return ranks


def standard_shapes(trees: TreeSet, chosen: np.ndarray, ranks: np.ndarray, rooted: bool) -> Shapes:
    """The chosen trees, each of which has every one of at least two taxa."""
    by_node, by_taxon = (len(chosen), 2 * len(ranks)), (len(chosen), len(ranks))
    shapes = Shapes(
        nodes=np.empty(len(chosen), np.int32),
        parents=np.empty(by_node, np.int32),
        lengths=np.empty(by_node),
        starts=np.empty(by_node, np.int32),
        sizes=np.empty(by_node, np.int32),
        taxa=np.empty(by_taxon, np.int32),
        leaves=np.empty(by_taxon, np.int32),
    )
    firsts, stops = trees.offsets[chosen], trees.offsets[chosen + 1]
    longest = int((stops - firsts).max())
    columns = trees.parents, trees.lengths, trees.taxon_ids
    work = np.empty((5, longest), np.int32), np.empty(longest)
    _standardize(*columns, firsts, stops, ranks, rooted, shapes, *work)
    return shapes


@lean_kernel
def _standardize(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    firsts: np.ndarray,
    stops: np.ndarray,
    ranks: np.ndarray,
    rooted: bool,
    shapes: Shapes,
    links: np.ndarray,
    branches: np.ndarray,
) -> None:
    above, last_child, sibling = links[0], links[1], links[2]
    for tree in range(len(firsts)):
        first, leaves = firsts[tree], shapes.leaves[tree]
        for node in range(stops[tree] - first):
            above[node], branches[node] = parents[first + node], lengths[first + node]
            last_child[node] = -1
            if taxon_ids[first + node] >= 0:
                leaves[ranks[taxon_ids[first + node]]] = node

        top = wide(0 if rooted else leaves[0])
        node, below, length = top, -1, 0.0
        while node >= 0:  # turn round the path from the new top to the old root
            upper, upper_length = above[node], branches[node]
            above[node], branches[node] = below, length
            node, below, length = upper, node, upper_length

        # Climbing from the taxa in turn lists children in order with no sorting, and never
        # reaches a stub that was left above the old root.
        for taxon in range(len(leaves)):
            node, is_new = leaves[taxon], True
            while is_new and node != top:
                is_new = last_child[above[node]] < 0
                sibling[node] = last_child[above[node]]
                last_child[above[node]] = node
                node = above[node]
        _write_shape(shapes, tree, top, rooted, links, branches, taxon_ids[first:], ranks)


@step
def _write_shape(
    shapes: Shapes,
    tree: int,
    top: int,
    rooted: bool,
    links: np.ndarray,
    branches: np.ndarray,
    taxon_ids: np.ndarray,
    ranks: np.ndarray,
) -> None:
    last_child, sibling, waiting, waiting_parents = links[1], links[2], links[3], links[4]
    parents, lengths = shapes.parents[tree], shapes.lengths[tree]
    starts, sizes = shapes.starts[tree], shapes.sizes[tree]
    count, place, height = 0, 0, 1
    waiting[0], waiting_parents[0] = top, -1
    while height:
        height -= 1
        node, parent = waiting[height], waiting_parents[height]
        length = branches[node]
        while last_child[node] >= 0 and sibling[last_child[node]] < 0:
            node = last_child[node]
            length += branches[node]
        is_unrooted_top = count == 0 and not rooted
        if is_unrooted_top:
            # The way down from taxon 0 was its own branch. Write it as the root's first child.
            parents[0], starts[0], sizes[0] = -1, 0, 0
            parents[1], starts[1], sizes[1], lengths[1] = 0, 0, 1, length
            shapes.taxa[tree, 0], shapes.leaves[tree, 0] = 0, 1
            count, place, parent, length = 2, 1, 0, 0.0
        if not is_unrooted_top or last_child[node] < 0:
            parents[count], lengths[count], starts[count], sizes[count] = parent, length, place, 0
            if last_child[node] < 0:
                taxon = ranks[taxon_ids[node]]
                shapes.taxa[tree, place], shapes.leaves[tree, taxon], sizes[count] = taxon, count, 1
                place += 1
            parent = count
            count += 1
        child = last_child[node]
        while child >= 0:
            waiting[height], waiting_parents[height] = child, parent
            height += 1
            child = sibling[child]
    shapes.nodes[tree], lengths[0] = count, 0.0
    for node in range(count - 1, 0, -1):
        sizes[parents[node]] += sizes[node]


@step
def find_twins(shapes: Shapes, a: int, b: int, twins: np.ndarray, work: np.ndarray) -> None:
    """For each node of tree a (row 0) and b (row 1), the other's node with its clade, or -1.

    A clade of b is one of a's if its leaves are a run of places in a (Day 1985). No two first
    children end at the same place and no two other nodes start at one, so two tables find the run.
    """
    lowest, highest, by_start, by_end = work[0], work[1], work[2], work[3]
    starts, sizes = shapes.starts[a], shapes.sizes[a]
    for place in range(shapes.sizes[a, 0]):
        by_start[place], by_end[place] = 0, 0
    for node in range(shapes.nodes[a]):
        twins[0, node] = -1
        if node > 0 and shapes.parents[a, node] == node - 1:
            by_end[starts[node] + sizes[node] - 1] = node
        else:
            by_start[starts[node]] = node
    for node in range(shapes.nodes[b]):
        lowest[node], highest[node], twins[1, node] = len(starts), -1, -1
    for node in range(shapes.nodes[b] - 1, -1, -1):
        size, parent = shapes.sizes[b, node], shapes.parents[b, node]
        if size == 1:
            place = starts[shapes.leaves[a, shapes.taxa[b, shapes.starts[b, node]]]]
            lowest[node], highest[node] = place, place
        low, high = lowest[node], highest[node]
        if high - low + 1 == size:
            twin = by_start[low] if sizes[by_start[low]] == size else by_end[high]
            if sizes[twin] == size and starts[twin] == low:
                twins[0, twin], twins[1, node] = node, twin
        if parent >= 0:
            lowest[parent], highest[parent] = min(lowest[parent], low), max(highest[parent], high)


@step
def cross_places(shapes: Shapes, a: int, b: int, places: np.ndarray) -> None:
    """For each place in tree b, where the same taxon stands in tree a."""
    for place in range(shapes.sizes[a, 0]):
        places[place] = shapes.starts[a, shapes.leaves[a, shapes.taxa[b, place]]]

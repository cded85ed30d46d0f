"""Turn clades so that the smaller comes first at every node."""

import numpy as np

from treesets.runtime.compiled import lean_kernel
from treesets.trees.rebuilding import Nodes, Reshaped, rebuild
from treesets.trees.tree_set import TreeSet

_SIZE, _LEAVES, _CHAIN, _NEXT, _TAKEN, _PLACE = range(6)  # the rows of the kernel's scratch


def ladderize(trees: TreeSet) -> TreeSet:
    """Order each node's children by their numbers of taxa. Equal ones keep their order."""
    return rebuild(trees, "Ladderizing trees", _reshape)


def _reshape(old: Nodes, new: Reshaped, _: slice) -> None:
    scratch = np.empty((6, np.diff(old.offsets).max()), np.int64)
    _order_nodes(old.parents, old.taxon_ids, old.offsets, scratch, new.parents, new.nodes)
    used = slice(old.offsets[-1])
    new.lengths[used], new.branches[used] = old.lengths[new.nodes[used]], new.nodes[used]
    new.offsets[:] = old.offsets


@lean_kernel
def _order_nodes(
    parents: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    scratch: np.ndarray,
    new_parents: np.ndarray,
    sources: np.ndarray,
) -> None:
    # The nodes with each number of leaves are chained in order. That takes the place of a stable
    # sort, which numba needs over a second to compile.
    for tree in range(len(offsets) - 1):
        first, count = offsets[tree], offsets[tree + 1] - offsets[tree]
        for node in range(count):
            scratch[_SIZE, node], scratch[_LEAVES, node] = 1, taxon_ids[first + node] >= 0
            scratch[_CHAIN, node] = scratch[_TAKEN, node] = scratch[_PLACE, node] = 0
        for node in range(count - 1, 0, -1):
            parent, leaves = parents[first + node], scratch[_LEAVES, node]
            scratch[_SIZE, parent] += scratch[_SIZE, node]
            scratch[_LEAVES, parent] += leaves
            scratch[_NEXT, node], scratch[_CHAIN, leaves] = scratch[_CHAIN, leaves], node
        # A node comes after its parent, and after the nodes of the sisters that go before it.
        for leaves in range(count):
            node = scratch[_CHAIN, leaves]
            while node:
                scratch[_PLACE, node] = 1 + scratch[_TAKEN, parents[first + node]]
                scratch[_TAKEN, parents[first + node]] += scratch[_SIZE, node]
                node = scratch[_NEXT, node]
        new_parents[first], sources[first] = -1, first
        for node in range(1, count):
            parent = scratch[_PLACE, parents[first + node]]
            scratch[_PLACE, node] += parent
            at = first + scratch[_PLACE, node]
            new_parents[at], sources[at] = parent, first + node

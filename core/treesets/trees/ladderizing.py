"""Turn clades so that the smaller comes first at every node."""

import numpy as np

from treesets.trees.rebuilding import Nodes, Reshaped, rebuild
from treesets.trees.tree_set import TreeSet


def ladderize(trees: TreeSet) -> TreeSet:
    """Order each node's children by their numbers of taxa. Equal ones keep their order."""
    return rebuild(trees, "Ladderizing trees", _reshape)


def _reshape(old: Nodes, new: Reshaped, _: slice) -> None:
    # No kernel: this is nearly always done to one tree, which would never repay the compiling.
    count = len(old.parents)
    firsts = np.repeat(old.offsets[:-1], np.diff(old.offsets))
    children, parents = np.flatnonzero(old.parents >= 0), firsts + old.parents
    stops = _last_descendants(count, children, parents[children]) + 1
    passed = np.append(0, np.cumsum(old.taxon_ids >= 0))
    leaves = passed[stops] - passed[:-1]
    children = children[np.argsort(parents[children] * count + leaves[children], kind="stable")]

    # A node comes after its parent, and after the nodes of the sisters that go before it.
    sizes, is_first = stops[children] - children, np.diff(parents[children], prepend=-1) > 0
    before = np.cumsum(sizes) - sizes
    steps = np.zeros(count)
    steps[children] = 1 + before - np.maximum.accumulate(before * is_first)
    # Each step counts for its node's whole clade, which is a run of nodes.
    places = np.cumsum(steps - np.bincount(stops, steps)[:count]).astype(np.int64)

    sources = new.nodes[:count]
    sources[firsts + places] = np.arange(count)
    new.parents[:count] = np.where(old.parents < 0, -1, places[parents])[sources]
    new.lengths[:count], new.branches[:count] = old.lengths[sources], sources
    new.offsets[:] = old.offsets


def _last_descendants(count: int, children: np.ndarray, parents: np.ndarray) -> np.ndarray:
    """Follow each node's last child down to a leaf, twice as far in each round."""
    last = np.arange(count)
    np.maximum.at(last, parents, children)
    while not np.array_equal(further := last[last], last):
        last = further
    return last

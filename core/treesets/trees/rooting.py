"""Move the roots of trees: to an outgroup, to the midpoint, or to a given branch.

No path between two taxa changes its length. Support stays with its split, so both branches of a new
root have the support of the one that was cut. An old root with two children is removed, as is a
stem above it. Other nodes with one child stay.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.guessed_roots import with_rooting
from treesets.trees.rebuilding import (
    Nodes,
    Reshaped,
    better_supported,
    clade_sums,
    describe_some,
    first_fork,
    joint_length,
    put,
    rebuild,
)
from treesets.trees.root_places import (
    HALFWAY,
    ON_NODE,
    STAYS,
    RootPlaces,
    midpoints,
    outgroup_branches,
)
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet


def root_on_outgroup(trees: TreeSet, outgroup: Sequence[str]) -> TreeSet:
    """Root each tree halfway along the branch between the outgroup and the other taxa.

    A rooted tree whose root is on that branch is left alone. Where there is no such branch, the
    root goes above the largest group of outgroup taxa that has the first one named. A tree that
    lacks the whole outgroup, or has nothing else, stays as it is. Each case gets a warning.
    """
    ids = list(dict.fromkeys(trees.taxon_id(name) for name in outgroup))
    names = listing(trees.taxa[taxon] for taxon in ids)
    places, present, together = outgroup_branches(trees, ids)
    rootable = together > 0
    if len(trees) and not rootable.any():
        raise TreesetsError(
            f"No tree can be rooted on {names}: none has both a taxon of the outgroup and another."
        )
    if (which := present == 0).any():
        progress.warn(
            f"The outgroup ({names}) is missing from {describe_some(trees, which)}. "
            "Such trees are not rerooted."
        )
    if (which := (present > 0) & ~rootable).any():
        progress.warn(
            f"There is nothing but the outgroup in {describe_some(trees, which)}. "
            "Such trees are not rerooted."
        )
    if (which := rootable & (present < len(ids))).any():
        progress.warn(
            f"Part of the outgroup ({names}) is missing from {describe_some(trees, which)}. "
            "Such trees are rooted on the rest of it."
        )
    if (which := rootable & (together < present)).any():
        progress.warn(
            f"No branch parts the outgroup ({names}) from the other taxa in "
            f"{describe_some(trees, which)}. Such trees are rooted on the first of its taxa that "
            "they have, with any others that group with it."
        )
    return with_rooting(_rerooted(trees, places), trees.rooted | rootable)


def root_at_midpoint(trees: TreeSet) -> TreeSet:
    """Root each tree halfway along its longest path between two taxa."""
    places, longest = midpoints(trees)
    if (which := ~(longest > 0)).any():
        raise TreesetsError(
            "Midpoint rooting needs a length for every branch, and two taxa some way apart. "
            f"That fails for {describe_some(trees, which)}."
        )
    return with_rooting(_rerooted(trees, places), True)


def root_on_branch(tree: Tree, node: int) -> Tree:
    """One tree, rooted halfway along the branch above a node."""
    if not 0 <= node < len(tree):
        raise TreesetsError(f"The tree's nodes run from 0 to {len(tree) - 1}, not to {node}.")
    if node <= first_fork(tree.parents)[0]:
        raise TreesetsError(f"All the taxa are below node {node}, so no root fits above it.")
    return _rerooted_tree(tree, node, HALFWAY)


def _rerooted_tree(tree: Tree, node: int, distance: float) -> Tree:
    places = RootPlaces(np.array([node], np.int64), np.array([distance], np.float64))
    return replace(_rerooted(TreeSet.from_trees([tree]), places)[0], name=tree.name, rooted=True)


def _rerooted(trees: TreeSet, places: RootPlaces) -> TreeSet:
    def reshape(old: Nodes, new: Reshaped, which: slice) -> None:
        _reroot_trees(old, new, places.nodes[which], places.distances[which])

    return rebuild(trees, "Rooting trees", reshape)


@kernel
def _reroot_trees(old: Nodes, new: Reshaped, nodes: np.ndarray, distances: np.ndarray) -> None:
    for tree in range(len(nodes)):
        new.offsets[tree + 1] = _reroot(old, new, tree, nodes[tree], distances[tree])


@kernel
def _reroot(old: Nodes, new: Reshaped, tree: int, below: int, distance: float) -> int:
    """Write one tree with its root at or above the node `below`, and return where it ends.

    Only the path from there to the old root turns round. Each node on it becomes the last child of
    the one before, so that the clades beside the path can be copied in their old order.
    """
    first, start = old.offsets[tree], new.offsets[tree]
    parents = old.parents[first : old.offsets[tree + 1]]
    lengths = old.lengths[first : old.offsets[tree + 1]]
    fork, second = first_fork(parents)
    sizes = clade_sums(parents, np.ones(len(parents), np.bool_))
    place = np.empty(len(parents), np.int64)

    def copy(begin: int, end: int, at: int) -> int:
        for node in range(begin, end):
            place[node] = at - start
            parent = place[parents[node]] if node else -1
            put(new, at, parent, lengths[node], first + node, first + node)
            at += 1
        return at

    def across(child: int) -> tuple[int, float, int]:
        """The node at the upper end of a child's branch, and that branch's length and source."""
        if parents[child] != fork or second < 0:
            return parents[child] + 0, lengths[child], first + child  # + 0 widens it to int64
        sister = fork + 1 if child == second else second
        source = better_supported(old, first + sister, first + child)
        return sister, joint_length(lengths[child], lengths[sister]), source

    if below == STAYS or below <= fork:
        return copy(0, len(parents), start)
    upper, length, branch = across(below)
    if distance == ON_NODE:
        put(new, start, -1, np.nan, first + below, -1)
        place[below] = 0
    else:
        distance = length / 2 if distance == HALFWAY else distance
        put(new, start, -1, np.nan, -1, -1)
        put(new, start + 1, 0, distance, first + below, branch)
        length -= distance
        place[below] = 1
    at = copy(below + 1, below + sizes[below], start + place[below] + 1)
    parent = 0
    while True:
        put(new, at, parent, length, first + upper, branch)
        parent = place[upper] = at - start
        if upper != parents[below]:  # the old root was passed over, and this is its other child
            return copy(upper + 1, upper + sizes[upper], at + 1)
        at = copy(upper + 1, below, at + 1)
        at = copy(below + sizes[below], upper + sizes[upper], at)
        if upper == fork:
            return at
        below = upper
        upper, length, branch = across(below)

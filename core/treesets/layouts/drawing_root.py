"""A tree taken as unrooted and hung from a node of our choosing, with the levels of its nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treesets.runtime.compiled import kernel


@dataclass(frozen=True, eq=False)
class Hung:
    """Nodes in preorder from the anchor, siblings by increasing angle.

    A branch has two ends. End `b` is where the branch above the tree's node b + 1 meets that
    node, and end `b + branches` is where it meets the parent.
    """

    nodes: np.ndarray
    """The tree's own number for each node."""
    parents: np.ndarray
    ends: np.ndarray
    """The end at the parent of the branch that leads to each node. Unused for the anchor."""
    sizes: np.ndarray
    """How many nodes are at or beyond each node."""
    masses: np.ndarray
    """float64: how many tips are. A root with one child is a tip too, unless it is the anchor."""

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def tips(self) -> np.ndarray:
        return np.flatnonzero(self.sizes == 1)

    def branch_values(self, by_tree_node: np.ndarray) -> np.ndarray:
        """Carry over a value that the tree keeps at the lower node of each branch."""
        return by_tree_node[self.ends % (len(self) - 1) + 1]

    def in_tree_order(self, xy: np.ndarray) -> np.ndarray:
        ordered = np.empty_like(xy)
        ordered[self.nodes] = xy
        return ordered


def end_nodes(parents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each branch end, the node that it is at and the node that it leads to."""
    below, above = np.arange(1, len(parents)), parents[1:].astype(np.int64)
    return np.concatenate([below, above]), np.concatenate([above, below])


def hang(parents: np.ndarray, anchor: int, headings: np.ndarray | None = None) -> Hung:
    """Branches keep their order round each node: the tree's own, or that of the ends' angles."""
    at, to = end_nodes(parents)
    around = np.argsort(at, kind="stable") if headings is None else np.lexsort((headings, at))
    offsets = np.concatenate([[0], np.cumsum(np.bincount(at))])
    nodes, above, ends, sizes = np.zeros((4, len(parents)), np.int64)
    masses = np.zeros(len(parents))
    _walk(anchor, offsets, around, to, np.empty((len(parents), 3), np.int64), nodes, above, ends)
    _weigh(above, sizes, masses)
    return Hung(nodes, above, ends, sizes, masses)


def heaviest_sides(parents: np.ndarray) -> np.ndarray:
    """For each node, the most tips beyond any one of its branches. It is least at the centroid."""
    sizes, masses = np.zeros(len(parents), np.int64), np.zeros(len(parents))
    _weigh(parents.astype(np.int64), sizes, masses)
    heaviest = masses[0] + (sizes[1] == sizes[0] - 1) - masses
    heaviest[0] = 0
    np.maximum.at(heaviest, parents[1:], masses[1:])
    return heaviest


def levels(parents: np.ndarray) -> np.ndarray:
    """How many rounds of trimming all the leaves it takes to make each node a leaf.

    The one or two nodes of the highest level are the tree's centres.
    """
    at, to = end_nodes(parents)
    degrees = np.bincount(at, minlength=len(parents))
    neighbours = np.bincount(at, to, len(parents)).astype(np.int64)
    level = np.zeros(len(parents), np.int64)
    _trim(degrees, neighbours, np.empty(len(parents), np.int64), level)
    return level


@kernel
def _walk(
    anchor: int,
    offsets: np.ndarray,
    around: np.ndarray,
    to: np.ndarray,
    stack: np.ndarray,
    nodes: np.ndarray,
    parents: np.ndarray,
    ends: np.ndarray,
) -> None:
    """Depth first. A node's branches are stacked backwards from the one that we came in by."""
    stack[0, 0], stack[0, 1], stack[0, 2] = anchor, -1, 0
    top = 1
    for place in range(len(nodes)):
        top -= 1
        node, parent = stack[top, 0], stack[top, 1]
        nodes[place], parents[place], ends[place] = node, parent, stack[top, 2]
        first, degree = offsets[node], offsets[node + 1] - offsets[node]
        entry = 0
        while place and to[around[first + entry]] != nodes[parent]:
            entry += 1
        for back in range(1, degree if place else degree + 1):
            end = around[first + (entry + degree - back) % degree]
            stack[top, 0], stack[top, 1], stack[top, 2] = to[end], place, end
            top += 1


@kernel
def _weigh(parents: np.ndarray, sizes: np.ndarray, masses: np.ndarray) -> None:
    for node in range(len(parents) - 1, -1, -1):
        if sizes[node] == 0:
            masses[node] = 1
        sizes[node] += 1
        if node:
            sizes[parents[node]] += sizes[node]
            masses[parents[node]] += masses[node]


@kernel
def _trim(
    degrees: np.ndarray, neighbours: np.ndarray, queue: np.ndarray, level: np.ndarray
) -> None:
    """`neighbours` sums the numbers of those not yet trimmed, so for a leaf it names the last."""
    waiting = 0
    for node in range(len(degrees)):
        if degrees[node] <= 1:
            queue[waiting] = node
            waiting += 1
    for turn in range(len(degrees) - 1):
        leaf = queue[turn]
        inner = neighbours[leaf]
        neighbours[inner] -= leaf
        degrees[inner] -= 1
        if degrees[inner] == 1:
            level[inner] = level[leaf] + 1
            queue[waiting] = inner
            waiting += 1

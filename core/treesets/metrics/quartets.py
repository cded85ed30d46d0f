"""Count the sets of four taxa, or of three, on which two trees disagree.

A resolved quartet ab|cd is *claimed* at two nodes: the one where a and b part, with c and d
together down a third branch, and the one where c and d part. A triplet is claimed at its common
ancestor. What a node of one tree and a node of the other both claim follows from the table of
how many taxa each branch of the first shares with each branch of the second. Summing over pairs
of nodes takes quadratic time, in steps far cheaper than those of the n log n methods.

The splits that both trees have cut them into the same *regions*. Taxa that part in one region of
one tree part in that region of the other, so only nodes of the same region can share a claim, and
a shared clade below it is just a tip with a weight. Trees of one sample have many small regions.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from treesets.metrics import polytomy_quartets
from treesets.metrics.engine.shape_pairs import ListedPairs, for_one_pair
from treesets.metrics.engine.shapes import Shapes, find_twins
from treesets.metrics.engine.stopping import stopped
from treesets.runtime.compiled import lean_kernel, step, vector_kernel
from treesets.runtime.errors import TreesetsError
from treesets.runtime.lanes import at
from treesets.trees.tree_set import TreeSet

MOST_QUARTET_TAXA = 20_000
"""Beyond this the number of quartets soon passes 2**53, and a float no longer holds it exactly."""
MOST_TRIPLET_TAXA = 200_000


def quartet(trees: TreeSet) -> ListedPairs:
    """The sets of four taxa whose unrooted shape differs.

    After Estabrook, McMorris and Meacham (1985).
    Resolved against unresolved counts as 1. Not normalised.
    """
    return _ClaimPairs(trees, rooted=False)


def triplet(trees: TreeSet) -> ListedPairs:
    """The sets of three taxa whose rooted shape differs.

    After Critchlow, Pearl and Qian (1996). Resolved against unresolved counts as 1. Not normalised.
    """
    return _ClaimPairs(trees, rooted=True)


quartet_pair = for_one_pair(quartet)
triplet_pair = for_one_pair(triplet)


class _ClaimPairs(ListedPairs):
    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        super().__init__(trees, rooted)
        _check_size(self.taxon_count, rooted)

    def measure(
        self, shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray
    ) -> None:
        count_differing(shapes, pairs, values, flag, rooted=self.rooted)


def _check_size(taxa: int, rooted: bool) -> None:
    name, most = ("triplet", MOST_TRIPLET_TAXA) if rooted else ("quartet", MOST_QUARTET_TAXA)
    if taxa > most:
        raise TreesetsError(
            f"The {name} distance is exact for up to {most:,} taxa, and these trees have "
            f"{taxa:,}. Choose another metric, such as rf."
        )


class _Room(NamedTuple):
    twins: np.ndarray
    """As `find_twins` gives them, which may write in `spare`."""
    spare: np.ndarray
    slots: np.ndarray
    """For a node of the second tree: twice its parent's number in the region, plus its side."""
    fork_sizes: np.ndarray
    """The taxa on the two sides of each of those forks."""
    overlaps: np.ndarray
    """A stack of clades of the first tree: the taxa that each shares with each of those sides."""
    clade_sizes: np.ndarray


def count_differing(
    shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray, *, rooted: bool
) -> None:
    """As `ListedPairs.measure`: the triplets (if rooted) or quartets on which each pair differs."""
    taxa = shapes.taxa.shape[1]
    _check_size(taxa, rooted)
    total = comb(taxa, 3 if rooted else 4)
    if total == 0:
        return
    is_binary = shapes.nodes == 2 * taxa - (1 if rooted else 2)
    binary = is_binary[pairs[:, 0]] & is_binary[pairs[:, 1]]
    alike = np.zeros(len(pairs), np.int64)
    if binary.any():
        room = _Room(
            twins=np.empty((2, 2 * taxa), np.int32),
            spare=np.empty((4, 2 * taxa), np.int32),
            slots=np.empty(2 * taxa, np.uint32),
            fork_sizes=np.empty((2, taxa), np.float32),
            overlaps=np.empty((taxa.bit_length() + 2, 2, taxa), np.float32),
            clade_sizes=np.empty(taxa.bit_length() + 2),
        )
        _count_binary(shapes, pairs, np.flatnonzero(binary), rooted, room, alike, flag)
    if not binary.all():
        chosen = np.flatnonzero(~binary)
        alike[chosen] = polytomy_quartets.count_alike(shapes, pairs[chosen], rooted, flag)
    values[:] = total - alike


@lean_kernel
def _count_binary(
    shapes: Shapes,
    pairs: np.ndarray,
    chosen: np.ndarray,
    rooted: bool,
    room: _Room,
    alike: np.ndarray,
    flag: np.ndarray,
) -> None:
    taxa, twins = shapes.taxa.shape[1], room.twins[0]
    for pair in chosen:
        a, b = pairs[pair, 0], pairs[pair, 1]
        find_twins(shapes, a, b, room.twins, room.spare)
        sizes, total = shapes.sizes[a], 0
        tops, count = room.spare[2], 0
        for node in range(shapes.nodes[a]):
            tops[at(count)] = node
            count += (twins[node] >= 0) & (sizes[node] > 1)
        for top in tops[:count]:
            first, second = _children(sizes, top, rooted)
            if min(twins[first], twins[second]) < 0:
                total += _count_region(shapes, a, b, top, rooted, room, flag)
            else:  # a fork that both trees have shares all its claims
                one, other = sizes[first], sizes[second]
                rest = one + other - 2 if rooted else (taxa - one - other) * (taxa - 3)
                total += one * other * rest
        if stopped(flag):
            return
        alike[pair] = total // (2 if rooted else 4)


@step
def _count_region(
    shapes: Shapes, a: int, b: int, top: int, rooted: bool, room: _Room, flag: np.ndarray
) -> int:
    """Walk up the first tree, keeping a stack of overlaps with both sides of the second's forks.

    A fork's overlaps are the sum of its two children's. Taking the larger child first keeps the
    stack to log2(taxa) rows. Returns twice the shared claims.
    """
    twins, overlaps, clade_sizes = room.twins[0], room.overlaps, room.clade_sizes
    sizes, order, taxa = shapes.sizes[a], room.spare[0], float(shapes.taxa.shape[1])
    forks = _list_forks(shapes.sizes[b], room.twins[1], twins[top], rooted, room)
    height = total = 0
    for visit in range(_smaller_first(sizes, twins, top, rooted, order, room.spare[1]) - 1, -1, -1):
        node = order[visit]
        if visit and twins[node] >= 0:
            clade_sizes[height] = size = sizes[node]
            above = shapes.parents[b], room.slots, twins[node], twins[top]
            _mark_ancestors(*above, size, forks, overlaps[height])
            height += 1
            continue
        if stopped(flag):
            break
        height -= 1
        one, other = overlaps[height - 1], overlaps[height]
        if rooted:
            total += int(_shared_triplets(one, other, forks))
        else:
            counts = clade_sizes[height - 1], clade_sizes[height], taxa
            total += int(_shared_quartets(one, other, room.fork_sizes, forks, *counts))
        clade_sizes[height - 1] += clade_sizes[height]
        for side in range(2):
            for fork in range(forks):
                one[side, fork] += other[side, fork]
    return total


@step
def _children(sizes: np.ndarray, node: int, rooted: bool) -> tuple[int, int]:
    """In a binary tree. At the top of an unrooted one, taxon 0 is the way up and not a child."""
    first = node + 1 if node or rooted else 2
    return first, first + 2 * sizes[first] - 1


@step
def _list_forks(sizes: np.ndarray, twins: np.ndarray, top: int, rooted: bool, room: _Room) -> int:
    """Number the forks of a region, fill in `slots` and `fork_sizes`, and return how many."""
    forks, done, count = room.spare[0], 0, 1
    forks[0] = top
    while done < count:
        for side, child in enumerate(_children(sizes, forks[done], rooted)):
            room.slots[child], room.fork_sizes[side, done] = 2 * done + side, sizes[child]
            forks[count] = child
            count += twins[child] < 0
        done += 1
    return count


@step
def _smaller_first(
    sizes: np.ndarray,
    twins: np.ndarray,
    top: int,
    rooted: bool,
    order: np.ndarray,
    waiting: np.ndarray,
) -> int:
    """A region in preorder, with the smaller child first; backwards, it is the postorder wanted."""
    count, height = 0, 1
    waiting[0] = top
    while height:
        height -= 1
        order[count] = node = waiting[height]
        count += 1
        if node == top or twins[node] < 0:
            first, second = _children(sizes, node, rooted)
            if sizes[first] < sizes[second]:
                first, second = second, first
            waiting[height], waiting[height + 1] = first, second
            height += 2
    return count


@step
def _mark_ancestors(
    parents: np.ndarray,
    slots: np.ndarray,
    node: int,
    top: int,
    size: int,
    forks: int,
    overlaps: np.ndarray,
) -> None:
    for side in range(2):
        for fork in range(forks):
            overlaps[side, fork] = 0
    while node != top:
        overlaps[slots[node] & 1, slots[node] >> 1] = size
        node = parents[node]


@vector_kernel
def _shared_triplets(one: np.ndarray, other: np.ndarray, forks: int) -> float:
    """Twice the triplets that a fork, with these two children, claims along with any other."""
    total = 0.0
    for fork in range(forks):
        p, q = np.float64(one[0, fork]), np.float64(one[1, fork])
        r, s = np.float64(other[0, fork]), np.float64(other[1, fork])
        total += p * s * (p + s - 2) + q * r * (q + r - 2)
    return total


@vector_kernel
def _shared_quartets(
    one: np.ndarray,
    other: np.ndarray,
    fork_sizes: np.ndarray,
    forks: int,
    one_size: float,
    other_size: float,
    taxa: float,
) -> float:
    """Twice the claims to quartets that a fork has in common with the other tree's forks.

    Each of the six ways to pair three branches with three gives cells of x, y and z taxa, and
    so xyz(x + y + z - 3) / 2 ways to take two taxa from one cell and one from each of the others.
    """
    total, rest = 0.0, taxa - one_size - other_size
    for fork in range(forks):
        p, q = np.float64(one[0, fork]), np.float64(one[1, fork])
        s, t = np.float64(other[0, fork]), np.float64(other[1, fork])
        r, u = one_size - p - q, other_size - s - t
        v, w = fork_sizes[0, fork] - p - s, fork_sizes[1, fork] - q - t
        x = rest - v - w
        total += (
            p * (t * x * (p - 3 + t + x) + u * w * (p - 3 + u + w))
            + q * (s * x * (q - 3 + s + x) + u * v * (q - 3 + u + v))
            + r * (s * w * (r - 3 + s + w) + t * v * (r - 3 + t + v))
        )
    return total

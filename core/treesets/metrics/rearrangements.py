"""How many rearrangements turn one tree into another: the length of a greedily found sequence.

The least number is NP-hard to find, for both kinds of move. Here the trees are cut at the splits
they share, and each part is rearranged until it shares a split and can be cut again.

Polytomies are first resolved to suit the other tree. Ties are broken by taxon name.
"""

import numpy as np

from treesets.metrics.engine.shape_pairs import ListedPairs, for_one_pair
from treesets.metrics.engine.shapes import Shapes, wide
from treesets.metrics.engine.stopping import stopped
from treesets.metrics.rearranged_trees import (
    Forest,
    common_ancestor,
    compare,
    cut,
    empty_forest,
    exchange,
    plant,
    prune,
    second_child,
    walk,
)
from treesets.runtime.compiled import lean_kernel, step
from treesets.trees.tree_set import TreeSet


def nni(trees: TreeSet) -> ListedPairs:
    """An upper bound on the number of nearest-neighbour interchanges between unrooted trees.

    The distance is that of Robinson (1971).
    A split that only resolves a polytomy of the other tree adds half a move. Not normalised.
    """
    return _RearrangementPairs(trees, regrafting=False)


def spr(trees: TreeSet) -> ListedPairs:
    """An upper bound on the number of subtree prunings and regraftings between unrooted trees.

    The distance is that of Allen and Steel (2001).
    A split that only resolves a polytomy of the other tree adds half a move. Not normalised.
    """
    return _RearrangementPairs(trees, regrafting=True)


nni_pair = for_one_pair(nni)
spr_pair = for_one_pair(spr)


class _RearrangementPairs(ListedPairs):
    def __init__(self, trees: TreeSet, regrafting: bool) -> None:
        super().__init__(trees, rooted=False)
        self.regrafting = regrafting

    def steps(self) -> float:
        return 100.0 * self.taxon_count**2

    def measure(
        self, shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray
    ) -> None:
        if (taxa := self.taxon_count) > 3:
            work = empty_forest(taxa), np.empty(2 * taxa, np.int32), np.empty(4 * taxa)
            _count_pairs(shapes, pairs, self.regrafting, *work, values, flag)


@lean_kernel
def _count_pairs(
    shapes: Shapes,
    pairs: np.ndarray,
    regrafting: bool,
    forest: Forest,
    parts: np.ndarray,
    scores: np.ndarray,
    values: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Ties fall differently with the trees swapped. The better of the two counts is symmetric."""
    taxa = shapes.taxa.shape[1]
    for pair in range(len(pairs)):
        values[pair] = np.inf
        for turn in range(2):
            resolving = plant(forest, shapes, pairs[pair, turn], pairs[pair, 1 - turn])
            moves = _count_moves(forest, taxa, regrafting, parts, scores, flag)
            values[pair] = min(values[pair], moves + resolving / 2)
        if stopped(flag):
            return


@step
def _count_moves(
    forest: Forest,
    taxa: int,
    regrafting: bool,
    parts: np.ndarray,
    scores: np.ndarray,
    flag: np.ndarray,
) -> int:
    """`parts` is a stack with one leaf of each part that may still differ."""
    moves, height, fresh = 0, 1, 2 * taxa
    parts[0] = 0
    while height and not stopped(flag):
        leaf, uncut = wide(parts[height - 1]), fresh
        count = compare(forest, leaf)
        if count <= 4:
            height -= 1
            continue
        for position in range(2, count):
            size = forest.sizes[0, position]
            if 1 < size == forest.sizes[1, forest.covers[0, position]]:
                cut(forest, position, fresh)
                parts[height] = fresh
                height += size > 2
                fresh += 2
        if fresh > uncut:
            continue
        if regrafting:
            parts[height - 1] = _regraft(forest, count, scores)
            moves += 1
        elif _interchange_once(forest, count):
            moves += 1
        else:
            moves += _join_cherry(forest, count, scores)
    return moves


@step
def _steps_between(parents: np.ndarray, one: int, other: int) -> int:
    """In preorder, the later of two nodes cannot be an ancestor of the earlier."""
    steps = 0
    while one != other:
        one, other = parents[max(one, other)], min(one, other)
        steps += 1
    return steps


@step
def _cherry(forest: Forest, side: int, position: int) -> tuple[int, int]:
    """The two leaves beside a node of the walk, or -1 twice. One may be where the walk began."""
    sizes, nodes = forest.sizes[side], forest.nodes[side]
    if sizes[position] == 2:
        return wide(nodes[position + 1]), wide(nodes[position + 2])
    if position == 1:
        for child in (2, second_child(sizes, 1)):
            if sizes[child] == 1:
                return wide(nodes[0]), wide(nodes[child])
    return -1, -1


@step
def _interchange_once(forest: Forest, count: int) -> bool:
    """Make an interchange that gives one tree a split of the other, if there is one."""
    for side in range(2):
        nodes, parents = forest.nodes[side], forest.parents[side]
        sizes, covers = forest.sizes[side], forest.covers[side]
        other_parents, other_sizes = forest.parents[1 - side], forest.sizes[1 - side]
        for position in range(2, count):
            if sizes[position] == 1:
                continue
            parent = parents[position]
            sibling = second_child(sizes, parent) if position == parent + 1 else parent + 1
            first, second = position + 1, second_child(sizes, position)
            for stays, leaves in ((first, second), (second, first)):
                cover = common_ancestor(other_parents, other_sizes, covers[stays], covers[sibling])
                if other_sizes[cover] == sizes[stays] + sizes[sibling]:
                    links = forest.links[side]
                    exchange(links, nodes[leaves], nodes[position], nodes[sibling], nodes[parent])
                    return True
    return False


@step
def _join_cherry(forest: Forest, count: int, pulls: np.ndarray) -> int:
    """Of the pairs of sister leaves in either tree, bring together the nearest in the other.

    They could meet anywhere on the way at the same cost. Each subtree along the way pulls by how
    near its leaves are to the pair in the first tree, and the end that is held less firmly moves.
    """
    shortest, guide, x, y = count, 0, wide(-1), wide(-1)
    for side in range(2):
        parents, positions = forest.parents[1 - side], forest.positions[1 - side]
        for position in range(1, count):
            one, other = _cherry(forest, side, position)
            if one >= 0:
                steps = _steps_between(parents, positions[one], positions[other])
                if steps < shortest:
                    shortest, guide, x, y = steps, side, one, other
    side = 1 - guide
    for either in range(2):
        walk(forest, either, x)
    nodes, parents, sizes = forest.nodes[side], forest.parents[side], forest.sizes[side]
    nearness, pull = pulls[: len(pulls) // 2], pulls[len(pulls) // 2 :]
    nearness[0] = 1.0
    for position in range(1, count):
        nearness[position] = nearness[forest.parents[guide, position]] / 2
    for position in range(count - 1, 0, -1):
        if sizes[position] == 1:
            pull[position] = nearness[forest.positions[guide, nodes[position]]]
        else:
            pull[position] = (pull[position + 1] + pull[second_child(sizes, position)]) / 2

    beside, position = forest.scratch[0], wide(forest.positions[side, y])
    for index in range(shortest - 1):  # the subtrees beside the way from y to x
        parent = parents[position]
        beside[index] = second_child(sizes, parent) if position == parent + 1 else parent + 1
        position = wide(parent)
    links, near_y, near_x = forest.links[side], 0, shortest - 2
    pull_y, pull_x = pull[beside[near_y]], pull[beside[near_x]]
    while near_x - near_y > 1:
        if pull_y < pull_x:
            near_y += 1
            leaf, passed = y, beside[near_y]
            pull_y = (pull_y + pull[passed]) / 2
        else:
            near_x -= 1
            leaf, passed = x, beside[near_x]
            pull_x = (pull_x + pull[passed]) / 2
        exchange(links, leaf, links[leaf, 0], nodes[passed], nodes[parents[passed]])
    holder = links[x, 0]  # its neighbours are x, the holder of y, and the subtree to swap with y
    third = links[holder, 0] + links[holder, 1] + links[holder, 2] - x - links[y, 0]
    exchange(links, y, links[y, 0], third, holder)
    return shortest - 2


@step
def _regraft(forest: Forest, count: int, scores: np.ndarray) -> int:
    """Set aside the leaf without which the trees share most splits, and return one that is left.

    Whatever else is done, one move puts that leaf back in its place. Ties go to a leaf that is far
    from its sister of the other tree.
    """
    nodes, sizes = forest.nodes[0], forest.sizes[0]
    first, last = wide(nodes[0]), wide(nodes[count - 1])
    for position in range(count):
        scores[nodes[position]] = 0.0
    # A walk cannot judge the leaf it starts from, so that takes a walk from another leaf.
    _score_removals(forest, count, scores, wide(-1))
    compare(forest, last)
    _score_removals(forest, count, scores, first)
    for side in range(2):
        parents, positions = forest.parents[1 - side], forest.positions[1 - side]
        for position in range(1, count):
            one, other = _cherry(forest, side, position)
            if one >= 0:
                steps = _steps_between(parents, positions[one], positions[other])
                scores[one] += 0.5 - 1 / steps
                scores[other] += 0.5 - 1 / steps
    best = last
    for position in range(1, count):
        if sizes[position] == 1 and scores[nodes[position]] > scores[best]:
            best = wide(nodes[position])
    prune(forest, best)
    return last if best == first else first


@step
def _score_removals(forest: Forest, count: int, scores: np.ndarray, only: int) -> None:
    """Add 1 to a leaf, or to `only` that one, for each two clades that differ by it alone.

    The exclusive or of all the leaves of two such clades is the odd one out.
    """
    mixed = forest.scratch
    for side in range(2):
        sizes = forest.sizes[side]
        for position in range(count - 1, 0, -1):
            if sizes[position] == 1:
                mixed[side, position] = forest.nodes[side, position]
            else:
                second = second_child(sizes, position)
                mixed[side, position] = mixed[side, position + 1] ^ mixed[side, second]
    for side in range(2):
        for position in range(2, count):
            size, cover = forest.sizes[side, position], forest.covers[side, position]
            if size > 1 and cover > 1 and forest.sizes[1 - side, cover] == size + 1:
                leaf = mixed[side, position] ^ mixed[1 - side, cover]
                scores[leaf] += only < 0 or leaf == only

"""A metric, a consensus and a layout for treesets, each a plain function."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from treesets import Tree, TreeSet


def _cherries(tree: Tree) -> set[frozenset[str]]:
    sisters = defaultdict(list)
    for leaf in tree.leaves:
        sisters[tree.parents[leaf]].append(tree.label(leaf))
    return {frozenset(pair) for names in sisters.values() for pair in combinations(names, 2)}


def cherry_distance(a: Tree, b: Tree) -> float:
    return len(_cherries(a) ^ _cherries(b))


def typical_length(trees: TreeSet, quantile: float) -> Tree:
    by_length = np.argsort([tree.lengths[1:].sum() for tree in trees], kind="stable")
    return trees[by_length[round(quantile * (len(trees) - 1))]]


def hanging(tree: Tree) -> np.ndarray:
    """A row of x and y for each node, with y growing downwards."""
    xy = np.zeros((len(tree), 2))
    xy[tree.leaves, 0] = np.arange(len(tree.leaves))
    children = np.bincount(tree.parents[1:], minlength=len(tree))
    for node in range(len(tree) - 1, 0, -1):  # backwards, so that children come before parents
        parent = tree.parents[node]
        xy[parent, 0] += xy[node, 0] / children[parent]
        xy[parent, 1] = min(xy[parent, 1], xy[node, 1] - 1)
    return xy

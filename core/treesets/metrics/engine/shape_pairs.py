"""What the metrics that compare standard shapes have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from treesets.metrics.engine.pairs import Pairs
from treesets.metrics.engine.shapes import Shapes, standard_shapes, taxon_ranks
from treesets.metrics.engine.stopping import Watch
from treesets.runtime.tiles import spans
from treesets.trees.slices import NODE_COLUMNS
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_MOST_TREES = 128
_MOST_LEAVES = 200_000
"""Limits on each side of a block. Shapes are made block by block, so memory does not grow."""
_BRIEF_STEPS = 5e7
"""A block of fewer steps than this, at a few nanoseconds each, need not be watched for cancel."""


class ShapePairs(Pairs, ABC):
    """Distances between trees of one set, worked out from the shapes of a few trees at a time."""

    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        self.trees = trees
        self.rooted = rooted
        self.taxon_count = len(trees.taxa)
        self.ranks = taxon_ranks(trees.taxa)
        self.watch = Watch()
        self.block_side = max(1, min(_MOST_TREES, _MOST_LEAVES // max(self.taxon_count, 1)))

    @abstractmethod
    def fill_block(
        self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray, flag: np.ndarray
    ) -> None:
        """As `fill`, for at most `block_side` trees a side. Gives up once `flag` is raised."""

    def steps(self) -> float:
        """Roughly how many steps the hardest pair takes."""
        return 20.0 * self.taxon_count**2

    def shapes(self, chosen: np.ndarray) -> Shapes:
        return standard_shapes(self.trees, chosen, self.ranks, self.rooted)

    def first_pair(self) -> float:
        """The distance between the first two trees."""
        out = np.empty((1, 1))
        self.fill(np.array([0]), np.array([1]), out)
        return float(out[0, 0])

    def fill(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        if self.taxon_count < 2:
            out[:] = 0
            return
        mirrored = len(rows) > self.block_side and np.array_equal(rows, columns)
        for top, bottom in spans(len(rows), self.block_side):
            for left, right in spans(len(columns), self.block_side):
                block = out[top:bottom, left:right]
                if mirrored and left < top:
                    block[:] = out[left:right, top:bottom].T
                    continue
                work = partial(self.fill_block, rows[top:bottom], columns[left:right], block)
                self.watch.run(work, brief=block.size * self.steps() < _BRIEF_STEPS)


class ListedPairs(ShapePairs):
    """For metrics whose kernel works through a list of pairs, one pair at a time."""

    @abstractmethod
    def measure(
        self, shapes: Shapes, pairs: np.ndarray, values: np.ndarray, flag: np.ndarray
    ) -> None:
        """Set a value for each row of `pairs`, two shapes, or give up once `flag` is raised."""

    def first_pair(self) -> float:
        value, pair = np.zeros(1), np.array([[0, 1]])
        if self.taxon_count >= 2:
            work = partial(self.measure, self.shapes(pair[0]), pair, value)
            self.watch.run(work, brief=self.steps() < _BRIEF_STEPS)
        return float(value[0])

    def fill_block(
        self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray, flag: np.ndarray
    ) -> None:
        mirrored = np.array_equal(rows, columns)
        down, across = np.nonzero(rows[:, None] < columns if mirrored else rows[:, None] != columns)
        shapes = self.shapes(rows if mirrored else np.concatenate([rows, columns]))
        pairs = np.stack([down, across if mirrored else across + len(rows)], axis=1)
        # The earlier tree always goes first, so that rounding cannot make a matrix asymmetric.
        backwards = rows[down] > columns[across]
        pairs[backwards] = pairs[backwards, ::-1]
        values = np.zeros(len(pairs))
        self.measure(shapes, pairs, values, flag)
        out[:] = 0
        out[down, across] = values
        if mirrored:
            out[across, down] = values


def for_one_pair(metric: Callable[..., ShapePairs]) -> Callable[..., float]:
    """The same metric as a function of two trees on one list of taxa, with no tiles to plan."""

    def measure(a: Tree, b: Tree, **options: Any) -> float:
        # Not `from_trees`: joining supports and metadata would take half as long as measuring.
        nodes = (np.concatenate([getattr(a, name), getattr(b, name)]) for name in NODE_COLUMNS)
        offsets = np.array([0, len(a), len(a) + len(b)], np.int64)
        names, rooted = np.array([a.name, b.name], object), np.array([a.rooted, b.rooted], bool)
        parents, lengths, taxon_ids = nodes
        both = TreeSet.from_arrays(
            parents, lengths, taxon_ids, offsets, a.taxa, "the pair", names=names, rooted=rooted
        )
        return metric(both, **options).first_pair()

    return measure

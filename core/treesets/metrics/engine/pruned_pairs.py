"""Distances between trees that differ in their taxa: prune each pair to the taxa that it shares.

Pairs that share many taxa have more room to differ, so each distance is scaled. The RF family is
divided by its largest possible value for the pair, and any other metric by its mean between random
trees with as many taxa.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from treesets.metrics.engine.chance_scaling import chance_scaled
from treesets.metrics.engine.pairs import Pairs
from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.rf import scaled
from treesets.metrics.rf_shared_taxa import SharedSplits
from treesets.runtime import progress
from treesets.runtime.compiled import lean_kernel
from treesets.runtime.errors import TreesetsError
from treesets.trees.pruning import census, presence
from treesets.trees.tree_set import TreeSet

_SURVEYED_PAIRS = 200_000
_AVERAGED_PAIRS = 1000
_TILE_TAXA = 1 << 23
_POWERS = {"rf": 0, "wrf": 1, "kf": 2}


def pruned_pairs(trees: TreeSet, recipe: Recipe) -> Pairs:
    power = _POWERS.get(recipe.metric.id.removesuffix("-rooted"))
    if power is None:
        return _AnyMetric(trees, recipe)
    if recipe.options["scale"] == "half":
        raise TreesetsError(
            "With --taxa pairwise, halved distances of different pairs would not compare. "
            "Use --scale max, which is the default there, or --scale taxa."
        )
    if recipe.options["scale"] == "none":
        recipe = replace(recipe, options={"scale": "max"})
    found = census(trees)
    if found.same_taxa and len(found.common) >= recipe.fewest_taxa:
        return recipe.unchecked_pairs(trees)
    return _RfFamily(trees, recipe, power)


def warn_of_sparse_pairs(trees: TreeSet, recipe: Recipe) -> None:
    """Warn if some pairs share too few taxa to be compared, and refuse if all do."""
    found, fewest = census(trees), recipe.fewest_taxa
    if len(trees) < 2 or 2 * found.leaves.min() - len(found.occurring) >= fewest:
        return
    first, second = _survey(len(trees))
    sparse = np.flatnonzero(_shared_counts(trees, first, second) < fewest)
    if len(sparse) == len(first):
        raise _nothing_to_compare(fewest)
    if len(sparse):
        pairs = len(trees) * (len(trees) - 1) // 2
        number = f"{'' if pairs == len(first) else 'About '}{len(sparse) * pairs // len(first):,}"
        a, b = (trees.describe(int(tree[sparse[0]])) for tree in (first, second))
        progress.warn(
            f"{number} of the {pairs:,} pairs of trees share fewer than {fewest} taxa and cannot "
            f"be compared, such as {a} and {b}. They are given the mean distance of the others."
        )


def _nothing_to_compare(fewest: int) -> TreesetsError:
    return TreesetsError(
        f"The trees cannot be compared: pairs of them share fewer than {fewest} taxa."
    )


def _survey(count: int) -> tuple[np.ndarray, np.ndarray]:
    """All pairs of trees or, if those are too many, a sample that is always the same."""
    if count * (count - 1) // 2 <= _SURVEYED_PAIRS:
        first, second = np.triu_indices(count, 1)
        return first.copy(), second.copy()
    rng = np.random.default_rng(0)
    first = rng.integers(0, count, _SURVEYED_PAIRS)
    return first, (first + rng.integers(1, count, _SURVEYED_PAIRS)) % count


def _shared_counts(trees: TreeSet, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    counts = np.empty(len(first), np.int64)
    _count_shared(presence(trees).view(np.uint8), first, second, counts)
    return counts


@lean_kernel
def _count_shared(has: np.ndarray, first: np.ndarray, second: np.ndarray, out: np.ndarray) -> None:
    for pair in range(len(first)):
        one, other, count = has[first[pair]], has[second[pair]], np.int32(0)
        for taxon in range(len(one)):
            count = np.int32(count + (one[taxon] & other[taxon]))
        out[pair] = count


class _PrunedPairs(Pairs):
    def __init__(self, trees: TreeSet, recipe: Recipe) -> None:
        self.trees, self.recipe = trees, recipe

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        """The scaled distances of pairs that share enough taxa."""
        raise NotImplementedError

    def fill(self, rows: np.ndarray, columns: np.ndarray, out: np.ndarray) -> None:
        # The earlier tree always goes first, so that rounding cannot make a matrix asymmetric.
        first, second = np.minimum.outer(rows, columns), np.maximum.outer(rows, columns)
        mirrored = np.array_equal(rows, columns)
        wanted = rows[:, None] > columns if mirrored else first != second
        first, second = first[wanted], second[wanted]
        shared = _shared_counts(self.trees, first, second)
        able = shared >= self.recipe.fewest_taxa
        values = np.full(len(first), 0.0 if able.all() else self._mean)
        values[able] = self.measure(first[able], second[able], shared[able])
        out[:] = 0
        out[wanted] = values
        if mirrored:
            out += out.T

    @cached_property
    def _mean(self) -> float:
        first, second = _survey(len(self.trees))
        shared = _shared_counts(self.trees, first, second)
        able = np.flatnonzero(shared >= self.recipe.fewest_taxa)
        if not len(able):
            raise _nothing_to_compare(self.recipe.fewest_taxa)
        able = np.random.default_rng(0).permutation(able)[:_AVERAGED_PAIRS]
        return float(self.measure(first[able], second[able], shared[able]).mean())


class _RfFamily(_PrunedPairs):
    def __init__(self, trees: TreeSet, recipe: Recipe, power: int) -> None:
        super().__init__(trees, recipe)
        self.splits = SharedSplits(trees, recipe.rooted, power)
        self.tile_pairs = max(1, min(1 << 16, _TILE_TAXA // self.splits.most_taxa))
        self.strip = math.isqrt(self.tile_pairs)

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        values, most = self.splits.compare(first, second)
        return scaled(values, self.recipe.options["scale"], shared, most)


class _AnyMetric(_PrunedPairs):
    # Timed tiles would be too small to fill a batch. Cancelling reaches into a tile instead.
    strip, tile_pairs = 64, 64 * 64

    def __init__(self, trees: TreeSet, recipe: Recipe) -> None:
        super().__init__(trees, recipe)
        self._measure = chance_scaled(trees, recipe)

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        return self._measure(first, second, shared)

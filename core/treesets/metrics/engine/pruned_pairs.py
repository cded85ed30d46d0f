"""Distances between trees that differ in their taxa: prune each pair to the taxa that it shares.

Pairs that share many taxa have more room to differ, so each distance is scaled. The RF family is
divided by its largest possible value for the pair, and any other metric by its mean between random
trees with as many taxa.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from treesets.metrics.engine.pairs import Pairs
from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.rf import scaled
from treesets.metrics.rf_shared_taxa import SharedSplits
from treesets.runtime import progress
from treesets.runtime.compiled import kernel, lean_kernel
from treesets.runtime.errors import Cancelled, TreesetsError
from treesets.runtime.tiles import spans
from treesets.trees.pruning import census, presence, prune_tree, restrict
from treesets.trees.random_trees import random_trees
from treesets.trees.tree_set import TreeSet

_SURVEYED_PAIRS = 200_000
_AVERAGED_PAIRS = 1000
_TILE_NODES = 1 << 24
_BATCH_PAIRS = 64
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
        self.most_nodes = int(np.diff(trees.offsets).max())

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

    def pruned(self, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, ...]:
        """The columns of a set in which trees 2k and 2k + 1 are pair k, with its taxa from 0."""
        trees, room = self.trees, 2 * len(first) * self.most_nodes + 1
        parents, lengths, ids = np.empty(room, np.int32), np.empty(room), np.empty(room, np.int32)
        offsets = np.zeros(2 * len(first) + 1, np.int64)
        old = trees.parents, trees.lengths, trees.taxon_ids, trees.offsets
        scratch = np.empty((2, self.most_nodes), np.int32), np.empty(self.most_nodes)
        new_ids = np.empty(len(trees.taxa) + 1, np.int32)
        has = presence(trees)
        _prune_pairs(*old, has, first, second, new_ids, *scratch, parents, lengths, ids, offsets)
        return parents[: offsets[-1]], lengths[: offsets[-1]], ids[: offsets[-1]], offsets


class _RfFamily(_PrunedPairs):
    def __init__(self, trees: TreeSet, recipe: Recipe, power: int) -> None:
        super().__init__(trees, recipe)
        self.splits = SharedSplits(trees, recipe.rooted, power)
        self.tile_pairs = max(1, min(1 << 16, _TILE_NODES // self.most_nodes))
        self.strip = math.isqrt(self.tile_pairs)

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        values, most = self.splits.compare(first, second)
        return scaled(values, self.recipe.options["scale"], shared, most)


class _AnyMetric(_PrunedPairs):
    # Timed tiles would be too small to fill a batch. Cancelling is checked pair by pair instead.
    strip, tile_pairs = 48, 48 * 48

    def __init__(self, trees: TreeSet, recipe: Recipe) -> None:
        super().__init__(trees, recipe)
        self._random = random_trees(
            replace(trees, rooted=np.full(len(trees), recipe.rooted)), 24, seed=0
        )
        self._random_means: dict[int, float] = {}
        # Our own metrics need no names, so pairs with equally many taxa can pose as one set.
        self._pooled = recipe.metric.origin == "treesets"

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        values, has = np.empty(len(first)), presence(self.trees)
        cancelled = progress.current().cancelled
        for batch in self._batches(shared):
            taxon_ids = np.flatnonzero(has[first[batch[0]]] & has[second[batch[0]]])
            names = [self.trees.taxa[taxon] for taxon in taxon_ids.tolist()]
            if self._pooled:  # a metric that breaks ties by name must not see another pair's names
                names = [f"{number:07}" for number in range(len(names))]
            parents, lengths, ids, offsets = self.pruned(first[batch], second[batch])
            sources = np.column_stack([first[batch], second[batch]]).ravel()
            columns = ("names", "rooted", "run_ids", "numbers")
            trees = TreeSet.from_arrays(
                parents,
                lengths,
                ids,
                offsets,
                names,
                runs=self.trees.runs,
                **{column: getattr(self.trees, column)[sources] for column in columns},
            )
            pairs = self.recipe.unchecked_pairs(trees)
            one = np.empty((1, 1), pairs.dtype)
            for k, (a, b) in zip(batch, np.arange(len(trees)).reshape(-1, 2, 1), strict=True):
                if cancelled.is_set():
                    raise Cancelled
                pairs.fill(b, a, one)
                values[k] = one[0, 0]
            values[batch] /= self._random_mean(len(taxon_ids))
        return values

    def _batches(self, shared: np.ndarray) -> Iterator[np.ndarray]:
        size = _BATCH_PAIRS if self._pooled else 1
        for count in np.unique(shared):
            alike = np.flatnonzero(shared == count)
            yield from (alike[start:stop] for start, stop in spans(len(alike), size))

    def _random_mean(self, taxa: int) -> float:
        if taxa not in self._random_means:
            some = self._random[: None if taxa <= 12 else 8]  # small trees vary more
            trees = restrict(some, census(self._random).occurring[:taxa])
            pairs, order = self.recipe.unchecked_pairs(trees), np.arange(len(trees))
            rows = [np.empty((1, row), pairs.dtype) for row in range(1, len(trees))]
            for row, out in enumerate(rows, 1):
                pairs.fill(order[row : row + 1], order[:row], out)
            self._random_means[taxa] = float(np.hstack(rows).mean()) or 1.0
        return self._random_means[taxa]


@kernel
def _prune_pairs(
    parents: np.ndarray,
    lengths: np.ndarray,
    taxon_ids: np.ndarray,
    offsets: np.ndarray,
    has: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    new_ids: np.ndarray,
    scratch: np.ndarray,
    carried: np.ndarray,
    new_parents: np.ndarray,
    new_lengths: np.ndarray,
    new_taxon_ids: np.ndarray,
    new_offsets: np.ndarray,
) -> None:
    for pair in range(len(first)):
        count = 0
        for taxon in range(len(new_ids)):
            both = has[first[pair], taxon] & has[second[pair], taxon]
            new_ids[taxon] = count if both else -1
            count += both
        for side in range(2):
            tree = second[pair] if side else first[pair]
            start, stop, at = offsets[tree], offsets[tree + 1], new_offsets[2 * pair + side]
            old = parents[start:stop], lengths[start:stop], taxon_ids[start:stop]
            new = new_parents[at:], new_lengths[at:], new_taxon_ids[at:]
            new_offsets[2 * pair + side + 1] = at + prune_tree(
                *old, new_ids, scratch, carried, *new
            )

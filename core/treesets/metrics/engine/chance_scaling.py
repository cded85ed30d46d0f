"""Any metric on each pair's shared taxa, divided by its mean between random trees of that size."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from treesets.metrics.engine.pruned_shapes import PairPruner
from treesets.metrics.engine.recipe import Recipe
from treesets.metrics.engine.stopping import Watch
from treesets.metrics.quartets import count_differing
from treesets.metrics.split_matching import match_shapes
from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.errors import Cancelled
from treesets.runtime.tiles import spans
from treesets.trees.pruning import census, presence, prune_tree, restrict
from treesets.trees.random_trees import random_trees
from treesets.trees.tree_set import TreeSet

_BATCH_PAIRS = 64
_BATCH_LEAVES = 1 << 17
_BRIEF_STEPS = 1e7
"""Pairs times the square of their taxa. Less work than this need not be watched for cancel."""

_OF_SHAPES: dict[str, Callable[..., None]] = {
    "cid": partial(match_shapes, information=True),
    "matching-split": partial(match_shapes, information=False),
    "quartet": partial(count_differing, rooted=False),
    "triplet": partial(count_differing, rooted=True),
}
"""The metrics that can measure pruned shapes, as `ListedPairs.measure` does standard ones."""

Measure = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def chance_scaled(trees: TreeSet, recipe: Recipe) -> Measure:
    """A function of the first trees of some pairs, the second, and how many taxa each shares."""
    random = random_trees(replace(trees, rooted=np.full(len(trees), recipe.rooted)), 24, seed=0)
    kind = _OfShapes if recipe.metric.id in _OF_SHAPES else _OfCopies
    return kind(trees, random, recipe).measure


def _random_count(taxa: int) -> int:
    """How many of the random trees give the mean. Small trees vary more."""
    return 24 if taxa <= 12 else 8


def _batches(shared: np.ndarray, size: int) -> Iterator[np.ndarray]:
    """The places of at most so many pairs at a time, which share equally many taxa."""
    order = np.argsort(shared, kind="stable")
    for alike in np.split(order, np.flatnonzero(np.diff(shared[order])) + 1):
        yield from (alike[start:stop] for start, stop in spans(len(alike), size))


class _OfShapes:
    """Compiled throughout, but for a call for each batch."""

    def __init__(self, trees: TreeSet, random: TreeSet, recipe: Recipe) -> None:
        self.metric, self.has = _OF_SHAPES[recipe.metric.id], presence(trees)
        self.pruner, self.random = (PairPruner(some, recipe.rooted) for some in (trees, random))
        self.occurring, self.watch = census(trees).occurring, Watch()
        self.batch_pairs = max(1, min(_BATCH_PAIRS, _BATCH_LEAVES // len(self.occurring)))
        self.random_means: dict[int, float] = {}

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        values = np.empty(len(first))

        def work(flag: np.ndarray) -> None:
            batches = list(_batches(shared, self.batch_pairs))
            # Each call starts elsewhere, so that threads seldom work out the same random mean.
            for turn in np.random.default_rng(first[:1]).permutation(len(batches)):
                if flag[0]:
                    return
                batch = batches[turn]
                pairs, taxa = (first[batch], second[batch]), int(shared[batch[0]])
                found = self._measure(self.pruner, *pairs, self.has, taxa, flag)
                values[batch] = found / self._random_mean(taxa, flag)

        self.watch.run(work, brief=(len(first) + 28) * shared.max(initial=0) ** 2 < _BRIEF_STEPS)
        return values

    def _measure(
        self,
        pruner: PairPruner,
        first: np.ndarray,
        second: np.ndarray,
        has: np.ndarray,
        taxa: int,
        flag: np.ndarray,
    ) -> np.ndarray:
        values, pairs = np.zeros(len(first)), np.arange(2 * len(first)).reshape(-1, 2)
        self.metric(pruner.shapes(first, second, has, taxa), pairs, values, flag)
        return values

    def _random_mean(self, taxa: int, flag: np.ndarray) -> float:
        if taxa in self.random_means:
            return self.random_means[taxa]
        has = np.zeros((_random_count(taxa), self.has.shape[1]), bool)
        has[:, self.occurring[:taxa]] = True
        second, first = np.array(np.tril_indices(len(has), -1))
        mean = float(self._measure(self.random, first, second, has, taxa, flag).mean()) or 1.0
        if not flag[0]:  # otherwise the metric may have given up
            self.random_means[taxa] = mean
        return mean


class _OfCopies:
    """Hands the provider pruned copies of the trees."""

    def __init__(self, trees: TreeSet, random: TreeSet, recipe: Recipe) -> None:
        self.trees, self.random, self.recipe = trees, random, recipe
        self.most_nodes = int(np.diff(trees.offsets).max())
        self.random_means: dict[int, float] = {}
        # Our own metrics need no names, so pairs with equally many taxa can pose as one set.
        self.pooled = recipe.metric.origin == "treesets"

    def measure(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        values, has = np.empty(len(first)), presence(self.trees)
        cancelled = progress.current().cancelled
        for batch in _batches(shared, _BATCH_PAIRS if self.pooled else 1):
            taxon_ids = np.flatnonzero(has[first[batch[0]]] & has[second[batch[0]]])
            names = [self.trees.taxa[taxon] for taxon in taxon_ids.tolist()]
            if self.pooled:  # a metric that breaks ties by name must not see another pair's names
                names = [f"{number:07}" for number in range(len(names))]
            parents, lengths, ids, offsets = self._pruned(first[batch], second[batch])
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

    def _pruned(self, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, ...]:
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

    def _random_mean(self, taxa: int) -> float:
        if taxa not in self.random_means:
            some = self.random[: _random_count(taxa)]
            trees = restrict(some, census(self.random).occurring[:taxa])
            pairs, order = self.recipe.unchecked_pairs(trees), np.arange(len(trees))
            rows = [np.empty((1, row), pairs.dtype) for row in range(1, len(trees))]
            for row, out in enumerate(rows, 1):
                pairs.fill(order[row : row + 1], order[:row], out)
            self.random_means[taxa] = float(np.hstack(rows).mean()) or 1.0
        return self.random_means[taxa]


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

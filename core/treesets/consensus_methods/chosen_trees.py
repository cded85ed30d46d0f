"""The trees that a consensus summarises, and how often each split occurs among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.errors import TreesetsError
from treesets.runtime.tiles import spans
from treesets.trees.splits import SplitIndex, split_index
from treesets.trees.splits.index import BranchLengths
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

TASK = "Finding the consensus"
TOLERANCE = 1e-10
"""Shares closer than this are equal. Sums of weights such as 0.1 are not exact."""

_BATCH_NODES = 1 << 24
_PASSING_NODES = 1 << 21
_CACHED_SPLITS = 1 << 16
_NO_LENGTHS = BranchLengths(np.empty(0), np.empty((1, 0)), np.zeros(1, bool))


class _Batch(NamedTuple):
    """Some of the chosen trees, with a table that holds their lengths."""

    span: slice
    lengths: BranchLengths
    rows: np.ndarray
    """Each tree's row of the table."""
    starts: np.ndarray
    """Where its inner lengths begin."""


@dataclass(frozen=True)
class Tally:
    """Splits in the order of their first appearance among the chosen trees."""

    entries: np.ndarray
    """Where in the index's `ids` each first appears."""
    support: np.ndarray
    lengths: np.ndarray
    """The weighted mean over the trees that have the split, or NaN."""

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, which: np.ndarray) -> "Tally":
        return Tally(self.entries[which], self.support[which], self.lengths[which])


def check_weights(weights: np.ndarray) -> None:
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.max() > 0):
        raise TreesetsError("Tree weights must not be negative, and must not all be 0.")


class ChosenTrees:
    """Some trees of a set, all on the same taxa. Trees of weight 0 are left out."""

    def __init__(self, trees: TreeSet, chosen: np.ndarray, rooted: str = "auto") -> None:
        weights = trees.weights[chosen]
        check_weights(weights)
        self.trees, self.chosen, self.weights = trees, chosen[weights > 0], weights[weights > 0]
        self.rooted = bool(trees.rooted[self.chosen].all()) if rooted == "auto" else rooted == "yes"
        self.index: SplitIndex = split_index(trees, self.rooted)
        first = trees[self.chosen[0]].taxon_ids
        self.taxon_ids = np.sort(first[first >= 0])
        self.most_splits = max(0, len(self.taxon_ids) - (2 if self.rooted else 3))
        self._pendant: np.ndarray | None = None

    def shares(self, weights: np.ndarray) -> np.ndarray:
        """Sums of tree weights as shares of the whole, which is 1 however it was added up."""
        shares = weights / self.weights.sum()
        return np.where(shares > 1 - TOLERANCE, 1, shares)

    @cached_property
    def support(self) -> np.ndarray:
        """The share of each split of the index, by its id."""
        return self.shares(self.index.counts(self.chosen))

    def node_support(self, tree: Tree) -> np.ndarray:
        """The share of the branch above each node of any tree, and 0 for a trivial one."""
        return np.append(self.support, 0.0)[self.index.of_nodes(tree)]

    def _batches(self) -> Iterator[_Batch]:
        trees, index = self.trees, self.index
        bare = np.isnan(trees.lengths[trees.offsets[self.chosen + 1] - 1]).all()
        in_passing = not bare and not index.lengths_pay(len(self.chosen))
        nodes = _PASSING_NODES if in_passing else _BATCH_NODES
        for start, stop in spans(len(self.chosen), max(1, nodes // index.most_nodes)):
            if start:
                progress.report(TASK, stop, len(self.chosen))
            some, span = self.chosen[start:stop], slice(start, stop)
            if bare:  # which spares a set without lengths their table
                yield _Batch(span, _NO_LENGTHS, np.zeros_like(some), index.offsets[some])
            elif in_passing:
                sizes = index.offsets[some + 1] - index.offsets[some]
                yield _Batch(
                    span, index.lengths_of(some), np.arange(len(some)), sizes.cumsum() - sizes
                )
            else:
                yield _Batch(span, index.lengths, some, index.offsets[some])

    def tally(self, least_support: float = 0.0) -> Tally:
        """Every split with that much support, and perhaps some with less."""
        index, total = self.index, self.weights.sum()
        # A split that is rare in the whole set cannot be common here, and is not worth counting.
        heaviest = np.bincount(self.chosen, self.weights).max()
        fewest = int(np.ceil((least_support - 2 * TOLERANCE) * total / heaviest))
        # But skipping is a jump that is hard to predict, so only the very rare are skipped.
        fewest = min(fewest, len(index.ids) // _CACHED_SPLITS)
        held = int((index.offsets[self.chosen + 1] - index.offsets[self.chosen]).sum())
        room = min(held, len(index), len(index.ids) // max(1, fewest)) + 1
        entries, sums = np.empty(room, np.int64), np.zeros((room, 3))
        places, count = np.zeros(len(index), np.int32), 1
        length_weights, pendant = self.weights.copy(), np.zeros(len(self.trees.taxa))
        for span, lengths, rows, starts in self._batches():
            length_weights[span] *= lengths.complete[rows]
            some = self.chosen[span], starts, self.weights[span], length_weights[span]
            known = index.offsets, index.ids, lengths.inner, index.occurrences
            count = _tally(known, some, fewest, (places, entries, sums), count)
            _add_rows(lengths.pendant, rows, length_weights[span], pendant)
        weight, length_weight, length = sums[1:count].T
        with np.errstate(invalid="ignore"):
            self._pendant = pendant / length_weights.sum()
            return Tally(entries[1:count], self.shares(weight), length / length_weight)

    def unanimous(self) -> Tally:
        """The splits that every tree has, however small its weight."""
        splits = self.tally(1)
        splits = splits[splits.support == 1]
        if self.weights.min() > 2 * TOLERANCE * self.weights.sum():
            return splits
        holders = self.index.tally(np.ones(len(self.trees)), self.chosen)
        return splits[holders[self.index.ids[splits.entries]] == len(self.chosen)]

    def pendant_lengths(self) -> np.ndarray:
        """The weighted mean length of each taxon's own branch, by taxon id, or NaN."""
        if self._pendant is None:
            self.tally(1)
        assert self._pendant is not None
        return self._pendant


@kernel
def _tally(
    index: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    trees: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    fewest: int,
    found: tuple[np.ndarray, np.ndarray, np.ndarray],
    count: int,
) -> int:
    # A split gets a place when it is first met, so the work follows the selection and not the set.
    (offsets, ids, lengths, occurrences), (chosen, starts, weights, length_weights) = index, trees
    places, entries, sums = found
    for i in range(len(chosen)):
        weight, length_weight = weights[i], length_weights[i]
        shift = starts[i] - offsets[chosen[i]]
        for entry in range(offsets[chosen[i]], offsets[chosen[i] + 1]):
            at = np.uint64(entry)  # unsigned indices skip the test for counting from the end
            split = np.uint32(ids[at])
            if occurrences[split] < fewest:
                continue
            if places[split] == 0:
                places[split], entries[count] = count, entry
                count += 1
            place = np.uint32(places[split])
            sums[place, 0] += weight
            if length_weight:
                sums[place, 1] += length_weight
                sums[place, 2] += length_weight * lengths[np.uint64(entry + shift)]
    return count


@kernel
def _add_rows(table: np.ndarray, rows: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(rows)):
        row, weight = table[rows[i]], weights[i]
        if weight:
            for column in range(len(sums)):
                sums[column] += weight * row[column]

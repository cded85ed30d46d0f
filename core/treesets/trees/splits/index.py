"""The split index: every distinct split of a tree set, numbered once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.tiles import run_tiles, spans
from treesets.trees.slices import lender
from treesets.trees.splits.branches import find_branches, list_intervals, sum_lengths
from treesets.trees.splits.fingerprints import (
    Numbering,
    add_topologies,
    fingerprint_splits,
    group_prints,
    numbered,
    taxon_keys,
    unrooted_prints,
)
from treesets.trees.tree import Tree, taxon_key
from treesets.trees.tree_set import TreeSet

_TASK = "Indexing splits"
_BATCH_NODES = 1 << 16  # a batch's fingerprints stay in the processor's cache until numbered
_BATCHES_AT_ONCE = 6
_HUGE = 1 << 22  # splits in all trees together, whose lengths take 70 MB


@dataclass(frozen=True)
class SplitLists:
    """Tree i has the splits ids[offsets[i]:offsets[i + 1]], whose ids are all below `count`."""

    offsets: np.ndarray
    ids: np.ndarray
    count: int


@dataclass(frozen=True)
class BranchLengths:
    inner: np.ndarray
    """Beside `SplitIndex.ids`: the length of that split in that tree."""
    pendant: np.ndarray
    """A row per tree and a column per taxon. One more column, the last, means nothing."""
    complete: np.ndarray
    """For each tree, whether every branch has a length."""


def split_index(trees: TreeSet, rooted: bool = False) -> "SplitIndex":
    """The index of a set's unrooted splits or of its clades. It is built once and kept."""
    return trees.derived(("splits", bool(rooted)), lambda: SplitIndex(trees, bool(rooted)))


def indexed_in(trees: TreeSet, rooted: bool) -> tuple[TreeSet, np.ndarray] | None:
    """For a slice that need not be indexed itself, the set whose index serves, and its rows."""
    return lender(trees, ("splits", bool(rooted)))


def batches(offsets: np.ndarray, size: int) -> list[tuple[int, int]]:
    """Cut the trees into (start, stop) runs that span about `size` of `offsets` each."""
    cuts = np.searchsorted(offsets, np.arange(offsets[0], offsets[-1], size)).tolist()
    edges = sorted({0, *cuts, len(offsets) - 1})
    return list(pairwise(edges))


class SplitIndex:
    """Tree i has the non-trivial splits ids[offsets[i]:offsets[i + 1]].

    Ids count up in order of first appearance. Trees that differ in their taxa share no unrooted
    split, though they may share clades.
    """

    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        # The columns and not the set, which holds this index: a cycle would keep both in memory.
        self._parents, self._taxon_ids, self._nodes = trees.parents, trees.taxon_ids, trees.offsets
        self._lengths, self._weights, self._taxa = trees.lengths, trees.weights, trees.taxa
        self.rooted = rooted
        self.most_nodes = int(np.diff(trees.offsets).max(initial=1))
        self._keys = taxon_keys(len(trees.taxa))
        self._numbering = Numbering()
        self._taxon_prints = np.empty((len(trees), 2), np.uint64)
        self.offsets = np.zeros(len(trees) + 1, np.int64)
        self.ids = self._number_splits()
        self._lengths_wanted = 0

    def _number_splits(self) -> np.ndarray:
        """Numbering is serial, so it runs beside the fingerprinting of the next few batches."""
        nodes, waiting = self._nodes, batches(self._nodes, _BATCH_NODES)
        ids = np.empty((nodes[-1] - nodes[0]) // 2, np.int32)  # under half the nodes can branch
        written = expected = numbered_batches = 0

        def number(ready: list[np.ndarray]) -> None:
            nonlocal written, expected, numbered_batches
            for prints in ready:
                before = len(self)
                self._numbering.add(prints, ids[written : written + len(prints)], expected)
                written += len(prints)
                numbered_batches += 1
                expected = (len(self) - before) * (len(waiting) - numbered_batches)

        ready: list[np.ndarray] = []
        for start, stop in spans(len(waiting), _BATCHES_AT_ONCE):
            jobs: list[Callable[[], Any]] = []
            if ready:
                progress.report(_TASK, stop, len(waiting))
                jobs.append(partial(number, ready))
            jobs += [partial(self._fingerprint, *batch) for batch in waiting[start:stop]]
            ready = run_tiles(None, lambda job: job(), jobs)[start - stop :]
        number(ready)
        np.cumsum(self.offsets, out=self.offsets)
        return ids[:written]

    def _fingerprint(self, start: int, stop: int) -> np.ndarray:
        prints = np.empty(((self._nodes[stop] - self._nodes[start]) // 2, 2), np.uint64)
        count = fingerprint_splits(
            self._parents,
            self._taxon_ids,
            self._nodes[start : stop + 1],
            self.rooted,
            self._keys,
            np.empty((5, self.most_nodes + 1), np.int32),
            np.empty((self.most_nodes + 1, 2), np.uint64),
            prints,
            self.offsets[start + 1 : stop + 1],
            self._taxon_prints[start:stop],
        )
        return prints[:count]

    def __len__(self) -> int:
        return self._numbering.count

    @property
    def prints(self) -> np.ndarray:
        """Each split's fingerprint, which is the same in any set on the same taxa."""
        return self._numbering.prints

    def counts(self, chosen: np.ndarray | None = None) -> np.ndarray:
        """For each split, the summed weight of the `chosen` trees that have it."""
        return self.tally(self._weights, chosen)

    def tally(self, weights: np.ndarray, chosen: np.ndarray | None = None) -> np.ndarray:
        """As `counts`, with other weights for the set's trees."""
        trees = np.arange(len(self.offsets) - 1)
        if chosen is not None:
            trees = trees[chosen] if len(chosen) else trees[:0]
        totals = np.zeros(len(self))
        _add_weights(self.offsets, self.ids, trees, np.asarray(weights, np.float64), totals)
        return totals

    @cached_property
    def occurrences(self) -> np.ndarray:
        """How many trees have each split, whatever their weights."""
        counts = np.zeros(len(self), np.int32)
        _count_ids(self.ids, counts)
        return counts

    @cached_property
    def repeated(self) -> SplitLists:
        """The lists without the splits of just one tree, which no two trees can share.

        The rest get new ids. Where that would save little, nothing is left out.
        """
        kept = self.occurrences > 1
        singles = len(self) - int(np.count_nonzero(kept))
        if 10 * singles <= len(self.ids):
            return self.lists
        progress.report(_TASK)
        offsets, ids = np.zeros_like(self.offsets), np.empty(len(self.ids) - singles + 1, np.int32)
        _keep_splits(self.offsets, self.ids, kept, np.empty(len(self), np.int32), offsets, ids)
        return SplitLists(offsets, ids[:-1], len(self) - singles)

    @property
    def lists(self) -> SplitLists:
        return SplitLists(self.offsets, self.ids, len(self))

    def holders(self, split: int) -> np.ndarray:
        """For each tree, whether it has the split."""
        has = np.zeros(len(self.offsets) - 1, bool)
        has[self.tree_of(np.flatnonzero(self.ids == split))] = True
        return has

    def tree_of(self, entries: np.ndarray) -> np.ndarray:
        """The trees that own these places in `ids`."""
        return np.searchsorted(self.offsets, entries, "right") - 1

    def members(self, split: int) -> np.ndarray:
        """The sorted taxon ids of a clade, or of the smaller side of an unrooted split."""
        if not 0 <= split < len(self):
            raise IndexError(f"there is no split {split}")
        tree = int(np.searchsorted(self._highest_ids, split))
        nodes = slice(self._nodes[tree], self._nodes[tree + 1])
        parents, taxon_ids = self._parents[nodes], self._taxon_ids[nodes]
        size, branch, leaves, starts, stops = np.empty((5, len(parents) + 1), np.int32)
        find_branches(parents, taxon_ids, self.rooted, size, branch)
        list_intervals(parents, taxon_ids, size, branch, leaves, starts, stops)
        place = np.argmax(self.ids[self.offsets[tree] : self.offsets[tree + 1]] == split)
        inside = np.sort(leaves[starts[place] : stops[place]])
        if self.rooted:
            return inside
        outside = np.setdiff1d(leaves[: size[0]], inside, assume_unique=True)
        return min(inside, np.sort(outside), key=lambda side: (len(side), -side[0]))

    @cached_property
    def _highest_ids(self) -> np.ndarray:
        """The highest id in each tree or in any before it."""
        highest = np.full(len(self.offsets) - 1, -1, np.int32)
        resolved = np.diff(self.offsets) > 0
        highest[resolved] = np.maximum.reduceat(self.ids, self.offsets[:-1][resolved])
        return np.maximum.accumulate(highest)

    def find(self, taxon_ids: Sequence[int] | np.ndarray) -> int:
        """The id of the split that parts these taxa from all the others, or -1."""
        inside = np.unique(np.asarray(taxon_ids, np.int32))
        outside = np.setdiff1d(self._occurring, inside)
        if len(inside) < 2 or not np.isin(inside, self._occurring).all():
            return -1
        parents = np.repeat(np.array([-1, 0, 1, 0], np.int32), [1, 1, len(inside), len(outside)])
        leaves = np.concatenate([[-1, -1], inside, outside], dtype=np.int32)
        return int(self._of_nodes(parents, leaves)[1])

    def fingerprints(self, groups: np.ndarray) -> np.ndarray:
        """Two words for each row of a bool table over the taxa. Those of disjoint groups add up."""
        rows = np.ascontiguousarray(groups, bool).reshape(-1, groups.shape[-1])
        return group_prints(rows, self._keys).reshape(*groups.shape[:-1], 2)

    def find_all(self, prints: np.ndarray) -> np.ndarray:
        """As `find`, for an array of `fingerprints`. All the trees must have the same taxa."""
        flat = prints.reshape(-1, 2)
        if not self.rooted:
            flat = unrooted_prints(flat, self._taxon_prints[:1])
        return self._numbering.find(np.ascontiguousarray(flat)).reshape(prints.shape[:-1])

    @cached_property
    def _occurring(self) -> np.ndarray:
        seen = np.zeros(len(self._taxa) + 1, bool)
        for tree in np.unique(numbered(self._taxon_prints), return_index=True)[1]:
            seen[self._taxon_ids[self._nodes[tree] : self._nodes[tree + 1]]] = True
        return np.flatnonzero(seen[:-1])

    def of_nodes(self, tree: Tree) -> np.ndarray:
        """The split id of the branch above each node, or -1 if it is trivial or in no tree."""
        taxon_ids = tree.taxon_ids
        if tree.taxa != self._taxa:
            known = {taxon_key(name): id for id, name in enumerate(self._taxa)}
            ids = [known.setdefault(taxon_key(name), len(known)) for name in tree.taxa]
            taxon_ids = np.array([*ids, -1], np.int32)[taxon_ids]
        return self._of_nodes(tree.parents, taxon_ids)

    def _of_nodes(self, parents: np.ndarray, taxon_ids: np.ndarray) -> np.ndarray:
        nodes = len(parents)
        scratch = np.empty((5, nodes + 1), np.int32)
        sums, prints = np.empty((2, nodes + 1, 2), np.uint64)
        count = fingerprint_splits(
            parents,
            taxon_ids,
            np.array([0, nodes], np.int64),
            self.rooted,
            taxon_keys(int(taxon_ids.max()) + 1),
            scratch,
            sums,
            prints,
            np.empty(1, np.int64),
            np.empty((1, 2), np.uint64),
        )
        size, branch = scratch[:2, :nodes]
        standing = np.flatnonzero((branch == np.arange(nodes)) & (size > 1))
        ids = np.full(nodes + 1, -1, np.int32)
        ids[standing] = self._numbering.find(prints[:count])
        return ids[branch]

    def topologies(self) -> np.ndarray:
        """An id for each tree, shared by trees with the same taxa and splits, counting from 0."""
        return self._topologies

    @cached_property
    def _topologies(self) -> np.ndarray:
        prints = self._taxon_prints.copy()
        add_topologies(self.offsets, self.ids, prints)
        return numbered(prints)

    @cached_property
    def lengths(self) -> BranchLengths:
        """The branch lengths. They take four times the memory of `ids`, so only on request."""
        return self.lengths_of(np.arange(len(self.offsets) - 1))

    def lengths_pay(self, wanted: int) -> bool:
        """Whether to use `lengths` for so many trees, and not `lengths_of` a few at a time.

        A map goes through a set twice, and a window again and again. So a huge table is made only
        once more than twice the set has been wanted.
        """
        self._lengths_wanted += wanted
        small, often = len(self.ids) < _HUGE, self._lengths_wanted > 2 * (len(self.offsets) - 1)
        return small or often or "lengths" in vars(self)

    def lengths_of(self, chosen: np.ndarray) -> BranchLengths:
        """The `lengths` that a set of only the `chosen` trees would have. They are not kept."""
        count, taxa = len(chosen), len(self._taxa)
        offsets = np.append(0, np.cumsum(self.offsets[chosen + 1] - self.offsets[chosen]))
        found = BranchLengths(
            np.empty(offsets[-1]), np.zeros((count, taxa + 1)), np.empty(count, bool)
        )

        def measure(batch: tuple[int, int]) -> None:
            start, stop = batch
            sum_lengths(
                self._parents,
                self._lengths,
                self._taxon_ids,
                self._nodes,
                chosen[start:stop],
                self.rooted,
                np.empty((3, self.most_nodes + 1), np.int32),
                np.empty(self.most_nodes),
                found.inner[offsets[start] : offsets[stop]],
                found.pendant[start:stop],
                found.complete[start:stop],
            )

        run_tiles(None, measure, spans(count, 4 * _BATCH_NODES // self.most_nodes + 1))
        return found


@kernel
def _count_ids(ids: np.ndarray, counts: np.ndarray) -> None:
    for id in ids:
        counts[np.uint32(id)] += 1


@kernel
def _keep_splits(
    offsets: np.ndarray,
    ids: np.ndarray,
    kept: np.ndarray,
    renumbered: np.ndarray,
    new_offsets: np.ndarray,
    new_ids: np.ndarray,
) -> None:
    count = written = 0
    for split in range(len(kept)):
        renumbered[split] = count
        count += kept[split]
    for tree in range(len(offsets) - 1):
        for split in ids[offsets[tree] : offsets[tree + 1]]:
            new_ids[written] = renumbered[split]
            written += kept[split]
        new_offsets[tree + 1] = written


@kernel
def _add_weights(
    offsets: np.ndarray, ids: np.ndarray, trees: np.ndarray, weights: np.ndarray, totals: np.ndarray
) -> None:
    for tree in trees:
        weight = weights[tree]
        for entry in range(offsets[tree], offsets[tree + 1]):
            totals[ids[entry]] += weight

"""The growing columns of a tree set that is being read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from treesets.io import limits
from treesets.io.trees.ancestors import with_ancestors
from treesets.io.trees.headers import UNMARKED, Headers
from treesets.io.trees.leaf_taxa import Taxa
from treesets.io.trees.node_values import NodeValues, Wanted
from treesets.io.trees.parsing import Nodes
from treesets.trees.columns import joined_by_name, settled
from treesets.trees.sources import Run
from treesets.trees.tree_set import TreeSet

_NODE_BYTES = 16


class Collection:
    def __init__(
        self, drawing: bool = False, node_values: Wanted = False, copies: bool = False
    ) -> None:
        self.values = NodeValues(drawing or node_values) if drawing or node_values else None
        self.taxa = Taxa(drawing, copies)
        self.nodes = Nodes.empty(0)
        self.node_count = 0
        self.tree_count = 0
        self.inner_labels: dict[int, dict[int, str]] = {}
        self.ancestors: dict[int, dict[int, int]] = {}
        self._parts: list[tuple[int, np.ndarray, np.ndarray, Headers]] = []

    def reserve(self, more: int, expected: int) -> None:
        """Make room for `more` nodes, and for `expected` in all if the columns have to move.

        Room that is never written to takes no memory, so a generous guess spares all copying.
        """
        needed = self.node_count + more
        if needed <= len(self.nodes.parents):
            return
        advice = "Keep fewer trees with --thin or --burnin."
        limits.check_memory(needed * _NODE_BYTES, "Holding these trees", advice)
        if expected > 64 * needed:  # too bold yet, so move again while there is little to copy
            expected = min(expected // 64, 64 * needed)
        room = max(needed, expected, self.node_count * 3 // 2)
        columns, self.nodes = list(self.nodes), Nodes.empty(0)
        for index in range(len(columns)):  # one at a time, so that only one is ever held twice
            old, columns[index] = columns[index], np.empty(room, columns[index].dtype)
            columns[index][: self.node_count] = old[: self.node_count]
        self.nodes = Nodes(*columns)

    def add(
        self, run: int, numbers: np.ndarray, sizes: np.ndarray, good: np.ndarray, headers: Headers
    ) -> None:
        """Take in the trees just parsed after the last node, closing up over the bad ones."""
        if not good.all():
            kept = self.node_count + np.flatnonzero(np.repeat(good, sizes))
            for column in self.nodes:
                column[self.node_count : self.node_count + len(kept)] = column[kept]
        self._parts.append((run, numbers[good], sizes[good], headers.of(good)))
        self.node_count += int(sizes[good].sum())
        self.tree_count += int(good.sum())

    def forget(self, run: int) -> None:
        """Take out the trees of the last run, so that its file can be read again."""
        while self._parts and self._parts[-1][0] == run:
            sizes = self._parts.pop()[2]
            self.node_count -= int(sizes.sum())
            self.tree_count -= len(sizes)
        self.inner_labels = {t: x for t, x in self.inner_labels.items() if t < self.tree_count}
        self.ancestors = {t: x for t, x in self.ancestors.items() if t < self.tree_count}
        if self.values:
            self.values.forget(run)

    def tree_set(self, runs: Sequence[Run], rooted_runs: Sequence[bool]) -> TreeSet:
        """The trees so far. `rooted_runs` decides for those that their file does not mark."""
        run_ids, numbers, sizes, headers = zip(*self._parts, strict=True)
        runs_of_trees = np.repeat(np.array(run_ids, np.int32), [len(part) for part in sizes])
        rooting = np.concatenate([part.rooting for part in headers])
        guessed = np.bincount(runs_of_trees, rooting == UNMARKED, len(runs)) > 0
        runs = [replace(r, rooting_guessed=g) for r, g in zip(runs, guessed.tolist(), strict=True)]
        metadata = joined_by_name([part.metadata for part in headers], list(map(len, sizes)))
        offsets = np.concatenate([[0], *sizes]).cumsum(dtype=np.int64)
        inner_labels = {tree: labels for tree, labels in self.inner_labels.items() if labels}
        if self.values and not self.taxa.drawing:  # a drawing has every label, as it was spelt
            inner_labels = self.values.inner_labels(offsets)
        trees = TreeSet(
            self.nodes.parents[: self.node_count],
            self.nodes.lengths[: self.node_count],
            self.nodes.taxon_ids[: self.node_count],
            offsets,
            tuple(self.taxa.names),
            np.concatenate([part.names for part in headers]),
            np.concatenate([part.weights for part in headers]),
            np.where(rooting == UNMARKED, np.array(rooted_runs)[runs_of_trees], rooting > 0),
            tuple(runs),
            runs_of_trees,
            np.concatenate(numbers),
            {key: settled(column) for key, column in metadata.items()},
            inner_labels,
            self.values.support(self.node_count) if self.values else None,
            self.values.values(self.node_count) if self.values else {},
        )
        return with_ancestors(trees, self.ancestors)

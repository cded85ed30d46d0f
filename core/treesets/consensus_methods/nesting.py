"""Splits as clusters of taxa, and nesting clusters into a tree.

An unrooted split is taken by its side without the first taxon, so that splits are compatible just
when their clusters are nested or apart. Every cluster is a run of the leaves of a tree that has it,
which takes far less room than a list of its taxa.
"""

from dataclasses import dataclass

import numpy as np

from treesets.consensus_methods.chosen_trees import TASK, ChosenTrees
from treesets.runtime import progress
from treesets.runtime.compiled import kernel
from treesets.runtime.tiles import run_tiles, spans
from treesets.trees.splits.branches import find_branches, list_intervals, ring_run
from treesets.trees.splits.index import batches

_BATCH = 1 << 23


@dataclass(frozen=True)
class LeafRuns:
    """Cluster i holds the taxa leaves[rows[i], starts[i]:stops[i]]."""

    leaves: np.ndarray
    rows: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    turned: np.ndarray
    """Whether it is the side towards the root, in the tree that it was taken from."""

    @property
    def sizes(self) -> np.ndarray:
        return self.stops - self.starts

    def __getitem__(self, which: np.ndarray) -> "LeafRuns":
        columns = (self.rows, self.starts, self.stops, self.turned)
        return LeafRuns(self.leaves, *(column[which] for column in columns))


def clusters_at(selection: ChosenTrees, entries: np.ndarray) -> LeafRuns:
    """The clusters of some places in the index's `ids`. Rows follow the order of `entries`."""
    trees, index = selection.trees, selection.index
    owners = index.tree_of(entries)
    firsts = np.append(np.flatnonzero(np.diff(owners, prepend=-1)), len(entries))
    sources = owners[firsts[:-1]]
    found = LeafRuns(
        np.empty((len(sources), len(selection.taxon_ids)), np.int32),
        np.repeat(np.arange(len(sources)), np.diff(firsts)),
        np.empty(len(entries), np.int32),
        np.empty(len(entries), np.int32),
        np.empty(len(entries), bool),
    )
    places = entries - index.offsets[owners]

    def read(span: tuple[int, int]) -> None:
        start, stop = span
        _read_clusters(
            (trees.parents, trees.taxon_ids, trees.offsets),
            (sources[start:stop], firsts[start : stop + 1], places),
            -1 if selection.rooted else int(selection.taxon_ids[0]),
            np.empty((5, index.most_nodes + 1), np.int32),
            found.leaves[start:stop],
            (found.starts, found.stops, found.turned),
        )

    run_tiles(None, read, spans(len(sources), max(1, _BATCH // index.most_nodes)))
    return found


@kernel
def _read_clusters(
    trees: tuple[np.ndarray, np.ndarray, np.ndarray],
    wanted: tuple[np.ndarray, np.ndarray, np.ndarray],
    first_taxon: int,
    scratch: np.ndarray,
    leaves: np.ndarray,
    found: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> None:
    # Each row of `leaves` is rotated to start at first_taxon, which is -1 for clades.
    (parents, taxon_ids, offsets), (sources, firsts, places) = trees, wanted
    starts, stops, turned = found
    size, branch, ring, lefts, rights = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    taxa = leaves.shape[1]
    for row in range(len(sources)):
        first, stop = offsets[sources[row]], offsets[sources[row] + 1]
        parent_of, taxon_of = parents[first:stop], taxon_ids[first:stop]
        find_branches(parent_of, taxon_of, first_taxon < 0, size, branch)
        list_intervals(parent_of, taxon_of, size, branch, ring, lefts, rights)
        cut = 0
        while first_taxon >= 0 and ring[cut] != first_taxon:
            cut += 1
        for leaf in range(taxa):
            leaves[row, leaf - cut] = ring[leaf]
        for i in range(firsts[row], firsts[row + 1]):
            left, right = lefts[places[i]], rights[places[i]]
            turned[i] = first_taxon >= 0 and left <= cut < right
            starts[i], stops[i] = left, right
            if first_taxon >= 0:
                starts[i], stops[i] = ring_run(left, right, cut, taxa)


def nest(selection: ChosenTrees, clusters: LeafRuns) -> tuple[np.ndarray, np.ndarray]:
    """Add the clusters in order to a star tree, passing over those that conflict with it.

    Returns which were added, and the tree's parents. Node t is taxon t, the next node is the root,
    and the added clusters follow. Taxa that the trees lack have parent -1, like the root.
    """
    root, taxa = len(selection.trees.taxa), len(selection.taxon_ids)
    parents = np.full(root + 1 + selection.most_splits, -1, np.int32)
    parents[selection.taxon_ids] = root
    degrees = np.zeros(len(parents), np.int32)
    degrees[root] = taxa
    added = np.zeros(len(clusters.rows), bool)
    shortcuts = np.zeros((*clusters.leaves.shape, 2), np.int32)
    scratch = np.zeros((3, len(parents)), np.int32)
    nodes = root + 1
    work = np.concatenate([[0], np.cumsum(clusters.sizes, dtype=np.int64)])
    for start, stop in batches(work, _BATCH):
        if start:
            progress.report(TASK, stop, len(added))
        some = clusters.rows[start:stop], clusters.starts[start:stop], clusters.stops[start:stop]
        nodes = _insert(
            clusters.leaves, *some, shortcuts, scratch, parents, degrees, nodes, added[start:stop]
        )
    return added, parents[:nodes]


@kernel
def _insert(
    leaves: np.ndarray,
    rows: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
    shortcuts: np.ndarray,
    scratch: np.ndarray,
    parents: np.ndarray,
    degrees: np.ndarray,
    nodes: int,
    added: np.ndarray,
) -> int:
    # A node is covered once all its children are. A cluster fits if it leaves just one node partly
    # covered, and becomes that node's child. A run that is a node already is covered in one step,
    # through `shortcuts`; without them a ladder would take quadratic time.
    covered_children, covered, touched = scratch[0], scratch[1], scratch[2]
    for i in range(len(rows)):
        if nodes == len(parents):
            break
        row, at = rows[i], starts[i]
        covered_count = touched_count = partly = 0
        while at < stops[i]:
            if 0 < shortcuts[row, at, 0] <= stops[i]:
                node, at = shortcuts[row, at, 1], shortcuts[row, at, 0]
            else:
                node, at = leaves[row, at], at + 1
            while True:
                covered[covered_count] = node
                covered_count += 1
                node = parents[node]
                if covered_children[node] == 0:
                    touched[touched_count] = node
                    touched_count += 1
                    partly += 1
                covered_children[node] += 1
                if covered_children[node] < degrees[node]:
                    break
                partly -= 1
        for k in range(touched_count):
            host = touched[k]
            if partly == 1 and covered_children[host] < degrees[host]:
                for child in covered[:covered_count]:
                    if parents[child] == host:
                        parents[child] = nodes
                parents[nodes], degrees[nodes] = host, covered_children[host]
                degrees[host] -= covered_children[host] - 1
                shortcuts[row, starts[i], 0], shortcuts[row, starts[i], 1] = stops[i], nodes
                added[i] = True
                nodes += 1
            covered_children[host] = 0
    return nodes

"""The order in which hierarchical clustering puts a set of trees, with its dendrogram.

Beyond `MOST_CLUSTERED` trees, copies are merged. If few enough trees are then left, the dendrogram
is still exact, except for UPGMA. Otherwise a `SAMPLE` is clustered, and each other tree shares the
tip of its nearest. Clustering the most trees takes about 1.5 GB beyond the matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from treesets.analysis.linkage import LINKAGES, TASK, checked_linkage, merges
from treesets.analysis.sampling import BLOCK, sample
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.tiles import spans
from treesets.trees.tree import Tree

MOST_CLUSTERED = 12_000
"""Beyond this many trees, the clustering is that of a sample."""
SAMPLE = 2000


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """The nodes are the tips and then the merges, each after its children. The last is the root.

    A node's trees are order[starts[node] : stops[node]]. A tip has one tree, unless the set is too
    large to be clustered tree by tree.
    """

    order: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    heights: np.ndarray
    children: np.ndarray
    """Two for each node, in the order of their trees, and -1 at a tip."""
    middles: np.ndarray
    """Where along the order each node is drawn."""
    linkage: str
    sampled: int | None = None
    """How many trees were clustered, if the others were only put beside the nearest of those."""

    @property
    def title(self) -> str:
        name = LINKAGES[self.linkage]
        return f"{name} of a sample of {self.sampled:,}" if self.sampled else name

    @property
    def caveat(self) -> str:
        if not self.sampled:
            return ""
        return (
            f"The dendrogram is that of {self.sampled:,} trees drawn at random; each of the other "
            f"{len(self.order) - self.sampled:,} stands beside the nearest of those."
        )

    def members(self, node: int) -> np.ndarray:
        return self.order[self.starts[node] : self.stops[node]]

    def covering(self, start: int, stop: int) -> int:
        """The lowest node that holds all of order[start:stop]."""
        return int(((self.starts <= start) & (self.stops >= stop)).argmax())

    def tree(self, labels: Sequence[str]) -> Tree:
        """As a rooted tree. The path between two leaves is as long as their merge is high."""
        parents: list[int] = []
        members: list[int] = []
        lengths: list[float] = []
        waiting = [(len(self.heights) - 1, -1, np.nan)]
        while waiting:
            node, parent, above = waiting.pop()
            here, height = len(parents), self.heights[node] / 2
            own = self.members(node).tolist() if self.children[node, 0] < 0 else []
            parents.append(parent)
            members.append(own[0] if len(own) == 1 else -1)
            lengths.append(max(above - height, 0))
            if len(own) > 1:
                parents += [here] * len(own)
                members += own
                lengths += [0.0] * len(own)
            elif not own:
                waiting += [(child, here, height) for child in self.children[node, ::-1]]
        return Tree.from_parents(
            parents, members, tuple(labels), lengths, name=self.title, rooted=True
        )


def cluster(distances: Distances, linkage: str = "wpgma", seed: int = 0) -> Dendrogram:
    """WPGMA, iMap's method, gives two merged parts equal weight whatever their sizes."""
    linkage, count = checked_linkage(linkage), len(distances)
    progress.report(TASK)
    if count <= MOST_CLUSTERED:
        return _arranged(merges(distances, linkage), np.arange(count), np.zeros(count), linkage)
    if linkage != "upgma":  # the only one to which copies of a tree make a difference
        different, tips, _ = distances.distinct()
        if len(different) <= MOST_CLUSTERED:
            return _arranged(merges(different, linkage), tips, np.zeros(count), linkage)
    chosen = sample(count, SAMPLE, seed)
    tips, gaps = _nearest(distances, chosen)
    return _arranged(merges(distances.subset(chosen), linkage), tips, gaps, linkage, len(chosen))


def _nearest(distances: Distances, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each tree, the nearest of the chosen ones and how far that is. These come first."""
    count = len(distances)
    tips, gaps = np.empty(count, np.int64), np.empty(count)
    outer = progress.current()
    silent = progress.Monitor(outer.threads)  # so that one bar runs from start to end
    silent.cancelled = outer.cancelled
    for start, stop in spans(count, 8 * BLOCK // len(chosen)):
        progress.report("Placing trees beside the sample", start, count)
        with progress.monitored(silent):
            block = distances.block(slice(start, stop), chosen)
        tips[start:stop], gaps[start:stop] = block.argmin(axis=1), block.min(axis=1)
    tips[chosen], gaps[chosen] = np.arange(len(chosen)), -1
    return tips, gaps


def _arranged(
    table: np.ndarray, tips: np.ndarray, gaps: np.ndarray, linkage: str, sampled: int | None = None
) -> Dendrogram:
    """Lay out the merges. Tree i is at tip tips[i], after those there that have smaller gaps."""
    sizes, pairs = np.bincount(tips).tolist(), table[:, :2].astype(np.int64)
    count, listed = len(sizes), pairs.tolist()
    for left, right in listed:
        sizes.append(sizes[left] + sizes[right])
    firsts = [0] * len(sizes)
    for node in range(len(sizes) - 1, count - 1, -1):
        left, right = listed[node - count]
        firsts[left], firsts[right] = firsts[node], firsts[node] + sizes[left]
    middles = [firsts[tip] + sizes[tip] / 2 for tip in range(count)]
    for left, right in listed:
        middles.append((middles[left] + middles[right]) / 2)
    starts = np.array(firsts)
    return Dendrogram(
        np.lexsort((gaps, starts[tips])),
        starts,
        starts + sizes,
        np.concatenate([np.zeros(count), table[:, 2]]),
        np.concatenate([np.full((count, 2), -1), pairs]),
        np.array(middles),
        linkage,
        sampled,
    )

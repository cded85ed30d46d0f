"""Islands: the groups of trees that are connected by short steps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.sampling import BLOCK
from treesets.analysis.tree_clusters import numbered_by_size
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.runtime.notebook import Tabular
from treesets.runtime.tiles import spans


@dataclass(frozen=True, eq=False)
class Islands(Tabular):
    """The result of `find_islands`."""

    labels: np.ndarray
    """Each tree's island, from 1 for the largest."""
    threshold: float
    """The longest step between two trees that joins them."""

    @property
    def count(self) -> int:
        """How many islands there are."""
        return int(self.labels.max(initial=0))

    @property
    def verdict(self) -> str:
        """The finding in words."""
        return f"{counted(self.count, 'island')} at steps of up to {self.threshold:g}"

    def summary(self) -> dict[str, Any]:
        """The `threshold`, the `count` of islands, and their `sizes`."""
        sizes = np.bincount(self.labels)[1:].tolist()
        return {"threshold": self.threshold, "count": self.count, "sizes": sizes}


def check_threshold(threshold: float) -> None:
    if not 0 <= threshold < np.inf:
        raise TreesetsError(f"The threshold for islands must be 0 or more, not {threshold}.")


def find_islands(distances: Distances | np.ndarray, threshold: float) -> Islands:
    """Two trees are on one island if steps of at most `threshold` lead from one to the other.

    The result is exact at any size: every pair of distinct trees is measured, a strip at a time.

    Parameters
    ----------
    distances : Distances or square array
        Between the trees, or between any other things.
    threshold : float
        The longest step, in the units of the distances.

    Returns
    -------
    Islands
        `labels` gives each tree's island, from 1 for the largest, and `count` their number.

    Examples
    --------
    >>> import treesets
    >>> d = [[0, 2, 8], [2, 0, 6], [8, 6, 0]]
    >>> treesets.find_islands(d, 2).labels.tolist()
    [1, 1, 2]
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    check_threshold(threshold)
    if not isinstance(distances, Distances):
        distances = Distances.from_matrix(distances)
    distinct, inverse, _ = distances.distinct()
    count = len(distinct)
    islands: np.ndarray = np.arange(count)
    for start, stop in spans(count, max(BLOCK // count, 32)):
        progress.report("Finding islands", count**2 - (count - start) ** 2, count**2)
        if (islands == islands[0]).all():
            break
        block = distinct.block(np.arange(start, stop), np.arange(start, count))
        # A distance that equals the threshold on paper may be a rounding error above it.
        bridges = block <= threshold * (1 + 1e-6)
        bridges &= islands[start:stop, None] != islands[start:]
        rows, columns = np.nonzero(bridges)
        if len(rows):
            ends = islands[start + rows], islands[start + columns]
            graph = coo_array((np.ones(len(rows), bool), ends), shape=(count, count))
            islands = connected_components(graph, directed=False)[1][islands]
    return Islands(numbered_by_size(islands[inverse]), float(threshold))

"""Islands: the groups of trees that are connected by short steps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.sampled_islands import TASK, Steps, measured_steps
from treesets.analysis.sampling import BLOCK
from treesets.analysis.tree_clusters import numbered_by_size
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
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
    exact: bool = True
    """If not, pairs that were not measured might join some of them."""

    @property
    def count(self) -> int:
        """How many islands there are."""
        return int(self.labels.max(initial=0))

    @property
    def verdict(self) -> str:
        """The finding in words."""
        found = f"{counted(self.count, 'island')} at steps of up to {self.threshold:g}"
        return found if self.exact else f"{found}, which unmeasured pairs might join"

    def summary(self) -> dict[str, Any]:
        """The `threshold`, the `count` of islands, and their `sizes`."""
        sizes = np.bincount(self.labels)[1:].tolist()
        found = {"threshold": self.threshold, "count": self.count, "sizes": sizes}
        return found if self.exact else found | {"exact": False}


def check_threshold(threshold: float) -> None:
    if not 0 <= threshold < np.inf:
        raise TreesetsError(f"The threshold for islands must be 0 or more, not {threshold}.")


def find_islands(distances: Distances | np.ndarray, threshold: float) -> Islands:
    """Two trees are on one island if steps of at most `threshold` lead from one to the other.

    The result is exact at any size: every pair of distinct trees is measured, a strip at a time.
    Only with the distances of a map that measured a sample are the steps sought among likely pairs.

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
    check_threshold(threshold)
    if not isinstance(distances, Distances):
        distances = Distances.from_matrix(distances)
    distinct, inverse, _ = distances.distinct()
    count, sample = len(distinct), sampled(distinct)
    islands: np.ndarray = np.arange(count)
    # A distance that equals the threshold on paper may be a rounding error above it.
    arguments = threshold * (1 + 1e-6), lambda: islands
    for steps in measured_steps(sample, *arguments) if sample else _steps(distinct, *arguments):
        islands = _joined(islands, steps)
    exact = not sample or not np.ptp(islands)
    return Islands(numbered_by_size(islands[inverse]), float(threshold), exact)


def _steps(distinct: Distances, reach: float, so_far: Callable[[], np.ndarray]) -> Iterator[Steps]:
    count = len(distinct)
    for start, stop in spans(count, max(BLOCK // count, 32)):
        progress.report(TASK, count**2 - (count - start) ** 2, count**2)
        if not np.ptp(islands := so_far()):
            break
        bridges = distinct.block(np.arange(start, stop), np.arange(start, count)) <= reach
        bridges &= islands[start:stop, None] != islands[start:]
        rows, columns = np.nonzero(bridges)
        yield start + rows, start + columns


def _joined(islands: np.ndarray, steps: Steps) -> np.ndarray:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not len(steps[0]):
        return islands
    ends, count = (islands[steps[0]], islands[steps[1]]), len(islands)
    graph = coo_array((np.ones(len(steps[0]), bool), ends), shape=(count, count))
    return connected_components(graph, directed=False)[1][islands]

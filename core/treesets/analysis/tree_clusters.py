"""Clusters of trees, found from their distances and their splits, and never from a picture.

Groups that show in the distances must also be real peaks by their splits. Each is then searched
for finer peaks, which noise elsewhere in the trees hides from any distance.

Weighted trees are sampled in proportion to their weights. Trees that differ in their taxa are
judged by the splits of the taxa that all share or, if those are under three quarters, by the
distances alone.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treesets.analysis import distance_clusters
from treesets.analysis.burn_in import in_burn_in
from treesets.analysis.peaks.search import PeakSearch, peak_search
from treesets.analysis.sampling import sample, weighted_sample
from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import or_estimates
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, counted
from treesets.runtime.notebook import Tabular
from treesets.trees.tree_set import TreeSet

_SAMPLE = 1500  # the matrix takes 18 MB, and the smallest group allowed, 2%, still has 30 trees
_LONG_HALT = 0.1  # a peak that holds this share of the trees counts, even if the chain left it


@dataclass(frozen=True, eq=False)
class TreeClusters(Tabular):
    """The result of `find_clusters`."""

    labels: np.ndarray
    """Each tree's cluster, from 1 for the largest; 0 for an outlier. All 1 if none is clear."""
    silhouette: float | None
    """The mean silhouette of the clusters or, where none is clear, of the best attempt."""
    silhouettes: dict[int, float]
    """The same for each number of clusters that was tried."""
    sampled: int | None = None
    """How many trees the search used, if not all."""
    lookalike: str | None = None
    """Where none is clear, what could be taken for clusters, such as "one wandering taxon (x)"."""
    without_burn_in: bool = False
    """Whether a burn-in was left out of the search. Its trees still have labels."""

    @property
    def count(self) -> int:
        """How many clusters there are: 1 if none is clear."""
        return int(self.labels.max(initial=1))

    @property
    def clear(self) -> bool:
        """Whether there are at least two."""
        return self.count > 1

    @property
    def verdict(self) -> str:
        """The finding in words."""
        if not self.clear:
            return "no clear clusters" + (f", only {self.lookalike}" if self.lookalike else "")
        outliers = int((self.labels == 0).sum())
        rest = f" and {counted(outliers, 'outlier')}" if outliers else ""
        return f"{self.count} clusters (silhouette {self.silhouette:.2f}){rest}"

    def sentence(self, among: str = "") -> str:
        """`among` names the trees, where they could be taken for others."""
        left_out = " The burn-in was left out of that search." if self.without_burn_in else ""
        return f"Found {self.verdict}{f' among {among}' if among else ''}.{left_out}"

    def summary(self) -> dict[str, Any]:
        """The fields as plain values, with the clusters' `sizes` and the number of `outliers`.

        `silhouette_by_count` stands for `silhouettes`, and there are no labels.
        """
        sizes = np.bincount(self.labels, minlength=2).tolist()
        return {
            "verdict": self.verdict,
            "clear": self.clear,
            "count": self.count,
            "sizes": sizes[1:],
            "outliers": sizes[0],
            "silhouette": self.silhouette,
            "silhouette_by_count": {str(k): s for k, s in sorted(self.silhouettes.items())},
            "sampled": self.sampled,
            "lookalike": self.lookalike,
            "without_burn_in": self.without_burn_in,
        }


def find_clusters(
    distances: Distances | np.ndarray, trees: TreesLike = None, seed: int = 0
) -> TreeClusters:
    """Find dense groups with few members between them, if there are any.

    Parameters
    ----------
    distances : Distances or square array
        Between the trees, or between any other things.
    trees : TreeSet or what `as_trees` takes, optional
        Give them where there are any. Their splits show peaks that noise hides from a distance,
        and keep a drifting chain, a burn-in, a wandering taxon or a few unlinked disputes from
        passing for clusters. Their order and their weights count.
    seed : int
        Chooses the sample, where there are too many trees to use all.

    Returns
    -------
    TreeClusters
        `labels` gives each tree's cluster, from 1 for the largest, or 0 for an outlier. If no
        clusters are `clear`, all are 1. It also has `count`, `silhouette` and `verdict`, which
        names a wandering taxon or an unmixed chain if that is all there is.

    Examples
    --------
    >>> import treesets
    >>> trees = treesets.read("examples/snails.run1.t", burnin=0.25)
    >>> d = treesets.distances(trees)
    >>> found = treesets.find_clusters(d, trees)
    >>> found.clear, found.count
    (True, 2)
    """
    if not isinstance(distances, Distances):
        distances = Distances.from_matrix(distances)
    distances, everyone = or_estimates(distances), np.arange(len(distances))
    if trees is None:
        return _search(distances, None, everyone, seed)
    trees = as_trees(trees)
    if len(trees) != len(distances):
        raise TreesetsError(f"There are {len(trees):,} trees for {len(distances):,} distances.")
    early = in_burn_in(trees)
    if early.mean() >= _LONG_HALT:
        found = _search(distances, trees, everyone, seed)
        sizes, early_sizes = np.bincount(found.labels)[1:], np.bincount(found.labels, early)[1:]
        if found.clear and (sizes[2 * early_sizes > sizes] >= _LONG_HALT * len(trees)).all():
            return found
    found = _search(distances, trees, everyone[~early], seed)
    return replace(found, without_burn_in=bool(early.any()))


def _search(
    distances: Distances, trees: TreeSet | None, eligible: np.ndarray, seed: int
) -> TreeClusters:
    """The clusters that the `eligible` trees form, with the other trees assigned to them."""
    progress.report(distance_clusters.TASK)
    if trees is None or not len(eligible):
        chosen = eligible[sample(len(eligible), _SAMPLE, seed)]
    else:
        chosen = eligible[weighted_sample(trees.weights[eligible], _SAMPLE, seed)]
    sampled = len(chosen) if len(chosen) < len(eligible) else None
    matrix = np.array(distances.block(chosen, chosen), float)
    together = np.ones(len(distances), np.int64)
    if len(chosen) < 4 or not matrix.any():
        return TreeClusters(together, None, {}, sampled)

    attempts = distance_clusters.attempts(matrix, None if trees is None else trees[chosen])
    silhouettes = {attempt.count: attempt.silhouette for attempt in reversed(attempts)}
    peaks = None if trees is None else peak_search(trees, chosen, matrix)
    best = next((attempt for attempt in attempts if _is_real(attempt, peaks)), None)
    groups = np.zeros(len(distances), np.int64)
    if best and len(np.unique(chosen)) < len(distances):
        groups = distance_clusters.extended(distances, chosen, best, seed)
    elif best:
        groups[chosen] = best.groups
    if peaks:
        groups = peaks.divided(groups)

    count = int(groups.max()) + 1
    if count < 2:
        rejected = max(silhouettes.values(), default=None)
        lookalike = peaks.lookalike() if peaks else None
        return TreeClusters(together, rejected, silhouettes, sampled, lookalike)
    if best and count == best.count:
        silhouettes[count] = best.silhouette
    else:
        silhouettes[count] = distance_clusters.silhouette(matrix, groups[chosen])
    return TreeClusters(numbered_by_size(groups), silhouettes[count], silhouettes, sampled)


def _is_real(attempt: distance_clusters.Attempt, peaks: PeakSearch | None) -> bool:
    return attempt.convinces() and (peaks is None or peaks.confirms(attempt.groups))


def numbered_by_size(groups: np.ndarray) -> np.ndarray:
    """Groups renumbered from 1, largest first and then by first member. -1 becomes 0."""
    ids, firsts, inverse, sizes = np.unique(groups, True, True, True)
    numbers = np.empty(len(ids), np.int64)
    numbers[np.lexsort((firsts, -sizes, ids >= 0))] = np.arange(len(ids)) + (ids[0] >= 0)
    return numbers[inverse]

"""Clusters that show in the distances alone.

Average linkage proposes a partition for each number of clusters from 2 to 20. One convinces if its
mean silhouette is fair and valleys part all its groups, and of those the highest silhouette wins. A
tree's silhouette is (b - a) / max(a, b), where a is its mean distance to its own group and b that
to the next closest.
"""

from dataclasses import dataclass
from itertools import combinations
from operator import attrgetter

import numpy as np

from treesets.analysis.average_linkage import average_linkage
from treesets.analysis.peaks.valley import is_wide_gap
from treesets.analysis.sampling import mean_distances, sample
from treesets.metrics.engine.matrix import Distances
from treesets.runtime import progress
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet

# These are rules of thumb, not significance tests.
MOST_CLUSTERS = 20
TASK = "Looking for clusters"
_EXEMPLARS = 60  # members of each cluster against which trees outside the sample are measured
_WEAK = 0.25  # the silhouette below which Kaufman and Rousseeuw see no structure
_STRONG = 0.5  # a tree is then twice as far from the next group as from its own
_FAIR = 0.35  # half as far again, which is accepted only with more evidence: see `convinces`


def attempts(matrix: np.ndarray, trees: TreeSet | None) -> list["Attempt"]:
    """The partitions that were tried, the highest silhouette first. `trees` are those measured."""
    step = 0.0 if trees is None else _smallest_step(matrix, trees)
    proposals = _proposals(matrix)
    matrix = np.maximum(matrix, step)
    np.fill_diagonal(matrix, 0)
    found = []
    for seeds in proposals:
        progress.report(TASK)
        found += _attempt(matrix, seeds, step)
    return sorted(found, key=lambda attempt: attempt.silhouette)[::-1]


def silhouette(matrix: np.ndarray, groups: np.ndarray) -> float:
    """The mean silhouette of groups from 0. An outlier, in group -1, counts 0."""
    widths = _silhouettes(_means(matrix, groups, groups.max() + 1), np.maximum(groups, 0))
    return float(np.where(groups >= 0, widths, 0).mean())


def _smallest_step(matrix: np.ndarray, trees: TreeSet) -> float:
    """What one rearrangement is worth in this metric, judged from the two closest trees.

    It is 0 for a metric of branch lengths, which has no smallest step. Such a metric repeats no
    value, or tells apart two trees of one topology.
    """
    first, second = divmod(int(np.where(matrix > 0, matrix, np.inf).argmin()), len(matrix))
    if (matrix == matrix[first, second]).sum() <= 2 or not census(trees).same_taxa:
        return 0.0
    pair = split_index(trees[[first, second]])
    differing = 2 * len(pair) - len(pair.ids)
    return float(matrix[first, second]) * 2 / max(differing, 2) if differing else 0.0


def least_size(count: int) -> int:
    """2% of the trees and at least five, or down to two in a small set. Fewer are outliers."""
    return max(-(-count // 50), min(max(count // 10, 2), 5))


def _proposals(matrix: np.ndarray) -> list[np.ndarray]:
    """The groups of the dendrogram cut into 2, 3, ... parts, not counting parts that are tiny.

    Outliers leave a dendrogram first, one by one. Cutting by height alone would spend all the
    clusters on them.
    """
    count, whole = len(matrix), average_linkage(matrix)
    parts, waiting = [whole], [whole]
    proposals: list[np.ndarray] = []
    while waiting and len(parts) < MOST_CLUSTERS:
        waiting.remove(top := max(waiting, key=attrgetter("rank")))
        if top.height == 0:
            break
        halves = sorted(top.halves, key=attrgetter("rank"))
        large = [half for half in halves if len(half.members) >= least_size(count)]
        parts.remove(top)
        parts += large or [top]  # if it only crumbles, it stays whole
        waiting += large
        if len(large) == 2:
            proposals.append(np.full(count, -1))
            for group, part in enumerate(parts):
                proposals[-1][part.members] = group
    return proposals


@dataclass(frozen=True, eq=False)
class Attempt:
    groups: np.ndarray
    means: np.ndarray
    """From each tree to each group."""
    widths: np.ndarray
    """Each tree's silhouette, and 0 for an outlier."""
    reach: np.ndarray
    """For each group, the mean distance from it beyond which a tree may be an outlier."""
    step: float
    """What one rearrangement is worth, or 0."""

    @property
    def count(self) -> int:
        return len(self.reach)

    @property
    def silhouette(self) -> float:
        return float(self.widths.mean())

    def convinces(self) -> bool:
        """Whether the silhouette is fair, each group holds together, and valleys part them all."""
        # Chance groups a few trees, and a slow chain breaks into many stretches.
        doubtful = len(self.groups) < 20 or self.count > 10
        if self.silhouette < (_STRONG if doubtful else _FAIR):
            return False
        members = [self.groups == group for group in range(self.count)]
        # Halfway between whole steps: two rearrangements apart or more, and four if only fair.
        room = self.step * (1.5 if self.silhouette >= _STRONG else 3.5)
        return all(self.widths[own].mean() >= _WEAK / 2 for own in members) and all(
            _valley(self.means[:, a] - self.means[:, b], members[a], members[b], room)
            for a, b in combinations(range(self.count), 2)
        )


def _means(matrix: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    """The mean distance from each tree to the other trees of each group."""
    members = (groups[:, None] == np.arange(count)).astype(float)
    sizes = np.bincount(groups[groups >= 0], minlength=count)
    return (matrix @ members) / np.maximum(sizes - members, 1)


def _silhouettes(means: np.ndarray, groups: np.ndarray) -> np.ndarray:
    own = np.take_along_axis(means, groups[:, None], 1)[:, 0]
    other = np.where(groups[:, None] == np.arange(means.shape[1]), np.inf, means).min(axis=1)
    return (other - own) / np.maximum(np.maximum(own, other), np.finfo(float).tiny)


def _assigned(means: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Each tree's closest group, or -1 if it is far from it and hardly farther from the next."""
    closest = means.argmin(axis=1)
    lost = (means.min(axis=1) > reach[closest]) & (_silhouettes(means, closest) < _WEAK)
    return np.where(lost, -1, closest)


def _attempt(matrix: np.ndarray, groups: np.ndarray, step: float) -> list[Attempt]:
    """Let trees move to their closest group, then judge the result, if two groups are left."""
    for _ in range(3):
        sizes = np.bincount(groups[groups >= 0])
        kept = np.flatnonzero(sizes >= least_size(len(matrix)))
        if len(kept) < 2:
            return []
        groups = np.where(np.isin(groups, kept), np.searchsorted(kept, groups), -1)
        means = _means(matrix, groups, len(kept))
        reach = np.array([2 * np.median(means[groups == g, g]) for g in range(len(kept))])
        settled, groups = groups, _assigned(means, reach)
        if (settled == groups).all():
            break
    widths = np.where(settled >= 0, _silhouettes(means, np.maximum(settled, 0)), 0)
    return [Attempt(settled, means, widths, reach, step)]


def _valley(leaning: np.ndarray, first: np.ndarray, second: np.ndarray, room: float) -> bool:
    """Whether few trees lie between two groups, along the line that joins them.

    Silhouettes alone do not tell: half of one long cloud against its other half scores over 0.5.
    Nor is a step of a few rearrangements a valley, so the groups must be `room` apart.
    """
    low, high = np.median(leaning[first]), np.median(leaning[second])
    if (high - low) / 2 <= room:
        return False
    places = (leaning[first | second] - low) / (high - low)
    # The sparsest stretch is not the middle one if one group is much larger or more diffuse.
    near = [int((np.abs(places - at) <= 1 / 6).sum()) for at in (0, 1, 1 / 3, 1 / 2, 2 / 3)]
    # Each count covers a third of the line. Counts vary by about their square root, so the valley
    # must be deep and also three standard errors below the lower peak.
    peak, floor = min(near[:2]), min(near[2:])
    if floor <= peak / 4 and peak - floor > 3 * np.sqrt(peak + floor):
        return True
    # Too few trees to count a valley can still show one, by leaving most of the line empty.
    empty = (leaning[second].min() - leaning[first].max()) / (high - low)
    return bool(is_wide_gap(empty, len(places)))


def extended(distances: Distances, chosen: np.ndarray, found: Attempt, seed: int) -> np.ndarray:
    """Groups for all trees, from those of the sample."""
    everyone = np.arange(len(distances))
    means = np.empty((len(everyone), found.count), np.float32)
    for group in range(found.count):
        members = chosen[found.groups == group]
        exemplars = members[sample(len(members), _EXEMPLARS, seed)]
        means[:, group] = mean_distances(distances, everyone, exemplars, TASK)
    groups = _assigned(np.maximum(means, found.step), found.reach)
    groups[chosen] = found.groups
    return groups

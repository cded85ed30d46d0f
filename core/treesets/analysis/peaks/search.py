"""Finding peaks by their splits: divide the trees in two for as long as the halves are apart."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np

from treesets.analysis.chains import chain_evidence
from treesets.analysis.disputes.contested import holder_table
from treesets.analysis.distance_clusters import MOST_CLUSTERS, TASK, least_size
from treesets.analysis.linked_splits import correlation_times, find_leaps
from treesets.analysis.peaks.evidence import FEWEST_SPLITS, LARGE_DISPUTE, SplitTable
from treesets.analysis.rogues import Rogues, find_rogues, without_taxa
from treesets.runtime import progress
from treesets.trees.common_taxa import comparable_trees, fewest_taxa
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.splits.sums import sum_over_splits
from treesets.trees.tree_set import TreeSet

_SHARED_TAXA = 0.75  # of all taxa. The splits of fewer say too little about the whole trees.
_LEAST_SHARE = 0.04  # of the trees, in a peak that the distances do not show
_FEWEST_TREES = 5
_SEEDS = 12  # splits from which to grow a division
_ROUNDS = 8  # of moving trees to the nearest group
_TELLING = 0.25  # splits whose frequencies differ less between groups only add noise
_WANDERING_GAIN = 3  # splits of mean RF distance; a taxon that wobbles by one branch gains under 2
_WANDERING_SHARE = 0.25  # of the mean distance, for a verdict to blame one taxon
_UNMIXED = 20  # an effective sample size, a tenth of what is usually asked for
_SLOW = 4  # trees to one independent tree, so that a short chain is not blamed for being short
_BEYOND_DRIFT = 2  # times the distance within a group
_ROOT_SAMPLE = 100
_BETTER_FIT = 0.9  # where clades and splits do about as well, the root does not matter


def peak_search(trees: TreeSet, chosen: np.ndarray, matrix: np.ndarray) -> "PeakSearch | None":
    """For the sample `chosen`, with the distances `matrix`. None if too few taxa are shared."""
    taxa = census(trees)
    if len(taxa.common) < max(_SHARED_TAXA * len(taxa.occurring), fewest_taxa(rooted=False)):
        return None
    return PeakSearch(comparable_trees(trees, "common", quiet=True), chosen, matrix)


class PeakSearch:
    """Groups are numbered from 0, and -1 is for outliers."""

    def __init__(self, trees: TreeSet, chosen: np.ndarray, matrix: np.ndarray) -> None:
        self._trees, self._chosen, self._matrix = trees, chosen, matrix
        self._sample = trees[chosen]
        self._rooted = _sees_root(self._sample, matrix)
        self._whole = SplitTable(self._sample, self._rooted)
        self._least = max(int(_LEAST_SHARE * len(chosen)), _FEWEST_TREES)
        self._saw_stretches = False

    @cached_property
    def _rogues(self) -> Rogues:
        return find_rogues(self._sample, self._rooted)

    @cached_property
    def _tables(self) -> list[SplitTable]:
        """Wanderers blur every split on their way, so the trees are first seen without them."""
        rogues = self._rogues
        count = min(int((rogues.gains >= _WANDERING_GAIN).sum()), len(rogues.taxa) // 5)
        if not count:
            return [self._whole]
        calm = without_taxa(self._sample, rogues.worst(count))
        return [SplitTable(calm, self._rooted), self._whole]

    def confirms(self, groups: np.ndarray) -> bool:
        """Whether the groups that the distances show in the sample are all separate peaks."""
        members = [groups == group for group in range(groups.max() + 1)]
        if min(map(self._different, members)) < min(least_size(len(groups)), _FEWEST_TREES):
            return False
        # Two interchanges are enough between two peaks. Among more, they are just combinations.
        enough = FEWEST_SPLITS if len(members) == 2 else LARGE_DISPUTE
        return all(
            self._apart(first, second, enough)
            or (self._sees_lengths and self._whole.apart_in_lengths(first, second))
            for first, second in combinations(members, 2)
        )

    def divided(self, groups: np.ndarray) -> np.ndarray:
        """The groups of all the trees, with each divided into the peaks that it holds."""
        if groups.any() and self._from_a_search():
            return groups
        groups = groups.copy()
        for group in range(groups.max() + 1):
            room = MOST_CLUSTERS - int(groups.max())
            peaks = self._peaks(groups[self._chosen] == group, room)
            if len(peaks) > 1:
                members = np.flatnonzero(groups == group)
                numbers = np.array([group, *(groups.max() + np.arange(1, len(peaks))), -1])
                groups[members] = numbers[self._assigned(members, peaks)]
        return groups

    def lookalike(self) -> str | None:
        """What could be taken for clusters, in a set that has none."""
        if self._saw_stretches or _drifts(self._whole.table):
            if self._has_chain:
                return "stretches of a chain that has not mixed"
            return "gradual change from one tree to the next"
        rogues = self._rogues
        if rogues.gains[0] >= _WANDERING_GAIN and rogues.shares[0] >= _WANDERING_SHARE:
            if rogues.gains[1] < rogues.gains[0] / 2:
                return f"one wandering taxon ({rogues.taxa[0]})"
            return "wandering taxa"
        return None

    def _from_a_search(self) -> bool:
        """A search lists every combination of the ways to resolve an island, and not a sample.

        Their numbers mean nothing, so they are no ground for cutting the island up.
        """
        runs = chain_evidence(self._trees).values()
        return all(run.correlated and not run.is_chain for run in runs)

    def _apart(self, first: np.ndarray, second: np.ndarray, enough: int | None = None) -> bool:
        apart = any(splits.apart(first, second, enough) for splits in self._tables)
        return apart and not self._only_stretches(first, second)

    def _only_stretches(self, first: np.ndarray, second: np.ndarray) -> bool:
        """Whether a slow chain seldom crosses between two groups, and drifts as far within one.

        Two runs of such a chain begin far apart by chance, which looks like a leap between peaks.
        """
        larger = first if first.sum() > second.sum() else second
        only = (
            _unmixed(first[first | second], leaps=np.empty(0, np.int64))
            and self._whole.separation(first, second) < _BEYOND_DRIFT
            and _drifts(self._whole.table[larger])
            and self._has_chain
        )
        self._saw_stretches |= only
        return only

    @property
    def _has_chain(self) -> bool:
        return any(run.is_chain for run in chain_evidence(self._trees).values())

    def _different(self, members: np.ndarray) -> int:
        """A heavy tree is in the sample several times, but its copies are no evidence."""
        return len(np.unique(self._chosen[members]))

    @cached_property
    def _sees_lengths(self) -> bool:
        """Whether the distances may depend on branch lengths."""
        matrix, topologies = self._matrix, split_index(self._sample, self._rooted).topologies()
        if np.isnan(self._sample.lengths).all():
            return False
        twins = topologies[:, None] == topologies
        np.fill_diagonal(twins, False)
        return bool(matrix[twins].any() if twins.any() else (matrix != np.round(matrix)).any())

    def _peaks(self, members: np.ndarray, most: int) -> list[np.ndarray]:
        """Up to `most` masks that share out the `members` of the sample."""
        waiting, peaks = [members], list[np.ndarray]()
        while waiting:
            group = waiting.pop(0)
            part = self._best_part(group) if len(waiting) + len(peaks) + 1 < most else None
            if part is None:
                peaks.append(group)
            else:
                waiting += [part, group & ~part]
        # An early cut may have gone through a peak, whose pieces are then not apart.
        while len(peaks) > 2:
            pairs = combinations(range(len(peaks)), 2)
            same = next(((a, b) for a, b in pairs if not self._apart(peaks[a], peaks[b])), None)
            if same is None:
                break
            peaks[same[0]] = peaks[same[0]] | peaks.pop(same[1])
        return peaks

    def _best_part(self, group: np.ndarray) -> np.ndarray | None:
        if group.sum() < 2 * self._least:
            return None
        for splits in self._tables:
            for half in _divisions(splits.table[group], self._least):
                progress.report(TASK)
                part = np.zeros_like(group)
                part[group] = half
                rest = group & ~part
                fewest = min(self._different(part), self._different(rest))
                if fewest < _FEWEST_TREES or not splits.apart(part, rest):
                    continue
                if not self._only_stretches(part, rest):
                    return part
        return None

    def _assigned(self, members: np.ndarray, peaks: list[np.ndarray]) -> np.ndarray:
        """For each of these trees its peak, or -1 if it has under half the usual splits of that."""
        index, ones = split_index(self._trees, self._rooted), np.ones(len(self._trees))
        shares = np.array([index.tally(ones, self._chosen[peak]) / peak.sum() for peak in peaks])
        telling = np.where(np.ptp(shares, axis=0) > _TELLING, shares, 0)
        closeness = [sum_over_splits(index, members, row) - row @ row / 2 for row in telling]
        nearest = np.argmax(closeness, axis=0)
        for number, peak in enumerate(peaks):
            nearest[np.searchsorted(members, self._chosen[peak])] = number
        for number, row in enumerate(shares):
            own = np.flatnonzero(nearest == number)
            held = sum_over_splits(index, members[own], row)
            nearest[own[held < np.median(held) / 2]] = -1
        return nearest


def _divisions(table: np.ndarray, least: int) -> Iterator[np.ndarray]:
    """Ways to divide the rows in two, grown from the splits that go with the most others."""
    counts = table.sum(axis=0)
    rows = table[:, np.minimum(counts, len(table) - counts) >= least / 2].astype(np.float32)
    if not rows.shape[1]:
        return
    standard = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    squares = np.square(standard.T @ standard / len(rows))
    promise = np.square(squares).sum(axis=1)  # a fourth power, to which chance adds next to nothing
    for _ in range(_SEEDS):
        seed = promise.argmax()
        if promise[seed] == 0:
            return
        promise[squares[seed] > 0.5] = 0
        half = _grown(rows, rows[:, seed] > 0)
        if least <= half.sum() <= len(half) - least:
            yield half


def _grown(rows: np.ndarray, half: np.ndarray) -> np.ndarray:
    """Move each row to the nearer of two groups, judging by the splits that tell them apart."""
    for _ in range(_ROUNDS):
        inside, outside = half @ rows / half.sum(), ~half @ rows / (~half).sum()
        contrasts = np.where(np.abs(inside - outside) > _TELLING, inside - outside, 0)
        moved = rows @ contrasts.astype(np.float32) > contrasts @ (inside + outside) / 2
        if (moved == half).all() or not 0 < moved.sum() < len(rows):
            break
        half = moved
    return half


def _drifts(table: np.ndarray) -> bool:
    """Whether the rows change too slowly to be a fair sample."""
    varying = table[:, table.any(axis=0) & ~table.all(axis=0)]
    return bool(varying.size) and _unmixed(_main_axis(varying), find_leaps(varying))


def _unmixed(series: np.ndarray, leaps: np.ndarray) -> bool:
    time = correlation_times(series[:, None], leaps)[0]
    return bool(time >= max(_SLOW, len(series) / _UNMIXED))


def _main_axis(table: np.ndarray) -> np.ndarray:
    """Each row's place along the first principal component, by power iteration."""
    centred = (table - table.mean(axis=0)).astype(np.float32)
    places = centred[:, 0]
    for _ in range(30):
        places = centred @ (places @ centred)
        places /= np.linalg.norm(places)
    return places


def _sees_root(trees: TreeSet, matrix: np.ndarray) -> bool:
    """Whether the distances follow the clades of the trees more closely than their splits."""
    some = np.unique(np.linspace(0, len(trees) - 1, _ROOT_SAMPLE).astype(int))
    given = matrix[np.ix_(some, some)].ravel()

    def misfit(rooted: bool) -> float:
        index = split_index(trees[some], rooted)
        table = holder_table(index, np.flatnonzero(index.occurrences > 1)).astype(np.float32)
        sizes = np.diff(index.offsets)
        rf = sizes[:, None] + sizes - 2 * (table @ table.T)
        np.fill_diagonal(rf, 0)
        scale = given @ rf.ravel() / (np.square(rf).sum() or 1)
        return float(np.square(given - scale * rf.ravel()).sum())

    return misfit(True) < _BETTER_FIT * misfit(False)

"""Whether two groups of trees are separate peaks.

They must differ in several splits, with a valley between them. Those splits must belong to linked
disputes, or to one large one. And the difference must not be a mere wanderer's.

A valley is at most a third as dense as the lower peak, or half beside other evidence, and deeper
than chance makes it. A large dispute has six splits or more, and stands out from the noise. Groups
that the distances show need only six splits in all, or four if there are just two groups.
"""

from collections import Counter

import numpy as np

from treesets.analysis.disputes.contested import (
    MIN_FREQUENCY,
    conflict_groups,
    holder_table,
    sides_of,
)
from treesets.analysis.linked_splits import correlation_times, find_leaps, linked_pairs
from treesets.analysis.peaks.valley import find_valley
from treesets.trees.pruning import census, restrict
from treesets.trees.splits import split_index
from treesets.trees.tree_set import TreeSet

_CONTRAST = 0.5  # a split sets two groups apart if its frequencies in them differ by more
_INTERCHANGE = 2  # splits that one nearest-neighbour interchange changes
FEWEST_SPLITS = 2 * _INTERCHANGE
LARGE_DISPUTE = 3 * _INTERCHANGE
_MISPLACED = 0.1  # the share of a group that may lie nearer to the other
_MOST_WANDERING = 4  # taxa that wander as one
_MOST_COLUMNS = 1500  # the search makes a table that is square in them
_NEARLY_ALL = 0.9  # of the trees of a group, for a branch to count as one that it has
_ROUNDING = 1e-9


class SplitTable:
    """Some trees on the same taxa, and the splits that vary among them. Groups are masks."""

    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        self.trees, self.rooted, self._index = trees, rooted, split_index(trees, rooted)
        counts = self._index.occurrences
        minority = np.minimum(counts, len(trees) - counts)
        varying = np.flatnonzero(minority > 1)
        self._ids = varying[np.argsort(-minority[varying], kind="stable")[:_MOST_COLUMNS]]
        self.table = holder_table(self._index, self._ids)
        """bool, trees by splits."""

    def apart(self, first: np.ndarray, second: np.ndarray, enough: int | None = None) -> bool:
        """Whether two groups are separate peaks.

        If the distances already show them, `enough` splits between them need no further proof.
        """
        contrasts = self._shares(first) - self._shares(second)
        columns = np.flatnonzero(np.abs(contrasts) > _CONTRAST)
        if len(columns) < FEWEST_SPLITS:
            return False
        rows, upper = self.table[first | second], first[first | second]
        places = rows[:, columns] @ np.sign(contrasts[columns])
        middle = (places[upper].mean() + places[~upper].mean()) / 2
        if max((places[upper] < middle).mean(), (places[~upper] > middle).mean()) > _MISPLACED:
            return False
        leaps = find_leaps(rows)
        time = float(correlation_times(places[:, None], leaps)[0])
        valley = find_valley(places, upper, time, _INTERCHANGE)
        if not valley.likely:
            return False
        contrasts, sides = contrasts[columns], self._sides(columns)
        disputes = conflict_groups(sides, len(census(self.trees).occurring), self.rooted)
        # A split without a rival here is only a side effect of some dispute nearby.
        disputes = tuple(dispute for dispute in disputes if len(dispute) > 1)
        shown = enough is not None and len(columns) >= enough
        large = shown or any(self._is_large(contrasts[own], first, second) for own in disputes)
        proven = large and valley.certain
        if not (proven or _linked(rows, [columns[own] for own in disputes], leaps)):
            return False
        # A wanderer passes through the places between. Across an empty gap, it jumps.
        gap = places[upper].min() - places[~upper].max()
        if shown and gap > np.abs(contrasts).sum() / 2:
            return True
        return not self._only_a_wanderer(sides, contrasts, first, second)

    def apart_in_lengths(self, first: np.ndarray, second: np.ndarray) -> bool:
        """Whether a valley parts two groups by the lengths of the branches that both have."""
        index, both = self._index, first | second
        ones = np.ones(len(both))
        shares = np.minimum(*(index.tally(ones, own) / own.sum() for own in (first, second)))
        shared = shares >= _NEARLY_ALL
        entries = np.flatnonzero(shared[index.ids])
        inner = np.zeros((len(both), shared.sum()))
        columns = np.cumsum(shared) - 1
        inner[index.tree_of(entries), columns[index.ids[entries]]] = index.lengths.inner[entries]
        lengths = np.nan_to_num(np.hstack([inner, index.lengths.pendant[:, :-1]]))[both]
        upper = first[both]

        def squared_distances(own: np.ndarray) -> np.ndarray:
            """To the mean of a group, which is taken without the tree itself."""
            offsets = lengths - lengths[own].mean(axis=0)
            return (offsets**2).sum(axis=1) * np.where(own, own.sum() / (own.sum() - 1), 1) ** 2

        places = squared_distances(~upper) - squared_distances(upper)
        span = np.median(places[upper]) - np.median(places[~upper])
        leaps = np.flatnonzero(np.abs(np.diff(places)) > span / 2) + 1
        time = float(correlation_times(places[:, None], leaps)[0])
        return find_valley(places, upper, time, _ROUNDING * (lengths**2).mean()).certain

    def separation(self, first: np.ndarray, second: np.ndarray) -> float:
        """The splits that set two groups apart, over the distance within a group.

        That is the mean RF distance or, if more, the splits that change from its start to its end.
        """
        within = max(self._within(first, second), 1)
        for group in first, second:
            rows = np.flatnonzero(group)
            end = -(-len(rows) // 10)
            within = max(within, self._contrast(rows[:end], rows[-end:]))
        return self._contrast(first, second) / within

    def _shares(self, group: np.ndarray) -> np.ndarray:
        """Each split's frequency in a group, from the lists, which is quicker than by the table."""
        return self._index.tally(np.ones(len(group)), group)[self._ids] / group.sum()

    def _contrast(self, first: np.ndarray, second: np.ndarray) -> float:
        contrasts = np.abs(self.table[first].mean(axis=0) - self.table[second].mean(axis=0))
        return float(contrasts[contrasts > _CONTRAST].sum())

    def _within(self, first: np.ndarray, second: np.ndarray) -> float:
        means = [_mean_rf(self.trees, own, self.rooted) for own in (first, second)]
        return float(np.average(means, weights=[first.sum(), second.sum()]))

    def _sides(self, columns: np.ndarray) -> np.ndarray:
        return sides_of(self._index, self._ids[columns], len(self.trees.taxa))

    def _is_large(self, contrasts: np.ndarray, first: np.ndarray, second: np.ndarray) -> bool:
        """Whether one dispute stands out from all the others together.

        A large tree has many local disputes, some with two distant answers. They add up to the
        distance within a group, which as a count of chance events varies by its square root.
        """
        scatter = np.sqrt(self._within(first, second))
        return len(contrasts) >= LARGE_DISPUTE and bool(np.abs(contrasts).sum() > scatter)

    def _only_a_wanderer(
        self, sides: np.ndarray, contrasts: np.ndarray, first: np.ndarray, second: np.ndarray
    ) -> bool:
        """Whether the groups differ by where a few taxa lie, and those also roam within a group.

        A taxon that keeps to two distant places does make two peaks.
        """
        present = census(self.trees).occurring
        sides, movers = sides[:, present], Counter[tuple[int, ...]]()
        for side in sides[contrasts > 0]:
            differences = sides[contrasts < 0] ^ side
            if not self.rooted:
                differences = np.vstack([differences, ~differences])
            few = differences[differences.sum(axis=1) <= _MOST_WANDERING]
            movers.update(tuple(present[taxa].tolist()) for taxa in few)
        if not movers:
            return False
        moved, pairs = movers.most_common(1)[0]
        if 2 * pairs < len(sides) / 2 or len(present) - len(moved) < 4:
            return False
        without = restrict(self.trees, np.setdiff1d(present, moved))
        roaming = max(
            _mean_rf(self.trees, own, self.rooted) - _mean_rf(without, own, self.rooted)
            for own in (first, second)
        )
        return roaming > np.abs(contrasts).sum() / 2


def _linked(rows: np.ndarray, disputes: list[np.ndarray], leaps: np.ndarray) -> bool:
    """Whether any two of these groups of columns are linked."""
    if len(disputes) < 2:
        return False
    table = rows[:, np.concatenate(disputes)]
    owners = np.repeat(np.arange(len(disputes)), [len(dispute) for dispute in disputes])
    contested = int((np.abs(rows.mean(axis=0) - 0.5) <= 0.5 - MIN_FREQUENCY).sum())
    times = correlation_times(table, leaps)
    return bool(linked_pairs(table, owners, times, max(contested, len(owners))).any())


def _mean_rf(trees: TreeSet, members: np.ndarray, rooted: bool) -> float:
    shares = split_index(trees, rooted).tally(np.ones(len(trees)), members) / members.sum()
    return float(2 * (shares * (1 - shares)).sum())

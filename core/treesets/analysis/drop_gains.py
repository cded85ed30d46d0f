"""What the majority-rule consensus would gain if a taxon, or a few together, were dropped.

Dropping taxa only merges the splits that differ by them, so no tree need be pruned to find out.
"""

from collections import Counter
from itertools import combinations

import numpy as np

from treesets.analysis.keyed_splits import KeyedSplits
from treesets.consensus_methods.chosen_trees import TOLERANCE
from treesets.runtime.tiles import spans
from treesets.trees.pruning import census
from treesets.trees.tree_set import TreeSet

LEAST_GAIN = 1e-7
"""Above rounding, and below one tree in a million."""

_MAJORITY = 0.5 + TOLERANCE
_PAIRED_TAXA = 20  # all pairs are tried of this many taxa, those that do best alone
_SETS_TRIED = 100  # of those that pairs of splits suggest
_PAIRED_SHARE = 0.05  # rarer splits suggest no sets, though they count in judging them
_MOST_PAIRED = 1000  # splits, since the table of their differences is square
_LOOKUPS_AT_ONCE = 1 << 18


def majority_support(shares: np.ndarray) -> np.ndarray:
    """What splits with these shares of the trees add to the summed support of the consensus."""
    return np.where(shares > _MAJORITY, shares, 0)


class DropGains:
    """For trees on the same taxa. With `rooted`, the consensus is of clades."""

    def __init__(self, trees: TreeSet, rooted: bool) -> None:
        self.trees, self.rooted, self._splits = trees, rooted, KeyedSplits(trees, rooted)
        splits = self._splits
        self._worth = np.where(splits.trivial, 0, majority_support(splits.shares))
        self._order = np.lexsort((-splits.shares, ~splits.trivial))
        """The trivial splits, and then the others from the most frequent down."""
        self._ranks = np.argsort(self._order)
        weights = np.zeros(8 * splits.holders.shape[1])
        weights[: len(trees)] = trees.weights / trees.weights.sum()
        bits = np.arange(256) >> np.arange(8)[:, None] & 1
        self._byte_shares = weights.reshape(-1, 8) @ bits
        """The share of the trees that each value of each byte of `holders` stands for."""

    def best(self, largest: int, each: int) -> list[tuple[tuple[str, ...], float]]:
        """The `each` sets of every size up to `largest` that would gain most, with their gains."""
        present = census(self.trees).occurring
        singles = self.gains(present[:, None])
        found = self._leading(present[:, None], singles, each)
        if largest > 1:
            cheapest = np.sort(present[np.argsort(-singles, kind="stable")[:_PAIRED_TAXA]])
            sets = {*combinations(cheapest.tolist(), 2), *self._suggested_sets(largest)}
            for size in sorted({len(taxa) for taxa in sets}):
                rows = np.array(sorted(taxa for taxa in sets if len(taxa) == size))
                found += self._leading(rows, self.gains(rows), each)
        return found

    def _leading(
        self, sets: np.ndarray, gains: np.ndarray, count: int
    ) -> list[tuple[tuple[str, ...], float]]:
        return [
            (tuple(self.trees.taxa[taxon] for taxon in sets[row]), float(gains[row]))
            for row in np.argsort(-np.round(gains, 9), kind="stable")[:count]
            if gains[row] > LEAST_GAIN
        ]

    def gains(self, sets: np.ndarray) -> np.ndarray:
        """For each row of taxon ids, the change in summed support if they all were dropped."""
        splits = self._splits
        moves = np.zeros((len(sets), 1), np.int64)  # the keys of all subsets of each set
        for keys in splits.taxon_keys[sets].T:
            moves = np.hstack([moves, moves ^ keys[:, None]])
        # Splits that reach a majority together include one with at least its equal part of that.
        leaders = np.flatnonzero(~splits.trivial & (splits.shares * moves.shape[1] > _MAJORITY))
        gains = np.zeros(len(sets))
        if len(leaders):
            at_once = _LOOKUPS_AT_ONCE // (len(leaders) * moves.shape[1]) + 1
            for start, stop in spans(len(sets), at_once):
                gains[start:stop] = self._merged_gains(leaders, moves[start:stop, 1:])
        return gains

    def _merged_gains(self, leaders: np.ndarray, moves: np.ndarray) -> np.ndarray:
        """A merger is a leader and the splits that one row of `moves` turns it into."""
        splits = self._splits
        places, partners = splits.find((splits.keys[leaders, None] ^ moves[:, None]).ravel())
        mergers, starts = np.unique(places // moves.shape[1], return_index=True)
        if not len(mergers):
            return np.zeros(len(moves))
        rows, leaders = mergers // len(leaders), leaders[mergers % len(leaders)]
        # Every split of the consensus leads a merger, and gives up there what it was worth.
        changes = -self._worth[leaders]
        # The merged split is credited once, to its first member, and so never if that is trivial.
        first = np.minimum.reduceat(self._ranks[partners], starts) > self._ranks[leaders]
        enough = np.add.reduceat(splits.shares[partners], starts) + splits.shares[leaders]
        credited = first & (enough > _MAJORITY)
        holders, counts = splits.holders[leaders[credited]], np.diff(starts, append=len(partners))
        for nth in range(counts[credited].max(initial=0)):
            holders |= splits.holders[partners[(starts + np.minimum(nth, counts - 1))[credited]]]
        changes[credited] += majority_support(self._share(holders))
        return np.bincount(rows, changes, len(moves))

    def _share(self, holders: np.ndarray) -> np.ndarray:
        return self._byte_shares[np.arange(holders.shape[1]), holders].sum(axis=1)

    def _suggested_sets(self, largest: int) -> list[tuple[int, ...]]:
        """The few taxa by which two splits differ, where those two would gain most by merging."""
        splits, present = self._splits, census(self.trees).occurring
        shares = splits.shares[self._order]
        rows = self._order[(shares >= _PAIRED_SHARE) & (shares < 1 - TOLERANCE)][:_MOST_PAIRED]
        sides = splits.sides(rows)[:, present]
        signs = 2 * sides.astype(np.float32) - 1
        agreement = signs @ signs.T  # taxa on the same side, less those on different sides
        alike = agreement if self.rooted else np.abs(agreement)
        differing = (len(present) - alike) / 2
        first, second = np.nonzero(np.triu((differing > 1) & (differing <= largest)))
        merged = self._share(splits.holders[rows[first]] | splits.holders[rows[second]])
        gains = majority_support(merged) - self._worth[rows[first]] - self._worth[rows[second]]
        promise: Counter[tuple[int, ...]] = Counter()
        for a, b, gain in zip(first[gains > 0], second[gains > 0], gains[gains > 0], strict=True):
            opposite = alike[a, b] != agreement[a, b]
            taxa = present[sides[a] ^ sides[b] ^ opposite]
            promise[tuple(taxa.tolist())] += gain / len(taxa)
        # A clade that lands anywhere leaves no two frequent splits behind, but is one itself.
        whole = np.flatnonzero(~splits.trivial & (splits.shares > _MAJORITY))
        clades = splits.sides(whole)[:, present]
        clades = np.vstack([clades, ~clades])
        small = [tuple(present[clade].tolist()) for clade in clades[clades.sum(axis=1) <= largest]]
        return [taxa for taxa, _ in promise.most_common(_SETS_TRIED)] + small

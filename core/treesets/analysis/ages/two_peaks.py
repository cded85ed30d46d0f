"""Find the ways in which a sample falls into two peaks that differ in their ages.

One node's ages seldom show a valley, since each node has much noise of its own. So the sample is
first cut by measures of whole trees, by clades and by any groups that the user gave, and only then
by each node's own age. A cut counts if there is a valley between its sides, or if they differ
in a clade and in ages throughout the tree.

Resolving one fork in another way moves the ages just above it. That is in nearly every sample, and
is not called a second peak unless it moves them far.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from treesets.analysis.ages.contrast import (
    FEWEST_TREES,
    LEAST_SHARE,
    Contrast,
    best_cuts,
    contrast,
    correlation_time,
    has_valley,
)
from treesets.consensus_methods.dated.ancestors import ancestors_in_blocks, find_ancestors
from treesets.consensus_methods.dated.intervals import spread_of
from treesets.runtime import progress
from treesets.runtime.tiles import spans
from treesets.trees.dating import clock_rates
from treesets.trees.node_depths import AGE_ROUNDING
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_TASK = "Looking for peaks in the ages"
_APART = 1.25  # standard deviations between two peaks' ages, for an interval to straddle them
_SHIFTED = 0.8  # and for a node to count among those that move
_CERTAIN = 4  # standard errors; hundreds of nodes are tried
_ALL_APART = 2  # standard deviations between two groups' mean times from fork to fork
_WORTH_TESTING = 0.7  # of the variance that a cut explains; a normal sample has 0.64
_ALIKE = 0.6  # correlation of two cuts; those that part three equal peaks have 0.5
_BLURRED = 0.7  # a cut by ages trims the peaks' tails, so true groups can seem this much closer
_FAR = 0.25  # of the root's age
_MOST_NODES_TESTED = 20
_MOST_GROUPS = 6
_ENTRIES_AT_ONCE = 1 << 19


@dataclass(frozen=True, eq=False)
class Division:
    """Two peaks, as masks over the trees that were searched."""

    younger: np.ndarray
    older: np.ndarray
    node: int
    """The summary's node at which they differ most clearly."""

    def is_like(self, first: np.ndarray, second: np.ndarray) -> bool:
        """Whether these groups are the same two peaks, only parted a little differently."""
        table = np.array(
            [[(a & b).sum() for a in (first, second)] for b in (self.younger, self.older)]
        )
        margins = np.prod([table.sum(axis=0), table.sum(axis=1)], dtype=float)
        return bool(abs(np.linalg.det(table)) > _ALIKE * np.sqrt(margins))

    def straddled(self, ages: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """For each column, the two peaks' medians if its pooled interval straddles them, or NaN."""
        found = contrast(ages[self.younger], ages[self.older])
        apart = (found.separation >= _APART) & (found.certainty >= _CERTAIN)
        medians = np.full((ages.shape[1], 2), np.nan)
        if apart.any():
            ages = ages[:, apart]
            sides = [spread_of(ages[side], weights[side]) for side in (self.younger, self.older)]
            pair = np.sort(np.column_stack([side.median for side in sides]))
            pooled, middle = spread_of(ages, weights), pair.mean(axis=1)
            spans_both = (pooled.lower < middle) & (middle < pooled.upper)
            medians[apart] = np.where(spans_both[:, None], pair, np.nan)
        return medians


@dataclass(frozen=True, eq=False)
class AgePeaks:
    divisions: tuple[Division, ...]
    """The one that most nodes straddle comes first."""
    medians: np.ndarray
    """For each node of the summary, the two peaks that its interval straddles, or NaN."""
    follows_topology: np.ndarray
    """The other nodes whose ages have two peaks, each from one way of resolving a nearby fork."""

    @property
    def straddles(self) -> np.ndarray:
        return ~np.isnan(self.medians[:, 0])

    def straddled(self, ages: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """As `medians`, for the columns of a table of other clades' ages."""
        medians = np.full((ages.shape[1], 2), np.nan)
        for division in self.divisions:
            medians = np.where(np.isnan(medians), division.straddled(ages, weights), medians)
        return medians


def find_age_peaks(
    trees: TreeSet, chosen: np.ndarray, summary: Tree, groups: Sequence[np.ndarray] = ()
) -> AgePeaks:
    """`groups` are masks over `chosen` that may be peaks. The trees must have positive weights."""
    medians, local = np.full((len(summary), 2), np.nan), np.zeros(len(summary), bool)
    if len(chosen) < 2 * FEWEST_TREES:
        return AgePeaks((), medians, local)
    sample = _Sample(trees, chosen, summary)
    counted: list[tuple[int, int, Division]] = []
    for first, second, node in sample.cuts(groups):
        progress.report(_TASK)
        if node is not None and not np.isnan(medians[node, 0]):
            continue
        if any(known.is_like(first, second) for *_, known in counted):
            continue
        if (verdict := sample.judge(first, second, node)) is None:
            continue
        division, is_local = verdict
        found = sample.straddled(division)
        straddles = ~np.isnan(found[:, 0])
        if is_local:
            local[division.node] = True
        elif (new := straddles & np.isnan(medians[:, 0])).any():
            medians[new] = found[new]
            counted.append((-int(straddles.sum()), len(counted), division))
    divisions = tuple(division for *_, division in sorted(counted))
    return AgePeaks(divisions, medians, local & np.isnan(medians[:, 0]))


class _Sample:
    """The ages of a summary's nodes in each tree that has them."""

    def __init__(self, trees: TreeSet, chosen: np.ndarray, summary: Tree) -> None:
        self.trees, self.chosen, self.summary = trees, chosen, summary
        self.weights = trees.weights[chosen]
        self.root = float(np.median(find_ancestors(trees, chosen, summary, np.arange(1)).heights))
        self.moving, self.ages = self._moving_ages()
        width = max(1, _ENTRIES_AT_ONCE // len(chosen))
        self.parts = [self.ages[:, slice(*span)] for span in spans(len(self.moving), width)]
        self.waits = _mean_log_waits(trees, chosen)
        axes = self._main_axes() if len(self.moving) else ()
        self.scores = np.column_stack([self.waits, *axes])

    def _moving_ages(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes whose ages vary, and a column of ages for each."""
        nodes, least = np.arange(len(self.summary)), AGE_ROUNDING * self.root
        # Columns that are never filled take no memory.
        table = np.empty((len(self.chosen), len(nodes)), np.float32, order="F")
        moving: list[int] = []
        blocks = ancestors_in_blocks(self.trees, self.chosen, self.summary, nodes)
        columns = (ages for found in blocks for ages in found.clade_heights.T)
        for node, ages in enumerate(columns):
            youngest = np.fmin.reduce(ages)
            # Ages count from the youngest tip. A fossil that often is that has a false peak at 0.
            piles_up = self.summary.taxon_ids[node] >= 0 and youngest <= 0
            if np.fmax.reduce(ages) - youngest > least and not piles_up:
                table[:, len(moving)] = ages
                moving.append(node)
        return np.array(moving, np.int64), table[:, : len(moving)]

    def straddled(self, division: Division) -> np.ndarray:
        """`Division.straddled` for every node of the summary."""
        medians = np.full((len(self.summary), 2), np.nan)
        found = [division.straddled(ages, self.weights) for ages in self.parts]
        medians[self.moving] = np.concatenate(found)
        return medians

    def cuts(
        self, groups: Sequence[np.ndarray]
    ) -> Iterator[tuple[np.ndarray, np.ndarray, int | None]]:
        """Pairs of groups to judge, with the node by whose own age they were cut, if any."""
        if not len(self.moving):
            return
        largest = sorted(groups, key=lambda group: -group.sum())[:_MOST_GROUPS]
        pairs = [(first & ~second, second & ~first) for first, second in combinations(largest, 2)]
        alone = [*self._telling_clades(), *(largest if len(largest) == 1 else ())]
        pairs += [(group, ~group) for group in alone]
        ranks = [self._contrast_of_waits(*pair).separation[0] for pair in pairs]
        for score, cut, explained in zip(self.scores.T, *best_cuts(self.scores), strict=True):
            if explained >= _WORTH_TESTING:
                pairs.append((score <= cut, score > cut))
                ranks.append(_BLURRED * self._contrast_of_waits(*pairs[-1]).separation[0])
        for place in np.argsort(-np.array(ranks), kind="stable"):  # of like cuts, the first is kept
            first, second = pairs[place]
            yield first, second, None
        cuts, shares = map(np.concatenate, zip(*map(best_cuts, self.parts), strict=True))
        for place in np.argsort(-shares)[:_MOST_NODES_TESTED]:
            node, ages = int(self.moving[place]), self.ages[:, place]
            if shares[place] >= _WORTH_TESTING and has_valley(ages, ages > cuts[place], True):
                yield ages <= cuts[place], ages > cuts[place], node

    def _contrast_of_waits(self, first: np.ndarray, second: np.ndarray) -> Contrast:
        return contrast(self.waits[first, None], self.waits[second, None])

    def _main_axes(self) -> np.ndarray:
        """The first two principal components of the standardised ages of up to 200 nodes."""
        ages = self.ages[:, :: -(-len(self.moving) // 200)].copy(order="F")
        for column in ages.T:
            known = ~np.isnan(column)
            column[:] = np.where(known, (column - column[known].mean()) / column[known].std(), 0)
        return (ages @ np.linalg.eigh(ages.T @ ages)[1][:, :-3:-1]).T

    def _telling_clades(self) -> Iterator[np.ndarray]:
        """The holders of the two clades that go best with the times from fork to fork."""
        has = ~np.isnan(self.ages)
        counts, whole = np.count_nonzero(has, axis=0), len(has)
        centred = (self.waits - self.waits.mean()) / (self.waits.std() or 1)
        fit = np.einsum("t,tn->n", centred, has) ** 2 / np.maximum(counts * (whole - counts), 1)
        return (has[:, column] for column in np.argsort(-fit)[:2] if fit[column] > 0.1)

    def judge(
        self, first: np.ndarray, second: np.ndarray, node: int | None
    ) -> tuple[Division, bool] | None:
        """The two peaks, if these are such, and whether they only follow one fork's resolution."""
        either = first | second
        if min(first.sum(), second.sum()) < max(FEWEST_TREES, LEAST_SHARE * either.sum()):
            return None
        gap, separation, certainty = np.concatenate(
            [contrast(ages[first], ages[second]) for ages in self.parts], axis=1
        )
        time = correlation_time(self.waits[either], second[either])
        separation[certainty < _CERTAIN * np.sqrt(time)] = 0
        if separation.max() < _APART:
            return None
        best = int(separation.argmax())
        clearest = int(self.moving[best]) if node is None else node
        waits = self._contrast_of_waits(first, second)
        everywhere = (
            waits.separation[0] >= _ALL_APART and waits.certainty[0] >= _CERTAIN * np.sqrt(time)
        ) or (
            3 * np.count_nonzero(separation >= _SHIFTED) >= np.count_nonzero(gap)
            and self._in_two_lineages(separation >= _SHIFTED)
        )
        unlike, beyond_chance = self._clade_difference(first, second)
        valley = node is not None or any(
            has_valley(values[either], second[either], one_of_many)
            for values, one_of_many in (
                *((score, False) for score in self.scores.T),
                (self.ages[:, best], True),
            )
        )
        if not (valley or (everywhere and unlike >= 0.9)):
            return None
        is_local = beyond_chance and not (
            everywhere
            or self._in_two_lineages(separation >= _APART)
            or abs(gap[best]) >= _FAR * self.root
        )
        sides = (first, second) if gap[best] > 0 else (second, first)
        return Division(*sides, clearest), is_local

    def _in_two_lineages(self, marked: np.ndarray) -> bool:
        """Whether some two of these moving nodes are not ancestor and descendant."""
        nodes = self.moving[marked].tolist()
        lineage, node = set(), nodes[-1] if nodes else -1
        while node >= 0:
            lineage.add(node)
            node = int(self.summary.parents[node])
        return not lineage.issuperset(nodes)

    def _clade_difference(self, first: np.ndarray, second: np.ndarray) -> tuple[float, bool]:
        """The most that the groups differ in a clade's frequency, and whether that is much."""
        index, ones = split_index(self.trees, rooted=True), np.ones(len(self.trees))
        one, other = (index.tally(ones, self.chosen[side]) / side.sum() for side in (first, second))
        most = float(np.abs(one - other).max(initial=0))
        error = np.sqrt(1 / first.sum() + 1 / second.sum()) / 2
        return most, bool(most >= min(0.9, max(0.25, 3 * error)))


def _mean_log_waits(trees: TreeSet, chosen: np.ndarray) -> np.ndarray:
    """For each tree, the mean logarithm of the time from a fork to the next node below it.

    Ages share their noise along each lineage and these times do not, so their mean is the sharpest
    measure of a tree's scale. Nor does it depend on which clades the tree has.
    """
    means = np.zeros(len(chosen))
    bare = TreeSet.from_arrays(trees.parents, trees.lengths, trees.taxon_ids, trees.offsets, ())
    for start, stop in spans(len(chosen), max(1, _ENTRIES_AT_ONCE // len(trees[chosen[0]]))):
        some = bare[chosen[start:stop]]
        firsts = some.offsets[:-1]
        parents = some.parents + np.repeat(firsts, np.diff(some.offsets))
        parents[firsts] = len(parents)  # a spare place for the stems of roots
        waits = np.full(len(parents) + 1, np.inf)
        np.fmin.at(waits, parents, some.lengths)
        counts = (waits[:-1] > 0) & (some.taxon_ids < 0)
        logs = np.log(waits[:-1], where=counts, out=np.zeros(len(parents)))
        forks = np.add.reduceat(counts, firsts, dtype=np.int64)
        means[start:stop] = np.add.reduceat(logs, firsts) / np.maximum(forks, 1)
    rates = clock_rates(trees)
    return means if rates is None else means - np.log(rates[chosen])

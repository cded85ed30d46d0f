"""Which few taxa, if left out, would settle some splits?

The best of many taxa always seems to help. So they are chosen on one half of the trees, and kept
only if they help on the other half too.

Leaving out any taxon merges the two branches on either side of it, and the merged branch is in
every tree that had either. That says nothing against the taxon. So a gain counts only as far as it
exceeds what two independent branches would give.

So a taxon that merely hops across one branch is no wanderer: leaving it out would remove the
question, not answer it. The doubt that wanderers must halve is the mean of 1 - support over the
trees' branches in the dispute.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treesets.analysis.disputes.pruned_support import Voters, is_trivial, with_each_subset
from treesets.analysis.disputes.reference import Reference
from treesets.consensus_methods.chosen_trees import TOLERANCE

_MOST_WANDERERS = 3  # each a taxon or a small piece
_LARGEST_PIECE = 3  # a larger clade that moves is better told as rival answers
_LEAST_GAIN = 0.05
_WORTH_ADDING = 0.25  # a further wanderer must add this share to the gain of those before it
_SETTLES_MOST = 0.5
_SETTLED = 0.8  # with so much of the doubt gone, no further wanderer is sought
_SUPPORTED = 0.7  # the usual bar for a bootstrap value
_FEWEST_TO_HALVE = 20
_MOST_TREES = 500  # in each half; they give support to within about 2%
_SHORTLIST = 3  # candidates whose gain is counted exactly, after a bound has ranked them all


@dataclass(frozen=True, eq=False)
class Relief:
    """What leaving out some taxa does to some splits, in one sample of the trees."""

    groups: np.ndarray
    """bool, wanderers by taxa."""
    before: np.ndarray
    after: np.ndarray
    """The frequency of each split, with the wanderers and without them."""
    gains: np.ndarray
    """The rise beyond that of merging independent branches. It is 0 for a split that becomes
    trivial, or the same as a more frequent one."""
    settled: float
    """The share of the doubt that goes. Doubt is the mean of 1 - support over trees' branches."""
    trees: int
    held_out: bool = False
    """Whether none of those trees had a part in choosing the wanderers."""

    @property
    def worth(self) -> float:
        return float(self.gains @ self.after)

    @property
    def settles_most(self) -> bool:
        # The second test stops a small gain beside a conflict that merely loses one of its pieces.
        return self.settled >= _SETTLES_MOST and self.gains.max() >= _doubt(self.before) / 3

    @property
    def rescues_a_branch(self) -> bool:
        crossing = (self.before < _SUPPORTED) & (self.after >= _SUPPORTED)
        return bool((crossing & (self.gains >= 2 * _LEAST_GAIN)).any())


class WandererSearch:
    def __init__(self, reference: Reference, min_frequency: float, seed: int) -> None:
        self.reference, self.index = reference, reference.everyone.index
        self.agreed = 1 - min_frequency + TOLERANCE
        weights = reference.trees.weights
        ties = np.random.default_rng(seed).random(len(weights))
        ranked = np.lexsort((ties, -weights))[: np.count_nonzero(weights)]
        self._halved = bool(weights.sum() ** 2 / np.square(weights).sum() >= _FEWEST_TO_HALVE)
        halves = (ranked[1::2], ranked[::2]) if self._halved else (ranked, ranked)
        self.choosing = Voters.sample(self.index, halves[0], weights, _MOST_TREES)
        self.checking = Voters.sample(self.index, halves[1], weights, _MOST_TREES)

    @cached_property
    def _singles(self) -> tuple[np.ndarray, np.ndarray]:
        singles = self.reference.order[:, None] == np.arange(len(self.reference.present))
        return singles, self.index.fingerprints(singles)

    def find(self, sides: np.ndarray, pieces: np.ndarray, any_taxon: bool) -> Relief | None:
        """The wanderers for these splits, as checked: small `pieces`, or if allowed `any_taxon`."""
        sizes = pieces.sum(axis=1)
        candidates = pieces[(sizes <= _LARGEST_PIECE) & ((sizes > 1) | (not any_taxon))]
        prints = self.index.fingerprints(candidates)
        if any_taxon:
            candidates = np.vstack([self._singles[0], candidates])
            prints = np.vstack([self._singles[1], prints])
        groups, chosen, checked = candidates[:0], None, None
        while len(groups) < _MOST_WANDERERS and len(candidates):
            trials = _Trials(self, sides, groups, candidates, prints)
            reliefs = {row: trials.relief(row, self.choosing) for row in trials.shortlist()}
            if not reliefs:
                break
            row = max(reliefs, key=lambda r: (round(reliefs[r].worth, 9), -candidates[r].sum()))
            if not _improves(best := reliefs[row], chosen):
                break
            if not _improves(check := trials.relief(row, self.checking, self._halved), checked):
                break
            groups, chosen, checked = best.groups, best, check
            if best.settled >= _SETTLED:
                break
            free = ~candidates[:, groups[-1]].any(axis=1)
            candidates, prints = candidates[free], prints[free]
        return checked

    def weakest_link(self, side: np.ndarray) -> Relief | None:
        """The one taxon without which a branch gains most, as checked.

        Here any rise counts, since the question is what weakens the branch and not who wanders.
        """
        candidates, prints = self._singles
        trials = _Trials(self, side[None], candidates[:0], candidates, prints, any_rise=True)
        if not (rows := trials.shortlist()):
            return None
        row = max(rows, key=lambda row: trials.relief(row, self.choosing).worth)
        check = trials.relief(row, self.checking, self._halved)
        return check if _improves(check, None) and check.after[0] >= _SUPPORTED else None


class _Trials:
    """Some splits without the `groups` and one candidate more. Arrays are candidates by splits."""

    def __init__(
        self,
        search: WandererSearch,
        sides: np.ndarray,
        groups: np.ndarray,
        candidates: np.ndarray,
        prints: np.ndarray,
        *,
        any_rise: bool = False,
    ) -> None:
        index, reference = search.index, search.reference
        self.groups, self.candidates, self.choosing = groups, candidates, search.choosing
        self.own = index.find_all(index.fingerprints(sides))
        kept = reference.present & ~groups.any(axis=0)
        sides, sizes = sides & kept, candidates.sum(axis=1)[:, None]
        holds = sides[:, candidates.argmax(axis=1)].T  # no split divides a candidate
        left = index.fingerprints(sides) - holds[:, :, None] * prints[:, None]
        earlier = with_each_subset(left, index.fingerprints(groups))
        self.merging = index.find_all(np.dstack([earlier, earlier + prints[:, None, None]]))
        """For each, the ids of all the splits that become that one."""
        frequencies = reference.everyone.frequencies
        ranked = np.sort(frequencies[self.merging], axis=2)
        best, self.second = ranked[:, :, -1], ranked[:, :, -2]
        trivial = is_trivial(sides.sum(axis=1) - holds * sizes, kept.sum() - sizes, index.rooted)
        self.disputed = ~trivial & (best <= search.agreed)
        """Whether it is still a branch, and not one that was agreed all along."""
        self.leading = self.disputed & (frequencies[self.own] >= best - TOLERANCE)
        if any_rise:
            self.leading, self.second = ~trivial, np.zeros_like(best)

    def shortlist(self) -> list[int]:
        """The best candidates, were it so that no tree had two of the splits that merge."""
        frequencies = self.choosing.frequencies
        after = np.minimum(frequencies[self.merging].sum(axis=2), 1)
        gains = _gains(frequencies[self.own], after, self.second) * self.leading
        rows = np.argsort(-(gains * after).sum(axis=1), kind="stable")[:_SHORTLIST]
        return rows[gains[rows].max(axis=1) >= _LEAST_GAIN].tolist()

    def relief(self, row: int, voters: Voters, held_out: bool = False) -> Relief:
        before = voters.frequencies[self.own]
        after = voters.having_any(self.merging[row]) @ voters.weights
        # Splits that merge have the same ids, and count once: as the one that leads, if any does.
        order = np.argsort(~self.leading[row], kind="stable")
        once = np.zeros(len(after), bool)
        once[order[np.unique(self.merging[row, order].max(axis=1), return_index=True)[1]]] = True
        gains = _gains(before, after, self.second[row]) * (once & self.leading[row])
        settled = 1 - _doubt(after * (once & self.disputed[row])) / max(_doubt(before), TOLERANCE)
        groups = np.vstack([self.groups, self.candidates[row]])
        return Relief(groups, before, after, gains, settled, len(voters.chosen), held_out)


def _gains(before: np.ndarray, after: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Beyond merging with an independent branch that has the support `other`."""
    return np.maximum(after - before - (1 - before) * other, 0)


def _improves(relief: Relief, earlier: Relief | None) -> bool:
    if earlier is None:
        # In a small sample, the gain must also rest on more than two or three trees.
        return relief.gains.max() >= max(_LEAST_GAIN, 3 / relief.trees * relief.held_out)
    return relief.worth - earlier.worth >= max(_LEAST_GAIN, _WORTH_ADDING * earlier.worth)


def _doubt(supports: np.ndarray) -> float:
    return float(supports @ (1 - supports) / max(supports.sum(), TOLERANCE))

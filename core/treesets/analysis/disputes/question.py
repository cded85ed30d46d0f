"""A group of conflicting splits as a question: its pieces, and the answers that the trees give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from treesets.analysis.disputes.contested import conflicts
from treesets.analysis.disputes.reference import Reference
from treesets.consensus_methods.chosen_trees import TOLERANCE

UNRESOLVED = -1
"""The choice of a tree that has none of the splits, and a polytomy where one of them could be."""
ABSENT = -2
"""The choice of a tree that lacks the taxa to answer. It counts in no share."""

BULK = 2 / 3
"""A group with more than this share of an unrooted tree's taxa is the rest of the tree."""
FEW = 4
"""The length of a short list of alternatives."""
MOST = 0.75  # of the trees that take a side; a list that holds fewer would hide too much
_WORTH_SHOWING = 0.05
_NARROW = 14  # columns; a table with a place for every possible row is then still small
_MOST_RIVALS = 3  # a sentence with more is hard to follow


@dataclass(frozen=True)
class Alternative:
    """One answer to a dispute."""

    splits: tuple[int, ...]
    """Those of the dispute's splits that its trees have. With none, they have rarer ones."""
    share: float
    """The weight of its trees, from 0 to 1."""
    partial: bool
    """Whether most of its trees leave some of the dispute unresolved."""


@dataclass(frozen=True, eq=False)
class Votes:
    """Some splits, and where each tree stands on them."""

    sides: np.ndarray
    """bool, splits by taxa."""
    frequencies: np.ndarray
    has: np.ndarray
    """bool, trees by splits."""
    open: np.ndarray
    """bool, trees by splits: the tree neither has the split nor contradicts it."""
    absent: np.ndarray
    """For each tree, whether it lacks the taxa to tell. Then it counts in no frequency."""

    def __getitem__(self, splits: np.ndarray) -> "Votes":
        has, left_open = self.has.T[splits].T, self.open.T[splits].T  # columns stay whole in memory
        if not left_open.any():  # as in all resolved trees, where it need take no memory
            left_open = np.broadcast_to(False, left_open.shape)
        return Votes(self.sides[splits], self.frequencies[splits], has, left_open, self.absent)

    def opposed(self, weights: np.ndarray, min_frequency: float) -> bool:
        """A first split that other trees merely leave unresolved has no rival, and no dispute."""
        left_open = weights[self.open[:, 0]].sum() / weights[~self.absent].sum()
        return bool(1 - self.frequencies[0] - left_open >= min_frequency - TOLERANCE)


class Question:
    """The splits come most frequent first, and so do the alternatives."""

    def __init__(self, reference: Reference, votes: Votes) -> None:
        self.reference, self.votes = reference, votes
        self.pieces = divided(reference, votes.sides)
        """bool, pieces by taxa, in the order of the consensus."""
        self.rest = self._rest()
        """The piece that holds the rest of the tree. No side has it. Rooted, it may be empty."""
        turned = (votes.sides & self.rest).any(axis=1)
        self.sides = np.where(turned[:, None], reference.present & ~votes.sides, votes.sides)
        self.absent = votes.absent
        weights = reference.trees.weights
        self.weights = np.where(self.absent, 0, weights) if self.absent.any() else weights
        self.frequencies = votes.frequencies
        undecided = np.asarray(votes.open.any(axis=1))
        self.choices = np.where(undecided & ~votes.has.any(axis=1), UNRESOLVED, np.int32(0))
        """For each tree, the index of its alternative, or `UNRESOLVED` or `ABSENT`."""
        self.choices[self.absent] = ABSENT
        self.unresolved = float(self.weights[self.choices == UNRESOLVED].sum() / self.weights.sum())
        self._tally(np.flatnonzero(self.choices == 0), undecided)

    def _rest(self) -> np.ndarray:
        if self.reference.rooted:
            return self.reference.present & ~self.votes.sides.any(axis=0)
        # The first piece holds the root of the drawing, which may be arbitrary. "With nearly all
        # the other taxa" would tell nobody where, and a lone taxon at one branch is no outgroup.
        sizes = self.pieces.sum(axis=1)
        as_drawn = len(sizes) > FEW or (len(sizes) == FEW and sizes[0] > 1)
        return self.pieces[0 if as_drawn and sizes.max() <= BULK * sizes.sum() else sizes.argmax()]

    def _tally(self, deciding: np.ndarray, undecided: np.ndarray) -> None:
        has, weights = self.votes.has, self.weights[deciding]
        if len(deciding) < len(has):
            has = has[deciding]
        first, kinds = distinct_rows(has)
        shares = np.bincount(kinds, weights)
        order = np.lexsort((first, -(shares / self.weights.sum()).round(12)))
        self.patterns = has[first[order]]
        """bool, alternatives by splits."""
        self.shares = shares[order] / self.weights.sum()
        self.partial = (2 * np.bincount(kinds, weights * undecided[deciding]) > shares)[order]
        self.choices[deciding] = np.argsort(order)[kinds]

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        return tuple(
            Alternative(tuple(pattern.nonzero()[0].tolist()), share, partial)
            for pattern, share, partial in zip(
                self.patterns, self.shares.tolist(), self.partial.tolist(), strict=True
            )
        )

    @cached_property
    def leading(self) -> np.ndarray:
        """The few commonest alternatives. Having none of the splits is not one arrangement."""
        return np.flatnonzero(self.patterns.any(axis=1) & (self.shares > 0))[:FEW]

    @property
    def shown(self) -> np.ndarray:
        """The first two leading alternatives, and any others that are not rare."""
        return self.leading[: max(2, (self.shares[self.leading] >= _WORTH_SHOWING).sum())]

    @property
    def is_simple(self) -> bool:
        """Whether a few alternatives hold most of the trees that take a side."""
        held = self.shares[self.leading].sum()
        return len(self.sides) > 1 and bool(held >= MOST * self.shares.sum() - 1e-9)

    @property
    def is_tangle(self) -> bool:
        """Whether it has no short list, and is more than the three ways to resolve one branch."""
        return not self.is_simple and len(self.pieces) > FEW

    @cached_property
    def conflicts(self) -> np.ndarray:
        reference = self.reference
        return conflicts(self.sides, self.sides, len(reference.order), reference.rooted)

    def rivals(self, among: np.ndarray | None = None) -> list[int]:
        """The splits that best put the question in words, of which no tree can have two.

        They are frequent and deep, and involve few pieces. One is from the mask `among`, if given.
        """
        if len(self.sides) == 1:
            return [0]
        held = (self.sides @ self.pieces.T.astype(np.float32) > 0).astype(np.float32)
        involved = held.sum(axis=1)[:, None] + held.sum(axis=1) - held @ held.T
        frequencies = self.frequencies
        lesser = np.minimum.outer(frequencies, frequencies)
        merit = (
            self.conflicts
            * lesser
            * np.sqrt(np.outer(frequencies, frequencies))
            * self._depths
            / np.sqrt(involved)
        )
        if among is not None:
            merit[~among] = 0
        chosen = sorted(map(int, np.unravel_index(merit.argmax(), merit.shape)))
        while len(chosen) < _MOST_RIVALS and (free := self.conflicts[chosen].all(axis=0)).any():
            chosen.append(int((free * frequencies / np.sqrt(involved[chosen[0]])).argmax()))
        return sorted(chosen)

    @cached_property
    def _depths(self) -> np.ndarray:
        """For each two splits. If they conflict, they cut the taxa into four groups.

        The depth is 1 if three of those are single taxa, and grows by 1 for each eightfold rise in
        the quartets that the two disagree on. A lone split's rivals are taken to move one taxon.
        """
        taxa = len(self.reference.order) + self.reference.rooted
        sides = self.sides.astype(np.float32)
        both = (sides @ sides.T).astype(float)
        only = both.diagonal()[:, None] - both
        quartets = both * only * only.T * (taxa - both - only - only.T)
        if len(sides) == 1:
            quartets = (both - 1) * (taxa - both - 1)
        return 1 + np.log2(np.maximum(quartets / max(taxa - 3, 1), 1)) / 3

    @cached_property
    def importance(self) -> float:
        """High for a conflict that is evenly split and deep, and a little higher if it is wide."""
        frequencies = self.frequencies
        if len(frequencies) == 1:  # its rivals are each rare, so together they count for little
            evenness = np.minimum(frequencies, 1 - frequencies - self.unresolved) / 2
        else:
            evenness = 2 * self.conflicts * np.minimum.outer(frequencies, frequencies)
        branches = max(frequencies.sum(), 1)
        return float((evenness * self._depths).max() * (1 + np.log2(branches) / 8))


def distinct_rows(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a bool table, the first row of each kind, and each row's kind."""
    if table.shape[1] <= _NARROW:  # a row is then a small number, and needs no sorting
        codes = np.zeros(len(table), np.uint16)
        for column in table.T:
            codes += codes + column
        first = np.full(1 << table.shape[1], -1)
        first[codes[::-1]] = np.arange(len(table))[::-1]
        return first[first >= 0], (np.cumsum(first >= 0) - 1)[codes]
    packed = np.zeros((len(table), table.shape[1] // 64 * 8 + 8), np.uint8)
    packed[:, : -(-table.shape[1] // 8)] = np.packbits(table, axis=1)
    keys = packed.view(np.uint64 if packed.shape[1] == 8 else f"V{packed.shape[1]}").ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def divided(reference: Reference, sides: np.ndarray, among: np.ndarray | None = None) -> np.ndarray:
    """The groups of taxa that none of the splits divides, as masks in the consensus's order."""
    order = reference.order if among is None else reference.order[among[reference.order]]
    first, kinds = distinct_rows(sides[:, order].T)
    pieces = np.zeros((len(first), sides.shape[1]), bool)
    pieces[np.argsort(np.argsort(first))[kinds], order] = True
    return pieces

"""The consensus on which disputes are located, and by which their groups of taxa are named."""

from functools import cached_property

import numpy as np

from treesets.analysis.disputes.pruned_support import Voters
from treesets.analysis.group_names import (
    MOST_LISTED,
    Phrase,
    abbreviated,
    genus_of,
    joined,
    short_names,
    taxon_phrase,
)
from treesets.consensus_methods.chosen_trees import TOLERANCE
from treesets.consensus_methods.frequency import majority
from treesets.consensus_methods.summarising import consensus, without_lengths
from treesets.trees.clades import clade_masks
from treesets.trees.ladderizing import ladderize
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_SCREENING = 300  # trees


def _ladderized(tree: Tree) -> Tree:
    return ladderize(TreeSet.from_trees([tree]))[0]


class Reference:
    """A set of trees and its consensus. Groups of taxa are masks over `trees.taxa`."""

    def __init__(self, trees: TreeSet, tree: Tree) -> None:
        self.trees, self.rooted = trees, tree.rooted
        self.tree = _ladderized(tree)
        self.order = self.tree.taxon_ids[self.tree.leaves]
        """The taxon ids from the top of the drawing down. The first is the nearest to the root."""
        self.present = np.zeros(len(trees.taxa), bool)
        self.present[self.order] = True

    @cached_property
    def with_lengths(self) -> Tree:
        """The `tree`, fit to be drawn to scale or written."""
        return self.tree

    @cached_property
    def clades(self) -> np.ndarray:
        return clade_masks(self.tree)

    @cached_property
    def everyone(self) -> Voters:
        trees = self.trees
        return Voters(split_index(trees, self.rooted), np.arange(len(trees)), trees.weights)

    @cached_property
    def screening(self) -> Voters:
        """A few of the trees, to choose what is then counted in all."""
        everyone = self.everyone
        return Voters.sample(everyone.index, everyone.chosen, self.trees.weights, _SCREENING)

    @cached_property
    def polytomous(self) -> np.ndarray:
        """For each tree, whether it is less than fully resolved."""
        splits = np.diff(split_index(self.trees, self.rooted).offsets)
        return splits < census(self.trees).leaves - (2 if self.rooted else 3)

    def nodes_of(self, sides: np.ndarray) -> np.ndarray:
        """For each split, the node below its branch on the consensus, or -1."""
        return np.array([self._nodes.get(side.tobytes(), -1) for side in sides], np.int64)

    @cached_property
    def _nodes(self) -> dict[bytes, int]:
        inner = np.flatnonzero(self.tree.taxon_ids < 0)[1:].tolist()
        nodes = {self.clades[node].tobytes(): node for node in inner}
        if self.rooted:
            return nodes
        return {(self.present & ~self.clades[node]).tobytes(): node for node in inner} | nodes

    @cached_property
    def _genera(self) -> tuple[np.ndarray, np.ndarray]:
        """The taxa's names, and a number for each genus, so that a name need not consult all."""
        taxa = self.trees.taxa
        genera = np.unique([genus_of(name) or name for name in taxa], return_inverse=True)[1]
        return np.array(taxa, object), genera

    def first(self, group: np.ndarray) -> int:
        """The row of the drawing in which a group begins."""
        return int(group[self.order].argmax())

    def name(
        self, group: np.ndarray, ignored: np.ndarray | None = None, *, in_sentence: bool = False
    ) -> Phrase:
        """A short name, as if the `ignored` taxa were not there.

        "A to B" is said only of taxa that follow one another on the consensus.
        """
        order = self.order if ignored is None else self.order[(group | ~ignored)[self.order]]
        taxa, genera = self._genera
        rows = np.flatnonzero(group[order])
        is_kin = np.bincount(genera[group], minlength=len(genera))[genera[order]] > 0
        everyone, kin = taxa[order], taxa[order[is_kin]].tolist()
        names = short_names(everyone[rows].tolist(), kin)
        if len(names) <= MOST_LISTED:
            return abbreviated(joined(names, " + "))
        stretches = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        if len(stretches) > MOST_LISTED:
            return taxon_phrase(everyone[rows[0]]) + f" + {len(rows) - 1:,} others"
        spans = []
        for stretch in stretches:
            ends = short_names(everyone[stretch].tolist(), kin)
            spans += ends if len(ends) <= MOST_LISTED else [ends[0] + " to " + ends[-1]]
        listed = abbreviated(joined(spans, " + ", " + "))
        if len(spans) == len(names):
            return listed
        return listed + (f" ({len(rows):,} taxa)" if in_sentence else f", {len(rows):,} taxa")

    def name_rest(self, group: np.ndarray, ignored: np.ndarray | None = None) -> Phrase:
        """The name of the taxa that lie outside a dispute: their own if it is short."""
        taxa, genera = self._genera
        members = taxa[self.order[group[self.order]]].tolist()
        few = np.count_nonzero(np.bincount(genera[group & self.present])) <= MOST_LISTED
        if few and len(short_names(members, self.trees.taxa)) <= MOST_LISTED:
            return self.name(group, ignored)
        return Phrase() + f"the other {len(members):,} taxa"


class GreedyReference(Reference):
    """The greedy consensus of the splits that reach `min_frequency`.

    Its lengths or ages take more time and memory than the search for disputes, and a map shows
    none of them, so they are found only on request.
    """

    def __init__(self, trees: TreeSet, min_frequency: float, rooted: bool) -> None:
        self._bar = max(min_frequency - 2 * TOLERANCE, 0)  # majority rule keeps what is above it
        bare, everyone = without_lengths(trees, rooted), np.arange(len(trees))
        super().__init__(trees, majority(bare, everyone, self._bar, "yes" if rooted else "no"))

    @cached_property
    def with_lengths(self) -> Tree:
        return _ladderized(consensus(self.trees, threshold=self._bar, rooted=self.rooted))

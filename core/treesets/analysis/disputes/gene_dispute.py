"""A dispute over one branch of the summary of gene trees, and its words."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from treesets.analysis.clade_names import capitalised, clade_name
from treesets.analysis.disputes import sentences
from treesets.analysis.disputes.attachments import Wandering
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.gene_wanderers import GeneWanderer
from treesets.analysis.disputes.question import Question, Votes
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.disputes.wanderers import Relief
from treesets.analysis.group_names import Phrase, joined
from treesets.analysis.support.concordance import Slice
from treesets.runtime.errors import counted, percent
from treesets.trees.clades import clade_masks
from treesets.trees.pruning import restrict
from treesets.trees.tree_set import TreeSet

PAIRS = ((0, 1), (0, 2), (1, 2))
"""The groups that are sisters in the summary, in its first rival, and in its second."""
_IF_UNEQUAL = 1.5


class Summary(Reference):
    """Names a clade by two taxa that span it."""

    def name(
        self, group: np.ndarray, ignored: np.ndarray | None = None, *, in_sentence: bool = False
    ) -> Phrase:
        tree, clades = self.tree, self.clades
        if ignored is not None and (ignored & self.present).any():
            kept = np.flatnonzero(self.present & ~ignored)
            tree = restrict(TreeSet.from_trees([tree]), kept)[0]
            tree = replace(tree, taxon_ids=np.append(kept, -1)[tree.taxon_ids], taxa=self.tree.taxa)
            clades = clade_masks(tree)
        if not len(nodes := np.flatnonzero((clades == group).all(axis=1))):
            return super().name(group, ignored, in_sentence=in_sentence)
        return clade_name(self.trees, tree, int(nodes[0]), count=not in_sentence)


class Branch(NamedTuple):
    groups: np.ndarray
    """bool, 4 by taxa. The root lies in the last, unless it is on this very branch."""
    has_root: bool
    shares: np.ndarray
    """Of each of the `PAIRS`, in the genes that can tell."""
    allows_strays: bool
    """Whether a gene counts for the answer that most of its quartets give."""
    counts: np.ndarray
    """Of its concordance, by `Slice`."""
    unequal: bool
    runner_up: float
    """The share of the second answer by quartets, by which all branches are ranked alike."""


class BranchQuestion(Question):
    def __init__(self, summary: Summary, votes: Votes, branch: Branch) -> None:
        self.branch = branch
        super().__init__(summary, votes)

    def _rest(self) -> np.ndarray:
        return self.pieces[(self.pieces @ self.branch.groups[3]).argmax()]

    @cached_property
    def importance(self) -> float:
        """High if the second answer is common and the branch lies deep in the tree.

        Unequal rivals point to a cause, where equal ones may only mean that the branch is short.
        """
        sizes = self.branch.groups.sum(axis=1)
        depth = np.log2(min(sizes[:2].sum(), sizes[2:].sum()))
        weight = _IF_UNEQUAL if self.branch.unequal else 1
        return float(2 * self.branch.runner_up * (1 + depth) * weight)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GeneDispute(Dispute):
    """Shares are of the trees that have a taxon of each of the four groups around the branch."""

    branch: Branch
    wanderer: GeneWanderer | None = None

    @property
    def wanderers(self) -> tuple[str, ...]:
        return self._taxa(self.wanderer.attachments.wanderer) if self.wanderer else ()

    @cached_property
    def wandering(self) -> Wandering | None:
        """Its gain is on another branch than this one, and is in `wanderer`."""
        if (found := self.wanderer) is None:
            return None
        none, groups = np.empty(0), found.attachments.wanderer[None]
        relief = Relief(groups, none, none, none, 1, found.held_out_genes, held_out=True)
        return Wandering(relief, (found.attachments,), none, none, none)

    @property
    def silent(self) -> np.ndarray:
        return ~self.wanderer.genes if self._shows_places and self.wanderer else super().silent

    @property
    def _shows_places(self) -> bool:
        return self.cause == "wanderer" and not self.follows

    @cached_property
    def mover(self) -> int:
        """The group of the `branch` that is said to move, which is the smallest."""
        return min((2, 0, 1), key=lambda group: self.branch.groups[group].sum())

    @cached_property
    def _order(self) -> list[int]:
        """The `PAIRS` as told: it is with one of the two others, the second, or outside both."""
        if self._has_only_rare_rivals:
            return sorted(range(3), key=lambda i: -self.branch.shares[i])
        return sorted(range(3), key=lambda i: (self.mover not in PAIRS[i], -self.branch.shares[i]))

    @property
    def _has_only_rare_rivals(self) -> bool:
        """Then the question is whether a clade holds, and not whose sister some group is."""
        own, *rivals = self.branch.shares
        return bool(max(rivals) < self.min_frequency <= own) and not self.branch.has_root

    def _name(self, group: np.ndarray) -> Phrase:
        return self.question.reference.name(group, in_sentence=True)

    @cached_property
    def sentence(self) -> Phrase:
        if self._shows_places and self.wanderer and self.wandering:
            trees = f"the {counted(int(self.wanderer.genes.sum()), 'tree')} that have it"
            return capitalised(sentences.the_places(self.question.reference, self.wandering, trees))
        sentence = self._the_clade() if self._has_only_rare_rivals else self._the_sisters()
        return (
            "Stray taxa aside, " + sentence if self.branch.allows_strays else capitalised(sentence)
        )

    def _the_clade(self) -> Phrase:
        own, first, second = (percent(share) for share in self.branch.shares[self._order])
        return self._name(self.branch.groups[0] | self.branch.groups[1]) + (
            f" is a group in {own} of {sentences.the_trees(self.question.absent)}, and its two "
            f"nearest rivals are in {first} and {second}."
        )

    def _the_sisters(self) -> Phrase:
        branch, mover, order = self.branch, self.mover, self._order
        partners = [self._name(branch.groups[sum(PAIRS[i]) - mover]) for i in order[:2]]
        partners.append(self._name(branch.groups[3]) if branch.has_root else Phrase() + "both")
        ends = ["", "", f" of {sentences.the_trees(self.question.absent)}"]
        places = [
            ("with " if branch.has_root else "to ") + name + f" ({percent(branch.shares[i])}{end})"
            for name, i, end in zip(partners, order, ends, strict=True)
        ]
        verb = " is " if branch.has_root else " is sister "
        return self._name(branch.groups[mover]) + verb + joined(places, " or ") + "."

    @cached_property
    def reasons(self) -> tuple[Phrase, ...]:
        if self._shows_places and self.wanderer:
            return (self._the_gain(self.wanderer),)
        branch, said = self.branch, []
        if branch.allows_strays:
            strict = branch.counts[self._order] / branch.counts[: Slice.NO_INFORMATION].sum()
            listed = joined([Phrase() + percent(share) for share in strict])
            said.append("The exact splits are in " + listed + ", in the order named.")
        if self.unresolved > 0:
            said.append(Phrase() + f"It is unresolved in {percent(self.unresolved)}.")
        if self.follows:
            said.append(Phrase() + f"The same wandering causes dispute {self.follows}.")
        elif branch.unequal:
            one, other = (self._name(branch.groups[group]) for group in PAIRS[Slice.RIVAL1])
            more = "More trees put " + one + " with " + other
            said.append(more + " than lineage sorting alone explains.")
        return tuple(said)

    def _the_gain(self, found: GeneWanderer) -> Phrase:
        reference, taxa = self.question.reference, found.attachments.wanderer
        group = reference.name(found.side, taxa, in_sentence=True)
        return ("Without " + self._name(taxa) + ", the concordance of " + group) + (
            f" in those trees rises from {percent(found.before)} to {percent(found.after)} "
            f"({percent(found.held_out)} in trees that were not used to choose it)."
        )

    def summary(self) -> dict[str, Any]:
        branch, entry = self.branch, super().summary()
        if found := self.wanderer:
            entry["wandering"]["gains"] = [
                {
                    "taxa": list(self._taxa(found.side)),
                    "support": found.before,
                    "support_without": found.after,
                    "held_out_support_without": found.held_out,
                }
            ]
        counts = {which.name.lower(): float(branch.counts[which]) for which in Slice}
        return entry | {
            "allows_strays": branch.allows_strays,
            "concordance": counts | {"unequal": branch.unequal},
        }

"""All the disputes of a set of trees."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from treesets.analysis.disputes.dispute import LONE, TITLES, Dispute
from treesets.analysis.disputes.reference import Reference
from treesets.analysis.disputes.sentences import disputes_numbered
from treesets.analysis.disputes.wanderers import WandererSearch
from treesets.analysis.group_names import Phrase, joined
from treesets.consensus_methods.genes.internode import resolved_summary
from treesets.consensus_methods.genes.usual_root import BASE, CENTRE, MIDPOINT, ROOT
from treesets.runtime.errors import TreesetsError, counted, percent
from treesets.runtime.notebook import Pictured, Tabular
from treesets.trees.pruning import census
from treesets.trees.splits import split_index
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_MOST_LISTED = 6
_COUNTED_AS = {
    TITLES["runs"]: "where the runs differ",
    TITLES["wanderer"]: "from wandering taxa",
    TITLES["rivals"]: "between a few rival answers",
    TITLES["unresolved"]: "with many answers",
    LONE: "over one branch with only rare rivals",
}
_SEEN_FROM = "The trees are unrooted, so sisters are as seen from {}. --outgroup sets the root."
_SISTERS = {
    ROOT: "Sisters are as seen from the trees' usual root.",
    BASE: _SEEN_FROM.format("the base that most of them are written with"),
    MIDPOINT: _SEEN_FROM.format("their usual midpoint"),
    CENTRE: _SEEN_FROM.format("the centre of their summary"),
}


@dataclass(frozen=True, eq=False)
class Disputes(Pictured, Tabular):
    """A sequence of disputes, the most important first."""

    disputes: tuple[Dispute, ...]
    """The same as a tuple."""
    reference: Reference
    search: WandererSearch | None
    """None if the trees differ in their taxa."""
    min_frequency: float
    """A split is contested between this frequency and 1 minus it."""
    unopposed: int
    """How many splits are contested only in that some trees leave them unresolved."""
    burn_in: int
    """How many of the trees seem to be a burn-in."""

    def __len__(self) -> int:
        return len(self.disputes)

    def __iter__(self) -> Iterator[Dispute]:
        return iter(self.disputes)

    def __getitem__(self, which: Any) -> Any:
        return self.disputes[which]

    def __repr__(self) -> str:
        return f"<Disputes: {self.overview}>"

    @property
    def trees(self) -> TreeSet:
        """Those that were searched."""
        return self.reference.trees

    @property
    def same_taxa(self) -> bool:
        """If not, each dispute is one branch, and shares are of the trees that can tell."""
        return census(self.trees).same_taxa

    @property
    def rooted(self) -> bool:
        """Whether clades are counted. Where the taxa differ, a root serves only to name sisters."""
        return self.reference.rooted and self.same_taxa

    @property
    def consensus(self) -> Tree:
        """The greedy consensus of the splits that reach `min_frequency`, ladderized.

        Where the taxa differ, it is the internode summary. Names such as "A to B" follow its order.
        """
        return self.reference.with_lengths

    def numbered(self, label: int | str) -> Dispute:
        """The dispute that a user asks for: 3, or "3a" for a part."""
        for dispute in self.disputes:
            for candidate in (dispute, *dispute.parts):
                if candidate.label == str(label).strip().lower():
                    return candidate
        have = counted(len(self), "dispute") if self.disputes else "none"
        raise TreesetsError(f"There is no dispute {label}: these trees have {have}.")

    @property
    def overview(self) -> str:
        """How many disputes there are, and of which causes."""
        if len(self.trees) == 1:
            return "A single tree has no disputes."
        trees = f"{counted(len(self.trees), 'tree')} of {len(self.reference.order):,} taxa"
        split, bar = "clade" if self.rooted else "split", percent(self.min_frequency)
        titles = Counter(dispute.title for dispute in self.disputes)
        kinds = [
            Phrase() + f"{titles[t]:,} {words}" for t, words in _COUNTED_AS.items() if titles[t]
        ]
        if kinds:
            said = [f"{counted(len(self), 'dispute')} among the {trees}: {joined(kinds)}."]
        else:
            said = [f"No disputes among the {trees}."]
        if np.ptp(self.trees.weights):
            said.append("Each tree counts by its weight.")
        if missing := self._missing_branches:
            said.append(
                f"{'Besides,' if kinds else 'That is not agreement:'} the consensus lacks "
                f"{counted(missing, 'branch', 'branches')} where the trees differ so much that no "
                f"{split} that fits it reaches {bar}."
            )
        elif not kinds:
            said.append(f"No branch of their consensus is contradicted by {bar} of them.")
        if kinds and not self.same_taxa:
            said.append(_SISTERS[resolved_summary(self.trees).root_basis])
        if self.unopposed:
            said.append(
                f"{counted(self.unopposed, split)} {'is' if self.unopposed == 1 else 'are'} weak "
                "only because some trees leave the place unresolved."
            )
        return " ".join(said)

    @property
    def _missing_branches(self) -> int:
        """How many fewer the consensus has than the average tree."""
        splits = np.diff(split_index(self.trees, self.rooted).offsets)
        usual = np.average(splits, weights=self.trees.weights)
        if not self.same_taxa:
            usual = len(self.reference.order) - (2 if self.reference.rooted else 3)
        branches = len(self.reference.tree) - len(self.reference.order) - 1
        return max(int(usual + 1e-6) - branches, 0)

    @property
    def caution(self) -> str:
        """Empty unless a burn-in is still in."""
        if not self.burn_in:
            return ""
        text = f"The shares include {counted(self.burn_in, 'tree')} of burn-in"
        if false := [dispute.number for dispute in self.disputes if dispute.only_burn_in]:
            which = (
                disputes_numbered(false)
                if len(false) <= _MOST_LISTED
                else f"{len(false):,} disputes"
            )
            text += f", the only cause of {which}"
        return f"{text}. Use --burnin auto to drop the burn-in."

    def summary(self) -> dict[str, Any]:
        """What summary.json holds.

        It has the `overview`, the numbers of `trees`, `taxa` and `burn_in_trees`, `same_taxa`,
        `rooted`, `min_frequency`, the count of `unopposed_splits`, the `consensus` as Newick, and
        the summary of each of the `disputes`.
        """
        return {
            "trees": len(self.trees),
            "taxa": len(self.reference.order),
            "rooted": self.rooted,
            "same_taxa": self.same_taxa,
            "min_frequency": self.min_frequency,
            "overview": self.overview,
            "burn_in_trees": self.burn_in,
            "unopposed_splits": self.unopposed,
            "consensus": self.consensus.newick(),
            "disputes": [dispute.summary() for dispute in self.disputes],
        }

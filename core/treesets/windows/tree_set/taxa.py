"""The taxa that the user has picked out: the split that they make, and the trees on them alone."""

from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.analysis.disputes.split_holders import Holders, TreeBranch, split_holders
from treesets.analysis.rogue_drops import (
    AUTO,
    Drop,
    choose_drops,
    dropped_taxa,
    rogue_limit,
)
from treesets.analysis.settled import drops_to_make, settled_trees
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import Question, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Delivery, Topic

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

NO_SPLIT = "Click a branch of a tree to see which trees have its split."


class ChosenTaxa(Part["TreeSetView"]):
    """Announces TAXA."""

    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.names: frozenset[str] = frozenset()
        """As `taxon_key` spells them."""
        self.rogues = Finding(view, Topic.ROGUES, (Topic.TREES, Topic.METRIC), self._find_rogues)
        """The steps of `--drop-rogues auto`."""
        self.as_split = False
        """Whether they were chosen as the side of a split, and not each for its own sake."""
        self.branch: TreeBranch | None = None
        """The one that was clicked to choose them."""
        outdated_by = Topic.TREES, Topic.METRIC, Topic.TAXA, Topic.SPLIT
        self.holders = Finding(view, Topic.HOLDERS, outdated_by, self._find_holders)
        """For each tree, whether a branch parts the chosen taxa from the others."""

    def ids(self) -> np.ndarray:
        trees = self.view.source.trees
        return np.flatnonzero(
            [taxon_key(name) in self.names for name in (trees.taxa if trees else ())]
        )

    def choose(self, names: Any, tell_host: bool = True, as_split: bool = False) -> None:
        if (chosen := frozenset(map(taxon_key, names))) != self.names:
            self.names, self.as_split, self.branch = chosen, as_split, None
            self.view.announce(Topic.TAXA)
            if tell_host:
                self.view.emit("taxa", names=sorted(chosen))

    def show_split(self, names: Any, branch: TreeBranch | None = None) -> None:
        """Choose the taxa on one side of a split, and colour the trees that have it."""
        self.choose(names, as_split=True)
        self.branch = branch
        self.view.announce(Topic.SPLIT)

    def notice(self, topic: Topic) -> None:
        if topic is Topic.TREES:
            self.branch = None

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is Delivery.SELECTED_TAXA:
            self.choose(content, tell_host=False)

    def _find_rogues(self) -> Work[list[Drop]] | None:
        trees, rooted = self.view.source.trees, self.view.measure.rooted
        return None if trees is None else lambda: choose_drops(settled_trees(trees), rooted=rooted)

    def _find_holders(self) -> Work[Holders] | None:
        trees, rooted, ids = self.view.source.trees, self.view.measure.rooted, self.ids()
        branch = self.branch
        return None if trees is None else lambda: split_holders(trees, ids, rooted, branch)

    def _checked(self, names: tuple[str, ...]) -> frozenset[str]:
        """The taxa named, or else those chosen."""
        if not self.view.source.all_taxa():
            self.view.source.need()
        known = set(map(taxon_key, self.view.source.all_taxa()))
        if unknown := [name for name in names if taxon_key(name) not in known]:
            raise TreesetsError(f"The trees have no taxon named {listing(map(repr, unknown))}.")
        if not names and not self.names & known:
            raise TreesetsError("First click a branch, or some taxon names, in a tree.")
        return frozenset(map(taxon_key, names)) or self.names & known

    @command("chooseTaxa", saved=lambda part: [sorted(part.names)] if part.names else [])
    def _choose(self, *taxon: str) -> None:
        """Picks out these taxa, or none."""
        self.choose(taxon)

    @command("showSplit", "Tree Set/Taxa", "Colour Trees with the Chosen Split")
    def _show_split(self, *taxon: str) -> None:
        """Colours the trees that split these taxa, or the chosen ones, from the rest."""
        self.show_split(self._checked(taxon))

    @command("selectSplit", "Tree Set/Taxa", "Select Trees with the Chosen Split")
    def _select_split(self, *taxon: str) -> None:
        """Selects the trees that split these taxa, or the chosen ones, from the rest."""
        self.choose(self._checked(taxon))
        self.view.selections.select(self.holders.need("trees").has)

    @command("useOnlyTaxa", "Tree Set/Taxa", "Use Only the Chosen Taxa")
    def _use_only(self, *taxon: str) -> None:
        """Starts again on these taxa alone, or on the chosen ones."""
        wanted = self._checked(taxon)
        self._leave_out([t for t in self.view.source.all_taxa() if taxon_key(t) not in wanted])

    @command("dropTaxa", "Tree Set/Taxa", "Drop the Chosen Taxa")
    def _drop(self, *taxon: str) -> None:
        """Starts again without these taxa, or without the chosen ones."""
        self._leave_out([*self.view.source.dropped, *sorted(self._checked(taxon))])

    @command(
        "dropRogues",
        "Tree Set/Taxa",
        "Drop Rogue Taxa...",
        ask=Question("text", f"At most how many taxa? With {AUTO}, all that gain.", AUTO),
    )
    def _drop_rogues(self, count: str) -> None:
        """Starts again without up to COUNT taxa that spoil the consensus, or all with `auto`."""
        most = rogue_limit(count)
        if most == 0:
            raise TreesetsError("The number of rogue taxa to drop must be 1 or more, not 0.")
        trees, rooted = self.view.source.need(), self.view.measure.rooted
        if most is None:
            drops = self.rogues.need("trees")
        else:
            drops = self.view.jobs.run(
                "rogue drops", lambda: choose_drops(settled_trees(trees), most, rooted)
            )
        drops, words = drops_to_make(trees, drops, most, rooted)
        if drops:
            self._leave_out([*self.view.source.dropped, *dropped_taxa(drops)])
        self.view.say(words)

    @command("useAllTaxa", "Tree Set/Taxa", "Use All Taxa")
    def _use_all(self) -> None:
        """Puts back the taxa that were left out."""
        self.view.source.drop()

    def _leave_out(self, names: list[str]) -> None:
        gone = dict.fromkeys(map(taxon_key, names))
        left = sum(taxon_key(name) not in gone for name in self.view.source.all_taxa())
        if left < 4:
            raise TreesetsError(
                f"That leaves {counted(left, 'taxon', 'taxa')}, and trees need 4 to differ."
            )
        self.view.source.drop(*gone)
        self.choose(())

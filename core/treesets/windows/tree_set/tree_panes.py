"""The consensus trees, side by side, after any reference trees that have pies."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.disputes.split_holders import TreeBranch
from treesets.drawing.palette import CHOSEN
from treesets.drawing.scene import INK, Box, Item
from treesets.drawing.trees.comparison import Panel
from treesets.runtime.errors import counted
from treesets.trees.tree import Tree, taxon_key
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.commands import command
from treesets.windows.framework.parts import Event, Hint
from treesets.windows.framework.topics import Topic
from treesets.windows.framework.tree_pane.pane import support_setting
from treesets.windows.framework.tree_pane.spots import Spot
from treesets.windows.framework.tree_pane.viewport import MENU
from treesets.windows.tree_set.exports import STORING
from treesets.windows.tree_set.pie_pane import PiePane, SliceSpot
from treesets.windows.tree_set.summaries import Summary

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

_MARKED = 0xFFD55E00
_MOST_KEPT_IN_SIGHT = 12  # more picked taxa would leave no room for the weak branches


class TreePanes(PiePane):
    view: "TreeSetView"
    show_support = support_setting("Selection")

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.SUMMARIES, Topic.TAXA, Topic.TREE_STYLE, Topic.PIES):
            self.refresh()

    def draw(self, box: Box, printing: bool) -> list[Item]:
        self.view.jobs.raise_failure("summaries")
        return super().draw(box, printing)

    def panels(self) -> list[Panel]:
        references = [
            Panel(
                replace(genes.tree, support=genes.columns["support"]),
                f"Reference: {taxon_key(reference.name)}",
                f"Pies of all {counted(len(genes.trees), 'tree')}",
                taxon_colours=self._taxon_colours(genes.tree),
                picked=self._picked(genes.tree),
            )
            for reference, genes in self.view.pies.references()
        ]
        return [*references, *map(self._panel, self.view.summaries.shown)]

    def form(self) -> ProviderChoice:
        return self.view.summaries.layout

    def rooted(self) -> bool:
        return self.view.measure.rooted

    def shows_support(self) -> bool:
        return self.show_support

    @command("storeShownTrees", MENU, "Store the Trees on Show", when=lambda part: part.view.hosted)
    def _store(self) -> None:
        """Stores the trees of the pane, rooted and turned as they are, as a new tree block."""
        self.view.need_host(STORING)
        self.view.emit("store", trees=self.editing.trees(), name="Trees on show", show=False)
        self.view.say("Stored as a tree block: Trees on show")

    def _taxon_colours(self, tree: Tree | None) -> np.ndarray:
        chosen = [taxon_key(name) in self.view.taxa.names for name in (tree.taxa if tree else ())]
        return np.array(chosen) * np.uint32(CHOSEN)

    def _picked(self, tree: Tree | None) -> np.ndarray | None:
        """A click on a branch must not unfold its clade, and move the tree under the pointer."""
        taxa = self.view.taxa
        if taxa.as_split or not 0 < len(taxa.names) <= _MOST_KEPT_IN_SIGHT:
            return None
        return np.flatnonzero(self._taxon_colours(tree))

    def _panel(self, summary: Summary) -> Panel:
        tree, selection = summary.tree, summary.selection
        differing, branches = self.view.summaries.differing(summary), None
        if differing is not None and selection:
            branches = differing * np.uint32(selection.colour if selection.shade else _MARKED)
        return Panel(
            tree,
            summary.title,
            summary.detail,
            selection.colour if selection and selection.colour != INK else 0,
            branch_colours=branches,
            taxon_colours=self._taxon_colours(tree),
            keep_open=differing,
            picked=self._picked(tree),
            layout=summary.layout,
            closable=bool(selection and selection.name),
        )

    def _kept_name(self, spot: Spot | None) -> str:
        """Of the selection whose header is at a spot."""
        if spot is None or spot.kind not in ("close", "header"):
            return ""
        subject = self.view.pies.subjects()[spot.panel]
        selection = subject.selection if isinstance(subject, Summary) else None
        return selection.name if selection else ""

    def clicked(self, spot: Spot | None, event: Event) -> None:
        taxa = self.view.taxa
        if isinstance(spot, SliceSpot):
            self.select_slice(spot, event)
        elif spot and (name := self._kept_name(spot)):
            self.view.run("forgetSelection" if spot.kind == "close" else "recallSelection", [name])
        elif spot and spot.kind == "taxon":
            taxa.choose(taxa.names ^ {taxon_key(spot.names[0])})
        elif spot and spot.kind == "branch" and event.shift:
            taxa.show_split({*spot.names, *taxa.names})
        elif spot and spot.kind == "branch" and spot.tree:
            taxa.show_split(spot.names, TreeBranch(spot.tree, spot.node))
        else:
            taxa.choose(())

    def describe(self, spot: Spot) -> Hint:
        if isinstance(spot, SliceSpot):
            return self.describe_slice(spot)
        if spot.kind == "branch":
            return Hint("hand", (spot.facts, "Click to colour the trees that have this split"))
        if spot.kind == "taxon":
            return Hint("hand", (spot.names[0], "Click to choose or unchoose it"))
        words = "Forget this selection" if spot.kind == "close" else "Select these trees again"
        return Hint("hand", (words,)) if self._kept_name(spot) else Hint()

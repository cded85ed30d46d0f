"""The tree beside the map: the user's own, or else the neighbour-joining tree."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.analysis.taxa.evidence import read_tree
from treesets.analysis.taxa.findings import not_clades, tree_beside
from treesets.drawing.scene import Box, Item
from treesets.drawing.taxon_map.picture import taxon_tree_panel
from treesets.drawing.trees.comparison import Panel
from treesets.layouts.laying_out import Layout, layout
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree import Tree
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Event, Hint, Part
from treesets.windows.framework.topics import Delivery, Topic
from treesets.windows.framework.tree_pane.pane import TreePane
from treesets.windows.framework.tree_pane.spots import Spot

if TYPE_CHECKING:
    from treesets.windows.taxon_map.view import TaxonMapView

_MENU = "Map/Tree Beside the Map"


class TreeBeside(Part["TaxonMapView"]):
    def __init__(self, view: "TaxonMapView") -> None:
        super().__init__(view)
        self.choice = ""
        """'file' or 'stored'. With none, it is the tree that comes with the distances, if any."""
        self.joining = False
        """Whether neighbour joining's tree is shown although there is another."""
        self.file: Path | None = None
        self.number = 1
        self._stored: Tree | None = None
        self.own = Finding(
            view, Topic.OWN_TREE, (Topic.TREE_CHOSEN, Topic.RELOAD), self._plan_own, eager=True
        )
        self.shown = Finding(
            view,
            Topic.TREE_BESIDE,
            (Topic.DISTANCES, Topic.OWN_TREE, Topic.JOINING),
            self._plan_shown,
            eager=True,
        )
        self.form = ProviderChoice(view, "layout", "phylogram", "Map/Tree Form")
        self.laid_out = Finding(
            view,
            Topic.TREE_LAYOUT,
            (Topic.TREE_BESIDE, Topic.LAYOUT),
            self._plan_layout,
            eager=True,
        )
        self._of_source: Tree | None = None

    @property
    def follows_source(self) -> bool:
        """Whether the user's tree is the one in the file that is mapped."""
        return not self.choice and self.view.source.file is not None

    def need(self) -> Tree:
        self.view.source.need()
        return self.shown.need() if self.joining else self.shown.need(self.own.slot)

    def adopt(self, file: Path | None) -> None:
        """Hold on to the tree of a file that is about to be closed."""
        if self.follows_source and self._of_source:
            self.choice, self.file = "file", file

    def notice(self, topic: Topic) -> None:
        if topic is Topic.SOURCE_CHOSEN and self.choice == "stored" and self.view.source.file:
            self.choice = ""  # the file's taxa may be others than the project's
            self.view.emit("tree", place=self.view.project.blocks.chosen, number=1)
        if topic is Topic.SOURCE_CHOSEN and not self.choice:
            self.number, self._of_source = 1, None
            self.view.announce(Topic.TREE_CHOSEN)
        elif topic is Topic.EVIDENCE and self.follows_source:
            evidence = self.view.source.evidence.value
            self._of_source = evidence.tree if evidence else None
            self.view.announce(Topic.TREE_CHOSEN)

    def receive(self, topic: Delivery, content: Any) -> None:
        if topic is not Delivery.TREES:
            return
        before, self._stored = self._stored, content[0] if content else None
        if self._stored:
            name = ": ".join(filter(None, [content.runs[0].name, self._stored.name]))
            self._stored = replace(self._stored, name=name)
        if _essence(before) != _essence(self._stored) and self._uses_stored:
            self.view.announce(Topic.TREE_CHOSEN)

    @property
    def _uses_stored(self) -> bool:
        return self.choice == "stored" or not (self.choice or self.follows_source)

    def _plan_own(self) -> Work[Tree] | None:
        file, number = self.file, self.number
        if self.choice == "file" and file:
            return lambda: read_tree(file, number)
        tree = self._stored if self._uses_stored else self._of_source
        return None if tree is None else lambda: tree

    def _plan_shown(self) -> Work[Tree] | None:
        measured, own = self.view.source.measured.value, None if self.joining else self.own.value
        return None if measured is None else lambda: tree_beside(own, measured.distances)

    def _plan_layout(self) -> Work[Layout] | None:
        tree, form, options = self.shown.value, self.form.id, self.form.options
        return None if tree is None else lambda: layout(tree, form, **options)

    def _choose(self, choice: str, number: int, file: Path | None = None) -> None:
        if number < 1:
            raise TreesetsError(f"Trees are numbered from 1, so there is no tree {number}.")
        self.choice, self.file, self.number, self.joining = choice, file, number, False
        self.view.announce(Topic.TREE_CHOSEN)

    @command(
        "openTree",
        _MENU,
        "From a File...",
        ask=Question("file", "Open a tree"),
        saved=lambda part: [[part.file]] if part.file else [],
    )
    def _open_tree(self, file: Path) -> None:
        """Shows the first tree of a file beside the map."""
        self._choose("file", 1, file)

    def _saved_block(self) -> list[list[str]]:
        shelf = self.view.project.blocks
        return [[shelf.word(shelf.chosen)]] if self._uses_stored and shelf.chosen >= 0 else []

    @command(
        "useTreeBlock",
        _MENU,
        entries=lambda part: part.view.project.blocks.entries(
            part._uses_stored and not part.joining, "Stored"
        ),
        saved=_saved_block,
    )
    def _use_block(self, block: str) -> None:
        """Shows the first tree of a block of the Mesquite project, given by its title or number."""
        self.view.need_host("use a project's trees")
        if self.view.project.taxa:  # else it is being restored, and Mesquite still has the block
            self.view.emit("tree", place=self.view.project.blocks.find(block), number=1)
        self._choose("stored", 1)

    @command(
        "setTreeNumber",
        _MENU,
        "Tree Number...",
        ask=Question("text", "Which tree of the file or block?", lambda part: part.number),
        saved=lambda part: [[part.number]] if part.number > 1 else [],
    )
    def _set_number(self, number: int) -> None:
        """Chooses another tree of the same file or block."""
        project = self.view.project
        if self._uses_stored and project.taxa:
            count = project.tree_count
            if not 1 <= number <= count:
                has = f"the block has {counted(count, 'tree')}"
                raise TreesetsError(f"There is no tree {number}: {has}.")
            self.view.emit("tree", place=project.blocks.chosen, number=number)
        self._choose("stored" if self._uses_stored else self.choice, number, self.file)
        if self.follows_source:
            self.view.announce(Topic.SOURCE)

    def _joining_entries(self) -> list[Entry]:
        return [
            Entry("Neighbour Joining Instead", ("off" if self.joining else "on",), self.joining)
        ]

    @command(
        "setNeighbourJoining", _MENU, entries=_joining_entries, saved=lambda part: [[part.joining]]
    )
    def _set_joining(self, on: bool) -> None:
        """Shows the neighbour-joining tree even though you have a tree of your own. On or off."""
        if on != self.joining:
            self.joining = on
            self.view.announce(Topic.JOINING)


def _essence(tree: Tree | None) -> object:
    return tree and (tree.name, tree.rooted, tree.newick())


class TaxonTreePane(TreePane["TaxonMapView"]):
    def notice(self, topic: Topic) -> None:
        if topic in (Topic.TREE_LAYOUT, Topic.SELECTION, Topic.COLOURING, Topic.CLUSTERS):
            self.refresh()

    def panels(self) -> list[Panel]:
        view, beside = self.view, self.view.beside
        tree, placed = beside.shown.value, beside.laid_out.value
        if tree is None or placed is None:
            return []
        panel = taxon_tree_panel(tree, view.colours.colouring(), view.selection.mask())
        return [replace(panel, detail=self._detail(tree), layout=placed)]

    def form(self) -> ProviderChoice:
        return self.view.beside.form

    def draw(self, box: Box, printing: bool) -> list[Item]:
        jobs, beside = self.view.jobs, self.view.beside
        if not beside.joining:
            jobs.raise_failure(beside.own.slot)
        jobs.raise_failure(beside.shown.slot, beside.laid_out.slot)
        return super().draw(box, printing)

    def _detail(self, tree: Tree) -> str:
        clusters, lacking = self.view.clusters.found.value, len(tree.taxa) - len(tree.leaves)
        words = f"Lacks {counted(lacking, 'taxon', 'taxa')} of the map. " if lacking else ""
        if clusters and clusters.clear and clusters.count <= 100:
            broken = clusters.broken_by(tree)
            words += not_clades(broken) if broken else "A branch sets each cluster apart."
        return words

    def clicked(self, spot: Spot | None, event: Event) -> None:
        self.view.selection.pick(np.array(spot.taxa if spot else (), int), event.shift)

    def describe(self, spot: Spot) -> Hint:
        if len(spot.taxa) == 1:
            return self.view.plot.about(spot.taxa[0], "hand")
        return Hint("hand", (f"Select these {len(spot.taxa):,} taxa",)) if spot.taxa else Hint()

"""How the user has rerooted and turned the trees of a pane, and the undoing of that."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from treesets.drawing.trees.comparison import BY_NODE, Panel
from treesets.drawing.trees.edits import KINDS, Edit, common_ancestor, leaves_named, rearranged
from treesets.io.output import check_output
from treesets.io.trees.writing import write_trees
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Question, command, names_in
from treesets.windows.framework.parts import Part
from treesets.windows.framework.tree_pane.folds import Choice
from treesets.windows.framework.tree_pane.poses import NODE, Pose, with_new_nodes_tagged
from treesets.windows.framework.tree_pane.viewport import MENU

if TYPE_CHECKING:
    from treesets.windows.framework.tree_pane.pane import TreePane
    from treesets.windows.framework.view import View

_SOURCE = "label source"  # a name that follows its branch when the root moves
_MOST_UNDONE = 200
_ROOTINGS = ("root", "midpoint")


class _State(NamedTuple):
    edits: tuple[Edit, ...]
    choices: tuple[Choice, ...]
    poses: dict[int, Pose] | None


class Editing(Part["View"]):
    """The edits hold for every tree that the pane comes to show. They change no topology, and
    nothing outside the pane."""

    def __init__(self, view: "View", pane: "TreePane") -> None:
        super().__init__(view)
        self._pane = pane
        self.edits: tuple[Edit, ...] = ()
        self._past: list[_State] = []
        self._undone: list[_State] = []

    def handiwork(self) -> dict[str, object]:
        return {"edits to the trees": self.edits} if self.edits else {}

    def edited(self, panel: Panel) -> Panel:
        if not (self.edits and (tree := panel.tree)):
            return panel
        given, warning = len(tree), ""
        tree = replace(tree, values={**tree.values, _SOURCE: np.arange(given, dtype=float)})
        for edit in self.edits:
            if panel.is_cloud and edit.kind in _ROOTINGS:
                warning = "Not rerooted"
                continue
            tree, words = rearranged(tree, edit)
            tree = with_new_nodes_tagged(tree)
            warning = words if edit.kind in _ROOTINGS else warning
        sources = np.nan_to_num(tree.values[_SOURCE]).astype(np.int64)
        arrays = {n: a[sources] for n in BY_NODE if (a := getattr(panel, n)) is not None}
        detail = " · ".join(filter(None, [warning, panel.detail]))
        return replace(panel, tree=tree, detail=detail, layout=None, **arrays)

    def trees(self) -> TreeSet:
        """Those on show, as they are drawn."""
        comparison, trees = self._pane.need(), []
        if comparison.panels[0].is_cloud:
            raise TreesetsError("A cloud is no single tree. Choose another Tree Form first.")
        for index, tree in comparison.trees.items():
            values = {name: v for name, v in tree.values.items() if name not in (NODE, _SOURCE)}
            name = tree.name or comparison.panels[index].title
            trees.append(replace(tree, name=name, values=values))
        return TreeSet.from_trees(trees)

    def begin(self) -> None:
        """Call this before any change that the user may wish to undo."""
        self._past, self._undone = [*self._past[-_MOST_UNDONE:], self._state()], []
        self._pane.poses.hold()

    def _state(self) -> _State:
        return _State(self.edits, self._pane.folds.choices, self._pane.poses.snapshot())

    def _go_to(self, state: _State) -> None:
        self.edits, self._pane.folds.choices = state.edits, state.choices
        self._pane.poses.go_back(state.poses)
        self._pane.refresh()

    def add(self, edit: Edit) -> None:
        trees = list(self._pane.need().trees.values())
        if edit.kind in _ROOTINGS and self._pane.need().panels[0].is_cloud:
            raise TreesetsError(
                "A cloud is rooted as its trees are: see Tree Set > Root and Collapse."
            )
        known = {taxon_key(t.taxa[taxon]) for t in trees for taxon in t.taxon_ids[t.leaves]}
        if unknown := [name for name in edit.taxa if taxon_key(name) not in known]:
            raise TreesetsError(f"No tree on show has {listing(map(repr, unknown))}.")
        # As a job, since the first edit ever made waits for the compiler.
        tried = self.view.jobs.run("tree edit", lambda: [rearranged(t, edit) for t in trees])
        if all(new is old and words for (new, words), old in zip(tried, trees, strict=True)):
            raise TreesetsError(
                "Midpoint rooting needs a length for every branch."
                if edit.kind == "midpoint"
                else "A root needs taxa on both of its sides."
            )
        self.begin()
        self.edits += (edit,)
        if edit.kind in ("ladderize", "move"):
            for old, (new, _) in zip(trees, tried, strict=True):
                self._pane.poses.turn(None if edit.kind == "ladderize" else old, new)
        self._pane.refresh()

    @command(
        "rerootTrees",
        MENU,
        "Reroot...",
        ask=Question("text", "Root beside these taxa, with commas between them"),
    )
    def _reroot(self, *taxon: str) -> None:
        """Roots the trees on show on the branch that best parts these taxa from the others."""
        trees = self._pane.need().trees.values()
        names = names_in(taxon, lambda text: any(leaves_named(t, [text]).any() for t in trees))
        self.add(Edit("root", names))

    @command("rootTreesAtMidpoint", MENU, "Root at the Midpoint")
    def _midpoint(self) -> None:
        """Roots each tree on show halfway along its longest path."""
        self.add(Edit("midpoint"))

    @command("ladderizeTrees", MENU, "Ladderize")
    def _ladderize(self) -> None:
        """Puts the smaller clade first at every node of the trees on show."""
        self.add(Edit("ladderize"))

    @command("moveClade")
    def _move(self, past: str, taxon: str, *others: str) -> None:
        """Turns the smallest clade with the later taxa past the branch that has the first one."""
        for tree in self._pane.need().trees.values():
            clade, target = leaves_named(tree, (taxon, *others)), leaves_named(tree, [past])
            if not (clade.any() and target.any()):
                continue
            if common_ancestor(tree, clade) != common_ancestor(tree, clade | target):
                break
            raise TreesetsError(f"'{past}' is within that clade, which so cannot move past it.")
        self.add(Edit("move", (past, taxon, *others)))

    @command("undoTreeEdit", MENU, "Undo")
    def _undo(self) -> None:
        """Takes back the last rerooting, ladderizing, fold or drag."""
        if not self._past:
            raise TreesetsError("There is nothing to undo.")
        self._undone.append(self._state())
        self._go_to(self._past.pop())

    @command("redoTreeEdit", MENU, "Redo")
    def _redo(self) -> None:
        """Makes the edit again that was last undone."""
        if not self._undone:
            raise TreesetsError("There is nothing to redo.")
        self._past.append(self._state())
        self._go_to(self._undone.pop())

    @command("discardTreeEdits", MENU, "Discard All Edits")
    def _discard(self) -> None:
        """Shows the trees rooted and turned as they came."""
        self.begin()
        self._go_to(_State((), self._pane.folds.choices, None))

    @command("restoreTreeEdit", saved=lambda part: [[e.kind, *e.taxa] for e in part.edits])
    def _restore(self, kind: str, *taxon: str) -> None:
        """Gives back a saved rerooting or turning."""
        if kind not in KINDS:
            raise TreesetsError("A saved edit of the trees is damaged.")
        self.edits += (Edit(kind, taxon),)
        self._pane.refresh()

    @command(
        "exportShownTrees",
        MENU,
        "Export the Trees on Show...",
        ask=Question("save", "Export the trees as they are drawn (.nwk or .nex)", "tree.nwk"),
    )
    def _export(self, file: Path) -> None:
        """Writes the trees of the pane, rooted and turned as they are, as Newick or NEXUS."""
        inputs = self.view.inputs()
        check_output(file, inputs)
        trees = self.trees()
        self.view.jobs.run("export", lambda: write_trees(file, trees, inputs))
        self.view.say(f"Wrote {counted(len(trees), 'tree')} to {file}")

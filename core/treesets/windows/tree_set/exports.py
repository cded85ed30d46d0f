"""Taking selected trees, or their consensus, out of a view: to a file, or into the host."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from treesets.io.output import check_output
from treesets.io.starting_trees import write_starting_trees
from treesets.io.trees.writing import write_trees
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Entry, Question, command
from treesets.windows.framework.parts import Part

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

STORING = "store trees. Export them instead"
_ALL, _SELECTED = "(all)", "(selected)"
"""What the menus give in place of a kept selection's name."""
_STORE, _SHOW = "Selection/Store as Tree Block", "Selection/Open in Tree Window"


def _choices(form: str, hosted_only: bool = False) -> Callable[["TreeExports"], list[Entry]]:
    """An entry for each kept selection, for the selected trees and for all, titled by `form`."""

    def entries(part: "TreeExports") -> list[Entry]:
        selections = part.view.selections
        if hosted_only and not part.view.hosted:
            return []
        sizes = {name: int(selections.mask(each).sum()) for name, each in selections.kept.items()}
        # The last two have no size, or the menus would be rebuilt at each step of a drag.
        offered = [
            *(
                (f"{name} ({counted(size, 'tree')})", name, size > 0)
                for name, size in sizes.items()
            ),
            ("Selected Trees", _SELECTED, bool(selections.mask().any())),
            ("All Trees", _ALL, True),
        ]
        return [Entry(form.format(title), (name,), enabled=on) for title, name, on in offered]

    return entries


class TreeExports(Part["TreeSetView"]):
    """Each command takes a kept selection's name. Without one: the selected trees, or else all."""

    def _chosen(self, name: str) -> tuple[np.ndarray, str]:
        """The trees' indices, and the selection's name if it is a kept one."""
        selections, trees = self.view.selections, self.view.source.need()
        if name in selections.kept or name not in (_ALL, _SELECTED):
            return selections.indices(name), name
        if name == _SELECTED and not selections.mask().any():
            raise TreesetsError("No trees are selected.")
        return np.arange(len(trees)) if name == _ALL else selections.indices(), ""

    def _trees(self, name: str) -> TreeSet:
        chosen, _ = self._chosen(name)
        return self.view.source.need()[chosen]

    def _consensus(self, name: str) -> Tree:
        chosen, name = self._chosen(name)
        trees, summaries = self.view.source.need(), self.view.summaries
        summarise = summaries.summariser()
        title = f"{summaries.method.title} of {name or counted(len(chosen), 'tree')}"
        return replace(self.view.jobs.run("export", lambda: summarise(trees, chosen)), name=title)

    def _write(self, file: Path, trees: TreeSet | list[Tree]) -> None:
        inputs = self.view.inputs()
        self.view.jobs.run("export", lambda: write_trees(file, trees, inputs))
        self.view.say(f"Wrote {counted(len(trees), 'tree')} to {file}")

    def _store(self, trees: TreeSet | Tree, name: str, show: bool) -> None:
        self.view.need_host(STORING)
        if isinstance(trees, Tree):
            title = trees.name
        elif name in self.view.selections.kept:
            title = name
        else:
            title = f"All {counted(len(trees), 'tree')}" if name == _ALL else "Selected trees"
        self.view.emit("store", trees=trees, name=title, show=show)
        size = "" if isinstance(trees, Tree) else f" {counted(len(trees), 'tree')}"
        self.view.say(f"Stored{size} as a tree block: {title}")

    @command("exportTrees", ask=Question("save", "Export the trees (.nwk or .nex)", "trees.nwk"))
    def _export_trees(self, file: Path, selection: str = "") -> None:
        """Writes the trees as NEXUS if the name ends in .nex, and otherwise as Newick."""
        check_output(file, self.view.inputs())
        self._write(file, self._trees(selection))

    @command(
        "exportConsensus",
        ask=Question("save", "Export the consensus (.nex or .nwk)", "consensus.nex"),
    )
    def _export_consensus(self, file: Path, selection: str = "") -> None:
        """Writes the consensus, with its support, as NEXUS or Newick."""
        check_output(file, self.view.inputs())
        self._write(file, [self._consensus(selection)])

    @command(
        "exportTreesOf",
        "Selection/Export Trees",
        entries=_choices("{}..."),
        ask=Question("save", "Export the trees (.nwk or .nex)", "trees.nwk"),
    )
    def _export_trees_of(self, selection: str, file: Path) -> None:
        """As exportTrees, in the order in which the menu asks."""
        self._export_trees(file, selection)

    @command(
        "exportConsensusOf",
        "Selection/Export Consensus",
        entries=_choices("{}..."),
        ask=Question("save", "Export the consensus (.nex or .nwk)", "consensus.nex"),
    )
    def _export_consensus_of(self, selection: str, file: Path) -> None:
        """As exportConsensus, in the order in which the menu asks."""
        self._export_consensus(file, selection)

    @command(
        "exportStartingTrees",
        "Selection/Export Starting Trees for a Search",
        entries=_choices("{}..."),
        ask=Question("save", "Export for IQ-TREE (.nwk) or MrBayes (.nex)", "start.nwk"),
    )
    def _export_starting_trees(self, selection: str, file: Path) -> None:
        """Writes bare trees to start a search: for MrBayes (.nex), or else as Newick."""
        inputs, trees = self.view.inputs(), self._trees(selection)
        self.view.jobs.run("export", lambda: write_starting_trees(file, trees, inputs))
        self.view.say(f"Wrote {counted(len(trees), 'tree')} to {file}. {self.view.status}".strip())

    @command("storeTrees", _STORE, entries=_choices("{}", hosted_only=True))
    def _store_trees(self, selection: str = "") -> None:
        """Stores the trees as a new tree block."""
        self._store(self._trees(selection), selection, False)

    @command("storeConsensus", _STORE, entries=_choices("Consensus of {}", hosted_only=True))
    def _store_consensus(self, selection: str = "") -> None:
        """Stores the consensus as a new tree block."""
        self._store(self._consensus(selection), selection, False)

    @command("showTrees", _SHOW, entries=_choices("{}", hosted_only=True))
    def _show_trees(self, selection: str = "") -> None:
        """Stores the trees as a new tree block, and opens a tree window on it."""
        self._store(self._trees(selection), selection, True)

    @command("showConsensus", _SHOW, entries=_choices("Consensus of {}", hosted_only=True))
    def _show_consensus(self, selection: str = "") -> None:
        """Stores the consensus as a new tree block, and opens a tree window on it."""
        self._store(self._consensus(selection), selection, True)

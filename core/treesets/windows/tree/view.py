"""The Tree Viewer window."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from treesets.drawing.scene import Box
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.controls import Button
from treesets.windows.framework.parts import Pane
from treesets.windows.tree.pane import ViewerPane
from treesets.windows.tree.source import WholeTrees
from treesets.windows.tree_set.editing import TreeEditing
from treesets.windows.tree_set.sourced_view import SourcedView
from treesets.windows.tree_set.view import TreeSetView

_OF_SETS = (
    "setDifferingTaxa",
    "setMetric",
    "setConsensus",
    "openScores",
    "openReferences",
    "setColourColumn",
)


class TreeView(SourcedView):
    kind = "tree"
    title = "Tree Viewer"
    menus = ("Tree Set", "Tree")
    own_menu = "Tree"
    options: Mapping[str, str] = {
        name: command
        for name, command in TreeSetView.options.items()
        if not command.startswith(_OF_SETS)
    }

    def __init__(
        self, folder: str | Path = ".", host_modules: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        super().__init__(folder, host_modules)
        self.source = WholeTrees(self)
        self.source.node_values = True
        self.editing = TreeEditing(self)
        self.layout = ProviderChoice(self, "layout", "spring", "Tree/Tree Form")
        self.pane = ViewerPane(self)

    def arrange(self, box: Box) -> list[tuple[Pane[Any], Box]]:
        return [(self.pane, box)]

    def buttons(self) -> list[list[Button]]:
        trees, entries = self.source.trees, self.entries
        stepping: list[Button] = []
        if trees and len(trees) > 1:
            stepping += entries("previousTree", "Previous")
            stepping += entries("goToTree", f"{self.pane.number:,} of {len(trees):,}")
            stepping += entries("nextTree", "Next") + entries("compareWithTree", "Compare With…")
        return [stepping, entries("setLayout")]

    def advice(self) -> str:
        return "Choose Reroot, Fold Clade or Drag, and use it on a branch. Arrow keys step through."

    def handover(self, kind: str) -> list[dict[str, Any]]:
        return self.state(self.folder) if kind == self.kind else super().handover(kind)

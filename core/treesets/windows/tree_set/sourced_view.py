"""What a source of trees asks of its view, whether that compares the trees or only shows them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from treesets.windows.framework.view import View

if TYPE_CHECKING:
    from treesets.windows.tree_set.editing import TreeEditing
    from treesets.windows.tree_set.source import TreeSource

OF_SETS = ("setDifferingTaxa", "setDroppedTaxa", "setNodeValues")
"""The source's commands that the viewer lacks, as it shows each tree whole, with its support."""


class SourcedView(View):
    source: "TreeSource"
    editing: "TreeEditing"

    @property
    def measures_rooted(self) -> bool:
        """Whether its metric uses the trees' roots."""
        return False

    def count_gaps(self) -> bool:
        """Renumber its selections for files that are read with their gaps. False if it has none."""
        return False

    def inputs(self) -> list[Path]:
        return [*super().inputs(), *self.source.inputs]

    def handover(self, kind: str) -> list[dict[str, Any]]:
        if kind == "taxa":
            return [{"name": "openFile", "arguments": [str(f)]} for f in self.source.files[:1]]
        lines = self.state(self.folder, (self.source, self.source.genes, self.editing))
        return [line for line in lines if kind != "tree" or line["name"] not in OF_SETS]

"""The Taxon Map window."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from treesets.analysis.taxa.sequences import METRICS
from treesets.drawing.scene import Box
from treesets.providers.registry import registry
from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.windows.framework.controls import Button
from treesets.windows.framework.divider import Divider
from treesets.windows.framework.parts import Pane
from treesets.windows.framework.view import View
from treesets.windows.taxon_map.clusters import ClusterChoice
from treesets.windows.taxon_map.exports import TaxonExports
from treesets.windows.taxon_map.groups import TaxonColours
from treesets.windows.taxon_map.plot import TaxonPlot, TaxonPositions
from treesets.windows.taxon_map.project import Project
from treesets.windows.taxon_map.selection import TaxonSelection
from treesets.windows.taxon_map.source import EvidenceSource
from treesets.windows.taxon_map.tree_beside import TaxonTreePane, TreeBeside


class TaxonMapView(View):
    kind = "taxa"
    title = "Taxon Map"
    shows = "taxa"
    menus = ("Taxon Map", "Map", "Selection", "Clusters")
    own_menu = "Map"
    options: Mapping[str, str] = {
        "metric": "setMetric",
        "dims": "setDimensions",
        "seed": "setSeed",
        "embedding": "setEmbedding",
        "embedding_options": "setEmbeddingOption",
        "files": "openFile",
        "block": "setBlock",
    }

    def __init__(
        self, folder: str | Path = ".", host_modules: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        super().__init__(folder, host_modules)
        # Parts hear of a change, and are restored, in this order.
        self.project = Project(self)
        self.source = EvidenceSource(self)
        self.selection = TaxonSelection(self)
        self.placement = TaxonPositions(self)
        self.beside = TreeBeside(self)
        self.clusters = ClusterChoice(self)
        self.colours = TaxonColours(self)
        self.plot = TaxonPlot(self)
        self.tree_pane = TaxonTreePane(self)
        self.divider = Divider(self)
        self.divider.share = 0.66
        TaxonExports(self)

    @classmethod
    def unusable(cls, given: Mapping[str, Any]) -> dict[str, str]:
        if len(given.get("files", ())) > 1:
            raise TreesetsError("The taxon map takes one file.")
        if "metric" not in given or given["metric"] in METRICS:
            return {}
        choices = f"the {cls.title}'s metric is one of {listing(METRICS)}"
        if given["metric"] not in [each.id for each in registry().of_kind("metric")]:
            raise TreesetsError(f"There is no metric '{given['metric']}': {choices}.")
        return {"metric": f"'{given['metric']}' compares trees, and {choices}"}

    def arrange(self, box: Box) -> list[tuple[Pane[Any], Box]]:
        if self.source.measured.value is None:
            return [(self.plot, box)]
        if self.tree_pane.enlarged:
            return [(self.tree_pane, box)]
        left, middle, right = self.divider.cut(box)
        return [(self.plot, left), (self.tree_pane, right), (self.divider, middle)]

    def buttons(self) -> list[list[Button]]:
        entries, selected = self.entries, bool(self.selection.mask().any())
        acting = (
            entries("clearSelection")
            + entries("makeCluster", "Make Cluster")
            + entries("useOnlyTaxa", "Only These Taxa")
            + entries("dropTaxa", "Without These Taxa")
        )
        return [
            entries("setTool") + entries("zoomToFit"),
            entries("setDimensions"),
            entries("setMetric", "p", "JC69", "K2P") if self.source.has_alignment else [],
            entries("setShowNames", "Show Names"),
            (acting if selected else []) + entries("useAllTaxa"),
        ]

    def advice(self) -> str:
        if self.tree_pane.enlarged:
            return self.tree_pane.ADVICE
        moving = "turn" if self.placement.dims == "3" else "pan"
        if count := int(self.selection.mask().sum()):
            return f"{counted(count, 'taxon', 'taxa')} selected. Shift adds, and Escape clears."
        if self.plot.navigation.tool == "move":
            return f"Drag to {moving}, and scroll to zoom. Click a point to select its taxon."
        return (
            "Drag around points, or click a branch, to select taxa. "
            f"Scroll to zoom, and drag with the right button to {moving}."
        )

    def inputs(self) -> list[Path]:
        own = (self.source.file, self.beside.file, self.colours.file)
        return [*super().inputs(), *filter(None, own)]

    def handover(self, kind: str) -> list[dict[str, Any]]:
        if kind == self.kind:
            return self.state(self.folder)
        has_trees = self.beside.follows_source and self.beside.own.value
        file = self.source.file if has_trees else self.beside.file
        return [{"name": "openFiles", "arguments": [str(file)]}] if file else []

"""The Tree Set Map window."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from treesets.drawing.scene import Box
from treesets.windows.framework.controls import Button
from treesets.windows.framework.parts import Pane
from treesets.windows.map.chromosomes import ChromosomePane
from treesets.windows.map.colours import TreeColours
from treesets.windows.map.exports import MapExports
from treesets.windows.map.insights import Insights
from treesets.windows.map.pairs import MapPairs
from treesets.windows.map.playback import Playback
from treesets.windows.map.plot import TreePlot
from treesets.windows.map.positions import TreePositions
from treesets.windows.map.reference_marks import ReferenceMarks
from treesets.windows.tree_set.view import TreeSetView


class MapView(TreeSetView):
    kind = "map"
    title = "Tree Set Map"
    menus = ("Tree Set", "Map", "Selection", "Colour", "Examine")
    own_menu = "Map"
    options: Mapping[str, str] = {
        "dims": "setDimensions",
        "seed": "setSeed",
        "all_pairs": "setAllPairs",
        "embedding": "setEmbedding",
        "embedding_options": "setEmbeddingOption",
        **TreeSetView.options,
    }

    def __init__(
        self, folder: str | Path = ".", host_modules: Mapping[str, Mapping[str, str]] | None = None
    ) -> None:
        super().__init__(folder, host_modules)
        self.placement = TreePositions(self)
        self.pairs = MapPairs(self)
        self.marks = ReferenceMarks(self)
        self.colours = TreeColours(self)
        self.insights = Insights(self)
        self.chromosomes = ChromosomePane(self)
        self.plot = TreePlot(self)
        self.playback = Playback(self)
        MapExports(self)

    @property
    def seed(self) -> int:
        return self.placement.seed

    def arrange(self, box: Box) -> list[tuple[Pane[Any], Box]]:
        placed, box = self.place_disputes(box)
        if self.tree_panes.enlarged and self.source.trees is not None:
            return [*placed, (self.tree_panes, box)]
        if self.insights.shown != "none":
            height = round(
                min(0.38 * box.height, 280 if self.insights.shown == "convergence" else 210)
            )
            placed.append((self.insights, box.inset(0, box.height - height, 0, 0)))
            box = box.inset(0, 0, 0, height)
        if self.source.trees is None:
            return [*placed, (self.plot, box)]
        if self.chromosomes.shown:
            box, own = self.chromosomes.cut(box)
            placed.append((self.chromosomes, own))
        left, middle, right = self.divider.cut(box)
        if self.playback.shown:
            placed.append((self.playback, left.inset(0, left.height - Playback.HEIGHT, 0, 0)))
            left = left.inset(0, 0, 0, Playback.HEIGHT)
        return [*placed, (self.plot, left), (self.tree_panes, right), (self.divider, middle)]

    def buttons(self) -> list[list[Button]]:
        entries = self.entries
        return [
            entries("setTool") + entries("zoomToFit"),
            entries("stopMap" if self.jobs.busy("map") else "startMap") + entries("scramble"),
            entries("setDimensions"),
            entries("pause" if self.jobs.busy("playback") else "play")
            + entries("setPlayback", "Step Through"),
            self.disputes.buttons(urged=bool(self.insights.instead())),
            self.chromosomes.buttons(),
            *self.selection_buttons(),
        ]

    def advice(self) -> str:
        if self.tree_panes.enlarged:
            return self.tree_panes.ADVICE
        if instead := self.insights.instead():
            return instead
        moving = "turn" if self.placement.dims == "3" else "pan"
        if self.plot.navigation.tool == "move":
            return f"Drag to {moving}, and scroll to zoom. Click a point to see its tree."
        return (
            "Click a point for its tree, or drag around points for their consensus; Shift adds. "
            f"Scroll to zoom, and drag with the right button to {moving}."
        )

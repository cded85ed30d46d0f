"""The consensus trees on an axis of time where they are dated, or the cloud in their place."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing.colouring import Colouring
from treesets.drawing.figures.cloud import cloud_page
from treesets.drawing.palette import CHOSEN
from treesets.drawing.scene import Box, Item, Scene
from treesets.drawing.trees.cloud_raster import Frame
from treesets.drawing.trees.comparison import Panel
from treesets.drawing.trees.picture import TreePicture
from treesets.drawing.trees.time_axis import Dates
from treesets.trees.annotated_ages import has_age_intervals
from treesets.trees.dating import has_ages
from treesets.trees.tree import taxon_key
from treesets.windows.framework.parts import Event, Hint
from treesets.windows.framework.tree_pane.spots import Spot
from treesets.windows.tree_set.dated.clouds import SLOT, Clouds
from treesets.windows.tree_set.dated.peaks import PeakFlags
from treesets.windows.tree_set.gene_pies import Subject
from treesets.windows.tree_set.summaries import Summary
from treesets.windows.tree_set.tree_panes import TreePanes

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView


class DatedPanes(TreePanes):
    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.clouds, self._peaks = Clouds(view), PeakFlags(view)

    def panels(self) -> list[Panel]:
        if not self.clouds.chosen:
            return [*map(self._dated, super().panels(), self.view.pies.subjects())]
        if (cloud := self.clouds.cloud) is None:
            return []
        tree = cloud.sample.summary
        chosen = np.array([taxon_key(name) in self.view.taxa.names for name in tree.taxa])
        colours = chosen * np.uint32(CHOSEN)
        kind = "On one axis of time" if cloud.sample.dated else "Topologies only"
        return [Panel(tree, "Cloud of trees", kind, taxon_colours=colours, dates=cloud.dates)]

    def _dated(self, panel: Panel, summary: Subject) -> Panel:
        if not isinstance(summary, Summary):
            return panel
        tree, trees = panel.tree, self.view.source.trees
        if tree is None or trees is None or not (tree.rooted and tree.has_lengths):
            return panel
        if not has_ages(tree, trees):
            return panel
        if has_age_intervals(tree) and (flagged := self._peaks.tree_of(summary)):
            tree = replace(tree, values={**flagged.values, **tree.values})
        return replace(panel, tree=tree, dates=Dates.of(tree))

    def draw(self, box: Box, printing: bool) -> list[Item]:
        self.view.jobs.raise_failure(SLOT)
        return super().draw(box, printing)

    def key(self) -> Colouring | None:
        return self.clouds.cloud.key if self.clouds.cloud else super().key()

    def legend(self) -> str:
        return self.clouds.cloud.caption if self.clouds.cloud else super().legend()

    def marks(self, panel: Panel, picture: TreePicture, printing: bool) -> list[Item]:
        """A cloud has no branches of its own for the overlays to mark."""
        if (cloud := self.clouds.cloud) is None:
            return super().marks(panel, picture, printing)
        return [*self.clouds.rasters(Frame.of(picture, cloud), printing)]

    def further_pages(self) -> list[Scene]:
        if (cloud := self.clouds.cloud) is None:
            return super().further_pages()
        if not (self.printed and self.printed.cells.pictures[0].folds):
            return []
        return [self.view.jobs.run("export", lambda: cloud_page(cloud))]

    def clicked(self, spot: Spot | None, event: Event) -> None:
        if not (self.clouds.chosen and spot and spot.kind == "header"):
            super().clicked(spot, event)

    def describe(self, spot: Spot) -> Hint:
        return Hint() if self.clouds.chosen and spot.kind == "header" else super().describe(spot)

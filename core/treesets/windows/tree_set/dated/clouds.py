"""The cloud of a window's trees. Its trees are chosen, and its pixels made, in the background."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from treesets.drawing.scene import Box, Raster
from treesets.drawing.trees.cloud import Cloud, Sample, cloud_of, peak_masks, usual_grouping
from treesets.drawing.trees.cloud_raster import PRINT, Frame, cloud_rasters
from treesets.runtime.errors import TreesetsError
from treesets.trees.dating import is_dated, why_not_dated
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.dated.groupings import OUTDATED_BY, Grouping, grouping

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

SLOT = "cloud"
_PIXEL_SLOTS = {False: "cloud on the screen", True: "cloud in print"}


class _Canvas(NamedTuple):
    cloud: Cloud
    frame: Frame
    density: float


class Clouds(Part["TreeSetView"]):
    colour = Setting(
        "setCloudColour",
        "automatic",
        "Chooses what the colours of a cloud of trees stand for.",
        "Selection/Cloud Colours",
        choices={
            "automatic": "By Selection, or Else by Run",
            "run": "By Run",
            "cluster": "By Cluster",
            "alternative": "By Alternative of the Chosen Dispute",
            "peak": "By Peak of the Ages",
            "none": "All Alike",
        },
        topic=Topic.TREE_STYLE,
    )

    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        view.summaries.layout.variants = {"cloud": "Cloud of All the Trees"}
        self.cloud: Cloud | None = None
        """None unless it is the chosen form, and ready."""
        self._samples: list[Sample] = []
        """At most one, which the first job leaves for those that only change the colours."""
        self._wanted: dict[bool, _Canvas] = {}
        self._made: dict[bool, tuple[_Canvas, list[Raster]]] = {}

    @property
    def chosen(self) -> bool:
        return bool(self.view.summaries.layout.variant)

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.TREES, Topic.LAYOUT):
            self.view.jobs.cancel(SLOT, *_PIXEL_SLOTS.values())
            self.cloud, self._samples, self._wanted, self._made = None, [], {}, {}
        by = "selection" if self.colour == "automatic" else self.colour
        inputs = (Topic.TREES, Topic.LAYOUT, Topic.TREE_STYLE, *OUTDATED_BY.get(by, ()))
        if topic in inputs and self.chosen and (trees := self.view.source.trees) is not None:
            self._restart(trees)

    def _groups(self, trees: TreeSet) -> Grouping | None:
        by, selections = self.colour, self.view.selections
        if by == "automatic":
            some = any(selections.mask(each).any() for each in (None, *selections.kept.values()))
            by = "selection" if some else usual_grouping(trees)
        return grouping(self.view, trees, by) if by not in ("none", "peak") else None

    def _restart(self, trees: TreeSet) -> None:
        try:
            groups, trouble = self._groups(trees), ""
        except TreesetsError as error:
            groups, trouble = None, str(error)
        judged, taxa = self.view.disputes.as_judged(trees), self.view.taxa_choice
        by_peak, samples = self.colour == "peak", self._samples

        def make() -> Cloud:
            if not samples:
                samples.append(Sample.of(judged, taxa))
            sample = samples[0]
            found, why = groups or Grouping({}), trouble
            if by_peak and not is_dated(sample.trees):
                why = f"The trees have no ages, because {why_not_dated(judged)}."
            elif by_peak and not (found := Grouping(peak_masks(sample.trees))).masks:
                why = "No two peaks were found in the ages."
            cloud = cloud_of(sample, *found)
            return replace(cloud, caption=f"{cloud.caption} Not coloured: {why}") if why else cloud

        # During a drag each cloud is left to finish, or none would ever be seen.
        self.view.jobs.start(SLOT, make, self._arrive, patient=True)

    def _arrive(self, cloud: Cloud) -> None:
        self.cloud = cloud
        self.view.tree_panes.refresh()

    def rasters(self, frame: Frame, printing: bool) -> list[Raster]:
        """While new pixels are being made, the last ones if they still meet the names."""
        assert self.cloud
        canvas = _Canvas(self.cloud, frame, PRINT if printing else self.view.pixels_per_point)
        if self._wanted.get(printing) != canvas:
            self._wanted[printing] = canvas
            self.view.jobs.start(
                _PIXEL_SLOTS[printing],
                lambda: cloud_rasters(*canvas),
                lambda rasters: self._made.update({printing: (canvas, rasters)}),
                patient=True,
            )
        self.view.jobs.raise_failure(_PIXEL_SLOTS[printing])
        if printing not in self._made:
            return []
        made, rasters = self._made[printing]
        return rasters if made == canvas else _stretched(rasters, made.frame, frame)


def _stretched(rasters: list[Raster], old: Frame, new: Frame) -> list[Raster]:
    """None at all, if the taxa have been folded or ordered otherwise."""
    down, across = np.ptp(new.rows) / (np.ptp(old.rows) or 1), new.scale.unit / old.scale.unit
    rows = min(new.rows) + (np.array(old.rows) - min(old.rows)) * down
    if np.abs(rows - new.rows).max() > 2:
        return []

    def moved(box: Box) -> Box:
        x = new.scale.present + (box.x - old.scale.present) * across
        y = min(new.rows) + (box.y - min(old.rows)) * down
        return Box(x, y, box.width * across, box.height * down)

    return [replace(raster, box=moved(raster.box)) for raster in rasters]

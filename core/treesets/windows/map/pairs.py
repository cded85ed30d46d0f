"""Which pairs of trees a map measures, and the rough pictures that it shows meanwhile."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.embedding.mapping import start
from treesets.metrics.budget import Glimpse
from treesets.metrics.engine.matrix import Distances
from treesets.metrics.engine.sampled import sampled
from treesets.runtime import progress
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.jobs import pause
from treesets.windows.framework.parts import Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_LANDMARKS = 200


class MapPairs(Part["MapView"]):
    all_pairs = Setting(
        "setAllPairs",
        False,
        "Measures every pair of trees even where that takes long, and estimates no distance.",
        "Map",
        "Measure All Pairs",
        topic=Topic.ALL_PAIRS,
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        view.measure.pair_choice = self
        self._rough = ""
        """What the picture on show is, if it is a rough one."""

    def notice(self, topic: Topic) -> None:
        if topic is Topic.TREES and not np.isfinite(self.view.placement.own).any():
            self._rough = ""
        elif topic is Topic.DISTANCES and self.view.measure.distances is not None:
            self._rough = ""
            if sample := sampled(self.view.measure.whole):
                self.view.say(f"{sample.sentences(not self.view.disputes.mapped)} {sample.price}")

    def keep_sample(self) -> None:
        """The measuring of all pairs was stopped, and the sample before it comes back."""
        self.all_pairs = False

    def subtitle(self) -> str:
        """How the points on show were placed."""
        view, distances = self.view, self.view.measure.distances
        if distances is None:
            return f"{self._rough} {view.measure.absence()}".strip()
        sample = sampled(distances)
        brief = [sample.brief] if sample else []
        return " · ".join([distances.title, *brief, view.placement.method])

    def remark(self) -> str:
        if not sampled(self.view.measure.distances):
            return ""
        links = " The links span a sample of the trees." if self.view.plot.spanning else ""
        return self.view.worded(f"Most distances are estimates: see --all-pairs.{links}")

    def glimpse(self, count: int, new_metric: bool) -> Glimpse:
        """What sketches `count` trees, unless the map on show is better than a sketch."""
        view, placement = self.view, self.view.placement
        dims, seed = int(placement.dims), placement.seed
        points = np.full((count, dims), np.nan)

        def show(trees: np.ndarray, distances: Distances) -> None:
            with view.lock:
                shown = placement.own
                placed = 2 * np.isfinite(shown[:, 0]).sum() > len(shown)
                better = len(trees) == count and (new_metric or self._rough)
                if view.disputes.mapped or (placed and not better):
                    return
                if placed and shown.shape[1] == dims:
                    points[: len(shown)] = shown[:count]
            run = start(distances, dims, seed, "landmark", points[trees], landmarks=_LANDMARKS)
            while run.step():
                progress.report("Sketching the map")
            points[trees] = run.coordinates
            with view.lock:
                pause(0)
                if placement.sketch(points.copy()):
                    few = f" of {len(trees):,} trees" if len(trees) < count else ""
                    self._rough = f"A first sketch{few}."

        return show

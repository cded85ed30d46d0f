"""The map itself: its points, heading, scale and colour key."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing import palette, scatter
from treesets.drawing.colouring import Colouring, Values
from treesets.drawing.scatter import Discs, Projection
from treesets.drawing.scene import FAINT, GREY, WHITE, Box, Item, Points, rectangle
from treesets.embedding import quality
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.navigation import PICKING
from treesets.windows.framework.parts import Event, Hint
from treesets.windows.framework.scatter_pane import SMALL, ScatterPane
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_MARGINS = (8, 8, 8, 22)
_MOST_HALOS = 5000


class TreePlot(ScatterPane["MapView"]):
    key_height = 6 * SMALL
    key_gap = 22
    spanning = Setting(
        "setSpanningTree",
        False,
        "Links each tree to its nearest. Long links show distortion.",
        "Examine",
        "Minimum Spanning Tree",
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view, view.selections.mask, view.selections.select)
        self._links = Finding(view, Topic.LINKS, (Topic.DISTANCES,), self._plan_links)
        self._discs: tuple[Colouring, Discs] | None = None
        self.positions = np.empty((0, 2))
        """Each real tree's place on the screen, and then each random one's."""
        self._distinct = 0

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.STACKS, Topic.PLAYBACK):
            self._discs = None
        if topic is Topic.TREES:
            self.positions = np.empty((0, 2))
        if topic is Topic.COORDINATES:
            self.navigation.shown(self.view.placement.coordinates, self._area.inset(*_MARGINS))

    def _plan_links(self) -> Work[np.ndarray] | None:
        distances = self.view.measure.distances
        return None if distances is None else lambda: quality.spanning_tree(distances)

    def draw(self, box: Box, printing: bool) -> list[Item]:
        view, trees = self.view, self.view.source.trees
        coordinates = view.placement.coordinates
        view.jobs.raise_failure("distances", "map")
        if trees is None or not np.isfinite(coordinates[:, 0]).any():
            if printing:
                raise TreesetsError(view.measure.absence())
            self.positions = np.empty((0, 2))
            return controls.message(
                box, "Starting the map…" if view.measure.distances else view.measure.absence()
            )
        colouring = view.colours.colouring(trees)
        area, key = self._divide(box, colouring, printing)
        inner = area.inset(*_MARGINS)
        everything = view.marks.beside(coordinates)
        camera = self.navigation.camera(everything)
        projection = camera.project(coordinates, inner)
        if (hidden := view.playback.hidden()) is not None:
            projection.xy[: len(trees)][hidden] = np.nan
        if not printing:
            self.navigation.shown(everything, inner)
            self.positions = projection.xy
        if printing and view.colours.trouble:
            raise TreesetsError(view.colours.trouble)
        placement, method = view.placement, view.pairs.subtitle()
        estimated = placement.estimated and placement.settled
        remark = f"{view.marks.remark(printing)} {self._remark(trees)}".strip()
        if not printing:
            remark = f"{remark} {view.insights.instead()}".strip()
        items = [
            *self._heading(box, view.heading(), method, placement.stress, estimated),
            *self._points(projection, trees, colouring, area),
            *view.marks.draw(camera, inner, area),
            *self._scale(camera, inner, area),
            rectangle(area, colour=FAINT),
            *self._footer(area, key, colouring, view.colours.trouble, remark),
        ]
        return items if printing else items + self.navigation.brush(area)

    def _key_width(self, area: Box) -> float:
        return min(area.width * 0.56, 380)

    def _remark(self, trees: TreeSet) -> str:
        if len(trees) == 1:
            return "There is only one tree, so there is nothing to compare."
        if self.view.placement.settled and not self.view.placement.stacks.any():
            return f"All {len(trees):,} trees are identical by this metric."
        verdict = f"{self.view.insights.verdict()} {self.view.pairs.remark()}".strip()
        if (extra := self.view.measure.random_count) and not self.view.disputes.mapped:
            return f"Rings: {counted(extra, 'random tree')}. {verdict}"
        return verdict

    def _scale(self, camera: scatter.Camera, inner: Box, area: Box) -> list[Item]:
        distances, placement = self.view.measure.distances, self.view.placement
        items: list[Item] = []
        if distances is not None and placement.stress is not None and placement.stacks.any():
            items = scatter.scale_bar(
                camera, inner, distances.unit, SMALL, (area.x + 12, area.bottom - 12)
            )
        if placement.coordinates.shape[1] == 3:
            items += scatter.axis_arrows(camera, area.right - 42, area.bottom - 38, SMALL)
        return items

    def _points(
        self, everything: Projection, trees: TreeSet, colouring: Colouring, area: Box
    ) -> list[Item]:
        view, count = self.view, len(trees)
        xy = everything.xy[:count]
        own = Projection(xy, None if everything.depth is None else everything.depth[:count])
        discs = self._discs_for(colouring)
        radius = scatter.point_radius(self._distinct, area)
        items: list[Item] = [Points(everything.xy[count:], radius, WHITE, GREY, 1, area)]
        if self.spanning and (links := self._links.get()) is not None:
            placed = links[np.isfinite(xy[links, 0]).all(axis=1)]
            items.append(scatter.draw_links(own, placed, area, 0xA0707070))
        if view.colours.meaning != "selection":
            for selection in view.selections.kept.values():
                members = np.unique(discs.disc_of[view.selections.mask(selection)])
                members = members[np.isfinite(xy[discs.trees[members], 0])]
                members = members[:: len(members) // _MOST_HALOS + 1]
                halo = int(palette.mixed(selection.colour, WHITE, 0.6))
                radii = discs.sizes[members] * radius + 4
                items.append(Points(xy[discs.trees[members]], radii, halo, clip=area))
        items += scatter.draw_points(own, discs, area, radius, view.selections.mask())
        return items + view.playback.paths(xy, area)

    def _discs_for(self, colouring: Colouring) -> Discs:
        if self._discs is None or self._discs[0] is not colouring:
            stacks, hidden = self.view.placement.stacks, self.view.playback.hidden()
            self._distinct = len(np.unique(stacks))
            if hidden is not None:  # a tree yet to come must not swell the point that it will join
                stacks = np.where(hidden, stacks.max() + 1 + np.arange(len(stacks)), stacks)
            self._discs = colouring, Discs.of(stacks, colouring)
        return self._discs[1]

    def _colouring_shown(self) -> Colouring | None:
        return self._discs[0] if self._discs else None

    def _has_points(self) -> bool:
        return 0 < len(self.view.source.keys) <= len(self.positions)

    def _targets(self, event: Event) -> np.ndarray:
        return self.positions[: len(self.view.source.keys)]

    def _pick_category(self, members: np.ndarray, adding: bool) -> None:
        selections = self.view.selections
        selections.select(members | selections.mask() if adding else members)

    def _clear_selection(self) -> None:
        self.view.selections.clear()

    def _hint_among_points(self, x: float, y: float) -> Hint:
        trees = self.view.source.trees
        assert trees
        index = scatter.nearest(self.positions, x, y, PICKING)
        if index is None:
            return Hint(self.navigation.cursor)
        lines = self._about(trees, index) if index < len(trees) else ["A random tree"]
        return Hint(self.navigation.cursor, tuple(lines), tuple(self.positions[index].tolist()))

    def _about(self, trees: TreeSet, index: int) -> list[str]:
        view, shown = self.view, self._colouring_shown()
        values = {name: column[index] for name, column in trees.annotations.items()}
        if trees.weights[index] != 1:
            values["Weight"] = trees.weights[index]
        if isinstance(shown, Values) and view.colours.meaning != "order":
            values[shown.title] = shown.values[index]
        twins = int((self.positions == self.positions[index]).all(axis=1).sum()) - 1
        kept = [
            name for name, each in view.selections.kept.items() if view.selections.mask(each)[index]
        ]
        words = trees.describe(index)
        return [
            words[0].upper() + words[1:],
            *([f"and {counted(twins, 'more tree')} at this point"] if twins else []),
            *(f"{name}: {value:.8g}" for name, value in values.items() if np.isfinite(value)),
            *([f"In {', '.join(kept)}"] if kept else []),
        ]

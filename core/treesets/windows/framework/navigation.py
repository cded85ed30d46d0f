"""Working a cloud of points with the mouse: selecting, panning, zooming and turning it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing import scatter
from treesets.drawing.scatter import Camera
from treesets.drawing.scene import INK, Box, Item, Outline
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework.commands import Setting, command
from treesets.windows.framework.parts import CLICK_SLACK, Event, Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.framework.view import View

PICKING = 7.0
"""How near to a point a click must be."""

_TOOLS = {"lasso": "Lasso", "box": "Box", "move": "Move"}
_DEGREES_PER_POINT = 0.5


class Navigation(Part["View"]):
    """The camera and the gesture in progress, for a pane that draws points."""

    tool = Setting(
        "setTool",
        "lasso",
        "Chooses what a drag does. Move pans a flat map and turns a 3-D one.",
        "Map/Dragging",
        choices=_TOOLS,
    )

    def __init__(
        self,
        view: "View",
        selected: Callable[[], np.ndarray],
        select: Callable[[np.ndarray, bool], None],
    ) -> None:
        """`selected` gives a mask of the points. `select` takes one, and whether it is final."""
        super().__init__(view)
        self._selected, self._select = selected, select
        self._camera: Camera | None = None
        self._rotation = scatter.turn(*scatter.FIRST_TURN)
        self._coordinates, self._box = np.empty((0, 2)), Box(0, 0, 1, 1)
        self._press: Event | None = None
        self._trace: list[tuple[float, float]] = []
        self._base = np.empty(0, bool)

    def camera(self, coordinates: np.ndarray) -> Camera:
        """It fits whatever there is, until the user moves it."""
        solid = coordinates.shape[1] == 3
        return self._camera or Camera.fit(coordinates, self._rotation if solid else None)

    def shown(self, coordinates: np.ndarray, box: Box) -> None:
        """Say what is on the screen now, for the gestures that follow."""
        self._coordinates, self._box = coordinates, box

    @property
    def cursor(self) -> str:
        return "move" if self.tool == "move" else "cross"

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.DIMENSIONS, Topic.METRIC, Topic.PRUNING, Topic.RANDOM_TREES):
            self._camera = None

    def _now(self) -> Camera:
        return self.camera(self._coordinates)

    @command("zoomToFit", "Map/Zoom", "Fit")
    def _fit(self) -> None:
        """Shows all the points."""
        self._camera = None

    @command("zoomIn", "Map/Zoom", "In")
    def _zoom_in(self, factor: float = 1.5) -> None:
        """Magnifies the middle of the map."""
        if factor <= 0:
            raise TreesetsError(f"A zoom factor must be above 0, not {factor:g}.")
        if self.view.size is None:  # a script is ahead of the map
            self.view.jobs.wait(raising=False)
        self._camera = self._now().zoomed(factor, *self._box.centre, self._box)

    @command("zoomOut", "Map/Zoom", "Out")
    def _zoom_out(self) -> None:
        """Shows more of the map."""
        self._zoom_in(1 / 1.5)

    @command("rotate")
    def _rotate(self, right: float, down: float) -> None:
        """Turns a 3-D map by degrees."""
        self._rotation = scatter.turn(right, down) @ self._rotation
        if self._camera and self._coordinates.shape[1] == 3:
            self._camera = replace(self._camera, rotation=self._rotation)

    def _saved(self) -> list[list[float]]:
        numbers = self._rotation.ravel().tolist()
        if camera := self._camera:
            numbers += [*camera.pivot, *camera.reach, *camera.shift, camera.zoom]
            numbers.append(float(self._coordinates.shape[1]))
        return [numbers]

    @command("restoreCamera", saved=_saved)
    def _restore(self, *number: float) -> None:
        """Gives back a saved zoom, position and rotation."""
        rest = number[9:]
        if len(number) not in (9, 18) or (rest and min(rest[3], rest[4], rest[7]) <= 0):
            raise TreesetsError("The saved camera is damaged.")
        self._rotation, self._camera = np.reshape(number[:9], (3, 3)), None
        if rest:
            solid = rest[8] == 3
            self._coordinates = np.empty((0, 3 if solid else 2))
            rotation = self._rotation if solid else np.eye(3)
            self._camera = Camera(
                np.array(rest[:3]), (rest[3], rest[4]), rotation, (rest[5], rest[6]), rest[7]
            )

    def handle(self, event: Event, xy: np.ndarray) -> None:
        """`xy` is where the points that can be selected are on the screen, NaN for hidden ones."""
        if event.type == "wheel":
            self._camera = self._now().zoomed(1.2**-event.amount, event.x, event.y, self._box)
        elif event.key in ("+", "=", "-", "0"):
            {"-": self._zoom_out, "0": self._fit}.get(event.key, self._zoom_in)()
        elif event.type == "press":
            self._press, self._trace = event, [(event.x, event.y)]
            self._base = self._selected() & event.shift
        elif event.type in ("drag", "release") and self._press:
            self._follow(self._press, event, xy)
            if event.type == "release":
                self._press, self._trace = None, []

    def _follow(self, press: Event, event: Event, xy: np.ndarray) -> None:
        last, here = self._trace[-1], (event.x, event.y)
        clicked = len(self._trace) == 1 and math.dist(last, here) <= CLICK_SLACK
        if len(self._base) != len(xy):  # the points changed under the drag
            self._base = np.zeros(len(xy), bool)
        if clicked:
            if event.type == "release" and not press.secondary:
                self._click(xy, *here)
            return
        self._trace.append(here)
        if press.secondary or self.tool == "move":
            self._move(here[0] - last[0], here[1] - last[1], press.shift)
        elif event.latest:
            self._select(
                self._base | scatter.in_polygon(xy, self._corners()), event.type == "release"
            )

    def _move(self, dx: float, dy: float, shift: bool) -> None:
        self._camera = self._now()
        if self._coordinates.shape[1] == 3 and not shift:
            self._rotate(dx * _DEGREES_PER_POINT, dy * _DEGREES_PER_POINT)
        else:
            self._camera = self._camera.panned(dx, dy, self._box)

    def _click(self, xy: np.ndarray, x: float, y: float) -> None:
        """Take everything at the nearest point. With Shift, a selected point is taken out."""
        nearest = scatter.nearest(xy, x, y, PICKING)
        there = np.zeros(len(xy), bool) if nearest is None else (xy == xy[nearest]).all(axis=1)
        already = there.any() and self._base[there].all()
        self._select(self._base & ~there if already else self._base | there, True)

    def _corners(self) -> np.ndarray:
        if self.tool == "lasso":
            return np.array(self._trace)
        (x0, y0), (x1, y1) = self._trace[0], self._trace[-1]
        return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])

    def brush(self, clip: Box) -> list[Item]:
        """The lasso or box that is being drawn."""
        if not self._press or self._press.secondary or self.tool == "move" or len(self._trace) < 2:
            return []
        return [Outline(self._corners(), INK, 1, 0x180072B2, dashed=True, clip=clip)]

"""The map's points: where they fall in a box, how they are painted, and which are pointed at."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from treesets.drawing import palette
from treesets.drawing.axes import number, round_below
from treesets.drawing.colouring import Colouring
from treesets.drawing.scene import (
    CLEAR,
    GREY,
    INK,
    WHITE,
    Box,
    Item,
    Labels,
    Points,
    Segments,
    label,
)
from treesets.drawing.text import shortened

FIRST_TURN = (-25, 20)
"""In degrees, as `turn` takes them: how a 3-D map is seen until the user turns it."""
_ZOOM_LIMITS = (0.05, 1e5)
_MOST_DISCS = 20_000
_LARGEST_STACK = 4.5  # radius, in single trees' radii


class Projection(NamedTuple):
    xy: np.ndarray
    depth: np.ndarray | None
    """From 0 (nearest) to 1 (farthest), and None for a flat map."""


def turn(yaw: float, pitch: float) -> np.ndarray:
    """The rotation by degrees about the screen's upright axis, then about its level one."""
    (cy, cp), (sy, sp) = np.cos(np.radians([yaw, pitch])), np.sin(np.radians([yaw, pitch]))
    level = np.array([[1, 0, 0], [0, cp, -sp], [0, sp, cp]])
    return level @ np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])


@dataclass(frozen=True, eq=False)
class Camera:
    """A view of a map, with one scale for all axes and y upwards. Each move gives a new camera."""

    pivot: np.ndarray = field(default_factory=lambda: np.zeros(3))
    """The place on the map that rotation leaves alone."""
    reach: tuple[float, float] = (1.0, 1.0)
    """Half the width and height, in the map's units, that fit any box at zoom 1."""
    rotation: np.ndarray = field(default_factory=lambda: np.eye(3))
    shift: tuple[float, float] = (0.0, 0.0)
    """Where the middle of the box is, from the pivot, in the map's units."""
    zoom: float = 1.0

    @classmethod
    def fit(
        cls, coordinates: np.ndarray, rotation: np.ndarray | None = None, margin: float = 0.08
    ) -> "Camera":
        """Show every point. Rows of NaN are ignored."""
        rotation = np.eye(3) if rotation is None else rotation
        seen = rotation[:, : coordinates.shape[1]] @ coordinates.T
        if not np.isfinite(seen).all():
            seen = seen[:, np.isfinite(seen).all(axis=0)]
        if not seen.size:
            return cls(rotation=rotation)
        low, high = seen.min(axis=1), seen.max(axis=1)
        half = (high - low)[:2] / 2 * (1 + margin)
        half = np.maximum(half, half.max() * 1e-3 or 1.0)
        return cls(rotation.T @ ((low + high) / 2), (float(half[0]), float(half[1])), rotation)

    @classmethod
    def for_print(cls, coordinates: np.ndarray) -> "Camera":
        return cls.fit(coordinates, turn(*FIRST_TURN) if coordinates.shape[1] == 3 else None, 0)

    def scale(self, box: Box) -> float:
        """Points on the page for each unit of the map."""
        return self.zoom * min(box.width / self.reach[0], box.height / self.reach[1]) / 2

    def project(self, coordinates: np.ndarray, box: Box) -> Projection:
        dims, scale = coordinates.shape[1], self.scale(box)
        seen = self.rotation[:, :dims] @ coordinates.T - (self.rotation @ self.pivot)[:, None]
        xy = np.empty((len(coordinates), 2))
        xy[:, 0] = box.centre[0] + (seen[0] - self.shift[0]) * scale
        xy[:, 1] = box.centre[1] - (seen[1] - self.shift[1]) * scale
        if dims < 3 or not len(xy):
            return Projection(xy, None)
        near, far = np.fmax.reduce(seen[2]), np.fmin.reduce(seen[2])
        return Projection(xy, (near - seen[2]) / max(near - far, max(self.reach) / 2))

    def panned(self, dx: float, dy: float, box: Box) -> "Camera":
        """The map dragged by so many points."""
        scale = self.scale(box)
        return replace(self, shift=(self.shift[0] - dx / scale, self.shift[1] + dy / scale))

    def zoomed(self, factor: float, x: float, y: float, box: Box) -> "Camera":
        """Magnified, with whatever is at (x, y) staying there."""
        zoom = float(np.clip(self.zoom * factor, *_ZOOM_LIMITS))
        drift = 1 - zoom / self.zoom
        middle_x, middle_y = box.centre
        return replace(self, zoom=zoom).panned((x - middle_x) * drift, (y - middle_y) * drift, box)


def stacks_of(coordinates: np.ndarray) -> np.ndarray:
    """An id for each tree, shared by those at exactly the same place."""
    order = np.lexsort(coordinates.T)
    ordered = coordinates[order]
    stacks = np.zeros(len(order), np.int64)
    stacks[order[1:]] = np.cumsum((ordered[1:] != ordered[:-1]).any(axis=1))
    return stacks


@dataclass(frozen=True, eq=False)
class Discs:
    """What to paint for the trees, in painting order. Make it anew only when the colours change.

    Identical trees are one larger disc. Where they fall in several categories it has a ring for
    each, with an area in proportion; where they have values it has their mean colour.
    """

    trees: np.ndarray
    """One of each disc's trees, which gives its place."""
    sizes: np.ndarray
    """Each disc's radius, a single tree's being 1."""
    colours: np.ndarray
    disc_of: np.ndarray
    """Each tree's disc."""

    @classmethod
    def of(cls, stacks: np.ndarray, colouring: Colouring) -> "Discs":
        """`stacks` has an id for each tree, from `stacks_of` or `Distances.distinct`."""
        groups = colouring.groups
        width = 1 if groups is None else int(groups.max(initial=0)) + 2
        keys = np.asarray(stacks, np.int64) * width + (0 if groups is None else groups + 1)
        _, trees, disc_of, counts = np.unique(keys, True, True, True)
        stack = stacks[trees]
        totals = np.bincount(stacks)[stack]
        running = np.cumsum(counts)
        inside = running - (running - counts)[np.searchsorted(stack, stack)]
        most = int(totals.max(initial=1))
        power = min(0.4, np.log(_LARGEST_STACK) / np.log(max(most, 2)))
        sizes = totals**power * np.sqrt(inside / totals)
        # Large discs go below small ones. Equal ones are mixed, so that no run covers another.
        mixing = stack * 0.6180339887498949 % 1 if groups is not None else trees
        order = np.lexsort((-inside, mixing, -totals))
        colours = colouring.merged(disc_of, trees)
        return cls(trees[order], sizes[order], colours[order], np.argsort(order)[disc_of])


def point_radius(count: int, box: Box) -> float:
    """A radius at which so many points neither vanish nor merge."""
    return float(np.clip(0.24 * np.sqrt(box.width * box.height / max(count, 1)) ** 0.8, 0.7, 4.5))


def draw_points(
    projection: Projection,
    discs: Discs,
    box: Box,
    radius: float | None = None,
    selected: np.ndarray | None = None,
) -> list[Item]:
    """The trees of a projection, clipped to the box. Far points are smaller and paler.

    `selected` is a mask of the trees. Its discs get a dark rim, on top, and the others fade.
    """
    radius = radius or point_radius(len(discs.trees), box)
    xy = projection.xy.take(discs.trees, axis=0)
    radii, colours = discs.sizes * radius, discs.colours
    x, y = box.centre
    shown = np.flatnonzero(
        (np.abs(xy[:, 0] - x) <= box.width / 2 + radii)
        & (np.abs(xy[:, 1] - y) <= box.height / 2 + radii)
    )
    if projection.depth is not None:
        depth = np.nan_to_num(projection.depth[discs.trees])
        radii, colours = radii * (1.15 - 0.45 * depth), palette.mixed(colours, WHITE, 0.45 * depth)
        # A stable sort keeps a stack's rings in order, and on 16-bit keys takes linear time.
        shown = shown[np.argsort(((1 - depth[shown]) * 65535).astype(np.uint16), kind="stable")]

    def layer(which: np.ndarray, fills: np.ndarray, rim: int, width: float) -> Points:
        if len(which) > _MOST_DISCS:
            which = which[_uppermost(xy[which], box, radius) | (discs.sizes[which] != 1)]
        return Points(xy[which], radii[which], fills[which], rim, width, box)

    rim = 0xB0FFFFFF if radius >= 1.5 else CLEAR
    if selected is None or not selected.any():
        return [layer(shown, colours, rim, radius / 8)]
    chosen = np.zeros(len(xy), bool)
    chosen[discs.disc_of[selected]] = True
    return [
        layer(shown[~chosen[shown]], palette.mixed(colours, WHITE, 0.6), rim, radius / 8),
        layer(shown[chosen[shown]], colours, INK, min(radius / 4, 0.9)),
    ]


def _uppermost(xy: np.ndarray, box: Box, cell: float) -> np.ndarray:
    """Which points are the last in their cell of a grid. The others would be painted over."""
    columns, rows = int(box.width / cell) + 1, int(box.height / cell) + 1
    across = np.clip((xy[:, 0] - box.x) / cell, 0, columns - 1).astype(np.intp)
    cells = np.clip((xy[:, 1] - box.y) / cell, 0, rows - 1).astype(np.intp) * columns + across
    last = np.empty(columns * rows, np.intp)
    last[cells] = np.arange(len(xy))
    return last[cells] == np.arange(len(xy))


def draw_links(
    projection: Projection, pairs: np.ndarray, box: Box, colour: int, width: float = 0.6
) -> Segments:
    """A line for each row of two tree indices: the steps of a chain, or a spanning tree."""
    return Segments(projection.xy[pairs].reshape(-1, 4), colour, width, clip=box)


def scale_bar(
    camera: Camera, box: Box, unit: str, size: float = 10, at: tuple[float, float] | None = None
) -> list[Item]:
    """A bar of round length in the metric's units. It starts `at`, or in the lower left corner."""
    scale = camera.scale(box)
    length = round_below(box.width / 4 / scale)
    x, y = at or (box.x + size, box.bottom - size)
    end, tick = x + length * scale, size / 4
    lines = [(x, y, end, y), (x, y - tick, x, y + tick), (end, y - tick, end, y + tick)]
    unit = unit.removesuffix("s") if length == 1 else unit
    words = shortened(f"{number(length)} {unit}".strip(), box.right - end - size, size)
    return [Segments(np.array(lines), INK, 0.9), label(end + size / 2, y, words, size)]


def axis_arrows(camera: Camera, x: float, y: float, size: float = 10) -> list[Item]:
    """Which way the three axes point, drawn around (x, y)."""
    ways = camera.rotation[:2].T * (size, -size)
    origin = np.tile((x, y), (3, 1))
    return [
        Segments(np.hstack([origin, origin + 1.8 * ways]), GREY, 0.7),
        Labels(origin + 2.5 * ways, ["x", "y", "z"], size, GREY, 0.5, italic=True),
    ]


def nearest(xy: np.ndarray, x: float, y: float, within: float = np.inf) -> int | None:
    """The first of the points closest to (x, y), if any is within reach."""
    squares = np.nan_to_num((xy[:, 0] - x) ** 2 + (xy[:, 1] - y) ** 2, nan=np.inf)
    if not len(squares) or squares.min() > within**2:
        return None
    return int(squares.argmin())


def in_box(xy: np.ndarray, box: Box) -> np.ndarray:
    """A mask of the points in a box, whose width and height may be negative, as in a drag."""
    (left, right), (top, bottom) = sorted((box.x, box.right)), sorted((box.y, box.bottom))
    return (xy[:, 0] >= left) & (xy[:, 0] <= right) & (xy[:, 1] >= top) & (xy[:, 1] <= bottom)


def in_polygon(xy: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """A mask of the points that a closed line winds around, however often it crosses itself."""
    inside = np.zeros(len(xy), bool)
    corners = np.asarray(corners, float)
    if len(corners) < 3:
        return inside
    low, high = corners.min(axis=0), corners.max(axis=0)
    near = np.flatnonzero(in_box(xy, Box(*low, *(high - low))))
    near = near[np.argsort(xy[near, 1])]
    # In order of height, the points level with a side are one run, so a long lasso stays cheap.
    starts, ends = corners, np.roll(corners, -1, axis=0)
    levels = np.searchsorted(xy[near, 1], np.sort([starts[:, 1], ends[:, 1]], axis=0))
    counts = levels[1] - levels[0]
    side = np.repeat(np.arange(len(corners)), counts)
    point = np.arange(len(side)) - (np.cumsum(counts) - levels[1])[side]
    run, rise = (ends - starts).T
    x, y = xy[near, 0][point] - starts[side, 0], xy[near, 1][point] - starts[side, 1]
    crossed = x < y * run[side] / rise[side]
    inside[near] = np.bincount(point, crossed * np.sign(rise)[side], len(near)) != 0
    return inside

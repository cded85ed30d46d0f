"""Names for a tree whose leaves point in all directions.

Each name has a list of places to try, best first, and takes the first in which it is inside the
box and touches no branch and no other name. Points are complex numbers until they reach a kernel.
"""

import math
from functools import partial
from itertools import product

import numpy as np

from treesets.drawing.scene import Box
from treesets.drawing.trees.branch_lines import branch_lines, length_unit
from treesets.drawing.trees.name_collisions import best_spots, ink, slide_apart
from treesets.drawing.trees.names import GAP, LEVEL, NamePlacement
from treesets.layouts.drawing_root import end_nodes, hang
from treesets.layouts.laying_out import Layout
from treesets.layouts.measures import as_complex, as_rows
from treesets.layouts.rim_shapes import rim_of
from treesets.trees.tree import Tree

_MOST_LEVEL = 24  # more leaves than this seldom have room for level names
_LEAST_TREE = 0.3  # the share of the box that the tree keeps, however long the names
# The roundness and squareness of a rim, in the order tried. Even the first takes out the hollows
# in which names would meet. A little more than an ellipse reaches into the corners of the page.
_RIMS = [(0.25, 2.4), (0.6, 2.4), (1, 2.4)]
_BOXY_RIMS = [(1, 3.5), (1, 6)]  # longer but less handsome, so only for names that cannot shrink
_SMALLEST_LINE = 7.0  # a little over that of the smallest font of a figure
_FITTINGS = 3  # times that a rim is shaped to the room that its names leave
_MOST_CELLS = 4000  # along a side of the grid that records the branches


def _tries(swings: list[int], pushes: list[float], turning: int) -> np.ndarray:
    """Rows of: swing about the leaf and turn of the text, in radians, and push in line heights."""
    rows = [
        (abs(swing) / 25 + abs(slide) / 60 + push, swing + slide, swing * turning, push)
        for swing, slide, push in product(swings, (0, 40, -40) if turning else (0,), pushes)
        if not (slide and push > 0.5)
    ]
    return np.array(sorted(rows))[:, 1:] * (math.pi / 180, math.pi / 180, 1)


_STRAIGHT_OUT = np.zeros((1, 3))
_LEVEL = _tries([0, 25, -25, 50, -50], [0, 0.4], 0)
_LEVEL_AT_A_PINCH = _tries([0, 25, -25, 50, -50, 80, -80], [0, 0.4, 1, 1.5, 2, 3], 0)
_TURNED = _tries(
    [0, 6, -6, 13, -13, 22, -22, 35, -35, 55, -55, 80, -80], [0, 0.4, 1, 2, 3, 5, 8], 1
)
_PUSHED_OUT = _tries([0], [0, 0.4, 1, 2, 3, 4.5, 6, 8, 11, 15], 0)


def place_in_fan(
    tree: Tree, layout: Layout, box: Box, widths: np.ndarray, height: float, favoured: np.ndarray
) -> NamePlacement:
    """Level names if a small tree has room for them all, and otherwise names that point away."""
    named = int((widths > 0).sum())
    if placed := place_round_rim(
        tree, layout, box, widths, height, favoured, height <= _SMALLEST_LINE
    ):
        return placed
    order, own, rays = _directions(tree, layout)
    attempt = partial(_place, tree, layout, box, widths, height, order, favoured)
    if named * height > 2 * (box.width + box.height):
        return attempt(rays, rays, _STRAIGHT_OUT, 0)
    if layout.edges == "arc":
        plain = attempt(own, own, _STRAIGHT_OUT, 0)
        if plain.shown.sum() == named:
            return plain
        pushed = attempt(own, own, _PUSHED_OUT, 0)
        return pushed if pushed.shown.sum() > 0.9 * named else plain
    if len(widths) <= _MOST_LEVEL:
        level = attempt(own, np.where(np.cos(own) < 0, np.pi, 0), _LEVEL, 0.5)
        if level.shown.sum() == named:
            return level
    tight = attempt(rays, rays, _TURNED, 0.3)
    if not 0 < named - tight.shown.sum() <= 3:  # a margin helps only the few names at the rim
        return tight
    return max(tight, attempt(rays, rays, _TURNED, 2.5), key=lambda placed: placed.shown.sum())


def place_round_rim(
    tree: Tree,
    layout: Layout,
    box: Box,
    widths: np.ndarray,
    height: float,
    favoured: np.ndarray,
    at_a_pinch: bool,
) -> NamePlacement | None:
    """Fill the box with a tree whose leaves lie on a rim, smoothing that as far as names need.

    None is returned for any other drawing. `at_a_pinch` says that the names cannot shrink.
    """
    if layout.edges != "straight" or length_unit(tree, layout) is not None:
        return None
    if (rim := rim_of(tree, layout.coordinates)) is None:
        return None
    named, aspect = int((widths > 0).sum()), box.width / box.height
    around = np.searchsorted(tree.leaves, rim.hung.nodes[rim.hung.tips])
    plain = None
    for roundness, squareness in _RIMS + (_BOXY_RIMS if at_a_pinch else []):
        for _ in range(_FITTINGS):
            if (shape := rim.reshaped(aspect, roundness, squareness)) is None:
                break
            layout, rays = Layout(shape[0]), shape[1][tree.leaves]
            points, beyond = _extent(tree, layout, widths, height, rays, rays)
            wide, high = _largest_scales(points, beyond, box)
            aspect = np.divide(*np.ptp(points, axis=0)) * wide / high
        if shape is None:
            continue
        tries = _TURNED if roundness == 1 else _STRAIGHT_OUT
        gap = np.median(np.abs(np.diff(as_complex(layout.coordinates[tree.leaves[around]]))))
        if gap * min(wide, high) < 0.9 * height:  # no name could make room by giving way
            tries = _STRAIGHT_OUT
        placed = _place(tree, layout, box, widths, height, around, favoured, rays, rays, tries, 0)
        if placed.shown.sum() == named:
            return placed
        if (roundness, squareness) in _RIMS:
            plain = placed
    return plain


def place_slanted(
    tree: Tree,
    layout: Layout,
    box: Box,
    widths: np.ndarray,
    height: float,
    favoured: np.ndarray,
    slant: str,
) -> NamePlacement:
    """Level or turned names as asked, even where the other kind would suit the tree better."""
    order, own, rays = _directions(tree, layout)
    texts, tries = rays, _TURNED
    if slant == LEVEL:
        rays, texts, tries = own, np.where(np.cos(own) < 0, np.pi, 0), _LEVEL_AT_A_PINCH
    return _place(tree, layout, box, widths, height, order, favoured, rays, texts, tries, 0.5)


def _directions(tree: Tree, layout: Layout) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The leaves' order round the drawing, the way that each points, and ways near to those that
    turn steadily from each leaf to the next, so that names along them spread apart."""
    points, leaves = as_complex(layout.coordinates), tree.leaves
    if layout.edges == "arc":
        own = np.angle(points[leaves] - points[0])
        return np.argsort(own), own, own
    at, to = end_nodes(tree.parents)
    hung = hang(tree.parents, 0, np.angle(points[to] - points[at]))
    order = np.searchsorted(leaves, hung.nodes[hung.tips])
    own = np.angle(points[leaves] - points[tree.parents[leaves]])
    # Steps forwards can be large, as across the gap at a root. Steps backwards are small.
    steps = (np.diff(own[order], append=own[order[0]]) + 2.2) % (2 * np.pi) - 2.2
    if abs(steps.sum() - 2 * np.pi) > 1:
        return order, own, own
    count = len(leaves)
    least = np.arange(3 * count) * 0.4 * min(2 * np.pi - steps.max(), 0.4 * count) / count
    thrice = np.cumsum(np.tile(np.roll(steps, 1), 3)) - steps[-1] + own[order[0]] - least
    rising = (np.maximum.accumulate(thrice) + np.minimum.accumulate(thrice[::-1])[::-1]) / 2
    rays = np.empty(count)
    rays[order] = (rising + least)[count : 2 * count]
    return order, own, rays


def _place(
    tree: Tree,
    layout: Layout,
    box: Box,
    widths: np.ndarray,
    height: float,
    around: np.ndarray,
    favoured: np.ndarray,
    rays: np.ndarray,
    texts: np.ndarray,
    tries: np.ndarray,
    margin: float,
) -> NamePlacement:
    leaves, along = tree.leaves, np.exp(1j * texts)
    gaps = _gaps(height, rays, texts)
    lines, _ = branch_lines(tree, layout.coordinates, layout.edges)
    points, beyond = _extent(tree, layout, widths, height, rays, texts)
    scale = min(_largest_scales(points, beyond, box.inset(*[margin * height + 1e-6] * 4)))
    scale = scale if math.isfinite(scale) else 1.0
    drawn = points * scale
    whole = drawn + as_rows(beyond)
    offset = box.centre - (whole.min(axis=0) + whole.max(axis=0)) / 2
    offset = np.clip(offset, box[:2] - drawn.min(0), (box.right, box.bottom) - drawn.max(0))
    nodes = layout.coordinates * scale + offset

    cell = max(height / 6, max(box.width, box.height) / _MOST_CELLS)
    inked = np.zeros((int(box.width / cell) + 2, int(box.height / cell) + 2), np.uint8)
    ink((lines * scale + np.tile(offset - box[:2], 2)) / cell, inked)
    if tries is _TURNED:
        slides = np.zeros(len(leaves))
        tips = as_complex(nodes[leaves])
        slide_apart(tips[around], along[around], widths[around], height, slides)
        slides[around] = slides.copy()
        rays, gaps = rays + np.arctan2(slides, gaps), np.hypot(slides, gaps)
    wishes = np.column_stack([nodes[leaves] - box[:2], rays, texts, gaps, widths]) / (
        cell, cell, 1, 1, cell, cell
    )  # fmt: skip
    spots, shown = best_spots(
        wishes, around, favoured, tries, height / cell, box.width / cell, box.height / cell, inked
    )
    backwards = spots[:, 2] < 0
    heading = np.where(backwards, -1, 1) * (spots[:, 2] + 1j * spots[:, 3])
    return NamePlacement(
        nodes,
        np.array([scale, scale]),
        offset,
        spots[:, :2] * cell + box[:2],
        np.angle(heading, deg=True).round(9) + 0.0,
        backwards.astype(np.float64),
        shown,
    )


def _gaps(height: float, rays: np.ndarray, texts: np.ndarray) -> np.ndarray:
    return height * (GAP + 0.35 * np.abs(np.sin(rays - texts)))


def _extent(
    tree: Tree,
    layout: Layout,
    widths: np.ndarray,
    height: float,
    rays: np.ndarray,
    texts: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Points of the layout, and how far beyond each, on the page, is a corner of a name."""
    near, along = _gaps(height, rays, texts) * np.exp(1j * rays), np.exp(1j * texts)
    corners = [
        np.where(widths > 0, near + along * (end * widths + 1j * side * height / 2), 0)
        for end, side in product((0, 1), (-1, 1))
    ]
    lines, _ = branch_lines(tree, layout.coordinates, layout.edges)
    points = np.vstack([*[layout.coordinates[tree.leaves]] * 4, lines.reshape(-1, 2)])
    return points, np.concatenate([*corners, np.zeros(2 * len(lines))])


def _largest_scales(points: np.ndarray, beyond: np.ndarray, room: Box) -> tuple[float, float]:
    return (
        _largest_scale(points[:, 0], beyond.real, room.width),
        _largest_scale(points[:, 1], beyond.imag, room.height),
    )


def _largest_scale(points: np.ndarray, beyond: np.ndarray, room: float) -> float:
    """The largest s at which s * points + beyond spans at most `room`. The span is convex in s,
    so Newton's method comes down on it in a few steps."""
    if np.ptp(points) == 0:
        return math.inf
    scale = bare = float(room / np.ptp(points))
    for _ in range(50):
        reach = scale * points + beyond
        high, low = reach.argmax(), reach.argmin()
        if reach[high] - reach[low] <= room + 1e-7:
            break
        if points[high] <= points[low]:
            return _LEAST_TREE * bare
        scale = float((room - beyond[high] + beyond[low]) / (points[high] - points[low]))
    return max(scale, _LEAST_TREE * bare)

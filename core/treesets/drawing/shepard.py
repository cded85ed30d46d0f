"""How well a map fits: the Shepard diagram, and stress by number of dimensions."""

import numpy as np

from treesets.drawing import palette
from treesets.drawing.axes import limits, plot_frame
from treesets.drawing.scene import INK, WHITE, Box, Item, Outline, Points, Segments

MOST_PAIRS = 3000
"""More pairs than this add nothing to the picture."""


def stress_words(stress: float, estimated: bool) -> str:
    return f"Stress {'≈ ' if estimated else ''}{stress:.3f}"


def draw_shepard(
    tree_distances: np.ndarray,
    map_distances: np.ndarray,
    box: Box,
    unit: str = "",
    size: float = 10,
    marked: np.ndarray | None = None,
    noun: str = "Tree",
) -> list[Item]:
    """A dot for each pair of trees, and the dashed line on which a perfect map would put them.

    `marked` is a mask of pairs to set off, such as those within a selection.
    """
    span = limits(np.concatenate([tree_distances, map_distances]), from_zero=True)
    title = f"{noun} distance ({unit})" if unit else f"{noun} distance"
    frame = plot_frame(box, span, span, title, "Map distance", size)
    xy = frame.place(tree_distances, map_distances)
    count = max(len(xy), 1)
    radius = size * float(np.clip(0.9 * count**-0.27, 0.1, 0.25))
    colour = palette.translucent(0xFF33506B, float(np.clip(11 / count**0.5, 0.15, 0.9)))
    items: list[Item] = [*frame.items, Points(xy, radius, int(colour))]
    if marked is not None:
        items.append(Points(xy[marked], radius * 1.2, int(palette.CATEGORIES[4])))
    return [*items, Segments(frame.place(span, span).reshape(1, 4), INK, 0.7, dashed=True)]


def draw_stresses(stresses: dict[int, float], dims: int, box: Box, size: float = 10) -> list[Item]:
    """Stress against the number of dimensions, with the map's own `dims` filled in."""
    counts, values = np.array(list(stresses)), np.array(list(stresses.values()))
    span = limits(np.append(values, 0.05), 0.08, from_zero=True)
    frame = plot_frame(box, limits(counts, 0.08), span, "Dimensions", "Stress", size, whole_x=True)
    xy = frame.place(counts, values)
    fills = np.where(counts == dims, np.uint32(INK), np.uint32(WHITE))
    return [*frame.items, Outline(xy, INK, 0.7), Points(xy, 0.3 * size, fills, INK, 0.7)]

"""Names keep their slant through an edit. Turned names need far more room than level ones, so a
change between the two would make the whole tree jump in size."""

import numpy as np

from treesets.layouts.compute import Layout
from treesets.tree import Tree
from treesets.views.scene import Box
from treesets.views.tree_labels import Placement, place_labels

LEVEL, TURNED = "level", "turned"


def slant(placed: Placement) -> str:
    return TURNED if placed.angles[placed.shown].any() else LEVEL


def place_steadily(
    tree: Tree,
    layout: Layout,
    box: Box,
    widths: np.ndarray,
    height: float,
    favoured: np.ndarray,
    wanted: str,
) -> Placement:
    """As `place_labels`, but with the `wanted` slant, if any, unless that would cost a name."""
    usual = place_labels(tree, layout, box, widths, height, favoured)
    if wanted in ("", slant(usual)) or layout.edges != "straight" or len(tree) < 3:
        return usual
    from treesets.views.tree_fan import _TURNED, _directions, _place, _tries

    order, own, rays = _directions(tree, layout)
    if wanted == LEVEL:
        rays, texts = own, np.where(np.cos(own) < 0, np.pi, 0)
        tries = _tries([0, 25, -25, 50, -50, 80, -80], [0, 0.4, 1, 1.5, 2, 3], 0)
    else:
        texts, tries = rays, _TURNED
    other = _place(tree, layout, box, widths, height, order, favoured, rays, texts, tries, 0.5)
    return other if other.shown.sum() >= usual.shown.sum() else usual

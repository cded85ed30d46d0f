"""Turn any wish for branch angles into a drawing in which nothing crosses.

The rule: seen from any node, the clades beyond it lie in separate sectors, and all of those lie
ahead of the branch that leads to the node. Two branches in sibling clades are then in different
sectors, and a branch is behind all that it leads to, so no two can meet.

`Sectors.draw` works inwards from the tips and knows each finished clade by its convex outline.
Siblings whose sectors overlap are turned apart, each as a rigid body and as little as will do.
If they cannot all fit they are first pressed flatter, which is a linear map and so keeps the rule
inside each. Angles that already obey the rule are left as they are.
"""

import math
from typing import NamedTuple

import numpy as np

from treesets.layouts.drawing_root import Hung
from treesets.runtime.compiled import inlined, kernel

AHEAD = math.radians(88)
"""How far a clade may reach to either side of the branch that leads to it."""

# A tip's half width at most, over the length of its branch. Beside a clade it is less, or the
# tips along a ladder would bend its spine.
_WIDEST_TIP, _WIDEST_BESIDE_CLADE = 0.5, 0.28
_STANDOFF = 1 / math.tan(math.radians(77))
_MANY_CORNERS = 12
_BLUNT = 0.25  # the tangent of the angle under which two corners of an outline become one


class _Scratch(NamedTuple):
    outlines: np.ndarray
    merged: np.ndarray
    """The outline that is being built from those of a node's children."""
    runs: np.ndarray
    """Where each node's outline starts and stops in `outlines`."""
    children: np.ndarray
    work: np.ndarray


class Sectors:
    def __init__(self, hung: Hung, spread: float) -> None:
        """`spread` is the angle, about the x axis, that the anchor's clades may fill."""
        self._hung, self._spread = hung, spread
        most_children = int(np.bincount(hung.parents[1:]).max())
        outlines, merged = np.empty((2, 2 * len(hung) + 2, 2))
        runs, children = np.empty((len(hung), 2), np.int64), np.empty(most_children, np.int64)
        self._scratch = _Scratch(outlines, merged, runs, children, np.empty((4, most_children)))
        self._frames = np.empty((len(hung), 4))
        self._turned = np.empty((len(hung), 2))
        self.pressed = np.ones(len(hung))
        """By what factor each node's clade was narrowed in the last drawing."""
        self.filled = 0.0
        """The angle that the anchor's clades took up in it, not counting gaps between them."""

    def draw(
        self, turns: np.ndarray, lengths: np.ndarray, spacing: float = 0.0, lengthen: float = 1.0
    ) -> np.ndarray:
        """Positions, from each branch's length and its angle to the branch before it.

        Each tip is given the width `spacing`. The stem of a very wide clade may grow by the factor
        `lengthen`, to leave room for its siblings. `turns` and `lengths` are changed to match.
        """
        hung, xy = self._hung, np.empty((len(self._hung), 2))
        tree, angles = (hung.parents, hung.sizes, hung.masses), (turns, self._turned, self.pressed)
        self.filled = _separate(
            tree, lengths, spacing, lengthen, self._spread, angles, self._scratch
        )
        _unfold(hung.parents, lengths, self._turned, turns, self.pressed, self._frames, xy)
        return xy


@kernel
def _separate(
    tree: tuple[np.ndarray, np.ndarray, np.ndarray],
    lengths: np.ndarray,
    spacing: float,
    lengthen: float,
    spread: float,
    angles: tuple[np.ndarray, np.ndarray, np.ndarray],
    scratch: _Scratch,
) -> float:
    """An outline is the far side of a clade's hull, by increasing angle, with the parent at the
    origin and the branch along x. In reverse preorder a node's children's outlines are the top of
    a stack, where its own replaces them."""
    (parents, sizes, masses), (turns, turned, pressed) = tree, angles
    outlines, merged, runs, children, work = scratch
    gap = 0.1 / max(masses[0], 10.0)
    top, slack = 0, 0.0
    for node in range(len(sizes) - 1, -1, -1):
        length = lengths[node]
        if sizes[node] == 1:
            among_tips = sizes[parents[node]] == masses[parents[node]] + 1
            half = min(spacing / 2, length * (_WIDEST_TIP if among_tips else _WIDEST_BESIDE_CLADE))
            outlines[top, 0], outlines[top, 1] = length, -half
            outlines[top + 1, 0], outlines[top + 1, 1] = length, half
            runs[node, 0], runs[node, 1] = top, top + 2
            top += 2
            continue
        count, child = 0, node + 1
        while child < node + sizes[node]:
            children[count] = child
            count += 1
            child += sizes[child]
        room = 2 * AHEAD if node else spread
        press, slack = _fit(outlines, runs, children, count, gap, room, work)
        _turn_apart(masses, children, count, room, slack, work, turns)
        corners = 0
        for rank in range(count):
            child = children[rank]
            cos, sin = math.cos(turns[child]), math.sin(turns[child])
            turned[child, 0], turned[child, 1], pressed[child] = cos, sin, press
            for corner in range(runs[child, 0], runs[child, 1]):
                x, y = outlines[corner, 0], press * outlines[corner, 1]
                corners = _push(merged, corners, cos * x - sin * y, sin * x + cos * y)
        if node:
            if corners > _MANY_CORNERS:
                corners = _simplify(merged, corners)
            length = lengths[node] = _add_stem(merged, corners, length, lengthen * length)
            runs[node, 0] = runs[children[count - 1], 0]
            top = runs[node, 1] = _far_side(merged, corners, length, outlines, runs[node, 0])
    return spread - slack


@inlined
def _fit(
    outlines: np.ndarray,
    runs: np.ndarray,
    children: np.ndarray,
    count: int,
    gap: float,
    room: float,
    work: np.ndarray,
) -> tuple[float, float]:
    """How much to narrow the children so that they fit in `room`, and the angle left over.

    work[0] gets the angle of each child's branch when all are packed together from angle 0.
    """
    press = 1.0
    while True:
        used = 0.0
        for rank in range(count):
            first, last = runs[children[rank], 0], runs[children[rank], 1] - 1
            used += gap / 2 - math.atan(press * outlines[first, 1] / outlines[first, 0])
            work[0, rank] = used
            used += gap / 2 + math.atan(press * outlines[last, 1] / outlines[last, 0])
        if not used > room:
            return press, room - used
        press *= 0.995 * room / used


@inlined
def _turn_apart(
    masses: np.ndarray,
    children: np.ndarray,
    count: int,
    room: float,
    slack: float,
    work: np.ndarray,
    turns: np.ndarray,
) -> None:
    """Sectors are apart just when their shifts from the packed angles never decrease. So the
    least change is an isotonic regression, found by pooling; heavy clades move least."""
    pools = 0
    for rank in range(count):
        shift, weight = turns[children[rank]] - work[0, rank], masses[children[rank]] ** 2
        while pools and work[1, pools - 1] > shift:
            pools -= 1
            shift += (work[1, pools] - shift) * work[2, pools] / (work[2, pools] + weight)
            weight += work[2, pools]
        work[1, pools], work[2, pools], work[3, pools] = shift, weight, rank
        pools += 1
    # A full turn has no walls: the first and last sectors need only keep clear of each other.
    least = -room / 2 if room < 2 * math.pi else (work[1, 0] + work[1, pools - 1] - slack) / 2
    pool = 0
    for rank in range(count):
        if rank > work[3, pool]:
            pool += 1
        turns[children[rank]] = work[0, rank] + min(max(work[1, pool], least), least + slack)


@inlined
def _push(chain: np.ndarray, corners: int, x: float, y: float) -> int:
    """One step of the scan of Graham (1972). The points come in order of angle already."""
    while corners > 1:
        x0, y0 = chain[corners - 2, 0], chain[corners - 2, 1]
        if (chain[corners - 1, 0] - x0) * (y - y0) > (chain[corners - 1, 1] - y0) * (x - x0):
            break
        corners -= 1
    chain[corners, 0], chain[corners, 1] = x, y
    return corners + 1


@kernel
def _simplify(chain: np.ndarray, corners: int) -> int:
    """Drop sides by extending their neighbours until they meet, so that the outline only grows.

    Outlines stay short, and a drawing takes linear time even for a long curved ladder.
    """
    kept = 2
    for corner in range(2, corners):
        x, y = chain[corner, 0], chain[corner, 1]
        if corner + 1 < corners:
            x0, y0 = chain[kept - 1, 0], chain[kept - 1, 1]
            in_x, in_y = x0 - chain[kept - 2, 0], y0 - chain[kept - 2, 1]
            out_x, out_y = chain[corner + 1, 0] - x, chain[corner + 1, 1] - y
            bend = in_x * out_y - in_y * out_x
            if 0 < bend < _BLUNT * (in_x * out_x + in_y * out_y):
                further = ((x - x0) * out_y - (y - y0) * out_x) / bend
                most = math.sqrt(((x - x0) ** 2 + (y - y0) ** 2) / (in_x**2 + in_y**2))
                further = min(max(further, 0.0), most)
                chain[kept - 1, 0], chain[kept - 1, 1] = x0 + further * in_x, y0 + further * in_y
                continue
        chain[kept, 0], chain[kept, 1] = x, y
        kept += 1
    return kept


@inlined
def _add_stem(chain: np.ndarray, corners: int, length: float, longest: float) -> float:
    """Move an outline from the node's view to its parent's. Returns the length of the stem."""
    for corner in range(corners):
        length = max(length, min(_STANDOFF * abs(chain[corner, 1]) - chain[corner, 0], longest))
    for corner in range(corners):
        chain[corner, 0] += length
    return length


@inlined
def _far_side(
    chain: np.ndarray, corners: int, length: float, outlines: np.ndarray, top: int
) -> int:
    """Stack the corners between the two tangents from the parent. The node itself, at
    (length, 0), is a tangent point when its whole clade lies to one side."""
    first = last = 0
    for corner in range(1, corners):
        if chain[corner, 1] * chain[first, 0] < chain[first, 1] * chain[corner, 0]:
            first = corner
        if chain[corner, 1] * chain[last, 0] >= chain[last, 1] * chain[corner, 0]:
            last = corner
    ends_at_node = chain[last, 1] < 0
    if chain[first, 1] > 0:
        outlines[top, 0], outlines[top, 1] = length, 0.0
        top += 1
        first = 0
    if ends_at_node:
        last = corners - 1
    for corner in range(min(first, last), max(first, last) + 1):
        outlines[top, 0], outlines[top, 1] = chain[corner, 0], chain[corner, 1]
        top += 1
    if ends_at_node:
        outlines[top, 0], outlines[top, 1] = length, 0.0
        top += 1
    return top


@kernel
def _unfold(
    parents: np.ndarray,
    lengths: np.ndarray,
    turned: np.ndarray,
    turns: np.ndarray,
    pressed: np.ndarray,
    frames: np.ndarray,
    xy: np.ndarray,
) -> None:
    """Work outwards. A frame is the page's vectors for along and across a node's branch."""
    xy[0, 0] = xy[0, 1] = frames[0, 1] = frames[0, 2] = 0.0
    frames[0, 0] = frames[0, 3] = 1.0
    for node in range(1, len(parents)):
        parent, cos, sin = parents[node], turned[node, 0], turned[node, 1]
        for axis in range(2):
            along, across = frames[parent, axis], frames[parent, 2 + axis]
            frames[node, axis] = cos * along + sin * across
            frames[node, 2 + axis] = pressed[node] * (cos * across - sin * along)
            xy[node, axis] = xy[parent, axis] + lengths[node] * frames[node, axis]
        if pressed[parent] < 1:
            pressed[node] *= pressed[parent]
            x0, y0, x, y = frames[parent, 0], frames[parent, 1], frames[node, 0], frames[node, 1]
            turns[node] = math.atan2(x0 * y - y0 * x, x0 * x + y0 * y)

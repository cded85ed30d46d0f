"""The plots above a ruler: the sides that trees take in a dispute, and a number for each tree."""

from typing import NamedTuple

import numpy as np

from treesets.analysis.disputes.answers import answers_of
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.question import UNRESOLVED
from treesets.drawing import palette
from treesets.drawing.axes import TICK, Frame, limits, tick_labels, ticks
from treesets.drawing.chromosomes.ruler import Ruler
from treesets.drawing.disputes.alternative_colours import by_alternative
from treesets.drawing.point_colours import CANNOT_TELL
from treesets.drawing.scene import (
    GREY,
    INK,
    WHITE,
    Box,
    Item,
    Labels,
    Points,
    Rectangles,
    Segments,
    label,
)
from treesets.drawing.text import shortened, text_width

ROW = 1.25
"""The height of a row of marks, in font sizes."""
PLATE = 0xFFF6F6F6
_UNRESOLVED = 0xFFDADADA
_SILENT = 0xFF8C7A4B
_DOT = 0xFF7F9DB5


class Side(NamedTuple):
    """The trees that give one answer to a dispute, or none."""

    words: str
    """As in the map's key, such as "with B"."""
    members: np.ndarray
    colour: int
    speaks: bool = True
    """If not, they lack the taxa to answer, and count in no share."""
    subject: str = ""
    """What the words are about, such as "place of A"."""

    @property
    def name(self) -> str:
        """For a table or a hint, where no sentence about the dispute stands beside it."""
        return f"{self.subject}: {self.words}" if self.subject else self.words


def sides_of(dispute: Dispute) -> list[Side]:
    """Every tree is in one of them. Their numbers and colours are those of the map and the card."""
    colouring, silent = by_alternative(dispute), dispute.silent
    groups = np.asarray(colouring.groups)
    unresolved = (groups < 0) & (dispute.choices == UNRESOLVED)
    subject, answers, _ = answers_of(dispute) if dispute.sketches else ("", [], None)
    sides = []
    for group, _, colour in colouring.entries:
        words, members = colouring.names[group], (groups == group) & ~silent & ~unresolved
        sides.append(Side(words, members, colour, subject=subject if words in answers else ""))
    sides.append(Side("unresolved", unresolved, _UNRESOLVED))
    sides.append(Side(CANNOT_TELL, silent, _SILENT, speaks=False))
    return [side for side in sides if side.members.any()]


def shares_of(sides: list[Side], weights: np.ndarray, ruler: Ruler) -> list[np.ndarray]:
    """For each side that speaks, its share in each bin. NaN where no tree speaks."""
    speaking = [side.members for side in sides if side.speaks]
    counted = np.any(speaking, axis=0)
    return [ruler.bins.means(np.where(counted, side, np.nan), weights) for side in speaking]


def draw_shares(
    sides: list[Side], weights: np.ndarray, ruler: Ruler, top: float, height: float
) -> list[Item]:
    """Stacked bars, with the first side lowest."""
    left, right = ruler.edges(ruler.bins.spans).T
    items: list[Item] = [ruler.backdrop(top, height, PLATE)]
    below = np.zeros(len(left))
    # Neighbours overlap a little, or smoothing would leave a pale seam between them.
    widths = right - left + 0.4 * np.append(np.isclose(right[:-1], left[1:]), False)
    for side, shares in zip(sides, shares_of(sides, weights, ruler), strict=False):
        below += shares
        boxes = np.column_stack([left, top + height * (1 - below), widths, height * shares])
        items.append(Rectangles(boxes[(shares > 0) & (right > left)], side.colour))
    frame = Frame(Box(ruler.left, top, ruler.width, height), (0, 1), (0, 100))
    return items + _scale(frame, np.array([0.0, 50, 100]), "% of trees", ruler.size)


def room_for(sides: list[Side], size: float) -> float:
    """What `draw_rows` needs on the left of a ruler."""
    words = (f"{side.words} ({side.members.sum():,})" for side in sides)
    return max((text_width(each, 0.87 * size) for each in words), default=0) + 2.5 * size


def draw_rows(sides: list[Side], ruler: Ruler, top: float) -> list[Item]:
    """A row of marks for each side, named on the left with its number of trees in sight."""
    size, items = ruler.size, list[Item]()
    for row, side in enumerate(sides):
        y, colour = top + row * ROW * size, side.colour
        count = f" ({(side.members & ruler.shown).sum():,})"
        room = ruler.margin - 1.3 * size - text_width(count, 0.87 * size)
        words = shortened(side.words, room, 0.87 * size) + count
        middle = y + 0.5 * ROW * size
        items += [
            ruler.backdrop(y + 0.1 * size, (ROW - 0.2) * size, PLATE),
            ruler.marks(side.members, y + 0.1 * size, (ROW - 0.2) * size, colour),
            Points(np.array([[ruler.left - 0.7 * size, middle]]), 0.33 * size, colour),
            label(ruler.left - 1.3 * size, middle, words, 0.87 * size, INK, 1),
        ]
    return items


def draw_values(
    values: np.ndarray,
    weights: np.ndarray,
    title: str,
    ruler: Ruler,
    box: Box,
    selected: np.ndarray | None = None,
) -> list[Item]:
    """A dot for each tree and a line at each bin's mean. Only the box's top and height count."""
    box, size = box._replace(x=ruler.left, width=ruler.width), ruler.size
    frame = Frame(box, (0, 1), limits(values, 0.08))
    xy = np.column_stack([ruler.middles, frame.y(values)])
    shown = np.isfinite(values) & (np.abs(xy[:, 0] - box.centre[0]) <= box.width / 2 + 0.01)
    radius = size * (0.22 if shown.sum() < box.width else 0.11)
    items: list[Item] = [ruler.backdrop(box.y, box.height, PLATE)]
    layers = [(shown, _DOT)]
    if selected is not None and selected.any():
        layers = [
            (shown & ~selected, int(palette.mixed(_DOT, WHITE, 0.5))),
            (shown & selected, INK),
        ]
    for members, colour in layers:
        cells = np.rint(xy[members] / radius)  # dots that would hide each other are drawn once
        firsts = np.unique(cells[:, 0] * 1e6 + cells[:, 1], return_index=True)[1]
        items.append(Points(xy[members][firsts], radius, colour))
    (left, right), ys = ruler.edges(ruler.bins.spans).T, frame.y(ruler.bins.means(values, weights))
    drawn = np.isfinite(ys) & (right > left)
    joined = drawn[:-1] & drawn[1:] & np.isclose(right[:-1], left[1:])
    steps = np.column_stack([right[:-1], ys[:-1], left[1:], ys[1:]])[joined]
    ends = np.vstack([np.column_stack([left, ys, right, ys])[drawn], steps])
    items.append(Segments(ends, 0xFFC1272D, size / 8))
    known = values[np.isfinite(values)]
    marks = ticks(
        *frame.y_limits, int(np.clip(box.height / (1.5 * size), 2, 5)), not (known % 1).any()
    )
    return items + _scale(frame, marks, title, size)


def _scale(frame: Frame, values: np.ndarray, title: str, size: float) -> list[Item]:
    box, ys = frame.box, frame.y(values)
    x = box.x - 1.5
    lines = [(x, box.y, x, box.bottom), *((x - TICK, y, x, y) for y in ys.tolist())]
    ys = ys.clip(box.y + 0.3 * size, box.bottom - 0.4 * size)
    beside = np.column_stack([np.full(len(ys), x - TICK - 2), ys])
    words = shortened(title, box.height + 2 * size, size)
    return [
        Segments(np.array(lines), GREY, 0.6),
        Labels(beside, tick_labels(values), 0.87 * size, INK, 1.0),
        label(x - 3.9 * size, box.centre[1], words, size, INK, 0.5, angle=-90),
    ]

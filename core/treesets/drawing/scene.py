"""A picture as plain data, which the Java canvas and the figure writer both paint.

Positions and sizes are in points (a pixel on an ordinary screen), with y growing downwards.
A colour is 0xAARRGGBB. Where a field says `Each`, it holds one value for all or one for each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

Each = float | np.ndarray

CLEAR = 0x00000000
WHITE = 0xFFFFFFFF
INK = 0xFF1A1A1A
GREY = 0xFF6B6B6B
FAINT = 0xFFD0D0D0


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.x <= x <= self.right and self.y <= y <= self.bottom

    def inset(self, left: float, top: float, right: float, bottom: float) -> "Box":
        width, height = self.width - left - right, self.height - top - bottom
        return Box(self.x + left, self.y + top, max(width, 1), max(height, 1))

    def cut_foot(self, height: float) -> tuple["Box", "Box"]:
        """What is left above a strip of that height along the bottom, and the strip."""
        return self.inset(0, 0, 0, height), self.inset(0, self.height - height, 0, 0)


@dataclass
class Points:
    """Discs, painted in order, each with an optional rim."""

    xy: np.ndarray
    radii: Each
    colours: Each
    rim: Each = CLEAR
    rim_width: float = 0.6
    clip: Box | None = None


@dataclass
class Segments:
    """Straight lines, a row of x0, y0, x1, y1 for each."""

    ends: np.ndarray
    colours: Each = INK
    widths: Each = 1.0
    dashed: bool = False
    clip: Box | None = None


@dataclass
class Outline:
    """A line through points. With a fill, it is closed."""

    xy: np.ndarray
    colour: int = INK
    width: float = 1.0
    fill: int = CLEAR
    dashed: bool = False
    clip: Box | None = None


@dataclass
class Rectangles:
    """Filled upright rectangles, a row of x, y, width, height for each."""

    boxes: np.ndarray
    colours: Each
    clip: Box | None = None


@dataclass
class Labels:
    """Lines of plain text, each centred vertically on its position.

    `align` is the share of its width that lies before the position: 0 left, 0.5 centre, 1 right.
    `angles` turn it about the position, in degrees clockwise.
    """

    xy: np.ndarray
    texts: Sequence[str]
    size: float = 11
    colours: Each = INK
    align: Each = 0.0
    angles: Each = 0.0
    bold: bool = False
    italic: bool = False
    clip: Box | None = None


@dataclass
class Raster:
    """Rows of uint32 colours, stretched over a box without smoothing."""

    box: Box
    pixels: np.ndarray
    clip: Box | None = None


Item = Points | Segments | Outline | Rectangles | Labels | Raster


@dataclass
class Scene:
    """Items on white, painted in order."""

    width: float
    height: float
    items: list[Item] = field(default_factory=list)


def label(
    x: float,
    y: float,
    text: str,
    size: float = 11,
    colour: int = INK,
    align: float = 0,
    *,
    angle: float = 0,
    bold: bool = False,
) -> Labels:
    return Labels(np.array([[x, y]]), [text], size, colour, align, angle, bold)


def rectangle(box: Box, fill: int = CLEAR, colour: int = CLEAR, width: float = 1.0) -> Outline:
    xs, ys = (box.x, box.right), (box.y, box.bottom)
    corners = [(xs[i], ys[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]
    return Outline(np.array(corners), colour, width, fill)


def spread(values: Each, count: int, dtype: type) -> np.ndarray:
    """An `Each` field as one value for each of `count` things."""
    return np.broadcast_to(np.asarray(values).astype(dtype, copy=False), (count,))

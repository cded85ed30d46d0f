"""The scroll bar of a pane, and a list that is scrolled with it or with the wheel."""

from typing import NamedTuple

import numpy as np

from treesets.drawing.scene import Box, Item, Rectangles
from treesets.windows.framework.controls import BAND, LINE, rounded
from treesets.windows.framework.parts import Event

BAR_WIDTH = 11.0
_SHORTEST_THUMB = 24.0
_NOTCH = 3 * LINE


class ScrollBar(NamedTuple):
    """For something `extent` tall, of which `opening` is in sight, below an `offset`."""

    track: Box
    opening: float
    extent: float

    def _thumb(self, offset: float) -> Box:
        track = self.track
        length = min(max(track.height * self.opening / self.extent, _SHORTEST_THUMB), track.height)
        top = track.y + (track.height - length) * offset / (self.extent - self.opening)
        return Box(track.x + 2, top, track.width - 4, length)

    def items(self, offset: float) -> list[Item]:
        if self.extent <= self.opening:
            return []
        thumb = rounded(self._thumb(offset), 0xFFA9AEB5, 0, 3)
        return [Rectangles(np.array([self.track]), BAND), thumb]

    def dragged(self, offset: float, start: float, y: float) -> float:
        """The offset after a drag from `start` to `y`. One begun beside the thumb fetches it."""
        if self.extent <= self.opening:
            return offset
        thumb = self._thumb(offset)
        grip = start if thumb.y <= start <= thumb.bottom else thumb.centre[1]
        travel = max(self.track.height - thumb.height, 1)
        return offset + (y - grip) * (self.extent - self.opening) / travel


class Scroller:
    def __init__(self) -> None:
        self.offset = 0.0
        self.body = Box(0, 0, 1, 1)
        """Where the list was last drawn."""
        self._bar = ScrollBar(self.body, 0, 0)
        self._grasped: tuple[float, float] | None = None
        """The offset and the pointer's y when the bar was pressed."""

    def place(self, body: Box, extent: float, gap: float = 0) -> list[Item]:
        """Stay within a list that is `extent` tall. Returns its bar, a `gap` beside the body."""
        self.body, self.offset = body, max(min(self.offset, extent - body.height), 0)
        track = body._replace(x=body.right + gap, width=BAR_WIDTH)
        self._bar = ScrollBar(track, body.height, extent)
        return self._bar.items(self.offset)

    def handle(self, event: Event) -> None:
        if event.type == "wheel":
            self.offset += event.amount * _NOTCH
        elif event.type == "press":
            on_bar = self._bar.track.holds(event.x, event.y)
            self._grasped = (self.offset, event.y) if on_bar else None
        if self._grasped and event.type in ("press", "drag"):
            self.offset = self._bar.dragged(*self._grasped, event.y)
        self.offset = max(self.offset, 0)

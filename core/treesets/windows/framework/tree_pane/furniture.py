"""What stands round the trees of a pane: its buttons, its scroll bar and its note."""

import math

import numpy as np

from treesets.drawing.colouring import Colouring
from treesets.drawing.paragraphs import SPACING, first_lines, stacked
from treesets.drawing.scene import FAINT, GREY, Box, Item, Rectangles
from treesets.drawing.text import text_width
from treesets.windows.framework.controls import BAND, SIZE, Button, painted_buttons, rounded
from treesets.windows.framework.tree_pane.cells import HEADER, Cells

NOTE_SIZE = SIZE - 2
BAR = 11.0
_BUTTON_SIZE = SIZE - 1
_BUTTON_HEIGHT = 19.0
_SHORTEST_THUMB = 24.0
_WIDEST_RAMP = 260.0
_USUAL_NOTE = 900.0  # points of text


class Furniture:
    """As it was last drawn."""

    def __init__(self) -> None:
        self.buttons: list[tuple[Box, Button]] = []
        self.track = self.note_box = Box(0, 0, 0, 0)
        self.note = ""

    def arrange(self, box: Box, buttons: list[Button], legend: str) -> Box:
        """The room that is left for the trees."""
        top = place_buttons(buttons, box)[-1][0].bottom - box.y
        footer = _note_height(box.width, legend)
        room = box.inset(0, top, BAR, footer)
        self.note_box = box._replace(y=room.bottom, height=footer)
        self.track = Box(room.right, room.y + HEADER, BAR, room.height - HEADER)
        return room

    def thumb(self, cells: Cells, offset: float) -> Box:
        """Of the scroll bar."""
        return thumb(self.track, offset, cells.opening[1], cells.extent[1])

    def items(self, cells: Cells, offset: float) -> list[Item]:
        items: list[Item] = []
        if cells.extent[1] > cells.opening[1]:
            items += scroll_bar(self.track, self.thumb(cells, offset))
        return [*items, note(self.note, self.note_box), *small_buttons(self.buttons)]


def cut_key(box: Box, key: Colouring | None) -> tuple[Box, list[Item]]:
    """What is left of a box above a legend or colour bar, and the items of that."""
    if key is None:
        return box, []
    width = box.width - 20 if key.groups is not None else min(box.width - 20, _WIDEST_RAMP)
    height = min(key.key_height(width, NOTE_SIZE), box.height / 4)
    own = Box(box.x + 10, box.bottom - height - 4, width, height)
    return box.inset(0, 0, 0, height + 4), key.key(own, NOTE_SIZE)


def place_buttons(buttons: list[Button], box: Box) -> list[tuple[Box, Button]]:
    """Along the top of the box, in as many rows as they need."""
    placed: list[tuple[Box, Button]] = []
    x, y = box.x + 7.5, box.y + 4.5
    for button in buttons:
        width = max(round(text_width(button[1].title, _BUTTON_SIZE)) + 12, 22)
        if placed and x + width > box.right:
            x, y = box.x + 7.5, y + _BUTTON_HEIGHT + 3
        placed.append((Box(x, y, width, _BUTTON_HEIGHT), button))
        x += width + 3
    return placed


def small_buttons(placed: list[tuple[Box, Button]]) -> list[Item]:
    return painted_buttons(placed, _BUTTON_SIZE, BAND, FAINT)


def thumb(track: Box, offset: float, opening: float, extent: float) -> Box:
    """Of an upright scroll bar."""
    length = min(max(track.height * opening / extent, _SHORTEST_THUMB), track.height)
    top = track.y + (track.height - length) * offset / (extent - opening)
    return Box(track.x + 2, top, track.width - 4, length)


def scroll_bar(track: Box, its_thumb: Box) -> list[Item]:
    return [Rectangles(np.array([track]), BAND), rounded(its_thumb, 0xFFA9AEB5, 0, 3)]


def _note_height(width: float, legend: str) -> float:
    """On the screen it is fixed, so that the trees keep their place when the words change."""
    lines = min(int(_USUAL_NOTE // max(width, 1)) + 1, 4)
    lines += math.ceil(text_width(legend, NOTE_SIZE) / max(width - 16, 100))
    return lines * SPACING * NOTE_SIZE + 4


def note(text: str, box: Box) -> Item:
    lines = first_lines(text, box.width - 16, NOTE_SIZE, int(box.height / SPACING / NOTE_SIZE))
    return stacked(lines, box.x + 10, box.y + 2, NOTE_SIZE, GREY)

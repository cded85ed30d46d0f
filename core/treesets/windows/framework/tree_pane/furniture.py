"""What stands round the trees of a pane: its buttons, its scroll bar and its note."""

import math

from treesets.drawing.colouring import Colouring
from treesets.drawing.paragraphs import SPACING, first_lines, stacked
from treesets.drawing.scene import GREY, Box, Item
from treesets.drawing.text import text_width
from treesets.windows.framework.controls import SIZE, Button, place_buttons, small_buttons
from treesets.windows.framework.scrolling import BAR_WIDTH, ScrollBar
from treesets.windows.framework.tree_pane.cells import HEADER, Cells

NOTE_SIZE = SIZE - 2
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
        room = box.inset(0, top, BAR_WIDTH, footer)
        self.note_box = box._replace(y=room.bottom, height=footer)
        self.track = Box(room.right, room.y + HEADER, BAR_WIDTH, room.height - HEADER)
        return room

    def scroll_bar(self, cells: Cells) -> ScrollBar:
        return ScrollBar(self.track, cells.opening[1], cells.extent[1])

    def items(self, cells: Cells, offset: float) -> list[Item]:
        bar = self.scroll_bar(cells).items(offset)
        return [*bar, note(self.note, self.note_box), *small_buttons(self.buttons)]


def cut_key(box: Box, key: Colouring | None) -> tuple[Box, list[Item]]:
    """What is left of a box above a legend or colour bar, and the items of that."""
    if key is None:
        return box, []
    width = box.width - 20 if key.groups is not None else min(box.width - 20, _WIDEST_RAMP)
    height = min(key.key_height(width, NOTE_SIZE), box.height / 4)
    own = Box(box.x + 10, box.bottom - height - 4, width, height)
    return box.inset(0, 0, 0, height + 4), key.key(own, NOTE_SIZE)


def _note_height(width: float, legend: str) -> float:
    """On the screen it is fixed, so that the trees keep their place when the words change."""
    lines = min(int(_USUAL_NOTE // max(width, 1)) + 1, 4)
    lines += math.ceil(text_width(legend, NOTE_SIZE) / max(width - 16, 100))
    return lines * SPACING * NOTE_SIZE + 4


def note(text: str, box: Box) -> Item:
    lines = first_lines(text, box.width - 16, NOTE_SIZE, int(box.height / SPACING / NOTE_SIZE))
    return stacked(lines, box.x + 10, box.y + 2, NOTE_SIZE, GREY)

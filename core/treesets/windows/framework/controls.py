"""The buttons above a view, the status line below it, and the notes that float over it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.drawing.paragraphs import SPACING, first_lines, stacked
from treesets.drawing.scene import (
    FAINT,
    GREY,
    INK,
    WHITE,
    Box,
    Item,
    Labels,
    Outline,
    Points,
    Rectangles,
    label,
)
from treesets.drawing.text import shortened, text_width, wrapped
from treesets.windows.framework.commands import Entry
from treesets.windows.framework.parts import Event, Hint, Pane

if TYPE_CHECKING:
    from treesets.windows.framework.view import View

SIZE = 12.0
LINE = SPACING * SIZE
ACCENT = 0xFF0072B2
BAND = 0xFFF3F4F6

Button = tuple[str, Entry]
"""A command's name, and the entry that gives it."""

_URGED = (0xFFFFEFC7, 0xFFE69F00)
"""The fill and the edge of a button that should catch the eye."""
_PATIENCE = 0.3
"""Seconds before work is worth showing."""
_BUTTON_HEIGHT, _SMALL_BUTTON_HEIGHT = 22.0, 19.0
_ROW = _BUTTON_HEIGHT + 6
_QUARTER = np.linspace(0, np.pi / 2, 5)


@lru_cache(maxsize=256)
def rounded(box: Box, fill: int, colour: int = FAINT, radius: float = 4) -> Outline:
    inner = box.inset(radius, radius, radius, radius)
    xs, ys = (inner.right, inner.x, inner.x, inner.right), (inner.bottom,) * 2 + (inner.y,) * 2
    angles = _QUARTER + np.pi / 2 * np.arange(4)[:, None]
    x, y = np.array([xs, ys])[..., None] + radius * np.array([np.cos(angles), np.sin(angles)])
    return Outline(np.column_stack([x.ravel(), y.ravel()]), colour, 1, fill)


def _painted_buttons(
    placed: Sequence[tuple[Box, Button]], size: float, fill: int, edge: int
) -> list[Item]:
    """The colours are those of a button that is neither checked nor urged."""
    items: list[Item] = []
    for box, (_, entry) in placed:
        colours = _URGED if entry.urged else (ACCENT, ACCENT) if entry.checked else (fill, edge)
        items.append(rounded(box, *colours))
    centres = np.array([box.centre for box, _ in placed])
    titles = [entry.title for _, (_, entry) in placed]
    inks = np.array([WHITE if entry.checked else INK for _, (_, entry) in placed], np.uint32)
    return [*items, Labels(centres, titles, size, inks, 0.5)] if placed else []


def place_buttons(buttons: list[Button], box: Box) -> list[tuple[Box, Button]]:
    """Along the top of the box, in as many rows as they need."""
    placed: list[tuple[Box, Button]] = []
    x, y = box.x + 7.5, box.y + 4.5
    for button in buttons:
        width = max(round(text_width(button[1].title, SIZE - 1)) + 12, 22)
        if placed and x + width > box.right:
            x, y = box.x + 7.5, y + _SMALL_BUTTON_HEIGHT + 3
        placed.append((Box(x, y, width, _SMALL_BUTTON_HEIGHT), button))
        x += width + 3
    return placed


def small_buttons(placed: list[tuple[Box, Button]]) -> list[Item]:
    return _painted_buttons(placed, SIZE - 1, BAND, FAINT)


def button_at(placed: Sequence[tuple[Box, Button]], x: float, y: float) -> Button | None:
    return next((button for box, button in placed if box.holds(x, y)), None)


def message(box: Box, text: str) -> list[Item]:
    """Words in the middle of a box, in place of a picture."""
    texts = first_lines(text, min(box.width - 24, 440), SIZE, max(int(box.height / LINE), 1))
    x, y = box.centre
    return [stacked(texts, x, y - len(texts) * LINE / 2, SIZE, GREY, align=0.5)]


def tooltip(hint: Hint, x: float, y: float, within: Box) -> list[Item]:
    items: list[Item] = [Points(np.array([hint.ring]), 7, 0, INK, 1.4)] if hint.ring else []
    if not hint.lines:
        return items
    texts = [part for text in hint.lines for part in wrapped(text, 340, SIZE)]
    width, height = max(text_width(text, SIZE) for text in texts) + 14, len(texts) * LINE + 8
    left = x + 16 if x + 16 + width < within.right else max(x - 12 - width, 0)
    top = y + 16 if y + 16 + height < within.bottom else max(y - 8 - height, 0)
    frame = rounded(Box(left, top, width, height), 0xF5FFFFFF, GREY)
    return [*items, frame, stacked(texts, left + 7, top + 4, SIZE)]


def purpose(view: "View", command: str) -> str:
    """The first sentence of its help, for the hint on a button."""
    return view.help(command).split(". ")[0].rstrip(".")


def described(view: "View") -> dict[str, Any]:
    """The toolbar, the panes' buttons and the status line, for a canvas that has real ones."""

    def row(name: str, entry: Entry) -> dict[str, Any]:
        return vars(entry) | {"command": name, "help": purpose(view, name)}

    task, share = view.jobs.status(older_than=_PATIENCE) or ("", None)
    return {
        "buttons": [
            row(*button) | {"leads": not place}
            for group in view.buttons()
            for place, button in enumerate(group)
        ],
        "placed": [row(*button) | {"box": box} for box, button in view.placed_buttons()],
        "status": view.status,
        "advice": view.advice(),
        "task": task,
        "share": share,
    }


class _Buttons(Pane["View"]):
    placed: Sequence[tuple[Box, Button]] = ()

    def _painted(self) -> list[Item]:
        return _painted_buttons(self.placed, SIZE, WHITE, 0xFFC2C6CC)

    def handle(self, event: Event) -> None:
        if event.type == "press" and (button := button_at(self.placed, event.x, event.y)):
            self.view.run(button[0], button[1].arguments)

    def hint(self, x: float, y: float) -> Hint:
        button = button_at(self.placed, x, y)
        if button is None:
            return Hint()
        return Hint("hand", (purpose(self.view, button[0]),))


class Toolbar(_Buttons):
    def arrange(self, width: float) -> float:
        """Place the view's groups of buttons, in as many rows as they need. Returns the height."""
        placed, x, y = [], 8.5, 5.5
        for group in filter(None, self.view.buttons()):
            widths = [round(text_width(entry.title, SIZE)) + 18 for _, entry in group]
            if x > 8.5 and x + sum(widths) + 3 * len(widths) > width:
                x, y = 8.5, y + _ROW
            for button, its_width in zip(group, widths, strict=True):
                placed.append((Box(x, y, its_width, _BUTTON_HEIGHT), button))
                x += its_width + 3
            x += 12
        self.placed = placed
        return y + _ROW - 0.5

    def draw(self, box: Box, printing: bool) -> list[Item]:
        bands = np.array([box, (box.x, box.bottom - 1, box.width, 1)])
        return [Rectangles(bands, np.array([BAND, FAINT], np.uint32)), *self._painted()]


class StatusLine(_Buttons):
    HEIGHT = 26.0

    def draw(self, box: Box, printing: bool) -> list[Item]:
        bands = np.array([box, (box.x, box.y, box.width, 1)])
        items: list[Item] = [Rectangles(bands, np.array([BAND, FAINT], np.uint32))]
        middle, room = box.centre[1] + 0.5, box.width - 16
        working = self.view.jobs.status(older_than=_PATIENCE)
        self.placed = []
        if working:
            task, share = working
            cancel = Box(box.right - 68.5, box.y + 3.5, 60, box.height - 6)
            bar = Box(cancel.x - 130, middle - 4, 120, 8)
            self.placed = [(cancel, ("cancel", Entry("Cancel")))]
            if share is not None:
                filled = np.array([bar, bar._replace(width=bar.width * min(share, 1))])
                items.append(Rectangles(filled, np.array([FAINT, ACCENT], np.uint32)))
            right = (cancel.x if share is None else bar.x) - 10
            items.append(label(right, middle, task, SIZE, INK, 1))
            room = right - text_width(task, SIZE) - 30
        words = shortened(self.view.status or self.view.advice(), max(room, 0), SIZE)
        ink = INK if self.view.status else GREY
        return [*items, label(box.x + 8, middle, words, SIZE, ink), *self._painted()]

    def hint(self, x: float, y: float) -> Hint:
        if button_at(self.placed, x, y) or not self.view.status:
            return super().hint(x, y)
        return Hint(lines=(self.view.status,))

"""What the map of trees and the map of taxa share: their arrangement and their mouse."""

from collections.abc import Callable

import numpy as np

from treesets.drawing.colouring import Colouring
from treesets.drawing.paragraphs import filling
from treesets.drawing.scene import GREY, INK, Box, Item, label
from treesets.drawing.shepard import stress_words
from treesets.drawing.text import shortened, text_width
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.controls import SIZE
from treesets.windows.framework.navigation import Navigation
from treesets.windows.framework.parts import Event, Hint, Owner, Pane
from treesets.windows.framework.topics import Topic

SMALL = SIZE - 1
_HEADER = 40.0
_NOTE_SPACING = 1.3


def dimensions_setting() -> Setting[str]:
    return Setting(
        "setDimensions",
        "2",
        "Sets the map's dimensions.",
        "Map/Dimensions",
        choices={"2": "2-D", "3": "3-D"},
        topic=Topic.DIMENSIONS,
    )


class ScatterPane(Pane[Owner]):
    """A heading, an area of points, and below that a colour key with a remark beside it."""

    key_height: float
    key_gap: float
    """Between the key and the remark."""

    def __init__(
        self,
        view: Owner,
        selected: Callable[[], np.ndarray],
        select: Callable[[np.ndarray, bool], None],
    ) -> None:
        self.navigation = Navigation(view, selected, select)
        super().__init__(view)
        self._key = self._area = self.box

    # What each kind of map supplies.

    def _key_width(self, area: Box) -> float:
        raise NotImplementedError

    def _colouring_shown(self) -> Colouring | None:
        raise NotImplementedError

    def _has_points(self) -> bool:
        raise NotImplementedError

    def _targets(self, event: Event) -> np.ndarray:
        """Where on the screen each of the points that can be selected is caught by an event."""
        raise NotImplementedError

    def _pick_category(self, members: np.ndarray, adding: bool) -> None:
        """A click on an entry of the key, whose points `members` masks."""
        raise NotImplementedError

    def _clear_selection(self) -> None:
        raise NotImplementedError

    def _hint_among_points(self, x: float, y: float) -> Hint:
        raise NotImplementedError

    # Drawing.

    def _divide(self, box: Box, colouring: Colouring, printing: bool) -> tuple[Box, Box]:
        """The boxes of the points and of the key. Those on the screen are kept for the mouse."""
        width = self._key_width(box.inset(10, 0, 8, 0))
        height = max(self.key_height, colouring.least_key_height(width, SMALL))
        area = box.inset(10, _HEADER, 8, height + 14)
        key = Box(area.x, area.bottom + 8, width, height)
        if not printing:
            self._area, self._key = area, key
        return area, key

    def _heading(
        self, box: Box, title: str, method: str, stress: float | None, estimated: bool
    ) -> list[Item]:
        fit = "" if stress is None else stress_words(stress, estimated)
        title = shortened(title, box.width - text_width(fit, SIZE) - 34, SIZE, bold=True)
        return [
            label(box.x + 10, box.y + 15, title, SIZE, bold=True),
            label(box.right - 8, box.y + 15, fit, SIZE, INK, 1),
            label(box.x + 10, box.y + 31, shortened(method, box.width - 20, SMALL), SMALL, GREY),
        ]

    def _footer(
        self, area: Box, key: Box, colouring: Colouring, trouble: str, remark: str
    ) -> list[Item]:
        """The key, or else why the colours are not those asked for, and the remark."""
        # Text starts a little down, and its last line may run into the margin below.
        line = _NOTE_SPACING * SMALL
        notes = Box(area.x, key.y + 0.05 * line, area.width, key.height + line)
        in_place_of_key = notes._replace(width=key.width)
        beside_key = notes.inset(key.width + self.key_gap, 0, 0, 0)
        return [
            *(
                filling(trouble, in_place_of_key, SMALL, INK, _NOTE_SPACING)
                or colouring.key(key, SMALL)
            ),
            *filling(remark, beside_key, SMALL, GREY, _NOTE_SPACING),
        ]

    # The mouse.

    def _category_at(self, x: float, y: float) -> np.ndarray | None:
        """A mask of the points of the key's entry at a place."""
        colouring = self._colouring_shown()
        if colouring is None or not self._key.holds(x, y):
            return None
        group = colouring.category_at(x, y, self._key, SMALL)
        return None if group is None else np.equal(np.asarray(colouring.groups), group)

    def handle(self, event: Event) -> None:
        if event.key == "escape":
            self._clear_selection()
        elif not self._has_points():
            return
        elif event.type == "press" and not self._area.holds(event.x, event.y):
            if (members := self._category_at(event.x, event.y)) is not None:
                self._pick_category(members, event.shift)
        else:
            self.navigation.handle(event, self._targets(event))

    def hint(self, x: float, y: float) -> Hint:
        if not self._has_points():
            return Hint()
        if self._area.holds(x, y):
            return self._hint_among_points(x, y)
        if self._category_at(x, y) is None:
            return Hint()
        return Hint("hand", (f"Select these {self.view.shows}",))

"""The pane at the foot of the window that compares ages, a clade to a row."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing.age_chart import AgeChart, telling_clades, verdict
from treesets.drawing.figures.ages import chart_within
from treesets.drawing.moving import moved, seen_through
from treesets.drawing.paragraphs import SPACING, first_lines, stacked
from treesets.drawing.scene import FAINT, Box, Item, Rectangles
from treesets.runtime.errors import listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Entry
from treesets.windows.framework.controls import SIZE, Button
from treesets.windows.framework.parts import Event, Hint, Pane
from treesets.windows.framework.tree_pane import furniture
from treesets.windows.tree_set.dated.comparing import SLOT, AgeChoice, Compared

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

_SHARE = 0.45
_FONT = SIZE - 1
_MARGIN = 10.0
_BUTTON_ROOM = 190.0
_NOTCH = 45.0


class AgePane(Pane["TreeSetView"]):
    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.choice = AgeChoice(view)
        self.offset = 0.0
        """How far the rows are scrolled."""
        self._chart: AgeChart | None = None
        self._clades: list[int] = []
        self._rows: dict[int, list[Item]] = {}
        self._buttons: list[tuple[Box, Button]] = []
        self._body = self._track = self.box
        self._dragging = False

    def cut(self, box: Box) -> tuple[Box, Box]:
        """What is left of a box, and its own part."""
        height = round(_SHARE * box.height)
        return box.inset(0, 0, 0, height), box.inset(0, box.height - height, 0, 0)

    def draw(self, box: Box, printing: bool) -> list[Item]:
        items: list[Item] = [Rectangles(np.array([box._replace(height=1)]), FAINT)]
        compared = self.choice.compared
        if not printing:
            corner = box.inset(box.width - _BUTTON_ROOM, 2, 0, 0)
            placed = furniture.place_buttons(self._button_list(), corner)
            shift = box.right - _MARGIN - placed[-1][0].right
            self._buttons = [(its._replace(x=its.x + shift), button) for its, button in placed]
            items += furniture.small_buttons(self._buttons)
        if compared is None:
            self._chart = None
            trouble = self.view.jobs.failures.get(SLOT) or self.view.worded(self.choice.trouble)
            return items + controls.message(box, trouble or "Comparing the ages…")
        room = box.inset(_MARGIN, 6, _MARGIN, 0)
        if printing:
            chart, _ = chart_within(compared.found, room.width, room.height, compared.colours)
            return items + moved(chart, room.x, room.y)
        return items + self._scrolled(compared, room)

    def _button_list(self) -> list[Button]:
        source = self.view.source
        unread = bool(source.files) and not source.node_values
        traits = [("setNodeValues", Entry("Read Traits", ("on",)))] if unread else []
        closing = ("compareAges", Entry("×", ("none",)))
        return [*traits, ("exportAges", Entry("Export…")), closing]

    def _scrolled(self, compared: Compared, box: Box) -> list[Item]:
        found, width = compared.found, box.width - furniture.BAR
        if self._chart is None or self._chart.found is not found:
            self._clades, self.offset = telling_clades(found), 0
        if self._chart is None or self._chart.found is not found or width != self._body.width:
            self._chart, self._rows = AgeChart(found, width, _FONT, compared.colours), {}
        chart = self._chart
        lines = first_lines(" ".join(self._words(chart)), width - _BUTTON_ROOM, _FONT, 3)
        y = box.y + max(len(lines), 2) * SPACING * _FONT
        key = Box(box.x, y, width, chart.key.key_height(width, _FONT))
        top = key.bottom + chart.header_height
        self._body = body = Box(box.x, top, width, max(box.bottom - top, 1))
        self._track = Box(body.right + 4, top, furniture.BAR, body.height)
        extent = len(self._clades) * chart.row_height
        self.offset = max(min(self.offset, extent - body.height), 0)
        items = [
            stacked(lines, box.x, box.y, _FONT),
            *chart.key.key(key, _FONT),
            *moved(chart.header(0), box.x, key.bottom),
        ]
        first, last = (int((self.offset + y) / chart.row_height) for y in (0, body.height))
        for place, clade in enumerate(self._clades[first : last + 1], first):
            if clade not in self._rows:
                self._rows[clade] = chart.row(clade, 0)
            y = top + place * chart.row_height - self.offset
            items += seen_through(moved(self._rows[clade], box.x, y), body)
        if extent > body.height:
            thumb = furniture.thumb(self._track, self.offset, body.height, extent)
            items += furniture.scroll_bar(self._track, thumb)
        return items

    def _words(self, chart: AgeChart) -> tuple[str, ...]:
        return self.view.worded(verdict(chart.found)), chart.caption(), "Export writes the table."

    def placed_buttons(self) -> list[tuple[Box, Button]]:
        return self._buttons

    def _button_at(self, x: float, y: float) -> Button | None:
        return next((button for box, button in self._buttons if box.holds(x, y)), None)

    def _taxa_at(self, x: float, y: float) -> list[str]:
        """Those of the clade in a row, unless it is the root or a tip."""
        if self._chart is None or not self._body.holds(x, y):
            return []
        place = int((y - self._body.y + self.offset) / self._chart.row_height)
        if not 0 < place < len(self._clades):
            return []
        found = self._chart.found
        taxa = found.clades[self._clades[place]].tolist()
        return [found.trees.taxa[taxon] for taxon in taxa] if len(taxa) > 1 else []

    def handle(self, event: Event) -> None:
        if event.type == "wheel":
            self.offset += event.amount * _NOTCH
        elif event.type == "press":
            self._dragging = self._track.holds(event.x, event.y)
            if button := self._button_at(event.x, event.y):
                self.view.run(button[0], button[1].arguments)
            elif taxa := self._taxa_at(event.x, event.y):
                self.view.taxa.show_split(taxa)
        if self._dragging and self._chart and event.type in ("press", "drag"):
            share = (event.y - self._track.y) / self._track.height
            self.offset = share * len(self._clades) * self._chart.row_height - self._body.height / 2
        self.offset = max(self.offset, 0)

    def hint(self, x: float, y: float) -> Hint:
        if button := self._button_at(x, y):
            return Hint("hand", (self.view.help(button[0]).split(". ")[0].rstrip("."),))
        if taxa := self._taxa_at(x, y):
            names = listing(map(taxon_key, taxa), 8)
            return Hint("hand", (names, "Click to pick these taxa out in the trees"))
        if self._chart and y < self._body.y:
            return Hint(lines=self._words(self._chart))
        return Hint()

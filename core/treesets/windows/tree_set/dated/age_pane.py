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
from treesets.windows.framework.controls import (
    SIZE,
    Button,
)
from treesets.windows.framework.parts import Event, Hint, Pane
from treesets.windows.framework.scrolling import BAR_WIDTH, Scroller
from treesets.windows.tree_set.dated.comparing import SLOT, AgeChoice, Compared

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

_SHARE = 0.45
_FONT = SIZE - 1
_MARGIN = 10.0
_BUTTON_ROOM = 190.0


class AgePane(Pane["TreeSetView"]):
    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.choice = AgeChoice(view)
        self.scroller = Scroller()
        self._chart: AgeChart | None = None
        self._clades: list[int] = []
        self._rows: dict[int, list[Item]] = {}
        self._buttons: list[tuple[Box, Button]] = []

    def cut(self, box: Box) -> tuple[Box, Box]:
        """What is left of a box, and its own part."""
        return box.cut_foot(round(_SHARE * box.height))

    def draw(self, box: Box, printing: bool) -> list[Item]:
        items: list[Item] = [Rectangles(np.array([box._replace(height=1)]), FAINT)]
        compared = self.choice.compared
        if not printing:
            corner = box.inset(box.width - _BUTTON_ROOM, 2, 0, 0)
            placed = controls.place_buttons(self._button_list(), corner)
            shift = box.right - _MARGIN - placed[-1][0].right
            self._buttons = [(its._replace(x=its.x + shift), button) for its, button in placed]
            items += controls.small_buttons(self._buttons)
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
        found, scroller, width = compared.found, self.scroller, box.width - BAR_WIDTH
        if self._chart is None or self._chart.found is not found:
            self._clades, scroller.offset = telling_clades(found), 0
        if self._chart is None or self._chart.found is not found or width != scroller.body.width:
            self._chart, self._rows = AgeChart(found, width, _FONT, compared.colours), {}
        chart = self._chart
        lines = first_lines(" ".join(self._words(chart)), width - _BUTTON_ROOM, _FONT, 3)
        y = box.y + max(len(lines), 2) * SPACING * _FONT
        key = Box(box.x, y, width, chart.key.key_height(width, _FONT))
        top = key.bottom + chart.header_height
        body = Box(box.x, top, width, max(box.bottom - top, 1))
        bar = scroller.place(body, len(self._clades) * chart.row_height, gap=4)
        items = [
            stacked(lines, box.x, box.y, _FONT),
            *chart.key.key(key, _FONT),
            *moved(chart.header(0), box.x, key.bottom),
        ]
        first, last = (int((scroller.offset + y) / chart.row_height) for y in (0, body.height))
        for place, clade in enumerate(self._clades[first : last + 1], first):
            if clade not in self._rows:
                self._rows[clade] = chart.row(clade, 0)
            y = top + place * chart.row_height - scroller.offset
            items += seen_through(moved(self._rows[clade], box.x, y), body)
        return items + bar

    def _words(self, chart: AgeChart) -> tuple[str, ...]:
        return self.view.worded(verdict(chart.found)), chart.caption(), "Export writes the table."

    def placed_buttons(self) -> list[tuple[Box, Button]]:
        return self._buttons

    def _taxa_at(self, x: float, y: float) -> list[str]:
        """Those of the clade in a row, unless it is the root or a tip."""
        if self._chart is None or not self.scroller.body.holds(x, y):
            return []
        place = int((y - self.scroller.body.y + self.scroller.offset) / self._chart.row_height)
        if not 0 < place < len(self._clades):
            return []
        found = self._chart.found
        taxa = found.clades[self._clades[place]].tolist()
        return [found.trees.taxa[taxon] for taxon in taxa] if len(taxa) > 1 else []

    def handle(self, event: Event) -> None:
        self.scroller.handle(event)
        if event.type == "press":
            if button := controls.button_at(self._buttons, event.x, event.y):
                self.view.run(button[0], button[1].arguments)
            elif taxa := self._taxa_at(event.x, event.y):
                self.view.taxa.show_split(taxa)

    def hint(self, x: float, y: float) -> Hint:
        if button := controls.button_at(self._buttons, x, y):
            return Hint("hand", (controls.purpose(self.view, button[0]),))
        if taxa := self._taxa_at(x, y):
            names = listing(map(taxon_key, taxa), 8)
            return Hint("hand", (names, "Click to pick these taxa out in the trees"))
        if self._chart and y < self.scroller.body.y:
            return Hint(lines=self._words(self._chart))
        return Hint()

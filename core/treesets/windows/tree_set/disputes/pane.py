"""The pane that lists the disputes, at the right of the window."""

from typing import TYPE_CHECKING, Any

import numpy as np

from treesets.analysis.clade_names import SPANNED
from treesets.analysis.disputes.results import Disputes
from treesets.drawing.moving import moved, seen_through
from treesets.drawing.scene import FAINT, GREY, Box, Item, Rectangles, label
from treesets.drawing.text import shortened
from treesets.runtime.errors import TreesetsError, counted
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Entry
from treesets.windows.framework.controls import LINE, SIZE, Button, button_at, purpose
from treesets.windows.framework.parts import Event, Hint, Pane
from treesets.windows.framework.scrolling import BAR_WIDTH, Scroller
from treesets.windows.framework.topics import Topic
from treesets.windows.tree_set.disputes.choice import BACK
from treesets.windows.tree_set.disputes.rows import MARGIN, Row, card_row, rows_of

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

_SHARE, _WIDEST = 0.31, 430
_HEADER = 44.0
_SMALLEST_PRINT = 5.0
_CLOSE: Button = ("setDisputes", Entry("×", ("off",)))


class DisputePane(Pane["TreeSetView"]):
    def __init__(self, view: "TreeSetView") -> None:
        super().__init__(view)
        self.rows: list[Row] = []
        self.scroller = Scroller()
        self._tops = np.zeros(1)
        self._made_for: tuple[Any, ...] = ()
        self._close = self.box
        self._reveal = False

    def cut(self, box: Box) -> tuple[Box, Box]:
        """What is left of a box, and its own part."""
        width = round(min(_SHARE * box.width, _WIDEST))
        return box.inset(0, 0, width, 0), box.inset(box.width - width, 0, 0, 0)

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.DISPUTE, Topic.DISPUTES):
            self._reveal = True
        elif topic in (Topic.TREES, Topic.DISPUTE_TERMS):
            self.rows, self._made_for = [], ()

    def draw(self, box: Box, printing: bool) -> list[Item]:
        disputes, body = self.view.disputes, box.inset(1, _HEADER, 0, 0)
        x, edge = box.x + MARGIN, Rectangles(np.array([box._replace(width=1)]), FAINT)
        title = shortened("What the trees disagree about", box.width - 40, SIZE, bold=True)
        detail = shortened(self._detail(printing), box.width - 16, SIZE - 1)
        items: list[Item] = [
            edge,
            label(x, box.y + 15, title, SIZE, bold=True),
            label(x, box.y + 31, detail, SIZE - 1, GREY),
        ]
        if not printing:
            self._close = Box(box.right - 24, box.y + 3, 24, 24)
            items.append(label(*self._close.centre, "×", SIZE + 3, GREY, 0.5))
        try:
            found = disputes.found.get()
        except TreesetsError as error:
            return items + controls.message(body, str(error))
        if found is None:
            return items + controls.message(body, "Finding the disputes…")
        return items + (self._printed(found, body) if printing else self._scrolled(found, body))

    def _detail(self, printing: bool) -> str:
        disputes = self.view.disputes
        if disputes.mapped:
            return f"The {self.view.kind} shows dispute {disputes.mapped} alone."
        if printing or not disputes.found.value:
            return ""
        if disputes.chosen is None:
            return "Click a dispute to see its rival answers."
        return "Click an answer to select its trees."

    def _overview(self, found: Disputes) -> str:
        said = [self.view.worded(found.overview), self.view.worded(found.caution)]
        if found.rooted and len(found):
            said.append("They are over clades, so the root counts.")
        elif self.view.disputes.ignores_root:
            said.append("The trees look unrooted. If not, see Tree Set > Root and Collapse.")
        if found.same_taxa and any(" to " in str(dispute.sentence) for dispute in found):
            said.append("“A to B” runs down the consensus of all the trees.")
        elif any(" clade" in str(dispute.sentence) for dispute in found if not found.same_taxa):
            said.append(SPANNED)
        return " ".join(filter(None, said))

    def _buttons(self) -> list[Button]:
        disputes = self.view.disputes
        if disputes.mapped:
            return [BACK]
        return [] if disputes.obstacle() else [("mapDispute", Entry("Map This Dispute Alone"))]

    def _scrolled(self, found: Disputes, box: Box) -> list[Item]:
        scroller, body = self.scroller, box.inset(0, 0, BAR_WIDTH, 0)
        chosen, buttons = self.view.disputes.chosen, self._buttons()
        if (state := (found, chosen, buttons, body.width)) != self._made_for:
            self.rows = rows_of(found, self._overview(found), chosen, buttons, body.width)
            self._made_for = state
            self._tops = np.cumsum([0, *(row.height for row in self.rows)])
        tops = self._tops
        for row, top in zip(self.rows, tops, strict=False):
            if row.card and self._reveal:
                scroller.offset = min(max(scroller.offset, top + row.height - body.height), top)
        bar, self._reveal = scroller.place(body, tops[-1]), False
        items: list[Item] = []
        for row, top in zip(self.rows, tops - scroller.offset, strict=False):
            if -row.height < top < body.height:
                items += seen_through(moved(row.items, body.x, body.y + top), body)
        return items + bar

    def _printed(self, found: Disputes, box: Box) -> list[Item]:
        """The chosen dispute's card, whole, and as many of the other rows as there is room for."""
        chosen, room = self.view.disputes.chosen, box.height - 2 * LINE
        rows, size = rows_of(found, self._overview(found), chosen, [], box.width), SIZE
        card = next((row for row in rows if row.card), None)
        kept = []
        if card and chosen:
            place = rows.index(card)
            while card.height > room and size > _SMALLEST_PRINT:
                size -= 0.5
                card = card_row(chosen, [], box.width, size)
            rows[place], kept, room = card, [card], room - card.height
        for row in rows:
            if row is not card and (room := room - row.height) >= 0:
                kept.append(row)
        items: list[Item] = []
        y = box.y
        for row in sorted(kept, key=rows.index):
            items += moved(row.items, box.x, y)
            y += row.height
        if more := len(found) - len({row.dispute.number for row in kept if row.dispute}):
            words = f"Not shown: {counted(more, 'more dispute')}."
            items.append(label(box.x + MARGIN, y + LINE, words, SIZE - 1, GREY))
        return items

    # The mouse.

    def placed_buttons(self) -> list[tuple[Box, Button]]:
        placed, body = [(self._close, _CLOSE)], self.scroller.body
        rows = self.rows if self.view.disputes.found.value else []
        for row, top in zip(rows, self._tops, strict=False):
            for box, button in row.buttons:
                box = box._replace(x=body.x + box.x, y=body.y + top - self.scroller.offset + box.y)
                if body.y <= box.y and box.bottom <= body.bottom:
                    placed.append((box, button))
        return placed

    def _action_at(self, x: float, y: float) -> tuple[Button, str] | None:
        """The command that a click would give, and what to say of it."""
        if self._close.holds(x, y):
            return _CLOSE, "Close the Disputes pane"
        body = self.scroller.body
        y_in_list = y - body.y + self.scroller.offset
        index = int(np.searchsorted(self._tops, y_in_list, "right")) - 1
        if not (body.holds(x, y) and index < len(self.rows)):
            return None
        row, x, y = self.rows[index], x - body.x, y_in_list - self._tops[index]
        if row.dispute is None:
            return None
        if row.card is None:
            words = "Mark it on the consensus, and colour the trees by their answers"
            return ("chooseDispute", Entry("", (row.dispute.label,))), words
        if button := button_at(row.buttons, x, y):
            return button, purpose(self.view, button[0])
        if alternative := row.alternative_at(x, y):
            entry = Entry("", tuple(map(str, alternative)))
            return ("selectAlternative", entry), "Select the trees with this answer; Shift adds"
        return (("chooseDispute", Entry("")), "Put this dispute away") if y < 2 * LINE else None

    def handle(self, event: Event) -> None:
        self.scroller.handle(event)
        first_click = event.type == "press" and event.clicks < 2
        if first_click and (action := self._action_at(event.x, event.y)):
            self._give(action[0], event.shift)

    def _give(self, button: Button, adding: bool) -> None:
        (name, entry), selections = button, self.view.selections
        before = selections.mask()
        self.view.run(name, entry.arguments)
        if adding and name == "selectAlternative":
            selections.select(before | selections.mask())

    def hint(self, x: float, y: float) -> Hint:
        action = self._action_at(x, y)
        return Hint("hand", (action[1],)) if action else Hint()

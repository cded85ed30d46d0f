"""The rows of the Disputes pane: a sentence for each dispute, and a card for the chosen one."""

from dataclasses import dataclass, field

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.group_names import Phrase
from treesets.drawing.disputes.alternative_colours import ALTERNATIVE_COLOURS
from treesets.drawing.disputes.card import Card, draw_card
from treesets.drawing.disputes.marks import badge, dispute_colour
from treesets.drawing.paragraphs import SPACING
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import FAINT, GREY, Box, Item, Points, Rectangles
from treesets.windows.framework.commands import Entry
from treesets.windows.framework.controls import SIZE, Button, place_buttons, small_buttons

MARGIN = 10.0
_PAD = 7.0
_CHOSEN_FILL = 0xFFF7F9FC


@dataclass(frozen=True, eq=False)
class Row:
    """Its top left corner is at 0, 0."""

    items: list[Item]
    height: float
    dispute: Dispute | None = None
    card: Card | None = None
    buttons: list[tuple[Box, Button]] = field(default_factory=list)

    def alternative_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The arguments of `selectAlternative` for the small tree, or the place in it, here."""
        if self.card is None:
            return None
        for number, (box, sketch) in enumerate(self.card.sketches, 1):
            if not box.holds(x, y):
                continue
            if sketch.wanderer is None:
                return number, 1
            discs = [item.xy[0] for item in self.card.items if isinstance(item, Points)]
            away = [np.hypot(x - dx, 4 * (y - dy)) for dx, dy in discs if box.holds(dx, dy)]
            # A place's name is level with its disc, so height counts for most.
            return (int(np.argmin(away)) + 1, number) if away else None
        return None


def rows_of(
    found: Disputes, overview: str, chosen: Dispute | None, buttons: list[Button], width: float
) -> list[Row]:
    """The overview, and then each dispute. Only that which is chosen shows its parts."""
    lines = phrase_lines(Phrase() + overview, width - 2 * MARGIN, SIZE - 1)
    height = len(lines) * SPACING * (SIZE - 1) + _PAD
    rows = [Row(phrase_items(lines, MARGIN, 0, SIZE - 1, GREY), height)]
    for dispute in found:
        parts = dispute.parts if chosen and chosen.number == dispute.number else ()
        rows += [
            card_row(each, buttons, width, SIZE) if each is chosen else _brief(each, width, SIZE)
            for each in (dispute, *parts)
        ]
    return rows


def _rule(width: float) -> Item:
    return Rectangles(np.array([[0, 0, width, 1.0]]), FAINT)


def _brief(dispute: Dispute, width: float, size: float) -> Row:
    left = MARGIN + (1.5 * size if dispute.letter else 0)
    indent, line = left + 2.4 * size, SPACING * size
    lines = phrase_lines(dispute.sentence, width - indent - MARGIN, size)
    items = [
        _rule(width),
        *badge(dispute, left + 0.8 * size, _PAD + line / 2, 1.15 * size, dispute_colour(dispute)),
        *phrase_items(lines, indent, _PAD, size),
    ]
    return Row(items, len(lines) * line + 2 * _PAD, dispute)


def card_row(dispute: Dispute, buttons: list[Button], width: float, size: float) -> Row:
    card = draw_card(dispute, MARGIN, _PAD, width - 2 * MARGIN, size, ALTERNATIVE_COLOURS)
    if buttons and not dispute.sketches:
        buttons = [*buttons, ("selectAlternative", Entry("Select Trees with the Branch", ("1",)))]
    placed = place_buttons(buttons, Box(2, card.box.bottom, width - 4, 0))
    height = (placed[-1][0] if placed else card.box).bottom + _PAD
    backdrop = [
        Rectangles(np.array([[0, 0, width, height]]), _CHOSEN_FILL),
        Rectangles(np.array([[0, 0, 3, height]]), dispute_colour(dispute)),
    ]
    items = [*backdrop, _rule(width), *card.items, *small_buttons(placed)]
    return Row(items, height, dispute, card, placed)

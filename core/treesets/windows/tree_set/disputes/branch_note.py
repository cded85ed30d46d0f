"""The strip below a window that says why a branch is weak."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.disputes.weak_branches import BranchReport, explain_branch, explain_taxa
from treesets.analysis.group_names import Phrase
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import FAINT, GREY, Box, Item, Rectangles, label
from treesets.drawing.text import text_width
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree import taxon_key
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Entry, command
from treesets.windows.framework.controls import (
    LINE,
    SIZE,
    Button,
)
from treesets.windows.framework.findings import Finding, Work
from treesets.windows.framework.parts import Event, Hint, Pane
from treesets.windows.framework.topics import Topic
from treesets.windows.framework.tree_pane.spots import Spot

if TYPE_CHECKING:
    from treesets.windows.tree_set.view import TreeSetView

_FILL = 0xFFFFFBEF
_HEADER, _MARGIN = 27.0, 10.0
_FEWEST_LINES = 2  # so that the panes above seldom move again when the answer comes
_MOST_BUTTONS = 4


class BranchNote(Pane["TreeSetView"]):
    """Announces BRANCH."""

    def __init__(self, view: "TreeSetView") -> None:
        outdated_by = (Topic.BRANCH, Topic.TREES, Topic.DISPUTES)
        self.report = Finding(view, Topic.BRANCH_REPORT, outdated_by, self._plan, eager=True)
        super().__init__(view)
        self.names: frozenset[str] = frozenset()
        """The taxa beyond the branch, as `taxon_key` spells them."""
        self._clicked: Spot | None = None
        self._buttons: list[tuple[Box, Button]] = []

    @command("restoreBranch", saved=lambda part: [sorted(part.names)] if part.names else [])
    def ask(self, *taxon: str) -> None:
        """Gives back a saved question about a branch, without waiting for the answer."""
        self._ask(taxon, None)

    def ask_about(self, branch: Spot) -> None:
        self._ask(branch.names, branch)

    def _ask(self, taxa: Sequence[str], clicked: Spot | None) -> None:
        self.names, self._clicked = frozenset(map(taxon_key, taxa)), clicked
        if self.names:
            self.view.disputes.start()
        self.view.announce(Topic.BRANCH)

    @command("explainBranch")
    def _explain(self, *taxon: str) -> None:
        """Says why the branch that parts these taxa from the rest is weak.

        Without taxa, it puts the answer away.
        """
        if not taxon:
            self.ask()
            return
        trees = self.view.source.need()
        self.ask(*[trees.taxa[trees.taxon_id(name)] for name in taxon])
        self.view.say(str(self.report.need("trees", self.view.disputes.found.slot).text))

    def notice(self, topic: Topic) -> None:
        if self.names and topic is Topic.TAXA and self.view.taxa.names != self.names:
            self.ask()
        elif self.names and topic in (Topic.TREES, Topic.DISPUTE_TERMS):
            self._clicked = None
            self.view.disputes.start()

    def _plan(self) -> Work[BranchReport] | None:
        found, names = self.view.disputes.found.value, self.names
        if found is None or not names:
            return None
        rooted, clicked = self.view.measure.rooted, self._clicked
        if clicked and (tree := clicked.tree) and not found.same_taxa:
            # Which trees can tell depends on the groups around the branch in that very tree.
            return lambda: explain_branch(found, tree, clicked.node)
        return lambda: explain_taxa(found, names, rooted)

    def _lines(self, width: float) -> list[Phrase]:
        try:
            self.view.disputes.found.get()
            report = self.report.get()
            text = report.text if report else Phrase() + "Working it out…"
        except TreesetsError as error:
            text = Phrase() + str(error)
        return phrase_lines(text, width - 2 * _MARGIN, SIZE)

    def cut(self, box: Box) -> tuple[Box, Box]:
        """What is left of a box, and its own part."""
        height = round(_HEADER + max(len(self._lines(box.width)), _FEWEST_LINES) * LINE + 6)
        return box.cut_foot(height)

    def draw(self, box: Box, printing: bool) -> list[Item]:
        title = f"This branch among all {counted(len(self.view.source.keys), 'tree')}"
        if printing:
            title = title.replace("This", "The chosen")
        items: list[Item] = [
            Rectangles(np.array([box]), _FILL),
            Rectangles(np.array([box._replace(height=1)]), FAINT),
            label(box.x + _MARGIN, box.y + 14, title, SIZE, bold=True),
            *phrase_items(self._lines(box.width), box.x + _MARGIN, box.y + _HEADER, SIZE),
        ]
        if printing:
            return items
        disputes = self.report.value.disputes if self.report.value else ()
        buttons = [
            ("chooseDispute", Entry(f"Show Dispute {each.label}", (each.label,)))
            for each in disputes[:_MOST_BUTTONS]
        ]
        beside = box.inset(text_width(title, SIZE, bold=True) + 2 * _MARGIN, 0, 24, 0)
        placed = controls.place_buttons(buttons, beside)
        close = Box(box.right - 24, box.y + 2, 24, 24)
        self._buttons = [*placed, (close, ("explainBranch", Entry("×")))]
        cross = label(*close.centre, "×", SIZE + 3, GREY, 0.5)
        return [*items, *controls.small_buttons(placed), cross]

    def placed_buttons(self) -> list[tuple[Box, Button]]:
        return self._buttons

    def handle(self, event: Event) -> None:
        if event.type == "press" and (
            button := controls.button_at(self._buttons, event.x, event.y)
        ):
            self.view.run(button[0], button[1].arguments)

    def hint(self, x: float, y: float) -> Hint:
        return Hint("hand") if controls.button_at(self._buttons, x, y) else Hint()

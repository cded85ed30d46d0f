"""The viewer's tree, and the one that it is compared with."""

from typing import TYPE_CHECKING

from treesets.drawing.scene import Box, Item
from treesets.drawing.trees.comparison import Panel
from treesets.drawing.trees.time_axis import Dates
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.dating import has_ages
from treesets.trees.tree_set import TreeSet
from treesets.windows.framework import controls
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.commands import Question, command
from treesets.windows.framework.parts import Event, Hint
from treesets.windows.framework.topics import Topic
from treesets.windows.framework.tree_pane.pane import TreePane, support_setting
from treesets.windows.framework.tree_pane.spots import Spot

if TYPE_CHECKING:
    from treesets.windows.tree.view import TreeView

_KEYS = {"left": "previousTree", "right": "nextTree"}


class ViewerPane(TreePane["TreeView"]):
    view: "TreeView"
    fills_window = True
    number = 1
    other = 0
    """The number of the tree beside it, or 0."""
    show_support = support_setting("Tree")

    def notice(self, topic: Topic) -> None:
        if topic is Topic.TREES and (trees := self.view.source.trees):
            if max(self.number, self.other) > len(trees):
                self.view.say(f"There is no tree {max(self.number, self.other):,} any more.")
            self.number, self.other = min(self.number, len(trees)), min(self.other, len(trees))
        if topic in (Topic.TREES, Topic.LAYOUT, Topic.TREE_STYLE):
            self.refresh()

    def panels(self) -> list[Panel]:
        trees = self.view.source.trees
        return [_panel(trees, n - 1) for n in (self.number, self.other) if n] if trees else []

    def form(self) -> ProviderChoice:
        return self.view.layout

    def shows_support(self) -> bool:
        return self.show_support

    def draw(self, box: Box, printing: bool) -> list[Item]:
        if printing:
            self.view.source.need()
        self.view.jobs.raise_failure("trees")
        if not self.view.source.trees:
            return controls.message(box, self.view.source.absence())
        return super().draw(box, printing)

    def describe(self, spot: Spot) -> Hint:
        return Hint(lines=(spot.facts,)) if spot.taxa else Hint()

    def handle(self, event: Event) -> None:
        if event.type == "key" and event.key in _KEYS:
            self.view.run(_KEYS[event.key])
        elif event.key != "escape":
            super().handle(event)

    def _checked(self, number: int) -> int:
        """While the trees are being read, any number from 1 may turn out right."""
        trees = None if self.view.jobs.busy("trees") else self.view.source.trees
        if number < 1 or (trees and number > len(trees)):
            last = f" to {len(trees):,}" if trees else ""
            raise TreesetsError(f"There is no tree {number}: they are numbered from 1{last}.")
        self.refresh()
        return number

    @command("previousTree", "Tree", "Previous Tree")
    def _previous(self) -> None:
        """Shows the tree before this one, or after the first the last."""
        self._go((self.number - 2) % len(self.view.source.need()) + 1)

    @command("nextTree", "Tree", "Next Tree")
    def _next(self) -> None:
        """Shows the next tree, or after the last the first."""
        self._go(self.number % len(self.view.source.need()) + 1)

    @command(
        "goToTree",
        "Tree",
        "Go to Tree...",
        ask=Question("text", "Show tree number", lambda part: part.number),
        saved=lambda part: [[part.number]],
    )
    def _go(self, number: int) -> None:
        """Shows a tree, counted from 1 after any burn-in and thinning."""
        self.number = self._checked(number)

    @command(
        "compareWithTree",
        "Tree",
        "Compare with Tree...",
        ask=Question("text", "The number of the other tree, or 0 for none", lambda p: p.other),
        saved=lambda part: [[part.other]] if part.other else [],
    )
    def _compare(self, number: int) -> None:
        """Keeps another tree on show beside it, or with 0 no other."""
        self.other = number and self._checked(number)
        self.refresh()


def _panel(trees: TreeSet, index: int) -> Panel:
    tree, title = trees[index], trees.describe(index)
    facts = [counted(len(tree.leaves), "taxon", "taxa"), tree.name]
    dates = Dates.of(tree) if has_ages(tree, trees) else None
    return Panel(tree, title[0].upper() + title[1:], " · ".join(filter(None, facts)), dates=dates)

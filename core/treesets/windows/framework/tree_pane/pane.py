"""One tree, or several side by side, that the user scrolls, zooms, searches and folds."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from treesets.drawing.colouring import Colouring
from treesets.drawing.figures.one_tree import with_key
from treesets.drawing.page import SIZE
from treesets.drawing.scene import Box, Item, Scene
from treesets.drawing.trees.comparison import Comparison, Panel
from treesets.drawing.trees.omissions import Omissions
from treesets.drawing.trees.picture import TreePicture
from treesets.drawing.trees.tanglegram import Tanglegram
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework import controls
from treesets.windows.framework.choices import ProviderChoice
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.parts import Event, Hint, Owner, Pane
from treesets.windows.framework.topics import Topic
from treesets.windows.framework.tree_pane.branch_values import BranchValues
from treesets.windows.framework.tree_pane.buttons import buttons_of
from treesets.windows.framework.tree_pane.cells import HEADER, Cells
from treesets.windows.framework.tree_pane.editing import Editing
from treesets.windows.framework.tree_pane.facing import Facing
from treesets.windows.framework.tree_pane.folds import Folds
from treesets.windows.framework.tree_pane.furniture import Furniture, cut_key, note
from treesets.windows.framework.tree_pane.gestures import Gestures
from treesets.windows.framework.tree_pane.poses import Poses
from treesets.windows.framework.tree_pane.printing import Printed
from treesets.windows.framework.tree_pane.spots import Overlay, Spot, spot_in
from treesets.windows.framework.tree_pane.tools import Tools
from treesets.windows.framework.tree_pane.tree_items import tree_items
from treesets.windows.framework.tree_pane.viewport import Viewport


def support_setting(menu: str) -> Setting[bool]:
    help = "Shows each branch's support as a percentage."
    return Setting("setShowSupport", True, help, menu, "Show Support", topic=Topic.TREE_STYLE)


class TreePane(Pane[Owner]):
    """A subclass supplies the trees and what a click means, and calls `refresh` on a change."""

    ADVICE = "Click a triangle to unfold it, and right-click a branch to fold it. Escape goes back."
    """For the status line, while the pane fills the window."""

    fills_window = False
    """Whether its window has nothing else, so that it is always enlarged."""

    def __init__(self, view: Owner) -> None:
        super().__init__(view)
        self._furniture = Furniture()
        self._gestures = Gestures(view, self, self._furniture)
        self.viewport, self.folds = Viewport(view), Folds(view, self)
        self.editing, self.poses = Editing(view, self), Poses(view, self)
        self.facing, self.tools = Facing(view, self), Tools(view, self)
        self.branch_values = BranchValues(view, self)
        self.overlays: list[Overlay] = []
        self.printed: Printed | None = None
        self.refresh()

    # What a subclass supplies.

    def panels(self) -> list[Panel]:
        """The trees, or none while they are being made. An error is shown in their place."""
        raise NotImplementedError

    def form(self) -> ProviderChoice:
        raise NotImplementedError

    def rooted(self) -> bool:
        """Whether to keep the roots even of trees that are not marked as rooted."""
        return False

    def shows_support(self) -> bool:
        return True

    def key(self) -> Colouring | None:
        """What the colours stand for, to go under the trees."""
        return None if self.facing.pair else self.branch_values.key

    def legend(self) -> str:
        """The start of the note under the trees."""
        return f"{self.comparison().legend()} {self.branch_values.trouble}".strip()

    def marks(self, panel: Panel, picture: TreePicture, printing: bool) -> list[Item]:
        """What is drawn over a tree, and scrolls with it."""
        assert panel.tree
        return [item for each in self.overlays for item in each.items(panel.tree, picture)]

    def clicked(self, spot: Spot | None, event: Event) -> None:
        """A click on anything but a fold."""

    def describe(self, spot: Spot) -> Hint:
        return Hint()

    # For subclasses and other parts.

    @property
    def enlarged(self) -> bool:
        return self.fills_window or self.viewport.enlarged

    def refresh(self) -> None:
        self._comparison: Comparison | None = None
        self.cells: Cells | None = None
        """As last drawn on the screen."""
        self._drawn_for: tuple[Any, ...] = ()

    def comparison(self) -> Comparison:
        if self._comparison is None:
            given = self.facing.chosen(self.branch_values.coloured(self.panels()))
            panels = [self.editing.edited(self._overlaid(self.poses.tagged(p))) for p in given]
            self._comparison = self.compare(panels)
        return self._comparison

    def compare(self, panels: list[Panel]) -> Comparison:
        kind = Tanglegram if self.facing.pair else Comparison
        return kind(panels, self.poses.form(), self.rooted(), self.shows_support())

    def need(self) -> Comparison:
        """Wait for the trees, for a command that cannot do without them."""
        if self.cells is None:
            self.view.jobs.wait(raising=False)
        if not self.comparison().trees:
            raise TreesetsError("There is no tree on show.")
        return self.comparison()

    def node_positions(self, panel: int = 0) -> np.ndarray:
        """Where in the window the nodes of a tree in sight are."""
        assert self.cells
        return self.cells.pictures[panel].nodes + self.corner(panel)

    def corner(self, panel: int) -> np.ndarray:
        """Where in the window a tree's picture begins, which may be out of sight."""
        assert self.cells
        return self.cells.body(panel - self.viewport.first)[:2] - self.viewport.offset

    def _overlaid(self, panel: Panel) -> Panel:
        for overlay in () if panel.is_cloud else self.overlays:
            if panel.tree and (colours := overlay.colours(panel.tree)) is not None:
                marked = colours != 0
                own = 0 if panel.branch_colours is None else panel.branch_colours
                panel = replace(
                    panel,
                    branch_colours=np.where(marked, colours, own),
                    keep_open=marked if panel.keep_open is None else marked | panel.keep_open,
                )
        return panel

    # Drawing.

    def draw(self, box: Box, printing: bool) -> list[Item]:
        comparison, self.printed = self.comparison(), None
        if not comparison.panels:
            self._furniture.buttons = []
            return controls.message(box, "Making the tree…")
        box, key = cut_key(box, self.key())
        if printing:
            zoom, legend = self.viewport.zoom, self.legend()
            self.printed = printed = Printed(comparison, box, self.folds, zoom, legend)
            trees = tree_items(self, printed.cells, 0, None)
            return [*trees, note(printed.note, printed.note_box), *key]
        cells, viewport = self._cells_for(comparison, box), self.viewport
        viewport.settle(cells)
        in_sight = range(viewport.first, viewport.first + cells.in_sight)
        pictures = [cells.pictures[index] for index in in_sight if index in comparison.trees]
        left_out = Omissions.total(picture.left_out for picture in pictures)
        around = self._furniture
        around.note = f"{self.legend()} {left_out}".strip()
        around.buttons = controls.place_buttons(buttons_of(self, cells.in_sight), box)
        trees = tree_items(self, cells, viewport.first, viewport.offset)
        return [*trees, *self.tools.items(), *around.items(cells, viewport.offset[1]), *key]

    def placed_buttons(self) -> list[tuple[Box, controls.Button]]:
        return self._furniture.buttons

    def further_pages(self) -> list[Scene]:
        """What it had no room for when it was last printed, to follow that figure."""
        pages = self.printed.further_pages() if self.printed else []
        return [with_key(page, self.key(), SIZE) for page in pages]

    def _cells_for(self, comparison: Comparison, box: Box) -> Cells:
        folds, zoom = self.folds, self.viewport.zoom
        state = box, zoom, folds.automatic, folds.choices, folds.search
        if self.cells is None or state != self._drawn_for:
            buttons = buttons_of(self, 2 if len(comparison.panels) > 2 else 1)
            room = self._furniture.arrange(box, buttons, self.legend())
            adjust = partial(folds.applied, comparison)
            self.cells = Cells(comparison, room, adjust, zoom, folds.automatic)
            self._drawn_for = state
            self.poses.keep(self.cells.pictures)
        return self.cells

    # The mouse and keys.

    def panel_at(self, x: float, y: float) -> int | None:
        places = range(self.cells.in_sight if self.cells else 0)
        under = (place for place in places if self.cells and self.cells.cell(place).holds(x, y))
        return next((self.viewport.first + place for place in under), None)

    def spot_at(self, x: float, y: float) -> Spot | None:
        index = self.panel_at(x, y)
        if self.cells is None or index is None or index >= len(self.cells.comparison.panels):
            return None
        cell = self.cells.cell(index - self.viewport.first)
        panel = self.cells.comparison.panels[index]
        if y < cell.y + HEADER:
            return Spot("close" if panel.closable and x > cell.right - 22 else "header", index)
        if panel.tree is None:
            return None
        return spot_in(self.cells.pictures[index], index, panel.tree, *(x, y) - self.corner(index))

    def handle(self, event: Event) -> None:
        self._gestures.handle(event)

    def hint(self, x: float, y: float) -> Hint:
        return self._gestures.hint(x, y)

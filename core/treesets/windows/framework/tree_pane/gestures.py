"""What the mouse and the keys do in a tree pane."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from treesets.runtime.errors import TreesetsError, counted, listing
from treesets.trees.tree import taxon_key
from treesets.windows.framework.commands import command
from treesets.windows.framework.controls import (
    button_at,
    purpose,
)
from treesets.windows.framework.parts import CLICK_SLACK, Event, Hint, Part
from treesets.windows.framework.tree_pane.cells import Cells
from treesets.windows.framework.tree_pane.furniture import Furniture
from treesets.windows.framework.tree_pane.spots import Spot
from treesets.windows.framework.tree_pane.viewport import MENU, ZOOM_STEP

if TYPE_CHECKING:
    from treesets.windows.framework.tree_pane.pane import TreePane
    from treesets.windows.framework.view import View

_ROWS_A_NOTCH = 3
_KEYS = {
    "+": ("zoomTreesIn",),
    "=": ("zoomTreesIn",),
    "-": ("zoomTreesOut",),
    "0": ("resetTrees",),
    "up": ("scrollTrees", "-3"),
    "down": ("scrollTrees", "3"),
    "z": ("undoTreeEdit",),
    "y": ("redoTreeEdit",),
    "escape": ("setTreesEnlarged", "off"),
}


class Gestures(Part["View"]):
    def __init__(self, view: "View", pane: "TreePane", furniture: Furniture) -> None:
        super().__init__(view)
        self._pane, self._furniture = pane, furniture
        self._press: tuple[Event, np.ndarray] | None = None
        self._dragged = False

    @command("zoomTreesIn", MENU, "Zoom In")
    def _zoom_in(self, factor: float = ZOOM_STEP) -> None:
        """Magnifies the trees: first by unfolding them, and then by larger names."""
        if not 0 < factor < math.inf:
            raise TreesetsError(f"A zoom factor must be above 0, not {factor:g}.")
        self._zoom(factor)

    @command("zoomTreesOut", MENU, "Zoom Out")
    def _zoom_out(self) -> None:
        """Shows more of the trees, by folding them further."""
        self._zoom(1 / ZOOM_STEP)

    def _zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        """The leaf nearest to a place, or to the middle, stays where it is."""
        pane = self._pane
        panel = pane.panel_at(*about) if about else pane.viewport.first
        if pane.cells and panel is not None and (tree := pane.cells.comparison.trees.get(panel)):
            body = pane.cells.body(panel - pane.viewport.first)
            away = pane.node_positions(panel)[tree.leaves] - (about or body.centre)
            across = 0 if pane.cells.comparison.in_rows else 1
            leaf = tree.leaves[np.hypot(across * away[:, 0], away[:, 1]).argmin()]
            x, y = pane.node_positions(panel)[leaf] - body[:2]
            pane.viewport.hold(panel, tree.taxon_ids[leaf], (x, y))
        pane.viewport.magnify(factor)

    def handle(self, event: Event) -> None:
        pane = self._pane
        if event.type == "key":
            if pane.enlarged and event.key in _KEYS:  # else they are meant for the pane beside
                self.view.run(_KEYS[event.key][0], _KEYS[event.key][1:])
        elif event.type == "press":
            self._press, self._dragged = (event, pane.viewport.offset), False
            if button := button_at(self._furniture.buttons, event.x, event.y):
                self._press = None
                self.view.run(button[0], button[1].arguments)
        elif event.type == "wheel" and pane.cells:
            self._wheel(event, pane.cells)
        elif self._press and pane.cells:
            self._follow(*self._press, event, pane.cells)

    def _wheel(self, event: Event, cells: Cells) -> None:
        pane = self._pane
        if event.shift:
            pane.viewport.first += round(event.amount)
            pane.viewport.settle(cells)
        elif cells.comparison.in_rows:
            pane.viewport.scroll(event.amount * _ROWS_A_NOTCH)
            pane.viewport.settle(cells)
        else:
            self._zoom(1.2**-event.amount, (event.x, event.y))

    def _follow(self, press: Event, start: np.ndarray, event: Event, cells: Cells) -> None:
        pane = self._pane
        step = np.array([event.x - press.x, event.y - press.y])
        self._dragged |= bool(np.hypot(*step) > CLICK_SLACK)
        if self._furniture.track.holds(press.x, press.y):
            down = self._furniture.scroll_bar(cells).dragged(start[1], press.y, event.y)
            pane.viewport.offset = np.array([start[0], down])
        elif self._dragged and pane.tools.dragged(press, event):
            return
        elif self._dragged:
            pane.viewport.offset = start - step
        elif event.type == "release":
            self._click(pane.spot_at(press.x, press.y), press)

    def _to_fold(self, spot: Spot) -> tuple[int, ...]:
        """An inner branch folds its clade. A box has no branch, so any row from it folds it."""
        if spot.kind == "branch" and len(spot.taxa) > 1:
            return spot.taxa
        box = self._pane.folds.box_around(spot.tree, spot.taxa) if spot.tree else None
        return () if box is None else tuple(box.tolist())

    def _click(self, spot: Spot | None, event: Event) -> None:
        pane = self._pane
        if spot and not event.secondary and pane.tools.clicked(spot):
            return
        folding = event.secondary or (pane.tools.in_hand == "fold" and spot and spot.kind != "fold")
        taxa = self._to_fold(spot) if spot and folding else ()
        if spot and spot.tree and (taxa or spot.kind == "fold"):
            x, y = (event.x, event.y) - pane.corner(spot.panel) - pane.viewport.offset
            pane.viewport.hold(spot.panel, spot.taxa[0], (x, y))
            pane.folds.choose(bool(taxa), spot.tree, np.array(taxa or spot.taxa))
        elif not (spot and any(overlay.click(spot) for overlay in pane.overlays)):
            pane.clicked(spot and pane.facing.as_given(spot), event)

    def hint(self, x: float, y: float) -> Hint:
        pane = self._pane
        if button := button_at(self._furniture.buttons, x, y):
            return Hint("hand", (purpose(self.view, button[0]),))
        if self._furniture.note and self._furniture.note_box.holds(x, y):
            return Hint(lines=(self._furniture.note,))
        spot = pane.spot_at(x, y)
        if spot is None:
            return Hint()
        if hint := pane.tools.hint(spot):
            return hint
        lines: tuple[str, ...]
        if spot.kind == "fold":
            names = listing(map(taxon_key, spot.names))
            lines = f"{counted(len(spot.taxa), 'taxon', 'taxa')}: {names}", "Click to unfold"
        else:
            lines = next(filter(None, (overlay.hint(spot) for overlay in pane.overlays)), ())
        hint = Hint("hand", lines) if lines else pane.describe(pane.facing.as_given(spot))
        if taxa := self._to_fold(spot):
            what = "it" if taxa == spot.taxa else f"its box of {len(taxa):,} taxa again"
            return replace(hint, lines=(*hint.lines, f"Right-click to fold {what}"))
        if spot.kind == "header":  # which may have had no room for its words
            panel = pane.comparison().panels[spot.panel]
            return replace(
                hint, lines=tuple(filter(None, (panel.title, panel.detail, *hint.lines)))
            )
        return hint

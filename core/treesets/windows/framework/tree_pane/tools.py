"""What the mouse does to the trees of an enlarged pane: reroot them, fold them, or drag clades."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing.scene import Item, Segments
from treesets.drawing.trees.branch_lines import branch_lines
from treesets.drawing.trees.edits import Edit
from treesets.drawing.trees.folded_tree import clade_span
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree import Tree
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.controls import ACCENT, Button
from treesets.windows.framework.parts import Event, Hint, Part
from treesets.windows.framework.tree_pane.spots import Spot

if TYPE_CHECKING:
    from treesets.windows.framework.tree_pane.pane import TreePane
    from treesets.windows.framework.view import View


class Tools(Part["View"]):
    tool = Setting(
        "setTreeTool",
        "point",
        "Chooses what the mouse does to a branch, while the trees fill the window.",
        choices={"point": "Point", "root": "Reroot", "fold": "Fold Clade", "drag": "Drag"},
    )

    def __init__(self, view: "View", pane: "TreePane") -> None:
        super().__init__(view)
        self._pane = pane
        self._ghost: list[Item] = []

    @property
    def in_hand(self) -> str:
        return self.tool if self._pane.enlarged else "point"

    def buttons(self) -> list[Button]:
        entries = self.view.entries
        buttons = entries("setTreeTool") + entries("rootTreesAtMidpoint", "Midpoint")
        return (
            buttons + entries("ladderizeTrees") + entries("undoTreeEdit") + entries("redoTreeEdit")
        )

    def items(self) -> list[Item]:
        """The outline of a clade that is being dragged."""
        return self._ghost

    def hint(self, spot: Spot) -> Hint | None:
        if spot.taxa and self.in_hand == "root":
            return Hint("hand", ("Click to put the root on this branch",))
        if spot.taxa and self.in_hand == "drag":
            return Hint("move", ("Drag it past its neighbours. The relationships stay the same",))
        if len(spot.taxa) > 1 and spot.kind == "branch" and self.in_hand == "fold":
            return Hint("hand", (f"Click to fold these {len(spot.taxa):,} taxa",))
        return None

    def clicked(self, spot: Spot) -> bool:
        """Whether the click was for a tool."""
        if not (spot.tree and self.in_hand == "root"):
            return False
        _need_clade(spot.tree, spot)
        others = np.setdiff1d(spot.tree.clade(0), spot.taxa).tolist()
        side = min(spot.taxa, others, key=len)
        self._pane.editing.add(Edit("root", tuple(spot.tree.taxa[taxon] for taxon in side)))
        return True

    def dragged(self, press: Event, event: Event) -> bool:
        """Whether the drag is of a clade, and not of the whole picture."""
        pane, self._ghost = self._pane, []
        spot = pane.spot_at(press.x, press.y) if self.in_hand == "drag" else None
        if not (spot and (tree := spot.tree) and pane.cells):
            return False
        _need_clade(tree, spot)
        picture, xy = pane.cells.pictures[spot.panel], pane.node_positions(spot.panel)
        span, step = clade_span(tree, spot.node), np.array([event.x - press.x, event.y - press.y])
        if event.type != "release":
            lines, nodes = branch_lines(tree, xy, picture.fitted.layout.edges)
            lines = lines[(nodes >= span.start) & (nodes < span.stop)] + np.tile(step, 2)
            if picture.fitted.layout.edges == "straight":
                lines[0, :2] -= step
            self._ghost = [Segments(lines, ACCENT, 1.6, clip=pane.box)]
        elif pane.poses.springy:
            pane.editing.begin()
            pane.poses.carry(picture, spot.node, step)
            pane.refresh()
        else:
            away = xy[tree.leaves] - (event.x, event.y)
            if pane.cells.comparison.in_rows:
                distances = np.abs(away[:, 1])
            else:  # by direction, as the pointer may be far short of the leaves
                rays, pointer = xy[tree.leaves] - xy[0], np.array([event.x, event.y]) - xy[0]
                distances = -(rays @ pointer) / np.maximum(np.hypot(*rays.T), 1e-9)
            target = int(tree.taxon_ids[tree.leaves[distances.argmin()]])
            if target not in spot.taxa:
                taxa = (target, spot.taxa[0], spot.taxa[-1])
                pane.editing.add(Edit("move", tuple(tree.taxa[taxon] for taxon in taxa)))
        return True


def _need_clade(tree: Tree, spot: Spot) -> None:
    if len(tree.clade(spot.node)) != len(spot.taxa):
        raise TreesetsError("That box holds several branches of a polytomy. Unfold it first.")

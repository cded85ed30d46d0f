"""The pane that plots a dispute, and the distance to a reference, along the chromosomes."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.positions import NO_POSITIONS, Positions, find_positions
from treesets.analysis.references import ReferenceTree
from treesets.analysis.uneven_disputes import uneven_disputes
from treesets.drawing import palette
from treesets.drawing.chromosomes.ruler import Ruler, ruler_for
from treesets.drawing.chromosomes.tracks import (
    ROW,
    Side,
    draw_rows,
    draw_shares,
    draw_values,
    room_for,
    sides_of,
)
from treesets.drawing.paragraphs import SPACING, stacked
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import FAINT, GREY, INK, Box, Item, Rectangles
from treesets.drawing.text import wrapped
from treesets.runtime.errors import TreesetsError
from treesets.windows.framework import controls
from treesets.windows.framework.commands import Entry, Question, Setting, command
from treesets.windows.framework.controls import ACCENT, Button
from treesets.windows.framework.parts import CLICK_SLACK, Event, Hint, Pane
from treesets.windows.framework.scatter_pane import SMALL
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.map.view import MapView

_MENU = "Examine/Chromosomes"
_REGION = "A chromosome, or a region such as chr2:1000-5000"
_ADVICE = "Drag to select, scroll to zoom, and drag with the right button to pan."
_PICKING = 6.0


class ChromosomePane(Pane["MapView"]):
    """It shows the chosen dispute or else the most uneven, and the chosen or first reference."""

    shown = Setting(
        "setChromosomes",
        False,
        "Plots a dispute, and the distance to a reference, against the trees' positions.",
        _MENU,
        "Along the Chromosomes",
    )

    def __init__(self, view: "MapView") -> None:
        super().__init__(view)
        self._positions: Positions | None = None
        self._reach: tuple[float, float] | None = None
        """The stretch of the axis that is in sight, if not all."""
        self._ruler: Ruler | None = None
        self._rows: list[tuple[float, Side]] = []
        """With the top of each on the screen."""
        self._sides: tuple[Dispute, list[Side]] | None = None
        self._ranked: tuple[Disputes | None, list[Dispute]] = None, []
        self._press: Event | None = None
        self._pointer = 0.0
        self._moved = False
        self._base = np.zeros(0, bool)

    def _need_positions(self) -> Positions:
        self.view.source.need()
        if self._positions is None:
            raise TreesetsError(NO_POSITIONS)
        return self._positions

    def buttons(self) -> list[Button]:
        offered = self.shown or self._positions
        return self.view.entries("setChromosomes", "Chromosomes") if offered else []

    def cut(self, box: Box) -> tuple[Box, Box]:
        """The room that is left, and its own below that."""
        return box.cut_foot(round(min(0.5 * box.height, 330 if self.view.columns.files else 240)))

    def notice(self, topic: Topic) -> None:
        if topic is not Topic.TREES:
            return
        before, trees = self._positions, self.view.source.trees
        self._positions = now = None if trees is None else find_positions(trees)
        if before and not (now and np.array_equal(now.spans, before.spans)):
            self._reach = None
        self._ruler, self._rows, self._press = None, [], None

    @command("selectRegion", _MENU, "Select a Region...", ask=Question("text", _REGION))
    def _select_region(self, region: str) -> None:
        """Selects the trees of a chromosome, or of a region such as 'chr2:1000-5000'."""
        positions = self._need_positions()
        members = positions.within(*positions.region(region))
        if not members.any():
            raise TreesetsError(f"No tree lies in {region}.")
        self.view.selections.select(members)

    @command("showRegion", _MENU, "Zoom to a Region...", ask=Question("text", _REGION))
    def _show_region(self, region: str) -> None:
        """Shows only a chromosome, or a region such as 'chr2:1000-5000', along the chromosomes."""
        positions = self._need_positions()
        self._look_at(positions, *positions.region(region))
        self.shown = True

    @command("showAllChromosomes", _MENU, entries=lambda part: [Entry("Zoom to Fit")])
    def _show_all(self) -> None:
        """Shows the whole of every chromosome again."""
        self._reach = None

    @command("restoreRegion", saved=lambda part: [[*map(repr, part._reach)]] if part._reach else [])
    def _restore(self, low: float, high: float) -> None:
        """Gives back a saved zoom along the chromosomes."""
        if not low < high:
            raise TreesetsError("The saved region is damaged.")
        self._reach = low, high

    def _look_at(self, positions: Positions, low: float, high: float) -> None:
        whole = float(positions.spans[-1, 1])
        length = max(high - low, whole / len(positions.starts) / 10)
        low = float(np.clip((low + high - length) / 2, 0, max(whole - length, 0)))
        self._reach = (low, low + float(length)) if length < whole else None

    # Drawing.

    def _reference(self) -> ReferenceTree | None:
        columns = self.view.columns
        found = (columns.references.get() if columns.files else None) or []
        return next((r for r in found if r.column == columns.chosen), found[0] if found else None)

    def _dispute(self, positions: Positions) -> Dispute | None:
        disputes = self.view.disputes
        try:
            found = disputes.found.get()
        except TreesetsError:
            if not self.view.columns.files:
                raise
            return None
        if found is not self._ranked[0]:
            self._ranked = found, uneven_disputes(found, positions)
        return disputes.chosen or next(iter(self._ranked[1]), None)

    def draw(self, box: Box, printing: bool) -> list[Item]:
        view, trees, positions = self.view, self.view.source.trees, self._positions
        items: list[Item] = [Rectangles(np.array([box._replace(height=1)]), FAINT)]
        if trees is None or positions is None:
            return items + controls.message(box, view.worded(NO_POSITIONS))
        dispute, reference = self._dispute(positions), self._reference()
        if dispute is None and reference is None:
            idle = view.disputes.found.value is not None and not view.columns.files
            words = "There is no dispute to plot. For distances, use --reference FILE."
            return items + controls.message(box, view.worded(words) if idle else "Working…")
        inner = box.inset(10, 6, 8, 4)
        if dispute and (self._sides is None or self._sides[0] is not dispute):
            self._sides = dispute, sides_of(dispute)
        sides = self._sides[1] if dispute and self._sides else []
        ruler = self._ruler_in(inner, positions, printing, room_for(sides, SMALL))
        selected, rows = view.selections.mask(), list(sides)
        if reference and (lacking := np.isnan(reference.distances)).any():
            rows.append(Side("no distance", lacking, GREY, False))
        if selected.any() or not printing:
            rows.append(Side("selected", selected, INK, False))
        heading, y = self._heading(dispute, reference, ruler, inner, printing)
        top = inner.bottom - ruler.height - len(rows) * ROW * SMALL - 2
        height = max((top - y) / (bool(dispute) + bool(reference)), 8)
        if reference:
            track = Box(0, y, 0, height - 6)
            items += draw_values(
                reference.distances, trees.weights, "Distance", ruler, track, selected
            )
        if dispute:
            items += draw_shares(sides, trees.weights, ruler, top - height, height - 3)
        if not printing:
            self._rows = [(top + row * ROW * SMALL, side) for row, side in enumerate(rows)]
        if self._press and self._moved and not self._press.secondary and not printing:
            left, right = np.sort([self._press.x, self._pointer]).clip(
                ruler.left, ruler.left + ruler.width
            )
            band = [left, y, right - left, inner.bottom - ruler.height - y]
            items.append(Rectangles(np.array([band]), palette.translucent(ACCENT, 0.25)))
        return [
            *items,
            *heading,
            *draw_rows(rows, ruler, top),
            *ruler.draw(inner.bottom - ruler.height),
        ]

    def _ruler_in(self, box: Box, positions: Positions, printing: bool, words: float) -> Ruler:
        """The one on the screen is kept, for the mouse and for what it has worked out."""
        if self._reach:
            self._look_at(positions, *self._reach)
        ruler = ruler_for(positions, box, SMALL, self._reach, words)
        if printing:
            return ruler
        if self._ruler is None or self._ruler.scope != ruler.scope:
            self._ruler = ruler
        return self._ruler

    def _heading(
        self,
        dispute: Dispute | None,
        reference: ReferenceTree | None,
        ruler: Ruler,
        box: Box,
        printing: bool,
    ) -> tuple[list[Item], float]:
        items, y, line = list[Item](), box.y, SPACING * SMALL
        if dispute:
            picked = not self.view.disputes.label and len(self._ranked[1]) > 1
            title = (
                f"Dispute {dispute.label}{', which changes most with position' if picked else ''}: "
            )
            lines = phrase_lines(title + dispute.sentence, box.width, SMALL)
            items += phrase_items(lines, box.x, y, SMALL)
            y += len(lines) * line
        name = reference.name.replace("_", " ") if reference else ""
        sentences = {
            f"Dots: distance to {name}.": bool(reference),
            f"Shares and means are for {ruler.bin_words}.": True,
            ruler.positions.remark: True,
        }
        words = " ".join(sentence for sentence, applies in sentences.items() if applies)
        notes, advised = (wrapped(each, box.width, SMALL) for each in (words, f"{words} {_ADVICE}"))
        notes = notes if printing or len(advised) > len(notes) else advised
        return [*items, stacked(notes, box.x, y, SMALL, GREY)], y + len(notes) * line + 5

    # The mouse.

    def _row_at(self, y: float) -> Side | None:
        return next((side for top, side in self._rows if 0 <= y - top < ROW * SMALL), None)

    def _tree_at(self, ruler: Ruler, x: float, y: float) -> int | None:
        """The nearest. On a row of marks, it is one of that row's trees."""
        found, row = ruler.positions, self._row_at(y)
        candidates = np.flatnonzero(ruler.shown & (row.members if row else True))
        starts, ends = (
            ruler.x(found.on_axis(end))[candidates] for end in (found.starts, found.ends)
        )
        near = candidates[np.maximum(starts - x, x - ends) <= _PICKING]
        return int(near[np.abs(ruler.middles[near] - x).argmin()]) if len(near) else None

    def handle(self, event: Event) -> None:
        if (ruler := self._ruler) is None:
            return
        if event.type == "wheel":
            pivot, factor = ruler.place_at(event.x), 1.25**event.amount
            ends = self._reach or (ruler.low, ruler.high)
            self._look_at(ruler.positions, *(pivot + (end - pivot) * factor for end in ends))
        elif event.type == "press":
            self._press, self._pointer, self._moved = event, event.x, False
            self._base = self.view.selections.mask() & event.shift
        elif event.type in ("drag", "release") and (press := self._press):
            self._moved |= abs(event.x - press.x) > CLICK_SLACK
            self._follow(ruler, press, event)
            self._pointer, self._press = event.x, None if event.type == "release" else press

    def _follow(self, ruler: Ruler, press: Event, event: Event) -> None:
        selections, finished = self.view.selections, event.type == "release"
        if press.secondary:
            step = ruler.place_at(self._pointer) - ruler.place_at(event.x)
            if self._reach:
                self._look_at(ruler.positions, self._reach[0] + step, self._reach[1] + step)
        elif self._moved and (event.latest or finished):
            members = ruler.positions.within(*sorted(map(ruler.place_at, (press.x, event.x))))
            selections.select(self._base | (members & ruler.shown), finished)
        elif finished:
            members = np.zeros(len(self._base), bool)
            if press.x < ruler.left and (row := self._row_at(press.y)):
                members = row.members & ruler.shown
            elif (tree := self._tree_at(ruler, press.x, press.y)) is not None:
                members[tree] = True
            selections.select(self._base | members)

    def hint(self, x: float, y: float) -> Hint:
        ruler, trees = self._ruler, self.view.source.trees
        if ruler is None or trees is None:
            return Hint()
        if x < ruler.left:
            return Hint("hand", ("Select these trees",)) if self._row_at(y) else Hint()
        if (tree := self._tree_at(ruler, x, y)) is None:
            return Hint("cross")
        said = [side.name for _, side in self._rows if side.members[tree]]
        lines = (trees.name(tree), ruler.positions.describe(tree), ", ".join(said))
        return Hint("cross", tuple(filter(None, lines)))

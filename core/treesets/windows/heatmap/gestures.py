"""What the mouse and the keys do in a heatmap, and what it says of the place under the pointer."""

import math
from typing import TYPE_CHECKING

import numpy as np

from treesets.drawing.heatmap.branches import MARKED
from treesets.drawing.heatmap.cells import Block, Cells, Span
from treesets.drawing.heatmap.chart import Chart
from treesets.drawing.scene import INK, WHITE, Box, Item, Segments, rectangle
from treesets.runtime.errors import counted
from treesets.windows.framework.commands import Setting
from treesets.windows.framework.parts import CLICK_SLACK, Event, Hint, Part
from treesets.windows.framework.topics import Topic

if TYPE_CHECKING:
    from treesets.windows.heatmap.view import HeatmapView

_ARROWS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}


class Gestures(Part["HeatmapView"]):
    tool = Setting(
        "setTool",
        "zoom",
        "Chooses what a drag across the matrix does.",
        "Heatmap/Dragging",
        choices={"zoom": "Zoom", "select": "Select", "move": "Move"},
    )

    def __init__(self, view: "HeatmapView") -> None:
        super().__init__(view)
        self._press: tuple[Event, Chart, np.ndarray] | None = None
        """With the picture and the selection as they were then."""
        self._pointer: Event | None = None
        """Where a drag has got to."""

    def notice(self, topic: Topic) -> None:
        if topic in (Topic.SUBJECT, Topic.ORDER):
            self._press = self._pointer = None

    def handle(self, event: Event, chart: Chart, cells: Cells | None) -> None:
        zoom, count = self.view.zoom, len(chart.subject)
        if event.type == "key":
            self._key(event.key, count)
        elif event.type == "wheel" and event.amount:
            shares = chart.rows.share(event.y), chart.columns.share(event.x)
            zoom.adjust(
                zoom.magnified(count, 1.25 ** -max(min(event.amount, 20), -20), *shares), count
            )
        elif event.type == "press":
            self._press, self._pointer = (event, chart, self.view.picking.mask()), None
        elif event.type in ("drag", "release") and self._press:
            press, over = self._press[0], event.type == "release"
            if self._pointer or _has_left(chart, press, event):
                self._pointer = event
                self._drag(*self._press, event)
            elif over:
                self._click(press, chart, cells)
            if over:
                self._press = self._pointer = None

    def _key(self, key: str, count: int) -> None:
        zoom = self.view.zoom
        if key == "escape" and self._press:
            self._press = self._pointer = None
        elif key == "escape":
            self.view.picking.select(np.zeros(count, bool))
        elif key in ("+", "="):
            zoom.enter(zoom.magnified(count, 2), count)
        elif key in ("-", "0"):
            (zoom.back if key == "-" else zoom.fit)()
        elif key in _ARROWS:
            steps = zip(zoom.block(count), _ARROWS[key], strict=True)
            zoom.adjust(Block(*(s.shifted(way * math.ceil(s.size / 5)) for s, way in steps)), count)

    def _click(self, press: Event, chart: Chart, cells: Cells | None) -> None:
        x, y, picking = press.x, press.y, self.view.picking
        if press.secondary:
            self.view.zoom.back()
        elif cell := _cell_at(chart, cells, x, y):
            picking.show(cell[0], cell[1])
            picking.tell(cell[2])
        elif (row := _row_at(chart, x, y)) is not None:
            tree = int(chart.ordering.trees[row])
            if press.clicks == 2 and not press.shift:
                self.view.order.emphasize(chart.subject.number(tree))
            else:
                picking.select((picking.mask() & press.shift) ^ _only(tree, chart))
        elif (node := _node_at(chart, x, y)) is not None and chart.ordering.dendrogram:
            picking.select_trees(chart.ordering.dendrogram.members(node), press.shift)
        elif (members := _category_at(chart, x, y)) is not None:
            picking.select_trees(members, press.shift)
        elif not press.shift and not chart.matrix.holds(x, y):
            picking.select(np.zeros(len(chart.subject), bool))

    def _purpose(self, press: Event, chart: Chart) -> str:
        if chart.matrix.holds(press.x, press.y):
            return "move" if press.secondary else "select" if press.shift else self.tool
        return "" if press.secondary or _side_at(chart, press.x, press.y) is None else "reorder"

    def _drag(self, press: Event, chart: Chart, selected: np.ndarray, event: Event) -> None:
        purpose, over = self._purpose(press, chart), event.type == "release"
        count, order = len(chart.subject), chart.ordering.trees
        if purpose == "move":
            down = round((press.y - event.y) / chart.rows.pitch)
            across = round((press.x - event.x) / chart.columns.pitch)
            rows, columns = chart.block
            self.view.zoom.adjust(Block(rows.shifted(down), columns.shifted(across)), count)
        elif purpose == "select" and (over or event.latest):
            mask = selected & (press.shift and self.tool == "select")
            for span in _dragged(chart, press, event):
                mask[order[slice(*span)]] = True
            self.view.picking.select(mask, over)
        elif purpose == "zoom" and over:
            self.view.zoom.enter(_dragged(chart, press, event), count)
        elif purpose == "reorder" and over:
            carried, gap = _carried(chart, press, selected), _gap(chart, press, event)
            self.view.order.move(carried, gap - int(carried[order[:gap]].sum()))

    def draw(self) -> list[Item]:
        """The block that is being dragged out, or where the rows being carried will go."""
        if not (self._press and self._pointer):
            return []
        press, chart, _ = self._press
        purpose = self._purpose(press, chart)
        if purpose in ("zoom", "select"):
            return framed(chart.area(_dragged(chart, press, self._pointer)), INK)
        row = _row_at(chart, press.x, press.y)
        if purpose != "reorder" or row is None:
            return []
        gap, own = float(_gap(chart, press, self._pointer)), Span(row, row + 1)
        if _side_at(chart, press.x, press.y):
            x, block = chart.columns.position(gap), Block(chart.block.rows, own)
            line = np.array([(x, chart.strips[1].y, x, chart.names[1].bottom)])
        else:
            y, block = chart.rows.position(gap), Block(own, chart.block.columns)
            line = np.array([(chart.strips[0].x, y, chart.names[0].right, y)])
        lifted = rectangle(chart.area(block), 0x90FFFFFF, WHITE)
        return [lifted, Segments(line, WHITE, 4), Segments(line, MARKED, 2)]

    def hint(self, x: float, y: float, chart: Chart, cells: Cells | None) -> Hint:
        subject, dendrogram = chart.subject, chart.ordering.dendrogram
        if chart.matrix.holds(x, y):
            cursor = "move" if self.tool == "move" else "cross"
            if not (cell := _cell_at(chart, cells, x, y)):
                return Hint(cursor)
            trees = f"Row: {subject.describe(cell[0])}", f"Column: {subject.describe(cell[1])}"
            return Hint(cursor, (*trees, f"Distance: {subject.amount(cell[2])}"))
        if (row := _row_at(chart, x, y)) is not None:
            tree = int(chart.ordering.trees[row])
            facts = [band.about(tree) for band in chart.bands]
            advice = "Click to select, double-click to emphasize, drag to move"
            return Hint("hand", (f"{row + 1:,}: {subject.describe(tree)}", *facts, advice))
        if (node := _node_at(chart, x, y)) is not None and dendrogram and chart.branches:
            words = counted(len(dendrogram.members(node)), "tree")
            if dendrogram.children[node, 0] >= 0:
                words += f", merged at {subject.amount(dendrogram.heights[node])}"
            ring = chart.branches.position(node)
            inside = chart.matrix.y <= ring[1] <= chart.matrix.bottom
            return Hint("hand", (words, "Click to select"), ring if inside else None)
        return (
            Hint() if _category_at(chart, x, y) is None else Hint("hand", ("Select these trees",))
        )


def framed(box: Box, colour: int) -> list[Item]:
    """An outline that shows on any colour of the key."""
    return [rectangle(box, colour=WHITE, width=3), rectangle(box, colour=colour, width=1.4)]


def _only(tree: int, chart: Chart) -> np.ndarray:
    return np.arange(len(chart.subject)) == tree


def _has_left(chart: Chart, press: Event, event: Event) -> bool:
    """A hand that slips within one large cell still means a click."""
    ends = (press.x, press.y), (event.x, event.y)
    slipped = all(chart.matrix.holds(*end) for end in ends) and all(
        span.size == 1 for span in _dragged(chart, press, event)
    )
    return math.dist(*ends) > CLICK_SLACK and not slipped


def _dragged(chart: Chart, press: Event, event: Event) -> Block:
    rows, columns = chart.rows.row, chart.columns.row
    return Block(
        Span.between(rows(press.y), rows(event.y)), Span.between(columns(press.x), columns(event.x))
    )


def _carried(chart: Chart, press: Event, selected: np.ndarray) -> np.ndarray:
    """The tree that was grasped and, if that is selected, the other selected ones."""
    tree = int(chart.ordering.trees[_row_at(chart, press.x, press.y)])
    return selected if selected[tree] else _only(tree, chart)


def _gap(chart: Chart, press: Event, event: Event) -> int:
    """How many rows lie before the pointer."""
    if _side_at(chart, press.x, press.y):
        return round(chart.columns.place(event.x))
    return round(chart.rows.place(event.y))


def _cell_at(
    chart: Chart, cells: Cells | None, x: float, y: float
) -> tuple[int, int, float] | None:
    """The two trees whose distance was drawn at a position, and that distance."""
    if cells is None or cells.block != chart.block or not chart.matrix.holds(x, y):
        return None
    down, across = chart.rows.pick(y, cells.rows), chart.columns.pick(x, cells.columns)
    first, second = chart.ordering.trees[[cells.rows[down], cells.columns[across]]].tolist()
    return first, second, cells.value(down, across)


def _side_at(chart: Chart, x: float, y: float) -> int | None:
    """0 among the names or bands of the rows, and 1 among those of the columns."""
    margins = enumerate(zip(chart.names, chart.strips, strict=True))
    sides = (side for side, boxes in margins if any(box.holds(x, y) for box in boxes))
    return None if chart.matrix.holds(x, y) else next(sides, None)


def _row_at(chart: Chart, x: float, y: float) -> int | None:
    if (side := _side_at(chart, x, y)) is None:
        return None
    axis = chart.columns if side else chart.rows
    picks = axis.span.picks(chart.resolution)
    return int(picks[axis.pick(x if side else y, picks)])


def _node_at(chart: Chart, x: float, y: float) -> int | None:
    branches = chart.branches
    near = branches and branches.box.inset(-4, 0, -2, 0).holds(x, y)
    return branches.node_at(x, y) if branches and near else None


def _category_at(chart: Chart, x: float, y: float) -> np.ndarray | None:
    """The trees of the entry of a band's key."""
    for band, box in zip(chart.bands, chart.keys[1:], strict=True):
        if (group := band.colouring.category_at(x, y, box, chart.size)) is not None:
            return np.flatnonzero(band.colouring.groups == group)
    return None

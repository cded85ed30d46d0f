"""A tree on an axis of time: where its nodes go, the axis, and the bars of their intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from treesets.drawing.axes import TICK, tick_labels, ticks
from treesets.drawing.scene import FAINT, INK, WHITE, Box, Item, Labels, Points, Segments, label
from treesets.drawing.text import text_width
from treesets.drawing.trees.branch_lines import length_unit
from treesets.drawing.trees.fitting import LINE_HEIGHT, Fitted
from treesets.drawing.trees.names import GAP
from treesets.drawing.trees.painting import TreePicture
from treesets.layouts.laying_out import Layout
from treesets.trees.annotated_ages import (
    annotated_ages,
    interval_rows,
    sampled_ancestors,
)
from treesets.trees.tree import Tree

GRID = 0xFFE9E9E9
TWO_PEAKS = 0xFFD7301F
_BAR, _BAR_BY_COLOURS, _STRADDLING_BAR = 0x595B9BD5, 0x38606870, 0x4DD7301F
_LINE = 1.3  # in font sizes
_TALL = 750.0  # points; a titled axis under a taller tree is repeated above it


@dataclass(frozen=True, eq=False)
class Dates:
    """What `draw_tree` needs to put a tree on an axis of time."""

    ages: np.ndarray
    intervals: np.ndarray
    """For each node a row of low and high, or of NaN."""
    oldest: float
    """Where the axis begins."""
    title: str = ""
    """For a line under the axis. Without one, the word Age stands beside it."""
    for_cloud: bool = False
    """Whether only the names and folds are drawn, in a column. A cloud is to fill the rest."""
    timed: bool = True
    """False for a cloud of topologies, whose `ages` only place the nodes. It has no axis."""

    @classmethod
    def of(cls, tree: Tree, title: str = "") -> "Dates":
        ages, intervals = annotated_ages(tree)
        intervals[intervals[:, 1] - intervals[:, 0] <= 1e-5 * np.ptp(ages)] = np.nan  # fixed dates
        return cls(ages, intervals, float(np.fmax(ages, intervals[:, 1]).max()), title)

    def __getitem__(self, nodes: np.ndarray) -> "Dates":
        return replace(self, ages=self.ages[nodes], intervals=self.intervals[nodes])

    def within(self, nodes: np.ndarray) -> "Dates":
        """Those of a part of the tree, on an axis of its own."""
        part = self[nodes]
        return replace(part, oldest=float(np.fmax(part.ages, part.intervals[:, 1]).max()))

    def suit(self, tree: Tree) -> bool:
        """False once the tree has been rerooted, or if it spans no time."""
        span = np.ptp(self.ages)
        errors = self.ages[tree.parents[1:]] - self.ages[1:] - tree.lengths[1:]
        return bool(span > 0 and (np.abs(errors) <= 1e-6 * span).all())

    def room(self, box: Box, size: float) -> tuple[float, float]:
        """What the axis takes above a tree and below it, with numbers of a given size."""
        if not self.timed:
            return 0, size
        if not self.title:
            return 0, 1.9 * size
        above = TICK + _LINE * size if box.height > _TALL else 0
        return above, TICK + (2 * _LINE + 0.4) * size


def on_one_axis(each: Sequence[Dates | None]) -> list[Dates | None]:
    """For trees that stand side by side."""
    oldest = max((dates.oldest for dates in each if dates), default=0.0)
    return [dates and replace(dates, oldest=oldest) for dates in each]


def axis_title(unit: str | None) -> str:
    return f"Age ({unit})" if unit else "Age"


def shows_time(tree: Tree, layout: Layout) -> bool:
    """Whether a layout is a phylogram."""
    return layout.edges == "elbow" and length_unit(tree, layout) is not None


class TimeScale(NamedTuple):
    """Where ages lie across a picture that was drawn with `Dates`."""

    present: float
    """The x of the age 0."""
    unit: float
    left: float
    right: float

    @classmethod
    def of(cls, fitted: Fitted, dates: Dates) -> "TimeScale":
        present, unit = float(fitted.placed.offset[0]), float(fitted.placed.scale[0])
        youngest = np.fmin(dates.ages, dates.intervals[:, 0]).min()
        return cls(present, unit, present - unit * dates.oldest, present - unit * youngest)

    def x(self, ages: np.ndarray) -> np.ndarray:
        return self.present - self.unit * ages

    def marks(self, size: float) -> tuple[np.ndarray, list[str]]:
        """The places and texts of as many round ages as have room."""
        young, old = ((self.present - x) / self.unit for x in (self.right, self.left))
        for most in range(9, 1, -1):
            ages = ticks(young - 1e-4 * (old - young), old, most)
            texts = tick_labels(ages)
            widest = max((text_width(text, size) for text in texts), default=0)
            if len(ages) * (widest + 1.5 * size) <= self.right - self.left:
                break
        return self.x(ages), texts

    def axis(self, y: float, size: float, title: str = "", side: int = 1) -> list[Item]:
        """Its numbers are below the line or, where `side` is -1, above it."""
        xs, texts = self.marks(size)
        lines = [(self.left, y, self.right, y), *((x, y, x, y + side * TICK) for x in xs)]
        row = y + side * (TICK + 0.6 * size)
        items: list[Item] = [
            Segments(np.array(lines), INK, 0.6),
            Labels(np.column_stack([xs, np.full(len(xs), row)]), texts, size, INK, 0.5),
        ]
        if not title:
            ends = [x + text_width(text, size) / 2 for x, text in zip(xs, texts, strict=True)]
            items.append(label(max([self.right, *ends]) + 0.4 * size, row, "Age", size))
        elif side > 0:
            middle = (self.left + self.right) / 2
            items.append(label(middle, row + _LINE * size, title, size, INK, 0.5))
        return items


def placed_in_time(fitted: Fitted, dates: Dates, box: Box) -> Fitted:
    """With each node at its age, even on a negative branch, and room for the bars at both ends.

    The placement's `offset` and `scale` across are then those of `TimeScale`.
    """
    folded, placed, leaves = fitted.folded, fitted.placed, fitted.folded.tree.leaves
    ages = dates.ages[folded.sources]
    ends = np.fmin(ages, dates.intervals[folded.sources, 0])
    for fold in folded.folds:
        ages[fold.tip] = ends[fold.tip] = dates.ages[fold.hidden].min()
    youngest, gap = (
        np.fmin(dates.ages, dates.intervals[:, 0]).min(),
        GAP * LINE_HEIGHT * fitted.size,
    )
    if dates.for_cloud:
        ends[:] = youngest
        for fold in folded.folds:  # its triangle must not hide the cloud
            ages[[fold.tip - 1, fold.tip]] = youngest
    # The axis needs room for half a number before it, and for its word after it.
    reaches = dates.oldest - np.append(ends[leaves], youngest)
    left = box.x + 0.5 * fitted.size
    room = np.maximum(box.right - left - gap - np.append(fitted.widths, 2 * fitted.size), 1)
    unit = float((room / np.maximum(reaches, 1e-9 * reaches.max())).min())
    present = left + unit * dates.oldest
    placed = replace(
        placed,
        nodes=np.column_stack([present - unit * ages, placed.nodes[:, 1]]),
        anchors=np.column_stack([present - unit * ends[leaves] + gap, placed.anchors[:, 1]]),
        scale=np.array([unit, placed.scale[1]]),
        offset=np.array([present, placed.offset[1]]),
    )
    return replace(fitted, placed=placed)


def add_bars(picture: TreePicture, dates: Dates) -> None:
    """Put the intervals behind the branches, and a dot on each sampled ancestor."""
    scale, size, in_sight = TimeScale.of(picture.fitted, dates), picture.font_size, ~picture.hidden
    barred = in_sight & ~np.isnan(dates.intervals[:, 0])
    (rights, lefts), y = scale.x(dates.intervals[barred]).T, picture.nodes[barred, 1]
    width = 0.36 * size
    cap = np.minimum(width, rights - lefts) / 2  # a line's round end reaches beyond it
    colour = _BAR_BY_COLOURS if picture.inks.branches[1:].all() else _BAR
    tree = picture.fitted.folded.whole
    peaks = interval_rows(tree.values.get("height_peaks", np.full(len(tree), None)))[barred]
    flagged = ~np.isnan(peaks[:, 0])
    colours = np.where(flagged, np.uint32(_STRADDLING_BAR), np.uint32(colour))
    xs, ys = scale.x(peaks[flagged]).ravel(), np.repeat(y[flagged], 2)
    picture.items[:0] = [
        Segments(np.column_stack([lefts + cap, y, rights - cap, y]), colours, width),
        Segments(np.column_stack([xs, ys - width / 2, xs, ys + width / 2]), TWO_PEAKS, 0.1 * size),
    ]
    ancestors = in_sight & sampled_ancestors(tree)
    picture.items.append(Points(picture.nodes[ancestors], 0.24 * size, INK, WHITE))
    picture.left_out = picture.left_out._replace(
        age_bars=int(barred.sum()), straddling=int(flagged.sum()), ancestors=int(ancestors.sum())
    )


def without_branches(picture: TreePicture) -> TreePicture:
    """What is left for a cloud: names and folds, with a dashed line from each early tip."""
    fitted = picture.fitted
    leaders = fitted.placed.leaders(fitted.folded.tree.leaves, fitted.size * LINE_HEIGHT)
    items: list[Item] = [item for item in picture.items if not isinstance(item, Segments)]
    items.insert(0, Segments(leaders, FAINT, 0.5, dashed=True))
    return replace(picture, items=items, _lines=np.empty((0, 4)))


def add_axis(picture: TreePicture, dates: Dates, y: float, size: float, above: bool) -> None:
    """With a faint line up from each number."""
    scale = TimeScale.of(picture.fitted, dates)
    top, xs = picture.nodes[:, 1].min() - picture.font_size / 2, scale.marks(size)[0]
    grid = np.array([(x, top, x, y) for x in xs]).reshape(-1, 4)
    picture.items.insert(0, Segments(grid, GRID, 0.5))
    picture.items += scale.axis(y, size, dates.title)
    if above:
        picture.items += scale.axis(top, size, dates.title, -1)

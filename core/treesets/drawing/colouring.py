"""A colour for each tree, and the legend or colour bar that explains it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from treesets.drawing import palette
from treesets.drawing.axes import TICK, number, tick_labels, ticks
from treesets.drawing.scene import (
    GREY,
    INK,
    WHITE,
    Box,
    Item,
    Labels,
    Outline,
    Points,
    Raster,
    Rectangles,
    Segments,
    label,
)
from treesets.drawing.text import shortened, text_width

_BINS = 48
_TAIL_SHARE = 0.3
_FEW = 6  # the answers to a dispute, with "other" and "cannot tell"
_LINE = 1.4  # in font sizes


@dataclass(frozen=True, eq=False)
class Colouring:
    """One colour for all. `by_category` and `by_value` make the other kinds."""

    colours: np.ndarray
    title: str = ""
    groups: np.ndarray | None = None
    """Each tree's category, or -1, where the colours stand for categories."""

    def merged(self, disc_of: np.ndarray, firsts: np.ndarray) -> np.ndarray:
        """A colour for each disc, given each tree's disc and each disc's first tree."""
        return self.colours[firsts]

    def of_trees(self, some: np.ndarray) -> Self:
        """The same colours for fewer trees."""
        groups = None if self.groups is None else self.groups[some]
        return replace(self, colours=self.colours[some], groups=groups)

    def key_height(self, width: float, size: float = 10) -> float:
        """The room that `key` would like."""
        return 0.0

    def least_key_height(self, width: float, size: float = 10) -> float:
        """The room that `key` must have. A legend of a few entries is never cut short."""
        return 0.0

    def key(self, box: Box, size: float = 10) -> list[Item]:
        """The legend or colour bar with its title, from the top of the box down."""
        return []

    def category_at(self, x: float, y: float, box: Box, size: float = 10) -> int | None:
        """The category whose entry, in the key drawn in that box, is at a position."""
        return None


def plain(count: int, colour: int = palette.PLAIN) -> Colouring:
    return Colouring(np.full(count, colour, np.uint32))


def by_category(
    groups: np.ndarray,
    names: Sequence[str],
    title: str = "",
    missing: str = "none",
    *,
    colours: Sequence[int] | np.ndarray | None = None,
    grey: int = palette.MISSING,
) -> "Categories":
    """`groups` holds each tree's index in `names`, or -1 for `grey`, which is named `missing`.

    `colours`, one for each name, take the place of the palette's.
    """
    groups = np.asarray(groups, np.int64)
    own = palette.categories(len(names)) if colours is None else colours
    table = np.array([*own, grey], np.uint32)
    counts = np.bincount(groups % len(table), minlength=len(table))
    named = dict(enumerate(names)) | {-1: missing}
    entries = tuple(
        (group, f"{name} ({counts[group]:,})", int(table[group]))
        for group, name in named.items()
        if counts[group]
    )
    return Categories(table[groups], title, groups, entries, named)


def by_value(
    values: np.ndarray, title: str = "", ramp: np.ndarray | None = None, plain: bool = False
) -> "Values":
    """Colours along a ramp, viridis unless given. Values that are not finite are grey.

    A `plain` bar leaves out the histogram and the mean, which say nothing about tree numbers.
    """
    values = np.where(np.isfinite(values), values, np.nan).astype(float)
    ramp = palette.ramp("viridis", 0, 0.97) if ramp is None else ramp
    scale = Scale.of(values)
    colours = palette.along(ramp, scale.shares(values))
    return Values(colours, title, values=values, scale=scale, ramp=ramp, plain=plain)


@dataclass(frozen=True, eq=False)
class Categories(Colouring):
    entries: tuple[tuple[int, str, int], ...] = ()
    """The group, wording and colour of each category that has trees."""
    names: Mapping[int, str] = field(default_factory=dict)
    """By group, without the number of trees that the wording adds."""

    def _pitch(self, size: float) -> float:
        return max((text_width(words, size) for _, words, _ in self.entries), default=0) + 3 * size

    def _columns(self, width: float, size: float) -> int:
        return max(int((width + 1.5 * size) / self._pitch(size)), 1)

    def _cells(self, box: Box, size: float) -> list[Box]:
        columns, line = self._columns(box.width, size), _LINE * size
        top = box.y + (line if self.title else 0)
        rows = max(int((box.bottom - top) / line + 0.01), 1)
        width = min(self._pitch(size), box.width + size)
        return [
            Box(box.x + i % columns * width, top + i // columns * line, width - size, line)
            for i in range(min(len(self.entries), rows * columns))
        ]

    def key_height(self, width: float, size: float = 10) -> float:
        rows = -(-len(self.entries) // self._columns(width, size))
        return (min(rows, 8) + bool(self.title)) * _LINE * size

    def least_key_height(self, width: float, size: float = 10) -> float:
        return self.key_height(width, size) if len(self.entries) <= _FEW else 0.0

    def key(self, box: Box, size: float = 10) -> list[Item]:
        cells = self._cells(box, size)
        entries = list(self.entries[: len(cells)])
        if len(cells) < len(self.entries):
            entries[-1] = (-1, f"{len(self.entries) - len(cells) + 1:,} more", WHITE)
        xy = np.array([(cell.x + size / 2, cell.centre[1]) for cell in cells]).reshape(-1, 2)
        texts = [shortened(words, cells[0].width - 1.3 * size, size) for _, words, _ in entries]
        return [
            *_title(self.title, box, size),
            Points(xy, 0.38 * size, np.array([colour for *_, colour in entries], np.uint32)),
            Labels(xy + np.array([0.8 * size, 0]), texts, size),
        ]

    def category_at(self, x: float, y: float, box: Box, size: float = 10) -> int | None:
        cells = self._cells(box, size)
        if len(cells) < len(self.entries):
            cells.pop()
        hits = (e[0] for e, cell in zip(self.entries, cells, strict=False) if cell.holds(x, y))
        return next(hits, None)


@dataclass(frozen=True)
class Scale:
    """Where each value lies on a colour bar.

    It is linear from `low` to `high`. Values far outside, such as the scores of a burn-in, are
    squeezed logarithmically into the ends, so that both they and the bulk keep their contrast.
    """

    least: float = 0.0
    low: float = 0.0
    high: float = 0.0
    most: float = 0.0

    @classmethod
    def of(cls, values: np.ndarray) -> "Scale":
        known = values[~np.isnan(values)]
        if not len(known):
            return cls()
        least, most, middle = float(known.min()), float(known.max()), np.median(known)
        bulk = known[np.abs(known - middle) <= 4.5 * np.median(np.abs(known - middle))]
        low, high = float(bulk.min()), float(bulk.max())
        if low == high or len(known) < 10:
            return cls(least, least, most, most)
        far = 1.5 * (high - low)
        low, high = low if low - least > far else least, high if most - high > far else most
        return cls(least, low, high, most)

    @property
    def linear_part(self) -> tuple[float, float]:
        below, above = self.least < self.low, self.most > self.high
        tail = _TAIL_SHARE / (1.5 if below and above else 1)
        return tail * below, 1 - tail * above

    def shares(self, values: np.ndarray) -> np.ndarray:
        """From 0 to 1, and NaN for NaN."""
        width = self.high - self.low
        if width == 0:
            return values * 0 + 0.5
        start, stop = self.linear_part
        shares = start + (stop - start) * np.clip((values - self.low) / width, 0, 1)
        for edge, end, room in (self.low, self.least, -start), (self.high, self.most, 1 - stop):
            if room:
                beyond = np.maximum((values - edge) * np.sign(room), 0)
                shares += room * np.log1p(beyond / width) / np.log1p(abs(end - edge) / width)
        return shares


@dataclass(frozen=True, eq=False, kw_only=True)
class Values(Colouring):
    values: np.ndarray
    scale: Scale
    ramp: np.ndarray
    plain: bool

    def merged(self, disc_of: np.ndarray, firsts: np.ndarray) -> np.ndarray:
        known = ~np.isnan(self.values)
        totals = np.bincount(disc_of[known], self.scale.shares(self.values[known]), len(firsts))
        counts = np.bincount(disc_of[known], minlength=len(firsts))
        return palette.along(self.ramp, totals / np.where(counts, counts, np.nan))

    def of_trees(self, some: np.ndarray) -> Self:
        return replace(super().of_trees(some), values=self.values[some])

    @cached_property
    def _distribution(self) -> tuple[np.ndarray, float, int, bool]:
        """The histogram along the bar, the mean, the number missing, and whether all are whole."""
        known = self.values[~np.isnan(self.values)]
        shares = np.clip(self.scale.shares(known), 0, 1)
        mean = float(known.mean()) if len(known) else np.nan
        whole = bool((known == np.rint(known)).all())
        return np.histogram(shares, _BINS, (0, 1))[0], mean, len(self.values) - len(known), whole

    def key_height(self, width: float, size: float = 10) -> float:
        return (4.2 if self.plain else 6.0) * size

    def key(self, box: Box, size: float = 10) -> list[Item]:
        counts, mean, missing, _ = self._distribution
        if not counts.any():
            return _title(f"{self.title}: no values", box, size)
        line = _LINE * size
        height = max(min(box.height, self.key_height(box.width, size)), 4 * size)
        bar = Box(box.x, box.y + height - line - TICK - 0.8 * size, box.width, 0.8 * size)
        if self.plain:
            ramp = Raster(bar, self.ramp[None, :])
            return [*_title(self.title, box, size), ramp, *self._numbers(bar, size)]
        tall = np.where(counts, np.maximum(counts / counts.max(), 0.05), 0)
        tall *= bar.y - box.y - line - 2
        step = bar.width / _BINS
        columns = [bar.x + step * np.arange(_BINS), bar.y - 1 - tall, np.full(_BINS, step), tall]
        at = bar.x + bar.width * float(self.scale.shares(np.array([mean]))[0])
        spread = self.scale.high - self.scale.low
        note = f"mean {number(mean, spread / 100 or None)}"
        note += f", {missing:,} missing (grey)" if missing else ""
        note_width = text_width(note, size)
        return [
            *_title(self.title, box.inset(0, 0, note_width + 2 * size, 0), size),
            _pointer(box.right - note_width - 0.6 * size, box.y + 0.95 * size, size),
            label(box.right, box.y + line / 2, note, size, INK, 1),
            Rectangles(np.column_stack(columns)[counts > 0], 0xFFBDBDBD),
            Raster(bar, self.ramp[None, :]),
            _pointer(at, bar.y, size),
            *self._numbers(bar, size),
        ]

    def _numbers(self, bar: Box, size: float) -> list[Item]:
        """Ticks and their numbers, with a white gap in the bar wherever its scale changes."""
        scale, (start, stop) = self.scale, self.scale.linear_part
        room = text_width(number(scale.low, (scale.high - scale.low) / 5 or None), size) + size
        most = int(np.clip(bar.width * (stop - start) / room, 3, 6))
        inner = ticks(scale.low, scale.high, most, self._distribution[3])
        ends = [end for end in (scale.least, scale.most) if not scale.low <= end <= scale.high]
        xs = bar.x + bar.width * scale.shares(np.array([*ends, *inner], float))
        placed: list[tuple[float, float, float, str]] = []
        for x, words in zip(xs, [*map(number, ends), *tick_labels(inner)], strict=True):
            half = text_width(words, size) / 2
            middle = min(max(x, bar.x + half), bar.right - half)
            if all(abs(middle - other) > half + its + size / 2 for _, other, its, _ in placed):
                placed.append((x, middle, half, words))
        marks = [(x, bar.bottom, x, bar.bottom + TICK) for x, *_ in placed]
        under = [(middle, bar.bottom + TICK + _LINE * size / 2) for _, middle, *_ in placed]
        gaps = [(bar.x + bar.width * s - 1, bar.y, 2, bar.height) for s in (start, stop) if s % 1]
        return [
            Rectangles(np.array(gaps).reshape(-1, 4), WHITE),
            Segments(np.array(marks).reshape(-1, 4), GREY, 0.6),
            Labels(np.array(under).reshape(-1, 2), [p[3] for p in placed], size, INK, 0.5),
        ]


def _title(title: str, box: Box, size: float) -> list[Item]:
    words = shortened(title, box.width, size, bold=True)
    return [label(box.x, box.y + _LINE * size / 2, words, size, bold=True)] if words else []


def _pointer(x: float, y: float, size: float) -> Outline:
    corners = np.array([(0, 0), (-0.3, -0.55), (0.3, -0.55)]) * size + (x, y)
    return Outline(corners, INK, 0.3, INK)

"""One small tree of a dispute, with its share above it."""

from dataclasses import dataclass

import numpy as np

from treesets.analysis.disputes.sketches import Sketch
from treesets.analysis.group_names import Phrase
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import GREY, INK, WHITE, Item, Points, Rectangles, Segments, label
from treesets.drawing.text import text_width
from treesets.layouts.measures import heights
from treesets.runtime.errors import percent

# These are all in font sizes.
_NAME_SPACING = 1.1
_BETWEEN_TIPS = 0.2
_AROUND_LONG_NAME = 0.8  # or its second line would read as another tip
_HEADING = 1.6
_LEVEL = 1.15
_LEVEL_WITH_PLACES = 2.4  # room for a share above a branch
_MOST_FOR_BRANCHES = 0.45  # of the width


@dataclass(frozen=True, eq=False)
class SmallTree:
    """A sketch, fitted to a width."""

    sketch: Sketch
    size: float
    level: float
    """The length of the shortest branch."""
    names: list[list[Phrase]]
    """The lines of each tip's name, from the top down."""
    heading: list[Phrase]

    @classmethod
    def fitted(cls, sketch: Sketch, width: float, size: float) -> "SmallTree":
        tree, levels = sketch.tree, heights(sketch.tree)[0] + 0.5
        level = (_LEVEL_WITH_PLACES if sketch.places else _LEVEL) * size
        level = min(level, _MOST_FOR_BRANCHES * width / levels)
        room = (
            width
            - level * levels
            - 0.4 * size
            - (text_width(" 100%", size) if sketch.places else 0)
        )
        names = [phrase_lines(sketch.names[t], room, size) for t in tree.taxon_ids[tree.leaves]]
        heading = (
            []
            if sketch.wanderer is None
            else phrase_lines("Places of " + sketch.wanderer, width, size)
        )
        return cls(sketch, size, level, names, heading)

    @property
    def _row_heights(self) -> np.ndarray:
        lines = np.array(list(map(len, self.names)))
        gaps = _BETWEEN_TIPS + _AROUND_LONG_NAME * (lines > 1)
        return self.size * (_NAME_SPACING * lines + gaps)

    @property
    def _heading_height(self) -> float:
        return self.size * (_HEADING + _NAME_SPACING * max(len(self.heading) - 1, 0))

    @property
    def height(self) -> float:
        return self._heading_height + float(self._row_heights.sum())

    def items(self, x: float, top: float, colours: list[int], note: str = "") -> list[Item]:
        """`colours` has one for each row of the sketch's `holders`, and one at least."""
        sketch, tree, size = self.sketch, self.sketch.tree, self.size
        rows = self._row_heights
        xs = x + self.level * (heights(tree)[0] + 0.5 - heights(tree))
        ys = np.zeros(len(tree))
        ys[tree.leaves] = top + self._heading_height + rows.cumsum() - rows / 2
        forks = []
        for node in np.flatnonzero(tree.taxon_ids < 0)[::-1].tolist():
            children = ys[tree.parents == node]
            ys[node] = (children[0] + children[-1]) / 2
            forks.append((xs[node], children[0], xs[node], children[-1]))
        starts = np.append(x, xs[tree.parents[1:]])
        stems = np.column_stack([starts, ys, xs, ys])
        items: list[Item] = [Segments(np.vstack([forks, stems[1:]]), INK, size / 10)]
        left = xs[-1] + 0.4 * size
        for y, lines in zip(ys[tree.leaves], self.names, strict=True):
            above = y - len(lines) * _NAME_SPACING * size / 2
            items += phrase_items(lines, left, above, size, spacing=_NAME_SPACING)
        if sketch.share is None:
            items += phrase_items(self.heading, x, top + 0.1 * size, size, GREY, _NAME_SPACING)
            return items + self._places(stems, left, colours)
        inner = np.flatnonzero(tree.taxon_ids < 0)[1:]
        share, y = percent(sketch.share), top + 0.65 * size
        after = x + 1.5 * size + text_width(share, 1.1 * size, bold=True)
        return [
            *items,
            Segments(stems[inner], colours[0], 0.3 * size),
            Rectangles(np.array([[x, y - 0.4 * size, 0.8 * size, 0.8 * size]]), colours[0]),
            label(x + 1.15 * size, y, share, 1.1 * size, bold=True),
            label(after, y, note, size, GREY),
        ]

    def _places(self, stems: np.ndarray, left: float, colours: list[int]) -> list[Item]:
        """A disc on each branch that the wanderer visits. Its area is the share of the trees."""
        tree, size, items = self.sketch.tree, self.size, list[Item]()
        assert tree.support is not None
        for node, colour in zip(self.sketch.places, colours, strict=False):
            share, (start, y, end, _) = tree.support[node], stems[node]
            radius = max(0.72 * size * np.sqrt(share), 0.2 * size)
            x = end - min(end - start, self.level) / 2
            items.append(Points(np.array([[x, y]]), radius, colour, WHITE, 0.4))
            if tree.taxon_ids[node] < 0:
                above = y - radius - 0.45 * size
                items.append(label(end - 1, above, percent(share), 0.9 * size, INK, 1, bold=True))
            else:
                lines = self.names[int(np.searchsorted(tree.leaves, node))]
                after = left + max(text_width(f"{line} ", size) for line in lines)
                items.append(label(after + 1, y, percent(share), 0.9 * size, bold=True))
        return items

"""The page's map: its points, and each colouring of them, worked out for the script to paint."""

import json
from base64 import b64encode
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from treesets.analysis.map_report import MapReport
from treesets.drawing import palette, scatter
from treesets.drawing.colouring import Categories, Colouring, Values
from treesets.drawing.figures.tree_map import map_layers, outlined_groups
from treesets.drawing.group_outlines import draw_groups
from treesets.drawing.page import SIZE
from treesets.drawing.scene import Box, Item, Points
from treesets.drawing.text import printable
from treesets.reports.map_page.markup import Html, joined, picture, swatch, tag
from treesets.runtime.errors import counted

AREA = Box(0.5, 0.5, 330, 280)
MOST_POINTS = 8000
_MOST_DISCS = 14_000  # a point of several trees has a ring for each of their categories
_MOST_KEYED = 24
_MOST_FOR_NAMES = 900_000  # bytes
_MOST_FOR_BACKDROP = 700_000
_FINE = 16  # steps to a point, in which the script gets radii
_DISC = np.dtype([("point", "<u2"), ("radius", "u1"), ("rgb", "u1", 3)])


class View(NamedTuple):
    """One colouring of the map."""

    key: Html
    data: Html


class MapPane:
    """View 0 has the map's own colours, and is in the page as a picture that needs no script."""

    def __init__(self, report: MapReport, colours: Colouring) -> None:
        self._report, self._colours = report, colours
        # A chain's line stays grey, since the colour of its run may come to mean something else.
        self._layers = map_layers(replace(report, colour="none"), colours, AREA)
        stacks = self._layers.stacks
        counts, firsts = np.bincount(stacks), np.unique(stacks, return_index=True)[1]
        kinds = 0 if colours.groups is None else len(np.unique(colours.groups))
        rings = np.minimum(counts, max(kinds, len(report.trees.runs), len(palette.CATEGORIES) + 1))
        kept, cell = spaced_out(self._layers.projection.xy[firsts], counts, rings)
        kept = kept[np.argsort(firsts[kept])]
        self._firsts, self._counts = firsts[kept], counts[kept]
        self._drawn = np.flatnonzero(np.isin(stacks, kept))
        self._stacks = stacks[self._drawn]
        places = _as_keys(self._layers.projection.xy[self._firsts])
        self._places, self._by_place = np.sort(places), np.argsort(places)
        self._radius = max(self._layers.radius, min(0.55 * cell, 2.6))
        self.left_out: list[str] = []
        """Sentences."""
        if len(kept) < len(counts):
            self.left_out.append(
                f"To keep this file small, points that nearly coincide are drawn as one: the map "
                f"shows {len(kept):,} of {len(counts):,} points, which hold {self._counts.sum():,} "
                "of the trees, so it understates the crowding. Every count and share is of all the "
                "trees, and map.png shows them all."
            )

    def view(self, number: int, colours: Colouring, outlines: str = "") -> View:
        """`outlines` is "cluster" or "island", where those should replace the map's own."""
        discs, points = self._discs(colours)
        rows = np.zeros(len(points), _DISC)
        rows["point"], rows["rgb"] = points, palette.channels(discs.colours)[:, :3]
        rows["radius"] = np.clip(np.rint(np.asarray(discs.radii) * _FINE), 1, 255)
        words, which = _hover_words(colours, self._firsts)
        data = {
            "discs": _packed(rows),
            "words": words,
            "which": _packed(which.astype("<u2")),
            "outlines": outlines or outlined_groups(self._report)[0],
        }
        key = tag("div", _key(colours), id=f"key-{number}", hidden="" if number else None)
        return View(key, _data(f"view-{number}", data))

    def _discs(self, colours: Colouring) -> tuple[Points, np.ndarray]:
        """In painting order, and the point of each."""
        discs = scatter.Discs.of(self._stacks, colours.of_trees(self._drawn))
        discs = replace(discs, trees=self._drawn[discs.trees])
        (painted,) = scatter.draw_points(self._layers.projection, discs, AREA, self._radius)
        assert isinstance(painted, Points)
        # A 3-D map is painted from the back, so the discs are known again by their places.
        points = self._by_place[np.searchsorted(self._places, _as_keys(painted.xy))]
        return replace(painted, clip=None), points

    def figure(self) -> Html:
        """The layers of the map, and what the script needs to tell of each point."""
        report, layers = self._report, self._layers
        below = _layer(layers.below)
        if below.size > _MOST_FOR_BACKDROP:
            below = Html()
            self.left_out.append("The map's lines and rings are too many to draw here.")
        rings, numbers = [], []
        groups = {"cluster": report.clusters.labels if report.clusters.clear else None}
        groups["island"] = report.islands.labels if report.islands else None
        own = outlined_groups(report)
        for noun, labels in groups.items():
            if labels is None or labels.max() < 2 or (report.dispute and noun == "cluster"):
                continue
            hidden = None if own[0] == noun and own[1] is not None else ""
            drawn = draw_groups(layers.projection.xy, labels, AREA, SIZE, coloured=False)
            rings.append(tag("div", _layer(drawn[0]), data_outlines=noun, hidden=hidden))
            numbers.append(tag("div", _layer(drawn[1]), data_outlines=noun, hidden=hidden))
        ring = tag("circle", id="ring", r=5, visibility="hidden")
        stack = tag(
            "div",
            *rings,
            below,
            tag("div", _layer([self._discs(self._colours)[0]]), id="points"),
            *numbers,
            _layer(layers.above),
            tag("svg", ring, viewBox=f"0 0 {AREA.width + 1} {AREA.height + 1}", aria_hidden="true"),
            tag("p", id="tip", role="status"),
            id="map",
            tabindex=0,
            role="application",
            aria_label="The map of the trees. The arrow keys step through its points.",
        )
        return joined(stack, self._point_data())

    def _point_data(self) -> Html:
        xy = np.round(self._layers.projection.xy[self._firsts], 2)
        names = [printable(self._report.trees.describe(tree)) for tree in self._firsts.tolist()]
        whole, longest = names, max(map(len, names))
        while _data("", names).size > _MOST_FOR_NAMES:
            longest = min(longest, 400) * 3 // 4
            names = [_cut(name, longest) for name in whole]
        others = {
            count: f"and {counted(count - 1, 'more tree')} at this point"
            for count in np.unique(self._counts[self._counts > 1]).tolist()
        }
        data = {"xy": xy.ravel().tolist(), "names": names, "counts": self._counts.tolist()}
        return _data("point-data", data | {"others": others, "fine": _FINE})


def spaced_out(xy: np.ndarray, counts: np.ndarray, rings: np.ndarray) -> tuple[np.ndarray, float]:
    """Which points to draw, and the side of the squares that have one each, or 0 if all are kept.

    Unlike a random sample, this loses no lone tree or small cluster. A square keeps the point of
    most trees, and among equals any, so that colours stay mixed as they were.
    """
    order = np.lexsort((np.random.default_rng(0).random(len(xy)), -counts))
    kept, cell, rising = order, 0.0, order[::-1]
    places = np.ascontiguousarray(xy[rising].T)
    while len(kept) > MOST_POINTS or (len(kept) > 1 and rings[kept].sum() > _MOST_DISCS):
        cell = 1.2 * cell or 0.5
        across, down = np.floor(places / cell).astype(np.intp)
        squares = np.full((np.ptp(across) + 1, np.ptp(down) + 1), -1)
        squares[across - across.min(), down - down.min()] = rising  # the last to come stays
        kept = squares[squares >= 0]
    return kept, cell


def _as_keys(xy: np.ndarray) -> np.ndarray:
    return xy[:, 0] + 1j * xy[:, 1]


def _layer(items: list[Item]) -> Html:
    return picture(items, AREA.width + 1, AREA.height + 1)


def _cut(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most // 2]}…{words[-most // 2 :]}"


def _hover_words(colours: Colouring, trees: np.ndarray) -> tuple[list[str], np.ndarray]:
    """What the colours of some trees stand for, and each tree's index in that list."""
    title = _cut(printable(colours.title), 60)
    if isinstance(colours, Values):
        values, which = np.unique(colours.values[trees], return_inverse=True)
        words = ["no value" if np.isnan(value) else f"{value:.7g}" for value in values.tolist()]
    elif isinstance(colours, Categories) and colours.groups is not None:
        groups, which = np.unique(colours.groups[trees], return_inverse=True)
        words = [_cut(printable(colours.names.get(group, "")), 80) for group in groups.tolist()]
    else:
        return [""], np.zeros(len(trees), int)
    return [f"{title}: {each}" for each in words], which


def _key(colours: Colouring) -> Html:
    if not isinstance(colours, Categories):
        box = Box(1, 0, AREA.width - 1, colours.key_height(AREA.width, SIZE))
        items = colours.key(box, SIZE)
        return picture(items, AREA.width + 1, box.height, colours.title) if items else Html()
    shown = [tag("span", swatch(ink), words) for _, words, ink in colours.entries[:_MOST_KEYED]]
    if more := len(colours.entries) - len(shown):
        shown.append(tag("span", f"and {more:,} more"))
    return tag("p", tag("b", colours.title), *shown, class_="key")


def _packed(values: np.ndarray) -> str:
    return b64encode(values.tobytes()).decode()


def _data(name: str, data: Any) -> Html:
    """JSON that no name in it can break out of, since it has no "<"."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return tag("script", Html(text), type="application/json", id=name)

"""Where the nodes of spring layouts stand, so that after an edit they relax from there in sight.

Each node carries a tag among its values, which rerooting, turning and folding all hand on.
"""

import zlib
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from treesets.drawing.trees.comparison import Panel
from treesets.drawing.trees.fitting import Form
from treesets.drawing.trees.folded_tree import clade_span
from treesets.drawing.trees.motion import repainted, smoothed, stretch_of
from treesets.drawing.trees.painting import TreePicture
from treesets.layouts.laying_out import Layout, layout
from treesets.layouts.measures import as_complex, as_rows
from treesets.layouts.relaxing import relaxing
from treesets.runtime.errors import TreesetsError
from treesets.trees.tree import Tree
from treesets.windows.framework.commands import command
from treesets.windows.framework.jobs import pause
from treesets.windows.framework.parts import Part

if TYPE_CHECKING:
    from treesets.windows.framework.tree_pane.pane import TreePane
    from treesets.windows.framework.view import View

NODE = "node tag"
_PER_TREE = 2**21  # tags; with a checksum of 32 bits for the tree, they are still exact as floats
_SECONDS = 1.0  # for the whole relaxing
_LONGEST_STEP = 0.15
_SLOT = "relaxing"


class Pose(NamedTuple):
    shape: int
    """A checksum of the folded tree that rests so, or 0 once the nodes have been disturbed."""
    places: dict[int, complex]
    """By `_keys`."""


class Poses(Part["View"]):
    def __init__(self, view: "View", pane: "TreePane") -> None:
        super().__init__(view)
        self._pane = pane
        self._poses: dict[int, Pose] = {}
        """Of the trees last drawn, by the checksum of the tree that was given."""
        self._held = False
        """Until the first edit, every layout is made afresh."""
        self._stirred = False
        self._frames: dict[int, Layout] = {}
        self._awaited: dict[int, Pose] = {}
        """Saved poses. A window that is opening may show other trees before it shows theirs."""
        self._drags = 0

    def handiwork(self) -> dict[str, object]:
        return {"dragged clades": self._drags} if self._drags and self._held else {}

    @property
    def springy(self) -> bool:
        provider = self._pane.form().provider
        return bool(provider and "iterations" in provider.options and not self._pane.facing.pair)

    def tagged(self, panel: Panel) -> Panel:
        if not (self.springy and (tree := panel.tree)):
            return panel
        form = self._pane.form()
        look = repr((form.id, sorted((k, str(v)) for k, v in form.options.items())))
        tags = _checksum(tree, look) * float(_PER_TREE) + np.arange(len(tree))
        tree = replace(tree, values={**tree.values, NODE: tags})
        return replace(panel, tree=tree, layout=None if self._held else panel.layout)

    def form(self) -> Form:
        choice = self._pane.form()
        return partial(self._laid_out, choice.id, choice.options)

    def _laid_out(self, id: str, options: dict, tree: Tree) -> Layout:
        if (start := self._start(tree)) is not None:
            provider = self._pane.form().provider
            if provider and self._poses[_identity(tree)].shape == _checksum(tree):
                return Layout(start, provider.edges)
        return layout(tree, id, start=start, **options)

    def _start(self, tree: Tree) -> np.ndarray | None:
        if not (self._held and NODE in tree.values and (pose := self._poses.get(_identity(tree)))):
            return None
        points = np.array([pose.places.get(key, complex(np.nan, np.nan)) for key in _keys(tree)])
        return as_rows(points) if 2 * np.isnan(points).sum() < len(points) else None

    def hold(self) -> None:
        """An edit is about to be made."""
        if self.springy:
            self._pane.refresh()  # the layouts that it remembers began at other positions
        self._held, self._stirred, self._awaited = True, True, {}

    def snapshot(self) -> dict[int, Pose] | None:
        return dict(self._poses) if self._held else None

    def go_back(self, snapshot: dict[int, Pose] | None) -> None:
        self._poses, self._held, self._stirred = dict(snapshot or {}), snapshot is not None, False

    def keep(self, pictures: dict[int, TreePicture]) -> None:
        """The trees have been drawn anew. After an edit, start showing how they got there."""
        self.view.jobs.cancel(_SLOT)
        self._frames, poses, moving = {}, {}, {}
        for index, picture in pictures.items():
            tree, rested = picture.fitted.folded.tree, picture.fitted.layout.coordinates
            if NODE not in tree.values:
                continue
            start = self._start(tree)
            if self._stirred and start is not None and not np.array_equal(start, rested):
                moving[index] = tree, start
            places = dict(zip(_keys(tree), as_complex(rested).tolist(), strict=True))
            poses[_identity(tree)] = Pose(_checksum(tree), places)
        self._awaited = {tree: pose for tree, pose in self._awaited.items() if tree not in poses}
        self._poses, self._stirred = self._awaited | poses, False
        if moving:
            id, options = self._pane.form().id, self._pane.form().options
            ways = {
                index: relaxing(t, id, start, **options) for index, (t, start) in moving.items()
            }
            self._frames = {index: next(way) for index, way in ways.items()}
            first = self._frames

            def play() -> None:
                self._play({i: smoothed(moving[i][0], [first[i], *ways[i]]) for i in ways})

            self.view.jobs.start(_SLOT, play)

    def _play(self, ways: dict[int, list[Layout]]) -> None:
        steps = max(map(len, ways.values()))
        for step in range(1, steps):
            pause(min(_SECONDS / steps, _LONGEST_STEP))
            with self.view.lock:
                pause(0)
                self._frames = {i: way[step] for i, way in ways.items() if step < len(way) - 1}
                self.view.touch()

    def in_motion(self, index: int, picture: TreePicture) -> TreePicture:
        """The picture as it stands at this moment."""
        frame = self._frames.get(index) if self.view.jobs.busy(_SLOT) else None
        return picture if frame is None else repainted(picture, frame)

    def carry(self, picture: TreePicture, node: int, step: np.ndarray) -> None:
        """Move the clade of a node of the whole tree by so many points, and let it go."""
        folded, shift = picture.fitted.folded, complex(*step @ np.linalg.pinv(stretch_of(picture)))
        self._drags += 1
        places = dict(self._poses[_identity(folded.tree)].places)
        for key in _keys(folded.tree)[clade_span(folded.tree, int(folded.places[node]))]:
            places[key] += shift
        self._poses[_identity(folded.tree)] = Pose(0, places)

    def turn(self, before: Tree | None, tree: Tree) -> None:
        """Swing sisters round their fork into the order of `tree`, where `before` had another."""
        if NODE not in tree.values or _identity(tree) not in self._poses:
            return
        places, keys = self._poses[_identity(tree)].places, _keys(tree)
        points = np.array([places.get(key, np.nan) for key in keys], complex)
        settled, way = set(_sisters(before)) if before else set(), self._way_round()
        for fork, (_, sisters) in zip(np.unique(tree.parents[1:]), _sisters(tree), strict=True):
            children = np.flatnonzero(tree.parents == fork)
            arms = points[children] - points[fork]
            if (keys[fork], sisters) in settled or np.isnan(arms).any():
                continue
            ahead = points[fork] - points[tree.parents[fork]] if fork else 1j
            angles = np.angle(arms / ahead)
            for child, swing in zip(children, np.sort(angles)[::way] - angles, strict=True):
                span = clade_span(tree, int(child))
                points[span] = points[fork] + (points[span] - points[fork]) * np.exp(1j * swing)
        turned = {k: p for k, p in zip(keys, points.tolist(), strict=True) if k in places}
        self._poses[_identity(tree)] = Pose(0, turned)

    def _way_round(self) -> int:
        """1 if the form sets sisters clockwise on the page, and otherwise -1."""
        star = Tree.from_parents([-1, 0, 0, 0], [-1, 0, 1, 2], "abc")
        a, b, c = as_complex(layout(star, self._pane.form().id).coordinates[1:])
        return 1 if ((b - a).conjugate() * (c - a)).imag > 0 else -1

    def _saved(self) -> list[list[object]]:
        return [
            [
                tree,
                pose.shape,
                " ".join(f"{k} {p.real!r} {p.imag!r}" for k, p in pose.places.items()),
            ]
            for tree, pose in (self.snapshot() or {}).items()
        ]

    @command("restoreTreePose", saved=_saved)
    def _restore(self, tree: int, shape: int, places: str) -> None:
        """Gives back the saved positions of an edited tree's nodes."""
        try:
            rows = np.array(places.split(), float).reshape(-1, 3)
        except ValueError:
            rows = np.full((1, 3), np.nan)
        if not np.isfinite(rows).all():
            raise TreesetsError("The saved positions of a tree's nodes are damaged.")
        keys, points = rows[:, 0].astype(int).tolist(), as_complex(rows[:, 1:]).tolist()
        self._poses[tree] = self._awaited[tree] = Pose(shape, dict(zip(keys, points, strict=True)))
        self._held = True
        self._pane.refresh()


def with_new_nodes_tagged(tree: Tree) -> Tree:
    """Such as a new root, which gets a tag that no node has had."""
    if NODE not in tree.values or not np.isnan(tags := tree.values[NODE].copy()).any():
        return tree
    new = np.isnan(tags)
    tags[new] = np.nanmax(tags) + 1 + np.arange(new.sum()) + tree.parents[1:].sum() % 1000
    return replace(tree, values={**tree.values, NODE: tags})


def _checksum(tree: Tree, look: str = "") -> int:
    columns = tree.parents, tree.taxon_ids, np.nan_to_num(tree.lengths)
    return zlib.crc32(b"".join(column.tobytes() for column in columns) + look.encode())


def _identity(tree: Tree) -> int:
    return int(tree.values[NODE][-1]) // _PER_TREE


def _keys(tree: Tree) -> list[int]:
    """The nodes that a fold adds have the tag of its ancestor, so its first taxon is taken too."""
    tags = tree.values[NODE].astype(np.int64) % _PER_TREE
    added = np.append(False, tags[1:] == tags[tree.parents[1:]])
    first_taxa = tree.taxon_ids[tree.leaves[tree.leaves.searchsorted(np.arange(len(tree)))]]
    return np.where(added, -1 - 2 * first_taxa - (tree.taxon_ids < 0), tags).tolist()


def _sisters(tree: Tree) -> list[tuple[int, tuple[int, ...]]]:
    """The key of each inner node, in order, with those of its children."""
    keys = _keys(tree)
    children: dict[int, list[int]] = {}
    for node, parent in enumerate(tree.parents.tolist()[1:], 1):
        children.setdefault(parent, []).append(keys[node])
    return [(keys[fork], tuple(children[fork])) for fork in sorted(children)]

"""Mark disputes on a consensus: coloured branches, and a numbered badge for each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from treesets.analysis.disputes.dispute import LONE, Dispute
from treesets.drawing import palette
from treesets.drawing.scene import WHITE, Box, Item, Labels, Points, Segments, label
from treesets.drawing.text import text_width
from treesets.drawing.trees.folding import WEAK
from treesets.drawing.trees.picture import TreePicture, draw_tree
from treesets.trees.clades import clade_masks
from treesets.trees.tree import Tree

_QUIET = 0xFF8A8A8A  # for a well supported branch with only rare rivals
_COLOURS = palette.CATEGORIES[[0, 4, 2, 3, 6, 1, 8, 7, 9, 10]]  # those that can bear white figures
_LEVEL_BRANCHES = ("rectangular", "phylogram")
_ALONG = (0.5, 0.25, 0.75)  # the points of a level branch that may bear a badge
# Where a badge may go, from its branch and in its own radii. The nearest places come first.
_OFFSETS = np.array(
    [(0, 0), (-0.6, 0), (0, 0.7), (0, -0.7), (-1.2, 0.6), (1.1, 0), (-1.2, -1), (-1, 1.6)]
)


def dispute_colour(dispute: Dispute) -> int:
    minor = dispute.title == LONE and dispute.question.frequencies[0] >= WEAK
    number = dispute.follows or dispute.number
    return _QUIET if minor else int(_COLOURS[(number - 1) % len(_COLOURS)])


def badge_radius(dispute: Dispute, size: float) -> float:
    return max(0.62 * size, text_width(dispute.label, 0.85 * size, bold=True) / 2 + 0.16 * size)


def badge(dispute: Dispute, x: float, y: float, size: float, colour: int) -> list[Item]:
    """The dispute's number in a disc."""
    return [
        Points(np.array([[x, y]]), badge_radius(dispute, size), colour, WHITE),
        label(x, y, dispute.label, 0.85 * size, WHITE, 0.5, bold=True),
    ]


class Place(NamedTuple):
    """Where a dispute lies on a tree."""

    nodes: np.ndarray
    """Those whose branches are its splits, or else the one fork at which they would be."""
    at_fork: bool
    named: int
    """The node that the sentence is about, and that gets the badge."""
    named_fork: bool
    """Whether that is a fork, because the tree has none of the branches that the sentence names."""

    @property
    def branches(self) -> np.ndarray:
        """The nodes to colour. The branch that leads to a fork is not in dispute."""
        return self.nodes[:0] if self.at_fork else self.nodes


def dispute_place(dispute: Dispute, tree: Tree) -> Place:
    """On any tree with the set's taxa. A consensus may have none of the dispute's splits."""
    return dispute_places([dispute], tree)[0]


def dispute_places(disputes: Sequence[Dispute], tree: Tree) -> list[Place]:
    """The `dispute_place` of each of several disputes of one set."""
    if not disputes:
        return []
    trees, leaves = disputes[0].question.reference.trees, tree.taxon_ids[tree.leaves]
    below = np.zeros((len(tree), len(trees.taxa)), np.float32)
    own = [trees.taxon_id(tree.taxa[taxon]) for taxon in leaves.tolist()]
    below[:, own] = clade_masks(tree)[:, leaves]
    sizes = below.sum(axis=1)[:, None]
    return [_place(dispute, tree, below, sizes) for dispute in disputes]


def _place(dispute: Dispute, tree: Tree, below: np.ndarray, sizes: np.ndarray) -> Place:
    """`below` is nodes by the set's taxa, and `sizes` a column of its sums."""
    sides = dispute.question.sides
    if dispute.sketches and dispute.sketches[0].wanderer is not None and dispute.wandering:
        sides, named = np.vstack([sides, dispute.wandering.attachments[0].wanderer]), [len(sides)]
    else:
        named = dispute.rivals
    sides = sides * below[0]
    shared, counts, taxa = below @ sides.T, sides.sum(axis=1), sizes[0]
    same, holds = (shared == sizes) & (shared == counts), shared == counts
    if not dispute.question.reference.rooted:
        same |= (shared == 0) & (sizes + counts == taxa)
        holds |= sizes - shared == taxa - counts
    forks = np.where(holds, sizes, np.inf).argmin(axis=0)
    nodes = np.flatnonzero(
        same[:, : len(dispute.question.sides)].any(axis=1) & (tree.taxon_ids < 0)
    )
    on_tree = [split for split in named if same[:, split].any()]
    # The two branches at an unrooted tree's top are one split. The badge goes to the smaller side.
    node = (
        np.where(same[:, on_tree[0]], sizes[:, 0], np.inf).argmin() if on_tree else forks[named[0]]
    )
    return Place(nodes if len(nodes) else forks[:1], not len(nodes), int(node), not on_tree)


def draw_marked_tree(
    tree: Tree,
    disputes: Sequence[Dispute],
    box: Box,
    font_size: float,
    *,
    in_sight: Sequence[Dispute] | None = None,
    layout: str = "rectangular",
    note: bool = True,
) -> tuple[TreePicture, dict[str, tuple[float, float]]]:
    """The picture, and by label the centre of each badge. A dispute within a fold gets none.

    The disputes `in_sight` (all, by default) get their colours, and are the last to be folded.
    The others are grey.
    """
    colours, keep_open = np.zeros(len(tree), np.uint32), np.zeros(len(tree), bool)
    taxon_colours = np.zeros(len(tree.taxa), np.uint32)
    places = dispute_places(disputes, tree)
    stressed = disputes if in_sight is None else in_sight
    inks = [dispute_colour(dispute) if dispute in stressed else _QUIET for dispute in disputes]
    for dispute, place, ink in reversed(list(zip(disputes, places, inks, strict=True))):
        colours[place.branches] = ink
        if dispute in stressed:
            wandering = np.isin(tree.taxa, dispute.wanderers) & (dispute.cause == "wanderer")
            taxon_colours[wandering] = ink
            keep_open[[*place.nodes, place.named]] = True
            keep_open |= np.append(wandering, False)[tree.taxon_ids]
    picture = draw_tree(
        tree,
        box.inset(0.6 * font_size, 0, 0, 0),
        layout,
        branch_colours=colours,
        taxon_colours=taxon_colours,
        keep_open=keep_open,
        note=note,
        font_size=font_size,
    )
    marks = list(zip(disputes, places, inks, strict=True))
    badges, centres = place_badges(tree, picture, marks, font_size, layout)
    picture.items += badges
    return picture, centres


def place_badges(
    tree: Tree,
    picture: TreePicture,
    marks: Sequence[tuple[Dispute, Place, int]],
    font_size: float,
    layout: str,
) -> tuple[list[Item], dict[str, tuple[float, float]]]:
    """The badges for disputes, each given with its place and colour, and their centres by label."""
    items: list[Item] = []
    taken, centres = _label_boxes(picture.items), {}
    for dispute, place, ink in marks:
        if picture.hidden[[*place.nodes, place.named]].all():
            continue
        radius, end = badge_radius(dispute, font_size), picture.nodes[place.named]
        points = np.array([end])  # which for a node within a fold is the base of that fold
        if layout in _LEVEL_BRANCHES and not place.named_fork and not picture.hidden[place.named]:
            start = picture.nodes[max(tree.parents[place.named], 0), 0]
            points = np.array([(start + along * (end[0] - start), end[1]) for along in _ALONG])
        (x, y), point = _free_spot(points, radius, taken)
        if np.hypot(x - point[0], y - point[1]) > radius:  # it might seem to be on another branch
            items += [
                Segments(np.array([[x, y, *point]]), ink),
                Points(point[None], 0.25 * radius, ink),
            ]
        taken = np.vstack([taken, [x - radius, y - radius, x + radius, y + radius]])
        items += badge(dispute, x, y, font_size, ink)
        centres[dispute.label] = x, y
    return items, centres


def _label_boxes(items: list[Item]) -> np.ndarray:
    """A row of left, top, right and bottom for each label."""
    boxes = [np.empty((0, 4))]
    for item in items:
        if isinstance(item, Labels) and len(item.texts):
            widths = np.array([text_width(text, item.size) for text in item.texts])
            left, y, half = item.xy[:, 0] - item.align * widths, item.xy[:, 1], 0.4 * item.size
            boxes.append(np.column_stack([left, y - half, left + widths, y + half]))
    return np.vstack(boxes)


def _free_spot(
    points: np.ndarray, radius: float, taken: np.ndarray
) -> tuple[list[float], np.ndarray]:
    """The nearest place to one of the points at which a badge covers least, and that point."""
    spots = (points + radius * _OFFSETS[:, None]).reshape(-1, 1, 2)
    overlaps = np.minimum(spots + radius, taken[:, 2:]) - np.maximum(spots - radius, taken[:, :2])
    covered = np.maximum(overlaps, 0).prod(axis=2).sum(axis=1)
    best = np.floor(covered / (0.1 * radius**2)).argmin()
    return spots[best, 0].tolist(), points[best % len(points)]

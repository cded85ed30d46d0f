"""The triangles that stand for folds, and their labels."""

from collections import Counter, defaultdict

import numpy as np

from treesets.analysis.group_names import Phrase, genus_of, name_group, taxon_phrase
from treesets.drawing import palette
from treesets.drawing.scene import INK, WHITE, Item, Outline
from treesets.drawing.text import shortened, text_width
from treesets.drawing.trees.folded_tree import Fold, FoldedTree
from treesets.drawing.trees.folding import weak_branches
from treesets.layouts.measures import as_complex, as_rows
from treesets.trees.tree import Tree

LEAST_TRIANGLE = 0.9
"""In font sizes. A clade of very short branches would otherwise fold into a line."""
_HALF_BASE = 0.42  # in font sizes
_END = " +000"  # a name hardly longer than its first taxon with this is kept
_SLACK = 2.5  # font sizes that a label may overrun its room by, rather than lose letters
_FILL = 0xFFB9BEC4


def fold_names(tree: Tree, folds: list[Fold]) -> list[Phrase]:
    """Such as "Rana, 12 taxa"."""
    if not folds:
        return []
    species: dict[str | None, list[str]] = defaultdict(list)
    for taxon in tree.taxon_ids[tree.leaves].tolist():
        species[genus_of(tree.taxa[taxon])].append(tree.taxa[taxon])
    names = []
    for fold in folds:
        members = [tree.taxa[taxon] for taxon in fold.taxa.tolist()]
        # One more species than the fold has is enough to show that a genus is divided.
        genera = Counter(filter(None, map(genus_of, members)))
        others = [name for genus, held in genera.items() for name in species[genus][: held + 1]]
        unnamed = Phrase() + f"{len(members):,} leaves"
        names.append(name_group(members, others, count=True) if any(members) else unnamed)
    return names


def fold_labels(
    folds: list[Fold], names: list[Phrase], first_taxa: list[str], room: float, size: float
) -> list[Phrase]:
    """Each fold's name or, where that is too wide, its first taxon and how many more it has."""
    wide = [
        n
        for n, name in enumerate(names)
        if text_width(str(name), size) > max(room, text_width(first_taxa[n] + _END, size))
    ]
    ends = {n: f" + {len(folds[n].taxa) - 1:,} more" for n in wide}
    if any(text_width(first_taxa[n] + end, size) > room for n, end in ends.items()):
        ends = {n: f" +{len(folds[n].taxa) - 1:,}" for n in wide}
    labels = list(names)
    for n, end in ends.items():
        labels[n] = (
            shortened_name(first_taxa[n], room + _SLACK * size - text_width(end, size), size) + end
        )
    return labels


def shortened_name(name: str, room: float, size: float) -> Phrase:
    italic = any(italic for _, italic in taxon_phrase(name).parts)
    return Phrase(((shortened(name, room, size), italic),))


def triangle_corners(
    folded: FoldedTree, nodes: np.ndarray, rows: bool, size: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each fold's apex and two other corners, and how far its base lies beyond its tip."""
    tips = np.array([fold.tip for fold in folded.folds], np.int64)
    points = as_complex(nodes)
    apexes, reach = points[tips - 1], points[tips] - points[tips - 1]
    along = np.ones(len(tips)) if rows else np.exp(1j * np.angle(reach))
    beyond = np.maximum(LEAST_TRIANGLE * size - np.abs(reach), 0)
    bases, aside = points[tips] + beyond * along, 1j * along * _HALF_BASE * size
    corners = np.column_stack([apexes, bases - aside, bases + aside])
    return as_rows(corners.ravel()).reshape(-1, 3, 2), beyond


def triangles(folded: FoldedTree, corners: np.ndarray, colours: np.ndarray) -> list[Item]:
    """Hollow if weak support is hidden in it, and square if it is not a clade. It is tinted
    if the branches within that have `colours` all have the same."""
    weak = weak_branches(folded.whole)
    items: list[Item] = []
    for fold, xy in zip(folded.folds, corners, strict=True):
        line, fill = INK, _FILL
        if len(shades := set(colours[fold.hidden].tolist()) - {0}) == 1:
            line = int(shades.pop())
            fill = int(palette.mixed(np.array([line], np.uint32), WHITE, 0.5)[0])
        fill = WHITE if weak[fold.hidden].any() else fill
        if not fold.is_clade:
            xy = np.vstack([xy[1:], xy[:0:-1] + xy[0] - xy[1:].mean(axis=0)])
        items.append(Outline(xy, line, 0.6, fill))
    return items

"""A diagnosis's worst splits: numbered on the consensus, and listed beside it."""

import numpy as np

from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.convergence.suspect_splits import SuspectSplit
from treesets.analysis.convergence.wording import about_split
from treesets.drawing import palette
from treesets.drawing.paragraphs import SPACING, first_lines, stacked
from treesets.drawing.scene import GREY, INK, WHITE, Box, Item, Points, label
from treesets.drawing.text import wrapped
from treesets.drawing.trees.picture import draw_tree

ALARM = int(palette.CATEGORIES[4])
_SLOW = 0xFF5F6B7A
_RADIUS = 0.62  # in font sizes


def _colour(split: SuspectSplit) -> int:
    return ALARM if split.beyond_chance else _SLOW


def _badge(x: float, y: float, number: int, split: SuspectSplit, size: float) -> list[Item]:
    """Filled for a branch of the consensus, and hollow for a rival of one."""
    colour = _colour(split)
    fill, ink = (colour, WHITE) if split.in_consensus else (WHITE, colour)
    return [
        Points(np.array([[x, y]]), _RADIUS * size, fill, colour, 0.8),
        label(x, y, str(number), 0.8 * size, ink, 0.5, bold=True),
    ]


def suspects_on_consensus(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    tree = diagnosis.consensus
    colours = np.zeros(len(tree), np.uint32)
    for split in reversed(diagnosis.worst):
        colours[split.node] = _colour(split)
    picture = draw_tree(
        tree, box, "rectangular", branch_colours=colours, show_support=False, font_size=size
    )
    items, taken, step = picture.items, np.empty((0, 2)), 2.1 * _RADIUS * size
    for number, split in enumerate(diagnosis.worst, 1):
        x, y = picture.nodes[split.node]
        x = max((x + picture.nodes[max(tree.parents[split.node], 0), 0]) / 2, box.x + step / 2)
        # The nearest free place, above or below the branch before any to the side.
        offsets = np.array([(a, b) for a in (0, -1, 1, 2) for b in (0, -1, 1, -2, 2)])
        places = (x, y) + step * offsets[np.argsort(np.hypot(*offsets.T), kind="stable")]
        free = [
            p for p in places if box.holds(*p) and (np.hypot(*(taken - p).T) > 0.99 * step).all()
        ]
        x, y = free[0] if free else (x, y)
        taken = np.vstack([taken, (x, y)])
        items += _badge(x, y, number, split, size)
    return items


def list_of_suspects(diagnosis: Diagnosis, box: Box, size: float) -> list[Item]:
    """As many as the box holds, and a note on the rest."""
    indent, line = 2 * size, SPACING * size
    width, y, shown = box.width - indent, box.y, 0
    items: list[Item] = []
    for shown, split in enumerate(diagnosis.worst, 1):
        name = first_lines(split.name, width, size, 3)
        facts = wrapped(about_split(diagnosis, split), width, size)
        after = len(wrapped(_note(diagnosis, shown), box.width, size))
        if y + line * (len(name) + len(facts) + after + 0.4) > box.bottom:
            shown -= 1
            break
        items += _badge(box.x + _RADIUS * size + 1, y + line / 2, shown, split, size)
        items.append(stacked(name, box.x + indent, y, size, INK))
        items.append(stacked(facts, box.x + indent, y + line * len(name), size, GREY))
        y += line * (len(name) + len(facts) + 0.4)
    note = first_lines(
        _note(diagnosis, shown), box.width, size, int((box.bottom - y) / line + 0.01)
    )
    return [*items, stacked(note, box.x, y, size, GREY)]


def _note(diagnosis: Diagnosis, shown: int) -> str:
    rest = int(diagnosis.suspect.sum()) - shown
    sentences = {
        f"The report's splits.tsv lists {rest:,} more.": rest > 0,
        "What this tree lacks has a hollow number, on the most similar branch.": any(
            not split.in_consensus for split in diagnosis.worst
        ),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)

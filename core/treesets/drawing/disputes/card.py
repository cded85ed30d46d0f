"""The card of one dispute: its sentence, its small trees with their shares, and its reasons."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.sketches import Sketch
from treesets.analysis.group_names import Phrase
from treesets.drawing import palette
from treesets.drawing.disputes.marks import badge, badge_radius, dispute_colour
from treesets.drawing.disputes.small_trees import SmallTree
from treesets.drawing.paragraphs import SPACING
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import GREY, INK, WHITE, Box, Item, Rectangles, label
from treesets.drawing.text import shortened, text_width
from treesets.runtime.errors import counted

_SMALL = 0.87  # the type of the small trees and reasons, as a share of the sentence's
_TINTS = (0, 0.35, 0.55, 0.68)  # towards white, from the first alternative to the fourth
_OTHER = 0xFFECECEC
_MOST_RUNS = 8


@dataclass(frozen=True, eq=False)
class Card:
    items: list[Item]
    box: Box
    sketches: list[tuple[Box, Sketch]]


def draw_card(
    dispute: Dispute,
    x: float,
    top: float,
    width: float,
    size: float,
    colours: Sequence[int] | None = None,
) -> Card:
    """Draw from `top` down, as far as it takes. `size` is that of the sentence's type.

    `colours` are those of the small trees in turn, or of a wanderer's places: by default, tints of
    the dispute's own colour.
    """
    if colours is None:
        wanderers = any(sketch.wanderer is not None for sketch in dispute.sketches)
        # A wanderer's places are told apart only to match the bars of the runs.
        tints = _TINTS[:1] if wanderers and not dispute.runs else _TINTS
        colours = palette.mixed(dispute_colour(dispute), WHITE, np.array(tints)).tolist()
    small, radius, middle = _SMALL * size, badge_radius(dispute, 1.15 * size), top + 0.75 * size
    title = dispute.title[0].upper() + dispute.title[1:]
    if dispute.letter:
        title = f"Part of dispute {dispute.number}: {dispute.title}"
    items = badge(dispute, x + radius, middle, 1.15 * size, dispute_colour(dispute))
    items.append(label(x + 2 * radius + 0.5 * size, middle, title, size, bold=True))
    y = top + 1.75 * size

    def write(phrase: Phrase, type_size: float, colour: int) -> float:
        lines = phrase_lines(phrase, width, type_size)
        items.extend(phrase_items(lines, x, y, type_size, colour))
        return y + len(lines) * SPACING * type_size

    sides = draw_sides(dispute, x, write(dispute.sentence, size, INK), width, size, colours)
    items += sides.items
    y = sides.box.bottom
    if reasons := card_reasons(dispute):
        y = write(sum((" " + reason for reason in reasons[1:]), reasons[0]), small, GREY)
    return Card(items, Box(x, top, width, y - top), sides.sketches)


def draw_sides(
    dispute: Dispute, x: float, top: float, width: float, size: float, colours: Sequence[int]
) -> Card:
    """The middle of a card: its small trees, and a bar for each run."""
    wanderers = sum(sketch.wanderer is not None for sketch in dispute.sketches)
    small, y = _SMALL * size, top
    items: list[Item] = []
    boxes: list[tuple[Box, Sketch]] = []
    for row in _grid(dispute.sketches, width, small):
        y += 0.45 * size
        for left, across, tree in row:
            sketch, own = tree.sketch, _colours_of(tree.sketch, len(boxes), colours)
            items += tree.items(x + left, y, own, _note(dispute, sketch))
            boxes.append((Box(x + left, y, across, tree.height), sketch))
        y += max(tree.height for _, _, tree in row)
    y += 0.3 * size
    if dispute.runs and boxes and wanderers <= 1:
        bars, y = _run_bars(dispute, Box(x, y, width, 1.25 * small), small, colours)
        items += bars
    return Card(items, Box(x, top, width, y - top), boxes)


def card_reasons(dispute: Dispute) -> list[Phrase]:
    reasons = list(dispute.reasons)
    if dispute.parts:
        labels = [part.label for part in dispute.parts]
        span = f"{labels[0]} to {labels[-1]}" if len(labels) > 2 else " and ".join(labels)
        reasons.append(Phrase() + f"It holds {counted(len(labels), 'simpler question')}: {span}.")
    return reasons


def _colours_of(sketch: Sketch, place: int, colours: Sequence[int]) -> list[int]:
    if sketch.wanderer is None:
        return [colours[min(place, len(colours) - 1)]]
    return [colours[min(row, len(colours) - 1)] for row in range(len(sketch.places))]


def _note(dispute: Dispute, sketch: Sketch) -> str:
    if sketch.alternative is None:
        return "have this branch"
    return "partly resolved" if dispute.question.partial[sketch.alternative] else ""


def _grid(
    sketches: Sequence[Sketch], width: float, size: float
) -> list[list[tuple[float, float, SmallTree]]]:
    """Rows of (left, width, tree), in the number of columns that takes least height."""
    best: list[list[tuple[float, float, SmallTree]]] = []
    least = np.inf
    for columns in range(1, len(sketches) + 1):
        step = (width + size) / columns
        trees = [SmallTree.fitted(sketch, step - size, size) for sketch in sketches]
        if columns > 1 and any(map(_is_cramped, trees)):
            break
        cells = [(i % columns * step, step - size, tree) for i, tree in enumerate(trees)]
        rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
        if (height := sum(max(tree.height for _, _, tree in row) for row in rows)) < least:
            best, least = rows, height
    return best


def _is_cramped(tree: SmallTree) -> bool:
    """Whether a name takes three lines, or a word is broken."""
    whole = sorted(word for name in tree.sketch.names for word in str(name).split())
    words = sorted(word for lines in tree.names for line in lines for word in str(line).split())
    return words != whole or max(map(len, tree.names)) > 2 or tree.level < 0.6 * tree.size


def _run_bars(
    dispute: Dispute, first: Box, size: float, colours: Sequence[int]
) -> tuple[list[Item], float]:
    """A bar for each run, divided among the small trees, and where the bars end."""
    holders = np.vstack([sketch.holders for sketch in dispute.sketches])
    weights, runs = dispute.question.weights, list(dispute.runs.items())[:_MOST_RUNS]
    fills = [colours[min(row, len(colours) - 1)] for row in range(len(holders))]
    indent = min(max(text_width(name, size) for name, _ in runs), 0.45 * first.width)
    left, across, y = first.x + indent + size / 2, first.width - indent - size / 2, first.y
    items: list[Item] = []
    for name, run in runs:
        middle, height = y + first.height / 2, first.height - 1
        shares = holders[:, run] @ weights[run] / (weights[run].sum() or 1)
        items.append(label(first.x, middle, shortened(name, indent, size), size, GREY))
        items.append(Rectangles(np.array([[left, y + 0.5, across, height]]), _OTHER))
        starts = left + across * (shares.cumsum() - shares)
        for start, share, fill in zip(starts, shares, fills, strict=True):
            box = [start, y + 0.5, max(across * share - 0.5, 0), height]
            items.append(Rectangles(np.array([box]), fill))
            if text_width(text := f"{share:.0%}", 0.9 * size) + 2 < box[2]:
                ink = WHITE if palette.channels(fill)[:3] @ [0.3, 0.6, 0.1] < 135 else INK
                items.append(label(start + box[2] / 2, middle, text, 0.9 * size, ink, 0.5))
        y += first.height
    if more := len(dispute.runs) - len(runs):
        text = f"{counted(more, 'more run')} not shown"
        items.append(label(left, y + first.height / 2, text, size, GREY))
        y += first.height
    return items, y + 0.3 * size

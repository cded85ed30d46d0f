"""The printed plot of disputes, and of distances to references, along the chromosomes."""

from collections.abc import Sequence
from string import ascii_lowercase

import numpy as np

from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.positions import Positions
from treesets.analysis.references import ReferenceTree
from treesets.drawing.chromosomes.ruler import Ruler, ruler_for
from treesets.drawing.chromosomes.tracks import (
    ROW,
    Side,
    draw_rows,
    draw_shares,
    draw_values,
    room_for,
    sides_of,
)
from treesets.drawing.disputes.alternative_colours import ALTERNATIVE_COLOURS
from treesets.drawing.disputes.card import draw_card
from treesets.drawing.page import HEADING, LINE, MARGIN, SIZE, WIDTH, heading, paragraph
from treesets.drawing.point_colours import CANNOT_TELL
from treesets.drawing.scene import GREY, Box, Item, Scene

Subject = Dispute | ReferenceTree

_TRACK = 62.0
_PAGE = 680.0
_CAPTION = 5 * LINE


def chromosome_pages(
    positions: Positions,
    weights: np.ndarray,
    disputes: Sequence[Dispute],
    references: Sequence[ReferenceTree],
    metric: str,
    among: int = 0,
) -> list[Scene]:
    """A panel for each dispute and each reference, on as many pages as they take.

    `among` is the number of disputes of which these are the most uneven, if they were so chosen.
    """
    box = Box(MARGIN, 0, WIDTH - 2 * MARGIN, 0)
    room = room_for([side for dispute in disputes for side in sides_of(dispute)], SIZE)
    ruler = ruler_for(positions, box, SIZE, words=room)

    def panel(subject: Subject, letter: str, y: float) -> tuple[list[Item], float]:
        top, y = box._replace(y=y), y + HEADING
        if isinstance(subject, Dispute):
            sides = sides_of(subject)
            card = draw_card(subject, ruler.left, y, ruler.width, SIZE, ALTERNATIVE_COLOURS)
            items = heading(letter, f"Dispute {subject.label}", top) + card.items
            y = card.box.bottom + LINE / 2
            items += draw_shares(sides, weights, ruler, y, _TRACK)
        else:
            items = heading(letter, f"Distance to {subject.name.replace('_', ' ')}", top)
            items += draw_values(
                subject.distances, weights, "Distance", ruler, Box(0, y, 0, _TRACK)
            )
            lacking = np.isnan(subject.distances)
            sides = [Side(CANNOT_TELL, lacking, GREY, False)] if lacking.any() else []
        items += draw_rows(sides, ruler, y + _TRACK + 2)
        y += _TRACK + 4 + len(sides) * ROW * SIZE
        return items + ruler.draw(y), y + ruler.height + LINE / 2

    subjects: list[Subject] = [*disputes, *references]
    pages: list[list[Item]] = [[]]
    shown: list[list[Subject]] = [[]]
    ends = [MARGIN]
    for letter, subject in zip(ascii_lowercase, subjects, strict=False):
        letter = letter if len(subjects) > 1 else ""
        items, bottom = panel(subject, letter, ends[-1])
        if bottom + _CAPTION > _PAGE and pages[-1]:
            items, bottom = panel(subject, letter, MARGIN)
            pages, shown, ends = [*pages, []], [*shown, []], [*ends, MARGIN]
        pages[-1] += items
        shown[-1].append(subject)
        ends[-1] = bottom
    scenes: list[Scene] = []
    for items, some, y in zip(pages, shown, ends, strict=True):
        caption = _caption(some, ruler, metric)
        if among > len(disputes) and not scenes:
            caption += f" Of {among:,} disputes, the {len(disputes)} that change most are plotted."
        words, bottom = paragraph(caption, MARGIN, y, box.width, GREY)
        scenes.append(Scene(WIDTH, bottom + MARGIN, items + words))
    return scenes


def _caption(subjects: list[Subject], ruler: Ruler, metric: str) -> str:
    disputes = [each for each in subjects if isinstance(each, Dispute)]
    sentences = {
        f"Bars are the shares in {ruler.bin_words}. Each row marks the trees that give one "
        "answer; where trees crowd, a mark is as dark as their share.": bool(disputes),
        "Trees that lack the taxa to tell count in no share.": any(
            dispute.silent.any() for dispute in disputes
        ),
        f"Dots are trees, and the line is their mean in {ruler.bin_words}. {metric}.": (
            len(disputes) < len(subjects)
        ),
        ruler.positions.remark: True,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)

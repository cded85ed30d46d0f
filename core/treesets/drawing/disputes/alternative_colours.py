"""Colour trees by the side that they take in a dispute, as its card shows the sides."""

import numpy as np

from treesets.analysis.disputes.answers import answers_of
from treesets.analysis.disputes.dispute import Dispute
from treesets.drawing import palette
from treesets.drawing.colouring import Categories
from treesets.drawing.point_colours import with_silent

ALTERNATIVE_COLOURS = palette.CATEGORIES.tolist()
"""For a card whose small trees are to have the colours that their trees have elsewhere."""


def by_alternative(dispute: Dispute) -> Categories:
    """A category for each small tree of the card, or for each place of a lone wanderer.

    Any other tree is grey.
    """
    title = f"Dispute {dispute.label}"
    if dispute.sketches:
        (subject, names, holders), rest = answers_of(dispute), "other"
        title += f": {subject}" if subject else ""
    else:
        names, holders, rest = ["has the branch"], dispute.question.votes.has.T, "lacks it"
    # Rival branches need not all exclude each other. A tree that has two counts for the first.
    groups = np.where(holders.any(axis=0), holders.argmax(axis=0), -1)
    groups[dispute.silent] = len(names)
    return with_silent(groups, names, title, rest, palette.categories(len(names)).tolist())

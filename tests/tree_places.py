"""Where things are in a tree pane of a real window."""

import numpy as np

from desktop import idle


def long_branch(pane):
    """The middle of the longest inner branch in sight of a straight-edged tree, and its taxa."""
    idle(pane.view)
    with pane.view.lock:
        tree, xy = pane.comparison().trees[0], pane.node_positions()
        inner = np.flatnonzero(tree.taxon_ids < 0)[1:]
        inner = inner[np.argsort(-np.hypot(*(xy[inner] - xy[tree.parents[inner]]).T))]
        middles = (xy[inner] + xy[tree.parents[inner]]) / 2
        spots = ((middle, pane.spot_at(*middle)) for middle in middles)
        return next((at, spot.taxa) for at, spot in spots if spot and spot.kind == "branch")


def in_dispute_row(pane, label, x, y):
    """Where in the window a place in the row of a dispute was last drawn."""
    place = [row.dispute and row.dispute.label for row in pane.rows].index(label)
    top, body = sum(row.height for row in pane.rows[:place]), pane.scroller.body
    return body.x + x, body.y + top - pane.scroller.offset + y

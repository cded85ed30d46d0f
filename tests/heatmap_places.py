"""Where things are in a heatmap window, for tests that work it with a mouse."""

import numpy as np


def cell(view, row, column):
    chart = view.grid.chart
    return chart.columns.position(column + 0.5), chart.rows.position(row + 0.5)


def row_name(view, place):
    """`place` counts rows from the top edge, so 0.5 is the middle of the first."""
    return view.grid.chart.matrix.right + 9, view.grid.chart.rows.position(place)


def column_name(view, place):
    return view.grid.chart.columns.position(place), view.grid.chart.matrix.bottom + 9


def node_of(view, trees):
    """The place of the dendrogram's node that holds just these trees."""
    branches = view.grid.chart.branches
    nodes = range(len(branches.dendrogram.heights))
    (node,) = (n for n in nodes if set(branches.dendrogram.members(n)) == set(trees))
    return branches.position(node)


def order(view):
    return view.grid.chart.ordering.trees.tolist()


def selected(view):
    return np.flatnonzero(view.picking.mask()).tolist()

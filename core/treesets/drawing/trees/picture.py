"""A tree as scene items: branches, taxon names, folds, support and a scale bar."""

from functools import cache
from typing import Any

import numpy as np

from treesets.drawing.axes import round_below
from treesets.drawing.paragraphs import first_lines, stacked
from treesets.drawing.scene import GREY, INK, Box, Item, Segments, label
from treesets.drawing.text import text_width
from treesets.drawing.trees.branch_lines import length_unit
from treesets.drawing.trees.fitting import (
    SMALLEST_FONT,
    Form,
    fit_by_folding,
    fit_names,
    form_like,
    form_named,
    most_labels,
)
from treesets.drawing.trees.folded_tree import fold_tree
from treesets.drawing.trees.folding import FoldOrder
from treesets.drawing.trees.painting import Inks, TreePicture, paint
from treesets.drawing.trees.time_axis import (
    Dates,
    add_axis,
    add_bars,
    placed_in_time,
    shows_time,
    without_branches,
)
from treesets.layouts.laying_out import Layout
from treesets.trees.tree import Tree

ROW = 1.3
"""From one row to the next, in font sizes, where room is not short."""
_NOTE_SPACING = 1.2


def tree_height(rows: int, font_size: float) -> float:
    """The height of a box in which so many rows, or taxa, are drawn at their full size."""
    return rows * ROW * font_size + footer_height(font_size)


def footer_height(font_size: float) -> float:
    """What a scale bar takes of the height of a tree's box."""
    return 1 + 1.9 * _small(font_size)


def _small(font_size: float) -> float:
    return max(0.85 * font_size, min(font_size, SMALLEST_FONT))


def draw_tree(
    tree: Tree,
    box: Box,
    layout: str | Layout | Form = "phylogram",
    *,
    branch_colours: np.ndarray | None = None,
    taxon_colours: np.ndarray | None = None,
    keep_open: np.ndarray | None = None,
    heavy: np.ndarray | None = None,
    open_gaps: np.ndarray | None = None,
    dates: Dates | None = None,
    fold: bool = True,
    note: bool = True,
    show_support: bool = True,
    show_firm: bool = True,
    font_size: float = 11,
    **layout_options: Any,
) -> TreePicture:
    """Draw a tree inside a box, in a layout given by its id, as a function, or already computed.

    Colours are by node and by taxon id, with 0 for the default. Coloured branches are heavier, or
    only those marked in `heavy`. Crowded names shrink from `font_size`, and then clades are folded:
    well supported ones first, and last those that hold a node marked in `keep_open`, which by
    default marks whatever is coloured. `open_gaps` is a folding to start from, such as `FoldOrder`
    makes for several trees. Without `fold`, names are left out instead. A note under the tree says
    what is left out: without `note`, the caller must state the picture's `left_out`.
    Without `show_firm`, high support values are left out even where there is room. With `dates`, a
    phylogram stands on an axis of time, with bars for the intervals.
    """
    branches, taxa = _colours(branch_colours, len(tree)), _colours(taxon_colours, len(tree.taxa))
    inks = Inks(branches, taxa, branches != 0 if heavy is None else heavy)
    if keep_open is None:
        keep_open = (branches != 0) | (np.append(taxa, 0)[tree.taxon_ids] != 0)
    marks, favoured, small = np.asarray(keep_open, bool), taxa != 0, _small(font_size)
    order = cache(lambda: FoldOrder([tree], [marks]))
    if fold and open_gaps is None and len(tree.leaves) > (most := most_labels(box, font_size)):
        open_gaps = order().open_gaps(most)[0]  # a layout of the whole tree would be wasted
    start = fold_tree(tree, open_gaps)
    if isinstance(layout, str):
        layout = form_named(layout, layout_options)
    form = form_like(tree, layout) if isinstance(layout, Layout) else layout
    first = layout if isinstance(layout, Layout) and not start.folds else form(start.tree)
    bar = 1 if length_unit(start.tree, first) is None else footer_height(font_size) - 1
    if dates and not (dates.suit(tree) and shows_time(start.tree, first)):
        dates = None
    head, bar = dates.room(box, small) if dates else (0, bar)
    words: list[str] = []
    while True:  # the note takes room from the tree, which may then leave out more
        reserved, note_size = len(words), min(small, max(0.75 * font_size, SMALLEST_FONT))
        above = box.inset(0, 0, 0, reserved * _NOTE_SPACING * note_size)
        inner = above.inset(2, 1 + head, 2, bar)
        if fold:
            fitted = fit_by_folding(start, first, form, order, inner, font_size, favoured)
        else:
            fitted = fit_names(start, first, inner, font_size, favoured)
        if dates:
            fitted = placed_in_time(fitted, dates, inner)
        if dates and dates.for_cloud:
            picture = without_branches(paint(fitted, inner, inks, marks, False, False))
        else:
            picture = paint(fitted, inner, inks, marks, show_support, show_firm)
            if dates:
                add_bars(picture, dates)
        most = int(0.4 * box.height / (_NOTE_SPACING * note_size))
        if note and str(picture.left_out) and box.width > 5 * note_size:
            words = first_lines(str(picture.left_out), box.width - 2, note_size, most)
        else:
            words = []
        if len(words) <= reserved:
            break
    lowest = min(picture.lowest + fitted.size / 2, inner.bottom)
    if words:
        top = lowest + bar
        picture.items.append(stacked(words, box.x + 2, top, note_size, GREY, spacing=_NOTE_SPACING))
    if dates:
        if dates.timed:
            add_axis(picture, dates, lowest + 0.3 * small, small, head > 0)
    elif bar > 1 and (unit := length_unit(fitted.folded.tree, fitted.layout)) is not None:
        left, right = picture.nodes[:, 0].min(), picture.nodes[:, 0].max()
        corner = left, lowest + 1.2 * small
        picture.items += scale_bar(corner, unit * fitted.placed.scale[0], right - left, small, box)
    return picture


def _colours(colours: np.ndarray | None, count: int) -> np.ndarray:
    return np.zeros(count, np.uint32) if colours is None else np.asarray(colours, np.uint32)


def scale_bar(
    corner: tuple[float, float], unit: float, tree_width: float, size: float, box: Box
) -> list[Item]:
    """A bar of a round length, about a fifth as wide as the tree. `unit` is the size of 1."""
    length = round_below(max(tree_width / 4, min(30, box.width / 4)) / unit)
    text, y = f"{length:g}", corner[1]
    left = max(min(corner[0], box.right - length * unit - text_width(text, size) - 5), box.x)
    right = left + length * unit
    ends = [[left, y, right, y], [left, y - 2, left, y + 2], [right, y - 2, right, y + 2]]
    return [Segments(np.array(ends), INK, 0.8), label(right + 4, y, text, size)]

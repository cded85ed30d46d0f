"""A tree on a page of its own, sized so that every name can be read, or on several."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from treesets.drawing.colouring import Colouring
from treesets.drawing.moving import moved
from treesets.drawing.page import WIDTH
from treesets.drawing.paragraphs import SPACING, stacked
from treesets.drawing.scene import GREY, Box, Item, Labels, Scene, Segments, label
from treesets.drawing.text import text_width, wrapped
from treesets.drawing.trees.branch_values import branch_colours
from treesets.drawing.trees.fitting import LINE_HEIGHT, Form, form_named, leaf_names
from treesets.drawing.trees.fold_marks import fold_names
from treesets.drawing.trees.folded_tree import Fold, tree_within
from treesets.drawing.trees.names import in_rows
from treesets.drawing.trees.picture import ROW, TreePicture, draw_tree, tree_height
from treesets.drawing.trees.time_axis import Dates, axis_title, shows_time
from treesets.layouts.laying_out import Layout
from treesets.layouts.measures import as_rows
from treesets.runtime import progress
from treesets.trees.annotated_ages import has_age_intervals
from treesets.trees.tree import Tree

USUAL_LAYOUT = "spring"
MARGIN = 14.0
_TALLEST = 14_000.0  # PDF readers stop at 200 inches
_LARGEST_FAN = 4000.0
_OVERVIEW = 1100.0  # for a tree whose names would not fit on the largest page either
_GROWTH = 1.2
_MOST_GROWTHS = 8
_NOTE = 0.8  # of the font size
_KEY_WIDTH = 22  # of a colour bar, in font sizes


def usual_layout(tree: Tree, dated: bool, unit: str | None) -> str:
    """For a user who chose none. Age intervals, and a unit of time, need an axis."""
    return "phylogram" if unit or (dated and has_age_intervals(tree)) else USUAL_LAYOUT


def laid_out_pages(
    tree: Tree,
    layout: str | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    dated: bool = False,
    unit: str | None = None,
    **style: Any,
) -> list[Scene]:
    """In a layout given by its id or else, if the tree has lengths, to scale.

    A tree that is `dated`, or has a `unit`, stands on an axis of time. `style` is for `tree_pages`.
    """
    form = form_named(layout or ("phylogram" if tree.has_lengths else "rectangular"), options)
    placed = form(tree)
    timed = (dated or bool(unit)) and shows_time(tree, placed)
    if not timed and (unit or (dated and has_age_intervals(tree))):
        progress.note("A time axis and age intervals need branch lengths and --layout phylogram.")
    dates = Dates.of(tree, axis_title(unit)) if timed else None
    return tree_pages(tree, placed, form=form, dates=dates, **style)


def tree_pages(
    tree: Tree,
    layout: Layout,
    width: float | None = None,
    height: float | None = None,
    *,
    font_size: float = 10,
    show_support: bool = True,
    form: Form | None = None,
    unfold: bool = False,
    dates: Dates | None = None,
    colour_by: str | None = None,
) -> list[Scene]:
    """The tree's page, on which `form` lays it out anew if it must be folded. With `unfold`, and
    unless the height is given, further pages then show what is in each fold. `colour_by` names
    the node value that colours the branches."""
    key, colours = None, np.zeros(len(tree), np.uint32)
    if colour_by is not None:
        key, (colours,) = branch_colours([tree], colour_by)
    names, unmarked = leaf_names(tree), np.zeros(len(tree), bool)
    longest = max(text_width(name, font_size) for name in names)

    def draw(across: float, down: float, fold: bool) -> TreePicture:
        box = Box(0, 0, width or across, height or down).inset(*[MARGIN] * 4)
        return draw_tree(
            tree,
            box.inset(0, 0, 0, key_height(key, box.width, font_size) if height else 0),
            layout if form is None else lambda each: layout if each is tree else form(each),
            branch_colours=colours,
            keep_open=unmarked,
            heavy=unmarked,
            dates=dates,
            fold=fold,
            note=height is not None,
            font_size=font_size,
            show_support=show_support,
        )

    if in_rows(tree, layout):
        picture = draw(*page_for_rows(tree, font_size, dates is not None), True)
    else:
        ring = len(names) * LINE_HEIGHT * font_size / math.pi
        side = max(max(ring, 26 * font_size) + 2 * longest, 3.1 * longest) + 2 * MARGIN
        if side > _LARGEST_FAN or width or height:
            side = max(width or 0, height or 0) * 1.5 or _OVERVIEW
            picture = draw(side, side, True)
        else:
            picture = draw(side, side, False)
            for _ in range(_MOST_GROWTHS):
                complete = not picture.left_out.names and picture.font_size >= 0.8 * font_size
                if complete or side * _GROWTH > _LARGEST_FAN:
                    break
                side *= _GROWTH
                larger = draw(side, side, False)
                if len(larger.named) >= len(picture.named):
                    picture = larger
            if picture.left_out.names:
                picture = draw(side, side, True)
    further, note = [], "" if height else str(picture.left_out)
    if picture.folds and unfold and not height:
        whole = _Part(tree, colours, dates)
        further = _unfolded_pages(whole, picture.folds, width, font_size, show_support)
        note += " The next pages show each fold in full."
    elif picture.folds:
        remedy = "A larger page holds more" if height else "A PDF has further pages for them"
        progress.note(
            f"There is room for {len(picture.named):,} of the {len(names):,} names, and the other "
            f"taxa are in labelled folds. {remedy}."
        )
    first = with_key(_trimmed(picture, width, height), key, font_size, grow=not height)
    return [noted(first, note, font_size), *(with_key(page, key, font_size) for page in further)]


def key_height(key: Colouring | None, width: float, font_size: float) -> float:
    return key.key_height(width, _NOTE * font_size) + font_size if key else 0


def with_key(page: Scene, key: Colouring | None, font_size: float, grow: bool = True) -> Scene:
    """The page with a legend at its foot, for which it must `grow` unless room was left."""
    if key is None:
        return page
    width = page.width - 2 * MARGIN
    width = width if key.groups is not None else min(width, _KEY_WIDTH * font_size)
    tall = key_height(key, width, font_size)
    height = page.height + (tall if grow else 0)
    box = Box(MARGIN, height - MARGIN - tall + font_size / 2, width, tall - font_size)
    return replace(page, height=height, items=[*page.items, *key.key(box, _NOTE * font_size)])


def page_for_rows(tree: Tree, font_size: float, with_axis: bool) -> tuple[float, float]:
    """The width and height of a page with a row for each taxon, if there can be one."""
    names = leaf_names(tree)
    rows = len(names) + (3 if with_axis else 1)
    down = max(tree_height(rows, font_size), 12 * font_size) + 2 * MARGIN
    down = down if down <= _TALLEST else _OVERVIEW
    longest = max(text_width(name, font_size) for name in names)
    return max(_page_width(down, longest), WIDTH if with_axis else 0), down


def _page_width(height: float, longest_name: float) -> float:
    return max(float(np.clip(0.55 * height, 260, 900)), longest_name) + longest_name + 2 * MARGIN


class _Part(NamedTuple):
    tree: Tree
    colours: np.ndarray
    dates: Dates | None

    def within(self, fold: Fold) -> "_Part":
        nodes = np.r_[fold.node, fold.hidden]
        dates = self.dates and self.dates.within(nodes)
        return _Part(tree_within(self.tree, fold), self.colours[nodes], dates)


def _unfolded_pages(
    top: _Part, folds: list[Fold], width: float | None, font_size: float, show_support: bool
) -> list[Scene]:
    """The folds in order, as many to a page as fit. One too large even for that is folded again."""
    longest = max(text_width(name, font_size) for name in leaf_names(top.tree))
    width = width or _page_width(_OVERVIEW, longest)
    waiting, pages = deque((top, fold) for fold in folds), [Scene(width, MARGIN)]
    while waiting:
        whole, fold = waiting.popleft()
        part, heading = whole.within(fold), 2 * ROW * font_size
        rows = len(fold.taxa) + (4 if part.dates else 2)
        tall = min(tree_height(rows, font_size), _TALLEST - heading - 2 * MARGIN)
        if pages[-1].items and pages[-1].height + heading + tall > _OVERVIEW:
            pages.append(Scene(width, MARGIN))
        page = pages[-1]
        box = Box(MARGIN, page.height + heading, width - 2 * MARGIN, tall)
        unmarked = np.zeros(len(part.tree), bool)
        picture = draw_tree(
            part.tree,
            box,
            branch_colours=part.colours,
            keep_open=unmarked,
            heavy=unmarked,
            dates=part.dates,
            font_size=font_size,
            show_support=show_support,
        )
        title = str(fold_names(whole.tree, [fold])[0]) + ("" if fold.is_clade else " (not a clade)")
        page.items += [
            label(box.x, box.y - heading / 2, title, font_size, bold=True),
            *picture.items,
        ]
        page.height = box.bottom + MARGIN
        waiting.extendleft((part, inner) for inner in picture.folds[::-1])
    return pages


def noted(page: Scene, note: str, font_size: float) -> Scene:
    if not note:
        return page
    size = _NOTE * font_size
    lines = wrapped(note, page.width - 2 * MARGIN, size)
    items: list[Item] = [*page.items, stacked(lines, MARGIN, page.height - MARGIN, size, GREY)]
    return replace(page, height=page.height + len(lines) * SPACING * size, items=items)


def _trimmed(picture: TreePicture, width: float | None, height: float | None) -> Scene:
    """Cut the sides that were not given down to what is drawn, and a margin."""
    points = [picture.nodes]
    for item in picture.items:
        if isinstance(item, Segments):
            points.append(item.ends.reshape(-1, 2))
        elif isinstance(item, Labels):
            widths = np.array([text_width(text, item.size) for text in item.texts])
            along = np.exp(1j * np.radians(item.angles)) * widths
            for reach in (-item.align * along, (1 - item.align) * along):
                points.append(item.xy + as_rows(reach))
    drawn, margin = np.vstack(points), MARGIN + picture.font_size / 2
    # Along a side whose size was given, the picture stays where it is.
    shift = np.where([not width, not height], margin - drawn.min(axis=0), 0)
    across, down = np.ceil(np.ptp(drawn, axis=0) + 2 * margin).tolist()
    return Scene(width or across, height or down, moved(picture.items, *shift))

"""The printed comparison of dated selections: their clades in rows, and then their trees."""

from collections.abc import Callable, Sequence

import numpy as np

from treesets.analysis.ages.comparison import AgeComparison
from treesets.drawing.age_chart import AgeChart, drawn_selections, telling_clades, verdict
from treesets.drawing.figures.tree_panels import panel_pages
from treesets.drawing.moving import moved
from treesets.drawing.page import LINE, MARGIN, SIZE, WIDTH, paragraph
from treesets.drawing.scene import GREY, Box, Item, Scene
from treesets.drawing.trees.comparison import Comparison, Panel
from treesets.drawing.trees.fitting import form_named
from treesets.drawing.trees.time_axis import Dates
from treesets.runtime.errors import counted

_PAGE = 650.0  # 230 mm


def age_pages(
    found: AgeComparison, colours: Sequence[int] = (), worded: Callable[[str], str] = str
) -> list[Scene]:
    """`colours` has one for each selection."""
    items, height = chart_within(found, WIDTH - 2 * MARGIN, _PAGE, colours, worded)
    first = Scene(WIDTH, height + 2 * MARGIN, moved(items, MARGIN, MARGIN))
    panels = []
    for each, colour in drawn_selections(found, colours):
        title = f"{each.name}: {counted(len(each.members), 'tree')}"
        flagged = found.straddles[: len(each.tree)] if each is found.pooled else None
        dates = Dates.of(each.tree)
        panels.append(Panel(each.tree, title, "", colour, keep_open=flagged, dates=dates))
    caption = (
        "The dated summary of all the trees, and that of each selection. A clade named “A to B” "
        "runs down the first of them that has it."
    )
    return [first, *panel_pages(Comparison(panels, form_named("phylogram"), True), caption)]


def chart_within(
    found: AgeComparison,
    width: float,
    height: float,
    colours: Sequence[int] = (),
    worded: Callable[[str], str] = str,
) -> tuple[list[Item], float]:
    """As many of the most telling clades as have room, from the oldest, and where they end."""
    chart, clades = AgeChart(found, width, SIZE - 0.5, colours), telling_clades(found)
    items, y = paragraph(worded(verdict(found)), 0, 0, width)
    tall = chart.key.key_height(width, SIZE)
    items += chart.key.key(Box(0, y + 2, width, tall), SIZE)
    y += tall + LINE / 2
    items += chart.header(y)
    y += chart.header_height
    count = len(clades)
    while True:
        shown = np.array(clades[:count])
        words = f"{_scope(found, shown, len(clades))} {chart.caption()}"
        caption, bottom = paragraph(words, 0, y + count * chart.row_height + LINE / 2, width, GREY)
        if bottom <= height or count == 1:
            break
        count = max(count - int(np.ceil((bottom - height) / chart.row_height)), 1)
    by_age = np.lexsort((-found.pooled.values["height_median"][shown], shown > 0))
    for place, clade in enumerate(shown[by_age].tolist()):
        items += chart.row(clade, y + place * chart.row_height)
    return [*items, *caption], bottom


def _scope(found: AgeComparison, shown: np.ndarray, whole: int) -> str:
    if len(shown) == whole:
        return "The table lists the taxa of each clade, under the same number."
    words = (
        f"{len(shown):,} of {whole:,} clades: those that differ most in probability, age or state, "
        "and then the oldest. The table has all, with their taxa, under the same numbers."
    )
    if more := int(found.straddles.sum() - found.straddles[shown].sum()):
        words += f" It flags {more:,} more."
    return words

"""The parts of the page that are plain pictures: the summary tree, ages, and the map's fidelity."""

from treesets.analysis.ages.comparison import AgeComparison
from treesets.analysis.map_report import MapReport
from treesets.drawing.disputes.marks import draw_marked_tree
from treesets.drawing.figures.ages import chart_within
from treesets.drawing.figures.map_disputes import turned_like
from treesets.drawing.figures.tree_map import map_shepard
from treesets.drawing.moving import moved
from treesets.drawing.page import SIZE, WIDTH
from treesets.drawing.scene import Box, Item
from treesets.drawing.shepard import MOST_PAIRS, draw_stresses
from treesets.drawing.trees.picture import draw_tree, tree_height
from treesets.drawing.trees.time_axis import Dates
from treesets.reports.ages import printed_lines
from treesets.reports.map_page.entries import MOST_DRAWN
from treesets.reports.map_page.markup import Html, note, picture, tag
from treesets.runtime.errors import counted
from treesets.trees.tree import Tree

_MOST_ROWS = 160
_ROWS_IF_FOLDED = 70  # which fit on a printed page
_PLOT = Box(1, 4, 200, 150)


def _box(tree: Tree) -> Box:
    rows = len(tree.leaves) if len(tree.leaves) <= _MOST_ROWS else _ROWS_IF_FOLDED
    return Box(1, 2, WIDTH - 2, max(tree_height(rows, SIZE), 90))


def _wide(items: list[Item], height: float, description: str) -> Html:
    """On a narrow screen it scrolls sideways, since its words would be too small to read."""
    drawn = picture(items, WIDTH, height + 2, description)
    return tag("div", drawn, class_="wide", tabindex=0, role="group", aria_label=description)


def summary_trees(report: MapReport) -> Html:
    box, said = _box(report.tree), []
    if report.median is not report.tree:
        what = "support" if report.has_consensus else "gene concordance"
        said.append(f"Numbers on branches are {what} in per cent.")
    if report.disputes:
        marked = list(report.disputes)[:MOST_DRAWN]
        tree = turned_like(report.tree, report.disputes.reference.tree)
        drawn, badges = draw_marked_tree(tree, marked, box, SIZE, layout="phylogram", note=False)
        said.append("Numbered discs are the disputes.")
        if unmarked := len(report.disputes) - len(badges):
            said.append(f"There is no room to mark {counted(unmarked, 'dispute')}.")
    else:
        drawn = draw_tree(report.tree, box, font_size=SIZE, note=False)
    return tag(
        "section",
        tag("h2", report.tree_title),
        note(*said, str(drawn.left_out)),
        _wide(drawn.items, box.bottom, report.tree_title),
        id="summary",
    )


def dates(found: AgeComparison) -> Html:
    tree = found.pooled.tree
    box, flagged = _box(tree), found.straddles[: len(tree)]
    box = box._replace(height=box.height + 4 * SIZE)  # for the axis
    drawn = draw_tree(
        tree, box, dates=Dates.of(tree), keep_open=flagged, font_size=SIZE, note=False
    )
    chart, height = chart_within(found, WIDTH - 2, 420)
    return tag(
        "section",
        tag("h2", "Ages"),
        tag("ul", *(tag("li", line) for line in printed_lines(found)[1:])),
        _wide(drawn.items, box.bottom, "The dated summary"),
        note("The dated summary of all the trees.", str(drawn.left_out)),
        _wide(moved(chart, 1, 1), height, "The ages of the clades"),
        note("The table is ages.tsv, which is not part of this page."),
        id="ages",
    )


def fidelity(report: MapReport) -> Html:
    trees = "settled trees" if report.trails else "trees"
    plots = {
        f"Each dot is one of up to {MOST_PAIRS:,} pairs of {trees}. A perfect map has all on the "
        "dashed line.": (map_shepard(report, _PLOT)),
        "Stress is the map's error, and 0 is perfect. More dimensions would lower it like this.": (
            draw_stresses(report.stresses, report.settings.dims, _PLOT, SIZE)
        ),
    }
    figures = [
        tag("figure", picture(items, _PLOT.right + 4, _PLOT.bottom + 2, words), note(words))
        for words, items in plots.items()
    ]
    return tag(
        "section",
        tag("h2", "How far to trust the map"),
        tag(
            "p",
            report.quality.verdict,
            " Clusters and disputes come from the trees themselves, and hold where the picture "
            "does not.",
        ),
        tag("div", *figures, class_="plots"),
    )

"""The printed figure of clusters or islands: a tree for each, with what sets it apart."""

from typing import TYPE_CHECKING

import numpy as np

from treesets.analysis.groups import Group
from treesets.drawing import palette
from treesets.drawing.figures.tree_panels import panel_pages
from treesets.drawing.group_outlines import MOST_OUTLINES
from treesets.drawing.scene import Scene
from treesets.drawing.trees.comparison import Comparison, Panel
from treesets.drawing.trees.fitting import form_named
from treesets.runtime.errors import counted
from treesets.trees.splits import split_index

if TYPE_CHECKING:
    from treesets.analysis.map_report import MapReport


def group_figure(report: "MapReport", groups: list[Group], noun: str) -> list[Scene]:
    """Its pages."""
    return panel_pages(*compared_groups(report, groups, noun))


def compared_groups(report: "MapReport", groups: list[Group], noun: str) -> tuple[Comparison, str]:
    """The trees of the largest groups, and their caption."""
    panels = [_panel(report, group, noun) for group in groups[:MOST_OUTLINES]]
    what = "majority-rule consensus" if report.has_consensus else "internode summary"
    words = (
        f"The {what} of each {noun}. Coloured branches set it apart: they are "
        "over 50 percentage points more frequent in it than in the other trees."
    )
    if not report.has_consensus:
        words += " Numbers and frequencies are of the trees that have the taxa to tell."
    if len(panels) < len(groups):
        words += f" Only the {len(panels)} largest {noun}s are shown."
    return Comparison(panels, form_named("phylogram"), report.settings.rooted), words


def _panel(report: "MapReport", group: Group, noun: str) -> Panel:
    trees, colour = report.trees, int(palette.CATEGORIES[group.number - 1])
    tree = group.consensus or group.internode or trees[group.median]
    details, own = f"median: tree {trees.numbers[group.median]}", np.zeros(len(tree), bool)
    if len(trees.runs) > 1:
        details += f" of {trees.runs[trees.run_ids[group.median]].name}"
    if group.consensus:
        details = f"{group.resolution:.0%} resolved; {details}"
        splits = split_index(trees, report.settings.rooted).of_nodes(tree)
        own = np.isin(splits, [contrast.split for contrast in group.contrasts])
    elif group.internode:
        own[[contrast.split for contrast in group.contrasts]] = True
    else:
        details = f"no summary; this is the {details}"
    title = f"{noun.title()} {group.number}: {counted(len(group.members), 'tree')}"
    title += f" ({group.share:.0%})"
    return Panel(tree, title, details, colour, own * np.uint32(colour), keep_open=own)

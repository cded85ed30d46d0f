"""The disputes in a printed map: marked on its consensus, and told below it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from treesets.analysis.clade_names import SPANNED
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.map_advice import leading_disputes, overview
from treesets.drawing.disputes.alternative_colours import ALTERNATIVE_COLOURS
from treesets.drawing.disputes.card import draw_card
from treesets.drawing.disputes.marks import badge, dispute_colour, draw_marked_tree
from treesets.drawing.page import HEADING, LINE, SIZE, heading, paragraph
from treesets.drawing.phrases import phrase_items, phrase_lines
from treesets.drawing.scene import GREY, Box, Item
from treesets.drawing.trees.arranging import arranged_alike
from treesets.drawing.trees.picture import TreePicture, draw_tree
from treesets.trees.clades import clade_masks
from treesets.trees.rooting import root_on_branch
from treesets.trees.tree import Tree

if TYPE_CHECKING:
    from treesets.analysis.map_report import MapReport

_INDENT = 2 * SIZE


def _shown(report: "MapReport") -> list[Dispute]:
    chosen = report.dispute or report.chosen_dispute
    return [chosen] if chosen else leading_disputes(report.disputes)


def summary_tree(report: "MapReport", box: Box) -> TreePicture:
    """With disputes, it is turned like their own consensus, down which "A to B" runs."""
    if report.disputes is None or not (shown := _shown(report)):
        return draw_tree(report.tree, box, font_size=SIZE, note=False)
    tree = turned_like(report.tree, report.disputes.reference.tree)
    return draw_marked_tree(tree, shown, box, SIZE, layout="phylogram", note=False)[0]


def turned_like(tree: Tree, model: Tree) -> Tree:
    """With its taxa as nearly as may be in the model's order."""
    return arranged_alike([model, _hung_like(tree, model)])[1][0]


def _hung_like(tree: Tree, model: Tree) -> Tree:
    """An unrooted tree may be drawn from any branch, so also from one at a rooted model's base."""
    if tree.rooted or not model.rooted:
        return tree
    below = clade_masks(tree)
    for side in clade_masks(model)[model.parents == 0]:
        same = (below == side).all(axis=1) | (below == below[0] & ~side).all(axis=1)
        if same.any():
            return replace(root_on_branch(tree, int(same.argmax())), rooted=False)
    return tree


def dispute_panel(
    report: "MapReport", box: Box, worded: Callable[[str], str]
) -> tuple[list[Item], float]:
    """From the top of the box down, and where it ends. A dispute that is mapped gets its card."""
    if report.disputes is None:
        return [], box.y
    if chosen := report.dispute or report.chosen_dispute:
        card = draw_card(chosen, box.x, box.y + HEADING, box.width, SIZE, ALTERNATIVE_COLOURS)
        title = "The dispute that is mapped" if report.dispute else "The chosen dispute"
        return [*heading("e", title, box), *card.items], card.box.bottom
    shown, y = _shown(report), box.y + HEADING
    items = heading("e", "The leading disputes" if shown else "Disputes", box)
    for dispute in shown:
        lines = phrase_lines(dispute.sentence, box.width - _INDENT, SIZE)
        items += badge(dispute, box.x + 0.7 * SIZE, y + LINE / 2, SIZE, dispute_colour(dispute))
        items += phrase_items(lines, box.x + _INDENT, y, SIZE)
        y += (len(lines) + 0.3) * LINE
    said = worded(overview(report, report.disputes))
    if not report.has_consensus:
        said += " The summary's numbers are gene concordance."
        if any(" clade" in str(dispute.sentence) for dispute in shown):
            said += f" {SPANNED}"
    elif any(" to " in str(dispute.sentence) for dispute in shown):
        said += " “A to B” runs down the consensus."
    words, y = paragraph(said, box.x, y, box.width, GREY)
    return items + words, y

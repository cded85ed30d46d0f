"""The printed figure of disputes: the consensus beside the leading ones, then pages of the rest."""

from collections.abc import Callable, Sequence

from treesets.analysis.clade_names import SPANNED
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.drawing.disputes.card import draw_card
from treesets.drawing.disputes.marks import draw_marked_tree
from treesets.drawing.page import HEADING, MARGIN, SIZE, WIDTH, heading, paragraph
from treesets.drawing.scene import GREY, Box, Item, Scene
from treesets.drawing.trees.picture import tree_height
from treesets.runtime import progress
from treesets.runtime.errors import counted, percent

_TALLEST = 620.0  # leaves room for the caption on a journal's page
_TALLEST_TREE = 13_000.0  # PDF readers stop at 200 inches
_TREE_WIDTH = 218.0
_TREE_SIZE = SIZE - 1
_LOOSEST = 2.0  # a small tree is stretched to the height of the cards, but at most this much
_GUTTER = 14.0
_GAP = 9.0
_MOST_MARKED = 20  # more badges would bury the narrow tree of the first page
_MOST_PAGES = 12  # of cards; nobody leafs further, and the tables hold every dispute
_TEXT_WIDTH = WIDTH - 2 * MARGIN


def dispute_pages(found: Disputes, worded: Callable[[str], str] = str) -> list[Scene]:
    """The first page stands alone. A consensus that is folded there gets a page of its own."""
    top, left = MARGIN + HEADING, MARGIN + _TREE_WIDTH + _GUTTER
    column = Box(left, top, WIDTH - MARGIN - left, _TALLEST - top)
    everything = [each for dispute in found for each in (dispute, *dispute.parts)]
    cards, count, bottom = _fill(everything, column)
    leading = everything
    if count < len(everything):  # then the parts of tangles must wait
        cards, count, bottom = _fill(list(found), column)
        leading = list(found)[:count]
    rest = [dispute for dispute in everything if dispute not in leading]

    taxa, name = len(found.reference.order), _name(found)
    size = SIZE if _LOOSEST * tree_height(taxa, SIZE) < column.height else _TREE_SIZE
    natural = tree_height(taxa, size)
    height = min(max(natural, min(bottom - top, _LOOSEST * natural)), column.height)
    box = Box(MARGIN, top, _TREE_WIDTH if len(found) else _TEXT_WIDTH, height)
    marked = list(found)[: max(_MOST_MARKED, len(leading))]
    tree, badges = draw_marked_tree(
        found.consensus, marked, box, size, in_sight=leading, note=False
    )
    items = [*heading("a" if cards else "", name.capitalize(), box._replace(y=MARGIN)), *tree.items]
    if cards:
        title = "The leading disputes" if len(leading) < len(found) else "The disputes"
        items += heading("b", title, column._replace(y=MARGIN)) + cards
    words = [worded(_caption(found)), str(tree.left_out)]
    if unmarked := len(found) - len(badges):
        words.append(f"There is no room to mark {counted(unmarked, 'dispute')} here.")
    pages = [_whole_tree(found)] if unmarked or tree.folds or tree.left_out.values else []
    if pages:
        words.append(f"Page 2 has the whole {name}.")
    if rest:
        words.append(f"The other disputes, or their parts, start on page {len(pages) + 2}.")
    return [_page(items, max(bottom, box.bottom), words), *pages, *_further_pages(rest)]


def _name(found: Disputes) -> str:
    return "consensus" if found.same_taxa else "summary"


def _caption(found: Disputes) -> str:
    split = "clades" if found.rooted else "splits"
    method = (
        f"The consensus is greedy, on the {split} of at least {percent(found.min_frequency)} of "
        f"the trees{'' if found.rooted else ', and unrooted'}; its numbers are percentages."
    )
    if not found.same_taxa:
        method = (
            "The trees differ in their taxa, so this is their internode summary. Its numbers "
            "are the percentages with the exact split, of the trees that can tell: those with a "
            "taxon of each of the four groups around the branch. With “stray taxa aside”, a tree "
            f"counts for the answer that most of its quartets of those groups give. {SPANNED}"
        )
    words = [found.overview, found.caution, method]
    if found.same_taxa and any(dispute.sketches for dispute in found):
        words.append(
            "A tip of a small tree is a group that the dispute does not divide, and “A to B” "
            "runs down the consensus. A sentence counts the trees with one branch, and a small "
            "tree those with all that it shows."
        )
    return " ".join(filter(None, words))


def _page(items: list[Item], bottom: float, words: list[str]) -> Scene:
    text = " ".join(filter(None, words))
    caption, bottom = paragraph(text, MARGIN, bottom + _GAP, _TEXT_WIDTH, GREY)
    return Scene(WIDTH, bottom + MARGIN, items + caption)


def _fill(disputes: Sequence[Dispute], column: Box) -> tuple[list[Item], int, float]:
    """The cards that fit, of which there is always one, how many they are, and where they end."""
    items: list[Item] = []
    bottom = column.y
    for count, dispute in enumerate(disputes):
        progress.report("Drawing disputes")
        card = draw_card(dispute, column.x, bottom + (_GAP if count else 0), column.width, SIZE)
        if count and card.box.bottom > column.bottom:
            return items, count, bottom
        items += card.items
        bottom = card.box.bottom
    return items, len(disputes), bottom


def _whole_tree(found: Disputes) -> Scene:
    height = min(1.15 * tree_height(len(found.reference.order), _TREE_SIZE), _TALLEST_TREE)
    box = Box(MARGIN, MARGIN + HEADING, _TEXT_WIDTH, height)
    tree = draw_marked_tree(found.consensus, list(found), box, _TREE_SIZE, note=False)[0]
    items = heading("", f"The whole {_name(found)}", box._replace(y=MARGIN)) + tree.items
    return _page(items, box.bottom, [str(tree.left_out)])


def _further_pages(waiting: list[Dispute]) -> list[Scene]:
    pages: list[Scene] = []
    width, top = (_TEXT_WIDTH - _GUTTER) / 2, MARGIN + HEADING
    while waiting and len(pages) < _MOST_PAGES:
        items, bottom = heading("", "Further disputes", Box(MARGIN, MARGIN, _TEXT_WIDTH, 0)), top
        for left in (MARGIN, MARGIN + width + _GUTTER):
            cards, count, end = _fill(waiting, Box(left, top, width, _TALLEST + 40 - top))
            items, waiting, bottom = items + cards, waiting[count:], max(bottom, end)
        words = []
        if waiting and len(pages) + 1 == _MOST_PAGES:
            words = [f"Those from {waiting[0].label} on are not drawn. They are in summary.json."]
        pages.append(_page(items, bottom, words))
    return pages

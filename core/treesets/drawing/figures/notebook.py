"""The picture that a notebook shows for each kind of result: mostly its printed figure."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from treesets.analysis.ages.comparison import AgeComparison
from treesets.analysis.convergence.results import Diagnosis
from treesets.analysis.disputes.dispute import Dispute
from treesets.analysis.disputes.results import Disputes
from treesets.analysis.map_report import MapReport
from treesets.analysis.odd_genes.results import OddGenes
from treesets.consensus_methods.summarising import consensus
from treesets.drawing import scatter
from treesets.drawing.colouring import plain
from treesets.drawing.disputes.card import draw_card
from treesets.drawing.figures.ages import age_pages
from treesets.drawing.figures.convergence import convergence_figure
from treesets.drawing.figures.disputes import dispute_pages
from treesets.drawing.figures.odd_genes import odd_genes_figure
from treesets.drawing.figures.one_tree import laid_out_pages
from treesets.drawing.figures.tree_map import map_figure
from treesets.drawing.moving import moved
from treesets.drawing.page import LINE, MARGIN, SIZE, WIDTH, paragraph
from treesets.drawing.scene import FAINT, GREY, Box, Scene, rectangle
from treesets.drawing.shepard import stress_words
from treesets.drawing.svg import svg_text
from treesets.embedding.mapping import Embedding
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.annotated_ages import has_age_intervals
from treesets.trees.pruning import census
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet

_SCALE = 1.5  # pixels to a point, at which the small type of a printed page reads well
_MOST_ROWS = 200  # a tree with more taxa is folded
_FOLDED_HEIGHT = 900.0
_PLOT = Box(MARGIN, MARGIN, 340.0, 260.0)
_CARD_WIDTH = 300.0
_IN_PYTHON = {
    r"--burnin (\d+)": r"read(..., burnin=\1)",
    r"--burnin auto": 'read(..., burnin="auto")',
    r"--outgroup": "read(..., outgroup=...)",
    r"--all-pairs": "map_trees(..., all_pairs=True)",
    r"--unrooted": "read(..., rooted=False)",
    r"--dispute (\w+)": r'map_trees(..., dispute="\1")',
    r"`treesets disputes`": "find_disputes(...)",
    r"`treesets heatmap`": 'explore(..., "heatmap")',
    r"--chain": "diagnose(..., chain=True)",
    r"--no-chain": "diagnose(..., chain=False)",
}
"""The flags and commands that the figures' advice names."""


def svg_of(result: object) -> str | None:
    """None for a set without trees, which then shows as text."""
    if isinstance(result, TreeSet) and not len(result):
        return None
    kind = next(kind for kind in _PICTURES if isinstance(result, kind))
    description, draw = _PICTURES[kind]
    return svg_text(draw(result), description, _SCALE)


def in_python_words(text: str) -> str:
    for flag, call in _IN_PYTHON.items():
        text = re.sub(rf"(?<!\S){flag}", call, text)
    return text


def _headed(page: Scene, words: str) -> Scene:
    """The words go on top, where they are seen without scrolling past a tall picture."""
    items, bottom = paragraph(words, MARGIN, MARGIN / 2, page.width - 2 * MARGIN, GREY)
    return Scene(page.width, page.height + bottom, items + moved(page.items, 0, bottom))


def _tree_page(tree: Tree, words: str, numbers: str = "support") -> Scene:
    dated, taxa = has_age_intervals(tree), len(tree.leaves)
    width = WIDTH if taxa > 20 or dated else _PLOT.right + MARGIN
    height = _FOLDED_HEIGHT if taxa > _MOST_ROWS else None
    page = laid_out_pages(tree, dated=dated, width=width, height=height, font_size=SIZE)[0]
    sentences = {
        words: True,
        "It is unrooted.": not tree.rooted,
        "Branches are not to scale.": not tree.has_lengths,
        f"Numbers are {numbers}, in percent.": tree.support is not None,
    }
    return _headed(page, " ".join(each for each, applies in sentences.items() if applies))


def _tree(tree: Tree) -> Scene:
    return _tree_page(
        tree, f"{tree.name or 'A tree'}: {counted(len(tree.leaves), 'taxon', 'taxa')}."
    )


def _tree_set(trees: TreeSet) -> Scene:
    size = f"{counted(len(trees), 'tree')} of {counted(len(trees.taxa), 'taxon', 'taxa')}"
    if len(trees) == 1:
        return _tree_page(trees[0], f"{size}.")
    try:
        if census(trees).same_taxa:
            return _tree_page(consensus(trees), f"{size}: their majority-rule consensus.")
        summary = replace(consensus(trees, "internode"), values={})
    except TreesetsError as error:
        return _tree_page(trees[0], f"{size}, which have no summary. {error} This is the first.")
    words = f"{size}. They differ in their taxa, so this is their internode summary."
    return _tree_page(summary, words, "gene concordance")


def _embedding(embedding: Embedding) -> Scene:
    count, dims = embedding.coordinates.shape
    points = embedding.coordinates[:, :3]
    if dims == 1:
        points = points * [1, 0]
    camera = scatter.Camera.for_print(points)
    box = _PLOT.inset(2 * SIZE, 2 * SIZE, 2 * SIZE, 3.6 * SIZE)
    discs = scatter.Discs.of(scatter.stacks_of(points), plain(count))
    radius = min(scatter.point_radius(len(discs.trees), _PLOT), 2.6)
    foot = _PLOT.bottom - SIZE
    items = [
        *scatter.draw_points(camera.project(points, box), discs, _PLOT, radius),
        *scatter.scale_bar(camera, box, embedding.unit, SIZE, (_PLOT.x + SIZE, foot)),
        rectangle(_PLOT, colour=FAINT, width=0.6),
    ]
    if dims > 2:
        items += scatter.axis_arrows(camera, _PLOT.right - 3.5 * SIZE, foot - 2 * SIZE, SIZE)
    sentences = {
        f"{counted(count, 'tree')}; {embedding.title}.": True,
        f"{stress_words(embedding.stress, embedding.estimated)}.": True,
        f"It is that of all {dims} dimensions, of which this shows the first 3.": dims > 3,
        "Larger points hold several trees.": len(discs.trees) < count,
        "Paler points are farther away.": dims > 2,
    }
    words = " ".join(each for each, applies in sentences.items() if applies)
    return _headed(Scene(_PLOT.right + MARGIN, _PLOT.bottom + MARGIN, items), words)


def _dispute(dispute: Dispute) -> Scene:
    card = draw_card(dispute, MARGIN, MARGIN, _CARD_WIDTH, SIZE + 1)
    return Scene(_CARD_WIDTH + 2 * MARGIN, card.box.bottom + LINE, card.items)


def _first(draw: Callable[..., Sequence[Scene]], command: str, found: object) -> Scene:
    pages = draw(found, worded=in_python_words)
    if len(pages) == 1:
        return pages[0]
    return _headed(pages[0], f"Page 1 of the {len(pages)} that “treesets {command}” writes.")


_PICTURES: dict[type, tuple[str, Callable[[Any], Scene]]] = {
    Tree: ("A tree", _tree),
    TreeSet: ("A summary of the trees", _tree_set),
    Embedding: ("A map of the trees", _embedding),
    MapReport: (
        "A map of the trees, with their summary",
        partial(map_figure, worded=in_python_words),
    ),
    Disputes: ("The disputes", partial(_first, dispute_pages, "disputes")),
    Dispute: ("A dispute", _dispute),
    Diagnosis: ("The convergence of the runs", partial(convergence_figure, worded=in_python_words)),
    AgeComparison: ("The ages of clades", partial(_first, age_pages, "ages")),
    OddGenes: ("The odd genes", odd_genes_figure),
}

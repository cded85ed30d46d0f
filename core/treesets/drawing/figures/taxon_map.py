"""The printed taxon map, with its tree."""

from typing import TYPE_CHECKING

from treesets.drawing import scatter
from treesets.drawing.figures.tree_panels import panel_pages
from treesets.drawing.page import HEADING, LINE, MARGIN, SIZE, WIDTH, heading, paragraph
from treesets.drawing.scene import GREY, INK, Box, Scene, label
from treesets.drawing.shepard import MOST_PAIRS, draw_shepard, draw_stresses, stress_words
from treesets.drawing.taxon_map.picture import draw_map, taxon_colouring, taxon_tree_panel
from treesets.drawing.text import shortened
from treesets.drawing.trees.comparison import Comparison
from treesets.drawing.trees.fitting import form_named
from treesets.drawing.trees.folding import Concern
from treesets.embedding.quality import shepard_pairs
from treesets.runtime.errors import counted

if TYPE_CHECKING:
    from treesets.analysis.taxa.findings import TaxonReport

_LEFT = 322.0
_GUTTER = 12.0
_MAP_HEIGHTS = (260.0, 310.0)
_PLOT_HEIGHT = 118.0


def taxon_figure(report: "TaxonReport") -> list[Scene]:
    """Its pages: a second has the whole tree, if that is folded beside the map."""
    taxa, clusters, coordinates = report.taxa, report.clusters, report.embedding.coordinates
    top = Box(MARGIN, MARGIN, _LEFT, HEADING)
    height = min(max(0.8 * SIZE * len(taxa), _MAP_HEIGHTS[0]), _MAP_HEIGHTS[1])
    area = Box(MARGIN, top.bottom, _LEFT, height)
    colours = taxon_colouring(report.colour, taxa, report.groups, clusters)
    camera = scatter.Camera.for_print(coordinates)
    picture = draw_map(report.distances, coordinates, camera, area, SIZE - 0.5, colours, clusters)
    key = Box(MARGIN, area.bottom + 4, _LEFT, colours.key_height(_LEFT, SIZE))
    verdict, y = paragraph(report.quality.verdict, MARGIN, key.bottom + 4, _LEFT, bold=True)
    shepard = Box(MARGIN, y + LINE, (_LEFT - _GUTTER) / 2, _PLOT_HEIGHT + HEADING)
    stresses = shepard._replace(x=shepard.right + _GUTTER)
    pairs = shepard_pairs(report.distances, coordinates, MOST_PAIRS, report.seed)
    side = Box(area.right + _GUTTER, MARGIN, WIDTH - MARGIN - area.right - _GUTTER, 0)
    side = side._replace(height=shepard.bottom - MARGIN)
    panel = taxon_tree_panel(report.tree, colours)
    beside = Comparison([panel], form_named("phylogram"))
    tree = beside.draw(side.inset(0, HEADING, 0, 0), beside.open_gaps(len(taxa)), SIZE)[0]
    cramped = tree.folds or tree.left_out.shortened
    further = panel_pages(beside, "The tree of panel b.", Concern.NONE) if cramped else []
    words = _caption(report, picture.unnamed)
    if left_out := str(tree.left_out):
        words += f" In b: {left_out}" + (" The next page shows more." if further else "")
    caption, y = paragraph(words, MARGIN, side.bottom + LINE, WIDTH - 2 * MARGIN, GREY)
    stress = stress_words(report.embedding.stress, report.embedding.estimated)
    title = f"{counted(len(taxa), 'taxon', 'taxa')}: {clusters.verdict}"
    items = [
        *heading("a", title, top.inset(0, 0, 8 * SIZE, 0)),
        label(top.right, top.y + 0.7 * SIZE, stress, SIZE, INK, 1),
        *picture.items,
        *colours.key(key, SIZE),
        *verdict,
        *heading("b", report.tree.name, side),
        *tree.items,
        *heading("c", "Shepard diagram", shepard),
        *draw_shepard(*pairs, shepard.inset(0, HEADING, 0, 0), size=SIZE, noun="Taxon"),
        *heading("d", "Stress by dimensions", stresses),
        *draw_stresses(
            report.stresses, coordinates.shape[1], stresses.inset(0, HEADING, 0, 0), SIZE
        ),
        *caption,
    ]
    return [Scene(WIDTH, y + MARGIN, items), *further]


def _caption(report: "TaxonReport", unnamed: int) -> str:
    alignment, quality = report.evidence.alignment, report.quality
    source = shortened(report.evidence.name, 200, SIZE)
    if alignment:
        source += f" ({alignment.noun}, {counted(alignment.sites, 'site')})"
    sentences = {
        f"Taxa of {source}. {report.distances.title}; {report.embedding.title}.": True,
        report.measured.caveats: report.measured.caveats,
        f"{counted(unnamed, 'name')} had no room on the map.": unnamed,
        "Paler points are farther away.": report.embedding.coordinates.shape[1] == 3,
        "The outlined clusters come from the distances, not from the map.": report.clusters.clear,
        f"Trustworthiness {quality.trustworthiness:.2f},": True,
        f"continuity {quality.continuity:.2f}.": True,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)

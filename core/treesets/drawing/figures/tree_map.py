"""The printed map: the points, the summary tree, and how far the picture can be trusted."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from treesets.analysis.map_advice import instead
from treesets.analysis.settled import settled_points
from treesets.drawing import scatter
from treesets.drawing.colouring import Colouring, by_value
from treesets.drawing.disputes.alternative_colours import by_alternative
from treesets.drawing.figures.map_disputes import dispute_panel, summary_tree
from treesets.drawing.group_outlines import draw_groups
from treesets.drawing.page import HEADING, LINE, MARGIN, SIZE, WIDTH, heading, paragraph
from treesets.drawing.point_colours import by_column, by_error, by_group, by_order, by_run
from treesets.drawing.reference_marks import draw_references
from treesets.drawing.scene import (
    CLEAR,
    FAINT,
    GREY,
    INK,
    WHITE,
    Box,
    Item,
    Outline,
    Points,
    Scene,
    label,
    rectangle,
)
from treesets.drawing.shepard import MOST_PAIRS, draw_shepard, draw_stresses, stress_words
from treesets.drawing.text import shortened, text_width
from treesets.embedding import quality
from treesets.metrics.engine.sampled import sampled
from treesets.runtime.errors import counted, listing

if TYPE_CHECKING:
    from treesets.analysis.map_report import MapReport

_LEFT = 312.0
_GUTTER = 14.0
_MAP_HEIGHT = 270.0
_PLOT_HEIGHT = 128.0
_TREE_HEIGHT = 440.0  # what the panels on the left come to, at the least
_ROW = 6.65
_MOST_GROWTH = 230.0
_GROWTH_IF_FOLDED = 60.0
_LINK = 0xA0707070


def map_figure(
    report: "MapReport", colours: Colouring | None = None, worded: Callable[[str], str] = str
) -> Scene:
    # The figure grows, up to a full page, if that lets the tree name all its taxa.
    taller = max(_ROW * len(report.tree.leaves) - _TREE_HEIGHT, 0)
    taller = taller if taller <= _MOST_GROWTH else _GROWTH_IF_FOLDED
    top = Box(MARGIN, MARGIN, _LEFT, HEADING)
    area = Box(MARGIN, top.bottom, _LEFT, _MAP_HEIGHT + 0.8 * taller)
    colours = colours or map_colouring(report)
    key_width = 0.75 * _LEFT if colours.groups is None else _LEFT
    key = Box(MARGIN, area.bottom + 4, key_width, colours.key_height(key_width, SIZE))
    burn_in = report.burn_in.sentence if report.burn_in else ""
    said = worded(f"{burn_in} {report.quality.verdict} {instead(report)}".strip()).replace("`", "")
    verdict, y = paragraph(said, MARGIN, key.bottom + 4, _LEFT, bold=True)
    half = (_LEFT - _GUTTER) / 2
    shepard = Box(MARGIN, y + LINE, half, _PLOT_HEIGHT + HEADING + 0.2 * taller)
    stresses = shepard._replace(x=shepard.right + _GUTTER)
    side = Box(area.right + _GUTTER, MARGIN, WIDTH - MARGIN - area.right - _GUTTER, 0)
    side = side._replace(height=shepard.bottom - MARGIN)
    tree = summary_tree(report, side.inset(0, HEADING, 0, 0))
    below = Box(MARGIN, side.bottom + LINE / 2, WIDTH - 2 * MARGIN, 0)
    disputes, y = dispute_panel(report, below, worded)
    title, found = _title(report)
    words = " ".join(filter(None, (worded(map_caption(report)), found, str(tree.left_out))))
    caption, y = paragraph(words, MARGIN, y + LINE / 2, below.width, GREY)
    items = [
        *heading("a", title, top),
        *_map(report, colours, area),
        *colours.key(key, SIZE),
        *verdict,
        *heading("b", report.tree_title, side),
        *tree.items,
        *heading("c", "Shepard diagram", shepard),
        *map_shepard(report, shepard.inset(0, HEADING, 0, 0)),
        *heading("d", "Stress by dimensions", stresses),
        *draw_stresses(
            report.stresses, report.settings.dims, stresses.inset(0, HEADING, 0, 0), SIZE
        ),
        *disputes,
        *caption,
    ]
    return Scene(WIDTH, y + MARGIN, items)


def _title(report: "MapReport") -> tuple[str, str]:
    """The map's title, and a sentence for the caption if the groups found do not fit into it."""
    title = f"{counted(len(report.trees), 'tree')} of {len(report.trees.taxa):,} taxa"
    if report.dispute:
        return f"{title}, on dispute {report.dispute.label} alone", ""
    found = (report.islands or report.clusters).verdict
    if text_width(f"{title}: {found}", SIZE + 0.5, bold=True) > _LEFT - HEADING:
        return title, f"Found {found}."
    return f"{title}: {found}", ""


def map_colouring(report: "MapReport") -> Colouring:
    if report.colour == "score" and report.scores:
        return by_value(report.scores.values, report.scores.name)
    if report.colour == "column" and report.column:
        return by_column(report.column, report.trees.metadata)
    if report.colour == "alternative" and report.dispute:
        return by_alternative(report.dispute)
    if report.colour == "error":
        coordinates, seed = report.embedding.coordinates, report.settings.seed
        return by_error(quality.tree_errors(report.distances, coordinates, seed))
    if report.colour == "island" and report.islands:
        return by_group(report.islands.labels, "island")
    if report.colour == "cluster":
        return by_group(report.clusters.labels, "cluster")
    return (by_order if report.colour == "order" else by_run)(report.trees)


def outlined_groups(report: "MapReport") -> tuple[str, np.ndarray | None]:
    """Which kind of group has outlines on the map, and each tree's number in it."""
    if report.islands and report.colour != "cluster":
        return "island", report.islands.labels if report.islands.count > 1 else None
    return (
        "cluster",
        report.clusters.labels if report.clusters.clear and not report.dispute else None,
    )


class MapLayers(NamedTuple):
    """All of a map but its points and the outlines of its groups."""

    projection: scatter.Projection
    stacks: np.ndarray
    discs: scatter.Discs
    radius: float
    below: list[Item]
    above: list[Item]


def _map(report: "MapReport", colours: Colouring, area: Box) -> list[Item]:
    projection, _, discs, radius, below, above = map_layers(report, colours, area)
    noun, labels = outlined_groups(report)
    if labels is not None:
        rings, numbers = draw_groups(projection.xy, labels, area, SIZE, report.colour == noun)
        below, above = rings + below, numbers + above
    return [*below, *scatter.draw_points(projection, discs, area, radius), *above]


def map_layers(report: "MapReport", colours: Colouring, area: Box) -> MapLayers:
    coordinates = report.embedding.coordinates
    solid = coordinates.shape[1] == 3
    random = coordinates[:0] if report.random_points is None else report.random_points
    marked = coordinates[:0] if report.reference_points is None else report.reference_points
    camera = scatter.Camera.for_print(np.vstack([coordinates, random, marked]))
    box = area.inset(2.6 * SIZE, 2.6 * SIZE, 2.6 * SIZE, 3.6 * SIZE)
    projection = camera.project(coordinates, box)
    below: list[Item] = []
    above: list[Item] = []
    if report.settings.spanning_tree:
        links = quality.spanning_tree(report.distances, report.settings.seed)
        below.append(scatter.draw_links(projection, links, area, _LINK, 0.4))
    for trail in report.trails:
        colour = int(colours.colours[trail[0]]) if report.colour == "run" else _LINK
        below.append(Outline(projection.xy[trail], colour, 0.6))
    above += _starts(projection.xy, report.trails, area)
    names = [each.name for each in report.references]
    above += draw_references(camera.project(marked, box).xy, names, area, SIZE)
    if solid:
        above += scatter.axis_arrows(camera, area.right - 3.5 * SIZE, area.bottom - 3 * SIZE, SIZE)
    stacks = scatter.stacks_of(coordinates)
    discs = scatter.Discs.of(stacks, colours)
    radius = min(scatter.point_radius(len(discs.trees), area), 2.6)
    if len(random):
        below.append(Points(camera.project(random, box).xy, radius, WHITE, GREY))
    stress = stress_words(report.embedding.stress, report.embedding.estimated)
    corner = area.x + SIZE, area.bottom - SIZE
    above += [
        *scatter.scale_bar(camera, box, report.distances.unit, SIZE, corner),
        label(area.right - SIZE * (7 if solid else 1), corner[1], stress, SIZE, INK, 1),
        rectangle(area, colour=FAINT, width=0.6),
    ]
    return MapLayers(projection, stacks, discs, radius, below, above)


def _starts(xy: np.ndarray, trails: list[np.ndarray], area: Box) -> list[Item]:
    """A ring and a word at the first tree of each trail, on the side away from the trail."""
    places: list[tuple[float, float]] = []
    half = text_width("start", SIZE) / 2 + 2
    for trail in trails:
        (x, y), onwards = xy[trail[0]], xy[trail[1]]
        x = np.clip(x, area.x + half, area.right - half)
        y += (-1.4 if onwards[1] >= y else 1.4) * SIZE
        if all(abs(x - across) > 2 * half or abs(y - down) > LINE for across, down in places):
            places.append((x, y))
    rings = Points(xy[[trail[0] for trail in trails]], 4.5, CLEAR, INK)
    return [rings, *(label(x, y, "start", SIZE, INK, 0.5) for x, y in places)]


def map_shepard(report: "MapReport", box: Box) -> list[Item]:
    points = settled_points(report.trees, report.distances, report.embedding.coordinates)
    real, shown = quality.shepard_pairs(*points, MOST_PAIRS, report.settings.seed)
    return draw_shepard(real, shown, box, report.distances.unit, SIZE)


def map_caption(report: "MapReport", panels: bool = True) -> str:
    """Without `panels`, for a map that stands alone."""
    trees, found = report.trees, report.quality
    files = listing((shortened(run.name, 200, SIZE) for run in trees.runs), 4)
    noun, labels = outlined_groups(report)
    stacked = len(report.distances.distinct()[0]) < len(trees)
    dropped = listing((name.replace("_", " ") for name in report.dropped), 6)
    sentences = {
        f"Trees of {files}.": True,
        f"Taxa left out: {dropped}.": bool(dropped),
        f"{report.distances.title}; {report.embedding.title}.": True,
        report.sampling: bool(report.sample),
        "Larger points hold several trees at distance 0.": stacked,
        "Rings are random trees, which count in the stress.": bool(report.against_random),
        report.against_random: bool(report.against_random),
        "Diamonds are reference trees, placed afterwards by their distances to the points. They "
        "count in nothing else.": bool(report.references),
        "Paler points are farther away.": report.settings.dims == 3,
        "A line follows each chain from its start until it settles.": bool(report.trails),
        "The grade and panel c are for the settled trees; the stress and panels b and d include "
        "the burn-in.": panels and bool(report.trails),
        "The minimum spanning tree links each tree to its nearest; long links show distortion.": (
            report.settings.spanning_tree
        ),
        "It spans only the trees that were held out.": report.settings.spanning_tree
        and bool(sampled(report.distances)),
        f"The outlined {noun}s come from the tree distances, not from the map.": labels is not None,
        f"Trustworthiness {found.trustworthiness:.2f}, continuity {found.continuity:.2f}.": True,
        "These were estimated from a sample of the trees.": found.estimated,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)

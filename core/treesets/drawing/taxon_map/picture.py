"""What the window and the printed figure both draw: named points, and the tree beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from treesets.analysis.taxa.paths import counts_below
from treesets.analysis.taxa.taxon_clusters import TaxonClusters
from treesets.drawing import colouring, palette, scatter
from treesets.drawing.colouring import Colouring
from treesets.drawing.group_outlines import draw_groups
from treesets.drawing.point_colours import by_group
from treesets.drawing.scene import FAINT, INK, WHITE, Box, Item, Labels, Points, rectangle
from treesets.drawing.taxon_map.names import PointNames, place_names
from treesets.drawing.trees.comparison import Panel
from treesets.io.tables.taxon_groups import TaxonGroups
from treesets.layouts.measures import leaf_spans
from treesets.metrics.engine.matrix import Distances
from treesets.trees.tree import Tree, taxon_key

_UNSELECTED = 0xFF9A9A9A


def taxon_colouring(
    meaning: str, taxa: Sequence[str], groups: TaxonGroups, clusters: TaxonClusters | None
) -> Colouring:
    if meaning == "cluster" and clusters and clusters.clear:
        return by_group(clusters.labels, "cluster")
    if meaning != "group":
        return colouring.plain(len(taxa))
    names = list(dict.fromkeys(groups.of_taxon.values()))
    numbers = {name: number for number, name in enumerate(names)}
    own = [numbers.get(groups.of_taxon.get(taxon_key(taxon), ""), -1) for taxon in taxa]
    spare = [c for c in palette.CATEGORIES.tolist() if c not in groups.colours.values()] or [INK]
    table = [groups.colours.get(name) or spare[n % len(spare)] for n, name in enumerate(names)]
    return colouring.by_category(np.array(own), names, groups.title, "no group", colours=table)


def inner_box(area: Box, size: float) -> Box:
    """Where the points go, which leaves room around them for names and the scale."""
    side, above = min(9 * size, 0.17 * area.width), min(3 * size, 0.08 * area.height)
    return area.inset(side, above, side, above + 2 * size)


@dataclass(frozen=True, eq=False)
class MapPicture:
    items: list[Item]
    xy: np.ndarray
    names: PointNames | None
    unnamed: int
    """How many of the points in view have no room for their names."""


def draw_map(
    distances: Distances,
    coordinates: np.ndarray,
    camera: scatter.Camera,
    area: Box,
    size: float,
    colours: Colouring,
    clusters: TaxonClusters | None,
    selected: np.ndarray | None = None,
    named: bool = True,
) -> MapPicture:
    inner = inner_box(area, size)
    projection = camera.project(coordinates, inner)
    selected = np.zeros(len(coordinates), bool) if selected is None else selected
    discs = scatter.Discs.of(scatter.stacks_of(coordinates), colours)
    radius = min(scatter.point_radius(len(discs.trees), area), 0.4 * size)
    below: list[Item] = []
    above: list[Item] = []
    if clusters and clusters.clear:
        coloured = colours.title == "Cluster"
        below, above = draw_groups(projection.xy, clusters.labels, area, size, coloured)
        above = [_stepped_aside(item, projection.xy, radius) for item in above]
    badges = [xy for item in above if isinstance(item, Points) for xy in item.xy]
    taken = [Box(x - 0.8 * size, y - 0.8 * size, 1.6 * size, 1.6 * size) for x, y in badges]
    if coordinates.any():
        corner = area.x + size, area.bottom - size
        above += scatter.scale_bar(camera, inner, distances.unit, size, corner)
    if coordinates.shape[1] == 3:
        x, y = area.right - 3.5 * size, area.bottom - 3.3 * size
        above += scatter.axis_arrows(camera, x, y, size)
        taken.append(Box(x - 3 * size, y - 3 * size, 6 * size, 6 * size))
    names, unnamed = None, 0
    if named:
        radii = discs.sizes[discs.disc_of] * radius * (1 if projection.depth is None else 1.15)
        room = area.inset(2, 2, 2, 1.7 * size)
        names = place_names(projection.xy, distances.labels, room, size, radii, selected, taken)
        inks = np.where(selected | ~selected.any(), np.uint32(INK), np.uint32(_UNSELECTED))
        below.append(names.lines())
        above.append(names.words(inks))
        unnamed = int(scatter.in_box(projection.xy, area).sum()) - len(names.taxa)
    points = scatter.draw_points(projection, discs, area, radius, selected)
    frame = rectangle(area, colour=FAINT, width=size / 11)
    return MapPicture([*below, *points, *above, frame], projection.xy, names, unnamed)


def _stepped_aside(badges: Item, xy: np.ndarray, radius: float) -> Item:
    """The clusters' numbers, moved off the points that they touch. Here each point matters."""
    assert isinstance(badges, Points | Labels)
    away = np.array([badge - xy[scatter.nearest(xy, *badge)] for badge in badges.xy]).reshape(-1, 2)
    lengths = np.maximum(np.hypot(*away.T), 1e-9)[:, None]
    return replace(badges, xy=badges.xy + radius * away / lengths)


def taxon_tree_panel(tree: Tree, colours: Colouring, selected: np.ndarray | None = None) -> Panel:
    """A branch has the colour that all the taxa beyond it share. A selection outshines that."""
    branches = np.zeros(len(tree), np.uint32)
    first, counts = leaf_spans(tree)
    if colours.groups is not None:
        leaves = tree.taxon_ids[tree.leaves]
        groups = colours.groups[leaves]
        changes = np.append(0, np.cumsum(groups[1:] != groups[:-1]))
        uniform = (changes[first] == changes[first + counts - 1]) & (groups[first] >= 0)
        branches[uniform] = colours.colours[leaves[first[uniform]]]
    # Where a group, or an intruder in one, starts.
    tops = (branches != 0) & (branches != branches[tree.parents])
    names, heavy = None, np.zeros(len(tree), bool)
    if selected is not None and selected.any():
        branches = np.where(branches, palette.mixed(branches, WHITE, 0.6), branches)
        heavy = counts_below(tree, selected) == counts
        branches[heavy] = palette.CHOSEN
        names = selected * np.uint32(palette.CHOSEN)
    return Panel(
        tree, tree.name, branch_colours=branches, taxon_colours=names, keep_open=tops, heavy=heavy
    )

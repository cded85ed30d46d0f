"""The strips beside a heatmap that say something about each tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from treesets.analysis.disputes.split_holders import Holders, split_holders
from treesets.analysis.named_splits import require_same_taxa
from treesets.analysis.tree_clusters import TreeClusters, find_clusters
from treesets.drawing import palette
from treesets.drawing.colouring import Categories, Colouring, Values, by_category, by_value
from treesets.drawing.point_colours import by_column, by_group, by_selection, by_split
from treesets.io.tables.scores import Scores
from treesets.metrics.engine.matrix import Distances
from treesets.runtime.errors import TreesetsError, listing
from treesets.trees.columns import Columns
from treesets.trees.tree_set import TreeSet

_NEITHER = 0xFFE4E4E4
_LACKING = 0xFF8A8A8A  # beside the pale colour of the trees that cannot tell
_RAMPS = ("RdPu", "Greens", "Purples", "Reds")


@dataclass(frozen=True, eq=False)
class Band:
    name: str
    colouring: Colouring
    caveat: str = ""
    """For the lines below the keys."""

    def about(self, tree: int) -> str:
        colouring = self.colouring
        if isinstance(colouring, Values):
            value = colouring.values[tree]
            return f"{colouring.title}: {'none' if np.isnan(value) else format(value, '.8g')}"
        assert isinstance(colouring, Categories) and colouring.groups is not None
        return f"{self.name}: {colouring.names[colouring.groups[tree]]}"


def run_band(trees: TreeSet) -> Band:
    # The map's colours for runs are also its colours for clusters, and here both are on show.
    colours = np.roll(palette.CATEGORIES, 6)[[0, 5, 2, 3, 1, 4, *range(6, 12)]]
    names = [f"{number}: {run.name}" for number, run in enumerate(trees.runs, 1)]
    own = np.resize(colours, len(names))
    return Band("Run", by_category(trees.run_ids, names, "Run", colours=own))


def cluster_band(clusters: TreeClusters) -> Band:
    caveat = f"The clusters were found in a sample of {clusters.sampled or 0:,} trees."
    return Band("Cluster", by_group(clusters.labels, "cluster"), caveat if clusters.sampled else "")


def score_band(scores: Scores) -> Band:
    ramp = palette.ramp("YlOrBr", 0.05, 1)
    return Band("Score", by_value(scores.values, scores.name, ramp, plain=True))


def column_band(name: str, columns: Columns, turn: int = 0) -> Band:
    """Bands of numbers take turns at a few ramps, none of which is that of scores or of cells."""
    colouring = by_column(name, columns, palette.ramp(_RAMPS[turn % len(_RAMPS)], 0.1, 1))
    return Band(colouring.title, colouring)


def split_band(holders: Holders, taxa: Sequence[str], name: str = "Split") -> Band:
    colouring = by_split(
        holders, name, ("present", "absent"), _LACKING if holders.silent.any() else _NEITHER
    )
    side = listing([taxon.replace("_", " ") for taxon in taxa], 4)
    return Band(name, colouring, f"{name}: {side}, against the other taxa.")


def selection_band(kept: Mapping[str, tuple[np.ndarray, int]], count: int) -> Band:
    return Band("Kept", by_selection(kept, count, "Kept selections", _NEITHER))


def named_split_band(trees: TreeSet, taxa: Sequence[str], rooted: bool, name: str) -> Band:
    require_same_taxa(trees, "A split can be followed")
    ids = sorted({trees.taxon_id(taxon.strip()) for taxon in taxa})
    if not 2 <= len(ids) <= len(trees.taxa) - (1 if rooted else 2):
        raise TreesetsError(
            f"Every tree parts {listing(taxa)} from the rest. A split needs two taxa on each side."
        )
    holders = split_holders(trees, np.array(ids), rooted)
    return split_band(holders, [trees.taxa[taxon] for taxon in ids], name)


def usual_bands(distances: Distances, trees: TreeSet | None, seed: int = 0) -> list[Band]:
    """Those for runs and clusters, where there is more than one."""
    clusters = find_clusters(distances, trees, seed)
    runs = [run_band(trees)] if trees and len(trees.runs) > 1 else []
    return runs + ([cluster_band(clusters)] if clusters.clear else [])
